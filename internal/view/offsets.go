package view

import (
	"retime/internal/job"
	"retime/timing"
)

// EventColumn follows a column of offsets in their controllers' own conventions.
func EventColumn() Column { return TextColumn("Counted to") }

// EventCells returns what fills an [EventColumn]. It stays blank, and so is left out, where every
// controller counts as plan files do. A signal that runs free counts to nothing.
func EventCells(c job.Controllers) func(signal string, plan *timing.Plan) any {
	labelled := c.OwnConventions()
	return func(signal string, plan *timing.Plan) any {
		if !labelled || plan.Free {
			return nil
		}
		return c.Event(signal)
	}
}
