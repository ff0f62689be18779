package controller

import (
	"context"
	"slices"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

// Holding is what a controller stores for the periods of its target.
type Holding struct {
	// Plans is by period. Phases have the signal's ids, or else their numbers, and the
	// offset is converted to that of a [timing.Plan]. A period without a plan has a finding.
	Plans    map[string]*timing.Plan
	Findings []timing.Finding
	Err      error
}

// Pull reads from each controller the patterns of some periods.
func Pull(ctx context.Context, targets []*Target, periods []string) []Holding {
	holdings := make([]Holding, len(targets))
	inParallel(len(targets), func(i int) {
		s := newSurvey(ctx, targets[i])
		s.identify()
		s.loadUnit()
		plans := map[string]*timing.Plan{}
		for _, p := range s.Periods {
			if !s.misplaced && slices.Contains(periods, p.ID) && s.hasPattern(p.Pattern) {
				if plan := s.pull(p); plan != nil {
					plans[p.ID] = plan
				}
			}
		}
		if holdings[i].Err = s.err; s.err == nil {
			holdings[i] = Holding{Plans: plans, Findings: s.findings}
		}
	})
	return holdings
}

func (s *survey) pull(p Period) *timing.Plan {
	pattern := s.home(p.Pattern)
	s.loadPattern(pattern)
	if !s.hasSplitTable(pattern) {
		return nil
	}
	if pattern != p.Pattern {
		s.warn(rule.IdlePattern, "", timing.Say("spare pattern %d stands in for pattern %d", pattern, p.Pattern))
	}
	if status := asc.FreeStatus(s.stored, pattern); status != mib.NotFree {
		s.warn(rule.RunsFree, "", timing.Say("pattern %d runs free: %s", pattern, whyFree(s.stored, pattern, status)))
	}
	plan, ok := asc.Plan(s.stored, pattern, s.OffsetReference)
	if !ok || s.blank(pattern) || slices.ContainsFunc(plan.Phases, func(t timing.PhaseTime) bool { return t.Green() < 0 }) {
		return nil
	}
	s.warnOfAssumedReference(pattern)
	return s.storedPlan(s.stored, p.Signal, pattern)
}

// storedPlan returns a pattern whose sequence can be served, in a signal's own terms.
func (s *survey) storedPlan(db Database, signal *timing.Signal, pattern int) *timing.Plan {
	plan, _ := asc.Plan(db, pattern, s.OffsetReference)
	own := asc.Numbered(signal, &timing.Plan{Sequence: signal.Sequence, Coordinated: signal.Coordinated})
	if len(asc.Phases(own.Sequence)) == len(plan.Phases) && asc.Runs(db, db.Int(mib.PatternSequence, pattern), own.Sequence) {
		plan.Sequence = own.Sequence
	}
	// A stage plan without coordinated phases is stored with its first stage marked.
	if len(own.Coordinated) == 0 && slices.Equal(plan.Coordinated, asc.Coordinated(&timing.Plan{Sequence: plan.Sequence})) {
		plan.Coordinated = nil
	}
	for _, phase := range signal.Phases {
		if t := plan.Phase(asc.ID(phase.Number)); t != nil && phase.LPI > 0 && !db.Has(mib.AdvanceWalk, phase.Number) {
			t.LPI = phase.LPI
			s.warn(rule.Unverified, phasePlace(phase.Number), timing.Say("the controller does not tell its leading walk, so phase %d has the study's %s s", phase.Number, t.LPI))
		}
	}
	plan.SetOffsetAt(asc.Reference(db, pattern, s.OffsetReference), asc.Time(db, mib.Offset, pattern))
	place := func(id timing.PhaseID) int {
		return slices.IndexFunc(signal.Phases, func(p timing.Phase) bool { return asc.ID(p.Number) == id })
	}
	slices.SortStableFunc(plan.Phases, func(a, b timing.PhaseTime) int { return place(a.ID) - place(b.ID) })
	return asc.Rename(plan, func(id timing.PhaseID) timing.PhaseID {
		if at := place(id); at >= 0 {
			return signal.Phases[at].ID
		}
		if signal.Phase(id) != nil {
			return "#" + id // the study gives this name to a phase with another number
		}
		return id
	})
}
