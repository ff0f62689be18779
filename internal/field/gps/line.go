package gps

import "math"

// Point is a position in metres east and north of some origin.
type Point struct{ X, Y float64 }

func (p Point) minus(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }
func (p Point) length() float64     { return math.Hypot(p.X, p.Y) }

// Plane is a flat map around an origin, true enough across a city.
type Plane struct {
	origin Place
	degree Point // the metres in one, east and north
}

// NewPlane takes its scales from the radii of curvature of WGS 84 (Snyder 1987, eqs. 4-18 and 4-20).
func NewPlane(origin Place) Plane {
	const equator, eccentricitySquared, radian = 6378137, 0.00669437999014, math.Pi / 180
	sin, cos := math.Sincos(origin.Latitude * radian)
	w := 1 - eccentricitySquared*sin*sin
	across := equator / math.Sqrt(w) * radian
	return Plane{origin, Point{across * cos, across * (1 - eccentricitySquared) / w}}
}

// Point puts a place on the map.
func (p Plane) Point(at Place) Point {
	return Point{math.Remainder(at.Longitude-p.origin.Longitude, 360) * p.degree.X, (at.Latitude - p.origin.Latitude) * p.degree.Y}
}

// leadIn is how far, in metres, a line runs on past each end, so that a car is already followed when it gets there.
const leadIn = 150

// Line is the centre of a street.
type Line struct {
	// Junctions holds each one's distance from the first, in metres.
	Junctions []float64
	plane     Plane
	points    []Point
	along     []float64 // of each point
	low, high Point     // the corners of its box
}

// NewLine joins junctions. shapes[i] holds any points between junction i and the next.
func NewLine(junctions []Place, shapes [][]Place) *Line {
	l := &Line{plane: NewPlane(junctions[len(junctions)/2])}
	for i, junction := range junctions {
		l.extend(junction)
		l.Junctions = append(l.Junctions, l.along[len(l.along)-1])
		if i < len(shapes) {
			for _, place := range shapes[i] {
				l.extend(place)
			}
		}
	}
	return l
}

func (l *Line) extend(to Place) {
	const samePlace = 0.5 // m
	p, along := l.plane.Point(to), 0.0
	if last := len(l.points) - 1; last >= 0 {
		step := p.minus(l.points[last]).length()
		if step < samePlace {
			return
		}
		along = l.along[last] + step
	}
	l.points, l.along = append(l.points, p), append(l.along, along)
	l.low = Point{min(l.low.X, p.X), min(l.low.Y, p.Y)} // the origin is on the line
	l.high = Point{max(l.high.X, p.X), max(l.high.Y, p.Y)}
}

// near is a quick test that passes every place within some metres of the line.
func (l *Line) near(at Place, metres float64) bool {
	p, margin := l.plane.Point(at), metres+leadIn
	return p.X >= l.low.X-margin && p.X <= l.high.X+margin && p.Y >= l.low.Y-margin && p.Y <= l.high.Y+margin
}

// locate returns the distance along the line of its nearest point, and the distance from that.
func (l *Line) locate(at Place) (along, off float64) {
	p, least := l.plane.Point(at), math.Inf(1)
	for i := 1; i < len(l.points); i++ {
		length := l.along[i] - l.along[i-1]
		step, from := l.points[i].minus(l.points[i-1]), p.minus(l.points[i-1])
		first, last := 0.0, length
		if i == 1 {
			first -= leadIn
		}
		if i == len(l.points)-1 {
			last += leadIn
		}
		ahead := min(max((from.X*step.X+from.Y*step.Y)/length, first), last)
		miss := from.minus(Point{step.X * ahead / length, step.Y * ahead / length})
		if squared := miss.X*miss.X + miss.Y*miss.Y; squared < least {
			along, least = l.along[i-1]+ahead, squared
		}
	}
	return along, math.Sqrt(least)
}

// Distance is about how near a track comes to the line, in metres, as it is and with its
// latitudes and longitudes swapped.
func (l *Line) Distance(t *Track) (asGiven, swapped float64) {
	const enough = 2000 // fixes
	asGiven, swapped = math.Inf(1), math.Inf(1)
	for i := 0; i < len(t.Fixes); i += 1 + len(t.Fixes)/enough {
		f := t.Fixes[i]
		_, off := l.locate(f.Place)
		_, offSwapped := l.locate(Place{f.Longitude, f.Latitude})
		asGiven, swapped = min(asGiven, off), min(swapped, offSwapped)
	}
	return asGiven, swapped
}
