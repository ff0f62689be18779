package cli

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/stat"

	"retime/internal/capacity/priority"
	"retime/internal/format/table"
	"retime/internal/job"
	"retime/internal/view"
	"retime/timing"
)

type surveyJSON struct {
	Site        string      `json:"id"`
	Accepted    view.Number `json:"accepted,omitzero"`
	Rejected    view.Number `json:"rejected,omitzero"`
	CriticalGap view.Number `json:"critical_gap,omitzero"`
	FollowUp    view.Number `json:"follow_up,omitzero"`
}

func newSurveyCommand(a *app) *cobra.Command {
	var sheet sheetFlags
	var turns []int
	cmd := &cobra.Command{
		Use:   "survey FILE...",
		Short: "Find the critical gap, follow-up time and right-turn weight",
		Long: `Find the critical gap from a sheet with the columns gap, accepted and rejected (counts), or
gap and accepted (yes or no), and the follow-up time from one with the column headway and,
optionally, count. A column site keeps junctions apart.`,
		Example: "  retime priority survey gaps.csv headways.csv --right-turns 30,21,12",
		RunE: func(cmd *cobra.Command, paths []string) error {
			if len(paths) == 0 && turns == nil {
				return usageError(cmd, "missing FILE")
			}
			if turns != nil && (len(turns) != 3 || slices.Min(turns) < 0) {
				return usageError(cmd, "--right-turns takes three counts")
			}
			var sheets []*table.Sheet
			for _, path := range paths {
				more, err := sheet.read(a, path)
				if err != nil {
					return err
				}
				sheets = append(sheets, more...)
			}
			surveys, unread, err := priority.ReadSurveys(sheets)
			if err != nil {
				return err
			}
			return a.survey(surveys, turns, unreadColumns(unread))
		},
	}
	cmd.Flags().IntSliceVar(&turns, "right-turns", nil, "major right turns that gave no signal, signalled and were waited for, and signalled and were trusted, as `n,n,n`")
	sheet.add(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) survey(surveys []*priority.Survey, turns []int, assumed []timing.Phrase) error {
	object := struct {
		Sites       []surveyJSON `json:"sites"`
		CriticalGap view.Number  `json:"critical_gap,omitzero"`
		FollowUp    view.Number  `json:"follow_up,omitzero"`
		Measured    view.Number  `json:"right_turn_weight_measured,omitzero"`
		Peak        view.Number  `json:"right_turn_weight,omitzero"`
		view.NotesJSON
	}{Sites: []surveyJSON{}, NotesJSON: a.Notes(nil, assumed)}
	g := view.NewTable(view.TextColumn("Site"), view.NumberColumn("Accepted", ""), view.NumberColumn("Rejected", ""), view.NumberColumn("Critical gap", "s"), view.NumberColumn("Follow-up", "s"))
	var criticals, followUps []float64
	for _, s := range surveys {
		entry, cells := surveyJSON{Site: s.Site}, []any{s.Site, nil, nil, nil, nil}
		var critical, followUp float64
		var gapErr, headwayErr error
		if s.Gaps != nil {
			critical, gapErr = priority.CriticalGap(s.Gaps)
			counts := priority.Cumulate(s.Gaps)
			accepted, rejected := counts[len(counts)-1].Accepted, counts[0].Rejected
			entry.Accepted, entry.Rejected, entry.CriticalGap = view.Rounded(accepted, 0), view.Rounded(rejected, 0), view.Rounded(critical, 3)
			cells[1], cells[2], cells[3], criticals = view.Fixed(accepted, 0), view.Fixed(rejected, 0), view.Fixed(critical, 2), append(criticals, critical)
		}
		if s.Headways != nil {
			followUp, headwayErr = priority.FollowUp(s.Headways)
			entry.FollowUp, cells[4], followUps = view.Rounded(followUp, 3), view.Fixed(followUp, 2), append(followUps, followUp)
		}
		if err := cmp.Or(gapErr, headwayErr); err != nil {
			return fmt.Errorf("site %s: %w", cmp.Or(s.Site, "1"), err)
		}
		g.Row(cells...)
		object.Sites = append(object.Sites, entry)
	}
	critical, followUp := meanIfAny(criticals), meanIfAny(followUps)
	object.CriticalGap, object.FollowUp = roundedIfAny(critical, 3), roundedIfAny(followUp, 3)
	if len(surveys) > 1 {
		g.Rule()
		g.Row(timing.Say("mean"), nil, nil, fixedIfAny(critical, 2), fixedIfAny(followUp, 2))
	}
	var measured, peak float64
	if turns != nil {
		var err error
		if measured, peak, err = priority.RightTurnWeight(float64(turns[0]), float64(turns[1]), float64(turns[2])); err != nil {
			return err
		}
	}
	a.PrintTable(g)
	if turns != nil {
		a.Gap()
		a.Say("Right-turn weight: %.1f%% measured; %.1f%% for the peak", 100*measured, 100*peak)
		object.Measured, object.Peak = view.Rounded(100*measured, 3), view.Rounded(100*peak, 3)
	}
	a.PrintAssumptions(assumed)
	return a.PrintJSON(object)
}

func meanIfAny(values []float64) *float64 {
	if len(values) == 0 {
		return nil
	}
	return new(stat.Mean(values, nil))
}

// unreadColumns says which columns were passed over, since one of them may be a misnamed count.
func unreadColumns(names []string) []timing.Phrase {
	if len(names) == 0 {
		return nil
	}
	return []timing.Phrase{timing.Say("these columns are not read: %s", job.SomeOf(names))}
}
