package job

import (
	"cmp"
	"maps"

	"retime/coordination"
	"retime/timing"
)

// Settings are what an actuated controller is given for one phase. Passage and MinGreen are zero
// if neither the plan nor the study states them.
type Settings struct{ Passage, MinGreen, MaxGreen timing.Tenths }

// SettingsOf returns the settings of one of a plan's phases: its own, and else the study's.
func SettingsOf(s *timing.Signal, plan *timing.Plan, t timing.PhaseTime) Settings {
	settings := Settings{t.Passage, t.MinGreen, t.Green()}
	if plan.Free {
		settings.MaxGreen = cmp.Or(t.MaxGreen, t.Green())
	}
	if phase := s.Phase(t.ID); phase != nil {
		settings.Passage = cmp.Or(t.Passage, phase.Passage)
		if t.MinGreen == 0 && phase.MinGreen != nil {
			settings.MinGreen = *phase.MinGreen
		}
	}
	return settings
}

// ControlUnder is how a signal is controlled once it runs a plan, which may free it or coordinate it.
func ControlUnder(s *timing.Signal, plan *timing.Plan) timing.Control {
	switch {
	case plan.Free && s.Control != timing.SemiActuated:
		return timing.Actuated
	case !plan.Free && s.Control != timing.Pretimed:
		return timing.ActuatedCoordinated
	}
	return s.Control
}

// ModeChanges warns of each signal that runs free today, and would keep a cycle under the period's plans.
func (p Period) ModeChanges() []timing.Finding { return modeChanges(p.Chosen, p.Plans) }

// MeanTiming is what a signal runs on average under a plan, for a result that has no outcome.
func (p Period) MeanTiming(s *timing.Signal, plan *timing.Plan) timing.MeanTiming {
	std := p.Chosen.Standard
	return timing.NewActuation(s, timing.Streams(s, std), std).Mean(plan)
}

// withoutFree returns the plans that keep a cycle and an offset.
func withoutFree(plans coordination.Plans) coordination.Plans {
	kept := maps.Clone(plans)
	maps.DeleteFunc(kept, func(_ string, plan *timing.Plan) bool { return plan == nil || plan.Free })
	return kept
}
