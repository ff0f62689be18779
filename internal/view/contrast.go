package view

import (
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/view/locale"
)

// ContrastTable sets each period's work under its present timing.
func ContrastTable(lang *locale.Printer, contrasts []job.Contrast) *Table {
	t := NewTable(
		TextColumn("Period"),
		TextColumn("Timing"),
		NumberColumn("Junctions", ""),
		NumberColumn("Total delay", "veh·h/h"),
		NumberColumn("Delay", "s/veh"),
		NumberColumn("Stops", "/veh"),
		GradeColumn("LOS"),
		NumberColumn("Highest v/c", ""),
		NumberColumn("Errors", ""),
	)
	for _, c := range contrasts {
		period := Cell{Text: lang.Period(c.Period), Class: "key"}
		if c.Present != nil {
			t.CellRow(contrastRow(lang, period, lang.Label("Present timing"), c.Present, c.Present, c.Present.Errors())...)
			period = Cell{}
		}
		if c.Work == nil {
			t.CellRow(period, Cell{Text: lang.Label("No timing")})
			continue
		}
		t.StyledRow("total", contrastRow(lang, period, lang.Label("Now"), c.Present, c.Work, c.Errors)...)
	}
	return t
}

// contrastRow colours the figures that differ, as shown, from those of a base, which may be nil.
func contrastRow(lang *locale.Printer, period Cell, name string, base, o *whatif.Outcome, errors int) []Cell {
	if base == nil {
		base = o
	}
	figure := func(before, after float64, decimals int) Cell {
		cell := Cell{Text: lang.Number(after, decimals)}
		switch change := locale.AsShown(after, decimals) - locale.AsShown(before, decimals); {
		case o.Flow <= 0:
			cell.Text = "–"
		case change > 0:
			cell = Cell{Text: "▲ " + cell.Text, Class: "worse"}
		case change < 0:
			cell = Cell{Text: "▼ " + cell.Text, Class: "better"}
		}
		return cell
	}
	faults := Cell{Text: lang.Number(float64(errors), 0)}
	if errors > 0 {
		faults.Class = "bad"
	}
	return []Cell{
		period,
		{Text: name},
		{Text: lang.Number(float64(len(o.Junctions)), 0)},
		figure(base.VehicleHours, o.VehicleHours, 1),
		figure(float64(base.Delay), float64(o.Delay), 1),
		figure(base.Stops, o.Stops, 2),
		{Text: o.LOS},
		figure(base.VC, o.VC, 2),
		faults,
	}
}
