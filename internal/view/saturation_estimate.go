package view

import (
	"retime/internal/field/survey"
	"retime/internal/job"
	"retime/timing"
)

type estimatesJSON struct {
	Models []estimateJSON `json:"models"`
	NotesJSON
}

type estimateJSON struct {
	Model          string   `json:"model"`
	Source         string   `json:"source"`
	SaturationFlow Number   `json:"saturation_flow"`
	Residual       Number   `json:"toledo_residual_percent,omitzero"`
	Range          string   `json:"range,omitempty"`
	Outside        string   `json:"outside,omitempty"`
	Missing        []string `json:"missing,omitempty"`
}

// PrintEstimated prints each model's saturation flow for a lane, and returns the object for --json.
func (c *Console) PrintEstimated(estimated *job.Estimated) any {
	object := estimatesJSON{NotesJSON: c.notesJSON(estimated.Notes)}
	table := NewTable(
		TextColumn("Model"),
		NumberColumn("Saturation flow", "pcu/h"),
		NumberColumn("Toledo error", "%"),
		TextColumn("Range"),
		TextColumn("Note"),
	)
	for _, e := range estimated.Estimates {
		m := e.Model
		row := estimateJSON{
			Model:   m.Name,
			Source:  m.Source,
			Range:   survey.Ranges(m.Ranges).String(),
			Outside: survey.Ranges(e.Outside).String(),
			Missing: e.Missing,
		}
		if e.Flow > 0 {
			row.SaturationFlow = Rounded(e.Flow, 1)
		}
		if m.Residual > 0 {
			row.Residual = Rounded(percent*m.Residual, 2)
		}
		var note any
		switch {
		case len(e.Missing) > 0:
			note = timing.Say("needs %s", job.FlagsFor(e.Missing))
		case len(e.Outside) > 0:
			note = timing.Say("outside %s", survey.Ranges(e.Outside))
		case m.Residual == 0:
			note = timing.Say("no error is published for this formula")
		}
		table.Row(m.Name, row.SaturationFlow.Cell(0), row.Residual.Cell(1), survey.Ranges(m.Ranges), note)
		object.Models = append(object.Models, row)
	}
	c.Heading("Estimated saturation flow of one lane")
	c.PrintTable(table)
	c.PrintNotes(estimated.Notes)
	return object
}
