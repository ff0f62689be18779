// Package coordination times signals together: common cycles and green waves
// along corridors and across networks. It does no I/O.
package coordination

import "retime/timing"

// Network is the signals of a study, with one period's traffic.
type Network struct {
	Standard  *timing.Standard
	Signals   []*timing.Signal
	Corridors []Corridor
	// Cycle bounds every signal and corridor that sets no limit of its own.
	Cycle timing.CycleLimits
}

// Corridor is a route along which signals are coordinated (onda verde).
type Corridor struct {
	ID, Name  string
	Junctions []string // in outbound order
	Cycle     timing.CycleLimits
}

// Plans holds a plan for each signal that has one, by the signal's id.
type Plans map[string]*timing.Plan

// Present returns the plans that run today.
func (n *Network) Present() Plans {
	plans := Plans{}
	for _, s := range n.Signals {
		if s.Present != nil {
			plans[s.ID] = s.Present
		}
	}
	return plans
}
