package job

import (
	"maps"

	"retime/coordination"
	"retime/internal/job/whatif"
	"retime/internal/rule"
	"retime/timing"
)

const secondsPerHour = 3600

// Saving is what a timing saves on a base over the whole network, and what it makes worse. Every
// command and page quotes this one, whatever part of the network it shows, so that harm to a
// crossing street is never left out. Delays are the HCM's, in vehicle-hours an hour.
type Saving struct {
	Before, After float64
	// Signals counts those with a timing on both sides, which are all that can be compared.
	// Retimed counts those of them whose timing differs, and Uncompared those new to the timing.
	Signals, Retimed, Uncompared int
	// Elsewhere is the part of the saving at the signals that keep their timing. It is below zero
	// if their platoons arrive worse.
	Elsewhere float64
	// Free lists the retimed signals that run free in the base, and AtFree is the part of the saving there.
	Free   []string
	AtFree float64
	// WorstVC is the base's highest v/c at a retimed signal.
	WorstVC float64
	Worse   Harm
}

// Hours is the saving itself. It is below zero if the timing adds delay.
func (s *Saving) Hours() float64 { return s.Before - s.After }

// Quoted is the saving to the tenth, as a table of both delays gives it, and its size in percent.
func (s *Saving) Quoted() (hours, percent float64) {
	return whatif.Saving(whatif.Totals{VehicleHours: s.Before}, whatif.Totals{VehicleHours: s.After})
}

// Doubtful reports whether the saving should not be quoted before the base's data are checked.
func (s *Saving) Doubtful() bool { return whatif.Totals{VC: s.WorstVC}.Doubtful() }

// Baseline is the timing of a whole network against which others are weighed.
type Baseline struct {
	network *coordination.Network
	side
}

// side is a timing of the whole network, with its results.
type side struct {
	plans      coordination.Plans
	evaluation *coordination.Evaluation
}

// Today returns the study's own timing as a baseline, or nil if it has none.
func (p Period) Today() *Baseline { return newBaseline(p.Network, p.Network.Present(), nil) }

// newBaseline evaluates the plans, unless their evaluation is given.
func newBaseline(n *coordination.Network, plans coordination.Plans, e *coordination.Evaluation) *Baseline {
	if len(plans) == 0 {
		return nil
	}
	return &Baseline{n, side{plans, e}.within(n, plans)}
}

// within returns the side, evaluated, without the signals that another timing leaves out. Those
// send no platoons on that side, so they must send none on this.
func (s side) within(n *coordination.Network, other coordination.Plans) side {
	common := maps.Clone(s.plans)
	maps.DeleteFunc(common, func(id string, _ *timing.Plan) bool { return other[id] == nil })
	if s.evaluation != nil && len(common) == len(s.plans) {
		return s
	}
	return side{common, coordination.Evaluate(n, common)}
}

// Weigh sets a timing of the whole network against the baseline. Its evaluation may be given, to save
// time. The result is nil without a baseline, or without traffic that both sides time.
func (b *Baseline) Weigh(plans coordination.Plans, evaluation *coordination.Evaluation) *Saving {
	if b == nil {
		return nil
	}
	before := b.within(b.network, plans)
	if before.evaluation.Delay <= 0 {
		return nil
	}
	after := side{plans, evaluation}.within(b.network, b.plans)
	saving := &Saving{
		Before:     before.evaluation.Delay,
		After:      after.evaluation.Delay,
		Signals:    len(after.plans),
		Uncompared: len(plans) - len(after.plans),
		Worse:      harmBetween(b.network, before, after),
	}
	for _, s := range b.network.Signals {
		if after.plans[s.ID] != nil {
			saving.include(s, before, after)
		}
	}
	return saving
}

// include puts a signal's part of the saving under its heading.
func (s *Saving) include(signal *timing.Signal, before, after side) {
	was := before.evaluation.Signals[signal.ID]
	saved := vehicleHours(was) - vehicleHours(after.evaluation.Signals[signal.ID])
	if sameTiming(before.plans[signal.ID], after.plans[signal.ID]) {
		s.Elsewhere += saved
		return
	}
	s.Retimed++
	if before.plans[signal.ID].Free {
		s.Free = append(s.Free, signal.ID)
		s.AtFree += saved
	}
	for _, junction := range was.Junctions {
		for _, g := range junction.LaneGroups {
			s.WorstVC = max(s.WorstVC, g.VC)
		}
	}
}

func vehicleHours(p timing.Performance) (hours float64) {
	for _, j := range p.Junctions {
		hours += float64(j.Flow) * float64(j.Delay) / secondsPerHour
	}
	return hours
}

// weigh sets new plans against today's timing, in which the chosen signals that they leave out
// stay. In a study without a timing, the base is the plan file that the work started from.
func (p Period) weigh(r *Retimed) *Saving {
	if !p.FromPlan {
		return p.Today().Weigh(overlay(p.Running, r.Plans), r.Outcome.Evaluation)
	}
	base := p.Today()
	if base == nil {
		base = newBaseline(p.Network, p.Running, nil)
	}
	others := maps.Clone(p.Running)
	for _, s := range p.Chosen.Signals {
		delete(others, s.ID)
	}
	return base.Weigh(overlay(overlay(p.Network.Present(), others), r.Plans), nil)
}

// findings warn of a timing that has more delay than its base.
func (s *Saving) findings() []timing.Finding {
	if s == nil {
		return nil
	}
	saved, share := s.Quoted()
	if saved >= 0 {
		return nil
	}
	return []timing.Finding{{Severity: timing.Warning, Rule: rule.MoreDelay, Value: s.After, Limit: s.Before,
		Message: timing.Say("the plan is worse than today's timing: it adds %.1f vehicle-hours of delay an hour (%.0f%%)",
			-saved, share)}}
}
