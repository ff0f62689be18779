package view

import (
	"fmt"

	"retime/internal/capacity/highway"
	"retime/internal/job"
)

// PrintFittedCurve prints a speed-flow curve, or only its capacity if the records give no more. It
// returns the object for --json.
func (c *Console) PrintFittedCurve(curve *job.FittedCurve) any {
	f := curve.Fitted
	dropped := curve.Dropped
	c.Say("Left out: %d records on holidays, %d outside Tuesday to Thursday, %d on wet days, %d missing or impossible",
		dropped.Holiday, dropped.Weekday, dropped.Rain, dropped.Invalid)
	if f.CapacityOnly {
		c.Say("Capacity: %.0f pc/h/ln at %.1f km/h", f.Capacity, f.SpeedAtCapacity)
		c.PrintNotes(curve.Notes)
		return capacityJSON{Rounded(f.Capacity, 2), Rounded(f.SpeedAtCapacity, 2), c.notesJSON(curve.Notes)}
	}
	c.printCurve(f)
	c.PrintNotes(curve.Notes)
	return fittedCurveJSON{
		curveJSON:   newCurveJSON(f.Curve),
		Scatter:     roundedIfAny(f.ScatterBreakpoint, 1),
		RMSE:        Rounded(f.RMSE, 3),
		Uncongested: f.Uncongested,
		Congested:   f.Congested,
		Dropped: map[string]int{
			"holiday": dropped.Holiday,
			"weekday": dropped.Weekday,
			"rain":    dropped.Rain,
			"invalid": dropped.Invalid,
		},
		NotesJSON: c.notesJSON(curve.Notes),
	}
}

func (c *Console) printCurve(f highway.Fitted) {
	c.Say("Fitted to %d uncongested records, with an error of %.1f km/h; %d were congested", f.Uncongested, f.RMSE,
		f.Congested)
	table := NewTable(
		NumberColumn("Free flow", "km/h"),
		NumberColumn("Breakpoint", "pc/h/ln"),
		NumberColumn("By scatter", "pc/h/ln"),
		NumberColumn("Capacity", "pc/h/ln"),
		NumberColumn("At capacity", "km/h"),
		NumberColumn("Density", "pc/km/ln"),
		NumberColumn("Exponent", ""),
	)
	table.Row(Fixed(f.FreeFlow, 1), Fixed(f.Breakpoint, 0), fixedIfAny(f.ScatterBreakpoint, 0), Fixed(f.Capacity, 0),
		Fixed(f.SpeedAtCapacity, 1), Fixed(f.Capacity/f.SpeedAtCapacity, 1), Fixed(f.Exponent, 2))
	c.Gap()
	c.PrintTable(table)
	c.Heading("For a link in a study")
	fmt.Fprintf(c, "  highway: {model: local, curve: "+
		"{free_flow: %.1f, breakpoint: %.0f, capacity: %.0f, speed_at_capacity: %.1f, exponent: %.2f}}\n",
		f.FreeFlow, f.Breakpoint, f.Capacity, f.SpeedAtCapacity, f.Exponent)
}

type capacityJSON struct {
	Capacity Number `json:"capacity"`
	Speed    Number `json:"speed_at_capacity"`
	NotesJSON
}

type fittedCurveJSON struct {
	curveJSON
	Scatter     Number         `json:"scatter_breakpoint,omitzero"`
	RMSE        Number         `json:"rmse"`
	Uncongested int            `json:"uncongested"`
	Congested   int            `json:"congested"`
	Dropped     map[string]int `json:"dropped"`
	NotesJSON
}
