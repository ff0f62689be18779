package controller

import (
	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

// alarm is a bit of one of the alarm objects of NTCIP 1202.
type alarm struct {
	object string
	bit    int
	// halts says that no pattern runs as stored while it lasts.
	halts bool
	words timing.Phrase
}

// alarms has the gravest first. Flash, free running and transitions are states, and not listed here.
var alarms = []alarm{
	{mib.AlarmStatus2, mib.Alarm2StopTime, true, timing.Say("stop time is on")},
	{mib.ShortAlarmStatus, mib.ShortPreempt, true, timing.Say("preemption is active")},
	{mib.AlarmStatus2, mib.Alarm2ExternalStart, true, timing.Say("external start is on")},
	{mib.AlarmStatus2, mib.Alarm2Stall, true, timing.Say("the controller has stalled")},
	{mib.AlarmStatus2, mib.Alarm2ProcessFailure, true, timing.Say("one of its processes has failed")},
	{mib.AlarmStatus1, mib.Alarm1CycleFail, true, timing.Say("cycle failure: a call is not served, even running free")},
	{mib.AlarmStatus1, mib.Alarm1CycleFault, true, timing.Say("cycle fault: a call has waited two cycles")},
	{mib.AlarmStatus1, mib.Alarm1CoordFail, true, timing.Say("coordination has failed")},
	{mib.ShortAlarmStatus, mib.ShortCoordination, true, timing.Say("the pattern has not come into step in three cycles")},
	{mib.ShortAlarmStatus, mib.ShortCritical, false, timing.Say("a critical alarm is on")},
	{mib.AlarmStatus1, mib.Alarm1CoordFault, false, timing.Say("coordination is being tried again after a cycle fault")},
	{mib.AlarmStatus2, mib.Alarm2ResponseFault, false, timing.Say("a device in the cabinet does not respond")},
	{mib.ShortAlarmStatus, mib.ShortDetectorFault, false, timing.Say("a detector has failed")},
	{mib.AlarmStatus2, mib.Alarm2LowBattery, false, timing.Say("the battery is low")},
	{mib.AlarmStatus2, mib.Alarm2PowerRestart, false, timing.Say("power was lost since the alarms were last read")},
	{mib.ShortAlarmStatus, mib.ShortNonCritical, false, timing.Say("a cabinet alarm is on")},
}

// Reading clears the power-restart bit, so whatever reads these must show them.
var alarmKeys = mib.Scalars(mib.AlarmStatus1, mib.AlarmStatus2, mib.ShortAlarmStatus)

func (a alarm) on(db Database) bool { return db.Int(a.object)&a.bit != 0 }

// halting returns the gravest alarm that keeps a pattern from running, or nil.
func halting(db Database) *alarm {
	for _, a := range alarms {
		if a.halts && a.on(db) {
			return &a
		}
	}
	return nil
}

func (s *survey) warnOfAlarms(db Database) {
	for _, a := range alarms {
		if a.on(db) {
			s.warn(rule.Alarm, "", timing.Say("the controller reports: %s", a.words))
		}
	}
}

// readState reads what, besides its database, decides whether a controller runs a plan as designed.
func (s *survey) readState() *clock {
	s.load(alarmKeys...)
	s.warnOfAlarms(s.stored)
	if !s.stored.Has(mib.AlarmStatus1) && !s.stored.Has(mib.AlarmStatus2) {
		s.cannotCheck(timing.Say("alarms"))
	}
	s.warnOfCallSync()
	return s.readClock()
}
