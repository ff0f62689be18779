package scenario

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// networkXML writes what netconvert would: edges, programs, junctions, then connections.
func (t *town) networkXML() []byte {
	d := newDocument(`net version="1.9"`)
	low, high := t.sites[0].centre, t.sites[0].centre
	for _, r := range t.roads {
		for _, p := range []point{r.start(0), r.end(0)} {
			low, high = point{min(low.x, p.x), min(low.y, p.y)}, point{max(high.x, p.x), max(high.y, p.y)}
		}
	}
	bounds := strings.Replace(shape{low, high}.String(), " ", ",", 1)
	d.line(1, `<location netOffset="0.00,0.00" convBoundary="%s" origBoundary="%s" projParameter="!"/>`, bounds, bounds)
	for _, s := range t.sites {
		for _, l := range s.links {
			l.writeEdges(d)
		}
		for _, w := range s.crosswalks {
			w.writeInnerEdges(d)
			w.writeFootpaths(d)
		}
	}
	for _, r := range t.roads {
		r.writeEdges(d)
	}
	relaying := slices.DeleteFunc(slices.Clone(t.controllers), func(c *controller) bool { return c.relays == 0 })
	for _, c := range relaying {
		c.writeRelayEdges(d)
	}
	for _, c := range t.controllers {
		c.write(d, "0")
	}
	for _, c := range relaying {
		c.writeRelayNodes(d)
	}
	for _, r := range t.roads {
		r.writeNodes(d)
	}
	for _, s := range t.sites {
		s.writeJunction(d)
		for _, w := range s.crosswalks {
			w.writeNodes(d)
		}
	}
	for _, s := range t.sites {
		s.writeWaitingPoints(d)
	}
	for _, r := range t.roads {
		r.writeConnections(d)
	}
	for _, c := range t.controllers {
		for _, s := range c.sites {
			for _, l := range s.links {
				l.writeConnections(d, c)
			}
		}
		for _, w := range c.crosswalks {
			w.writeConnections(d, c)
		}
		c.writeRelayConnections(d)
	}
	return d.end("net")
}

func laneID(edge string, lane int) string { return edge + "_" + strconv.Itoa(lane) }

func laneIDs(edge string, lanes int) (ids []string) {
	for lane := range lanes {
		ids = append(ids, laneID(edge, lane))
	}
	return ids
}

// nameAttribute leaves out an empty name, which SUMO refuses.
func nameAttribute(name string) string {
	if name == "" {
		return ""
	}
	return ` name="` + attribute(name) + `"`
}

func writeLane(d *document, edge string, lane int, speed, length float64, s shape) {
	d.line(2, `<lane id="%s" index="%d" speed="%s" length="%s" shape="%v"/>`, laneID(edge, lane), lane, metres(speed), metres(length), s)
}

// node names the point at which a stretch starts, or with one past the last, the road's end.
func (r *road) node(stretch int) string {
	switch last := len(r.stretches); {
	case stretch == 0 && r.from != nil:
		return r.from.id
	case stretch == 0:
		return r.id + ".start"
	case stretch == last && r.to != nil:
		return r.to.id
	case stretch == last:
		return r.id + ".end"
	}
	return r.id + ".bay" + strconv.Itoa(stretch)
}

func (r *road) writeEdges(d *document) {
	name := ""
	if r.approach != nil {
		name = nameAttribute(r.approach.Name)
	}
	for i, s := range r.stretches {
		d.line(1, `<edge id="%s" from="%s" to="%s" priority="-1"%s>`, s.id, r.node(i), r.node(i+1), name)
		for lane := range s.lanes {
			writeLane(d, s.id, lane, r.speed, s.length(), r.course(s, lane))
		}
		d.line(1, "</edge>")
	}
}

// writeNode writes a junction at which nobody gives way.
func writeNode(d *document, id, kind string, across shape, lanes []string) {
	at := across[0].toward(across[1], 0.5)
	d.line(1, `<junction id="%s" type="%s" x="%s" y="%s" incLanes="%s" intLanes="" shape="%v"/>`,
		id, kind, metres(at.x), metres(at.y), strings.Join(lanes, " "), across)
}

func (r *road) writeNodes(d *document) {
	if r.from == nil {
		writeNode(d, r.node(0), "dead_end", shape{r.start(0), r.start(r.entryLanes())}, nil)
	}
	for i, s := range r.stretches[1:] {
		before := r.stretches[i]
		across := shape{r.along(s.lanes[0], s.from), r.along(slices.Max(s.lanes)+1, s.from)}
		writeNode(d, r.node(i+1), "unregulated", across, laneIDs(before.id, len(before.lanes)))
	}
	if r.to == nil {
		writeNode(d, r.node(len(r.stretches)), "dead_end", shape{r.end(0), r.end(r.lanes)}, laneIDs(r.id, r.lanes))
	}
}

func (r *road) writeConnections(d *document) {
	for i, s := range r.stretches[1:] {
		before := r.stretches[i]
		for own, lane := range s.lanes {
			d.line(1, `<connection from="%s" to="%s" fromLane="%d" toLane="%d" dir="s" state="M"/>`, before.id, s.id, r.feeder(before, lane), own)
		}
	}
}

func (l *link) writeEdges(d *document) {
	edge := func(id string, s shape) {
		d.line(1, `<edge id="%s" function="internal">`, id)
		writeLane(d, id, 0, l.speed, s.length(), s)
		d.line(1, "</edge>")
	}
	if l.wait > 0 {
		edge(l.id, l.path[:l.wait+1])
	}
	edge(l.lastEdge, l.path[l.wait:])
}

// bits spells a set of links as SUMO does, with the first link last.
func bits(set []bool) string {
	text := make([]byte, len(set))
	for i, in := range set {
		if text[len(set)-1-i] = '0'; in {
			text[len(set)-1-i] = '1'
		}
	}
	return string(text)
}

func (s *site) writeJunction(d *document) {
	var incoming, internal []string
	var outline shape
	for leg, in := range s.in {
		if in != nil {
			incoming = append(incoming, laneIDs(in.id, in.lanes)...)
			outline = append(outline, in.end(0).toward(in.end(-1), 0.5), in.end(in.lanes).toward(in.end(in.lanes-1), 0.5))
		}
		if out := s.out[leg]; out != nil {
			outline = append(outline, out.start(out.entryLanes()).toward(out.start(out.entryLanes()-1), 0.5), out.start(0).toward(out.start(-1), 0.5))
		}
	}
	for _, l := range s.links {
		internal = append(internal, laneID(l.lastEdge, 0))
	}
	for _, w := range s.crosswalks {
		incoming = append(incoming, laneID(w.footpath(curbSide), 0), laneID(w.landing(curbSide), 0))
		internal = append(internal, laneID(w.crossing(), 0))
	}
	d.line(1, `<junction id="%s" type="traffic_light" x="%s" y="%s" incLanes="%s" intLanes="%s" shape="%v"%s>`,
		s.id, metres(s.centre.x), metres(s.centre.y), strings.Join(incoming, " "), strings.Join(internal, " "), outline, nameAttribute(s.Name))
	const request = `<request index="%d" response="%s" foes="%s" cont="%s"/>`
	for i, l := range s.links {
		over := s.crosswalksOf(l)
		d.line(2, request, i, bits(slices.Concat(l.yieldsTo, over)), bits(slices.Concat(l.foes, over)), bits([]bool{l.wait > 0}))
	}
	for i, w := range s.crosswalks {
		foes := w.foes()
		d.line(2, request, len(s.links)+i, bits(make([]bool, len(foes))), bits(foes), "0")
	}
	d.line(1, "</junction>")
}

// writeWaitingPoints writes the internal junctions at which left turns give way.
func (s *site) writeWaitingPoints(d *document) {
	for _, l := range s.links {
		if l.wait == 0 {
			continue
		}
		incoming, internal := []string{laneID(l.id, 0)}, []string{}
		for _, foe := range l.meets {
			if id := laneID(foe.from.id, foe.fromLane); !slices.Contains(incoming, id) {
				incoming = append(incoming, id)
			}
		}
		for k, foe := range s.links {
			if l.foes[k] {
				internal = append(internal, laneID(foe.id, 0))
			}
		}
		for _, w := range s.crosswalks {
			if w.over == l.to {
				internal = append(internal, laneID(w.crossing(), 0))
			}
		}
		at := l.path[l.wait]
		d.line(1, `<junction id="%s" type="internal" x="%s" y="%s" incLanes="%s" intLanes="%s"/>`,
			laneID(l.lastEdge, 0), metres(at.x), metres(at.y), strings.Join(incoming, " "), strings.Join(internal, " "))
	}
}

func (l *link) writeConnections(d *document, c *controller) {
	connection := func(from string, fromLane int, more, state string) {
		d.line(1, `<connection from="%s" to="%s" fromLane="%d" toLane="%d"%s dir="%c" state="%s" visibility="%d"/>`,
			from, l.to.edges()[0], fromLane, l.toLane, more, "tllsrr"[l.turn], state, sightDistance)
	}
	state := "O"
	if slices.Contains(l.yieldsTo, true) {
		state = "o"
	}
	light := fmt.Sprintf(` tl="%s" linkIndex="%d"`, c.id(), l.signal)
	if c.rings != nil && l.served().Free {
		// The NEMA controller would stop it at every barrier.
		light = ` uncontrolled="true"`
		state = "M"
		if slices.ContainsFunc(c.shown, func(shown string) bool { return shown[l.signal] == minor }) {
			state = "m"
		}
	}
	connection(l.from.id, l.fromLane, fmt.Sprintf(` via="%s"%s`, laneID(l.id, 0), light), state)
	if l.wait > 0 {
		connection(l.id, 0, fmt.Sprintf(` via="%s"`, laneID(l.lastEdge, 0)), "m")
	}
	connection(l.lastEdge, 0, "", "M")
}
