package job

import (
	"retime/coordination"
	"retime/internal/format/utdf"
	"retime/internal/rule/term"
	"retime/timing"
)

// Handover is what stands between a job's timing and an export.
type Handover struct {
	// Errors forbid it.
	Errors []timing.Finding
	// Unplanned lists the chosen signals that have no plan in some period.
	Unplanned []string
}

// CheckSheets validates every plan, because timing sheets are keyed into controllers.
func (j *Job) CheckSheets() Handover {
	return j.checkHandover(func(*timing.Signal, *timing.Plan) bool { return true })
}

// CheckModel validates the plans that are new to a Synchro or SUMO model. Today's timing may go back
// to its own model with its faults, to be seen or compared there. To another model, every plan is new.
func (j *Job) CheckModel(another bool) Handover {
	return j.checkHandover(func(s *timing.Signal, plan *timing.Plan) bool {
		return another || s.Present == nil || !utdf.SameTiming(s.Present, plan)
	})
}

// checkHandover validates the plans that judged picks.
func (j *Job) checkHandover(judged func(*timing.Signal, *timing.Plan) bool) Handover {
	var h Handover
	for _, p := range j.Periods {
		for _, s := range p.Chosen.Signals {
			switch plan := p.Plans[s.ID]; {
			case plan == nil:
				h.Unplanned = append(h.Unplanned, s.ID)
			case judged(s, plan):
				h.Errors = append(h.Errors, ErrorsOf(timing.ValidateSafety(s, plan, p.Chosen.Standard))...)
			}
		}
	}
	return Handover{DistinctFindings(h.Errors), distinct(h.Unplanned, func(id string) string { return id })}
}

// FillWithDesigns gives each signal that has a controller but no timing a designed plan, for a
// simulated controller to start from.
func (j *Job) FillWithDesigns() (assumptions []timing.Phrase) {
	for _, p := range j.Periods {
		var designed coordination.Plans
		for _, s := range p.Chosen.Signals {
			if p.Plans[s.ID] != nil || j.Study.Controllers[s.ID].Address == "" {
				continue
			}
			if designed == nil && p.Running[s.ID] == nil {
				designed = coordination.Design(p.Network, coordination.DesignOptions{}).Plans
			}
			switch {
			case p.Running[s.ID] != nil:
				p.Plans[s.ID] = p.Running[s.ID]
			case designed[s.ID] != nil:
				p.Plans[s.ID] = designed[s.ID]
				assumptions = append(assumptions, timing.Say("%s has no timing for period %s, so it holds a designed plan", s.ID, term.Period(p.ID)))
			default:
				assumptions = append(assumptions, timing.Say("%s has no timing for period %s and none can be designed, so it holds none", s.ID, term.Period(p.ID)))
			}
		}
	}
	return assumptions
}
