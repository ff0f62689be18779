package fleet

import (
	"errors"
	"os/user"

	"retime/controller"
	"retime/internal/fleet/journal"
	"retime/internal/format/files"
	"retime/internal/job"
	"retime/timing"
)

// lockJournal takes the right to change controllers.
func lockJournal(access Access) (*journal.Journal, error) {
	if access.StateDir == "" {
		return nil, timing.Problem("there is no folder for the journal: set RETIME_STATE_DIR or --state-dir")
	}
	locked, err := journal.Lock(access.StateDir)
	if errors.Is(err, journal.ErrLocked) {
		return nil, job.Failure(timing.Problem("another push or rollback is running; try again when it has ended"))
	}
	return locked, err
}

// takeJournal locks the journal until the fleet is closed, and only then reads it, so that the
// history cannot go stale.
func (f *fleet) takeJournal() (err error) {
	f.journal, err = lockJournal(f.access)
	if err != nil {
		return err
	}
	_, err = f.readJournal()
	return err
}

// readJournal gives each target its records, and returns the pushes that they belong to.
func (f *fleet) readJournal() ([]journal.Entry, error) {
	if f.access.StateDir == "" {
		return nil, nil
	}
	byAddress := f.byAddress()
	entries, err := journal.Read(f.access.StateDir, func(address string) bool { return byAddress[address] != nil })
	if err != nil {
		return nil, err
	}
	for _, e := range entries {
		for _, r := range e.Records {
			if t := byAddress[r.Address]; t != nil {
				t.History = append(t.History, r)
			}
		}
	}
	return entries, nil
}

func (f *fleet) byAddress() map[string]*controller.Target {
	targets := map[string]*controller.Target{}
	for _, t := range f.targets {
		targets[t.Address] = t
	}
	return targets
}

// connectForJournal is [connect] for work on the journal, to which a study without addresses
// just has no history.
func connectForJournal(j *job.Job, access Access) (*fleet, error) {
	targets := chosenTargets(j)
	if noneHasAddress(targets) {
		return newFleet(access), nil
	}
	return connect(j, targets, access)
}

// entryOf describes the push of a job, for the journal.
func entryOf(j *job.Job) journal.Entry {
	e := journal.Entry{Study: files.Absolute(j.Path), Plan: files.Absolute(j.Choice.Plan), Periods: periodIDs(j)}
	if u, err := user.Current(); err == nil {
		e.User = u.Username
	}
	return e
}
