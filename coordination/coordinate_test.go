package coordination_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"retime/coordination"
	"retime/timing"
)

var equalBands = coordination.CoordinateOptions{Ratio: 1}

func TestCoordinateEqualsBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 12 {
		var signals []*timing.Signal
		for i := range 3 {
			cycle := 40 * sec
			if i == trial%6 {
				cycle /= 2
			}
			signals = append(signals, twoStage(fmt.Sprint("j", i), cycle, cycle/4+timing.Tenths(rng.IntN(int(cycle)/3))))
		}
		n := avenue(t, signals, timing.Seconds(10+40*rng.Float64()), timing.Seconds(10+40*rng.Float64()))
		approachOf(signals[0], timing.West).Speed = 12
		r := mustCoordinate(t, n, equalBands)
		got := r.Bands[0]
		if out, in := drive(signals, r.Plans, timing.East), drive(signals, r.Plans, timing.West); math.Abs(out-float64(got.Outbound.Width)) > 0.011 || math.Abs(in-float64(got.Inbound.Width)) > 0.011 {
			t.Fatalf("trial %d: reports %v and %v s, but cars find %v and %v s", trial, got.Outbound.Width, got.Inbound.Width, out, in)
		}
		var best timing.Seconds
		for k := range timing.Tenths(40 * 40) {
			signals[1].Present.Offset, signals[2].Present.Offset = k/40*sec, k%40*sec
			b := coordination.MeasureBands(n, n.Present())[0]
			best = max(best, min(b.Outbound.Width, b.Inbound.Width))
		}
		if width := min(got.Outbound.Width, got.Inbound.Width); width < best-0.002 || !r.Waves[0].Proven {
			t.Errorf("trial %d: got %v s, but %v s can be had", trial, width, best)
		}
	}
}

// Two greens of 30 s in 60, 20 s apart, have 60 − 20 = 40 s of band to share.
func TestRatio(t *testing.T) {
	for _, c := range []struct {
		name       string
		east, west timing.Flow
		ratio      float64
		out, in    timing.Seconds
	}{
		{"equal volumes", 600, 600, 0, 20, 20},
		{"no volumes", 0, 0, 0, 20, 20},
		{"by the volumes", 600, 1000, 0, 15, 25},
		{"stated", 600, 1000, 0.6, 25, 15},
		{"beyond the green", 600, 600, 0.1, 30, 10},
		{"traffic one way", 0, 600, 0, 10, 30},
	} {
		t.Run(c.name, func(t *testing.T) {
			n := avenue(t, alike(2, 60*sec, 30*sec), 20)
			setVolume(n.Signals, timing.East, c.east)
			setVolume(n.Signals, timing.West, c.west)
			wantBands(t, mustCoordinate(t, n, coordination.CoordinateOptions{Ratio: c.ratio}).Bands[0], c.out, c.in)
		})
	}
}

// Greens of 20 s a quarter of a cycle apart have 40 − 30 = 10 s to share.
func TestOneWayOnlyIfAsked(t *testing.T) {
	n := avenue(t, alike(2, 60*sec, 20*sec), 15)
	setVolume(n.Signals, timing.West, 700)
	wantBands(t, mustCoordinate(t, n, coordination.CoordinateOptions{OneWay: true}).Bands[0], 0, 20)
	wantBands(t, mustCoordinate(t, n, coordination.CoordinateOptions{}).Bands[0], 5, 5)
	wantBands(t, mustCoordinate(t, n, equalBands).Bands[0], 5, 5)
	n.Standard.Conventions.LeastBand = 0
	wantBands(t, mustCoordinate(t, n, coordination.CoordinateOptions{}).Bands[0], 0, 20)

	r := mustCoordinate(t, avenue(t, alike(2, 60*sec, 14*sec), 15), equalBands)
	if countRule(r, "no-band") != 1 {
		t.Errorf("no warning that two greens of 14 s leave no two-way band: %v", r.Findings)
	}
}

func TestCoordinateKeepsItsInput(t *testing.T) {
	n := avenue(t, []*timing.Signal{dualRing("a", 30*sec, 12*sec, 15*sec), dualRing("b", 30*sec, 12*sec, 15*sec)}, 20)
	lone := twoStage("lone", 70*sec, 30*sec)
	lone.Present.Offset, n.Signals = 17*sec, append(n.Signals, lone)
	before := coordination.Plans{}
	for id, p := range n.Present() {
		before[id] = p.Clone()
	}
	r := mustCoordinate(t, n, coordination.CoordinateOptions{Sequence: true})
	if !reflect.DeepEqual(before, n.Present()) {
		t.Error("the plans passed in were changed")
	}
	for id, p := range r.Plans {
		if p.Cycle != before[id].Cycle || !slices.Equal(p.Phases, before[id].Phases) || p.Offset%sec != 0 {
			t.Errorf("%s: %+v", id, p)
		}
	}
	if r.Plans["lone"].Offset != 17*sec || r.Plans["a"].Offset != 0 {
		t.Errorf("offsets %v and %v, want 17 and 0", r.Plans["lone"].Offset, r.Plans["a"].Offset)
	}
}

func TestDifferingCyclesDivideACorridor(t *testing.T) {
	n := avenue(t, append(alike(2, 60*sec, 30*sec), twoStage("j3", 80*sec, 40*sec), twoStage("j4", 80*sec, 40*sec)), 30, 25, 40)
	r := mustCoordinate(t, n, equalBands)
	wantBands(t, r.Bands[0], 0, 0)
	if countRule(r, "cycle-mismatch") != 1 || len(r.Waves) != 2 {
		t.Fatalf("findings %v, waves %v", r.Findings, r.Waves)
	}
	wantBands(t, r.Waves[0].Bands, 30, 30)
	wantBands(t, r.Waves[1].Bands, 40, 40)
}

func TestAJunctionWithoutAPlanIsPassedOver(t *testing.T) {
	n := avenue(t, alike(3, 60*sec, 30*sec), 13, 17)
	n.Signals[1].Present = nil
	r := mustCoordinate(t, n, equalBands)
	wantBands(t, r.Bands[0], 30, 30)
	if r.Plans["j3"].Offset != 30*sec || countRule(r, "corridor-gap") != 1 {
		t.Errorf("offset %v, findings %v", r.Plans["j3"].Offset, r.Findings)
	}
}

func TestABandThatCoversPartOfACorridorIsNoted(t *testing.T) {
	n := avenue(t, alike(3, 60*sec, 30*sec), 30)
	approachOf(n.Signals[2], timing.West).Movements = nil
	r := mustCoordinate(t, n, equalBands)
	wantBands(t, r.Bands[0], 30, 30)
	if got := spell(r.Bands[0].Inbound.Path); got != "j2 WBT 0, j1 WBT 30" || countRule(r, "corridor-gap") != 1 {
		t.Errorf("inbound path %s, findings %v", got, r.Findings)
	}
}

func TestLockedSignalsStay(t *testing.T) {
	n := avenue(t, alike(3, 60*sec, 30*sec), 30)
	n.Signals[0].Locked, n.Signals[0].Present.Offset = true, 7*sec
	n.Signals[2].Locked, n.Signals[2].Present.Offset = true, 17*sec // 10 s from ideal
	r := mustCoordinate(t, n, equalBands)
	wantBands(t, r.Bands[0], 20, 20)
	if a, b, c := r.Plans["j1"].Offset, r.Plans["j2"].Offset, r.Plans["j3"].Offset; a != 7*sec || b != 42*sec || c != 17*sec {
		t.Errorf("offsets %v, %v, %v; want 7, 42 (centred) and 17", a, b, c)
	}
}

func TestTwoJunctionsOnOneControllerMoveTogether(t *testing.T) {
	n := avenue(t, alike(3, 60*sec, 30*sec), 30, 6)
	n.Signals[1].Junctions, n.Signals = append(n.Signals[1].Junctions, n.Signals[2].Junctions...), n.Signals[:2]
	wantBands(t, mustCoordinate(t, n, equalBands).Bands[0], 24, 24)
}

func TestCrossingCorridors(t *testing.T) {
	for _, sequence := range []bool{false, true} {
		o := coordination.CoordinateOptions{Ratio: 1, Sequence: sequence}
		n := streetGrid(t, 3, 3, true)
		all := mustCoordinate(t, n, o)
		// The busier rows and the first column close no loop, so each does as well as alone.
		for i, c := range n.Corridors[:4] {
			alone := *n
			alone.Corridors = []coordination.Corridor{c}
			want := mustCoordinate(t, &alone, o).Bands[0]
			wantBands(t, all.Bands[i], want.Outbound.Width, want.Inbound.Width)
		}
	}
}

func TestALoopGetsTheBestBandLeft(t *testing.T) {
	// The column meets both ends of a busier U-shaped corridor, and one free signal.
	n := streetGrid(t, 3, 2, true)
	n.Corridors = slices.Delete(n.Corridors, 1, 2) // the middle row
	setVolume([]*timing.Signal{n.Signals[0], n.Signals[2], n.Signals[4]}, timing.North, 500)
	r := mustCoordinate(t, n, coordination.CoordinateOptions{})
	got := r.Bands[3]
	if got.Outbound.Width+got.Inbound.Width == 0 {
		t.Fatal("the loop has no band")
	}
	for offset := range timing.Tenths(60) {
		r.Plans["j4"].Offset = offset * sec
		b := coordination.MeasureBands(n, r.Plans)[3]
		if b.Outbound.Width >= got.Outbound.Width && b.Inbound.Width >= got.Inbound.Width && b.Efficiency() > got.Efficiency() {
			t.Errorf("offset %d gives %v and %v s", offset, b.Outbound.Width, b.Inbound.Width)
		}
	}
}

// With 15 s lefts, 22.5 s apart in a 90 s cycle, leading lefts lose 45 s of the 82 s of
// through green. Lead-lag at both signals wins back 30 s.
func TestSequenceMakesNoYellowTrap(t *testing.T) {
	o := coordination.CoordinateOptions{Ratio: 1, Sequence: true}
	n := avenue(t, []*timing.Signal{dualRing("a", 30*sec, 15*sec, 15*sec), dualRing("b", 30*sec, 15*sec, 15*sec)}, 22.5)
	wantBands(t, mustCoordinate(t, n, equalBands).Bands[0], 18.5, 18.5)
	wantBands(t, mustCoordinate(t, n, o).Bands[0], 33.5, 33.5)

	approachOf(n.Signals[0], timing.East).Lanes[0].Turns[0].Permitted = []timing.PhaseID{"2"}
	approachOf(n.Signals[0], timing.West).Lanes[0].Turns[0].Permitted = []timing.PhaseID{"6"}
	r := mustCoordinate(t, n, o)
	if b := r.Bands[0]; countRule(r, "yellow-trap") > 0 || b.Outbound.Width+b.Inbound.Width != 52 {
		t.Errorf("bands %v and %v s, findings %v; want 52 s in all from b alone", b.Outbound.Width, b.Inbound.Width, r.Findings)
	}
}

func TestSequenceOnACrossStreetKeepsTheMainBand(t *testing.T) {
	n := avenue(t, []*timing.Signal{dualRing("a", 30*sec, 15*sec, 15*sec), dualRing("b", 30*sec, 15*sec, 15*sec)}, 22.5)
	n.Signals = append(n.Signals, twoStage("c", 90*sec, 56*sec))
	addStreet(n, "busy", timing.North, []*timing.Signal{n.Signals[0], n.Signals[2]}, 45)
	setVolume(n.Signals, timing.North, 1000)
	r := mustCoordinate(t, n, coordination.CoordinateOptions{Ratio: 1, Sequence: true})
	if r.Waves[0].Corridor != "busy" {
		t.Errorf("%s went first", r.Waves[0].Corridor)
	}
	wantBands(t, r.Bands[0], 33.5, 33.5)
	wantBands(t, r.Bands[1], 26, 26)
}

func TestSpeedTolerance(t *testing.T) {
	// At 20% below the speed, 20 s becomes 25 s, and the round trip is 10 s from ideal.
	n := avenue(t, alike(2, 60*sec, 30*sec), 20)
	r := mustCoordinate(t, n, coordination.CoordinateOptions{Ratio: 1, SpeedTolerance: 0.2})
	if w := r.Waves[0]; math.Abs(float64(w.Outbound.Width-25)) > 0.01 || math.Abs(float64(w.Inbound.Path[1].Travel-25)) > 0.01 || w.Proven {
		t.Errorf("got %+v", w)
	}
	wantBands(t, r.Bands[0], 20, 20)
}

func TestQueueClearance(t *testing.T) {
	n := avenue(t, alike(2, 60*sec, 30*sec), 30)
	wantBands(t, mustCoordinate(t, n, coordination.CoordinateOptions{Ratio: 1, QueueClearance: 4}).Waves[0].Bands, 26, 26)

	// 300 veh/h join eastbound: 5 a cycle, which leave in 5 s after the start loss.
	setVolume(n.Signals[1:], timing.East, 900)
	w := mustCoordinate(t, n, coordination.CoordinateOptions{Ratio: 1, EstimateQueues: true}).Waves[0]
	if out, in := w.Outbound.Path[1].Queue, w.Inbound.Path[1].Queue; math.Abs(float64(out-5-n.Standard.StartLoss)) > 1e-9 || in != 0 {
		t.Errorf("queues of %v and %v s", out, in)
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	n := avenue(t, alike(2, 60*sec, 30*sec), 30)
	for _, o := range []coordination.CoordinateOptions{
		{Ratio: -1}, {Ratio: math.NaN()}, {Ratio: math.Inf(1)}, {SpeedTolerance: 1}, {QueueClearance: -1}, {WeightPower: 9},
	} {
		if _, err := coordination.Coordinate(n, n.Present(), o); err == nil {
			t.Errorf("%+v was accepted", o)
		}
	}
	if _, err := coordination.Coordinate(n, nil, equalBands); err == nil {
		t.Error("no plans were accepted")
	}
}
