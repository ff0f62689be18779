package job

import (
	"maps"
	"reflect"
	"slices"

	"retime/coordination"
	"retime/internal/rule"
	"retime/timing"
)

// Work is a plan that was designed, edited or opened from a plan file, with what it was made for.
// It outlives edits of the study.
type Work struct {
	Period, Signal string
	Plan           *timing.Plan

	madeFor  *timing.Signal
	standard *timing.Standard
}

// Stale is work that an edited study no longer admits.
type Stale struct {
	Work
	Why timing.Phrase
}

// WorkIn picks the plans that are not simply the study's own out of a timing of the whole network.
func (p Period) WorkIn(plans coordination.Plans) (work []Work) {
	for _, s := range p.Network.Signals {
		plan := plans[s.ID]
		opened := p.FromPlan && p.Plans[s.ID] != nil
		if plan != nil && (opened || !SamePlan(plan, s.Present)) {
			work = append(work, Work{p.ID, s.ID, plan, s, p.Network.Standard})
		}
	}
	return work
}

// Carry brings work over to a job on an edited study. It returns each period's plans that still hold.
func (j *Job) Carry(work []Work) (carried []coordination.Plans, stale []Stale) {
	carried = make([]coordination.Plans, len(j.Periods))
	for _, w := range work {
		i := slices.IndexFunc(j.Periods, func(p Period) bool { return p.ID == w.Period })
		if i < 0 {
			stale = append(stale, Stale{w, timing.Say("the period is no longer timed")})
			continue
		}
		why, holds := w.holdsIn(j.Periods[i].Network)
		if !holds {
			stale = append(stale, Stale{w, why})
			continue
		}
		if carried[i] == nil {
			carried[i] = coordination.Plans{}
		}
		carried[i][w.Signal] = w.Plan
	}
	return carried, stale
}

// holdsIn lets a plan outlast new volumes, names and distances between signals. Those change how
// well it performs, which is measured anew, but not whether it is safe.
func (w Work) holdsIn(n *coordination.Network) (why timing.Phrase, holds bool) {
	i := slices.IndexFunc(n.Signals, func(s *timing.Signal) bool { return s.ID == w.Signal })
	if i < 0 {
		return timing.Say("the signal is no longer in the study"), false
	}
	s := n.Signals[i]
	switch {
	case !samePhasing(w.madeFor, s):
		return timing.Say("its phasing changed"), false
	case !sameStatedTimes(w.madeFor, s):
		return timing.Say("a stated clearance or minimum time changed"), false
	case !reflect.DeepEqual(crossingsOf(w.madeFor), crossingsOf(s)):
		return timing.Say("its crossings changed"), false
	}
	known := timing.ValidateSafety(w.madeFor, w.Plan, w.standard)
	for _, f := range timing.ValidateSafety(s, w.Plan, n.Standard) {
		if f.Rule != rule.CycleRange && !slices.ContainsFunc(known, func(k timing.Finding) bool { return sameFault(k, f) }) {
			return f.Message, false
		}
	}
	return timing.Phrase{}, true
}

func sameFault(a, b timing.Finding) bool {
	return a.Rule == b.Rule && a.Severity == b.Severity && a.Junction == b.Junction && a.Place == b.Place && a.Limit == b.Limit
}

func samePhasing(a, b *timing.Signal) bool {
	if a.Control != b.Control || len(a.Phases) != len(b.Phases) || !slices.Equal(a.Coordinated, b.Coordinated) {
		return false
	}
	lost := slices.ContainsFunc(a.Phases, func(p timing.Phase) bool { return b.Phase(p.ID) == nil })
	return !lost && reflect.DeepEqual(a.Sequence.Clone(), b.Sequence.Clone())
}

// sameStatedTimes compares signals that have the same phases.
func sameStatedTimes(a, b *timing.Signal) bool {
	stated := func(p *timing.Phase) []any {
		return []any{p.MinGreen, p.Yellow, p.AllRed, p.Walk, p.Flashing, p.LPI, p.PushButton}
	}
	return !slices.ContainsFunc(a.Phases, func(p timing.Phase) bool {
		return !reflect.DeepEqual(stated(&p), stated(b.Phase(p.ID)))
	})
}

func crossingsOf(s *timing.Signal) (all []timing.Crossing) {
	for j := range s.Junctions {
		all = append(all, s.Junctions[j].Crossings...)
	}
	return all
}

// Under returns the job as though a plan file held some plans, one set for each period. A period
// without any has the study's own timing.
func (j *Job) Under(plans []coordination.Plans) *Job {
	other := *j
	other.Periods = slices.Clone(j.Periods)
	for i := range other.Periods {
		p := &other.Periods[i]
		p.FromPlan = len(plans[i]) > 0
		p.Running = overlay(p.Network.Present(), plans[i])
		p.Plans = plansOf(p.Chosen, p.Running)
		if p.FromPlan {
			maps.DeleteFunc(p.Plans, func(id string, _ *timing.Plan) bool { return plans[i][id] == nil })
		}
	}
	return &other
}

// For returns the store for a job on an edited study. It still knows what the file last held.
func (s *PlanStore) For(j *Job) *PlanStore { return &PlanStore{s.Path, j, s.known} }
