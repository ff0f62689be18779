package timing

import (
	"math"
	"slices"
)

// Every need of a signal has one form: from the start of one phase to the end of another
// there must be a fixed time plus a share of the cycle. The phase changes are the nodes of
// a graph and the needs its arcs. A chain of arcs round the cycle is a path through rings,
// barriers and overlaps, and the critical path is the one that needs the most.

// arc is one need.
type arc struct {
	from, to int
	laps     int     // times that it passes the start of the cycle
	fixed    float64 // s
	share    float64 // of the cycle
	demand   int     // the demand that it stands for, counted from 1; zero for a minimum time
}

// precedence numbers the phase changes of a sequence.
type precedence struct {
	events int
	phases []arc // each phase from start to end, in the order of the plan
}

// newPrecedence needs each of the plan's phases to be in its sequence exactly once.
func newPrecedence(p *Plan) precedence {
	var barriers []int
	for b := range p.Sequence.barriers() {
		for r := range p.Sequence {
			if len(p.Sequence.group(r, b)) > 0 && !slices.Contains(barriers, b) {
				barriers = append(barriers, b)
			}
		}
	}
	g := precedence{len(barriers), make([]arc, len(p.Phases))}
	for n, b := range barriers {
		for r := range p.Sequence {
			group, from := p.Sequence.group(r, b), n
			for i, id := range group {
				a := arc{from: from, to: (n + 1) % len(barriers), laps: (n + 1) / len(barriers)}
				if i+1 < len(group) {
					a.to, a.laps = g.events, 0
					g.events++
				}
				g.phases[p.index(id)], from = a, a.to
			}
		}
	}
	return g
}

// span returns the arc from the start of one phase to the end of another, as a plan lays them out.
func (g precedence) span(p *Plan, starts []Tenths, first, last PhaseID) arc {
	i, k := p.index(first), p.index(last)
	a := arc{from: g.phases[i].from, to: g.phases[k].to, laps: g.phases[k].laps}
	if starts[i] >= starts[k]+p.Phases[k].Split {
		a.laps++
	}
	return a
}

// tolerance, in seconds, is far below a tenth and far above rounding noise.
const tolerance = 1e-7

// earliest finds the earliest time of each event, with every share scaled. If the needs do
// not fit the cycle it returns a chain of arcs that overruns instead (Bellman-Ford).
func (g precedence) earliest(arcs []arc, cycle, scale float64) (times []float64, overrun []int) {
	times = make([]float64, g.events)
	by := make([]int, g.events)
	moved := -1
	for range g.events + 1 {
		moved = -1
		for i := range arcs {
			a := &arcs[i]
			if at := times[a.from] + a.fixed + (scale*a.share-float64(a.laps))*cycle; at > times[a.to]+tolerance {
				times[a.to], by[a.to], moved = at, i, a.to
			}
		}
		if moved < 0 {
			return times, nil
		}
	}
	for range g.events {
		moved = arcs[by[moved]].from
	}
	for at := moved; len(overrun) == 0 || at != moved; at = arcs[by[at]].from {
		overrun = append(overrun, by[at])
	}
	// In running order, from the start of the cycle.
	slices.Reverse(overrun)
	first := slices.IndexFunc(overrun, func(i int) bool { return arcs[i].laps > 0 }) + 1
	return nil, slices.Concat(overrun[first:], overrun[:first])
}

func sum(arcs []arc, chain []int) (total arc) {
	for _, i := range chain {
		total.laps += arcs[i].laps
		total.fixed += arcs[i].fixed
		total.share += arcs[i].share
	}
	return total
}

// shortestCycle is the greatest L / (1 − Σp) over all paths, with the path that sets it.
// It is infinite if the shares of some path leave no room for its fixed times.
func (g precedence) shortestCycle(arcs []arc, scale float64) (cycle float64, critical []int) {
	for {
		_, overrun := g.earliest(arcs, cycle, scale)
		if overrun == nil {
			return cycle, critical
		}
		total := sum(arcs, overrun)
		room := float64(total.laps) - scale*total.share
		if room <= tolerance {
			return math.Inf(1), overrun
		}
		if total.fixed/room <= cycle {
			return cycle, critical
		}
		cycle, critical = total.fixed/room, overrun
	}
}

// headroom is the most by which all shares can be scaled within a cycle, with the path
// that stops them. The path is nil if no arc has a share.
func (g precedence) headroom(arcs []arc, cycle float64) (scale float64, critical []int) {
	largest := 0.0
	for i := range arcs {
		largest = max(largest, arcs[i].share)
	}
	if largest == 0 {
		return 0, nil
	}
	scale = 4 / largest // more than any arc can have
	for {
		_, overrun := g.earliest(arcs, cycle, scale)
		total := sum(arcs, overrun)
		if total.share == 0 {
			return scale, critical
		}
		next := (float64(total.laps)*cycle - total.fixed) / (total.share * cycle)
		if next >= scale {
			return scale, critical
		}
		scale, critical = next, overrun
	}
}

// fill gives the critical path all of the cycle, in proportion to its shares, then does the
// same for the paths that have room left. It turns every share into a fixed time.
func (g precedence) fill(arcs []arc, cycle float64) {
	for {
		scale, critical := g.headroom(arcs, cycle)
		if critical == nil {
			return
		}
		for _, i := range critical {
			arcs[i].fixed += scale * arcs[i].share * cycle
			arcs[i].share = 0
		}
	}
}

// length returns the time that an arc spans between events.
func (a arc) length(times []float64, cycle float64) float64 {
	return times[a.to] + float64(a.laps)*cycle - times[a.from]
}
