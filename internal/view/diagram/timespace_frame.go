package diagram

import (
	"cmp"
	"math"
	"retime/timing"
	"slices"
	"strings"
)

// The frame that the diagrams of bands and of platoons share: rows, labels, figures, notes and handles.

func (c *Corridor) begin(o Options, headLines int) *timeSpace {
	const figures = 114 // the columns of offsets and distances
	o.Width, o.Height = cmp.Or(o.Width, pageWidth), cmp.Or(o.Height, pageHeight)
	d := &timeSpace{Corridor: c, Options: o, labels: c.names(), right: o.Width - figures, top: float64(26 + headLines*(lineHeight+2))}
	d.Grow(3 << 10 * len(c.rows))
	for i, r := range c.rows {
		if o.Marked[r.signal.ID] {
			d.labels[i] += " *"
		}
		d.left = max(d.left, min(textWidth(d.labels[i]), o.Width/4.6)+10)
		var line, usual *timing.Timeline
		if r.clocked() {
			line = timing.NewTimeline(r.signal, r.plan)
		}
		if r.clocked() && r.mean.Greens != nil {
			usual = timing.NewTimeline(r.signal, r.mean.Plan)
		}
		d.timelines = append(d.timelines, line)
		d.usual = append(d.usual, usual)
	}
	d.left = math.Round(max(d.left, 40))
	d.scale()
	return d
}

// scale makes the plot tall enough for its shortest link, if it can.
func (d *timeSpace) scale() {
	const leastHeight, easyPitch, roomyPitch = 150, 72, 32
	links := float64(len(d.rows) - 1)
	length := max(float64(d.rows[len(d.rows)-1].distance), 1)
	height := max(leastHeight, easyPitch*links)
	for i := 1; i < len(d.rows); i++ {
		height = max(height, min(1.5*leastPitch*length/float64(d.rows[i].distance-d.rows[i-1].distance), 1.5*easyPitch*links))
	}
	d.pitch = leastPitch
	d.perMetre = max(min(height, d.Height), min(roomyPitch*links, max(pageHeight, 1.2*leastPitch*links))) / length
	if d.Interactive {
		d.fitWithin(min(3*easyPitch*links, d.Height)*max(d.Stretch, 1), length)
	}
	exact, spaced := d.rowPositions()
	for i, at := range spaced {
		d.nudged = d.nudged || math.Abs(at-exact[i]) > 1
		d.y = append(d.y, d.top+plotMargin+spaced[len(spaced)-1]-at)
	}
	d.bottom, d.barHeight = d.y[0]+plotMargin, 5.5
	if d.nudged { // thinner bars leave room for the bands between them
		d.barHeight = 4
	}
}

// rowPositions returns where the junctions would be to scale, and where they are drawn.
func (d *timeSpace) rowPositions() (exact, spaced []float64) {
	exact = make([]float64, len(d.rows))
	for i, r := range d.rows {
		exact[i] = float64(r.distance) * d.perMetre
	}
	return exact, spread(exact, d.pitch)
}

// fitWithin takes the largest scale at which the junctions, once spread apart, keep within a height. A drag
// should show the whole corridor.
func (d *timeSpace) fitWithin(height, length float64) {
	const tightPitch, shrink, tries = 12, 0.97, 24
	d.pitch = min(max(height/float64(len(d.rows))/1.5, tightPitch), leastPitch)
	d.perMetre = height / length
	for range tries {
		if _, spaced := d.rowPositions(); spaced[len(spaced)-1]-spaced[0] <= height+1 {
			return
		}
		d.perMetre *= shrink
	}
}

// frame draws the time axis, with a line at the start of each cycle.
func (d *timeSpace) frame(time axis) {
	var cycles path
	clocked := slices.ContainsFunc(d.rows, row.clocked)
	for t := timing.Tenths(0); clocked && seconds(t) <= time.span; t += d.cycle {
		cycles.line(time.x(seconds(t)), d.top, time.x(seconds(t)), d.bottom)
	}
	d.draw(cycles, stroke(hairline, 1))
	time.ticks(&d.canvas, d.bottom)
}

// end draws what both kinds of diagram have: the title, the rows' figures, the legend and the notes.
func (d *timeSpace) end(title string, plots []axis, moreKeys func(*legend)) []byte {
	cycle := d.Sprintf("cycle %s s", d.Bands.Cycle)
	if d.Bands.Cycle == 0 {
		cycle = d.Label("no common cycle")
	}
	if d.Caption != "" {
		cycle = d.Caption + " · " + cycle
	}
	cycle = fit(cycle, d.Width/2)
	d.label(1, 13, (d.Width-textWidth(cycle)-16)/1.2, strong+` font-size="12.5"`, title)
	d.text(d.Width-1, 13, quiet+trailing, cycle)
	d.figures()
	d.text((d.left+d.right)/2, d.bottom+2*lineHeight, quiet+centred, d.Label("Time on the common clock (s)"))

	key := legend{&d.canvas, 0, d.bottom + 3.5*lineHeight, d.Width}
	key.lights(d.Notation)
	if d.earlyGreens {
		key.swatch(d.Label("Usual early green"), fill(earlyFill))
	}
	if slices.ContainsFunc(d.rows, row.free) {
		key.swatch(d.Label("Runs free"), freeStyle)
	}
	if d.leftTurns {
		x, y := key.entry(d.Label("Protected left turn"))
		d.draw(box(x, y-1.5, swatchWidth, 3), fill(ink))
		d.draw(swatchLine(x, y), leftTurnStyle)
	}
	moreKeys(&key)
	height := d.paragraph(1, key.y+lineHeight+3, d.Width-8, strings.Join(d.footnotes(len(plots) == 1), " "))
	if d.Interactive {
		d.handles(plots[0])
	}
	return d.finish(d.Width, height-lineHeight/2, title, d.Interactive)
}

// figures writes each junction's name, offset and distance.
func (d *timeSpace) figures() {
	offsets, distances := d.Width-52, d.Width-5
	d.text(offsets, d.top-2, quiet+trailing, d.Label("Offset"))
	d.text(offsets, d.top+10, quiet+trailing, "s")
	d.text(distances, d.top-2, quiet+trailing, d.Label("Dist."))
	d.text(distances, d.top+10, quiet+trailing, d.LengthName)
	for i, r := range d.rows {
		baseline, offset := d.y[i]+4, "–"
		if r.free() {
			offset = d.Label("free")
		}
		if r.clocked() {
			offset = d.Sprintf("%s", d.Controllers.Offset(r.signal.ID, r.plan))
			if r.plan.Cycle != d.cycle {
				offset += d.Sprintf("/%s", r.plan.Cycle)
			}
		}
		d.label(d.left-8, baseline, d.left-9, trailing, d.labels[i])
		d.text(offsets, baseline, trailing, offset)
		if !d.guessed {
			d.text(distances, baseline, quiet+trailing, d.Number(float64(r.distance/d.Length), 0))
		}
	}
}

func (d *timeSpace) footnotes(sharedPlot bool) []string {
	notes := d.notes
	add := func(applies bool, note string) {
		if applies {
			notes = append(notes, note)
		}
	}
	some := func(is func(row) bool) bool { return slices.ContainsFunc(d.rows, is) }
	twoWay, longest := len(d.driven()) == 2, d.cycle
	add(sharedPlot && twoWay, d.Label("At each junction the lower bar is outbound and the upper one inbound."))
	add(d.Controllers.OwnConventions() && some(row.clocked), d.offsetNote())
	add(!twoWay, d.Label("The corridor is one-way."))
	add(some(func(r row) bool { return r.clocked() && r.plan.Cycle != longest }), d.Label("A signal on a shorter cycle shows it after its offset."))
	add(some(func(r row) bool { return r.plan == nil }), d.Label("A dotted line is a signal without a timing, which the bands ignore."))
	add(d.earlyGreens && sharedPlot, d.Label("Bands use only the planned greens. An early green comes when other phases gap out or are skipped."))
	add(some(row.free), d.Label("A signal that runs free keeps no cycle, so no band passes it."))
	add(d.faint, d.Label("A faint band holds for one link only."))
	add(d.cutQueue, d.Label("A queue with a flat end runs past the junction before, or off the diagram."))
	add(d.nudged, d.Label("Junctions too close for the scale are drawn slightly apart."))
	add(d.guessed, d.Label("A link's length is not known, so distances are not to scale."))
	add(len(d.omitted) > 0, d.Sprintf("Not linked to the rest, and not drawn: %s.", Shorten(strings.Join(d.omitted, ", "), 90)))
	add(some(func(r row) bool { return d.Marked[r.signal.ID] }), "* "+d.Mark)
	return notes
}

// offsetNote names the convention of the offsets.
func (d *timeSpace) offsetNote() string {
	first := d.rows[max(slices.IndexFunc(d.rows, row.clocked), 0)].signal.ID
	differs := func(r row) bool {
		return r.clocked() && d.Controllers[r.signal.ID].OffsetReference != d.Controllers[first].OffsetReference
	}
	if slices.ContainsFunc(d.rows, differs) {
		return d.Label("Each offset is counted as its own controller counts it.")
	}
	return d.Sprintf("Offsets are counted to the %s of the coordinated phases.", d.Controllers.Event(first))
}

func (d *timeSpace) selection() {
	for i, r := range d.rows {
		if d.Interactive && r.ID == d.Selected {
			d.draw(box(0, d.y[i]-d.pitch/2-1, d.Width, d.pitch+2), fill(highlight))
		}
	}
}

// handles lays a slider over each junction that has a timing, from the top down.
func (d *timeSpace) handles(time axis) {
	for i, r := range slices.Backward(d.rows) {
		if r.plan == nil {
			continue
		}
		d.printf(`<rect data-kind="offset" x="1" y="%s" width="%s" height="%s" fill="transparent" tabindex="0" role="slider" aria-label="%s"`+
			` aria-valuemin="0" aria-valuemax="%s" aria-valuenow="%s" data-key="offset %s" data-junction="%[7]s" data-scale="%.4f" data-cycles="%.0f"/>`,
			number(d.y[i]-d.pitch/2), number(d.Width-2), number(d.pitch), escape(d.Sprintf("Offset of %s", d.labels[i])),
			r.plan.Cycle, d.Controllers.Offset(r.signal.ID, r.plan), escape(r.ID), time.width/time.span, time.span/seconds(d.cycle))
	}
}
