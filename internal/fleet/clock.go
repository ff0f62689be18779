package fleet

import (
	"context"
	"errors"
	"slices"

	"retime/controller"
	"retime/internal/fleet/journal"
	"retime/internal/job"
	"retime/internal/rule"
	"retime/timing"
)

// ClockSetting is this computer's time, about to be given to a job's controllers.
type ClockSetting struct {
	// Statuses is from before the setting, and then from after it. With an error, it cannot be applied.
	Statuses *Statuses

	lock     *journal.Journal
	fleet    *fleet
	prepared *controller.ClockSetting
}

// PrepareClocks reads the chosen controllers' clocks. It holds the journal until Close, as
// a new time may change the running pattern under a push.
func PrepareClocks(ctx context.Context, j *job.Job, access Access) (*ClockSetting, error) {
	lock, err := lockJournal(access)
	if err != nil {
		return nil, err
	}
	c := &ClockSetting{lock: lock}
	c.fleet, err = reach(j, chosenTargets(j), access)
	if err != nil {
		c.Close()
		return nil, err
	}
	c.prepared = controller.PrepareClocks(ctx, c.fleet.targets)
	c.Statuses = c.fleet.statuses(c.prepared.Statuses)
	if !c.prepared.Ready() {
		refusal := timing.Problem("no clock was set. --only leaves junctions out")
		c.Statuses.Err = job.Failure(errors.Join(c.Statuses.Err, refusal))
	}
	return c, nil
}

// Apply sets the clocks, and reads them back.
func (c *ClockSetting) Apply(ctx context.Context) {
	// The first reading has cleared the alarm of a power cut, which may be why a clock was wrong.
	alarms := slices.DeleteFunc(slices.Clone(c.Statuses.Findings), func(f timing.Finding) bool { return f.Rule != rule.Alarm })
	err := c.prepared.Apply(ctx)
	c.Statuses = c.fleet.statuses(c.prepared.Statuses)
	c.Statuses.Findings = job.DistinctFindings(c.Statuses.Findings, alarms)
	if c.Statuses.Err == nil {
		c.Statuses.Err = job.Failure(err)
	}
}

// Close ends the connections, and lets go of the journal.
func (c *ClockSetting) Close() {
	c.fleet.close()
	_ = c.lock.Close() // it only lets go of the lock
}
