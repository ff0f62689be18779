package job

import (
	"slices"

	"retime/internal/field/events"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
)

// LoggedCount is one signal's volumes, as far as they can stand for a count.
type LoggedCount struct {
	Signal    *events.Signal
	Movements []events.Movement
	// Bins are the indices of those that every movement was counted in. A count has no way to say that one
	// movement alone is missing, and a blank would be read as zero.
	Bins []int
}

// MovementName is how a count heads a movement's column.
func MovementName(m events.Movement) string {
	if m.Turn == "" {
		return phasePlace(m.Phase)
	}
	return m.Direction + m.Turn
}

// Counts returns the volumes of each signal that has some, and notes what was left out of them.
func (l *Logged) Counts() ([]LoggedCount, error) {
	var counts []LoggedCount
	var w warnings
	assumed := []timing.Phrase{timing.Say("a stop-line count is the flow that was served; where queues are left, the demand is higher")}
	for _, s := range l.Signals {
		w.signal = s.ID
		count := LoggedCount{Signal: s}
		for _, m := range s.Movements() {
			if m.Dead() {
				w.add(rule.MovementUnknown, "", timing.Say("%s is left out of the count, because a counter never fires", term.Place(MovementName(m))))
				continue
			}
			count.Movements = append(count.Movements, m)
			if m.Shared {
				assumed = append(assumed, timing.Say("signal %s: all the traffic of a shared lane is counted as %s", s.ID, term.Place(MovementName(m))))
			}
			if m.Turn == "" {
				assumed = append(assumed, timing.Say("counters with no Direction and Movement are added by phase; a study places them with read_as"))
			}
		}
		for i, bin := range s.Bins {
			if !slices.ContainsFunc(count.Movements, func(m events.Movement) bool { return !m.Counted(bin) }) {
				count.Bins = append(count.Bins, i)
			}
		}
		if left := len(s.Bins) - len(count.Bins); left > 0 {
			w.add(rule.CountGap, "", timing.Say("quarters of an hour left out of the count, for a gap or a faulty counter: %d of %d", left, len(s.Bins)))
		}
		if len(count.Movements) > 0 && len(count.Bins) > 0 {
			counts = append(counts, count)
		}
	}
	if len(counts) == 0 {
		return nil, timing.Problem("there is no count to write: it needs a whole quarter of an hour, and Stopbar Count detectors that work")
	}
	l.Notes = l.Add(w.found, assumed)
	return counts, nil
}

// LoggedLane is a lane whose queues give a saturation flow.
type LoggedLane struct {
	Signal string
	Phase  int
	*events.Lane
}

// Lanes returns the stop-line counters that saw enough queues, each once.
func (l *Logged) Lanes() (lanes []LoggedLane) {
	for _, s := range l.Signals {
		taken := map[*events.Channel]bool{}
		for _, p := range s.Phases {
			for _, lane := range p.Lanes {
				if len(lane.Queues) >= events.FewestQueues && !taken[lane.Channel] {
					taken[lane.Channel] = true
					lanes = append(lanes, LoggedLane{s.ID, p.Number, lane})
				}
			}
		}
	}
	return lanes
}

// Survey is [Logged.Lanes] for a survey, which must have some.
func (l *Logged) Survey() ([]LoggedLane, error) {
	lanes := l.Lanes()
	if len(lanes) == 0 {
		return nil, timing.Problem("there is no survey to write: it needs a Stopbar Count detector with %d queues of 8 vehicles", events.FewestQueues)
	}
	l.Notes = l.Assume(timing.Say("each counter of the survey is taken to span one lane with a protected green; its flow is in vehicles, heavy ones included"))
	return lanes, nil
}

// Changed is a before-and-after study of two sets of logs.
type Changed struct {
	*events.Comparison
	Before *Logged
	Notes
}

// Since compares the logs with earlier ones.
func (l *Logged) Since(before *Logged) (*Changed, error) {
	c := &Changed{Comparison: events.Compare(before.Signals, l.Signals), Before: before}
	if len(c.Overall) == 0 {
		return nil, timing.Problem("the logs cannot be compared: that needs the same signal, whole quarters of an hour at the same " +
			"time of day, and Advance or Presence detectors that work in both")
	}
	var w warnings
	for _, f := range before.Findings {
		f.Message = timing.Say("before: %s", f.Message)
		w.found = append(w.found, f)
	}
	unlike := func(message timing.Phrase) { w.add(rule.UnlikeLogs, "", message) }
	if len(c.Unpaired) > 0 {
		unlike(timing.Say("signals left out, because the two logs share no whole quarter of an hour of the day: %s", SomeOf(c.Unpaired)))
	}
	if len(c.OtherWeekdays) > 0 {
		unlike(timing.Say("other days of the week are compared at these signals: %s", SomeOf(c.OtherWeekdays)))
	}
	for _, row := range c.Overall {
		if row.Verdict == events.Differs {
			unlike(timing.Say("the volume changed by %+.0f%%, so the timing is not all that changed", percent*(row.After/row.Before-1)))
		}
	}
	for _, row := range c.OtherDetectors {
		w.signal = row.Signal
		unlike(timing.Say("phase %d: a measure is left out, because a detector is dead in only one of the logs", row.Phase))
	}
	c.Notes = c.Add(w.found, nil)
	if c.Paired < c.Logged {
		c.Notes = c.Assume(timing.Say("the comparison takes the quarters of an hour that both logs have on the same weekday: %d of %d", c.Paired, c.Logged))
	}
	if !c.Overall[0].ByDay {
		c.Notes = c.Assume(timing.Say("with fewer than three days on each side, the intervals are over quarters of an hour, and leave out how days differ"))
	}
	return c, nil
}
