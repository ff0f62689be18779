package cli

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/study"
	"retime/internal/view"
	"retime/timing"
)

// How much of a large study is shown without --verbose.
const (
	mostRows     = 20 // of a table with a row for each junction or corridor
	mostDetailed = 10 // junctions whose phases or lane groups are listed
)

// displayUnits are those in which a study shows lengths and speeds.
type displayUnits struct {
	length     timing.Metres
	speed      timing.Speed
	lengthName string
	speedName  string
}

func unitsOf(j *job.Job) displayUnits {
	if j.Study.Units == study.US {
		return displayUnits{timing.Foot, timing.MPH, "ft", "mph"}
	}
	return displayUnits{1, timing.KMH, "m", "km/h"}
}

func (a *app) printTitle(j *job.Job, p job.Period) {
	a.Heading("%s · period %s · standard %s", cmp.Or(j.Study.Name, filepath.Base(j.Path)), p.ID, j.Study.Standard.Name)
}

// printPlans prints plans: their phases, junctions and corridors.
func (a *app) printPlans(j *job.Job, o *whatif.Outcome) {
	a.printPhases(o)
	a.printJunctions(j, o)
	a.printCorridors(o)
	a.noteHiddenDetail(o)
}

func (a *app) detailed(o *whatif.Outcome) bool { return a.Verbose || len(o.Junctions) <= mostDetailed }

func (a *app) noteHiddenDetail(o *whatif.Outcome) {
	if !a.detailed(o) {
		a.Gap()
		a.Say("For phases and lane groups, add --only ID or --verbose.")
	}
}

func (a *app) printPhases(o *whatif.Outcome) {
	if !a.detailed(o) || len(o.Junctions) == 0 {
		return
	}
	g := view.NewTable(view.TextColumn("Junction"), view.TextColumn("Phase"), view.NumberColumn("Start", "s"), view.NumberColumn("Split", "s"), view.NumberColumn("LPI", "s"),
		view.NumberColumn("Green", "s"), view.NumberColumn("Yellow", "s"), view.NumberColumn("All-red", "s"), view.NumberColumn("Walk", "s"), view.NumberColumn("Flashing", "s"),
		view.Column{Title: "Common clock", Unit: "█ green  ▒ yellow"})
	for _, junction := range o.Junctions {
		if junction.Performance.ID != junction.Signal.ID {
			continue
		}
		plan, id := junction.Plan, junction.Signal.ID
		for i, start := range plan.Starts() {
			t := plan.Phases[i]
			start = (start + t.LPI).Mod(plan.Cycle)
			g.Row(id, t.ID, start, t.Split, view.UnlessZero(t.LPI), t.Green(), t.Yellow, t.AllRed, view.UnlessZero(t.Walk), view.UnlessZero(t.Flashing), phaseBar(t, start, plan.Cycle))
			id = ""
		}
	}
	a.Heading("Phases")
	a.PrintTable(g)
}

// phaseBar draws one cycle, from zero on the common clock.
func phaseBar(t timing.PhaseTime, greenStart, cycle timing.Tenths) string {
	const cells = 24
	var bar strings.Builder
	for i := range timing.Tenths(cells) {
		switch into := ((2*i+1)*cycle/(2*cells) - greenStart).Mod(cycle); {
		case into < t.Green():
			bar.WriteString("█")
		case into < t.Green()+t.Yellow:
			bar.WriteString("▒")
		default:
			bar.WriteString("·")
		}
	}
	return bar.String()
}

// worstFirst returns all of a short list, or the items of a long one that weigh most.
func worstFirst[T any](c *view.Console, items []T, weight func(T) float64) []T {
	shown := c.Capped(len(items), mostRows)
	if shown == len(items) {
		return items
	}
	return slices.SortedStableFunc(slices.Values(items), func(a, b T) int { return cmp.Compare(weight(b), weight(a)) })[:shown]
}

func (a *app) printJunctions(j *job.Job, o *whatif.Outcome) {
	if len(o.Junctions) == 0 {
		return
	}
	units := unitsOf(j)
	g := view.NewTable(view.TextColumn("Junction"), view.TextColumn("Name"), view.NumberColumn("Cycle", "s"), view.NumberColumn("Offset", "s"), view.NumberColumn("Flow", "veh/h"),
		view.NumberColumn("v/c", "max"), view.NumberColumn("Delay", "s/veh"), view.TextColumn("LOS"), view.NumberColumn("Stops", "/veh"), view.NumberColumn("Queue", units.lengthName))
	row := func(t whatif.Totals, los string, first ...any) {
		if t.Flow > 0 {
			first = append(first, view.Fixed(t.Flow, 0), view.Fixed(t.VC, 2), view.Fixed(t.Delay, 1), los, view.Fixed(t.Stops, 2), view.Fixed(t.Queue/units.length, 0))
		}
		g.Row(first...)
	}
	shown := worstFirst(a.Console, o.Junctions, func(junction whatif.Junction) float64 { return junction.VehicleHours })
	for _, junction := range shown {
		row(junction.Totals, junction.Performance.LOS, junction.Performance.ID, shorten(junction.Name), junction.Plan.Cycle, junction.Plan.Offset)
	}
	if len(o.Junctions) > 1 && o.Flow > 0 {
		g.Rule()
		row(o.Totals, "", timing.Say("All"), nil, nil, nil)
	}
	if len(shown) < len(o.Junctions) {
		a.Heading("Junctions: the %d with most delay, of %d (--verbose shows all)", len(shown), len(o.Junctions))
	} else {
		a.Heading("Junctions")
	}
	a.PrintTable(g)
}

// shorten keeps a long name from pushing a table off the screen.
func shorten(name string) string {
	const most = 34
	if letters := []rune(name); len(letters) > most {
		return string(letters[:most-1]) + "…"
	}
	return name
}

func (a *app) printCorridors(o *whatif.Outcome) {
	if len(o.Corridors) == 0 {
		return
	}
	g := view.NewTable(view.TextColumn("Corridor"), view.NumberColumn("Junctions", ""), view.NumberColumn("Cycle", "s"), view.NumberColumn("Band out", "s"), view.NumberColumn("Band in", "s"),
		view.NumberColumn("Trip out", "s"), view.NumberColumn("Trip in", "s"))
	shown := worstFirst(a.Console, o.Corridors, func(c whatif.Corridor) float64 { return float64(len(c.Junctions)) })
	for _, c := range shown {
		var cycle any = c.Bands.Cycle
		if c.Bands.Cycle == 0 {
			cycle = timing.Say("mixed")
		}
		g.Row(c.ID, len(c.Junctions), cycle, ifDriven(c.Outbound, c.Bands.Outbound.Width, 1), ifDriven(c.Inbound, c.Bands.Inbound.Width, 1),
			ifDriven(c.Outbound, c.Outbound.Time, 0), ifDriven(c.Inbound, c.Inbound.Time, 0))
	}
	if len(shown) < len(o.Corridors) {
		a.Heading("Corridors: the %d longest, of %d (--verbose shows all)", len(shown), len(o.Corridors))
	} else {
		a.Heading("Corridors")
	}
	a.PrintTable(g)
}

// ifDriven is a cell that is blank against a one-way street.
func ifDriven[T ~float64](trip whatif.Trip, value T, decimals int) any {
	if trip.Time <= 0 {
		return nil
	}
	return view.Fixed(value, decimals)
}

// printLaneGroups prints each junction's lane groups, approaches and total.
func (a *app) printLaneGroups(j *job.Job, o *whatif.Outcome) {
	if !a.detailed(o) {
		return
	}
	units := unitsOf(j)
	for _, junction := range o.Junctions {
		if junction.Flow <= 0 {
			continue
		}
		g := view.NewTable(view.TextColumn("Group"), view.NumberColumn("Lanes", ""), view.NumberColumn("Flow", "veh/h"), view.NumberColumn("Sat. flow", "veh/h"), view.NumberColumn("Capacity", "veh/h"),
			view.NumberColumn("v/c", ""), view.NumberColumn("On green", "%"), view.NumberColumn("Delay", "s/veh"), view.TextColumn("LOS"), view.NumberColumn("Stops", "/veh"), view.NumberColumn("Queue 95%", units.lengthName))
		total := func(name timing.Phrase, m timing.Measures) {
			g.Row(name, nil, view.Fixed(m.Flow, 0), nil, nil, nil, nil, view.Fixed(m.Delay, 1), m.LOS, view.Fixed(m.Stops, 2))
		}
		for _, approach := range junction.Performance.Approaches {
			groups := slices.DeleteFunc(slices.Clone(junction.Performance.LaneGroups), func(lanes timing.LaneGroupPerformance) bool { return lanes.ID.Bound != approach.Bound })
			for _, lanes := range groups {
				g.Row(laneGroupCells(lanes, units)...)
			}
			if len(groups) > 1 && approach.Flow > 0 {
				total(timing.Say("%s, all", approach.Bound.Bound()), approach.Measures)
			}
		}
		g.Rule()
		total(timing.Say("All"), junction.Performance.Measures)
		if junction.Name == "" {
			a.Heading("Lane groups at %s", junction.Performance.ID)
		} else {
			a.Heading("Lane groups at %s (%s)", junction.Performance.ID, junction.Name)
		}
		a.PrintTable(g)
	}
}

func laneGroupCells(g timing.LaneGroupPerformance, units displayUnits) []any {
	cells := []any{g.ID.Bound.Bound() + " " + g.Turns, g.Lanes, view.Fixed(g.Flow, 0), view.Fixed(g.SaturationFlow, 0), view.Fixed(g.Capacity, 0)}
	if g.Flow <= 0 {
		return cells
	}
	return append(cells, view.Fixed(g.VC, 2), view.Fixed(100*g.OnGreen, 0), view.Fixed(g.Delay, 1), g.LOS, view.Fixed(g.Stops, 2), view.Fixed(timing.Metres(g.Queue95)*g.Spacing/units.length, 0))
}
