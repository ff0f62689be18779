package view

import (
	"retime/internal/capacity/street"
	"retime/internal/job"
	"retime/internal/view/diagram"
	"retime/timing"
)

// PrintStreets prints corridors graded as urban streets, and returns the object for --json.
func (c *Console) PrintStreets(j *job.Job, s *job.Streets) any {
	c.PrintTitle(j, s.Period)
	c.printSegments(j, s.Graded)
	c.printGrades(j, s.Graded)
	c.printReliability(s.Reliability, s.Scenarios)
	c.PrintNotes(s.Notes)
	return gradedStreetsJSON{
		Period:      s.Period.ID,
		Edition:     s.Graded.Edition,
		RunningTime: s.Graded.RunningTime,
		Corridors:   streetsJSON(s.Graded),
		Priority:    prioritiesJSON(s.Graded.Priority),
		Reliability: reliabilitiesJSON(s.Reliability),
		NotesJSON:   c.notesJSON(s.Notes),
	}
}

type gradedStreetsJSON struct {
	Period      string            `json:"period"`
	Edition     street.Edition    `json:"edition"`
	RunningTime string            `json:"running_time"`
	Corridors   []streetJSON      `json:"corridors"`
	Priority    []priorityJSON    `json:"priority,omitempty"`
	Reliability []reliabilityJSON `json:"reliability,omitempty"`
	NotesJSON
}

// printGrades prints the streets, their other modes, the highway links and the junctions without signals.
func (c *Console) printGrades(j *job.Job, graded *street.Assessment) {
	c.printWays(j, graded)
	c.printModes(j, graded)
	c.printHighways(graded.Highways)
	c.printPriority(graded.Priority)
}

// PrintSegment prints the grade of one segment, and returns the object for --json.
func (c *Console) PrintSegment(s street.Segment, notes job.Notes, units diagram.Notation) any {
	table := NewTable(streetColumns(units)...)
	table.Row(streetCells(&s.Measures, units)...)
	c.PrintTable(table)
	c.PrintNotes(notes)
	return loneSegmentJSON{newStreetMeasuresJSON(&s.Measures), Rounded(s.FreeFlow/timing.KMH, 2), c.notesJSON(notes)}
}

type loneSegmentJSON struct {
	streetMeasuresJSON
	FreeFlow Number `json:"free_flow_kmh"`
	NotesJSON
}
