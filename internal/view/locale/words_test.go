package locale

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"retime/internal/rule/term"
	"retime/timing"
	"retime/timing/saturation"
)

func TestNamesInBothLanguages(t *testing.T) {
	left := timing.MovementID{Bound: timing.East, Turn: timing.Left}
	for _, c := range []struct {
		word   func(*Printer) string
		en, pt string
	}{
		{func(p *Printer) string { return p.Bound(timing.East) }, "EB", "sentido leste"},
		{func(p *Printer) string { return p.Leg(timing.SouthWest) }, "SW", "sudoeste"},
		{func(p *Printer) string { return p.Movement(left) }, "EBL", "Sent. leste esquerda"},
		{func(p *Printer) string { return p.Sprintf("%s", left) }, "EBL", "sentido leste (esquerda)"},
		{func(p *Printer) string { return p.Lanes(timing.West, "TR") }, "WB TR", "Sent. oeste frente+dir."},
		{func(p *Printer) string { return p.Traffic("NEL2") }, "NEL2", "sentido nordeste (esquerda fechada)"},
		{func(p *Printer) string { return p.Traffic("SETE") }, "SETE", "SETE"},
		{func(p *Printer) string { return p.OnStreet(p.ShortBound(timing.North), "Rua A") }, "NB · Rua A", "Sent. norte · Rua A"},
		{func(p *Printer) string { return p.Place("EB and crossing a and b") }, "EB and crossing a and b", "sentido leste e travessia a and b"},
		{func(p *Printer) string { return p.Sprintf("%s", term.Each[term.Period]([]string{"AM", "feira"})) }, "AM, feira", "manhã, feira"},
		{func(p *Printer) string { return p.Period("sat-off-peak-2") }, "sat-off-peak-2", "sábado, fora de pico 2"},
		{func(p *Printer) string { return p.Sprintf("no volumes are given for period %s", term.Period("am")) },
			"no volumes are given for period am", "não há volumes para o período da manhã"},
		{func(p *Printer) string { return p.Sprintf("%s", term.Date("2024-03-05 07:15")) }, "2024-03-05 07:15", "05/03/2024 07:15"},
		{func(p *Printer) string { return p.Sprintf("%s", term.And{"1", "2", "3"}) }, "1, 2 and 3", "1, 2 e 3"},
		{func(p *Printer) string { return p.Rule("short-yellow") }, "short-yellow", "Amarelo curto demais (short-yellow)"},
		{func(p *Printer) string { return p.Period("12") }, "12", "12"},
		{func(p *Printer) string { return p.Days([]time.Weekday{5, 4, 3, 2, 1}) }, "Mon-Fri", "seg. a sex."},
		{func(p *Printer) string { return p.Days([]time.Weekday{0, 1, 6}) }, "Mon, Sat and Sun", "seg., sáb. e dom."},
		{func(p *Printer) string { return p.Sprintf("%.0f × %d lanes", 1800.0, 1) }, "1800 × 1 lane", "1800 × 1 faixa"},
		{func(p *Printer) string { return p.Sprintf("%.0f × %d lanes", 1.0, 2) }, "1 × 2 lanes", "1 × 2 faixas"},
	} {
		if got := c.word(English()); got != c.en {
			t.Errorf("got %q, want %q", got, c.en)
		}
		if got := c.word(portuguesePrinter()); got != c.pt {
			t.Errorf("got %q, want %q", got, c.pt)
		}
	}
}

func TestWordsAgreeWithTheirOwnCount(t *testing.T) {
	got := agree("{3:falta|faltam} 5%% %[2]d {a|as} %d {b|bs} %[1]s {c|cs}", []any{"x|y", 2, 1})
	if want := "falta 5%% %[2]d as %d b %[1]s c"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// An English entry whose plural is not its key would hide a change to the source's wording.
func TestEnglishCatalogOnlyAddsSingulars(t *testing.T) {
	var plurals map[string]string
	if err := json.Unmarshal(english, &plurals); err != nil {
		t.Fatal(err)
	}
	for key, marked := range plurals {
		if agree(marked, nil) != key || !strings.Contains(marked, "|") {
			t.Errorf("en.json: the plural of %q is not %q", marked, key)
		}
		if portuguesePrinter().Label(key) == key {
			t.Errorf("remove the stale entry %q from en.json", key)
		}
	}
}

func TestEveryClassVariableAndReferenceHasItsWord(t *testing.T) {
	var names []string
	for class := saturation.Car; class <= saturation.Bus; class++ {
		names = append(names, class.String())
	}
	for _, variable := range saturation.Variables() {
		names = append(names, variable.Name)
	}
	for _, reference := range timing.OffsetReferences() {
		names = append(names, reference.String())
	}
	for _, name := range names {
		if words[name] == "" {
			t.Errorf("add the Portuguese of %q to words.go", name)
		}
	}
}
