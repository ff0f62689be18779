package counts

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// rush is where a peak period is looked for. The count must have begun by startedBy.
type rush struct {
	name string
	Window
	startedBy int
}

var rushes = []rush{
	{"am", Window{6 * hour, 10 * hour}, 8 * hour},
	{"pm", Window{15 * hour, 20 * hour}, 18 * hour},
}

const (
	// longestPeak, in quarter-hours. A longer part is the day's plateau, with the peak inside it.
	longestPeak = 4 * 4
	// shoulder is the share of the peak hour's flow down to which its period goes on.
	shoulder = 0.85
)

// countedDay is the quarter-hours that were counted, and the approaches' flows in them.
type countedDay struct {
	quarters []int
	flows    [][]float64
}

// division is a day in parts, each known by the index at which it starts.
type division struct {
	cuts []int
	// changes are those of the cuts at which the flows change, whatever the peaks.
	changes []int
	peaks   map[int]string
}

// cutAtPeaks is [cut], with a part of its own for the morning's and the afternoon's peak.
func (d countedDay) cutAtPeaks(most int) division {
	free := cut(d.flows, most)
	if len(free) == 2 && d.steady() {
		return division{cuts: free, changes: free}
	}
	for parts := len(free) - 1; parts >= 1; parts-- {
		changes := cut(d.flows, parts)
		cuts := slices.Clone(changes)
		names := map[int]string{}
		for _, r := range rushes {
			if from, to, found := d.peakPart(cuts, r); found {
				names[from] = r.name
				cuts = slices.Compact(slices.Sorted(slices.Values(append(cuts, from, to))))
			}
		}
		if len(cuts)-1 <= most {
			return division{cuts, changes, names}
		}
	}
	return division{cuts: free, changes: free}
}

// steady reports a count without a break whose busiest hour is no further above its mean
// than chance would put it. An hour's Poisson count has a variance equal to its mean.
func (d countedDay) steady() bool {
	const deviations = 3
	n := len(d.quarters)
	if !d.unbroken(0, n) {
		return false
	}
	peak := d.busiestHour(WholeDay, 0, n)
	mean := d.mean(0, n)
	return d.mean(peak, peak+shortestPeriod) <= mean+deviations*math.Sqrt(mean)
}

func (d countedDay) unbroken(from, to int) bool {
	return d.quarters[to-1]-d.quarters[from] == to-1-from
}

func (d countedDay) within(w Window, from, to int) bool {
	return d.unbroken(from, to) && d.quarters[from]*quarter >= w.From && (d.quarters[to-1]+1)*quarter <= w.To
}

func (d countedDay) mean(from, to int) (flow float64) {
	for _, row := range d.flows[from:to] {
		flow += floats.Sum(row) / float64(to-from)
	}
	return flow
}

// busiestHour returns the index at which it starts, or absent.
func (d countedDay) busiestHour(w Window, from, to int) int {
	best := absent
	for i := from; i+shortestPeriod <= to; i++ {
		if d.within(w, i, i+shortestPeriod) && (best == absent || d.mean(i, i+shortestPeriod) > d.mean(best, best+shortestPeriod)) {
			best = i
		}
	}
	return best
}

// peakPart returns the part that holds a rush's busiest hour or, if that part is too long
// for a peak, the hour and its shoulders.
func (d countedDay) peakPart(cuts []int, r rush) (from, to int, found bool) {
	peak := d.busiestHour(r.Window, 0, len(d.quarters))
	if peak == absent || d.quarters[0]*quarter > r.startedBy {
		return 0, 0, false
	}
	next, _ := slices.BinarySearch(cuts, peak+shortestPeriod/2+1)
	first, last := cuts[next-1], cuts[next]
	if d.quarters[last-1]-d.quarters[first] < longestPeak {
		return first, last, true
	}
	if from = d.busiestHour(r.Window, first, last); from == absent {
		return 0, 0, false
	}
	from, to = d.widen(r.Window, from, first, last)
	// What is left of the part must be long enough for a plan of its own.
	if from-first < shortestPeriod {
		from = first
	}
	if last-to < shortestPeriod {
		to = last
	}
	return from, to, true
}

// widen adds the shoulders to the hour from an index, the busier side first.
func (d countedDay) widen(w Window, peak, first, last int) (from, to int) {
	from, to = peak, peak+shortestPeriod
	least := shoulder * d.mean(from, to)
	for to-from < longestPeak {
		before, after := -1.0, -1.0
		if from > first && d.within(w, from-1, to) {
			before = d.mean(from-1, from)
		}
		if to < last && d.within(w, from, to+1) {
			after = d.mean(to, to+1)
		}
		switch {
		case max(before, after) < least:
			return d.toBreaks(from, to, first, last)
		case before > after:
			from--
		default:
			to++
		}
	}
	return from, to
}

// toBreaks widens a stretch to all that was counted with it, if that is short enough to be a peak count.
func (d countedDay) toBreaks(from, to, first, last int) (int, int) {
	start, end := from, to
	for start > first && d.unbroken(start-1, end) {
		start--
	}
	for end < last && d.unbroken(start, end+1) {
		end++
	}
	if end-start <= longestPeak {
		return start, end
	}
	return from, to
}
