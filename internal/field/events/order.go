package events

import (
	"cmp"
	"slices"
)

// jitter is how far time steps back in a healthy file. 0.9 s has been seen.
const jitter = 5 * Second

// repeats finds the stretches through which a clock ran twice, as when summer time ends. It takes
// events in the order of their files. Time also steps back where downloads overlap, and in files
// that are sorted by something else; in those, the same things are not logged twice at different times.
func repeats(logged []event) []Span {
	var found []Span
	var earlier []event
	for len(logged) > 0 {
		n := 1
		for n < len(logged) && logged[n].time() >= logged[n-1].time()-jitter {
			n++
		}
		if ranTwice(earlier, logged[:n]) {
			found = append(found, Span{logged[0].time(), earlier[len(earlier)-1].time() + 1})
		}
		earlier, logged = logged[:n], logged[n:]
	}
	return found
}

// ranTwice judges two runs of events, of which the later starts before the earlier ends.
func ranTwice(earlier, later []event) bool {
	const (
		fewest  = 100 // events in a run: fewer say nothing, and a shuffled file has only such runs
		sampled = 20
	)
	if len(earlier) < fewest || len(later) < fewest {
		return false
	}
	back := later[0].time()
	if earlier[0].time() > back-jitter {
		return false
	}
	first, _ := slices.BinarySearchFunc(earlier, back-jitter, byTime)
	sameKind := 0
	for _, e := range later[:sampled] {
		if slices.Contains(earlier[first:], e) {
			return false
		}
		if slices.ContainsFunc(earlier[first:], func(other event) bool { return other.kind() == e.kind() }) {
			sameKind++
		}
	}
	// Late rows that fill a hole end before the earlier run does. A clock goes on.
	return sameKind > sampled/2 && later[len(later)-1].time() > earlier[len(earlier)-1].time()
}

func byTime(e event, t Time) int { return cmp.Compare(e.time(), t) }

// sortEvents puts events in order of time, then code. Most logs are nearly so already, and an
// insertion sort then costs one pass; it gives up once it has moved too many.
func sortEvents(all []event) {
	const movesPerEvent = 8
	moves := movesPerEvent * len(all)
	for i := 1; i < len(all); i++ {
		e, at := all[i], i
		for ; at > 0 && all[at-1] > e; at-- {
			all[at] = all[at-1]
		}
		all[at] = e
		moves -= i - at
		if moves < 0 {
			slices.Sort(all)
			return
		}
	}
}

// muddles finds the bins in which two logs are interleaved: an hour that was repeated and then
// sorted, or two signals under one number. Greens then start twice before they end twice.
func muddles(all []event) []Span {
	const (
		fewest   = 2
		oneInThe = 10 // a healthy log loses about one phase event in a thousand
	)
	var found []Span
	var last [maxPhase + 1]int
	var bin Time
	var greens, twoStarts, twoEnds int
	judge := func() {
		if twice := min(twoStarts, twoEnds); twice >= fewest && twice*oneInThe >= greens {
			found = append(found, Span{bin, bin + BinLength})
		}
		greens, twoStarts, twoEnds = 0, 0, 0
	}
	for _, e := range all {
		code, phase := e.code(), e.parameter()
		if code != GreenBegins && code != YellowBegins || phase > maxPhase {
			continue
		}
		if binOf(e.time()) != bin {
			judge()
			bin = binOf(e.time())
		}
		switch {
		case code == GreenBegins && last[phase] == code:
			greens++
			twoStarts++
		case code == GreenBegins:
			greens++
		case last[phase] == code:
			twoEnds++
		}
		last[phase] = code
	}
	judge()
	return found
}
