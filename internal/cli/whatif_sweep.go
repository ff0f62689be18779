package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/job/whatif"
	"retime/timing"
)

type sweepJSON struct {
	Period       string      `json:"period"`
	Sweep        whatif.Kind `json:"sweep"`
	Intersection string      `json:"intersection,omitempty"`
	Points       []pointJSON `json:"points"`
	Best         jsonNumber  `json:"best,omitzero"`
	notesJSON
}

type pointJSON struct {
	Value     jsonNumber     `json:"value"`
	Totals    *totalsJSON    `json:"totals,omitempty"`
	Corridors []corridorJSON `json:"corridors"`
	Errors    int            `json:"errors"`
}

func (a *app) sweep(cmd *cobra.Command, j *job, f whatifFlags, changes []whatif.Change) error {
	var object sweepJSON
	for _, p := range j.periods {
		base, assumptions := p.scenario()
		base, err := base.Apply(changes...)
		if err != nil {
			return fmt.Errorf("period %s: %w", p.ID, err)
		}
		sweep, err := f.sweepOf(cmd, base)
		if err != nil {
			return err
		}
		points, err := base.Sweep(cmd.Context(), sweep)
		if err != nil {
			return fmt.Errorf("period %s: %w", p.ID, err)
		}
		outcome := base.Measure()
		notes := notesOf(outcome, p.findings, append(assumptions, sweepAssumptions(sweep, points)...))
		best := leastDelay(points)
		a.printTitle(j, p)
		a.printSweep(j, sweep.Change, points, best)
		if best >= 0 {
			a.gap()
			a.say("Least delay: %.1f s a vehicle at %v s, against %.1f s in the base.", points[best].Delay, timing.Seconds(points[best].Value).Tenths(), outcome.Delay)
		}
		a.printFindings(notes.Findings)
		a.printAssumptions(notes.Assumptions)
		object = sweepJSON{Period: p.ID, Sweep: sweep.Change.Kind, Intersection: sweep.Change.Junction, notesJSON: a.notesJSON(notes.Findings, notes.Assumptions)}
		for i, point := range points {
			object.Points = append(object.Points, pointJSON{rounded(point.Value, 1), newTotalsJSON(point.Totals), corridorsJSON(point.Corridors), point.Errors})
			if i == best {
				object.Best = rounded(point.Value, 1)
			}
		}
	}
	return a.printJSON(object)
}

// sweepOf reads --sweep. Unless told otherwise it covers a whole cycle of offsets, or the
// cycles that the study allows.
func (f *whatifFlags) sweepOf(cmd *cobra.Command, s whatif.Scenario) (whatif.Sweep, error) {
	sweep := whatif.Sweep{Coordinate: f.coordinate}
	if junction, ok := strings.CutPrefix(strings.Replace(f.sweep, "offset=", "offset:", 1), "offset:"); ok {
		plan, err := s.PlanAt(junction)
		if err != nil {
			return sweep, fmt.Errorf("--sweep: %w", err)
		}
		sweep.Change, sweep.To, sweep.Step = whatif.Change{Kind: whatif.Offset, Junction: junction}, float64((plan.Cycle - 1).Seconds()), 1
	} else if f.sweep == "cycle" {
		limits := s.Network.Cycle.Or(s.Network.Standard.Cycle)
		sweep.Change, sweep.Step = whatif.Change{Kind: whatif.Cycle}, 5
		sweep.From, sweep.To = math.Ceil(float64(max(limits.Min, timing.Second).Seconds())), float64(limits.Max.Seconds())
	} else {
		return sweep, usageError(cmd, "--sweep takes cycle or offset:ID, not %q", f.sweep)
	}
	for _, given := range []struct {
		flag  string
		value float64
		field *float64
	}{{"from", f.from, &sweep.From}, {"to", f.to, &sweep.To}, {"step", f.step, &sweep.Step}} {
		if cmd.Flags().Changed(given.flag) {
			*given.field = given.value
		}
	}
	return sweep, nil
}

func sweepAssumptions(sweep whatif.Sweep, points []whatif.Point) []timing.Phrase {
	var assumptions []timing.Phrase
	if points[0].Value > sweep.From {
		assumptions = append(assumptions, timing.Say("the shorter cycles are left out, because they cannot hold the minimum times"))
	}
	if sweep.Change.Kind == whatif.Cycle && !sweep.Coordinate && len(points[0].Corridors) > 0 {
		assumptions = append(assumptions, timing.Say("offsets scale with the cycle; --coordinate finds the best for each"))
	}
	return assumptions
}

// leastDelay picks the best of the points with fewest errors, or -1 if there is no traffic.
func leastDelay(points []whatif.Point) int {
	best := -1
	for i, p := range points {
		if p.Flow > 0 && (best < 0 || cmp.Or(cmp.Compare(p.Errors, points[best].Errors), cmp.Compare(p.Delay, points[best].Delay)) < 0) {
			best = i
		}
	}
	return best
}

func (a *app) printSweep(j *job, change whatif.Change, points []whatif.Point, best int) {
	const rowsShown = 24
	units, swept := j.units(), numberColumn("Cycle", "s")
	if change.Kind == whatif.Offset {
		swept = numberColumn("Offset", "s")
		a.heading("Sweep of the offset of %s", change.Junction)
	} else {
		a.heading("Sweep of the cycle")
	}
	g := newGrid(swept, numberColumn("Band out", "s"), numberColumn("Band in", "s"), numberColumn("Trip out", "s"), numberColumn("Trip in", "s"),
		numberColumn("Delay", "s/veh"), numberColumn("Stops", "/veh"), numberColumn("v/c", "max"), numberColumn("Queue", units.lengthName),
		numberColumn("Errors", ""), textColumn(""))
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
			ifCounted(p.Totals, p.VC, 2), ifCounted(p.Totals, p.Queue/units.length, 0), unlessZero(p.Errors)}
		if i == best {
			g.row(append(cells, timing.Say("← least delay"))...)
		} else if i%every == 0 || a.verbose {
			g.row(cells...)
		}
	}
	a.printGrid(g)
	if every > 1 && !a.verbose {
		a.say("  One value in %d is listed (--verbose shows all).", every)
	}
	if best >= 0 {
		a.printChart(timing.Say("Delay, s a vehicle"), values, delays)
	}
	if corridor.ID != "" {
		a.printChart(timing.Say("Both bands of corridor %s together, s", corridor.ID), values, bands)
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
