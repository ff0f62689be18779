package simulator

import (
	"slices"
	"time"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/timing"
)

const (
	tick = time.Second / 10
	day  = 86400 * timing.Second
)

// cycle is one pass through the rings, laid out when it begins, so that nothing written
// meanwhile can cut a phase short. Times are signal time: tenths since switching on.
type cycle struct {
	start, end timing.Tenths
	pattern    int // or free, or flash
	// length and offset are those of the pattern; zero is when its reference event falls.
	length, offset, zero timing.Tenths
	inStep               bool
	services             []service
}

// service is one phase's turn.
type service struct {
	phase                          int
	start, green, yellow, red, end timing.Tenths
	walk, flashing, dontWalk       timing.Tenths
}

func (c *Controller) utc() time.Time { return c.config.Clock().Add(c.skew).UTC() }

func (c *Controller) zone() time.Duration { return time.Duration(c.db.Int(mib.TimeZone)) * time.Second }

// elapsed is the time that the rings have had. Setting the clock does not move it.
func (c *Controller) elapsed() timing.Tenths {
	return timing.Tenths(c.config.Clock().Sub(c.epoch) * time.Duration(c.config.Speed) / tick)
}

// local is the time of day, as a schedule sees it, at a signal time.
func (c *Controller) local(at timing.Tenths) time.Time {
	return c.epoch.Add(time.Duration(at)*tick/time.Duration(c.config.Speed) + c.skew + c.zone()).UTC()
}

// sinceSync is the time since the reference from which all controllers count their cycles.
// A called pattern shares it only if systemSyncControl says so.
func (c *Controller) sinceSync(at timing.Tenths) timing.Tenths {
	if _, source, _ := c.demand(at); source == mib.BySystem && !c.syncless && c.db.Int(mib.SyncControl) != mib.SyncByTimeBase {
		return at - c.syncAt
	}
	start := c.local(0)
	ofDay := timing.Tenths(start.Sub(start.Truncate(24*time.Hour)) / tick)
	return (ofDay + at - timing.Tenths(c.db.Int(mib.PatternSync)%65535)*60*timing.Second).Mod(day)
}

// demand returns the pattern that is asked for, what asks for it, and the action in force.
func (c *Controller) demand(at timing.Tenths) (pattern, source, action int) {
	action = asc.Action(c.db, c.local(at))
	switch manual, called := c.db.Int(mib.OperationalMode), c.db.Int(mib.PatternControl); {
	case manual != 0:
		return manual, mib.ByManual, action
	case called != 0 && !c.callLapsed(at):
		return called, mib.BySystem, action
	}
	source = mib.ByTimeBase
	if c.lapsed {
		source = mib.ByBackup
	}
	if pattern = c.db.Int(mib.ActionPattern, action); pattern == 0 {
		pattern = mib.PatternFree
	}
	return pattern, source, action
}

func (c *Controller) callLapsed(at timing.Tenths) bool {
	backup := asc.Time(c.db, mib.UserBackupTime)
	if backup == 0 {
		backup = asc.Time(c.db, mib.BackupTime)
	}
	return backup > 0 && at-c.calledAt >= backup
}

// choice returns what can run of what is asked for, and the localFreeStatus.
func (c *Controller) choice(at timing.Tenths) (pattern, free int) {
	pattern, _, _ = c.demand(at)
	if pattern >= mib.PatternFree {
		return pattern, mib.CommandFree
	}
	if free = asc.FreeStatus(c.db, pattern); free != mib.NotFree {
		return mib.PatternFree, free
	}
	return pattern, free
}

// advance runs the rings up to the clock.
func (c *Controller) advance() {
	before := c.now
	c.now = max(c.now, c.elapsed())
	for {
		c.zeroCross = c.zeroCross || c.cycle.length > 0 && c.cycle.zero > before && c.cycle.zero <= c.now
		if c.cycle.end > c.now {
			break
		}
		c.cycle = c.nextCycle(c.cycle.end)
		c.monitor.watch(c.cycle)
	}
	if c.db.Int(mib.PatternControl) != 0 && c.callLapsed(c.now) {
		c.dropCall()
		c.lapsed = true
	}
	if c.transaction.state == mib.StateVerify {
		c.finishVerify()
	}
}

func (c *Controller) startInStep() {
	for _, phase := range asc.Enabled(c.db) {
		if asc.Time(c.db, mib.Yellow, phase) >= monitorYellow {
			c.monitor.needYellow = append(c.monitor.needYellow, phase)
		}
	}
	pattern, _ := c.choice(0)
	start := timing.Tenths(0)
	if pattern < mib.PatternFree {
		plan := c.plan(pattern)
		start = -(-c.wait(plan, 0)).Mod(plan.Cycle)
	}
	c.cycle = c.run(pattern, start)
	c.monitor.watch(c.cycle)
}

func (c *Controller) nextCycle(start timing.Tenths) cycle {
	pattern, _ := c.choice(start)
	return c.run(pattern, start)
}

func (c *Controller) run(pattern int, start timing.Tenths) cycle {
	if pattern < mib.PatternFree {
		return c.coordinate(pattern, start)
	}
	next := cycle{start: start, end: start + timing.Second, pattern: pattern}
	q, ok := asc.Sequence(c.db, 1, func(int) bool { return true })
	if pattern == mib.PatternFlash || !ok {
		next.pattern = mib.PatternFlash
		return next
	}
	q = c.skipUncalled(pattern, q, c.mainStreet)
	c.layOut(&next, q, func(id timing.PhaseID) timing.Tenths { return c.timeUsed(pattern, asc.Number(id), mib.Maximum1) })
	return next
}

// plan returns a pattern that can run, with any time to spare given to its coordinated phase.
func (c *Controller) plan(pattern int) *timing.Plan {
	plan, _ := asc.Plan(c.db, pattern, c.config.Target.OffsetReference)
	lengthen(plan, plan.Cycle-asc.CriticalPath(plan.Sequence, splitsOf(plan)))
	plan.SetOffsetAt(c.reference(pattern), asc.Time(c.db, mib.Offset, pattern))
	return plan
}

func (c *Controller) reference(pattern int) timing.OffsetReference {
	return asc.Reference(c.db, pattern, c.config.Target.OffsetReference)
}

func splitsOf(plan *timing.Plan) func(timing.PhaseID) timing.Tenths {
	return func(id timing.PhaseID) timing.Tenths { return plan.Phase(id).Split }
}

// lengthen adds time between the barriers that hold the coordinated phases, and brings
// every ring up to each barrier.
func lengthen(plan *timing.Plan, extra timing.Tenths) {
	coordinated := asc.Coordinated(plan)
	lengths := asc.GroupLengths(plan.Sequence, splitsOf(plan))
	for _, ring := range plan.Sequence {
		if b := slices.IndexFunc(ring, func(group []timing.PhaseID) bool { return slices.Contains(group, coordinated[0]) }); b >= 0 {
			lengths[b] += extra
		}
	}
	for _, ring := range plan.Sequence {
		for b, group := range ring {
			if len(group) == 0 {
				continue
			}
			taker, short := group[len(group)-1], lengths[b]
			for _, id := range group {
				if short -= plan.Phase(id).Split; slices.Contains(coordinated, id) {
					taker = id
				}
			}
			plan.Phase(taker).Split += short
		}
	}
}

// wait is how long after a time the plan's first barrier is next due.
func (c *Controller) wait(plan *timing.Plan, at timing.Tenths) timing.Tenths {
	var due timing.Tenths
	first := asc.Coordinated(&timing.Plan{Sequence: plan.Sequence})[0]
	for i, start := range plan.Starts() {
		if plan.Phases[i].ID == first {
			due = start
		}
	}
	return (due - c.sinceSync(at)).Mod(plan.Cycle)
}

// coordinate lays out a cycle of a pattern. Out of step it goes the short way: it takes
// from the greens if they have enough above their minimums, and otherwise holds the
// coordinated phases for up to half a cycle more.
func (c *Controller) coordinate(pattern int, start timing.Tenths) cycle {
	plan := c.plan(pattern)
	wait := c.wait(plan, start)
	next := cycle{start: start, pattern: pattern, length: plan.Cycle, offset: asc.Time(c.db, mib.Offset, pattern), inStep: wait == 0}
	least := func(id timing.PhaseID) timing.Tenths {
		return min(plan.Phase(id).Split, max(asc.VehicleService(c.db, asc.Number(id)), asc.PedestrianService(c.db, asc.Number(id))))
	}
	if wait > plan.Cycle/2 && c.db.Int(mib.CorrectionMode) == mib.CorrectShortway && asc.CriticalPath(plan.Sequence, least) <= wait {
		shorten(plan, plan.Cycle-wait, least)
	} else {
		lengthen(plan, min(wait, plan.Cycle/2))
	}
	// The reference event lies as far into this cycle as it does into the adjusted plan.
	plan.Cycle = max(asc.CriticalPath(plan.Sequence, splitsOf(plan)), timing.Second)
	plan.SetOffsetAt(c.reference(pattern), 0)
	next.zero = start + (-c.wait(plan, start) - c.sinceSync(start)).Mod(plan.Cycle)
	c.actuate(pattern, plan)
	c.layOut(&next, plan.Sequence, splitsOf(plan))
	return next
}

// shorten takes time from the splits, group by group, and none below its least.
func shorten(plan *timing.Plan, excess timing.Tenths, least func(timing.PhaseID) timing.Tenths) {
	lengths, floors := asc.GroupLengths(plan.Sequence, splitsOf(plan)), asc.GroupLengths(plan.Sequence, least)
	for b := range lengths {
		cut := min(excess, lengths[b]-floors[b])
		excess -= cut
		for _, ring := range plan.Sequence {
			left := cut
			for _, id := range ring[b] {
				taken := min(left, plan.Phase(id).Split-least(id))
				plan.Phase(id).Split -= taken
				left -= taken
			}
		}
	}
}

// layOut runs the rings from barrier to barrier. A ring that is early rests in its last green.
func (c *Controller) layOut(next *cycle, q timing.Sequence, split func(timing.PhaseID) timing.Tenths) {
	barrier := next.start
	for b, length := range asc.GroupLengths(q, split) {
		for _, ring := range q {
			at := barrier
			for i, id := range ring[b] {
				end := at + split(id)
				if i == len(ring[b])-1 {
					end = barrier + length
				}
				next.services = append(next.services, c.serve(next.pattern, asc.Number(id), at, end))
				at = end
			}
		}
		barrier += length
	}
	next.end = max(barrier, next.start+timing.Second)
}

func (c *Controller) serve(pattern, phase int, start, end timing.Tenths) service {
	var t timing.PhaseTime
	asc.Overlay(c.db, phase, &t)
	s := service{phase: phase, start: start, green: start + t.LPI, yellow: end - t.AllRed - t.Yellow, red: end - t.AllRed, end: end}
	// A crossing that does not fit its split keeps waiting, where a real controller would fall out of step.
	s.walk = start + asc.Time(c.db, mib.WalkDelay, phase)
	s.flashing, s.dontWalk = s.walk, s.walk
	if c.callsOn(pattern, phase).Pedestrians && s.walk+t.Walk+t.Flashing <= s.yellow {
		s.flashing, s.dontWalk = s.walk+t.Walk, s.walk+t.Walk+t.Flashing
	}
	return s
}

// monitor is the cabinet's conflict monitor. It is wired from the junction's layout and
// knows nothing of the database. Once it trips, the signal flashes until a restart.
type monitor struct {
	conflicts  [][2]int
	needYellow []int
	tripsAt    timing.Tenths // zero if it has seen nothing
}

// monitorYellow is the shortest yellow that a NEMA TS 2 monitor lets pass.
const monitorYellow timing.Tenths = 27

func (m *monitor) watch(next cycle) {
	trip := func(at timing.Tenths) {
		if m.tripsAt == 0 || at < m.tripsAt {
			m.tripsAt = max(at, 1)
		}
	}
	for _, a := range next.services {
		if a.red-a.yellow < monitorYellow && slices.Contains(m.needYellow, a.phase) {
			trip(a.red)
		}
		for _, b := range next.services {
			if from := max(a.start, b.start); from < min(a.red, b.red) && slices.Contains(m.conflicts, [2]int{a.phase, b.phase}) {
				trip(from)
			}
		}
	}
}

func (m *monitor) tripped(now timing.Tenths) bool { return m.tripsAt != 0 && now >= m.tripsAt }
