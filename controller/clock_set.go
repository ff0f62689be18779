package controller

import (
	"context"
	"errors"
	"time"

	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

// ClockSetting is this computer's time, about to be given to several controllers.
type ClockSetting struct {
	// Statuses is in the order of the targets: from before the setting, then from after it.
	Statuses []Status
	targets  []*Target
}

// PrepareClocks reads the controllers and checks that their clocks can be set. It writes nothing.
func PrepareClocks(ctx context.Context, targets []*Target) *ClockSetting {
	return &ClockSetting{readStatuses(ctx, targets, (*survey).checkClock), targets}
}

func (s *survey) checkClock(c *clock) {
	if c == nil {
		s.refuse(rule.NoSuchObject, "clock", timing.Say("the controller does not tell its time; set its clock on its panel"))
		return
	}
	if err := s.Device.Check(Setting{Key: mib.At(mib.GlobalTime), Value: mib.Int(time.Now().Unix())}); err != nil {
		s.refuse(rule.DoesNotFit, "clock", timing.Say("its clock cannot be set: %s", err))
	}
	// A clock that was set to the wall's time under a wrong zone runs the schedule well, until it is given UTC.
	const halfOfSmallestZoneStep = 15 * time.Minute / 2
	wrong := -ownZone()
	if c.zone != nil {
		wrong += *c.zone
	}
	if wrong != 0 && (wrong+c.drift).Abs() < halfOfSmallestZoneStep {
		s.refuse(rule.ClockZone, "clock", timing.Say("its local time is right only because its clock makes up for its time zone, and setting it would move the schedule by %d min; correct zone and clock on its panel", int(wrong.Abs().Minutes())))
	}
}

// Ready reports whether every controller was read and no finding is an error.
func (c *ClockSetting) Ready() bool { return allReady(c.Statuses) }

// Apply sets the clocks and reads them back. One that fails does not undo the others, as
// their former times were wrong. It changes no time zone, and no daylight saving.
func (c *ClockSetting) Apply(ctx context.Context) error {
	if !c.Ready() {
		return errNotReady
	}
	errs := make([]error, len(c.targets))
	inParallel(len(c.targets), func(i int) { errs[i] = setClock(ctx, c.targets[i]) })
	c.Statuses = ReadStatus(context.WithoutCancel(ctx), c.targets)
	for i, err := range errs {
		if err != nil {
			c.Statuses[i].Err = err
		}
		errs[i] = wrapSignal(c.targets[i], c.Statuses[i].Err)
	}
	return errors.Join(errs...)
}

// setClock writes on the turn of a second, as a controller takes no fractions. A request that had
// to be sent again carries a stale time, which the read-back shows; then it starts afresh.
func setClock(ctx context.Context, t *Target) error {
	const attempts = 3
	var drift time.Duration
	for range attempts {
		next := time.Now().Truncate(time.Second).Add(time.Second)
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(time.Until(next)):
		}
		if err := t.Device.Write(ctx, []Setting{{Key: mib.At(mib.GlobalTime), Value: mib.Int(next.Unix())}}); err != nil {
			return err
		}
		sent := time.Now()
		db, err := t.Device.Read(ctx, mib.Scalars(mib.GlobalTime))
		if err != nil {
			return timing.Problem("reading back: %w", err)
		}
		if drift = driftOf(db, sent); drift == 0 {
			return nil
		}
	}
	if drift.Abs() < driftLimit {
		return nil
	}
	return timing.Problem("its clock is still %d s off; it may follow another source, such as GPS", int64(drift.Abs().Seconds()))
}
