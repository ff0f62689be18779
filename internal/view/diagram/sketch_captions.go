package diagram

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"retime/timing"
)

const (
	captionLine   = 13
	volumeLine    = 17
	volumesInLine = 3
	captionGap    = 6
)

// caption is the text at the end of a road. The lines of its crossings come last.
type caption struct {
	x, y, height float64 // of its top left corner
	title        []string
	volumes      []timing.Movement
	lanes        []laneLine
}

// laneLine says which phases serve a lane group, or some of its turns.
type laneLine struct{ text, colour string }

func (d *sketch) captionOf(r *road) (c caption) {
	switch a := r.approach; {
	case a != nil:
		c.title = []string{d.OnStreet(d.ShortBound(a.Bound), r.name)}
		if textWidth(c.title[0]) > captionWidth/boldWidening {
			c.title = append([]string{d.ShortBound(a.Bound)}, twoLines(r.name)...)
		}
		c.volumes = slices.SortedFunc(slices.Values(a.Movements), func(a, b timing.Movement) int { return cmp.Compare(a.Turn, b.Turn) })
		for _, g := range a.Lanes {
			c.lanes = append(c.lanes, d.laneLines(a.Bound, &g)...)
		}
	case r.name != "":
		c.title = twoLines(r.name)
	}
	if r.in == 0 && r.out > 0 {
		c.lanes = append(c.lanes, laneLine{d.Label("Exit only"), muted})
	}
	rows := (len(c.volumes) + volumesInLine - 1) / volumesInLine
	c.height = float64((len(c.title)+len(c.lanes)+len(r.crossings))*captionLine + rows*volumeLine)
	return c
}

// boldWidening is how much wider a bold text is than a plain one.
const boldWidening = 1.06

// twoLines breaks a title that is too long for a caption at the last space that fits.
func twoLines(title string) []string {
	words := strings.Fields(title)
	for n := len(words); n > 0; n-- {
		first := strings.Join(words[:n], " ")
		if textWidth(first) > captionWidth/boldWidening {
			continue
		}
		if n < len(words) {
			return []string{first, strings.Join(words[n:], " ")}
		}
		break
	}
	return []string{title}
}

// laneLines describes a lane group in one line, or in more where that would cut its phases short.
func (d *sketch) laneLines(bound timing.Compass, g *timing.LaneGroup) []laneLine {
	const indent = "\u00a0\u00a0\u00a0"
	name := strings.TrimPrefix(d.Lanes(bound, g.Name()), d.ShortBound(bound)+" ")
	group := d.Number(float64(g.Count), 0) + " × " + name + ":"
	var turns []laneLine
	for _, t := range g.Turns {
		turns = append(turns, laneLine{indent + d.Turn(t.Turn) + ": " + d.servedBy(t), d.turnColour(t)})
	}
	phases, colour := d.eachServedBy(g), brightest(turns)
	alike := len(slices.Compact(slices.Clone(phases))) == 1
	if alike {
		phases, colour = phases[:1], turns[0].colour
	}
	switch together := group + " " + strings.Join(phases, " / "); {
	case textWidth(together) <= captionWidth:
		return []laneLine{{together, colour}}
	case alike:
		return []laneLine{{group, colour}, {indent + phases[0], colour}}
	}
	return append([]laneLine{{group, colour}}, turns...)
}

func (d *sketch) eachServedBy(g *timing.LaneGroup) (phases []string) {
	for _, t := range g.Turns {
		phases = append(phases, d.servedBy(t))
	}
	return phases
}

// brightest is the colour of a line that stands for several turns.
func brightest(turns []laneLine) string {
	if slices.ContainsFunc(turns, func(l laneLine) bool { return l.colour != dimmed }) {
		return ink
	}
	return dimmed
}

// servedBy lists a turn's phases, with those in which it gives way in brackets.
func (d *sketch) servedBy(t timing.LaneTurn) string {
	if t.Free {
		return d.Label("no signal")
	}
	text := phaseList(t.Protected)
	if len(t.Permitted) > 0 {
		text += " (" + phaseList(t.Permitted) + ")"
	}
	return cmp.Or(strings.TrimSpace(text), "–")
}

func phaseList(phases []timing.PhaseID) string {
	names := make([]string, len(phases))
	for i, id := range phases {
		names[i] = string(id)
	}
	return strings.Join(names, "+")
}

// placeCaptions puts each caption beyond the end of its road, in three columns, and returns
// the room that the drawing takes above and below its centre.
func (d *sketch) placeCaptions() (above, below float64) {
	const diagonalEnd = 70                 // how far up or down a corner's caption begins, if nothing is in its way
	beside := map[timing.Compass]float64{} // half the heights of the captions to the east and west
	for _, r := range d.roads {
		r.caption = d.captionOf(r)
		beside[r.leg] = r.caption.height / 2
	}
	above, below = sketchReach+captionRoom, sketchReach+captionRoom
	for _, r := range d.roads {
		c, direction := &r.caption, along(r.leg, 1, 0)
		column, row := math.Round(direction.x), math.Round(direction.y)
		c.x = column*(sketchReach+captionGap+captionWidth/2) - captionWidth/2
		gap := float64(sketchReach + captionGap/2)
		if column < 0 {
			gap = max(diagonalEnd, beside[timing.West]+2*captionGap)
		} else if column > 0 {
			gap = max(diagonalEnd, beside[timing.East]+2*captionGap)
		}
		c.y = row*(gap+c.height/2) - c.height/2
		above, below = max(above, 2-c.y), max(below, c.y+c.height+2)
	}
	return math.Ceil(above), math.Ceil(below)
}

func (d *sketch) writeCaption(r *road) {
	c := r.caption
	y := c.y
	d.draw(box(c.x-2, y, captionWidth+4, c.height+1), fill("#f5f7f9"))
	for _, text := range c.title {
		y += captionLine
		d.label(c.x, y-2, captionWidth/boldWidening, strong, text)
	}
	const iconScale = 0.75
	var icons markings
	for row := range slices.Chunk(c.volumes, volumesInLine) {
		y += volumeLine
		for i, m := range row {
			x := c.x + float64(i)*captionWidth/volumesInLine
			bend := d.bend(r, m.Turn)
			icons.add(placing{point{x + 5, y - 8.5}, timing.North, iconScale}, bend, -2*math.Sin(bend), ink)
			d.text(x+11, y-4, plain, d.Number(float64(m.Volume), 0))
		}
	}
	icons.paint(&d.canvas, arrowStroke*iconScale)
	for _, l := range c.lanes {
		y += captionLine
		d.label(c.x, y-3, captionWidth, textColour(l.colour), l.text)
	}
}

// textColour keeps the text of what is dimmed readable.
func textColour(colour string) string {
	switch colour {
	case ink:
		return plain
	case dimmed:
		return quiet
	}
	return " " + fill(colour)
}

// writeCrossing writes a crossing's length and phases after a small zebra.
func (d *sketch) writeCrossing(x, y, width float64, c timing.Crossing) {
	const icon = 14
	text := cmp.Or(phaseList(c.Phases), "–")
	if c.Length > 0 {
		text = d.Number(math.Round(float64(c.Length/d.Length)*10)/10, -1) + " " + d.LengthName + ": " + text
	}
	if named := c.ID + ", " + text; c.Leg == 0 || c.ID != c.Leg.String() && textWidth(named) <= width-icon {
		text = named
	}
	d.draw(line(x, y-4, x+icon-3, y-4), stroke(d.crossingColour(c), 8)+` stroke-dasharray="2 1.5"`)
	d.label(x+icon, y, width-icon, textColour(d.crossingColour(c)), text)
}

// crossingsWithoutLeg lists what cannot be drawn, and returns the next baseline.
func (d *sketch) crossingsWithoutLeg(y float64) float64 {
	const columns = 3
	unplaced := slices.DeleteFunc(slices.Clone(d.junction.Crossings), func(c timing.Crossing) bool { return c.Leg != 0 })
	if len(unplaced) > 0 {
		d.text(0, y, quiet, d.Label("Crossings whose leg is not given:"))
		y += lineHeight
	}
	for row := range slices.Chunk(unplaced, columns) {
		for i, c := range row {
			d.openButton("crossing", c.ID, d.Sprintf("Crossing %s", c.ID))
			d.writeCrossing(float64(i*sketchWidth/columns), y, sketchWidth/columns-captionGap, c)
			d.closeButton()
		}
		y += lineHeight
	}
	return y
}

// sketchKey draws the legend, and returns the height of the drawing.
func (d *sketch) sketchKey(y float64) float64 {
	if d.Phase != "" {
		key := legend{&d.canvas, 0, y, sketchWidth}
		d.draw(swatchLine(key.entry(d.Label("Protected"))), stroke(protectedColour, 2))
		d.draw(swatchLine(key.entry(d.Label("Gives way"))), stroke(permittedColour, 2)+givesWay)
		d.draw(swatchLine(key.entry(d.Label("Crossing"))), walkStyle)
		y = key.y + lineHeight
	}
	y = d.paragraph(0, y, sketchWidth, d.Label("North is up; not to scale. Volumes in veh/h. Lanes × turns: their phases, in brackets if they give way."))
	return math.Ceil(y - lineHeight + 5)
}
