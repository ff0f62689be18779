package controllers

import (
	"retime/coordination"
	"retime/internal/fleet"
	"retime/internal/job"
	"retime/internal/view"
)

// PrintPulled prints the plans that the controllers hold, period by period.
func (c Console) PrintPulled(j *job.Job, pulled *fleet.Pulled) {
	for _, p := range j.Periods {
		c.PrintTitle(j, p)
		c.Gap()
		c.printHeldPlans(p, pulled.File.Period(p.ID))
	}
	c.PrintFindings(pulled.Findings)
}

func (c Console) printHeldPlans(p job.Period, plans coordination.Plans) {
	t := view.NewTable(
		view.TextColumn("Junction"),
		view.NumberColumn("Cycle", "s"),
		view.NumberColumn("Offset", "s"),
		view.EventColumn(),
		view.TextColumn("Phase"),
		view.NumberColumn("Start", "s"),
		view.NumberColumn("Split", "s"),
		view.NumberColumn("LPI", "s"),
		view.NumberColumn("Green", "s"),
		view.NumberColumn("Yellow", "s"),
		view.NumberColumn("All-red", "s"),
		view.NumberColumn("Walk", "s"),
		view.NumberColumn("Flashing", "s"),
	)
	event := view.EventCells(p.Controllers)
	for _, s := range p.Chosen.Signals {
		plan := plans[s.ID]
		if plan == nil {
			continue
		}
		head := []any{s.ID, plan.Cycle, p.Controllers.Offset(s.ID, plan), event(s.ID, plan)}
		for i, start := range plan.Starts() {
			phase := plan.Phases[i]
			greenStart := (start + phase.LPI).Mod(plan.Cycle)
			t.Row(append(head, phase.ID, greenStart, phase.Split, view.UnlessZero(phase.LPI), s.ShownGreen(phase),
				phase.Yellow, phase.AllRed, view.UnlessZero(phase.Walk), view.UnlessZero(phase.Flashing))...)
			head = make([]any, len(head))
		}
	}
	c.PrintTable(t)
}
