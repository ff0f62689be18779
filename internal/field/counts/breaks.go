package counts

import "slices"

// rushHours are when nobody plans a break in a count.
var rushHours = []Window{{6 * hour, 9*hour + 2*quarter}, {15*hour + 2*quarter, 19 * hour}}

// isBreak tells the time between two peak counts from a hole in one. The gap is the one
// before an interval.
func (d *Day) isBreak(after int) bool {
	const (
		shortestBreak = 2 * quarter
		longBreak     = 2 * hour
		longestPeak   = 4 * hour
		allDay        = 16 * hour
	)
	gap := Window{d.Intervals[after-1].Start + d.Step, d.Intervals[after].Start}
	earlier := d.unbroken(after-1, -1)
	later := d.unbroken(after, 1)
	inRush := slices.ContainsFunc(rushHours, func(w Window) bool { return gap.From >= w.From && gap.To <= w.To })
	switch length := gap.To - gap.From; {
	case inRush, length < shortestBreak, min(earlier, later) < hour:
		return false
	case length < longBreak:
		return max(earlier, later) <= longestPeak
	default:
		return len(d.Intervals)*d.Step < allDay
	}
}

// unbroken returns the minutes counted without a gap from an interval on, forwards (1) or backwards (-1).
func (d *Day) unbroken(from, direction int) int {
	minutes := d.Step
	for i := from + direction; i >= 0 && i < len(d.Intervals); i += direction {
		if d.Intervals[i].Start != d.Intervals[from].Start+direction*minutes {
			break
		}
		minutes += d.Step
	}
	return minutes
}
