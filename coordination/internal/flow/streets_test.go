package flow

import (
	"math"
	"testing"

	"retime/timing"
)

// The cases are worked by hand on signals without lost time, so that a green serves for exactly its
// split. Lanes discharge 1800 veh/h, which is half a vehicle a step.

func near[T ~float32 | ~float64](t *testing.T, what string, got T, want, within float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= within) {
		t.Errorf("%s is %.4f, want %.4f", what, float64(got), want)
	}
}

func protected(turn timing.Turn, phases ...timing.PhaseID) timing.LaneTurn {
	return timing.LaneTurn{Turn: turn, Protected: phases}
}

func permitted(turn timing.Turn, phases ...timing.PhaseID) timing.LaneTurn {
	return timing.LaneTurn{Turn: turn, Permitted: phases}
}

func oneLane(turns ...timing.LaneTurn) timing.LaneGroup {
	return timing.LaneGroup{Count: 1, Turns: turns}
}

func approach(bound timing.Compass, volumes map[timing.Turn]timing.Flow, lanes ...timing.LaneGroup) timing.Approach {
	a := timing.Approach{Bound: bound, Lanes: lanes}
	for turn, volume := range volumes {
		a.Movements = append(a.Movements, timing.Movement{Turn: turn, Volume: volume, Equivalent: 1})
	}
	return a
}

func through(bound timing.Compass, volume timing.Flow, phase timing.PhaseID) timing.Approach {
	return approach(bound, map[timing.Turn]timing.Flow{timing.Through: volume}, oneLane(protected(timing.Through, phase)))
}

// signal runs stage A and then stage B, for 30 s each.
func signal(id string, approaches ...timing.Approach) *timing.Signal {
	s := &timing.Signal{ID: id, Sequence: timing.Stages("A", "B"), Junctions: []timing.Junction{{ID: id, Approaches: approaches}}}
	s.Present = &timing.Plan{Cycle: 60 * timing.Second, Sequence: s.Sequence}
	for _, id := range s.Sequence[0][0] {
		s.Phases = append(s.Phases, timing.Phase{ID: id})
		s.Present.Phases = append(s.Present.Phases, timing.PhaseTime{ID: id, Split: 30 * timing.Second})
	}
	return s
}

func settle(signals ...*timing.Signal) *State {
	std := &timing.Standard{BaseSaturationFlow: 1800, HeavyPCU: 2, CarLength: 6, HeavyLength: 12}
	straightOn := func(_, _ *timing.Junction, into *timing.Approach) []timing.MovementID {
		return []timing.MovementID{{Bound: into.Bound, Turn: timing.Through}}
	}
	var plans []*timing.Plan
	for _, s := range signals {
		plans = append(plans, s.Present)
	}
	return New(signals, std, straightOn).NewState(plans, 0)
}

// pair is two signals on a one-way street.
func pair(volume timing.Flow, length timing.Metres, travel timing.Seconds) *State {
	fed := through(timing.East, volume, "A")
	fed.From = "up"
	fed.Length = length
	fed.TravelTime = travel
	return settle(signal("up", through(timing.East, volume, "A")), signal("down", fed))
}

// eastbound returns a junction's lane group and its traffic.
func (s *State) eastbound(junction string, index int) (*lane, *laneFlow) {
	at := s.lanes[timing.LaneGroupID{Junction: junction, Bound: timing.East, Index: index}]
	return s.lane(at), &s.flows[at.link].lanes[at.lane]
}

func repeated(value float32, steps int) profile {
	p := make(profile, steps)
	for t := range p {
		p[t] = value
	}
	return p
}
