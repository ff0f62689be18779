package whatif

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"testing"
	"time"

	"retime/internal/format/input"
	"retime/internal/testenv"
	"retime/timing"
)

func load(t testing.TB, path string) Scenario {
	t.Helper()
	s, err := input.Load(path, input.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return Scenario{s.Periods[0].Network, s.Periods[0].Network.Present()}
}

// pair has two signals 20 s apart, each with 26 s of green in 60.
func pair(t testing.TB) Scenario {
	return load(t, filepath.Join(testenv.Root(), "testdata", "pair.yaml"))
}

func apply(t testing.TB, s Scenario, changes ...Change) Scenario {
	t.Helper()
	changed, err := s.Apply(changes...)
	if err != nil {
		t.Fatal(err)
	}
	return changed
}

func near[T ~float64](t *testing.T, what string, got T, want, within float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= within) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// With greens g and travel time t, the bands are g − |offset ∓ t|, modulo the cycle.
func TestBandsFollowChanges(t *testing.T) {
	for _, c := range []struct {
		change            Change
		outbound, inbound float64
	}{
		{Change{Kind: Offset, Junction: "b", Value: 30}, 16, 16},
		{Change{Kind: Offset, Junction: "b", Value: -40, Relative: true}, 6, 26},
		{Change{Kind: Speed, Value: 8}, 21, 11},                            // t = 25
		{Change{Kind: Speed, Approach: timing.West, Value: 5}, 26, 26},     // t = 40 inbound
		{Change{Kind: Split, Junction: "b", Phase: "B", Value: 40}, 16, 0}, // g = 16 at b
		{Change{Kind: Cycle, Value: 90}, 31, 1},                            // g = 41, offset 30
	} {
		bands := apply(t, pair(t), c.change).Measure().Corridors[0].Bands
		near(t, fmt.Sprint(c.change, " outbound"), bands.Outbound.Width, c.outbound, 1e-6)
		near(t, fmt.Sprint(c.change, " inbound"), bands.Inbound.Width, c.inbound, 1e-6)
	}
}

func TestTrafficChangesReachOnlyTheirPlace(t *testing.T) {
	base := pair(t)
	changed := apply(t, base,
		Change{Kind: Demand, Junction: "a", Approach: timing.North, Value: 1.5},
		Change{Kind: SaturationFlow, Junction: "b", Value: 0.8}).Measure()
	near(t, "v/c northbound at a", changed.Junctions[0].Performance.LaneGroups[2].VC, 0.75, 1e-6)
	near(t, "v/c northbound at b", changed.Junctions[1].Performance.LaneGroups[2].VC, 0.625, 1e-6)
	near(t, "total flow", changed.Flow, 2*1290+195, 1e-6)
	if fresh := pair(t); !reflect.DeepEqual(base.Network, fresh.Network) {
		t.Error("the base was changed")
	}
}

func TestEstimatedSaturationFlowsScale(t *testing.T) {
	s := pair(t)
	s.Network.Signals[0].Junctions[0].Approaches[2].Lanes[0].SaturationFlow = 0
	rate := func(s Scenario) timing.Flow { return s.Measure().Junctions[0].Performance.LaneGroups[2].SaturationFlow }
	for _, junction := range []string{"", "a"} {
		near(t, "ratio", rate(apply(t, s, Change{Kind: SaturationFlow, Junction: junction, Value: 0.9}))/rate(s), 0.9, 1e-9)
	}
}

func TestTotalsAndTrips(t *testing.T) {
	o := pair(t).Measure()
	var seconds float64
	for _, j := range o.Junctions {
		for _, g := range j.Performance.LaneGroups {
			seconds += float64(g.Flow) * float64(g.Delay)
		}
	}
	near(t, "vehicle-hours", o.VehicleHours, seconds/3600, 1e-9)
	near(t, "mean delay", o.Delay, seconds/2580, 1e-9)
	eastbound := o.Junctions[0].Performance.LaneGroups[0].Delay + o.Junctions[1].Performance.LaneGroups[0].Delay
	near(t, "outbound trip", o.Corridors[0].Outbound.Time, 20+float64(eastbound), 1e-9)
}

func TestSplitsInTwoRings(t *testing.T) {
	for _, c := range []struct {
		phase, from timing.PhaseID
		want        string
	}{
		{"1", "", "[20 35 15 30 20 35 45]"},  // from the coordinated phase beside it
		{"3", "", "[15 40 20 25 20 35 45]"},  // from its neighbour
		{"8", "", "[15 35 15 35 20 30 50]"},  // alone, so the barrier moves
		{"2", "3", "[15 45 10 30 20 40 40]"}, // across the barrier
	} {
		plan := &timing.Plan{Cycle: 1000, Sequence: timing.Sequence{{{"1", "2"}, {"3", "4"}}, {{"5", "6"}, {"8"}}}, Coordinated: []timing.PhaseID{"2", "6"},
			Phases: []timing.PhaseTime{{ID: "1", Split: 150}, {ID: "2", Split: 400}, {ID: "3", Split: 150}, {ID: "4", Split: 300}, {ID: "5", Split: 200}, {ID: "6", Split: 350}, {ID: "8", Split: 450}}}
		at, _ := locate(plan, c.phase)
		err := lengthen(plan, at, 50, c.from)
		var splits []timing.Tenths
		for _, p := range plan.Phases {
			splits = append(splits, p.Split)
		}
		if got := fmt.Sprint(splits); err != nil || got != c.want {
			t.Errorf("5 s more for phase %s: %s, %v; want %s", c.phase, got, err, c.want)
		}
	}
}

func TestBadChangesAreRefused(t *testing.T) {
	for _, c := range []Change{
		{Kind: Offset, Junction: "c"}, {Kind: Offset, Junction: "a", Value: 61}, {Kind: Offset, Junction: "a", Value: math.NaN()},
		{Kind: Split, Junction: "a", Phase: "Z", Value: 20}, {Kind: Split, Junction: "a", Phase: "A", Value: 56},
		{Kind: Split, Junction: "a", Phase: "A", From: "A", Value: 20}, {Kind: Split, Junction: "a", Phase: "A", Value: -1},
		{Kind: Cycle}, {Kind: Cycle, Value: 60.5}, {Kind: Cycle, Value: 27}, {Kind: Cycle, Value: math.Inf(1)},
		{Kind: Speed}, {Kind: Demand, Value: -1}, {Kind: Demand, Approach: timing.South, Value: 1}, {Kind: "colour"},
	} {
		if _, err := pair(t).Apply(c); err == nil {
			t.Errorf("%v was accepted", c)
		}
	}
}

func TestSweep(t *testing.T) {
	// Each phase needs 14 s, so the sweep starts at 30.
	points, err := pair(t).Sweep(t.Context(), Sweep{Change: Change{Kind: Cycle}, From: 20, To: 50, Step: 10})
	if err != nil || len(points) != 3 || points[0].Value != 30 || points[2].Value != 50 {
		t.Errorf("got %v, %v", points, err)
	}
	if _, err := pair(t).Sweep(t.Context(), Sweep{Change: Change{Kind: Cycle}, From: 10, To: 20, Step: 10}); !errors.Is(err, ErrShortCycle) {
		t.Errorf("got %v, want a cycle too short", err)
	}
	for _, step := range []float64{0, -1, 1e-9, math.NaN(), math.Inf(1)} {
		if _, err := pair(t).Sweep(t.Context(), Sweep{Change: Change{Kind: Offset, Junction: "b"}, To: 50, Step: step}); err == nil {
			t.Errorf("a step of %v was accepted", step)
		}
	}
}

// Whatever is changed in a real city's timing, its rings still meet at the barriers and
// add up to the cycle.
func TestChangesKeepRingsWhole(t *testing.T) {
	city := load(t, testenv.Corpus(t, "data/utdf/tempe-city.csv"))
	broken := func(s *timing.Signal, p *timing.Plan) (n int) {
		for _, f := range timing.Validate(s, p, city.Network.Standard) {
			if f.Rule == "barrier" || f.Rule == "split-sum" || f.Rule == "offset-range" {
				n++
			}
		}
		return n
	}
	random := rand.New(rand.NewPCG(1, 2))
	longer, tried := apply(t, city, Change{Kind: Cycle, Value: 240}), 0
	for _, s := range city.Network.Signals {
		plan := city.Plans[s.ID]
		if plan == nil || broken(s, plan) > 0 {
			continue
		}
		fitted := longer.Plans[s.ID]
		right := fitted.Cycle == 2400 || fitted.Cycle == 1200
		if plan.Free {
			right = reflect.DeepEqual(fitted, plan)
		}
		if broken(s, fitted) > 0 || !right {
			t.Errorf("%s at 240 s: %v", s.ID, fitted)
		}
		phase := plan.Phases[random.IntN(len(plan.Phases))]
		changed, err := city.Apply(Change{Kind: Split, Junction: s.ID, Phase: phase.ID, Value: 3, Relative: true})
		if err != nil {
			continue
		}
		if tried++; broken(s, changed.Plans[s.ID]) > 0 || changed.Plans[s.ID].Phase(phase.ID).Split != phase.Split+30 {
			t.Errorf("%s with 3 s more for phase %s: %v", s.ID, phase.ID, changed.Plans[s.ID])
		}
	}
	if tried < 200 {
		t.Errorf("only %d splits could be changed", tried)
	}
}

// BenchmarkOffset moves one offset on a corridor of 22 signals. It also reports how many
// times as long it takes to read and evaluate the city.
func BenchmarkOffset(b *testing.B) {
	path, started := testenv.Corpus(b, "data/utdf/tempe-city.csv"), time.Now()
	city := load(b, path)
	city.Measure()
	whole := time.Since(started)
	corridor, err := city.Corridor("university-drive")
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		apply(b, corridor, Change{Kind: Offset, Junction: "47", Value: 33}).Measure()
	}
	b.ReportMetric(float64(whole)*float64(b.N)/float64(b.Elapsed()), "city/op")
}
