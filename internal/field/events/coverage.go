package events

import (
	"cmp"
	"slices"
)

// BinLength is that of the clock's bins, by which results are totalled.
const BinLength = 15 * Minute

func binOf(t Time) Time { return t - t%BinLength }

// Coverage says how much of a signal's time its log tells of. Nothing is measured in a gap, or across one.
type Coverage struct {
	// Span runs from the log's start to its end, and Covered is the part of it that was measured.
	Span    Span
	Covered Spans
	// Gaps are where the log is silent, and Twice where it holds two accounts of the same time.
	Gaps, Twice Spans
	// Cuts counts the settings of the clock and the losses of power.
	Cuts int
}

// Share is the part of the time that was measured.
func (c Coverage) Share() float64 {
	covered := c.Covered.Length()
	return ratio(covered, covered+c.Gaps.Length()+c.Twice.Length())
}

// FullestDay returns the measured hours of the day that has the most. The earliest wins a tie.
func (c Coverage) FullestDay() (hours Span) {
	var most Time
	for rest := c.Covered; len(rest) > 0; rest = rest[1:] {
		for start := rest[0].From - rest[0].From.OfDay(); start < rest[0].To; start += Day {
			day := Span{start, start + Day}
			if covered := c.Covered.during(day); covered > most {
				most, hours = covered, Span{max(day.From, c.Covered.after(start)[0].From), day.From}
				for _, s := range c.Covered.after(start) {
					if s.From < day.To {
						hours.To = min(s.To, day.To)
					}
				}
			}
		}
	}
	return hours
}

// ratio is NaN where there is nothing to divide by.
func ratio[A, B ~int | ~int32 | ~int64 | ~float64](part A, whole B) float64 {
	return float64(part) / float64(whole)
}

// piece is a stretch of a log with no gap or cut in it.
type piece struct {
	Span
	events []event
	first  bool // of the log
}

// A silence is a gap if it lasts five minutes, as in Oregon's rule. A busy log shows a shorter one
// too: it is far quieter than what comes before and after it.
const (
	longSilence  = 5 * Minute
	shortSilence = 30 * Second
	nearbyEvents = 200
)

// isGap judges the silence before all[next], which may be one past the end.
func isGap(all []event, next int, silence Time) bool {
	if silence < shortSilence || silence >= longSilence {
		return silence >= longSilence
	}
	busy := false
	for _, side := range [][]event{all[max(0, next-nearbyEvents):next], all[next:min(len(all), next+nearbyEvents)]} {
		if len(side) < nearbyEvents {
			continue
		}
		if side[nearbyEvents-1].time()-side[0].time() >= silence {
			return false
		}
		busy = true
	}
	return busy
}

// silences returns the log's span, its gaps, and the times at which it is cut. A stretch that ends
// close to the edge of a bin is taken to reach it.
func silences(all []event) (span Span, gaps []Span, cuts []Time) {
	start := func(i int) Time {
		if t := all[i].time(); isGap(all[i:], 0, t-binOf(t)) {
			return t
		}
		return binOf(all[i].time())
	}
	end := func(i int) Time {
		t := all[i].time()
		if edge := binOf(t) + BinLength; t != binOf(t) && !isGap(all[:i+1], i+1, edge-t) {
			return edge
		}
		return t + 1
	}
	last := -1
	for i, e := range all {
		switch code := e.code(); {
		case code > lastStandard:
			continue
		case code == clockSet, code == powerLost, code == powerRestored:
			cuts = append(cuts, e.time())
		}
		if last < 0 {
			span.From = start(i)
		} else if silence := e.time() - all[last].time(); silence >= shortSilence && isGap(all, i, silence) {
			gaps = append(gaps, gapBetween(all[last].time(), e.time(), end(last), start(i)))
		}
		last = i
	}
	if last >= 0 {
		span.To = end(last)
	}
	return span, gaps, cuts
}

// gapBetween is the gap between two events. It ends and starts at the edges of bins, unless that would close it.
func gapBetween(before, after, roundedEnd, roundedStart Time) Span {
	if roundedEnd+BinLength <= roundedStart {
		return Span{roundedEnd, roundedStart}
	}
	return Span{before + 1, after}
}

// cutUp parts sorted events into the pieces that can be measured.
func cutUp(all []event, twice Spans, window Window) ([]piece, Coverage) {
	span, gaps, cuts := silences(all)
	c := Coverage{Span: span}
	for _, gap := range gaps {
		for _, part := range twice.Without(gap) {
			c.Gaps = append(c.Gaps, window.cut(part)...)
		}
	}
	for _, s := range twice {
		c.Twice = append(c.Twice, window.cut(s)...)
	}
	for _, s := range merged(slices.Concat(gaps, twice)).Without(span) {
		c.Covered = append(c.Covered, window.cut(s)...)
	}
	var pieces []piece
	add := func(s Span) {
		from, _ := slices.BinarySearchFunc(all, s.From, byTime)
		to, _ := slices.BinarySearchFunc(all, s.To, byTime)
		pieces = append(pieces, piece{s, all[from:to], s.From == span.From})
	}
	for _, s := range c.Covered {
		for ; len(cuts) > 0 && cuts[0] < s.To; cuts = cuts[1:] {
			if cuts[0] > s.From {
				add(Span{s.From, cuts[0]})
				s.From = cuts[0]
				c.Cuts++
			}
		}
		add(s)
	}
	return pieces, c
}

// Bin is a quarter of an hour of which the log covers some.
type Bin struct {
	Start   Time
	Covered Time
	// AsRun totals a vendor's codes 300 to 317: the splits and the cycle as the controller reports them.
	AsRun [asRunCodes]Mean
}

const asRunCodes = cycleAsRun + 2 - firstSplitAsRun

// AsRunCode is the code of an entry of [Bin.AsRun].
func AsRunCode(index int) int { return firstSplitAsRun + index }

// Mean is a sum and its count.
type Mean struct{ Count, Sum int32 }

// Value is NaN for the mean of nothing.
func (m Mean) Value() float64 { return ratio(m.Sum, m.Count) }

// Whole reports whether the log covers all of the bin. The counts of any other are too low.
func (b Bin) Whole() bool { return b.Covered == BinLength }

// Span is the bin's quarter of an hour.
func (b Bin) Span() Span { return Span{b.Start, b.Start + BinLength} }

func binsOver(covered Spans) []Bin {
	var bins []Bin
	for _, s := range covered {
		for start := binOf(s.From); start < s.To; start += BinLength {
			if len(bins) == 0 || bins[len(bins)-1].Start != start {
				bins = append(bins, Bin{Start: start})
			}
			bin := &bins[len(bins)-1]
			bin.Covered += s.overlap(bin.Span())
		}
	}
	return bins
}

// binAt returns the index of the bin that starts at a time.
func (s *Signal) binAt(start Time) (int, bool) {
	return slices.BinarySearchFunc(s.Bins, start, func(b Bin, t Time) int { return cmp.Compare(b.Start, t) })
}
