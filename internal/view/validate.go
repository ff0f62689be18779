package view

import (
	"retime/internal/job"
	"retime/timing"
)

// PrintValidated prints what validating a period found, and returns the object for --json.
func (c *Console) PrintValidated(j *job.Job, p job.Period, notes job.Notes) any {
	c.PrintTitle(j, p)
	c.PrintVerdict(len(p.Plans), notes.Findings)
	c.PrintAssumptions(notes.Assumptions)
	return c.PlanJSON(p, p.Plans, notes)
}

// PrintVerdict counts the findings at so many signals, and lists them.
func (c *Console) PrintVerdict(signals int, findings []timing.Finding) {
	errorCount := job.CountErrors(findings)
	c.Say("Signals checked: %d. Errors: %d. Warnings: %d.", signals, errorCount, len(findings)-errorCount)
	c.PrintFindings(findings)
}
