package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"retime/internal/fleet"
	"retime/internal/job"
	"retime/timing"
)

func newUnlockCommand(a *app) *cobra.Command {
	var f studyFlags
	var yes, dryRun bool
	cmd := &cobra.Command{
		Use:     "unlock STUDY",
		GroupID: groupControllers,
		Short:   "Discard a transaction that was left open in a controller",
		Long: `Show which of the study's NTCIP controllers have a database transaction open, ask, and
discard it without committing. Such a transaction never times out, and shuts out every writer.
Make sure first that nobody is writing: the rest of their values would go live on their own.
One that another community opened needs the administrator's in RETIME_SNMP_WRITE_COMMUNITY.`,
		Example: "  retime unlock study.yaml --dry-run\n  retime unlock study.yaml --yes",
		Args:    takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			j, err := a.loadControllers(args[0], f)
			if err != nil {
				return err
			}
			return a.unlock(cmd.Context(), j, dryRun, yes)
		},
	}
	f.addOnly(cmd)
	cmd.Flags().BoolVarP(&yes, "yes", "y", false, "do not ask")
	cmd.Flags().BoolVar(&dryRun, "dry-run", false, "show the open transactions and stop")
	controllerFlags(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) unlock(ctx context.Context, j *job.Job, dryRun, yes bool) error {
	u, err := fleet.PrepareUnlock(ctx, j, a.access(), dryRun)
	if err != nil {
		return err
	}
	defer u.Close()
	a.fleetView().PrintPreparedUnlock(u)
	a.applyIfAgreed(ctx, &u.Result, u.Apply, yes, timing.Say("Discard the open transactions (%d)?", u.Open()))
	a.fleetView().PrintUnlockEnd(u)
	return errors.Join(u.Err, a.PrintJSON(a.fleetView().ControllersJSON(&u.Result)))
}
