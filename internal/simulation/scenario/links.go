package scenario

import (
	"cmp"
	"slices"
	"strconv"

	"retime/timing"
)

// link is a way across a junction, from one lane to one lane.
type link struct {
	id, lastEdge     string // its internal edges, before and after the waiting point; one if it has none
	from, to         *road
	fromLane, toLane int
	group            int // its lane group's place in the approach
	turn             timing.Turn
	onRed            bool // may go on red
	path             shape
	speed            float64
	foes, yieldsTo   []bool // by the other link's index
	// meets holds the links to which it gives way while both are green.
	meets []*link
	// wait is the point of the path at which a left turn waits for a gap; zero is the stop line.
	wait   int
	signal int // its place in the program's state
}

// served returns the phases that let the link's turn go.
func (l *link) served() *timing.LaneTurn {
	turns := l.from.approach.Lanes[l.group].Turns
	return &turns[slices.IndexFunc(turns, func(t timing.LaneTurn) bool { return t.Turn == l.turn })]
}

func (s *site) groupOf(l *link) timing.LaneGroupID {
	return timing.LaneGroupID{Junction: s.ID, Bound: l.from.approach.Bound, Index: l.group}
}

// lane is a lane at the stop line, and the group to which it belongs.
type lane struct{ index, group int }

// lanesOf lists the lanes from which a turn is made, from the right. In a shared group a
// turn keeps to its own side, and the sharper of two to the outermost lane, so that no paths cross.
func lanesOf(a *timing.Approach, turn timing.Turn) (lanes []lane) {
	first := 0
	for group, g := range slices.Backward(a.Lanes) {
		low, high := 0, g.Count
		carries := func(side func(timing.Turn) bool) bool {
			return slices.ContainsFunc(g.Turns, func(t timing.LaneTurn) bool { return side(t.Turn) })
		}
		switch through := g.Carries(timing.Through); {
		case !g.Carries(turn):
			high = 0
		case turn.Leftward() && through, turn == timing.UTurn && len(g.Turns) > 1, turn == timing.SharpLeft && g.Carries(timing.Left):
			low = g.Count - 1
		case turn.Rightward() && through, turn == timing.SharpRight && g.Carries(timing.Right):
			high = 1
		case turn.Leftward() && carries(timing.Turn.Rightward):
			low = g.Count / 2
		case turn.Rightward() && carries(timing.Turn.Leftward):
			high = max(g.Count/2, 1)
		}
		for i := low; i < high; i++ {
			lanes = append(lanes, lane{first + i, group})
		}
		first += g.Count
	}
	return lanes
}

// goesOnRed reports whether one of a turn's lanes may go on red. As in the delay model, only
// the outermost lane of a group does.
func goesOnRed(a *timing.Approach, turn timing.Turn, lanes []lane, i int) bool {
	outer := i - 1
	if turn.Leftward() {
		outer = i + 1
	}
	if outer >= 0 && outer < len(lanes) && lanes[outer].group == lanes[i].group {
		return false
	}
	return slices.ContainsFunc(a.Lanes[lanes[i].group].Turns, func(t timing.LaneTurn) bool { return t.Turn == turn && t.OnRed })
}

// connect makes the junction's links, in the order in which SUMO numbers them.
func (s *site) connect() {
	for _, from := range s.in {
		if from == nil {
			continue
		}
		first := len(s.links)
		for _, m := range slices.Backward(from.approach.Movements) {
			to := s.out[s.Exit(timing.MovementID{Bound: from.approach.Bound, Turn: m.Turn})]
			if to == nil {
				continue
			}
			lanes := lanesOf(from.approach, m.Turn)
			for i, own := range lanes {
				l := &link{from: from, to: to, fromLane: own.index, group: own.group, turn: m.Turn}
				l.onRed = goesOnRed(from.approach, m.Turn, lanes, i)
				l.toLane = min(to.firstLaneFor(m.Turn, len(lanes))+i, to.entryLanes()-1)
				l.path = curve(from.end(l.fromLane), heading(from.toLeg.Opposite()), to.start(l.toLane), heading(to.fromLeg))
				s.links = append(s.links, l)
			}
		}
		slices.SortStableFunc(s.links[first:], func(a, b *link) int { return a.fromLane - b.fromLane })
	}
	for i, l := range s.links {
		l.id = s.internalEdge(i)
		l.lastEdge = l.id
		l.foes, l.yieldsTo = make([]bool, len(s.links)), make([]bool, len(s.links))
		for k, other := range s.links {
			l.foes[k] = l.crosses(other)
		}
	}
}

func (s *site) internalEdge(number int) string { return ":" + s.id + "_" + strconv.Itoa(number) }

// firstLaneFor returns the rightmost lane that a movement of some width enters. Most of its traffic goes
// straight on at the next junction, so it keeps to its own side of the lanes that do.
func (r *road) firstLaneFor(turn timing.Turn, width int) int {
	spare := max(r.entryLanes()-width, 0)
	var onward []lane
	if r.approach != nil {
		onward = lanesOf(r.approach, timing.Through)
	}
	switch {
	case turn.Leftward() && onward != nil:
		return min(max(r.entryLane(onward[len(onward)-1].index)-width+1, 0), spare)
	case turn.Leftward():
		return spare
	case onward != nil:
		return min(r.entryLane(onward[0].index), spare)
	}
	return 0
}

// crosses reports whether two links merge or cross. Going clockwise round the junction,
// two paths cross when their ends alternate.
func (l *link) crosses(other *link) bool {
	if l.from == other.from && l.fromLane == other.fromLane {
		return false
	}
	ends := func(l *link) (int, int) {
		const perLeg = 1000
		return int(l.from.toLeg)*perLeg + l.fromLane, int(l.to.fromLeg+1)*perLeg - 1 - l.toLane
	}
	a, b := ends(l)
	c, d := ends(other)
	inside := func(p int) bool { return min(a, b) < p && p < max(a, b) }
	return b == d || inside(c) != inside(d)
}

// rank orders links that have the same signal: through, right, left, then U-turn.
func (l *link) rank() int { return [...]int{5, 4, 3, 0, 1, 2}[l.turn] }

// settlePriority decides who gives way between foes that the program never shows green
// together, and where left turns wait.
func (s *site) settlePriority() {
	for i, l := range s.links {
		for k, other := range s.links {
			if l.foes[k] && !other.yieldsTo[i] && cmp.Or(l.rank()-other.rank(), i-k) > 0 {
				l.yieldsTo[k] = true
			}
		}
		// One that only merges with a right turn would wait at the far side, and be caught there by cross traffic.
		crosses := slices.ContainsFunc(l.meets, func(foe *link) bool { return !foe.turn.Rightward() })
		if l.turn.Leftward() && crosses {
			if l.wait = l.lastSafePoint(); l.wait > 0 {
				l.lastEdge = s.internalEdge(len(s.links) + i)
			}
		}
	}
}

// lastSafePoint lets a left turn pull forward as far as it stays clear of its foes, so
// that it can leave at the end of the green as real drivers do.
func (l *link) lastSafePoint() int {
	const clearance = 2.8 // metres between centre lines
	for i, p := range l.path {
		if slices.ContainsFunc(l.meets, func(foe *link) bool { return foe.path.distanceTo(p) < clearance }) {
			return max(i-1, 0)
		}
	}
	return len(l.path) / 2
}
