package diagram

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"retime/timing"
)

// Network is a schematic map: junctions by level of service, and links by the cycle that they share.
type Network struct {
	Nodes  []Node
	Routes []Route
	// Chosen is the key of the route that stands out.
	Chosen string
	// Zoom enlarges the map that fits, about a Centre given in shares of its width and height from the middle.
	Zoom   float64
	Centre Point
}

// Node is a junction on the map.
type Node struct {
	*timing.Junction
	At Point
	// Key is that of the route that a press on it picks. Without one it cannot be picked.
	Key string
	// Plan is nil without a timing or a signal, and LOS is empty without traffic.
	Plan *timing.Plan
	LOS  string
}

// Route is a corridor on the map.
type Route struct {
	Key, Title string
	Junctions  []string
}

// Levels of service go from light to dark, so that they differ without their hue.
var grades = []struct{ letters, name, fill, text string }{
	{"ABC", "A–C", greenFill, ink},
	{"D", "D", "#f5d34f", ink},
	{"E", "E", "#e07b1a", ink},
	{"F", "F", redFill, paper},
}

// cycleColours go to the commonest cycles, and the last to all the others.
var cycleColours = []string{"#1d64b5", "#b0479b", "#12939a", "#7d5a2b", "#8f86e8", "#39434e"}

const (
	looseLink = `fill="none" stroke="#98a2ad" stroke-width="1.2" stroke-dasharray="3 2"`
	mapKey    = 44 // the height of the legend
)

// networkMap is a map being drawn. Its points are pixels.
type networkMap struct {
	canvas
	*Network
	Options
	plot       Point // the width and height above the legend
	at         map[string]Point
	neighbours map[string][]Point // the far ends of each junction's links
	perMetre   float64
	radius     float64
	cycles     []timing.Tenths // those with a colour of their own
	others     bool            // some link has the last colour
}

// Draw fills the options' width and height. Selected is the junction that stands out.
func (n *Network) Draw(o Options) []byte {
	d := &networkMap{Network: n, Options: o, plot: Point{o.Width, o.Height - mapKey}}
	d.project()
	d.printf(`<svg width="%s" height="%s" data-plot=""><rect width="100%%" height="100%%" fill="#f5f7f9"/><g data-pans="">`,
		number(d.plot.X), number(d.plot.Y))
	d.highlight()
	d.links()
	d.routes()
	d.labels()
	for _, node := range d.layered() {
		d.node(node)
	}
	d.printf(`</g></svg>`)
	d.scaleBar()
	d.key()
	return d.finish(o.Width, o.Height, o.Label("Map"), true)
}

// layered puts the worst junctions, and then the selected one, on top of those that they overlap.
func (d *networkMap) layered() []Node {
	return slices.SortedStableFunc(slices.Values(d.Nodes), func(a, b Node) int {
		return cmp.Or(tabIndex(a.ID == d.Selected)-tabIndex(b.ID == d.Selected), cmp.Compare(a.LOS, b.LOS))
	})
}

// project fits the junctions to the plot, and sizes their marks by the room between neighbours.
func (d *networkMap) project() {
	const smallest, largest, easyLink = 3.5, 12, 260
	margin := Point{190, 40}
	places := map[string]Point{}
	for _, n := range d.Nodes {
		places[n.ID] = n.At
	}
	low, high := extent(places, slices.Collect(maps.Keys(places)))
	fit := min((d.plot.X-margin.X)/max(high.X-low.X, 1), (d.plot.Y-margin.Y)/max(high.Y-low.Y, 1))
	gap := d.usualGap()
	zoom := max(d.Zoom, 1)
	d.perMetre = min(fit, easyLink/gap) * zoom
	d.radius = min(max(0.35*gap*d.perMetre, smallest), largest)
	middle := low.plus(high).times(0.5)
	d.at = make(map[string]Point, len(places))
	for id, p := range places {
		d.at[id] = Point{
			d.plot.X*(0.5-d.Centre.X*zoom) + (p.X-middle.X)*d.perMetre,
			d.plot.Y*(0.5-d.Centre.Y*zoom) - (p.Y-middle.Y)*d.perMetre,
		}
	}
}

// usualGap is the median distance to the nearest junction, in metres, over a sample of them.
func (d *networkMap) usualGap() float64 {
	const sample = 200
	var gaps []float64
	for i := 0; i < len(d.Nodes); i += 1 + len(d.Nodes)/sample {
		nearest := math.Inf(1)
		for _, other := range d.Nodes {
			if gap := d.Nodes[i].At.from(other.At); gap > 0 {
				nearest = min(nearest, gap)
			}
		}
		gaps = append(gaps, nearest)
	}
	slices.Sort(gaps)
	if len(gaps) == 0 || math.IsInf(gaps[0], 1) {
		return usualLink
	}
	return gaps[len(gaps)/2]
}

func (d *networkMap) trace(junctions []string) (p path) {
	var points []float64
	for _, id := range junctions {
		if at, drawn := d.at[id]; drawn {
			points = append(points, at.X, at.Y)
		}
	}
	if len(points) > 2 {
		p.add('M', points...)
	}
	return p
}

const rounded = ` stroke-linecap="round" stroke-linejoin="round"`

func (d *networkMap) highlight() {
	for _, r := range d.Routes {
		if r.Key == d.Chosen {
			d.draw(d.trace(r.Junctions), stroke("#b9d3f2", 2*d.radius+9)+rounded)
		}
	}
}

// sharedCycle is the cycle on which two signals stay in step, or zero. One may run twice in it.
func sharedCycle(p, q *timing.Plan) timing.Tenths {
	if p == nil || q == nil || p.Free || q.Free {
		return 0
	}
	if short, long := min(p.Cycle, q.Cycle), max(p.Cycle, q.Cycle); long == short || long == 2*short {
		return long
	}
	return 0
}

func (d *networkMap) links() {
	plans := map[string]*timing.Plan{}
	for _, n := range d.Nodes {
		plans[n.ID] = n.Plan
	}
	lines := map[timing.Tenths]path{}
	counts := map[timing.Tenths]int{}
	d.neighbours = map[string][]Point{}
	seen := map[[2]string]bool{}
	for _, n := range d.Nodes {
		for _, a := range n.Approaches {
			pair := [2]string{min(n.ID, a.From), max(n.ID, a.From)}
			if _, drawn := d.at[a.From]; drawn && !seen[pair] {
				seen[pair] = true
				cycle := sharedCycle(n.Plan, plans[a.From])
				lines[cycle] = append(lines[cycle], d.trace(pair[:])...)
				counts[cycle]++
				d.neighbours[n.ID] = append(d.neighbours[n.ID], d.at[a.From])
				d.neighbours[a.From] = append(d.neighbours[a.From], d.at[n.ID])
			}
		}
	}
	d.draw(lines[0], looseLink)
	delete(counts, 0)
	cycles := slices.SortedFunc(maps.Keys(counts), func(a, b timing.Tenths) int { return cmp.Or(counts[b]-counts[a], int(a-b)) })
	last := len(cycleColours) - 1
	for i, cycle := range cycles {
		d.draw(lines[cycle], stroke(cycleColours[min(i, last)], min(2+d.radius/6, 4)))
	}
	d.cycles = cycles[:min(len(cycles), last)]
	d.others = len(cycles) > last
}

// routes lays a button over each corridor. Tab reaches those through the selected junction.
func (d *networkMap) routes() {
	for _, r := range d.Routes {
		if line := d.trace(r.Junctions); line != nil {
			d.printf(`<path d="%s" %s role="button" tabindex="%d" aria-pressed="%t" aria-label="%s" data-key="map %s" data-place="%[6]s">`+
				`<title>%[5]s</title></path>`, []byte(line), stroke("transparent", 12)+rounded,
				tabIndex(slices.Contains(r.Junctions, d.Selected)), r.Key == d.Chosen, escape(r.Title), escape(r.Key))
		}
	}
}

func tabIndex(reached bool) int {
	if reached {
		return 0
	}
	return -1
}

func (d *networkMap) node(n Node) {
	const leastForLetter = 5.5
	at := d.at[n.ID]
	if n.Key == "" {
		d.printf(`<circle cx="%s" cy="%s" r="2" fill="%s"/>`, number(at.X), number(at.Y), muted)
		return
	}
	colour, text := paper, ink
	for _, g := range grades {
		if n.LOS != "" && strings.Contains(g.letters, n.LOS) {
			colour, text = g.fill, g.text
		}
	}
	selected := n.ID == d.Selected
	if selected {
		d.printf(`<circle cx="%s" cy="%s" r="%s" %s/>`, number(at.X), number(at.Y), number(d.radius+3.5), stroke(ink, 2))
	}
	d.printf(`<circle cx="%s" cy="%s" r="%s" fill="%s" stroke="%s" stroke-width="0.8" role="button" tabindex="%d" aria-pressed="%t"`+
		` aria-label="%s" data-key="map junction %s" data-junction="%[9]s" data-place="%s"><title>%[8]s</title></circle>`,
		number(at.X), number(at.Y), number(d.radius), colour, ink, tabIndex(selected), selected,
		escape(d.describe(n)), escape(n.ID), escape(n.Key))
	if d.radius >= leastForLetter && n.LOS != "" {
		size := min(1.45*d.radius, 13)
		d.text(at.X, at.Y+0.36*size, centred+strong+` pointer-events="none" font-size="`+number(size)+`" `+fill(text), n.LOS)
	}
}

func (d *networkMap) describe(n Node) string {
	text := cmp.Or(n.Name, n.ID) + ", " + d.cycleOf(n)
	if n.LOS != "" {
		text += ", " + d.Sprintf("level of service %s", n.LOS)
	}
	return text
}

func (d *networkMap) cycleOf(n Node) string {
	switch {
	case n.Plan == nil:
		return d.Label("No timing")
	case n.Plan.Free:
		return d.Label("free")
	}
	return d.Sprintf("%s s", n.Plan.Cycle)
}
