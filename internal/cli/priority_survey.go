package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"retime/internal/format/table"
	"retime/internal/job"
)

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
			survey, err := job.SurveyGaps(sheets, turns)
			if err != nil {
				return err
			}
			return a.PrintJSON(a.PrintGapSurvey(survey))
		},
	}
	cmd.Flags().IntSliceVar(&turns, "right-turns", nil,
		"major right turns that gave no signal, signalled and were waited for, and signalled and were trusted, as `n,n,n`")
	sheet.add(cmd)
	a.jsonFlag(cmd)
	return cmd
}
