package view

import (
	"math"
	"slices"

	"retime/internal/field/events"
	"retime/internal/job"
	"retime/internal/rule/term"
	"retime/timing"
)

// StreetVerdict says in a sentence whether the street runs the plan.
func StreetVerdict(s *job.Street) timing.Phrase {
	var others []string
	for _, signal := range s.Signals {
		if !signal.RunsPlan {
			others = append(others, signal.Signal.ID)
		}
	}
	if len(others) > 0 {
		return timing.Say("The street does not run this timing at: %s. The findings say what differs.", job.SomeOf(others))
	}
	return timing.Say("The street runs this timing at every signal that was logged.")
}

// StreetTable sets each phase's measured green and arrivals beside the predicted ones.
func StreetTable(s *job.Street) *Table {
	table := NewTable(TextColumn("Junction"), TextColumn("Phase"), NumberColumn("Green, measured", "s"), NumberColumn("Predicted", "s"),
		NumberColumn("On green, measured", "%"), NumberColumn("Predicted", "%"))
	for _, signal := range s.Signals {
		for i, m := range signal.Measures {
			var predicted any
			if !math.IsNaN(m.OnGreen) {
				predicted = known(percent*m.PredictedOnGreen, 0)
			}
			table.Row(signal.Signal.ID, signal.Phases[i].Planned.ID, known(m.Green, 1), Fixed(m.PredictedGreen, 1),
				known(percent*m.OnGreen, 0), predicted)
		}
	}
	return table
}

func (c *Console) printStreetRun(s *job.Street) {
	c.Heading("The street beside period %s, over the cycles in step", term.Period(s.Period.ID))
	c.PrintTable(StreetTable(s))
	c.Gap()
	c.Say("%s", StreetVerdict(s))
}

// PivotTable has the arrivals on green of each link.
func PivotTable(p *job.Pivoted) *Table {
	table := NewTable(TextColumn("From"), TextColumn("To"), NumberColumn("Moves", "s"), NumberColumn("Outbound on green", "%"),
		NumberColumn("Predicted", "%"), NumberColumn("Inbound on green", "%"), NumberColumn("Predicted", "%"))
	shares := func(f events.Profile, predicted float64) []any {
		if f.Flow() == 0 {
			return make([]any, 2)
		}
		return []any{Fixed(percent*f.OnGreen(0)/f.Flow(), 0), Fixed(percent*predicted, 0)}
	}
	for _, l := range p.Links {
		table.Row(slices.Concat([]any{l.From, l.To, l.Later}, shares(l.Onward, l.Outbound), shares(l.Back, l.Inbound))...)
	}
	return table
}

// PivotVerdict says what Link Pivot expects.
func PivotVerdict(p *job.Pivoted) timing.Phrase {
	measured, predicted := p.OnGreen()
	if !slices.ContainsFunc(p.Links, func(l job.PivotLink) bool { return l.Later != 0 }) {
		return timing.Say("Between neighbours, %.0f%% arrive on green. No other offsets do clearly better, so they stay.", percent*measured)
	}
	return timing.Say("Between neighbours, %.0f%% arrive on green, and %.0f%% should with the new offsets. "+
		"Platoons change shape once they move: log again, and repeat.", percent*measured, percent*predicted)
}

func (c *Console) printPivoted(p *job.Pivoted) {
	c.Heading("Link Pivot")
	c.PrintTable(PivotTable(p))
	c.Gap()
	c.Say("%s", PivotVerdict(p))
	c.printOffsets(p.Period, p.Retimed)
	c.printSaving(timing.Say("Plan"), p.Saving)
}

// changeWords are how a measure is shown.
var changeWords = map[events.MeasureName]struct {
	name     timing.Phrase
	scale    float64
	decimals int
}{
	events.Volume:        {timing.Say("Arrivals, veh/h"), 1, 0},
	events.OnGreen:       {timing.Say("On green, %%"), percent, 1},
	events.ApproachDelay: {timing.Say("Wait for green, s"), 1, 1},
	events.FailureRate:   {timing.Say("Split failures, %% of cycles"), percent, 1},
}

var changeVerdicts = map[events.Verdict]timing.Phrase{
	events.Better:  timing.Say("better"),
	events.Worse:   timing.Say("worse"),
	events.Differs: timing.Say("differs"),
	events.Unclear: timing.Say("within the noise"),
}

// ChangeTable has some rows of a before-and-after study.
func ChangeTable(rows []events.Change) *Table {
	table := NewTable(TextColumn("Signal"), NumberColumn("Phase", ""), TextColumn("Measure"), NumberColumn("Before", ""),
		NumberColumn("After", ""), NumberColumn("Change", ""), NumberColumn("95% interval", ""), TextColumn("Verdict"))
	for _, row := range rows {
		w := changeWords[row.Measure]
		var interval any
		verdict := timing.Say("too short to tell")
		if !math.IsNaN(row.Low) {
			interval = timing.Say("%+.*f to %+.*f", w.decimals, w.scale*row.Low, w.decimals, w.scale*row.High)
			verdict = changeVerdicts[row.Verdict]
		}
		table.Row(row.Signal, UnlessZero(row.Phase), w.name, Fixed(w.scale*row.Before, w.decimals), Fixed(w.scale*row.After, w.decimals),
			timing.Say("%+.*f", w.decimals, w.scale*(row.After-row.Before)), interval, verdict)
	}
	return table
}

// ChangeVerdict says what a before-and-after study shows.
func ChangeVerdict(c *job.Changed) timing.Phrase {
	switch c.Verdict {
	case events.Better:
		return timing.Say("The street works better than before, by more than chance would explain.")
	case events.Worse:
		return timing.Say("The street works worse than before, by more than chance would explain.")
	case events.Mixed:
		return timing.Say("Some measures are better than before and others worse, by more than chance would explain.")
	}
	return timing.Say("The change is within the noise: these logs do not show that the street works better or worse.")
}

// printChanged prints a before-and-after study. Without --verbose, it leaves out the phases' rows that show nothing.
func (c *Console) printChanged(changed *job.Changed) {
	c.Heading("Before and after, all signals together")
	c.PrintTable(ChangeTable(changed.Overall))
	var rows []events.Change
	for _, row := range changed.ByPhase {
		if c.Verbose || row.Verdict != events.Unclear {
			rows = append(rows, row)
		}
	}
	if len(rows) > 0 {
		c.Gap()
		c.PrintTable(ChangeTable(rows))
	}
	c.Gap()
	if hidden := len(changed.ByPhase) - len(rows); hidden > 0 {
		c.Say("Measures of single phases whose change is within the noise: %d (--verbose shows them)", hidden)
	}
	c.Say("%s", ChangeVerdict(changed))
}
