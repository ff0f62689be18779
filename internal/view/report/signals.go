package report

import (
	"cmp"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/rule"
	"retime/internal/view"
	"retime/internal/view/diagram"
	"retime/internal/view/locale"
	"retime/timing"
)

type signalSection struct {
	Anchor, Title, Brief, Facts, Before, Status string
	Diagram                                     template.HTML
	Sheet, Clearances                           *view.Table
	Service                                     []titled
	Notes                                       []note
	// Agreement says how the worked Steps relate to the timing shown.
	Agreement      string
	Steps, Assumed []string
}

// bySignal returns the junctions of each signal. Those of a lone corridor come in its order.
func (p *part) bySignal() (signals [][]whatif.Junction) {
	for _, j := range p.Outcome.Junctions {
		if n := len(signals); n == 0 || signals[n-1][0].Signal != j.Signal {
			signals = append(signals, nil)
		}
		signals[len(signals)-1] = append(signals[len(signals)-1], j)
	}
	if len(p.Outcome.Corridors) == 1 {
		place := map[string]int{} // below zero, so that signals off the corridor come last
		along := p.Outcome.Corridors[0].Junctions
		for i, id := range along {
			place[id] = i - len(along)
		}
		slices.SortStableFunc(signals, func(a, b []whatif.Junction) int {
			return place[a[0].Performance.ID] - place[b[0].Performance.ID]
		})
	}
	return signals
}

func (p *part) describeSignals() {
	signals := p.bySignal()
	findings := map[string][]timing.Finding{}
	for _, group := range p.Findings {
		// A guess stays on every timing sheet, since each may go to the street alone.
		if p.toldIn(group) != p.ID && group[0].Rule != rule.UncheckedGuess {
			continue
		}
		for _, f := range group {
			findings[f.Junction] = append(findings[f.Junction], f)
		}
	}
	shown := heaviest(signals, p.allowed(len(signals), mostSignals), func(junctions []whatif.Junction) (hours float64) {
		for _, j := range junctions {
			hours += j.VehicleHours
		}
		return hours
	})
	if len(shown) < len(signals) {
		p.Caveats = append(p.Caveats,
			p.Sprintf("Only the %d signals with most delay, of %d, have their own page. Choose others with --only, or all with --verbose.",
				len(shown), len(signals)))
	}
	for i, junctions := range shown {
		section := p.signalSection(junctions)
		section.Anchor = fmt.Sprintf("%s-j%d", p.Anchor, i+1)
		for _, j := range junctions {
			p.anchors[j.Performance.ID] = section.Anchor
			for _, f := range findings[j.Performance.ID] {
				n := p.note(f)
				n.Anchor = ""
				if len(junctions) == 1 {
					n.Junction = ""
				}
				section.Notes = append(section.Notes, n)
			}
		}
		p.Signals = append(p.Signals, section)
	}
}

func (p *part) signalSection(junctions []whatif.Junction) signalSection {
	signal := junctions[0].Signal
	plan := junctions[0].Plan
	var s signalSection
	var before *timing.Plan
	switch {
	case p.LeftOut[signal.ID]:
		s.Status = p.Label("Left out of the plan. This is its present timing.")
	case p.Before != nil:
		before = p.Before.Scenario.Plans[signal.ID]
	}
	reference := p.Label("the first stage")
	if len(plan.Coordinated) > 0 {
		reference = p.Label("the coordinated phases")
	}
	s.Facts = p.Sprintf("Cycle %s s. Offset %s s, counted to the %s of %s.", plan.Cycle,
		p.Controllers.Offset(signal.ID, plan), p.Controllers.Event(signal.ID), reference)
	if plan.Free {
		s.Facts = FreeFacts(p.Input.Notation, junctions[0])
	}
	switch {
	case before == nil:
	case before.Free:
		s.Before = p.Label("Before: it ran free.")
	default:
		s.Before = p.Sprintf("Before: cycle %s s, offset %s s.", before.Cycle, p.Controllers.Offset(signal.ID, before))
	}
	options := diagram.Options{Notation: p.Input.Notation, Controllers: p.Controllers}
	s.Diagram = p.figure(diagram.Phases(signal, plan, options), signal.ID, "phases")
	s.Sheet = p.timingSheet(junctions[0], before)
	s.Clearances = p.clearances(signal, plan)
	var titles []string
	for _, j := range junctions {
		titles = append(titles, junctionTitle(j.Performance.ID, j.Name))
		if j.Flow > 0 {
			title := p.Label("Capacity and level of service")
			if len(junctions) > 1 {
				title += ": " + junctionTitle(j.Performance.ID, j.Name)
			}
			s.Service = append(s.Service, titled{Title: title, Table: Service(p.Input.Notation, j)})
		}
	}
	s.Title = strings.Join(titles, " + ")
	s.Brief = p.brief.Replace(locale.Clean(s.Title))
	p.workOut(&s, signal, plan)
	return s
}

// FreeFacts stand in the place of a free signal's cycle and offset.
func FreeFacts(n diagram.Notation, j whatif.Junction) string {
	if j.Mean.Greens == nil {
		return n.Label("It runs free, with no cycle or offset.")
	}
	return n.Sprintf("It runs free, with no offset. Its mean cycle is %.0f s.", j.Mean.Plan.Cycle.Seconds())
}

func (p *part) timingSheet(j whatif.Junction, before *timing.Plan) *view.Table {
	signal := j.Signal
	plan := j.Plan
	t := view.NewTable(
		view.TextColumn("Phase"),
		view.TextColumn("Serves"),
		view.NumberColumn("Green starts", "s"),
		view.NumberColumn("Split before", "s"),
		view.NumberColumn("Split", "s"),
		view.NumberColumn("LPI", "s"),
		view.NumberColumn("Green", "s"),
		view.NumberColumn("Passage", "s"),
		view.NumberColumn("Min. green", "s"),
		view.NumberColumn("Max. green", "s"),
		view.NumberColumn("Mean green", "s"),
		view.NumberColumn("Yellow", "s"),
		view.NumberColumn("All-red", "s"),
		view.NumberColumn("Walk", "s"),
		view.NumberColumn("Flashing", "s"),
	)
	// All times show tenths if any has some, so that the columns line up.
	decimals := 0
	for _, phase := range slices.Concat(plan.Phases, cmp.Or(before, plan).Phases) {
		if slices.ContainsFunc([]timing.Tenths{plan.Offset, phase.Split, phase.LPI, phase.Yellow, phase.AllRed,
			phase.Walk, phase.Flashing, phase.MinGreen, phase.MaxGreen}, func(t timing.Tenths) bool {
			return t%timing.Second != 0
		}) {
			decimals = 1
		}
	}
	time := func(t timing.Tenths) view.Cell {
		if t%timing.Second != 0 { // a minimum from the study may have tenths that the plan has not
			return p.number(float64(t.Seconds()), 1)
		}
		return p.number(float64(t.Seconds()), decimals)
	}
	ifAny := func(t timing.Tenths) view.Cell { return when(t != 0, time(t))[0] }
	for i, start := range plan.Starts() {
		phase := plan.Phases[i]
		name := text(string(phase.ID))
		earlier := view.Cell{}
		if !plan.Free && slices.Contains(plan.Coordinated, phase.ID) {
			name.Text += " " + p.Label("coord.")
		}
		if before != nil && before.Phase(phase.ID) != nil {
			earlier = time(before.Phase(phase.ID).Split)
		}
		split := time(phase.Split)
		name.Class = "key"
		split.Class = "key"
		settings := job.Settings{Passage: phase.Passage, MinGreen: phase.MinGreen}
		if plan.Free {
			settings = job.SettingsOf(signal, plan, phase)
		}
		clocked := when(!plan.Free, time((start + phase.LPI).Mod(plan.Cycle)), time(signal.ShownGreen(phase)))
		passage := when(settings.Passage > 0, p.number(float64(settings.Passage.Seconds()), 1))[0]
		t.Row(name, text(Serves(p.Input.Notation, signal, phase.ID)), clocked[0], earlier, split, ifAny(phase.LPI), clocked[1],
			passage, ifAny(settings.MinGreen), ifAny(settings.MaxGreen), view.MeanGreen(j.Mean, i),
			time(phase.Yellow), time(phase.AllRed), ifAny(phase.Walk), ifAny(phase.Flashing))
	}
	for _, id := range signal.Omitted(plan.Sequence) {
		t.CellRow(view.Cell{Text: string(id), Class: "key"}, text(p.Label("omitted in this period")))
	}
	return t
}

// clearances tabulates a signal's yellows and all-reds. It is nil if no phase stops vehicles.
func (p *part) clearances(signal *timing.Signal, plan *timing.Plan) *view.Table {
	if p.PlanFile == "" || p.LeftOut[signal.ID] {
		plan = nil
	}
	rows, _ := job.ClearancesOf(signal, plan, p.Scenario.Network.Standard)
	if len(rows) == 0 {
		return nil
	}
	return view.ClearanceTable(p.Input.Notation, rows, false)
}

// Serves names the movements and crossings of a phase. Those that give way are in brackets.
func Serves(n diagram.Notation, signal *timing.Signal, phase timing.PhaseID) string {
	service := diagram.ServiceOf(signal, phase)
	names := service.Movements(n.Printer, len(signal.Junctions) > 1)
	for _, crossing := range service.Crossings {
		names = append(names, n.Sprintf("Ped. %s", crossing.ID))
	}
	return strings.Join(names, ", ")
}

// Service tabulates a junction's lane groups, approaches and total, with the terms of the delay.
func Service(n diagram.Notation, j whatif.Junction) *view.Table {
	w := writer{n}
	t := view.NewTable(
		view.TextColumn("Group"),
		view.NumberColumn("Lanes", ""),
		view.NumberColumn("Flow", "veh/h"),
		view.NumberColumn("Sat. flow", "veh/h"),
		view.NumberColumn("Eff. green", "s"),
		view.NumberColumn("Capacity", "veh/h"),
		view.NumberColumn("v/c", ""),
		view.NumberColumn("On green", "%"),
		view.NumberColumn("d1", "s"),
		view.NumberColumn("d2", "s"),
		view.NumberColumn("Delay", "s/veh"),
		view.GradeColumn("LOS"),
		view.NumberColumn("Stops", "/veh"),
		view.NumberColumn("Queue 95%", w.LengthName),
	)
	total := func(class, name string, m timing.Measures) {
		t.StyledRow(class,
			slices.Concat([]view.Cell{{Text: name, Class: "key"}, {}, w.number(float64(m.Flow), 0)}, make([]view.Cell, 7),
				[]view.Cell{w.number(float64(m.Delay), 1), grade(m.LOS), w.number(m.Stops, 2)})...)
	}
	for _, approach := range j.Performance.Approaches {
		groups := 0
		for _, g := range j.Performance.LaneGroups {
			if g.ID.Bound != approach.Bound {
				continue
			}
			groups++
			saturation := w.number(float64(g.SaturationFlow), 0)
			if g.Estimated {
				saturation.Text = w.Sprintf("est. %s", saturation.Text)
			}
			t.CellRow(slices.Concat([]view.Cell{{Text: w.Lanes(g.ID.Bound, g.Turns), Class: "key"},
				w.number(float64(g.Lanes), 0), w.number(float64(g.Flow), 0), saturation,
				w.number(float64(g.EffectiveGreen), 1), w.number(float64(g.Capacity), 0)}, when(g.Flow > 0,
				w.saturation(g.VC), w.number(100*g.OnGreen, 0), w.number(float64(g.UniformDelay), 1),
				w.number(float64(g.IncrementalDelay), 1),
				w.number(float64(g.Delay), 1), grade(g.LOS), w.number(g.Stops, 2),
				w.length(timing.Metres(g.Queue95)*g.Spacing)))...)
		}
		if groups > 1 && approach.Flow > 0 {
			total("subtotal", w.Sprintf("%s, all", w.ShortBound(approach.Bound)), approach.Measures)
		}
	}
	total("total", w.Label("All"), j.Performance.Measures)
	return t
}
