package view

import (
	"retime/internal/job"
	"retime/timing"
)

type gapSurveyJSON struct {
	Sites       []surveyJSON `json:"sites"`
	CriticalGap Number       `json:"critical_gap,omitzero"`
	FollowUp    Number       `json:"follow_up,omitzero"`
	Measured    Number       `json:"right_turn_weight_measured,omitzero"`
	Peak        Number       `json:"right_turn_weight,omitzero"`
	NotesJSON
}

type surveyJSON struct {
	Site        string `json:"id"`
	Accepted    Number `json:"accepted,omitzero"`
	Rejected    Number `json:"rejected,omitzero"`
	CriticalGap Number `json:"critical_gap,omitzero"`
	FollowUp    Number `json:"follow_up,omitzero"`
}

// PrintGapSurvey prints critical gaps and follow-up times, and returns the object for --json.
func (c *Console) PrintGapSurvey(survey *job.GapSurvey) any {
	object := gapSurveyJSON{
		Sites:       []surveyJSON{},
		CriticalGap: roundedIfAny(survey.CriticalGap, 3),
		FollowUp:    roundedIfAny(survey.FollowUp, 3),
		NotesJSON:   c.notesJSON(survey.Notes),
	}
	table := NewTable(
		TextColumn("Site"),
		NumberColumn("Accepted", ""),
		NumberColumn("Rejected", ""),
		NumberColumn("Critical gap", "s"),
		NumberColumn("Follow-up", "s"),
	)
	for _, s := range survey.Sites {
		table.Row(s.ID, fixedIfAny(s.Accepted, 0), fixedIfAny(s.Rejected, 0), fixedIfAny(s.CriticalGap, 2),
			fixedIfAny(s.FollowUp, 2))
		entry := surveyJSON{
			Site:        s.ID,
			Accepted:    roundedIfAny(s.Accepted, 0),
			Rejected:    roundedIfAny(s.Rejected, 0),
			CriticalGap: roundedIfAny(s.CriticalGap, 3),
			FollowUp:    roundedIfAny(s.FollowUp, 3),
		}
		object.Sites = append(object.Sites, entry)
	}
	if len(survey.Sites) > 1 {
		table.Rule()
		table.Row(timing.Say("mean"), nil, nil, fixedIfAny(survey.CriticalGap, 2), fixedIfAny(survey.FollowUp, 2))
	}
	c.PrintTable(table)
	if w := survey.RightTurns; w != nil {
		c.Gap()
		c.Say("Right-turn weight: %.1f%% measured; %.1f%% for the peak", percent*w.Measured, percent*w.Peak)
		object.Measured = Rounded(percent*w.Measured, 3)
		object.Peak = Rounded(percent*w.Peak, 3)
	}
	c.PrintNotes(survey.Notes)
	return object
}
