package flow

import (
	"cmp"
	"math"
	"slices"
)

// These come from no publication. docs/methods.md says how they were set.
const (
	// blockedCapacityFloor is the share of its capacity that a blocked lane keeps, since what blocks it still drains.
	blockedCapacityFloor = 0.7
	// overflowBurst relates the overflow queue's mean over all cycles, Q, to its mean over
	// the cycles that have a long one, which is overflowBurst·√Q.
	overflowBurst = 4
)

// halfVehicle is the part of a vehicle that may stand past a point before it is in the way.
const halfVehicle = 0.5

// chanceOver is the chance that a Poisson queue with a mean passes a limit. A smooth step stands in
// for the normal distribution, and is exactly zero when the queue is far short.
func chanceOver(mean, limit float32) float32 {
	const halfWidth = 2        // standard deviations
	const leastVariance = 0.01 // keeps an empty queue from dividing by zero
	z := (mean - limit) / (halfWidth * float32(math.Sqrt(float64(mean)+leastVariance)))
	if z <= -1 {
		return 0
	}
	if z >= 1 {
		return 1
	}
	return 0.5 + z*(0.75-0.25*z*z)
}

// residualQueue is the part of the overflow that lengthens the queue in an ordinary cycle.
func (f *laneFlow) residualQueue(own *lane) float32 {
	return float32(f.overflow * f.saturationDegree(own))
}

// saturationDegree is the lane's v/c, at most 1.
func (f *laneFlow) saturationDegree(own *lane) float64 {
	const leastCapacity = 1e-9
	return min(own.flow/max(f.capacity, leastCapacity), 1)
}

// bayStorage is the vehicles that each lane of a bay has room for.
func (own *lane) bayStorage() float64 { return float64(own.Group.Storage / own.Spacing) }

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
		full := &own.lanes[beside]
		bayFlow := &f.lanes[k]
		fullFlow := &f.lanes[beside]
		storage := float32(bay.bayStorage())
		bayFlow.cost.Delay += bay.flow * fullFlow.waitBeyond(full, storage)
		fullFlow.cost.Delay += full.flow / full.count * bayFlow.waitBeyond(bay, storage)

		bayShut := s.scratch.bayShut.of(clock.steps)
		laneShut := s.scratch.laneShut.of(clock.steps)
		starved := fullFlow.reaches(bayShut, full, storage)
		spilled := bayFlow.reaches(laneShut, bay, storage)
		if starved {
			bayFlow.shutIn(bay, clock, bayShut, storage*float32(bay.count), 1)
		}
		if spilled {
			fullFlow.shutIn(full, clock, laneShut, storage*float32(full.count), float32(1/full.count))
		}
	}
}

// feeder limits a lane group by the lanes upstream of a bay's entry. The vehicles that are stored
// beside the bay leave freely. The rest pass the entry at the saturation flow, in turn with those
// for the bay, each of whom leaves a hole in the stream.
type feeder struct {
	stored float64 // vehicles
	rate   float64
}

// findFeeders gives each full lane a feeder for each bay. Where the approach has only one full lane,
// that limits the bays too. With more, drivers spread over them and no one lane does.
func (l *link) findFeeders() {
	var full, bays []*lane
	var flow, fullLanes float64
	for k := range l.lanes {
		own := &l.lanes[k]
		flow += own.flow
		switch {
		case own.Group.Storage <= 0:
			fullLanes += own.count
			if own.flow > 0 {
				full = append(full, own)
			}
		case own.flow > 0:
			bays = append(bays, own)
		}
	}
	slices.SortStableFunc(bays, func(a, b *lane) int { return cmp.Compare(a.bayStorage(), b.bayStorage()) })
	for _, own := range full {
		upstream := max(own.Turns[own.Main].Equivalent, 1) * own.saturation
		staying := 1.0
		for _, bay := range bays {
			staying -= bay.flow / flow
			own.feeders = append(own.feeders, feeder{bay.bayStorage() * own.count, upstream * staying})
			if fullLanes == 1 {
				bay.feeders = []feeder{{bay.bayStorage() * bay.count, upstream * bay.flow / flow}}
			}
		}
	}
}

// limitToFeeders slows a lane once the vehicles stored beside a bay have left.
func (own *lane) limitToFeeders(service profile, step float64) {
	for _, upstream := range own.feeders {
		start := max(firstRed(service), 0)
		fed := float32(upstream.rate * step)
		var stored float32
		for i := range service {
			t := wrap(start+i, len(service))
			if service[t] == 0 {
				stored = float32(upstream.stored)
				continue
			}
			stored -= service[t]
			if stored < 0 && service[t] > fed {
				service[t] = max(fed, service[t]+stored)
			}
		}
	}
}

// wrap brings a step of the next period back into this one. It is quicker than a division.
func wrap(t, steps int) int {
	if t >= steps {
		return t - steps
	}
	return t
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
func (f *laneFlow) waitBeyond(own *lane, storage float32) float64 {
	const outOfReach = 8     // mean lengths
	const leastLength = 1e-3 // vehicles
	spare := max(float64(storage)*own.count-float64(f.longest), 0)
	lengths := spare / (overflowBurst*math.Sqrt(f.overflow) + leastLength)
	if lengths > outOfReach {
		return 0
	}
	return f.overflow / own.flow * math.Exp(-lengths)
}

// reaches sets, for each step, the chance that a lane's queue stands past a point. It reports
// whether there is any.
func (f *laneFlow) reaches(chance profile, own *lane, storage float32) bool {
	residual := f.residualQueue(own)
	lanes := float32(own.count)
	if chanceOver((f.longest+residual)/lanes, storage+halfVehicle) == 0 {
		return false
	}
	for t, q := range f.queue {
		chance[t] = 0
		// A queue that is moving off lets the others through with it.
		if q > 0 && f.service[t] < float32(own.saturation)/2 {
			chance[t] = chanceOver((q+residual)/lanes, storage+halfVehicle)
		}
	}
	return true
}

// shutIn holds back the vehicles that arrive while a lane's entry is blocked, and takes from it
// the green that it cannot use. part is the share of the group's lanes that can be blocked.
func (f *laneFlow) shutIn(own *lane, clock *lights, blocked profile, storage, part float32) {
	var wasted, heldSteps, held, stored float32
	for round := range 2 { // the first round finds the state at the start
		heldSteps = 0
		for t, chance := range blocked {
			chance *= part
			if f.service[t] == 0 {
				stored = storage
				continue
			}
			if chance == 0 {
				held = 0
				continue
			}
			// Arrivals that would have passed on this green wait until the entry clears.
			held += chance * f.arrivals[t]
			heldSteps += held
			stored -= f.service[t]
			if stored < 0 && round == 1 {
				wasted += chance * f.service[t]
			}
		}
	}
	period := float64(clock.period.Seconds())
	before := f.overflow
	f.capacity = max(f.capacity-float64(wasted)/period, blockedCapacityFloor*f.capacity)
	f.overflow = f.overflowWith(own, f.capacity)
	f.cost.Delay += f.overflow - before + float64(heldSteps)*clock.step/period
}
