package search

import (
	"slices"

	"retime/timing"
)

// transfer moves time from some phases to others, in a way that keeps the barriers whole.
// The phases are given by their place in the plan.
type transfer struct{ from, to []int }

func (t transfer) apply(p *timing.Plan, by timing.Tenths) *timing.Plan {
	moved := *p
	moved.Phases = slices.Clone(p.Phases)
	for _, i := range t.from {
		moved.Phases[i].Split -= by
	}
	for _, i := range t.to {
		moved.Phases[i].Split += by
	}
	return &moved
}

// transfers lists the moves between two phases of one ring and barrier group, and those across a
// barrier. The latter take one phase of each ring on each side: the longest, or one other in its place.
func transfers(p *timing.Plan) []transfer {
	all := []transfer{}
	var sides [][][]int // by barrier group and ring, the longest phase first
	for _, ring := range p.Sequence {
		for b, group := range ring {
			if b == len(sides) {
				sides = append(sides, nil)
			}
			if places := placesOf(p, group); len(places) > 0 {
				sides[b] = append(sides[b], places)
				all = append(all, within(places)...)
			}
		}
	}
	sides = slices.DeleteFunc(sides, func(side [][]int) bool { return side == nil })
	for b, side := range sides {
		from := choices(side)
		for _, other := range sides[b+1:] {
			to := choices(other)
			for _, choice := range from {
				all = append(all, transfer{choice, to[0]})
			}
			for _, choice := range to[1:] {
				all = append(all, transfer{from[0], choice})
			}
		}
	}
	return all
}

func placesOf(p *timing.Plan, group []timing.PhaseID) []int {
	places := make([]int, len(group))
	for i, id := range group {
		places[i] = slices.IndexFunc(p.Phases, func(t timing.PhaseTime) bool { return t.ID == id })
	}
	slices.SortStableFunc(places, func(a, b int) int { return int(p.Phases[b].Split - p.Phases[a].Split) })
	return places
}

// within pairs each phase with the longest few, so that the moves grow only as fast as the phases.
func within(places []int) (pairs []transfer) {
	const longest = 4
	for i, from := range places[:min(len(places), longest)] {
		for _, to := range places[i+1:] {
			pairs = append(pairs, transfer{[]int{from}, []int{to}})
		}
	}
	return pairs
}

func choices(side [][]int) [][]int {
	usual := make([]int, len(side))
	for r, places := range side {
		usual[r] = places[0]
	}
	all := [][]int{usual}
	for r, places := range side {
		for _, other := range places[1:] {
			choice := slices.Clone(usual)
			choice[r] = other
			all = append(all, choice)
		}
	}
	return all
}

// drift is the shift that puts back the phases that a transfer has moved, and so moves the others instead.
func drift(old, moved *timing.Plan) timing.Tenths {
	after := moved.Starts()
	for i, before := range old.Starts() {
		if by := (before - after[i]).Mod(old.Cycle); by != 0 {
			return by
		}
	}
	return 0
}
