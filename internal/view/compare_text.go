package view

import (
	"math"
	"slices"

	"retime/internal/job"
	"retime/internal/job/whatif"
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
	*Table
	console    *Console
	candidates []candidate
}

func (c *Console) newComparison(candidates []candidate, first ...Column) comparison {
	for _, side := range candidates {
		first = append(first, NumberColumn(shorten(side.name), ""))
	}
	return comparison{NewTable(append(first, NumberColumn("Change", ""))...), c, candidates}
}

// measure adds a row of one value for each candidate.
func (t comparison) measure(decimals int, value func(*whatif.Outcome) float64, cells ...any) {
	values := make([]float64, len(t.candidates))
	for i, c := range t.candidates {
		values[i] = value(c.Outcome)
	}
	t.values(decimals, values, cells...)
}

// values is [comparison.measure] for values at hand.
func (t comparison) values(decimals int, values []float64, cells ...any) {
	for _, v := range values {
		cells = append(cells, Fixed(v, decimals))
	}
	if len(values) == 2 {
		// The change is that of the figures as shown, so that the row adds up.
		change := locale.AsShown(values[1], decimals) - locale.AsShown(values[0], decimals)
		switch {
		case change > 0:
			cells = append(cells, "+"+t.console.Lang.Number(change, decimals))
		case change < 0:
			cells = append(cells, Fixed(change, decimals))
		}
	}
	t.Row(cells...)
}

// printComparison prints outcomes side by side. They cover the same junctions, and the
// first is the base.
func (c *Console) printComparison(j *job.Job, candidates []candidate) {
	base := candidates[0]
	units := c.Notation(j.Study.Units)
	t := c.newComparison(candidates, TextColumn("Measure"), TextColumn("Unit"))
	row := func(name timing.Phrase, unit any, decimals int, value func(*whatif.Outcome) float64) {
		t.measure(decimals, value, name, unit)
	}
	if base.Flow > 0 {
		row(timing.Say("Delay"), timing.Say("s/veh"), 1, func(o *whatif.Outcome) float64 { return float64(o.Delay) })
		row(timing.Say("Total delay"), timing.Say("veh·h/h"), 1, func(o *whatif.Outcome) float64 {
			return o.VehicleHours
		})
		row(timing.Say("Stops"), timing.Say("/veh"), 2, func(o *whatif.Outcome) float64 { return o.Stops })
		row(timing.Say("Highest v/c"), nil, 2, func(o *whatif.Outcome) float64 { return o.VC })
		row(timing.Say("Longest queue"), units.LengthName, 0, func(o *whatif.Outcome) float64 {
			return float64(o.Queue / units.Length)
		})
	}
	row(timing.Say("Errors"), nil, 0, func(o *whatif.Outcome) float64 { return float64(o.Errors()) })
	row(timing.Say("Warnings"), nil, 0, func(o *whatif.Outcome) float64 { return float64(len(o.Findings) - o.Errors()) })
	const corridorsShown = 4
	corridors := slices.Clone(base.Corridors)
	slices.SortStableFunc(corridors, func(p, q whatif.Corridor) int { return len(q.Junctions) - len(p.Junctions) })
	shown := c.Capped(len(corridors), corridorsShown)
	hidden := len(corridors) - shown
	for _, corridor := range corridors[:shown] {
		hidden += t.addCorridor(corridor)
	}
	c.Gap()
	c.PrintTable(t.Table)
	c.noteHiddenRows(hidden)
	c.printJunctionDelays(candidates)
}

// addCorridor adds a corridor's rows, and returns how many of its stretches it left out.
func (t comparison) addCorridor(base whatif.Corridor) (hidden int) {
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
	add(base.Outbound, timing.Say("%s: band outbound", base.ID), 1, func(c whatif.Corridor) timing.Seconds {
		return c.Bands.Outbound.Width
	})
	add(base.Inbound, timing.Say("%s: band inbound", base.ID), 1, func(c whatif.Corridor) timing.Seconds {
		return c.Bands.Inbound.Width
	})
	hidden = t.addStretches(base.ID)
	add(base.Outbound, timing.Say("%s: travel time outbound", base.ID), 0, func(c whatif.Corridor) timing.Seconds {
		return c.Outbound.Time
	})
	add(base.Inbound, timing.Say("%s: travel time inbound", base.ID), 0, func(c whatif.Corridor) timing.Seconds {
		return c.Inbound.Time
	})
	return hidden
}

func (c *Console) printJunctionDelays(candidates []candidate) {
	base := candidates[0]
	last := candidates[len(candidates)-1]
	var counted []int
	for i, junction := range base.Junctions {
		if junction.Flow > 0 {
			counted = append(counted, i)
		}
	}
	if len(counted) < 2 {
		return
	}
	t := c.newComparison(candidates, TextColumn("Junction"), TextColumn("Name"))
	shown := worstFirst(c, counted, func(i int) float64 {
		return math.Abs(last.Junctions[i].VehicleHours - base.Junctions[i].VehicleHours)
	})
	for _, i := range shown {
		delay := func(o *whatif.Outcome) float64 { return float64(o.Junctions[i].Delay) }
		t.measure(1, delay, base.Junctions[i].Performance.ID, shorten(base.Junctions[i].Name))
	}
	if len(shown) < len(counted) {
		c.Heading("Delay, s a vehicle: the %d junctions that change most, of %d (--verbose shows all)", len(shown),
			len(counted))
	} else {
		c.Heading("Delay, s a vehicle")
	}
	c.PrintTable(t.Table)
}

// ifCounted is a cell that is blank where there is no traffic.
func ifCounted[T ~float64](t whatif.Totals, value T, decimals int) any {
	if t.Flow <= 0 {
		return nil
	}
	return Fixed(value, decimals)
}
