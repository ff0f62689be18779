// Package diagram draws time-space and ring-barrier diagrams as SVG. A drawing needs no style
// sheet, script or id, so it serves alike as a file and within a page.
package diagram

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"retime/internal/view/locale"
	"retime/timing"
)

// Notation is the reader's language and units.
type Notation struct {
	*locale.Printer
	Length                timing.Metres
	Speed                 timing.Speed
	LengthName, SpeedName string
}

// Green, yellow and red are light, medium and dark, so that they differ without their hue.
const (
	greenFill  = "#a9e2b6"
	yellowFill = "#e29400"
	redFill    = "#86191f"
	earlyFill  = "#4d9a68"
	ink        = "#1c2530"
	muted      = "#5b6672"
	hairline   = "#d5dae0"
	paper      = "#ffffff"
	highlight  = "#dce9f8"
)

const (
	fontSize   = 11
	lineHeight = 15
)

// Text styles.
const (
	plain    = ""
	quiet    = ` fill="` + muted + `"`
	strong   = ` font-weight="bold"`
	centred  = ` text-anchor="middle"`
	trailing = ` text-anchor="end"`
)

const svgStart = `<svg xmlns="http://www.w3.org/2000/svg"`

// canvas gathers the elements of a drawing.
type canvas struct{ bytes.Buffer }

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(c, format, args...) }

// finish wraps the elements, once the drawing's height is known.
func (c *canvas) finish(width, height float64, title string, interactive bool) []byte {
	role := "img"
	if interactive {
		role = "group"
	}
	return fmt.Appendf(nil, svgStart+` width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" role="%s" aria-label="%s"`+
		` font-family="Helvetica Neue,Arial,Roboto,sans-serif" font-size="%d" fill="%s"><rect width="100%%" height="100%%" fill="%s"/>%s</svg>`+"\n",
		width, height, role, escape(title), fontSize, ink, paper, c.Bytes())
}

// Framed gives a drawing a margin of paper, which it needs where it stands alone, as on a dark page.
func Framed(drawing []byte) []byte {
	const margin = 14
	var width, height int
	_, _ = fmt.Sscanf(string(drawing), svgStart+` width="%d" height="%d"`, &width, &height) // as finish wrote it
	return fmt.Appendf(nil, svgStart+` width="%d" height="%d" viewBox="0 0 %[1]d %[2]d"><rect width="100%%" height="100%%" fill="%s"/><g transform="translate(%d %[4]d)">%s</g></svg>`+"\n",
		width+2*margin, height+2*margin, paper, margin, bytes.TrimSpace(drawing))
}

func (c *canvas) text(x, y float64, style, text string) {
	start := appendNumber(append(c.AvailableBuffer(), `<text x="`...), x)
	c.Write(appendNumber(append(start, `" y="`...), y))
	c.WriteString(`"` + style + ">" + escape(text) + "</text>")
}

// label writes as much of a text as fits in a width, and keeps the whole as a tooltip.
func (c *canvas) label(x, y, width float64, style, text string) {
	short := fit(text, width)
	if short == text {
		c.text(x, y, style, text)
		return
	}
	c.printf(`<text x="%s" y="%s"%s>%s<title>%s</title></text>`, number(x), number(y), style, escape(short), escape(text))
}

// paragraph wraps a text to a width, and returns the baseline after its last line.
func (c *canvas) paragraph(x, y, width float64, text string) float64 {
	line := ""
	for word := range strings.FieldsSeq(text) {
		if line != "" && textWidth(line+word) > width {
			c.text(x, y, quiet, line)
			line, y = "", y+lineHeight
		}
		line += word + " "
	}
	c.text(x, y, quiet, line)
	return y + lineHeight
}

func (c *canvas) draw(p path, style string) {
	if len(p) > 0 {
		c.printf(`<path d="%s" %s/>`, []byte(p), style)
	}
}

func fill(colour string) string { return `fill="` + colour + `"` }

func stroke(colour string, width float64) string {
	return `fill="none" stroke="` + colour + `" stroke-width="` + number(width) + `"`
}

// path is the data of a path element. All shapes of one style share one, which keeps a city small.
type path []byte

func (p *path) add(command byte, values ...float64) {
	if *p == nil {
		*p = make(path, 0, 128)
	} else if cap(*p)-len(*p) < 64 { // append would grow a long path in many small steps
		*p = slices.Grow(*p, 3*len(*p))
	}
	*p = append(*p, command)
	for i, v := range values {
		if i > 0 && v > -0.1 { // a minus sign parts two numbers too
			*p = append(*p, ' ')
		}
		*p = appendNumber(*p, v)
	}
}

func (p *path) line(x1, y1, x2, y2 float64) { p.add('M', x1, y1, x2, y2) }

func (p *path) polygon(points ...float64) {
	p.add('M', points...)
	p.add('z')
}

func (p *path) box(x, y, width, height float64) {
	if width > 0 {
		p.add('M', x, y)
		p.add('h', width)
		p.add('v', height)
		p.add('h', -width)
		p.add('z')
	}
}

func line(x1, y1, x2, y2 float64) (p path) {
	p.line(x1, y1, x2, y2)
	return p
}

func box(x, y, width, height float64) (p path) {
	p.box(x, y, width, height)
	return p
}

// appendNumber writes a coordinate to a tenth of a pixel.
func appendNumber(to []byte, v float64) []byte {
	tenths := int64(math.Round(v * 10))
	if tenths < 0 {
		to, tenths = append(to, '-'), -tenths
	}
	to = strconv.AppendInt(to, tenths/10, 10)
	if tenths%10 != 0 {
		to = append(to, '.', byte('0'+tenths%10))
	}
	return to
}

func number(v float64) string { return string(appendNumber(nil, v)) }

func escape(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' || strings.ContainsRune(`<>&'"`, r) }) {
		return text
	}
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(locale.Clean(text))) // a Builder cannot fail
	return escaped.String()
}

// textWidth estimates a text in pixels. It errs on the wide side, since the reader's font is not known.
func textWidth(text string) (width float64) {
	for _, letter := range text {
		switch {
		case strings.ContainsRune(" .,:;·()/fijlrtIí", letter):
			width += 3.6
		case letter > unicode.MaxLatin1 || strings.ContainsRune("mwMW", letter):
			width += 10
		case unicode.IsUpper(letter):
			width += 7.8
		default:
			width += 6.2
		}
	}
	return width
}

// fit shortens a text to a width.
func fit(text string, width float64) string {
	short := text
	for most := int(width / 3); most >= 2 && textWidth(short) > width; most-- {
		short = Shorten(text, most)
	}
	return short
}

// Shorten drops the middle of a text, since generated ids often differ only at their ends.
func Shorten(text string, most int) string {
	letters := []rune(text)
	if len(letters) <= max(most, 2) {
		return text
	}
	tail := most / 3
	return string(letters[:max(most-tail-1, 1)]) + "…" + string(letters[len(letters)-tail:])
}

// tickStep returns a round number of seconds that keeps the labels of an axis apart.
func tickStep(pixelsPerSecond float64) float64 {
	const leastGap = 34
	for _, step := range []float64{5, 10, 20, 30, 60, 120, 300} {
		if step*pixelsPerSecond >= leastGap {
			return step
		}
	}
	return 600 * math.Ceil(leastGap/pixelsPerSecond/600)
}

func seconds(t timing.Tenths) float64 { return float64(t.Seconds()) }

// lights gathers bars that show green, yellow and red over time.
type lights struct{ red, early, green, yellow path }

// axis places times from zero to span between two edges.
type axis struct{ left, width, span float64 }

func (a axis) x(t float64) float64 { return a.left + t*a.width/a.span }

// repeat calls draw with the edges of each showing of an interval that recurs every cycle.
func (a axis) repeat(start, length, cycle timing.Tenths, draw func(x, width float64)) {
	for t := start.Mod(cycle) - cycle; seconds(t) < a.span && length > 0; t += cycle {
		if from, to := max(seconds(t), 0), min(seconds(t+length), a.span); to > from {
			draw(a.x(from), a.x(to)-a.x(from))
		}
	}
}

func (a axis) ticks(c *canvas, y float64) {
	var marks path
	c.WriteString("<g" + quiet + centred + ">")
	for t, step := 0.0, tickStep(a.width/a.span); t <= a.span; t += step {
		marks.add('M', a.x(t), y)
		marks.add('v', 4)
		c.text(a.x(t), y+lineHeight, plain, number(t))
	}
	c.WriteString("</g>")
	marks.line(a.left, y, a.left+a.width, y)
	c.draw(marks, stroke(muted, 0.8))
}

// bar adds one movement's lights, with time zero of the axis at origin on the common clock.
func (l *lights) bar(a axis, y, height float64, greens []timing.Green, origin, cycle timing.Tenths) {
	l.red.box(a.left, y, a.width, height)
	for _, g := range greens {
		a.repeat(g.Start-origin, g.Length, cycle, func(x, width float64) { l.green.box(x, y, width, height) })
		a.repeat(g.Start+g.Length-origin, g.Yellow, cycle, func(x, width float64) { l.yellow.box(x, y, width, height) })
	}
}

func (l *lights) paint(c *canvas) {
	c.draw(l.red, fill(redFill)+` stroke="`+ink+`" stroke-width="0.6"`)
	c.draw(l.early, fill(earlyFill))
	c.draw(l.green, fill(greenFill))
	c.draw(l.yellow, fill(yellowFill))
}

// legend lays out swatches and their names in rows.
type legend struct {
	*canvas
	x, y, width float64
}

const swatchWidth = 20

// entry names a swatch, and returns where to draw it: its left edge and its middle.
func (l *legend) entry(name string) (x, y float64) {
	need := swatchWidth + 5 + textWidth(name)
	if l.x > 0 && l.x+need > l.width {
		l.x, l.y = 0, l.y+lineHeight+2
	}
	x = l.x + 1
	l.text(x+swatchWidth+5, l.y, plain, name)
	l.x += need + 12
	return x, l.y - 4
}

func (l *legend) swatch(name, style string) (x, y float64) {
	x, y = l.entry(name)
	l.draw(box(x, y-3.5, swatchWidth, 7), style)
	return x, y
}

func (l *legend) lights(n Notation) {
	const outline = ` stroke="` + ink + `" stroke-width="0.4"`
	l.swatch(n.Label("Green"), fill(greenFill)+outline)
	l.swatch(n.Label("Yellow"), fill(yellowFill)+outline)
	l.swatch(n.Label("Red"), fill(redFill)+outline)
}
