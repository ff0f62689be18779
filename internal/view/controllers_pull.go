package view

import (
	"retime/coordination"
	"retime/internal/fleet"
	"retime/internal/job"
)

// PrintPulled prints the plans that the controllers hold, period by period.
func (c *Console) PrintPulled(j *job.Job, pulled *fleet.Pulled) {
	for _, p := range j.Periods {
		c.PrintTitle(j, p)
		c.Gap()
		c.printHeldPlans(p, pulled.File.Period(p.ID))
	}
	c.PrintFindings(pulled.Findings)
}

func (c *Console) printHeldPlans(p job.Period, plans coordination.Plans) {
	t := NewTable(TextColumn("Junction"), NumberColumn("Cycle", "s"), NumberColumn("Offset", "s"), TextColumn("Phase"),
		NumberColumn("Start", "s"), NumberColumn("Split", "s"), NumberColumn("LPI", "s"), NumberColumn("Green", "s"),
		NumberColumn("Yellow", "s"), NumberColumn("All-red", "s"), NumberColumn("Walk", "s"), NumberColumn("Flashing", "s"))
	for _, s := range p.Chosen.Signals {
		plan := plans[s.ID]
		if plan == nil {
			continue
		}
		head := []any{s.ID, plan.Cycle, plan.Offset}
		for i, start := range plan.Starts() {
			phase := plan.Phases[i]
			greenStart := (start + phase.LPI).Mod(plan.Cycle)
			t.Row(append(head, phase.ID, greenStart, phase.Split, UnlessZero(phase.LPI), phase.Green(),
				phase.Yellow, phase.AllRed, UnlessZero(phase.Walk), UnlessZero(phase.Flashing))...)
			head = make([]any, len(head))
		}
	}
	c.PrintTable(t)
}
