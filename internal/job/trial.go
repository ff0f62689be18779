package job

import (
	"cmp"
	"context"
	"slices"

	"retime/coordination"
	"retime/internal/job/whatif"
	"retime/timing"
)

// Trial is a period before and after some changes.
type Trial struct {
	Period        Period
	Changed       whatif.Scenario
	Before, After *whatif.Outcome
	Notes
}

// scenario returns the chosen signals alone, and the notes of cutting them out.
func (p Period) scenario() (whatif.Scenario, Notes) {
	notes := p.Notes()
	if len(p.Plans) < len(p.Running) {
		notes = notes.Add(nil, []timing.Phrase{timing.Say("traffic from the other signals arrives at random")})
	}
	return whatif.Scenario{Network: p.Chosen, Plans: p.Plans}, notes
}

// WhatIf applies changes, and then finds the widest bands anew if asked to.
func (p Period) WhatIf(changes []whatif.Change, coordinate bool) (*Trial, error) {
	base, notes := p.scenario()
	changed, err := base.Apply(changes...)
	if err == nil && coordinate {
		changed, err = withWidestBands(changed)
	}
	if err != nil {
		return nil, timing.Problem("period %s: %w", p.ID, err)
	}
	notes = notes.Assume(LeftFree(base, changes...)...)
	after := changed.Measure()
	return &Trial{p, changed, base.Measure(), after, notes.With(after)}, nil
}

// LeftFree names the signals that a change of cycle passes over, if there is such a change.
func LeftFree(s whatif.Scenario, changes ...whatif.Change) []timing.Phrase {
	free := s.FreeSignals()
	if len(free) == 0 || !slices.ContainsFunc(changes, func(c whatif.Change) bool { return c.Kind == whatif.Cycle }) {
		return nil
	}
	return []timing.Phrase{timing.Say("the signals that run free (%s) keep no cycle, and are left as they are", SomeOf(free))}
}

// Keep returns the changed plans that may be written, and counts the faults that forbid writing any.
// It adds a warning for each signal that is left out.
func (t *Trial) Keep() (plans coordination.Plans, faults int) {
	kept := t.Period.Keep(t.Changed.Plans)
	t.Notes = t.Add(LeftOut(kept.LeftOut), nil)
	faults = len(kept.Refused)
	if len(kept.Plans) == 0 {
		faults += len(kept.LeftOut)
	}
	return kept.Plans, faults
}

// withWidestBands coordinates a scenario, in which the unsafe signals run on as they do.
func withWidestBands(s whatif.Scenario) (whatif.Scenario, error) {
	r, err := On(s).Coordinate(coordination.CoordinateOptions{})
	if err != nil {
		return s, err
	}
	s.Plans = overlay(s.Plans, r.Plans)
	return s, nil
}

// SweepOptions ask for every value of the cycle, or of one junction's offset.
type SweepOptions struct {
	// Swept is a change of kind Cycle or Offset, without a value.
	Swept whatif.Change
	// From, To and Step are in seconds. Without them a sweep covers a whole cycle of offsets, or
	// the cycles that the study allows.
	From, To, Step *float64
	Coordinate     bool
}

// Swept is the result of a sweep.
type Swept struct {
	Period Period
	Change whatif.Change
	Base   *whatif.Outcome
	Points []whatif.Point
	// Best is the point with least delay among those with fewest errors, or −1 if there is no traffic.
	Best int
	Notes
}

// Sweep applies changes, and then measures each value of a sweep.
func (p Period) Sweep(ctx context.Context, changes []whatif.Change, o SweepOptions) (*Swept, error) {
	base, notes := p.scenario()
	base, err := base.Apply(changes...)
	if err != nil {
		return nil, timing.Problem("period %s: %w", p.ID, err)
	}
	sweep, err := o.over(base)
	if err != nil {
		return nil, err
	}
	points, err := base.Sweep(ctx, sweep)
	if err != nil {
		return nil, timing.Problem("period %s: %w", p.ID, err)
	}
	assumed := LeftFree(base, append(slices.Clone(changes), o.Swept)...)
	if points[0].Value > sweep.From {
		assumed = append(assumed, timing.Say("the shorter cycles are left out, because they cannot hold the minimum times"))
	}
	if o.Swept.Kind == whatif.Cycle && !o.Coordinate && len(points[0].Corridors) > 0 {
		assumed = append(assumed, timing.Say("offsets scale with the cycle; --coordinate finds the best for each"))
	}
	outcome := base.Measure()
	return &Swept{p, o.Swept, outcome, points, leastDelay(points), notes.Add(nil, assumed).With(outcome)}, nil
}

func (o SweepOptions) over(s whatif.Scenario) (whatif.Sweep, error) {
	const offsetStep, cycleStep = 1, 5 // s
	sweep := whatif.Sweep{Change: o.Swept}
	if o.Coordinate {
		sweep.Then = withWidestBands
	}
	if o.Swept.Kind == whatif.Offset {
		plan, err := s.PlanAt(o.Swept.Junction)
		if err != nil {
			return sweep, timing.Problem("--sweep: %w", err)
		}
		sweep.To = float64((plan.Cycle - 1).Seconds())
		sweep.Step = offsetStep
	} else {
		limits := s.Network.Cycle.Or(s.Network.Standard.Cycle)
		shortest := max(limits.Min, timing.Second).Seconds().RoundUp(timing.Second)
		sweep.From = float64(shortest.Seconds())
		sweep.To = float64(limits.Max.Seconds())
		sweep.Step = cycleStep
	}
	sweep.From = *cmp.Or(o.From, &sweep.From)
	sweep.To = *cmp.Or(o.To, &sweep.To)
	sweep.Step = *cmp.Or(o.Step, &sweep.Step)
	return sweep, nil
}

func leastDelay(points []whatif.Point) int {
	better := func(p, q whatif.Point) bool {
		return cmp.Or(cmp.Compare(p.Errors, q.Errors), cmp.Compare(p.Delay, q.Delay)) < 0
	}
	best := slices.IndexFunc(points, func(p whatif.Point) bool { return p.Flow > 0 })
	for i, p := range points {
		if p.Flow > 0 && better(p, points[best]) {
			best = i
		}
	}
	return best
}
