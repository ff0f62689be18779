package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"retime/internal/fleet"
	"retime/internal/job"
	"retime/timing"
)

func newRollbackCommand(a *app) *cobra.Command {
	var f studyFlags
	var o fleet.RollbackOptions
	var yes bool
	cmd := &cobra.Command{
		Use:     "rollback STUDY",
		GroupID: groupControllers,
		Short:   "Undo the last push",
		Long: `Undo the last push to the study's controllers that is not yet undone, from the journal.
It also settles a push that was cut off. A value that someone else has changed since is not
overwritten without --force. Run it again to undo the push before.`,
		Example: "  retime rollback study.yaml\n  retime rollback study.yaml --yes",
		Args:    takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			j, err := a.loadControllers(args[0], f)
			if err != nil {
				return err
			}
			return a.rollback(cmd.Context(), j, o, yes)
		},
	}
	f.addOnly(cmd)
	cmd.Flags().BoolVarP(&yes, "yes", "y", false, "do not ask")
	cmd.Flags().BoolVar(&o.DryRun, "dry-run", false, "show the difference and stop")
	cmd.Flags().BoolVar(&o.Force, "force", false, "overwrite values that someone else has changed since the push")
	controllerFlags(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) rollback(ctx context.Context, j *job.Job, o fleet.RollbackOptions, yes bool) error {
	r, err := fleet.PrepareRollback(ctx, j, a.access(), o)
	if err != nil {
		return err
	}
	defer r.Close()
	a.fleetView().PrintPreparedRollback(r)
	a.applyIfAgreed(ctx, &r.Result, r.Apply, yes, timing.Say("Restore these controllers (%d)?", len(r.Standings)))
	a.fleetView().PrintRollbackEnd(r)
	return errors.Join(r.Err, a.PrintJSON(a.fleetView().ControllersJSON(&r.Result)))
}
