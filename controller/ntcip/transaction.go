package ntcip

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/gosnmp/gosnmp"

	"retime/controller"
	"retime/controller/internal/address"
	"retime/controller/internal/mib"
	"retime/controller/internal/mishap"
	"retime/controller/internal/snmp"
	"retime/timing"
)

var (
	errVanished = timing.Problem("%w: a restart or another writer has ended it", mishap.Torn)
	errShown    = timing.Problem("%w: the controller stores values at once; add transactions=off to its address, and declare a spare_pattern", mishap.Torn)
	errStuck    = timing.Problem("it is still verifying")
)

// transact writes inside a database transaction (NTCIP 1201, dbCreateTransaction).
func (d *device) transact(ctx context.Context, settings []mib.Setting, check func() error) error {
	if err := d.begin(ctx); err != nil {
		return err
	}
	if err := check(); err != nil {
		return d.abort(ctx, err)
	}
	witness := settings[slices.IndexFunc(settings, func(s mib.Setting) bool { return mib.Find(s.Key.Object).InDatabase() })]
	err := d.fill(ctx, settings, witness)
	if err == nil {
		err = d.verify(ctx)
	}
	if err == nil {
		err = ctx.Err()
	}
	if err == nil {
		err = d.command(context.WithoutCancel(ctx), mib.StateDone, mib.StateNormal)
	}
	switch {
	case err == nil:
		return nil
	case errors.Is(err, errShown):
		return d.afterShowing(ctx, settings, witness, check)
	}
	return d.abort(ctx, err)
}

// abort discards the transaction after a failure, if it is still ours and can be reached.
func (d *device) abort(ctx context.Context, cause error) error {
	if errors.Is(cause, controller.ErrUnreachable) || errors.Is(cause, errVanished) {
		return cause
	}
	d.outwaitCopies() // in the buffer a late value is harmless; afterwards it would go live
	return errors.Join(cause, d.Discard(context.WithoutCancel(ctx)))
}

// fill puts the settings in the buffer. Outside a transaction each batch would go live on its
// own, so the state is read around each, with one value that must not show yet.
func (d *device) fill(ctx context.Context, settings []mib.Setting, witness mib.Setting) error {
	hidden := false
	guard := func() error {
		db, err := d.Read(ctx, []mib.Key{witness.Key, mib.At(mib.Transaction)})
		shows := db[witness.Key] == witness.Value
		switch {
		case err != nil:
			return err
		case db.Int(mib.Transaction) != mib.StateTransaction:
			return errVanished
		case shows && hidden && !d.showsBuffer:
			return errShown
		}
		hidden = !shows
		return nil
	}
	if err := d.set(ctx, settings, guard); err != nil {
		return err
	}
	return guard()
}

// afterShowing finds out, by discarding, why a value showed before the commit. An agent that only
// shows its buffer gets the write again. One that has none is put right without transactions.
func (d *device) afterShowing(ctx context.Context, settings []mib.Setting, witness mib.Setting, check func() error) error {
	if err := d.abort(ctx, nil); err != nil {
		return errors.Join(errShown, err)
	}
	db, err := d.Read(context.WithoutCancel(ctx), []mib.Key{witness.Key})
	if err != nil {
		return errors.Join(errShown, err)
	}
	if db[witness.Key] == witness.Value {
		d.transactions = false
		return errShown
	}
	d.showsBuffer = true
	d.outwaitCopies()
	return d.transact(ctx, settings, check)
}

func (d *device) state(ctx context.Context) (int, error) {
	db, err := d.Read(ctx, mib.Scalars(mib.Transaction))
	if err == nil && !db.Has(mib.Transaction) {
		err = timing.Problem("the controller no longer tells its transaction state")
	}
	return db.Int(mib.Transaction), err
}

func (d *device) expect(ctx context.Context, want int) error {
	state, err := d.state(ctx)
	if err == nil && state != want {
		return errVanished
	}
	return err
}

func (d *device) begin(ctx context.Context) error {
	state, err := d.state(ctx)
	if err != nil {
		return err
	}
	if state != mib.StateNormal {
		return controller.ErrBusy
	}
	return d.command(ctx, mib.StateNormal, mib.StateTransaction)
}

// command moves the transaction from one state to the next. No command can be repeated
// safely, so after any doubt the state is read, and it is sent again only if that has not moved.
func (d *device) command(ctx context.Context, from, to int) error {
	binding := snmp.Binding(mib.At(mib.Transaction), mib.Int(to))
	if to == mib.StateNormal {
		d.expectOpenings()
	}
	for attempt := 1; ; attempt++ {
		request, doubt := d.request(gosnmp.SetRequest, d.options.WriteCommunity, []gosnmp.SnmpPDU{binding}), d.inDoubtUntil
		d.noteCommand(request.RequestID, from, to)
		reply, err := d.exchange(ctx, request)
		refused, lost := err == nil && reply.Error != gosnmp.NoError, errors.Is(err, controller.ErrUnreachable)
		// Leaving done is always confirmed: a buffer left there is one command from going live.
		if !refused && !lost && (err != nil || from != mib.StateDone) {
			return err
		}
		if refused {
			d.unanswered[request.RequestID] = nil // the network may have doubled it, and the twin succeeded
		}
		state, stateErr := d.state(context.WithoutCancel(ctx))
		refused = refused && !d.succeededLate(request.RequestID)
		switch {
		case stateErr != nil:
			return stateErr
		case from == mib.StateNormal && state != from && (refused && attempt == 1 || state != to):
			return controller.ErrBusy // someone else was quicker
		case from == mib.StateDone && state == mib.StateNormal && refused && attempt == 1:
			return errVanished // it was not our command that ended it
		case state == to, to == mib.StateVerify && state == mib.StateDone, state != from && !refused && !lost:
			d.inDoubtUntil = doubt // this one has arrived
			return nil
		case state != from:
			return errVanished
		case refused:
			return refusedCommand(from, reply.Error)
		case attempt >= d.tries():
			return timing.Problem("the controller answers reads but ignores writes; check the write community")
		case from == mib.StateNormal:
			d.lostOpening = true
		}
	}
}

// noteCommand remembers what a command may bring about later.
func (d *device) noteCommand(id uint32, from, to int) {
	switch {
	case to == mib.StateTransaction:
		d.openings = append(d.openings, id)
	case to == mib.StateVerify || from == mib.StateDone:
		_, silent := address.CommitPatience(d.address.CommitTimeout, d.link.Timeout)
		d.quietUntil = time.Now().Add(silent)
	}
}

// expectOpenings forgets the replies to our openings as the transaction ends, and listens for
// more. One that tells of success from now on shows that a copy has opened another.
func (d *device) expectOpenings() {
	for _, id := range d.openings {
		d.unanswered[id] = nil
	}
}

// outwaitStrays lets writes that seemed lost arrive, if they are only late, so that they
// cannot land after the read-back or in the next transaction.
func (d *device) outwaitStrays(ctx context.Context) error {
	time.Sleep(time.Until(d.inDoubtUntil))
	if !d.lostOpening {
		return nil
	}
	d.lostOpening = false
	return d.closeReopened(ctx)
}

// outwaitCopies also waits for copies of the writes that were answered.
func (d *device) outwaitCopies() {
	time.Sleep(max(time.Until(d.inDoubtUntil), time.Until(d.lastWrite.Add(d.options.Linger))))
}

func (d *device) Settle(ctx context.Context) error {
	d.outwaitCopies()
	err := d.closeReopened(ctx)
	if err == nil {
		d.openings = nil
	}
	return err
}

// closeReopened discards a transaction that a late opening of ours has made, as its reply
// shows. It would block every writer.
func (d *device) closeReopened(ctx context.Context) error {
	if len(d.openings) == 0 {
		return nil
	}
	state, err := d.state(ctx) // this also collects the late replies
	if err == nil && state != mib.StateNormal && slices.ContainsFunc(d.openings, d.succeededLate) {
		return d.Discard(ctx)
	}
	return err
}

func refusedCommand(from int, code gosnmp.SNMPError) error {
	if from == mib.StateNormal {
		return timing.Problem("the controller refuses to open a transaction: %s; check that the community may write, or add transactions=off to its address", errorName(code))
	}
	if code == gosnmp.GenErr {
		return timing.Problem("the controller refuses a transaction command: %s; only the community that opened it, or the administrator's, may end it", errorName(code))
	}
	return timing.Problem("the controller refuses a transaction command: %s", errorName(code))
}

func (d *device) verify(ctx context.Context) error {
	if err := d.command(ctx, mib.StateTransaction, mib.StateVerify); err != nil {
		return err
	}
	state, err := d.awaitVerdict(ctx)
	if err != nil {
		return err
	}
	if state != mib.StateDone {
		return errVanished
	}
	db, err := d.Read(ctx, mib.Scalars(mib.VerifyStatus))
	if err != nil || db.Int(mib.VerifyStatus) == mib.VerifyPassed {
		return err
	}
	if db.Int(mib.VerifyStatus) == mib.VerifyNotDone {
		return timing.Problem("the controller did not finish its checks")
	}
	// The text is only a courtesy, so failing to read it changes nothing.
	db, _ = d.Read(ctx, mib.Scalars(mib.VerifyError))
	return timing.Problem("the controller's own checks reject the plan: %q", d.printable(db[mib.At(mib.VerifyError)].Octets))
}

// awaitVerdict returns the first state that is not verify.
func (d *device) awaitVerdict(ctx context.Context) (int, error) {
	limit, _ := address.CommitPatience(d.address.CommitTimeout, d.link.Timeout)
	deadline := time.Now().Add(limit)
	for pause := 10 * time.Millisecond; ; pause = min(2*pause, 500*time.Millisecond) {
		state, err := d.state(ctx)
		if err != nil || state != mib.StateVerify {
			return state, err
		}
		if time.Now().After(deadline) {
			return state, timing.Problem("%w from %s: %w after %s; commit_timeout in its address allows longer", controller.ErrUnreachable, d.host, errStuck, limit)
		}
		time.Sleep(pause)
	}
}

// Discard goes from done back to transaction first: "normal" there would commit.
func (d *device) Discard(ctx context.Context) error {
	if !d.hasTransactions {
		return nil
	}
	state, err := d.awaitVerdict(ctx)
	// An agent that only stores the state never leaves verify. One that follows the standard refuses this.
	if errors.Is(err, errStuck) && d.command(ctx, mib.StateVerify, mib.StateTransaction) == nil {
		state, err = mib.StateTransaction, nil
	}
	if err == nil && state == mib.StateDone {
		state, err = mib.StateTransaction, d.command(ctx, mib.StateDone, mib.StateTransaction)
	}
	if err == nil && state == mib.StateTransaction {
		err = d.command(ctx, mib.StateTransaction, mib.StateNormal)
	}
	if errors.Is(err, errVanished) {
		return d.expect(ctx, mib.StateNormal)
	}
	return err
}
