package timing

import (
	"iter"
	"slices"
)

// laneGroupAt is a lane group and where it lies.
type laneGroupAt struct {
	id       LaneGroupID
	junction *Junction
	approach *Approach
	group    *LaneGroup
}

// name spells the lane group as in "EB TR".
func (at laneGroupAt) name() string { return at.approach.Bound.Bound() + " " + at.group.Name() }

// laneGroups visits the signal's lane groups in the order of a [Timeline].
func (s *Signal) laneGroups() iter.Seq[laneGroupAt] {
	return func(yield func(laneGroupAt) bool) {
		for j := range s.Junctions {
			junction := &s.Junctions[j]
			for a := range junction.Approaches {
				approach := &junction.Approaches[a]
				for g := range approach.Lanes {
					id := LaneGroupID{junction.ID, approach.Bound, g}
					if !yield(laneGroupAt{id, junction, approach, &approach.Lanes[g]}) {
						return
					}
				}
			}
		}
	}
}

// crossings visits the signal's crossings in the order of a [Timeline].
func (s *Signal) crossings() iter.Seq2[*Junction, *Crossing] {
	return func(yield func(*Junction, *Crossing) bool) {
		for j := range s.Junctions {
			for c := range s.Junctions[j].Crossings {
				if !yield(&s.Junctions[j], &s.Junctions[j].Crossings[c]) {
					return
				}
			}
		}
	}
}

func (t *LaneTurn) servedBy(id PhaseID) bool {
	return !t.Free && (slices.Contains(t.Protected, id) || slices.Contains(t.Permitted, id))
}

func (t *LaneTurn) served() bool { return t.Free || len(t.Protected)+len(t.Permitted) > 0 }

func (g *LaneGroup) servedBy(id PhaseID) bool {
	for i := range g.Turns {
		if g.Turns[i].servedBy(id) {
			return true
		}
	}
	return false
}

func (g *LaneGroup) onlyTurnsLeft() bool {
	return !slices.ContainsFunc(g.Turns, func(t LaneTurn) bool { return !t.Turn.Leftward() })
}

func (s *Signal) servesVehicles(id PhaseID) bool {
	for at := range s.laneGroups() {
		if at.group.servedBy(id) {
			return true
		}
	}
	return false
}

func (s *Signal) servesCrossing(id PhaseID) bool {
	for _, c := range s.crossings() {
		if slices.Contains(c.Phases, id) {
			return true
		}
	}
	return false
}

// slot is a phase's place in a [Sequence].
type slot struct{ ring, barrier, position int }

// slots visits the phases by ring, barrier group and position.
func (q Sequence) slots() iter.Seq2[slot, PhaseID] {
	return func(yield func(slot, PhaseID) bool) {
		for r, ring := range q {
			for b, group := range ring {
				for i, id := range group {
					if !yield(slot{r, b, i}, id) {
						return
					}
				}
			}
		}
	}
}

func (q Sequence) find(id PhaseID) (slot, bool) {
	for at, other := range q.slots() {
		if other == id {
			return at, true
		}
	}
	return slot{}, false
}

// concurrent reports whether two phases can run at the same time.
func (q Sequence) concurrent(a, b PhaseID) bool {
	atA, hasA := q.find(a)
	atB, hasB := q.find(b)
	return hasA && hasB && (a == b || atA.barrier == atB.barrier && atA.ring != atB.ring)
}

func (q Sequence) sameRing(a, b PhaseID) bool {
	atA, _ := q.find(a)
	atB, _ := q.find(b)
	return atA.ring == atB.ring
}

// alone reports whether nothing runs beside a phase.
func (q Sequence) alone(id PhaseID) bool {
	for _, other := range q.slots() {
		if other != id && q.concurrent(id, other) {
			return false
		}
	}
	return true
}

// next lists the phases that start when one ends.
func (q Sequence) next(id PhaseID) []PhaseID {
	at, ok := q.find(id)
	if !ok {
		return nil
	}
	if group := q.group(at.ring, at.barrier); at.position+1 < len(group) {
		return group[at.position+1 : at.position+2]
	}
	var next []PhaseID
	for b := at.barrier + 1; next == nil; b++ {
		for r := range q {
			if group := q.group(r, b%q.barriers()); len(group) > 0 {
				next = append(next, group[0])
			}
		}
	}
	return next
}
