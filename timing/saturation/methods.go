package saturation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"retime/timing"
)

// Method is a way to find the saturated part of a discharge.
type Method string

// The methods. All read passage times; ARRB also reads [Counts], and Histogram a list of [Bin].
const (
	Shanteau  Method = "shanteau"  // a line through the cumulative curve, from the 4th vehicle
	HCM       Method = "hcm"       // headways after the 4th vehicle
	ARRB      Method = "arrb"      // the count after the first 10 s (Akçelik 1981)
	Histogram Method = "histogram" // DENATRAN: the plateau of the flow in short intervals
	HP        Method = "hp"        // Luna: headways from the 6th vehicle
)

const (
	startUpVehicles                = 4
	startUpTime     timing.Seconds = 10
	binLength       timing.Seconds = 5
)

// discharge is what a method takes from one cycle.
type discharge struct {
	Cycle
	curve    curve
	from, to Point // the saturated part
	// outlasts says that the queue was still there when the green ended.
	outlasts bool
}

func (o Options) discharge(cycle Cycle, stall timing.Seconds) (discharge, *timing.Phrase) {
	queue, reason := o.queue(cycle, stall)
	d := discharge{Cycle: cycle, curve: curve{{}}}
	switch {
	case cycle.Spoiled != "":
		return d, reason
	case cycle.Counts != nil:
		d.fromCounts()
	case len(cycle.Bins) > 0:
		d.fromBins()
	case reason != nil:
		return d, reason
	default:
		for _, p := range queue {
			d.curve = append(d.curve, Point{p.Time, d.curve.last().PCU + o.PCU.Factor(p.Class)})
		}
		d.fromPassages(o.Method)
	}
	if !(d.to.Time > d.from.Time && d.to.PCU > d.from.PCU) {
		return d, new(timing.Say("the queue cleared before the method's saturated period"))
	}
	return d, nil
}

func (d *discharge) fromPassages(method Method) {
	c := d.curve
	if d.Green > 0 {
		vehicles := timing.Seconds(len(c) - 1)
		d.outlasts = c.last().Time+c.last().Time/vehicles >= d.Green
		// Flow tails off in the yellow. The headway that spans the end of green is kept:
		// it is likelier to be a long one, and leaving it out would favour the short.
		if i := slices.IndexFunc(c, func(p Point) bool { return p.Time > d.Green }); i > 0 {
			c = c[:i+1]
		}
	}
	first := startUpVehicles
	if method == HP {
		first++
	}
	switch {
	case len(c) <= first+1:
	case method == ARRB:
		// Passage times show when the start-up lasts beyond the method's 10 s.
		d.from, d.to = c.at(max(startUpTime, c[first].Time)), c.last()
	case method == Histogram:
		// The plateau starts with the interval nearest to the 4th vehicle. Its last interval
		// counts for as long as the queue lasted: leaving it out would favour slow cycles.
		start := binLength * timing.Seconds(math.Round(float64(c[first].Time/binLength)))
		d.from, d.to = c.at(max(startUpTime, start)), c.last()
	case method == Shanteau:
		d.from, d.to = straighten(c[first:])
	default:
		d.from, d.to = c[first], c.last()
	}
}

// straighten returns the ends of the least-squares line. Time is regressed on PCU,
// because time is the one that varies by chance.
func straighten(c curve) (from, to Point) {
	times, units := make([]float64, len(c)), make([]float64, len(c))
	for i, p := range c {
		times[i], units[i] = float64(p.Time), p.PCU
	}
	intercept, headway := stat.LinearRegression(units, times, nil, false)
	on := func(p Point) Point { return Point{timing.Seconds(intercept + headway*p.PCU), p.PCU} }
	return on(c[0]), on(c.last())
}

func (d *discharge) fromCounts() {
	n := d.Counts
	d.from, d.to = Point{startUpTime, n.First}, Point{n.Saturated, n.First + n.Middle}
	d.curve = append(d.curve, d.from, d.to)
	if d.outlasts = d.Green > 0 && n.Saturated >= d.Green; d.outlasts {
		d.curve = append(d.curve, Point{d.Green + d.Intergreen, d.to.PCU + n.Last})
	}
}

// fromBins takes for the plateau the intervals after the start-up and within the green,
// short of the last one in which anything passed.
func (d *discharge) fromBins() {
	last := 0
	for i, bin := range d.Bins {
		if bin.Count > 0 {
			last = i
		}
	}
	for i, bin := range d.Bins[:last+1] {
		before := Point{bin.Start, d.curve.last().PCU}
		d.curve = append(d.curve, Point{bin.End, before.PCU + bin.Count})
		if bin.Start < startUpTime || i == last || d.Green > 0 && bin.End > d.Green {
			continue
		}
		if d.to.Time == 0 {
			d.from = before
		}
		d.to = d.curve.last()
	}
	d.outlasts = d.Green > 0 && d.curve.last().Time >= d.Green
}
