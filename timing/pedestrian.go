package timing

import (
	"slices"

	"retime/internal/rule"
)

func (p *Phase) statesPedestrians() bool {
	stated := func(t *Tenths) bool { return t != nil && *t > 0 }
	return stated(p.Walk) || stated(p.Flashing)
}

func (v intervals) hasPedestrians(phase *Phase) bool {
	return phase.statesPedestrians() || v.signal.servesCrossing(phase.ID)
}

// pedestriansFollow reports whether a walk starts as a phase ends.
func (v intervals) pedestriansFollow(id PhaseID) bool {
	for _, next := range v.sequence.next(id) {
		if phase := v.signal.Phase(next); phase != nil && v.hasPedestrians(phase) && !v.signal.servesCrossing(next) {
			return true
		}
		for _, c := range v.signal.crossings() {
			if slices.Contains(c.Phases, next) && !slices.Contains(c.Phases, id) {
				return true
			}
		}
	}
	return false
}

// endsIn reports whether a crossing's service ends with a phase, and does not run on into the next.
func (v intervals) endsIn(c *Crossing, id PhaseID) bool {
	return !slices.ContainsFunc(v.sequence.next(id), func(next PhaseID) bool { return slices.Contains(c.Phases, next) && v.sequence.sameRing(id, next) })
}

func (v intervals) startsIn(c *Crossing, id PhaseID) bool {
	return !slices.ContainsFunc(c.Phases, func(before PhaseID) bool {
		return slices.Contains(v.sequence.next(before), id) && v.sequence.sameRing(before, id)
	})
}

// crossingTime is t + l / v (MBST V, 2022, section 5.7.2; MUTCD 4I.06).
func (v intervals) crossingTime(c *Crossing) (time Seconds, speed Speed) {
	if speed = c.WalkingSpeed; speed <= 0 {
		speed = v.std.Pedestrians.WalkingSpeed
	}
	return v.std.Pedestrians.Reaction + Seconds(float64(c.Length)/float64(speed)), speed
}

// flashingFor returns the flashing that a phase's crossings call for, and the least that is safe.
func (v intervals) flashingFor(t *PhaseTime) (usual, least Tenths) {
	std := v.std.Pedestrians
	for _, c := range v.signal.crossings() {
		if !slices.Contains(c.Phases, t.ID) || !v.endsIn(c, t.ID) {
			continue
		}
		whole, speed := v.crossingTime(c)
		credited := whole
		if std.BufferCounts {
			credited = max(whole-(t.Yellow+t.AllRed).Seconds(), 1)
		}
		chosen := whole
		if std.ShortenFlashing {
			chosen = credited
		}
		v.step(Say("Crossing %s: %.1f + %.1f m / %.2f m/s = %.2f s to cross; flashing %s s.",
			c.ID, float64(std.Reaction), float64(c.Length), float64(speed), float64(whole), chosen.RoundUp(Second)))
		usual, least = max(usual, chosen.RoundUp(Second)), max(least, credited.RoundUp(1))
	}
	return usual, least
}

// usualWalk is the standard's walk, counted from the end of any leading interval.
func (v intervals) usualWalk(t *PhaseTime) Tenths {
	std := v.std.Pedestrians
	if t.LPI == 0 {
		return wholeSeconds(std.Walk)
	}
	return wholeSeconds(t.LPI + max(std.Walk, std.WalkAfterLPI))
}

// walkFor returns the walk that a phase's crossings call for: the standard's, after any
// leading interval, and longer where a slow walker would not get across.
func (v intervals) walkFor(t *PhaseTime) Tenths {
	std := v.std.Pedestrians
	var walk Tenths
	for _, c := range v.signal.crossings() {
		if !slices.Contains(c.Phases, t.ID) || !v.startsIn(c, t.ID) {
			continue
		}
		walk = max(walk, v.usualWalk(t))
		if std.SlowSpeed <= 0 || !v.endsIn(c, t.ID) {
			continue
		}
		after := t.Flashing
		if std.BufferCounts {
			after += t.Yellow + t.AllRed
		}
		slow := Seconds(float64(c.Length+std.Setback) / float64(std.SlowSpeed))
		if need := (slow - after.Seconds()).RoundUp(Second); need > walk {
			v.step(Say("Crossing %s: a slow walker needs %.1f s in all, so the walk is %s s.", c.ID, float64(slow), need))
			walk = need
		}
	}
	return walk
}

// pedestrianTimes sets a phase's walk and flashing. With repair, a stated flashing that
// is too short for the crossing is lengthened.
func (v intervals) pedestrianTimes(phase *Phase, t *PhaseTime, repair bool) {
	if !v.hasPedestrians(phase) {
		return
	}
	usual, least := v.flashingFor(t)
	t.Flashing = usual
	if phase.Flashing != nil {
		t.Flashing = *phase.Flashing
		if repair && t.Flashing < least {
			t.Flashing = wholeSeconds(least)
			v.findings = append(v.findings, Finding{Warning, rule.FlashingRaised, v.signal.ID, phasePlace(t.ID), phase.Flashing.sec(), t.Flashing.sec(),
				Say("the flashing of phase %s was raised from %s s to %s s, to cover its crossing", t.ID, *phase.Flashing, t.Flashing)})
		}
	}
	switch {
	case phase.Walk != nil:
		t.Walk = *phase.Walk
	case v.signal.servesCrossing(t.ID):
		t.Walk = v.walkFor(t)
	default:
		t.Walk = v.std.Pedestrians.Walk
		if t.LPI > 0 {
			t.Walk = v.usualWalk(t)
		}
	}
	if v.explain {
		v.step(Say("Phase %s: walk %s s, flashing %s s.", t.ID, t.Walk, t.Flashing))
	}
}

// squeeze gives today's timing the benefit of the doubt. Where the study does not say what
// the pedestrian times are and the usual ones do not fit the split, it takes the shortest
// that the standard allows.
func (v intervals) squeeze(phase *Phase, t *PhaseTime) {
	over := func() Tenths { return max(t.Walk+t.Flashing+t.Yellow+t.AllRed-t.Split, 0) }
	if over() == 0 {
		return
	}
	for _, c := range v.signal.crossings() {
		if slices.Contains(c.Phases, t.ID) && (!v.startsIn(c, t.ID) || !v.endsIn(c, t.ID)) {
			return
		}
	}
	squeezed := *t
	if _, least := v.flashingFor(t); phase.Flashing == nil {
		t.Flashing = max(t.Flashing-wholeSeconds(over()), wholeSeconds(least))
	}
	if phase.Walk == nil {
		t.Walk = max(t.Walk-wholeSeconds(over()), min(t.Walk, v.std.Pedestrians.MinWalk))
	}
	if squeezed != *t {
		v.assume(Say("%s: phase %s states no pedestrian times; its present split is judged with a walk of %s s and %s s of flashing",
			v.signal.ID, t.ID, t.Walk, t.Flashing))
	}
}

// ShownGreen is the steady green of a phase. Where it serves only pedestrians, that ends as their flashing starts.
func (s *Signal) ShownGreen(t PhaseTime) Tenths {
	if t.Flashing <= 0 || s.servesVehicles(t.ID) {
		return t.Green()
	}
	return max(t.Green()-t.Flashing, 0)
}
