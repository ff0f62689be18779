package firststudy

import (
	"slices"
	"time"

	"retime/internal/field/counts"
)

// mostPeriods is the most parts of a day, as for the counts command.
const mostPeriods = 8

// periodsOf proposes periods. Those with no Days run every day.
func periodsOf(junctions []*counts.Junction) []counts.Period {
	periods, _ := counts.Periods(junctions, mostPeriods)
	periods = slices.DeleteFunc(periods, func(p counts.Period) bool {
		return firstStart(onDays(junctions, p.Days), p.Design) < 0
	})
	working := func(p counts.Period) bool { return len(p.Days) > 1 }
	weekdayCounted := slices.ContainsFunc(junctions, func(j *counts.Junction) bool { return len(j.On(counts.WorkingDays()).Days) > 0 })
	if len(periods) == 0 || weekdayCounted && !working(periods[0]) {
		return peakPeriods(onDays(junctions, nil))
	}
	if working(periods[len(periods)-1]) {
		for i := range periods {
			periods[i].Days = nil
		}
	}
	return periods
}

// peakPeriods gives a short count its morning and afternoon, or else its one busiest hour.
func peakPeriods(junctions []*counts.Junction) (periods []counts.Period) {
	add := func(id string, w counts.Window) {
		if start := firstStart(junctions, w); start >= 0 {
			periods = append(periods, counts.Period{ID: id, Pattern: len(periods) + 1, Window: counts.Window{From: start, To: w.To}, Design: w})
		}
	}
	add("am", counts.AM)
	add("pm", counts.PM)
	if len(periods) == 0 {
		add("day", counts.WholeDay)
	}
	return periods
}

// firstStart returns when the counting that led up to a window's peak began, or -1 if the
// window holds no whole hour.
func firstStart(junctions []*counts.Junction, w counts.Window) int {
	first := -1
	for _, j := range junctions {
		for _, day := range j.Days {
			peak, found := day.Peak(w)
			if !found {
				continue
			}
			start := peak.Start
			for _, interval := range slices.Backward(day.Intervals) {
				if interval.Start == start-day.Step && interval.Start >= w.From {
					start = interval.Start
				}
			}
			if first < 0 || start < first {
				first = start
			}
		}
	}
	return first
}

// onDays keeps the days that a study's period takes: the working ones, if it may and any was counted.
func onDays(junctions []*counts.Junction, days []time.Weekday) []*counts.Junction {
	kept := slices.Clone(junctions)
	for i, j := range junctions {
		if working := j.On(counts.WorkingDays()); days == nil && len(working.Days) > 0 {
			kept[i] = working
		} else if days != nil {
			kept[i] = j.On(days)
		}
	}
	return kept
}

// designHours returns, by junction and then by period, the hours whose mean is timed for.
func designHours(junctions []*counts.Junction, periods []counts.Period) [][][]counts.Hour {
	all := make([][][]counts.Hour, len(junctions))
	for _, p := range periods {
		hours, _ := counts.DesignHour(onDays(junctions, p.Days), p.Design)
		for i := range hours {
			all[i] = append(all[i], hours[i])
		}
	}
	return all
}
