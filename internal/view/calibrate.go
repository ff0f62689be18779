package view

import (
	"cmp"
	"slices"

	"retime/internal/job"
	"retime/internal/rule/term"
	"retime/internal/simulation/calibration"
)

// calibratedLanesShown is how many are listed without --verbose.
const calibratedLanesShown = 12

// CalibratedJSON is the object of calibrate.
type CalibratedJSON struct {
	Targets     []targetJSON         `json:"targets"`
	Lanes       []calibratedLaneJSON `json:"lanes,omitempty"`
	Interrupted bool                 `json:"interrupted"`
	NotesJSON
}

type targetJSON struct {
	Name     string `json:"name"`
	Observed Number `json:"observed"`
	Before   Number `json:"before"`
	After    Number `json:"after"`
	GEH      Number `json:"geh,omitzero"`
}

type calibratedLaneJSON struct {
	Period         string    `json:"period"`
	Junction       string    `json:"intersection"`
	Group          string    `json:"lane_group"`
	SaturationFlow matchJSON `json:"saturation_flow"`
	Capacity       matchJSON `json:"capacity"`
	TravelTime     matchJSON `json:"travel_time,omitzero"`
	GEH            Number    `json:"geh"`
}

type matchJSON struct {
	Observed  Number `json:"observed"`
	Simulated Number `json:"simulated"`
}

// PrintCalibrated prints observed against simulated. It returns the object for --json.
func (c *Console) PrintCalibrated(r *job.Calibrated) CalibratedJSON {
	object := CalibratedJSON{Targets: []targetJSON{}, Interrupted: r.Interrupted, NotesJSON: c.notesJSON(r.Notes)}
	if r.Interrupted {
		c.Say("The search was interrupted. These are the best drivers that it had found, and they were not judged on fresh seeds.")
	}
	table := NewTable(TextColumn("Target"), NumberColumn("Observed", ""), NumberColumn("SUMO's defaults", ""),
		NumberColumn("Calibrated", ""), NumberColumn("GEH", ""))
	for _, t := range r.Targets {
		decimals := t.Decimals + 1
		row := targetJSON{Name: t.Name, Observed: Rounded(t.Observed, decimals), Before: Rounded(t.Before, decimals), After: Rounded(t.After, decimals)}
		if t.Hourly {
			row.GEH = Rounded(calibration.GEH(t.After, t.Observed), 2)
		}
		object.Targets = append(object.Targets, row)
		table.Row(t.Label, Fixed(t.Observed, t.Decimals), Fixed(t.Before, t.Decimals), Fixed(t.After, t.Decimals), row.GEH.Cell(1))
	}
	if len(r.Targets) > 0 {
		c.Heading("Observed and simulated")
		c.PrintTable(table)
	}
	for _, l := range r.Lanes {
		object.Lanes = append(object.Lanes, newCalibratedLaneJSON(l))
	}
	c.printCalibratedLanes(object.Lanes)
	c.PrintNotes(r.Notes)
	return object
}

func newCalibratedLaneJSON(l calibration.Lane) calibratedLaneJSON {
	observed := calibration.Observed(l.Group)
	match := func(observed, simulated float64) matchJSON {
		return matchJSON{Rounded(observed, 1), Rounded(simulated, 1)}
	}
	out := calibratedLaneJSON{
		Period: l.Period, Junction: l.ID.Junction, Group: l.Name,
		SaturationFlow: match(observed.Flow, l.Simulated.Flow),
		Capacity:       match(observed.Capacity, l.Simulated.Capacity),
		GEH:            Rounded(calibration.GEH(l.Simulated.Capacity, observed.Capacity), 2),
	}
	if observed.Travel > 0 {
		out.TravelTime = match(observed.Travel, l.Simulated.Travel)
	}
	return out
}

func (c *Console) printCalibratedLanes(lanes []calibratedLaneJSON) {
	if len(lanes) == 0 {
		return
	}
	lanes = slices.Clone(lanes)
	slices.SortStableFunc(lanes, func(a, b calibratedLaneJSON) int { return cmp.Compare(b.GEH.Value, a.GEH.Value) })
	table := NewTable(TextColumn("Junction"), TextColumn("Lanes"), TextColumn("Period"),
		NumberColumn("Saturation flow", "veh/h"), NumberColumn("Simulated", "veh/h"),
		NumberColumn("Capacity", "veh/h"), NumberColumn("Simulated", "veh/h"), NumberColumn("GEH", ""))
	shown := c.Capped(len(lanes), calibratedLanesShown)
	for _, l := range lanes[:shown] {
		table.Row(l.Junction, term.Traffic(l.Group), term.Period(l.Period), l.SaturationFlow.Observed.Cell(0), l.SaturationFlow.Simulated.Cell(0),
			l.Capacity.Observed.Cell(0), l.Capacity.Simulated.Cell(0), l.GEH.Cell(1))
	}
	c.Heading("What is left at each lane, in cars going straight on, worst first")
	c.PrintTable(table)
	c.noteHiddenRows(len(lanes) - shown)
}
