package controller

import (
	"context"
	"errors"
	"slices"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

// reversedSteps returns the steps that undo a record.
func reversedSteps(r *Record) []journalStep {
	var steps []journalStep
	for _, step := range slices.Backward(r.steps) {
		step.Changes = reversed(step.Changes)
		steps = append(steps, step)
	}
	return steps
}

// restoreTries allows for a restart, a passing refusal or a late copy of an earlier write.
const restoreTries = 3

var errOvertaken = timing.Problem("it is left as it is")

// restore brings back the old values and records the outcome.
func (w *writer) restore(ctx context.Context, steps []journalStep) error {
	r := w.Record
	if r.State == Pending {
		r.State = Untouched
		return w.journal.Save(r)
	}
	var err error
	for range restoreTries {
		err = w.undo(ctx, steps)
		if err == nil || errors.Is(err, ErrUnreachable) || errors.Is(err, errOvertaken) {
			break
		}
	}
	r.State = Restored
	if err != nil {
		w.Err = errors.Join(w.Err, timing.Problem("restoring: %w", err))
		r.State, r.Error = Unknown, w.Err.Error()
	}
	if errors.Is(err, errOvertaken) {
		r.State = Overtaken
	}
	return errors.Join(err, w.journal.Save(r))
}

// undo writes all of the steps, or none if the controller now holds someone else's plan.
func (w *writer) undo(ctx context.Context, steps []journalStep) error {
	if err := w.settle(ctx); err != nil {
		return err
	}
	if err := w.closeOwnTransaction(ctx); err != nil {
		return err
	}
	// Other minimums are no reason to keep the push in, but a new user of its sequence is.
	pointers := slices.DeleteFunc(slices.Clone(w.basis), func(c Change) bool { return c.Key.Object != mib.PatternSequence })
	db, err := w.Target.Device.Read(ctx, append(keysOf(append(valuesOf(steps), pointers...)), mib.At(mib.FreeStatus)))
	if err != nil {
		return err
	}
	for i := range steps {
		steps[i].Changes = slices.DeleteFunc(steps[i].Changes, func(c Change) bool {
			return lapses(c.Key) && db[c.Key] != c.Old
		})
	}
	if len(missing(db, altered(valuesOf(steps)))) == 0 && !w.tangled(db) {
		return nil
	}
	if err := w.requireOurs(db, append(valuesOf(steps), pointers...)); err != nil {
		return err
	}
	for i := range steps {
		if err := w.undoStep(ctx, &steps[i], db, pointers); err != nil {
			return err
		}
	}
	return nil
}

// tangled reports whether the controller holds a value of a write that did not go in whole.
func (w *writer) tangled(db Database) bool { return len(missing(db, w.torn)) < len(w.torn) }

// requireOurs fails if someone else has changed any of the values. Putting back only the rest
// would mix two plans, so it is all or none. It is all where two plans may be mixed already,
// as the old one is then the only whole plan that we know.
func (w *writer) requireOurs(db Database, values []Change) error {
	foreign := missing(db, reversed(values))
	if !w.whole {
		foreign = missing(db, reversed(foreign)) // a write of ours may have ended anywhere
	}
	if len(foreign) == 0 {
		return nil
	}
	key := foreign[0].Key
	if w.tangled(db) || !w.whole && faulty(db) && !w.wasFaulty {
		w.warn(rule.ChangedSince, timing.Say("%s was changed to %s during the write, which left no whole plan; it is overwritten too", mib.Name(key), mib.Show(key, db[key])))
		return nil
	}
	return timing.Problem("%s is now %s, so %w", mib.Name(key), mib.Show(key, db[key]), errOvertaken)
}

// undoStep writes one step, if its values and the pointers are still as db has them.
func (w *writer) undoStep(ctx context.Context, step *journalStep, db Database, pointers []Change) error {
	changes := missing(db, step.Changes)
	if len(changes) == 0 {
		return nil
	}
	if step.Idle != 0 {
		skip, err := w.awaitsSwitch(ctx, *step)
		if err != nil || skip {
			return err
		}
	}
	expected := asStored(db, keysOf(slices.Concat(step.Changes, pointers)))
	return w.writeStep(ctx, Restoring, step, changes, expected)
}

func (w *writer) closeOwnTransaction(ctx context.Context) error {
	r := w.Record
	if r.opened == "" {
		return nil
	}
	db, err := w.Target.Device.Read(ctx, append(keysOf(r.Changes()), mib.At(mib.Transaction)))
	if err == nil && inTransaction(db) && r.mayOwnTransaction(db) {
		err = w.Target.Device.Discard(ctx)
	}
	if err == nil {
		r.opened = ""
	}
	return err
}

// awaitsSwitch reports whether a scratch pattern is only finishing its last cycle. It
// keeps its whole plan then, which harms nothing, as nothing calls it any more.
func (w *writer) awaitsSwitch(ctx context.Context, step journalStep) (bool, error) {
	err := w.requireIdle(ctx, step.Idle)
	if !errors.Is(err, errRunning) {
		return false, err
	}
	db, readErr := w.Target.Device.Read(ctx, mib.Scalars(mib.OperationalMode, mib.PatternControl))
	if readErr != nil {
		return false, readErr
	}
	if !step.Scratch || running(db, step.Idle) {
		return false, timing.Problem("%w; activate another pattern, then roll back", err)
	}
	w.warn(rule.IdlePattern, timing.Say("pattern %d is no longer called but still runs, so it keeps its timing; check with status that the controller leaves it", step.Idle))
	return true, nil
}

// Rollback undoes one push.
type Rollback struct {
	// Push is the number of the push, or zero if there is nothing to undo.
	Push int
	// Updates has one for each controller that the push still affects. Its Record is the
	// journal's own.
	Updates []*Update
	steps   [][]journalStep
}

// PrepareRollback finds the last push in the targets' histories that is not yet undone,
// and reads its controllers. It writes nothing. A value that someone else has changed
// since is an error, or a warning if overwrite is set.
func PrepareRollback(ctx context.Context, targets []*Target, overwrite bool) *Rollback {
	rb := &Rollback{}
	for _, t := range targets {
		for _, r := range t.History {
			if r.Undone() || r.Push < rb.Push {
				continue
			}
			if r.Push > rb.Push {
				rb.Push, rb.Updates = r.Push, nil
			}
			rb.Updates = append(rb.Updates, &Update{Target: t, Record: r})
		}
	}
	rb.steps = make([][]journalStep, len(rb.Updates))
	inParallel(len(rb.Updates), func(i int) {
		if u := rb.Updates[i]; u.Record.State != Pending {
			rb.steps[i] = u.planUndoing(newSurvey(ctx, u.Target), overwrite)
		}
	})
	return rb
}

func (u *Update) planUndoing(s *survey, overwrite bool) []journalStep {
	s.loadUnit()
	pushed := s.withEmptySlots(u.Record.steps)
	s.load(keysOf(valuesOf(pushed))...)
	var steps []journalStep
	for _, step := range slices.Backward(pushed) {
		changes := step.Changes
		step.Changes = nil
		for _, c := range reversed(changes) {
			now := s.stored[c.Key]
			if now != c.Old && now != c.New {
				if lapses(c.Key) {
					continue
				}
				s.reportChangedSince(c, overwrite)
			}
			s.draft[c.Key] = c.New
			step.Changes = append(step.Changes, Change{c.Key, now, c.New})
		}
		if step.Idle != 0 && !step.Scratch && running(s.stored, step.Idle) && len(missing(s.stored, step.Changes)) > 0 {
			s.refuse(rule.NotAtomic, "", timing.Say("pattern %d is running, and the controller has no transactions; activate another pattern, then roll back", step.Idle))
		}
		steps = append(steps, step)
	}
	u.basis, u.wasFaulty = s.otherPointers(valuesOf(steps)), faulty(s.stored)
	s.reportNewUsers(u.basis, overwrite)
	s.warnOfSpoiledPatterns()
	open, ours := s.transaction()
	switch u.abandoned = ours; {
	case ours:
		s.warnOfAbandoned()
	case open && len(missing(s.stored, reversed(u.Record.Changes()))) > 0:
		s.refuseBusy()
	}
	if u.Traits, u.Err = s.traits, s.err; s.err != nil {
		return nil
	}
	u.Findings, u.rows = s.findings, s.rowsOfPeriods(s.stored, nil)
	return steps
}

func (s *survey) reportChangedSince(c Change, overwrite bool) {
	label, now := mib.Name(c.Key), mib.Show(c.Key, s.stored[c.Key])
	if overwrite {
		s.warn(rule.ChangedSince, c.Key.Label(), timing.Say("%s was changed to %s after the push, and is overwritten", label, now))
		return
	}
	s.refuse(rule.ChangedSince, c.Key.Label(), timing.Say("%s was changed to %s after the push left it at %s; --force overwrites it", label, now, mib.Show(c.Key, c.Old)))
}

// reportNewUsers finds the patterns that have come to use a sequence which is to be put back.
// The push took only one that no other pattern used.
func (s *survey) reportNewUsers(pointers []Change, overwrite bool) {
	for _, c := range pointers {
		pattern, sequence := c.Key.Row, int(c.Old.Number)
		reverts := slices.ContainsFunc(s.sequenceKeys(sequence), func(k Key) bool { return s.draft[k] != s.stored[k] })
		switch {
		case !reverts || !slices.Contains(s.patternsInUse(), pattern):
		case overwrite:
			s.warn(rule.ChangedSince, c.Key.Label(), timing.Say("pattern %d now uses sequence %d, which is overwritten", pattern, sequence))
		default:
			s.refuse(rule.ChangedSince, c.Key.Label(), timing.Say("pattern %d now uses sequence %d, which would be put back; --force overwrites it", pattern, sequence))
		}
	}
}

// warnOfSpoiledPatterns covers minimums that were raised since the push, and a pattern that it
// filled and something has come to call.
func (s *survey) warnOfSpoiledPatterns() {
	for _, pattern := range s.patternsInUse() {
		s.loadPattern(pattern)
		status := asc.FreeStatus(s.draft, pattern)
		spoiled := status >= mib.BadPlan || status == mib.CoordFree && len(callers(s.draft, pattern)) > 0
		if spoiled && asc.FreeStatus(s.stored, pattern) == mib.NotFree {
			s.warn(rule.RunsFree, "", timing.Say("once restored, pattern %d will run free: %s", pattern, whyFree(s.draft, pattern, status)))
		}
	}
}

// Changes lists what the rollback will write to the controller of one of its updates.
// They are in the order of the push, which is easier to read than that of the writing.
func (rb *Rollback) Changes(update int) []Change {
	changes := altered(valuesOf(rb.steps[update]))
	slices.Reverse(changes)
	return changes
}

// Ready reports whether no finding is an error. A controller that does not answer
// holds up no other: it stays in the journal for the next rollback.
func (rb *Rollback) Ready() bool {
	return !slices.ContainsFunc(rb.Updates, func(u *Update) bool { return timing.HasErrors(u.Findings) })
}

// Apply restores the controllers. Once begun it runs to its end, even if ctx is cancelled.
// It returns nil only if every controller was read back holding the old values.
func (rb *Rollback) Apply(ctx context.Context, journal Journal) error {
	if !rb.Ready() {
		return errNotReady
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	ctx = context.WithoutCancel(ctx)
	errs := make([]error, len(rb.Updates))
	inParallel(len(rb.Updates), func(i int) {
		w := &writer{Update: rb.Updates[i], journal: journal}
		if w.Err == nil && w.Record.State != Pending {
			w.Err = w.recheck(ctx, rb.steps[i])
		}
		if errs[i] = w.Err; w.Err == nil {
			errs[i] = w.restore(ctx, rb.steps[i])
			w.lastLook(ctx)
		}
		errs[i] = wrapSignal(w.Target, errs[i])
	})
	return errors.Join(errs...)
}

// recheck makes sure that nothing changed while the question waited.
func (w *writer) recheck(ctx context.Context, steps []journalStep) error {
	values := valuesOf(steps)
	db, err := w.Target.Device.Read(ctx, append(keysOf(values), mib.At(mib.Transaction)))
	if err != nil {
		return err
	}
	if err := unchanged(db, values); err != nil {
		return err
	}
	w.whole = true
	if inTransaction(db) && !w.abandoned && len(missing(db, values)) == 0 {
		return nil // nothing to write, so another writer's transaction is no obstacle
	}
	return w.clearTransaction(ctx, db)
}

// lapses reports whether a value is part of a call, which the backup timer ends or the next call replaces.
func lapses(key Key) bool { return key.Object == mib.PatternControl || key.Object == mib.SyncControl }
