package report

import (
	"slices"

	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/view"
	"retime/internal/view/sheet"
)

// tabulateSchedule leaves the table out if the study gives no period a start.
func (b *builder) tabulateSchedule() {
	if !slices.ContainsFunc(b.Schedule, func(s job.Start) bool { return s.Days != nil }) {
		return
	}
	t := view.NewTable(
		view.TextColumn("Days"),
		view.TextColumn("Start"),
		view.TextColumn("Period"),
		view.GradeColumn("Pattern"),
		view.TextColumn("Mode"),
		view.TextColumn("Remark"),
	)
	remarks := map[string]string{}
	anchors := map[string]string{}
	for _, p := range b.Parts {
		remarks[p.ID] = p.freeSignals()
		anchors[p.ID] = p.Anchor
	}
	for i, s := range b.Schedule {
		days, clock := sheet.When(b.Printer, s)
		if i > 0 && slices.Equal(s.Days, b.Schedule[i-1].Days) {
			days = ""
		}
		remark := remarks[s.Period]
		if s.Untimed {
			remark = b.Label("Its plan is not in this report.")
		}
		t.Row(view.Cell{Text: days, Class: "key"}, clock, view.Cell{Text: b.Period(s.Period), Link: anchors[s.Period]},
			view.UnlessZero(s.Pattern), sheet.ModeName(b.Printer, s.Mode), remark)
	}
	b.ScheduleTable = t
}

// freeSignals names those that keep no cycle while the others run the period's pattern.
func (p *part) freeSignals() string {
	const named = 6
	var free []string
	for _, s := range p.Scenario.Network.Signals {
		if plan := p.Scenario.Plans[s.ID]; plan != nil && plan.Free {
			free = append(free, p.id(s.ID).Text)
		}
	}
	if len(free) == 0 {
		return ""
	}
	return p.Sprintf("Running free: %s.", p.someOf(free, named))
}

// showing is a junction in one period.
type showing struct {
	*part
	whatif.Junction
}

// byJunction gathers each junction's periods, in the order in which the report first meets the junctions.
func (b *builder) byJunction() [][]showing {
	var all []showing
	for _, p := range b.Parts {
		for _, j := range slices.Concat(p.bySignal()...) {
			all = append(all, showing{p, j})
		}
	}
	return job.GroupBy(all, func(s showing) string { return s.Performance.ID })
}

// tabulatePeriods sets every junction's periods together, each beside the present timing.
func (b *builder) tabulatePeriods(junctions [][]showing) {
	b.AllPeriods = view.NewTable(
		view.TextColumn("Junction"),
		view.TextColumn("Period"),
		view.NumberColumn("Cycle before", "s"),
		view.NumberColumn("Cycle", "s"),
		view.NumberColumn("Offset before", "s"),
		view.NumberColumn("Offset", "s"),
		view.EventColumn(),
		view.NumberColumn("Delay before", "s/veh"),
		view.NumberColumn("Delay", "s/veh"),
		view.GradeColumn("LOS before"),
		view.GradeColumn("LOS"),
	)
	labelled := b.Controllers.OwnConventions()
	for _, periods := range junctions {
		for i, s := range periods {
			id := s.Performance.ID
			var name view.Cell
			class := "continued"
			if i == 0 {
				name = s.id(junctionTitle(id, s.Name))
				name.Link = b.sketched[id]
				class = ""
			}
			period := view.Cell{Text: s.PeriodName, Link: s.anchors[id]}
			if s.LeftOut[s.Signal.ID] {
				period.Text += " *"
				b.AnyLeftOut = true
			}
			now := b.timingCells(s.Junction)
			before := make([]view.Cell, len(now))
			if was, known := s.was[id]; known {
				before = b.timingCells(was)
			}
			event := when(labelled && !s.Plan.Free, text(b.Phrase(b.Controllers.Event(s.Signal.ID))))[0]
			b.AllPeriods.StyledRow(class, name, period, before[0], now[0], before[1], now[1], event, before[2], now[2], before[3], now[3])
		}
	}
}

// timingCells are a junction's cycle, offset, delay and level of service.
func (b *builder) timingCells(j whatif.Junction) []view.Cell {
	return append([]view.Cell{text(b.Phrase(view.CycleOf(j.Plan, j.Mean))), text(b.Phrase(view.OffsetOf(b.Controllers, j.Signal.ID, j.Plan)))},
		when(j.Flow > 0, b.number(float64(j.Delay), 1), grade(j.Performance.LOS))...)
}
