package timing_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	. "retime/timing" //nolint:revive // the tests read as the package's own
)

// randomSignal makes a crossroads as stages or as a dual ring, with every kind of left turn,
// overlaps, crossings and leading intervals.
func randomSignal(r *rand.Rand) *Signal {
	volume := func(most int) Flow { return Flow(r.IntN(most) * min(r.IntN(8), 1)) }
	var s *Signal
	// For each approach: its left turn's phase, and its through phases.
	var left, through [4]string
	if r.IntN(2) == 0 {
		pair := func(a, b string) string { return []string{a + " " + b, b + " " + a}[r.IntN(2)] }
		s = signal(pair("1", "2")+"|"+pair("3", "4"), pair("5", "6")+"|"+pair("7", "8"))
		left, through = [4]string{"5", "1", "3", "7"}, [4]string{"2", "6", "8", "4"}
	} else {
		order := []string{"A", "B", "C", "D"}
		r.Shuffle(4, func(i, k int) { order[i], order[k] = order[k], order[i] })
		s = signal(order[0] + " " + order[1] + " " + order[2] + " " + order[3] + []string{"", " P"}[r.IntN(2)])
		left, through = [4]string{"B", "", "D", "D"}, [4]string{"A B", "A", "C", "C"}
	}
	for i, bound := range []string{"EB", "WB", "NB", "SB"} {
		switch style := r.IntN(4); {
		case style == 0:
			lane(s, bound+" LT", through[i], volume(120), volume(500)).Count = 1 + r.IntN(2)
		case style == 1 || left[i] == "":
			lane(s, bound+" L", "/"+through[i], volume(120))
		case style == 2:
			lane(s, bound+" L", left[i]+"/"+through[i], volume(250))
		default:
			lane(s, bound+" L", left[i], volume(250))
		}
		lane(s, bound+" TR", through[i], volume(500), volume(150)).SaturationFlow = Flow(1700 * r.IntN(2))
		a := &s.Junctions[0].Approaches[i]
		a.Speed, a.Grade, a.ClearDistance = Speed(30+r.IntN(60))*KMH, float64(r.IntN(13)-6), Metres(10+r.IntN(30))
	}
	j := &s.Junctions[0]
	if r.IntN(2) == 0 {
		j.Crossings = append(j.Crossings, Crossing{ID: "south", Leg: South, Length: Metres(5 + r.IntN(25)), Phases: ids(through[0])})
	}
	if s.Phase("P") != nil {
		j.Crossings = append(j.Crossings, Crossing{ID: "west", Leg: West, Length: Metres(5 + r.IntN(25)), Phases: ids("P")})
	}
	for i := range s.Phases {
		if r.IntN(2) == 0 {
			s.Phases[i] = Phase{ID: s.Phases[i].ID, MinGreen: tenths(float64(30+r.IntN(150)) / 10), LPI: Tenths(r.IntN(8)/7) * 3 * Second}
		}
	}
	return s
}

// showing plays the plan a tenth at a time, with none of the timeline's code.
func showing(p *Plan) []map[PhaseID]bool {
	running := make([]map[PhaseID]bool, p.Cycle)
	for _, ring := range p.Sequence {
		at := 0
		for _, id := range slices.Concat(ring...) {
			for range p.Phase(id).Split {
				if running[at] == nil {
					running[at] = map[PhaseID]bool{}
				}
				running[at][id] = true
				at++
			}
		}
	}
	return running
}

func checkPlan(t *testing.T, s *Signal, p *Plan, std *Standard) {
	t.Helper()
	barriers := map[int]Tenths{}
	for _, ring := range p.Sequence {
		var at Tenths
		for b, group := range ring {
			for _, id := range group {
				at += p.Phase(id).Split
			}
			if before, ok := barriers[b]; ok && before != at {
				t.Fatalf("barrier %d at %s and %s", b, before, at)
			}
			barriers[b] = at
		}
		if at != p.Cycle {
			t.Fatalf("ring adds up to %s of %s", at, p.Cycle)
		}
	}
	for i, phase := range p.Phases {
		if stated := s.Phases[i]; phase.Split%Second != 0 || stated.MinGreen != nil && phase.Green() < *stated.MinGreen ||
			stated.Yellow != nil && phase.Yellow < *stated.Yellow || stated.AllRed != nil && phase.AllRed < *stated.AllRed {
			t.Fatalf("phase %+v breaks %+v", phase, stated)
		}
	}
	for _, c := range s.Junctions[0].Crossings {
		var time Tenths
		for _, id := range c.Phases {
			time += p.Phase(id).Split
		}
		if need := float64(c.Length)/float64(std.Pedestrians.WalkingSpeed) + 4; float64(time.Seconds()) < need {
			t.Fatalf("crossing %s has %s s of %.1f", c.ID, time, need)
		}
	}
	for at, running := range showing(p) {
		main := running["1"] || running["2"] || running["5"] || running["6"]
		if main && (running["3"] || running["4"] || running["7"] || running["8"]) || len(running) != len(p.Sequence) {
			t.Fatalf("at %d, %v run together", at, running)
		}
	}
	if findings := Validate(s, p, std); HasErrors(findings) {
		t.Fatal(findings)
	}
}

func TestRandomJunctions(t *testing.T) {
	standards := []*Standard{standard(t, "contran"), standard(t, "mutcd"), standard(t, "basic")}
	for seed := range uint64(900) {
		r := rand.New(rand.NewPCG(seed, 1))
		s, std := randomSignal(r), standards[seed%3]
		d := Design(s, std, DesignOptions{Method: Method(r.IntN(2)), Recompute: Recompute(r.IntN(2)), Cycle: Tenths(r.IntN(2)*(40+r.IntN(100))) * Second, Explain: true})
		if d.Plan == nil {
			t.Fatalf("seed %d: %v", seed, d.Findings)
		}
		checkPlan(t, s, d.Plan, std)
		bounds := NewBounds(s, d.Plan, std, true)
		if bounds.Fit(d.Plan, bounds.MinCycle()-Second) != nil {
			t.Fatalf("seed %d: fitted below the minimum cycle", seed)
		}
		checkPlan(t, s, bounds.Fit(d.Plan, bounds.MinCycle()+Tenths(r.IntN(40))*Second), std)
		for _, g := range Evaluate(s, d.Plan, std, nil).Junctions[0].LaneGroups {
			if !(g.Delay >= 0 && g.Capacity > 0 && g.Capacity <= 1900*Flow(g.Lanes) && g.Queue95 >= g.Queue && g.Stops >= 0) {
				t.Fatalf("seed %d: %+v", seed, g)
			}
		}
	}
}

// A design that reports no overload keeps each lane group near its target.
func TestDesignsMeetTheirTarget(t *testing.T) {
	std, judged := standard(t, "mutcd"), 0
	for seed := range uint64(600) {
		s := randomSignal(rand.New(rand.NewPCG(seed, 2)))
		d := Design(s, std, DesignOptions{})
		if found(d.Findings, Warning, "overload") != nil {
			continue
		}
		judged++
		for _, g := range Evaluate(s, d.Plan, std, nil).Junctions[0].LaneGroups {
			// Rounding can take up to a second from a green.
			if g.VC*float64((g.EffectiveGreen-1)/g.EffectiveGreen) > 0.9 && g.VC > 1 {
				t.Errorf("seed %d: cycle %s, %+v", seed, d.Plan.Cycle, g)
			}
		}
	}
	if judged < 300 {
		t.Errorf("only %d designs were within capacity", judged)
	}
}
