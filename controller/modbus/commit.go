package modbus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"retime/controller"
	"retime/controller/internal/regmap"
)

// commitLimit bounds the wait for a device that says it is still working.
const commitLimit = 10 * time.Second

// commit stages registers and has the device take them all at once. The device acts only
// on the next sequence number, so a request that is repeated or comes late does nothing.
func (d *device) commit(ctx context.Context, changes []run) error {
	c := d.layout.Commit
	var staged []uint16
	for _, r := range changes {
		for i, word := range r.words {
			staged = append(staged, uint16(r.first.Address+i), word)
		}
	}
	if len(staged)/2 > c.Capacity {
		return fmt.Errorf("the write has %d registers, and the staging area holds %d", len(staged)/2, c.Capacity)
	}
	last, _, err := d.result(ctx)
	if err == nil {
		err = d.writeRun(ctx, c.Staging, staged)
	}
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	ctx, sequence := context.WithoutCancel(ctx), last+1
	requestErr := d.writeRun(ctx, c.Request, []uint16{uint16(len(staged) / 2), regmap.Checksum(sequence, staged), sequence})
	if errors.Is(requestErr, controller.ErrUnreachable) {
		return requestErr
	}
	for deadline := time.Now().Add(commitLimit); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		done, code, err := d.result(ctx)
		switch {
		case err != nil:
			return err
		case done == sequence && code != regmap.ResultWorking:
			return resultError(code)
		case done != sequence && requestErr != nil:
			return requestErr
		case done != sequence && done != last:
			return errors.New("another writer has committed meanwhile")
		case done == last && time.Until(deadline) < commitLimit-2*d.line.link.Timeout:
			return errors.New("the controller acknowledged the commit but did not carry it out")
		}
	}
	return fmt.Errorf("the controller has not finished the commit after %s", commitLimit)
}

func (d *device) result(ctx context.Context) (sequence, code uint16, err error) {
	words, err := d.readRun(ctx, regmap.Register{Address: d.layout.Commit.Result}, 2, true)
	if err != nil {
		return 0, 0, err
	}
	return words[0], words[1], nil
}

func resultError(code uint16) error {
	if code == regmap.ResultStored {
		return nil
	}
	reason := map[uint16]string{
		regmap.ResultBadChecksum:  "the staged values do not match their checksum",
		regmap.ResultBadAddress:   "a register cannot be written",
		regmap.ResultBadValue:     "a value is out of range",
		regmap.ResultInconsistent: "its own checks reject the plan",
		regmap.ResultRefused:      "it takes no writes now",
	}[code]
	return fmt.Errorf("the controller refuses the commit with code %d: %s", code, cmp.Or(reason, "unknown reason"))
}
