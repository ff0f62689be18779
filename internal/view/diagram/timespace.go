package diagram

import (
	"cmp"
	"math"
	"slices"

	"retime/coordination"
	"retime/internal/job"
	"retime/timing"
)

// Options say how to draw a diagram. Only the Notation is required.
type Options struct {
	Notation
	// Controllers give the conventions in which offsets are shown.
	Controllers job.Controllers
	// Caption follows the title, to name the period and the timing.
	Caption string
	// Width is that of the drawing. Height is the most that the junctions take, unless there
	// are too many to fit. Both are in pixels; the defaults suit a printed page.
	Width, Height float64
	// Marked holds the signals that carry an asterisk, and Mark explains it.
	Marked map[string]bool
	Mark   string
	// Runs are floating cars, drawn over the bands.
	Runs []job.Drive
	// Interactive adds the handles that the workbench drags. Selected is the junction that stands out.
	Interactive bool
	Selected    string
	// Cycles is how many the time axis spans, and Stretch enlarges distances beyond the Height. Zero
	// leaves each as it fits.
	Cycles  int
	Stretch float64
}

const (
	pageWidth  = 760
	pageHeight = 680
	leastPitch = 16 // from one junction to the next: two bars, or one line of text
	plotMargin = 22 // beyond the first and last junctions, where their queues stand
)

// The directions differ in their edges as well as in colour.
var directionStyles = [2]struct{ colour, dashes, arrow string }{
	{"#1d64b5", "", "↑"},
	{"#7a4a9e", ` stroke-dasharray="5 3"`, "↓"},
}

// timeSpace is a time-space diagram (diagrama espaço-tempo) being drawn. Time runs to the right.
type timeSpace struct {
	canvas
	*Corridor
	Options
	labels      []string
	y           []float64 // of each row
	timelines   []*timing.Timeline
	usual       []*timing.Timeline // at the mean greens; nil under fixed splits
	left, right float64            // of the plot
	top, bottom float64
	perMetre    float64
	pitch       float64 // the least from one junction to the next
	barHeight   float64
	nudged      bool // some rows were too close to be drawn to scale
	leftTurns   bool // a protected left turn was drawn
	earlyGreens bool // some green usually starts before its time
	faint       bool // bands of single links were drawn beside those of stretches
	cutQueue    bool // a queue was longer than its room
	notes       []string
}

// TimeSpace draws both directions' greens and the bands, to scale.
func (c *Corridor) TimeSpace(o Options) []byte {
	const fewestCycles, mostCycles = 2, 4
	driven := c.driven()
	d := c.begin(o, len(driven))
	cycle, travel := seconds(c.cycle), 0.0
	for _, direction := range driven {
		travel = max(travel, float64(c.paths[direction][len(c.paths[direction])-1].Travel))
	}
	cycles := cmp.Or(float64(o.Cycles), min(max(math.Ceil(travel/cycle)+1, fewestCycles), mostCycles))
	time := axis{d.left, d.right - d.left, cycle * cycles}

	d.selection()
	d.frame(time)
	d.clipped(time, func() {
		for _, direction := range driven {
			d.bands(time, direction)
		}
	})
	for k, direction := range driven {
		d.bars(time, direction)
		key := legend{&d.canvas, 0, float64(32 + k*(lineHeight+2)), d.Width}
		x, y := key.entry(d.bandText(direction))
		d.paintBand(direction, box(x, y-5, swatchWidth, 10), append(swatchLine(x, y-5), swatchLine(x, y+5)...), len(c.through(direction)) > 0)
	}
	if len(o.Runs) > 0 {
		d.clipped(time, func() { d.runs(time) })
	}
	return d.end(o.Sprintf("Time-space diagram: %s", c.Title()), []axis{time}, d.runKeys)
}

func swatchLine(x, y float64) path { return line(x, y, x+swatchWidth, y) }

// directionName adds the heading that most stops share. A winding corridor has none.
func (d *timeSpace) directionName(direction int) string {
	name := directionStyles[direction].arrow + " " + [2]string{d.Label("Outbound"), d.Label("Inbound")}[direction]
	stops := map[timing.Compass]int{}
	for _, stop := range d.paths[direction] {
		if stops[stop.Movement.Bound]++; 2*stops[stop.Movement.Bound] > len(d.paths[direction]) {
			return name + " (" + d.Bound(stop.Movement.Bound) + ")"
		}
	}
	return name
}

func (d *timeSpace) bandText(direction int) string {
	band, whole := d.band(direction), d.paths[direction]
	last := whole[len(whole)-1]
	speed := float64(last.Distance) / float64(last.Travel) / float64(d.Speed)
	var widths []timing.Seconds
	for _, b := range d.through(direction) {
		widths = append(widths, bandOf(b, direction).Width)
	}
	switch {
	case band.Width <= 0 && len(widths) == 1:
		return d.Sprintf("%s: no through band at %s %s; one stretch has a band of %.1f s",
			d.directionName(direction), d.Number(speed, 0), d.SpeedName, widths[0])
	case band.Width <= 0 && len(widths) > 1:
		return d.Sprintf("%s: no through band at %s %s; %d stretches have bands of %.1f to %.1f s",
			d.directionName(direction), d.Number(speed, 0), d.SpeedName, len(widths), slices.Min(widths), slices.Max(widths))
	case band.Width <= 0:
		return d.Sprintf("%s: no through band at %s %s; link bands are shown", d.directionName(direction), d.Number(speed, 0), d.SpeedName)
	case len(band.Path) < len(d.Junctions):
		return d.Sprintf("%s: band %.1f s at %s %s, through %d of the %d junctions", d.directionName(direction), band.Width, d.Number(speed, 0), d.SpeedName, len(band.Path), len(d.Junctions))
	}
	return d.Sprintf("%s: band %.1f s at %s %s", d.directionName(direction), band.Width, d.Number(speed, 0), d.SpeedName)
}

// clipped keeps what is drawn within a plot. An inner viewport does that without an id.
func (d *timeSpace) clipped(time axis, draw func()) {
	x, y, width, height := number(time.left), number(d.top), number(time.width), number(d.bottom-d.top)
	d.printf(`<svg x="%s" y="%s" width="%s" height="%s" viewBox="%[1]s %[2]s %[3]s %[4]s">`, x, y, width, height)
	draw()
	d.printf(`</svg>`)
}

// linkBand is a band where it leaves a stop line.
type linkBand struct {
	coordination.LinkBand
	cycle timing.Tenths
}

// bands draws a direction's bands link by link, so that they meet each stop line at their true
// time. A link that no band passes shows its own, faintly.
func (d *timeSpace) bands(time axis, direction int) {
	passing := map[[2]string]linkBand{}
	for _, b := range d.through(direction) {
		band := bandOf(b, direction)
		for k := 1; k < len(band.Path); k++ {
			from, to := band.Path[k-1], band.Path[k]
			leaving := coordination.LinkBand{Start: band.Start + from.Travel, Width: band.Width}
			passing[[2]string{from.Junction, to.Junction}] = linkBand{leaving, b.Cycle}
		}
	}
	whole := d.band(direction)
	timed := slices.DeleteFunc(d.along(direction), func(i int) bool { return d.rows[i].plan == nil })
	var through, alone struct{ area, edges path }
	for k := 1; k < min(len(timed), len(whole.Path)); k++ {
		from, to := timed[k-1], timed[k]
		if d.rows[from].free() || d.rows[to].free() {
			continue
		}
		shape := &through
		band, passes := passing[[2]string{d.rows[from].ID, d.rows[to].ID}]
		if !passes {
			shape = &alone
			band = linkBand{whole.Links[k-1], max(d.rows[from].plan.Cycle, d.rows[to].plan.Cycle)}
		}
		travel, period := float64(whole.Path[k].Travel-whole.Path[k-1].Travel), seconds(band.cycle)
		width := float64(band.Width)
		for t := earliest(float64(band.Start), travel+width, period); t < time.span && width > 0; t += period {
			x1, x2, across := time.x(t), time.x(t+travel), time.x(width)-time.left
			shape.area.polygon(x1, d.y[from], x2, d.y[to], x2+across, d.y[to], x1+across, d.y[from])
			shape.edges.line(x1, d.y[from], x2, d.y[to])
			shape.edges.line(x1+across, d.y[from], x2+across, d.y[to])
		}
	}
	d.paintBand(direction, alone.area, alone.edges, false)
	d.paintBand(direction, through.area, through.edges, true)
	d.faint = d.faint || len(alone.area) > 0 && len(through.area) > 0
}

// earliest returns the first recurrence of a start whose stretch reaches past time zero.
func earliest(start, reach, period float64) float64 {
	return start - period*math.Floor((start+reach)/period)
}

func (d *timeSpace) paintBand(direction int, area, edges path, through bool) {
	style := directionStyles[direction]
	if through {
		d.draw(area, fill(style.colour)+` fill-opacity="0.2"`)
		d.draw(edges, stroke(style.colour, 1.1)+style.dashes)
		return
	}
	d.draw(area, fill(style.colour)+` fill-opacity="0.08"`)
	d.draw(edges, stroke(style.colour, 0.5)+` stroke-opacity="0.7"`+style.dashes)
}

// barTop puts each direction's bar on the side from which its traffic arrives.
func (d *timeSpace) barTop(row, direction int) float64 {
	return d.y[row] - float64(direction)*d.barHeight
}

const leftTurnStyle = `fill="none" stroke="#fff" stroke-width="3" stroke-dasharray="1.5 1.5"`

func (d *timeSpace) bars(time axis, direction int) {
	var bars lights
	var turns, turnGround, untimed, free path
	for _, i := range d.along(direction) {
		r, top := d.rows[i], d.barTop(i, direction)
		if r.plan == nil {
			untimed.line(time.left, d.y[i], time.left+time.width, d.y[i])
			continue
		}
		if r.free() {
			free.box(time.left, top, time.width, d.barHeight)
			continue
		}
		ahead, left := r.greens(d.timelines[i], direction)
		if d.usual[i] != nil {
			usual, _ := r.greens(d.usual[i], direction)
			for _, early := range earlyGreens(ahead, usual, r.plan.Cycle) {
				time.repeat(early.Start, early.Length, r.plan.Cycle, func(x, width float64) { bars.early.box(x, top, width, d.barHeight) })
			}
		}
		bars.bar(time, top, d.barHeight, ahead, 0, r.plan.Cycle)
		for _, g := range left {
			time.repeat(g.Start, g.Length, r.plan.Cycle, func(x, width float64) {
				turns.line(x, top+d.barHeight/2, x+width, top+d.barHeight/2)
				turnGround.box(x, top+d.barHeight/2-1.5, width, 3)
			})
		}
	}
	bars.paint(&d.canvas)
	d.draw(turnGround, fill(ink))
	d.draw(turns, leftTurnStyle)
	d.draw(untimed, stroke(muted, 1)+` stroke-dasharray="2 3"`)
	d.draw(free, freeStyle)
	d.leftTurns = d.leftTurns || len(turns) > 0
	d.earlyGreens = d.earlyGreens || len(bars.early) > 0
}

const freeStyle = `fill="` + hairline + `" stroke="` + muted + `" stroke-width="0.6"`

// earlyGreens returns the parts of the usual greens that come before a planned green starts.
func earlyGreens(planned, usual []timing.Green, cycle timing.Tenths) (early []timing.Span) {
	for _, u := range usual {
		for _, p := range planned {
			lead := (p.Start - u.Start).Mod(cycle)
			if u.Length >= cycle { // nothing else is ever served
				lead = cycle - p.Length
			}
			if lead > 0 && lead <= u.Length && p.Length < cycle {
				early = append(early, timing.Span{Start: (p.Start - lead).Mod(cycle), Length: lead})
			}
		}
	}
	return early
}
