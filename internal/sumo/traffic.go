package sumo

import (
	"maps"
	"math"
	"slices"
)

// turn is a step of a route from one edge to the next.
type turn struct{ from, to *edge }

// count is the traffic that makes a turn, in vehicles over the whole period.
type count struct {
	vehicles, heavy float64
	seconds         float64 // from the start of the edge to the start of the next, at free speed
	signalled       bool
	sources         map[turn]*source
}

// source is the traffic that comes from one turn at the signal before.
type source struct{ vehicles, seconds float64 }

// traffic is the demand, counted as a survey would count it.
type traffic struct {
	hours float64
	turns map[turn]*count
	// quarters holds, for each signalled node, the vehicles that start in each quarter of an hour.
	quarters map[string]map[int]float64
	begin    float64
	car      vehicleType
}

const quarterHour = 900.0

// period is the scenario's time, or the part of it in which traffic starts if that is much shorter.
func (s *scenario) period() (begin, end float64) {
	begin, end = math.Inf(1), math.Inf(-1)
	for _, t := range s.trips {
		begin, end = min(begin, t.begin), max(end, t.end)
	}
	switch {
	case len(s.trips) == 0:
		return s.begin, s.begin + 3600
	case end-begin > 0.9*(s.end-s.begin):
		return s.begin, s.end
	default:
		return begin, max(end, begin+min(quarterHour, s.end-s.begin))
	}
}

func (s *scenario) count() *traffic {
	begin, end := s.period()
	c := &traffic{hours: (end - begin) / 3600, turns: map[turn]*count{}, quarters: map[string]map[int]float64{}, begin: begin}
	mix := make([]vehicleType, len(s.trips))
	for i, t := range s.trips {
		mix[i] = t.kind
		mix[i].weight = t.vehicles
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
	c.car = meanType(mix)
	return c
}

func (c *traffic) at(step turn) *count {
	if c.turns[step] == nil {
		made := &count{seconds: step.from.main().length / step.from.main().speed, sources: map[turn]*source{}}
		if ways := step.from.connections(step.to); len(ways) > 0 {
			made.seconds += ways[0].crossingTime()
			made.signalled = step.from.signal() != ""
		}
		c.turns[step] = made
	}
	return c.turns[step]
}

func (c *traffic) drive(t trip, route []*edge, vehicles float64) {
	var last turn
	var since float64 // from the last stop line to the start of this edge
	for i := 1; i < len(route); i++ {
		step := turn{route[i-1], route[i]}
		made := c.at(step)
		made.vehicles += vehicles
		made.heavy += vehicles * t.kind.heavy
		if !made.signalled {
			since += made.seconds
			continue
		}
		along := step.from.main().length / step.from.main().speed
		if last.from != nil {
			if made.sources[last] == nil {
				made.sources[last] = &source{}
			}
			made.sources[last].vehicles += vehicles
			made.sources[last].seconds += vehicles * (since + along)
		}
		last, since = step, made.seconds-along
		c.spread(step.from.to, t, vehicles)
	}
}

func (c *traffic) spread(node string, t trip, vehicles float64) {
	const mostQuarters = 4 * 24 * 7
	if c.quarters[node] == nil {
		c.quarters[node] = map[int]float64{}
	}
	first, last := (t.begin-c.begin)/quarterHour, (t.end-c.begin)/quarterHour
	if last <= first {
		c.quarters[node][int(first)] += vehicles
	}
	for q := int(first); float64(q) < last && q < mostQuarters && last > first; q++ {
		c.quarters[node][q] += vehicles * (min(last, float64(q+1)) - max(first, float64(q))) / (last - first)
	}
}

// peakHourFactor is a node's mean rate over that of its busiest quarter of an hour.
func (c *traffic) peakHourFactor(node string) float64 {
	var total, peak float64
	for _, q := range slices.Sorted(maps.Keys(c.quarters[node])) {
		total += c.quarters[node][q]
		peak = max(peak, c.quarters[node][q])
	}
	if peak == 0 {
		return 1
	}
	return min(max(total/c.hours/(4*peak), 0.25), 1)
}

func (c *traffic) vehicles(step turn) float64 {
	if made := c.turns[step]; made != nil {
		return made.vehicles
	}
	return 0
}
