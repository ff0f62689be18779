package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"retime/timing"
)

// Lengths of a detector, in metres.
const (
	usualDetector = 50 * timing.Foot // as in the model of actuation
	leastDetector = 3                // that a car at the stop line is sure to stand on
)

// detector covers the end of a lane, which may run over several edges.
type detector struct {
	lane     string   // at the stop line
	before   []string // the lanes that lead into it, if it reaches back over them
	from, to float64  // on the first of them all, and on the last
	persons  bool     // it is a push button
}

func (d detector) id() string { return d.lane + ".detector" }

// detector lays one back from the stop line, no further than its lane goes.
func (r *road) detector(lane int, length float64) detector {
	last := len(r.stretches) - 1
	d := detector{lane: laneID(r.id, lane), to: r.stretches[last].length()}
	for i, s := range slices.Backward(r.stretches) {
		own := slices.Index(s.lanes, lane)
		if own < 0 || s.to >= length {
			break
		}
		if i < last {
			d.before = slices.Insert(d.before, 0, laneID(s.id, own))
		}
		d.from = max(s.from-length, 0)
	}
	return d
}

// wiring tells the NEMA controller which detector stands for a lane.
type wiring struct{ lane, detector string }

// wire gives each lane a detector, and has it call the phases that the study says. SUMO takes a lane
// to call just the phases that show it a major green, which leaves out a permitted left turn. Any other
// call goes through a relay: a short lane beside the junction, closed to traffic, that has that major
// green and is given the real lane's detector.
func (c *controller) wire(std *timing.Standard) {
	var relayed []timing.PhaseID
	relay := func(to timing.PhaseID, detector string) {
		c.inputs = append(c.inputs, wiring{laneID(c.relayEdge(), len(relayed)), detector})
		relayed = append(relayed, to)
	}
	blind := detector{lane: laneID(c.relayEdge(), 0), to: leastDetector}
	for _, st := range timing.Streams(c.signal, std) {
		calls := slices.DeleteFunc(callsOf(&st, c.plan), func(id timing.PhaseID) bool { return !c.rings.Detects(id) })
		for _, links := range c.lanesIn(st.ID) {
			length := max(float64(cmp.Or(st.Group.Detector, usualDetector)), leastDetector)
			own := links[0].from.detector(links[0].fromLane, length)
			c.detectors = append(c.detectors, own)
			direct := slices.DeleteFunc(c.rings.Phases(), func(id timing.PhaseID) bool {
				return !c.rings.Detects(id) || !slices.ContainsFunc(links, func(l *link) bool { return c.states[id][l.signal] == major })
			})
			heard := own
			if slices.ContainsFunc(direct, func(id timing.PhaseID) bool { return !slices.Contains(calls, id) }) {
				heard = blind
				direct = nil
			}
			c.inputs = append(c.inputs, wiring{own.lane, heard.id()})
			for _, id := range calls {
				if !slices.Contains(direct, id) {
					relay(id, own.id())
				}
			}
		}
	}
	for _, w := range c.crosswalks {
		if c.rings.Detects(w.phases[0]) {
			button := detector{lane: laneID(w.landing(curbSide), 0), to: landingLength, persons: true}
			c.detectors = append(c.detectors, button)
			relay(w.phases[0], button.id())
		}
	}
	if slices.ContainsFunc(c.inputs, func(in wiring) bool { return in.detector == blind.id() }) {
		c.detectors = append(c.detectors, blind)
		if relayed == nil {
			relay("", blind.id())
		}
	}
	c.relays = len(relayed)
	for id := range c.states {
		for _, to := range relayed {
			letter := red
			if to == id {
				letter = major
			}
			c.states[id] += string(letter)
		}
	}
}

// callsOf returns the phases that a lane group calls: those stated and, unless one of them serves its
// main turn, the first of the plan's that does.
func callsOf(st *timing.Stream, plan *timing.Plan) []timing.PhaseID {
	calls := slices.Clone(st.Group.Calls)
	main := st.Group.Turns[st.Main]
	serving := slices.DeleteFunc(slices.Concat(main.Protected, main.Permitted), func(id timing.PhaseID) bool { return plan.Phase(id) == nil })
	if main.Free || len(serving) == 0 || slices.ContainsFunc(calls, func(id timing.PhaseID) bool { return slices.Contains(serving, id) }) {
		return calls
	}
	return append(calls, serving[0])
}

// lanesIn returns the signalled links of a lane group, lane by lane.
func (c *controller) lanesIn(group timing.LaneGroupID) (lanes [][]*link) {
	for _, s := range c.sites {
		for _, l := range s.links {
			if s.groupOf(l) != group || l.served().Free {
				continue
			}
			if last := len(lanes) - 1; last >= 0 && lanes[last][0].fromLane == l.fromLane {
				lanes[last] = append(lanes[last], l)
			} else {
				lanes = append(lanes, []*link{l})
			}
		}
	}
	return lanes
}

func (c *controller) writeDetectors(d *document) {
	for _, each := range c.detectors {
		on := fmt.Sprintf(`lane="%s"`, each.lane)
		if each.before != nil {
			on = fmt.Sprintf(`lanes="%s %s"`, strings.Join(each.before, " "), each.lane)
		}
		if each.persons {
			on += ` detectPersons="walk"`
		}
		d.line(1, `<laneAreaDetector id="%s" %s pos="%s" endPos="%s" friendlyPos="true" freq="%d" file="NUL"/>`,
			each.id(), on, metres(each.from), metres(each.to), hour)
	}
}

func (c *controller) relayEdge() string { return c.id() + ".relay" }

// relayPoint is where a relay lane passes one of its three nodes, off the junction's corner.
func (c *controller) relayPoint(node, lane int) point {
	const relayWidth = 0.5
	s := c.sites[0]
	return s.centre.plus(point{2*s.radius + float64(node)*leastLength, s.radius + float64(lane)*relayWidth}, 1)
}

func (c *controller) writeRelayEdges(d *document) {
	for node, id := range []string{c.relayEdge(), c.relayEdge() + ".exit"} {
		d.line(1, `<edge id="%s" from="%s.%d" to="%[2]s.%[4]d" priority="-1">`, id, c.relayEdge(), node, node+1)
		for lane := range c.relays {
			d.line(2, `<lane id="%s" index="%d" allow="custom1" speed="1" length="%d" width="0.5" shape="%v"/>`,
				laneID(id, lane), lane, leastLength, shape{c.relayPoint(node, lane), c.relayPoint(node+1, lane)})
		}
		d.line(1, "</edge>")
	}
}

func (c *controller) writeRelayNodes(d *document) {
	incoming := [][]string{nil, laneIDs(c.relayEdge(), c.relays), laneIDs(c.relayEdge()+".exit", c.relays)}
	for node, kind := range []string{"dead_end", "unregulated", "dead_end"} {
		at := c.relayPoint(node, 0)
		d.line(1, `<junction id="%s.%d" type="%s" x="%s" y="%s" incLanes="%s" intLanes="" shape="%v"/>`,
			c.relayEdge(), node, kind, metres(at.x), metres(at.y), strings.Join(incoming[node], " "), shape{at, c.relayPoint(node, c.relays)})
	}
}

func (c *controller) writeRelayConnections(d *document) {
	for lane := range c.relays {
		d.line(1, `<connection from="%s" to="%[1]s.exit" fromLane="%d" toLane="%[2]d" tl="%s" linkIndex="%d" dir="s" state="O"/>`,
			c.relayEdge(), lane, c.id(), len(c.lights)+len(c.crosswalks)+lane)
	}
}
