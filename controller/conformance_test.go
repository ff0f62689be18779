package controller_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"retime/controller"
	"retime/controller/internal/mib"
	"retime/controller/modbus"
	"retime/controller/simulator"
)

// quick is for tests that wait out a silence. Its attempts are many, as a busy machine is slow too.
var quick = controller.Link{Timeout: 60 * time.Millisecond, Attempts: 4}

// TestConformance holds every adapter to the contract of [controller.Device].
func TestConformance(t *testing.T) {
	ctx := context.Background()
	cycle, split := mib.At(mib.Cycle, 1), mib.At(mib.SplitTime, 1, 2)
	cases := map[string]func(*testing.T, *unit, controller.Device, controller.Traits){
		"reads what is stored": func(t *testing.T, _ *unit, d controller.Device, _ controller.Traits) {
			db, err := d.Read(ctx, append(mib.Rows(8, mib.Yellow, mib.RedClear, mib.MinimumGreen), cycle, split))
			check(t, err)
			if db.Int(mib.Cycle, 1) != 80 || db.Int(mib.SplitTime, 1, 2) != 38 || db.Int(mib.Yellow, 4) != 35 || len(db) != 26 {
				t.Errorf("read %v", db)
			}
		},
		"leaves out what does not exist": func(t *testing.T, _ *unit, d controller.Device, _ controller.Traits) {
			db, err := d.Read(ctx, []controller.Key{mib.At(mib.Cycle, 200), cycle, mib.At(mib.Yellow, 99), {Object: "nonsense"}, split})
			check(t, err)
			if len(db) != 2 || !db.Has(mib.Cycle, 1) || !db.Has(mib.SplitTime, 1, 2) {
				t.Errorf("read %v", db)
			}
		},
		"stores many values": func(t *testing.T, u *unit, d controller.Device, _ controller.Traits) {
			var settings []controller.Setting
			for phase := 1; phase <= 8; phase++ {
				settings = append(settings, set(mib.SplitTime, 20+phase, 1, phase), set(mib.Yellow, 40+phase, phase), set(mib.Walk, phase, phase))
			}
			check(t, d.Write(ctx, settings))
			wantNumbers(t, u, settings...)
		},
		"stores lists, pointers and 32 bits": func(t *testing.T, u *unit, d controller.Device, _ controller.Traits) {
			settings := []controller.Setting{{Key: mib.At(mib.SequenceData, 1, 1), Value: mib.List(2, 1, 4)},
				{Key: mib.At(mib.ScheduleDates, 5), Value: controller.Value{Number: 4294967294}}, set(mib.EventAction, 7, 3, 2), set(mib.EventAction, 0, 1, 1)}
			if u.kind.plc {
				if d.Write(ctx, settings) == nil {
					t.Error("it took what its map lacks")
				}
				return
			}
			check(t, d.Write(ctx, settings))
			wantNumbers(t, u, settings...)
			for _, s := range settings {
				if db, err := d.Read(ctx, []controller.Key{s.Key}); err != nil || db[s.Key] != s.Value {
					t.Errorf("%s reads as %v, %v", s.Key, db, err)
				}
			}
		},
		"sends nothing that does not fit": func(t *testing.T, u *unit, d controller.Device, _ controller.Traits) {
			for _, bad := range []controller.Setting{set(mib.Cycle, 256, 1), set(mib.Offset, -1, 1), set(mib.PatternSplit, 2, 1)} {
				if d.Check(bad) == nil || d.Write(ctx, []controller.Setting{set(mib.SplitTime, 40, 1, 2), bad}) == nil || u.writes.Load() > 0 {
					t.Errorf("%v passed", bad)
				}
			}
		},
		"is atomic if it says so": func(t *testing.T, u *unit, d controller.Device, traits controller.Traits) {
			if want := !u.kind.plc && !u.kind.config.NoTransactions; traits.Atomic != want {
				t.Fatalf("atomic is %t", traits.Atomic)
			}
			// Phase 4 is missing from its ring, which only the controller's own checks notice.
			settings := []controller.Setting{set(mib.Cycle, 99, 1), {Key: mib.At(mib.SequenceData, 1, 1), Value: mib.List(1, 2)}}
			if traits.Atomic && (d.Write(ctx, settings) == nil || !u.unchanged() || u.number(mib.Transaction) != mib.StateNormal) {
				t.Error("the write passed, changed something or left a transaction open")
			}
		},
		"reports a refusal": func(t *testing.T, u *unit, d controller.Device, _ controller.Traits) {
			u.onWrites(simulator.Refuse)
			if err := d.Write(ctx, []controller.Setting{set(mib.Cycle, 99, 1)}); err == nil || errors.Is(err, controller.ErrUnreachable) || !u.unchanged() {
				t.Errorf("error is %v", err)
			}
		},
		"gives up on silence, and recovers": func(t *testing.T, u *unit, _ controller.Device, _ controller.Traits) {
			d := probed(t, u.device(t, quick))
			u.inject(func(int, bool) simulator.Fault { return simulator.LoseRequest })
			if _, err := d.Read(ctx, []controller.Key{cycle}); !errors.Is(err, controller.ErrUnreachable) {
				t.Errorf("error is %v", err)
			}
			u.heal()
			check(t, d.Write(ctx, []controller.Setting{set(mib.Cycle, 99, 1)}))
			wantNumbers(t, u, set(mib.Cycle, 99, 1))
		},
		"does not start once cancelled": func(t *testing.T, u *unit, d controller.Device, _ controller.Traits) {
			cancelled, cancel := context.WithCancel(ctx)
			cancel()
			if err := d.Write(cancelled, []controller.Setting{set(mib.Cycle, 99, 1)}); !errors.Is(err, context.Canceled) || u.writes.Load() > 0 {
				t.Errorf("error is %v", err)
			}
		},
		"discards nothing when nothing is open": func(t *testing.T, u *unit, d controller.Device, _ controller.Traits) {
			if err := d.Discard(ctx); err != nil || u.writes.Load() > 0 {
				t.Errorf("error is %v after %d writes", err, u.writes.Load())
			}
		},
	}
	// These are goburrow/modbus issue 64, pymodbus pull 2636, edgex device-modbus-go issue 606
	// and net-snmp issue 194: one bad exchange must not spoil those that follow.
	for _, fault := range []simulator.Fault{simulator.DelayReply, simulator.Duplicate, simulator.Disconnect, simulator.LoseReply} {
		cases["stays in step after "+string(fault)] = func(t *testing.T, u *unit, _ controller.Device, _ controller.Traits) {
			d := probed(t, u.device(t, quick))
			next, nextWrite := int(u.requests.Load())+1, u.writes.Load()+1
			u.inject(func(n int, write bool) simulator.Fault {
				if n == next || write && u.writes.Load() == nextWrite {
					return fault
				}
				return ""
			})
			for range 3 {
				for key, want := range map[controller.Key]int64{cycle: 80, split: 38, mib.At(mib.Yellow, 4): 35} {
					if db, err := d.Read(ctx, []controller.Key{key}); err != nil || db[key].Number != want {
						t.Fatalf("%s reads as %v, %v", key, db, err)
					}
				}
			}
			check(t, d.Write(ctx, []controller.Setting{set(mib.Cycle, 99, 1)}))
			wantNumbers(t, u, set(mib.Cycle, 99, 1))
		}
	}
	for _, k := range append([]kind{viaSpare, viaPLC, viaSerial}, atomicKinds...) {
		for name, run := range cases {
			if k.framing == modbus.RTU && strings.HasSuffix(name, string(simulator.Disconnect)) {
				continue // a wire has no connection to lose
			}
			t.Run(k.name+"/"+name, func(t *testing.T) {
				t.Parallel()
				u := serve(t, presentTargets(t)[west], k, simulator.Faults{Delay: quick.Timeout * 7 / 4})
				d := u.device(t, controller.Link{})
				traits, err := d.Probe(ctx)
				check(t, err)
				run(t, u, d, traits)
			})
		}
	}
}

func probed(t testing.TB, d controller.Device) controller.Device {
	t.Helper()
	_, err := d.Probe(context.Background())
	check(t, err)
	return d
}
