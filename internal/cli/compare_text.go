package cli

import (
	"math"
	"slices"

	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/view"
	"retime/internal/view/locale"
	"retime/timing"
)

// candidate is an outcome under the name that heads its column.
type candidate struct {
	name string
	*whatif.Outcome
}

// comparison is a table with a column for each candidate, and one for the change if there are two.
type comparison struct {
	*view.Table
	console    *view.Console
	candidates []candidate
}

func (a *app) newComparison(candidates []candidate, first ...view.Column) comparison {
	for _, c := range candidates {
		first = append(first, view.NumberColumn(shorten(c.name), ""))
	}
	return comparison{view.NewTable(append(first, view.NumberColumn("Change", ""))...), a.Console, candidates}
}

// measure adds a row of one value for each candidate.
func (t comparison) measure(decimals int, value func(*whatif.Outcome) float64, cells ...any) {
	for _, c := range t.candidates {
		cells = append(cells, view.Fixed(value(c.Outcome), decimals))
	}
	if len(t.candidates) == 2 {
		// The change is that of the figures as shown, so that the row adds up.
		shown := func(c candidate) float64 { return locale.AsShown(value(c.Outcome), decimals) }
		switch change := shown(t.candidates[1]) - shown(t.candidates[0]); {
		case change > 0:
			cells = append(cells, "+"+t.console.Lang.Number(change, decimals))
		case change < 0:
			cells = append(cells, view.Fixed(change, decimals))
		}
	}
	t.Row(cells...)
}

// printComparison prints outcomes side by side. They cover the same junctions, and the
// first is the base.
func (a *app) printComparison(j *job.Job, candidates []candidate) {
	base, units := candidates[0], unitsOf(j)
	t := a.newComparison(candidates, view.TextColumn("Measure"), view.TextColumn("Unit"))
	if base.Flow > 0 {
		t.measure(1, func(o *whatif.Outcome) float64 { return float64(o.Delay) }, timing.Say("Delay"), timing.Say("s/veh"))
		t.measure(1, func(o *whatif.Outcome) float64 { return o.VehicleHours }, timing.Say("Total delay"), timing.Say("veh·h/h"))
		t.measure(2, func(o *whatif.Outcome) float64 { return o.Stops }, timing.Say("Stops"), timing.Say("/veh"))
		t.measure(2, func(o *whatif.Outcome) float64 { return o.VC }, timing.Say("Highest v/c"), nil)
		t.measure(0, func(o *whatif.Outcome) float64 { return float64(o.Queue / units.length) }, timing.Say("Longest queue"), units.lengthName)
	}
	t.measure(0, func(o *whatif.Outcome) float64 { return float64(o.Errors()) }, timing.Say("Errors"), nil)
	t.measure(0, func(o *whatif.Outcome) float64 { return float64(len(o.Findings) - o.Errors()) }, timing.Say("Warnings"), nil)
	const corridorsShown = 4
	corridors := slices.Clone(base.Corridors)
	slices.SortStableFunc(corridors, func(p, q whatif.Corridor) int { return len(q.Junctions) - len(p.Junctions) })
	shown := a.Capped(len(corridors), corridorsShown)
	for _, c := range corridors[:shown] {
		t.addCorridor(c)
	}
	a.Gap()
	a.PrintTable(t.Table)
	if shown < len(corridors) {
		a.Say("    and %d more (--verbose shows all)", len(corridors)-shown)
	}
	a.printJunctionDelays(candidates)
}

func (t comparison) addCorridor(base whatif.Corridor) {
	add := func(trip whatif.Trip, title timing.Phrase, decimals int, value func(whatif.Corridor) timing.Seconds) {
		if trip.Time <= 0 {
			return
		}
		t.measure(decimals, func(o *whatif.Outcome) float64 {
			if i := slices.IndexFunc(o.Corridors, func(c whatif.Corridor) bool { return c.ID == base.ID }); i >= 0 {
				return float64(value(o.Corridors[i]))
			}
			return math.NaN()
		}, title, "s")
	}
	t.Rule()
	add(base.Outbound, timing.Say("%s: band outbound", base.ID), 1, func(c whatif.Corridor) timing.Seconds { return c.Bands.Outbound.Width })
	add(base.Inbound, timing.Say("%s: band inbound", base.ID), 1, func(c whatif.Corridor) timing.Seconds { return c.Bands.Inbound.Width })
	add(base.Outbound, timing.Say("%s: travel time outbound", base.ID), 0, func(c whatif.Corridor) timing.Seconds { return c.Outbound.Time })
	add(base.Inbound, timing.Say("%s: travel time inbound", base.ID), 0, func(c whatif.Corridor) timing.Seconds { return c.Inbound.Time })
}

func (a *app) printJunctionDelays(candidates []candidate) {
	base, last := candidates[0], candidates[len(candidates)-1]
	var counted []int
	for i, junction := range base.Junctions {
		if junction.Flow > 0 {
			counted = append(counted, i)
		}
	}
	if len(counted) < 2 {
		return
	}
	t := a.newComparison(candidates, view.TextColumn("Junction"), view.TextColumn("Name"))
	shown := worstFirst(a.Console, counted, func(i int) float64 { return math.Abs(last.Junctions[i].VehicleHours - base.Junctions[i].VehicleHours) })
	for _, i := range shown {
		t.measure(1, func(o *whatif.Outcome) float64 { return float64(o.Junctions[i].Delay) }, base.Junctions[i].Performance.ID, shorten(base.Junctions[i].Name))
	}
	if len(shown) < len(counted) {
		a.Heading("Delay, s a vehicle: the %d junctions that change most, of %d (--verbose shows all)", len(shown), len(counted))
	} else {
		a.Heading("Delay, s a vehicle")
	}
	a.PrintTable(t.Table)
}

func (a *app) printSavings(candidates []candidate) {
	base := candidates[0]
	if base.VehicleHours <= 0 {
		return
	}
	a.Gap()
	for _, c := range candidates[1:] {
		if saved, share := whatif.Saving(base.Totals, c.Totals); saved >= 0 {
			a.Say("%s: saves %.1f vehicle-hours of delay an hour (%.0f%%).", c.name, saved, share)
		} else {
			a.Say("%s: adds %.1f vehicle-hours of delay an hour (%.0f%%).", c.name, -saved, share)
		}
	}
	if base.Doubtful() {
		a.Say("The base has a v/c of %.2f. Check its volumes and splits before you quote a saving.", base.VC)
	}
}

// ifCounted is a cell that is blank where there is no traffic.
func ifCounted[T ~float64](t whatif.Totals, value T, decimals int) any {
	if t.Flow <= 0 {
		return nil
	}
	return view.Fixed(value, decimals)
}
