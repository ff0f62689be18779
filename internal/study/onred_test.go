package study

import (
	"fmt"
	"slices"
	"testing"
)

func TestWhichTurnsGoOnRed(t *testing.T) {
	const text = `version: 1
standard: %s
units: us
%s
intersections:
  - id: j
    %s
    approaches:
      - {id: EB, lanes: [{turns: [T, R], count: 1, phases: [A]}, {turns: [R], count: 1, phases: [A]}]}
      - {id: NB, lanes: [{turns: [L, T, R], count: 1, phases: [B]%s}]}
    phases: [{id: A}, {id: B}%s]
`
	for name, c := range map[string]struct {
		standard, inStudy, atJunction, inLane, phase string
		want                                         []string
	}{
		"the kerbside lanes under mutcd": {standard: "mutcd", want: []string{"EB 1 R", "NB 0 R"}},
		"none under contran":             {standard: "contran"},
		"forbidden in the study":         {standard: "mutcd", inStudy: "turns_on_red: listed"},
		"forbidden at the junction":      {standard: "mutcd", inStudy: "turns_on_red: right", atJunction: "turns_on_red: listed"},
		"allowed at the junction":        {standard: "contran", atJunction: "turns_on_red: right", want: []string{"EB 1 R", "NB 0 R"}},
		"only those listed":              {standard: "mutcd", inLane: ", on_red: [L]", want: []string{"NB 0 L"}},
		"beside a pedestrian stage":      {standard: "mutcd", phase: ", {id: P, walk: 7, flashing: 10}"},
	} {
		s, err := load(fmt.Sprintf(text, c.standard, c.inStudy, c.atJunction, c.inLane, c.phase))
		if err != nil {
			t.Fatal(name, err)
		}
		if got := turnsOnRed(s); !slices.Equal(got, c.want) {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func turnsOnRed(s *Study) (names []string) {
	for _, a := range s.Periods[0].Network.Signals[0].Junctions[0].Approaches {
		for i, g := range a.Lanes {
			for _, turn := range g.Turns {
				if turn.OnRed {
					names = append(names, fmt.Sprint(a.Bound.Bound(), " ", i, " ", turn.Turn))
				}
			}
		}
	}
	return names
}
