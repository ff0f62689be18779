package timing_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"retime/internal/testenv"
	. "retime/timing" //nolint:revive // the tests read as the package's own
)

func twoStreets(east, north Flow) *Signal {
	s := signal("A B")
	lane(s, "EB T", "A", east)
	lane(s, "NB T", "B", north)
	return s
}

// HCM exhibit 31-7: y = 0.45 and 0.35, L = 8 s.
func TestPretimedExampleOfTheHCM(t *testing.T) {
	std, s := standard(t, "mutcd"), twoStreets(810, 630)
	s.MaxSaturation = 1
	near(t, "minimum cycle", Design(s, std, DesignOptions{}).CalculatedCycle, 40, 1e-6)
	s.MaxSaturation = 0.92
	near(t, "cycle at 0.92", Design(s, std, DesignOptions{}).CalculatedCycle, 61.333, 1e-3)
	wantPlan(t, Design(s, std, DesignOptions{Cycle: 60 * Second}), 60, 33, 27) // greens of 29.3 and 22.7 s
	exact := Evaluate(s, planOf(s, std, 60, 33.3, 26.7), std, nil).Junctions[0]
	near(t, "critical v/c", exact.LaneGroups[0].VC, 0.923, 0.002)

	s.MaxSaturation = 0.8
	d := Design(s, std, DesignOptions{})
	overload := found(d.Findings, Warning, "overload")
	if d.Plan.Cycle != 180*Second || d.CalculatedCycle != 0 || overload == nil || !strings.Contains(overload.Message.String(), "EB T, NB T") {
		t.Fatalf("cycle %s, findings %v", d.Plan.Cycle, d.Findings)
	}
	near(t, "saturation", overload.Value, 0.8*180/172, 1e-6)
}

func TestWebster(t *testing.T) {
	// (1.5·8 + 5) / (1 − 0.8) = 85; greens 77·0.45/0.8 = 43.3 and 33.7.
	wantPlan(t, Design(twoStreets(810, 630), standard(t, "mutcd"), DesignOptions{Method: Webster}), 85, 47, 38)
}

func TestSafetyGreenByBothMethods(t *testing.T) {
	s := twoStreets(900, 180) // y = 0.5 and 0.1, with L = 10 s and a safety green of 12 s
	for i := range s.Phases {
		s.Phases[i].AllRed, s.Phases[i].MinGreen = tenths(2), tenths(12)
	}
	std := standard(t, "contran")
	first := Design(s, std, DesignOptions{Recompute: EqualSaturation})
	near(t, "first pass", first.CalculatedCycle, 34, 1e-6)
	wantPlan(t, first, 82, 65, 17)                           // 12·0.6/0.1 + 10
	wantPlan(t, Design(s, std, DesignOptions{}), 54, 37, 17) // 22 / (1 − 0.5/0.85) = 53.4
}

func TestCriticalPaths(t *testing.T) {
	std := standard(t, "mutcd")
	t.Run("dual ring", func(t *testing.T) {
		s := signal("1 2 | 3 4", "5 6 | 7 8")
		for name, use := range map[string]struct {
			phase  string
			volume Flow
		}{"WB L": {"1", 180}, "EB T": {"2", 540}, "NB L": {"3", 90}, "SB T": {"4", 180},
			"EB L": {"5", 90}, "WB T": {"6", 360}, "SB L": {"7", 180}, "NB T": {"8", 270}} {
			lane(s, name, use.phase, use.volume)
		}
		// Y = (0.1 + 0.3) + (0.1 + 0.15); C = 16 / (1 − 0.65/0.85) = 68, and each green is 80·y.
		// Phases 3 and 4 share 20 s of green as 1 to 2, and 5 and 6 share 32 s as 1 to 4.
		d := Design(s, std, DesignOptions{})
		near(t, "Y", d.FlowRatio, 0.65, 1e-9)
		wantPlan(t, d, 68, 12, 28, 11, 17, 10, 30, 12, 16)
	})
	t.Run("an overlap loses no time between its stages", func(t *testing.T) {
		s := signal("A B C")
		lane(s, "EB T", "A", 360)
		lane(s, "WB L", "B", 180)
		lane(s, "WB T", "A B", 900)
		lane(s, "NB T", "C", 450)
		d := Design(s, std, DesignOptions{}) // 8 / (1 − 0.75/0.85) = 68; A and B share 36 s of green
		near(t, "L", d.LostTime, 8, 1e-9)
		wantPlan(t, d, 68, 28, 16, 24)
	})
	t.Run("an overlap across the end of the cycle", func(t *testing.T) {
		s := signal("B C A")
		lane(s, "EB T", "A", 360)
		lane(s, "WB L", "B", 180)
		lane(s, "WB T", "A B", 900)
		lane(s, "NB T", "C", 450)
		wantPlan(t, Design(s, std, DesignOptions{}), 68, 16, 24, 28)
	})
	t.Run("more lost time can beat a larger flow ratio", func(t *testing.T) {
		s := signal("A B C")
		lane(s, "EB T", "A", 540)
		lane(s, "WB L", "B", 306)
		lane(s, "WB T", "A B", 900)
		lane(s, "NB T", "C", 270)
		// 12 / (1 − 0.62/0.85) = 44.3 against 8 / (1 − 0.65/0.85) = 34.
		near(t, "cycle", Design(s, std, DesignOptions{}).CalculatedCycle, 44.348, 1e-3)
	})
	t.Run("measured losses and a target for each phase", func(t *testing.T) {
		s := twoStreets(720, 540)
		s.Phases[0].StartLoss, s.Phases[0].EndLoss, s.Phases[1].MaxSaturation = new(Seconds(3)), new(Seconds(3)), 0.75
		s.MaxSaturation = 0.8
		wantPlan(t, Design(s, std, DesignOptions{}), 100, 56, 44) // 10 / (1 − 0.5 − 0.4)
	})
}

func TestClearancesOfTheBrazilianManual(t *testing.T) {
	for _, c := range []struct{ kmh, grade, distance, yellow, red float64 }{
		{40, 0, 15, 3, 2},  // 2.85 and 1.80
		{60, -5, 20, 5, 2}, // 4.32 and 1.50
		{70, 0, 20, 5, 2},  // 4.24, raised to the floor, and 1.29
		{80, -5, 20, 5, 2}, // 5.43, capped, and 1.125 + 0.43
		{90, -6, 20, 5, 3}, // 6.18, capped, and 1.00 + 1.18
	} {
		s := twoStreets(400, 400)
		s.Phases[0] = Phase{ID: "A"}
		a := &s.Junctions[0].Approaches[0]
		a.Speed, a.Grade, a.ClearDistance = Speed(c.kmh)*KMH, c.grade, Metres(c.distance)
		if got := Design(s, standard(t, "contran"), DesignOptions{}).Plan.Phases[0]; got.Yellow != *tenths(c.yellow) || got.AllRed != *tenths(c.red) {
			t.Errorf("%+v: got %s and %s", c, got.Yellow, got.AllRed)
		}
	}
}

// The tables round to the nearest tenth and a design rounds up, so it may be a tenth longer.
func TestClearancesOfTheSignalTimingManual(t *testing.T) {
	var tables map[string]json.RawMessage
	if err := json.Unmarshal(testenv.ReadCorpus(t, "methods/cases/signals/us-change-intervals.json"), &tables); err != nil {
		t.Fatal(err)
	}
	std := standard(t, "mutcd")
	std.Yellow.SpeedMargin, std.AllRed.Min = 0, 0
	for _, name := range []string{"yellow", "red_clearance"} {
		var table map[string][]float64
		if err := json.Unmarshal(tables[name], &table); err != nil || len(table["published_s"]) == 0 {
			t.Fatal(name, err)
		}
		for i, want := range table["published_s"] {
			s := twoStreets(400, 400)
			s.Phases[0] = Phase{ID: "A"}
			a := &s.Junctions[0].Approaches[0]
			a.Speed = Speed(table["speed_mph"][i]) * MPH
			if name == "yellow" {
				near(t, name, Design(s, std, DesignOptions{}).Plan.Phases[0].Yellow.Seconds(), want+0.05, 0.051)
				continue
			}
			a.ClearDistance = Metres(table["width_ft"][i]) * Foot
			near(t, name, Design(s, std, DesignOptions{}).Plan.Phases[0].AllRed.Seconds(), want+0.05, 0.051)
		}
	}
}

func TestPedestrians(t *testing.T) {
	std := standard(t, "mutcd")
	crossed := func() *Signal {
		s := twoStreets(900, 90)
		s.Junctions[0].Crossings = []Crossing{{ID: "west", Leg: West, Length: 56 * Foot, Phases: ids("B")}}
		return s
	}
	// 7 + 56/3.5 + 4 = 27 s, so C = (27 + 4) / (1 − 0.5/0.85) = 75.3.
	wantPlan(t, Design(crossed(), std, DesignOptions{}), 76, 49, 27)

	s := crossed()
	s.Phases[1].LPI = 4 * Second // the walk becomes 11 s: 35 / (1 − 0.5/0.85) = 85
	d := Design(s, std, DesignOptions{})
	wantPlan(t, d, 85, 54, 31)
	line := NewTimeline(s, d.Plan)
	if walk, green := line.Crossings[0].Walks[0], line.Turns[1].Greens[0]; green.Start-walk.Start != 4*Second {
		t.Errorf("walk at %s, green at %s", walk.Start, green.Start)
	}

	s = crossed()
	s.Junctions[0].Crossings[0].PushButton = true
	d = Design(s, std, DesignOptions{})
	if d.Plan.Cycle != 30*Second || found(Validate(s, d.Plan, std), Warning, "crossing-time") == nil {
		t.Errorf("a push button should not set the cycle: %+v", d.Plan)
	}
	wantPlan(t, Design(s, std, DesignOptions{Cycle: 100 * Second}), 100, 73, 27) // but spare time covers it

	s = crossed()
	s.Cycle.Max, s.Phases[1].Flashing = 30*Second, tenths(5) // raised to 16 − 4
	s.Phases[0].MinGreen = tenths(10)
	d = Design(s, std, DesignOptions{})
	wantPlan(t, d, 37, 14, 23)
	if found(d.Findings, Warning, "minimum-cycle") == nil || found(d.Findings, Warning, "flashing-raised") == nil {
		t.Errorf("findings %v", d.Findings)
	}
}

func TestProtectedPermittedArrowTakesOnlyWhatIsLeft(t *testing.T) {
	std := standard(t, "mutcd")
	s := signal("1 2 | 4")
	lane(s, "WB L", "1 / 2", 324).PermittedSaturationFlow = 400
	lane(s, "EB T", "2", 720)
	lane(s, "NB T", "4", 360)
	// At saturation 0.85 the permitted green is 0.4/0.85 of the cycle and serves 0.4·400 = 160
	// an hour, and about 10 more in the arrow's end loss. That leaves y = 0.085.
	near(t, "Y", Design(s, std, DesignOptions{}).FlowRatio, 0.4+0.2+0.085, 0.01)
}

func TestWithoutVolumesTheSplitsStay(t *testing.T) {
	std, s := standard(t, "mutcd"), twoStreets(0, 0)
	s.Present = planOf(s, std, 200, 140, 60)
	wantPlan(t, Design(s, std, DesignOptions{}), 200, 140, 60)
	wantPlan(t, Design(s, std, DesignOptions{Cycle: 100 * Second}), 100, 70, 30)
	s.Phases[1].MinGreen = tenths(60)
	wantPlan(t, Design(s, std, DesignOptions{}), 200, 136, 64)
}

func TestRoundingAKeptSplitUncoversNoCrossing(t *testing.T) {
	std, s := standard(t, "mutcd"), twoStreets(0, 0)
	side := &s.Phases[1]
	side.Yellow, side.AllRed, side.Walk, side.Flashing, side.PushButton = tenths(3.3), tenths(1), tenths(7), tenths(11), true
	s.Present = planOf(s, std, 60, 37.7, 22.3)
	wantPlan(t, Design(s, std, DesignOptions{}), 60, 37, 23)
}

func TestWhatTimingCanAndCannotRepair(t *testing.T) {
	std := standard(t, "mutcd")
	s := twoStreets(400, 400)
	s.Phases[0].Yellow = tenths(2)
	if d := Design(s, std, DesignOptions{}); d.Plan.Phases[0].Yellow != 3*Second || found(d.Findings, Warning, "yellow-raised") == nil {
		t.Errorf("yellow not raised: %+v", d)
	}
	lane(s, "SB T", "A", 100)
	for _, broken := range []*Signal{s, {ID: "placeholder"}} {
		if d := Design(broken, std, DesignOptions{}); d.Plan != nil || found(d.Findings, Warning, "not-retimed") == nil {
			t.Errorf("%s was retimed: %+v", broken.ID, d)
		}
	}

	// No barrier keeps 1 from 6, so only their times do.
	s = signal("1 2", "5 6")
	lane(s, "EB T", "1", 900)
	lane(s, "NB T", "6", 450)
	lane(s, "WB R", "5", 10)
	d := Design(s, std, DesignOptions{})
	if d.Plan == nil || d.Plan.Phase("5").Split < d.Plan.Phase("1").Split {
		t.Errorf("%+v", d)
	}
	near(t, "Y through both rings", d.FlowRatio, 0.75, 1e-9)
}

func TestExplainShowsTheArithmetic(t *testing.T) {
	steps := fmt.Sprint(Design(twoStreets(720, 540), standard(t, "mutcd"), DesignOptions{Explain: true}).Steps)
	for _, want := range []string{"y = 720 / 1800 = 0.4000", "L = 8.0 s", "C = 8.0 / (1 − 0.8235) = 45.33 s", "cycle 46 s"} {
		if !strings.Contains(steps, want) {
			t.Errorf("no %q in %s", want, steps)
		}
	}
}

func TestOffsetReferences(t *testing.T) {
	s := signal("1 2 | 4", "5 6 | 8")
	s.Coordinated = ids("2 6")
	p := planOf(s, standard(t, "mutcd"), 90, 20, 40, 30, 10, 50, 30)
	p.Offset = 50 * Second // phase 6 starts then, 2 ten seconds later, and both end at 100
	for reference, want := range map[OffsetReference]Tenths{FirstGreen: 500, LastGreen: 600, FirstYellow: 60, LastRed: 90, LastEnd: 100} {
		if got := p.OffsetAt(reference); got != want {
			t.Errorf("%s = %s, want %s", reference, got, want)
		}
	}
}
