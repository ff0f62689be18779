package cli

import (
	"github.com/spf13/cobra"

	"retime/coordination"
)

func newClearancesCommand(a *app) *cobra.Command {
	var f studyFlags
	cmd := &cobra.Command{
		Use:     "clearances STUDY",
		GroupID: groupJudge,
		Short:   "Tabulate yellows and all-reds beside those that the standard asks",
		Long: `List each phase's yellow and all-red as the study states them and as the standard computes them,
with the speed, grade and distance used. With --plan, the plan's times stand beside them.
Nothing is changed: 'retime design --recompute-clearances' lengthens those that are short.`,
		Example: "  retime clearances study.yaml\n  retime clearances synchro.csv --plan plan.yaml --only 12 --json",
		Args:    takes("STUDY"),
		RunE: func(_ *cobra.Command, args []string) error {
			j, err := a.load(args[0], f)
			if err != nil {
				return err
			}
			var object any
			for _, p := range j.Periods {
				var plans coordination.Plans
				if p.FromPlan {
					plans = p.Plans
				}
				object = a.PrintClearances(j, p, p.Clearances(plans))
			}
			return a.PrintJSON(object)
		},
	}
	f.addPlan(cmd)
	f.addControl(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func recomputeClearancesFlag(cmd *cobra.Command, recompute *bool) {
	cmd.Flags().BoolVar(recompute, "recompute-clearances", false,
		"lengthen each yellow and all-red that is under the standard's, and tabulate them")
}
