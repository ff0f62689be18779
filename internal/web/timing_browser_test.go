package web_test

import (
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"retime/internal/testenv"
)

func (p tab) want(format string, args ...any) {
	p.Helper()
	if !evaluate[bool](p, "Boolean("+format+")", args...) {
		p.Errorf("not so: "+format, args...)
	}
}

func (p tab) press(key string, keys ...string) {
	p.Helper()
	evaluate[any](p, `document.querySelector(%q).focus(), 0`, control(key))
	for _, k := range keys {
		p.do(chromedp.KeyEvent(k))
	}
}

func (p tab) wantFocus(key string) {
	p.Helper()
	if got := evaluate[string](p, `document.activeElement.dataset.key ?? ""`); got != key {
		p.Errorf("the focus is on %q, want %q", got, key)
	}
}

func (p tab) wantEveryControlNamed() {
	p.Helper()
	p.want(`[...document.querySelectorAll("input, select, button, summary, progress, [role=slider], [role=button]")].every(e =>
		e.labels?.length || e.ariaLabel || e.hasAttribute("aria-labelledby") || e.matches("button, summary") && /\p{L}/u.test(e.textContent))`)
}

func TestTheTimingPageByKeyboard(t *testing.T) {
	// A crossing of 24 m at 1.2 m/s flashes for 20 s. With its walk of 5 s and a clearance of 4 s, it needs 29 s.
	study := variant(t, "    stages:", "    crossings: [{id: x, leg: E, length: 24, phases: [B]}]\n    stages:",
		"    timing:\n", "", "      am: {cycle", "# ", "      pm: {cycle", "# ", "- id: b\n", "- id: b\n    name: '<img src=x onerror=console.error(1)>'\n")
	p := open(t, serve(t, study))
	p.do()
	p.press("options", kb.Enter, kb.Tab, "80", kb.Escape)
	p.wantFocus("options")
	p.press("first design", kb.Enter)
	p.wantValue("cycle", "80")
	p.wantFocus("design")
	p.wantText("notices", "")
	p.wantEveryControlNamed()

	p.enter("time B", "16")
	p.want(`(e => e.ariaInvalid === "true" && e.closest("tr").querySelector("td.bad").textContent.trim() === "29" &&
		document.getElementById(e.getAttribute("aria-describedby").trim()).textContent.includes("crossing x"))(document.querySelector(%q))`, control("time B"))
	p.click("undo")
	p.want(`!document.querySelector("[aria-invalid=true]")`)

	p.press("map", kb.Enter)
	p.wantEveryControlNamed()
	p.want(`!document.querySelector("img") && document.getElementById("diagram").textContent.includes("<img")`)
	p.press("map junction a", kb.ArrowRight, kb.Enter)
	p.wantFocus("offset b")
	_, _, before := p.grip("offset b")
	p.do(chromedp.KeyEvent("]"))
	if _, _, after := p.grip("offset b"); after < 1.99*before {
		t.Errorf("from two cycles to one, a second goes from %g to %g pixels", before, after)
	}
	p.press("compare", kb.Enter)
	p.wantText("diagram", "pm: there is no present timing")
	p.press("downloads", kb.Enter, kb.Tab)
	p.wantFocus("report")
	p.do(chromedp.KeyEvent(kb.Escape))
	p.wantFocus("downloads")
}

func TestACityFitsZoomsAndStops(t *testing.T) {
	const inSight = `(r => r.top >= document.getElementById("sheet").getBoundingClientRect().top && r.bottom <= innerHeight)`
	p := open(t, serve(t, testenv.Corpus(t, "data/utdf/tempe-city.csv"))+"#sheet=map")
	p.do()
	p.click("map junction 183")
	p.click("zoom in")
	x, y, _ := p.grip("map junction 183")
	p.do(chromedp.DragAndDropXY(60, 300, 100, 270, 2))
	if movedX, movedY, _ := p.grip("map junction 183"); max(movedX-x-40, x+40-movedX, movedY-y+30, y-30-movedY) > 1 {
		t.Errorf("a pan of (40, -30) moved the map by (%g, %g)", movedX-x, movedY-y)
	}
	p.press("map corridor:rural-road", kb.Enter)
	p.want(`(rows => rows.length === 28 && rows.every(e => %s(e.getBoundingClientRect())))([...document.querySelectorAll("#diagram [role=slider]")])`, inSight)
	p.press("offset 183", "+", "+", "+")
	p.want(`document.getElementById("sheet").scrollTop > 0 && %s(document.activeElement.getBoundingClientRect())`, inSight)

	evaluate[any](p, `document.querySelector("[name=effort]").value = 100, document.querySelector(%q).click(), 0`, control("optimize"))
	must(t, chromedp.Do(p.ctx, chromedp.Poll[chromedp.Void](`document.activeElement.id === "stop"`, chromedp.WithPollingTimeout(patience))))
	p.do(chromedp.KeyEvent(kb.Enter))
	p.wantText("message", "Stopped early")
	p.wantFocus("optimize")
}
