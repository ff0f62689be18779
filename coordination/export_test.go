package coordination

import "retime/timing"

// Stretches lets the tests outside the package see how a corridor is divided.
func (n *Network) Stretches(cycles map[string]timing.Tenths) []Route { return n.stretches(cycles) }

func (p Plans) Cycles() map[string]timing.Tenths { return p.cycles() }
