package timing

import (
	"cmp"
	"math"
	"slices"
)

// solution holds the figures of one pass from flow ratios to splits.
type solution struct {
	// arcs are the needs of the traffic at its targets, then the minimum times.
	arcs []arc
	// critical is the path that sets the method's own cycle.
	critical               []int
	lost, ratio, shares    float64 // along it, for one lap
	calculated, recomputed float64
	pinned                 []int // the path that sets the recomputed cycle
	shortest               int   // under method 1, the arc whose minimum sets it, or −1
	allowed                Tenths
	covered                int // push-button crossings that spare time could cover
	exact                  []float64
}

// trafficArcs turns the demands into needs. A stage without vehicles is lost time in full.
func (d *designer) trafficArcs(demands []demand, share func(demand) float64) []arc {
	arcs := make([]arc, 0, len(demands)+len(d.plan.Phases)+len(d.bounds.arcs))
	for i, need := range demands {
		a := need.span
		a.share, a.demand = share(need), i+1
		arcs = append(arcs, a)
	}
	for i, t := range d.plan.Phases {
		a := d.bounds.graph.phases[i]
		if d.plan.Sequence.alone(t.ID) && !d.signal.servesVehicles(t.ID) {
			a = d.bounds.arcs[i]
		}
		arcs = append(arcs, a)
	}
	for _, a := range d.bounds.arcs {
		if a.fixed == 0 { // an order between rings, which takes no time
			arcs = append(arcs, a)
		}
	}
	return arcs
}

func atTarget(need demand) float64 { return need.ratio / need.target }

// solve computes the cycle and sets the plan's splits.
func (d *designer) solve(demands []demand) solution {
	graph := d.bounds.graph
	s := solution{shortest: -1, allowed: d.limits.Max / Second * Second}
	traffic, scale := d.calculate(demands, &s)
	s.arcs = append(traffic, d.bounds.arcs...)
	s.recomputed, s.pinned = graph.shortestCycle(s.arcs, scale)
	s.recomputed = max(s.recomputed, s.calculated)
	if d.options.Recompute == EqualSaturation && !math.IsInf(s.calculated, 1) {
		d.growInProportion(&s)
	}

	if s.allowed == 0 {
		s.allowed = longestPushable
	}
	cycle := Seconds(min(s.recomputed, s.allowed.sec())).RoundUp(Second)
	cycle = max(cycle, min(wholeSeconds(d.limits.Min), s.allowed))
	if d.options.Cycle > 0 {
		cycle = wholeSeconds(d.options.Cycle)
		s.allowed = cycle
	}
	least, _ := graph.shortestCycle(s.arcs, 0)
	d.plan.Cycle = max(cycle, Seconds(min(least, math.MaxInt16)).RoundUp(Second))

	arcs := slices.Clone(s.arcs)
	for _, crossing := range d.bounds.onDemand {
		if _, overrun := graph.earliest(append(arcs, crossing), d.plan.Cycle.sec(), scale); overrun == nil {
			arcs = append(arcs, crossing)
			s.covered++
		}
	}
	s.exact = d.bounds.allot(d.plan, arcs)
	return s
}

// calculate applies the method's formula to every path. It returns the needs of the traffic,
// and the scale on their shares at which they fill the calculated cycle.
func (d *designer) calculate(demands []demand, s *solution) (traffic []arc, scale float64) {
	graph := d.bounds.graph
	if d.options.Method == Webster {
		traffic = d.trafficArcs(demands, func(need demand) float64 { return need.ratio })
		formula := slices.Clone(traffic)
		for i := range formula {
			formula[i].fixed = 1.5*formula[i].fixed + 5*float64(formula[i].laps)
		}
		s.calculated, s.critical = graph.shortestCycle(formula, 1)
	} else {
		traffic = d.trafficArcs(demands, atTarget)
		s.calculated, s.critical = graph.shortestCycle(traffic, 1)
	}
	if math.IsInf(s.calculated, 1) {
		_, s.critical = graph.headroom(traffic, cmp.Or(d.limits.Max, longestPushable).sec())
	}
	total := sum(traffic, s.critical)
	laps := float64(max(total.laps, 1))
	s.lost, s.shares = total.fixed/laps, total.share/laps
	for _, i := range s.critical {
		if traffic[i].demand > 0 {
			s.ratio += demands[traffic[i].demand-1].ratio / laps
		}
	}
	if d.options.Method == Webster && s.ratio > 0 && !math.IsInf(s.calculated, 1) {
		// Webster's greens imply one degree of saturation, x = Y·C / (C − L), which is then the target.
		return traffic, (s.calculated - s.lost) / (s.ratio * s.calculated)
	}
	return traffic, 1
}

// growInProportion is method 1: C = g_j·Σp / p_j + L, for the critical phase j that falls
// furthest short. A phase with no traffic has no proportion, and is left to method 2.
func (d *designer) growInProportion(s *solution) {
	for _, i := range s.critical {
		a := s.arcs[i]
		if a.share == 0 {
			continue
		}
		if cycle := (d.bounds.least(a)-a.fixed)*s.shares/a.share + s.lost; cycle > s.recomputed+tolerance {
			s.recomputed, s.shortest = cycle, i
		}
	}
}

// least returns the longest chain of minimum times that lies within an arc.
func (b *Bounds) least(within arc) float64 {
	const mostLaps = 2
	longest := make([][mostLaps + 1]float64, b.graph.events)
	for e := range longest {
		longest[e] = [mostLaps + 1]float64{math.Inf(-1), math.Inf(-1), math.Inf(-1)}
	}
	longest[within.from][0] = 0
	for range mostLaps * b.graph.events {
		for _, a := range b.arcs {
			for lap := 0; lap+a.laps <= mostLaps; lap++ {
				longest[a.to][lap+a.laps] = max(longest[a.to][lap+a.laps], longest[a.from][lap]+a.fixed)
			}
		}
	}
	return max(longest[within.to][min(within.laps, mostLaps)], 0)
}
