package sumo

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strings"
)

const (
	minute      = 60.0 // s
	slice       = 5 * minute
	quarterHour = 3 * slice
	hour        = 4 * quarterHour
)

// WarmUpPrefix starts the id of each vehicle that only fills the streets before the hour.
const WarmUpPrefix = "warm."

// period is the time whose traffic the study has.
type period struct {
	begin, end float64
	busiest    bool // it is cut from a longer demand
	padded     bool // the demand is too brief to have a rate
}

// choosePeriod keeps only the trips of the period.
func (s *scenario) choosePeriod() period {
	s.dropWarmUp()
	if len(s.trips) == 0 {
		return period{begin: s.begin, end: min(s.begin+hour, s.end)}
	}
	first, last := span(s.trips)
	if last-first > hour {
		begin := busiestHour(s.tripsAtSignals(), max(wholeMinute(first), s.begin), last)
		p := period{begin: begin, end: begin + hour, busiest: true}
		for i := range s.trips {
			s.trips[i].clip(p.begin, p.end)
		}
		s.trips = slices.DeleteFunc(s.trips, func(t trip) bool { return t.vehicles == 0 })
		return p
	}
	if last-first >= minute && !slices.ContainsFunc(s.trips, trip.isSingle) { // flows say when they run
		return period{begin: first, end: last}
	}
	// Single vehicles leave a gap at each end of their time. By chance, the two exceed ten mean gaps once in 2000 times.
	const fillingShare, mostMeanGaps = 0.9, 10
	whole := min(s.end-s.begin, hour)
	var vehicles float64
	for _, t := range s.trips {
		vehicles += t.vehicles / (s.scale * t.kind.scale)
	}
	unfilled := 1 - (last-first)/whole
	switch {
	case unfilled*vehicles < mostMeanGaps || s.end-s.begin <= hour && unfilled < 1-fillingShare:
		begin := min(max(wholeMinute(first), s.begin, last-whole), s.end-whole)
		return period{begin: begin, end: begin + whole}
	case last-first < minute:
		return period{begin: first, end: first + min(quarterHour, whole), padded: true}
	default:
		return period{begin: first, end: last}
	}
}

func wholeMinute(seconds float64) float64 { return math.Floor(seconds/minute) * minute }

func span(trips []trip) (first, last float64) {
	first, last = math.Inf(1), math.Inf(-1)
	for _, t := range trips {
		first = min(first, t.begin)
		last = max(last, t.end)
	}
	return first, last
}

// dropWarmUp leaves out the vehicles that a scenario of ours sends ahead of its hour.
func (s *scenario) dropWarmUp() {
	warms := func(t trip) bool { return strings.HasPrefix(t.id, WarmUpPrefix) }
	if !slices.ContainsFunc(s.trips, warms) {
		return
	}
	rest := slices.DeleteFunc(slices.Clone(s.trips), warms)
	first, _ := span(rest)
	if len(rest) > 0 && !slices.ContainsFunc(s.trips, func(t trip) bool { return warms(t) && t.end > first }) {
		s.trips = rest
	}
}

// tripsAtSignals lists the trips that pass a signal, or all if none does.
func (s *scenario) tripsAtSignals() []trip {
	signalled := map[*edge]bool{}
	for _, e := range s.edgeOrder {
		signalled[e] = e.signal() != ""
	}
	passes := func(route choice) bool {
		return slices.ContainsFunc(route.edges[:len(route.edges)-1], func(e *edge) bool { return signalled[e] })
	}
	trips := slices.DeleteFunc(slices.Clone(s.trips), func(t trip) bool { return !slices.ContainsFunc(t.routes, passes) })
	if len(trips) == 0 {
		return s.trips
	}
	return trips
}

// busiestHour returns the start of the earliest hour, within two times, in which the most vehicles start.
func busiestHour(trips []trip, first, last float64) float64 {
	started := cumulative(trips)
	latest := max(first, last-hour)
	starts := []float64{first}
	for _, t := range trips {
		if t.isSingle() {
			starts = append(starts, min(wholeMinute(t.begin), wholeMinute(latest)+minute))
			continue
		}
		// Rates change only at the ends of flows, so the busiest hour begins or ends at one.
		for _, at := range [...]float64{t.begin, t.end, t.begin - hour, t.end - hour} {
			starts = append(starts, min(at, latest))
		}
	}
	slices.Sort(starts)
	const tie = 1e-6 // vehicles
	best, most := first, 0.0
	for _, at := range slices.Compact(starts) {
		if vehicles := started(at+hour) - started(at); at >= first && vehicles > most+tie {
			best, most = at, vehicles
		}
	}
	return best
}

// cumulative returns the count of the vehicles that start before a time.
func cumulative(trips []trip) func(float64) float64 {
	type point struct{ at, vehicles, rate float64 }
	var points []point
	for _, t := range trips {
		if t.isSingle() {
			points = append(points, point{at: t.begin, vehicles: t.vehicles})
			continue
		}
		rate := t.vehicles / (t.end - t.begin)
		points = append(points, point{at: t.begin, rate: rate}, point{at: t.end, rate: -rate})
	}
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(a.at, b.at) })
	for i := 1; i < len(points); i++ {
		before := points[i-1]
		points[i].vehicles += before.vehicles + before.rate*(points[i].at-before.at)
		points[i].rate += before.rate
	}
	return func(at float64) float64 {
		i := sort.Search(len(points), func(i int) bool { return points[i].at >= at })
		if i == 0 {
			return 0
		}
		before := points[i-1]
		return before.vehicles + before.rate*(at-before.at)
	}
}
