package cli

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"retime/coordination"
	"retime/internal/capacity/street"
	"retime/internal/job/whatif"
	"retime/internal/study"
	"retime/timing"
)

// planner is a command that makes plans.
type planner struct {
	output string // -o
	// plan times one period.
	plan func(p period) (*coordination.Result, error)
	// extend, if set, prints the command's own section of a period. It returns the object
	// for --json, which embeds the one that it is given.
	extend func(p period, result *coordination.Result, object resultJSON) any
}

// addFlags gives a command -o and --json.
func (m *planner) addFlags(a *app, cmd *cobra.Command) {
	cmd.Flags().StringVarP(&m.output, "output", "o", "", "write the plan to this `file`")
	a.jsonFlag(cmd)
}

// makePlans times each period of a job, validates and prints the plans, and writes them.
func (a *app) makePlans(ctx context.Context, j *job, m planner) error {
	if err := a.checkPlanOutput(j, m.output); err != nil {
		return err
	}
	file := &study.PlanFile{}
	var object any
	var unplanned []string
	for _, p := range j.periods {
		if err := ctx.Err(); err != nil && len(file.Periods) == 0 {
			return err
		}
		result, err := m.plan(p)
		if err != nil {
			return err
		}
		outcome := keepValid(p, result)
		a.printTitle(j, p)
		a.printSteps(p, result)
		a.printPlans(j, outcome)
		shared := a.gradedJSON(j, p, outcome, result)
		if object = shared; m.extend != nil {
			object = m.extend(p, result, shared)
		}
		a.printFindings(result.Findings)
		a.printAssumptions(result.Assumptions)
		if file.Set(p.ID, result.Plans); len(result.Plans) == 0 {
			unplanned = append(unplanned, p.ID)
		}
	}
	if len(unplanned) > 0 {
		return errors.Join(a.printJSON(object), failure(timing.Problem("no signal has a safe plan in period %s, so nothing was written", someOf(unplanned))))
	}
	// A search that was interrupted has returned its best plan, which is worth keeping.
	if err := a.writePlans(context.WithoutCancel(ctx), j, m.output, file); err != nil {
		return err
	}
	return a.printJSON(object)
}

// gradedJSON is [app.outcomeJSON] with the corridors' levels of service, which the text
// leaves to evaluate.
func (a *app) gradedJSON(j *job, p period, outcome *whatif.Outcome, result *coordination.Result) resultJSON {
	if !a.json {
		return resultJSON{}
	}
	p.Unsignalised = nil
	graded, notes := j.assess(p, result.Plans, outcome, street.Options{}), *result
	notes.Assumptions = slices.Concat(notes.Assumptions, graded.Assumptions)
	object := a.outcomeJSON(p, outcome, &notes)
	object.addGrades(graded)
	return object
}

// keepValid takes every plan with an error out of a result, and completes its findings
// and assumptions. It returns how the rest performs.
func keepValid(p period, result *coordination.Result) *whatif.Outcome {
	outcome := p.measure(result.Plans)
	if outcome.Errors() > 0 {
		dropUnsafe(result, outcome)
		outcome = p.measure(result.Plans)
		result.Bands = coordination.MeasureBands(p.network, result.Plans)
	}
	own := slices.DeleteFunc(result.Findings, func(f timing.Finding) bool { return f.Severity == timing.Error || whatif.OnCapacity(f) })
	result.Findings = distinctFindings(p.findings, own, keptTenths(p, result.Plans), outcome.Findings)
	result.Assumptions = slices.Concat(p.assumptions, result.Assumptions, outcome.Assumptions)
	return outcome
}

// keptTenths warns of each plan that has kept the tenths of an imported timing.
func keptTenths(p period, plans coordination.Plans) (findings []timing.Finding) {
	for _, s := range p.network.Signals {
		if plan := plans[s.ID]; plan != nil && !plan.InWholeSeconds() {
			findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: "whole-seconds", Junction: s.ID,
				Message: timing.Say("the timing that was kept has tenths of a second, so it cannot be pushed; start from a plan that design made")})
		}
	}
	return findings
}

func dropUnsafe(result *coordination.Result, outcome *whatif.Outcome) {
	signalAt := map[string]string{}
	for _, junction := range outcome.Junctions {
		signalAt[junction.Performance.ID] = junction.Signal.ID
	}
	result.Plans = maps.Clone(result.Plans)
	for _, f := range outcome.Findings {
		// A plan without a cycle has no outcome, and its finding names the signal.
		if id := cmp.Or(signalAt[f.Junction], f.Junction); f.Severity == timing.Error && result.Plans[id] != nil {
			delete(result.Plans, id)
			result.Findings = append(result.Findings, timing.Finding{Severity: timing.Warning, Rule: "not-retimed", Junction: id,
				Message: timing.Say("left out of the plan: %s", f.Message)})
		}
	}
}

// checkPlanOutput lets a new plan replace the one that it was made from, but no other input.
func (a *app) checkPlanOutput(j *job, path string) error {
	a.inputs = slices.DeleteFunc(a.inputs, func(input string) bool { return input == j.flags.plan })
	a.protect(j.study.Files...)
	return a.checkOutput(path)
}

// writePlans writes -o, if it was given. The file keeps the periods and junctions that
// --period and --only left out.
func (a *app) writePlans(ctx context.Context, j *job, path string, file *study.PlanFile) error {
	if path == "" {
		a.gap()
		a.say("Nothing was saved: add -o plan.yaml to keep this plan.")
		return nil
	}
	data, err := marshalPlans(j, path, file)
	if err != nil {
		return err
	}
	if err := a.writeOutput(ctx, path, data); err != nil {
		return err
	}
	a.next(j.command("evaluate", "--plan", path)...)
	return nil
}

func marshalPlans(j *job, path string, file *study.PlanFile) ([]byte, error) {
	if j.flags.period == "" && j.flags.only == nil {
		return study.MarshalPlan(j.study, file)
	}
	var only []string
	if j.flags.only != nil {
		for _, s := range j.periods[0].network.Signals {
			only = append(only, s.ID)
		}
	}
	return study.MergePlan(path, j.study, file, only)
}

// printSteps prints the worked calculation, which a result has only if it was asked for.
func (a *app) printSteps(p period, result *coordination.Result) {
	for _, s := range p.network.Signals {
		a.list(timing.Say("Calculation for %s", s.ID), result.Designs[s.ID].Steps)
	}
	a.list(timing.Say("Coordination"), result.Steps)
}
