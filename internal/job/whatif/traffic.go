package whatif

import (
	"slices"

	"retime/timing"
)

// approachID names an approach within a network.
type approachID struct {
	junction string
	bound    timing.Compass
}

// changeTraffic replaces the network with a copy. The signals that it leaves alone are shared.
func (s *Scenario) changeTraffic(c Change) error {
	chosen, err := s.approaches(c)
	if err != nil {
		return err
	}
	n := *s.Network
	n.Signals = slices.Clone(n.Signals)
	everywhere := c.Junction == "" && c.Approach == 0
	if c.Kind == SaturationFlow && everywhere {
		standard := *n.Standard
		standard.BaseSaturationFlow *= timing.Flow(c.Value)
		n.Standard = &standard
	}
	for i, signal := range n.Signals {
		estimates := map[timing.LaneGroupID]timing.Flow{}
		if c.Kind == SaturationFlow && !everywhere {
			for _, stream := range timing.Streams(signal, n.Standard) {
				estimates[stream.ID] = stream.SaturationFlow
			}
		}
		n.Signals[i] = editApproaches(signal, chosen, func(junction string, a *timing.Approach) {
			switch c.Kind {
			case Speed:
				setSpeed(a, timing.Speed(c.Value))
			case Demand:
				scaleDemand(a, timing.Flow(c.Value))
			default:
				scaleSaturation(junction, a, timing.Flow(c.Value), estimates)
			}
		})
	}
	s.Network = &n
	return nil
}

// approaches returns those that a change applies to.
func (s *Scenario) approaches(c Change) (map[approachID]bool, error) {
	chosen := map[approachID]bool{}
	choose := func(junction string, bound timing.Compass) {
		if (c.Junction == "" || c.Junction == junction) && (c.Approach == 0 || c.Approach == bound) {
			chosen[approachID{junction, bound}] = true
		}
	}
	if c.Kind == Speed && c.Junction == "" {
		for _, route := range s.Network.Routes() {
			for _, stop := range slices.Concat(route.Outbound, route.Inbound) {
				choose(stop.Junction, stop.Movement.Bound)
			}
		}
		if len(chosen) == 0 {
			return nil, timing.Problem("no corridor has such an approach, so name a junction")
		}
		return chosen, nil
	}
	if _, err := s.signalAt(c.Junction); c.Junction != "" && err != nil {
		return nil, err
	}
	for _, signal := range s.Network.Signals {
		for _, junction := range signal.Junctions {
			for _, a := range junction.Approaches {
				choose(junction.ID, a.Bound)
			}
		}
	}
	if len(chosen) == 0 {
		return nil, timing.Problem("there is no approach %s there", c.Approach.Bound())
	}
	return chosen, nil
}

// editApproaches returns a signal with its chosen approaches edited, or the same one if it has none.
func editApproaches(signal *timing.Signal, chosen map[approachID]bool, edit func(junction string, a *timing.Approach)) *timing.Signal {
	edited, changed := *signal, false
	edited.Junctions = slices.Clone(signal.Junctions)
	for j := range edited.Junctions {
		junction := &edited.Junctions[j]
		junction.Approaches = slices.Clone(junction.Approaches)
		for i := range junction.Approaches {
			a := &junction.Approaches[i]
			if !chosen[approachID{junction.ID, a.Bound}] {
				continue
			}
			a.Lanes, a.Movements = slices.Clone(a.Lanes), slices.Clone(a.Movements)
			for m := range a.Movements {
				a.Movements[m].Sources = slices.Clone(a.Movements[m].Sources)
			}
			edit(junction.ID, a)
			changed = true
		}
	}
	if !changed {
		return signal
	}
	return &edited
}

func setSpeed(a *timing.Approach, speed timing.Speed) {
	before := a.Travel()
	if a.Length > 0 {
		a.TravelTime = 0
	} else if a.Speed > 0 {
		a.TravelTime *= timing.Seconds(a.Speed / speed)
	}
	a.Speed = speed
	if before <= 0 {
		return
	}
	for _, m := range a.Movements {
		for i := range m.Sources {
			m.Sources[i].TravelTime *= a.Travel() / before
		}
	}
}

func scaleDemand(a *timing.Approach, factor timing.Flow) {
	for i := range a.Movements {
		m := &a.Movements[i]
		m.Volume *= factor
		for k := range m.Sources {
			m.Sources[k].Volume *= factor
		}
	}
}

// scaleSaturation turns the estimates that it is given into stated flows, so that they can be scaled.
func scaleSaturation(junction string, a *timing.Approach, factor timing.Flow, estimates map[timing.LaneGroupID]timing.Flow) {
	for i := range a.Lanes {
		group := &a.Lanes[i]
		if estimate, ok := estimates[timing.LaneGroupID{Junction: junction, Bound: a.Bound, Index: i}]; ok && group.SaturationFlow == 0 {
			group.SaturationFlow, group.SaturationInVehicles = estimate, true
		}
		group.SaturationFlow *= factor
		group.PermittedSaturationFlow *= factor
	}
}
