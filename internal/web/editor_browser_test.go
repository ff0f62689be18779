package web_test

import (
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// A hand is quicker than a reply, and must still change only what it aimed at.
func TestHastyEditing(t *testing.T) {
	p := openEmpty(t, "pt_BR.UTF-8")
	p.keys("arg/side", "Bahia"+kb.Enter)
	value := func(key string) string {
		return evaluate[string](p, `document.querySelector(%q)?.value ?? "gone"`, control(key))
	}

	p.reach("intersections/0/volumes/pico/EBL")
	p.do(chromedp.KeyEvent("1o\t1.200\t30\t40\t"))
	for movement, want := range map[string]string{"EBL": "1o", "EBT": "1200", "EBR": "30", "WBL": "40"} {
		if got := value("intersections/0/volumes/pico/" + movement); got != want {
			t.Errorf("%s shows %q, want %q", movement, got, want)
		}
	}

	p.push("tab/crossings")
	p.push("intersections/0/crossings/stage")
	const click = `document.querySelector(%q).dispatchEvent(new MouseEvent("click", {bubbles: true, detail: %d}))`
	first, second := control("intersections/0/crossings/0/remove"), control("intersections/0/crossings/1/remove")
	for detail := range 2 { // a double click
		evaluate[bool](p, click, first, detail+1)
		p.do()
	}
	evaluate[bool](p, click+", "+click, first, 1, second, 1) // the second is aimed at a row that is about to move
	p.do()
	if got := value("intersections/0/crossings/0/id") + " " + value("intersections/0/crossings/1/id"); got != "sul oeste" {
		t.Errorf("the crossings left are %s", got)
	}
}
