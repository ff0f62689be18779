package fleet

import (
	"context"
	"errors"
	"slices"

	"retime/controller"
	"retime/internal/job"
	"retime/timing"
)

// Diff compares the controllers with a job's timing. The outcome is [Unchanged] if all hold it,
// [Differs] if any does not, and otherwise [Unread].
func Diff(ctx context.Context, j *job.Job, access Access, keepSchedule bool) (*Result, error) {
	if err := needPatterns(j); err != nil {
		return nil, err
	}
	if err := needPatternPlans(j); err != nil {
		return nil, err
	}
	f, err := reach(j, plannedTargets(j), access)
	if err != nil {
		return nil, err
	}
	defer f.close()
	if !coversSchedule(j, keepSchedule) {
		dropSchedules(f.targets)
	}
	updates := controller.Compare(ctx, f.targets)
	r := &Result{Standings: standingsOf(updates)}
	r.Findings = slices.Concat(f.leftOut, keyedByHand(j), findingsOf(updates))

	var differing, unfit []string
	for _, s := range r.Standings {
		switch {
		case s.State == StateDiffers:
			differing = append(differing, s.Signal)
		case s.State == StateUnread && s.Err == nil:
			unfit = append(unfit, s.Signal)
		}
	}
	unread := controllerErrors(r.Standings)
	if len(unfit) > 0 {
		unread = errors.Join(timing.Problem("no controller could hold the plan of %s, so it was not compared; "+
			"'retime pull' shows what they hold", job.SomeOf(unfit)), unread)
	}
	switch {
	case len(differing) > 0:
		r.end(Differs, job.Failure(errors.Join(notHeld(j, differing), unread)))
	case unread != nil:
		r.end(Unread, job.Failure(unread))
	default:
		r.Outcome = Unchanged
	}
	return r, nil
}

func notHeld(j *job.Job, signals []string) error {
	if j.Choice.Plan == "" {
		return timing.Problem("the study's timing is not what these controllers hold: %s\n"+
			"To compare them with a plan, add --plan", job.SomeOf(signals))
	}
	return timing.Problem("the plan is not what these controllers hold: %s", job.SomeOf(signals))
}
