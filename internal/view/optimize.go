package view

import (
	"retime/internal/job"
	"retime/internal/view/locale"
	"retime/timing"
)

// PrintOptimized prints what the search found, and returns the object for --json.
func (c *Console) PrintOptimized(j *job.Job, best *job.Optimized) any {
	c.printRetimed(j, best.Retimed)
	c.printScores(best)
	c.printConventions(best)
	if best.Interrupted {
		c.Say("The search was interrupted. This is the best plan that it had found.")
	}
	c.PrintNotes(best.Notes)
	object := optimumJSON{
		ResultJSON:  c.retimedJSON(j, best.Retimed),
		savedJSON:   newSavedJSON(best.Saving),
		Before:      newVerdictJSON(best.Before),
		After:       newVerdictJSON(&best.After),
		Interrupted: best.Interrupted,
		Conventions: conventionsJSON{Kept: !best.Unconstrained},
	}
	if cost := best.ConventionsCost; cost != nil {
		object.Conventions.Cost = Rounded(max(cost.With-cost.Without, 0), 2)
	}
	object.addHCMDelay(best)
	return object
}

// addHCMDelay gives the whole network's delay: the pair of the saving, if there are both verdicts.
func (o *optimumJSON) addHCMDelay(best *job.Optimized) {
	o.After.HCMDelay = Rounded(best.Outcome.Evaluation.Delay, 2)
	if o.Before == nil {
		return
	}
	o.Before.HCMDelay = o.After.HCMDelay // without traffic, both are zero
	if o.Saving != nil {
		o.Before.HCMDelay = o.Saving.Before
		o.After.HCMDelay = o.Saving.After
	}
}

func (c *Console) printConventions(best *job.Optimized) {
	c.Gap()
	if !best.Unconstrained {
		c.Say("The search kept the standard's conventions. --unconstrained drops them, and says what they cost.")
		return
	}
	c.Say("This plan ignores the conventions of a plan that can be signed. Check its cycles, bands, crossings and waits.")
	cost := best.ConventionsCost
	if cost == nil {
		return
	}
	if hours := locale.AsShown(cost.With-cost.Without, 1); hours > 0 {
		c.Say("The conventions cost %.1f vehicle-hours of delay an hour (%.0f%% of the delay with them).", hours, percent*hours/cost.With)
	} else {
		c.Say("The conventions cost nothing here: the plan that keeps them has no more HCM delay.")
	}
}

func (c *Console) printScores(best *job.Optimized) {
	table := NewTable(
		TextColumn("Measure"),
		NumberColumn("Before", ""),
		NumberColumn("After", ""),
		NumberColumn("Change", "%"),
	)
	row := func(label timing.Phrase, decimals int, measure func(job.Verdict) float64) {
		after := measure(best.After)
		var was, change any
		if best.Before != nil {
			before := measure(*best.Before)
			was = Fixed(before, decimals)
			if before > 0 {
				change = Fixed(percent*(after/before-1), 1)
			}
		}
		table.Row(label, was, Fixed(after, decimals), change)
	}
	row(timing.Say("Delay in the flow model, veh·h/h"), 1, func(v job.Verdict) float64 { return v.Delay })
	row(timing.Say("Stops an hour in the flow model"), 0, func(v job.Verdict) float64 { return v.Stops })
	row(timing.Say("Index, at %.0f s a stop", best.StopPenalty), 1, func(v job.Verdict) float64 { return v.Index })
	if best.Period.FromPlan {
		c.Heading("The search's own measure, from the starting plan: not the saving to quote")
	} else {
		c.Heading("The search's own measure: not the saving to quote")
	}
	c.PrintTable(table)
}

type optimumJSON struct {
	ResultJSON
	savedJSON
	Before      *verdictJSON    `json:"before,omitempty"`
	After       *verdictJSON    `json:"after"`
	Interrupted bool            `json:"interrupted"`
	Conventions conventionsJSON `json:"conventions"`
}

type conventionsJSON struct {
	Kept bool   `json:"kept"`
	Cost Number `json:"cost,omitzero"` // vehicle-hours an hour
}

// verdictJSON is in vehicle-hours an hour, and stops an hour.
type verdictJSON struct {
	Delay    Number `json:"delay"`
	Stops    Number `json:"stops"`
	Index    Number `json:"index"`
	HCMDelay Number `json:"hcm_delay"`
}

func newVerdictJSON(v *job.Verdict) *verdictJSON {
	if v == nil {
		return nil
	}
	return &verdictJSON{Delay: Rounded(v.Delay, 2), Stops: Rounded(v.Stops, 0), Index: Rounded(v.Index, 2)}
}
