package cli

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"retime/controller"
	"retime/coordination"
	"retime/internal/job"
	"retime/internal/study"
	"retime/internal/view"
	"retime/timing"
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
	if err := needPatterns(j); err != nil {
		return err
	}
	f, unaddressed, err := a.reach(j, chosenTargets(j))
	if err != nil {
		return err
	}
	defer f.Close()
	if err := a.checkPlanOutput(j, output); err != nil {
		return err
	}
	var ids []string
	for _, p := range j.Periods {
		ids = append(ids, p.ID)
	}
	holdings := controller.Pull(ctx, f.Targets, ids)
	findings, standings := unaddressed, []standing{}
	for i, h := range holdings {
		findings = append(findings, h.Findings...)
		standings = append(standings, standing{signal: f.Targets[i].Signal, address: f.Targets[i].Address, err: h.Err})
	}
	failures := []error{controllerErrors(standings)}
	if timing.HasErrors(findings) {
		failures = append(failures, timing.Problem("a controller lacks a period's pattern"))
	}
	file, strange := &study.PlanFile{}, false
	for _, p := range j.Periods {
		plans := coordination.Plans{}
		for i, h := range holdings {
			if plan := h.Plans[p.ID]; plan != nil {
				plans[f.Targets[i].Signal] = plan
			}
		}
		verdict := judgePulled(p, plans)
		strange = strange || slices.ContainsFunc(verdict, func(f timing.Finding) bool { return f.Rule == "unknown-phase" })
		findings = job.DistinctFindings(findings, verdict)
		file.Set(p.ID, plans)
		a.PrintTitle(j, p)
		a.Gap()
		a.printPulled(p, plans)
	}
	a.PrintFindings(findings)
	err = failure(errors.Join(failures...))
	switch {
	case err != nil || output == "":
	case strange:
		err = failure(timing.Problem("a controller runs phases that the study lacks, so %s was not written", output))
	default:
		err = a.writePlans(ctx, j, output, file)
	}
	first := j.Periods[0]
	return errors.Join(err, a.PrintJSON(a.PlanJSON(first, file.Period(first.ID), job.Notes{Findings: findings})))
}

func judgePulled(p job.Period, plans coordination.Plans) (findings []timing.Finding) {
	for _, s := range p.Chosen.Signals {
		if plan := plans[s.ID]; plan != nil {
			findings = append(findings, timing.Validate(s, plan, p.Chosen.Standard)...)
		}
	}
	return findings
}

func (a *app) printPulled(p job.Period, plans coordination.Plans) {
	g := view.NewTable(view.TextColumn("Junction"), view.NumberColumn("Cycle", "s"), view.NumberColumn("Offset", "s"), view.TextColumn("Phase"), view.NumberColumn("Start", "s"),
		view.NumberColumn("Split", "s"), view.NumberColumn("LPI", "s"), view.NumberColumn("Green", "s"), view.NumberColumn("Yellow", "s"), view.NumberColumn("All-red", "s"),
		view.NumberColumn("Walk", "s"), view.NumberColumn("Flashing", "s"))
	for _, s := range p.Chosen.Signals {
		plan := plans[s.ID]
		if plan == nil {
			continue
		}
		head := []any{s.ID, plan.Cycle, plan.Offset}
		for i, start := range plan.Starts() {
			t := plan.Phases[i]
			g.Row(append(head, t.ID, (start + t.LPI).Mod(plan.Cycle), t.Split, view.UnlessZero(t.LPI), t.Green(), t.Yellow, t.AllRed, view.UnlessZero(t.Walk), view.UnlessZero(t.Flashing))...)
			head = make([]any, len(head))
		}
	}
	a.PrintTable(g)
}

func newDiffCommand(a *app) *cobra.Command {
	var f studyFlags
	var keepSchedule bool
	cmd := &cobra.Command{
		Use:     "diff STUDY",
		GroupID: groupControllers,
		Short:   "Show how the controllers differ from a plan",
		Long: `Compare the controllers with a plan, or with the study's timing: cycles, offsets, splits,
sequences, yellows, all-reds and the schedule. Exit status 1 if any differs or cannot be read.`,
		Example: "  retime diff study.yaml --plan plan.yaml\n  retime diff study.yaml --period am --json",
		Args:    takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			j, err := a.loadTimed(args[0], f)
			if err != nil {
				return err
			}
			result, _, err := a.diff(cmd.Context(), j, !keepSchedule && f.Period == "")
			if result == nil {
				return err
			}
			return errors.Join(err, a.PrintJSON(result))
		},
	}
	f.addPlan(cmd)
	cmd.Flags().BoolVar(&keepSchedule, "keep-schedule", false, "do not compare the time-of-day schedules")
	controllerFlags(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) diff(ctx context.Context, j *job.Job, schedules bool) (*pushJSON, []timing.Finding, error) {
	if err := needPatterns(j); err != nil {
		return nil, nil, err
	}
	f, unaddressed, err := a.reach(j, plannedTargets(j))
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	for _, t := range f.Targets {
		if !schedules {
			t.Schedule = nil
		}
	}
	standings, findings := standingsOf(controller.Compare(ctx, f.Targets))
	findings = append(unaddressed, findings...)
	a.printChangesTo(j, standings)
	a.PrintFindings(findings)
	a.printStandings(standings)
	result := &pushJSON{Result: stateUnchanged, Controllers: controllersJSON(standings), NotesJSON: a.Notes(findings, nil)}
	var differing, unfit []string
	for _, o := range standings {
		if o.state == stateDiffers {
			differing = append(differing, o.signal)
		} else if o.state == stateUnread && o.err == nil {
			unfit = append(unfit, o.signal)
		}
	}
	if err = controllerErrors(standings); len(unfit) > 0 {
		err = errors.Join(timing.Problem("no controller could hold the plan of %s, so it was not compared; 'retime pull' shows what they hold", job.SomeOf(unfit)), err)
	}
	if err != nil {
		result.Result = stateUnread
	}
	if len(differing) > 0 {
		drift := timing.Problem("the plan is not what these controllers hold: %s", job.SomeOf(differing))
		if j.Choice.Plan == "" {
			drift = timing.Problem("the study's timing is not what these controllers hold: %s\nTo compare them with a plan, add --plan", job.SomeOf(differing))
		}
		result.Result, err = stateDiffers, errors.Join(drift, err)
	}
	return result, findings, failure(err)
}
