package flow

import (
	"math"
	"slices"
	"testing"

	"retime/timing"
)

func TestTheChanceOfALongQueue(t *testing.T) {
	// The normal distribution gives 0.5, 0.841 and 0.159 at 0 and ±1 standard deviation.
	near(t, "at the mean", chanceOver(9, 9), 0.5, 1e-6)
	near(t, "below it", chanceOver(9, 6), 0.841, 0.005)
	near(t, "above it", chanceOver(9, 12), 0.159, 0.005)
	near(t, "far above it", chanceOver(9, 16), 0, 0)
}

func TestTrafficForABayLeavesHolesInTheLanesThatFeedIt(t *testing.T) {
	for _, lanes := range []int{1, 2} {
		bay := oneLane(protected(timing.Left, "A"))
		bay.Storage = 18
		full := oneLane(protected(timing.Through, "A"))
		full.Count = lanes
		full.SaturationFlow = timing.Flow(1800 * lanes)
		s := settle(signal("j", approach(timing.East, volumes{timing.Left: 30, timing.Through: 90}, bay, full)))
		// In each lane 3 stored vehicles leave in 6 s. For 24 s more, three quarters of the flow goes through.
		_, f := s.eastbound("j", 1)
		near(t, "through vehicles a cycle", 60*f.capacity, float64(lanes)*(3+24*0.75*0.5), 1e-3)
		_, f = s.eastbound("j", 0)
		near(t, "turns a cycle", 60*f.capacity, map[int]float64{1: 3 + 24*0.25*0.5, 2: 15}[lanes], 1e-3)
	}
}

func TestOverflowBeyondABay(t *testing.T) {
	// Long queues have a mean of 4·√4 = 8 vehicles, and 8 more fit: e^−1 of the 4/0.2 s is spent beyond.
	f := laneFlow{overflow: 4, longest: 2}
	near(t, "wait", f.waitBeyond(&lane{flow: 0.2, count: 1}, 10), 20/math.E, 2e-3)
}

func TestABlockedEntryWastesGreen(t *testing.T) {
	s := settle(signal("j", through(timing.East, 360, "A")))
	own, f := s.eastbound("j", 0)
	before := f.cost.Delay - f.overflow
	// Shut for the first 10 s of green, with 2 vehicles stored: 6 s of it go unused. The arrivals of
	// those 10 s wait 0.1·(1 + 2 + … + 10) vehicle-seconds.
	f.shutIn(own, s.lights[0], slices.Concat(repeated(1, 10), repeated(0, 50)), 2, 1)
	near(t, "vehicles a cycle", 60*f.capacity, 12, 1e-4)
	near(t, "added queue", f.cost.Delay-f.overflow-before, 5.5/60, 1e-5)
}

func TestAFullLinkHoldsTheSignalUpstream(t *testing.T) {
	s := pair(360, 400, 30)
	// Full for the first 6 s of green, in which 3 vehicles would have left. Each loses 0.3·60 s, and
	// capacity falls from 15 to 12 a cycle, so d2 rises from 1.3268 s to 2.4728 s.
	full := slices.Concat(repeated(1, 6), repeated(0, 54))
	near(t, "delay", s.blockUpstream(1, source{share: 1}, 0.1, full), 3*0.3+0.1*(2.4728-1.3268), 1e-3)
}
