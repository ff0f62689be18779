package fleet

import (
	"context"
	"errors"
	"slices"

	"retime/controller"
	"retime/internal/job"
)

// Discarded is the end of an unlock after which no transaction is open.
const Discarded Outcome = "discarded"

// The states that a controller has in an unlock.
const (
	StateOpen      controller.State = "open"
	StateClosed    controller.State = "closed"
	StateDiscarded controller.State = "discarded"
)

// Unlock discards the transactions that are open in a job's controllers.
type Unlock struct {
	Result

	fleet    *fleet
	prepared *controller.Unlock
}

// PrepareUnlock finds the open transactions. It holds the journal until Close, so none of them
// is that of a push which still runs on this computer.
func PrepareUnlock(ctx context.Context, j *job.Job, access Access, dryRun bool) (*Unlock, error) {
	f, err := connect(j, chosenTargets(j), access)
	if err != nil {
		return nil, err
	}
	if err := f.takeJournal(); err != nil {
		f.close()
		return nil, err
	}
	u := &Unlock{fleet: f, prepared: controller.PrepareUnlock(ctx, f.targets)}
	u.Standings = standingsOf(u.prepared.Updates)
	for i, open := range u.prepared.Open {
		switch s := &u.Standings[i]; {
		case open:
			s.State = StateOpen
		case s.Err == nil:
			s.State = StateClosed
		}
	}
	u.Findings = slices.Concat(f.leftOut, findingsOf(u.prepared.Updates))
	switch {
	case !u.prepared.Writes():
		u.conclude(Unchanged, Unread)
	case dryRun:
		u.conclude(DryRun, DryRun)
	default:
		u.Outcome = Ready
	}
	return u, nil
}

// Close ends the connections, and lets go of the journal.
func (u *Unlock) Close() { u.fleet.close() }

// Open counts the controllers that have a transaction open.
func (u *Unlock) Open() int {
	return len(slices.DeleteFunc(slices.Clone(u.Standings), func(s Standing) bool { return s.State != StateOpen }))
}

// Apply discards the transactions of an unlock that is [Ready].
func (u *Unlock) Apply(ctx context.Context) {
	if u.Outcome != Ready {
		u.Err = errors.Join(u.Err, errNotReady)
		return
	}
	if err := u.prepared.Apply(ctx, u.fleet.journal); errors.Is(err, context.Canceled) {
		u.Decline(err)
		return
	}
	for i, update := range u.prepared.Updates {
		s := &u.Standings[i]
		s.Err = update.Err
		if s.State == StateOpen && s.Err == nil {
			s.State = StateDiscarded
		}
	}
	u.conclude(Discarded, Unknown)
}

// conclude ends in one way, or in another if any controller has an error.
func (u *Unlock) conclude(well, badly Outcome) {
	u.Outcome = well
	if err := controllerErrors(u.Standings); err != nil {
		u.end(badly, job.Failure(err))
	}
}
