package job

import (
	"retime/coordination"
	"retime/timing"
)

// neighbourPair is two signals of which one sends the other its platoons.
type neighbourPair struct {
	signals [2]*timing.Signal
	apart   timing.Metres // zero if it is not known
}

// neighbours lists each pair once, in the network's order.
func neighbours(n *coordination.Network) []neighbourPair {
	at := signalsByJunction(n)
	seen := map[[2]string]bool{}
	var pairs []neighbourPair
	link := func(from, to *timing.Signal, apart timing.Metres) {
		if from == nil || from == to {
			return
		}
		if key := [2]string{min(from.ID, to.ID), max(from.ID, to.ID)}; !seen[key] {
			seen[key] = true
			pairs = append(pairs, neighbourPair{[2]*timing.Signal{from, to}, apart})
		}
	}
	for _, s := range n.Signals {
		for j := range s.Junctions {
			for _, a := range s.Junctions[j].Approaches {
				link(at[a.From], s, a.Length)
				for _, m := range a.Movements {
					for _, source := range m.Sources {
						link(at[source.Junction], s, a.Length)
					}
				}
			}
		}
	}
	return pairs
}

func signalsByJunction(n *coordination.Network) map[string]*timing.Signal {
	at := map[string]*timing.Signal{}
	for _, s := range n.Signals {
		for j := range s.Junctions {
			at[s.Junctions[j].ID] = s
		}
	}
	return at
}
