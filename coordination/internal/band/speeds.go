package band

import (
	"cmp"
	"slices"
)

// Leeway is how much the round trip between a station and the one before may shrink
// and grow. Both are zero or more.
type Leeway struct{ Shrink, Grow Time }

// RoundTrips returns the change of each round trip that gives the widest two-way bands
// in proportion to share, if offsets are continuous. Element i of both slices is for
// the link that ends at station i. It reports false if no two-way band exists.
//
// For given widths, a station allows certain leads of the inbound band over the
// outbound one, and a link moves the lead by the change of its round trip. Carrying the
// set of possible leads along the artery decides whether those widths can be had.
func (a Artery) RoundTrips(share [2]float64, leeway []Leeway) ([]Time, bool) {
	a = a.unrolled([2]bool{true, true})
	larger := max(share[Outbound], share[Inbound])
	reach := func(width Time) [][]arc {
		return a.reachableLeads([2]Time{
			Time(float64(width) * share[Outbound] / larger),
			Time(float64(width) * share[Inbound] / larger),
		}, leeway)
	}
	var leads [][]arc
	for possible, impossible := Time(0), a.Cycle+1; possible+1 < impossible; {
		width := (possible + impossible) / 2
		if found := reach(width); found != nil {
			possible, leads = width, found
		} else {
			impossible = width
		}
	}
	if leads == nil {
		return nil, false
	}
	var best []Time
	var least Time
	for _, last := range leads[len(leads)-1] {
		for _, lead := range [3]Time{(last.from + last.to) / 2, last.from, last.to} {
			if changes, total := a.traceBack(leads, leeway, lead); best == nil || total < least {
				best, least = changes, total
			}
		}
	}
	return best, true
}

// arc is a closed range of times. Unlike a window it may be a single moment.
type arc struct{ from, to Time }

// reachableLeads returns the possible leads at each station, or nil if one has none.
func (a Artery) reachableLeads(width [2]Time, leeway []Leeway) [][]arc {
	leads := make([][]arc, len(a.Stations))
	carried := []arc{{0, a.Cycle - 1}}
	for i, station := range a.Stations {
		if i > 0 {
			carried = nil
			for _, r := range leads[i-1] {
				carried = append(carried, arc{r.from - leeway[i].Grow, r.to + leeway[i].Shrink})
			}
			carried = a.union(carried)
		}
		for _, p := range a.allowedLeads(station, width) {
			for _, q := range carried {
				if both := (arc{max(p.from, q.from), min(p.to, q.to)}); both.from <= both.to {
					leads[i] = append(leads[i], both)
				}
			}
		}
		if leads[i] == nil {
			return nil
		}
	}
	return leads
}

func (a Artery) allowedLeads(station Station, width [2]Time) []arc {
	var allowed []arc
	for _, option := range station {
		for _, out := range option[Outbound] {
			for _, in := range option[Inbound] {
				if out.Length >= width[Outbound] && in.Length >= width[Inbound] {
					allowed = append(allowed, arc{in.Start - out.end() + width[Outbound], in.end() - width[Inbound] - out.Start})
				}
			}
		}
	}
	return a.union(allowed)
}

// union folds arcs into one cycle and joins those that overlap.
func (a Artery) union(arcs []arc) []arc {
	var folded, joined []arc
	for _, r := range arcs {
		from := mod(r.from, a.Cycle)
		to := from + min(r.to-r.from, a.Cycle-1)
		folded = append(folded, arc{from, min(to, a.Cycle-1)})
		if to >= a.Cycle {
			folded = append(folded, arc{0, to - a.Cycle})
		}
	}
	slices.SortFunc(folded, func(p, q arc) int { return cmp.Compare(p.from, q.from) })
	for _, r := range folded {
		if last := len(joined) - 1; last >= 0 && r.from <= joined[last].to+1 {
			joined[last].to = max(joined[last].to, r.to)
		} else {
			joined = append(joined, r)
		}
	}
	return joined
}

// traceBack walks from a lead at the last station to the first, changing each round
// trip as little as it can. It also returns the sum of the changes' sizes.
func (a Artery) traceBack(leads [][]arc, leeway []Leeway, lead Time) (changes []Time, total Time) {
	changes = make([]Time, len(leads))
	for i := len(leads) - 1; i > 0; i-- {
		least := 2 * a.Cycle
		for _, r := range leads[i-1] {
			for _, turn := range [3]Time{-a.Cycle, 0, a.Cycle} {
				change := min(max(lead, r.from+turn), r.to+turn) - lead
				if size := max(change, -change); size < least && -leeway[i].Shrink <= change && change <= leeway[i].Grow {
					least, changes[i] = size, change
				}
			}
		}
		total += least
		lead = mod(lead+changes[i], a.Cycle)
	}
	return changes, total
}
