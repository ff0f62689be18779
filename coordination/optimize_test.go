package coordination_test

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"retime/coordination"
	"retime/timing"
)

func optimize(t testing.TB, n *coordination.Network, o coordination.OptimizeOptions) *coordination.Optimum {
	t.Helper()
	best, err := coordination.Optimize(context.Background(), n, o)
	if err != nil {
		t.Fatal(err)
	}
	if timing.HasErrors(best.Findings) {
		t.Fatal(best.Findings)
	}
	return best
}

func index(n *coordination.Network, plans coordination.Plans) float64 {
	return coordination.Evaluate(n, plans).Model.Index(coordination.DefaultStopPenalty)
}

func TestOptimizeFindsAOneWayWave(t *testing.T) {
	signals := alike(4, 60*sec, 26*sec)
	n := avenue(t, signals, 20)
	setVolume(signals, timing.West, 0)
	setVolume(signals, timing.East, 1200)
	plans := optimize(t, n, coordination.OptimizeOptions{OffsetsOnly: true}).Plans
	for i, s := range signals[1:] {
		if lag := (plans[s.ID].Offset - plans[signals[i].ID].Offset).Mod(60 * sec); lag < 16*sec || lag > 23*sec {
			t.Errorf("%s starts %s s after the signal 20 s before it", s.ID, lag)
		}
		if !slices.Equal(plans[s.ID].Phases, s.Present.Phases) {
			t.Errorf("%s: the splits changed", s.ID)
		}
	}
}

func TestOptimizeMatchesAnExhaustiveSearch(t *testing.T) {
	n := avenue(t, alike(2, 50*sec, 21*sec), 17)
	setVolume(n.Signals, timing.East, 1100)
	least := math.Inf(1)
	plans := coordination.Plans{"j1": n.Signals[0].Present.Clone(), "j2": n.Signals[1].Present.Clone()}
	for first := 26 * sec; first <= 41*sec; first += sec {
		for second := 26 * sec; second <= 41*sec; second += sec {
			for offset := range timing.Tenths(50) {
				plans["j1"].Phases[0].Split, plans["j1"].Phases[1].Split = first, 50*sec-first
				plans["j2"].Phases[0].Split, plans["j2"].Phases[1].Split, plans["j2"].Offset = second, 50*sec-second, offset*sec
				least = min(least, index(n, plans))
			}
		}
	}
	best := optimize(t, n, coordination.OptimizeOptions{Cycle: timing.CycleLimits{Min: 50 * sec, Max: 50 * sec}})
	if got := index(n, best.Plans); got > least*1.005 {
		t.Errorf("index %.3f; the best of all is %.3f", got, least)
	}
}

func TestOptimizeDecidesWhoSharesACycle(t *testing.T) {
	build := func(travel timing.Seconds) *coordination.Network {
		n := avenue(t, alike(2, 90*sec, 41*sec), travel)
		setVolume(n.Signals, timing.East, 1500)
		setVolume(n.Signals[:1], timing.North, 1400)
		setVolume(n.Signals[1:], timing.North, 700)
		return n
	}
	whole := coordination.OptimizeOptions{NoHalfCycles: true}
	if near := optimize(t, build(15), whole).Plans; near["j1"].Cycle != near["j2"].Cycle {
		t.Errorf("neighbours run %s and %s s", near["j1"].Cycle, near["j2"].Cycle)
	}
	if far := optimize(t, build(900), whole).Plans; far["j1"].Cycle <= far["j2"].Cycle {
		t.Errorf("signals 9 km apart run %s and %s s", far["j1"].Cycle, far["j2"].Cycle)
	}
}

func TestTheBusiestSignalHasOffsetZero(t *testing.T) {
	n := avenue(t, alike(3, 60*sec, 26*sec), 20)
	n.Signals[1].Present.Offset = 13 * sec
	setVolume(n.Signals, timing.West, 0)
	setVolume(n.Signals[1:2], timing.North, 1000)
	if plans := optimize(t, n, coordination.OptimizeOptions{OffsetsOnly: true}).Plans; plans["j2"].Offset != 0 || plans["j1"].Offset == 0 {
		t.Errorf("offsets %s and %s", plans["j1"].Offset, plans["j2"].Offset)
	}
}

func TestALightSignalHalvesALockedCycle(t *testing.T) {
	n := avenue(t, alike(2, 120*sec, 56*sec), 20)
	n.Signals[0].Locked, n.Signals[0].Present.Offset = true, 17*sec
	n.Signals[1].Cycle.Min = 60 * sec
	plans := optimize(t, n, coordination.OptimizeOptions{}).Plans
	if !reflect.DeepEqual(plans["j1"], n.Signals[0].Present) || plans["j2"].Cycle != 60*sec {
		t.Errorf("%+v\n%+v", plans["j1"], plans["j2"])
	}
}

func TestSequenceHelpsAndSetsNoTrap(t *testing.T) {
	build := func() *coordination.Network {
		return avenue(t, []*timing.Signal{dualRing("a", 30*sec, 20*sec, 20*sec), dualRing("b", 30*sec, 20*sec, 20*sec)}, 22)
	}
	o := coordination.OptimizeOptions{Cycle: timing.CycleLimits{Min: 90 * sec, Max: 90 * sec}}
	leading := optimize(t, build(), o)
	o.Sequence = true
	if free := optimize(t, build(), o); free.After.Index(5) >= leading.After.Index(5) {
		t.Errorf("lead and lag gave %v against %v", free.After, leading.After)
	}
	n := build()
	for _, s := range n.Signals {
		approachOf(s, timing.East).Lanes[0].Turns[0].Permitted = []timing.PhaseID{"2"}
		approachOf(s, timing.West).Lanes[0].Turns[0].Permitted = []timing.PhaseID{"6"}
	}
	if traps := countRule(&optimize(t, n, o).Result, "yellow-trap"); traps > 0 {
		t.Errorf("%d yellow traps", traps)
	}
}

func TestAnUncountedSignalKeepsItsSplitsAndItsCorridorsCycle(t *testing.T) {
	signals := alike(3, 100*sec, 56*sec)
	n := avenue(t, signals, 25)
	for _, bound := range []timing.Compass{timing.North, timing.East, timing.South, timing.West} {
		setVolume(signals[1:2], bound, 0)
	}
	plans := optimize(t, n, coordination.OptimizeOptions{NoHalfCycles: true}).Plans
	if !slices.Equal(plans["j2"].Phases, signals[1].Present.Phases) || plans["j1"].Cycle != 100*sec || plans["j3"].Cycle != 100*sec {
		t.Errorf("%+v %+v %+v", plans["j1"], plans["j2"], plans["j3"])
	}
}

func randomGrid(t testing.TB, seed uint64) *coordination.Network {
	r := rand.New(rand.NewPCG(seed, 3))
	n := streetGrid(t, 1+r.IntN(3), 1+r.IntN(3), true)
	for _, s := range n.Signals {
		s.Locked, s.Present.Offset = r.IntN(6) == 0, timing.Tenths(r.IntN(600))
		for a := range s.Junctions[0].Approaches {
			s.Junctions[0].Approaches[a].Movements[0].Volume = timing.Flow(r.IntN(1700))
		}
	}
	return n
}

func TestOptimizeIsNeverWorseThanItsStarts(t *testing.T) {
	for seed := range uint64(12) {
		n := randomGrid(t, seed)
		best := optimize(t, n, coordination.OptimizeOptions{Effort: 0.3, Unconstrained: true})
		got := index(n, best.Plans)
		if math.Abs(got-best.After.Index(best.StopPenalty)) > 1e-9 || got > index(n, n.Present())+1e-9 ||
			got > 1.001*index(n, coordination.Design(n, coordination.DesignOptions{}).Plans) {
			t.Errorf("seed %d: index %.3f, reported %v, before %v", seed, got, best.After, best.Before)
		}
		for _, s := range n.Signals {
			if p := best.Plans[s.ID]; s.Locked != reflect.DeepEqual(p, s.Present) || !s.Locked && (p.Offset%sec != 0 || p.Cycle > 120*sec) {
				t.Errorf("seed %d: %s, locked %v, has %+v", seed, s.ID, s.Locked, p)
			}
		}
	}
}

func TestOptimizeIsTheSameOnAnyNumberOfCores(t *testing.T) {
	n := streetGrid(t, 2, 3, true)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := optimize(t, n, coordination.OptimizeOptions{})
	runtime.GOMAXPROCS(7)
	if many := optimize(t, n, coordination.OptimizeOptions{}); !reflect.DeepEqual(one.Plans, many.Plans) {
		t.Error("the plans differ")
	}
}

func TestAnInterruptedSearchKeepsItsBest(t *testing.T) {
	n := streetGrid(t, 2, 3, true)
	for _, at := range []float64{0, 0.2, 0.4, 0.7} {
		ctx, cancel := context.WithCancel(context.Background())
		best, err := coordination.Optimize(ctx, n, coordination.OptimizeOptions{Progress: func(done float64) {
			if done >= at {
				cancel()
			}
		}})
		cancel()
		if err != nil || !best.Interrupted || len(best.Plans) != 6 || timing.HasErrors(best.Findings) || best.After.Index(5) > best.Before.Index(5) {
			t.Errorf("stopped at %v: %+v, %v", at, best, err)
		}
	}
}

func TestOptimizeRefusesBadOptions(t *testing.T) {
	for _, o := range []coordination.OptimizeOptions{
		{Effort: math.NaN()}, {StopPenalty: new(timing.Seconds(-1))}, {Cycle: timing.CycleLimits{Min: 900, Max: 600}}, {OffsetsOnly: true, Sequence: true},
	} {
		if _, err := coordination.Optimize(context.Background(), streetGrid(t, 1, 2, false), o); err == nil {
			t.Errorf("%+v was accepted", o)
		}
	}
}

// BenchmarkOptimizeGrowth reports how the time grows from 500 to 5,000 signals.
func BenchmarkOptimizeGrowth(b *testing.B) {
	for name, crossing := range map[string]bool{"corridors": false, "grid": true} {
		b.Run(name, func(b *testing.B) {
			var seconds [2]float64
			for b.Loop() {
				for i, n := range []*coordination.Network{streetGrid(b, 20, 25, crossing), streetGrid(b, 200, 25, crossing)} {
					before := b.Elapsed()
					optimize(b, n, coordination.OptimizeOptions{})
					seconds[i] += (b.Elapsed() - before).Seconds()
				}
			}
			b.ReportMetric(seconds[1]/seconds[0], "x-time")
		})
	}
}
