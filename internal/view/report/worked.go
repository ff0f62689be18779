package report

import (
	"slices"

	"retime/timing"
)

// workOut adds the worked calculation. A plan file does not say how it was made, so this looks for
// the design that gives its times, and if there is none, stops short of any other cycle or splits.
func (p *part) workOut(s *signalSection, signal *timing.Signal, plan *timing.Plan) {
	design := func(o timing.DesignOptions) timing.Designed {
		o.Limits = p.Scenario.Network.Cycle
		if plan.Free {
			o.Cycle = 0
			return timing.DesignFree(signal, p.Scenario.Network.Standard, o)
		}
		return timing.Design(signal, p.Scenario.Network.Standard, o)
	}
	chosen, reproduced := timing.DesignOptions{Cycle: plan.Cycle}, false
	for _, cycle := range []timing.Tenths{0, plan.Cycle} {
		for _, o := range []timing.DesignOptions{{}, {Recompute: timing.EqualSaturation}, {Method: timing.Webster}, {Method: timing.Webster, Recompute: timing.EqualSaturation}} {
			if o.Cycle = cycle; !reproduced && sameTimes(design(o).Plan, plan) {
				chosen, reproduced = o, true
			}
		}
	}
	chosen.Explain = true
	designed := design(chosen)
	switch {
	case designed.Plan == nil:
		s.Agreement = p.Label("The standard's method cannot time this signal safely.")
		for _, f := range designed.Findings {
			designed.Steps = append(designed.Steps, f.Message)
		}
	case reproduced && chosen.Cycle > 0:
		s.Agreement = p.Label("The cycle was set from outside, as by the corridor. At that cycle, this calculation gives the splits and clearances above.")
	case reproduced:
		s.Agreement = p.Label("This calculation gives the cycle, splits and clearances above.")
	default:
		s.Agreement = p.Label("The timing above does not come from the standard's method, so no cycle or splits are worked out here.")
		designed.Steps = designed.Steps[:designed.FirstSteps]
		if len(designed.Steps) > 0 {
			s.Agreement += " " + p.Label("These are the intervals and flow ratios from which that method would start. Where they differ from the timing sheet, the sheet holds.")
		}
	}
	for _, step := range designed.Steps {
		s.Steps = append(s.Steps, p.brief.Replace(p.Phrase(step)))
	}
	for _, assumption := range designed.Assumptions {
		if said := p.sentence(assumption); !slices.Contains(s.Assumed, said) {
			s.Assumed = append(s.Assumed, said)
		}
	}
}

func sameTimes(a, b *timing.Plan) bool {
	return a != nil && a.Cycle == b.Cycle && len(a.Phases) == len(b.Phases) &&
		!slices.ContainsFunc(a.Phases, func(t timing.PhaseTime) bool { return b.Phase(t.ID) == nil || *b.Phase(t.ID) != t })
}
