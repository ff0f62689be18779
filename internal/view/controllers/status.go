package controllers

import (
	"retime/controller"
	"retime/internal/fleet"
	"retime/internal/rule/term"
	"retime/internal/view"
	"retime/timing"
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
		view.TextColumn("Local time"),
	)
	for _, s := range all.Controllers {
		var running, drift, local any
		if s.Pattern != 0 {
			running = controller.PatternName(s.Pattern)
		}
		if s.Drift != nil {
			drift = view.Fixed(s.Drift.Seconds(), 0)
		}
		if s.LocalTime != nil {
			local = c.Lang.Date(*s.LocalTime) + s.LocalTime.Format(" 15:04")
		}
		t.Row(s.Signal, s.Address, s.Traits.Name, running, term.Period(s.Period), s.State, s.Source, drift, local)
	}
	c.Heading("Controllers")
	c.PrintTable(t)
	c.PrintFindings(all.Findings)
}

// PrintIdentities shows what each controller calls itself, so that a wrong address is noticed.
func (c Console) PrintIdentities(all *fleet.Statuses) {
	var standings []fleet.Standing
	for _, s := range all.Controllers {
		standings = append(standings, fleet.Standing{Signal: s.Signal, Address: s.Address, Identity: s.Identity})
	}
	c.printIdentities(standings)
}

func (c Console) printIdentities(standings []fleet.Standing) {
	t := view.NewTable(view.TextColumn("Junction"), view.TextColumn("Controller"), view.TextColumn("Name"), view.TextColumn("Location"))
	for _, s := range standings {
		var name any = s.Identity.Name
		if s.Identity.Name == "" {
			name = timing.Say("(not told)")
		}
		t.Row(s.Signal, s.Address, name, s.Identity.Location)
	}
	c.Heading("What the controllers call themselves")
	c.PrintTable(t)
}

// PrintClocksSet ends a setting of the clocks that succeeded.
func (c Console) PrintClocksSet() {
	c.Gap()
	c.Say("The clocks were set and read back. A controller whose clock moved takes a few cycles to find its offset.")
}

// PrintCalling tells of the wait that follows a call. A release has none.
func (c Console) PrintCalling(call fleet.Call) {
	if call.Pattern != fleet.Release {
		c.Say("Calling %s, and waiting for the controllers to follow.", controller.PatternName(call.Pattern))
	}
}
