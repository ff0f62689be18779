package flow

import (
	"math"
	"slices"
	"testing"

	"retime/timing"
)

func TestAHeldVehicleBlocksASharedLane(t *testing.T) {
	// Right turns may also go in B. With a fifth going through, 0.8 + 0.8² + … + 0.8¹⁵ = 3.86 get by
	// before one that may not, on top of the 15 of stage A.
	lane := oneLane(protected(timing.Through, "A"), protected(timing.Right, "A", "B"))
	s := settle(signal("j", approach(timing.East, map[timing.Turn]timing.Flow{timing.Through: 100, timing.Right: 400}, lane)))
	_, f := s.eastbound("j", 0)
	near(t, "vehicles a cycle", 60*f.capacity, 18.86, 0.1)
}

func TestGapsFollowTanner(t *testing.T) {
	s := settle(signal("j", through(timing.East, 720, "A")))
	gaps := make(profile, 60)
	s.findGaps(gaps, []source{{share: 1}}, s.lights[0], 1.25)
	near(t, "against a queue", gaps[10], 0, 1e-6)
	near(t, "against 0.2 veh/s", gaps[25], (1-0.2*2)*math.Exp(-1.25*0.2), 2e-3)
	near(t, "against red", gaps[40], 1, 0)
}

func TestTurnsFillTheJunctionBeforeTheyHoldTheLaneUp(t *testing.T) {
	// Turns alone, which take four times as long as a free vehicle: 20 steps pass 2.5, and 2 wait inside.
	service := slices.Concat(repeated(0, 1), repeated(0.5, 20))
	throttle(service, repeated(3, 21), 1, 1, 2)
	near(t, "vehicles", sum(service), 4.5, 0.01)
}

func TestTheChanceOfALongQueue(t *testing.T) {
	// The normal distribution gives 0.5, 0.841 and 0.159 at 0 and ±1 standard deviation.
	near(t, "at the mean", chanceOver(9, 9), 0.5, 1e-6)
	near(t, "below it", chanceOver(9, 6), 0.841, 0.005)
	near(t, "above it", chanceOver(9, 12), 0.159, 0.005)
	near(t, "far above it", chanceOver(9, 16), 0, 0)
}

func TestOneLaneFeedsItsBay(t *testing.T) {
	bay := oneLane(protected(timing.Left, "A"))
	bay.Storage = 18
	east := approach(timing.East, map[timing.Turn]timing.Flow{timing.Left: 90, timing.Through: 270}, bay, oneLane(protected(timing.Through, "A")))
	own, _ := settle(signal("j", east)).eastbound("j", 1)
	service := slices.Concat(repeated(0.5, 30), repeated(0, 30))
	own.shareFeeder(service, 1)
	// 3 stored vehicles leave in 6 s. For 24 s more, three quarters of 0.9 of the feeder's flow go through.
	near(t, "vehicles a cycle", sum(service), 3+24*0.75*0.9*0.5, 1e-3)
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
