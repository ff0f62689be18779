package whatif

import (
	"slices"

	"retime/coordination"
)

// Stretch is a length of a corridor with bands of its own.
type Stretch struct {
	coordination.Bands
	Junctions []string // those with a plan, outbound
}

// Ends returns the first and last junctions.
func (s Stretch) Ends() (first, last string) { return s.Junctions[0], s.Junctions[len(s.Junctions)-1] }

// Stretches returns the corridor's stretches, or none if the whole of it is one.
func (c Corridor) Stretches() []Stretch {
	var stretches []Stretch
	for _, bands := range c.Bands.Stretches {
		stretches = append(stretches, stretchOf(bands))
	}
	return stretches
}

func stretchOf(bands coordination.Bands) Stretch {
	path := bands.Outbound.Path
	if len(bands.Inbound.Path) > len(path) {
		path = slices.Clone(bands.Inbound.Path)
		slices.Reverse(path)
	}
	s := Stretch{Bands: bands}
	for _, stop := range path {
		s.Junctions = append(s.Junctions, stop.Junction)
	}
	return s
}

// StretchAcross is one stretch under each of several timings. An entry is nil where a
// timing's cycles divide the corridor otherwise.
type StretchAcross struct {
	Stretch
	Under []*coordination.Bands
}

// MatchStretches pairs the stretches of one corridor under several timings, in outbound order.
func MatchStretches(timings ...Corridor) []StretchAcross {
	var matched []StretchAcross
	index := map[[2]string]int{}
	order := map[string]int{}
	for t, c := range timings {
		for i, id := range slices.Backward(c.Junctions) {
			order[id] = i
		}
		for _, s := range c.Stretches() {
			first, last := s.Ends()
			i, known := index[[2]string{first, last}]
			if !known {
				i = len(matched)
				index[[2]string{first, last}] = i
				matched = append(matched, StretchAcross{s, make([]*coordination.Bands, len(timings))})
			}
			matched[i].Under[t] = &s.Bands
		}
	}
	slices.SortStableFunc(matched, func(p, q StretchAcross) int { return order[p.Junctions[0]] - order[q.Junctions[0]] })
	return matched
}
