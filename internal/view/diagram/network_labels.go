package diagram

import (
	"cmp"
	"math"
	"slices"
)

// patch is a part of the map that something covers.
type patch struct{ low, high Point }

func (a patch) meets(b patch) bool {
	return a.low.X < b.high.X && b.low.X < a.high.X && a.low.Y < b.high.Y && b.low.Y < a.high.Y
}

func patchAbout(at Point, reach float64) patch {
	return patch{at.plus(Point{-reach, -reach}), at.plus(Point{reach, reach})}
}

// from is the distance to a point outside it.
func (a patch) from(p Point) float64 { return p.from(p.greatest(a.low).lowest(a.high)) }

const (
	halo       = ` stroke="#f5f7f9" stroke-width="3" paint-order="stroke" pointer-events="none"`
	labelPitch = 13
)

// labels writes the cycle beside each junction that has room for it, and the name if there is more.
// In a crowd, only the selected junction has one.
func (d *networkMap) labels() {
	const leastRadius, widestName = 7, 170
	var shown []Node
	var marks []Point
	for _, n := range d.Nodes {
		if n.Key != "" && patchAbout(d.at[n.ID], d.radius).meets(patch{high: d.plot}) {
			shown = append(shown, n)
			marks = append(marks, d.at[n.ID])
		}
	}
	slices.SortStableFunc(shown, func(a, b Node) int { return tabIndex(b.ID == d.Selected) - tabIndex(a.ID == d.Selected) })
	var taken []patch
	for _, n := range shown {
		if d.radius < leastRadius && n.ID != d.Selected {
			break
		}
		name := fit(cmp.Or(n.Name, n.ID), widestName)
		for _, lines := range [][]string{{name, d.cycleOf(n)}, {d.cycleOf(n)}} {
			spots := d.spotsFor(lines, n.ID)
			if i := slices.IndexFunc(spots, func(s spot) bool { return d.isClear(s.patch, d.at[n.ID], marks, taken) }); i >= 0 {
				taken = append(taken, spots[i].patch)
				d.write(lines, spots[i])
				break
			}
		}
	}
}

// spot is where a label could go. Its side is −1 left of its junction, 1 right of it, and 0 in line.
type spot struct {
	patch
	side float64
}

// spotsFor offers each side of a junction that no link leaves by, and then its corners.
func (d *networkMap) spotsFor(lines []string, id string) (spots []spot) {
	size := Point{0, labelPitch * float64(len(lines))}
	for _, line := range lines {
		size.X = max(size.X, textWidth(line))
	}
	for _, way := range []Point{{0, -1}, {0, 1}, {1, 0}, {-1, 0}, {1, -1}, {1, 1}, {-1, -1}, {-1, 1}} {
		reach := math.Hypot(way.X, way.Y)
		blocked := slices.ContainsFunc(d.neighbours[id], func(other Point) bool {
			const narrow = 0.87 // the cosine of 30°
			along := other.plus(d.at[id].times(-1))
			return along.X*way.X+along.Y*way.Y > narrow*reach*math.Hypot(along.X, along.Y)
		})
		if !blocked {
			near := d.at[id].plus(way.times((d.radius + 5) / reach))
			low := near.plus(Point{size.X * (way.X - 1) / 2, size.Y * (way.Y - 1) / 2})
			spots = append(spots, spot{patch{low, low.plus(size)}, way.X})
		}
	}
	return spots
}

// isClear refuses a label that could be taken for another junction's, by lying about as near to it.
func (d *networkMap) isClear(label patch, own Point, marks []Point, taken []patch) bool {
	const plainly = 1.5
	inside := label.low.X >= 0 && label.low.Y >= 0 && label.high.X <= d.plot.X && label.high.Y <= d.plot.Y
	rival := func(mark Point) bool { return mark != own && label.from(mark) < plainly*label.from(own) }
	return inside && !slices.ContainsFunc(taken, label.meets) && !slices.ContainsFunc(marks, rival)
}

func (d *networkMap) write(lines []string, s spot) {
	x := s.low.X + (s.high.X-s.low.X)*(1-s.side)/2
	for i, line := range lines {
		style := [3]string{trailing, centred, plain}[int(s.side)+1] + halo
		if i == len(lines)-1 {
			style += strong
		}
		d.text(x, s.low.Y+labelPitch*float64(i+1)-3, style, line)
	}
}

// scaleBar shows a round length, and which way is north.
func (d *networkMap) scaleBar() {
	const longest = 110 // pixels
	most := longest / d.perMetre / float64(d.Length)
	length := math.Pow(10, math.Floor(math.Log10(most)))
	for _, factor := range []float64{5, 2} {
		if length*factor <= most {
			length *= factor
			break
		}
	}
	right, y := d.Width-40, d.plot.Y+lineHeight+2
	left := right - length*float64(d.Length)*d.perMetre
	d.draw(line(left, y-4, right, y-4), stroke(ink, 2))
	d.text(left-6, y, trailing, d.Number(length, -1)+" "+d.LengthName)
	d.text(d.Width-1, y, trailing, "↑ N")
}

func (d *networkMap) key() {
	heading := func(y float64, text string) legend {
		d.text(1, y, quiet, text)
		return legend{&d.canvas, textWidth(text) + 8, y, math.Inf(1)}
	}
	key := heading(d.plot.Y+lineHeight+2, d.Label("Level of service"))
	dot := func(name, colour string) {
		x, y := key.entry(name)
		d.printf(`<circle cx="%s" cy="%s" r="5.5" fill="%s" stroke="%s" stroke-width="0.8"/>`, number(x+swatchWidth-6), number(y), colour, ink)
	}
	for _, g := range grades {
		dot(g.name, g.fill)
	}
	dot(d.Label("No timing or no volumes"), paper)

	key = heading(d.plot.Y+2*lineHeight+6, d.Label("Cycle that neighbours share"))
	link := func(name, style string) { d.draw(swatchLine(key.entry(name)), style) }
	for _, cycle := range slices.Sorted(slices.Values(d.cycles)) {
		link(d.Sprintf("%s s", cycle), stroke(cycleColours[slices.Index(d.cycles, cycle)], 3))
	}
	if d.others {
		link(d.Label("Another"), stroke(cycleColours[len(cycleColours)-1], 3))
	}
	link(d.Label("None"), looseLink)
}
