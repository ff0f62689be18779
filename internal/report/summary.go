package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"retime/internal/diagram"
	"retime/internal/whatif"
	"retime/timing"
)

// comparison is a table of figures, each beside its earlier value if there is one.
type comparison struct {
	writer
	*Table
	paired bool
}

func (w writer) newComparison(before, after string, paired bool) comparison {
	return comparison{w, newTable(w.textColumn("Measure"), w.textColumn("Unit"), column{title: before, class: "n"}, column{title: after, class: "n"},
		w.numberColumn("Change", "")), paired}
}

// The sign of a change for the better.
const (
	lower  = -1
	higher = 1
)

func (c comparison) add(name, unit string, decimals int, gain, before, after float64) {
	if c.paired {
		c.row(text(name), cell{text: unit, class: "unit"}, c.number(before, decimals), c.number(after, decimals), c.change(before, after, decimals, gain))
	} else {
		c.row(text(name), cell{text: unit, class: "unit"}, cell{}, c.number(after, decimals))
	}
}

func (c comparison) addTotals(before, after whatif.Totals) {
	if after.Flow <= 0 {
		return
	}
	c.add(c.Label("Delay"), c.Label("s/veh"), 1, lower, float64(before.Delay), float64(after.Delay))
	c.add(c.Label("Total delay"), c.Label("veh·h/h"), 1, lower, before.VehicleHours, after.VehicleHours)
	c.add(c.Label("Stops"), c.Label("/veh"), 2, lower, before.Stops, after.Stops)
	c.add(c.Label("Highest v/c"), "", 2, lower, before.VC, after.VC)
	c.add(c.Label("Longest queue"), c.LengthName, 0, lower, float64(before.Queue/c.Length), float64(after.Queue/c.Length))
}

func (c comparison) addCorridor(before, after whatif.Corridor) {
	add := func(trip whatif.Trip, name string, decimals int, gain float64, was, is timing.Seconds) {
		if trip.Time > 0 {
			c.add(name, "s", decimals, gain, float64(was), float64(is))
		}
	}
	add(after.Outbound, c.Label("Band outbound"), 1, higher, before.Bands.Outbound.Width, after.Bands.Outbound.Width)
	add(after.Inbound, c.Label("Band inbound"), 1, higher, before.Bands.Inbound.Width, after.Bands.Inbound.Width)
	add(after.Outbound, c.Label("Travel time outbound"), 0, lower, before.Outbound.Time, after.Outbound.Time)
	add(after.Inbound, c.Label("Travel time inbound"), 0, lower, before.Inbound.Time, after.Inbound.Time)
}

// Compare sets the outcome of some signals beside that of a base, with their corridor if they have one.
func Compare(n diagram.Notation, base, now *whatif.Outcome) *Table {
	c := writer{n}.newComparison(n.Label("Base"), n.Label("Now"), true)
	if len(now.Corridors) > 0 && len(base.Corridors) > 0 {
		c.addCorridor(base.Corridors[0], now.Corridors[0])
	}
	c.addTotals(base.Totals, now.Totals)
	return c.Table
}

// timingName says which timing the report is about.
func (p *part) timingName() string {
	if p.PlanFile == "" {
		return p.Label("Present timing")
	}
	return p.Label("Plan")
}

func (p *part) summarise() {
	c := p.newComparison(p.Label("Present timing"), p.timingName(), p.Before != nil)
	switch o := p.Outcome; {
	case p.Before != nil:
		before, after := p.Before.Outcome, p.After.Outcome
		c.addTotals(before.Totals, after.Totals)
		c.add(p.Label("Safety errors"), "", 0, lower, float64(before.Errors()), float64(after.Errors()))
		p.Headline = p.saving(before.Totals, after.Totals)
		// Far over capacity, a few lanes' delay swamps the total, and is more often a slip in the data.
		if doubtful := 1.5; before.VC > doubtful {
			p.Caveats = append(p.Caveats, p.Sprintf("The present timing has a v/c of %.2f. Check its volumes and splits before you quote a saving.", before.VC))
		}
		if len(after.Junctions) < len(o.Junctions) {
			p.Caveats = append(p.Caveats, p.Sprintf("The comparison covers the %d of %d junctions whose present timing is known.", len(after.Junctions), len(o.Junctions)))
		}
	case o.Flow > 0:
		c.addTotals(whatif.Totals{}, o.Totals)
		p.Headline = p.Sprintf("A vehicle loses %.1f s at each signal on average, which adds up to %.1f vehicle-hours an hour.", o.Delay, o.VehicleHours)
	}
	if len(p.Outcome.Corridors) == 1 && (p.Before == nil || len(p.Before.Outcome.Junctions) == len(p.Outcome.Junctions)) {
		only := p.Outcome.Corridors[0]
		was, _ := p.corridorBefore(only)
		c.addCorridor(was, only)
	}
	if p.Outcome.Flow <= 0 && len(p.Outcome.Junctions) > 0 {
		p.Caveats = append(p.Caveats, p.Label("There are no volumes, so delay, stops and queues are not known."))
	}
	p.Figures = c.Table
	p.judge()
	p.listJunctions()
}

func (p *part) saving(before, after whatif.Totals) string {
	if before.VehicleHours <= 0 {
		return ""
	}
	saved := asShown(before.VehicleHours, 1) - asShown(after.VehicleHours, 1)
	switch share := 100 * math.Abs(saved) / before.VehicleHours; {
	case saved > 0:
		return p.Sprintf("The plan is predicted to save %.1f vehicle-hours of delay an hour (%.0f%%).", saved, share)
	case saved < 0:
		return p.Sprintf("The plan is predicted to add %.1f vehicle-hours of delay an hour (%.0f%%).", -saved, share)
	}
	return p.Label("The plan is predicted to leave the total delay as it is.")
}

// judge tells the plan's own errors from those of signals that it leaves as they are.
func (p *part) judge() {
	kept := map[string]bool{}
	var leftOut []string
	for _, s := range p.Scenario.Network.Signals {
		for j := range s.Junctions {
			kept[s.Junctions[j].ID] = p.LeftOut[s.ID]
		}
		if p.LeftOut[s.ID] {
			leftOut = append(leftOut, junctionTitle(s.ID, s.Junctions[0].Name))
		}
	}
	var own, inherited, warnings int
	for _, f := range slices.Concat(p.Findings...) {
		switch {
		case f.Severity != timing.Error:
			warnings++
		case kept[f.Junction]:
			inherited++
		default:
			own++
		}
	}
	p.Verdict = p.Sprintf("Validation found no errors. Warnings for the engineer to judge: %d.", warnings)
	if p.Unsafe = own+inherited > 0; own > 0 {
		p.Headline = "" // what an unsafe timing saves is beside the point
		p.Verdict = p.Sprintf("This timing is not safe to run. Errors: %d. Warnings: %d.", own+inherited, warnings)
	} else if inherited > 0 {
		p.Verdict = p.Sprintf("The plan has no errors, but signals that it leaves out have %d in their present timing. Warnings: %d.", inherited, warnings)
	}
	if len(leftOut) > 0 {
		const named = 12
		list := strings.Join(leftOut[:min(len(leftOut), named)], "; ")
		if len(leftOut) > named {
			list += p.Sprintf(" and %d more", len(leftOut)-named)
		}
		p.Caveats = append(p.Caveats, p.Sprintf("Left out of the plan, and counted with their present timing if they have one: %s.", list))
	}
}

func (p *part) listJunctions() {
	was := map[string]whatif.Junction{}
	if p.Before != nil {
		for _, j := range p.Before.Outcome.Junctions {
			was[j.Performance.ID] = j
		}
	}
	p.List = newTable(p.textColumn("Junction"), p.textColumn("Name"), p.numberColumn("Cycle", "s"), p.numberColumn("Offset", "s"), p.numberColumn("Flow", "veh/h"),
		p.numberColumn("v/c", "max"), p.numberColumn("Delay before", "s/veh"), p.numberColumn("Delay", "s/veh"), p.numberColumn("Change", "s/veh"),
		p.gradeColumn("LOS before"), p.gradeColumn("LOS"))
	for _, j := range p.Outcome.Junctions {
		id := cell{text: text(j.Performance.ID).text, class: "id", link: p.anchors[j.Performance.ID]}
		if p.LeftOut[j.Signal.ID] {
			id.text += " *"
		}
		before, known := was[j.Performance.ID]
		earlier := when(known, p.number(float64(before.Delay), 1), p.change(float64(before.Delay), float64(j.Delay), 1, lower), grade(before.Performance.LOS))
		p.List.row(slices.Concat([]cell{id, text(j.Name), p.time(j.Plan.Cycle), p.time(j.Plan.Offset)}, when(j.Flow > 0,
			p.number(float64(j.Flow), 0), p.saturation(j.VC), earlier[0], p.number(float64(j.Delay), 1), earlier[1], earlier[2], grade(j.Performance.LOS)))...)
	}
}

// heaviest returns the n items that weigh most, in their own order.
func heaviest[T any](items []T, n int, weight func(T) float64) []T {
	order, weights := make([]int, len(items)), make([]float64, len(items))
	for i, item := range items {
		order[i], weights[i] = i, weight(item)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
	slices.Sort(order[:n])
	chosen := make([]T, n)
	for i := range chosen {
		chosen[i] = items[order[i]]
	}
	return chosen
}
