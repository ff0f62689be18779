package timing

import (
	"slices"

	"retime/internal/rule"
)

// Omitted lists the signal's phases that a sequence leaves out, as a period does with a protected
// left turn that it has no need of.
func (s *Signal) Omitted(q Sequence) []PhaseID {
	var omitted []PhaseID
	for i := range s.Phases {
		if !q.runs(s.Phases[i].ID) {
			omitted = append(omitted, s.Phases[i].ID)
		}
	}
	return omitted
}

func (q Sequence) runs(id PhaseID) bool {
	_, found := q.find(id)
	return found
}

// checkOmitted judges a phase that a plan neither times nor runs.
func (v *validator) checkOmitted(phase *Phase) {
	place := phasePlace(phase.ID)
	if reason, needed := v.needFor(phase); needed {
		v.report(Error, rule.MissingPhase, v.signal.ID, place, Say("phase %s is left out, but %s", phase.ID, reason))
	} else if v.signal.Sequence.runs(phase.ID) {
		v.report(Warning, rule.PhaseLeftOut, v.signal.ID, place,
			Say("the plan leaves out phase %s, which the study runs in this period", phase.ID))
	}
}

// needFor says why a plan cannot do without a phase, if it cannot.
func (v *validator) needFor(phase *Phase) (reason Phrase, needed bool) {
	runs := v.plan.Sequence.runs
	for at := range v.signal.laneGroups() {
		for _, turn := range at.group.Turns {
			if turn.servedBy(phase.ID) && !slices.ContainsFunc(slices.Concat(turn.Protected, turn.Permitted), runs) {
				return Say("no other phase serves %s", MovementID{at.id.Bound, turn.Turn}), true
			}
		}
	}
	for _, c := range v.signal.crossings() {
		if slices.Contains(c.Phases, phase.ID) && !slices.ContainsFunc(c.Phases, runs) {
			return Say("no other phase serves crossing %s", c.ID), true
		}
	}
	switch {
	case slices.Contains(v.plan.Coordinated, phase.ID):
		return Say("the offset refers to it"), true
	case v.signal.servesCrossing(phase.ID):
	case phase.statesPedestrians():
		return Say("no other phase is known to serve its pedestrians"), true
	case !v.signal.servesVehicles(phase.ID):
		return Say("the study does not say what it is for"), true
	}
	return Phrase{}, false
}
