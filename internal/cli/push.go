package cli

import (
	"context"
	"errors"
	"os/user"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"retime/controller"
	"retime/internal/fleet"
	"retime/internal/fleet/journal"
	"retime/internal/job"
	"retime/internal/view"
	"retime/timing"
)

type pushFlags struct {
	yes, dryRun, clearances, keepSchedule bool
	fallback                              string
	// brief leaves out the differences and the warnings.
	brief bool
}

func newPushCommand(a *app) *cobra.Command {
	var f studyFlags
	var o pushFlags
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
			if o.fallback != "" && o.fallback != "simulator" {
				return usageError(cmd, "--fallback is %q: the only fallback is simulator", o.fallback)
			}
			j, err := a.loadTimed(args[0], f)
			if err != nil {
				return err
			}
			return a.push(cmd.Context(), j, o)
		},
	}
	f.addPlan(cmd)
	cmd.Flags().BoolVarP(&o.yes, "yes", "y", false, "do not ask")
	cmd.Flags().BoolVar(&o.dryRun, "dry-run", false, "show the difference and stop")
	cmd.Flags().BoolVar(&o.clearances, "clearances", false, "also write yellow, all-red and pedestrian times, which every pattern shares")
	cmd.Flags().BoolVar(&o.keepSchedule, "keep-schedule", false, "leave the controllers' time-of-day schedules as they are")
	cmd.Flags().StringVar(&o.fallback, "fallback", "", "`simulator`: if a controller does not answer, rehearse the whole push instead")
	completeWith(cmd, "fallback", "simulator")
	controllerFlags(cmd)
	a.jsonFlag(cmd)
	return cmd
}

// pushJSON is the object of push, rollback and diff.
type pushJSON struct {
	Push        int              `json:"push,omitempty"`
	Result      string           `json:"result"`
	Rehearsed   bool             `json:"rehearsed"`
	Controllers []controllerJSON `json:"controllers"`
	view.NotesJSON
}

// pushRun is one push on its way.
type pushRun struct {
	*app
	job      *job.Job
	flags    pushFlags
	progress progress

	number      int
	result      string
	rehearsed   bool
	standings   []standing
	findings    []timing.Finding
	assumptions []timing.Phrase
}

func (a *app) push(ctx context.Context, j *job.Job, o pushFlags) error {
	r := &pushRun{app: a, job: j, flags: o, progress: progress{app: a}}
	err := r.run(ctx)
	if r.result == "" {
		return err
	}
	if err == nil && r.rehearsed {
		err = errRehearsed
	}
	return errors.Join(err, a.PrintJSON(pushJSON{r.number, r.result, r.rehearsed, controllersJSON(r.standings), a.Notes(r.findings, r.assumptions)}))
}

// rehearse pushes a job's plans to simulated controllers across loopback sockets, and
// prints a short account. It returns nil once all of them were read back.
func (a *app) rehearse(ctx context.Context, j *job.Job) error {
	r := &pushRun{app: a, job: j, flags: pushFlags{brief: true}, progress: progress{app: a}}
	if err := needPatterns(j); err != nil {
		return err
	}
	return r.rehearse(ctx, plannedTargets(j), timing.Say("no real controller is used"))
}

func (r *pushRun) run(ctx context.Context) error {
	j := r.job
	missing := withoutAddress(plannedTargets(j))
	nowhere := len(missing) == len(plannedTargets(j))
	if nowhere && len(j.Periods) == 1 && j.Periods[0].Pattern == 0 {
		r.assumePattern()
	}
	if err := needPatterns(j); err != nil {
		return err
	}
	targets := r.targets()
	if nowhere {
		err := r.rehearse(ctx, targets, timing.Say("no junction has a controller address"))
		if err == nil {
			r.Say("To reach a controller, give its junction an address in the study: %s", sampleAddress(targets))
		}
		return err
	}
	if len(missing) > 0 {
		return timing.Problem("%s gives no controller address for %s, and half a corridor on a new plan is worse than none\nAdd the addresses, or choose junctions with --only", j.Path, job.SomeOf(missing))
	}
	f, _, err := r.connect(j, targets)
	if err != nil {
		return err
	}
	defer f.Close()
	var log *journal.Journal
	if !r.flags.dryRun {
		if log, err = r.lockJournal(); err != nil {
			return err
		}
		defer func() { _ = log.Close() }() // it only lets go of the lock
		log.Next = r.entry()
	}
	if _, err := r.readHistory(f); err != nil {
		return err
	}
	push := r.prepare(ctx, f)
	if standings, findings := standingsOf(push.Updates); r.flags.fallback != "" && ctx.Err() == nil &&
		errors.Is(controllerErrors(standings), controller.ErrUnreachable) && !timing.HasErrors(findings) {
		for _, o := range standings {
			if o.err != nil {
				r.warn("unreachable", o.signal, timing.Say("%s", o.err))
			}
		}
		return r.rehearse(ctx, targets, timing.Say("a controller does not answer"))
	}
	if err := r.finish(ctx, push, log); err != nil || r.result != "stored" {
		return err
	}
	r.Gap()
	r.Say("Push %d is stored in every controller and was read back. To undo it: retime rollback %s", r.number, job.ShellWord(j.Path))
	r.Next(j.Command("status")...)
	return nil
}

// assumePattern gives a rehearsal's one period a pattern that no other has.
func (r *pushRun) assumePattern() {
	periods, chosen := r.job.Study.Periods, &r.job.Periods[0]
	for _, p := range periods {
		chosen.Pattern = max(chosen.Pattern, p.Pattern+1)
	}
	for i := range periods {
		if periods[i].ID == chosen.ID {
			periods[i].Pattern = chosen.Pattern
		}
	}
	r.assumptions = append(r.assumptions, timing.Say("period %s has no pattern in the study; the rehearsal uses pattern %d", chosen.ID, chosen.Pattern))
}

func (r *pushRun) warn(rule, signal string, message timing.Phrase) {
	r.findings = append(r.findings, timing.Finding{Severity: timing.Warning, Rule: rule, Junction: signal, Message: message})
}

func (r *pushRun) targets() []*controller.Target {
	j := r.job
	targets := plannedTargets(j)
	scheduled := false
	for _, p := range j.Study.Periods {
		scheduled = scheduled || len(p.Schedule) > 0
	}
	for _, t := range targets {
		switch {
		case r.flags.keepSchedule || j.Choice.Period != "":
			t.Schedule = nil
		case scheduled && len(t.Schedule) == 0:
			r.warn("schedule-kept", t.Signal, timing.Say("it lacks a plan for some period, so its schedule is left as it is"))
		}
	}
	for _, p := range j.Periods {
		r.findings = job.DistinctFindings(r.findings, job.FindingsAt(p.Findings, p.Timed()), job.CycleMismatches(p.Chosen, p.Plans))
		for _, s := range p.Chosen.Signals {
			if p.Plans[s.ID] == nil {
				r.warn("not-pushed", s.ID, timing.Say("it has no plan for period %s, so that is not pushed", p.ID))
			}
		}
	}
	return targets
}

func (r *pushRun) entry() journal.Entry {
	absolute := func(path string) string {
		if full, err := filepath.Abs(path); err == nil && path != "" {
			return full
		}
		return path
	}
	e := journal.Entry{Study: absolute(r.job.Path), Plan: absolute(r.job.Choice.Plan)}
	if u, err := user.Current(); err == nil {
		e.User = u.Username
	}
	for _, p := range r.job.Periods {
		e.Periods = append(e.Periods, p.ID)
	}
	return e
}

func (r *pushRun) prepare(ctx context.Context, f *fleet.Fleet) (push *controller.Push) {
	options := controller.Options{Clearances: r.flags.clearances, Progress: r.progress.step}
	r.progress.during(timing.Say("Reading"), len(f.Targets), func() { push = controller.Prepare(ctx, f.Targets, options) })
	return push
}

func (r *pushRun) rehearse(ctx context.Context, targets []*controller.Target, why timing.Phrase) error {
	r.rehearsed, r.flags.yes = true, true
	r.Heading("REHEARSAL on simulated controllers: %s", why)
	var findings []timing.Finding
	for _, t := range targets {
		findings = append(findings, controller.Check(t)...)
	}
	if findings = job.DistinctFindings(r.findings, findings); timing.HasErrors(findings) {
		r.findings = findings
		r.PrintFindings(findings)
		return r.refuse(nil)
	}
	f, err := fleet.Rehearse(targets)
	if err != nil {
		return failure(err)
	}
	defer f.Close()
	r.assumptions = append(r.assumptions, timing.Say("the simulated controllers have the plan's own phases and clearances, and no patterns"))
	if err := r.finish(ctx, r.prepare(ctx, f), journal.Forgetful{}); err != nil {
		return err
	}
	r.Gap()
	r.Say("Only rehearsed on the simulator: NO REAL CONTROLLER WAS CHANGED.")
	return nil
}

func (r *pushRun) refuse(cause error) error {
	r.result = "refused"
	if n := job.CountErrors(r.findings); n > 0 {
		cause = errors.Join(timing.Problem("the plan cannot be pushed (errors: %d)", n), cause)
	}
	failed := func(rule string) bool {
		return slices.ContainsFunc(r.findings, func(f timing.Finding) bool { return f.Severity == timing.Error && f.Rule == rule })
	}
	end := timing.Problem("nothing was changed")
	switch {
	case errors.Is(cause, controller.ErrUnreachable) && r.flags.fallback == "":
		end = timing.Problem("%w; to try the push without the controllers, add --fallback simulator", end)
	case failed("whole-seconds"):
		end = timing.Problem("%w; 'retime design' makes a plan in whole seconds", end)
	case failed("interval-too-short"):
		end = timing.Problem("%w; to write the plan's clearances and pedestrian times too, add --clearances", end)
	case failed("controller-minimum"):
		end = timing.Problem("%w; give the study the controllers' own minimums and clearances, and design again", end)
	}
	return failure(errors.Join(cause, end))
}

// finish shows a prepared push, asks, and applies it.
func (r *pushRun) finish(ctx context.Context, push *controller.Push, log controller.Journal) error {
	standings, findings := standingsOf(push.Updates)
	r.standings, r.findings = standings, job.DistinctFindings(r.findings, findings)
	ready := push.Ready() && !timing.HasErrors(r.findings)
	if !r.flags.brief || !ready {
		if ready && (!r.rehearsed || r.Verbose || len(standings) <= view.MostDetailed) {
			r.printChangesTo(r.job, standings)
		}
		r.PrintFindings(r.findings)
		r.PrintAssumptions(r.assumptions)
	}
	switch {
	case ctx.Err() != nil:
		return r.refuse(ctx.Err())
	case !ready:
		return r.refuse(controllerErrors(standings))
	case !push.Writes():
		r.result = "unchanged"
		r.Gap()
		r.Say("Every controller already holds the plan. Nothing was written.")
		return nil
	case r.flags.dryRun:
		r.result = "dry-run"
		r.printStandings(standings)
		r.Gap()
		r.Say("Dry run: nothing was written.")
		return nil
	}
	changing := len(slices.DeleteFunc(slices.Clone(standings), func(o standing) bool { return len(o.changes) == 0 }))
	if err := r.confirm(ctx, r.flags.yes, timing.Say("Write to these controllers (%d)?", changing)); err != nil {
		r.result = "refused"
		return err
	}
	var err error
	r.progress.during(timing.Say("Writing"), changing, func() { err = push.Apply(ctx, log) })
	return r.report(push, err)
}

// report tells where each controller stands after an attempt.
func (r *pushRun) report(push *controller.Push, err error) error {
	var unknown []string
	shown := len(r.findings)
	for i, u := range push.Updates {
		o := &r.standings[i]
		if o.err = u.Err; len(o.changes) > 0 {
			o.state, r.number = string(u.Record.State), u.Record.Push
		}
		if u.Record.State == controller.Unknown {
			unknown = append(unknown, o.signal)
		}
		r.findings = append(r.findings, u.Findings...)
		r.log.Info("pushed", zap.String("signal", o.signal), zap.String("controller", o.address), zap.String("state", o.state), zap.Error(u.Err))
	}
	r.findings = job.DistinctFindings(r.findings)
	r.printStandings(r.standings)
	r.PrintFindings(r.findings[shown:])
	if err == nil {
		if r.result = "stored"; r.number == 0 && !r.rehearsed {
			r.result = "unchanged"
		}
		return nil
	}
	// With no controller at fault and no number, it is the journal that could not be written.
	if r.number == 0 && controllerErrors(r.standings) == nil && !errors.Is(err, context.Canceled) {
		r.result = "refused"
		return timing.Problem("%w\nnothing was changed", err)
	}
	if each := controllerErrors(r.standings); each != nil && !errors.Is(err, context.Canceled) {
		err = each
	}
	if len(unknown) > 0 {
		r.result = "unknown"
		return failure(timing.Problem("the push failed: %w\nThe state of %s is unknown: it may hold the old plan or the new. When it answers again, run: retime rollback %s",
			err, job.SomeOf(unknown), job.ShellWord(r.job.Path)))
	}
	r.result = "restored"
	return failure(timing.Problem("the push failed: %w\nNothing of it remains: each controller that was written to has been restored", err))
}
