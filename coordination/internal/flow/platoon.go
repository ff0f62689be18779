package flow

import "math"

// Platoon dispersion. Vehicles that leave a stop line as p(t) reach the next one as
//
//	q(t) = F·p(t − t′) + (1 − F)·q(t − 1)      Robertson 1969
//	F    = 1 / (1 + (0.138·T + 0.315) / Δ)     HCM equation 30-11
//
// where T is the mean travel time and Δ the step. The recurrence holds the mean vehicle back by
// 1/F − 1 steps, so the leaders' travel time t′ is that much less than T.
const (
	spreadPerSecond = 0.138
	leastSpread     = 0.315 // s
)

// dispersion returns F for a link, and how many seconds sooner than the mean its leaders arrive.
func dispersion(travel, step float64) (smoothing float32, early float64) {
	stepsBehind := (spreadPerSecond*travel + leastSpread) / step
	return float32(1 / (1 + stepsBehind)), stepsBehind * step
}

// disperse applies the recurrence in place. It starts from the periodic solution, so no vehicle is lost.
// That takes a lap of the period, which is run two steps at a time for speed.
func disperse(p profile, smoothing float32) {
	keep := 1 - smoothing
	var q float32
	odd := len(p) % 2
	if odd == 1 {
		q = smoothing * p[0]
	}
	for pair := p[odd:]; len(pair) >= 2; pair = pair[2:] {
		q = smoothing*(keep*pair[0]+pair[1]) + (keep*keep)*q
	}
	q /= 1 - power(keep, len(p))
	for t, departing := range p {
		q = smoothing*departing + keep*q
		p[t] = q
	}
}

// power stops at a value too small to matter, before the slow subnormal numbers.
func power(base float32, exponent int) float32 {
	const vanishing = 1e-12
	result := float32(1)
	for ; exponent > 0; exponent /= 2 {
		if exponent%2 == 1 {
			result *= base
		}
		base *= base
		if base < vanishing {
			base = 0
		}
	}
	return result
}

// arrivalPattern fills in the pattern of an inflow, with a mean of 1, and returns the share that
// comes in platoons. Those from a signal on another cycle come at any time in this one.
func (s *State) arrivalPattern(pattern profile, node int, in *inflow) (platoon float64) {
	clock := s.lights[node]
	smoothing, early := dispersion(in.travel, clock.step)
	clear(pattern)
	for _, from := range in.sources {
		lag, together := s.lag(s.links[from.link].node, node, from.travel-early)
		upstream := s.flows[from.link]
		if !together || upstream == nil || upstream.lanes[from.lane].departed <= 0 {
			continue
		}
		lane := &upstream.lanes[from.lane]
		addShifted(pattern, lane.departures, lag, float32(from.share)*float32(clock.steps)/lane.departed)
		platoon += from.share
	}
	if platoon > 0 {
		disperse(pattern, smoothing)
	}
	random := float32(1 - platoon)
	for t := range pattern {
		pattern[t] += random
	}
	return platoon
}

// lag returns how many steps later, on a node's clock, something on another's clock is seen
// after a delay. It is false if the two do not repeat together.
func (s *State) lag(from, to int, delay float64) (int, bool) {
	clock := s.lights[to]
	seconds := float64((s.offsets[from] - s.offsets[to]).Seconds()) + delay
	steps := int(math.Round(seconds/clock.step)) % clock.steps
	if steps < 0 {
		steps += clock.steps
	}
	free := from != to && (s.lights[from].plan.Free || clock.plan.Free)
	return steps, !free && s.lights[from].period == clock.period
}

func addShifted(into, from profile, lag int, weight float32) {
	add := func(into, from profile) {
		from = from[:len(into)]
		for t := range into {
			into[t] += weight * from[t]
		}
	}
	add(into[lag:], from)
	add(into[:lag], from[len(from)-lag:])
}
