package simulator

import (
	"slices"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/timing"
)

// get returns a value as it is now. A read never sees a transaction's buffer.
func (c *Controller) get(k mib.Key) (mib.Value, bool) {
	if !c.exists(k) {
		return mib.Value{}, false
	}
	if v, ok := c.db[k]; ok {
		return v, true
	}
	switch k.Object {
	case mib.Transaction:
		return mib.Int(c.transaction.state), true
	case mib.VerifyStatus:
		return mib.Int(max(c.transaction.verdict, mib.VerifyNotDone)), true
	case mib.VerifyError:
		return mib.Value{Octets: c.transaction.message}, true
	case mib.GlobalTime:
		return mib.Int(c.utc().Unix()), true
	case mib.LocalTime:
		return mib.Int(c.utc().Add(c.zone()).Unix()), true
	case mib.SetID:
		return mib.Int(c.setID()), true
	}
	if k.Row > 0 {
		return mib.Int(c.lamps(k.Object, k.Row)), true
	}
	return mib.Int(c.status(k.Object)), true
}

func bit(mask int, set bool) int {
	if set {
		return mask
	}
	return 0
}

// status reports a pattern as soon as it is chosen; the transition bit is set until the rings follow it.
func (c *Controller) status(object string) int {
	asked, source, action := c.demand(c.now)
	pattern, free := c.choice(c.now)
	tripped := c.monitor.tripped(c.now)
	if tripped {
		pattern, free = mib.PatternFlash, 1
	}
	coordinated, flashing := pattern < mib.PatternFree, tripped || pattern == mib.PatternFlash && c.cycle.pattern == pattern
	inStep := coordinated && c.cycle.pattern == pattern && c.cycle.inStep &&
		c.cycle.length == asc.Time(c.db, mib.Cycle, pattern) && c.cycle.offset == asc.Time(c.db, mib.Offset, pattern)
	switch object {
	case mib.PatternStatus:
		return pattern
	case mib.FreeStatus:
		return free
	case mib.ControlStatus:
		return source
	case mib.ActionStatus:
		return action
	case mib.ScheduleRowStatus:
		return asc.ScheduleRow(c.db, c.local(c.now))
	case mib.DayPlanStatus:
		return c.db.Int(mib.ScheduleDayPlan, asc.ScheduleRow(c.db, c.local(c.now)))
	case mib.FlashStatus:
		return max(mib.NotFlash, bit(mib.FlashAutomatic, flashing), bit(mib.FlashMonitor, tripped))
	case mib.AlarmStatus1:
		return bit(mib.Alarm1MonitorFlash, tripped) | bit(mib.Alarm1LocalFree, free > mib.CoordFree) | bit(mib.Alarm1CoordActive, coordinated)
	case mib.AlarmStatus2:
		defer func() { c.restarted = false }()
		return bit(mib.Alarm2PowerRestart, c.restarted) | bit(mib.Alarm2Transition, coordinated && !inStep)
	case mib.ShortAlarmStatus:
		defer func() { c.zeroCross = false }()
		return bit(mib.ShortFlash, flashing) | bit(mib.ShortCycleZero, c.zeroCross) | bit(mib.ShortLocalOverride, asked != pattern)
	}
	if !coordinated || c.cycle.length == 0 {
		return 0
	}
	if object == mib.SyncStatus {
		return int(c.sinceSync(c.now).Mod(c.cycle.length) / timing.Second)
	}
	left := c.cycle.zero - c.now
	if left < 0 {
		left += c.cycle.end - c.cycle.start
	}
	return min(int((left+timing.Second-1)/timing.Second), 510)
}

// lamps returns a bit for each of eight phases. In flash they are all dark.
func (c *Controller) lamps(object string, group int) int {
	if c.monitor.tripped(c.now) || c.cycle.pattern == mib.PatternFlash {
		return 0
	}
	within := func(from, to timing.Tenths) bool { return from <= c.now && c.now < to }
	bits := 0
	for _, phase := range asc.Enabled(c.db) {
		if (phase-1)/8+1 != group {
			continue
		}
		var s service
		if at := slices.IndexFunc(c.cycle.services, func(s service) bool { return s.phase == phase }); at >= 0 {
			s = c.cycle.services[at]
		}
		var lit bool
		switch object {
		case mib.Greens:
			lit = within(s.green, s.yellow)
		case mib.Yellows:
			lit = within(s.yellow, s.red)
		case mib.Reds:
			lit = !within(s.green, s.red)
		case mib.Walks:
			lit = within(s.walk, s.flashing)
		case mib.PedestrianClears:
			lit = within(s.flashing, s.dontWalk)
		case mib.DontWalks:
			lit = !within(s.walk, s.dontWalk)
		case mib.VehicleCalls:
			lit = c.callsOn(c.cycle.pattern, phase).Vehicles != timing.RecallNone
		case mib.PedestrianCalls:
			lit = c.callsOn(c.cycle.pattern, phase).Pedestrians
		case mib.PhaseOns:
			lit = within(s.start, s.end)
		}
		bits |= bit(1<<((phase-1)%8), lit)
	}
	return bits
}
