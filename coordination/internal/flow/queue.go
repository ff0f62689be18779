package flow

import "slices"

// linkFlow is the traffic of a link over one period, on its node's clock.
type linkFlow struct {
	lanes []laneFlow
	cost  Cost
}

// laneFlow is the traffic of a lane group. Its profiles are in vehicles for each step.
type laneFlow struct {
	arrivals, service, departures profile
	queue                         profile // at the end of the step

	capacity  float64
	reserve   float64 // as in [laneLights]
	departed  float32 // vehicles in the period
	longest   float32 // of the queue
	overflow  float64 // the mean queue that random and excess arrivals add
	platoon   float64 // the share of the arrivals that an upstream signal has bunched
	uncertain float32 // vehicles of the period's service that depend on a gap, or on who heads the queue
	// variance is that of the arrivals and of the service in a cycle, each over its mean, added.
	variance float64
	cost     Cost
}

// profiles hands out profiles of one length from a single allocation.
type profiles struct {
	store profile
	steps int
}

func newProfiles(count, steps int) *profiles { return &profiles{make(profile, count*steps), steps} }

func (p *profiles) take() profile {
	if len(p.store) == 0 {
		return make(profile, p.steps)
	}
	next := p.store[:p.steps:p.steps]
	p.store = p.store[p.steps:]
	return next
}

func (s *State) newFlow(l, steps int) *linkFlow {
	if n := len(s.spare[l]); n > 0 {
		f := s.spare[l][n-1]
		s.spare[l] = s.spare[l][:n-1]
		return f
	}
	const profilesPerLane = 4
	f := &linkFlow{lanes: make([]laneFlow, len(s.links[l].lanes))}
	store := newProfiles(profilesPerLane*len(f.lanes), steps)
	for k := range f.lanes {
		f.lanes[k] = laneFlow{arrivals: store.take(), service: store.take(), departures: store.take(), queue: store.take()}
	}
	return f
}

// scratch is a profile that is used again and again, so that evaluating a link allocates nothing.
type scratch struct{ store profile }

func (s *scratch) of(steps int) profile {
	if cap(s.store) < steps {
		s.store = make(profile, steps)
	}
	return s.store[:steps]
}

// evaluate works out one link from the present departures of the lanes that feed or oppose it.
func (s *State) evaluate(l int) *linkFlow {
	own := &s.links[l]
	clock := s.lights[own.node]
	f := s.newFlow(l, clock.steps)
	pattern := s.scratch.pattern.of(clock.steps)
	patternOf := -1
	var platoon float64
	for k := range own.lanes {
		group := &own.lanes[k]
		if group.flow == 0 {
			continue
		}
		if group.inflow != patternOf {
			patternOf = group.inflow
			platoon = s.arrivalPattern(pattern, own.node, &own.inflows[patternOf])
		}
		flow := &f.lanes[k]
		flow.platoon = platoon
		vehicles := float32(group.flow * clock.step)
		for t, share := range pattern {
			flow.arrivals[t] = vehicles * share
		}
		shown := &clock.lanes[group.stream]
		copy(flow.service, shown.service)
		flow.uncertain = 0
		flow.reserve = shown.reserve
		waits := s.holdUp(group, flow, shown, clock)
		if shown.turns != nil { // otherwise its lights have allowed for them
			group.limitToFeeders(flow.service, clock.step)
		}
		flow.addTurnsOnRed(shown.onRed)
		flow.serve(group, clock, waits, shown.onRed)
	}
	own.evenOut(f)
	if own.hasBays {
		s.blockBays(own, f, clock)
		own.evenOut(f)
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

const (
	// fullLoad is the share of the capacity that the repeating queue may use. It is just under 1, so that it clears.
	fullLoad = 0.999
	// leastServed keeps the delay of a lane that is hardly ever green finite.
	leastServed = 1e-3
)

// serve runs a lane's queue through the period, and prices it:
//
//	queue(t)      = max(queue(t − 1) + arrivals(t) − service(t), 0)
//	departures(t) = queue(t − 1) + arrivals(t) − queue(t)
//
// The mean queue is the delay, and a vehicle that arrives at a queue stops. Arrivals beyond the
// capacity never repeat, so they are left to [lane.overflow]. Waits, if given, holds the seconds
// that a vehicle which crosses the stop line in each step then waits for a gap.
func (f *laneFlow) serve(own *lane, clock *lights, waits, onRed profile) {
	arrivals := f.arrivals
	service := f.service[:len(arrivals)]
	departures := f.departures[:len(arrivals)]
	queue := f.queue[:len(arrivals)]
	period := float64(clock.period.Seconds())
	f.capacity = float64(sum(service)) / period
	served := float32(min(fullLoad*f.capacity/own.flow, 1))

	q := queueAtStart(arrivals, service, served)
	var area, stops, departed, longest float32
	for t, arriving := range arrivals {
		arriving *= served
		leaving := q + arriving
		q = leaving - service[t]
		if q > 0 {
			leaving = service[t]
			area += q
			stops += arriving * min(q, 1) // a queue of less than one vehicle only slows some
			if q > longest {
				longest = q
			}
		} else {
			q = 0
		}
		departures[t] = leaving
		queue[t] = q
		departed += leaving
	}
	redStops, waiting := f.stopsOnRed(onRed, float32(clock.step))
	stops += redStops
	for t, wait := range waits {
		waiting += departures[t] * wait
	}
	f.departed = departed
	f.longest = longest
	f.variance = own.arrivalVariance(f.platoon) + min(float64(f.uncertain)/max(f.capacity*period, trickle), 1)
	f.overflow = f.overflowWith(own, f.capacity)
	toRate := 1 / (float64(max(served, leastServed)) * period)
	f.cost.Delay = (float64(area)*clock.step+float64(waiting))*toRate + f.overflow
	f.cost.Stops = float64(stops) * toRate
	if slices.Contains(service, 0) {
		// A vehicle that is left over stops again in each cycle.
		f.cost.Stops += min(f.overflow/float64(clock.plan.Cycle.Seconds()), own.flow)
	}
}

// queueAtStart returns the queue that repeats at the start of the period. The queue is empty
// where the arrivals are furthest behind what could have left.
func queueAtStart(arrivals, service profile, served float32) float32 {
	var balance, least float32
	for t, arriving := range arrivals {
		balance += served*arriving - service[t]
		if balance < least {
			least = balance
		}
	}
	return balance - least
}

// sum adds four steps at a time, so that the processor need not wait for each total in turn.
func sum(p profile) (total float32) {
	for ; len(p) >= 4; p = p[4:] {
		total += (p[0] + p[1]) + (p[2] + p[3])
	}
	for _, value := range p {
		total += value
	}
	return total
}
