package timing

import (
	"cmp"
	"math"
	"slices"
)

// allot divides the plan's cycle among the needs, which must fit it, and sets whole-second
// splits. It returns the exact splits, and leaves each arc holding the time that it won.
func (b *Bounds) allot(p *Plan, arcs []arc) []float64 {
	cycle := p.Cycle.sec()
	b.graph.fill(arcs, cycle)
	// Time that no traffic asks for goes to the vehicle phases, and failing those to any.
	for _, vehiclesOnly := range [...]bool{true, false} {
		for i, t := range p.Phases {
			if a := b.arcs[i]; b.signal.servesVehicles(t.ID) == vehiclesOnly {
				a.share = 1
				arcs = append(arcs, a)
			}
		}
		b.graph.fill(arcs, cycle)
	}
	// Each path is now tight, so the events are fixed; the margin absorbs rounding noise.
	const margin = 1e-5
	times, _ := b.graph.earliest(arcs, cycle+margin, 0)
	exact := make([]float64, len(p.Phases))
	if times == nil {
		return exact
	}
	for i, a := range b.graph.phases {
		exact[i] = a.length(times, cycle)
	}
	roundSplits(p, exact)
	if !b.Allow(p) {
		// Rounding the events instead cannot break a whole-second minimum over several phases.
		origin := times[0]
		for e := range times {
			times[e] = math.Round(snap(times[e] - origin))
		}
		for i, a := range b.graph.phases {
			p.Phases[i].Split = Seconds(a.length(times, cycle)).Tenths()
		}
	}
	return exact
}

// snap drops noise, so that equal times compare equal.
func snap(seconds float64) float64 { return math.Round(seconds*1e3) / 1e3 }

// roundSplits rounds by largest remainder: first the barrier groups, then each ring's phases within them.
func roundSplits(p *Plan, exact []float64) {
	splitsOf := func(group []PhaseID) (splits []float64, total float64) {
		for _, id := range group {
			splits = append(splits, exact[p.index(id)])
			total += exact[p.index(id)]
		}
		return splits, total
	}
	groups := make([]float64, p.Sequence.barriers())
	for b := range groups {
		for r := range p.Sequence {
			_, total := splitsOf(p.Sequence.group(r, b))
			groups[b] = max(groups[b], total)
		}
	}
	for b, total := range largestRemainder(groups, int(p.Cycle/Second)) {
		for r := range p.Sequence {
			group := p.Sequence.group(r, b)
			splits, _ := splitsOf(group)
			for i, split := range largestRemainder(splits, total) {
				p.Phase(group[i]).Split = Tenths(split) * Second
			}
		}
	}
}

// largestRemainder rounds down, then gives the spare seconds to the largest fractions.
// The earlier of two equal fractions wins.
func largestRemainder(exact []float64, total int) []int {
	whole, order := make([]int, len(exact)), make([]int, len(exact))
	for i, x := range exact {
		whole[i], order[i] = int(snap(x)), i
		total -= whole[i]
	}
	fraction := func(i int) float64 { return snap(exact[i] - float64(whole[i])) }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(fraction(b), fraction(a)) })
	for _, i := range order[:min(max(total, 0), len(order))] {
		whole[i]++
	}
	return whole
}
