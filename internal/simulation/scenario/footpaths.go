package scenario

import (
	"fmt"
	"strconv"
)

// Sizes of a crosswalk's parts, in metres.
const (
	crosswalkWidth = 3
	curbMargin     = 2 // by which it passes the lanes on each side, so that drivers see people in time to stop
	landingLength  = 2
	footpathLength = 2
)

// A crosswalk has two sides, each with a landing (SUMO's walking area) and a footpath. The footpaths are
// edges of their own, so that the streets need no sidewalks and a walk is over in seconds.
const (
	curbSide = iota
	medianSide
	sides
)

func (w *crosswalk) crossing() string { return ":" + w.site.id + "_c" + strconv.Itoa(w.number) }

func (w *crosswalk) landing(side int) string {
	return ":" + w.site.id + "_w" + strconv.Itoa(sides*w.number+side)
}

func (w *crosswalk) footpath(side int) string {
	return w.site.id + ".walk" + w.over.fromLeg.String() + [sides]string{".curb", ".median"}[side]
}

func (w *crosswalk) edges() []string {
	return []string{w.footpath(curbSide), w.landing(curbSide), w.crossing(), w.landing(medianSide), w.footpath(medianSide)}
}

// beyond is the point on the crosswalk's line some way past one of its ends. The line lies just
// inside the junction, where SUMO looks for the paths that cross it.
func (w *crosswalk) beyond(side int, distance float64) point {
	out := heading(w.over.fromLeg)
	aside := -curbMargin - distance
	if side == curbSide {
		aside = float64(w.over.entryLanes())*laneWidth + curbMargin + distance
	}
	return w.site.centre.plus(out, w.site.radius-crosswalkWidth/2.0).plus(out.right(), aside)
}

// across is the crosswalk's width at such a point.
func (w *crosswalk) across(side int, distance float64) shape {
	at, out := w.beyond(side, distance), heading(w.over.fromLeg)
	return shape{at.plus(out, crosswalkWidth/2.0), at.plus(out, -crosswalkWidth/2.0)}
}

func writeFootEdge(d *document, id, attributes string, length float64, s shape) {
	d.line(1, `<edge id="%s" %s>`, id, attributes)
	d.line(2, `<lane id="%s" index="0" allow="pedestrian" speed="2.78" length="%s" width="%d" shape="%v"/>`, laneID(id, 0), metres(length), crosswalkWidth, s)
	d.line(1, "</edge>")
}

func (w *crosswalk) writeInnerEdges(d *document) {
	line := shape{w.beyond(curbSide, 0), w.beyond(medianSide, 0)}
	writeFootEdge(d, w.crossing(), fmt.Sprintf(`function="crossing" crossingEdges="%s"`, w.over.stretches[0].id), line.length(), line)
	for side := range sides {
		near, far := w.across(side, 0), w.across(side, landingLength)
		writeFootEdge(d, w.landing(side), `function="walkingarea"`, landingLength, shape{near[0], near[1], far[1], far[0]})
	}
}

// writeFootpaths points both from the curb to the median.
func (w *crosswalk) writeFootpaths(d *document) {
	const ends = `from="%s" to="%s" priority="-1"`
	curb, median := w.footpath(curbSide), w.footpath(medianSide)
	writeFootEdge(d, curb, fmt.Sprintf(ends, curb+".end", w.site.id), footpathLength,
		shape{w.beyond(curbSide, landingLength+footpathLength), w.beyond(curbSide, landingLength)})
	writeFootEdge(d, median, fmt.Sprintf(ends, w.site.id, median+".end"), footpathLength,
		shape{w.beyond(medianSide, landingLength), w.beyond(medianSide, landingLength+footpathLength)})
}

func (w *crosswalk) writeNodes(d *document) {
	incoming := [sides][]string{medianSide: laneIDs(w.footpath(medianSide), 1)}
	for side := range sides {
		writeNode(d, w.footpath(side)+".end", "dead_end", w.across(side, landingLength+footpathLength), incoming[side])
	}
}

func (w *crosswalk) writeConnections(d *document, c *controller) {
	edges := w.edges()
	for i, to := range edges[1:] {
		light := ""
		if to == w.crossing() {
			light = fmt.Sprintf(` tl="%s" linkIndex="%d"`, c.id(), w.signal)
		}
		d.line(1, `<connection from="%s" to="%s" fromLane="0" toLane="0"%s dir="s" state="M"/>`, edges[i], to, light)
	}
}

// crosswalksOf marks the junction's crosswalks that a link runs over.
func (s *site) crosswalksOf(l *link) []bool {
	over := make([]bool, len(s.crosswalks))
	for i, w := range s.crosswalks {
		over[i] = l.to == w.over
	}
	return over
}

// foes marks the junction's links that run over the crosswalk.
func (w *crosswalk) foes() []bool {
	foes := make([]bool, len(w.site.links)+len(w.site.crosswalks))
	for i, l := range w.site.links {
		foes[i] = l.to == w.over
	}
	return foes
}
