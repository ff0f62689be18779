package flow

import (
	"math"
	"slices"
)

// linkFlow is the traffic of a link over one period, on its node's clock.
type linkFlow struct {
	lanes []laneFlow
	cost  Cost
}

// laneFlow is in vehicles for each step.
type laneFlow struct {
	in, room, out, queue profile // room is what could leave
	capacity             float64 // vehicles a second
	departed             float32 // in the period
	longest              float32 // of the queue
	overflow             float64 // the mean queue that random and excess arrivals add
	cost                 Cost
	// platoon is the share of the arrivals that an upstream signal has bunched.
	platoon float64
}

func (s *State) newFlow(l, steps int) *linkFlow {
	if n := len(s.spare[l]); n > 0 {
		f := s.spare[l][n-1]
		s.spare[l] = s.spare[l][:n-1]
		return f
	}
	f := &linkFlow{lanes: make([]laneFlow, len(s.links[l].lanes))}
	store := make(profile, 4*steps*len(f.lanes))
	take := func() (p profile) {
		p, store = store[:steps:steps], store[steps:]
		return p
	}
	for k := range f.lanes {
		f.lanes[k] = laneFlow{in: take(), room: take(), out: take(), queue: take()}
	}
	return f
}

func (s *State) buffer(i, steps int) profile {
	if cap(s.scratch[i]) < steps {
		s.scratch[i] = make(profile, steps)
	}
	return s.scratch[i][:steps]
}

// evaluate works out one link from the present departures of the lanes that feed or oppose it.
func (s *State) evaluate(l int) *linkFlow {
	own := &s.links[l]
	clock := s.lights[own.node]
	open := clock.open[l-s.Nodes[own.node].links[0]]
	f := s.newFlow(l, clock.steps)
	shape, shaped := s.buffer(0, clock.steps), -1
	var platoon float64
	for k := range own.lanes {
		group, flow := &own.lanes[k], &f.lanes[k]
		if group.flow == 0 {
			continue
		}
		if group.inlet != shaped {
			shaped = group.inlet
			platoon = s.arrivals(shape, own.node, &own.inlets[shaped])
		}
		flow.platoon = platoon
		vehicles := float32(group.flow * clock.step)
		for t, share := range shape {
			flow.in[t] = vehicles * share
		}
		copy(flow.room, open[k])
		waits := s.giveWay(group, flow, clock)
		group.shareFeeder(flow.room, clock.step)
		flow.serve(group, clock, waits)
	}
	if own.bays {
		s.blockBays(own, f, clock)
	}
	f.cost = Cost{}
	for k := range f.lanes {
		f.cost.Delay += f.lanes[k].cost.Delay
		f.cost.Stops += f.lanes[k].cost.Stops
	}
	if own.length > 0 {
		f.cost.Delay += s.spillback(own, f, clock)
	}
	return f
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
	return steps, s.lights[from].period == clock.period
}

// arrivals fills in the pattern of an inlet, with a mean of 1, and returns the share that comes
// in platoons. Those from a signal on another cycle come at any time in this one.
func (s *State) arrivals(shape profile, node int, in *inlet) (platoon float64) {
	clock := s.lights[node]
	smoothing, early := dispersion(in.travel, clock.step)
	clear(shape)
	for _, t := range in.taps {
		lag, together := s.lag(s.links[t.link].node, node, t.travel-early)
		if source := s.flows[t.link]; together && source != nil && source.lanes[t.lane].departed > 0 {
			from := &source.lanes[t.lane]
			addShifted(shape, from.out, lag, float32(t.share)*float32(clock.steps)/from.departed)
			platoon += t.share
		}
	}
	if platoon > 0 {
		disperse(shape, smoothing)
	}
	random := float32(1 - platoon)
	for t := range shape {
		shape[t] += random
	}
	return platoon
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

// dispersion returns the smoothing factor F = 1 / (1 + 0.138·T + 0.315/Δ) for a link (HCM
// equation 30-11), and how much sooner than the mean its leaders arrive.
func dispersion(travel, step float64) (smoothing float32, early float64) {
	behind := (0.138*travel + 0.315) / step
	return float32(1 / (1 + behind)), behind * step
}

// disperse applies Robertson's recurrence q[t] = F·p[t] + (1 − F)·q[t − 1] in place. It starts
// from the periodic solution, so no vehicle is lost.
func disperse(p profile, smoothing float32) {
	keep := 1 - smoothing
	var q float32
	for _, departing := range p {
		q = smoothing*departing + keep*q
	}
	q /= 1 - power(keep, len(p))
	for t, departing := range p {
		q = smoothing*departing + keep*q
		p[t] = q
	}
}

// power stops at a value too small to matter, before the slow subnormal numbers.
func power(base float32, exponent int) float32 {
	result := float32(1)
	for ; exponent > 0; exponent >>= 1 {
		if exponent&1 == 1 {
			result *= base
		}
		if base *= base; base < 1e-12 {
			base = 0
		}
	}
	return result
}

// serve runs a lane's queue through the period, and prices it. Waits, if given, holds the
// seconds that a vehicle which crosses the stop line in each step then waits for a gap.
func (f *laneFlow) serve(own *lane, clock *lights, waits profile) {
	in, room, out, queue := f.in, f.room[:len(f.in)], f.out[:len(f.in)], f.queue[:len(f.in)]
	var capacity float32
	for _, r := range room {
		capacity += r
	}
	period := float64(clock.period.Seconds())
	f.capacity = float64(capacity) / period
	// What cannot be served is overflow; the rest repeats every period.
	served := float32(min(0.999*f.capacity/own.flow, 1))

	// The queue is empty where arrivals are furthest behind what could have left.
	var balance, least float32
	for t, arriving := range in {
		if balance += served*arriving - room[t]; balance < least {
			least = balance
		}
	}
	q := balance - least
	var area, stops, departed, longest float32
	for t, arriving := range in {
		arriving *= served
		leaving := q + arriving
		if q = leaving - room[t]; q > 0 {
			leaving = room[t]
			area += q
			stops += arriving * min(q, 1) // a queue of less than one vehicle only slows some
			if q > longest {
				longest = q
			}
		} else {
			q = 0
		}
		out[t], queue[t] = leaving, q
		departed += leaving
	}
	var waiting float32
	for t, wait := range waits {
		waiting += out[t] * wait
	}
	f.departed, f.longest = departed, longest
	f.overflow = own.overflow(f.capacity, f.platoon)
	scale := 1 / (float64(max(served, 1e-3)) * period)
	f.cost = Cost{Delay: (float64(area)*clock.step+float64(waiting))*scale + f.overflow, Stops: float64(stops) * scale}
	if slices.Contains(room, 0) {
		f.cost.Stops += min(f.overflow/float64(clock.plan.Cycle.Seconds()), own.flow)
	}
}
