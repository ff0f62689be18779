package view

import (
	"retime/internal/job"
	"retime/timing"
)

type designJSON struct {
	ResultJSON
	savedJSON
}

// PrintDesigned prints designed plans, and returns the object for --json.
func (c *Console) PrintDesigned(j *job.Job, r *job.Retimed) any {
	c.printRetimed(j, r)
	c.PrintNotes(r.Notes)
	return designJSON{c.retimedJSON(j, r), newSavedJSON(r.Saving)}
}

// printRetimed prints new plans, without their notes.
func (c *Console) printRetimed(j *job.Job, r *job.Retimed) {
	c.PrintTitle(j, r.Period)
	c.notePart(r.Period, r.Outcome)
	c.printSteps(r)
	c.printPlans(j, r.Outcome)
	c.printRecomputed(j, r)
	c.printSaving(timing.Say("Plan"), r.Saving)
}

// printSteps prints the worked calculation, which a result has only if it was asked for.
func (c *Console) printSteps(result *job.Retimed) {
	for _, s := range result.Period.Chosen.Signals {
		c.List(timing.Say("Calculation for %s", s.ID), result.Designs[s.ID].Steps)
	}
	c.List(timing.Say("Coordination"), result.Steps)
}

// retimedJSON has the corridors' levels of service, which the text leaves to evaluate.
func (c *Console) retimedJSON(j *job.Job, r *job.Retimed) ResultJSON {
	if !c.Muted {
		return ResultJSON{}
	}
	graded := j.Grade(r)
	object := c.outcomeJSON(r.Period, r.Outcome, r.Add(nil, graded.Assumptions))
	object.Steps = c.Sentences(r.Steps)
	for i, junction := range r.Outcome.Junctions {
		if design, ok := r.Designs[junction.Signal.ID]; ok {
			object.Intersections[i].addDesign(design)
			object.Intersections[i].Steps = c.Sentences(design.Steps)
		}
	}
	object.addGrades(graded)
	if r.Clearances != nil {
		object.Clearances = clearanceRowsJSON(r.Clearances.Rows)
	}
	return object
}
