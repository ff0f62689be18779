package fleet

import (
	"context"
	"errors"

	"retime/controller"
	"retime/internal/fleet/journal"
	"retime/internal/job"
	"retime/timing"
)

// Changing counts the controllers that have values to be written.
func (p *Push) Changing() int {
	n := 0
	for _, s := range p.Standings {
		if len(s.Changes) > 0 {
			n++
		}
	}
	return n
}

// Apply stores a push that is [Ready], and restores every controller if any fails. The result
// then says where each stands.
func (p *Push) Apply(ctx context.Context) {
	if p.Outcome != Ready {
		p.Err = errors.Join(p.Err, errNotReady)
		return
	}
	p.Applied = true
	var log controller.Journal = journal.Forgetful{}
	if p.Rehearsal == nil {
		log = p.real.journal
	}
	p.options.Progress.Start(timing.Say("Writing"), p.Changing())
	err := p.prepared.Apply(ctx, log)
	p.options.Progress.Finish()

	for i, u := range p.prepared.Updates {
		s := &p.Standings[i]
		s.Err = u.Err
		if len(s.Changes) > 0 {
			s.State = u.Record.State
			p.Number = u.Record.Push
		}
	}
	p.noteLater(p.prepared.Updates)
	switch {
	case err != nil:
		p.fail(err)
	case p.Number == 0 && p.Rehearsal == nil:
		p.Outcome = Unchanged
	default:
		p.Outcome = Stored
	}
}

// fail tells what is left of a push that did not succeed.
func (p *Push) fail(err error) {
	if !errors.Is(err, context.Canceled) {
		each := controllerErrors(p.Standings)
		switch {
		case each != nil:
			err = each
		case p.Number == 0:
			// With no controller at fault and no number, it is the journal that could not be written.
			p.end(Refused, timing.Problem("%w\nnothing was changed", err))
			return
		}
	}
	inState := func(state controller.State) (signals []string) {
		for _, u := range p.prepared.Updates {
			if u.Record.State == state {
				signals = append(signals, u.Target.Signal)
			}
		}
		return signals
	}
	unknown, overtaken := inState(controller.Unknown), inState(controller.Overtaken)
	switch {
	case len(unknown) > 0:
		err = timing.Problem("the push failed: %w\n"+
			"The state of %s is unknown: it may hold the old plan or the new. When it answers again, run: retime rollback %s",
			err, job.SomeOf(unknown), job.ShellWord(p.job.Path))
	case len(overtaken) > 0:
		err = timing.Problem("the push failed: %w", err)
	default:
		p.end(Restored, job.Failure(timing.Problem("the push failed: %w\n"+
			"Nothing of it remains: each controller that was written to has been restored", err)))
		return
	}
	p.end(Unknown, job.Failure(errors.Join(err, leftAlone(overtaken))))
}

// leftAlone tells of the controllers that were not restored, as that would undo someone else's work.
func leftAlone(signals []string) error {
	if len(signals) == 0 {
		return nil
	}
	return timing.Problem("Not restored: %s holds neither the old plan nor the new, as when another writer has changed it. "+
		"'retime diff' shows what it holds, and 'retime rollback --force' puts the old plan back", job.SomeOf(signals))
}
