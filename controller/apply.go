package controller

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"retime/controller/internal/mib"
	"retime/controller/internal/mishap"
	"retime/internal/rule"
	"retime/timing"
)

var errNotReady = timing.Problem("a controller could not be read, or a finding is an error")

// Apply stores the push. It returns nil only if every controller was read back holding
// the new values. Otherwise, and also if ctx is cancelled, it restores the controllers
// that it changed, but for any that another writer has changed since; each update's Record
// then says where its controller stands.
func (p *Push) Apply(ctx context.Context, journal Journal) error {
	if !p.Ready() {
		return errNotReady
	}
	var writers []*writer
	var records []*Record
	all := make([]*writer, len(p.Updates))
	for i, u := range p.Updates {
		all[i] = &writer{Update: u, journal: journal}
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
		return w.store(ctx, p.options.Watch)
	})
	ctx = context.WithoutCancel(ctx)
	inParallel(len(writers), func(i int) {
		w := writers[i]
		if err != nil {
			_ = w.restore(ctx, reversedSteps(w.Record)) // the record's state tells
		}
		w.lastLook(ctx)
	})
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

	// begun says that a write was tried, so that a transaction may have been opened.
	begun bool
	// whole says that all was read as expected, and nothing sent since. Any difference from
	// then on is someone else's work.
	whole bool
	// torn holds the values of a write that may have gone live in part.
	torn []Change
}

func (w *writer) warn(rule string, message timing.Phrase) {
	f := timing.Finding{Severity: timing.Warning, Rule: rule, Junction: w.Target.Signal, Message: message}
	if !slices.ContainsFunc(w.Findings, func(g timing.Finding) bool { return g.Message.String() == message.String() }) {
		w.Findings = append(w.Findings, f)
	}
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
		return timing.Problem("%w: %s is now %s", ErrChanged, mib.Name(key), mib.Show(key, db[key]))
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
	return w.forgetTransactions()
}

// forgetTransactions records that no earlier run of ours has a transaction open.
func (w *writer) forgetTransactions() error {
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

func (w *writer) store(ctx context.Context, watch time.Duration) error {
	r := w.Record
	for i := range r.steps {
		if err := w.storeStep(ctx, i); err != nil {
			return err
		}
	}
	w.whole = true
	db, err := w.watchForFree(ctx, watch)
	if err != nil {
		return err
	}
	if now := db.Int(mib.PatternStatus); w.replaced[now] != 0 {
		w.warn(rule.NotSwitched, timing.Say("it still runs pattern %d; if status does not show pattern %d within a cycle, call it with activate", now, w.replaced[now]))
	}
	r.State = Stored
	return w.journal.Save(r)
}

func (w *writer) storeStep(ctx context.Context, i int) error {
	steps := w.Record.steps
	step := &steps[i]
	changes := altered(step.Changes)
	if len(changes) == 0 {
		return nil
	}
	if step.Idle != 0 {
		if err := w.requireIdle(ctx, step.Idle); err != nil {
			return err
		}
	}
	expected := slices.Concat(reversed(valuesOf(steps[:i])), valuesOf(steps[i:]), w.basis)
	return w.writeStep(ctx, Writing, step, changes, expected)
}

// writeStep writes those changes of a step that are due, and reads all of it back.
func (w *writer) writeStep(ctx context.Context, state State, step *journalStep, changes, expected []Change) error {
	err := w.write(ctx, state, changes, expected)
	if errors.Is(err, mishap.NoBlank) {
		if !w.Traits.Atomic {
			expected = nil // the values before the refused one are in
		}
		changes, err = w.repeatEvents(ctx, step)
		if err == nil {
			err = w.write(ctx, state, changes, expected)
		}
	}
	if err != nil {
		return err
	}
	return w.readBack(ctx, step.Changes)
}

// watchInterval is how often a controller is asked whether it has started to run free.
const watchInterval = time.Second

// watchForFree returns the controller's status once some time has passed. A plan can verify,
// commit and read back equal, and still be refused when it runs, perhaps only at the next cycle.
func (w *writer) watchForFree(ctx context.Context, watch time.Duration) (Database, error) {
	end := time.Now().Add(watch)
	for {
		left := time.Until(end)
		db, err := w.Target.Device.Read(ctx, mib.Scalars(mib.FreeStatus, mib.PatternStatus))
		switch {
		case err != nil:
			return nil, err
		case faulty(db) && !w.wasFaulty:
			return nil, timing.Problem("it stored the plan, but runs free: %s", freeReason(db.Int(mib.FreeStatus)))
		case left <= 0:
			return db, nil
		}
		select {
		case <-ctx.Done(): // the next read says so
		case <-time.After(min(left, watchInterval)):
		}
	}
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

// write sends new values, if the controller still holds the old ones of expected. The journal
// learns first that a transaction may be open, so that a later run can tell ours from another writer's.
func (w *writer) write(ctx context.Context, state State, changes, expected []Change) error {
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
	w.begun = true
	sent, err := w.send(ctx, changes, expected)
	if sent {
		w.whole = false
	}
	if sent && (!w.Traits.Atomic || errors.Is(err, mishap.Torn)) {
		w.torn = append(w.torn, changes...)
	}
	switch {
	case err == nil:
		r.opened = ""
	case !sent && !errors.Is(err, ErrUnreachable):
		r.State, r.opened = before, ""
	}
	return err
}

// send reports whether any value may have reached the controller's database.
func (w *writer) send(ctx context.Context, changes, expected []Change) (sent bool, err error) {
	device := w.Target.Device
	settings := make([]Setting, len(changes))
	for i, c := range changes {
		settings[i] = Setting{Key: c.Key, Value: c.New}
	}
	check := func() error {
		db, err := device.Read(ctx, keysOf(expected))
		if err == nil {
			err = unchanged(db, expected)
		}
		sent = sent || err == nil
		return err
	}
	if guarded, ok := device.(Guarded); ok {
		err = guarded.WriteIf(ctx, settings, check)
	} else {
		err = check()
		if err == nil {
			err = device.Write(ctx, settings)
		}
	}
	return sent && !errors.Is(err, ErrBusy) && !errors.Is(err, ErrChanged), err
}

// readBack reads the database's checksum first, so that it is never that of a later writer.
func (w *writer) readBack(ctx context.Context, changes []Change) error {
	db, err := w.Target.Device.Read(ctx, append(mib.Scalars(mib.SetID), keysOf(changes)...))
	if err != nil {
		return timing.Problem("reading back: %w", err)
	}
	if wrong := missing(db, changes); len(wrong) > 0 {
		key := wrong[0].Key
		return timing.Problem("%s reads back as %s, not %s", mib.Name(key), mib.Show(key, db[key]), mib.Show(key, wrong[0].New))
	}
	w.torn, w.Record.setID = nil, db.Int(mib.SetID)
	return nil
}

func (w *writer) settle(ctx context.Context) error {
	if guarded, ok := w.Target.Device.(Guarded); ok {
		return guarded.Settle(ctx)
	}
	return nil
}

// lastLook tells of a transaction that is open as we leave, since it shuts out every writer.
func (w *writer) lastLook(ctx context.Context) {
	if !w.begun || !w.Traits.Atomic || errors.Is(w.Err, ErrUnreachable) && w.Record.State == Unknown {
		return
	}
	settleErr := w.settle(ctx)
	db, err := w.Target.Device.Read(ctx, mib.Scalars(mib.Transaction))
	switch {
	case inTransaction(db):
		w.warn(rule.ControllerBusy, timing.Say("a transaction is open; if nobody else is writing, 'retime unlock' discards it"))
	case err != nil:
		w.warn(rule.Unverified, timing.Say("it did not tell whether a transaction is left open, which status shows: %s", cmp.Or(settleErr, err)))
	}
}
