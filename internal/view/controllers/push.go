package controllers

import (
	"retime/internal/fleet"
	"retime/internal/job"
	"retime/internal/view"
)

// PrintPreparedPush prints what a push would write, and what speaks against it.
func (c Console) PrintPreparedPush(j *job.Job, p *fleet.Push) {
	c.printRehearsalHeading(p)
	switch {
	case p.Outcome == fleet.NotTried:
		return
	case len(p.Standings) == 0: // refused before any controller was simulated
		c.PrintFindings(p.Findings)
		return
	}
	if p.Fits && (p.Rehearsal == nil || c.Verbose || len(p.Standings) <= view.MostDetailed) {
		c.printDifferencesFromPlan(j, p.Standings)
	}
	c.PrintNotes(p.Notes)
	if p.Fits && p.Rehearsal == nil && p.Outcome != fleet.Unchanged {
		c.printIdentities(p.Standings)
	}
}

// PrintPreparedPushBriefly leaves out the differences and the warnings of a plan that fits.
func (c Console) PrintPreparedPushBriefly(j *job.Job, p *fleet.Push) {
	if p.Fits {
		c.printRehearsalHeading(p)
		return
	}
	c.PrintPreparedPush(j, p)
}

func (c Console) printRehearsalHeading(p *fleet.Push) {
	if p.Rehearsal != nil {
		c.Heading("REHEARSAL on simulated controllers: %s", p.Rehearsal.Why)
	}
}

// PrintPushEnd says how a push ended. Of one that failed, its error does.
func (c Console) PrintPushEnd(j *job.Job, p *fleet.Push) {
	if p.Err != nil {
		return
	}
	switch {
	case p.Outcome == fleet.DryRun:
		c.printStandings(p.Standings)
		c.printDryRun()
	case p.Outcome == fleet.Unchanged && !p.Applied:
		c.Gap()
		c.Say("Every controller already holds the plan. Nothing was written.")
	case p.Outcome == fleet.Stored && p.Rehearsal == nil:
		c.Gap()
		c.Say("Push %d is stored in every controller and was read back. To undo it: retime rollback %s",
			p.Number, job.ShellWord(j.Path))
		c.Next(j.Command("status")...)
	}
	if p.Rehearsal == nil {
		return
	}
	c.Gap()
	c.Say("Only rehearsed on the simulator: NO REAL CONTROLLER WAS CHANGED.")
	if sample := p.Rehearsal.SampleAddress; sample != "" {
		c.Say("To reach a controller, give its junction an address in the study: %s", sample)
	}
}
