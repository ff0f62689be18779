package view

import (
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/timing"
)

// CycleOf is what fills a column of cycles. A free signal has only a mean or, without volumes, a longest.
func CycleOf(plan *timing.Plan, mean timing.MeanTiming) timing.Phrase {
	switch {
	case !plan.Free:
		return timing.Say("%s", plan.Cycle)
	case mean.Greens == nil:
		return timing.Say("max. %s", plan.Cycle)
	}
	return timing.Say("mean %.0f", mean.Plan.Cycle.Seconds())
}

// OffsetOf is what fills a column of offsets, in the controller's own convention.
func OffsetOf(c job.Controllers, signal string, plan *timing.Plan) timing.Phrase {
	if plan.Free {
		return timing.Say("free")
	}
	return timing.Say("%s", c.Offset(signal, plan))
}

// MeanGreen is a cell for the ith phase of a plan. It is blank under fixed splits.
func MeanGreen(mean timing.MeanTiming, i int) any {
	if mean.Greens == nil {
		return nil
	}
	return Fixed(mean.Greens[i], 1)
}

// printFreePhases prints the settings of the signals that run free, whose phases have no place on a clock.
func (c *Console) printFreePhases(o *whatif.Outcome) {
	table := NewTable(
		TextColumn("Junction"),
		TextColumn("Phase"),
		NumberColumn("Split", "s"),
		NumberColumn("LPI", "s"),
		NumberColumn("Passage", "s"),
		NumberColumn("Min. green", "s"),
		NumberColumn("Max. green", "s"),
		NumberColumn("Mean green", "s"),
		NumberColumn("Yellow", "s"),
		NumberColumn("All-red", "s"),
		NumberColumn("Walk", "s"),
		NumberColumn("Flashing", "s"),
	)
	for _, junction := range o.Junctions {
		if junction.Performance.ID != junction.Signal.ID || !junction.Plan.Free {
			continue
		}
		id := junction.Signal.ID
		for i, t := range junction.Plan.Phases {
			s := job.SettingsOf(junction.Signal, junction.Plan, t)
			table.Row(id, t.ID, t.Split, UnlessZero(t.LPI), UnlessZero(s.Passage), UnlessZero(s.MinGreen), s.MaxGreen,
				MeanGreen(junction.Mean, i), t.Yellow, t.AllRed, UnlessZero(t.Walk), UnlessZero(t.Flashing))
			id = ""
		}
	}
	if table.Len() > 0 {
		c.Heading("Phases of the signals that run free")
		c.PrintTable(table)
	}
}
