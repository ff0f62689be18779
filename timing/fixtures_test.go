package timing_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"retime/configs"
	. "retime/timing" //nolint:revive // the tests read as the package's own
)

func standard(t testing.TB, name string) *Standard {
	t.Helper()
	std, err := configs.Standard(name)
	if err != nil {
		t.Fatal(err)
	}
	return std
}

func ids(words string) []PhaseID {
	var list []PhaseID
	for _, word := range strings.Fields(words) {
		list = append(list, PhaseID(word))
	}
	return list
}

func tenths(seconds float64) *Tenths { return new(Seconds(seconds).Tenths()) }

// signal takes rings written as "1 2 | 3 4". Each phase has 3 s of yellow, 1 s of all-red
// and 1 s of minimum green.
func signal(rings ...string) *Signal {
	s := &Signal{ID: "j", Junctions: []Junction{{ID: "j"}}}
	for _, ring := range rings {
		var groups [][]PhaseID
		for group := range strings.SplitSeq(ring, "|") {
			groups = append(groups, ids(group))
			for _, id := range ids(group) {
				s.Phases = append(s.Phases, Phase{ID: id, Yellow: tenths(3), AllRed: tenths(1), MinGreen: tenths(1)})
			}
		}
		s.Sequence = append(s.Sequence, groups)
	}
	return s
}

// lane adds one lane of 1800 an hour, such as "EB TR", with phases written as
// "protected / permitted" and a volume for each turn.
func lane(s *Signal, name, phases string, volumes ...Flow) *LaneGroup {
	j := &s.Junctions[len(s.Junctions)-1]
	bound, _ := ParseBound(name[:2])
	if j.Approach(bound) == nil {
		j.Approaches = append(j.Approaches, Approach{Bound: bound})
	}
	a := j.Approach(bound)
	protected, permitted, _ := strings.Cut(phases, "/")
	group := LaneGroup{Count: 1, SaturationFlow: 1800}
	for i, letter := range name[3:] {
		turn, _ := ParseTurn(string(letter))
		group.Turns = append(group.Turns, LaneTurn{Turn: turn, Protected: ids(protected), Permitted: ids(permitted)})
		if a.Movement(turn) == nil {
			a.Movements = append(a.Movements, Movement{Turn: turn, Volume: volumes[i]})
		}
	}
	a.Lanes = append(a.Lanes, group)
	return &a.Lanes[len(a.Lanes)-1]
}

// planOf gives the phases their splits in the order of the rings.
func planOf(s *Signal, std *Standard, cycle float64, splits ...float64) *Plan {
	p := &Plan{Cycle: *tenths(cycle), Sequence: s.Sequence.Clone(), Coordinated: s.Coordinated}
	for i, split := range splits {
		p.Phases = append(p.Phases, PhaseTime{ID: s.Phases[i].ID, Split: *tenths(split)})
	}
	Complete(s, p, std)
	return p
}

func near[T ~float64](t *testing.T, what string, got T, want, within float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= within) {
		t.Errorf("%s = %.3f, want %v within %v", what, got, want, within)
	}
}

func wantPlan(t *testing.T, d Designed, cycle int, splits ...int) {
	t.Helper()
	if d.Plan == nil {
		t.Fatalf("no plan: %v", d.Findings)
	}
	var got []int
	for _, phase := range d.Plan.Phases {
		got = append(got, int(phase.Split/Second))
	}
	if d.Plan.Cycle != Tenths(cycle)*Second || !slices.Equal(got, splits) {
		t.Errorf("cycle %s, splits %v; want %d, %v", d.Plan.Cycle, got, cycle, splits)
	}
}

func found(findings []Finding, severity Severity, rule string) *Finding {
	i := slices.IndexFunc(findings, func(f Finding) bool { return f.Severity == severity && f.Rule == rule })
	if i < 0 {
		return nil
	}
	return &findings[i]
}
