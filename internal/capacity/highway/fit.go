package highway

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"

	"retime/internal/rule"
	"retime/timing"
)

// Point is the flow and mean speed of one interval.
type Point struct{ Flow, Speed float64 }

// Record is one interval at a detector. A missing flow or speed is NaN.
type Record struct {
	Point
	Date          time.Time // zero if not known
	Rain, Holiday bool
}

// Dropped counts the records that cleaning left out, by the first reason that applied.
type Dropped struct {
	Holiday int
	Weekday int
	Rain    int
	Invalid int
}

// No lane carries more than maxFlow, and no stream averages more than maxSpeed: such a record is a detector fault.
const (
	maxFlow  = 3600
	maxSpeed = 200
)

// Clean keeps the valid records of dry, ordinary Tuesdays to Thursdays (Samboni 2020,
// section 6.1.1). Rain or a holiday in one record rules out its whole day.
func Clean(records []Record, anyWeekday bool) ([]Point, Dropped) {
	day := func(r Record) string { return r.Date.Format(time.DateOnly) }
	wet, holiday := map[string]bool{}, map[string]bool{}
	for _, r := range records {
		if !r.Date.IsZero() {
			wet[day(r)] = wet[day(r)] || r.Rain
			holiday[day(r)] = holiday[day(r)] || r.Holiday
		}
	}
	var kept []Point
	var dropped Dropped
	for _, r := range records {
		weekday := r.Date.Weekday()
		switch {
		case r.Holiday || holiday[day(r)]:
			dropped.Holiday++
		case !anyWeekday && !r.Date.IsZero() && (weekday < time.Tuesday || weekday > time.Thursday):
			dropped.Weekday++
		case r.Rain || wet[day(r)]:
			dropped.Rain++
		case !(r.Flow > 0 && r.Flow <= maxFlow && r.Speed > 0 && r.Speed <= maxSpeed):
			dropped.Invalid++
		default:
			kept = append(kept, r.Point)
		}
	}
	return kept, dropped
}

// Clusters splits the heavy flows into two regimes by speed.
type Clusters struct {
	// Boundary is the speed between the regimes, or zero if traffic never broke down.
	Boundary float64
	// Capacity is the highest uncongested flow, and Speed the mean speed there.
	Capacity, Speed float64
}

// breakdown is the share of free-flow speed below which the HCM calls traffic congested.
const breakdown = 0.75

// Cluster finds capacity by two-means clustering of the speeds at flows from a
// threshold up (Samboni 2020, section 6.3).
func Cluster(points []Point, from float64) (Clusters, error) {
	heavy := slices.DeleteFunc(slices.Clone(points), func(p Point) bool { return p.Flow < from })
	if len(heavy) < 4 {
		return Clusters{}, timing.Problem("only %d records reach %.0f pc/h/ln, too few to find the capacity", len(heavy), from)
	}
	slices.SortFunc(heavy, func(a, b Point) int { return cmp.Or(cmp.Compare(a.Speed, b.Speed), cmp.Compare(a.Flow, b.Flow)) })
	var c Clusters
	// Two-means always finds two groups. They are regimes only if one has broken down.
	if slow, fast := twoMeans(heavy); slow < breakdown*fast {
		c.Boundary = (slow + fast) / 2
	}
	var speeds []float64
	for _, p := range heavy {
		switch {
		case p.Speed < c.Boundary || p.Flow < c.Capacity:
		case p.Flow > c.Capacity:
			c.Capacity, speeds = p.Flow, append(speeds[:0], p.Speed)
		default:
			speeds = append(speeds, p.Speed)
		}
	}
	// A queue that is discharging passes the same flow more slowly, and may fall on the fast side.
	fastest := slices.Max(speeds)
	c.Speed = stat.Mean(slices.DeleteFunc(speeds, func(s float64) bool { return s < breakdown*fastest }), nil)
	return c, nil
}

// twoMeans returns the centres of the best split of points sorted by speed. In one
// dimension every split can be tried, so the result needs no starting guess.
func twoMeans(sorted []Point) (slow, fast float64) {
	var total, below float64
	for _, p := range sorted {
		total += p.Speed
	}
	best := -1.0
	for i, p := range sorted[:len(sorted)-1] {
		below += p.Speed
		n, m := float64(i+1), float64(len(sorted)-i-1)
		low, high := below/n, (total-below)/m
		if between := n * m * (high - low) * (high - low); between > best {
			best, slow, fast = between, low, high
		}
	}
	return slow, fast
}

// Fitted is a curve fitted to detector data.
type Fitted struct {
	Curve
	// CapacityOnly says that the records give the capacity and the speed there, but no curve.
	CapacityOnly bool
	// ScatterBreakpoint is the breakpoint by Samboni's rule, for comparison; nil if it gives none.
	ScatterBreakpoint *float64
	Uncongested       int
	Congested         int
	RMSE              float64
	Findings          []timing.Finding
}

const (
	classWidth = 50 // pc/h/ln
	// DefaultClusterFlow is the flow from which Samboni clustered.
	DefaultClusterFlow = 1750
)

// Fit finds the capacity by clustering, and then the curve with the least squared error
// in speed over the uncongested points.
func Fit(points []Point, clusterFrom float64) (Fitted, error) {
	clusters, err := Cluster(points, clusterFrom)
	if err != nil {
		return Fitted{}, err
	}
	free := uncongested(points, clusters)
	classes := classify(free)
	f := Fitted{Uncongested: len(free), Congested: len(points) - len(free)}
	if clusters.Boundary == 0 {
		f.Findings = append(f.Findings, timing.Finding{Severity: timing.Warning, Rule: rule.NoBreakdown,
			Message: timing.Say("traffic never broke down in these records, so the capacity is only the highest flow seen")})
	}
	if len(classes) < 8 || classes[0].flow > clusters.Capacity/3 {
		f.Capacity, f.SpeedAtCapacity, f.CapacityOnly = clusters.Capacity, clusters.Speed, true
		f.Findings = append(f.Findings, timing.Finding{Severity: timing.Warning, Rule: rule.NoCurve,
			Message: timing.Say("a curve needs light, moderate and heavy flows: eight classes of 50 pc/h/ln, starting below a third of capacity")})
		return f, nil
	}
	f.Curve = leastSquares(free, classes, clusters)
	if err := f.Check(); err != nil {
		return Fitted{}, timing.Problem("speed does not fall with flow in these records: %w", err)
	}
	f.RMSE = math.Sqrt(squaredError(f.Curve, free) / float64(len(free)))
	f.ScatterBreakpoint = scatterBreakpoint(classes, f.FreeFlow)
	return f, nil
}

// uncongested drops queues. Below the clustered flows, a queue is any speed well under
// that at capacity.
func uncongested(points []Point, c Clusters) []Point {
	floor := max(c.Boundary, breakdown*c.Speed)
	return slices.DeleteFunc(slices.Clone(points), func(p Point) bool { return p.Speed < floor || p.Flow > c.Capacity })
}

// class sums up the points in one band of flow.
type class struct{ count, flow, speed, variance float64 }

func classify(points []Point) []class {
	bands := make([][]Point, maxFlow/classWidth+1)
	for _, p := range points {
		i := min(int(p.Flow/classWidth), len(bands)-1)
		bands[i] = append(bands[i], p)
	}
	var classes []class
	for _, band := range bands {
		if len(band) == 0 {
			continue
		}
		flows, speeds := make([]float64, len(band)), make([]float64, len(band))
		for i, p := range band {
			flows[i], speeds[i] = p.Flow, p.Speed
		}
		c := class{count: float64(len(band)), flow: stat.Mean(flows, nil)}
		c.speed, c.variance = stat.PopMeanVariance(speeds, nil)
		classes = append(classes, c)
	}
	return classes
}

// leastSquares searches breakpoint and exponent. Given those two, speed is linear in the
// other parameters. It works on class means, so its time does not grow with the records.
func leastSquares(points []Point, classes []class, clusters Clusters) Curve {
	const leastExponent, mostExponent = 1.0, 4.0
	load, speeds, weights := make([]float64, len(classes)), make([]float64, len(classes)), make([]float64, len(classes))
	for i, k := range classes {
		speeds[i], weights[i] = k.speed, k.count
	}
	highest := 0.8 * clusters.Capacity
	solve := func(x []float64) (Curve, float64) {
		c := Curve{FreeFlow: 1, Capacity: clusters.Capacity,
			Breakpoint: min(max(x[0], 0), 1) * highest, Exponent: min(max(x[1], leastExponent), mostExponent)}
		for i, k := range classes {
			load[i] = 1 - c.Speed(k.flow)
		}
		intercept, slope := stat.LinearRegression(load, speeds, weights, false)
		c.FreeFlow, c.SpeedAtCapacity = intercept, intercept+slope
		var sum float64
		for i := range classes {
			miss := intercept + slope*load[i] - speeds[i]
			sum += weights[i] * miss * miss
		}
		return c, sum / float64(len(points))
	}
	cost := func(x []float64) float64 { _, sum := solve(x); return sum }

	start := []float64{0, leastExponent}
	least := cost(start)
	for share := 0.0; share <= 1; share += 0.05 {
		for exponent := leastExponent; exponent <= mostExponent; exponent += 0.25 {
			if x := []float64{share, exponent}; cost(x) < least {
				start, least = x, cost(x)
			}
		}
	}
	if found, err := optimize.Minimize(optimize.Problem{Func: cost}, start, nil, &optimize.NelderMead{}); err == nil && found.F < least {
		start = found.X
	}
	c, _ := solve(start)
	return c
}

func squaredError(c Curve, points []Point) float64 {
	var sum float64
	for _, p := range points {
		sum += math.Pow(c.Speed(p.Flow)-p.Speed, 2)
	}
	return sum
}

// scatterBreakpoint is the foot of a parabola through each class's scatter about the
// free-flow speed (Samboni 2020, equation 6.1).
func scatterBreakpoint(classes []class, freeFlow float64) *float64 {
	const scale = 1000 // keeps the columns of like size
	terms, scatter := mat.NewDense(len(classes), 3, nil), mat.NewVecDense(len(classes), nil)
	for i, k := range classes {
		v := k.flow / scale
		terms.SetRow(i, []float64{v * v, v, 1})
		scatter.SetVec(i, math.Hypot(math.Sqrt(k.variance), k.speed-freeFlow))
	}
	var fit mat.VecDense
	if fit.SolveVec(terms, scatter) != nil || fit.AtVec(0) <= 0 || fit.AtVec(1) >= 0 {
		return nil
	}
	return new(-fit.AtVec(1) / (2 * fit.AtVec(0)) * scale)
}
