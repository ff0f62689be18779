package timing_test

import (
	"reflect"
	"slices"
	"testing"

	. "retime/timing" //nolint:revive // the tests read as the package's own
)

func TestAPhaseMayBeLeftOutOnlyIfNobodyNeedsIt(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*Signal, *Plan)
		needed bool
	}{
		"its turn is permitted elsewhere": {func(*Signal, *Plan) {}, false},
		"its turn has no other phase, nor any traffic": {func(s *Signal, _ *Plan) {
			west := s.Junctions[0].Approach(West)
			west.Lanes[0].Turns[0].Permitted, west.Movements[0].Volume = nil, 0
		}, true},
		"it has a crossing":  {func(s *Signal, _ *Plan) { s.Junctions[0].Crossings[0].Phases = ids("1") }, true},
		"it has pedestrians": {func(s *Signal, _ *Plan) { s.Phase("1").Walk = tenths(7) }, true},
		"it is coordinated":  {func(_ *Signal, p *Plan) { p.Coordinated = ids("1") }, true},
		"it serves nothing":  {func(s *Signal, _ *Plan) { s.Junctions[0].Approach(West).Lanes[0].Turns[0].Protected = nil }, true},
	} {
		std := standard(t, "mutcd")
		s, p := crossroads(std)
		s.Junctions[0].Approach(West).Lanes[0].Turns[0].Permitted = ids("6")
		p.Phase("2").Split += p.Phase("1").Split
		p.Phases, p.Sequence[0][0] = p.Phases[1:], ids("2")
		c.change(s, p)
		findings := Validate(s, p, std)
		refused, warned := found(findings, Error, "missing-phase") != nil, found(findings, Warning, "phase-left-out") != nil
		if refused != c.needed || HasErrors(findings) != c.needed || warned == c.needed {
			t.Errorf("%s: %v", name, findings)
		}
	}
}

func TestOmittedPhasesAreDesignedAsIfTheyWereNotThere(t *testing.T) {
	std := standard(t, "mutcd")
	build := func(east, west string, rings ...string) *Signal {
		s := signal(rings...)
		lane(s, "EB L", east, 90)
		lane(s, "EB TR", "2", 700, 50)
		lane(s, "WB L", west, 120)
		lane(s, "WB TR", "6", 500, 50)
		lane(s, "NB T", "8", 300)
		lane(s, "SB T", "4", 400)
		return s
	}
	without := build("/ 2", "/ 6", "2 | 4", "6 | 8")
	omitting := build("5 / 2", "1 / 6", "1 2 | 4", "5 6 | 8")
	omitting.Sequence = without.Sequence
	if got := omitting.Omitted(omitting.Sequence); !slices.Equal(got, ids("1 5")) {
		t.Errorf("omitted: %v", got)
	}
	got, want := Design(omitting, std, DesignOptions{}), Design(without, std, DesignOptions{})
	if got.Plan == nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("got %+v, want %+v", got, want)
	}
	if got, want := Validate(omitting, got.Plan, std), Validate(without, want.Plan, std); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
