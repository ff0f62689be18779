package cli

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"retime/controller"
	"retime/internal/fleet"
	"retime/internal/job"
	"retime/internal/study"
	"retime/internal/view"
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

// patternToCall returns the pattern of the period that the flags choose, and the job's flags.
func patternToCall(s *study.Study, path string, f studyFlags) (int, studyFlags, error) {
	var ids []string
	for _, p := range s.Periods {
		ids = append(ids, p.ID)
		if p.ID != f.Period && (f.Period != "" || len(s.Periods) > 1) {
			continue
		}
		if p.Network == nil {
			f.Period, f.Plan = "", "" // free and flash have no plan
		}
		return fleet.Pattern(p), f, nil
	}
	if f.Period != "" {
		return 0, f, timing.Problem("%s has no period %q; it has %s", path, f.Period, job.SomeOf(ids))
	}
	return 0, f, timing.Problem("activate needs --period: %s has %s", path, job.SomeOf(ids))
}

func (a *app) activate(ctx context.Context, path string, f studyFlags, o activateFlags) error {
	s, err := a.loadStudy(path, f)
	pattern := 0
	if err == nil && !o.release {
		pattern, f, err = patternToCall(s, path, f)
	}
	if err != nil {
		return err
	}
	j, err := a.choose(s, path, f)
	if err == nil && pattern == 0 && !o.release {
		err = needPatterns(j)
	}
	if err == nil && f.Plan != "" {
		err = j.NeedTiming()
	}
	if err != nil {
		return err
	}
	targets, unplanned := callTargets(j)
	if missing := withoutAddress(targets); !o.release && len(missing) > 0 && len(missing) < len(targets) {
		return timing.Problem("%s gives no controller address for %s; add the addresses, or choose junctions with --only or --plan", path, job.SomeOf(missing))
	}
	log, err := a.lockJournal()
	if err != nil {
		return err
	}
	defer func() { _ = log.Close() }() // it only lets go of the lock
	if f.Plan != "" {
		if err := a.requirePlan(ctx, j); err != nil {
			return err
		}
	}
	controllers, findings, err := a.reach(j, targets)
	if err != nil {
		return err
	}
	defer controllers.Close()
	findings = append(unplanned, findings...)
	call := controller.PrepareCall(ctx, controllers.Targets, pattern)
	if !call.Ready() {
		err := a.printStatuses(controllers, call.Statuses, findings)
		return failure(errors.Join(err, timing.Problem("the pattern cannot be called; nothing was changed. --only or --plan leaves junctions out")))
	}
	if err := a.confirm(ctx, o.yes || !a.canAsk(), timing.Say("Put these controllers (%d) on %s now?", len(controllers.Targets), controller.PatternName(pattern))); err != nil {
		return err
	}
	if !o.release {
		a.Say("Calling %s, and waiting for the controllers to follow.", controller.PatternName(pattern))
	}
	err = call.Apply(ctx, o.wait)
	if each := a.printStatuses(controllers, call.Statuses, findings); each != nil {
		err = each
	}
	return failure(err)
}

// callTargets describes the chosen signals, less those that a given plan leaves out: push did not touch them either.
func callTargets(j *job.Job) (targets []*controller.Target, leftOut []timing.Finding) {
	p := j.Periods[0]
	for _, t := range chosenTargets(j) {
		if j.Choice.Plan == "" || p.Plans[t.Signal] != nil {
			targets = append(targets, t)
			continue
		}
		leftOut = append(leftOut, timing.Finding{Severity: timing.Warning, Rule: "not-pushed", Junction: t.Signal,
			Message: timing.Say("it has no plan for period %s, so it is not called", p.ID)})
	}
	return targets, leftOut
}

// requirePlan fails unless the controllers hold a job's plan, and it is a safe one.
func (a *app) requirePlan(ctx context.Context, j *job.Job) error {
	result, findings, err := a.diff(ctx, j, false)
	if n := job.CountErrors(findings); err == nil && n > 0 {
		err = failure(timing.Problem("the plan cannot be called (errors: %d); nothing was changed", n))
	}
	if err != nil && result != nil {
		return errors.Join(err, a.PrintJSON(result))
	}
	return err
}

func newStatusCommand(a *app) *cobra.Command {
	var f studyFlags
	cmd := &cobra.Command{
		Use:     "status STUDY",
		GroupID: groupControllers,
		Short:   "Show what each controller is running, and check its clock",
		Long:    "Show each controller's pattern, whether it is in step, and how far its clock is from this\ncomputer's. Exit status 1 if any cannot be read.",
		Example: "  retime status study.yaml\n  retime status study.yaml --json",
		Args:    takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			j, err := a.loadControllers(args[0], f)
			if err != nil {
				return err
			}
			controllers, findings, err := a.reach(j, chosenTargets(j))
			if err != nil {
				return err
			}
			defer controllers.Close()
			return failure(a.printStatuses(controllers, controller.ReadStatus(cmd.Context(), controllers.Targets), findings))
		},
	}
	f.add(cmd)
	_ = cmd.Flags().MarkHidden("period") // a controller has one status, whatever the period
	controllerFlags(cmd)
	a.jsonFlag(cmd)
	return cmd
}

type statusJSON struct {
	ID         string      `json:"id"`
	Address    string      `json:"address"`
	Model      string      `json:"model,omitempty"`
	Pattern    int         `json:"pattern,omitempty"`
	Period     string      `json:"period,omitempty"`
	InStep     bool        `json:"in_step"`
	State      string      `json:"state"`
	Source     string      `json:"source"`
	ClockDrift view.Number `json:"clock_drift,omitzero"`
	Error      string      `json:"error,omitempty"`
}

// printStatuses prints the table and the object, and returns the controllers' errors.
func (a *app) printStatuses(f *fleet.Fleet, statuses []controller.Status, findings []timing.Finding) error {
	g := view.NewTable(view.TextColumn("Junction"), view.TextColumn("Controller"), view.TextColumn("Model"), view.TextColumn("Running pattern"), view.TextColumn("Period"),
		view.TextColumn("State"), view.TextColumn("Chosen by"), view.NumberColumn("Clock drift", "s"))
	var list []statusJSON
	var standings []standing
	for i, s := range statuses {
		t := f.Targets[i]
		entry := statusJSON{ID: t.Signal, Address: t.Address, Model: s.Traits.Name, Pattern: s.Pattern, Period: s.Period, InStep: s.InStep,
			State: s.State.String(), Source: s.Source.String()}
		var running, drift any
		if s.Pattern != 0 {
			running = controller.PatternName(s.Pattern)
		}
		if s.Drift != nil {
			drift, entry.ClockDrift = view.Fixed(s.Drift.Seconds(), 0), view.Rounded(s.Drift.Seconds(), 0)
		}
		if s.Err != nil {
			entry.Error = s.Err.Error()
		}
		g.Row(t.Signal, t.Address, s.Traits.Name, running, s.Period, s.State, s.Source, drift)
		list, standings = append(list, entry), append(standings, standing{signal: t.Signal, address: t.Address, err: s.Err})
		findings = append(append(findings, s.Findings...), unsettled(t)...)
	}
	a.Heading("Controllers")
	a.PrintTable(g)
	a.PrintFindings(findings)
	return errors.Join(controllerErrors(standings), a.PrintJSON(struct {
		Controllers []statusJSON `json:"controllers"`
		view.NotesJSON
	}{list, a.Notes(findings, nil)}))
}

// unsettled warns if a controller's last push never came to an end.
func unsettled(t *controller.Target) []timing.Finding {
	if n := len(t.History); n > 0 && !t.History[n-1].Undone() && t.History[n-1].State != controller.Stored {
		return []timing.Finding{{Severity: timing.Warning, Rule: "unsettled-push", Junction: t.Signal,
			Message: timing.Say("push %d is still running or was cut off; rollback settles it", t.History[n-1].Push)}}
	}
	return nil
}
