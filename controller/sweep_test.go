package controller_test

import (
	"context"
	"fmt"
	"maps"
	"os"
	"reflect"
	"slices"
	"sync"
	"testing"
	"time"

	"retime/controller"
	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/controller/simulator"
	"retime/internal/fleet/journal"
	"retime/timing"
)

// These last from one request until the push has ended.
const (
	goDeaf simulator.Fault = "go-deaf" // requests are lost
	goMute simulator.Fault = "go-mute" // requests are carried out, and replies are lost
	ctrlC  simulator.Fault = "ctrl-c"
)

// sweepRig has new splits, offsets, a new sequence and a new schedule for three controllers.
func sweepRig(t *testing.T, k kind, faults simulator.Faults) *rig {
	r := newFaultyRig(t, k, faults, west, middle, east)
	r.plan().Sequence = lagging.Clone()
	if k.config.NoTransactions {
		return r.onlyAM()
	}
	for _, target := range r.targets {
		target.Schedule[0].Minute += 15
	}
	return r
}

// content is what must be whole: the entire database or, without transactions, the plan that runs.
func (u *unit) content() any {
	db := u.Database()
	if !u.kind.config.NoTransactions {
		return db
	}
	plan, _ := asc.Plan(db, u.number(mib.PatternStatus), timing.FirstGreen)
	return plan
}

// TestFaultAtEveryRequest puts a fault on each request of a three-controller push in turn.
// RETIME_SWEEP=full gives every request every kind of fault. Otherwise the three controllers
// share the work: every kind on each write, and one kind on each read.
func TestFaultAtEveryRequest(t *testing.T) {
	faults := append(simulator.AllFaults(), goDeaf, goMute, ctrlC)
	// Copies that come after the timeout, as these would, are beyond the promise. TestPushesThroughABadLink has the others.
	faults = slices.DeleteFunc(faults, func(f simulator.Fault) bool { return f == simulator.DuplicateLate })
	kinds, full := []kind{viaNTCIP, viaModbus, viaSpare}, os.Getenv("RETIME_SWEEP") == "full"
	if full {
		kinds = append(kinds, viaRTU)
	}
	for _, k := range kinds {
		t.Run(k.name, func(t *testing.T) {
			clean, writes := sweepRig(t, k, simulator.Faults{}), sync.Map{}
			var old, fresh []any
			for i, u := range clean.units {
				old = append(old, u.content())
				u.inject(func(n int, write bool) simulator.Fault {
					writes.Store([2]int{i, n}, write)
					return ""
				})
			}
			clean.push(controller.Options{})
			for _, u := range clean.units {
				fresh = append(fresh, u.content())
			}
			// The runs mostly wait, so more of them go at once than t.Parallel would allow.
			var wg sync.WaitGroup
			slots, runs, requests := make(chan struct{}, 6), 0, 0
			for i, u := range clean.units {
				for n := 1; n <= int(u.requests.Load()); n++ {
					write, _ := writes.Load([2]int{i, n})
					requests++
					for f, fault := range faults {
						if !full && (write == true && f%3 != i || write == false && (n%3 != i || n/3%len(faults) != f)) {
							continue
						}
						slots <- struct{}{}
						runs++
						wg.Go(func() {
							defer func() { <-slots }()
							t.Run(fmt.Sprintf("%s at %d of %d", fault, n, i), func(t *testing.T) { pushWithFault(t, k, i, n, fault, old, fresh) })
						})
					}
				}
			}
			wg.Wait()
			t.Logf("%d pushes over %d requests", runs, requests)
		})
	}
}

func pushWithFault(t *testing.T, k kind, victim, at int, fault simulator.Fault, old, fresh []any) {
	link := controller.Link{Timeout: 60 * time.Millisecond, Attempts: 3}
	delay := link.Timeout * 3 / 2
	r := sweepRig(t, k, simulator.Faults{Delay: delay})
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	r.units[victim].inject(func(n int, _ bool) simulator.Fault {
		switch {
		case n >= at && fault == goDeaf:
			return simulator.LoseRequest
		case n >= at && fault == goMute:
			return simulator.LoseReply
		case n == at && fault == ctrlC:
			cancel()
		case n == at:
			return fault
		}
		return ""
	})
	targets := r.connect()
	targets[victim].Device = r.units[victim].device(t, link)
	p := controller.Prepare(ctx, targets, controller.Options{})
	err := p.Apply(ctx, &r.journal)
	if fault == simulator.DelayRequest {
		time.Sleep(delay)
	}
	for i, u := range r.units {
		isOld, isNew := reflect.DeepEqual(u.content(), old[i]), reflect.DeepEqual(u.content(), fresh[i])
		unknown := p.Updates[i].Record != nil && p.Updates[i].Record.State == controller.Unknown
		switch {
		case !isOld && !isNew:
			t.Errorf("controller %d holds half a plan", i)
		case err == nil && !isNew:
			t.Errorf("the push succeeded, but controller %d lacks the plan", i)
		case err != nil && !isOld && !unknown:
			t.Errorf("the push failed (%v), and controller %d is neither restored nor called unknown", err, i)
		case unknown && i != victim:
			t.Errorf("sound controller %d is unknown: %v", i, p.Updates[i].Err)
		}
	}
	r.units[victim].heal()
	r.rollback()
	for i, u := range r.units {
		if !maps.Equal(u.Database(), u.before) || u.number(mib.Transaction) > mib.StateNormal {
			t.Errorf("after the rollback, controller %d is not as it was, or is in a transaction", i)
		}
	}
}

// BenchmarkFleet pushes two periods and a schedule over links with 50 ms of latency.
// It reports how many times longer 200 controllers take than one.
func BenchmarkFleet(b *testing.B) {
	for _, k := range []kind{viaNTCIP, viaModbus} {
		b.Run(k.name, func(b *testing.B) {
			timeOf := func(n int) time.Duration {
				r := newFaultyRig(b, k, simulator.Faults{Latency: 50 * time.Millisecond}, make([]int, n)...)
				log, err := journal.Lock(b.TempDir())
				check(b, err)
				started := time.Now()
				check(b, r.prepare(controller.Options{}).Apply(context.Background(), log))
				defer func() { check(b, log.Close()) }()
				return time.Since(started)
			}
			var one, many time.Duration
			for b.Loop() {
				one, many = one+timeOf(1), many+timeOf(200)
			}
			b.ReportMetric(one.Seconds()/float64(b.N), "s/1")
			b.ReportMetric(many.Seconds()/float64(b.N), "s/200")
			b.ReportMetric(float64(many)/float64(one), "ratio")
		})
	}
}
