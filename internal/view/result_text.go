package view

import (
	"fmt"
	"strings"

	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/rule/term"
	"retime/internal/view/diagram"
	"retime/timing"
)

// PrintTitle names the study, the period and the standard.
func (c *Console) PrintTitle(j *job.Job, p job.Period) {
	c.Heading("%s · period %s · standard %s", j.Title(), term.Period(p.ID), term.Word(j.Study.Standard.Name))
}

// printPlans prints plans: their phases, junctions and corridors.
func (c *Console) printPlans(j *job.Job, o *whatif.Outcome) {
	c.PrintPhases(o)
	c.printJunctions(j, o)
	c.printCorridors(o)
	c.noteHiddenDetail(o)
}

func (c *Console) detailed(o *whatif.Outcome) bool {
	return c.Verbose || len(o.Junctions) <= MostDetailed
}

func (c *Console) noteHiddenDetail(o *whatif.Outcome) {
	if !c.detailed(o) {
		c.Gap()
		c.Say("For phases and lane groups, add --only ID or --verbose.")
	}
}

// PrintPhases prints the times of each phase, unless there are too many junctions.
func (c *Console) PrintPhases(o *whatif.Outcome) {
	if !c.detailed(o) || len(o.Junctions) == 0 {
		return
	}
	table := NewTable(
		TextColumn("Junction"),
		TextColumn("Phase"),
		NumberColumn("Start", "s"),
		NumberColumn("Split", "s"),
		NumberColumn("LPI", "s"),
		NumberColumn("Green", "s"),
		NumberColumn("Mean green", "s"),
		NumberColumn("Yellow", "s"),
		NumberColumn("All-red", "s"),
		NumberColumn("Walk", "s"),
		NumberColumn("Flashing", "s"),
		Column{Title: "Common clock", Unit: "█ green  ▒ yellow"},
	)
	for _, junction := range o.Junctions {
		if junction.Performance.ID != junction.Signal.ID || junction.Plan.Free {
			continue
		}
		plan := junction.Plan
		id := junction.Signal.ID
		for i, start := range plan.Starts() {
			t := plan.Phases[i]
			start = (start + t.LPI).Mod(plan.Cycle)
			green := junction.Signal.ShownGreen(t)
			table.Row(id, t.ID, start, t.Split, UnlessZero(t.LPI), green, MeanGreen(junction.Mean, i), t.Yellow, t.AllRed,
				UnlessZero(t.Walk), UnlessZero(t.Flashing), phaseBar(t, green, start, plan.Cycle))
			id = ""
		}
	}
	if table.Len() > 0 {
		c.Heading("Phases")
		c.PrintTable(table)
	}
	c.printFreePhases(o)
}

// phaseBar draws one cycle, from zero on the common clock. The flashing of a pedestrian stage is a red.
func phaseBar(t timing.PhaseTime, green, greenStart, cycle timing.Tenths) string {
	const cells = 24
	var bar strings.Builder
	for i := range timing.Tenths(cells) {
		middle := (2*i + 1) * cycle / (2 * cells)
		into := (middle - greenStart).Mod(cycle)
		switch {
		case into < green:
			bar.WriteString("█")
		case into >= t.Green() && into < t.Green()+t.Yellow:
			bar.WriteString("▒")
		default:
			bar.WriteString("·")
		}
	}
	return bar.String()
}

func (c *Console) printJunctions(j *job.Job, o *whatif.Outcome) {
	if len(o.Junctions) == 0 {
		return
	}
	units := c.Notation(j.Study.Units)
	table := NewTable(
		TextColumn("Junction"),
		TextColumn("Name"),
		NumberColumn("Cycle", "s"),
		NumberColumn("Offset", "s"),
		EventColumn(),
		NumberColumn("Flow", "veh/h"),
		NumberColumn("v/c", "max"),
		NumberColumn("Delay", "s/veh"),
		TextColumn("LOS"),
		NumberColumn("Stops", "/veh"),
		NumberColumn("Queue", units.LengthName),
	)
	row := func(t whatif.Totals, los string, first ...any) {
		if t.Flow > 0 {
			first = append(first, Fixed(t.Flow, 0), Fixed(t.VC, 2), Fixed(t.Delay, 1), los, Fixed(t.Stops, 2),
				Fixed(t.Queue/units.Length, 0))
		}
		table.Row(first...)
	}
	controllers := job.Controllers(j.Study.Controllers)
	event := EventCells(controllers)
	shown := worstFirst(c, o.Junctions, func(junction whatif.Junction) float64 { return junction.VehicleHours })
	for _, junction := range shown {
		row(junction.Totals, junction.Performance.LOS, junction.Performance.ID, shorten(junction.Name),
			CycleOf(junction.Plan, junction.Mean), OffsetOf(controllers, junction.Signal.ID, junction.Plan),
			event(junction.Signal.ID, junction.Plan))
	}
	if len(o.Junctions) > 1 && o.Flow > 0 {
		table.Rule()
		row(o.Totals, "", timing.Say("All"), nil, nil, nil, nil)
	}
	if len(shown) < len(o.Junctions) {
		c.Heading("Junctions: the %d with most delay, of %d (--verbose shows all)", len(shown), len(o.Junctions))
	} else {
		c.Heading("Junctions")
	}
	c.PrintTable(table)
}

func (c *Console) printCorridors(o *whatif.Outcome) {
	if len(o.Corridors) == 0 {
		return
	}
	table := NewTable(
		TextColumn("Corridor"),
		NumberColumn("Junctions", ""),
		NumberColumn("Cycle", "s"),
		NumberColumn("Band out", "s"),
		NumberColumn("Band in", "s"),
		NumberColumn("Trip out", "s"),
		NumberColumn("Trip in", "s"),
	)
	shown := worstFirst(c, o.Corridors, func(corridor whatif.Corridor) float64 {
		return float64(len(corridor.Junctions))
	})
	hidden := 0
	for _, corridor := range shown {
		var cycle any = corridor.Bands.Cycle
		if corridor.Bands.Cycle == 0 {
			cycle = timing.Say("mixed")
		}
		table.Row(corridor.ID, len(corridor.Junctions), cycle,
			ifDriven(corridor.Outbound, corridor.Bands.Outbound.Width, 1),
			ifDriven(corridor.Inbound, corridor.Bands.Inbound.Width, 1),
			ifDriven(corridor.Outbound, corridor.Outbound.Time, 0), ifDriven(corridor.Inbound, corridor.Inbound.Time, 0))
		hidden += c.addStretchRows(table, corridor, func(s whatif.Stretch) []any {
			return []any{len(s.Junctions), s.Cycle, bandWidth(s.Outbound), bandWidth(s.Inbound)}
		})
	}
	if len(shown) < len(o.Corridors) {
		c.Heading("Corridors: the %d longest, of %d (--verbose shows all)", len(shown), len(o.Corridors))
	} else {
		c.Heading("Corridors")
	}
	c.PrintTable(table)
	c.noteHiddenRows(hidden)
}

// ifDriven is a cell that is blank against a one-way street.
func ifDriven[T ~float64](trip whatif.Trip, value T, decimals int) any {
	if trip.Time <= 0 {
		return nil
	}
	return Fixed(value, decimals)
}

// printLaneGroups prints each junction's lane groups, approaches and total.
func (c *Console) printLaneGroups(j *job.Job, o *whatif.Outcome) {
	if !c.detailed(o) {
		return
	}
	units := c.Notation(j.Study.Units)
	for _, junction := range o.Junctions {
		if junction.Flow <= 0 {
			continue
		}
		table := NewTable(
			TextColumn("Group"),
			TextColumn("Street"),
			NumberColumn("Lanes", ""),
			NumberColumn("Flow", "veh/h"),
			NumberColumn("Sat. flow", "veh/h"),
			NumberColumn("Capacity", "veh/h"),
			NumberColumn("v/c", ""),
			NumberColumn("On green", "%"),
			NumberColumn("Delay", "s/veh"),
			TextColumn("LOS"),
			NumberColumn("Stops", "/veh"),
			NumberColumn("Queue 95%", units.LengthName),
		)
		total := func(name timing.Phrase, m timing.Measures) {
			table.Row(name, nil, nil, Fixed(m.Flow, 0), nil, nil, nil, nil, Fixed(m.Delay, 1), m.LOS, Fixed(m.Stops, 2))
		}
		for _, approach := range junction.Performance.Approaches {
			groups := 0
			street := shorten(streetOf(junction, approach.Bound))
			for _, lanes := range junction.Performance.LaneGroups {
				if lanes.ID.Bound == approach.Bound {
					table.Row(laneGroupCells(lanes, street, units)...)
					street = ""
					groups++
				}
			}
			if groups > 1 && approach.Flow > 0 {
				total(timing.Say("%s, all", c.Lang.ShortBound(approach.Bound)), approach.Measures)
			}
		}
		table.Rule()
		total(timing.Say("All"), junction.Performance.Measures)
		if junction.Name == "" {
			c.Heading("Lane groups at %s", junction.Performance.ID)
		} else {
			c.Heading("Lane groups at %s (%s)", junction.Performance.ID, junction.Name)
		}
		c.PrintTable(table)
	}
}

// streetOf names the street of an approach, if the study does.
func streetOf(junction whatif.Junction, bound timing.Compass) string {
	for i := range junction.Signal.Junctions {
		site := &junction.Signal.Junctions[i]
		if approach := site.Approach(bound); site.ID == junction.Performance.ID && approach != nil {
			return approach.Name
		}
	}
	return ""
}

func laneGroupCells(g timing.LaneGroupPerformance, street string, units diagram.Notation) []any {
	cells := []any{term.Traffic(g.ID.Bound.Bound() + " " + g.Turns), street, g.Lanes, Fixed(g.Flow, 0), Fixed(g.SaturationFlow, 0),
		Fixed(g.Capacity, 0)}
	if g.Flow <= 0 {
		return cells
	}
	return append(cells, Fixed(g.VC, 2), Fixed(percent*g.OnGreen, 0), Fixed(g.Delay, 1), g.LOS, Fixed(g.Stops, 2),
		Fixed(timing.Metres(g.Queue95)*g.Spacing/units.Length, 0))
}

// spellSequence writes rings apart by slashes, and barriers as bars.
func spellSequence(q timing.Sequence) string {
	rings := make([]string, len(q))
	for r, ring := range q {
		groups := make([]string, len(ring))
		for b, group := range ring {
			groups[b] = strings.Trim(fmt.Sprint(group), "[]")
		}
		rings[r] = strings.Join(groups, " | ")
	}
	return strings.Join(rings, " / ")
}
