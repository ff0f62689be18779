package controller

import (
	"time"

	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

// clock is a controller's time, against this computer's.
type clock struct {
	// drift is how far it is ahead, less what the link's delay and its whole seconds can explain.
	drift time.Duration
	// zone is local time less UTC, daylight saving included, and sync the minute of the day
	// from which cycles count. Each is nil if it is not told.
	zone *time.Duration
	sync *int
	// local is what its own face shows, as a time in UTC.
	local *time.Time
}

// driftLimit is where a drift starts to cost a green wave a visible part of its band.
const driftLimit = 2 * time.Second

func (s *survey) readClock() *clock {
	s.load(mib.Scalars(mib.PatternSync, mib.PatternControl, mib.SyncControl)...)
	sent := time.Now()
	s.load(mib.Scalars(mib.GlobalTime, mib.LocalTime)...)
	if s.err != nil || !s.stored.Has(mib.GlobalTime) {
		s.cannotCheck(timing.Say("clock"))
		return nil
	}
	told := time.Unix(s.stored[mib.At(mib.GlobalTime)].Number, 0)
	c := &clock{drift: driftOf(s.stored, sent)}
	if s.stored.Has(mib.PatternSync) {
		c.sync = new(s.stored.Int(mib.PatternSync))
	}
	if local, ok := s.stored[mib.At(mib.LocalTime)]; ok {
		c.zone = new(time.Unix(local.Number, 0).Sub(told).Round(time.Minute))
		c.local = new(time.Unix(local.Number, 0).UTC())
	}
	s.checkZone(c)
	if c.drift >= driftLimit {
		s.warnOfDrift(c.drift, timing.Say("the clock is %d s ahead of this computer's, and the offsets with it; set-clock sets it", int64(c.drift.Seconds())))
	} else if c.drift <= -driftLimit {
		s.warnOfDrift(c.drift, timing.Say("the clock is %d s behind this computer's, and the offsets with it; set-clock sets it", -int64(c.drift.Seconds())))
	}
	return c
}

// driftOf judges a globalTime that has just come in answer to a request sent at some time.
func driftOf(db Database, sent time.Time) time.Duration {
	told := time.Unix(db[mib.At(mib.GlobalTime)].Number, 0)
	return (max(time.Until(told), 0) + min(told.Add(time.Second).Sub(sent), 0)).Round(time.Second)
}

// ownZone is this computer's local time less UTC.
func ownZone() time.Duration {
	_, seconds := time.Now().Zone()
	return time.Duration(seconds) * time.Second
}

// checkZone compares local times, by which the schedule runs. Controllers may all be wrong alike.
func (s *survey) checkZone(c *clock) {
	switch {
	case c.zone == nil:
		s.cannotCheck(timing.Say("local time"))
	case *c.zone != ownZone():
		s.report(timing.Finding{Severity: timing.Warning, Rule: rule.ClockZone, Place: "local time", Value: (*c.zone - ownZone()).Seconds(),
			Message: timing.Say("its schedule runs on a local time of %s, and this computer's is %s; unless the two are in different zones, correct time zone and daylight saving on its panel",
				c.local.Format("15:04"), time.Now().Format("15:04"))})
	}
}

// warnOfCallSync speaks up if a call in force does not count its cycles from the controller's clock.
func (s *survey) warnOfCallSync() {
	called := s.draft.Int(mib.PatternControl)
	if called != 0 && called < Free && s.draft.Has(mib.SyncControl) && s.draft.Int(mib.SyncControl) != mib.SyncByTimeBase {
		s.warn(rule.ClockSync, "call", timing.Say("pattern %d was called without a reference to the controller's clock, so its offset may count from another moment than its neighbours'; activate calls it with one", called))
	}
}

func (s *survey) warnOfDrift(drift time.Duration, message timing.Phrase) {
	s.report(timing.Finding{Severity: timing.Warning, Rule: rule.ClockDrift,
		Value: drift.Seconds(), Limit: driftLimit.Seconds(), Message: message})
}

// compareClocks finds controllers that count their cycles from another moment than the first does.
func compareClocks(targets []*Target, clocks []*clock) [][]timing.Finding {
	findings := make([][]timing.Finding, len(targets))
	first := -1
	for i, c := range clocks {
		if c == nil {
			continue
		}
		if first < 0 {
			first = i
		}
		s, model := &survey{Target: targets[i]}, clocks[first]
		if c.zone != nil && model.zone != nil && *c.zone != *model.zone {
			s.warn(rule.ClockZone, "", timing.Say("its local time is %d min from that of %s; check time zone and daylight saving", int((*c.zone-*model.zone).Minutes()), targets[first].Signal))
		}
		if c.sync != nil && model.sync != nil && *c.sync != *model.sync {
			s.warn(rule.ClockSync, "", timing.Say("it counts cycles from minute %d of the day, and %s from minute %d; make the sync reference the same on their panels", *c.sync, targets[first].Signal, *model.sync))
		}
		findings[i] = s.findings
	}
	return findings
}
