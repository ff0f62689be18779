package diagram

import (
	"math"

	"retime/internal/field/events"
)

// A chart of a log, in pixels.
const (
	chartWidth = 760
	chartLeft  = 36
	chartTop   = 26
	chartFoot  = 206
)

// logChart has the time of day across, and seconds upward.
type logChart struct {
	canvas
	hours events.Span
	top   float64
	cut   bool // something lies above the top
}

func (c *logChart) x(t events.Time) float64 {
	return axis{chartLeft, chartWidth - chartLeft - 18, c.hours.Length().Seconds()}.x((t - c.hours.From).Seconds())
}

// y keeps what is off the scale at its top.
func (c *logChart) y(length events.Time) float64 {
	c.cut = c.cut || length.Seconds() > c.top
	return chartFoot - (chartFoot-chartTop)*min(length.Seconds(), c.top)/c.top
}

// newLogChart draws the axes, and shades the time that was not measured. The scale fits nearly all of some
// lengths: a green that rests all night would otherwise flatten the day.
func newLogChart(title string, s *events.Signal, hours events.Span, lengths []events.Time) *logChart {
	const nearlyAll, mostTicks = 0.98, 12
	most := max(events.Quantile(lengths, nearlyAll).Seconds(), 10)
	step := flowStep(most)
	c := &logChart{hours: hours, top: step * math.Ceil(most/step)}
	c.label(0, lineHeight, chartWidth, strong, title)
	var grid, gaps path
	for _, gap := range s.Coverage.Covered.Without(hours) {
		gaps.box(c.x(gap.From), chartTop, c.x(gap.To)-c.x(gap.From), chartFoot-chartTop)
	}
	c.draw(gaps, fill(hairline))
	for seconds := 0.0; seconds <= c.top; seconds += step {
		y := c.y(events.Time(seconds) * events.Second)
		grid.line(c.x(hours.From), y, c.x(hours.To), y)
		c.text(chartLeft-6, y+4, quiet+trailing, number(seconds))
	}
	tick := 5 * events.Minute
	for _, longer := range []events.Time{15 * events.Minute, 30 * events.Minute, events.Hour, 2 * events.Hour} {
		if hours.Length() > mostTicks*tick {
			tick = longer
		}
	}
	for t := (hours.From + tick - 1) / tick * tick; t <= hours.To; t += tick {
		grid.line(c.x(t), chartFoot, c.x(t), chartFoot+4)
		c.text(c.x(t), chartFoot+lineHeight+2, quiet+centred, t.Clock().Format("15:04"))
	}
	c.draw(grid, stroke(hairline, 1))
	return c
}

func (c *logChart) legend() *legend {
	return &legend{canvas: &c.canvas, y: chartFoot + 2*lineHeight + 6, width: chartWidth}
}

func (c *logChart) close(n Notation, l *legend, s *events.Signal, title string) []byte {
	if len(s.Coverage.Covered.Without(c.hours)) > 0 {
		l.swatch(n.Label("Not measured"), fill(hairline))
	}
	if c.cut {
		c.text(chartWidth-18, lineHeight, quiet+trailing, n.Label("What is longer is drawn at the top"))
	}
	return c.finish(chartWidth, l.y+lineHeight/2, title, false)
}

func servicesIn(p *events.Phase, hours events.Span) (services []events.Service) {
	for _, s := range p.Services {
		if s.Green >= hours.From && s.Yellow < hours.To {
			services = append(services, s)
		}
	}
	return services
}

// Coordination draws the Purdue coordination diagram of one approach: a dot for each arrival, as high as it
// came after the last end of yellow. Those between the green and yellow lines arrive on green.
func Coordination(n Notation, title string, s *events.Signal, p *events.Phase, a *events.Approach, hours events.Span) []byte {
	var cycles []events.Service
	var lengths []events.Time
	for _, service := range servicesIn(p, hours) {
		if service.Red >= hours.From && service.YellowEnd > 0 {
			cycles = append(cycles, service)
			lengths = append(lengths, service.YellowEnd-service.Red)
		}
	}
	c := newLogChart(title, s, hours, lengths)
	var green, yellow, end, dots path
	for i, cycle := range cycles {
		command := byte('L')
		if i == 0 || cycles[i-1].YellowEnd != cycle.Red {
			command = 'M'
		}
		// Each cycle's lines are level, so that a dot lies between them exactly if it came on green.
		level := func(line *path, t events.Time) {
			line.add(command, c.x(cycle.Red), c.y(t-cycle.Red))
			line.add('H', c.x(cycle.YellowEnd))
		}
		level(&green, cycle.Green)
		level(&yellow, cycle.Yellow)
		level(&end, cycle.YellowEnd)
		for _, t := range events.Within(a.Arrivals, events.Span{From: cycle.Red, To: cycle.YellowEnd}) {
			dots.add('M', c.x(t), c.y(t-cycle.Red))
			dots.add('h', 0)
		}
	}
	dot := stroke(ink, 1.8) + ` stroke-linecap="round" stroke-opacity="0.7"`
	c.draw(dots, dot)
	l := c.legend()
	x, y := l.entry(n.Label("Arrival"))
	c.draw(line(x+swatchWidth/2, y, x+swatchWidth/2, y), stroke(ink, 3)+` stroke-linecap="round"`)
	for _, shown := range []struct {
		path         path
		colour, name string
	}{{end, redFill, n.Label("End of yellow")}, {yellow, yellowFill, n.Label("Start of yellow")}, {green, earlyFill, n.Label("Start of green")}} {
		c.draw(shown.path, stroke(shown.colour, 1.4))
		x, y := l.entry(shown.name)
		c.draw(line(x, y, x+swatchWidth, y), stroke(shown.colour, 2))
	}
	return c.close(n, l, s, title)
}

// SplitMonitor draws each split that a phase ran, marked by how its green ended. A planned split of zero is left out.
func SplitMonitor(n Notation, title string, s *events.Signal, p *events.Phase, hours events.Span, planned events.Time) []byte {
	const size = 2.4
	services := servicesIn(p, hours)
	lengths := events.Each(services, events.Service.Split)
	for range len(services) / 10 { // the planned split must be on the scale
		lengths = append(lengths, planned)
	}
	c := newLogChart(title, s, hours, append(lengths, planned))
	l := c.legend()
	if planned > 0 {
		dashed := stroke(muted, 1.2) + ` stroke-dasharray="5 3"`
		c.draw(line(c.x(hours.From), c.y(planned), c.x(hours.To), c.y(planned)), dashed)
		x, y := l.entry(n.Label("Planned split"))
		c.draw(line(x, y, x+swatchWidth, y), dashed)
	}
	square := func(p *path, x, y float64) { p.box(x-size, y-size, 2*size, 2*size) }
	for _, kind := range []struct {
		ending      int
		name, style string
		mark        func(p *path, x, y float64)
	}{
		{events.GapOut, n.Label("Gap-out"), fill(earlyFill), func(p *path, x, y float64) { p.polygon(x-size-1, y, x, y-size-1, x+size+1, y, x, y+size+1) }},
		{events.MaxOut, n.Label("Max-out"), fill(redFill), func(p *path, x, y float64) { p.polygon(x-size-1, y+size, x, y-size-1, x+size+1, y+size) }},
		{events.ForceOff, n.Label("Force-off"), fill(approachColours[0]), square},
		{0, n.Label("No cause logged"), stroke(muted, 1), square},
	} {
		var marks path
		for _, service := range services {
			if service.Ending == kind.ending {
				kind.mark(&marks, c.x(service.Green), c.y(service.Split()))
			}
		}
		if marks != nil {
			x, y := l.entry(kind.name)
			kind.mark(&marks, x+swatchWidth/2, y)
			c.draw(marks, kind.style)
		}
	}
	return c.close(n, l, s, title)
}
