package cli

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"retime/internal/fleet"
	"retime/internal/job"
	"retime/internal/rule/term"
	"retime/timing"
)

func newSetClockCommand(a *app) *cobra.Command {
	var f studyFlags
	var yes bool
	cmd := &cobra.Command{
		Use:     "set-clock STUDY",
		GroupID: groupControllers,
		Short:   "Set the controllers' clocks to this computer's",
		Long: `Show each controller's name and clock, and ask. Then set the clocks to this computer's, which
must itself be right, and read them back. Time zone and daylight saving are left as they are.
A new time can change the scheduled pattern, and rollback does not undo it.`,
		Example: "  retime set-clock study.yaml\n  retime set-clock study.yaml --only west --yes",
		Args:    takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			j, err := a.loadControllers(args[0], f)
			if err != nil {
				return err
			}
			return a.setClocks(cmd.Context(), j, yes)
		},
	}
	f.addOnly(cmd)
	cmd.Flags().BoolVarP(&yes, "yes", "y", false, "do not ask")
	controllerFlags(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) setClocks(ctx context.Context, j *job.Job, yes bool) error {
	setting, err := fleet.PrepareClocks(ctx, j, a.access())
	if err != nil {
		return err
	}
	defer setting.Close()
	a.fleetView().PrintIdentities(setting.Statuses)
	if setting.Statuses.Err != nil {
		return a.showStatuses(setting.Statuses)
	}
	a.fleetView().PrintStatuses(setting.Statuses)
	question := timing.Say("Set these clocks (%d) to this computer's, which shows %s?",
		len(setting.Statuses.Controllers), term.Date(time.Now().Format(time.DateTime)))
	if err := a.confirm(ctx, yes, question); err != nil {
		return err
	}
	setting.Apply(ctx)
	if err := a.showStatuses(setting.Statuses); err != nil {
		return err
	}
	a.fleetView().PrintClocksSet()
	return nil
}
