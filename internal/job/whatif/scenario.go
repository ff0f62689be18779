// Package whatif measures a timing, and what becomes of it when an offset, a split, the
// cycle or the traffic changes. The command line and the workbench both call it. It does
// no I/O, and never changes the networks and plans that it is given.
package whatif

import (
	"slices"

	"retime/coordination"
	"retime/internal/study"
	"retime/timing"
)

// Scenario is a network's traffic under some plans. A signal without a plan is left out
// of every result.
type Scenario struct {
	Network *coordination.Network
	Plans   coordination.Plans
}

// Corridor returns the scenario of one corridor's signals alone. Traffic from the rest of
// the network then arrives at random.
func (s Scenario) Corridor(id string) (Scenario, error) {
	i := slices.IndexFunc(s.Network.Corridors, func(c coordination.Corridor) bool { return c.ID == id })
	if i < 0 {
		return Scenario{}, timing.Problem("there is no corridor %q", id)
	}
	part := Scenario{study.Subset(s.Network, s.Network.Corridors[i].Junctions), coordination.Plans{}}
	part.Network.Corridors = s.Network.Corridors[i : i+1 : i+1]
	for _, signal := range part.Network.Signals {
		if plan := s.Plans[signal.ID]; plan != nil {
			part.Plans[signal.ID] = plan
		}
	}
	return part, nil
}

// SignalAt returns the controller that runs a junction, or nil.
func SignalAt(n *coordination.Network, junction string) *timing.Signal {
	for _, signal := range n.Signals {
		if slices.ContainsFunc(signal.Junctions, func(j timing.Junction) bool { return j.ID == junction }) {
			return signal
		}
	}
	return nil
}

func (s Scenario) signalAt(junction string) (*timing.Signal, error) {
	if signal := SignalAt(s.Network, junction); signal != nil {
		return signal, nil
	}
	return nil, timing.Problem("there is no signalled junction %q", junction)
}

// PlanAt returns the plan of the controller that runs a junction.
func (s Scenario) PlanAt(junction string) (*timing.Plan, error) {
	signal, err := s.signalAt(junction)
	if err != nil {
		return nil, err
	}
	if s.Plans[signal.ID] == nil {
		return nil, timing.Problem("junction %s has no timing", junction)
	}
	return s.Plans[signal.ID], nil
}

// FreeSignals lists the signals whose plans keep no cycle.
func (s Scenario) FreeSignals() (ids []string) {
	for _, signal := range s.Network.Signals {
		if plan := s.Plans[signal.ID]; plan != nil && plan.Free {
			ids = append(ids, signal.ID)
		}
	}
	return ids
}
