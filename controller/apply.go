package controller

import (
	"context"
	"errors"
	"slices"

	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

var errNotReady = timing.Problem("a controller could not be read, or a finding is an error")

// Apply stores the push. It returns nil only if every controller was read back holding
// the new values. Otherwise, and also if ctx is cancelled, it restores the controllers
// that it changed; each update's Record then says where its controller stands.
func (p *Push) Apply(ctx context.Context, journal Journal) error {
	if !p.Ready() {
		return errNotReady
	}
	var writers []*writer
	var records []*Record
	all := make([]*writer, len(p.Updates))
	for i, u := range p.Updates {
		all[i] = &writer{u, journal}
		if len(u.Record.Changes()) > 0 {
			writers, records = append(writers, all[i]), append(records, u.Record)
		}
		u.Record.State = Untouched
	}
	if err := untilFailure(ctx, all, (*writer).preflight); err != nil || len(writers) == 0 {
		return err
	}
	for _, r := range records {
		r.State = Pending
	}
	if err := journal.Begin(records); err != nil {
		for _, r := range records {
			r.State, r.Push = Untouched, 0
		}
		return timing.Problem("recording the old values: %w", err)
	}
	err := untilFailure(ctx, writers, func(w *writer, ctx context.Context) error {
		defer p.options.progress()
		return w.store(ctx)
	})
	if err != nil {
		inParallel(len(writers), func(i int) {
			w := writers[i]
			_ = w.restore(context.WithoutCancel(ctx), reversedSteps(w.Record)) // the record's state tells
		})
	}
	return err
}

// untilFailure runs do on each controller in parallel, and stops all at the first error.
func untilFailure(parent context.Context, writers []*writer, do func(*writer, context.Context) error) error {
	ctx, stop := context.WithCancelCause(parent)
	defer stop(nil)
	errs := make([]error, len(writers))
	inParallel(len(writers), func(i int) {
		w := writers[i]
		if errs[i] = ctx.Err(); errs[i] == nil {
			errs[i] = do(w, ctx)
		}
		if errs[i] != nil && !errors.Is(errs[i], context.Canceled) {
			w.Err, w.Record.Error = errs[i], errs[i].Error()
			stop(wrapSignal(w.Target, errs[i]))
		}
	})
	if errors.Join(errs...) == nil {
		return nil
	}
	return context.Cause(ctx)
}

// writer changes one controller, and keeps the journal ahead of every write.
type writer struct {
	*Update
	journal Journal
}

// preflight makes sure that the controller is still as it was when the plan was judged.
func (w *writer) preflight(ctx context.Context) error {
	if len(w.Record.Changes()) == 0 && !w.abandoned {
		return nil
	}
	values := append(w.Record.values(), w.basis...)
	db, err := w.Target.Device.Read(ctx, append(keysOf(values), mib.At(mib.Transaction)))
	if err != nil {
		return err
	}
	if err := unchanged(db, values); err != nil {
		return err
	}
	return w.clearTransaction(ctx, db)
}

// unchanged fails unless db still holds the old values.
func unchanged(db Database, values []Change) error {
	if moved := missing(db, reversed(values)); len(moved) > 0 {
		key := moved[0].Key
		return timing.Problem("%s has changed to %s since the controller was read", mib.Name(key), mib.Show(key, db[key]))
	}
	return nil
}

// clearTransaction discards a transaction that an earlier run of ours abandoned.
func (w *writer) clearTransaction(ctx context.Context, db Database) error {
	if inTransaction(db) {
		if !w.abandoned {
			return ErrBusy
		}
		if err := w.Target.Device.Discard(ctx); err != nil {
			return timing.Problem("discarding the abandoned transaction: %w", err)
		}
	}
	for _, r := range w.Target.History {
		if r.opened != "" {
			r.opened = ""
			if err := w.journal.Save(r); err != nil {
				return err
			}
		}
	}
	return nil
}

func inTransaction(db Database) bool {
	return db.Has(mib.Transaction) && db.Int(mib.Transaction) != mib.StateNormal
}

func (w *writer) store(ctx context.Context) error {
	r := w.Record
	for _, step := range r.steps {
		changes := slices.DeleteFunc(slices.Clone(step.Changes), func(c Change) bool { return c.Old == c.New })
		if len(changes) == 0 {
			continue
		}
		if step.Idle != 0 {
			if err := w.requireIdle(ctx, step.Idle); err != nil {
				return err
			}
		}
		if err := w.write(ctx, Writing, changes); err != nil {
			return err
		}
		if err := w.readBack(ctx, step.Changes); err != nil {
			return err
		}
	}
	// A plan can verify, commit and read back equal, and still be refused when it runs.
	db, err := w.Target.Device.Read(ctx, mib.Scalars(mib.FreeStatus, mib.SetID, mib.PatternStatus))
	if err != nil {
		return err
	}
	if faulty(db) && !w.wasFaulty {
		return timing.Problem("it stored the plan, but runs free: %s", freeReason(db.Int(mib.FreeStatus)))
	}
	if now := db.Int(mib.PatternStatus); w.replaced[now] != 0 {
		w.Findings = append(w.Findings, timing.Finding{Severity: timing.Warning, Rule: rule.NotSwitched, Junction: r.Signal,
			Message: timing.Say("it still runs pattern %d; if status does not show pattern %d within a cycle, call it with activate", now, w.replaced[now])})
	}
	r.State, r.setID = Stored, db.Int(mib.SetID)
	return w.journal.Save(r)
}

// faulty reports whether the controller runs free because of what it stores.
func faulty(db Database) bool {
	status := db.Int(mib.FreeStatus)
	return status >= mib.BadPlan && status <= mib.InvalidOffset
}

var errRunning = timing.Problem("is running, and the controller has no transactions")

func (w *writer) requireIdle(ctx context.Context, pattern int) error {
	db, err := w.Target.Device.Read(ctx, mib.Scalars(mib.PatternStatus, mib.OperationalMode, mib.PatternControl))
	if err == nil && running(db, pattern) {
		return timing.Problem("pattern %d %w", pattern, errRunning)
	}
	return err
}

// write sends new values. The journal learns first that a transaction may be open, so
// that a later run can tell ours from another writer's.
func (w *writer) write(ctx context.Context, state State, changes []Change) error {
	r, before := w.Record, w.Record.State
	r.State = state
	if w.Traits.Atomic {
		r.opened = state
	}
	// A full disk must not keep a controller from being restored.
	if err := w.journal.Save(r); err != nil && state == Writing {
		r.State, r.opened = before, ""
		return timing.Problem("recording the write: %w", err)
	}
	settings := make([]Setting, len(changes))
	for i, c := range changes {
		settings[i] = Setting{Key: c.Key, Value: c.New}
	}
	err := w.Target.Device.Write(ctx, settings)
	if errors.Is(err, ErrBusy) {
		r.State = before
	}
	if err == nil || errors.Is(err, ErrBusy) {
		r.opened = ""
	}
	return err
}

func (w *writer) readBack(ctx context.Context, changes []Change) error {
	db, err := w.Target.Device.Read(ctx, keysOf(changes))
	if err != nil {
		return timing.Problem("reading back: %w", err)
	}
	if wrong := missing(db, changes); len(wrong) > 0 {
		key := wrong[0].Key
		return timing.Problem("%s reads back as %s, not %s", mib.Name(key), mib.Show(key, db[key]), mib.Show(key, wrong[0].New))
	}
	return nil
}
