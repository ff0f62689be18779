package diagram

import (
	"math"
	"strings"

	"retime/internal/field/counts"
	"retime/timing"
)

// The turning-movement diagram, in pixels.
const (
	turningWidth  = 470
	turningHeight = 380
	legLength     = 92 // from the centre to the ends of the arrows
	roadWidth     = 76
	legLabelWidth = 128
	widestArrow   = 8
)

var approachColours = []string{"#1f5fa8", "#7a4b9c", "#b4530a", "#00727a"}

type point struct{ x, y float64 }

// along returns the point at a distance out along a leg, and to the right as seen from the centre.
func along(leg timing.Compass, out, aside float64) point {
	sin, cos := math.Sincos(float64(leg-timing.North) * math.Pi / 4)
	return point{out*sin + aside*cos, aside*sin - out*cos}
}

// onLeg is [along], about the centre of the turning-movement diagram.
func onLeg(leg timing.Compass, out, aside float64) point {
	const below = 14 // room for the heading
	p := along(leg, out, aside)
	return point{turningWidth/2 + p.x, turningHeight/2 + below + p.y}
}

// Turning draws what each movement carried in the mean of some hours, with north at the top.
// The shape tells by which leg each leaves. Movements without a direction are listed below.
func Turning(n Notation, title string, j *counts.Junction, shape *timing.Junction, hours []counts.Hour) []byte {
	volumes := map[timing.MovementID]float64{}
	var unplaced []string
	var total, most float64
	for m, volume := range j.Volumes(hours) {
		total += volume
		if id, known := j.Movements[m].ID(); known {
			volumes[id] += volume
			most = max(most, volumes[id])
		} else if volume > 0 {
			unplaced = append(unplaced, n.Traffic(j.Movements[m].String())+": "+n.Number(volume, 0))
		}
	}
	var c canvas
	start := hours[0].Start
	c.label(0, lineHeight, turningWidth, strong, title)
	c.text(0, 2*lineHeight, quiet, n.Sprintf("%s to %s: %.0f veh/h", counts.Clock(start), counts.Clock(start+60), total))
	height := 2.5 * lineHeight
	if most > 0 {
		height = turningHeight
		c.text(turningWidth, 2*lineHeight, quiet+trailing, n.Label("North is up"))
		c.roads(shape, volumes)
		for _, a := range j.Shape().Approaches {
			c.approachFlows(n, a, shape, volumes, most)
		}
	}
	if len(unplaced) > 0 {
		height = c.paragraph(0, height+lineHeight, turningWidth, n.Sprintf("Without a direction and turn: %s", strings.Join(unplaced, "; ")))
	}
	return c.finish(turningWidth, height, n.Sprintf("Turning movements: %s", title), false)
}

func (c *canvas) roads(shape *timing.Junction, volumes map[timing.MovementID]float64) {
	used := map[timing.Compass]bool{}
	for id, volume := range volumes {
		if volume > 0 {
			used[id.Bound.Opposite()] = true
			used[shape.Exit(id)] = true
		}
	}
	var roads path
	for leg := timing.North; leg <= timing.NorthWest; leg++ {
		if used[leg] {
			from, to := onLeg(leg, -roadWidth/5, 0), onLeg(leg, legLength+4, 0)
			roads.line(from.x, from.y, to.x, to.y)
		}
	}
	c.draw(roads, stroke("#eceff2", roadWidth))
}

// approachFlows draws an approach's arrows, as wide as their volumes, and writes those at its leg.
func (c *canvas) approachFlows(n Notation, a timing.Approach, shape *timing.Junction, volumes map[timing.MovementID]float64, most float64) {
	leg := a.Bound.Opposite()
	colour := approachColours[(int(leg-1)/2+int(leg-1)%2*2)%len(approachColours)]
	var turns []string
	total := 0.0
	for _, m := range a.Movements {
		id := timing.MovementID{Bound: a.Bound, Turn: m.Turn}
		total += volumes[id]
		turns = append(turns, n.TurnOf(id)+"\u00a0"+n.Number(volumes[id], 0))
		if volumes[id] > 0 {
			lane := []float64{4, 6, 9, 19, 29, 33}[m.Turn] // from the centre line
			c.turningArrow(leg, shape.Exit(id), lane, 0.8+widestArrow*volumes[id]/most, colour)
		}
	}
	const turnsInLine = 2
	lines := []string{n.ShortBound(a.Bound) + " " + n.Number(total, 0)}
	if a.Name != "" {
		lines = append(lines, a.Name)
	}
	for i := 0; i < len(turns); i += turnsInLine {
		lines = append(lines, strings.Join(turns[i:min(i+turnsInLine, len(turns))], " · "))
	}
	// Labels stand on a rectangle round the legs, so that those of eight legs stay apart.
	centre, end := onLeg(leg, 0, 0), onLeg(leg, 1, 0)
	x := centre.x + math.Round(end.x-centre.x)*(legLength+10+legLabelWidth/2)
	y := centre.y + math.Round(end.y-centre.y)*(legLength+40) - float64(len(lines)-1)*(lineHeight-2)/2 + 4
	c.text(x, y, strong+centred+" "+fill(colour), lines[0])
	for i, text := range lines[1:] {
		c.label(x, y+float64(i+1)*(lineHeight-2), legLabelWidth+8, centred, text)
	}
}

func (c *canvas) turningArrow(from, to timing.Compass, lane, width float64, colour string) {
	const head, bend = 10, 38
	start, end := onLeg(from, legLength, -lane), onLeg(to, legLength-head, lane)
	first, second := onLeg(from, bend-lane/2, -lane), onLeg(to, bend-lane/2, lane)
	var shaft, tip path
	shaft.add('M', start.x, start.y)
	shaft.add('C', first.x, first.y, second.x, second.y, end.x, end.y)
	c.draw(shaft, stroke(colour, width)+` opacity="0.8"`)
	wing := width/2 + 2.5
	left, right, ahead := onLeg(to, legLength-head, lane-wing), onLeg(to, legLength-head, lane+wing), onLeg(to, legLength, lane)
	tip.polygon(left.x, left.y, ahead.x, ahead.y, right.x, right.y)
	c.draw(tip, fill(colour))
}
