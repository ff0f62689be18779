package fleet

import (
	"context"
	"slices"

	"retime/controller"
	"retime/internal/job"
	"retime/internal/rule"
	"retime/timing"
)

// Status is what one controller is running.
type Status struct {
	Signal, Address string
	controller.Status
}

// Statuses is what a job's controllers are running.
type Statuses struct {
	Controllers []Status
	Findings    []timing.Finding
	// Err says which could not be read or, after a call, did not follow it.
	Err error
}

// ReadStatuses asks each of the chosen controllers what it is running.
func ReadStatuses(ctx context.Context, j *job.Job, access Access) (*Statuses, error) {
	f, err := reach(j, chosenTargets(j), access)
	if err != nil {
		return nil, err
	}
	defer f.close()
	return f.statuses(controller.ReadStatus(ctx, f.targets)), nil
}

// statuses joins what the controllers told, in the order of the targets, with their history.
func (f *fleet) statuses(told []controller.Status) *Statuses {
	all := &Statuses{Findings: slices.Clone(f.leftOut)}
	var standings []Standing
	for i, status := range told {
		t := f.targets[i]
		all.Controllers = append(all.Controllers, Status{t.Signal, t.Address, status})
		all.Findings = append(all.Findings, status.Findings...)
		all.Findings = append(all.Findings, unsettled(t)...)
		standings = append(standings, Standing{Signal: t.Signal, Address: t.Address, Err: status.Err})
	}
	all.Err = job.Failure(controllerErrors(standings))
	return all
}

// unsettled warns if a controller's last push never came to an end.
func unsettled(t *controller.Target) []timing.Finding {
	if len(t.History) == 0 {
		return nil
	}
	last := t.History[len(t.History)-1]
	if last.Undone() || last.State == controller.Stored || last.State == controller.Overtaken {
		return nil
	}
	why := timing.Say("push %d is still running or was cut off; rollback settles it", last.Push)
	return []timing.Finding{warning(rule.UnsettledPush, t.Signal, why)}
}
