package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"retime/internal/fleet"
)

func newDiffCommand(a *app) *cobra.Command {
	var f studyFlags
	var keepSchedule bool
	cmd := &cobra.Command{
		Use:     "diff STUDY",
		GroupID: groupControllers,
		Short:   "Show how the controllers differ from a plan",
		Long: `Compare the controllers with a plan, or with the study's timing: cycles, offsets, splits,
sequences, yellows, all-reds and the schedule. Exit status 1 if any differs or cannot be read.`,
		Example: "  retime diff study.yaml --plan plan.yaml\n  retime diff study.yaml --period am --json",
		Args:    takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			j, err := a.loadTimed(args[0], f)
			if err != nil {
				return err
			}
			r, err := fleet.Diff(cmd.Context(), j, a.access(), keepSchedule)
			if err != nil {
				return err
			}
			a.fleetView().PrintDiff(j, r)
			return errors.Join(r.Err, a.PrintJSON(a.fleetView().ControllersJSON(r)))
		},
	}
	f.addPlan(cmd)
	cmd.Flags().BoolVar(&keepSchedule, "keep-schedule", false, "do not compare the time-of-day schedules")
	controllerFlags(cmd)
	a.jsonFlag(cmd)
	return cmd
}
