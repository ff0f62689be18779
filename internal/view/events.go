package view

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"retime/internal/field/events"
	"retime/internal/job"
	"retime/internal/rule/term"
	"retime/timing"
)

// known is a cell that is blank for NaN, which is what a measure of nothing is.
func known(value float64, decimals int) any {
	if math.IsNaN(value) {
		return nil
	}
	return Fixed(value, decimals)
}

func channelList(numbers []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", ", ")
}

// inStepShare is the part of the measured time in which a pattern ran undisturbed.
func inStepShare(s *events.Signal, p events.Pattern) float64 {
	return float64(p.InStep.Length()) / float64(s.Coverage.Covered.Length())
}

// PrintLogStudy prints what the logs show, and whatever else was asked of them.
func (c *Console) PrintLogStudy(s *job.LogStudy) {
	c.printLogged(s.Logged)
	if s.Street != nil {
		c.printStreetRun(s.Street)
	}
	if s.Changed != nil {
		c.printChanged(s.Changed)
	}
	if s.Pivoted != nil {
		c.printPivoted(s.Pivoted)
	}
	c.PrintNotes(s.AllNotes())
}

func (c *Console) printLogged(l *job.Logged) {
	c.Heading("Signals")
	c.PrintTable(LoggedSignalsTable(l))
	shown := c.Capped(len(l.Signals), mostLoggedSignals)
	for _, s := range l.Signals[:shown] {
		if len(s.Phases) > 0 {
			c.Heading("Signal %s: %.0f%% of the time covered", s.ID, CoveredPercent(s))
			c.PrintTable(LoggedPhasesTable(s))
		}
		if table := LoggedVolumesTable(s); table.Len() > 0 {
			c.Gap()
			c.PrintTable(table)
		}
	}
	c.noteHiddenRows(len(l.Signals) - shown)
	if table := LoggedLanesTable(l); table.Len() > 0 {
		c.Heading("Saturation flows, in vehicles an hour of green")
		c.PrintTable(table)
	}
}

const mostLoggedSignals = 12

// CoveredPercent is rounded down, so that 100 means no gap.
func CoveredPercent(s *events.Signal) float64 { return math.Floor(percent * s.Coverage.Share()) }

// LoggedSignalsTable has a row for each cycle and offset that ran.
func LoggedSignalsTable(l *job.Logged) *Table {
	table := NewTable(TextColumn("Signal"), TextColumn("From"), TextColumn("To"), NumberColumn("Covered", "%"), NumberColumn("Cycle", "s"),
		NumberColumn("Offset", "s"), TextColumn("Counted to"), NumberColumn("In step", "%"), NumberColumn("Preemptions", ""))
	for _, s := range l.Signals {
		covered := s.Coverage.Covered
		if len(covered) == 0 {
			table.Row(s.ID)
			continue
		}
		lead := []any{s.ID, covered[0].From, covered[len(covered)-1].To, Fixed(CoveredPercent(s), 0)}
		if len(s.Patterns) == 0 {
			table.Row(append(lead, timing.Say("none"), nil, nil, nil, UnlessZero(s.Preemptions))...)
		}
		for i, p := range s.Patterns {
			cells := []any{Fixed(p.Cycle.Seconds(), 0), Fixed(p.Offset.Seconds(), 0), referenceName(p), Fixed(percent*inStepShare(s, p), 0)}
			if i == 0 {
				table.Row(slices.Concat(lead, cells, []any{UnlessZero(s.Preemptions)})...)
			} else {
				table.Row(append(make([]any, len(lead)), cells...)...)
			}
		}
	}
	return table
}

func referenceName(p events.Pattern) timing.Phrase {
	if p.Reference == 0 {
		return timing.Say("local zero")
	}
	return timing.Say("yellow of phase %d", p.Reference)
}

// LoggedPhasesTable has a signal's measures over the whole log, each beside the detectors that may spoil it.
func LoggedPhasesTable(s *events.Signal) *Table {
	table := NewTable(NumberColumn("Phase", ""), NumberColumn("Greens", ""), NumberColumn("Mean", "s"), NumberColumn("85th", "s"),
		NumberColumn("Skipped", "%"), NumberColumn("Gap-outs", ""), NumberColumn("Max-outs", ""), NumberColumn("Force-offs", ""),
		NumberColumn("Arrivals", ""), NumberColumn("On green", "%"), NumberColumn("Platoon ratio", ""), NumberColumn("Wait", "s"),
		NumberColumn("Split failures", ""), TextColumn("Faulty channels"))
	noEndings := s.Lacks().Endings
	for _, p := range s.Phases {
		t := p.Total
		cells := make([]any, 4)
		endings := make([]any, 3)
		if t.Greens > 0 {
			high := events.Quantile(events.Each(p.Services, events.Service.GreenTime), events.EightyFifth)
			cells = []any{t.Greens, Fixed(t.MeanGreen(), 1), Fixed(high.Seconds(), 1), known(percent*skipped(s, p), 0)}
		}
		if t.Greens > 0 && !noEndings {
			endings = []any{t.Ended(events.GapOut), t.Ended(events.MaxOut), t.Ended(events.ForceOff)}
		}
		var failures any
		if t.Judged > 0 {
			failures = timing.Say("%d of %d", t.SplitFailures, t.Judged)
		}
		table.Row(slices.Concat([]any{p.Number}, cells, endings, []any{UnlessZero(t.Published.All), known(percent*t.Published.Share(), 0),
			known(t.PlatoonRatio(), 2), known(t.Delay(), 1), failures, channelList(job.Faults(slices.Concat(p.Advance, p.Presence)...))})...)
	}
	return table
}

// skipped is a phase's share of the usual pattern's cycles in which it did not run.
func skipped(s *events.Signal, p *events.Phase) float64 {
	if len(s.Patterns) == 0 {
		return math.NaN()
	}
	return p.Skipped(s.Patterns[0])
}

// LoggedVolumesTable has the traffic over a signal's stop-line counters.
func LoggedVolumesTable(s *events.Signal) *Table {
	table := NewTable(TextColumn("Movement"), NumberColumn("Counters", ""), NumberColumn("Vehicles", ""), NumberColumn("Mean", "veh/h"),
		NumberColumn("Lane utilization", ""), TextColumn("Faulty channels"))
	for _, m := range s.Movements() {
		var name any = term.Traffic(job.MovementName(m))
		if m.Turn == "" {
			name = timing.Say("phase %d", m.Phase)
		}
		var utilization any
		if len(m.Channels) > 1 && !m.Dead() {
			utilization = Fixed(m.LaneUtilization(), 2)
		}
		table.Row(name, len(m.Channels), UnlessZero(m.Total()), known(s.Flow(m), 0), utilization, channelList(job.Faults(m.Channels...)))
	}
	return table
}

// LoggedLanesTable has the saturation flows, with the range that the end of the queue gives them.
func LoggedLanesTable(l *job.Logged) *Table {
	table := NewTable(TextColumn("Signal"), NumberColumn("Phase", ""), NumberColumn("Channel", ""), NumberColumn("Queues", ""),
		NumberColumn("Saturation flow", "veh/h"), NumberColumn("Queue ends at 3 s", "veh/h"), NumberColumn("At 5 s", "veh/h"))
	for _, lane := range l.Lanes() {
		tight, usual, loose := lane.Flows()
		table.Row(lane.Signal, lane.Phase, lane.Channel.Number, len(lane.Queues), Fixed(usual, 0), known(tight, 0), Fixed(loose, 0))
	}
	return table
}
