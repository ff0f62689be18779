package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"retime/internal/fleet"
	"retime/internal/job"
)

func newStatusCommand(a *app) *cobra.Command {
	var f studyFlags
	cmd := &cobra.Command{
		Use:     "status STUDY",
		GroupID: groupControllers,
		Short:   "Show what each controller is running, and check its clock",
		Long: `Show each controller's name, pattern and alarms, whether it is in step, and how far its clock
is from this computer's. Exit status 1 if any cannot be read.`,
		Example: "  retime status study.yaml\n  retime status study.yaml --json",
		Args:    takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			j, err := a.loadControllers(args[0], f)
			if err != nil {
				return err
			}
			statuses, err := fleet.ReadStatuses(cmd.Context(), j, a.access())
			if err != nil {
				return err
			}
			a.fleetView().PrintIdentities(statuses)
			return a.showStatuses(statuses)
		},
	}
	f.add(cmd)
	_ = cmd.Flags().MarkHidden("period") // a controller has one status, whatever the period
	controllerFlags(cmd)
	a.jsonFlag(cmd)
	return cmd
}

// showStatuses prints the table or the object, and returns the controllers' errors.
func (a *app) showStatuses(statuses *fleet.Statuses) error {
	a.fleetView().PrintStatuses(statuses)
	return errors.Join(statuses.Err, job.Failure(a.PrintJSON(a.fleetView().StatusesJSON(statuses))))
}
