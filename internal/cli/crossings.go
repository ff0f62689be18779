package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"retime/coordination"
)

// fitCrossings is the flag that makes room for every crossing. A controller drops out of its
// green wave each time that a push button asks for more than the split holds.
type fitCrossings bool

func (f *fitCrossings) add(cmd *cobra.Command) {
	cmd.Flags().BoolVar((*bool)(f), "fit-crossings", false, "make every split long enough for its crossings, even those with a push button")
}

// apply returns the network as it is to be timed: if the flag is set, as though the signals
// that are not locked served their pedestrians in every cycle.
func (f fitCrossings) apply(n *coordination.Network) *coordination.Network {
	if !f {
		return n
	}
	fitted := *n
	fitted.Signals = slices.Clone(n.Signals)
	for i, given := range n.Signals {
		if given.Locked {
			continue
		}
		s := *given
		s.Phases, s.Junctions, fitted.Signals[i] = slices.Clone(s.Phases), slices.Clone(s.Junctions), &s
		for p := range s.Phases {
			s.Phases[p].PushButton = false
		}
		for j := range s.Junctions {
			crossings := slices.Clone(s.Junctions[j].Crossings)
			for c := range crossings {
				crossings[c].PushButton = false
			}
			s.Junctions[j].Crossings = crossings
		}
	}
	return &fitted
}
