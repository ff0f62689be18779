package view

import (
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/timing"
)

type whatifJSON struct {
	ResultJSON
	VehicleHoursSaved Number     `json:"vehicle_hours_saved"`
	Base              ResultJSON `json:"base"`
}

// PrintTrial prints a period before and after some changes, as they were spelled, and returns the
// object for --json.
func (c *Console) PrintTrial(j *job.Job, trial *job.Trial, spelled string) any {
	c.PrintTitle(j, trial.Period)
	c.Say("What if: %s", spelled)
	c.notePart(trial.Period, trial.Before)
	c.printChangedPlans(trial.Period, trial.Changed)
	candidates := []candidate{{c.Lang.Label("Base"), trial.Before}, {c.Lang.Label("What if"), trial.After}}
	c.printComparison(j, candidates)
	c.printTrialSaving(trial.Before, trial.After)
	c.PrintNotes(trial.Notes)
	return whatifJSON{
		ResultJSON:        c.outcomeJSON(trial.Period, trial.After, trial.Notes),
		VehicleHoursSaved: Rounded(trial.Before.VehicleHours-trial.After.VehicleHours, 2),
		Base:              c.outcomeJSON(trial.Period, trial.Before, job.Notes{}.With(trial.Before)),
	}
}

// printTrialSaving is for the junctions of the trial alone, whose traffic may have been changed too.
func (c *Console) printTrialSaving(base, tried *whatif.Outcome) {
	if base.VehicleHours <= 0 {
		return
	}
	c.Gap()
	saved, share := whatif.Saving(base.Totals, tried.Totals)
	if saved >= 0 {
		c.Say("What if: saves %.1f vehicle-hours of delay an hour (%.0f%%) at these junctions.", saved, share)
	} else {
		c.Say("What if: adds %.1f vehicle-hours of delay an hour (%.0f%%) at these junctions.", -saved, share)
	}
	if base.Doubtful() {
		c.Say("%s", doubtfulBase(base.VC))
	}
}

// printChangedPlans shows each time that moved, because one change often moves several.
func (c *Console) printChangedPlans(p job.Period, changed whatif.Scenario) {
	table := NewTable(
		TextColumn("Junction"),
		TextColumn("Timing"),
		NumberColumn("Base", "s"),
		NumberColumn("What if", "s"),
	)
	signals := 0
	for _, s := range p.Timed() {
		before := p.Plans[s.ID]
		after := changed.Plans[s.ID]
		id := s.ID
		show := func(what timing.Phrase, from, to any) {
			if from == to {
				return
			}
			if id != "" {
				signals++
			}
			if signals <= MostDetailed || c.Verbose {
				table.Row(id, what, from, to)
			}
			id = ""
		}
		show(timing.Say("cycle"), before.Cycle, after.Cycle)
		if p.Controllers[s.ID].OffsetReference == timing.FirstGreen {
			show(timing.Say("offset"), before.Offset, after.Offset)
		} else { // --offset takes the first, and the controller the second
			show(timing.Say("offset to %s", job.EventName(timing.FirstGreen)), before.Offset, after.Offset)
			show(timing.Say("offset to %s", p.Controllers.Event(s.ID)), p.Controllers.Offset(s.ID, before),
				p.Controllers.Offset(s.ID, after))
		}
		show(timing.Say("sequence"), spellSequence(before.Sequence), spellSequence(after.Sequence))
		for i, t := range before.Phases {
			show(timing.Say("split of phase %s", t.ID), t.Split, after.Phases[i].Split)
			if after.Free {
				show(timing.Say("maximum green of phase %s", t.ID), job.SettingsOf(s, before, t).MaxGreen,
					job.SettingsOf(s, after, after.Phases[i]).MaxGreen)
			}
		}
	}
	c.Gap()
	c.PrintTable(table)
	if !c.Verbose {
		c.noteHiddenRows(signals - MostDetailed)
	}
}
