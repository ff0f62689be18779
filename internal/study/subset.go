package study

import (
	"slices"
	"strconv"

	"retime/coordination"
	"retime/timing"
)

// At is a junction's id as a value of an assumption that concerns that junction alone.
type At string

// AssumedAt leaves out the assumptions that concern only other junctions than the chosen.
func AssumedAt(assumptions []timing.Phrase, chosen func(id string) bool) []timing.Phrase {
	return slices.DeleteFunc(slices.Clone(assumptions), func(p timing.Phrase) bool {
		return slices.ContainsFunc(p.Args, func(arg any) bool {
			id, ok := arg.(At)
			return ok && !chosen(string(id))
		})
	})
}

// Subset returns the part of a network that is run by the controllers of some junctions.
// A corridor keeps each stretch of two or more junctions in a row; the second stretch of
// "main" is "main-2". The signals are shared with n, not copied.
func Subset(n *coordination.Network, junctions []string) *coordination.Network {
	wanted := make(map[string]bool, len(junctions))
	for _, id := range junctions {
		wanted[id] = true
	}
	part := *n
	part.Signals, part.Corridors = nil, nil
	for _, s := range n.Signals {
		chosen := false
		for j := range s.Junctions {
			chosen = chosen || wanted[s.Junctions[j].ID]
		}
		if !chosen {
			continue
		}
		part.Signals = append(part.Signals, s)
		for j := range s.Junctions {
			wanted[s.Junctions[j].ID] = true
		}
	}
	for _, c := range n.Corridors {
		part.Corridors = append(part.Corridors, stretches(c, wanted)...)
	}
	return &part
}

func stretches(c coordination.Corridor, wanted map[string]bool) []coordination.Corridor {
	var found []coordination.Corridor
	start := 0
	for end := range len(c.Junctions) + 1 {
		if end < len(c.Junctions) && wanted[c.Junctions[end]] {
			continue
		}
		if end-start >= 2 {
			stretch := c
			stretch.Junctions = c.Junctions[start:end:end]
			if len(found) > 0 {
				stretch.ID += "-" + strconv.Itoa(len(found)+1)
			}
			found = append(found, stretch)
		}
		start = end + 1
	}
	return found
}
