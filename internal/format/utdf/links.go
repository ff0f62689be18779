package utdf

import (
	"math"
	"slices"

	"retime/internal/rule"
	"retime/internal/study"
	"retime/timing"
)

// link is the piece of street that arrives at a node from the one next to it.
type link struct {
	bound                timing.Compass
	up                   int
	name                 string
	length, speed, grade float64
	time                 float64 // zero if not known
}

func round(value, parts float64) float64 { return math.Round(value*parts) / parts }

// foot is a foot in the file's unit of length.
func (m *importer) foot() float64 {
	if m.doc.Units == study.Metric {
		return float64(timing.Foot)
	}
	return 1
}

// timeToCover takes a length and a speed in the file's units.
func (m *importer) timeToCover(length, speed float64) float64 {
	switch {
	case speed <= 0:
		return 0
	case m.doc.Units == study.Metric:
		return length / (speed * float64(timing.KMH))
	}
	return length * float64(timing.Foot) / (speed * float64(timing.MPH))
}

// linkRecords say where a link's values are: in [Links], or in their copies in [Lanes].
type linkRecords struct{ length, speed, time, grade record }

// fill reads the values that a link lacks. A time counts only where it was set by hand
// or cannot be computed.
func (m *importer) fill(l *link, n *node, from linkRecords, column func(record) int) {
	value := func(into *float64, r record, b bounds) {
		if key := column(r); key >= 0 && *into == 0 {
			*into = m.optional(n, r, key, b)
		}
	}
	fastest := 100.0
	if m.doc.Units == study.Metric {
		fastest = 160
	}
	value(&l.length, from.length, bounds{"Distance", 0, round(100000*m.foot(), 1)})
	value(&l.speed, from.speed, bounds{"Speed", 1, fastest})
	value(&l.grade, from.grade, bounds{"Grade", -20, 20})
	if key := column(from.time); key >= 0 && m.t[from.time].number[key] > 0 && (m.t[from.time].manual[key] || l.speed == 0 || l.length == 0) {
		l.time = m.optional(n, from.time, key, bounds{"Time", 0, 3600})
	}
	if l.time == 0 {
		l.time = m.timeToCover(l.length, l.speed)
	}
}

func (m *importer) readLinks() {
	m.links = make(map[int][]link, len(m.order))
	for _, n := range m.order {
		if n.rows[linkUp] == nil {
			continue
		}
		m.read(n, linkUp, &m.t[linkUp])
		m.t.load(m.file, n, linkDistance, linkGrade)
		names := m.names(n.rows[linkName])
		var space [timing.NorthWest]link
		links := space[:0]
		for _, bound := range boundOrder {
			if m.t[linkUp].filled[bound] {
				l := link{bound: bound, up: m.t[linkUp].whole(int(bound)), name: names[bound]}
				m.fill(&l, n, linkRecords{linkDistance, linkSpeed, linkTime, linkGrade}, func(record) int { return int(bound) })
				links = append(links, l)
			}
		}
		m.links[n.id] = slices.Clone(links)
	}
}

// linkInto returns the link of an approach, completed from [Lanes], which must be loaded.
func (m *importer) linkInto(j *junction, bound timing.Compass) link {
	column := func(r record) int { return ofApproach(&m.t[r], bound) }
	i := slices.IndexFunc(m.links[j.id], func(l link) bool { return l.bound == bound })
	if i < 0 {
		if column(laneCount) < 0 && column(upNode) < 0 {
			return link{up: noNode}
		}
		l := link{bound: bound, up: noNode}
		if key := column(upNode); key >= 0 {
			l.up = m.t[upNode].whole(key)
		}
		i, m.links[j.id] = len(m.links[j.id]), append(m.links[j.id], l)
	}
	l := &m.links[j.id][i]
	m.fill(l, j.node, linkRecords{laneDistance, laneSpeed, laneTime, laneGrade}, column)
	return *l
}

// mirrorLinks gives links to the bends of a file without [Links], from the junctions
// on either side.
func (m *importer) mirrorLinks() {
	for _, n := range m.order {
		if m.junctions[n.id] == nil {
			continue
		}
		for _, l := range m.links[n.id] {
			if up := m.nodes[l.up]; l.up != noNode && m.junctions[l.up] == nil && (up == nil || up.rows[linkUp] == nil) {
				back := l
				back.up = n.id
				m.links[l.up] = append(m.links[l.up], back)
			}
		}
	}
}

// connect traces each signalled approach back to the signal that feeds it.
func (m *importer) connect() {
	m.mirrorLinks()
	for _, j := range m.signals {
		for _, l := range m.links[j.id] {
			if a := j.approach(l.bound); a != nil {
				m.trace(j, a, l)
			}
		}
	}
}

// mostPieces ends a trace that runs in a circle.
const mostPieces = 200

func (m *importer) trace(j *junction, a *study.Approach, l link) {
	length, time, timed := l.length, l.time, l.time > 0
	at := j.id
	for range mostPieces {
		next, ok := m.upstream(at, l.up)
		if !ok {
			break
		}
		at, l = l.up, next
		length, time, timed = length+l.length, time+l.time, timed && l.time > 0
	}
	if length > 100000*m.foot() || time > 3600 {
		return
	}
	a.Length = round(length, 100)
	from := m.junctions[l.up]
	if from == nil || from == j || from.kind != typeSignal {
		return
	}
	var feeders []string
	for _, mv := range from.movements {
		if mv.dest == at {
			feeders = append(feeders, movementNames[movementKey(mv.MovementID)])
		}
	}
	if len(feeders) == 0 {
		return
	}
	if !timed {
		m.warn(rule.CodingSlip, j.node, a.ID, timing.Say("The link from junction %s lacks a distance or a speed, so the two are not coordinated.", from.ID))
		return
	}
	a.From, a.FedBy = from.ID, feeders
	if math.Abs(time-m.timeToCover(a.Length, a.Speed)) > 0.05 {
		a.TravelTime = max(round(time, 10), 0.1)
	}
}

// upstream returns the link by which a platoon reaches via, on its way to the next node.
// It passes bends, and unsignalised junctions where it need not stop.
func (m *importer) upstream(next, via int) (link, bool) {
	links := m.links[via]
	j := m.junctions[via]
	if j == nil {
		i := slices.IndexFunc(links, func(l link) bool { return l.up != next })
		if len(links) != 2 || i < 0 || links[1-i].up != next {
			return link{}, false
		}
		return links[i], true
	}
	if j.kind != typeUnsignalised {
		return link{}, false
	}
	var main *movement
	for i := range j.movements {
		mv := &j.movements[i]
		if mv.dest != next || mv.Turn == timing.UTurn || j.approach(mv.Bound).Sign != "" {
			continue
		}
		// Where the main road turns there is no through movement, and the busiest turn stands for it.
		if main == nil || mv.Turn == timing.Through || main.Turn != timing.Through && mv.volume > main.volume {
			main = mv
		}
	}
	if main == nil || main.Turn != timing.Through && slices.ContainsFunc(j.movements, func(mv movement) bool {
		return mv.Turn == timing.Through && (mv.dest == next || mv.Bound == main.Bound)
	}) {
		return link{}, false
	}
	i := slices.IndexFunc(links, func(l link) bool { return l.bound == main.Bound })
	if i < 0 {
		return link{}, false
	}
	return links[i], true
}
