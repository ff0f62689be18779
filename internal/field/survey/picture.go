package survey

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"strings"

	"retime/timing"
	"retime/timing/saturation"
)

// Result is a lane and what was measured on it.
type Result struct {
	ID string
	saturation.Measurement
}

const (
	pictureWidth = 900
	panelHeight  = 330
	plotHeight   = 230
	ink          = "#1f2937"
	accent       = "#b45309"
	faintInk     = "#2563eb"
)

// plot maps values to a rectangle of the picture.
type plot struct {
	*bytes.Buffer
	left, top, width    float64
	fromX, toX, heightY float64
}

func (p plot) x(v float64) float64 { return p.left + p.width*(v-p.fromX)/(p.toX-p.fromX) }
func (p plot) y(v float64) float64 { return p.top + plotHeight*(1-v/p.heightY) }

func (p plot) text(x, y float64, attributes, text string) {
	fmt.Fprintf(p, `<text x="%.1f" y="%.1f" %s>%s</text>`+"\n", x, y, attributes, html.EscapeString(text))
}

func (p plot) line(x1, y1, x2, y2 float64, attributes string) {
	fmt.Fprintf(p, `<line x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f" %s/>`+"\n", p.x(x1), p.y(y1), p.x(x2), p.y(y2), attributes)
}

// tick returns a round step that cuts a span into at most eight.
func tick(span float64) float64 {
	for step := 1.0; ; step *= 10 {
		for _, s := range []float64{step, 2 * step, 5 * step} {
			if span/s <= 8 {
				return s
			}
		}
	}
}

func (p plot) axes(across, up string) {
	const grid = `stroke="#e5e7eb"`
	for v, step := 0.0, tick(p.heightY); v <= p.heightY; v += step {
		p.line(p.fromX, v, p.toX, v, grid)
		p.text(p.left-6, p.y(v)+4, `text-anchor="end"`, fmt.Sprint(v))
	}
	step := tick(p.toX - p.fromX)
	for v := math.Ceil(p.fromX/step) * step; v <= p.toX; v += step {
		p.line(v, 0, v, p.heightY, grid)
		p.text(p.x(v), p.y(0)+16, `text-anchor="middle"`, fmt.Sprint(v))
	}
	p.text(p.left+p.width/2, p.y(0)+34, `text-anchor="middle"`, across)
	p.text(p.left, p.top-8, "", up)
}

// Picture draws, for each lane, the cumulative curves with the fitted line, and the spread
// of the cycles' flows with the interval of their mean. It is an SVG file.
func Picture(lanes []Result, say func(timing.Phrase) string) []byte {
	out := &bytes.Buffer{}
	height := panelHeight * len(lanes)
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="12" fill="%s">`+"\n",
		pictureWidth, height, ink)
	fmt.Fprintf(out, `<rect width="%d" height="%d" fill="white"/>`+"\n", pictureWidth, height)
	for i, lane := range lanes {
		top := float64(i*panelHeight + 56)
		curves := plot{Buffer: out, left: 50, top: top, width: 440}
		curves.text(curves.left, top-32, `font-size="15" font-weight="bold"`, say(timing.Say("Lane %s: %.0f PCU/h from %d cycles, start loss %.1f s",
			lane.ID, float64(lane.Mean), lane.Cycles, float64(lane.StartLoss))))
		curves.drawCurves(lane, say)
		plot{Buffer: out, left: 560, top: top, width: 310}.drawSpread(lane, say)
	}
	out.WriteString("</svg>\n")
	return out.Bytes()
}

func (p plot) drawCurves(lane Result, say func(timing.Phrase) string) {
	for _, cycle := range lane.Kept {
		for _, point := range cycle.Curve {
			p.toX, p.heightY = max(p.toX, float64(point.Time)+1), max(p.heightY, point.PCU+1)
		}
	}
	p.axes(say(timing.Say("Seconds from the start of green")), say(timing.Say("PCU discharged: each cycle, and the fitted line")))
	for _, cycle := range lane.Kept {
		var points []string
		for _, point := range cycle.Curve {
			points = append(points, fmt.Sprintf("%.1f,%.1f", p.x(float64(point.Time)), p.y(point.PCU)))
		}
		fmt.Fprintf(p, `<polyline points="%s" fill="none" stroke="%s" stroke-opacity="0.3"/>`+"\n", strings.Join(points, " "), faintInk)
	}
	rate, start := float64(lane.Mean)/3600, float64(lane.StartLoss)
	from, to := max(0, start), min(p.toX, start+p.heightY/rate)
	p.line(from, (from-start)*rate, to, (to-start)*rate, `stroke="`+accent+`" stroke-width="2.5"`)
}

func (p plot) drawSpread(lane Result, say func(timing.Phrase) string) {
	low, high, hasInterval := lane.Interval()
	least, most := float64(lane.Mean)-200, float64(lane.Mean)+200
	if hasInterval {
		least, most = min(least, float64(low)), max(most, float64(high))
	}
	for _, cycle := range lane.Kept {
		least, most = min(least, float64(cycle.Flow)), max(most, float64(cycle.Flow))
	}
	step := tick((most - least) / 2)
	p.fromX, p.toX = math.Floor(least/step)*step, (math.Floor(most/step)+1)*step
	bars := make([]float64, int(math.Round((p.toX-p.fromX)/step)))
	for _, cycle := range lane.Kept {
		i := min(len(bars)-1, int((float64(cycle.Flow)-p.fromX)/step))
		bars[i]++
		p.heightY = max(p.heightY, bars[i]+1)
	}
	p.axes(say(timing.Say("PCU per hour of green")), say(timing.Say("Cycles, with the mean and its 95%% interval")))
	for i, n := range bars {
		from := p.fromX + float64(i)*step
		fmt.Fprintf(p, `<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s" fill-opacity="0.45"/>`+"\n",
			p.x(from)+1, p.y(n), p.x(from+step)-p.x(from)-2, p.y(0)-p.y(n), faintInk)
	}
	p.line(float64(lane.Mean), 0, float64(lane.Mean), p.heightY, `stroke="`+accent+`" stroke-width="2.5"`)
	if hasInterval {
		for _, end := range []timing.Flow{low, high} {
			p.line(float64(end), 0, float64(end), p.heightY, `stroke="`+accent+`" stroke-dasharray="4 3"`)
		}
	}
}
