package controllers

import (
	"fmt"
	"strings"

	"retime/internal/fleet"
	"retime/internal/view"
)

// PrintSimulation lists the simulated controllers. Scripts wait for its last line.
func (c Console) PrintSimulation(s *fleet.Simulation) {
	t := view.NewTable(
		view.TextColumn("Junction"),
		view.TextColumn("Controller"),
		view.TextColumn("Patterns"),
	)
	for _, target := range s.Targets {
		var patterns []string
		for _, p := range target.Periods {
			if p.Plan != nil && !p.Plan.Free {
				patterns = append(patterns, fmt.Sprintf("%d (%s)", p.Pattern, c.Lang.Period(p.ID)))
			}
		}
		t.Row(target.Signal, target.Address, strings.Join(patterns, ", "))
	}
	c.PrintTable(t)
	c.PrintNotes(s.Notes)
	c.Gap()
	c.Say("Ready: simulated controllers are listening (%d). Ctrl-C stops them.", len(s.Targets))
}
