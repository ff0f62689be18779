package job

import (
	"cmp"
	"slices"
	"time"

	"retime/internal/field/events"
	"retime/internal/study"
)

// Hours returns the window from one time of day to another, in minutes, on some days or on all. An end
// that is not later than the start is on the next day.
func Hours(days []time.Weekday, from, to int) events.Window {
	length := events.Time(to-from) * events.Minute
	if length <= 0 {
		length += events.Day
	}
	var window events.Window
	for day := time.Sunday; day <= time.Saturday; day++ {
		if days == nil || slices.Contains(days, day) {
			window = window.Add(day, events.Time(from)*events.Minute, length)
		}
	}
	return window
}

// weeklyStart is a period's start, as the time since the midnight that begins Sunday.
type weeklyStart struct {
	at     events.Time
	period string
}

func inWeek(day time.Weekday, minute int) events.Time {
	return events.Time(day)*events.Day + events.Time(minute)*events.Minute
}

// weekOf lays a schedule out in order of time. Each period runs until the next start.
func weekOf(periods []study.Period) (starts []weeklyStart) {
	for _, p := range periods {
		for _, scheduled := range p.Schedule {
			for _, day := range scheduled.Days {
				starts = append(starts, weeklyStart{inWeek(day, scheduled.Minute), p.ID})
			}
		}
	}
	slices.SortFunc(starts, func(a, b weeklyStart) int { return cmp.Compare(a.at, b.at) })
	return starts
}

// HoursOf returns when a study's schedule runs a period, or nil if it does not say.
func HoursOf(s *study.Study, period string) events.Window {
	starts := weekOf(s.Periods)
	var window events.Window
	for i, this := range starts {
		end := starts[0].at + events.Week
		if i+1 < len(starts) {
			end = starts[i+1].at
		}
		if this.period == period {
			window = window.Add(time.Weekday(this.at/events.Day), this.at.OfDay(), end-this.at)
		}
	}
	return window
}

// scheduledAt returns the period that last started before a local time, or "" without a schedule.
func scheduledAt(periods []study.Period, at time.Time) string {
	starts := weekOf(periods)
	unscheduled := func(p study.Period) bool { return len(p.Schedule) == 0 } // it could be running at any time
	if len(starts) == 0 || slices.ContainsFunc(periods, unscheduled) {
		return ""
	}
	now := inWeek(at.Weekday(), at.Hour()*60+at.Minute())
	running := starts[len(starts)-1] // from the week before
	for _, start := range starts {
		if start.at <= now {
			running = start
		}
	}
	return running.period
}
