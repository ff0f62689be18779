package starter

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"retime/controller"
	"retime/internal/rule"
	"retime/internal/study"
	"retime/timing"
)

// moment is a time of the week.
type moment struct {
	day    time.Weekday
	minute int
}

// week gives the pattern that starts at each moment.
type week map[moment]int

var fromMonday = []time.Weekday{time.Monday, time.Tuesday, time.Wednesday, time.Thursday, time.Friday, time.Saturday, time.Sunday}

func periodID(pattern int) string {
	switch pattern {
	case controller.Free:
		return string(study.Free)
	case controller.Flash:
		return string(study.Flash)
	default:
		return fmt.Sprintf("p%d", pattern)
	}
}

func period(pattern int) study.PeriodEntry {
	entry := study.PeriodEntry{ID: periodID(pattern), Pattern: pattern}
	if pattern >= controller.Free {
		entry.Pattern = 0
		entry.Mode = study.Mode(entry.ID)
	}
	return entry
}

// periods has an entry for each start of the schedule, and one for each pattern that it never calls.
func (d *draft) periods() []study.PeriodEntry {
	patterns := d.patterns()
	if len(patterns) == 0 {
		d.warn(rule.LeftOut, "", timing.Say("no pattern runs coordinated, so the study has no periods or timing"))
		return nil
	}
	starts := d.sharedWeek()
	var entries []study.PeriodEntry
	for _, pattern := range append(patterns, controller.Free, controller.Flash) {
		own := starts.entries(pattern)
		if own == nil && pattern < controller.Free {
			own = append(own, period(pattern))
		}
		entries = append(entries, own...)
	}
	return entries
}

func (w week) entries(pattern int) []study.PeriodEntry {
	days := map[int][]string{}
	for _, day := range fromMonday {
		for at, starting := range w {
			if at.day == day && starting == pattern {
				days[at.minute] = append(days[at.minute], strings.ToLower(day.String()[:3]))
			}
		}
	}
	var entries []study.PeriodEntry
	for _, minute := range slices.Sorted(maps.Keys(days)) {
		entry := period(pattern)
		entry.Start = fmt.Sprintf("%02d:%02d", minute/60, minute%60)
		if len(days[minute]) < len(fromMonday) {
			entry.Days = days[minute]
		}
		entries = append(entries, entry)
	}
	return entries
}

// sharedWeek returns the schedule, if a study can hold the whole of it. A push replaces a controller's
// schedule with the study's, so a part would lose the rest, while none leaves the controller's alone.
func (d *draft) sharedWeek() week {
	var shared week
	for _, s := range d.signals {
		own, obstacle := s.week()
		switch {
		case len(s.timed) == 0, !s.Values.Has("maxTimeBaseScheduleEntries"):
			continue // a push writes no schedule to it
		case obstacle != nil:
		case shared != nil && !maps.Equal(own, shared):
			obstacle = timing.Problem("its schedule is not that of the other controllers, and a study has one")
		}
		if obstacle != nil {
			d.warn(rule.ScheduleKept, s.id, timing.Say("%s; so the periods have no start, and a push leaves the schedules alone", obstacle))
			return nil
		}
		shared = own
	}
	return shared
}

// week returns a controller's schedule, or says what in it a study cannot hold.
func (s *signal) week() (week, error) {
	starts := week{}
	for _, e := range s.Schedule {
		timed := slices.ContainsFunc(s.timed, func(p controller.InventoryPattern) bool { return p.Number == e.Pattern })
		switch {
		case !e.Weekly():
			return nil, timing.Problem("schedule row %d is for certain dates", e.Row)
		case e.Outputs, e.Pattern == 0:
			return nil, timing.Problem("an event of day plan %d switches outputs, or selects no pattern", e.DayPlan)
		case !timed && e.Pattern != controller.Free && e.Pattern != controller.Flash:
			return nil, timing.Problem("the schedule calls pattern %d, for which the study has no timing", e.Pattern)
		}
		for _, day := range e.Days {
			starts[moment{day, e.Minute}] = e.Pattern
		}
	}
	return starts, nil
}
