package scenario

import (
	"math"
	"strconv"
	"strings"

	"retime/timing"
)

// point is in metres east and north.
type point struct{ x, y float64 }

func (p point) plus(q point, times float64) point { return point{p.x + times*q.x, p.y + times*q.y} }

func (p point) toward(q point, part float64) point { return p.plus(q.plus(p, -1), part) }

func (p point) distance(q point) float64 { return math.Hypot(p.x-q.x, p.y-q.y) }

// right is a direction turned a quarter clockwise.
func (p point) right() point { return point{p.y, -p.x} }

func heading(c timing.Compass) point {
	sin, cos := math.Sincos(float64(c-timing.North) * math.Pi / 4)
	return point{sin, cos}
}

// shape is a line through points.
type shape []point

func (s shape) length() (sum float64) {
	for i := 1; i < len(s); i++ {
		sum += s[i].distance(s[i-1])
	}
	return sum
}

func (s shape) String() string {
	pairs := make([]string, len(s))
	for i, p := range s {
		pairs[i] = metres(p.x) + "," + metres(p.y)
	}
	return strings.Join(pairs, " ")
}

// metres rounds first, so that no platform's last bit or sign of zero shows.
func metres(v float64) string { return strconv.FormatFloat(math.Round(v*100)/100+0, 'f', 2, 64) }

// curve joins two lanes with a cubic Bézier curve that leaves and arrives along them.
func curve(from, leaving, to, arriving point) shape {
	const pieces = 12
	reach := max(0.4*from.distance(to), 3)
	a, b := from.plus(leaving, reach), to.plus(arriving, -reach)
	s := make(shape, pieces+1)
	for i := range s {
		t := float64(i) / pieces
		middle := a.toward(b, t)
		s[i] = from.toward(a, t).toward(middle, t).toward(middle.toward(b.toward(to, t), t), t)
	}
	return s
}

// distanceTo measures from a point to the nearest part of the line.
func (s shape) distanceTo(p point) float64 {
	least := math.Inf(1)
	for i := 1; i < len(s); i++ {
		along, to := s[i].plus(s[i-1], -1), p.plus(s[i-1], -1)
		part := (along.x*to.x + along.y*to.y) / max(along.x*along.x+along.y*along.y, 1e-9)
		least = min(least, p.distance(s[i-1].plus(along, min(max(part, 0), 1))))
	}
	return least
}
