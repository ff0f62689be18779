package flow

import (
	"math"
	"slices"
)

// All but the first were fitted to SUMO; docs/optimize.md says how.
const (
	// waveSpeed is how fast the start of a queue's discharge travels back, in m/s.
	waveSpeed = 6
	// missed is the share of a cycle that a vehicle loses when a full link holds it back.
	missed = 0.3
	// leastLeft is the share of its capacity that a blocked lane keeps: what blocks it still drains.
	leastLeft = 0.7
	// feederFlow is the share of the saturation flow that passes where a lane divides.
	feederFlow = 0.9
	// tail is the mean length of a long overflow queue, over the root of the mean of all.
	tail = 4
)

// chanceOver is the chance that a Poisson queue with a mean passes a limit. A smooth step stands in
// for the normal distribution, and is exactly zero when the queue is far short.
func chanceOver(mean, limit float32) float32 {
	const halfWidth = 2 // standard deviations
	z := (mean - limit) / (halfWidth * float32(math.Sqrt(float64(mean)+0.01)))
	if z <= -1 {
		return 0
	}
	if z >= 1 {
		return 1
	}
	return 0.5 + z*(0.75-0.25*z*z)
}

// standing is the part of the overflow that lengthens the queue in an ordinary cycle.
func (f *laneFlow) standing(own *lane) float32 {
	return float32(f.overflow * min(own.flow/max(f.capacity, 1e-9), 1))
}

// blockBays lets a bay and the lane beside it shut each other in. When one's queue reaches
// past the bay's entry, the other can serve only the vehicles already stored alongside.
func (s *State) blockBays(own *link, f *linkFlow, clock *lights) {
	for k := range own.lanes {
		bay := &own.lanes[k]
		if bay.Group.Storage <= 0 || bay.flow == 0 {
			continue
		}
		beside := own.beside(k)
		if beside < 0 {
			continue
		}
		holds := float32(bay.bayHolds())
		full := &own.lanes[beside]
		f.lanes[k].cost.Delay += bay.flow * f.lanes[beside].waitBeyond(full, holds)
		f.lanes[beside].cost.Delay += full.flow / full.count * f.lanes[k].waitBeyond(bay, holds)
		intoBay, intoLane := s.buffer(1, clock.steps), s.buffer(2, clock.steps)
		starved := f.lanes[beside].reaches(intoBay, full, holds)
		spilled := f.lanes[k].reaches(intoLane, bay, holds)
		if starved {
			f.lanes[k].shutIn(bay, clock, intoBay, holds*float32(bay.count), 1)
		}
		if spilled {
			f.lanes[beside].shutIn(full, clock, intoLane, holds*float32(full.count), float32(1/full.count))
		}
	}
}

// findFeeder notes how much of an approach's only full lane belongs to it and to each bay that
// opens from it. With more lanes, drivers spread over them and no one lane limits the bays.
func (l *link) findFeeder() {
	var full *lane
	var flow float64
	shortest := math.Inf(1)
	for k := range l.lanes {
		own := &l.lanes[k]
		switch flow += own.flow; {
		case own.Group.Storage > 0 && own.flow > 0:
			shortest = min(shortest, own.bayHolds())
		case own.Group.Storage > 0:
		case full != nil || own.count > 1:
			return
		default:
			full = own
		}
	}
	if full == nil || full.flow == 0 || !l.bays {
		return
	}
	feeder := feederFlow * max(full.Turns[full.Main].Equivalent, 1) * full.saturation
	for k := range l.lanes {
		own := &l.lanes[k]
		own.fed, own.stored = feeder*own.flow/flow, own.bayHolds()*own.count
	}
	full.stored = shortest
}

// bayHolds is the vehicles that each lane of a bay has room for.
func (own *lane) bayHolds() float64 { return float64(own.Group.Storage / own.Spacing) }

// shareFeeder slows a lane once the vehicles stored beside a bay have left. The rest come
// through one lane, in turn with those for the other.
func (own *lane) shareFeeder(room profile, step float64) {
	if own.fed == 0 {
		return
	}
	first, fed := max(slices.Index(room, 0), 0), float32(own.fed*step)
	var stored float32
	for i := range room {
		t := first + i
		if t >= len(room) {
			t -= len(room)
		}
		if room[t] == 0 {
			stored = float32(own.stored)
			continue
		}
		// The stored vehicles all leave before the first from further back can.
		if stored -= room[t]; stored < 0 && room[t] > fed {
			room[t] = max(fed, room[t]+stored)
		}
	}
}

// beside returns the nearest full lane with traffic, from which a bay is entered, or −1.
func (l *link) beside(bay int) int {
	for distance := 1; distance < len(l.lanes); distance++ {
		for _, k := range [...]int{bay + distance, bay - distance} {
			if k >= 0 && k < len(l.lanes) && l.lanes[k].Group.Storage <= 0 && l.lanes[k].flow > 0 {
				return k
			}
		}
	}
	return -1
}

// waitBeyond is the part of a lane's overflow delay that is spent upstream of a point. Overflow
// comes in a few long queues, whose lengths are taken to be exponential.
func (f *laneFlow) waitBeyond(own *lane, holds float32) float64 {
	spare := max(float64(holds)*own.count-float64(f.longest), 0)
	const outOfReach = 8 // mean lengths
	lengths := spare / (tail*math.Sqrt(f.overflow) + 1e-3)
	if lengths > outOfReach {
		return 0
	}
	return f.overflow / own.flow * math.Exp(-lengths)
}

// reaches sets, for each step, the chance that a lane's queue stands past a point. It reports
// whether there is any.
func (f *laneFlow) reaches(chance profile, own *lane, holds float32) bool {
	standing, lanes := f.standing(own), float32(own.count)
	if chanceOver((f.longest+standing)/lanes, holds+0.5) == 0 {
		return false
	}
	for t, q := range f.queue {
		chance[t] = 0
		// A queue that is moving off lets the others through with it.
		if q > 0 && f.room[t] < float32(own.saturation)/2 {
			chance[t] = chanceOver((q+standing)/lanes, holds+0.5)
		}
	}
	return true
}

// shutIn holds back the vehicles that arrive while a lane's entry is blocked, and takes
// from it the green that it cannot use.
func (f *laneFlow) shutIn(own *lane, clock *lights, blocked profile, stored, part float32) {
	var wasted, heldBack, held, left float32
	for round := range 2 { // the first round finds the state at the start
		wasted, heldBack = 0, 0
		for t, chance := range blocked {
			chance *= part
			if f.room[t] == 0 {
				left = stored
				continue
			}
			if chance == 0 {
				held = 0
				continue
			}
			// Arrivals that would have passed on this green wait until the entry clears.
			held += chance * f.in[t]
			heldBack += held
			if left -= f.room[t]; left < 0 && round == 1 {
				wasted += chance * f.room[t]
			}
		}
	}
	period := float64(clock.period.Seconds())
	before := f.overflow
	f.capacity = max(f.capacity-float64(wasted)/period, leastLeft*f.capacity)
	f.overflow = own.overflow(f.capacity, f.platoon)
	f.cost.Delay += f.overflow - before + float64(heldBack)*clock.step/period
}

// spillback is the delay that a full link causes upstream, where green goes unused and vehicles
// that would have crossed wait for the next.
func (s *State) spillback(own *link, f *linkFlow, clock *lights) (delay float64) {
	full := s.buffer(1, clock.steps)
	for k := range own.lanes {
		group, flow := &own.lanes[k], &f.lanes[k]
		holds := float32(own.length/float64(group.Spacing)) + 0.5
		standing, lanes := flow.standing(group), float32(group.count)
		if group.flow == 0 || chanceOver((flow.longest+standing)/lanes, holds) == 0 {
			continue
		}
		// The tail reaches the entry a travel time before its last vehicle would reach the stop
		// line, and stays until the wave from the green gets back to it.
		ahead, behind := int(own.travel/clock.step)%clock.steps, int(own.length/waveSpeed/clock.step)%clock.steps
		for t := range full {
			full[t] = 0
			if q := max(flow.queue[(t+ahead)%clock.steps], flow.queue[(t+clock.steps-behind)%clock.steps]); q > 0 {
				full[t] = chanceOver((q+standing)/lanes, holds)
			}
		}
		for _, t := range own.inlets[group.inlet].taps {
			delay += s.blockUpstream(own.node, t, t.share*group.flow, full)
		}
	}
	return delay
}

func (s *State) blockUpstream(node int, t tap, flow float64, full profile) float64 {
	if s.flows[t.link] == nil {
		return 0
	}
	upstream, source, from := s.links[t.link].node, s.lane(t.laneRef), &s.flows[t.link].lanes[t.lane]
	clock := s.lights[upstream]
	var lostRoom, heldBack float32
	if lag, together := s.lag(upstream, node, 0); together {
		for i, room := range from.room {
			if lag == len(full) {
				lag = 0
			}
			lostRoom += full[lag] * room
			heldBack += full[lag] * from.out[i]
			lag++
		}
	} else {
		var mean float32
		for _, chance := range full {
			mean += chance / float32(len(full))
		}
		lostRoom, heldBack = mean*float32(from.capacity)*float32(clock.period.Seconds()), mean*from.departed
	}
	// A lane stops as soon as one of its first few vehicles is bound for the full link.
	passes := 1 - min(flow/source.flow, 1)
	part, period := 1-passes*passes*passes, float64(clock.period.Seconds())
	capacity := max(from.capacity-part*float64(lostRoom)/period, leastLeft*from.capacity)
	return source.overflow(capacity, from.platoon) - source.overflow(from.capacity, from.platoon) +
		part*float64(heldBack)/period*missed*float64(clock.plan.Cycle.Seconds())
}
