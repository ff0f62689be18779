package timing

import (
	"math"
	"slices"
)

// MeanTiming is what a controller runs on average under a plan.
type MeanTiming struct {
	// Plan has the mean cycle, and each phase's mean green and clearance where they fall. A phase that
	// is sometimes skipped has a part of both. Under fixed splits it is the plan itself.
	Plan *Plan
	// Greens follow the plan's phases, and are nil under fixed splits. A skipped cycle counts as 0. As in
	// Synchro, a coordinated phase's is what the others leave with their whole clearances.
	Greens []Seconds
	// Spare is how much longer each green could have run. For a coordinated phase it is below zero, by
	// the time that the phase gains from the others and cannot count on.
	Spare []Seconds
}

// tally sums the five timings of one phase, each as a share of its cycle.
// Its backlog is the green that its queue still needed when it was cut off.
type tally struct{ green, runs, spare, backlog float64 }

// Mean times a plan. A signal without volumes, and a plan whose rings are not whole, keep their splits.
func (a *Actuation) Mean(p *Plan) MeanTiming {
	if !a.counted || p.Cycle <= 0 {
		return MeanTiming{Plan: p}
	}
	r := a.newRun(p)
	if r == nil {
		return MeanTiming{Plan: p}
	}
	for i := range r.phases {
		r.phases[i].called = true
		r.phases[i].need = r.phases[i].most
	}
	r.layOut()
	if r.free {
		r.time(median)
		r.usualCycle = r.cycle
	}
	tallies := make([]tally, len(r.phases))
	var cycle, firstEnd float64
	for _, level := range percentiles {
		r.time(level)
		cycle += r.cycle / float64(len(percentiles))
		firstEnd += r.firstEnd / float64(len(percentiles))
		weight := 1 / r.cycle / float64(len(percentiles))
		for i := range r.phases {
			s := &r.phases[i]
			tallies[i].green += weight * s.green
			tallies[i].spare += weight * max(s.limit-s.green, 0)
			if s.runs {
				tallies[i].runs += weight
				tallies[i].backlog += weight * max(s.queued-s.green, 0)
			}
		}
	}
	r.cycle = cycle
	r.firstEnd = firstEnd
	for i, t := range tallies {
		tallies[i] = tally{cycle * t.green, min(cycle*t.runs, 1), cycle * t.spare, cycle * t.backlog}
	}
	mean := MeanTiming{Plan: r.meanPlan(tallies), Greens: r.reportedGreens(tallies), Spare: make([]Seconds, len(tallies))}
	for i, t := range mean.Plan.Phases {
		mean.Spare[i] = max(Seconds(tallies[i].spare+tallies[i].green)-t.Green().Seconds(), 0)
		if r.phases[i].coordinated {
			mean.Spare[i] = min(p.Phases[i].Green()-t.Green(), 0).Seconds()
		}
	}
	return mean
}

// reportedGreens charges each phase that ever runs its whole clearance, at the cost of the coordinated ones.
func (r *cycleRun) reportedGreens(tallies []tally) []Seconds {
	greens := make([]Seconds, len(tallies))
	splits := make([]Tenths, len(tallies))
	for i, t := range tallies {
		greens[i] = Seconds(t.green)
		if t.green > 0 {
			splits[i] = Seconds(t.green + r.phases[i].change).Tenths()
		}
	}
	if r.free {
		return greens
	}
	r.fillRings(splits, r.plan.Cycle)
	for i := range r.phases {
		if s := &r.phases[i]; s.coordinated {
			greens[i] = max(splits[i].Seconds()-Seconds(s.change), 0)
		}
	}
	return greens
}

// meanPlan lays the mean greens out as a plan, and mends the two ways in which the five timings lose
// traffic. They skip a light phase altogether, so here each runs at least its minimum in the cycles that
// have a call. They forget the queue that a busy cycle leaves, so here it takes the spare green of others.
func (r *cycleRun) meanPlan(tallies []tally) *Plan {
	mean := *r.plan
	mean.Phases = slices.Clone(r.plan.Phases)
	splits := make([]Tenths, len(tallies))
	for i, t := range tallies {
		s := &r.phases[i]
		calls := s.walkers
		for _, g := range s.groups {
			calls += g.flow
		}
		called := -math.Expm1(-calls * r.cycle)
		runs := max(t.runs, called)
		part := func(whole Tenths) Tenths { return Tenths(math.Round(runs * float64(whole))) }
		time := &mean.Phases[i]
		time.Yellow = part(time.Yellow)
		time.AllRed = part(time.AllRed)
		time.LPI = part(time.LPI)
		time.skipped = 1 - runs
		green := Seconds(t.green + (runs-t.runs)*s.least + min(t.backlog, t.spare)).RoundUp(1)
		splits[i] = green + time.LPI + time.Yellow + time.AllRed
	}
	mean.Cycle = r.fillRings(splits, r.plan.Cycle)
	for i := range splits {
		mean.Phases[i].Split = splits[i]
	}
	if r.free || mean.Cycle <= 0 {
		return &mean
	}
	// The coordinated side ends as long after the yield point as its phases that follow that last.
	held := slices.IndexFunc(r.phases, func(s slotted) bool { return s.coordinated })
	yieldPoint := r.plan.Starts()[held] - r.plan.layOut()[held] + r.yieldAt
	at, _ := mean.Sequence.find(mean.Phases[held].ID)
	ring := mean.Sequence.group(at.ring, at.barrier)
	last := mean.index(ring[len(ring)-1])
	sideEnd := yieldPoint + r.afterYield(splits)
	mean.Offset = (mean.Offset + sideEnd - mean.Starts()[last] - splits[last]).Mod(mean.Cycle)
	return &mean
}

// afterYield is how long after the yield point its barrier comes, under some splits.
func (r *cycleRun) afterYield(splits []Tenths) (longest Tenths) {
	for _, ring := range r.sides[0] {
		if len(ring) == 0 {
			continue
		}
		length := Seconds(r.phases[ring[0]].plannedStart).Tenths()
		for _, i := range ring {
			length += splits[i]
		}
		longest = max(longest, length)
	}
	return longest
}

// fillRings makes splits add up, and returns their cycle. Each side lasts as long as its longest ring.
// The coordinated phases take what is left of a fixed cycle. In another ring that falls short, the
// last phase that runs holds until the barrier.
func (r *cycleRun) fillRings(splits []Tenths, cycle Tenths) Tenths {
	q := r.plan.Sequence
	length := func(ring, barrier int) (sum Tenths) {
		for _, id := range q.group(ring, barrier) {
			sum += splits[r.plan.index(id)]
		}
		return sum
	}
	sides := make([]Tenths, q.barriers())
	coordinated := -1
	var total Tenths
	for b := range sides {
		for ring := range q {
			sides[b] = max(sides[b], length(ring, b))
			if slices.ContainsFunc(q.group(ring, b), func(id PhaseID) bool { return r.phases[r.plan.index(id)].coordinated }) {
				coordinated = b
			}
		}
		total += sides[b]
	}
	if coordinated >= 0 {
		sides[coordinated] += cycle - total
		total = cycle
	}
	for b, side := range sides {
		for ring := range q {
			taker := -1
			for _, id := range q.group(ring, b) {
				if i := r.plan.index(id); splits[i] > 0 && (taker < 0 || !r.phases[taker].coordinated) {
					taker = i
				}
			}
			if taker >= 0 {
				splits[taker] = max(splits[taker]+side-length(ring, b), 0)
			}
		}
	}
	return total
}
