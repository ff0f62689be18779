package view

import (
	"retime/internal/field/survey"
	"retime/internal/job"
	"retime/internal/rule/term"
	"retime/timing"
	"retime/timing/saturation"
)

// PrintSurveyed prints measured lanes, with the cycles that each still needs for an interval within a
// precision in percent. It returns the object for --json.
func (c *Console) PrintSurveyed(s *job.Surveyed, precision float64) any {
	object := measureJSON{
		Method:     s.Method,
		PCUSet:     s.PCU.Name,
		PCUFactors: []pcuFactorJSON{},
		NotesJSON:  c.notesJSON(s.Notes),
	}
	for _, lane := range s.Lanes {
		object.Lanes = append(object.Lanes, c.surveyedLaneJSON(lane, precision))
	}
	for _, f := range s.Factors {
		entry := pcuFactorJSON{
			Class:   f.Class.String(),
			Factor:  Rounded(f.Factor, 2),
			Own:     Rounded(max(0, 2*f.Factor-1), 2),
			Samples: f.Samples,
			InUse:   Rounded(s.PCU.Factor(f.Class), 2),
		}
		object.PCUFactors = append(object.PCUFactors, entry)
	}
	c.printMeasured(object, precision)
	c.PrintNotes(s.Notes)
	return object
}

func (c *Console) printMeasured(out measureJSON, precision float64) {
	lanes := NewTable(
		TextColumn("Lane"),
		NumberColumn("Cycles", ""),
		NumberColumn("Saturation flow", "pcu/h"),
		NumberColumn("95% from", "pcu/h"),
		NumberColumn("to", "pcu/h"),
		NumberColumn("Deviation", "pcu/h"),
		NumberColumn("CV", "%"),
		NumberColumn("Start loss", "s"),
		NumberColumn("End loss", "s"),
	)
	dropped := NewTable(TextColumn("Lane"), TextColumn("Cycle"), TextColumn("Reason"))
	var advice []timing.Phrase
	endLosses := false
	for _, l := range out.Lanes {
		lanes.Row(l.ID, l.Cycles, l.SaturationFlow.Cell(0), l.Low.Cell(0), l.High.Cell(0), l.Deviation.Cell(0),
			l.Variation.Cell(1),
			l.StartLoss.Cell(1), l.EndLoss.Cell(1))
		for _, d := range l.Dropped {
			dropped.Row(l.ID, d.Cycle, d.Reason)
		}
		if l.MoreCycles.Value > 0 {
			advice = append(advice, timing.Say("lane %s: %.0f more", l.ID, l.MoreCycles.Value))
		}
		endLosses = endLosses || l.EndLoss.Known
	}
	if out.Method == "" {
		c.Heading("Saturation flow")
	} else {
		c.Heading("Saturation flow, method %s", term.Word(out.Method))
	}
	c.PrintTable(lanes)
	if out.Method != "" && !endLosses {
		c.Say("  The end loss needs the green, the intergreen, and a queue that outlasts the green.")
	}
	c.List(timing.Say("Cycles needed for an interval within %g%%", precision), advice)
	if dropped.Len() > 0 {
		c.Heading("Dropped cycles")
		c.PrintTable(dropped)
	}
	if len(out.PCUFactors) > 0 {
		factors := NewTable(
			TextColumn("Class"),
			NumberColumn("Double headway", ""),
			NumberColumn("Own headway", ""),
			NumberColumn("Samples", ""),
			NumberColumn("In use", ""),
		)
		for _, f := range out.PCUFactors {
			factors.Row(term.Word(f.Class), f.Factor.Cell(2), f.Own.Cell(2), f.Samples, f.InUse.Cell(2))
		}
		c.Heading("PCU factors from double headways")
		c.PrintTable(factors)
	}
}

type measureJSON struct {
	Method     saturation.Method  `json:"method,omitempty"`
	Lanes      []surveyedLaneJSON `json:"lanes"`
	PCUSet     string             `json:"pcu_set"`
	PCUFactors []pcuFactorJSON    `json:"pcu_factors"`
	NotesJSON
}

type surveyedLaneJSON struct {
	ID             string             `json:"id"`
	Cycles         int                `json:"cycles"`
	SaturationFlow Number             `json:"saturation_flow"`
	Low            Number             `json:"ci95_low"`
	High           Number             `json:"ci95_high"`
	StartLoss      Number             `json:"start_loss,omitzero"`
	EndLoss        Number             `json:"end_loss,omitzero"`
	Deviation      Number             `json:"standard_deviation,omitzero"`
	Variation      Number             `json:"cv_percent,omitzero"`
	MoreCycles     Number             `json:"more_cycles,omitzero"`
	Dropped        []droppedCycleJSON `json:"dropped"`
}

type droppedCycleJSON struct {
	Cycle  string `json:"cycle"`
	Reason string `json:"reason"`
}

type pcuFactorJSON struct {
	Class  string `json:"class"`
	Factor Number `json:"factor"`
	// Own puts all of the difference in the vehicle's own headway, one of the two that were timed.
	Own     Number `json:"own_headway_factor"`
	Samples int    `json:"samples"`
	InUse   Number `json:"in_use"`
}

func (c *Console) surveyedLaneJSON(r survey.Result, precision float64) surveyedLaneJSON {
	lane := surveyedLaneJSON{
		ID:             r.ID,
		Cycles:         r.Cycles,
		SaturationFlow: Rounded(r.Mean, 1),
		Dropped:        []droppedCycleJSON{},
	}
	if low, high, ok := r.Interval(); ok {
		lane.Low = Rounded(low, 1)
		lane.High = Rounded(high, 1)
		lane.Deviation = Rounded(r.Deviation, 1)
		lane.Variation = Rounded(percent*r.Variation(), 1)
	}
	if more, ok := r.MoreCycles(precision / percent); ok {
		lane.MoreCycles = Rounded(float64(more), 0)
	}
	if len(r.Kept) > 0 {
		lane.StartLoss = Rounded(r.StartLoss, 2)
	}
	if r.EndLoss != nil {
		lane.EndLoss = Rounded(*r.EndLoss, 2)
	}
	for _, d := range r.Dropped {
		lane.Dropped = append(lane.Dropped, droppedCycleJSON{d.ID, c.Lang.Phrase(d.Reason)})
	}
	return lane
}
