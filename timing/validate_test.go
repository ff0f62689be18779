package timing_test

import (
	"slices"
	"testing"

	. "retime/timing" //nolint:revive // the tests read as the package's own
)

// crossroads is a sound dual-ring signal with a plan that trips no rule.
func crossroads(std *Standard) (*Signal, *Plan) {
	s := signal("1 2 | 4", "5 6 | 8")
	lane(s, "EB L", "5", 90)
	lane(s, "EB TR", "2", 400, 50)
	lane(s, "WB L", "1", 90)
	lane(s, "WB TR", "6", 400, 50)
	lane(s, "NB LTR", "8", 20, 100, 20)
	lane(s, "SB LTR", "4", 20, 100, 20)
	s.Junctions[0].Crossings = []Crossing{{ID: "west", Leg: West, Length: 56 * Foot, Phases: ids("4")}}
	return s, planOf(s, std, 90, 15, 45, 30, 15, 45, 30)
}

func TestEachRuleHasAPlanThatTripsIt(t *testing.T) {
	type world struct {
		*Signal
		plan     *Plan
		std      *Standard
		junction *Junction
		east     *Approach
	}
	shortSide := func(w world) {
		for id, change := range map[PhaseID]Tenths{"2": 100, "6": 100, "4": -100, "8": -100} {
			w.plan.Phase(id).Split += change
		}
	}
	for _, c := range []struct {
		severity Severity
		rule     string
		change   func(world)
	}{
		{Error, "no-timing", func(w world) { w.plan.Cycle = 0 }},
		{Error, "unknown-phase", func(w world) { w.plan.Coordinated = ids("9") }},
		{Error, "missing-phase", func(w world) { w.plan.Phases = w.plan.Phases[1:] }},
		{Error, "missing-phase", func(w world) { w.plan.Sequence[0][0] = ids("2") }},
		{Error, "repeated-phase", func(w world) { w.plan.Sequence[0][1] = ids("4 2") }},
		{Error, "barrier", func(w world) { w.plan.Phase("2").Split++; w.plan.Phase("4").Split-- }},
		{Error, "split-sum", func(w world) { w.plan.Cycle++ }},
		{Error, "offset-range", func(w world) { w.plan.Offset = w.plan.Cycle }},
		{Error, "negative-time", func(w world) { w.plan.Phase("1").AllRed = -1 }},
		{Error, "short-split", func(w world) { w.Phase("1").MinGreen = tenths(11.1) }},
		{Error, "safety-green", func(w world) { w.std.SafetyGreen = 111 }},
		{Error, "short-yellow", func(w world) { w.plan.Phase("2").Yellow = 29 }},
		{Error, "short-yellow", func(w world) { w.plan.Phase("2").Yellow = 0 }},
		{Error, "never-served", func(w world) { w.east.Lanes[0].Turns[0].Protected = nil }},
		{Error, "never-served", func(w world) { w.junction.Crossings[0].Phases = nil }},
		{Error, "crossing-time", shortSide},
		{Error, "crossing-time", func(w world) {
			w.Phase("1").Walk, w.plan.Phase("1").Walk, w.plan.Phase("1").Flashing = tenths(7), 70, 50
		}},
		{Error, "short-flashing", func(w world) { w.plan.Phase("4").Flashing = 119 }},
		{Error, "short-flashing", func(w world) { w.Phase("2").Flashing = tenths(10) }},
		{Error, "conflict", func(w world) { w.east.Lanes[0].Turns[0].Protected = ids("2") }},
		{Error, "conflict", func(w world) { w.east.Lanes[0].Turns[0].Permitted = ids("4") }},
		{Error, "conflict", func(w world) { w.east.Lanes[1].Turns[0].Permitted = ids("4") }},
		{Error, "conflict", func(w world) { w.plan.Sequence = Sequence{{ids("1 2 4")}, {ids("8 5 6")}} }},
		{Error, "conflict", func(w world) { w.junction.Crossings[0].Phases = ids("6") }},
		{Error, "conflict", func(w world) { w.junction.Conflicts = [][2]string{{"NBL", "SBT"}} }},
		{Error, "conflict", func(w world) { w.junction.Conflicts = [][2]string{{"west", "SBR"}} }},
		{Warning, "crossing-time", func(w world) { shortSide(w); w.junction.Crossings[0].PushButton = true }},
		{Warning, "never-served", func(w world) { w.east.Lanes[0].Turns[0].Protected, w.east.Movements[0].Volume = nil, 0 }},
		{Warning, "cycle-range", func(w world) { w.Cycle.Max = 80 * Second }},
		{Warning, "yellow-shortened", func(w world) { w.Phase("2").Yellow = tenths(4) }},
		{Warning, "all-red-shortened", func(w world) { w.plan.Phase("2").AllRed = 5 }},
		{Warning, "low-yellow", func(w world) { w.east.Speed = 45 * MPH }},
		{Warning, "low-all-red", func(w world) { w.east.Speed, w.east.ClearDistance = 20*MPH, 120*Foot }},
		{Warning, "low-all-red", func(w world) { w.east.Speed, w.plan.Phase("2").AllRed = 20*MPH, 5 }},
		{Warning, "low-all-red", func(w world) { w.east.Speed, w.std.AllRed.BeforePedestrians = 20*MPH, Second }},
		{Warning, "long-yellow", func(w world) { w.plan.Phase("2").Yellow = 61 }},
		{Warning, "long-all-red", func(w world) { w.plan.Phase("2").AllRed = 61 }},
		{Warning, "walk-after-lpi", func(w world) { w.plan.Phase("4").LPI = 50 }},
		{Warning, "lpi-shortened", func(w world) { w.Phase("4").LPI = 30 }},
		{Warning, "short-walk", func(w world) { w.plan.Phase("4").Walk = 30 }},
		{Warning, "short-lpi", func(w world) { w.plan.Phase("4").LPI = 20 }},
		{Warning, "short-buffer", func(w world) { w.std.Pedestrians.Buffer = 50 }},
		{Warning, "slow-walker", func(w world) { w.std.Pedestrians.SlowSpeed = 0.5 }},
		{Warning, "unchecked-crossing", func(w world) { w.junction.Crossings[0].Leg = 0 }},
		{Warning, "arrow-over-crossing", func(w world) {
			w.junction.Crossings[0] = Crossing{ID: "north", Leg: North, Length: 3, Phases: ids("5 6")}
			Complete(w.Signal, w.plan, w.std)
		}},
		{Warning, "merge", func(w world) { lane(w.Signal, "NB R", "2") }},
		{Warning, "overload", func(w world) { w.east.Movements[1].Volume = 900 }},
		{Warning, "spillback", func(w world) { w.east.Lanes[0].Storage = 10 }},
		{Warning, "yellow-trap", func(w world) {
			w.east.Lanes[0].Turns[0].Permitted = ids("2")
			w.plan.Sequence[0][0] = ids("2 1")
		}},
	} {
		std := standard(t, "mutcd")
		s, p := crossroads(std)
		if findings := Validate(s, p, std); len(findings) > 0 {
			t.Fatal(findings)
		}
		c.change(world{s, p, std, &s.Junctions[0], s.Junctions[0].Approach(East)})
		findings := Validate(s, p, std)
		if found(findings, c.severity, c.rule) == nil || c.severity == Warning && HasErrors(findings) {
			t.Errorf("%s %s: got %v", c.severity, c.rule, findings)
		}
	}
}

func TestAStatedFlowCannotHideLeftTurnsThatFindNoGaps(t *testing.T) {
	// The opposing queue takes 450·34/(1800 − 450) = 11.3 s of 26 s. The rest passes turns at 955 an
	// hour, and two sneak: (14.7·955 + 7200)/60 = 353 an hour.
	for lefts, doubted := range map[Flow]bool{330: false, 380: true} {
		std, s := standard(t, "mutcd"), signal("A B")
		lane(s, "EB LT", "A", lefts, 50)
		lane(s, "WB T", "A", 450)
		lane(s, "NB T", "B", 100)
		if findings := Validate(s, planOf(s, std, 60, 30, 30), std); (found(findings, Warning, "overload") != nil) != doubted {
			t.Errorf("%v left turns: %v", lefts, findings)
		}
	}
}

func TestWhatIsNoConflict(t *testing.T) {
	std := standard(t, "mutcd")
	for name, change := range map[string]func(*Signal, *LaneTurn){
		"a permitted left":                     func(_ *Signal, left *LaneTurn) { left.Permitted = ids("2") },
		"protected and permitted in one phase": func(_ *Signal, left *LaneTurn) { left.Protected, left.Permitted = ids("2"), ids("2") },
		"a stated compatibility": func(s *Signal, left *LaneTurn) {
			left.Protected, s.Junctions[0].Compatible = ids("2"), [][2]string{{"WBT", "EBL"}}
		},
		"no yellow where nothing stops": func(s *Signal, _ *LaneTurn) {
			s.Phase("5").Yellow = tenths(0)
			s.Junctions[0].Approaches = s.Junctions[0].Approaches[:1]
			s.Junctions[0].Approaches[0].Lanes[0].Turns[0].Protected = ids("5 6")
		},
	} {
		s, p := crossroads(std)
		change(s, &s.Junctions[0].Approach(East).Lanes[0].Turns[0])
		Complete(s, p, std)
		if findings := Validate(s, p, std); HasErrors(findings) {
			t.Errorf("%s: %v", name, findings)
		}
	}
}

func TestConflictingPhases(t *testing.T) {
	s, _ := crossroads(standard(t, "mutcd"))
	pairs := ConflictingPhases(s)
	for _, a := range s.Phases {
		for _, b := range s.Phases {
			// The NEMA chart: 1 and 2 run with 5 and 6, and 4 with 8.
			allowed := a.ID == b.ID || slices.Contains([]PhaseID{"15", "16", "25", "26", "48"}, min(a.ID, b.ID)+max(a.ID, b.ID))
			listed := slices.Contains(pairs, [2]PhaseID{a.ID, b.ID}) || slices.Contains(pairs, [2]PhaseID{b.ID, a.ID})
			if allowed == listed {
				t.Errorf("%s and %s: listed %v", a.ID, b.ID, listed)
			}
		}
	}
}

func TestTimelineJoinsOverlaps(t *testing.T) {
	s := signal("A B C")
	lane(s, "EB T", "C A", 100)
	lane(s, "EB R", "A B C", 100)
	lane(s, "WB T", "A B", 100).Turns[0].StopsAfter = ids("A")
	p := planOf(s, standard(t, "mutcd"), 60, 30, 20, 10)
	p.Offset = 5 * Second
	line := NewTimeline(s, p)
	for name, want := range map[string][]Span{"EBT": {{550, 360}}, "EBR": {{0, 600}}, "WBT": {{50, 260}, {350, 160}}} {
		m, _ := ParseMovement(name)
		if got := line.Greens("j", m); !slices.Equal(got, want) {
			t.Errorf("%s: %v, want %v", name, got, want)
		}
	}
}
