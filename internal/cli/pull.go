package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"retime/internal/fleet"
	"retime/internal/job"
)

func newPullCommand(a *app) *cobra.Command {
	var f studyFlags
	var output string
	cmd := &cobra.Command{
		Use:     "pull STUDY",
		GroupID: groupControllers,
		Short:   "Read the plans that the controllers hold",
		Long: `Read each period's pattern from the controllers, with their own clearances. Offsets are
converted from each controller's reference point. -o is written only if all were read.`,
		Example: "  retime pull study.yaml\n  retime pull study.yaml --period am -o street.yaml",
		Args:    takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			j, err := a.load(args[0], f)
			if err != nil {
				return err
			}
			return a.pull(cmd.Context(), j, output)
		},
	}
	f.add(cmd)
	cmd.Flags().StringVarP(&output, "output", "o", "", "write the plan to this `file`")
	controllerFlags(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) pull(ctx context.Context, j *job.Job, output string) error {
	p, err := fleet.PreparePull(j, a.access())
	if err != nil {
		return err
	}
	defer p.Close()
	a.protect(p.Files()...)
	if err := a.checkPlanOutput(j, output); err != nil {
		return err
	}
	pulled := p.Read(ctx)
	a.fleetView().PrintPulled(j, pulled)
	err = a.savePulled(ctx, j, pulled, output)
	first := j.Periods[0]
	object := a.PlanJSON(first, pulled.File.Period(first.ID), job.Notes{Findings: pulled.Findings})
	return errors.Join(err, a.PrintJSON(object))
}

func (a *app) savePulled(ctx context.Context, j *job.Job, pulled *fleet.Pulled, output string) error {
	if output == "" {
		return pulled.Err
	}
	if err := pulled.CheckSave(output); err != nil {
		return err
	}
	return a.writePlans(ctx, j, output, pulled.File)
}
