package flow

import (
	"math"
	"testing"

	"retime/timing"
)

type volumes = map[timing.Turn]timing.Flow

// perCycle returns what the eastbound lane group can serve in a cycle, and its traffic.
func perCycle(approaches ...timing.Approach) (float64, *laneFlow) {
	s := signal("j", approaches...)
	s.Junctions[0].Sneakers = 1
	_, f := settle(s).eastbound("j", 0)
	return 60 * f.capacity, f
}

// solid is opposing traffic whose queue lasts for all of its green.
func solid() timing.Approach { return through(timing.West, 1000, "A") }

func TestAHeldVehicleBlocksASharedLane(t *testing.T) {
	// Right turns may also go in B. With a fifth going through, 0.8 + 0.8² + … + 0.8¹⁵ = 3.86 get by
	// before one that may not, on top of the 15 of stage A.
	lane := oneLane(protected(timing.Through, "A"), protected(timing.Right, "A", "B"))
	served, _ := perCycle(approach(timing.East, volumes{timing.Through: 100, timing.Right: 400}, lane))
	near(t, "vehicles a cycle", served, 18.86, 0.1)
}

func TestGapsFollowTanner(t *testing.T) {
	s := settle(signal("j", through(timing.East, 720, "A")))
	gaps := make(profile, 60)
	s.findGaps(gaps, []source{{share: 1}}, s.lights[0], 1.25)
	near(t, "against a queue", gaps[10], 0, 1e-6)
	near(t, "against 0.2 veh/s", gaps[25], (1-0.2*2)*math.Exp(-1.25*0.2), 2e-4)
	near(t, "against red", gaps[40], 1, 0)
}

func TestALeftTurnFiltersAndThenSneaks(t *testing.T) {
	// The opposing queue lasts 20 s. For 10 s more the turn goes at 0.6·e^−0.25 of 0.5 veh/s, and one sneaks.
	left := approach(timing.East, volumes{timing.Left: 100}, oneLane(permitted(timing.Left, "A")))
	served, f := perCycle(left, through(timing.West, 720, "A"))
	filtered := 10 * 0.5 * 0.6 * math.Exp(-0.25)
	near(t, "vehicles a cycle", served, filtered+1, 0.01)
	near(t, "variance", f.variance, 1+filtered/(filtered+1), 0.01)
}

func TestAWaitingLeftTurnBlocksItsLane(t *testing.T) {
	// With a third turning and no gap, 2 go through on average before the first turn, which sneaks.
	lane := oneLane(permitted(timing.Left, "A"), protected(timing.Through, "A"))
	east := approach(timing.East, volumes{timing.Left: 100, timing.Through: 200}, lane)
	served, _ := perCycle(east, solid())
	near(t, "vehicles a cycle", served, 2+1, 0.02)

	// One that waits inside the junction lets as many by again. The model takes means, and so is only near.
	east.WaitingRoom = 1
	served, _ = perCycle(east, solid())
	near(t, "with room for one", served, 2*(2+1), 0.3)
}

func TestTheOuterLaneLimitsItsGroup(t *testing.T) {
	// Only one left turn a cycle gets out, and they are a quarter of the traffic. Lane choice is settled to about 1%.
	lanes := oneLane(permitted(timing.Left, "A"), protected(timing.Through, "A"))
	lanes.Count = 2
	served, _ := perCycle(approach(timing.East, volumes{timing.Left: 100, timing.Through: 300}, lanes), solid())
	near(t, "vehicles a cycle", served, 4, 0.05)
}

func TestTurnsOnRedStopAndAddCapacity(t *testing.T) {
	turn := protected(timing.Right, "A")
	turn.OnRed = true
	served, f := perCycle(approach(timing.East, volumes{timing.Right: 360}, oneLane(turn)))
	near(t, "vehicles a cycle", served, 15+30/3.3, 1e-3)
	// All 3 that come on red stop. Each waits 3.3 s, or 3, 2 and 1 s in the last steps.
	near(t, "stops", f.cost.Stops, 3.0/60, 1e-5)
	near(t, "mean queue", f.cost.Delay-f.overflow, 0.1*(27*3.3+6)/60, 1e-4)
}

func TestAStoppedLaneMustStartAgain(t *testing.T) {
	// At half its rate a turn takes 2 headways, and half of them lose 1 more.
	gaps := profile{0, 0.5, 1}
	addRestarts(gaps, 1)
	near(t, "shut", gaps[0], 0, 0)
	near(t, "half open", gaps[1], 1/2.5, 1e-6)
	near(t, "open", gaps[2], 1, 0)
}

func TestThroughDriversLeaveALaneThatIsHeldUp(t *testing.T) {
	overflows := func(turning float64) (float64, float64) {
		l := link{throughLanes: []int{0, 1}, lanes: []lane{{flow: 0.15, hourly: 0.15, captive: turning}, {flow: 0.15, hourly: 0.15}}}
		f := linkFlow{lanes: []laneFlow{{capacity: 0.125, variance: 1}, {capacity: 0.25, variance: 1}}}
		l.evenOut(&f)
		return f.lanes[0].overflow, f.lanes[1].overflow
	}
	// Both come to x = 0.3/0.375 = 0.8, and carry 0.1 and 0.2 veh/s. At 0.15/0.8 veh/s of capacity,
	// d2 = 225·(−0.2 + √(0.04 + 3.2/168.75)) = 9.635 s.
	held, free := overflows(0.05)
	near(t, "the held lane", held, 0.1*9.635, 1e-3)
	near(t, "the free lane", free, 0.2*9.635, 1e-3)
	// Turns alone fill the first to x = 1, where d2 = 225·√(4/135) = 38.73 s.
	held, _ = overflows(0.125)
	near(t, "a lane of turns", held, 0.125*38.73, 1e-3)
}
