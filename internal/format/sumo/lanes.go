package sumo

import (
	"maps"
	"slices"
	"strings"

	"retime/internal/study"
	"retime/timing"
)

// service lists the stages in which any of the connections is green, and those after which it
// stops although the next stage is green for it too.
func service(ways []*connection, stages []stage) (protected, permitted, stopsAfter []string) {
	shows := func(s stage, test func(byte) bool) bool {
		return slices.ContainsFunc(ways, func(c *connection) bool { return c.signal != "" && test(s.state[c.link]) })
	}
	moves := green
	if hasOwnGreen(ways, stages) {
		moves = func(letter byte) bool { return green(letter) && letter != stopThenGo }
	}
	rightOfWay := func(letter byte) bool { return letter == 'G' || letter == 'O' }
	for i, s := range stages {
		next := stages[(i+1)%len(stages)]
		switch {
		case !shows(s, moves):
			continue
		// An arrow that gives way to a round green with no yellow is no arrow to a driver.
		case shows(s, rightOfWay) && (s.yellows() > 0 || !weakens(ways, stages, i)):
			protected = append(protected, s.id())
		default:
			permitted = append(permitted, s.id())
		}
		goesOn := shows(next, moves)
		if s.number > 0 { // any NEMA phase that does not run beside it may be the next
			goesOn = slices.ContainsFunc(stages, func(other stage) bool {
				return other.number != s.number && !slices.Contains(s.beside, other.number) && shows(other, moves)
			})
		}
		if goesOn && !slices.ContainsFunc(ways, func(c *connection) bool { return c.signal != "" && !s.interrupts(c.link) }) {
			stopsAfter = append(stopsAfter, s.id())
		}
	}
	return protected, permitted, stopsAfter
}

// stopThenGo is SUMO's letter for a turn on red.
const stopThenGo = 's'

// showsAnywhere reports whether any of the connections has one of some letters in a stage.
func showsAnywhere(ways []*connection, s stage, letters string) bool {
	return slices.ContainsFunc(ways, func(c *connection) bool { return c.signal != "" && strings.IndexByte(letters, s.state[c.link]) >= 0 })
}

// hasOwnGreen reports whether a turn goes without stopping in some stage, so that its 's' is a turn on red.
func hasOwnGreen(ways []*connection, stages []stage) bool {
	return slices.ContainsFunc(stages, func(s stage) bool { return showsAnywhere(ways, s, "GgOo") })
}

// goesOnRed reports whether a turn may go after stopping through all of its red. One that may
// for only a part of it is taken to wait.
func goesOnRed(ways []*connection, stages []stage) bool {
	stops := slices.ContainsFunc(stages, func(s stage) bool { return showsAnywhere(ways, s, string(stopThenGo)) })
	waits := slices.ContainsFunc(stages, func(s stage) bool { return showsAnywhere(ways, s, "r") })
	return stops && !waits && hasOwnGreen(ways, stages)
}

// weakens reports whether right of way turns into giving way before any yellow comes.
func weakens(ways []*connection, stages []stage, from int) bool {
	for k := 1; k < len(stages); k++ {
		next := stages[(from+k)%len(stages)]
		shows := func(letter byte) bool {
			return slices.ContainsFunc(ways, func(c *connection) bool { return c.signal != "" && next.state[c.link] == letter })
		}
		if !shows('G') {
			return shows('g') || shows('s')
		}
		if next.yellows() > 0 {
			break
		}
	}
	return false
}

// laneGroups makes a group of each lane, from left to right.
func (m *importer) laneGroups(j *junction, e *edge, bays map[*lane]float64, stages []stage) []study.Lanes {
	var groups []study.Lanes
	for _, l := range slices.Backward(e.lanes) {
		byTurn := map[timing.Turn][]*connection{}
		for _, c := range l.out {
			if c.street() && slices.Contains(m.ways(turn{e, c.to.edge}), c) {
				name := m.movements[turn{e, c.to.edge}].id.Turn
				byTurn[name] = append(byTurn[name], c)
			}
		}
		group := study.Lanes{Count: 1, Storage: bays[l]}
		for _, t := range slices.Sorted(maps.Keys(byTurn)) {
			name := t.String()
			group.Turns = append(group.Turns, name)
			if slices.ContainsFunc(byTurn[t], func(c *connection) bool { return c.signal == "" }) {
				group.Free = append(group.Free, name)
				continue
			}
			if t != timing.Through && goesOnRed(byTurn[t], stages) {
				group.OnRed = append(group.OnRed, name)
			}
			protected, permitted, stopsAfter := service(byTurn[t], stages)
			for list, phases := range map[*study.TurnPhases][]string{&group.Phases: protected, &group.Permitted: permitted, &group.StopsAfter: stopsAfter} {
				if phases != nil {
					put(&list.Each, name, phases)
				}
			}
		}
		switch {
		case j.rings != nil:
			m.detect(j.rings, l, &group)
		case j.loops:
			group.Detector = loopLength
		}
		if group.Turns != nil {
			m.reserve(l, &group)
			groups = append(groups, group)
		}
	}
	return groups
}

// traceUpstream follows the main stream back across unsignalised nodes, to the signal before
// or the edge of the network. It returns the length of each lane that begins on the way.
func (m *importer) traceUpstream(e *edge, a *study.Approach) map[*lane]float64 {
	const mostEdges = 200 // also ends a loop
	own := m.movements[turn{e, e.exits()[0]}].junction
	// heads maps each lane of the edge reached so far to the lane that it becomes at the stop line.
	heads, bays := map[*lane]*lane{}, map[*lane]float64{}
	for _, l := range e.lanes {
		heads[l] = l
	}
	length, seconds := e.main().length, e.main().length/e.main().speed
	var passed []*edge
	for range mostEdges {
		passed = append(passed, e)
		before := m.mainFeeder(e)
		if before == nil || m.traffic.keepRight[e] > m.traffic.vehicles(turn{before, e}) {
			m.enter(e, heads, bays, length)
			break
		}
		ways := before.connections(e)
		seconds += ways[0].crossingTime()
		if upstream, ok := m.movements[turn{before, e}]; ok {
			if upstream.junction != own {
				a.From, a.FedBy, a.TravelTime = upstream.junction, m.feeders(e, upstream.junction), min(round(seconds+pullAway, 1), 7200)
				a.Shape = m.location.shape(m.nodes[before.to], m.nodes[passed[0].to], passed)
			}
			break
		}
		if via := ways[0].via; via != nil {
			length += via.length
		}
		heads = m.continuing(heads, ways, bays, round(max(length, 1), 1))
		e, length, seconds = before, length+before.main().length, seconds+before.main().length/before.main().speed
	}
	a.Length = min(round(max(length, 1), 1), 20000)
	return bays
}

// enter covers the edge on which traffic appears. If it all appears on the rightmost lane, the
// others are reached only past that lane's queue, as bays are.
func (m *importer) enter(e *edge, heads map[*lane]*lane, bays map[*lane]float64, length float64) {
	first := slices.IndexFunc(e.lanes, func(l *lane) bool { return l.cars && heads[l] != nil && m.laneTraffic(heads[l]) > 0 })
	if first < 0 || m.traffic.keepRight[e] == 0 {
		return
	}
	for _, l := range e.lanes[first+1:] {
		if heads[l] != nil {
			bays[heads[l]] = min(round(max(length, 1), 1), 20000)
		}
	}
}

// mainFeeder is the edge that sends the most traffic into another, or else the one straight behind it.
func (m *importer) mainFeeder(e *edge) *edge {
	var best *edge
	most := 0.0
	for _, c := range e.in {
		weight := m.traffic.vehicles(turn{c.from.edge, e})
		if c.direction == "s" {
			weight += 0.5
		}
		if c.street() && (c.direction != "t" || c.signal != "") && weight > most {
			best, most = c.from.edge, weight
		}
	}
	return best
}

func (m *importer) feeders(e *edge, junction string) []string {
	var names []string
	for _, c := range e.in {
		if from, ok := m.movements[turn{c.from.edge, e}]; ok && from.junction == junction && !slices.Contains(names, from.id.String()) {
			names = append(names, from.id.String())
		}
	}
	return names
}

// continuing takes the lanes one edge upstream. Where a lane fans out into several, the
// busiest carries it on and the others are bays.
func (m *importer) continuing(heads map[*lane]*lane, ways []*connection, bays map[*lane]float64, length float64) map[*lane]*lane {
	upstream := map[*lane]*lane{}
	carried := map[*lane]bool{}
	for _, c := range ways {
		head := heads[c.to]
		if head != nil && !carried[head] && (upstream[c.from] == nil || m.laneTraffic(head) > m.laneTraffic(upstream[c.from])) {
			carried[upstream[c.from]], carried[head] = false, true
			upstream[c.from] = head
		}
	}
	// Drivers change at once into a lane that nothing connects to, if it is the busier.
	for _, c := range ways {
		for i, l := range c.to.edge.lanes {
			beside := i > 0 && l.edge.lanes[i-1] == c.to || i+1 < len(l.edge.lanes) && l.edge.lanes[i+1] == c.to
			if head, was := heads[l], upstream[c.from]; beside && head != nil && !carried[head] && (was == nil || m.laneTraffic(head) > m.laneTraffic(was)) {
				carried[was], carried[head], upstream[c.from] = false, true, head
			}
		}
	}
	for _, head := range heads {
		if !carried[head] {
			bays[head] = min(length, 20000)
		}
	}
	return upstream
}

// laneTraffic takes each turn as spread evenly over its lanes.
func (m *importer) laneTraffic(l *lane) float64 {
	var vehicles float64
	for _, c := range l.out {
		if slices.Contains(l.edge.connections(c.to.edge), c) {
			vehicles += m.traffic.vehicles(turn{l.edge, c.to.edge}) / float64(len(l.edge.connections(c.to.edge)))
		}
	}
	return vehicles
}
