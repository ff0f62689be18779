// Package sensitivity tries a plan across the uncertainty of its saturation flows.
package sensitivity

import (
	"slices"

	"retime/coordination"
	"retime/internal/study"
	"retime/timing"
)

// Usual is the spread of a lane group that was not surveyed. The Toledo lanes varied by
// 10 to 21% between cycles, and the best models missed their means by about 10%.
func Usual() study.Spread { return study.Spread{Low: 0.9, High: 1.1, Variation: 0.15} }

// Junction is a junction with every saturation flow low, as expected, and high.
type Junction struct {
	Low, Expected, High timing.JunctionPerformance
	// Groups follows their LaneGroups.
	Groups []Group
}

// Group is the uncertainty of one lane group.
type Group struct {
	Surveyed bool
	// Failure is the chance that a green ends before its queue has cleared.
	Failure float64
}

// Analyse evaluates plans with all saturation flows at the low end of their intervals, and
// at the high end. It returns the junctions that have a plan, in the network's order.
func Analyse(n *coordination.Network, plans coordination.Plans, spreads map[timing.LaneGroupID]study.Spread) []Junction {
	spreadOf := func(id timing.LaneGroupID) study.Spread {
		if s, surveyed := spreads[id]; surveyed {
			return s
		}
		return Usual()
	}
	// Two cycles can give an interval that reaches zero, which the model takes for "not known".
	const least = 0.1
	low := coordination.Evaluate(scaled(n, func(id timing.LaneGroupID) float64 { return max(least, spreadOf(id).Low) }), plans)
	high := coordination.Evaluate(scaled(n, func(id timing.LaneGroupID) float64 { return spreadOf(id).High }), plans)
	expected := coordination.Evaluate(n, plans)

	var junctions []Junction
	for _, s := range n.Signals {
		for i, performance := range expected.Signals[s.ID].Junctions {
			j := Junction{Low: low.Signals[s.ID].Junctions[i], Expected: performance, High: high.Signals[s.ID].Junctions[i]}
			for _, g := range performance.LaneGroups {
				_, surveyed := spreads[g.ID]
				cycle := expected.Signals[s.ID].Mean.Plan.Cycle.Seconds()
				j.Groups = append(j.Groups, Group{surveyed, failure(g.Flow, g.Capacity, spreadOf(g.ID).Variation, cycle)})
			}
			junctions = append(junctions, j)
		}
	}
	return junctions
}

// scaled copies a network with each lane group's saturation flow multiplied. Estimated flows
// are scaled through their base rate, so that they keep their factors for turns.
func scaled(n *coordination.Network, factor func(timing.LaneGroupID) float64) *coordination.Network {
	usual := timing.Flow(factor(timing.LaneGroupID{}))
	network, standard := *n, *n.Standard
	standard.BaseSaturationFlow *= usual
	network.Standard, network.Signals = &standard, make([]*timing.Signal, len(n.Signals))
	for s, original := range n.Signals {
		signal := *original
		signal.Junctions = slices.Clone(signal.Junctions)
		for i := range signal.Junctions {
			j := &signal.Junctions[i]
			j.Approaches, j.BaseSaturationFlow = slices.Clone(j.Approaches), j.BaseSaturationFlow*usual
			for k := range j.Approaches {
				a := &j.Approaches[k]
				a.Lanes = slices.Clone(a.Lanes)
				for g := range a.Lanes {
					by := timing.Flow(factor(timing.LaneGroupID{Junction: j.ID, Bound: a.Bound, Index: g}))
					a.Lanes[g].SaturationFlow *= by
					a.Lanes[g].PermittedSaturationFlow *= by
				}
			}
		}
		network.Signals[s] = &signal
	}
	return &network
}
