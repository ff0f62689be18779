package draft

import (
	"maps"
	"slices"
	"strings"
	"time"

	"retime/internal/format/typed"
	"retime/internal/study"
	"retime/timing"
)

// PeriodIDs lists the study's periods, those that it only implies too.
func (v *Version) PeriodIDs() (ids []string) {
	add := func(id string) {
		if !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	for _, p := range v.Document.Periods {
		add(p.ID)
	}
	switch {
	case ids != nil:
	case v.Study != nil:
		for _, p := range v.Study.Periods {
			add(p.ID)
		}
	default:
		for _, x := range v.Document.Intersections {
			for _, id := range slices.Concat(slices.Sorted(maps.Keys(x.Volumes)), slices.Sorted(maps.Keys(x.Timing))) {
				add(id)
			}
		}
	}
	return ids
}

// DeclarePeriods writes out the periods that a study only implies, so that they can be given a start.
func DeclarePeriods(doc *study.Document, implied []string) {
	if len(doc.Periods) > 0 {
		return
	}
	for i, id := range implied {
		doc.Periods = append(doc.Periods, study.PeriodEntry{ID: id, Pattern: i + 1})
	}
}

func hasPeriod(doc *study.Document, id string) bool {
	return slices.ContainsFunc(doc.Periods, func(p study.PeriodEntry) bool { return p.ID == id })
}

// AddPeriod adds a period on the next free pattern. An id that the study has gives that period another start.
func AddPeriod(doc *study.Document, id string) error {
	entry := study.PeriodEntry{ID: strings.TrimSpace(id)}
	if entry.ID == "" {
		return timing.Problem("give the period a name")
	}
	if len(doc.Periods) == 1 && doc.Periods[0].Pattern == 0 && doc.Periods[0].Mode != study.Free && doc.Periods[0].Mode != study.Flash {
		doc.Periods[0].Pattern = 1 // as the only period, it had that one unsaid
	}
	for _, p := range doc.Periods {
		if p.ID == entry.ID {
			doc.Periods = append(doc.Periods, study.PeriodEntry{ID: p.ID, Pattern: p.Pattern, Mode: p.Mode})
			return nil
		}
		entry.Pattern = max(entry.Pattern, p.Pattern)
	}
	entry.Pattern++
	doc.Periods = append(doc.Periods, entry)
	return nil
}

// RenamePeriod renames a period, with its traffic and timing.
func RenamePeriod(doc *study.Document, from, to string) error {
	switch to = strings.TrimSpace(to); {
	case to == from:
		return nil
	case to == "":
		return timing.Problem("give the period a name")
	case hasPeriod(doc, to):
		return timing.Problem("the study has a period %s already", to)
	}
	for i := range doc.Periods {
		p := &doc.Periods[i]
		if p.ID != from {
			continue
		}
		if p.ID = to; p.Count == "" && (from == "am" || from == "pm") && doc.HasCounts() {
			p.Count = from // the old name chose its hours
		}
	}
	doc.MovePeriod(from, to)
	return nil
}

// RemovePeriod takes out one start of a period. With its last go its traffic and timing.
func RemovePeriod(doc *study.Document, i int) error {
	if len(doc.Periods) == 1 {
		return timing.Problem("a study needs a period")
	}
	id := doc.Periods[i].ID
	if doc.Periods = slices.Delete(doc.Periods, i, i+1); !hasPeriod(doc, id) {
		doc.MovePeriod(id, "")
	}
	return nil
}

// RunsOn reports whether a period starts on a day.
func RunsOn(p study.PeriodEntry, day time.Weekday) bool {
	return p.Days == nil || slices.Contains(p.Days, typed.DayName(day))
}

// SetDay has a period start on a day, or not.
func SetDay(p *study.PeriodEntry, day time.Weekday, runs bool) error {
	const week = 7
	var days []string
	for i := range week {
		other := (time.Monday + time.Weekday(i)) % week
		if other == day && runs || other != day && RunsOn(*p, other) {
			days = append(days, typed.DayName(other))
		}
	}
	if len(days) == 0 {
		return timing.Problem("a period needs a day; remove it instead")
	}
	if p.Days = days; len(days) == week {
		p.Days = nil
	}
	return nil
}

// ForgetTiming takes out a junction's present timing in a period.
func ForgetTiming(x *study.Intersection, period string) {
	if delete(x.Timing, period); len(x.Timing) == 0 {
		x.Timing = nil
	}
}
