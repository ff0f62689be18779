package events

import "slices"

// A split fails if the stop line is occupied for this much of the green, and of the red's first seconds.
const (
	failurePercent = 80
	redWatched     = 5 * Second
)

// occupy tries each cycle of the piece for a split failure, by the definition of Oregon's `atspm`.
// The phase's channels are merged: it is occupied while any of them is on.
func (w *walker) occupy(p *Phase) {
	var spans []Span
	heard := w.piece.To // when a channel first tells its state
	for _, c := range p.Presence {
		spans = append(spans, c.occupied...)
		if len(c.occupied) > 0 {
			heard = min(heard, c.occupied[0].From)
		}
	}
	if len(spans) == 0 || slices.ContainsFunc(p.Presence, (*Channel).OneSided) {
		return
	}
	occupied := merged(spans)
	greens, yellows, reds := timesOf(p.logged, GreenBegins), timesOf(p.logged, YellowBegins), timesOf(p.logged, AllRedBegins)
	if len(reds) == 0 {
		reds = timesOf(p.logged, YellowEnds) // it has no all-red
	}
	for i, start := range greens {
		end := w.piece.To
		if i+1 < len(greens) {
			end = greens[i+1]
		}
		yellow, oneYellow := onlyWithin(yellows, Span{start, end})
		red, oneRed := onlyWithin(reds, Span{start - redWatched, end - redWatched})
		if !oneYellow || !oneRed || heard > start || yellow == start || red < yellow {
			continue
		}
		inGreen, inRed := occupied.during(Span{start, yellow}), occupied.during(Span{red, red + redWatched})
		bin := &p.Bins[w.bin(red+redWatched)]
		bin.Judged++
		bin.JudgedGreen += yellow - start
		bin.GreenOccupancy += ratio(inGreen, yellow-start)
		bin.RedOccupancy += ratio(inRed, redWatched)
		// In whole milliseconds, because some cycles lie exactly on the limit.
		if 100*inGreen >= failurePercent*(yellow-start) && 100*inRed >= failurePercent*redWatched {
			bin.SplitFailures++
		}
	}
}

func timesOf(logged []event, code int) []Time {
	var times []Time
	for _, e := range logged {
		if e.code() == code {
			times = append(times, e.time())
		}
	}
	return times
}

// Within returns the sorted times that lie in a span.
func Within(times []Time, s Span) []Time {
	from, _ := slices.BinarySearch(times, s.From)
	to, _ := slices.BinarySearch(times, s.To)
	return times[from:to]
}

func onlyWithin(times []Time, s Span) (Time, bool) {
	if found := Within(times, s); len(found) == 1 {
		return found[0], true
	}
	return 0, false
}

// repair adds a channel's on or off to the time that it is occupied. Logs lose many of both.
// Between two ons the off is put halfway, unless they are so close that it cannot have gone off for
// long. Between two offs the on is put halfway.
func (c *Channel) repair(t Time, on bool) {
	const closeOns = 2 * Second
	halfway := (c.lastAt + t) / 2
	switch {
	case on && c.lastOn && t-c.lastAt > closeOns:
		c.occupied = append(c.occupied, Span{c.lastAt, halfway})
	case c.lastOn:
		c.occupied = append(c.occupied, Span{c.lastAt, t})
	case !on && c.lastAt == 0:
		c.occupied = append(c.occupied, Span{t - 1, t})
	case !on:
		c.occupied = append(c.occupied, Span{halfway, t})
	}
}
