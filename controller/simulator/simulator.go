// Package simulator is a signal controller in software, for rehearsing a push and for
// testing. It runs rings and barriers against a clock, follows its schedule, moves to a new
// offset without cutting a minimum, runs free on a bad plan, and has a conflict monitor.
// A phase runs only if it is coordinated, or if a recall or [Controller.Detect] calls it.
//
// [ListenSNMP] and [ListenModbus] serve it on a loopback address, with faults on request.
package simulator

import (
	"errors"
	"fmt"
	"hash/fnv"
	"maps"
	"sync"
	"time"

	"retime/controller"
	"retime/controller/internal/mib"
	"retime/timing"
)

// Config describes a controller.
type Config struct {
	// Target gives the phases, the patterns, the schedule and the offset reference. Without
	// a schedule, the first pattern runs all day.
	Target *controller.Target
	// Blank sets up the phases from the target's plans, but stores no pattern or schedule.
	Blank bool
	// V02 leaves out what NTCIP 1202 gained in v03, and NoTransactions the database transaction.
	V02, NoTransactions bool
	// Clock replaces time.Now. Its zone, at the start, becomes the controller's.
	Clock func() time.Time
	// Speed makes the signals run so many times faster than the clock. Zero means 1.
	Speed int
}

// Controller is a simulated controller. It is safe for concurrent use.
type Controller struct {
	mu     sync.Mutex
	config Config
	db     mib.Database // all but the status objects
	epoch  time.Time    // when it was switched on
	skew   time.Duration

	transaction transaction
	cycle       cycle
	monitor     monitor
	now         timing.Tenths // signal time, up to which the rings have run

	vehicles, pedestrians []int            // the phases at which they wait
	mainStreet            []timing.PhaseID // runs without a call when the signal is free

	// syncAt is when a called pattern's cycle began, unless it follows the clock; syncGiven, that a central system said so.
	syncAt    timing.Tenths
	syncGiven bool
	// syncless says that it is served by a register map without systemSyncControl, so that calls follow the clock.
	syncless bool

	calledAt             timing.Tenths // restarts the backup timer
	lapsed               bool
	restarts             int
	restarted, zeroCross bool // alarm bits that reading clears
}

// New switches a controller on. It starts in step.
func New(config Config) (*Controller, error) {
	if config.Clock == nil {
		config.Clock = time.Now
	}
	config.Speed = max(config.Speed, 1)
	c := &Controller{config: config, epoch: config.Clock(), transaction: transaction{state: mib.StateNormal}}
	if err := c.program(); err != nil {
		return nil, err
	}
	c.startInStep()
	return c, nil
}

// Read returns values as a central system would see them now, leaving out those that do not exist.
func (c *Controller) Read(keys ...controller.Key) controller.Database {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.advance()
	values := controller.Database{}
	for _, k := range keys {
		if v, ok := c.get(k); ok {
			values[k] = v
		}
	}
	return values
}

// Database returns a copy of all that the controller stores.
func (c *Controller) Database() controller.Database {
	c.mu.Lock()
	defer c.mu.Unlock()
	return maps.Clone(c.db)
}

// Enter changes values as a technician does at the cabinet: at once, with no checks,
// and even those that a central system cannot write.
func (c *Controller) Enter(settings ...controller.Setting) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.advance()
	c.store(settings)
}

// Restart is a power cut. The database survives; an open transaction, the pattern call
// and a tripped monitor do not.
func (c *Controller) Restart() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.advance()
	c.transaction = transaction{state: mib.StateNormal}
	c.dropCall()
	c.restarts++
	c.restarted, c.monitor.tripsAt = true, 0
	c.cycle = cycle{start: c.now, end: c.now + timing.Second, pattern: mib.PatternFlash}
}

func (c *Controller) dropCall() {
	c.db[mib.At(mib.PatternControl)] = mib.Value{}
	c.db[mib.At(mib.SyncControl)] = mib.Value{}
	c.syncGiven = false
}

func (c *Controller) store(settings []mib.Setting) {
	for _, s := range settings {
		switch s.Key.Object {
		case mib.GlobalTime:
			c.skew = time.Unix(s.Value.Number, 0).Sub(c.config.Clock())
			continue
		case mib.PatternControl:
			c.calledAt, c.lapsed = c.now, false
			// The standard leaves open where a call without a sync starts its cycle. This is the worst case.
			if !c.syncGiven {
				c.syncAt = c.now
			}
		case mib.SyncControl:
			c.calledAt, c.syncGiven = c.now, true
			c.syncAt = c.now - timing.Tenths(s.Value.Number)*timing.Second
		}
		c.db[s.Key] = s.Value
	}
}

func (c *Controller) exists(k mib.Key) bool {
	o := mib.Find(k.Object)
	inTransactions := k.Object == mib.Transaction || k.Object == mib.VerifyStatus || k.Object == mib.VerifyError
	if !k.Valid() || o.V3 && c.config.V02 || inTransactions && c.config.NoTransactions {
		return false
	}
	return (o.Rows == "" || k.Row <= c.db.Int(o.Rows)) && (o.Columns == "" || k.Column <= c.db.Int(o.Columns))
}

// eachKey visits every value that exists, in the order of the object identifiers.
func (c *Controller) eachKey(visit func(mib.Key)) {
	for _, o := range mib.Objects {
		rows, columns := c.db.Int(o.Rows), c.db.Int(o.Columns)
		for row := min(rows, 1); row <= rows; row++ {
			for column := min(columns, 1); column <= columns; column++ {
				if k := mib.At(o.Name, row, column); c.exists(k) {
					visit(k)
				}
			}
		}
	}
}

// setID is a checksum of the database that does not depend on the order of its values.
func (c *Controller) setID() int {
	var sum uint32
	for k, v := range c.db {
		if mib.Find(k.Object).InDatabase() && v != (mib.Value{}) {
			h := fnv.New32a()
			fmt.Fprint(h, k.Object, k.Row, k.Column, v.Number, v.Octets)
			sum += h.Sum32()
		}
	}
	return int(uint16(sum ^ sum>>16))
}

// The ways in which a write fails.
var (
	errNoSuchName = errors.New("no such object")
	errReadOnly   = errors.New("read-only")
	errRange      = errors.New("out of range")
	errState      = errors.New("not allowed in this state")
	errGeneral    = errors.New("refused")
)

// check judges one value on its own.
func (c *Controller) check(s mib.Setting) error {
	limits := map[string]string{mib.PhaseRing: mib.MaxRings, mib.PatternSequence: mib.MaxSequences, mib.ScheduleDayPlan: mib.MaxDayPlans}
	v02 := map[string]int64{mib.SplitMode: 7, mib.CorrectionMode: 4, mib.MaximumMode: 4, mib.DaylightSaving: 19}
	k, v := s.Key, s.Value
	switch {
	case !c.exists(k):
		return errNoSuchName
	case !mib.Find(k.Object).Writable():
		return errReadOnly
	case k.Object == mib.EventAction && (v.Octets != "" || v.Number > int64(c.db.Int(mib.MaxActions))):
		return errGeneral
	case k.Check(v) != nil, limits[k.Object] != "" && v.Number > int64(c.db.Int(limits[k.Object])),
		k.Object == mib.SplitOptions && v.Number > 1, // only bit 0 is defined
		c.config.V02 && v02[k.Object] > 0 && v.Number > v02[k.Object]:
		return errRange
	}
	for _, phase := range v.Phases() {
		if phase > c.db.Int(mib.MaxPhases) {
			return errRange
		}
	}
	return nil
}
