package locale

import (
	"errors"
	"math"
	"testing"

	"golang.org/x/text/language"

	"retime/timing"
)

func TestPhrase(t *testing.T) {
	brazilian := newPrinter(language.BrazilianPortuguese, []byte(`{
		"%s has a yellow of %s s": "o amarelo de %[2]s s de %[1]s", "phase %s": "fase %s", "Share %": "Parcela %"}`))
	for _, c := range []struct {
		phrase             timing.Phrase
		english, brazilian string
	}{
		{timing.Say("%s has a yellow of %s s", timing.Say("phase %s", timing.PhaseID("2.1")), timing.Tenths(35)),
			"phase 2.1 has a yellow of 3.5 s", "o amarelo de 3,5 s de fase 2.1"},
		{timing.Say("%v, %.2f, %6.1f", timing.Tenths(870), timing.Seconds(86.019), timing.Flow(1800)),
			"87, 86.02, 1800.0", "87, 86,02, 1800,0"},
		{timing.Say("line %d, %02d:%02d, %.*f, %d%%", 12345, 7, 5, 2, 0.5, uint16(5000)),
			"line 12345, 07:05, 0.50, 5000%", "line 12345, 07:05, 0,50, 5000%"},
		{timing.Say("%s %q %v %v", timing.MovementID{Bound: timing.East, Turn: timing.Left}, "São", []string{"a\x1b", "b"}, errors.New("x\ny")),
			`EBL "São" [a b] x y`, `sentido leste (esquerda) "São" [a b] x y`},
	} {
		if got := English().Phrase(c.phrase); got != c.english {
			t.Errorf("English: got %q, want %q", got, c.english)
		}
		if got := brazilian.Phrase(c.phrase); got != c.brazilian {
			t.Errorf("Portuguese: got %q, want %q", got, c.brazilian)
		}
	}
	if got := brazilian.Label("Share %"); got != "Parcela %" {
		t.Errorf("label: got %q", got)
	}
}

func TestNew(t *testing.T) {
	for name, want := range map[string]string{"en": "en", "en-US": "en", "pt": "pt-BR", "pt_br": "pt-BR", "pt-BR": "pt-BR"} {
		if p, err := New(name); err != nil || p.Lang() != want {
			t.Errorf("New(%q) = %v, %v; want %s", name, p, err, want)
		}
	}
	if _, err := New("fr"); err == nil {
		t.Error("French was accepted")
	}
}

func TestNumber(t *testing.T) {
	for want, v := range map[string]float64{"0.0": -0.04, "-0.1": -0.06, "1234.5": 1234.5, "–": math.NaN()} {
		if got := English().Number(v, 1); got != want {
			t.Errorf("Number(%v) = %q, want %q", v, got, want)
		}
	}
}

func TestClean(t *testing.T) {
	if got, want := Clean("São\x1b[2J\u202e\tJoão\r\n\u009b東"), "São[2J João 東"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
