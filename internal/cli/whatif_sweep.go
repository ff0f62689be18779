package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/view"
	"retime/timing"
)

type sweepJSON struct {
	Period       string      `json:"period"`
	Sweep        whatif.Kind `json:"sweep"`
	Intersection string      `json:"intersection,omitempty"`
	Points       []pointJSON `json:"points"`
	Best         view.Number `json:"best,omitzero"`
	view.NotesJSON
}

type pointJSON struct {
	Value     view.Number    `json:"value"`
	Totals    *totalsJSON    `json:"totals,omitempty"`
	Corridors []corridorJSON `json:"corridors"`
	Errors    int            `json:"errors"`
}

func (a *app) sweep(cmd *cobra.Command, j *job.Job, f whatifFlags, changes []whatif.Change) error {
	options, err := f.sweepOptions(cmd)
	if err != nil {
		return err
	}
	var object sweepJSON
	for _, p := range j.Periods {
		sweep, err := p.Sweep(cmd.Context(), changes, options)
		if err != nil {
			return err
		}
		points, best, outcome, notes := sweep.Points, sweep.Best, sweep.Base, sweep.Notes
		a.printTitle(j, p)
		a.printSweep(j, sweep.Change, points, best)
		if best >= 0 {
			a.Gap()
			a.Say("Least delay: %.1f s a vehicle at %v s, against %.1f s in the base.", points[best].Delay, timing.Seconds(points[best].Value).Tenths(), outcome.Delay)
		}
		a.PrintFindings(notes.Findings)
		a.PrintAssumptions(notes.Assumptions)
		object = sweepJSON{Period: p.ID, Sweep: sweep.Change.Kind, Intersection: sweep.Change.Junction, NotesJSON: a.Notes(notes.Findings, notes.Assumptions)}
		for i, point := range points {
			object.Points = append(object.Points, pointJSON{view.Rounded(point.Value, 1), newTotalsJSON(point.Totals), corridorsJSON(point.Corridors), point.Errors})
			if i == best {
				object.Best = view.Rounded(point.Value, 1)
			}
		}
	}
	return a.PrintJSON(object)
}

// sweepOptions reads --sweep, --from, --to and --step.
func (f *whatifFlags) sweepOptions(cmd *cobra.Command) (job.SweepOptions, error) {
	given := func(flag string, value float64) *float64 {
		if cmd.Flags().Changed(flag) {
			return &value
		}
		return nil
	}
	o := job.SweepOptions{From: given("from", f.from), To: given("to", f.to), Step: given("step", f.step), Coordinate: f.coordinate}
	junction, isOffset := strings.CutPrefix(strings.Replace(f.sweep, "offset=", "offset:", 1), "offset:")
	switch {
	case isOffset:
		o.Swept = whatif.Change{Kind: whatif.Offset, Junction: junction}
	case f.sweep == "cycle":
		o.Swept = whatif.Change{Kind: whatif.Cycle}
	default:
		return o, usageError(cmd, "--sweep takes cycle or offset:ID, not %q", f.sweep)
	}
	return o, nil
}

func (a *app) printSweep(j *job.Job, change whatif.Change, points []whatif.Point, best int) {
	const rowsShown = 24
	units, swept := unitsOf(j), view.NumberColumn("Cycle", "s")
	if change.Kind == whatif.Offset {
		swept = view.NumberColumn("Offset", "s")
		a.Heading("Sweep of the offset of %s", change.Junction)
	} else {
		a.Heading("Sweep of the cycle")
	}
	g := view.NewTable(swept, view.NumberColumn("Band out", "s"), view.NumberColumn("Band in", "s"), view.NumberColumn("Trip out", "s"), view.NumberColumn("Trip in", "s"),
		view.NumberColumn("Delay", "s/veh"), view.NumberColumn("Stops", "/veh"), view.NumberColumn("v/c", "max"), view.NumberColumn("Queue", units.lengthName),
		view.NumberColumn("Errors", ""), view.TextColumn(""))
	every := (len(points) + rowsShown - 1) / rowsShown
	var values, delays, bands []float64
	var corridor whatif.Corridor
	for i, p := range points {
		corridor = mainCorridor(p.Corridors, change.Junction)
		out, in := corridor.Outbound, corridor.Inbound
		values, delays = append(values, p.Value), append(delays, float64(p.Delay))
		bands = append(bands, float64(corridor.Bands.Outbound.Width+corridor.Bands.Inbound.Width))
		cells := []any{timing.Seconds(p.Value).Tenths(), ifDriven(out, corridor.Bands.Outbound.Width, 1), ifDriven(in, corridor.Bands.Inbound.Width, 1),
			ifDriven(out, out.Time, 0), ifDriven(in, in.Time, 0), ifCounted(p.Totals, p.Delay, 1), ifCounted(p.Totals, p.Stops, 2),
			ifCounted(p.Totals, p.VC, 2), ifCounted(p.Totals, p.Queue/units.length, 0), view.UnlessZero(p.Errors)}
		if i == best {
			g.Row(append(cells, timing.Say("← least delay"))...)
		} else if i%every == 0 || a.Verbose {
			g.Row(cells...)
		}
	}
	a.PrintTable(g)
	if every > 1 && !a.Verbose {
		a.Say("  One value in %d is listed (--verbose shows all).", every)
	}
	if best >= 0 {
		a.PrintChart(timing.Say("Delay, s a vehicle"), values, delays)
	}
	if corridor.ID != "" {
		a.PrintChart(timing.Say("Both bands of corridor %s together, s", corridor.ID), values, bands)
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
