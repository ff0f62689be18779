package search

import (
	"math"
	"slices"

	"retime/coordination/internal/flow"
	"retime/timing"
)

// Band asks for a green band of some width along a path.
type Band struct {
	Stops []Stop
	Width float64 // s
}

// Stop is a stop line on a band's path.
type Stop struct {
	Node     int
	Junction string
	Movement timing.MovementID
	Travel   float64 // s from the first
}

// bandWeight is the index that each second of missing band costs, in vehicle-hours an hour for each
// vehicle an hour at its signals. At 36 s a vehicle, no saving buys one.
const bandWeight = 0.01

// watchedBand is a band within one climb. Its nodes are places in the part.
type watchedBand struct {
	Band
	weight float64
	// greens are each stop's, under the timeline beside them.
	greens    [][]timing.Span
	timelines []*timing.Timeline
}

// watchBands returns, for each node of a part, the bands that pass it.
func (s *searcher) watchBands(p *part) (byNode [][]*watchedBand, all []*watchedBand) {
	byNode = make([][]*watchedBand, len(p.nodes))
	for _, node := range p.nodes {
		for _, band := range s.bandsFrom[node] {
			count := len(band.Stops)
			w := &watchedBand{Band{slices.Clone(band.Stops), band.Width}, 0, make([][]timing.Span, count), make([]*timing.Timeline, count)}
			within := true
			for i := range w.Stops {
				place, found := slices.BinarySearch(p.nodes, w.Stops[i].Node)
				w.Stops[i].Node = place
				within = within && found
			}
			if !within {
				continue
			}
			for _, stop := range w.Stops {
				w.weight += bandWeight * float64(p.model.Nodes[stop.Node].Flow())
				if !slices.Contains(byNode[stop.Node], w) {
					byNode[stop.Node] = append(byNode[stop.Node], w)
				}
			}
			all = append(all, w)
		}
	}
	return byNode, all
}

// bandBlocks lists the signals of each band, which can move together without narrowing it.
func (s *searcher) bandBlocks(p *part) (blocks [][]int) {
	_, bands := s.watchBands(p)
	for _, band := range bands {
		var block []int
		for _, stop := range band.Stops {
			block = append(block, stop.Node)
		}
		slices.Sort(block)
		block = slices.Compact(block)
		locked := slices.ContainsFunc(block, func(n int) bool { return p.signals[n].Locked })
		listed := len(blocks) > 0 && slices.Equal(blocks[len(blocks)-1], block)
		if !locked && !listed && len(block) < len(p.nodes) {
			blocks = append(blocks, block)
		}
	}
	return blocks
}

// cost prices the part of the band that is missing.
func (w *watchedBand) cost(state *flow.State) float64 {
	return w.weight * max(w.Width-w.widest(state), 0)
}

// widest returns the band's width, or as soon as it is known to be enough, that much. The widest
// band starts with some green, so it tries each. Where there is none the result is negative, by how
// far the best try misses a green, which shows the search the way.
func (w *watchedBand) widest(state *flow.State) float64 {
	var longest timing.Tenths
	for i, stop := range w.Stops {
		line := state.Timeline(stop.Node)
		if line != w.timelines[i] {
			w.timelines[i] = line
			w.greens[i] = line.Greens(stop.Junction, stop.Movement)
		}
		longest = max(longest, line.Cycle)
	}
	best := -float64(longest.Seconds())
	for i, stop := range w.Stops {
		for _, green := range w.greens[i] {
			for repeat := timing.Tenths(0); repeat < longest && best < w.Width; repeat += w.timelines[i].Cycle {
				start := float64((state.Offset(stop.Node) + green.Start + repeat).Seconds()) - stop.Travel
				best = max(best, w.widthFrom(state, start, best))
			}
		}
	}
	return best
}

// widthFrom is the least green left at any stop line for a vehicle that crosses the first at a time.
// It gives up once that is under a floor.
func (w *watchedBand) widthFrom(state *flow.State, start, floor float64) float64 {
	const noise = 1e-6 // s
	width := math.Inf(1)
	for i, stop := range w.Stops {
		cycle := float64(w.timelines[i].Cycle.Seconds())
		left := -cycle
		for _, green := range w.greens[i] {
			into := start + stop.Travel + noise - float64((state.Offset(stop.Node) + green.Start).Seconds())
			into -= cycle * math.Floor(into/cycle)
			left = max(left, float64(green.Length.Seconds())-into+2*noise, into-cycle)
			if green.Length >= w.timelines[i].Cycle {
				left = cycle
			}
		}
		width = min(width, left)
		if width <= floor {
			break
		}
	}
	return width
}
