package view

import (
	"math"
	"slices"

	"retime/internal/job"
	"retime/internal/simulation/verification"
	"retime/internal/view/locale"
	"retime/timing"
)

// PrintVerified prints a verification, and returns the object for --json.
func (c *Console) PrintVerified(j *job.Job, verified *job.Verified) *Verification {
	v := c.NewVerification(verified)
	c.PrintTitle(j, verified.Period)
	c.Heading("%s", v.Headline())
	c.Say("%s", v.Method())
	c.Gap()
	c.PrintTable(v.TripsTable(c.Lang))
	shown := *v
	shown.Corridors = worstFirst(c, v.Corridors, verifiedPartJSON.weight)
	shown.Intersections = worstFirst(c, v.Intersections, verifiedPartJSON.weight)
	for _, part := range shown.PartTables(c.Lang) {
		c.Heading("%s", part.Title)
		c.PrintTable(part.Table)
	}
	c.noteHiddenRows(len(v.Corridors) + len(v.Intersections) - len(shown.Corridors) - len(shown.Intersections))
	c.Gap()
	c.Say("%s", v.Legend())
	c.PrintNotes(verified.Notes)
	return v
}

// weight is the change in the part's total delay, either way.
func (p verifiedPartJSON) weight() float64 { return math.Abs(p.Change.Mean.Value * p.Vehicles.Value) }

// Headline is the verdict, with its reason.
func (v *Verification) Headline() timing.Phrase {
	switch {
	case v.Verdict == verification.Better:
		return timing.Say("Better: in SUMO, the plan saves %.1f s of delay a trip.", -v.Change.Mean.Value)
	case v.Verdict == verification.Worse:
		return timing.Say("Worse: in SUMO, the plan adds %.1f s of delay a trip.", v.Change.Mean.Value)
	case v.Seeds == 1:
		return timing.Say("Unclear: one seed cannot tell a change from chance.")
	case v.Change.Low.Value > 0 || v.Change.High.Value < 0:
		return timing.Say("Unclear: teleports or collisions spoil the runs of the timing with less delay.")
	}
	return timing.Say("Unclear: in SUMO, the change in delay is within chance.")
}

// Method says what was run.
func (v *Verification) Method() timing.Phrase {
	return timing.Say("Vehicles in each run: %.0f. Seeds, the same for both timings: %d.", v.Vehicles.Value, v.Seeds)
}

// Legend says why simulated and predicted figures differ.
func (*Verification) Legend() timing.Phrase {
	return timing.Say("Simulated figures cover the whole demand, with the wait to enter. Predicted ones are for the peak 15 minutes.")
}

// TripsTable gives the figures of whole trips.
func (v *Verification) TripsTable(lang *locale.Printer) *Table {
	t := NewTable(TextColumn("Measure"), TextColumn("Unit"), NumberColumn("Present", ""), NumberColumn("Plan", ""),
		NumberColumn("Change", ""), NumberColumn("95% interval", ""))
	t.Row(timing.Say("Delay"), timing.Say("s/trip"), v.Present.Delay.Cell(1), v.Plan.Delay.Cell(1),
		signed(lang, v.Change.Mean, 1), v.Change.cell(lang, 1))
	t.Row(timing.Say("Stops"), timing.Say("/trip"), v.Present.Stops.Cell(2), v.Plan.Stops.Cell(2),
		signed(lang, v.StopsChange.Mean, 2), v.StopsChange.cell(lang, 2))
	count := func(name timing.Phrase, present, plan Number) {
		t.Row(name, timing.Say("all runs"), present.Cell(0), plan.Cell(0))
	}
	count(timing.Say("Never entered"), v.Present.Unentered, v.Plan.Unentered)
	count(timing.Say("Never finished"), v.Present.Unfinished, v.Plan.Unfinished)
	count(timing.Say("Teleports"), v.Present.Teleports, v.Plan.Teleports)
	count(timing.Say("Collisions"), v.Present.Collisions, v.Plan.Collisions)
	return t
}

// TitledTable is a table under a heading.
type TitledTable struct {
	Title timing.Phrase
	Table *Table
}

// PartTables give the delay and the stops of all junctions, of each corridor and of each junction.
func (v *Verification) PartTables(lang *locale.Printer) []TitledTable {
	columns := []Column{
		TextColumn("Place"), NumberColumn("Present", "SUMO"), NumberColumn("Plan", "SUMO"), NumberColumn("Change", "SUMO"),
		NumberColumn("95% interval", "SUMO"), NumberColumn("Present", "predicted"), NumberColumn("Plan", "predicted"), TextColumn("Verdict"),
	}
	delay, stops := NewTable(columns...), NewTable(columns...)
	add := func(place any, p verifiedPartJSON) {
		if p.Vehicles.Value == 0 || p.Present.Predicted == nil || p.Plan.Predicted == nil {
			return
		}
		delay.Row(place, p.Present.Delay.Cell(1), p.Plan.Delay.Cell(1), signed(lang, p.Change.Mean, 1), p.Change.cell(lang, 1),
			p.Present.Predicted.Delay.Cell(1), p.Plan.Predicted.Delay.Cell(1), verdictWord(p.Verdict))
		stops.Row(place, p.Present.Stops.Cell(2), p.Plan.Stops.Cell(2), signed(lang, p.StopsChange.Mean, 2), p.StopsChange.cell(lang, 2),
			p.Present.Predicted.Stops.Cell(2), p.Plan.Predicted.Stops.Cell(2))
	}
	if len(v.Intersections) > 1 {
		add(timing.Say("All junctions"), v.Network)
	}
	for _, p := range v.Corridors {
		add(timing.Say("Corridor %s", shorten(p.ID)), p)
	}
	for _, p := range v.Intersections {
		add(shorten(p.ID), p)
	}
	return slices.DeleteFunc([]TitledTable{
		{timing.Say("Delay, s for each vehicle that crosses a junction"), delay},
		{timing.Say("Stops for each vehicle that crosses a junction"), stops},
	}, func(t TitledTable) bool { return t.Table.Len() == 0 })
}

func verdictWord(v verification.Verdict) timing.Phrase {
	switch v {
	case verification.Better:
		return timing.Say("better")
	case verification.Worse:
		return timing.Say("worse")
	}
	return timing.Say("unclear")
}

// signed shows a change with its sign, and is empty if it is not known.
func signed(lang *locale.Printer, n Number, decimals int) string {
	switch {
	case !n.Known:
		return ""
	case locale.AsShown(n.Value, decimals) > 0:
		return "+" + lang.Number(n.Value, decimals)
	}
	return lang.Number(n.Value, decimals)
}

func (i meanChangeJSON) cell(lang *locale.Printer, decimals int) any {
	if !i.Low.Known {
		return nil
	}
	return timing.Say("%s to %s", signed(lang, i.Low, decimals), signed(lang, i.High, decimals))
}
