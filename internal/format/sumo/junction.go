package sumo

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"retime/internal/study"
	"retime/timing"
)

// junction is a node of a signal. A joined signal has several.
type junction struct {
	id, node string
	edges    []*edge
	bounds   []timing.Compass
	rings    *nemaProgram // nil unless a NEMA controller runs it
	loops    bool         // its controller has induction loops
}

const compassPoints = 8

// layOut divides a signal's edges among junctions, and names each of their turns.
func (m *importer) layOut(signal string) []*junction {
	var junctions []*junction
	for _, e := range m.signalled[signal] {
		i := slices.IndexFunc(junctions, func(j *junction) bool { return j.node == e.to && len(j.edges) < compassPoints })
		if i < 0 {
			i = len(junctions)
			junctions = append(junctions, &junction{id: signal, node: e.to})
			if i > 0 {
				junctions[i].id = fmt.Sprintf("%s+%d", signal, i)
			}
		}
		j := junctions[i]
		j.edges, j.bounds = append(j.edges, e), append(j.bounds, nearestPoint(e.end, j.bounds))
	}
	for _, j := range junctions {
		for i, e := range j.edges {
			m.nameTurns(j, e, j.bounds[i])
		}
	}
	return junctions
}

// nearestPoint names a heading by a point of the compass that is not taken, preferring the main four.
func nearestPoint(heading float64, taken []timing.Compass) timing.Compass {
	const diagonalPenalty = 25 // degrees
	best, least := timing.North, math.Inf(1)
	for point := timing.North; point <= timing.NorthWest; point++ {
		off := math.Abs(turnAngle(float64(point-1)*45, heading)) + float64((point-1)%2)*diagonalPenalty
		if off < least && !slices.Contains(taken, point) {
			best, least = point, off
		}
	}
	return best
}

// nameTurns gives each exit the turn that SUMO calls it, or the nearest that is free. With
// more exits than turns, the extra ones share a name.
func (m *importer) nameTurns(j *junction, e *edge, bound timing.Compass) {
	preferred := map[string][]timing.Turn{
		"s": {timing.Through}, "t": {timing.UTurn, timing.SharpLeft}, "l": {timing.Left, timing.SharpLeft, timing.UTurn},
		"L": {timing.Left, timing.SharpLeft, timing.UTurn}, "r": {timing.Right, timing.SharpRight}, "R": {timing.Right, timing.SharpRight},
	}
	exits := e.exits()
	slices.SortStableFunc(exits, func(a, b *edge) int {
		return cmp.Compare(math.Abs(turnAngle(e.end, a.start)), math.Abs(turnAngle(e.end, b.start)))
	})
	var taken []timing.Turn
	for _, exit := range exits {
		side := preferred["r"]
		if turnAngle(e.end, exit.start) < 0 {
			side = preferred["l"]
		}
		choices := slices.Concat(preferred[e.connections(exit)[0].direction], side, preferred["s"], preferred["r"], preferred["l"])
		name := choices[max(slices.IndexFunc(choices, func(t timing.Turn) bool { return !slices.Contains(taken, t) }), 0)]
		taken = append(taken, name)
		m.movements[turn{e, exit}] = movement{j.id, timing.MovementID{Bound: bound, Turn: name}}
	}
}

func (m *importer) intersection(j *junction, stages []stage) study.Intersection {
	entry := study.Intersection{ID: j.id, CriticalGap: criticalGap, Sneakers: sneakers, CarLength: min(max(round(m.traffic.car.spacing, 1), 3), 15),
		Volumes: map[string]map[string]float64{Period: {}}}
	m.location.place(&entry, m.nodes[j.node])
	priorities := m.priorities(j.node)
	var fastest float64
	for _, e := range j.edges {
		fastest = max(fastest, e.main().speed)
	}
	entry.BaseSaturationFlow = m.saturationFlow(fastest)
	for i, e := range j.edges {
		a := study.Approach{ID: j.bounds[i].Bound(), Name: e.name, Speed: min(round(max(e.main().limit, e.main().speed)*3.6, 0), 200)}
		a.Lanes = m.laneGroups(j, e, m.traceUpstream(e, &a), stages)
		for _, exit := range e.exits() {
			m.addMovement(&entry, &a, turn{e, exit})
			m.addPriority(&a, turn{e, exit}, priorities, stages)
		}
		a.WaitingRoom = m.waitingRoom(e)
		if slices.ContainsFunc(a.Lanes, func(g study.Lanes) bool { return g.OnRed != nil }) {
			entry.CriticalGapOnRed = criticalGapOnRed
			entry.FollowUpOnRed = followUpOnRed
		}
		entry.Approaches = append(entry.Approaches, a)
	}
	if factor := round(peakHourFactor(entry.Profiles[Period]), 2); factor < 1 {
		entry.PeakHourFactor.All = &factor
	}
	entry.Compatible = m.shownTogether(j, stages)
	return entry
}

func (m *importer) saturationFlow(speed float64) float64 {
	return min(max(math.Round(hour/m.traffic.car.headway(speed)), 500), 3000)
}

// waitingRoom is the cars that fit between the stop line and the point at which an approach's
// left turn waits, once they have parted from the lane beside.
func (m *importer) waitingRoom(e *edge) float64 {
	const mostRoom = 6
	for _, exit := range e.exits() {
		way := e.connections(exit)[0]
		if m.movements[turn{e, exit}].id.Turn == timing.Left && way.waitsInside() {
			return min(max(round((way.via.length-partingLength)/m.traffic.car.spacing, 1), 0), mostRoom)
		}
	}
	return 0
}

func put[K comparable, V any](into *map[K]V, key K, value V) {
	if *into == nil {
		*into = map[K]V{}
	}
	(*into)[key] = value
}

func (m *importer) addMovement(entry *study.Intersection, a *study.Approach, step turn) {
	id := m.movements[step].id
	name := id.String()
	entry.Volumes[Period][name] = round(entry.Volumes[Period][name]+m.traffic.vehicles(step)/m.traffic.hours, 1)
	put(&a.Exits, id.Turn.String(), nearestPoint(step.to.start, nil).String())
	made := m.traffic.turns[step]
	if made == nil {
		return
	}
	speed := min(step.from.main().speed, step.to.main().speed)
	if via := step.from.connections(step.to)[0].via; via != nil {
		speed = min(speed, via.speed)
	}
	put(&entry.TurnEquivalents, name, min(max(round(m.traffic.car.headway(speed)*entry.BaseSaturationFlow/3600, 2), 0.5), 10))
	if counts := m.traffic.profile(made); len(counts) > 1 {
		profiles := entry.Profiles[Period]
		put(&profiles, name, counts)
		put(&entry.Profiles, Period, profiles)
	}
	withCars := made.stream
	_, apart := m.reserved(step)
	withCars.add(apart, -1)
	const none = 1e-6 // vehicles
	if percent := min(round(100*withCars.heavy/withCars.vehicles, 1), 100); withCars.vehicles > none && percent > 0 {
		put(&entry.HeavyPercent.Each, name, percent)
	}
	var routes []study.Route
	for from, s := range made.sources {
		const longestLink = 7200 // s
		if upstream, ok := m.movements[from]; ok && upstream.junction != entry.ID {
			routes = append(routes, study.Route{From: upstream.junction, Movement: upstream.id.String(),
				Volume: round(s.vehicles/m.traffic.hours, 1), TravelTime: min(round(s.seconds/s.vehicles+pullAway, 1), longestLink)})
		}
	}
	if routes == nil {
		return
	}
	slices.SortFunc(routes, func(a, b study.Route) int {
		return cmp.Or(cmp.Compare(b.Volume, a.Volume), cmp.Compare(a.From, b.From), cmp.Compare(a.Movement, b.Movement), cmp.Compare(a.TravelTime, b.TravelTime))
	})
	byMovement := entry.Routes[Period]
	put(&byMovement, name, routes)
	put(&entry.Routes, Period, byMovement)
}

// addPriority records whom a turn gives way to, if some stage only permits it.
func (m *importer) addPriority(a *study.Approach, step turn, priorities map[*connection][]*connection, stages []stage) {
	own := m.movements[step]
	var major []string
	for _, c := range m.ways(step) {
		if _, permitted, _ := service([]*connection{c}, stages); len(permitted) == 0 {
			continue
		}
		for _, other := range priorities[c] {
			foe, ok := m.movements[turn{other.from.edge, other.to.edge}]
			if ok && foe.junction == own.junction && foe.id.Bound != own.id.Bound && !slices.Contains(major, foe.id.String()) {
				major = append(major, foe.id.String())
			}
		}
	}
	if major != nil {
		put(&a.GivesWayTo, own.id.Turn.String(), major)
	}
}

// shownTogether lists the movements that the program itself lets go at once.
func (m *importer) shownTogether(j *junction, stages []stage) [][2]string {
	type shown struct {
		id     timing.MovementID
		phases []string
	}
	var all []shown
	var pairs [][2]string
	for _, e := range j.edges {
		for _, exit := range e.exits() {
			protected, permitted, _ := service(m.ways(turn{e, exit}), stages)
			next := shown{m.movements[turn{e, exit}].id, slices.Concat(protected, permitted)}
			together := slices.Clone(next.phases)
			for _, s := range stages {
				if slices.Contains(next.phases, s.id()) {
					together = append(together, names(s.beside)...)
				}
			}
			for _, other := range all {
				if other.id.Bound != next.id.Bound && slices.ContainsFunc(other.phases, func(id string) bool { return slices.Contains(together, id) }) {
					pairs = append(pairs, [2]string{other.id.String(), next.id.String()})
				}
			}
			all = append(all, next)
		}
	}
	return pairs
}
