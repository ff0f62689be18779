package controllers

import (
	"slices"

	"retime/controller"
	"retime/internal/fleet"
	"retime/internal/job"
	"retime/internal/rule/term"
	"retime/internal/view"
	"retime/timing"
)

var stateWords = map[controller.State]timing.Phrase{
	fleet.StateUnread:    timing.Say("not read"),
	fleet.StateUnchanged: timing.Say("holds the plan"),
	fleet.StateDiffers:   timing.Say("differs"),
	controller.Stored:    timing.Say("stored and read back"),
	controller.Restored:  timing.Say("restored"),
	controller.Untouched: timing.Say("not changed"),
	controller.Unknown:   timing.Say("UNKNOWN"),
	controller.Overtaken: timing.Say("CHANGED BY ANOTHER"),
	fleet.StateOpen:      timing.Say("transaction open"),
	fleet.StateClosed:    timing.Say("no transaction"),
	fleet.StateDiscarded: timing.Say("transaction discarded"),
	controller.Pending:   timing.Say("not reached"),
	controller.Writing:   timing.Say("unknown: stopped while writing"),
	controller.Restoring: timing.Say("unknown: stopped while restoring"),
}

// PrintDiff prints how the controllers differ from a job's timing.
func (c Console) PrintDiff(j *job.Job, r *fleet.Result) {
	c.printDifferencesFromPlan(j, r.Standings)
	c.PrintFindings(r.Findings)
	c.printStandings(r.Standings)
}

// printDifferences shows every value that differs. None is hidden, as this is what a person agrees to.
func (c Console) printDifferences(standings []fleet.Standing, after view.Column) {
	t := view.NewTable(
		view.TextColumn("Junction"),
		view.TextColumn("Period"),
		view.TextColumn("Phase"),
		view.TextColumn("Setting"),
		view.NumberColumn("Controller", ""),
		after,
	)
	for _, s := range standings {
		signal := s.Signal
		for _, change := range s.Changes {
			d := s.Describe(change)
			t.Row(signal, term.Each[term.Period](d.Periods), d.Phase, d.Setting, d.Old, d.New)
			signal = ""
		}
	}
	if t.Len() > 0 {
		c.Heading("Differences")
		c.PrintTable(t)
	}
}

// printDifferencesFromPlan is for a job's plan, whose offsets count from the first green.
func (c Console) printDifferencesFromPlan(j *job.Job, standings []fleet.Standing) {
	after := view.NumberColumn("Plan", "")
	if j.Choice.Plan == "" {
		after = view.NumberColumn("Study", "")
	}
	c.printDifferences(standings, after)
	if slices.ContainsFunc(standings, fleet.Standing.ChangesOffset) {
		c.Say("  Offsets count from each controller's own reference point, so they may not be the plan's figures.")
	}
}

func (c Console) printStandings(standings []fleet.Standing) {
	t := view.NewTable(
		view.TextColumn("Junction"),
		view.TextColumn("Controller"),
		view.NumberColumn("Values", ""),
		view.TextColumn("State"),
	)
	for _, s := range standings {
		t.Row(s.Signal, term.Word(s.Address), view.UnlessZero(len(s.Changes)), stateWords[s.State])
	}
	c.Heading("Controllers")
	c.PrintTable(t)
}

// PrintApplied prints where each controller stands after a push or a rollback was applied.
func (c Console) PrintApplied(r *fleet.Result) {
	c.printStandings(r.Standings)
	c.PrintFindings(r.Later)
}

func (c Console) printDryRun() {
	c.Gap()
	c.Say("Dry run: nothing was written.")
}
