package view

import (
	"retime/internal/job"
	"retime/timing"
)

type runsJSON struct {
	Routes []drivenJSON `json:"routes"`
	NotesJSON
}

type drivenJSON struct {
	Route     string `json:"id"`
	Runs      int    `json:"runs"`
	Needed    int    `json:"runs_needed,omitempty"`
	Range     Number `json:"mean_range_kmh"`
	Speed     Number `json:"travel_speed_kmh"`
	LOS       string `json:"los,omitempty"`
	Predicted Number `json:"predicted_speed_kmh,omitzero"`
	Grade     string `json:"predicted_los,omitempty"`
	Error     Number `json:"error_percent,omitzero"`
}

// PrintDriven prints floating-car runs beside their prediction, and returns the object for --json.
func (c *Console) PrintDriven(d *job.Driven) any {
	object := runsJSON{NotesJSON: c.notesJSON(d.Notes)}
	table := NewTable(
		TextColumn("Route"),
		NumberColumn("Runs", ""),
		NumberColumn("Needed", ""),
		NumberColumn("Range", "km/h"),
		NumberColumn("Speed", "km/h"),
		TextColumn("LOS"),
		NumberColumn("Predicted", "km/h"),
		TextColumn("LOS"),
		NumberColumn("Error", "%"),
	)
	for _, r := range d.Routes {
		entry := drivenJSON{
			Route:  r.Name,
			Runs:   r.N,
			Needed: r.Needed,
			Range:  Rounded(r.Range, 2),
			Speed:  Rounded(r.Speed, 2),
			LOS:    r.LOS,
		}
		cells := []any{r.Name, r.N, UnlessZero(r.Needed), Fixed(r.Range, 1), Fixed(r.Speed, 1)}
		if r.Predicted != nil {
			predicted := r.Predicted.Speed / timing.KMH
			entry.Predicted = Rounded(predicted, 2)
			entry.Grade = r.Predicted.LOS
			entry.Error = Rounded(r.ErrorPercent, 1)
			cells = append(cells, r.LOS, Fixed(predicted, 1), r.Predicted.LOS, Fixed(r.ErrorPercent, 1))
		}
		table.Row(cells...)
		object.Routes = append(object.Routes, entry)
	}
	c.PrintTable(table)
	c.PrintNotes(d.Notes)
	return object
}
