// Package controller stores timing plans in signal controllers, safely.
//
// [Prepare] reads every controller and judges the plan against what it really has.
// [Push.Apply] records the old values in a [Journal], writes, reads back, and restores
// every controller if any fails. [PrepareRollback] undoes a push later.
//
// The same code runs above every [Device]. Packages ntcip and modbus provide devices,
// and package simulator provides controllers to try them on. None of it has been tried
// on a real controller.
package controller

import (
	"context"
	"sync"
	"time"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/timing"
)

// Key names one value in a controller: Object is a name from NTCIP 1202 or 1201, such as
// splitTime, and Row and Column are its indexes, from 1, or zero where it has none.
// Label names it for people, and Format shows one of its values with the unit. For a new
// [Device], Valid says whether the key exists, and Check whether the standard allows a value.
type Key = mib.Key

// Value is a Number in the object's own unit, or Octets with one phase in each, which Phases lists.
type Value = mib.Value

// Setting is a Key with the Value to be written.
type Setting = mib.Setting

// Database is values by key. Has and Int take an object's name and its indexes.
type Database = mib.Database

// Device is a connection to one controller. It serves one goroutine at a time, and
// every call ends within a bounded time.
type Device interface {
	// Probe finds out what the controller is. It comes before every other call.
	Probe(ctx context.Context) (Traits, error)
	// Read returns stored values, leaving out those that the controller does not have.
	Read(ctx context.Context, keys []Key) (Database, error)
	// Check says why a setting does not fit the controller. It does no I/O.
	Check(s Setting) error
	// Write stores settings, all or none if the device is atomic. Neither success nor
	// failure proves what the controller now holds: only a Read does.
	Write(ctx context.Context, settings []Setting) error
	// Discard drops an open transaction without committing it.
	Discard(ctx context.Context) error
	Close() error
}

// Guarded is a [Device] that is safe to share with other writers. With a plain Device the
// old values are compared just before a write, which leaves them a moment in which to change.
type Guarded interface {
	Device
	// WriteIf is Write, but calls check first, at a point after which an atomic device lets
	// no other writer's change come before ours. check may Read; if it fails, no value is sent.
	WriteIf(ctx context.Context, settings []Setting, check func() error) error
	// Settle lets late copies of this connection's writes arrive, and discards a transaction
	// that one of them has opened.
	Settle(ctx context.Context) error
}

// Traits is what a probe finds.
type Traits struct {
	Name   string // make and model, if told
	Atomic bool   // it has transactions or a commit step
}

// Errors that a [Device] wraps.
var (
	ErrUnreachable = timing.Problem("no answer")
	// ErrBusy means that nothing was written.
	ErrBusy = timing.Problem("another writer has a transaction open")
	// ErrChanged means that nothing was written, as the controller no longer holds what was read.
	ErrChanged = timing.Problem("the controller has changed since it was read")
)

// Link bounds the waiting on a connection. The zero value takes the defaults.
type Link struct {
	Timeout  time.Duration // for one answer; 2 s
	Attempts int           // for one request; 3
}

// Target is a controller and what it should hold.
type Target struct {
	Signal  string // the signal's id
	Address string // for messages and the journal
	// Name and Location, if set, are what the controller must call itself and its place.
	Name, Location string
	Device         Device
	Standard       *timing.Standard
	// Periods lists every period that has a pattern, whether or not it is to be written.
	Periods []Period
	// Schedule replaces the controller's time-of-day schedule, unless it is empty.
	Schedule []Event
	// OffsetReference applies if the controller does not tell its own. That gives a
	// warning if ReferenceAssumed says that nobody has declared it.
	OffsetReference  timing.OffsetReference
	ReferenceAssumed bool
	// SparePattern may be overwritten. A controller without transactions needs one.
	SparePattern int
	// History holds the journal's records of this controller, oldest first.
	History []*Record
}

// Period is a plan and the pattern that it belongs in.
type Period struct {
	ID      string
	Pattern int
	Signal  *timing.Signal
	Plan    *timing.Plan // nil leaves the pattern as it is
}

// Event starts a Pattern on some Days, at a Minute after local midnight. The pattern
// is that of a [Period], or Free or Flash.
type Event = asc.Event

// Free and Flash stand in the place of a pattern number.
const (
	Free  = mib.PatternFree
	Flash = mib.PatternFlash
)

// maxParallel bounds the requests in flight. A city of this size takes as long as one controller.
const maxParallel = 256

// inParallel calls do for each index below n, and waits.
func inParallel(n int, do func(i int)) {
	var wg sync.WaitGroup
	slots := make(chan struct{}, maxParallel)
	for i := range n {
		slots <- struct{}{}
		wg.Go(func() {
			defer func() { <-slots }()
			do(i)
		})
	}
	wg.Wait()
}
