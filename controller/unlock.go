package controller

import (
	"context"
	"errors"
	"slices"

	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

// Unlock discards open transactions, whoever opened them. NTCIP 1201 gives a transaction no
// timeout, so one that is abandoned shuts out every writer. Nothing tells it from one that is
// in use, whose writer's next values would go live on their own: ask a person before applying.
type Unlock struct {
	Updates []*Update // in the order of the targets, without records
	// Open says, for each update, whether its controller has a transaction open.
	Open []bool
}

// PrepareUnlock finds the controllers that have a transaction open. It writes nothing.
func PrepareUnlock(ctx context.Context, targets []*Target) *Unlock {
	u := &Unlock{Updates: make([]*Update, len(targets)), Open: make([]bool, len(targets))}
	inParallel(len(targets), func(i int) {
		s := newSurvey(ctx, targets[i])
		open, ours := s.transaction()
		if ours {
			s.warnOfAbandoned()
		} else if open {
			s.warn(rule.ControllerBusy, "", timing.Say("the journal does not show the open transaction to be ours; make sure that nobody is writing, as discarding it can leave half of their plan in"))
		}
		u.Updates[i], u.Open[i] = &Update{Target: s.Target, Traits: s.traits, Findings: s.findings, Err: s.err}, open && s.err == nil
	})
	return u
}

// Writes reports whether there is a transaction to discard.
func (u *Unlock) Writes() bool { return slices.Contains(u.Open, true) }

// Apply discards the transactions that were found, and commits none. It returns nil only if
// each of those controllers was then read with none open.
func (u *Unlock) Apply(ctx context.Context, journal Journal) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	ctx = context.WithoutCancel(ctx)
	errs := make([]error, len(u.Updates))
	inParallel(len(u.Updates), func(i int) {
		if u.Open[i] {
			w := &writer{Update: u.Updates[i], journal: journal}
			w.Err = w.unlock(ctx)
			errs[i] = wrapSignal(w.Target, w.Err)
		}
	})
	return errors.Join(errs...)
}

func (w *writer) unlock(ctx context.Context) error {
	if err := w.Target.Device.Discard(ctx); err != nil {
		return err
	}
	if err := w.settle(ctx); err != nil {
		return err
	}
	db, err := w.Target.Device.Read(ctx, mib.Scalars(mib.Transaction))
	if err != nil {
		return err
	}
	if inTransaction(db) {
		return ErrBusy
	}
	return w.forgetTransactions()
}
