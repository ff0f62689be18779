package counts

import (
	"cmp"
	"maps"
	"slices"

	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
	"retime/timing/saturation"
)

// assemble turns a junction's numbers into days of intervals.
func (r *reader) assemble(t *tally) *Junction {
	j := &Junction{ID: t.id, Streets: t.streets, Name: t.name}
	columns := r.movements(t, j)
	r.dropSubtotals(t, columns)
	slots := slices.SortedFunc(maps.Keys(t.slots), func(a, b slot) int { return cmp.Or(a.start-b.start, a.step-b.step) })
	for len(slots) > 0 {
		number := slots[0].start / table.MinutesPerDay
		end := slices.IndexFunc(slots, func(s slot) bool { return s.start/table.MinutesPerDay != number })
		if end < 0 {
			end = len(slots)
		}
		if day := r.assembleDay(t, j, columns, slots[:end]); len(day.Intervals) > 0 {
			j.Days = append(j.Days, day)
		}
		slots = slots[end:]
	}
	return j
}

// movements lists the junction's movements, and returns each series' place among them.
// That is absent for people on foot or bicycle, and for a table that only sums up another.
func (r *reader) movements(t *tally, j *Junction) []int {
	turns, approaches := map[string]bool{}, false
	directed := false
	for _, s := range t.series {
		if s.user == vehicles {
			turns[s.Approach] = turns[s.Approach] || s.Turn != ""
			approaches = approaches || s.Approach != ""
			_, isBound := timing.ParseBound(s.Approach)
			directed = directed || isBound
		}
	}
	columns := make([]int, len(t.series))
	for k, s := range t.series {
		columns[k] = absent
		if s.user != vehicles {
			continue
		}
		if s.Turn == "" && (turns[s.Approach] || s.Approach == "" && approaches) {
			r.warn(rule.SummaryCount, t.id, timing.Say("counts of %s without a turn are taken for sums of the turns, and left out", s.String()))
			continue
		}
		if directed && !r.belongs(t.id, s.Movement) {
			continue
		}
		if columns[k] = slices.Index(j.Movements, s.Movement); columns[k] < 0 {
			columns[k], j.Movements = len(j.Movements), append(j.Movements, s.Movement)
		}
	}
	return columns
}

func (r *reader) assembleDay(t *tally, j *Junction, columns []int, slots []slot) *Day {
	day := &Day{Date: dateOf(slots[0].start / table.MinutesPerDay)}
	day.Step = slices.MinFunc(slots, func(a, b slot) int { return a.step - b.step }).step
	var present [][]bool
	var rows []*numbers
	for _, s := range slots {
		n, start := t.slots[s], s.start%table.MinutesPerDay
		if s.step != day.Step || hour%s.step != 0 {
			if t.slots[slot{s.start, day.Step}] == nil || s.step == day.Step {
				r.warn(rule.SkippedRow, j.ID, timing.Say("%s:%d: an interval of %d minutes does not fit the others, and is left out", n.sheet.String(), n.line, s.step))
			}
			continue
		}
		if last := len(day.Intervals) - 1; last >= 0 && start < day.Intervals[last].Start+day.Step {
			r.warn(rule.SkippedRow, j.ID, timing.Say("%s:%d: the interval at %s overlaps the one before, and is left out", n.sheet.String(), n.line, Clock(start)))
			continue
		}
		interval, counted := r.interval(t, j, day, columns, n)
		interval.Start = start
		if slices.Contains(counted, true) {
			day.Intervals, present, rows = append(day.Intervals, interval), append(present, counted), append(rows, n)
		}
	}
	r.findMissingMovements(j, day, present)
	r.findBlankClasses(t, day, columns, rows, present)
	r.dropZeros(j, day)
	r.findGaps(j, day)
	r.findSpikes(j, day)
	r.findRunningTotals(j, day)
	return day
}

// interval adds up the series of one slot. Where a movement has a count of all vehicles
// and counts of some classes, the rest are cars; with cars too, the classes stand alone.
func (r *reader) interval(t *tally, j *Junction, day *Day, columns []int, n *numbers) (Interval, []bool) {
	interval := Interval{Vehicles: make([]ByClass, len(j.Movements))}
	counted, hasCars, hasAll := make([]bool, len(j.Movements)), make([]bool, len(j.Movements)), make([]bool, len(j.Movements))
	all := make([]int, len(j.Movements))
	for k, value := range n.values {
		switch s, m := t.series[k], columns[k]; {
		case value == absent:
		case s.user == pedestrians:
			interval.Pedestrians += int(value)
		case s.user == bicycles:
			interval.Bicycles += int(value)
		case m == absent:
		case s.class == nil:
			all[m], hasAll[m], counted[m] = all[m]+int(value), true, true
		default:
			interval.Vehicles[m][*s.class] += value
			hasCars[m], counted[m], day.Classified = hasCars[m] || *s.class == saturation.Car, true, true
		}
	}
	for m := range all {
		switch rest := all[m] - interval.Vehicles[m].Total(); {
		case !hasAll[m] || rest == 0:
		case rest > 0 && !hasCars[m]:
			interval.Vehicles[m][saturation.Car] = int32(rest)
		case r.first("classes\n" + j.ID):
			r.warn(rule.TotalMismatch, j.ID, timing.Say("%s:%d: the classes of %s add up to %d and its total is %d; the classes are used, here and wherever else they differ",
				n.sheet.String(), n.line, term.Traffic(j.Movements[m].String()), interval.Vehicles[m].Total(), all[m]))
		}
	}
	return interval, counted
}

// when spells a time of a day for a message.
func (d *Day) when(minute int) term.Date {
	if d.Date.IsZero() {
		return term.Date(Clock(minute))
	}
	return term.Date(d.DateText() + " " + Clock(minute))
}

// findMissingMovements warns where a busy movement has no number. Exports often leave
// out the zeros of a quiet one.
func (r *reader) findMissingMovements(j *Junction, day *Day, present [][]bool) {
	const busy = 5 // vehicles an interval: a true zero is then under 1% likely
	for m, movement := range j.Movements {
		var vehicles int
		var missing []int
		for i, interval := range day.Intervals {
			if vehicles += interval.Vehicles[m].Total(); !present[i][m] {
				missing = append(missing, interval.Start)
			}
		}
		if len(missing) > 0 && vehicles >= busy*max(1, len(day.Intervals)-len(missing)) {
			r.warn(rule.CountGap, j.ID, timing.Say("%s has no count at %s (%d intervals in all), so those hours are too low",
				term.Traffic(movement.String()), day.when(missing[0]), len(missing)))
		}
	}
}

// dropZeros takes an hour or more without a vehicle for hours that were not counted, and
// warns of a shorter lull between busy intervals.
func (r *reader) dropZeros(j *Junction, day *Day) {
	const busy = 20
	var kept []Interval
	for all := day.Intervals; len(all) > 0; {
		run := slices.IndexFunc(all, func(i Interval) bool { return i.total() > 0 })
		if run < 0 {
			run = len(all)
		}
		switch {
		case run == 0:
			run, kept = 1, append(kept, all[0])
		case run*day.Step >= hour:
			r.assume(timing.Say("an hour or more of zeros is taken as not counted"))
		default:
			if run < len(all) && len(kept) > 0 && min(kept[len(kept)-1].total(), all[run].total()) >= busy {
				r.warn(rule.CountGap, j.ID, timing.Say("no vehicle at %s, between busy intervals: the count may have stopped", day.when(all[0].Start)))
			}
			kept = append(kept, all[:run]...)
		}
		all = all[run:]
	}
	day.Intervals = kept
}

func (r *reader) findGaps(j *Junction, day *Day) {
	for i := 1; i < len(day.Intervals); i++ {
		from, to := day.Intervals[i-1].Start+day.Step, day.Intervals[i].Start
		if to > from && day.isBreak(i) {
			r.assume(timing.Say("the time from %s to %s is taken for a break between peak counts", Clock(from), Clock(to)))
		} else if to > from {
			r.warn(rule.CountGap, j.ID, timing.Say("nothing was counted from %s to %s; no peak hour spans that", day.when(from), Clock(to)))
		}
	}
	if len(day.Intervals) > 0 && len(day.hours(WholeDay)) == 0 {
		r.warn(rule.ShortCount, j.ID, timing.Say("the count from %s holds no whole hour", day.when(day.Intervals[0].Start)))
	}
}
