package view

import "retime/internal/job"

// PrintEvaluated prints how a timing performs, and returns the object for --json.
func (c *Console) PrintEvaluated(j *job.Job, e *job.Evaluated) any {
	object := c.outcomeJSON(e.Period, e.Outcome, e.Notes)
	object.addGrades(e.Graded)
	c.PrintTitle(j, e.Period)
	c.notePart(e.Period, e.Outcome)
	c.printLaneGroups(j, e.Outcome)
	c.printPlans(j, e.Outcome)
	for _, result := range e.Sensitivity {
		junction := newSensitivityJSON(result)
		c.printSensitivity(junction)
		object.Sensitivity = append(object.Sensitivity, junction)
	}
	c.printGrades(j, e.Graded)
	c.PrintNotes(e.Notes)
	return object
}
