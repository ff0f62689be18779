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

const halo = ` stroke="#f5f7f9" stroke-width="3" paint-order="stroke" pointer-events="none"`

// labels writes the cycle beside each junction that has room for it, and the name if there is more.
// In a crowd, only the selected junction has one.
func (d *networkMap) labels() {
	const leastRadius, widestName = 7, 170
	var shown []Node
	var taken []patch
	for _, n := range d.Nodes {
		if mark := patchAbout(d.at[n.ID], d.radius); n.Key != "" && mark.meets(patch{high: d.plot}) {
			shown = append(shown, n)
			taken = append(taken, mark)
		}
	}
	slices.SortStableFunc(shown, func(a, b Node) int { return tabIndex(b.ID == d.Selected) - tabIndex(a.ID == d.Selected) })
	for _, n := range shown {
		if d.radius < leastRadius && n.ID != d.Selected {
			break
		}
		name := fit(cmp.Or(n.Name, n.ID), widestName)
		for _, lines := range [][]string{{name, d.cycleOf(n)}, {d.cycleOf(n)}} {
			if spot, found := d.roomFor(lines, d.at[n.ID], taken); found {
				taken = append(taken, spot)
				d.write(lines, spot)
				break
			}
		}
	}
}

// roomFor tries above and below a junction, and then its corners, which streets seldom cross.
func (d *networkMap) roomFor(lines []string, at Point, taken []patch) (patch, bool) {
	const pitch = 13
	size := Point{0, pitch * float64(len(lines))}
	for _, line := range lines {
		size.X = max(size.X, textWidth(line))
	}
	gap := d.radius + 3
	above, below, left, right := -gap-size.Y, gap, -gap-size.X, gap
	corners := []Point{{right, above}, {right, below}, {left, above}, {left, below}}
	if !d.hasNeighbourAboveOrBelow(at) {
		corners = slices.Insert(corners, 0, Point{-size.X / 2, above - 3}, Point{-size.X / 2, below + 3})
	}
	for _, corner := range corners {
		spot := patch{at.plus(corner), at.plus(corner).plus(size)}
		inside := spot.low.X >= 0 && spot.low.Y >= 0 && spot.high.X <= d.plot.X && spot.high.Y <= d.plot.Y
		if inside && !slices.ContainsFunc(taken, spot.meets) {
			return spot, true
		}
	}
	return patch{}, false
}

func (d *networkMap) hasNeighbourAboveOrBelow(at Point) bool {
	for _, other := range d.at {
		if math.Abs(other.X-at.X) < math.Abs(other.Y-at.Y) {
			return true
		}
	}
	return false
}

func (d *networkMap) write(lines []string, spot patch) {
	pitch := (spot.high.Y - spot.low.Y) / float64(len(lines))
	for i, line := range lines {
		style := centred + halo
		if i == len(lines)-1 {
			style += strong
		}
		d.text((spot.low.X+spot.high.X)/2, spot.low.Y+pitch*float64(i+1)-3, style, line)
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
	y := d.plot.Y - 10
	d.draw(line(10, y, 10+length*float64(d.Length)*d.perMetre, y), stroke(ink, 2))
	d.text(10, y-5, halo, d.Number(length, -1)+" "+d.LengthName)
	d.text(10, 18, halo, "↑ N")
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
