package diagram

import (
	"cmp"
	"math"
	"slices"

	"retime/timing"
)

// The junction sketch, in pixels. The roads stay within a square, and the captions outside it.
const (
	sketchWidth   = 540
	sketchReach   = 132 // from the centre to the end of a leg
	captionWidth  = sketchWidth/2 - sketchReach - 8
	captionRoom   = 84 // the least that is kept above and below the roads
	widestLane    = 14
	widestRoad    = 104
	deepestMouth  = 72
	cornerRoom    = 4
	crossingDepth = 15
	bayShare      = 0.6 // of the length of a full lane
)

const (
	asphalt         = "#dfe3e8"
	dimmed          = "#aab2bb"
	protectedColour = "#0b7a35"
	permittedColour = "#b4530a"
	walkingColour   = "#1d64b5"
)

// SketchOptions says how to draw a junction.
type SketchOptions struct {
	// Phase, if set, lights what that phase serves and dims the rest.
	Phase timing.PhaseID
	// Interactive makes a button of each approach and crossing, marked data-approach or data-crossing.
	Interactive bool
}

// road is one leg of a junction.
type road struct {
	leg       timing.Compass
	approach  *timing.Approach // nil if traffic only leaves by it
	name      string
	in, out   int // lanes
	crossings []timing.Crossing
	mouth     float64 // from the centre to where it parts from its neighbours
	caption   caption
}

// lanes is the road's width. One that only has a crossing is still drawn.
func (r *road) lanes() float64 { return float64(max(r.in+r.out, 1)) }

// sketch is a junction being drawn, about an origin at its centre.
type sketch struct {
	canvas
	Notation
	SketchOptions
	junction  *timing.Junction
	roads     []*road // clockwise from north
	laneWidth float64
}

// Sketch draws a junction as it is coded, with north at the top and traffic on the right: its
// lanes and their turns, crossings, volumes and phases. It is not to scale.
func Sketch(n Notation, j *timing.Junction, o SketchOptions) []byte {
	d := &sketch{Notation: n, SketchOptions: o, junction: j, roads: roadsOf(j)}
	d.fitRoads()
	above, below := d.placeCaptions()
	d.printf(`<g transform="translate(%d %s)">`, sketchWidth/2, number(above))
	d.pavement()
	for _, r := range d.roads {
		d.exit(r)
		d.entry(r)
		for i := range r.crossings {
			d.crossing(r, i)
		}
	}
	d.printf(`</g>`)
	height := d.sketchKey(d.crossingsWithoutLeg(above + below + lineHeight))
	return d.finish(sketchWidth, height, n.Sprintf("Sketch of %s", cmp.Or(j.Name, j.ID)), o.Interactive)
}

// roadsOf finds the legs that anything enters by, leaves by or crosses.
func roadsOf(j *timing.Junction) (roads []*road) {
	for leg := timing.North; leg <= timing.NorthWest; leg++ {
		r := &road{leg: leg, approach: j.Approach(leg.Opposite())}
		r.out, r.name = leaving(j, leg)
		if a := r.approach; a != nil {
			r.name = a.Name
			r.out = cmp.Or(a.ReceivingLanes, r.out)
			for _, g := range a.Lanes {
				r.in += g.Count
			}
		}
		for _, c := range j.Crossings {
			if c.Leg == leg {
				r.crossings = append(r.crossings, c)
			}
		}
		if r.approach != nil || r.out > 0 || len(r.crossings) > 0 {
			roads = append(roads, r)
		}
	}
	return roads
}

// leaving returns the most lanes that one movement brings into a leg, and the street that runs through to it.
func leaving(j *timing.Junction, leg timing.Compass) (most int, street string) {
	for _, a := range j.Approaches {
		lanes := map[timing.Turn]int{}
		for _, g := range a.Lanes {
			for i := range g.Count {
				for _, t := range turnsFrom(&g, i) {
					lanes[t.Turn]++
				}
			}
		}
		for turn, count := range lanes {
			if j.Exit(timing.MovementID{Bound: a.Bound, Turn: turn}) != leg {
				continue
			}
			most = max(most, count)
			if turn == timing.Through {
				street = a.Name
			}
		}
	}
	return most, street
}

// turnsFrom returns the turns of a group's ith lane from the left. Where the group also goes
// through, the model confines each turn to the outermost lane on its side.
func turnsFrom(g *timing.LaneGroup, i int) []timing.LaneTurn {
	if !g.Carries(timing.Through) {
		return g.Turns
	}
	return slices.DeleteFunc(slices.Clone(g.Turns), func(t timing.LaneTurn) bool {
		return t.Turn.Leftward() && i > 0 || t.Turn.Rightward() && i < g.Count-1
	})
}

// fitRoads sets each road back until it is clear of the others, and narrows the lanes until all fit.
func (d *sketch) fitRoads() {
	d.laneWidth = widestLane
	for _, r := range d.roads {
		r.mouth = 1 // in lanes, until their width is known
		for _, other := range d.roads {
			sin, cos := math.Sincos(float64(other.leg-r.leg) * math.Pi / 4)
			if math.Abs(sin) > 0.5 { // neither itself nor the leg opposite
				kerbsMeet := (other.lanes() + r.lanes()*cos) / 2 / math.Abs(sin)
				r.mouth = max(r.mouth, kerbsMeet)
			}
		}
		d.laneWidth = min(d.laneWidth, widestRoad/r.lanes(), deepestMouth/r.mouth)
	}
	for _, r := range d.roads {
		r.mouth = r.mouth*d.laneWidth + cornerRoom
	}
}

// at returns the point at a distance out along a road, and some lanes from the kerb by which traffic enters.
func (d *sketch) at(r *road, out, lanes float64) point {
	return along(r.leg, out, (lanes-r.lanes()/2)*d.laneWidth)
}

// strip adds the part of a road between two distances and two lane lines.
func (d *sketch) strip(p *path, r *road, near, far, from, to float64) {
	a, b, c, e := d.at(r, near, from), d.at(r, far, from), d.at(r, far, to), d.at(r, near, to)
	p.polygon(a.x, a.y, b.x, b.y, c.x, c.y, e.x, e.y)
}

func (p *path) join(a, b point) { p.line(a.x, a.y, b.x, b.y) }

func (r *road) stopLine() float64 {
	if len(r.crossings) == 0 {
		return r.mouth + 2
	}
	return r.mouth + crossingDepth + 3
}

// pavement draws the middle of the junction, out to the stop lines.
func (d *sketch) pavement() {
	var arms, middle path
	var corners []float64
	for _, r := range d.roads {
		d.strip(&arms, r, 0, r.stopLine(), 0, r.lanes())
		first, second := d.at(r, r.mouth, 0), d.at(r, r.mouth, r.lanes())
		corners = append(corners, first.x, first.y, second.x, second.y)
	}
	if len(corners) > 0 {
		middle.polygon(corners...)
	}
	d.draw(arms, fill(asphalt))
	d.draw(middle, fill(asphalt))
}

// exit draws the lanes that leave by a road.
func (d *sketch) exit(r *road) {
	var lanes, chevrons path
	for lane := float64(r.in); lane < float64(r.in+r.out); lane++ {
		d.strip(&lanes, r, r.stopLine()-1, sketchReach, lane+0.04, lane+0.96)
		tip := d.at(r, sketchReach-8, lane+0.5)
		chevrons.join(d.at(r, sketchReach-8-d.laneWidth/3, lane+0.25), tip)
		chevrons.join(d.at(r, sketchReach-8-d.laneWidth/3, lane+0.75), tip)
	}
	d.draw(lanes, fill(asphalt))
	d.draw(chevrons, stroke(muted, 0.8))
	if r.in > 0 && r.out > 0 {
		var centre path
		centre.join(d.at(r, r.stopLine(), float64(r.in)), d.at(r, sketchReach, float64(r.in)))
		d.draw(centre, stroke(yellowFill, 1.2))
	}
	if r.approach == nil {
		d.writeCaption(r)
	}
}

// entry draws an approach's lanes, from the centre line to the kerb, and its caption.
func (d *sketch) entry(r *road) {
	if r.approach == nil {
		return
	}
	d.openButton("approach", r.approach.Bound.Bound(), d.Sprintf("Approach %s", d.OnStreet(d.Bound(r.approach.Bound), r.name)))
	var surface path
	var painted markings
	edge := float64(r.in)
	for _, g := range r.approach.Lanes {
		for i := range g.Count {
			turns := turnsFrom(&g, i)
			d.lane(&surface, r, turns, g.Storage > 0, edge)
			d.laneArrows(&painted, r, turns, edge)
			edge--
		}
	}
	d.draw(surface, fill(asphalt))
	painted.paint(&d.canvas, arrowStroke*d.laneWidth/arrowBox)
	if r.in > 0 {
		var stop path
		stop.join(d.at(r, r.stopLine(), 0), d.at(r, r.stopLine(), float64(r.in)))
		d.draw(stop, stroke(ink, 2))
	}
	d.writeCaption(r)
	d.closeButton()
}

// lane adds one lane, whose left edge is some lanes from the kerb.
func (d *sketch) lane(surface *path, r *road, turns []timing.LaneTurn, bay bool, edge float64) {
	const taper = 8
	left, right, near := edge-0.04, edge-0.96, r.stopLine()
	leftEnd, rightEnd := float64(sketchReach), float64(sketchReach)
	if bay {
		leftEnd = near + bayShare*(sketchReach-near)
		rightEnd = leftEnd + taper
		if slices.ContainsFunc(turns, func(t timing.LaneTurn) bool { return t.Turn.Rightward() }) {
			leftEnd, rightEnd = rightEnd, leftEnd
		}
	}
	a, b, c, e := d.at(r, near, left), d.at(r, leftEnd, left), d.at(r, rightEnd, right), d.at(r, near, right)
	surface.polygon(a.x, a.y, b.x, b.y, c.x, c.y, e.x, e.y)
}

// laneArrows adds a lane's turns, just behind the stop line.
func (d *sketch) laneArrows(to *markings, r *road, turns []timing.LaneTurn, edge float64) {
	scale := d.laneWidth / arrowBox
	shaft := 0.0 // stands aside to leave room for the heads
	for _, t := range turns {
		shaft -= math.Sin(d.bend(r, t.Turn))
		if t.Turn == timing.UTurn {
			shaft++
		}
	}
	where := placing{d.at(r, r.stopLine()+3+arrowBox*scale, edge-0.5), r.approach.Bound, scale}
	for _, t := range turns {
		to.add(where, d.bend(r, t.Turn), 2*max(min(shaft, 1), -1), d.turnColour(t))
	}
}

// bend is the angle, clockwise in radians, from an approach to the leg by which a turn leaves.
func (d *sketch) bend(r *road, turn timing.Turn) float64 {
	exit := d.junction.Exit(timing.MovementID{Bound: r.approach.Bound, Turn: turn})
	return math.Remainder(float64(exit-r.approach.Bound)*math.Pi/4, 2*math.Pi)
}

func (d *sketch) turnColour(t timing.LaneTurn) string {
	switch {
	case d.Phase == "" || t.Free:
		return ink
	case slices.Contains(t.Permitted, d.Phase):
		return permittedColour
	case slices.Contains(t.Protected, d.Phase):
		return protectedColour
	}
	return dimmed
}

func (d *sketch) crossingColour(c timing.Crossing) string {
	switch {
	case d.Phase == "":
		return muted
	case slices.Contains(c.Phases, d.Phase):
		return walkingColour
	}
	return dimmed
}

// crossing draws a zebra. Several on a leg lie side by side, since a study does not say which part each spans.
func (d *sketch) crossing(r *road, i int) {
	c := r.crossings[i]
	depth := crossingDepth / float64(len(r.crossings))
	near, far := r.mouth+float64(i)*depth, r.mouth+(float64(i)+0.85)*depth
	var ground, stripes path
	d.strip(&ground, r, near, far, 0, r.lanes())
	stripes.join(d.at(r, (near+far)/2, 0), d.at(r, (near+far)/2, r.lanes()))
	d.openButton("crossing", c.ID, d.Sprintf("Crossing %s", c.ID))
	d.draw(ground, fill(paper))
	d.draw(stripes, stroke(d.crossingColour(c), far-near)+` stroke-dasharray="2.5"`)
	d.writeCrossing(r.caption.x, r.caption.y+r.caption.height-float64(len(r.crossings)-i-1)*captionLine-3, captionWidth, c)
	d.closeButton()
}

func (d *sketch) openButton(kind, id, label string) {
	if d.Interactive {
		d.printf(`<g role="button" tabindex="0" aria-label="%s" data-%s="%s">`, escape(label), kind, escape(id))
	}
}

func (d *sketch) closeButton() {
	if d.Interactive {
		d.printf(`</g>`)
	}
}
