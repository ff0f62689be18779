package counts

import (
	"slices"

	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
)

// The checks in this file find the slips of typing up a count. They only warn: a school
// that lets out makes a true spike.

// findBlankClasses warns of a class with no number between two that are well above zero.
// Forms leave the zeros of a rare class blank.
func (r *reader) findBlankClasses(t *tally, day *Day, columns []int, rows []*numbers, present [][]bool) {
	const busy = 10 // vehicles an interval: a true zero is then 1 in 20,000
	var found []timing.Phrase
	for k, s := range t.series {
		if s.class == nil || columns[k] == absent {
			continue
		}
		// before is the last number, and blank the first row since that has none.
		before, blank := int32(absent), absent
		for i := 0; i <= len(rows); i++ {
			after := int32(absent)
			if i < len(rows) {
				if after = rows[i].value(k); after == absent {
					if blank == absent && present[i][columns[k]] {
						blank = i
					}
					continue
				}
			}
			quiet := func(n int32) bool { return n != absent && n < busy }
			if blank != absent && max(before, after) >= busy && !quiet(before) && !quiet(after) {
				found = append(found, timing.Say("%s:%d: %s has no number for a busy class at %s, which is taken as zero",
					rows[blank].sheet.String(), rows[blank].line, term.Traffic(s.String()), day.when(day.Intervals[blank].Start)))
				break
			}
			before, blank = after, absent
		}
	}
	if len(found) > 0 {
		r.warn(rule.BlankCount, t.id, likewise(found[0], len(found)-1))
	}
}

// likewise lets one warning stand for other columns with the same fault.
func likewise(first timing.Phrase, others int) timing.Phrase {
	if others == 0 {
		return first
	}
	return timing.Say("%s; other columns like it: %d", first, others)
}

// findSpikes warns of an interval that is out of all proportion to the two nearest, as
// with a digit too many or too few.
func (r *reader) findSpikes(j *Junction, day *Day) {
	const ratio, leastStep = 4, 50 // the step is far above the chance variation of a quiet movement
	n := len(day.Intervals)
	for i := 0; i < n && n >= 3; i++ {
		first := min(max(i-1, 0), n-3)
		three := day.Intervals[first : first+3]
		// Between whole hours, and across a gap, traffic may truly change that much.
		if day.Step > 2*quarter || three[2].Start-three[0].Start != 2*day.Step {
			continue
		}
		for m, movement := range j.Movements {
			count := func(step int) int { return three[(i-first+step)%3].Vehicles[m].Total() }
			own, low, high := count(0), min(count(1), count(2)), max(count(1), count(2))
			if own > ratio*high && own-high >= leastStep || own > 0 && ratio*own < low && low-own >= leastStep {
				r.warn(rule.UnlikelyCount, j.ID, timing.Say("%s is %d at %s, and %d and %d in the nearest intervals; it is used as it stands",
					term.Traffic(movement.String()), own, day.when(day.Intervals[i].Start), low, high))
			}
		}
	}
}

// findRunningTotals warns of tally counters that were read without being reset: no
// movement ever falls, and the junction grows about as a sum would.
func (r *reader) findRunningTotals(j *Junction, day *Day) {
	const leastIntervals, leastSteps = 4, 6 // six rises in a row come by chance once in 5000
	n := len(day.Intervals)
	if n < leastIntervals || (n-1)*len(j.Movements) < leastSteps || 5*day.Intervals[n-1].total() < 3*n*day.Intervals[0].total() {
		return
	}
	for i := 1; i < n; i++ {
		if day.Intervals[i].total() <= day.Intervals[i-1].total() {
			return
		}
	}
	for m := range j.Movements {
		if !slices.IsSortedFunc(day.Intervals, func(a, b Interval) int { return a.Vehicles[m].Total() - b.Vehicles[m].Total() }) {
			return
		}
	}
	r.warn(rule.UnlikelyCount, j.ID, timing.Say("from %s no count ever falls, as on a counter that is not reset; each is used as one interval's own",
		day.when(day.Intervals[0].Start)))
}
