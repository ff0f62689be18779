package coordination

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"retime/timing"
)

// maxReordered is the most phases of one ring and barrier group that are reordered, and
// maxOrders the most sequences tried at a signal. A NEMA junction has 2 and 4.
const (
	maxReordered = 4
	maxOrders    = 64
)

// orders returns the member in each safe sequence in which the corridor's left turns
// lead or lag, the present one first. A sequence is safe if the validator finds nothing
// new or worse in it, such as a yellow trap, and the greens of earlier waves stay where they are.
func (m *member) orders(stops []Stop, std *timing.Standard) []*member {
	orders := []*member{m}
	sequences := reorder(m.plan.Sequence, streetPhases(m.signal, stops))
	if len(sequences) == 1 {
		return orders
	}
	known := timing.Validate(m.signal, m.plan, std)
	isNew := func(f timing.Finding) bool {
		return !slices.ContainsFunc(known, func(k timing.Finding) bool {
			return k.Severity == f.Severity && k.Rule == f.Rule && k.Junction == f.Junction && k.Place == f.Place &&
				math.Abs(f.Value-f.Limit) <= math.Abs(k.Value-k.Limit)
		})
	}
	for _, sequence := range sequences[1:] {
		other := *m
		other.plan = m.plan.Clone()
		other.plan.Sequence = sequence
		if other.alignWith(m) && !slices.ContainsFunc(timing.Validate(m.signal, other.plan, std), isNew) {
			orders = append(orders, &other)
		}
	}
	return orders
}

// alignWith sets the offset at which the greens of earlier waves are as they were, and
// reports whether there is one in whole seconds.
func (m *member) alignWith(was *member) bool {
	m.timeline = timing.NewTimeline(m.signal, m.plan)
	greens := func(of *member, s Stop) []timing.Span {
		return slices.SortedFunc(slices.Values(of.timeline.Greens(s.Junction, s.Movement)), func(p, q timing.Span) int { return int(p.Start - q.Start) })
	}
	for _, s := range m.carried {
		before, after := greens(was, s), greens(m, s)
		if len(before) != len(after) {
			return false
		}
		if len(before) > 0 && before[0].Length < m.plan.Cycle {
			m.plan.Offset = (m.plan.Offset + before[0].Start - after[0].Start).Mod(m.plan.Cycle)
			m.timeline = timing.NewTimeline(m.signal, m.plan)
			break
		}
	}
	moved := func(s Stop) bool { return !slices.Equal(greens(was, s), greens(m, s)) }
	return m.plan.Offset%timing.Second == 0 && !slices.ContainsFunc(m.carried, moved)
}

// streetPhases returns the phases that protect the corridor's own movements or the left
// turns beside and opposite them. The value is true for one that protects a left turn.
func streetPhases(s *timing.Signal, stops []Stop) map[timing.PhaseID]bool {
	phases := map[timing.PhaseID]bool{}
	for _, stop := range stops {
		j := &s.Junctions[slices.IndexFunc(s.Junctions, func(j timing.Junction) bool { return j.ID == stop.Junction })]
		for _, a := range j.Approaches {
			if a.Bound != stop.Movement.Bound && a.Bound != stop.Movement.Bound.Opposite() {
				continue
			}
			for _, g := range a.Lanes {
				for _, t := range g.Turns {
					if t.Turn.Rightward() && stop.Movement != (timing.MovementID{Bound: a.Bound, Turn: t.Turn}) {
						continue // its overlap belongs to the cross street
					}
					for _, id := range t.Protected {
						phases[id] = phases[id] || t.Turn.Leftward()
					}
				}
			}
		}
	}
	return phases
}

// reorder returns the sequences that differ in the order of the street's phases within
// a ring and barrier group that has a left turn. The given sequence comes first.
func reorder(sequence timing.Sequence, street map[timing.PhaseID]bool) []timing.Sequence {
	all := []timing.Sequence{sequence}
	for r, ring := range sequence {
		for b, group := range ring {
			var places []int
			hasLeft := false
			for i, id := range group {
				if left, ok := street[id]; ok {
					places, hasLeft = append(places, i), hasLeft || left
				}
			}
			if hasLeft && len(places) <= maxReordered {
				all = permute(all, r, b, places)
			}
		}
	}
	return all
}

// permute adds to the sequences every other order of some places in one barrier group.
func permute(sequences []timing.Sequence, ring, barrier int, places []int) []timing.Sequence {
	all := sequences
	for _, order := range combin.Permutations(len(places), len(places)) {
		if slices.IsSorted(order) || len(all)+len(sequences) > maxOrders {
			continue
		}
		for _, q := range sequences {
			other := q.Clone()
			for i, from := range order {
				other[ring][barrier][places[i]] = q[ring][barrier][places[from]]
			}
			all = append(all, other)
		}
	}
	return all
}
