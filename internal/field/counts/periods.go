package counts

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"retime/internal/format/table"
	"retime/timing"
)

// Period is a part of the day that one plan can serve. An ID comes again when the same
// plan does.
type Period struct {
	ID      string
	Pattern int
	Days    []time.Weekday
	Window
	// Design is the one of the windows with this ID that has the busiest hour.
	Design Window
	Flow   float64 // the mean of vehicles an hour that enter a junction
}

const (
	// leastCounted is the part of a day, in quarter-hours, that must have been counted.
	leastCounted = 6 * 4
	// shortestPeriod, in quarter-hours: a change of plan upsets traffic for some cycles.
	shortestPeriod = 4
	// leastGain is the share of the day's variation that one more change must explain.
	leastGain = 0.02
	// alike is how far two periods' flows may differ and still share a plan.
	alike = 0.15
)

// Periods proposes time-of-day periods for weekdays, Saturdays and Sundays, as far as each
// was counted. It cuts the day where the flows of the approaches change most, by
// Fisher's (1958) exact method, into at most so many parts. The two peaks get their own.
func Periods(junctions []*Junction, most int) (periods []Period, notes []timing.Phrase) {
	pattern := 0
	for i, kind := range []struct {
		prefix string
		days   []time.Weekday
	}{
		{"", WorkingDays()},
		{"sat-", []time.Weekday{time.Saturday}},
		{"sun-", []time.Weekday{time.Sunday}},
	} {
		var counted []*Junction
		for _, j := range junctions {
			if j = j.On(kind.days).Only(func(d *Day) bool { return i == 0 || !d.Date.IsZero() }); len(j.Days) > 0 {
				counted = append(counted, j)
			}
		}
		quarters, flows := dayProfile(counted)
		if len(quarters) < leastCounted {
			continue
		}
		if len(quarters) < quartersPerDay {
			notes = append(notes, timing.Say("only %.1f hours of the day were counted at every junction; a period runs on through the hours that were not",
				float64(len(quarters))/4))
		}
		parts := group(quarters, flows, countedDay{quarters, flows}.cutAtPeaks(most))
		named := nameParts(parts, kind.prefix, pattern, float64(len(counted)))
		for p := range named {
			named[p].Days, pattern = kind.days, max(pattern, named[p].Pattern)
		}
		chooseDesigns(counted, named)
		periods = append(periods, named...)
	}
	return periods, slices.CompactFunc(notes, func(a, b timing.Phrase) bool { return reflect.DeepEqual(a, b) })
}

func chooseDesigns(junctions []*Junction, periods []Period) {
	windows := map[string][]Window{}
	for _, p := range periods {
		windows[p.ID] = append(windows[p.ID], p.Window)
	}
	for i, p := range periods {
		periods[i].Design = Busiest(junctions, windows[p.ID])
	}
}

// dayProfile returns the quarter-hours that every junction counted, and the flow of each
// approach in them.
func dayProfile(junctions []*Junction) (quarters []int, flows [][]float64) {
	var profiles [][quartersPerDay]float64
	for _, j := range junctions {
		seen := map[string]bool{}
		for _, m := range j.Movements {
			if !seen[m.Approach] {
				seen[m.Approach] = true
				profiles = append(profiles, j.profile(func(other Movement) bool { return other.Approach == m.Approach }))
			}
		}
	}
	for q := range quartersPerDay {
		row := make([]float64, len(profiles))
		for a := range profiles {
			row[a] = profiles[a][q]
		}
		if len(row) > 0 && !floats.HasNaN(row) {
			quarters, flows = append(quarters, q), append(flows, row)
		}
	}
	return quarters, flows
}

// cut returns the index at which each part starts, and then the length of the day.
func cut(flows [][]float64, most int) []int {
	n := len(flows)
	spread := make([][]float64, n) // [from][to]: the sum of squares about the part's mean
	for from := range n {
		spread[from] = make([]float64, n+1)
		sums, squares := make([]float64, len(flows[0])), 0.0
		for to := from + 1; to <= n; to++ {
			floats.Add(sums, flows[to-1])
			squares += floats.Dot(flows[to-1], flows[to-1])
			spread[from][to] = squares - floats.Dot(sums, sums)/float64(to-from)
		}
	}
	// Chance alone gives steady traffic a spread, which is not worth a plan. A quarter-hour's
	// Poisson count, scaled to an hour, has a variance of four times its mean.
	const variances = 16
	noise := 0.0
	for _, row := range flows {
		noise += 4 * floats.Sum(row) / float64(n)
	}
	worthwhile := max(leastGain*spread[0][n], variances*noise)

	cost, cuts := slices.Clone(spread[0]), make([][]int, n+1)
	best, bestCost := []int(nil), cost[n]
	for parts := 2; parts <= min(most, n/shortestPeriod); parts++ {
		for to := n; to >= parts*shortestPeriod; to-- {
			least, at := math.Inf(1), 0
			for from := (parts - 1) * shortestPeriod; from+shortestPeriod <= to; from++ {
				if c := cost[from] + spread[from][to]; c < least {
					least, at = c, from
				}
			}
			cost[to], cuts[to] = least, append(slices.Clone(cuts[at]), at)
		}
		if c := cost[n] + float64(parts-1)*worthwhile; c < bestCost {
			best, bestCost = cuts[n], c
		}
	}
	return slices.Concat([]int{0}, best, []int{n})
}

// part is a stretch of the day, and the plan that serves it.
type part struct {
	Window
	flows []float64
	plan  int    // the index of the busiest part with the same plan
	peak  string // am or pm, for a part that shares no plan
	// stretch is the same for parts that only a peak divides.
	stretch int
}

func (p part) total() float64 { return floats.Sum(p.flows) }

// group lets each part share the plan of a busier one with much the same flows.
func group(quarters []int, flows [][]float64, day division) []part {
	cuts := day.cuts
	var parts []part
	var order []int
	for i, from := range cuts[:len(cuts)-1] {
		to := cuts[i+1]
		stretch, _ := slices.BinarySearch(day.changes, from+1)
		p := part{Window{quarters[from] * quarter, (quarters[to-1] + 1) * quarter}, make([]float64, len(flows[0])), i, day.peaks[from], stretch}
		for _, row := range flows[from:to] {
			floats.AddScaled(p.flows, 1/float64(to-from), row)
		}
		parts, order = append(parts, p), append(order, i)
	}
	slices.SortStableFunc(order, func(a, b int) int { return int(math.Round(parts[b].total() - parts[a].total())) })
	for rank, i := range order {
		for _, busier := range order[:rank] {
			// Light traffic is judged against the peak: it all gets the shortest cycle.
			scale := max(parts[busier].total(), parts[order[0]].total()*2/3)
			shares := parts[busier].plan == busier && parts[busier].peak == "" && parts[i].peak == ""
			near := floats.Distance(parts[i].flows, parts[busier].flows, 1) <= alike*scale
			if shares && (near || parts[i].stretch == parts[busier].stretch) {
				parts[i].plan = busier
				break
			}
		}
	}
	return parts
}

func nameParts(parts []part, prefix string, lastPattern int, junctions float64) []Period {
	var periods []Period
	plans, uses := map[int]Period{}, map[string]int{}
	for _, p := range parts {
		uses[p.peak] = 1
	}
	for i, p := range parts {
		if i > 0 && parts[i-1].plan == p.plan {
			last := &periods[len(periods)-1]
			before, added := float64(last.To-last.From), float64(p.To-p.From)
			last.Flow, last.To = (last.Flow*before+p.total()/junctions*added)/(before+added), p.To
			continue
		}
		period, named := plans[p.plan]
		if !named {
			name := partName(parts, p.plan)
			uses[name]++
			if p.peak == "" && uses[name] > 1 {
				name = fmt.Sprintf("%s-%d", name, uses[name])
			}
			period = Period{ID: prefix + name, Pattern: lastPattern + len(plans) + 1}
			plans[p.plan] = period
		}
		period.Window, period.Flow = p.Window, p.total()/junctions
		periods = append(periods, period)
	}
	return periods
}

func partName(parts []part, i int) string {
	p := parts[i]
	middle := (p.From + p.To) / 2
	isPeak := (i == 0 || parts[i-1].total() < p.total()) && (i == len(parts)-1 || parts[i+1].total() < p.total())
	switch {
	case len(parts) == 1:
		return "day"
	case p.peak != "":
		return p.peak
	case isPeak && middle < 10*hour:
		return "am"
	case isPeak && middle >= 15*hour:
		return "pm"
	case isPeak:
		return "midday"
	case middle < 5*hour || middle > table.MinutesPerDay-3*hour:
		return "night"
	}
	return "off-peak"
}
