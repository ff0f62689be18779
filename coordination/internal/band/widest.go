package band

import (
	"math"
	"slices"
)

// Widest returns the widest bands in proportion to share: it maximises the least of
// width / share, and then widens each band as far as the other allows. A share of zero
// asks for the widest band the other way. The result is exact among offsets that are
// multiples of the step. It reports false if no such bands exist.
func (a Artery) Widest(share [2]float64) (Solution, bool) { return a.WidestFrom(0, share) }

// WidestFrom is [Artery.Widest] among the offsets that give each direction at least some width.
func (a Artery) WidestFrom(least Time, share [2]float64) (Solution, bool) {
	best, found := a.search(goal{share: share, least: [2]Time{least, least}})
	if !found {
		return Solution{}, false
	}
	order := [2]int{Outbound, Inbound}
	if share[Inbound] > share[Outbound] {
		order = [2]int{Inbound, Outbound}
	}
	for _, d := range order {
		if share[1-d] == 0 {
			continue // already the widest
		}
		widen := goal{least: best.Width, tight: share[d] == 0}
		widen.share[d] = 1
		widen.least[d]++
		if wider, ok := a.search(widen); ok {
			best = wider
		}
	}
	best.Settings = a.centre(best)
	return best, true
}

// goal is to maximise the least of width / share, with each band at least so wide.
type goal struct {
	share [2]float64
	least [2]Time
	// tight says that the band without a share is already as wide as it can be alone.
	tight bool
}

func (g *goal) uses(d int) bool { return g.share[d] > 0 || g.least[d] > 0 }

func (g *goal) score(width [2]Time) float64 {
	if width[0] < g.least[0] || width[1] < g.least[1] {
		return 0
	}
	out, in := float64(width[0]), float64(width[1])
	if g.share[1] == 0 || g.share[0] > 0 && out*g.share[1] < in*g.share[0] {
		return out / g.share[0]
	}
	return in / g.share[1]
}

// search is a branch and bound over the starts of the two bands. A widest band starts
// with some green, so only those moments are tried. Moving every station by a step
// changes nothing, so the outbound band is taken to start within the first step.
type search struct {
	Artery
	goal
	starts [2][]Time // the distinct starts of green within a step, in order
	best   float64
	at     box
}

// box is a range of candidate starts, first and last, in each direction.
type box [2][2]int

func (a Artery) search(g goal) (Solution, bool) {
	s := search{Artery: a.unrolled([2]bool{g.uses(Outbound), g.uses(Inbound)}), goal: g}
	for d := range s.starts {
		s.starts[d] = s.greenStarts(d)
		if g.tight && g.share[d] == 0 {
			// Few starts hold such a band, and it pays to rule out the rest once.
			s.starts[d] = slices.DeleteFunc(s.starts[d], func(at Time) bool { return !s.holds(d, at, g.least[d]) })
		}
		if len(s.starts[d]) == 0 {
			return Solution{}, false
		}
	}
	steps := 1
	if g.uses(Outbound) && g.uses(Inbound) {
		steps = int(s.Cycle / s.Step)
	}
	all := box{{0, len(s.starts[Outbound]) - 1}, {0, len(s.starts[Inbound])*steps - 1}}
	s.explore(all, s.bound(all))
	if s.best == 0 {
		return Solution{}, false
	}
	start, _ := s.corners(s.at)
	found := Solution{Start: start}
	for d := range found.Width {
		if g.uses(d) {
			found.Width[d] = a.Cycle
		}
	}
	for _, station := range s.Stations {
		_, width := s.widestAt(station, start, start, math.Inf(1))
		found.Width = [2]Time{min(found.Width[0], width[0]), min(found.Width[1], width[1])}
	}
	return found, true
}

// MostExact is the most stations for which [Artery.Widest] is exact. Past it, bands
// start on a tenth of the step, which keeps the search linear and may cost that much width.
const MostExact = 100

// greenStarts returns the moments within a step at which a green starts, in order.
func (a Artery) greenStarts(d int) []Time {
	var starts []Time
	for _, station := range a.Stations {
		for _, option := range station {
			for _, w := range option[d] {
				starts = append(starts, mod(w.Start, a.Step))
			}
		}
	}
	slices.Sort(starts)
	if starts = slices.Compact(starts); len(a.Stations) <= MostExact || len(starts) <= 10 {
		return starts
	}
	starts = starts[:0]
	for at := Time(0); at < a.Step; at += a.Step / 10 {
		starts = append(starts, at)
	}
	return starts
}

// holds reports whether every station can give a band in one direction, taken alone.
func (a Artery) holds(d int, start, width Time) bool {
	fits := func(w Window) bool { return mod(start-w.Start, a.Step)+width <= w.Length }
	return !slices.ContainsFunc(a.Stations, func(station Station) bool {
		return !slices.ContainsFunc(station, func(o Option) bool { return slices.ContainsFunc(o[d], fits) })
	})
}

func (s *search) explore(b box, bound float64) {
	if bound <= s.best {
		return
	}
	d := Inbound
	if b[Inbound][1]-b[Inbound][0] < len(s.starts[Inbound]) && b[Outbound][0] < b[Outbound][1] {
		d = Outbound
	}
	if b[d][0] == b[d][1] {
		s.best, s.at = bound, b
		return
	}
	first, second := b, b
	first[d][1] = (b[d][0] + b[d][1]) / 2
	second[d][0] = first[d][1] + 1
	firstBound, secondBound := s.bound(first), s.bound(second)
	if secondBound > firstBound {
		first, second, firstBound, secondBound = second, first, secondBound, firstBound
	}
	s.explore(first, firstBound)
	s.explore(second, secondBound)
}

func (s *search) corners(b box) (early, late [2]Time) {
	for d, starts := range s.starts {
		at := func(i int) Time { return Time(i/len(starts))*s.Step + starts[i%len(starts)] }
		early[d], late[d] = at(b[d][0]), at(b[d][1])
	}
	return early, late
}

// bound returns a score that no bands starting in the box exceed. It is exact for a
// box of one point.
func (s *search) bound(b box) float64 {
	early, late := s.corners(b)
	bound := math.Inf(1)
	for i, station := range s.Stations {
		score, _ := s.widestAt(station, early, late, bound)
		if score < bound {
			bound = score
		}
		if bound <= s.best {
			// A station that rules out one box is likely to rule out the next.
			copy(s.Stations[1:], s.Stations[:i])
			s.Stations[0] = station
			break
		}
	}
	return bound
}

// widestAt returns the best that one station allows bands that start between early
// and late. It stops looking once it has enough.
func (s *search) widestAt(station Station, early, late [2]Time, enough float64) (best float64, widest [2]Time) {
	for _, option := range station {
		for _, out := range option[Outbound] {
			for _, in := range option[Inbound] {
				for _, shift := range s.latestShifts(out, in, late) {
					width := [2]Time{
						min(s.Cycle, out.Length, out.end()+shift[Outbound]-early[Outbound]),
						min(s.Cycle, in.Length, in.end()+shift[Inbound]-early[Inbound]),
					}
					if score := s.score(width); score > best {
						best, widest = score, width
					}
				}
				if best >= enough {
					return best, widest
				}
			}
		}
	}
	return best, widest
}

// latestShifts returns the two offsets worth trying: a later green only lengthens what
// follows the start of a band, so one of the two greens begins as late as its band
// allows. Each offset is given once for each direction, whole cycles apart.
func (a Artery) latestShifts(out, in Window, start [2]Time) [2][2]Time {
	u := floor(start[Outbound]-out.Start, a.Step)
	v := floor(start[Inbound]-in.Start, a.Step)
	return [2][2]Time{{u, v - mod(v-u, a.Cycle)}, {u - mod(u-v, a.Cycle), v}}
}

// centre sets each station to its first option that holds the bands, with the spare
// green shared out before and after them.
func (a Artery) centre(bands Solution) []Setting {
	a = a.unrolled([2]bool{bands.Width[Outbound] > 0, bands.Width[Inbound] > 0})
	settings := make([]Setting, len(a.Stations))
	for i, station := range a.Stations {
		for o, option := range station {
			if offset, ok := a.centreOption(option, bands); ok {
				settings[i] = Setting{o, offset}
				break
			}
		}
	}
	return settings
}

func (a Artery) centreOption(option Option, bands Solution) (offset Time, ok bool) {
	most := Time(-1)
	for _, out := range option[Outbound] {
		for _, in := range option[Inbound] {
			for _, shift := range a.latestShifts(out, in, bands.Start) {
				before, after := Time(math.MaxInt32), Time(math.MaxInt32)
				for d, w := range [2]Window{out, in} {
					if w.Length < a.Cycle {
						before = min(before, bands.Start[d]-w.Start-shift[d])
						after = min(after, w.end()+shift[d]-bands.Start[d]-bands.Width[d])
					}
				}
				if after >= 0 && before+after > most {
					most = before + after
					// An odd step goes before the band, where it clears the queue.
					earlier := min(floor((after-before+a.Step)/2, a.Step), floor(after, a.Step))
					offset = mod(shift[Outbound]-max(earlier, 0), a.Cycle)
				}
			}
		}
	}
	return offset, most >= 0
}

// ShortestGreen returns a width that no band in a direction exceeds.
func (a Artery) ShortestGreen(d int) Time {
	shortest := a.Cycle
	for _, station := range a.Stations {
		var longest Time
		for _, option := range station {
			for _, w := range option[d] {
				longest = max(longest, w.Length)
			}
		}
		shortest = min(shortest, longest)
	}
	return shortest
}
