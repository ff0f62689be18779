package fleet

import (
	"context"
	"errors"
	"slices"
	"time"

	"retime/controller"
	"retime/internal/fleet/journal"
	"retime/internal/job"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/internal/study"
	"retime/timing"
)

// Release is the pattern that hands controllers back to their schedules.
const Release = 0

// Call is a pattern, and the job whose controllers are to run it.
type Call struct {
	Job *job.Job
	// Pattern may also be [Release], [controller.Free] or [controller.Flash].
	Pattern int
}

// ChooseRelease is the call that hands the chosen controllers back to their schedules.
func ChooseRelease(s *study.Study, path string, c job.Choice) (Call, error) {
	j, err := job.Choose(s, path, c)
	return Call{j, Release}, err
}

// ChooseCall is the call of the chosen period, or of the study's only one.
func ChooseCall(s *study.Study, path string, c job.Choice) (Call, error) {
	period, err := periodToCall(s, path, c.Period)
	if err != nil {
		return Call{}, err
	}
	if period.Network == nil { // free and flash have no plan
		c.Period = ""
		c.Plan = ""
	}
	j, err := job.Choose(s, path, c)
	if err != nil {
		return Call{}, err
	}
	call := Call{j, patternOf(period)}
	if call.Pattern == 0 {
		err = needPatterns(j)
	}
	if err == nil && c.Plan != "" {
		err = j.NeedTiming()
	}
	return call, err
}

func periodToCall(s *study.Study, path, name string) (study.Period, error) {
	var ids []string
	for _, p := range s.Periods {
		if p.ID == name || name == "" && len(s.Periods) == 1 {
			return p, nil
		}
		ids = append(ids, p.ID)
	}
	if name != "" {
		return study.Period{}, timing.Problem("%s has no period %q; it has %s", path, name, job.SomeOf(ids))
	}
	return study.Period{}, timing.Problem("activate needs --period: %s has %s", path, job.SomeOf(ids))
}

// targets describes the chosen signals, less those that a given plan leaves out or runs free: push
// did not touch them either. A release is for a free signal too.
func (c Call) targets() (targets []*controller.Target, findings []timing.Finding) {
	p := c.Job.Periods[0]
	for _, t := range chosenTargets(c.Job) {
		plan := p.Plans[t.Signal]
		free := plan != nil && plan.Free && c.Pattern != Release && c.Pattern == patternOf(p.Period)
		if c.Job.Choice.Plan == "" && free {
			findings = append(findings, warning(rule.ModeChange, t.Signal, timing.Say(
				"it runs free in the study, and this calls whatever its pattern %d holds; with --plan, free signals are left out", c.Pattern)))
		}
		if c.Job.Choice.Plan == "" || plan != nil && !free {
			targets = append(targets, t)
			continue
		}
		why := timing.Say("it has no plan for period %s, so it is not called", term.Period(p.ID))
		if free {
			why = timing.Say("it runs free in period %s, so it is not called", term.Period(p.ID))
		}
		findings = append(findings, warning(rule.NotPushed, t.Signal, why))
	}
	return targets, findings
}

// Activation is a call about to be made. It may be applied unless PlanCheck or Statuses has an error.
type Activation struct {
	// PlanCheck compares the controllers with the job's plan file. It is nil without one.
	PlanCheck *Result
	// Statuses is from before the call, and then from after it. It is nil if PlanCheck has an error.
	Statuses *Statuses

	lock     *journal.Journal
	fleet    *fleet
	prepared *controller.Call
}

// PrepareActivation checks that each controller can run a call's pattern. It holds the journal
// until Close, so that no push changes the pattern meanwhile.
func PrepareActivation(ctx context.Context, call Call, access Access) (*Activation, error) {
	targets, findings := call.targets()
	missing := withoutAddress(targets)
	if call.Pattern != Release && len(missing) > 0 && len(missing) < len(targets) {
		return nil, timing.Problem("%s gives no controller address for %s; add the addresses, "+
			"or choose junctions with --only or --plan", call.Job.Path, job.SomeOf(missing))
	}
	lock, err := lockJournal(access)
	if err != nil {
		return nil, err
	}
	a := &Activation{lock: lock}
	if call.Job.Choice.Plan != "" {
		a.PlanCheck, err = checkPlan(ctx, call.Job, access)
		if err != nil {
			a.Close()
			return nil, err
		}
		if a.PlanCheck.Err != nil {
			return a, nil //nolint:nilerr // the refusal is in the result, to be shown with its differences
		}
	}
	a.fleet, err = reach(call.Job, targets, access)
	if err != nil {
		a.Close()
		return nil, err
	}
	a.fleet.leftOut = slices.Concat(findings, a.fleet.leftOut)
	a.prepared = controller.PrepareCall(ctx, a.fleet.targets, call.Pattern)
	a.Statuses = a.fleet.statuses(a.prepared.Statuses)
	if a.prepared.Ready() {
		return a, nil
	}
	refusal := timing.Problem("the pattern cannot be called; nothing was changed. --only or --plan leaves junctions out")
	a.Statuses.Err = job.Failure(errors.Join(a.Statuses.Err, refusal))
	return a, nil
}

// checkPlan gives a result with an error unless the controllers hold a job's plan, and it is a safe one.
func checkPlan(ctx context.Context, j *job.Job, access Access) (*Result, error) {
	const keepSchedule = true
	r, err := Diff(ctx, j, access, keepSchedule)
	if err != nil {
		return nil, err
	}
	if n := job.CountErrors(r.Findings); r.Err == nil && n > 0 {
		r.Err = job.Failure(timing.Problem("the plan cannot be called (errors: %d); nothing was changed", n))
	}
	return r, nil
}

// Apply makes the call, and waits until every controller runs the pattern in step. A wait of
// zero allows four cycles.
func (a *Activation) Apply(ctx context.Context, wait time.Duration) {
	if a.prepared == nil {
		a.Statuses = &Statuses{Err: errNotReady}
		return
	}
	err := a.prepared.Apply(ctx, wait)
	a.Statuses = a.fleet.statuses(a.prepared.Statuses)
	if a.Statuses.Err == nil {
		a.Statuses.Err = job.Failure(err)
	}
}

// Close ends the connections, and lets go of the journal.
func (a *Activation) Close() {
	a.fleet.close()
	_ = a.lock.Close() // it only lets go of the lock
}
