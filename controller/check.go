package controller

import (
	"slices"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
)

// Check judges a target's plans without reading its controller: by [timing.Validate],
// and by what any controller can hold. [Prepare] does this too.
func Check(t *Target) []timing.Finding {
	s := &survey{Target: t}
	for _, p := range t.planned() {
		for _, f := range timing.Validate(p.Signal, p.Plan, t.Standard) {
			s.report(f)
		}
		s.checkStorable(p)
	}
	if t.SparePattern != 0 && slices.ContainsFunc(t.Periods, func(p Period) bool { return p.Pattern == t.SparePattern }) {
		s.refuse(rule.SpareInUse, "", timing.Say("spare pattern %d is a period's own pattern", t.SparePattern))
	}
	return s.findings
}

func (t *Target) planned() []Period {
	return slices.DeleteFunc(slices.Clone(t.Periods), func(p Period) bool { return p.Plan == nil })
}

// omitted numbers the phases of the study that a period's plan leaves out.
func (p Period) omitted() []int {
	var numbers []int
	for _, id := range p.Signal.Omitted(p.Plan.Sequence) {
		numbers = append(numbers, p.Signal.Phase(id).Number)
	}
	return numbers
}

func (s *survey) checkStorable(p Period) {
	if p.Plan.Free {
		s.refuse(rule.DoesNotFit, "", timing.Say("the plan of period %s runs free, which no pattern can hold", term.Period(p.ID)))
		return
	}
	if longest := timing.Tenths(mib.Find(mib.Cycle).Max) * timing.Second; p.Plan.Cycle > longest {
		s.report(timing.Finding{Severity: timing.Error, Rule: rule.DoesNotFit, Value: float64(p.Plan.Cycle.Seconds()), Limit: float64(longest.Seconds()),
			Message: timing.Say("period %s has a cycle of %s s; a controller holds at most %s s", term.Period(p.ID), p.Plan.Cycle, longest)})
	}
	for _, t := range p.Plan.Phases {
		if t.Split%timing.Second != 0 {
			s.refuse(rule.WholeSeconds, "phase "+string(t.ID),
				timing.Say("phase %s has a split of %s s in period %s; a controller holds whole seconds, so design a plan or edit the split", t.ID, t.Split, term.Period(p.ID)))
		}
	}
	seen := map[int]bool{}
	for _, phase := range p.Signal.Phases {
		if phase.Number < 1 || phase.Number > 255 || seen[phase.Number] {
			s.refuse(rule.PhaseNumber, "phase "+string(phase.ID), timing.Say("phase %s needs a number of its own from 1 to 255; it has %d", phase.ID, phase.Number))
		}
		seen[phase.Number] = true
	}
}

// checkPhasing compares a numbered plan with the controller's phases, rings and
// barriers, which a push never changes. It reports whether they agree.
func (s *survey) checkPhasing(plan *timing.Plan, omitted []int, pattern int) bool {
	db, agrees := s.stored, true
	refuse := func(rule string, phase int, message timing.Phrase) {
		s.refuse(rule, phasePlace(phase), message)
		agrees = false
	}
	enabled, served := asc.Enabled(db), asc.Served(db, pattern)
	for _, t := range plan.Phases {
		phase := asc.Number(t.ID)
		switch {
		case phase > mib.Size(db, mib.MaxPhases) || db.Has(mib.PhaseRing, phase) && !slices.Contains(enabled, phase):
			refuse(rule.PhaseNotEnabled, phase, timing.Say("the plan uses phase %d, which is not enabled in the controller", phase))
		case db.Int(mib.SplitMode, asc.SplitTable(db, pattern), phase) == mib.ModeOmitted:
			refuse(rule.PhaseOmitted, phase, timing.Say("pattern %d omits phase %d, so it would never be served", pattern, phase))
		}
	}
	for _, phase := range served {
		if plan.Phase(asc.ID(phase)) == nil && !slices.Contains(omitted, phase) {
			refuse(rule.PhaseNotPlanned, phase, timing.Say("the controller runs phase %d, to which the plan gives no time", phase))
		}
	}
	for _, phase := range omitted {
		// A split of zero is not enough: a controller would still serve the phase's minimum green.
		told := db.Has(mib.PhaseRing, phase)
		if !db.Has(mib.SplitMode, asc.SplitTable(db, pattern), phase) && (slices.Contains(served, phase) || !told) {
			refuse(rule.PhaseNotPlanned, phase,
				timing.Say("the plan leaves out phase %d, and the controller has no split mode with which to omit it", phase))
		}
	}
	if !agrees {
		return false
	}
	if !db.Has(mib.PhaseRing, asc.Number(plan.Phases[0].ID)) && len(plan.Sequence) > 1 {
		s.warn(rule.Unverified, "rings", timing.Say("the controller does not tell its rings, so they were not checked"))
	}
	slots := slotsOf(plan.Sequence)
	for i, a := range slots {
		for _, b := range slots[:i] {
			if message, differs := s.ringsDiffer(b, a); differs {
				s.refuse(rule.RingsDiffer, phasePlace(a.phase), message)
				return false
			}
		}
	}
	return true
}

type slot struct{ phase, ring, barrier int }

func slotsOf(q timing.Sequence) []slot {
	var slots []slot
	for r, ring := range q {
		for b, group := range ring {
			for _, id := range group {
				slots = append(slots, slot{asc.Number(id), r, b})
			}
		}
	}
	return slots
}

func (s *survey) ringsDiffer(a, b slot) (timing.Phrase, bool) {
	db := s.stored
	if !db.Has(mib.PhaseRing, a.phase) {
		return timing.Phrase{}, false
	}
	sameRing := db.Int(mib.PhaseRing, a.phase) == db.Int(mib.PhaseRing, b.phase)
	switch together := a.ring != b.ring && a.barrier == b.barrier; {
	case sameRing && a.ring != b.ring:
		return timing.Say("phases %d and %d share a ring in the controller, but not in the plan", a.phase, b.phase), true
	case !sameRing && a.ring == b.ring:
		return timing.Say("phases %d and %d share a ring in the plan, but not in the controller", a.phase, b.phase), true
	case !db.Has(mib.Concurrency, a.phase) || together == asc.Concurrent(db, a.phase, b.phase):
		return timing.Phrase{}, false
	case together:
		return timing.Say("the plan runs phases %d and %d together, which the controller does not allow", a.phase, b.phase), true
	default:
		return timing.Say("the controller may run phases %d and %d together, which the plan keeps apart", a.phase, b.phase), true
	}
}

// effective returns a period's plan with the clearances and pedestrian times that a
// controller has: the plan that would really run.
func effective(db Database, signal *timing.Signal, plan *timing.Plan) *timing.Plan {
	plan = plan.Clone()
	for i := range plan.Phases {
		t := &plan.Phases[i]
		phase, walk, flashing := signal.Phase(t.ID).Number, t.Walk, t.Flashing
		asc.Overlay(db, phase, t)
		// Pedestrian times of which the plan knows nothing are judged by checkService.
		if !asc.TimesPedestrians(db, phase) || walk+flashing == 0 {
			t.Walk, t.Flashing = walk, flashing
		}
	}
	return plan
}

// checkIntervals judges a period's plan with the intervals that the controller will have.
func (s *survey) checkIntervals(p Period) {
	planned := timing.Validate(p.Signal, p.Plan, s.Standard)
	safe := true
	for _, f := range timing.Validate(p.Signal, effective(s.draft, p.Signal, p.Plan), s.Standard) {
		if !slices.ContainsFunc(planned, func(g timing.Finding) bool { return sameFinding(f, g) && f.Value >= g.Value }) {
			f.Message = timing.Say("with the controller's own times, %s", f.Message)
			safe = safe && f.Severity == timing.Warning && !slices.Contains(pedestrianRules, f.Rule)
		}
		s.report(f)
	}
	for _, t := range asc.Numbered(p.Signal, p.Plan).Phases {
		for _, interval := range asc.Intervals {
			s.checkInterval(interval.Object, asc.Number(t.ID), *interval.Of(&t), safe)
		}
		s.checkWalkDelay(t)
		if phase := asc.Number(t.ID); asc.TimesPedestrians(s.draft, phase) && s.draft.Int(mib.LateFlashing, phase) > 0 {
			s.warn(rule.Unverified, phasePlace(phase), timing.Say("the controller lets the flashing of phase %d run %s s into yellow and all-red, which was not judged; make sure that its crossing still has time to clear",
				phase, asc.Time(s.draft, mib.LateFlashing, phase)))
		}
	}
}

// checkWalkDelay judges a walk that starts late, which no plan has. [survey.checkService] sees that it still fits.
func (s *survey) checkWalkDelay(t timing.PhaseTime) {
	phase := asc.Number(t.ID)
	delay := asc.Time(s.draft, mib.WalkDelay, phase)
	lead := asc.Time(s.draft, mib.AdvanceWalk, phase) - delay
	switch {
	case delay == 0 || !asc.TimesPedestrians(s.draft, phase):
	case t.LPI > 0 && lead < t.LPI:
		s.mismatch = true
		s.compare(timing.Error, rule.WalkDelay, phase, max(lead, 0), t.LPI,
			timing.Say("the controller delays the walk of phase %d by %s s, which cuts the plan's leading walk of %s s; clear the delay on the controller's panel", phase, delay, t.LPI))
	default:
		s.compare(timing.Warning, rule.WalkDelay, phase, delay, 0,
			timing.Say("the controller delays the walk of phase %d by %s s, which the plan does not; it is set on the controller's panel", phase, delay))
	}
}

// checkSharedClearances explains why a period is judged with a clearance that is not its own.
func (s *survey) checkSharedClearances(periods []Period) {
	for _, p := range periods {
		for _, t := range p.Plan.Phases {
			for _, other := range periods {
				if u := other.Plan.Phase(t.ID); u != nil && (u.Yellow > t.Yellow || u.AllRed > t.AllRed) {
					s.warn(rule.SharedClearance, "phase "+string(t.ID), timing.Say("phase %s has longer clearances in period %s than in %s, and a controller has one set for all patterns; give it yellow %s and all_red %s in the study, and design again",
						t.ID, term.Period(other.ID), term.Period(p.ID), max(u.Yellow, t.Yellow), max(u.AllRed, t.AllRed)))
				}
			}
		}
	}
}

var pedestrianRules = []string{rule.ShortWalk, rule.WalkAfterLPI, rule.SlowWalker, rule.CrossingTime, rule.ShortBuffer}

// checkInterval refuses an interval that the controller would cut short. A walk or
// flashing may be shorter than planned if the validator finds that it still does.
func (s *survey) checkInterval(object string, phase int, planned timing.Tenths, validated bool) {
	label, actual := s.withPhaseIDs(mib.Name(mib.At(object, phase)), phase), asc.Time(s.draft, object, phase)
	pedestrian := object == mib.Walk || object == mib.PedestrianClear
	switch {
	case actual == planned, pedestrian && planned == 0:
	case !s.draft.Has(object, phase):
		s.warn(rule.Unverified, phasePlace(phase), timing.Say("the controller does not tell its %s; make sure on site that it is %s s", label, planned))
	case pedestrian && !asc.TimesPedestrians(s.draft, phase):
		s.warn(rule.Unverified, phasePlace(phase), timing.Say("phase %d has no pedestrian times in the controller; make sure on site how its crossing is timed", phase))
	case actual > planned || pedestrian && validated && actual > 0:
		s.compare(timing.Warning, rule.IntervalDiffers, phase, actual, planned,
			timing.Say("%s is %s s in the controller and %s s in the plan; the plan was judged with the controller's", label, actual, planned))
	default:
		s.mismatch = true
		s.compare(timing.Error, rule.IntervalTooShort, phase, actual, planned,
			timing.Say("%s is %s s in the controller, and the plan needs %s s; --clearances writes it", label, actual, planned))
	}
}

// checkService compares a drafted pattern's splits with the controller's own minimums.
func (s *survey) checkService(pattern int, signal *timing.Signal) {
	db, split := s.draft, asc.SplitTable(s.draft, pattern)
	for _, phase := range asc.Served(db, pattern) {
		has, least, walkers := asc.Time(db, mib.SplitTime, split, phase), asc.MinimumService(db, split, phase), asc.PedestrianService(db, phase)
		switch {
		case has < least:
			s.compare(timing.Error, rule.ControllerMinimum, phase, has, least,
				timing.Say("pattern %d gives phase %d %s s; the controller's minimums need %s s, so it would run free", pattern, phase, has, least))
		case has < walkers && db.Int(mib.PhaseOptions, phase)&mib.OptionNonActuated != 0:
			s.compare(timing.Warning, rule.ControllerMinimum, phase, has, walkers,
				timing.Say("pattern %d gives phase %d %s s; while the cabinet's non-actuated input is on it needs %s s, and would run free", pattern, phase, has, walkers))
		case has < walkers && s.toldOfCrossing(signal, phase, has, walkers):
		case has < walkers:
			s.compare(timing.Warning, rule.ControllerMinimum, phase, has, walkers,
				timing.Say("pattern %d gives phase %d %s s; a pedestrian call takes %s s, and will put the controller out of step", pattern, phase, has, walkers))
		case has == least:
			s.compare(timing.Warning, rule.SplitAtMinimum, phase, has, least,
				timing.Say("pattern %d gives phase %d exactly its minimum of %s s; some controllers want more, and run free", pattern, phase, has))
		}
	}
}

// toldOfCrossing reports whether the validator has already said that a phase's split is this much too short for its pedestrians.
func (s *survey) toldOfCrossing(signal *timing.Signal, number int, has, needs timing.Tenths) bool {
	at := slices.IndexFunc(signal.Phases, func(p timing.Phase) bool { return p.Number == number })
	return at >= 0 && slices.ContainsFunc(s.findings, func(f timing.Finding) bool {
		return f.Rule == rule.CrossingTime && concerns(f.Message, signal.Phases[at].ID) &&
			timing.Seconds(f.Value).Tenths() == has && timing.Seconds(f.Limit).Tenths() == needs
	})
}

// concerns reports whether a phase is among the values of a phrase, or of one that it quotes.
func concerns(p timing.Phrase, phase timing.PhaseID) bool {
	return slices.ContainsFunc(p.Args, func(arg any) bool {
		switch arg := arg.(type) {
		case timing.PhaseID:
			return arg == phase
		case timing.Phrase:
			return concerns(arg, phase)
		}
		return false
	})
}

// checkOtherPatterns makes sure that new clearances, which all patterns share, spoil
// none of those that stay.
func (s *survey) checkOtherPatterns(drafted []int) {
	for _, pattern := range s.patternsInUse() {
		if slices.Contains(drafted, pattern) {
			continue
		}
		s.loadPattern(pattern)
		if asc.FreeStatus(s.stored, pattern) != mib.NotFree {
			continue
		}
		if asc.FreeStatus(s.draft, pattern) != mib.NotFree {
			s.refuse(rule.OtherPattern, "", timing.Say("with the new clearances and pedestrian times, the splits of pattern %d would be too short and it would run free", pattern))
			continue
		}
		signal := s.signalOf(pattern)
		before := timing.Validate(signal, s.storedPlan(s.stored, signal, pattern), s.Standard)
		for _, f := range timing.Validate(signal, s.storedPlan(s.draft, signal, pattern), s.Standard) {
			if !slices.ContainsFunc(before, func(g timing.Finding) bool { return sameFinding(f, g) }) {
				f.Message = timing.Say("in pattern %d, with the new times, %s", pattern, f.Message)
				s.report(f)
			}
		}
	}
}

// signalOf returns the signal with the traffic of a pattern's period, or of any period.
func (s *survey) signalOf(pattern int) *timing.Signal {
	at := slices.IndexFunc(s.Periods, func(p Period) bool { return s.home(p.Pattern) == pattern })
	return s.Periods[max(at, 0)].Signal
}
