package timing

import (
	"cmp"
	"math"
	"slices"
)

// Bounds holds what any plan for a signal must respect, given its sequence and clearances:
// minimum greens, safety greens, crossing times, and the order of conflicting phases that
// run in different rings. An optimiser uses it to try many plans quickly.
type Bounds struct {
	signal *Signal
	std    *Standard
	graph  precedence
	// arcs are the minimum times, in whole seconds. The first are the phases' own, in order.
	arcs []arc
	// onDemand are the times of push-button crossings, which a plan may leave uncovered.
	onDemand []arc
	// fitToday are those of them that the present timing covers.
	fitToday []arc
}

// NewBounds returns the bounds of the plans that differ from a valid one only in cycle,
// splits and offset. Under [Conventions.KeepCrossings], a push-button crossing that fits today still fits
// if the signal's longest cycle allows. With keepCovered, so does one that this plan covers.
func NewBounds(s *Signal, valid *Plan, std *Standard, keepCovered bool) *Bounds {
	b := newBounds(s, valid, std)
	b.separate(valid)
	b.cover(valid)
	b.keepCrossings(s.Cycle.Max)
	if keepCovered {
		b.arcs = append(b.arcs, b.covered(valid)...)
	}
	return b
}

// covered returns the push-button crossings that a plan has time for, before their times were rounded up.
func (b *Bounds) covered(p *Plan) []arc {
	times := b.times(p)
	return slices.DeleteFunc(slices.Clone(b.onDemand), func(a arc) bool { return a.length(times, p.Cycle.sec()) <= a.fixed-1+tolerance })
}

func newBounds(s *Signal, p *Plan, std *Standard) *Bounds {
	b := &Bounds{signal: s, std: std, graph: newPrecedence(p)}
	b.arcs = slices.Clone(b.graph.phases)
	for i, t := range p.Phases {
		phase, change := s.Phase(t.ID), t.Yellow+t.AllRed
		vehicles := s.servesVehicles(t.ID)
		var green Tenths
		if phase.MinGreen != nil {
			green = *phase.MinGreen
		} else if vehicles {
			green = std.MinGreen
		}
		least := t.LPI + max(green, 1) + change
		exclusive := !vehicles && p.Sequence.alone(t.ID)
		walking := t.Walk + t.Flashing + change
		switch {
		case s.servesCrossing(t.ID):
		case t.Walk+t.Flashing > 0 && phase.PushButton && !exclusive:
			b.addOnDemand(b.graph.phases[i].lasting(walking), t.ID, t.ID)
		case t.Walk+t.Flashing > 0:
			least = max(least, walking)
		case exclusive && s.Present != nil && s.Present.Phase(t.ID) != nil:
			// Nothing says what a hold phase is for, so it keeps the time that it has.
			least = max(least, s.Present.Phase(t.ID).Split)
		}
		b.arcs[i] = b.arcs[i].lasting(least)
	}
	return b
}

// addOnDemand notes the time of a push-button crossing that runs from one phase to another.
func (b *Bounds) addOnDemand(need arc, first, last PhaseID) {
	require(&b.onDemand, need)
	today := b.signal.Present
	if today == nil || today.Cycle <= 0 || today.Phase(first) == nil || today.Phase(last) == nil {
		return
	}
	start := today.Phase(first)
	end := today.Phase(last)
	has := end.Split
	if first != last {
		starts := today.layOut()
		has += (starts[today.index(last)] - starts[today.index(first)]).Mod(today.Cycle)
	}
	if has >= start.Walk+end.Flashing+end.Yellow+end.AllRed {
		require(&b.fitToday, need)
	}
}

// keepCrossings makes minimum times of the push-button crossings that fit today, as far as a
// cycle has room for them. Zero is the longest that a controller can hold.
func (b *Bounds) keepCrossings(longest Tenths) {
	if !b.std.Conventions.KeepCrossings {
		return
	}
	for _, crossing := range b.fitToday {
		with := append(slices.Clip(b.arcs), crossing)
		if least, _ := b.graph.shortestCycle(with, 0); least <= cmp.Or(longest, longestPushable).sec()+tolerance {
			b.arcs = with
		}
	}
}

func (a arc) lasting(t Tenths) arc {
	a.fixed = wholeSeconds(t).sec()
	return a
}

// require adds a minimum to a list, or lengthens the one that is there.
func require(arcs *[]arc, a arc) {
	for i := range *arcs {
		if old := &(*arcs)[i]; old.from == a.from && old.to == a.to && old.laps == a.laps {
			old.fixed = max(old.fixed, a.fixed)
			return
		}
	}
	*arcs = append(*arcs, a)
}

// cover adds the minimums that span whole greens and walks: safety greens and crossing times.
// Each ring's part of an overlap must hold them alone, since other splits may part it from the rest.
func (b *Bounds) cover(p *Plan) {
	clock := phaseClock{p, p.layOut()}
	for r := range p.Sequence {
		inRing := func(phases []PhaseID) []PhaseID {
			return slices.DeleteFunc(slices.Clone(phases), func(id PhaseID) bool { at, _ := p.Sequence.find(id); return at.ring != r })
		}
		if b.std.SafetyGreen > 0 {
			b.coverGreens(clock, inRing)
		}
		for _, c := range b.signal.crossings() {
			for _, w := range clock.walks(inRing(c.Phases)) {
				need := b.graph.span(p, clock.starts, w.First, w.Last).lasting(max(p.Phase(w.First).Walk, Second) + p.Phase(w.Last).Flashing + w.Buffer)
				switch {
				case w.Length >= p.Cycle:
				case c.PushButton && (b.signal.servesVehicles(w.First) || !p.Sequence.alone(w.First)):
					b.addOnDemand(need, w.First, w.Last)
				default:
					require(&b.arcs, need)
				}
			}
		}
	}
}

func (b *Bounds) coverGreens(clock phaseClock, inRing func([]PhaseID) []PhaseID) {
	p := clock.plan
	for at := range b.signal.laneGroups() {
		for _, turn := range at.group.Turns {
			turn.Protected, turn.Permitted = inRing(turn.Protected), inRing(turn.Permitted)
			for _, g := range clock.turn(at, turn).Greens {
				if g.Length < p.Cycle {
					need := p.Phase(g.First).LPI + b.std.SafetyGreen + g.Yellow + g.AllRed
					require(&b.arcs, b.graph.span(p, clock.starts, g.First, g.Last).lasting(need))
				}
			}
		}
	}
}

// separate keeps conflicting phases of different rings apart where no barrier does, as at
// a diamond interchange. They keep the order that they have in the model plan, if any.
func (b *Bounds) separate(model *Plan) {
	sequence := model.Sequence
	starts := model.layOut()
	for atA, first := range sequence.slots() {
		if atA.position+1 == len(sequence.group(atA.ring, atA.barrier)) {
			continue
		}
		for atB, second := range sequence.slots() {
			if atB.barrier != atA.barrier || atB.ring == atA.ring || atB.position == 0 {
				continue
			}
			i, k := model.index(first), model.index(second)
			if starts[i] <= starts[k] && starts[i]+model.Phases[i].Split <= starts[k]+model.Phases[k].Split &&
				(starts[i] < starts[k] || atA.ring < atB.ring) && b.signal.phasesConflict(first, second) {
				b.arcs = append(b.arcs, arc{from: b.graph.phases[i].to, to: b.graph.phases[k].from})
			}
		}
	}
}

// times returns the plan's events, from the first barrier.
func (b *Bounds) times(p *Plan) []float64 {
	times := make([]float64, b.graph.events)
	for i, start := range p.layOut() {
		times[b.graph.phases[i].from] = start.sec()
	}
	return times
}

// Allow reports whether a plan, whose rings add up to its cycle, keeps within the bounds.
func (b *Bounds) Allow(p *Plan) bool {
	times := b.times(p)
	for i, a := range b.arcs {
		if a.length(times, p.Cycle.sec()) < a.fixed-tolerance || i < len(p.Phases) && p.Phases[i].Split.sec() < a.fixed {
			return false
		}
	}
	return true
}

// MinCycle returns the shortest cycle that holds the minimum times.
func (b *Bounds) MinCycle() Tenths {
	cycle, _ := b.graph.shortestCycle(b.arcs, 0)
	return Seconds(min(cycle, math.MaxInt16)).RoundUp(Second)
}

// Fit returns a plan like p at another cycle, with its greens scaled alike as far as the
// minimums allow, and whole-second splits. It returns nil if the cycle is too short.
func (b *Bounds) Fit(p *Plan, cycle Tenths) *Plan {
	if cycle < b.MinCycle() {
		return nil
	}
	arcs := slices.Clone(b.arcs)
	for i, t := range p.Phases {
		if a := b.graph.phases[i]; b.signal.servesVehicles(t.ID) {
			a.fixed, a.share = (t.Split - t.Green()).sec(), t.Green().sec()/p.Cycle.sec()
			arcs = append(arcs, a)
		}
	}
	fitted := p.Clone()
	fitted.Cycle = cycle
	fitted.Offset = (Second * Tenths(math.Round(p.Offset.sec()*cycle.sec()/p.Cycle.sec()))).Mod(cycle)
	b.allot(fitted, arcs)
	return fitted
}
