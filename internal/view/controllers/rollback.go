package controllers

import (
	"retime/internal/fleet"
	"retime/internal/view"
)

// PrintPreparedRollback prints what a rollback would write, and what speaks against it.
func (c Console) PrintPreparedRollback(r *fleet.Rollback) {
	if r.Outcome == fleet.Unchanged {
		c.Say("There is nothing to undo.")
	} else {
		c.Heading("Undoing push %d", r.Number)
		c.printDifferences(r.Standings, view.NumberColumn("Before the push", ""))
	}
	c.PrintFindings(r.Findings)
}

// PrintRollbackEnd says how a rollback ended. Of one that failed, its error does.
func (c Console) PrintRollbackEnd(r *fleet.Rollback) {
	switch r.Outcome {
	case fleet.DryRun:
		c.printDryRun()
	case fleet.Restored:
		c.Gap()
		c.Say("Push %d is undone: the old values were read back.", r.Number)
	}
}
