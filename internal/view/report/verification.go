package report

import (
	"slices"

	"retime/internal/rule"
	"retime/internal/view"
	"retime/internal/view/locale"
)

// simulation is the section on a run of verify.
type simulation struct {
	Headline, Method, Legend string
	Trips                    *view.Table
	Parts                    []titled
	// Notes are in the language in which verify was run.
	Notes []string
}

// simulationRules are those of the findings that only a simulation has.
var simulationRules = []string{rule.UnservedVehicles, rule.SpoiledRun, rule.SUMOController, rule.SUMONetwork, rule.IntervalNotShown}

func (p *part) describeVerification() {
	v := p.Verification
	if v == nil || v.Period != p.ID {
		return
	}
	s := &simulation{
		Headline: p.Phrase(v.Headline()), Method: p.Phrase(v.Method()), Legend: p.Phrase(v.Legend()),
		Trips: v.TripsTable(p.Printer),
	}
	for _, table := range v.PartTables(p.Printer) {
		s.Parts = append(s.Parts, titled{Title: p.Phrase(table.Title), Table: table.Table})
	}
	for _, f := range v.Findings {
		note := f.Message
		if f.Intersection != "" {
			note = f.Intersection + ": " + note
		}
		if slices.Contains(simulationRules, f.Rule) {
			s.Notes = append(s.Notes, locale.Clean(note))
		}
	}
	p.Simulation = s
}
