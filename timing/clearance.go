package timing

import (
	"slices"

	"retime/internal/rule"
	"retime/internal/rule/term"
)

const gravity = 9.8 // m/s²

// notes collects what a calculation has to say besides its result.
type notes struct {
	explain     bool
	findings    []Finding
	assumptions []Phrase
	steps       []Phrase
}

func (n *notes) step(p Phrase) {
	if n.explain {
		n.steps = append(n.steps, p)
	}
}

func (n *notes) assume(p Phrase) {
	if !slices.ContainsFunc(n.assumptions, func(q Phrase) bool { return q.Format == p.Format && slices.Equal(q.Args, p.Args) }) {
		n.assumptions = append(n.assumptions, p)
	}
}

// intervals works out the fixed parts of each phase: clearances and pedestrian times.
type intervals struct {
	signal   *Signal
	sequence Sequence
	std      *Standard
	*notes
}

// Complete fills in the clearances and pedestrian times that a signal's phases leave to
// the standard, and returns what it assumed. Stated times are kept, safe or not.
func Complete(s *Signal, p *Plan, std *Standard) []Phrase {
	v := intervals{s, p.Sequence, std, &notes{}}
	for i := range p.Phases {
		if phase := s.Phase(p.Phases[i].ID); phase != nil {
			t := v.clearances(phase)
			v.pedestrianTimes(phase, &t, false)
			t.Split = p.Phases[i].Split
			v.squeeze(phase, &t)
			p.Phases[i] = t
		}
	}
	return v.assumptions
}

// clearances keeps the phase's stated yellow and all-red, and computes the missing ones.
func (v intervals) clearances(phase *Phase) PhaseTime {
	t := PhaseTime{ID: phase.ID, LPI: phase.LPI}
	vehicles := v.signal.servesVehicles(phase.ID)
	if phase.Yellow != nil {
		t.Yellow = *phase.Yellow
	} else if vehicles {
		t.Yellow = v.yellow(phase.ID).Time
	}
	switch {
	case phase.AllRed != nil:
		t.AllRed = *phase.AllRed
	case vehicles:
		t.AllRed = v.allRed(phase.ID, t.Yellow).Time
	case v.hasPedestrians(phase):
		t.AllRed = max(v.std.Pedestrians.Buffer-t.Yellow, 0)
	}
	if v.explain {
		v.step(Say("Phase %s: yellow %s s, all-red %s s.", t.ID, t.Yellow, t.AllRed))
	}
	return t
}

// slowing is the traffic of one approach that a phase must stop.
type slowing struct {
	at               laneGroupAt
	limit            Speed
	approach, inside Speed
}

// margins returns what is added to an approach's speed for through traffic and for left turns.
// They stand in for a survey, so an approach that has one gets none.
func (r *YellowRule) margins(a *Approach) (through, turning Speed) {
	if a.Speed85 > 0 {
		return 0, 0
	}
	return r.SpeedMargin, r.TurnSpeedMargin
}

// stopped lists the approaches that a phase serves, with their design speeds (NCHRP 731).
func (v intervals) stopped(id PhaseID) []slowing {
	var all []slowing
	for at := range v.signal.laneGroups() {
		if !at.group.servedBy(id) {
			continue
		}
		limit := max(at.approach.Speed, at.approach.Speed85)
		if limit <= 0 {
			limit = v.std.AssumedSpeed
			v.assume(Say("%s: %s has no speed, so its clearances assume %.0f km/h (%.0f mph)",
				at.id.Junction, term.Traffic(at.id.Bound.Bound()), float64(limit/KMH), float64(limit/MPH)))
		}
		through, turning := v.std.Yellow.margins(at.approach)
		s := slowing{at, limit, limit + through, limit + through}
		if at.group.onlyTurnsLeft() {
			s.approach, s.inside = limit+turning, limit
			if v.std.AllRed.TurnSpeed > 0 {
				s.inside = min(limit, v.std.AllRed.TurnSpeed)
			}
		}
		if !slices.ContainsFunc(all, func(o slowing) bool {
			return o.at.approach == at.approach && o.approach == s.approach && o.inside == s.inside
		}) {
			all = append(all, s)
		}
	}
	return all
}

// toStop is t + v / (2·(a + i·g)) (MBST V, 2014, section 6.7; ITE), or zero without the equation.
func (v intervals) toStop(s slowing) Seconds {
	const leastBraking = 0.5 // m/s², on a descent so steep that the equation fails
	std := v.std.Yellow
	if std.Deceleration == 0 {
		return 0
	}
	return std.Reaction + Seconds(float64(s.approach)/(2*max(std.Deceleration+s.at.approach.Grade/100*gravity, leastBraking)))
}

// yellow is that of a phase that serves vehicles.
func (v intervals) yellow(id PhaseID) Need {
	std := v.std.Yellow
	var needs []Need
	for _, s := range v.stopped(id) {
		var floor Tenths
		for _, f := range std.Floors {
			if s.limit > f.Over+slack {
				floor = max(floor, f.Yellow)
			}
		}
		raw := v.toStop(s)
		yellow := max(raw.RoundUp(max(std.Step, 1)), floor)
		if std.Max > 0 {
			yellow = min(yellow, std.Max)
		}
		if raw > 0 {
			v.step(Say("Phase %s, %s: yellow = %.1f + %.2f m/s / (2 × (%.2f + %.3f × 9.8)) = %.2f s; at least %s s, at most %s s, rounded up: %s s.",
				id, term.Traffic(s.at.id.Bound.Bound()), float64(std.Reaction), float64(s.approach), std.Deceleration, s.at.approach.Grade/100, float64(raw), floor, std.Max, yellow))
		}
		needs = append(needs, s.need(max(yellow, leastYellow), s.approach))
	}
	return longestNeed(needs)
}

// allRed is (d + c) / v, plus whatever a capped yellow could not hold.
func (v intervals) allRed(id PhaseID, yellow Tenths) Need {
	std := v.std.AllRed
	var needs []Need
	for _, s := range v.stopped(id) {
		distance := v.clearDistance(s.at)
		raw := Seconds(float64(distance+std.VehicleLength)/float64(s.inside)) - std.Credit
		var excess Seconds
		if v.std.Yellow.Max > 0 {
			excess = max(v.toStop(s)-max(yellow, v.std.Yellow.Max).Seconds(), 0)
		}
		red := max((raw + excess).RoundUp(max(std.Step, 1)), std.Min)
		v.step(Say("Phase %s, %s: all-red = (%.1f + %.1f) m / %.2f m/s − %.1f + %.2f carried from the yellow = %.2f s; at least %s s, rounded up: %s s.",
			id, term.Traffic(s.at.id.Bound.Bound()), float64(distance), float64(std.VehicleLength), float64(s.inside), float64(std.Credit), float64(excess), float64(raw+excess), std.Min, red))
		need := s.need(red, s.inside)
		need.Distance = distance
		need.DistanceAssumed = s.at.approach.ClearDistance <= 0
		needs = append(needs, need)
	}
	longest := longestNeed(needs)
	if std.BeforePedestrians > 0 && v.pedestriansFollow(id) {
		v.step(Say("Phase %s: pedestrians start next, so its all-red gains %s s.", id, std.BeforePedestrians))
		longest.Time += std.BeforePedestrians
	}
	return longest
}

// clearDistance falls back on the width of the cross street: twice its widest approach,
// or its crossing if that is longer, with room for a crosswalk on each side.
func (v intervals) clearDistance(at laneGroupAt) Metres {
	if at.approach.ClearDistance > 0 {
		return at.approach.ClearDistance
	}
	const laneWidth, crosswalks Metres = 3.6, 8
	width := 2 * laneWidth
	across := func(c Compass) bool { return c != 0 && c != at.id.Bound && c != at.id.Bound.Opposite() }
	for _, other := range at.junction.Approaches {
		lanes := 0
		for _, g := range other.Lanes {
			lanes += g.Count
		}
		if across(other.Bound) {
			width = max(width, 2*Metres(lanes)*laneWidth)
		}
	}
	for _, c := range at.junction.Crossings {
		if across(c.Leg) {
			width = max(width, c.Length)
		}
	}
	distance := width + crosswalks
	v.assume(Say("%s: %s has no clear_distance, so its all-red assumes %.0f m (%.0f ft) from the lanes that it crosses",
		at.id.Junction, term.Traffic(at.id.Bound.Bound()), float64(distance), float64(distance/Foot)))
	return distance
}

// raiseYellow brings a vehicle phase's yellow up to the least that is safe. A phase with
// none keeps none if all of its traffic carries on into the next.
func (v intervals) raiseYellow(t *PhaseTime) {
	if t.Yellow >= leastYellow || !v.signal.servesVehicles(t.ID) || t.Yellow == 0 && v.carriesOn(t.ID) {
		return
	}
	v.findings = append(v.findings, Finding{Warning, rule.YellowRaised, v.signal.ID, phasePlace(t.ID), t.Yellow.sec(), leastYellow.sec(),
		Say("the yellow of phase %s was raised from %s s to %s s", t.ID, t.Yellow, leastYellow)})
	t.Yellow = leastYellow
}

func (v intervals) carriesOn(id PhaseID) bool {
	next := v.sequence.next(id)
	for at := range v.signal.laneGroups() {
		for i := range at.group.Turns {
			turn := &at.group.Turns[i]
			protected := func(id PhaseID) bool { return !slices.Contains(turn.Permitted, id) }
			continues := func(n PhaseID) bool {
				return turn.servedBy(n) && v.signal.Phase(n).LPI == 0 && (protected(n) || !protected(id))
			}
			if turn.servedBy(id) && (slices.Contains(turn.StopsAfter, id) || !slices.ContainsFunc(next, continues)) {
				return false
			}
		}
	}
	return true
}
