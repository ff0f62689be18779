package cli

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"retime/internal/job/whatif"
	"retime/internal/study"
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

func (j *job) units() displayUnits {
	if j.study.Units == study.US {
		return displayUnits{timing.Foot, timing.MPH, "ft", "mph"}
	}
	return displayUnits{1, timing.KMH, "m", "km/h"}
}

func (a *app) printTitle(j *job, p period) {
	a.heading("%s · period %s · standard %s", cmp.Or(j.study.Name, filepath.Base(j.path)), p.ID, j.study.Standard.Name)
}

// printPlans prints plans: their phases, junctions and corridors.
func (a *app) printPlans(j *job, o *whatif.Outcome) {
	a.printPhases(o)
	a.printJunctions(j, o)
	a.printCorridors(o)
	a.noteHiddenDetail(o)
}

func (a *app) detailed(o *whatif.Outcome) bool { return a.verbose || len(o.Junctions) <= mostDetailed }

func (a *app) noteHiddenDetail(o *whatif.Outcome) {
	if !a.detailed(o) {
		a.gap()
		a.say("For phases and lane groups, add --only ID or --verbose.")
	}
}

func (a *app) printPhases(o *whatif.Outcome) {
	if !a.detailed(o) || len(o.Junctions) == 0 {
		return
	}
	g := newGrid(textColumn("Junction"), textColumn("Phase"), numberColumn("Start", "s"), numberColumn("Split", "s"), numberColumn("LPI", "s"),
		numberColumn("Green", "s"), numberColumn("Yellow", "s"), numberColumn("All-red", "s"), numberColumn("Walk", "s"), numberColumn("Flashing", "s"),
		column{title: "Common clock", unit: "█ green  ▒ yellow"})
	for _, junction := range o.Junctions {
		if junction.Performance.ID != junction.Signal.ID {
			continue
		}
		plan, id := junction.Plan, junction.Signal.ID
		for i, start := range plan.Starts() {
			t := plan.Phases[i]
			start = (start + t.LPI).Mod(plan.Cycle)
			g.row(id, t.ID, start, t.Split, unlessZero(t.LPI), t.Green(), t.Yellow, t.AllRed, unlessZero(t.Walk), unlessZero(t.Flashing), phaseBar(t, start, plan.Cycle))
			id = ""
		}
	}
	a.heading("Phases")
	a.printGrid(g)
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
func worstFirst[T any](c *console, items []T, weight func(T) float64) []T {
	shown := c.capped(len(items), mostRows)
	if shown == len(items) {
		return items
	}
	return slices.SortedStableFunc(slices.Values(items), func(a, b T) int { return cmp.Compare(weight(b), weight(a)) })[:shown]
}

func (a *app) printJunctions(j *job, o *whatif.Outcome) {
	if len(o.Junctions) == 0 {
		return
	}
	units := j.units()
	g := newGrid(textColumn("Junction"), textColumn("Name"), numberColumn("Cycle", "s"), numberColumn("Offset", "s"), numberColumn("Flow", "veh/h"),
		numberColumn("v/c", "max"), numberColumn("Delay", "s/veh"), textColumn("LOS"), numberColumn("Stops", "/veh"), numberColumn("Queue", units.lengthName))
	row := func(t whatif.Totals, los string, first ...any) {
		if t.Flow > 0 {
			first = append(first, fixed(t.Flow, 0), fixed(t.VC, 2), fixed(t.Delay, 1), los, fixed(t.Stops, 2), fixed(t.Queue/units.length, 0))
		}
		g.row(first...)
	}
	shown := worstFirst(a.console, o.Junctions, func(junction whatif.Junction) float64 { return junction.VehicleHours })
	for _, junction := range shown {
		row(junction.Totals, junction.Performance.LOS, junction.Performance.ID, shorten(junction.Name), junction.Plan.Cycle, junction.Plan.Offset)
	}
	if len(o.Junctions) > 1 && o.Flow > 0 {
		g.rule()
		row(o.Totals, "", timing.Say("All"), nil, nil, nil)
	}
	if len(shown) < len(o.Junctions) {
		a.heading("Junctions: the %d with most delay, of %d (--verbose shows all)", len(shown), len(o.Junctions))
	} else {
		a.heading("Junctions")
	}
	a.printGrid(g)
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
	g := newGrid(textColumn("Corridor"), numberColumn("Junctions", ""), numberColumn("Cycle", "s"), numberColumn("Band out", "s"), numberColumn("Band in", "s"),
		numberColumn("Trip out", "s"), numberColumn("Trip in", "s"))
	shown := worstFirst(a.console, o.Corridors, func(c whatif.Corridor) float64 { return float64(len(c.Junctions)) })
	for _, c := range shown {
		var cycle any = c.Bands.Cycle
		if c.Bands.Cycle == 0 {
			cycle = timing.Say("mixed")
		}
		g.row(c.ID, len(c.Junctions), cycle, ifDriven(c.Outbound, c.Bands.Outbound.Width, 1), ifDriven(c.Inbound, c.Bands.Inbound.Width, 1),
			ifDriven(c.Outbound, c.Outbound.Time, 0), ifDriven(c.Inbound, c.Inbound.Time, 0))
	}
	if len(shown) < len(o.Corridors) {
		a.heading("Corridors: the %d longest, of %d (--verbose shows all)", len(shown), len(o.Corridors))
	} else {
		a.heading("Corridors")
	}
	a.printGrid(g)
}

// ifDriven is a cell that is blank against a one-way street.
func ifDriven[T ~float64](trip whatif.Trip, value T, decimals int) any {
	if trip.Time <= 0 {
		return nil
	}
	return fixed(value, decimals)
}

// printLaneGroups prints each junction's lane groups, approaches and total.
func (a *app) printLaneGroups(j *job, o *whatif.Outcome) {
	if !a.detailed(o) {
		return
	}
	units := j.units()
	for _, junction := range o.Junctions {
		if junction.Flow <= 0 {
			continue
		}
		g := newGrid(textColumn("Group"), numberColumn("Lanes", ""), numberColumn("Flow", "veh/h"), numberColumn("Sat. flow", "veh/h"), numberColumn("Capacity", "veh/h"),
			numberColumn("v/c", ""), numberColumn("On green", "%"), numberColumn("Delay", "s/veh"), textColumn("LOS"), numberColumn("Stops", "/veh"), numberColumn("Queue 95%", units.lengthName))
		total := func(name timing.Phrase, m timing.Measures) {
			g.row(name, nil, fixed(m.Flow, 0), nil, nil, nil, nil, fixed(m.Delay, 1), m.LOS, fixed(m.Stops, 2))
		}
		for _, approach := range junction.Performance.Approaches {
			groups := slices.DeleteFunc(slices.Clone(junction.Performance.LaneGroups), func(lanes timing.LaneGroupPerformance) bool { return lanes.ID.Bound != approach.Bound })
			for _, lanes := range groups {
				g.row(laneGroupCells(lanes, units)...)
			}
			if len(groups) > 1 && approach.Flow > 0 {
				total(timing.Say("%s, all", approach.Bound.Bound()), approach.Measures)
			}
		}
		g.rule()
		total(timing.Say("All"), junction.Performance.Measures)
		if junction.Name == "" {
			a.heading("Lane groups at %s", junction.Performance.ID)
		} else {
			a.heading("Lane groups at %s (%s)", junction.Performance.ID, junction.Name)
		}
		a.printGrid(g)
	}
}

func laneGroupCells(g timing.LaneGroupPerformance, units displayUnits) []any {
	cells := []any{g.ID.Bound.Bound() + " " + g.Turns, g.Lanes, fixed(g.Flow, 0), fixed(g.SaturationFlow, 0), fixed(g.Capacity, 0)}
	if g.Flow <= 0 {
		return cells
	}
	return append(cells, fixed(g.VC, 2), fixed(100*g.OnGreen, 0), fixed(g.Delay, 1), g.LOS, fixed(g.Stops, 2), fixed(timing.Metres(g.Queue95)*g.Spacing/units.length, 0))
}
