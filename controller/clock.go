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
}

// driftLimit is where a drift starts to cost a green wave a visible part of its band.
const driftLimit = 2 * time.Second

func (s *survey) readClock() *clock {
	s.load(mib.At(mib.PatternSync))
	sent := time.Now()
	s.load(mib.Scalars(mib.GlobalTime, mib.LocalTime)...)
	if s.err != nil || !s.stored.Has(mib.GlobalTime) {
		return nil
	}
	told := time.Unix(s.stored[mib.At(mib.GlobalTime)].Number, 0)
	drift := max(time.Until(told), 0) + min(told.Add(time.Second).Sub(sent), 0)
	c := &clock{drift: drift.Round(time.Second)}
	if s.stored.Has(mib.PatternSync) {
		c.sync = new(s.stored.Int(mib.PatternSync))
	}
	if local, ok := s.stored[mib.At(mib.LocalTime)]; ok {
		c.zone = new(time.Unix(local.Number, 0).Sub(told).Round(time.Minute))
	}
	if c.drift >= driftLimit {
		s.warnOfDrift(drift, timing.Say("the clock is %d s ahead of this computer's, and the offsets with it", int64(c.drift.Seconds())))
	} else if c.drift <= -driftLimit {
		s.warnOfDrift(drift, timing.Say("the clock is %d s behind this computer's, and the offsets with it", -int64(c.drift.Seconds())))
	}
	return c
}

func (s *survey) warnOfDrift(drift time.Duration, message timing.Phrase) {
	s.report(timing.Finding{Severity: timing.Warning, Rule: rule.ClockDrift,
		Value: drift.Round(time.Second).Seconds(), Limit: driftLimit.Seconds(), Message: message})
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
			s.warn(rule.ClockSync, "", timing.Say("it counts cycles from minute %d of the day, and %s from minute %d", *c.sync, targets[first].Signal, *model.sync))
		}
		findings[i] = s.findings
	}
	return findings
}
