package modbus

import (
	"cmp"
	"context"
	"errors"
	"time"

	"retime/controller"
	"retime/controller/internal/address"
	"retime/controller/internal/regmap"
	"retime/timing"
)

const pollInterval = 20 * time.Millisecond

// commit stages registers and has the device take them all at once. The device acts only
// on the next sequence number, so a request that is repeated or comes late does nothing.
// Nor does ours if another writer commits after the number was read, which is why check follows that.
func (d *device) commit(ctx context.Context, changes []run, check func() error) error {
	c := d.layout.Commit
	var staged []uint16
	for _, r := range changes {
		for i, word := range r.words {
			staged = append(staged, uint16(r.first.Address+i), word)
		}
	}
	if len(staged)/2 > c.Capacity {
		return timing.Problem("the write has %d registers, and the staging area holds %d", len(staged)/2, c.Capacity)
	}
	last, err := d.stage(ctx, staged, check)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	ctx, sequence := context.WithoutCancel(ctx), last+1
	err = d.writeRun(ctx, c.Request, []uint16{uint16(len(staged) / 2), regmap.Checksum(sequence, staged), sequence})
	if !errors.Is(err, controller.ErrUnreachable) {
		err = d.outcome(ctx, sequence, err)
	}
	if errors.Is(err, controller.ErrUnreachable) {
		d.inDoubt = &sequence
	}
	return err
}

// stage fills the staging area, and returns the number of the last commit.
func (d *device) stage(ctx context.Context, staged []uint16, check func() error) (uint16, error) {
	if err := d.fence(ctx); err != nil {
		return 0, err
	}
	last, _, err := d.finished(ctx)
	if err == nil {
		err = check()
	}
	if err == nil {
		err = d.writeRun(ctx, d.layout.Commit.Staging, staged)
	}
	if err != nil {
		return 0, err
	}
	// The result does not say whose commit it is, so one that has taken our number would pass for ours.
	now, _, err := d.finished(ctx)
	if err == nil && now != last {
		err = timing.Problem("%w: another writer has committed", controller.ErrChanged)
	}
	return last, err
}

// outcome waits for the result of a commit request, which the device answered with requestErr.
func (d *device) outcome(ctx context.Context, sequence uint16, requestErr error) error {
	_, silent := address.CommitPatience(d.commitTimeout, d.line.link.Timeout)
	for started := time.Now(); ; time.Sleep(pollInterval) {
		done, code, err := d.finished(ctx)
		switch {
		case errors.Is(err, controller.ErrUnreachable) && time.Since(started) < silent:
		case err != nil:
			return err
		case done == sequence:
			return resultError(code)
		case requestErr != nil:
			return requestErr
		case done+1 != sequence:
			return timing.Problem("another writer has committed meanwhile")
		case time.Since(started) > 2*d.line.link.Timeout:
			return timing.Problem("the controller acknowledged the commit but did not carry it out")
		}
	}
}

// fence ends a commit whose outcome is not known, if need be by using up its number with an
// empty one. Otherwise it could still land, after a read had shown the old values.
func (d *device) fence(ctx context.Context) error {
	if d.inDoubt == nil {
		return nil
	}
	sequence := *d.inDoubt
	last, _, err := d.finished(ctx)
	if err == nil && last+1 == sequence {
		if err = d.writeRun(ctx, d.layout.Commit.Request, []uint16{0, regmap.Checksum(sequence, nil), sequence}); err == nil {
			_, _, err = d.finished(ctx) // the late request may have come first
		}
	}
	if err == nil {
		d.inDoubt = nil
	}
	return err
}

// finished returns the result of the last commit, once the device has stopped working on it.
func (d *device) finished(ctx context.Context) (sequence, code uint16, err error) {
	limit, _ := address.CommitPatience(d.commitTimeout, d.line.link.Timeout)
	for started := time.Now(); time.Since(started) < limit; time.Sleep(pollInterval) {
		words, err := d.readRun(ctx, regmap.Register{Address: d.layout.Commit.Result}, 2, true)
		if err != nil {
			return 0, 0, err
		}
		if words[1] != regmap.ResultWorking {
			return words[0], words[1], nil
		}
	}
	return 0, 0, timing.Problem("%w from %s unit %d: it is still working on a commit after %s", controller.ErrUnreachable, d.line.address.Endpoint, d.unit, limit)
}

func resultError(code uint16) error {
	if code == regmap.ResultStored {
		return nil
	}
	reason, known := map[uint16]timing.Phrase{
		regmap.ResultBadChecksum:  timing.Say("the staged values do not match their checksum"),
		regmap.ResultBadAddress:   timing.Say("a register cannot be written"),
		regmap.ResultBadValue:     timing.Say("a value is out of range"),
		regmap.ResultInconsistent: timing.Say("its own checks reject the plan"),
		regmap.ResultRefused:      timing.Say("it takes no writes now"),
	}[code]
	if !known {
		reason = timing.Say("unknown reason")
	}
	return timing.Problem("the controller refuses the commit with code %d: %s", code, reason)
}
