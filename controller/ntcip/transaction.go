package ntcip

import (
	"context"
	"errors"
	"time"

	"github.com/gosnmp/gosnmp"

	"retime/controller"
	"retime/controller/internal/mib"
	"retime/controller/internal/snmp"
	"retime/timing"
)

// verifyLimit bounds the wait for the controller's consistency checks.
const verifyLimit = 15 * time.Second

var errVanished = timing.Problem("the transaction has vanished, as after a restart")

// transact writes inside a database transaction (NTCIP 1201, dbCreateTransaction).
func (d *device) transact(ctx context.Context, settings []mib.Setting) error {
	if err := d.begin(ctx); err != nil {
		return err
	}
	// Outside a transaction each batch would go live on its own.
	err := d.set(ctx, settings, func() error { return d.expect(ctx, mib.StateTransaction) })
	if err == nil {
		err = d.verify(ctx)
	}
	if err == nil {
		err = ctx.Err()
	}
	ctx = context.WithoutCancel(ctx)
	if err == nil {
		err = d.command(ctx, mib.StateDone, mib.StateNormal)
	}
	if err != nil && !errors.Is(err, controller.ErrUnreachable) && !errors.Is(err, errVanished) {
		return errors.Join(err, d.Discard(ctx))
	}
	return err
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
	for attempt := 1; ; attempt++ {
		request, doubt := d.request(gosnmp.SetRequest, d.options.WriteCommunity, []gosnmp.SnmpPDU{binding}), d.inDoubtUntil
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
			d.strayOpenings = append(d.strayOpenings, request.RequestID)
		}
	}
}

// outwaitStrays lets writes that seemed lost arrive, if they are only late, so that they
// cannot land after the read-back or in the next transaction. One that opened a
// transaction, as its reply shows, would block every writer, and is undone.
func (d *device) outwaitStrays(ctx context.Context) error {
	time.Sleep(time.Until(d.inDoubtUntil))
	openings := d.strayOpenings
	if d.strayOpenings = nil; len(openings) == 0 {
		return nil
	}
	state, err := d.state(ctx) // this also collects the late replies
	for _, id := range openings {
		if err == nil && state == mib.StateTransaction && d.succeededLate(id) {
			return d.Discard(ctx)
		}
	}
	return err
}

func refusedCommand(from int, code gosnmp.SNMPError) error {
	if from == mib.StateNormal {
		return timing.Problem("the controller refuses to open a transaction: %s; check that the community may write, or add transactions=off to its address", errorName(code))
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
	// The text is only a courtesy, so failing to read it changes nothing.
	db, _ = d.Read(ctx, mib.Scalars(mib.VerifyError))
	return timing.Problem("the controller's own checks reject the plan: %q", d.printable(db[mib.At(mib.VerifyError)].Octets))
}

// awaitVerdict returns the first state that is not verify.
func (d *device) awaitVerdict(ctx context.Context) (int, error) {
	deadline := time.Now().Add(verifyLimit)
	for pause := 10 * time.Millisecond; ; pause = min(2*pause, 500*time.Millisecond) {
		state, err := d.state(ctx)
		if err != nil || state != mib.StateVerify {
			return state, err
		}
		if time.Now().After(deadline) {
			return state, timing.Problem("%w from %s: it is still verifying after %s", controller.ErrUnreachable, d.host, verifyLimit)
		}
		time.Sleep(pause)
	}
}

// Discard goes from done back to transaction first: "normal" there would commit.
func (d *device) Discard(ctx context.Context) error {
	if !d.transactions {
		return nil
	}
	state, err := d.awaitVerdict(ctx)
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
