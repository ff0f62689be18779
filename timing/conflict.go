package timing

import "slices"

// Exit returns the leg by which a movement leaves. Where the study does not say, it is
// the leg at the turn's usual angle, or a known leg next to that on a skewed junction.
func (j *Junction) Exit(m MovementID) Compass {
	approach := j.Approach(m.Bound)
	if approach != nil {
		if given := approach.Movement(m.Turn); given != nil && given.Exit != 0 {
			return given.Exit
		}
	}
	usual := usualExit(m)
	if approach == nil || j.Approach(usual.Opposite()) != nil {
		return usual
	}
	for _, leg := range [...]Compass{usual.rotate(-1), usual.rotate(1)} {
		taken := leg == m.Bound.Opposite() || slices.ContainsFunc(approach.Movements, func(other Movement) bool {
			return other.Exit == leg || usualExit(MovementID{m.Bound, other.Turn}) == leg
		})
		if !taken && j.Approach(leg.Opposite()) != nil {
			return leg
		}
	}
	return usual
}

func usualExit(m MovementID) Compass {
	points := [...]int{UTurn: -4, SharpLeft: -3, Left: -2, Through: 0, Right: 2, SharpRight: 3}
	return m.Bound.rotate(points[m.Turn])
}

// path is a movement as a chord of the circle round the junction.
type path struct {
	MovementID
	exit Compass
}

func (j *Junction) path(m MovementID) path { return path{m, j.Exit(m)} }

// crosses reports whether two chords cut each other. Going clockwise, each leg's
// entry comes just before its exit, since traffic keeps to the right.
func (p path) crosses(other path) bool {
	if p.Bound == other.Bound || p.exit == other.exit {
		return false
	}
	const points = 2 * compassPoints
	from := 2 * int(p.Bound.Opposite())
	past := func(point int) int { return (point - from + 2*points) % points }
	to := past(2*int(p.exit) + 1)
	return (past(2*int(other.Bound.Opposite())) < to) != (past(2*int(other.exit)+1) < to)
}

func (p path) merges(other path) bool { return p.Bound != other.Bound && p.exit == other.exit }

// faces reports whether the other movement comes from across the junction, where a
// driver who waits to turn left can see it.
func (j *Junction) faces(m, other MovementID) bool {
	if other.Bound == m.Bound.Opposite() {
		return true
	}
	return m.Bound.angleTo(other.Bound) == 3 || j.Exit(MovementID{m.Bound, Through}) == other.Bound.Opposite()
}

// clash is how two streams stand to each other.
type clash int

const (
	apart    clash = iota
	merging        // into one exit, at a shallow angle
	crossing       // may never have right of way together
)

// stated returns what the study says of a pair, if anything.
func (j *Junction) stated(a, b string) (clash, bool) {
	names := func(pair [2]string) bool { return pair == [2]string{a, b} || pair == [2]string{b, a} }
	if slices.ContainsFunc(j.Conflicts, names) {
		return crossing, true
	}
	return apart, slices.ContainsFunc(j.Compatible, names)
}

func (j *Junction) overrides() bool { return len(j.Conflicts)+len(j.Compatible) > 0 }

// clash classes two movements. A left turn that joins a through stream cuts across
// its lanes to do so, and counts as crossing it.
func (j *Junction) clash(a, b path) (kind clash, stated bool) {
	if j.overrides() {
		if kind, ok := j.stated(a.String(), b.String()); ok {
			return kind, true
		}
	}
	switch {
	case a.crosses(b):
		return crossing, false
	case !a.merges(b):
		return apart, false
	case max(a.Turn, b.Turn) == Through:
		return crossing, false
	default:
		return merging, false
	}
}

// mayGiveWay reports whether a green that gives way makes m safe against the other.
// A through driver on green looks for nobody, and one who turns left only ahead.
func (j *Junction) mayGiveWay(m, other MovementID) bool {
	if given := j.Approach(m.Bound).Movement(m.Turn); given != nil && slices.Contains(given.GivesWayTo, other) {
		return true
	}
	return m.Turn.Rightward() || m.Turn.Leftward() && j.faces(m, other)
}

// endangers reports whether a movement may not run during a crossing's walk. Traffic that
// turns into the leg gives way; traffic that enters by it or runs straight into it does not.
func (j *Junction) endangers(p path, c *Crossing) bool {
	if j.overrides() {
		if kind, ok := j.stated(p.String(), c.ID); ok {
			return kind == crossing
		}
	}
	return c.Leg != 0 && (p.Bound.Opposite() == c.Leg || p.exit == c.Leg && p.Turn == Through)
}

// GivesWayTo lists the movements in which a turn must find a gap when it has no right of way.
func (j *Junction) GivesWayTo(m MovementID) []MovementID {
	if a := j.Approach(m.Bound); a != nil && a.Movement(m.Turn) != nil && a.Movement(m.Turn).GivesWayTo != nil {
		return a.Movement(m.Turn).GivesWayTo
	}
	if m.Turn == Through {
		return nil
	}
	var major []MovementID
	own := j.path(m)
	for a := range j.Approaches {
		for _, demand := range j.Approaches[a].Movements {
			id := MovementID{j.Approaches[a].Bound, demand.Turn}
			opposing := m.Turn.Leftward() && !id.Turn.Leftward() && j.faces(m, id)
			if !opposing && (m.Turn.Leftward() || id.Turn != Through) {
				continue
			}
			if other := j.path(id); own.crosses(other) || own.merges(other) {
				major = append(major, id)
			}
		}
	}
	return major
}

// ConflictingPhases lists the pairs of phases that may never be green together, as a
// conflict monitor would be wired. A phase that conflicts within itself is paired with itself.
func ConflictingPhases(s *Signal) [][2]PhaseID {
	var pairs [][2]PhaseID
	for i := range s.Phases {
		for k := i; k < len(s.Phases); k++ {
			if a, b := s.Phases[i].ID, s.Phases[k].ID; s.phasesConflict(a, b) {
				pairs = append(pairs, [2]PhaseID{a, b})
			}
		}
	}
	return pairs
}

// phasesConflict judges a plan in which the two phases run side by side.
func (s *Signal) phasesConflict(a, b PhaseID) bool {
	const split = 10 * Second
	together := &Plan{Cycle: 2 * split, Sequence: Sequence{{{a}}, {{b}}},
		Phases: []PhaseTime{{ID: a, Split: split}, {ID: b, Split: split}}}
	v := validator{signal: s, plan: together, std: &Standard{}, line: NewTimeline(s, together)}
	v.checkConflicts()
	return HasErrors(v.findings)
}
