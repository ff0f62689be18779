package cli

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"retime/controller"
	"retime/internal/fleet"
	"retime/timing"
)

type activateFlags struct {
	release, yes bool
	wait         time.Duration
}

func newActivateCommand(a *app) *cobra.Command {
	var f studyFlags
	var o activateFlags
	cmd := &cobra.Command{
		Use:     "activate STUDY",
		GroupID: groupControllers,
		Short:   "Call a period's pattern, and wait until it runs in step",
		Long: `Call a period's pattern in every controller, and wait until each runs it in step and not
free. That can take several cycles. The call overrides the schedule until --release, or until
the controller's backup time runs out. With --plan, only the signals that it times are called,
and they must hold it. On a terminal it asks first.`,
		Example: "  retime activate study.yaml --period am\n  retime activate study.yaml --release",
		Args:    takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case o.release && f.Period+f.Plan != "":
				return usageError(cmd, "--release takes no --period or --plan")
			case cmd.Flags().Changed("wait") && o.wait <= 0:
				return usageError(cmd, "--wait must be above zero, such as 5m")
			}
			return a.activate(cmd.Context(), args[0], f, o)
		},
	}
	f.addPlan(cmd)
	cmd.Flags().Lookup("period").Usage = "the `period` to run; needed if the study has several"
	cmd.Flags().Lookup("plan").Usage = "refuse unless the controllers hold the plan in this `file`"
	cmd.Flags().BoolVar(&o.release, "release", false, "hand the controllers back to their schedules")
	cmd.Flags().BoolVarP(&o.yes, "yes", "y", false, "do not ask")
	cmd.Flags().DurationVar(&o.wait, "wait", 0, "longest `time` to wait for the pattern (default four cycles)")
	controllerFlags(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) activate(ctx context.Context, path string, f studyFlags, o activateFlags) error {
	s, err := a.loadStudy(path, f)
	if err != nil {
		return err
	}
	choose := fleet.ChooseCall
	if o.release {
		choose = fleet.ChooseRelease
	}
	call, err := choose(s, path, f.Choice)
	if err != nil {
		return err
	}
	activation, err := fleet.PrepareActivation(ctx, call, a.access())
	if err != nil {
		return err
	}
	defer activation.Close()
	if check := activation.PlanCheck; check != nil {
		a.fleetView().PrintDiff(call.Job, check)
		if check.Err != nil {
			return errors.Join(check.Err, a.PrintJSON(a.fleetView().ControllersJSON(check)))
		}
	}
	if activation.Statuses.Err != nil {
		return a.showStatuses(activation.Statuses)
	}
	a.fleetView().PrintIdentities(activation.Statuses)
	yes := o.yes || !a.canAsk()
	if !yes {
		a.fleetView().PrintFindings(activation.Statuses.Findings)
	}
	question := timing.Say("Put these controllers (%d) on %s now?",
		len(activation.Statuses.Controllers), controller.PatternName(call.Pattern))
	if err := a.confirm(ctx, yes, question); err != nil {
		return err
	}
	a.fleetView().PrintCalling(call)
	activation.Apply(ctx, o.wait)
	return a.showStatuses(activation.Statuses)
}
