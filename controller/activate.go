package controller

import (
	"context"
	"errors"
	"slices"
	"time"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

// Call is a pattern about to be called in several controllers.
type Call struct {
	// Statuses is in the order of the targets: from before the call, then from after it.
	Statuses []Status
	callees  []*callee
}

type callee struct {
	*survey
	pattern int // where the plan lives in this controller
	before  int // the call that was in force
	called  bool
}

// PrepareCall reads the controllers and checks that each can run a pattern, or Free or
// Flash. It writes nothing. Pattern zero hands control back to their schedules.
func PrepareCall(ctx context.Context, targets []*Target, pattern int) *Call {
	c := &Call{Statuses: make([]Status, len(targets)), callees: make([]*callee, len(targets))}
	inParallel(len(targets), func(i int) {
		s := newSurvey(ctx, targets[i])
		s.identify()
		s.load(statusKeys...)
		s.loadUnit()
		c.callees[i] = &callee{survey: s, pattern: pattern, before: s.stored.Int(mib.PatternControl)}
		if s.err == nil && !s.stored.Has(mib.PatternControl) {
			s.err = errNoCalls
		}
		if pattern != 0 {
			c.callees[i].pattern = s.home(pattern)
			c.callees[i].check()
			s.warnOfUnchecked()
		}
		c.Statuses[i] = s.status(s.stored)
	})
	return c
}

func (c *callee) check() {
	if manual := c.stored.Int(mib.OperationalMode); manual != 0 && manual != c.pattern {
		c.refuse(rule.ManualMode, "", timing.Say("the controller is held on %s by hand, which outranks a call", PatternName(manual)))
	}
	c.warnOfLapse(c.pattern)
	c.readClock()
	if c.pattern == Free && len(c.Periods) > 0 {
		c.warnOfUncalled(Free, c.Periods[0].Signal)
	}
	if c.pattern >= Free || !c.hasPattern(c.pattern) {
		return
	}
	c.loadPattern(c.pattern)
	if status := asc.FreeStatus(c.stored, c.pattern); status != mib.NotFree {
		c.refuse(rule.RunsFree, "", timing.Say("pattern %d runs free: %s", c.pattern, whyFree(c.stored, c.pattern, status)))
	} else if len(c.Periods) > 0 {
		c.warnOfUncalled(c.pattern, c.signalOf(c.pattern))
	}
}

// Ready reports whether every controller was read and no finding is an error.
func (c *Call) Ready() bool { return allReady(c.Statuses) }

// Apply makes the call, and waits until every controller runs the pattern in step. A wait
// of zero allows four cycles. If a controller does not take the call or rejects the
// pattern, the others get their former calls back; if one is merely slow, the calls stand.
func (c *Call) Apply(ctx context.Context, wait time.Duration) error {
	if !c.Ready() {
		return errNotReady
	}
	errs := make([]error, len(c.callees))
	each := func(do func(*callee, *Status) error) error {
		inParallel(len(c.callees), func(i int) {
			if err := do(c.callees[i], &c.Statuses[i]); err != nil {
				c.Statuses[i].Err, errs[i] = err, errors.Join(errs[i], wrapSignal(c.callees[i].Target, err))
			}
		})
		return errors.Join(errs...)
	}
	err := each(func(e *callee, _ *Status) error { return e.call(ctx, e.pattern, mib.SyncByTimeBase) })
	if err == nil {
		err = each(func(e *callee, st *Status) error { return e.await(ctx, wait, st) })
		if !errors.Is(err, errRejected) {
			return err
		}
	}
	return each(func(e *callee, st *Status) error {
		if !e.called || e.before == e.pattern {
			return nil
		}
		if err := e.call(context.WithoutCancel(ctx), e.before, e.stored.Int(mib.SyncControl)); err != nil {
			return timing.Problem("withdrawing the call: %w", err)
		}
		st.InStep, st.State = false, timing.Say("call withdrawn")
		return nil
	})
}

// call sends a pattern with the systemSyncControl from which it is to count its cycles. Free,
// flash and a release have no cycles, so neither they nor their withdrawal touch that.
func (c *callee) call(ctx context.Context, pattern, sync int) error {
	settings := []Setting{{Key: mib.At(mib.PatternControl), Value: mib.Int(pattern)}}
	syncs := c.stored.Has(mib.SyncControl) && c.pattern != 0 && c.pattern < Free
	if syncs {
		settings = slices.Insert(settings, 0, Setting{Key: mib.At(mib.SyncControl), Value: mib.Int(sync)})
	}
	c.called = true
	if err := c.Device.Write(ctx, settings); err != nil {
		return err
	}
	db, err := c.Device.Read(ctx, mib.Scalars(mib.PatternControl, mib.SyncControl))
	switch {
	case err != nil:
	case db.Int(mib.PatternControl) != pattern:
		return timing.Problem("the call reads back as %d, not %d", db.Int(mib.PatternControl), pattern)
	case syncs && sync == mib.SyncByTimeBase && db.Int(mib.SyncControl) != sync:
		return timing.Problem("it does not count the called pattern from its own clock: the sync reads back as %d, not %d", db.Int(mib.SyncControl), sync)
	}
	return err
}

var errRejected = timing.Problem("it does not follow the call")

const (
	pollInterval = 250 * time.Millisecond
	// takeUp is how long a controller may go on reporting what it did before the call.
	takeUp = 5 * time.Second
)

// overridden reports whether something at the cabinet outranks a call, so that waiting is of no use.
func overridden(db Database) bool {
	free, flash := db.Int(mib.FreeStatus), db.Int(mib.FlashStatus)
	return free == mib.InputFree || free == mib.CoordFailed || slices.Contains(mib.ByHand, db.Int(mib.ControlStatus)) ||
		flash > mib.FlashAutomatic && flash <= mib.FlashMonitor || db.Int(mib.AlarmStatus2)&mib.Alarm2StopTime != 0
}

func (c *callee) await(ctx context.Context, wait time.Duration, st *Status) error {
	if wait <= 0 {
		// The running cycle has to end, and the standard then allows three for a transition.
		longest := max(c.stored.Int(mib.Cycle, c.pattern), c.stored.Int(mib.Cycle, c.stored.Int(mib.PatternStatus)), 30)
		wait = 4 * time.Duration(longest) * time.Second
	}
	silent := 0
	for started := time.Now(); ; {
		db, err := c.Device.Read(ctx, statusKeys)
		// Some controllers are too busy to answer during clearances.
		if silent++; err == nil {
			silent, *st = 0, c.status(db)
		} else if silent > 2 || !errors.Is(err, ErrUnreachable) {
			return err
		}
		switch {
		case err != nil:
		case c.pattern == 0, st.Pattern == c.pattern && (st.InStep || c.pattern >= Free):
			return nil
		case faulty(db) && !faulty(c.stored), (faulty(db) || overridden(db)) && time.Since(started) > takeUp:
			return timing.Problem("%w: it is on %s, %s, chosen by %s", errRejected, PatternName(st.Pattern), st.State, st.Source)
		}
		if time.Since(started) > wait {
			return timing.Problem("%s is not confirmed after %s: the controller is on %s, %s, chosen by %s; the call stands",
				PatternName(c.pattern), wait, PatternName(st.Pattern), st.State, st.Source)
		}
		select {
		case <-ctx.Done():
			return timing.Problem("%w; the call stands", ctx.Err())
		case <-time.After(pollInterval):
		}
	}
}
