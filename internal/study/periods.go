package study

import (
	"cmp"
	"slices"
	"time"

	"retime/internal/format/typed"
	"retime/timing"
)

const (
	maxPeriods = 64
	// maxParts bounds memory, since each period holds its own copy of each junction.
	maxParts = 2_500_000
	// onlyPeriod names the period of a study that has neither volumes nor timing.
	onlyPeriod = "default"
)

// shortDays holds the days for messages, by [time.Weekday].
var shortDays = []timing.Phrase{
	timing.Say("sun"), timing.Say("mon"), timing.Say("tue"), timing.Say("wed"), timing.Say("thu"), timing.Say("fri"), timing.Say("sat"),
}

// Period returns the period with an id, or nil.
func (s *Study) Period(id string) *Period {
	for i := range s.Periods {
		if s.Periods[i].ID == id {
			return &s.Periods[i]
		}
	}
	return nil
}

func (s *Study) periodIDs() []string {
	ids := make([]string, len(s.Periods))
	for i, p := range s.Periods {
		ids[i] = p.ID
	}
	return ids
}

func (b *builder) findPeriods() {
	if len(b.doc.Periods) > 0 {
		b.declarePeriods()
	} else {
		b.gatherPeriods()
	}
	periods := b.study.Periods
	switch {
	case len(periods) > maxPeriods:
		b.fail(path{"periods"}, "the study has more than the limit of %d periods", maxPeriods)
	case len(periods)*b.parts() > maxParts:
		b.fail(path{"periods"}, "%d junctions in %d periods are more than the limit of %d parts (approaches, turns, crossings and phases)", len(b.sites), len(periods), maxParts)
	case !slices.ContainsFunc(periods, func(p Period) bool { return p.Mode == Coordinated }):
		b.fail(path{"periods"}, "every period is free or flashing, so there is nothing to time")
	case len(periods) == 1 && periods[0].Pattern == 0:
		periods[0].Pattern = 1
	}
}

func (b *builder) parts() int {
	n := 0
	for _, s := range b.sites {
		n += 1 + len(s.Approaches) + len(s.Crossings) + len(s.Phases)
		for _, ring := range s.Rings {
			n += len(ring) / 8 // an empty barrier group takes little room, but there may be thousands
		}
		for _, a := range s.Approaches {
			for i := range a.Lanes {
				n += len(a.Lanes[i].Turns)
			}
		}
	}
	return n
}

// gatherPeriods takes the periods from the junctions, in order of first appearance.
func (b *builder) gatherPeriods() {
	used := map[string]path{}
	var order []string
	for _, s := range b.sites {
		for _, id := range slices.Concat(keysOf(s.Volumes), keysOf(s.Timing), keysOf(s.Routes)) {
			if used[id] == nil {
				order, used[id] = append(order, id), s.at
			}
		}
	}
	for _, id := range slices.Concat(b.doc.periodOrder, order) {
		if used[id] != nil && len(b.study.Periods) <= maxPeriods {
			b.checkID(used[id], timing.Say("period"), id)
			b.study.Periods = append(b.study.Periods, Period{ID: id, Mode: Coordinated})
			delete(used, id)
		}
	}
	if len(order) == 0 {
		b.study.Periods = []Period{{ID: onlyPeriod, Mode: Coordinated}}
	}
}

func (b *builder) declarePeriods() {
	patterns, starts := map[int]string{}, map[[2]int]string{}
	for i, entry := range b.doc.Periods {
		at := path{"periods", i}
		b.checkID(at, timing.Say("period"), entry.ID)
		p := b.study.Period(entry.ID)
		switch {
		case p == nil:
			b.study.Periods = append(b.study.Periods, Period{ID: entry.ID, Mode: cmp.Or(entry.Mode, Coordinated)})
			p = b.study.Period(entry.ID)
		case entry.Start == "":
			b.fail(at, "duplicate period %s; an id may be repeated only to give another `start`", quote(p.ID))
		case entry.Mode != "" && entry.Mode != p.Mode, entry.Pattern != 0 && p.Pattern != 0 && entry.Pattern != p.Pattern:
			b.fail(at, "period %s is repeated with another mode or pattern", quote(p.ID))
		}
		if other, taken := patterns[entry.Pattern]; taken && other != p.ID {
			b.fail(at.To("pattern"), "duplicate pattern %d: period %s has it too", entry.Pattern, quote(other))
		} else if entry.Pattern != 0 {
			p.Pattern, patterns[entry.Pattern] = entry.Pattern, p.ID
		}
		b.schedule(p, entry, at, starts)
	}
}

// schedule adds an entry's start. Taken holds the period that starts on each day and minute.
func (b *builder) schedule(p *Period, entry PeriodEntry, at path, taken map[[2]int]string) {
	if entry.Start == "" {
		if entry.Days != nil {
			b.fail(at.To("days"), "period %s has `days` but no `start`", quote(p.ID))
		}
		return
	}
	clock, err := time.Parse("15:04", entry.Start)
	if err != nil {
		clock, err = time.Parse("15:04:05", entry.Start)
	}
	if err != nil || clock.Second() != 0 {
		b.fail(at.To("start"), `start must be a time from "00:00" to "23:59", not %s`, quote(entry.Start))
		return
	}
	start := Start{Minute: clock.Hour()*60 + clock.Minute()}
	for day, name := range shortDays {
		if entry.Days != nil && !slices.Contains(entry.Days, typed.DayName(time.Weekday(day))) {
			continue
		}
		if other, clash := taken[[2]int{day, start.Minute}]; clash {
			b.fail(at.To("start"), "period %s already starts on %s at %s", quote(other), name, entry.Start)
			return
		}
		start.Days, taken[[2]int{day, start.Minute}] = append(start.Days, time.Weekday(day)), p.ID
	}
	if len(start.Days) == 0 {
		b.fail(at.To("days"), "days is empty; leave it out for every day")
	}
	p.Schedule = append(p.Schedule, start)
}

// knownPeriod checks a key of the volumes, routes or timing at a path.
func (b *builder) knownPeriod(at path, id string) bool {
	if b.study.Period(id) == nil {
		b.fail(at.To(id), "unknown period %s%s", quote(id), b.hint(id, b.study.periodIDs))
	}
	return b.study.Period(id) != nil
}
