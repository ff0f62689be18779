package controller_test

import (
	"context"
	"maps"
	"strings"
	"testing"
	"time"

	"retime/controller"
	"retime/controller/internal/mib"
	"retime/controller/simulator"
	"retime/timing"
)

func TestActivateWaitsUntilInStep(t *testing.T) {
	ctx := context.Background()
	for _, k := range []kind{viaNTCIP, viaModbus} {
		k.config.Speed = 1000
		r := newRig(t, k, west, middle)
		for _, pattern := range []int{2, controller.Flash, controller.Free, 0} {
			call := controller.PrepareCall(ctx, r.connect(), pattern)
			check(t, call.Apply(ctx, time.Minute))
			for _, s := range call.Statuses {
				if s.Pattern != max(pattern, 1) || pattern == 2 && (!s.InStep || s.Period != "pm") {
					t.Errorf("%s, pattern %d: status is %+v", k.name, pattern, s)
				}
			}
		}
	}
}

// In carma-streets issue 289, status requests timed out now and then.
func TestActivateRidesOutLostStatusReplies(t *testing.T) {
	ctx := context.Background()
	r := newRig(t, kind{config: simulator.Config{Speed: 1000}}, west)
	r.link = quick
	call := controller.PrepareCall(ctx, r.connect(), 2)
	first := int(r.units[0].requests.Load()) + 3 // after the call and its read-back
	r.units[0].inject(func(n int, _ bool) simulator.Fault {
		if n >= first && n < first+10 {
			return simulator.LoseReply
		}
		return ""
	})
	check(t, call.Apply(ctx, time.Minute))
}

func TestActivateClaimsNothingThatItHasNotSeen(t *testing.T) {
	ctx := context.Background()
	r := newRig(t, viaNTCIP, west)
	err := controller.PrepareCall(ctx, r.connect(), 2).Apply(ctx, time.Millisecond)
	if err == nil || !strings.Contains(err.Error(), "in transition") {
		t.Errorf("error is %v", err)
	}

	for rule, spoil := range map[string]controller.Setting{"runs-free": set(mib.Offset, 200, 2), "manual-mode": set(mib.OperationalMode, 1)} {
		r = newRig(t, viaNTCIP, west, east)
		r.units[1].Enter(spoil)
		call := controller.PrepareCall(ctx, r.connect(), 2)
		if !hasFinding(call.Statuses[1].Findings, timing.Error, rule) || call.Apply(ctx, 0) == nil || r.units[0].writes.Load() > 0 {
			t.Errorf("%s: statuses are %+v", rule, call.Statuses)
		}
	}

	r = newRig(t, viaNTCIP, west, east)
	call := controller.PrepareCall(ctx, r.connect(), 2)
	r.units[1].enter(mib.Offset, 200, 2)
	if err := call.Apply(ctx, time.Second); err == nil || !strings.Contains(err.Error(), "offset is not within the cycle") {
		t.Errorf("error is %v", err)
	}
	r.wantUnchanged()

	r = newRig(t, viaNTCIP, west, east)
	r.units[1].onWrites(simulator.Forget)
	if controller.PrepareCall(ctx, r.connect(), 2).Apply(ctx, 0) == nil {
		t.Error("a call that was not stored passed")
	}
	r.wantUnchanged()
}

func TestStatusChecksTheClocks(t *testing.T) {
	r := newRig(t, viaNTCIP, west, middle, east)
	now := time.Now().Unix()
	r.units[0].Enter(controller.Setting{Key: mib.At(mib.GlobalTime), Value: mib.Int(now + 1)})
	r.units[1].Enter(controller.Setting{Key: mib.At(mib.GlobalTime), Value: mib.Int(now - 30)})
	r.units[2].Enter(controller.Setting{Key: mib.At(mib.GlobalTime), Value: mib.Int(now + 1)}, set(mib.TimeZone, r.units[2].number(mib.TimeZone)-3600), set(mib.PatternSync, 120))
	s := controller.ReadStatus(context.Background(), r.connect())
	if len(s[0].Findings) > 0 {
		t.Errorf("a right clock has findings: %v", s[0].Findings)
	}
	if drift := *s[1].Drift; !hasFinding(s[1].Findings, timing.Warning, "clock-drift") || drift < -32*time.Second || drift > -28*time.Second {
		t.Errorf("drift is %s", drift)
	}
	if !hasFinding(s[2].Findings, timing.Warning, "clock-zone") || !hasFinding(s[2].Findings, timing.Warning, "clock-sync") {
		t.Errorf("findings are %v", s[2].Findings)
	}
}

// told is a controller whose status objects have given values.
type told struct {
	controller.Device
	values controller.Database
}

func (d told) Read(ctx context.Context, keys []controller.Key) (controller.Database, error) {
	db, err := d.Device.Read(ctx, keys)
	if err == nil {
		maps.Copy(db, d.values)
	}
	return db, err
}

// The codes are those of unitFlashStatus and unitControlStatus in NTCIP 1202.
func TestStatusFollowsTheStandardsCodes(t *testing.T) {
	r := newRig(t, viaNTCIP, west)
	status := func(object string, code int) controller.Status {
		targets := r.connect()
		targets[0].Device = told{targets[0].Device, controller.Database{mib.At(object): mib.Int(code)}}
		return controller.ReadStatus(context.Background(), targets)[0]
	}
	for code := 1; code <= 8; code++ {
		if s := status(mib.FlashStatus, code); s.InStep != (code == 2) || strings.HasPrefix(s.State.String(), "flashing") == (code == 2) {
			t.Errorf("flash status %d is %s", code, s.State)
		}
	}
	for i, want := range []string{"unknown", "a central call", "local control", "the backup mode", "manual control", "the schedule",
		"the interconnect", "the interconnect", "manual control", "manual control"} {
		if got := status(mib.ControlStatus, i+1).Source.String(); got != want {
			t.Errorf("control status %d is %s, want %s", i+1, got, want)
		}
	}
}
