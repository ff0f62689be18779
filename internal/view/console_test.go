package view

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"testing"

	"retime/timing"
)

func TestTableAlignsByTerminalWidth(t *testing.T) {
	g := NewTable(TextColumn("Name"), NumberColumn("Yellow", "s"), NumberColumn("Unused", ""), NumberColumn("v/c", ""))
	g.Row("São João", timing.Tenths(35), nil, Fixed(0.876, 2))
	g.Row("東京\x1b", timing.Tenths(40), nil, Fixed(math.Inf(1), 2))
	g.Rule()
	g.Row(timing.Say("All"))
	var out strings.Builder
	NewConsole(&out).PrintTable(g)
	want := `  Name      Yellow   v/c
                 s
  ──────────────────────
  São João     3.5  0.88
  東京         4.0     –
  ──────────────────────
  All
`
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", out.String(), want)
	}
}

func TestFindingsAreCappedByRuleWithErrorsFirst(t *testing.T) {
	var findings []timing.Finding
	for i := range 50 {
		findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: "overload", Junction: strconv.Itoa(i), Message: timing.Say("too busy")})
	}
	findings = append(findings, timing.Finding{Severity: timing.Error, Rule: "conflict", Message: timing.Say("greens meet")})
	var out strings.Builder
	c := NewConsole(&out)
	c.PrintFindings(findings)
	want := `Findings (errors: 1, warnings: 50)
  error conflict
    greens meet
  warning overload
    0: too busy
    1: too busy
    2: too busy
    and 47 more (--verbose shows all)
`
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", out.String(), want)
	}
	out.Reset()
	c.Verbose = true
	if c.PrintFindings(findings); strings.Count(out.String(), "too busy") != 50 {
		t.Errorf("--verbose hides some:\n%s", out.String())
	}
}

func TestJSONNumbersAreFiniteAndRounded(t *testing.T) {
	got, err := json.Marshal([]Number{Rounded(86.0151, 2), Rounded(-0.001, 1), Rounded(math.NaN(), 1), Rounded(math.Inf(1), 1), InSeconds(35)})
	if want := "[86.02,0,null,null,3.5]"; err != nil || string(got) != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestOneTableServesTerminalAndPage(t *testing.T) {
	table := NewTable(TextColumn("Name"), NumberColumn("Delay", "s"), NumberColumn("Unused", ""), GradeColumn("LOS"))
	table.Row(Cell{Text: "<b>", Link: "j1"}, Fixed(81.26, 1), nil, Cell{Text: "F", Class: "bad"})
	var out strings.Builder
	c := NewConsole(&out)
	c.PrintTable(table)
	if want := "  <b>    81.3  F\n"; !strings.HasSuffix(out.String(), want) {
		t.Errorf("got\n%swant it to end\n%s", out.String(), want)
	}
	want := `<div class="table"><table><thead><tr><th>Name<th class="n">Delay<small>s</small>` +
		`<th class="c">LOS<tbody>` + "\n" +
		`<tr><td><a href="#j1">&lt;b&gt;</a><td class="n">81.3<td class="c bad">F</table></div>`
	if got := string(table.HTML(c.Lang)); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
