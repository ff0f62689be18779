package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/study"
	"retime/timing"
)

type whatifFlags struct {
	studyFlags
	changes        changeFlags
	coordinate     bool
	sweep          string
	from, to, step float64
	output         string
}

func newWhatifCommand(a *app) *cobra.Command {
	var f whatifFlags
	cmd := &cobra.Command{
		Use:     "whatif STUDY",
		GroupID: groupJudge,
		Short:   "See what a change of timing or traffic does, or sweep an offset or the cycle",
		Long: `Change a timing or its traffic, and see bands, delay, stops, queues and travel time beside
the base. Flags may be repeated and combined. A time with a sign is added to the present one.
WHERE is a junction, an approach such as EB, or both as ID:EB; without it a change applies everywhere.`,
		Example: `  retime whatif study.yaml --offset second=25
  retime whatif study.yaml --split first:2=+5 --demand +10%
  retime whatif study.yaml --cycle 100 --coordinate -o plan.yaml
  retime whatif study.yaml --sweep offset:second
  retime whatif study.yaml --sweep cycle --from 60 --to 120 --coordinate`,
		Args: takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.check(cmd); err != nil {
				return err
			}
			j, err := a.loadTimed(args[0], f.studyFlags)
			if err != nil {
				return err
			}
			changes, err := f.changes.parse(j, a.Notation(j.Study.Units).Speed)
			if err != nil {
				return err
			}
			if f.sweep != "" {
				return a.sweep(cmd, j, f, changes)
			}
			return a.whatif(cmd.Context(), j, f, changes)
		},
	}
	f.addPlan(cmd)
	f.addControl(cmd)
	f.changes.add(cmd)
	a.jsonFlag(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&f.coordinate, "coordinate", false, "after the changes, find the offsets of the widest bands anew")
	flags.StringVar(&f.sweep, "sweep", "", "try every value of `cycle` or offset:ID")
	flags.Float64Var(&f.from, "from", 0, "first value of the sweep, in `seconds`")
	flags.Float64Var(&f.to, "to", 0, "last value of the sweep, in `seconds`")
	flags.Float64Var(&f.step, "step", 0, "step of the sweep, in `seconds` (default 1 for an offset, 5 for the cycle)")
	flags.StringVarP(&f.output, "output", "o", "", "write the changed plan to this `file`, if it is safe")
	return cmd
}

func (f *whatifFlags) check(cmd *cobra.Command) error {
	given := cmd.Flags().Changed
	switch {
	case f.sweep == "" && (given("from") || given("to") || given("step")):
		return usageError(cmd, "--from, --to and --step need --sweep")
	case f.sweep == "" && !f.coordinate && len(f.changes.spelled()) == 0:
		return usageError(cmd, "nothing to change: give --offset, --split, --cycle, --speed, --demand or --sweep")
	case f.sweep != "" && f.output != "":
		return usageError(cmd, "a sweep makes no single plan: choose a value, then use -o")
	case f.sweep == "cycle" && given("cycle"):
		return usageError(cmd, "give --cycle or --sweep cycle, not both")
	case f.coordinate && (given("offset") || strings.HasPrefix(f.sweep, "offset")):
		return usageError(cmd, "--coordinate chooses the offsets itself, so it cannot go with a change of offset")
	}
	return nil
}

func (a *app) whatif(ctx context.Context, j *job.Job, f whatifFlags, changes []whatif.Change) error {
	if err := a.checkPlanOutput(j, f.output); err != nil {
		return err
	}
	var object any
	file := &study.PlanFile{}
	unsafe := 0
	for _, p := range j.Periods {
		trial, err := p.WhatIf(changes, f.coordinate)
		if err != nil {
			return err
		}
		if f.output != "" {
			plans, faults := trial.Keep()
			file.Set(p.ID, plans)
			unsafe += faults
		}
		object = a.PrintTrial(j, trial, f.spelled())
	}
	if unsafe > 0 {
		return job.Failure(timing.Problem("the changed plan is not safe to run (errors: %d), so %s was not written", unsafe,
			f.output))
	}
	if f.output != "" {
		if err := a.writePlans(ctx, j, f.output, file); err != nil {
			return err
		}
	}
	return a.PrintJSON(object)
}

func (f *whatifFlags) spelled() string {
	words := f.changes.spelled()
	if f.coordinate {
		words = append(words, "--coordinate")
	}
	return strings.Join(words, " ")
}
