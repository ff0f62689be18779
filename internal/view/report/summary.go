package report

import (
	"cmp"
	"slices"

	"retime/internal/job/whatif"
	"retime/internal/view"
	"retime/internal/view/diagram"
	"retime/timing"
)

// comparison is a table of figures, each beside its earlier value if there is one.
type comparison struct {
	writer
	*view.Table
	paired bool
}

func (w writer) newComparison(before, after string, paired bool) comparison {
	return w.comparisonOf(view.TextColumn("Measure"), view.TextColumn("Unit"), before, after, paired)
}

// comparisonOf starts one whose first two columns have other headings.
func (w writer) comparisonOf(name, unit view.Column, before, after string, paired bool) comparison {
	t := view.NewTable(
		name,
		unit,
		view.NumberColumn(before, ""),
		view.NumberColumn(after, ""),
		view.NumberColumn("Change", ""),
	)
	t.Class = "figures"
	return comparison{w, t, paired}
}

// The sign of a change for the better.
const (
	lower   = -1
	neither = 0
	higher  = 1
)

func (c comparison) add(name, unit string, decimals int, gain, before, after float64) {
	if c.paired {
		c.CellRow(text(name), view.Cell{Text: unit, Class: "unit"}, c.number(before, decimals),
			c.number(after, decimals), c.change(before, after, decimals, gain))
	} else {
		c.CellRow(text(name), view.Cell{Text: unit, Class: "unit"}, view.Cell{}, c.number(after, decimals))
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
	c.addStretches(before, after)
	add(after.Outbound, c.Label("Travel time outbound"), 0, lower, before.Outbound.Time, after.Outbound.Time)
	add(after.Inbound, c.Label("Travel time inbound"), 0, lower, before.Inbound.Time, after.Inbound.Time)
}

// addStretches adds the bands of the stretches that the corridor has after. One stands alone
// where the cycles before divided the corridor otherwise.
func (c comparison) addStretches(before, after whatif.Corridor) {
	for _, s := range whatif.MatchStretches(before, after) {
		was, is := s.Under[0], s.Under[1]
		if is == nil {
			continue
		}
		row := c
		row.paired = c.paired && was != nil
		was = cmp.Or(was, is)
		name := c.Phrase(view.StretchName(s.Stretch))
		if is.Outbound.Path != nil {
			row.add(c.Sprintf("· %s, outbound", name), "s", 1, higher, float64(was.Outbound.Width), float64(is.Outbound.Width))
		}
		if is.Inbound.Path != nil {
			row.add(c.Sprintf("· %s, inbound", name), "s", 1, higher, float64(was.Inbound.Width), float64(is.Inbound.Width))
		}
	}
}

// Compare sets the outcome of some signals beside that of a base, with their corridor if they have one.
func Compare(n diagram.Notation, base, now *whatif.Outcome) *view.Table {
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

// coversAll reports whether the present timing is known for every junction that is reported on.
func (p *part) coversAll() bool {
	return p.Before != nil && len(p.Before.Outcome.Junctions) == len(p.Outcome.Junctions)
}

func (p *part) summarise() {
	c := p.newComparison(p.Label("Present timing"), p.timingName(), p.Before != nil)
	switch o := p.Outcome; {
	case p.Before != nil:
		before := p.Before.Outcome
		after := p.After.Outcome
		c.addCycle(before, after)
		c.addTotals(before.Totals, after.Totals)
		if !p.coversAll() {
			p.Caveats = append(p.Caveats,
				p.Sprintf("The comparison covers the %d of %d junctions whose present timing is known.",
					len(after.Junctions), len(o.Junctions)))
		}
	case o.Flow > 0:
		c.addCycle(o, o)
		c.addTotals(whatif.Totals{}, o.Totals)
		p.Headline = p.Sprintf("A vehicle loses %.1f s at each signal on average, which adds up to %.1f vehicle-hours an hour.",
			o.Delay, o.VehicleHours)
	}
	if len(p.Outcome.Corridors) == 1 {
		if was, known := p.corridorBefore(p.Outcome.Corridors[0]); known || p.Before == nil {
			c.addCorridor(was, p.Outcome.Corridors[0])
			p.addStreetGrades(c, p.Outcome.Corridors[0].ID)
		}
	}
	if p.Outcome.Flow <= 0 && len(p.Outcome.Junctions) > 0 {
		p.Caveats = append(p.Caveats, p.Label("There are no volumes, so delay, stops and queues are not known."))
	}
	p.Figures = c.Table
	p.quoteSaving()
	p.describeScope()
	p.judge()
	p.tallyFindings()
	p.listJunctions()
}

// addCycle adds the cycle, if on each side all signals have the same.
func (c comparison) addCycle(before, after *whatif.Outcome) {
	var cycles []float64
	for _, o := range []*whatif.Outcome{before, after} {
		if len(o.Junctions) == 0 || slices.ContainsFunc(o.Junctions, func(j whatif.Junction) bool {
			return j.Plan.Free || j.Plan.Cycle != o.Junctions[0].Plan.Cycle
		}) {
			return
		}
		cycles = append(cycles, float64(o.Junctions[0].Plan.Cycle.Seconds()))
	}
	decimals := 0
	if slices.ContainsFunc(cycles, func(cycle float64) bool { return cycle != float64(int(cycle)) }) {
		decimals = 1
	}
	c.add(c.Label("Cycle"), "s", decimals, neither, cycles[0], cycles[1])
}

func (p *part) addStreetGrades(c comparison, corridor string) {
	for direction, w := range p.ways(corridor) {
		if w.is != nil {
			name := [2]string{p.Label("Street level of service outbound"),
				p.Label("Street level of service inbound")}[direction]
			c.CellRow(text(name), view.Cell{}, when(w.known, grade(w.was.LOS))[0], grade(w.is.LOS))
		}
	}
}

// quoteSaving leads with the saving, if there is one, and sets beside it what gets worse.
func (p *part) quoteSaving() {
	const cases = 4
	if p.Saving == nil {
		return
	}
	p.Headline = p.Phrase(view.SavingSentence(timing.Say("The plan, as predicted"), p.Saving))
	for _, line := range view.SavingCaveats(p.Saving) {
		p.Beside = append(p.Beside, p.Phrase(line))
	}
	for _, line := range view.HarmSentences(p.Saving.Worse, cases) {
		p.Worse = append(p.Worse, p.Phrase(line))
	}
}

func (p *part) listJunctions() {
	p.was = map[string]whatif.Junction{}
	if p.Before != nil {
		for _, j := range p.Before.Outcome.Junctions {
			p.was[j.Performance.ID] = j
		}
	}
	p.List = view.NewTable(
		view.TextColumn("Junction"),
		view.TextColumn("Name"),
		view.NumberColumn("Cycle", "s"),
		view.NumberColumn("Offset", "s"),
		view.EventColumn(),
		view.NumberColumn("Flow", "veh/h"),
		view.NumberColumn("v/c", "max"),
		view.NumberColumn("Delay before", "s/veh"),
		view.NumberColumn("Delay", "s/veh"),
		view.NumberColumn("Change", "s/veh"),
		view.GradeColumn("LOS before"),
		view.GradeColumn("LOS"),
	)
	labelled := p.Controllers.OwnConventions()
	for _, j := range slices.Concat(p.bySignal()...) {
		id := p.id(j.Performance.ID)
		id.Link = p.anchors[j.Performance.ID]
		if p.LeftOut[j.Signal.ID] {
			id.Text += " *"
		}
		before, known := p.was[j.Performance.ID]
		earlier := when(known, p.number(float64(before.Delay), 1),
			p.change(float64(before.Delay), float64(j.Delay), 1, lower), grade(before.Performance.LOS))
		p.List.CellRow(slices.Concat([]view.Cell{id, text(j.Name), text(p.Phrase(view.CycleOf(j.Plan, j.Mean))),
			text(p.Phrase(view.OffsetOf(p.Controllers, j.Signal.ID, j.Plan)))},
			when(labelled && !j.Plan.Free, text(p.Phrase(p.Controllers.Event(j.Signal.ID)))),
			when(j.Flow > 0,
				p.number(float64(j.Flow), 0), p.saturation(j.VC), earlier[0], p.number(float64(j.Delay), 1), earlier[1],
				earlier[2], grade(j.Performance.LOS)))...)
	}
}

// heaviest returns the n items that weigh most, in their own order.
func heaviest[T any](items []T, n int, weight func(T) float64) []T {
	order := make([]int, len(items))
	weights := make([]float64, len(items))
	for i, item := range items {
		order[i] = i
		weights[i] = weight(item)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
	slices.Sort(order[:n])
	chosen := make([]T, n)
	for i := range chosen {
		chosen[i] = items[order[i]]
	}
	return chosen
}
