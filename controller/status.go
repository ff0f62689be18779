package controller

import (
	"context"
	"fmt"
	"slices"
	"time"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

// Status is what a controller is doing.
type Status struct {
	Traits   Traits
	Identity Identity
	// Pattern is the one that runs, or Free or Flash; zero if it is not told.
	Pattern int
	// Period is the one whose pattern runs, if any.
	Period string
	// InStep says that the pattern runs at its offset, and not free or in transition.
	InStep bool
	// State says the same in words, and why; Source says what chose the pattern.
	State, Source timing.Phrase
	// Drift is how far its clock is ahead of this computer's, less what the link's delay and
	// its whole seconds can explain. It is nil if the clock is not told.
	Drift *time.Duration
	// LocalTime is what its own clock shows, as a time in UTC. It is nil if that is not told.
	LocalTime *time.Time
	Findings  []timing.Finding
	Err       error
}

// ReadStatus asks each controller what it is doing.
func ReadStatus(ctx context.Context, targets []*Target) []Status {
	return readStatuses(ctx, targets, func(*survey, *clock) {})
}

// readStatuses lets a caller add its own findings about each controller and its clock.
func readStatuses(ctx context.Context, targets []*Target, judge func(*survey, *clock)) []Status {
	statuses, clocks := make([]Status, len(targets)), make([]*clock, len(targets))
	inParallel(len(targets), func(i int) {
		s := newSurvey(ctx, targets[i])
		s.identify()
		s.load(statusKeys...)
		s.loadCallers()
		clocks[i] = s.readClock()
		s.warnOfCallSync()
		judge(s, clocks[i])
		if open, ours := s.transaction(); ours {
			s.warn(rule.AbandonedTransaction, "", timing.Say("an interrupted run left its transaction open; rollback discards it"))
		} else if open {
			s.warn(rule.ControllerBusy, "", timing.Say("another writer has a transaction open"))
		}
		s.warnOfChangedDatabase()
		statuses[i] = s.status(s.stored)
		if clocks[i] != nil {
			statuses[i].Drift = &clocks[i].drift
			statuses[i].LocalTime = clocks[i].local
		}
	})
	for i, findings := range compareClocks(targets, clocks) {
		statuses[i].Findings = append(statuses[i].Findings, findings...)
	}
	return statuses
}

// loadCallers reads what tells whether the spare pattern stands in for another.
func (s *survey) loadCallers() {
	if !s.traits.Atomic && s.SparePattern != 0 {
		s.load(mib.Scalars(mib.MaxActions, mib.OperationalMode, mib.PatternControl)...)
		s.load(mib.Rows(mib.Size(s.stored, mib.MaxActions), mib.ActionPattern)...)
	}
}

var statusKeys = append(mib.Scalars(mib.PatternStatus, mib.FreeStatus, mib.ControlStatus, mib.FlashStatus), alarmKeys...)

func allReady(statuses []Status) bool {
	return !slices.ContainsFunc(statuses, func(s Status) bool { return s.Err != nil || timing.HasErrors(s.Findings) })
}

func (s *survey) status(db Database) Status {
	if s.err != nil {
		return Status{Err: s.err, State: timing.Say("unknown"), Source: timing.Say("unknown")}
	}
	s.warnOfAlarms(db)
	st := Status{Traits: s.traits, Identity: s.identity, Pattern: db.Int(mib.PatternStatus), Source: source(db.Int(mib.ControlStatus)), Findings: s.findings}
	for _, p := range s.Periods {
		if s.home(p.Pattern) == st.Pattern {
			st.Period = p.ID
		}
	}
	switch {
	case !db.Has(mib.PatternStatus):
		st.State = timing.Say("unknown")
	case db.Int(mib.FlashStatus) == mib.FlashMonitor:
		st.State = timing.Say("flashing: the conflict monitor has tripped")
	case db.Int(mib.FlashStatus) == mib.FlashFault:
		st.State = timing.Say("flashing: the controller has found a fault in itself")
	case st.Pattern == Flash || db.Int(mib.FlashStatus) > 0 && db.Int(mib.FlashStatus) != mib.NotFlash,
		db.Int(mib.AlarmStatus1)&(mib.Alarm1LocalFlash|mib.Alarm1MonitorFlash) != 0:
		st.State = timing.Say("flashing")
	case halting(db) != nil:
		st.State = halting(db).words
	case st.Pattern == Free || st.Pattern == 0 || db.Has(mib.FreeStatus) && db.Int(mib.FreeStatus) != mib.NotFree:
		st.State = timing.Say("free: %s", freeReason(db.Int(mib.FreeStatus)))
	case db.Int(mib.AlarmStatus2)&mib.Alarm2Transition != 0,
		db.Has(mib.AlarmStatus1) && db.Int(mib.AlarmStatus1)&mib.Alarm1CoordActive == 0:
		st.State = timing.Say("in transition")
	default:
		st.State, st.InStep = timing.Say("in step"), true
	}
	return st
}

// whyFree words the status that a stored pattern would give, and names the phase at fault if it can.
func whyFree(db Database, pattern, status int) timing.Phrase {
	split := asc.SplitTable(db, pattern)
	for _, phase := range asc.Served(db, pattern) {
		if has, least := asc.Time(db, mib.SplitTime, split, phase), asc.MinimumService(db, split, phase); status == mib.BadPlan && has < least {
			return timing.Say("phase %d has %s s, and its minimums need %s s", phase, has, least)
		}
	}
	return freeReason(status)
}

func freeReason(status int) timing.Phrase {
	switch status {
	case mib.CommandFree:
		return timing.Say("by command")
	case mib.TransitionFree:
		return timing.Say("while it finds its offset")
	case mib.InputFree:
		return timing.Say("by a cabinet input")
	case mib.CoordFree:
		return timing.Say("the pattern has no cycle")
	case mib.BadPlan:
		return timing.Say("the plan is not valid")
	case mib.BadCycleTime:
		return timing.Say("the cycle is too short for the minimums")
	case mib.SplitOverrun:
		return timing.Say("the splits exceed the cycle")
	case mib.InvalidOffset:
		return timing.Say("the offset is not within the cycle")
	case mib.CoordFailed:
		return timing.Say("coordination has failed")
	default:
		return timing.Say("no reason given")
	}
}

func source(status int) timing.Phrase {
	switch status {
	case mib.BySystem:
		return timing.Say("a central call")
	case mib.ByStandby: // the central system has handed control back
		return timing.Say("local control")
	case mib.ByBackup:
		return timing.Say("the backup mode")
	case mib.ByManual, mib.ByRemoteManual, mib.ByLocalManual:
		return timing.Say("manual control")
	case mib.ByTimeBase:
		return timing.Say("the schedule")
	case mib.ByInterconnect, mib.ByInterconnectBackup:
		return timing.Say("the interconnect")
	default:
		return timing.Say("unknown")
	}
}

// PatternName names a pattern, Free or Flash.
func PatternName(pattern int) timing.Phrase {
	switch pattern {
	case 0:
		return timing.Say("its own schedule")
	case Free:
		return timing.Say("free")
	case Flash:
		return timing.Say("flash")
	default:
		return timing.Say("pattern %d", pattern)
	}
}

// warnOfLapse says how long a central call lasts: until the backup timer runs out, or for ever.
func (s *survey) warnOfLapse(pattern int) {
	backup := s.stored.Int(mib.UserBackupTime)
	if backup == 0 {
		backup = s.stored.Int(mib.BackupTime)
	}
	if backup > 0 {
		s.warn(rule.CallLapses, "", timing.Say("the call for %s lapses after %d s, the controller's backup time; a lasting plan belongs in the schedule", PatternName(pattern), backup))
	} else {
		s.warn(rule.CallHolds, "", timing.Say("the call for %s overrides the schedule until activate --release", PatternName(pattern)))
	}
}

var errNoCalls = timing.Problem("it takes no pattern calls")

func wrapSignal(t *Target, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", t.Signal, err)
}
