package diagram

import (
	"math"
	"slices"

	"retime/timing"
)

// An arrow is drawn in a box of this width and twice this length, and then scaled.
const (
	arrowBox    = 11
	arrowStroke = 1.4
)

// arrowColours are in the order of painting. The lit come last, since a lane's arrows share a shaft.
var arrowColours = [...]string{dimmed, ink, permittedColour, protectedColour}

// markings gathers arrows by colour, which keeps a city's report small.
type markings [len(arrowColours)]struct{ shafts, heads path }

// placing says where an arrow stands, and which way it points before it bends.
type placing struct {
	centre point
	toward timing.Compass
	scale  float64
}

// put turns the points of an arrow that points up into the drawing's coordinates.
func (p placing) put(points ...point) (coordinates []float64) {
	for _, own := range points {
		turned := along(p.toward, -own.y*p.scale, own.x*p.scale)
		coordinates = append(coordinates, p.centre.x+turned.x, p.centre.y+turned.y)
	}
	return coordinates
}

// add makes an arrow whose shaft is x from the middle, and which bends by an angle.
func (m *markings) add(where placing, bend, x float64, colour string) {
	const head, wing, tail, uTurnWidth = 3.4, 2.1, 9, 4
	sin, cos := math.Sincos(bend)
	knee := point{x, -5 + 2.6*math.Abs(bend)}
	reach := 1.8 + math.Abs(x)
	if cos < -0.5 { // a sharp turn's head needs room beside the shaft
		knee.y, reach = -6, 5
	}
	shaft := []point{{x, tail}, knee, {x + reach*sin, knee.y - reach*cos}}
	if cos < -0.9 { // a U-turn
		shaft = []point{{x, tail}, {x, 1}, {x - uTurnWidth, 1}, {x - uTurnWidth, 4}}
	}
	neck := shaft[len(shaft)-1]
	to := &m[slices.Index(arrowColours[:], colour)]
	to.shafts.add('M', where.put(shaft...)...)
	to.heads.polygon(where.put(
		point{neck.x + wing*cos, neck.y + wing*sin},
		point{neck.x + head*sin, neck.y - head*cos},
		point{neck.x - wing*cos, neck.y - wing*sin})...)
}

func (m *markings) paint(c *canvas, width float64) {
	for i, colour := range arrowColours {
		style := stroke(colour, width)
		if colour == permittedColour {
			style += givesWay
		}
		c.draw(m[i].shafts, style)
		c.draw(m[i].heads, fill(colour))
	}
}
