package view

import (
	"slices"

	"retime/internal/capacity/street"
	"retime/internal/job"
	"retime/internal/job/whatif"
)

type compareJSON struct {
	Period string         `json:"period"`
	Plans  []comparedJSON `json:"plans"`
	NotesJSON
}

type comparedJSON struct {
	Plan string `json:"plan"`
	savedJSON
	ResultJSON
}

// PrintCompared prints timings side by side, and returns the object for --json.
func (c *Console) PrintCompared(j *job.Job, compared job.Comparison) any {
	object := compareJSON{Period: compared.Period.ID, NotesJSON: c.notesJSON(compared.Notes)}
	var candidates []candidate
	var grades []*street.Assessment
	for i, side := range compared.Sides {
		candidates = append(candidates, candidate{compared.Names[i], side.Outcome})
		grades = append(grades, side.Graded)
		result := c.outcomeJSON(compared.Period, side.Outcome, job.Notes{}.With(side.Outcome))
		result.addGrades(side.Graded)
		saved := newSavedJSON(compared.Savings[i])
		saved.VehicleHoursSaved.Known = true // without traffic, nothing is saved
		object.Plans = append(object.Plans, comparedJSON{compared.Names[i], saved, result})
	}
	c.PrintTitle(j, compared.Period)
	c.notePart(compared.Period, compared.Sides[0].Outcome)
	c.printComparison(j, candidates)
	c.printGradeChange(j, candidates, grades)
	for i, name := range compared.Names[1:] {
		c.printSaving(name, compared.Savings[i+1])
	}
	if slices.ContainsFunc(candidates, func(side candidate) bool { return side.Errors() > 0 }) {
		c.Gap()
		c.Say("A timing with errors is not safe to run. 'retime validate' lists them.")
	}
	c.PrintNotes(compared.Notes)
	return object
}

// notePart says so if the tables that follow cover only a part of the network.
func (c *Console) notePart(p job.Period, o *whatif.Outcome) {
	if len(p.Chosen.Signals) < len(p.Network.Signals) {
		c.Say("The tables cover %d of the %d junctions with signals.",
			len(o.Junctions), len(job.JunctionsOf(p.Network.Signals)))
	}
}
