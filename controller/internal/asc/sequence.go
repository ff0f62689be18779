package asc

import (
	"slices"

	"retime/controller/internal/mib"
	"retime/timing"
)

// Groups gives each enabled phase the lowest number in its concurrency group: the
// phases that lie between the same two barriers.
func Groups(db mib.Database) map[int]int {
	enabled := Enabled(db)
	group := map[int]int{}
	var join func(phase, first int)
	join = func(phase, first int) {
		if group[phase] != 0 || !slices.Contains(enabled, phase) {
			return
		}
		group[phase] = first
		for _, other := range mib.Listed(db, mib.Concurrency, phase) {
			join(other, first)
		}
	}
	for _, phase := range enabled {
		join(phase, phase)
	}
	return group
}

// ringOrders returns the rings of a sequence that have any phase for which keep holds.
func ringOrders(db mib.Database, sequence int, keep func(int) bool) [][]int {
	var rings [][]int
	for ring := 1; ring <= mib.Size(db, mib.MaxRings); ring++ {
		order := slices.DeleteFunc(mib.Listed(db, mib.SequenceData, sequence, ring), func(p int) bool { return !keep(p) })
		if len(order) > 0 {
			rings = append(rings, order)
		}
	}
	return rings
}

// Sequence finds the barriers of a stored sequence, leaving out the phases for which
// keep does not hold. It fails if the rings cannot cross the barriers together.
func Sequence(db mib.Database, sequence int, keep func(phase int) bool) (timing.Sequence, bool) {
	group := Groups(db)
	rings := ringOrders(db, sequence, func(p int) bool { return group[p] != 0 && keep(p) })
	result := make(timing.Sequence, len(rings))
	lastAlone := -1
	for slices.ContainsFunc(rings, func(order []int) bool { return len(order) > 0 }) {
		next := nextGroup(rings, group)
		if next == 0 {
			return nil, false
		}
		taken := make([][]timing.PhaseID, len(rings))
		var active []int
		for r := range rings {
			for len(rings[r]) > 0 && group[rings[r][0]] == next {
				taken[r], rings[r] = append(taken[r], ID(rings[r][0])), rings[r][1:]
			}
			if len(taken[r]) > 0 {
				active = append(active, r)
			}
		}
		// No barrier is needed between two phases that one ring runs alone.
		if len(active) == 1 && active[0] == lastAlone {
			last := &result[lastAlone][len(result[lastAlone])-1]
			*last = append(*last, taken[lastAlone]...)
			continue
		}
		lastAlone = -1
		if len(active) == 1 {
			lastAlone = active[0]
		}
		for r := range result {
			result[r] = append(result[r], taken[r])
		}
	}
	return result, len(result) > 0
}

// nextGroup returns a group whose phases all stand at the head of their rings, or zero.
func nextGroup(rings [][]int, group map[int]int) int {
	for _, candidate := range rings {
		if len(candidate) == 0 {
			continue
		}
		g := group[candidate[0]]
		later := func(order []int) bool {
			for len(order) > 0 && group[order[0]] == g {
				order = order[1:]
			}
			return slices.ContainsFunc(order, func(p int) bool { return group[p] == g })
		}
		if !slices.ContainsFunc(rings, later) {
			return g
		}
	}
	return 0
}

// Runs reports whether a stored sequence serves the phases of q in the order of q.
// It may start at another barrier or, with one ring, at another stage.
func Runs(db mib.Database, sequence int, q timing.Sequence) bool {
	served := Phases(q)
	stored := ringOrders(db, sequence, func(p int) bool { return slices.Contains(served, ID(p)) })
	q = slices.DeleteFunc(slices.Clone(q), func(ring [][]timing.PhaseID) bool { return len(slices.Concat(ring...)) == 0 })
	if len(q) != len(stored) {
		return false
	}
	if len(q) == 1 {
		q = timing.Sequence{slices.Collect(slices.Chunk(served, 1))}
	}
	for turn := range len(served) + barriers(q) {
		differs := func(ring [][]timing.PhaseID) bool {
			at := min(turn, len(ring))
			order := Numbers(slices.Concat(slices.Concat(ring[at:], ring[:at])...))
			return !slices.ContainsFunc(stored, func(s []int) bool { return slices.Equal(s, order) })
		}
		if !slices.ContainsFunc(q, differs) {
			return true
		}
	}
	return false
}

func barriers(q timing.Sequence) int {
	n := 0
	for _, ring := range q {
		n = max(n, len(ring))
	}
	return n
}

// Numbers is [Number] for a list.
func Numbers(ids []timing.PhaseID) []int {
	list := make([]int, len(ids))
	for i, id := range ids {
		list[i] = Number(id)
	}
	return list
}

// Arrange returns the sequence data of each ring for q. A sequence must name every
// enabled phase, so those that q leaves out join the end of their concurrency group.
func Arrange(db mib.Database, q timing.Sequence) map[int][]int {
	group := Groups(db)
	var order []int
	for b := range barriers(q) {
		for _, ring := range q {
			if b < len(ring) {
				order = append(order, Numbers(ring[b])...)
			}
		}
	}
	for _, phase := range Enabled(db) {
		if slices.Contains(order, phase) {
			continue
		}
		at := len(order)
		for i, other := range order {
			if group[other] == group[phase] {
				at = i + 1
			}
		}
		order = slices.Insert(order, at, phase)
	}
	rings := map[int][]int{}
	for _, phase := range order {
		ring := db.Int(mib.PhaseRing, phase)
		rings[ring] = append(rings[ring], phase)
	}
	return rings
}

// Phases lists the phases of a sequence, ring after ring.
func Phases(q timing.Sequence) []timing.PhaseID { return slices.Concat(slices.Concat(q...)...) }
