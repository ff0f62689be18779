package survey

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"retime/internal/format/table"
	"retime/internal/testenv"
	"retime/timing/saturation"
)

func TestHeadingsGiveTheSignal(t *testing.T) {
	const form = "Ciclo;0-5;5-10;10-15\n1;1;3;3\n"
	for text, want := range map[string]string{
		"Verde:;40;Amarelo:;4;Vermelho geral:;2\n" + form:                     "1 40+6",
		"Local: Centro;Verde: 40 s;Entreverdes: 5,5\n" + form:                 "1 40+5.5",
		"Verde (s);40\nAmarelo (s);3\nVermelho geral (s);1\n" + form:          "1 40+4",
		form + "Verde:;40\nEntreverdes:;5\n":                                  "1 40+5",
		"Verde:;40;Entreverdes:;5\nCiclo;Verde;0-5;5-10\n1;35;1;3\n":          "1 35+5",
		"Faixa: A;Verde: 40\n" + form + "Faixa: B;Verde: 30\n" + form:         "A 40+0, B 30+0",
		"Verde:;40;Entreverdes:;5\n" + form + "Verde:;30;Obs:;chuva\n" + form: "1 40+5, 1 30+5",
	} {
		sheets, err := table.Parse("survey.csv", []byte(text), table.Options{})
		if err != nil {
			t.Fatal(err)
		}
		s, err := FromSheets(sheets, Options{})
		if err != nil {
			t.Errorf("%q: %v", text, err)
			continue
		}
		var got []string
		for _, lane := range s.Lanes {
			for _, cycle := range lane.Cycles {
				got = append(got, fmt.Sprintf("%s %g+%g", lane.ID, float64(cycle.Green), float64(cycle.Intergreen)))
			}
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%q: got %v, want %s", text, got, want)
		}
	}
}

func TestHeadedWorkbook(t *testing.T) {
	s, err := Read(testenv.Corpus(t, "faults/counts/survey-heading.xlsx"), Options{})
	if err != nil || len(s.Lanes) != 2 {
		t.Fatal(s, err)
	}
	for _, lane := range s.Lanes {
		m, err := lane.Measure(saturation.Options{})
		if err != nil || math.Round(float64(m.Mean)) != 1808 {
			t.Errorf("lane %s: got %g, %v; want 1808", lane.ID, float64(m.Mean), err)
		}
	}
}
