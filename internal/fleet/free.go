package fleet

import (
	"slices"

	"retime/controller"
	"retime/internal/job"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
)

// A free plan is no pattern: stored as one, its maximum greens would run on a fixed cycle. Its
// settings are shared by every pattern, and a push never writes them. So it is left out.

// patternPlan returns a plan if a pattern can hold it, and otherwise nil.
func patternPlan(plan *timing.Plan) *timing.Plan {
	if plan == nil || plan.Free {
		return nil
	}
	return plan
}

// keyedByHand warns of all in a job's plans that is neither pushed nor compared.
func keyedByHand(j *job.Job) (findings []timing.Finding) {
	setsActuation := func(t timing.PhaseTime) bool { return t.Passage > 0 || t.MinGreen > 0 }
	for _, p := range j.Periods {
		for _, s := range p.Timed() {
			switch plan := p.Plans[s.ID]; {
			case plan.Free:
				findings = append(findings, warning(rule.NotPushed, s.ID, timing.Say(
					"it runs free in period %s, which no pattern can hold, so that is left out; key its settings from the timing sheet", term.Period(p.ID))))
			case slices.ContainsFunc(plan.Phases, setsActuation):
				findings = append(findings, warning(rule.NotPushed, s.ID, timing.Say(
					"no pattern holds the passage times and minimum greens of period %s; key them from the timing sheet", term.Period(p.ID))))
			}
		}
	}
	return findings
}

// needPatternPlans refuses a job in which every plan is free.
func needPatternPlans(j *job.Job) error {
	if len(plannedTargets(j)) > 0 || len(freeTargets(j)) == 0 {
		return nil
	}
	return timing.Problem("every chosen signal runs free, which no pattern can hold; " +
		"key the settings from the timing sheets of 'retime export --format xlsx'")
}

// freeTargets describes the chosen signals whose plans are all free. They keep those plans, from
// which a simulated controller takes its phases.
func freeTargets(j *job.Job) []*controller.Target {
	var free []*controller.Target
	for _, t := range chosenTargets(j) {
		var some, patterned bool
		for _, p := range j.Periods {
			plan := p.Plans[t.Signal]
			some = some || plan != nil
			patterned = patterned || patternPlan(plan) != nil
			if i := slices.IndexFunc(t.Periods, func(own controller.Period) bool { return own.ID == p.ID }); i >= 0 {
				t.Periods[i].Plan = plan
			}
		}
		if some && !patterned {
			free = append(free, t)
		}
	}
	return free
}

// runsFree reports whether a target is one of the [freeTargets].
func runsFree(t *controller.Target) bool {
	return slices.ContainsFunc(t.Periods, func(p controller.Period) bool { return p.Plan != nil && p.Plan.Free })
}
