package sumo

import (
	"maps"
	"slices"
)

// turn is a step of a route from one edge to the next.
type turn struct{ from, to *edge }

// count is the traffic that makes a turn, in vehicles over the whole period.
type count struct {
	stream
	classes    map[classSet]stream
	seconds    float64 // from the start of the edge to the start of the next, at free speed
	signalled  bool
	impossible bool            // the network has no connection for it
	slices     map[int]float64 // the vehicles that start in each five minutes
	sources    map[turn]*source
}

// source is the traffic that comes from one turn at the signal before.
type source struct{ vehicles, seconds float64 }

// traffic is the demand, counted as a survey would count it.
type traffic struct {
	hours float64
	turns map[turn]*count
	// keepRight holds, for each edge, the vehicles that SUMO puts on its rightmost lane.
	keepRight map[*edge]float64
	begin     float64
	car       driver
	astray    float64 // turns made where the network has none
}

const mostSlices = int(hour / slice)

func (s *scenario) count() *traffic {
	c := &traffic{hours: (s.period.end - s.period.begin) / hour, turns: map[turn]*count{}, keepRight: map[*edge]float64{}, begin: s.period.begin, car: s.meanCar()}
	for _, l := range s.lanes {
		l.speed = c.car.speed(l.limit)
	}
	for _, t := range s.trips {
		var total float64
		for _, route := range t.routes {
			total += route.weight
		}
		for _, route := range t.routes {
			if route.weight > 0 {
				c.drive(t, route.edges, t.vehicles*route.weight/total)
			}
		}
	}
	return c
}

func (c *traffic) at(step turn) *count {
	if c.turns[step] == nil {
		made := &count{seconds: step.from.main().length / step.from.main().speed, sources: map[turn]*source{}, slices: map[int]float64{}, classes: map[classSet]stream{}}
		if ways := step.from.connections(step.to); len(ways) > 0 {
			made.seconds += ways[0].crossingTime()
			made.signalled = step.from.signal() != ""
		} else {
			made.impossible = step.from.main().motors && step.to.main().motors && step.from.function+step.to.function == ""
		}
		c.turns[step] = made
	}
	return c.turns[step]
}

func (c *traffic) drive(t trip, route []*edge, vehicles float64) {
	if t.keepsRight && len(route) > 0 {
		c.keepRight[route[0]] += vehicles
	}
	var last turn
	var since float64 // from the last stop line to the start of this edge
	for i := 1; i < len(route); i++ {
		step := turn{route[i-1], route[i]}
		made := c.at(step)
		made.add(stream{1, t.kind.heavy}, vehicles)
		if made.impossible {
			c.astray += vehicles
		}
		if !made.signalled {
			since += made.seconds
			continue
		}
		ofClass := made.classes[t.kind.class]
		ofClass.add(stream{1, t.kind.heavy}, vehicles)
		made.classes[t.kind.class] = ofClass
		along := step.from.main().length / step.from.main().speed
		if last.from != nil {
			if made.sources[last] == nil {
				made.sources[last] = &source{}
			}
			made.sources[last].vehicles += vehicles
			made.sources[last].seconds += vehicles * (since + along)
		}
		last, since = step, made.seconds-along
		made.spread((t.begin-c.begin)/slice, (t.end-c.begin)/slice, vehicles)
	}
}

func (made *count) spread(first, last, vehicles float64) {
	if last <= first {
		made.slices[int(first)] += vehicles
		return
	}
	for i := int(first); float64(i) < last && i < mostSlices; i++ {
		made.slices[i] += vehicles * (min(last, float64(i+1)) - max(first, float64(i))) / (last - first)
	}
}

// profile lists a turn's count in each whole five minutes.
func (c *traffic) profile(made *count) []float64 {
	counts := make([]float64, min(int(c.hours*3600/slice+0.1), mostSlices))
	for i := range counts {
		counts[i] = round(made.slices[i], 1)
	}
	return counts
}

// peakHourFactor is the mean rate of some profiles over that of their busiest quarter of an hour.
func peakHourFactor(profiles map[string][]float64) float64 {
	var totals []float64
	for _, name := range slices.Sorted(maps.Keys(profiles)) {
		totals = append(totals, make([]float64, len(profiles[name])-len(totals))...)
		for i, vehicles := range profiles[name] {
			totals[i] += vehicles
		}
	}
	var mean, peak float64
	for i, vehicles := range totals {
		if mean += vehicles / float64(len(totals)); i%3 == 2 {
			peak = max(peak, (totals[i-2]+totals[i-1]+vehicles)/3)
		}
	}
	if peak == 0 {
		return 1
	}
	return min(max(mean/peak, 0.25), 1)
}

func (c *traffic) vehicles(step turn) float64 {
	if made := c.turns[step]; made != nil {
		return made.vehicles
	}
	return 0
}
