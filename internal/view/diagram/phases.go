package diagram

import (
	"cmp"
	"math"
	"slices"

	"retime/timing"
)

// Service is what one phase lets go.
type Service struct {
	Protected, Permitted []Served
	Crossings            []timing.Crossing
}

// Served is a movement at one of a signal's junctions.
type Served struct {
	Junction string
	timing.MovementID
}

// ServiceOf lists the movements and crossings of a phase.
func ServiceOf(s *timing.Signal, id timing.PhaseID) (service Service) {
	for _, j := range s.Junctions {
		for _, a := range j.Approaches {
			for _, g := range a.Lanes {
				for _, t := range g.Turns {
					service.add(Served{j.ID, timing.MovementID{Bound: a.Bound, Turn: t.Turn}}, t, id)
				}
			}
		}
		for _, crossing := range j.Crossings {
			if slices.Contains(crossing.Phases, id) {
				service.Crossings = append(service.Crossings, crossing)
			}
		}
	}
	return service
}

func (s *Service) add(m Served, t timing.LaneTurn, id timing.PhaseID) {
	switch {
	case slices.Contains(s.Protected, m) || slices.Contains(s.Permitted, m):
	case slices.Contains(t.Permitted, id):
		s.Permitted = append(s.Permitted, m)
	case slices.Contains(t.Protected, id):
		s.Protected = append(s.Protected, m)
	}
}

// cell is a phase's place in its ring, counted from the first barrier.
type cell struct {
	timing.PhaseTime
	ring  int
	start timing.Tenths
}

func layOut(p *timing.Plan) (cells []cell, barriers []timing.Tenths) {
	var barrier timing.Tenths
	for b := 0; slices.ContainsFunc(p.Sequence, func(ring [][]timing.PhaseID) bool { return b < len(ring) }); b++ {
		next := barrier
		for r, ring := range p.Sequence {
			at := barrier
			for _, id := range slices.Concat(ring[min(b, len(ring)):min(b+1, len(ring))]...) {
				if t := p.Phase(id); t != nil {
					cells, at = append(cells, cell{*t, r, at}), at+t.Split
				}
			}
			next = max(next, at)
		}
		barrier, barriers = next, append(barriers, next)
	}
	return cells, barriers
}

const (
	ringTop    = 8
	ringHeight = 62
	ringPitch  = ringHeight + 6
)

// phaseChart is a ring-barrier or stage diagram being drawn.
type phaseChart struct {
	canvas
	Options
	signal                      *timing.Signal
	plan                        *timing.Plan
	time                        axis
	permitted, walking, flashes bool // the legend needs these
}

// Phases draws a plan's rings and barriers to scale, with each phase's movements. A stage plan
// also gets a bar for each signal group (diagrama de barras). The plan must have a cycle.
func Phases(s *timing.Signal, p *timing.Plan, o Options) []byte {
	o.Width = cmp.Or(o.Width, pageWidth)
	d := &phaseChart{Options: o, signal: s, plan: p}
	cells, barriers := layOut(p)
	staged, left := len(p.Sequence) == 1, 48.0
	if staged && !o.Interactive {
		left = 96
	}
	if staged && !o.Interactive { // room for the names of the lane groups, in the reader's language
		const gap, junctionID = 6, 44
		names := textWidth(o.Lanes(timing.West, "LTR")) + gap
		if len(s.Junctions) > 1 {
			names += junctionID
		}
		left = max(left, names)
	}
	d.time = axis{left, o.Width - left - 14, seconds(slices.Max(append(barriers, p.Cycle)))}
	for r := range p.Sequence {
		name := o.Sprintf("Ring %d", r+1)
		if staged {
			name = o.Label("Stages")
		}
		d.text(1, ringTop+float64(r)*ringPitch+ringHeight/2, quiet, name)
	}
	d.boxes(cells)
	for _, c := range cells {
		d.cell(c)
	}
	y := ringTop + float64(len(p.Sequence))*ringPitch
	for _, at := range barriers {
		if !staged {
			d.draw(line(d.time.x(seconds(at)), ringTop-5, d.time.x(seconds(at)), y-1), stroke(ink, 2.5))
		}
	}
	var origin timing.Tenths
	if len(cells) > 0 {
		origin = p.Starts()[slices.IndexFunc(p.Phases, func(t timing.PhaseTime) bool { return t.ID == cells[0].ID })]
	}
	if staged && !o.Interactive {
		y = d.groups(y, origin)
	}
	d.time.ticks(&d.canvas, y+2)
	if !p.Free {
		x := d.time.x(seconds((o.Controllers.Offset(s.ID, p) - origin).Mod(p.Cycle)))
		d.draw(pointer(x, ringTop-1), fill(ink))
	}
	if o.Interactive {
		d.handles(cells)
	}
	return d.finish(o.Width, d.key(y+2.5*lineHeight), o.Sprintf("Phases of %s", s.ID), o.Interactive)
}

func pointer(x, y float64) (p path) {
	p.polygon(x, y, x-4.5, y-7, x+4.5, y-7)
	return p
}

// edge returns where a time within a phase's split is drawn.
func (d *phaseChart) edge(c cell, t timing.Tenths) float64 {
	return d.time.x(seconds(c.start + min(max(t, 0), c.Split)))
}

// boxes draws each phase's box, with its lights along the bottom.
func (d *phaseChart) boxes(cells []cell) {
	const strip = 8
	var boxes, flashing path
	var bar lights
	for _, c := range cells {
		x := func(t timing.Tenths) float64 { return d.edge(c, t) }
		left, width, top := x(0), x(c.Split)-x(0), ringTop+float64(c.ring)*ringPitch
		boxes.box(left, top, width, ringHeight)
		y, yellow, red := top+ringHeight-strip, c.Split-c.Yellow-c.AllRed, c.Split-c.AllRed
		bar.red.box(left, y, width, strip)
		endOfGreen := c.LPI + d.signal.ShownGreen(c.PhaseTime)
		bar.green.box(x(c.LPI), y, x(endOfGreen)-x(c.LPI), strip)
		bar.yellow.box(x(yellow), y, x(red)-x(yellow), strip)
		if endOfGreen < yellow {
			flashing.line(x(endOfGreen), y+strip/2, x(yellow), y+strip/2)
			d.flashes = true
		}
	}
	d.draw(boxes, `fill="#f5f7f9" stroke="`+muted+`" stroke-width="0.6"`)
	bar.paint(&d.canvas)
	d.draw(flashing, flashingStyle)
}

// cell writes a phase's name, split and movements in its box.
func (d *phaseChart) cell(c cell) {
	const icon = 36
	left, top := d.edge(c, 0), ringTop+float64(c.ring)*ringPitch
	width := d.edge(c, c.Split) - left
	name, split := fit(string(c.ID), (width-6)/1.1), d.Sprintf("%s s", c.Split)
	if width > 12 {
		d.text(left+4, top+13, strong, name)
	}
	if width > textWidth(name+split)+12 {
		d.text(left+width-4, top+13, trailing, split)
	}
	service := ServiceOf(d.signal, c.ID)
	size := min(icon, (width-2)/float64(len(d.signal.Junctions)))
	for j, junction := range d.signal.Junctions {
		if size >= icon/2 {
			centre := left + width/2 + size*(float64(j)-float64(len(d.signal.Junctions)-1)/2)
			d.printf(`<g transform="translate(%s %s) scale(%.2f)">`, number(centre), number(top+34), size/icon)
			d.movements(service, &junction)
			d.printf(`</g>`)
		}
	}
}

// Arrows of a northbound approach, about the junction's centre: the shaft, then the head.
var arrows = map[timing.Turn][2]string{
	timing.UTurn:      {"M3 17V9a3 3 0 0 0-6 0v3", "M-3 17l-2.6-5h5.2z"},
	timing.SharpLeft:  {"M3 17V2L-8 10", "M-12 13l2.5-5.2 3.1 4.2z"},
	timing.Left:       {"M3 17V8Q3 1-4 1h-7", "M-16 1l5-2.6v5.2z"},
	timing.Through:    {"M7 17V-12", "M7-17l2.6 5h-5.2z"},
	timing.Right:      {"M7 17v-2q0-4 4-4h2", "M18 11l-5-2.6v5.2z"},
	timing.SharpRight: {"M7 17V9l6 5", "M17 17l-5.6-1.1 3.3-4z"},
}

const (
	givesWay  = ` stroke-dasharray="2.5 2"`
	walkStyle = `fill="none" stroke="#1d64b5" stroke-width="3.5" stroke-dasharray="1.6 1.8"`
)

func degrees(c timing.Compass) int { return 45 * int(c-timing.North) }

// movements draws a plan view of one junction, with north at the top.
func (d *phaseChart) movements(service Service, j *timing.Junction) {
	for kind, served := range [][]Served{service.Protected, service.Permitted} {
		for _, a := range j.Approaches {
			var shafts, heads string
			for _, m := range served {
				if m.Junction == j.ID && m.Bound == a.Bound {
					shafts += arrows[m.Turn][0]
					heads += arrows[m.Turn][1]
				}
			}
			if shafts != "" {
				d.printf(`<g transform="rotate(%d)"><path d="%s" %s%s/><path d="%s"/></g>`,
					degrees(a.Bound), shafts, stroke(ink, 1.3), [2]string{"", givesWay}[kind], heads)
				d.permitted = d.permitted || kind == 1
			}
		}
	}
	for _, crossing := range service.Crossings {
		own := slices.ContainsFunc(j.Crossings, func(c timing.Crossing) bool { return c.ID == crossing.ID && c.Leg == crossing.Leg })
		if own && crossing.Leg != 0 {
			d.printf(`<path transform="rotate(%d)" d="M-11-17H11" %s/>`, degrees(crossing.Leg), walkStyle)
			d.walking = true
		}
	}
}

// groups draws a bar for the turns of an approach that are shown the same lights, and for each crossing.
func (d *phaseChart) groups(y float64, origin timing.Tenths) float64 {
	const pitch, height = 13, 8
	type group struct {
		approach timing.LaneGroupID
		turns    []timing.Turn
		greens   []timing.Green
	}
	var groups []group
	line := timing.NewTimeline(d.signal, d.plan)
	for _, turn := range line.Turns {
		turn.Group.Index = 0
		i := slices.IndexFunc(groups, func(g group) bool { return g.approach == turn.Group && slices.Equal(g.greens, turn.Greens) })
		if i < 0 {
			i, groups = len(groups), append(groups, group{approach: turn.Group, greens: turn.Greens})
		}
		if !slices.Contains(groups[i].turns, turn.Turn) {
			groups[i].turns = append(groups[i].turns, turn.Turn)
		}
	}
	var bars lights
	var flashing path
	add := func(junction, name string, greens []timing.Green) {
		if len(d.signal.Junctions) > 1 {
			name = Shorten(junction, 7) + " " + name
		}
		d.label(1, y+height, d.time.left-4, plain, name)
		bars.bar(d.time, y, height, greens, origin, d.plan.Cycle)
		y += pitch
	}
	for _, g := range groups {
		name := ""
		for _, turn := range g.turns {
			name += turn.String()
		}
		add(g.approach.Junction, d.Lanes(g.approach.Bound, name), g.greens)
	}
	for _, crossing := range line.Crossings {
		var walks []timing.Green
		for _, w := range crossing.Walks {
			walks = append(walks, timing.Green{Span: w.Span})
			d.time.repeat(w.Start+w.Length-origin, w.Flashing, d.plan.Cycle, func(x, width float64) { flashing.line(x, y+height/2, x+width, y+height/2) })
		}
		add(crossing.Junction, d.Sprintf("Ped. %s", crossing.ID), walks)
	}
	bars.paint(&d.canvas)
	d.draw(flashing, flashingStyle)
	d.flashes = d.flashes || len(flashing) > 0
	return y
}

const flashingStyle = `fill="none" stroke="#fff" stroke-width="7" stroke-dasharray="3 3"`

// key draws the legend, and returns the height of the drawing.
func (d *phaseChart) key(y float64) float64 {
	key := legend{&d.canvas, 0, y, d.Width}
	key.lights(d.Notation)
	if d.flashes {
		d.draw(swatchLine(key.swatch(d.Label("Flashing"), fill(redFill))), flashingStyle)
	}
	if d.permitted {
		d.draw(swatchLine(key.entry(d.Label("Gives way"))), stroke(ink, 1.3)+givesWay)
	}
	if d.walking {
		d.draw(swatchLine(key.entry(d.Label("Crossing"))), walkStyle)
	}
	if d.plan.Free {
		key.entry(d.Label("Runs free; drawn at its maximum greens"))
		return math.Ceil(key.y + 5)
	}
	x, middle := key.entry(d.Sprintf("Offset: %s s, to the %s", d.Controllers.Offset(d.signal.ID, d.plan),
		d.Controllers.Event(d.signal.ID)))
	d.draw(pointer(x+swatchWidth-5, middle+4), fill(ink))
	return math.Ceil(key.y + 5)
}

// handles lays a slider over each edge between two phases of a ring.
func (d *phaseChart) handles(cells []cell) {
	slices.SortStableFunc(cells, func(a, b cell) int { return a.ring - b.ring })
	for i := 1; i < len(cells); i++ {
		c, next := cells[i-1], cells[i]
		if c.ring != next.ring {
			continue
		}
		x, top := d.time.x(seconds(c.start+c.Split)), ringTop+float64(c.ring)*ringPitch
		d.draw(box(x-2.5, top+20, 5, 20), `fill="#fff" stroke="`+ink+`"`)
		d.printf(`<rect data-kind="split" x="%s" y="%s" width="14" height="%d" fill="transparent" tabindex="0" role="slider" aria-label="%s" aria-valuemin="0"`+
			` aria-valuemax="%s" aria-valuenow="%s" data-key="split %s" data-phase="%[7]s" data-from="%s" data-junction="%s" data-scale="%.4f"/>`,
			number(x-7), number(top), ringHeight, escape(d.Sprintf("Split of phase %s", c.ID)), d.plan.Cycle, c.Split,
			escape(string(c.ID)), escape(string(next.ID)), escape(d.Selected), d.time.width/d.time.span)
	}
}
