package timing_test

import (
	"testing"

	. "retime/timing" //nolint:revive // the tests read as the package's own
)

// By hand, with 22/15 ft/s to the mph: 1 + 1.467 × 52 / 20 = 4.81 s at 45 + 7 mph, 3.93 s at 45 − 5, 4.67 s at 50
// and 4.30 s at 45. Over 160 + 20 ft, less 1 s, the all-reds are 1.36 s at 52 mph, 1.45 s at 50, 1.73 s at 45
// and 5.14 s at a left turn's 20.
func TestClearancesAllowForDriversOverTheLimit(t *testing.T) {
	for name, c := range map[string]struct {
		measured              Speed
		through, left, allRed Tenths
	}{
		"only the limit":           {0, 49, 40, 14},
		"measured":                 {50 * MPH, 47, 47, 15},
		"measured under the limit": {38 * MPH, 43, 43, 18},
	} {
		std := standard(t, "mutcd")
		s, p := crossroads(std)
		east := s.Junctions[0].Approach(East)
		east.Speed, east.Speed85, east.ClearDistance = 45*MPH, c.measured, 160*Foot
		for _, id := range ids("2 5") {
			s.Phase(id).Yellow, s.Phase(id).AllRed = nil, nil
		}
		Complete(s, p, std)
		through, left := p.Phase("2"), p.Phase("5")
		if through.Yellow != c.through || left.Yellow != c.left || through.AllRed != c.allRed || left.AllRed != 52 {
			t.Errorf("%s: through %+v, left %+v", name, through, left)
		}
		if findings := ValidateSafety(s, p, std); len(findings) > 0 {
			t.Errorf("%s: %v", name, findings)
		}
		through.Yellow -= 2
		if f := found(ValidateSafety(s, p, std), Warning, "low-yellow"); f == nil || Seconds(f.Limit).Tenths() != c.through {
			t.Errorf("%s, with a shorter yellow: %v", name, f)
		}
	}
}

// MUTCD 4I.06: a leading interval of 5 s asks for a walk of 12 s.
func TestTheWalkOutlastsALeadingInterval(t *testing.T) {
	for _, withCrossing := range []bool{true, false} {
		std := standard(t, "mutcd")
		s, p := crossroads(std)
		if !withCrossing {
			s.Junctions[0].Crossings = nil
		}
		s.Phase("4").LPI, s.Phase("4").Flashing = 5*Second, tenths(12)
		if d := Design(s, std, DesignOptions{}); d.Plan.Phase("4").Walk != 12*Second {
			t.Errorf("crossing %v: designed %+v", withCrossing, d.Plan.Phase("4"))
		}
		for walk, warned := range map[float64]bool{7: true, 11.9: true, 12: false} {
			s.Phase("4").Walk = tenths(walk)
			Complete(s, p, std)
			f := found(Validate(s, p, std), Warning, "walk-after-lpi")
			if (f != nil) != warned || warned && f.Limit != 12 {
				t.Errorf("crossing %v, a walk of %v s: %v", withCrossing, walk, f)
			}
		}
	}
}

func TestAProtectedRightTurnOverACrossing(t *testing.T) {
	for _, c := range []struct {
		name, standard, lane, phases string
		warned                       bool
	}{
		{"protected in a shared lane", "contran", "EB TR", "A", true},
		{"protected in its own lane", "contran", "EB R", "A", true},
		{"giving way", "contran", "EB R", "/ A", false},
		{"in another stage", "contran", "EB R", "B", false},
		{"on a round green", "mutcd", "EB R", "A", false},
		{"on an arrow", "mutcd", "EB R", "C", true},
	} {
		std, s := standard(t, c.standard), signal("A B C")
		lane(s, "EB T", "A", 100)
		lane(s, c.lane, c.phases, 100, 100)
		s.Junctions[0].Crossings = []Crossing{{ID: "south", Leg: South, Length: 10, Phases: ids("C A")}}
		findings := Validate(s, planOf(s, std, 90, 30, 30, 30), std)
		if (found(findings, Warning, "arrow-over-crossing") != nil) != c.warned || HasErrors(findings) {
			t.Errorf("%s, %s: %v", c.standard, c.name, findings)
		}
	}
}
