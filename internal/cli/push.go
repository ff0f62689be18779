package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"retime/internal/fleet"
	"retime/internal/job"
	"retime/timing"
)

// fallbackSimulator is the one value of --fallback.
const fallbackSimulator = "simulator"

func newPushCommand(a *app) *cobra.Command {
	var f studyFlags
	var o fleet.PushOptions
	var yes bool
	var fallback string
	cmd := &cobra.Command{
		Use:     "push STUDY",
		GroupID: groupControllers,
		Short:   "Store a plan in the controllers, all of them or none",
		Long: `Read every controller, judge the plan against its own phases, minimums and clearances,
show the difference, and ask. Then record the old values, write, and read back. If anything
fails, or on Ctrl-C, every controller is restored. When every period is pushed and the study
gives their start times, the time-of-day schedule is replaced too.

If no junction has a controller address, the push is rehearsed on the simulator, with exit
status 3. It has not been tried on a real controller: try it on a bench first.`,
		Example: `  retime push study.yaml --plan plan.yaml --dry-run
  retime push study.yaml --plan plan.yaml --period am --yes`,
		Args: takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if fallback != "" && fallback != fallbackSimulator {
				return usageError(cmd, "--fallback is %q: the only fallback is simulator", fallback)
			}
			if o.Watch < 0 {
				return usageError(cmd, "--watch cannot be negative")
			}
			o.Fallback = fallback != ""
			j, err := a.loadTimed(args[0], f)
			if err != nil {
				return err
			}
			return a.push(cmd.Context(), j, o, yes)
		},
	}
	f.addPlan(cmd)
	cmd.Flags().BoolVarP(&yes, "yes", "y", false, "do not ask")
	cmd.Flags().BoolVar(&o.DryRun, "dry-run", false, "show the difference and stop")
	cmd.Flags().BoolVar(&o.Clearances, "clearances", false,
		"also write yellow, all-red and pedestrian times, which every pattern shares")
	cmd.Flags().BoolVar(&o.KeepSchedule, "keep-schedule", false, "leave the controllers' time-of-day schedules as they are")
	cmd.Flags().StringVar(&fallback, "fallback", "",
		"`simulator`: if a controller does not answer, rehearse the whole push instead")
	cmd.Flags().DurationVar(&o.Watch, "watch", 0, "watch for this `time`, such as two cycles, and undo the push if a controller starts to run free")
	completeWith(cmd, "fallback", fallbackSimulator)
	controllerFlags(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) push(ctx context.Context, j *job.Job, o fleet.PushOptions, yes bool) error {
	o.Progress = &progress{app: a}
	p, err := fleet.PreparePush(ctx, j, a.access(), o)
	if err != nil {
		return err
	}
	defer p.Close()
	a.fleetView().PrintPreparedPush(j, p)
	a.applyPush(ctx, p, yes || p.Rehearsal != nil)
	a.fleetView().PrintPushEnd(j, p)
	err = p.Err
	switch {
	case p.Outcome == fleet.NotTried:
		return err
	case err == nil && p.Rehearsal != nil:
		err = errRehearsed
	}
	return errors.Join(err, a.PrintJSON(a.fleetView().PushJSON(p)))
}

// applyPush also logs what became of each controller.
func (a *app) applyPush(ctx context.Context, p *fleet.Push, yes bool) {
	apply := func(ctx context.Context) {
		p.Apply(ctx)
		for _, s := range p.Standings {
			a.log.Info("pushed", zap.String("signal", s.Signal), zap.String("controller", s.Address),
				zap.String("state", string(s.State)), zap.Error(s.Err))
		}
	}
	a.applyIfAgreed(ctx, &p.Result, apply, yes, timing.Say("Write to these controllers (%d)?", p.Changing()))
}
