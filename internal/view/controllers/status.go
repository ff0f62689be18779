package controllers

import (
	"retime/controller"
	"retime/internal/fleet"
	"retime/internal/view"
)

// PrintStatuses prints what each controller is running.
func (c Console) PrintStatuses(all *fleet.Statuses) {
	t := view.NewTable(
		view.TextColumn("Junction"),
		view.TextColumn("Controller"),
		view.TextColumn("Model"),
		view.TextColumn("Running pattern"),
		view.TextColumn("Period"),
		view.TextColumn("State"),
		view.TextColumn("Chosen by"),
		view.NumberColumn("Clock drift", "s"),
	)
	for _, s := range all.Controllers {
		var running, drift any
		if s.Pattern != 0 {
			running = controller.PatternName(s.Pattern)
		}
		if s.Drift != nil {
			drift = view.Fixed(s.Drift.Seconds(), 0)
		}
		t.Row(s.Signal, s.Address, s.Traits.Name, running, s.Period, s.State, s.Source, drift)
	}
	c.Heading("Controllers")
	c.PrintTable(t)
	c.PrintFindings(all.Findings)
}

// PrintCalling tells of the wait that follows a call. A release has none.
func (c Console) PrintCalling(call fleet.Call) {
	if call.Pattern != fleet.Release {
		c.Say("Calling %s, and waiting for the controllers to follow.", controller.PatternName(call.Pattern))
	}
}
