package view

import "retime/internal/job"

// EventColumn follows a column of offsets in their controllers' own conventions.
func EventColumn() Column { return TextColumn("Counted to") }

// EventCells returns what fills an [EventColumn]. It stays blank, and so is left out, where every
// controller counts as plan files do.
func EventCells(c job.Controllers) func(signal string) any {
	if !c.OwnConventions() {
		return func(string) any { return nil }
	}
	return func(signal string) any { return c.Event(signal) }
}
