package study

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"time"
	_ "time/tzdata" // Windows has no zones of its own

	"retime/internal/field/gps"
	"retime/timing"
)

var utcOffset = regexp.MustCompile(`^(?:UTC|GMT)?([-+])(0?\d|1[0-4])(?::?([0-5]\d))?$`)

// ParseZone reads a name such as America/Sao_Paulo, or an offset from UTC such as -03:00.
func ParseZone(name string) (*time.Location, error) {
	if m := utcOffset.FindStringSubmatch(name); m != nil {
		hours, _ := strconv.Atoi(m[1] + m[2])   // the pattern has checked them,
		minutes, _ := strconv.Atoi(m[1] + m[3]) // and absent ones are zero
		return time.FixedZone(name, (hours*60+minutes)*60), nil
	}
	zone, err := time.LoadLocation(name)
	if err != nil || name == "Local" {
		return nil, timing.Problem("%.60q is not a time zone such as America/Sao_Paulo or -03:00", name)
	}
	return zone, nil
}

func (b *builder) readZone() {
	if b.doc.TimeZone == "" {
		return
	}
	zone, err := ParseZone(b.doc.TimeZone)
	if err != nil {
		b.fail(path{"time_zone"}, "%v", err)
	}
	b.study.Zone = zone
}

func (b *builder) checkPlace(s *site) {
	const pole = 90
	if (s.Latitude == nil) != (s.Longitude == nil) {
		b.slip(s.at, "`latitude` and `longitude` need each other")
	}
	if (s.X == nil) != (s.Y == nil) {
		b.slip(s.at, "`x` and `y` need each other")
	}
	for i := range s.Approaches {
		switch a := &s.Approaches[i]; {
		case len(a.Shape) > 0 && a.From == "":
			b.slip(s.at.To("approaches", i, "shape"), "`shape` needs `from`")
		case slices.ContainsFunc(a.Shape, func(p [2]float64) bool { return math.Abs(p[0]) > pole }):
			b.slip(s.at.To("approaches", i, "shape"), "each point of `shape` is [latitude, longitude], with a latitude from -90 to 90")
		}
	}
}

// Place returns a junction's coordinates, if it has them.
func (x *Intersection) Place() (gps.Place, bool) {
	if x.Latitude == nil || x.Longitude == nil {
		return gps.Place{}, false
	}
	return gps.Place{Latitude: *x.Latitude, Longitude: *x.Longitude}, true
}

// Positions returns, by id, the junctions whose position is known, in metres east and north of an
// arbitrary origin. Coordinates and x, y share no origin, so it uses whichever places more junctions.
func (s *Study) Positions() map[string]gps.Point {
	unit := 1.0
	if s.Units == US {
		unit = float64(timing.Foot)
	}
	planar, projected := map[string]gps.Point{}, map[string]gps.Point{}
	var plane gps.Plane
	for i := range s.Document.Intersections {
		x := &s.Document.Intersections[i]
		if x.X != nil && x.Y != nil {
			planar[x.ID] = gps.Point{X: *x.X * unit, Y: *x.Y * unit}
		}
		place, known := x.Place()
		if known && len(projected) == 0 {
			plane = gps.NewPlane(place)
		}
		if known {
			projected[x.ID] = plane.Point(place)
		}
	}
	if len(planar) > len(projected) {
		return planar
	}
	return projected
}

// Atlas holds a document's junctions by id.
type Atlas map[string]*Intersection

// Atlas indexes the study's junctions.
func (s *Study) Atlas() Atlas {
	atlas := make(Atlas, len(s.Document.Intersections))
	for i := range s.Document.Intersections {
		atlas[s.Document.Intersections[i].ID] = &s.Document.Intersections[i]
	}
	return atlas
}

// Line is the street through some junctions. It is nil if any lack coordinates, and those are listed.
func (a Atlas) Line(ids []string) (line *gps.Line, unplaced []string) {
	var places []gps.Place
	var shapes [][]gps.Place
	for i, id := range ids {
		place, known := a[id].Place()
		if !known {
			unplaced = append(unplaced, id)
		}
		places = append(places, place)
		if i > 0 {
			shape, back := a.between(ids[i-1], id), a.between(id, ids[i-1])
			if len(back) > len(shape) {
				slices.Reverse(back)
				shape = back
			}
			shapes = append(shapes, shape)
		}
	}
	if unplaced != nil {
		return nil, unplaced
	}
	return gps.NewLine(places, shapes), nil
}

// between returns the known points on the way from one signal to the next: the shapes of its links,
// and the junctions without signals that it passes. It searches upstream, fewest links first.
func (a Atlas) between(from, to string) []gps.Place {
	onward := map[string][]gps.Place{to: nil}
	for queue := []string{to}; len(queue) > 0; queue = queue[1:] {
		for _, link := range a[queue[0]].Approaches {
			up := a[link.From]
			if _, seen := onward[link.From]; seen || up == nil {
				continue
			}
			var points []gps.Place
			for _, p := range link.Shape {
				points = append(points, gps.Place{Latitude: p[0], Longitude: p[1]})
			}
			points = append(points, onward[queue[0]]...)
			if up.ID == from {
				return points
			}
			if place, known := up.Place(); known {
				points = slices.Insert(points, 0, place)
			}
			if (&site{Intersection: up}).unsignalised() {
				onward[up.ID], queue = points, append(queue, up.ID)
			}
		}
	}
	return nil
}
