package controllers

import (
	"path/filepath"
	"strings"
	"time"

	"retime/internal/fleet"
	"retime/internal/rule/term"
	"retime/internal/view"
	"retime/timing"
)

// PrintHistory prints the journal's pushes, and with --verbose every value.
func (c Console) PrintHistory(pushes []fleet.PastPush) {
	if len(pushes) == 0 {
		c.Say("The journal has no push to these controllers.")
	}
	for _, p := range pushes {
		var source any = filepath.Base(p.Plan)
		if p.Plan == "" {
			source = timing.Say("the study's timing")
		}
		c.Heading("Push %d · %s · %s · %s · %s",
			p.Push, term.Date(p.Time.Format(time.DateTime)), p.User, source, term.Each[term.Period](p.Periods))
		t := view.NewTable(
			view.TextColumn("Junction"),
			view.TextColumn("Controller"),
			view.NumberColumn("Values", ""),
			view.TextColumn("State"),
			view.TextColumn("Error"),
		)
		for _, s := range p.Standings {
			t.Row(s.Signal, s.Address, len(s.Changes), stateWords[s.State], strings.ReplaceAll(errorText(s.Err), "\n", "; "))
		}
		c.PrintTable(t)
		if c.Verbose {
			c.Gap()
			c.printPastValues(p.Standings)
		}
	}
}

func (c Console) printPastValues(standings []fleet.Standing) {
	t := view.NewTable(
		view.TextColumn("Junction"),
		view.TextColumn("Setting"),
		view.NumberColumn("Before", ""),
		view.NumberColumn("After", ""),
	)
	for _, s := range standings {
		for _, change := range s.Changes {
			d := s.Describe(change)
			t.Row(s.Signal, d.Setting, d.Old, d.New)
		}
	}
	c.PrintTable(t)
}
