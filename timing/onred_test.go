package timing_test

import (
	"testing"

	. "retime/timing" //nolint:revive // the tests read as the package's own
)

// Stages of 30 s have 26 s of effective green, in which a lane passes 13 vehicles, and leave 30 s of red.
func TestTurnsOnRed(t *testing.T) {
	std := standard(t, "basic")
	evaluate := func(turns string, crossing Flow, volumes ...Flow) LaneGroupPerformance {
		s := signal("A B")
		group := lane(s, "NB "+turns, "A", volumes...)
		group.Turns[len(group.Turns)-1].OnRed = true
		lane(s, "EB T", "B", crossing)
		return Evaluate(s, planOf(s, std, 60, 30, 30), std, nil).Junctions[0].LaneGroups[0]
	}
	alone := evaluate("R", 0, 360)
	near(t, "with nothing in the way", alone.Capacity/60, 13+30/3.3, 1e-6)
	// Only the 4 s of lost time hold a queue: 0.2 vehicles before red, clearing at 1/3.3 − 0.1 veh/s,
	// and 0.2 before green, clearing at 0.4 veh/s. That is 0.2985 + 0.25 vehicle-seconds for 6 vehicles.
	near(t, "uniform delay", alone.UniformDelay, 0.5485/6, 1e-3)
	// All who come in 34 s of effective red stop, though few of them meet a queue.
	near(t, "stops", alone.Stops-float64(alone.Capacity)*float64(alone.IncrementalDelay)/3600/6, 34.0/60, 1e-9)

	// The queue of 360 veh/h lasts 2 + 34·0.1/0.4 = 10.5 s. Then 0.1·e^−0.62/(1 − e^−0.33) = 0.1914 veh/s turn.
	near(t, "against traffic", evaluate("R", 360, 360).Capacity/60, 13+19.5*0.1914, 1e-3)
	near(t, "against a solid queue", evaluate("R", 900, 360).Capacity/60, 13, 1e-6)

	// Half turn, so one gets by on average, less e^(−0.5·30/3.3) of it for want of time.
	near(t, "from a shared lane", evaluate("TR", 0, 180, 180).Capacity/60, 13+1-0.0106, 1e-3)
}

func TestTheRedServesOnlyThoseWhoTurn(t *testing.T) {
	std := standard(t, "basic")
	s := signal("A B")
	group := lane(s, "NB TR", "A", 120, 120)
	group.Count = 2
	group.Turns[1].OnRed = true
	capacity := func() Flow {
		return Evaluate(s, planOf(s, std, 60, 30, 30), std, nil).Junctions[0].LaneGroups[0].Capacity
	}
	// The turns have the outer lane to themselves, but only one of them comes in 30 s.
	near(t, "two lanes", capacity()/60, 13+1, 1e-6)

	// Against 900 veh/h that no signal holds, 0.25·e^−1.55/(1 − e^−0.825) = 0.0945 veh/s turn.
	s = signal("A B")
	lane(s, "NB R", "A", 360).Turns[0].OnRed = true
	lane(s, "EB T", "", 900).Turns[0].Free = true
	near(t, "against free traffic", capacity()/60, 13+30*0.09445, 1e-3)
}
