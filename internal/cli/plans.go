package cli

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"retime/coordination"
	"retime/internal/job"
	"retime/internal/study"
	"retime/timing"
)

// planner times one period and prints the result. It returns the plans, and the object for --json.
type planner func(p job.Period) (coordination.Plans, any, error)

// planFlags gives a command that makes plans -o, --json and the flags that hold signals.
func (a *app) planFlags(cmd *cobra.Command, output *string) {
	cmd.Flags().BoolVar(&a.holds.Shared, "hold-shared", false,
		"with --only, keep the timing of the signals that other corridors share")
	cmd.Flags().BoolVar(&a.holds.Locked, "keep-locked", false, "keep the timing of the signals with Synchro's Lock Timings")
	cmd.Flags().StringVarP(output, "output", "o", "", "write the plan to this `file`")
	a.jsonFlag(cmd)
}

func fitCrossingsFlag(cmd *cobra.Command, fit *bool) {
	cmd.Flags().BoolVar(fit, "fit-crossings", false,
		"make every split long enough for its crossings, even those with a push button")
}

// makePlans times each period of a job, and writes the plans if every period has some.
func (a *app) makePlans(ctx context.Context, j *job.Job, output string, plan planner) error {
	if err := a.checkPlanOutput(j, output); err != nil {
		return err
	}
	if err := j.Hold(a.holds); err != nil {
		return err
	}
	file := &study.PlanFile{}
	var object any
	var unplanned []string
	for _, p := range j.Periods {
		if err := ctx.Err(); err != nil && len(file.Periods) == 0 {
			return err
		}
		plans, described, err := plan(p)
		if err != nil {
			return err
		}
		object = described
		file.Set(p.ID, plans)
		if len(plans) == 0 {
			unplanned = append(unplanned, p.ID)
		}
	}
	if len(unplanned) > 0 {
		problem := timing.Problem("no signal has a safe plan in period %s, so nothing was written", job.SomeOf(unplanned))
		return errors.Join(a.PrintJSON(object), job.Failure(problem))
	}
	// A search that was interrupted has returned its best plan, which is worth keeping.
	if err := a.writePlans(context.WithoutCancel(ctx), j, output, file); err != nil {
		return err
	}
	return a.PrintJSON(object)
}

// checkPlanOutput lets a new plan replace the one that it was made from, but no other input.
func (a *app) checkPlanOutput(j *job.Job, path string) error {
	a.inputs = slices.DeleteFunc(a.inputs, func(input string) bool { return input == j.Choice.Plan })
	a.protect(j.Study.Files...)
	return a.checkOutput(path)
}

// writePlans writes -o, if it was given. The file keeps the periods and junctions that
// --period and --only left out.
func (a *app) writePlans(ctx context.Context, j *job.Job, path string, file *study.PlanFile) error {
	if path == "" {
		a.Gap()
		a.Say("Nothing was saved: add -o plan.yaml to keep this plan.")
		return nil
	}
	data, err := j.MarshalPlans(path, file)
	if err != nil {
		return err
	}
	if err := a.writeOutput(ctx, path, data); err != nil {
		return err
	}
	a.Next(j.Command("evaluate", "--plan", path)...)
	return nil
}
