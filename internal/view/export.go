package view

import (
	"retime/internal/job"
	"retime/internal/rule"
	"retime/internal/study"
	"retime/internal/view/sheet"
)

// PrintHandover prints the errors that forbid an export, or else what the export leaves out.
func (c *Console) PrintHandover(j *job.Job, h job.Handover) {
	if len(h.Errors) > 0 {
		c.PrintFindings(h.Errors)
		return
	}
	c.PrintFindings(j.Periods[0].Findings)
	c.Gap()
	if len(h.Unplanned) > 0 {
		c.Say("Not in the plan: %s", job.SomeOf(h.Unplanned))
	}
}

// PrintExported says what the files for Synchro or SUMO hold.
func (c *Console) PrintExported(e *job.Exported) {
	if e.Changed != nil {
		c.Say("Controllers with a new timing: %d", *e.Changed)
	}
	if e.Scenario != nil {
		c.Say("Junctions: %d. Vehicles in the hour: %d.", e.Scenario.Junctions, e.Scenario.Vehicles)
	}
	c.PrintNotes(e.Notes)
}

// TimingSheets lists each plan of each period, for package sheet to lay out.
func TimingSheets(j *job.Job) []sheet.Timing {
	var timings []sheet.Timing
	schedule := j.Schedule()
	unsettled := map[string]bool{}
	for _, f := range j.Study.Findings {
		if f.Rule == rule.IntervalByPeriod {
			unsettled[f.Junction] = true
		}
	}
	for _, p := range j.Periods {
		for _, s := range p.Timed() {
			timings = append(timings,
				sheet.Timing{
					Period:    p.ID,
					Pattern:   p.Pattern,
					Signal:    s,
					Plan:      p.Plans[s.ID],
					Reference: j.Study.Controllers[s.ID].OffsetReference,
					Schedule:  j.ScheduleOf(s.ID, schedule),
					Project:   j.Study.Project(),
					Free:      freePeriods(j.Study, s.ID),
					Unsettled: unsettled[s.ID],
				})
		}
	}
	return timings
}

func freePeriods(s *study.Study, signal string) (periods []sheet.FreePeriod) {
	for _, p := range s.Periods {
		if p.Mode == study.Free {
			periods = append(periods, sheet.FreePeriod{ID: p.ID, MaxGreens: s.MaxGreens(signal, p.ID)})
		}
	}
	return periods
}
