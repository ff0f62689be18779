package web_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"retime/internal/testenv"
)

// With RETIME_PICTURES=FOLDER, the tutorial's pictures are written there.
func (p tab) picture(name string) {
	p.Helper()
	folder := os.Getenv("RETIME_PICTURES")
	if folder == "" {
		return
	}
	png, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
	must(p, err)
	must(p, os.WriteFile(filepath.Join(folder, name+".png"), png, 0o600))
}

// reach gives a control the focus, which it must be able to take from the keyboard.
func (p tab) reach(key string) {
	p.Helper()
	if !evaluate[bool](p, `(e => { e?.focus(); e?.select?.(); return !!e && e.tabIndex >= 0 && document.activeElement === e })(document.querySelector(%q))`, control(key)) {
		p.Fatalf("the keyboard cannot reach %q; the page says: %s", key, evaluate[string](p, `document.body.innerText`))
	}
}

// keys types into a control, and fails if the workbench refuses.
func (p tab) keys(key, typed string) {
	p.Helper()
	p.reach(key)
	p.do(chromedp.KeyEvent(typed))
	if refusal := evaluate[string](p, `document.querySelector("#message.failed")?.textContent ?? ""`); refusal != "" {
		p.Fatalf("%s: %s", key, refusal)
	}
}

func (p tab) push(key string) {
	p.Helper()
	p.keys(key, kb.Enter)
}

// follow opens the other page.
func (p tab) follow(path string) {
	p.Helper()
	evaluate[any](p, `document.body.ariaBusy = "true", document.querySelector('.tabs a[href=%q]').focus(), 0`, path)
	must(p, chromedp.Do(p.ctx, chromedp.KeyEvent(kb.Enter), chromedp.WaitReady(chromedp.CSS(fmt.Sprintf(`.tabs a[href=%q][aria-current]`, path)))))
	p.do()
}

// wantLabels checks that every control has a name that a screen reader can say.
func (p tab) wantLabels() {
	p.Helper()
	const unnamed = `[...document.querySelectorAll("input, select, button, a, [role=slider], [role=button]")].filter(e =>
		!(e.ariaLabel || e.labels?.[0]?.textContent || (e.matches("input, select") ? "" : e.textContent)).trim()).map(e => e.outerHTML)`
	if found := evaluate[[]string](p, "%s", unnamed); len(found) > 0 {
		p.Errorf("controls without a label: %q", found)
	}
}

// words are all that the page shows or says.
func (p tab) words() string {
	return evaluate[string](p, "%s", `document.title + "\n" + document.body.innerText + "\n" + [...document.querySelectorAll("option, svg text, [title], [aria-label], [placeholder]")]
		.map(e => [e.matches("option, text") ? e.textContent : "", e.getAttribute("title"), e.ariaLabel, e.getAttribute("placeholder")].join("\n")).join("\n")`)
}

// fetched uses a control, and returns the file that it downloads.
func (p tab) fetched(key string) string {
	p.Helper()
	evaluate[any](p, `window.got = null, URL.createObjectURL = blob => (blob.text().then(text => window.got = text), "#"), HTMLAnchorElement.prototype.click = () => {}, 0`)
	if evaluate[bool](p, `!!document.querySelector(%q).closest("details:not([open])")`, control(key)) {
		p.push("downloads")
	}
	p.push(key)
	must(p, chromedp.Do(p.ctx, chromedp.Poll[chromedp.Void](`window.got !== null`)))
	return evaluate[string](p, `window.got`)
}

func read(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func openEmpty(t *testing.T, lang string) tab {
	t.Chdir(t.TempDir())
	t.Setenv("LC_ALL", lang)
	p := open(t, serve(t, "--no-browser"))
	p.do(chromedp.EmulateViewport(1366, 768))
	return p
}

// The steps of docs/tutorial.md, by keyboard alone.
func TestTutorial(t *testing.T) {
	count := filepath.Join(testenv.Root(), "docs", "synthetic-count.csv")
	for _, c := range []struct{ lang, suffix, stem, am, pm, length string }{
		{"pt_BR.UTF-8", ".pt-BR", "estudo", "manhã", "tarde", "320,5"}, {"en_US.UTF-8", "", "study", "morning", "evening", "1050"},
	} {
		t.Run(c.lang, func(t *testing.T) {
			p := openEmpty(t, c.lang)
			var seen []string
			look := func() {
				t.Helper()
				p.wantLabels()
				seen = append(seen, p.words())
			}
			look()
			p.keys("arg/main", "Av. Brasil")
			p.keys("arg/side", "Bahia")
			p.picture("start" + c.suffix)
			p.push("add")
			for i, side := range []string{"Ceará", "Goiás"} {
				p.push("page/new")
				p.keys("arg/shape", []string{kb.ArrowDown, kb.Home}[i])
				p.keys("arg/side", side)
				p.keys("arg/length", c.length+kb.Enter)
			}
			p.push("page/junction:ceara")
			p.push("tab/crossings")
			p.push("intersections/1/crossings/stage")

			p.push("page/study")
			p.keys("name", "Avenida Brasil"+kb.Tab)
			p.keys("periods/0/id", c.am+kb.Tab+"6:30"+kb.Tab)
			p.keys("arg/period", c.pm+kb.Enter)
			p.keys("periods/1/start", "16:00"+kb.Enter)
			p.keys("project/client", "Prefeitura"+kb.Enter)
			p.do(chromedp.SetUploadFiles(control("load"), []string{count}))
			p.wantText("message", "synthetic-count.csv")
			look()
			p.picture("study" + c.suffix)
			for i, id := range []string{"bahia", "goias", "ceara"} {
				p.push("page/junction:" + id)
				for _, part := range []string{"volumes", "lanes", "crossings", "phases", "timing", "junction"} {
					p.push("tab/" + part)
					look()
					if i == 2 {
						p.picture(part + c.suffix)
					}
				}
				for _, what := range []string{"lanes", "speeds", "crossings", "phases"} {
					key := fmt.Sprintf("intersections/%d/checked/%s", []int{0, 2, 1}[i], what)
					if !evaluate[bool](p, `document.querySelector(%q).checked`, control(key)) {
						p.keys(key, " ")
					}
				}
			}
			p.do(chromedp.Reload())
			p.wantText("sketch", "Ceará")
			if entries, _ := os.ReadDir("."); len(entries) > 0 {
				t.Errorf("before a save, the folder has %v", entries)
			}
			p.follow("/")
			look()
			p.push("first design")
			designed := p.fetched("download")
			p.keys("offset ceara", kb.ArrowRight+kb.ArrowRight)
			longer := evaluate[int](p, `+document.querySelector(%q).value`, control("time P")) + 1
			p.keys("time P", fmt.Sprint(longer)+kb.Enter)
			look()
			p.push("save")
			p.wantText("state", "")
			p.picture("workbench" + c.suffix)
			report := p.fetched("report")
			for _, sheet := range []string{"map", "compare"} {
				p.push(sheet)
				look()
				p.picture(sheet + c.suffix)
			}

			study, plan := c.stem+".yaml", c.stem+".plan.yaml"
			output(t, "design", study, "-o", "designed.yaml")
			if want := read(t, "designed.yaml"); designed != want {
				t.Errorf("the page designs\n%s\nand the command\n%s", designed, want)
			}
			if saved := read(t, plan); saved == designed || !strings.Contains(saved, fmt.Sprintf("{id: P, split: %d,", longer)) {
				t.Errorf("the adjusted plan is\n%s", saved)
			}
			output(t, "report", study, "--plan", plan)
			if got, want := testenv.PageText(t, report), testenv.PageText(t, read(t, "report.html")); got != want {
				t.Errorf("the page's report is\n%s\nand the command's\n%s", got, want)
			}
			if c.suffix != "" {
				testenv.NoEnglish(t, "the workbench", strings.Join(seen, "\n")+testenv.PageText(t, report), "synthetic-count", "Shift") // as keyboards in Brazil label it
			}
		})
	}
}
