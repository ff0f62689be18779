package view

import (
	"slices"

	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/timing"
)

type sweepJSON struct {
	Period       string      `json:"period"`
	Sweep        whatif.Kind `json:"sweep"`
	Intersection string      `json:"intersection,omitempty"`
	Points       []pointJSON `json:"points"`
	Best         Number      `json:"best,omitzero"`
	NotesJSON
}

type pointJSON struct {
	Value     Number         `json:"value"`
	Totals    *totalsJSON    `json:"totals,omitempty"`
	Corridors []corridorJSON `json:"corridors"`
	Errors    int            `json:"errors"`
}

// PrintSwept prints a sweep as a table and charts, and returns the object for --json.
func (c *Console) PrintSwept(j *job.Job, s *job.Swept) any {
	object := sweepJSON{
		Period:       s.Period.ID,
		Sweep:        s.Change.Kind,
		Intersection: s.Change.Junction,
		NotesJSON:    c.notesJSON(s.Notes),
	}
	for _, p := range s.Points {
		point := pointJSON{Rounded(p.Value, 1), newTotalsJSON(p.Totals), corridorsJSON(p.Corridors), p.Errors}
		object.Points = append(object.Points, point)
	}
	c.PrintTitle(j, s.Period)
	c.printSweep(j, s.Change, s.Points, s.Best)
	if s.Best >= 0 {
		best := s.Points[s.Best]
		object.Best = Rounded(best.Value, 1)
		c.Gap()
		c.Say("Least delay: %.1f s a vehicle at %v s, against %.1f s in the base.",
			best.Delay, timing.Seconds(best.Value).Tenths(), s.Base.Delay)
	}
	c.PrintNotes(s.Notes)
	return object
}

func (c *Console) printSweep(j *job.Job, change whatif.Change, points []whatif.Point, best int) {
	const rowsShown = 24
	units := c.Notation(j.Study.Units)
	swept := NumberColumn("Cycle", "s")
	if change.Kind == whatif.Offset {
		swept = NumberColumn("Offset", "s")
		c.Heading("Sweep of the offset of %s, counted to its first green", change.Junction)
	} else {
		c.Heading("Sweep of the cycle")
	}
	table := NewTable(
		swept,
		NumberColumn("Band out", "s"),
		NumberColumn("Band in", "s"),
		NumberColumn("Trip out", "s"),
		NumberColumn("Trip in", "s"),
		NumberColumn("Delay", "s/veh"),
		NumberColumn("Stops", "/veh"),
		NumberColumn("v/c", "max"),
		NumberColumn("Queue", units.LengthName),
		NumberColumn("Errors", ""),
		TextColumn(""),
	)
	every := (len(points) + rowsShown - 1) / rowsShown
	var values, delays, bands []float64
	var corridor whatif.Corridor
	for i, p := range points {
		corridor = mainCorridor(p.Corridors, change.Junction)
		out := corridor.Outbound
		in := corridor.Inbound
		values = append(values, p.Value)
		delays = append(delays, float64(p.Delay))
		bands = append(bands, float64(corridor.Bands.Outbound.Width+corridor.Bands.Inbound.Width))
		cells := []any{timing.Seconds(p.Value).Tenths(), ifDriven(out, corridor.Bands.Outbound.Width, 1),
			ifDriven(in, corridor.Bands.Inbound.Width, 1),
			ifDriven(out, out.Time, 0), ifDriven(in, in.Time, 0), ifCounted(p.Totals, p.Delay, 1),
			ifCounted(p.Totals, p.Stops, 2),
			ifCounted(p.Totals, p.VC, 2), ifCounted(p.Totals, p.Queue/units.Length, 0), UnlessZero(p.Errors)}
		if i == best {
			table.Row(append(cells, timing.Say("← least delay"))...)
		} else if i%every == 0 || c.Verbose {
			table.Row(cells...)
		}
	}
	c.PrintTable(table)
	if every > 1 && !c.Verbose {
		c.Say("  One value in %d is listed (--verbose shows all).", every)
	}
	if best >= 0 {
		c.PrintChart(timing.Say("Delay, s a vehicle"), values, delays)
	}
	if corridor.ID != "" {
		c.PrintChart(timing.Say("Both bands of corridor %s together, s", corridor.ID), values, bands)
	}
}

// mainCorridor picks the longest corridor through a junction, or the longest of all.
func mainCorridor(corridors []whatif.Corridor, junction string) whatif.Corridor {
	var main whatif.Corridor
	for _, c := range corridors {
		if (junction == "" || slices.Contains(c.Junctions, junction)) && len(c.Junctions) > len(main.Junctions) {
			main = c
		}
	}
	return main
}
