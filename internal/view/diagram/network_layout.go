package diagram

import (
	"math"

	"retime/timing"
)

// Point is a place in metres east and north of any origin.
type Point struct{ X, Y float64 }

func (p Point) plus(q Point) Point     { return Point{p.X + q.X, p.Y + q.Y} }
func (p Point) times(k float64) Point  { return Point{p.X * k, p.Y * k} }
func (p Point) from(q Point) float64   { return math.Hypot(p.X-q.X, p.Y-q.Y) }
func (p Point) lowest(q Point) Point   { return Point{min(p.X, q.X), min(p.Y, q.Y)} }
func (p Point) greatest(q Point) Point { return Point{max(p.X, q.X), max(p.Y, q.Y)} }

// usualLink stands in for a length that is not known, and parts groups that no link joins.
const usualLink = 200 // m

// step leads to a neighbour.
type step struct {
	to string
	by Point
}

// Layout places every junction: where it is known to be, or else by the direction and length of a
// link from one that has been placed. Groups that nothing ties to the rest stand in rows below.
func Layout(junctions []*timing.Junction, known map[string]Point) map[string]Point {
	steps := stepsBetween(junctions)
	at := make(map[string]Point, len(junctions))
	var placed []string
	for _, j := range junctions {
		if p, ok := known[j.ID]; ok {
			at[j.ID] = p
			placed = append(placed, j.ID)
		}
	}
	low, high := extent(at, follow(placed, steps, at))
	rowWidth := max(high.X-low.X, usualLink*2*math.Sqrt(float64(len(junctions))))
	corner := Point{low.X, low.Y - usualLink} // the top left of the next group
	floor := corner.Y
	for _, j := range junctions {
		if _, done := at[j.ID]; done {
			continue
		}
		at[j.ID] = Point{}
		group := follow([]string{j.ID}, steps, at)
		from, to := extent(at, group)
		if corner.X > low.X && corner.X+to.X-from.X > low.X+rowWidth {
			corner = Point{low.X, floor - usualLink}
		}
		for _, id := range group {
			at[id] = at[id].plus(Point{corner.X - from.X, corner.Y - to.Y})
		}
		floor = min(floor, corner.Y-(to.Y-from.Y))
		corner.X += to.X - from.X + usualLink
	}
	return at
}

func stepsBetween(junctions []*timing.Junction) map[string][]step {
	steps := make(map[string][]step, len(junctions))
	for _, j := range junctions {
		steps[j.ID] = nil
	}
	for _, j := range junctions {
		for _, a := range j.Approaches {
			if _, drawn := steps[a.From]; !drawn {
				continue
			}
			length := float64(a.Length)
			if length <= 0 {
				length = usualLink
			}
			east, north := math.Sincos(float64(a.Bound-timing.North) * math.Pi / 4)
			along := Point{east, north}.times(length)
			steps[a.From] = append(steps[a.From], step{j.ID, along})
			steps[j.ID] = append(steps[j.ID], step{a.From, along.times(-1)})
		}
	}
	return steps
}

// follow places all that can be reached from some placed junctions, nearest first, and returns them all.
func follow(reached []string, steps map[string][]step, at map[string]Point) []string {
	for i := 0; i < len(reached); i++ {
		for _, s := range steps[reached[i]] {
			if _, done := at[s.to]; !done {
				at[s.to] = at[reached[i]].plus(s.by)
				reached = append(reached, s.to)
			}
		}
	}
	return reached
}

func extent(at map[string]Point, ids []string) (low, high Point) {
	for i, id := range ids {
		if i == 0 {
			low, high = at[id], at[id]
		}
		low = low.lowest(at[id])
		high = high.greatest(at[id])
	}
	return low, high
}
