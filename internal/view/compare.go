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
	Plan              string `json:"plan"`
	VehicleHoursSaved Number `json:"vehicle_hours_saved"`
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
		saved := savedJSON(compared.Sides[0].Outcome, side.Outcome)
		object.Plans = append(object.Plans, comparedJSON{compared.Names[i], saved, result})
	}
	c.PrintTitle(j, compared.Period)
	c.printComparison(j, candidates)
	c.printGradeChange(j, candidates, grades)
	c.printSavings(candidates)
	if slices.ContainsFunc(candidates, func(side candidate) bool { return side.Errors() > 0 }) {
		c.Gap()
		c.Say("A timing with errors is not safe to run. 'retime validate' lists them.")
	}
	c.PrintNotes(compared.Notes)
	return object
}

// PrintPresentAndPlan sets a plan's outcome beside that of the present timing, with the saving.
func (c *Console) PrintPresentAndPlan(j *job.Job, present, plan *whatif.Outcome) {
	candidates := []candidate{{c.Lang.Label("Present"), present}, {c.Lang.Label("Plan"), plan}}
	c.printComparison(j, candidates)
	c.printSavings(candidates)
}

// savedJSON is the vehicle-hours an hour that a timing saves on a base.
func savedJSON(base, other *whatif.Outcome) Number {
	return Rounded(base.VehicleHours-other.VehicleHours, 2)
}
