package fleet

import (
	"context"
	"errors"

	"retime/controller"
	"retime/internal/fleet/journal"
	"retime/internal/format/files"
	"retime/internal/job"
	"retime/internal/rule"
	"retime/timing"
)

// RollbackOptions adjust a rollback.
type RollbackOptions struct {
	DryRun bool
	// Force overwrites values that someone else has changed since the push.
	Force bool
}

// Rollback undoes the push whose Number it has.
type Rollback struct {
	Result

	fleet    *fleet
	prepared *controller.Rollback
}

// PrepareRollback finds the last push to a job's controllers that is not yet undone, and reads
// them. It holds the journal until Close.
func PrepareRollback(ctx context.Context, j *job.Job, access Access, o RollbackOptions) (*Rollback, error) {
	f, err := connectForJournal(j, access)
	if err != nil {
		return nil, err
	}
	if err := f.takeJournal(); err != nil {
		f.close()
		return nil, err
	}
	r := &Rollback{fleet: f, prepared: controller.PrepareRollback(ctx, f.targets, o.Force)}
	r.Number = r.prepared.Push
	r.Standings = standingsOf(r.prepared.Updates)
	for i := range r.Standings {
		r.Standings[i].Changes = r.prepared.Changes(i)
	}
	r.Findings = append(findingsOf(r.prepared.Updates), r.outOfReach(j)...)
	switch {
	case r.Number == 0:
		r.Outcome = Unchanged
	case !r.prepared.Ready():
		r.end(Refused, job.Failure(timing.Problem("push %d cannot be undone as it stands (errors: %d); nothing was changed",
			r.Number, job.CountErrors(r.Findings))))
	case o.DryRun:
		r.end(DryRun, job.Failure(controllerErrors(r.Standings)))
	default:
		r.Outcome = Ready
	}
	return r, nil
}

// Close ends the connections, and lets go of the journal.
func (r *Rollback) Close() { r.fleet.close() }

// outOfReach warns of controllers that this push, or a later one from the same study,
// changed at addresses that the study no longer has.
func (r *Rollback) outOfReach(j *job.Job) []timing.Finding {
	chosen := r.fleet.byAddress()
	// It cannot well fail: the journal is locked, and has just been read.
	entries, _ := journal.Read(r.fleet.access.StateDir, func(address string) bool { return chosen[address] == nil })
	var findings []timing.Finding
	for _, e := range entries {
		laterFromStudy := e.Push > r.Number && j.Choice.Only == nil && files.Same(e.Study, j.Path)
		if e.Push != r.Number && !laterFromStudy {
			continue
		}
		for _, record := range e.Records {
			if !record.Undone() {
				why := timing.Say("push %d also changed %s, which is not among the chosen controllers", e.Push, record.Address)
				findings = append(findings, warning(rule.NotRolledBack, record.Signal, why))
			}
		}
	}
	return findings
}

// Apply restores the controllers of a rollback that is [Ready]. The result then says where each stands.
func (r *Rollback) Apply(ctx context.Context) {
	if r.Outcome != Ready {
		r.Err = errors.Join(r.Err, errNotReady)
		return
	}
	err := r.prepared.Apply(ctx, r.fleet.journal)
	var overtaken []string
	for i, u := range r.prepared.Updates {
		s := &r.Standings[i]
		s.Err = u.Err
		s.State = controller.Unknown
		if u.Record.Undone() {
			s.State = u.Record.State
		} else if u.Err != nil && !errors.Is(u.Err, controller.ErrUnreachable) && u.Record.State == controller.Overtaken {
			s.State = controller.Overtaken
			overtaken = append(overtaken, s.Signal)
		}
	}
	r.noteLater(r.prepared.Updates)
	if err == nil {
		r.Outcome = Restored
		return
	}
	if each := controllerErrors(r.Standings); errors.Is(each, controller.ErrUnreachable) {
		err = each
	}
	err = timing.Problem("%w\n"+
		"Push %d is not wholly undone: run rollback again to settle the unknown controllers", err, r.Number)
	r.end(Unknown, job.Failure(errors.Join(err, leftAlone(overtaken))))
}
