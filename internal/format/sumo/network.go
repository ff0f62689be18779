package sumo

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// network is the road graph of a .net.xml.
type network struct {
	edges     map[string]*edge
	edgeOrder []*edge
	lanes     map[string]*lane
	nodes     map[string]*node
	openEdge  *edge
	openNode  *node
	location  location
}

func newNetwork() network {
	return network{edges: map[string]*edge{}, lanes: map[string]*lane{}, nodes: map[string]*node{}}
}

type edge struct {
	id, name string
	index    int    // in the order of the file
	to       string // node
	function string // empty for a street
	lanes    []*lane
	// start and end are its headings, in degrees clockwise from north.
	start, end float64
	shape      [][2]float64 // of its main lane, in a network that lies on the earth
	in         []*connection
	ways       int // connections out of it
}

type lane struct {
	id            string
	edge          *edge
	limit, length float64
	speed         float64 // what its drivers choose, once they are known
	classes       classSet
	cars, motors  bool // whether it admits cars, and any motor traffic
	out           []*connection
}

const slowest = 1 // m/s; keeps travel times finite

// mostLinks is SUMO's own limit on the connections of a junction.
const mostLinks = 256

// connection leads from a lane across a node.
type connection struct {
	from, to  *lane
	via       *lane  // inside the node, if the network has such lanes
	direction string // s, l, r, t, L or R
	closed    bool   // it is never green, and nobody takes it
	minor     bool   // it gives way, and has no signal
	signal    string
	link      int // its place in the signal's states
}

type node struct {
	at        [2]float64
	placed    bool
	signalled bool     // by a traffic light, not a railway's signal
	incoming  []string // lanes, in the order that numbers the connections
	// responses holds, for each connection, a 1 for each other that it gives way to; the last is the first.
	responses []string
}

func (s *scenario) readNetwork(e *element) {
	switch {
	case e.name == "net" && isTrue(e.text("lefthand")):
		e.failf("traffic in this network keeps to the left, which is not supported")
	case e.name == "edge" && e.parent == "net":
		s.openEdge = &edge{id: e.text("id"), index: len(s.edgeOrder), name: e.text("name"), to: e.text("to"), function: strings.TrimPrefix(e.text("function"), "normal")}
		if s.edges[s.openEdge.id] != nil {
			e.failf("duplicate edge %s", excerpt(s.openEdge.id))
		}
		s.edges[s.openEdge.id] = s.openEdge
		s.edgeOrder = append(s.edgeOrder, s.openEdge)
	case e.name == "lane" && e.parent == "edge" && s.openEdge != nil:
		s.readLane(e)
	case e.name == "/edge" && e.parent == "net" && s.openEdge != nil:
		if n := len(s.openEdge.lanes); n == 0 || n > mostLinks {
			e.failf("edge %s has %d lanes; it needs from 1 to %d", excerpt(s.openEdge.id), n, mostLinks)
		}
		s.openEdge = nil
	case e.name == "junction" && e.parent == "net" && e.text("type") != "internal":
		if s.nodes[e.text("id")] != nil {
			e.failf("duplicate junction %s", excerpt(e.text("id")))
		}
		s.openNode = &node{signalled: strings.HasPrefix(e.text("type"), "traffic_light"), incoming: e.words("incLanes")}
		s.openNode.at, s.openNode.placed = pair(e.text("x"), e.text("y"))
		s.nodes[e.text("id")] = s.openNode
	case e.name == "location" && e.parent == "net":
		s.location = readLocation(e)
	case e.name == "request" && s.openNode != nil:
		s.openNode.responses = append(s.openNode.responses, e.text("response"))
	case e.name == "connection" && e.parent == "net":
		s.readConnection(e)
	}
}

func (s *scenario) readLane(e *element) {
	l := &lane{id: e.text("id"), edge: s.openEdge, limit: max(e.number("speed", slowest), slowest), length: e.number("length", 0), classes: admitted(e)}
	l.speed = l.limit
	l.cars = l.classes.admits(passengerCars)
	if e.text("speed") == "" || e.text("length") == "" {
		e.failf("lane %s needs a speed and a length, as netconvert writes them", excerpt(e.text("id")))
	}
	if s.lanes[e.text("id")] != nil {
		e.failf("duplicate lane %s", excerpt(e.text("id")))
	}
	s.lanes[e.text("id")] = l
	s.openEdge.lanes = append(s.openEdge.lanes, l)
	if points := e.words("shape"); len(points) > 1 && s.openEdge.function == "" {
		s.openEdge.shape = s.location.readShape(points)
		s.openEdge.start = heading(points[0], points[1])
		s.openEdge.end = heading(points[len(points)-2], points[len(points)-1])
	}
}

func heading(from, to string) float64 {
	coordinate := func(point string, axis int) float64 {
		parts := append(strings.Split(point, ","), "")
		value, _ := strconv.ParseFloat(parts[axis], 64) // a bad shape only misnames an approach
		return value
	}
	degrees := math.Atan2(coordinate(to, 0)-coordinate(from, 0), coordinate(to, 1)-coordinate(from, 1)) * 180 / math.Pi
	if math.IsNaN(degrees) {
		return 0
	}
	return degrees
}

// turnAngle is the turn from one heading to another, in degrees to the right.
func turnAngle(from, to float64) float64 { return math.Remainder(to-from, 360) }

func (s *scenario) readConnection(e *element) {
	end := func(edgeKey, laneKey string) *lane {
		on, index := s.edges[e.text(edgeKey)], int(e.number(laneKey, 0))
		if on == nil || index >= len(on.lanes) {
			e.failf("a connection names lane %d of edge %s, which the network does not have", index, excerpt(e.text(edgeKey)))
			return nil
		}
		return on.lanes[index]
	}
	c := &connection{from: end("from", "fromLane"), to: end("to", "toLane"), via: s.lanes[e.text("via")], direction: e.text("dir")}
	c.minor = slices.Contains([]string{"m", "=", "s", "w"}, e.text("state"))
	if e.text("tl") != "" && e.text("linkIndex") != "-1" {
		c.signal, c.link = e.text("tl"), int(e.number("linkIndex", 0))
	}
	if e.err != nil {
		return
	}
	c.from.out, c.to.edge.in = append(c.from.out, c), append(c.to.edge.in, c)
	if c.from.edge.ways++; c.from.edge.ways > mostLinks || len(c.to.edge.in) > 2*mostLinks { // those inside the node too
		e.failf("an edge has more than the limit of %d connections", mostLinks)
	}
}

// street reports whether motor traffic drives from one street to another by the connection.
func (c *connection) street() bool {
	return !c.closed && c.from.edge.function == "" && c.to.edge.function == "" && c.from.motors && c.to.motors
}

// mostPieces bounds the lanes inside a node that one connection takes.
const mostPieces = 4

// crossingTime is the time that it takes to get across the node.
func (c *connection) crossingTime() float64 {
	var seconds float64
	via := c.via
	for range mostPieces {
		if via == nil {
			break
		}
		seconds += via.length / via.speed
		if len(via.out) == 0 {
			break
		}
		via = via.out[0].via
	}
	return seconds
}

// connections lists the ways from one edge to another. Bus and tram lanes count only if cars have none.
func (e *edge) connections(to *edge) []*connection {
	var all, forCars []*connection
	for _, l := range e.lanes {
		for _, c := range l.out {
			if c.to.edge == to && c.street() {
				if all = append(all, c); c.from.cars && c.to.cars {
					forCars = append(forCars, c)
				}
			}
		}
	}
	if forCars != nil {
		return forCars
	}
	return all
}

// exits lists the edges that traffic can take from this one, from right to left.
func (e *edge) exits() []*edge {
	var exits []*edge
	for _, l := range e.lanes {
		for _, c := range l.out {
			if c.street() && !slices.Contains(exits, c.to.edge) {
				exits = append(exits, c.to.edge)
			}
		}
	}
	return exits
}

// signal returns the id of the signal at the edge's end, if there is one.
func (e *edge) signal() string {
	for _, l := range e.lanes {
		for _, c := range l.out {
			if c.signal != "" && c.street() {
				return c.signal
			}
		}
	}
	return ""
}

// main is the lane that stands for the edge: the leftmost, which is never a footway.
func (e *edge) main() *lane { return e.lanes[len(e.lanes)-1] }

// priorities returns, for each connection of a node, those that it gives way to.
func (n *network) priorities(id string) map[*connection][]*connection {
	at := n.nodes[id]
	if at == nil {
		return nil
	}
	var numbered []*connection
	for _, name := range at.incoming {
		if l := n.lanes[name]; l != nil && l.edge.function == "" && len(numbered) < mostLinks {
			for _, c := range l.out {
				if c.to.edge.function == "" {
					numbered = append(numbered, c)
				}
			}
		}
	}
	priorities := map[*connection][]*connection{}
	for i, c := range numbered[:min(len(numbered), len(at.responses))] {
		response := at.responses[i]
		for k, other := range numbered[:min(len(numbered), len(response))] {
			if response[len(response)-1-k] == '1' {
				priorities[c] = append(priorities[c], other)
			}
		}
	}
	return priorities
}

// waitsInside reports whether a connection has a point inside the node at which its vehicles wait for a gap.
func (c *connection) waitsInside() bool {
	return c.via != nil && len(c.via.out) > 0 && c.via.out[0].via != nil
}
