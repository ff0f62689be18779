package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"retime/internal/job"
	"retime/timing"
)

func newValidateCommand(a *app) *cobra.Command {
	var f studyFlags
	cmd := &cobra.Command{
		Use:     "validate STUDY",
		GroupID: groupJudge,
		Short:   "Check a timing for conflicts, short clearances and other faults",
		Long: `Check the study's own timing, or the junctions of a plan. An error is unsafe or cannot
run, and gives exit status 1. A warning is for the engineer to judge.`,
		Example: "  retime validate study.yaml\n  retime validate study.yaml --plan plan.yaml --json",
		Args:    takes("STUDY"),
		RunE: func(_ *cobra.Command, args []string) error {
			j, err := a.loadTimed(args[0], f)
			if err != nil {
				return err
			}
			return a.validate(j)
		},
	}
	f.addPlan(cmd)
	f.addControl(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) validate(j *job.Job) error {
	errorCount := 0
	var object any
	for _, p := range j.Periods {
		notes := p.Validate()
		errorCount += job.CountErrors(notes.Findings)
		object = a.PrintValidated(j, p, notes)
	}
	if errorCount > 0 {
		if j.Choice.Plan == "" {
			a.Next(j.Command("design", "-o", "plan.yaml")...)
		}
		return errors.Join(a.PrintJSON(object),
			job.Failure(timing.Problem("the timing is not safe to run (errors: %d)", errorCount)))
	}
	if j.Choice.Plan == "" {
		a.Next(j.Command("evaluate")...)
	} else {
		a.Next(j.Command("push", "--plan", j.Choice.Plan, "--dry-run")...)
	}
	return a.PrintJSON(object)
}
