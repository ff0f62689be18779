package cli

import (
	"os"

	"github.com/spf13/cobra"

	"retime/internal/study"
	"retime/timing"
)

func newInitCommand(a *app) *cobra.Command {
	var output, from string
	var sheet firstStudyFlags
	cmd := &cobra.Command{
		Use:     "init [FILE]",
		GroupID: groupStart,
		Short:   "Write a commented study to start from",
		Long: `Write a commented study to start from. It designs as it stands. FILE is study.yaml unless
given, and must not exist; -o replaces a file. --from a count sheet gives its junctions and
periods, with lanes and phases marked as guesses to check. --from a file that 'retime inspect -o'
saved gives the controllers' phases, timing and schedule.`,
		Example: "  retime init\n  retime init avenida.yaml --from counts.xls\n  retime init avenida.yaml --from held.json",
		Args:    takesAtMost("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if output != "" && len(args) > 0 {
				return usageError(cmd, "give FILE or -o, not both")
			}
			if output == "" {
				output = append(args, "study.yaml")[0]
				if _, err := os.Lstat(output); err == nil {
					return timing.Problem("%s exists already: choose another name, or replace it with -o", output)
				}
			}
			if cmd.Flags().Changed("from") {
				return a.initFrom(cmd, from, output, &sheet)
			}
			if err := refuseSheetFlags(cmd); err != nil {
				return err
			}
			if err := a.writeOutput(cmd.Context(), output, study.StarterIn(a.Lang.Lang())); err != nil {
				return err
			}
			a.Say("It describes a synthetic street. Edit it to describe yours.")
			a.Next("design", output, "-o", "plan.yaml")
			return nil
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to this `file`, even if it exists")
	cmd.Flags().StringVar(&from, "from", "", "make the study from this `file`: a count sheet, or what inspect saved")
	sheet.add(cmd)
	return cmd
}
