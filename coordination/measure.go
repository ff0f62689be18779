package coordination

import (
	"math"
	"slices"

	"retime/timing"
)

// Bands are the green bands (bandas de passagem) of a corridor.
type Bands struct {
	Corridor string
	// Cycle is the one on which the bands repeat. It is zero, as are the widths, if the
	// signals' cycles do not all divide the longest, or if one runs free.
	Cycle             timing.Tenths
	Outbound, Inbound Band
	// Stretches holds the bands of each stretch (trecho), in outbound order. A corridor is
	// divided where the cycle changes, at a free signal, at a missing or very long link, and into pieces of
	// at most eight signals. It is nil if that leaves the corridor whole, or leaves nothing.
	Stretches []Bands
}

// Band is the longest time in a cycle in which a vehicle can cross the first stop line
// of a path and meet displayed green at every other.
type Band struct {
	// Path holds the stop lines whose signals have a plan. The band passes the others unseen.
	Path Path
	// Start is when the band crosses the first stop line, on the common clock. It
	// crosses each other one at Start plus its Travel.
	Start, Width timing.Seconds
	// Green is the shortest green on the path, which no band can exceed.
	Green timing.Seconds
	// Links holds the widest band from each stop line to the next alone.
	Links []LinkBand
}

// LinkBand is a band over one link. Start is at its upstream stop line.
type LinkBand struct{ Start, Width timing.Seconds }

// Efficiency is the mean share of the cycle that the bands take, over the directions
// that carry traffic (Traffic Signal Timing Manual, 2008).
func (b Bands) Efficiency() float64 {
	directions := min(len(b.Outbound.Path), 1) + min(len(b.Inbound.Path), 1)
	if directions == 0 || b.Cycle == 0 {
		return 0
	}
	return float64((b.Outbound.Width+b.Inbound.Width)/b.Cycle.Seconds()) / float64(directions)
}

// Attainability is the share of the shortest greens that the bands take. At 1, only
// other splits can widen them.
func (b Bands) Attainability() float64 {
	if greens := b.Outbound.Green + b.Inbound.Green; greens > 0 {
		return float64((b.Outbound.Width + b.Inbound.Width) / greens)
	}
	return 0
}

// MeasureBands measures the bands of each corridor, in the order of n.Corridors, from
// the timelines of the plans. It shares no arithmetic with the search for offsets.
func MeasureBands(n *Network, plans Plans) []Bands {
	return newRuler(n, plans).measureAll(n.traces())
}

// ruler measures bands on the plans of the signals that lie on a corridor.
type ruler struct {
	cycles    map[string]timing.Tenths
	timelines map[string]*timing.Timeline
}

func newRuler(n *Network, plans Plans) ruler {
	onCorridor := map[string]bool{}
	for _, c := range n.Corridors {
		for _, id := range c.Junctions {
			onCorridor[id] = true
		}
	}
	timelines := make([]*timing.Timeline, len(n.Signals))
	inParallel(len(n.Signals), func(i int) {
		s := n.Signals[i]
		wanted := slices.ContainsFunc(s.Junctions, func(j timing.Junction) bool { return onCorridor[j.ID] })
		if p := plans[s.ID]; wanted && p != nil && p.Cycle > 0 {
			timelines[i] = timing.NewTimeline(s, p)
		}
	})
	r := ruler{plans.cycles(), map[string]*timing.Timeline{}}
	for i, t := range timelines {
		if t != nil {
			r.timelines[n.Signals[i].ID] = t
		}
	}
	return r
}

func (r ruler) timed(s Stop) bool { return r.timelines[s.Signal] != nil }

// noCycle stands for that of a signal that runs free. No band can pass it.
const noCycle timing.Tenths = -1

// cycles returns the cycle of each signal that has a plan.
func (plans Plans) cycles() map[string]timing.Tenths {
	cycles := make(map[string]timing.Tenths, len(plans))
	for id, p := range plans {
		switch {
		case p == nil:
		case p.Free:
			cycles[id] = noCycle
		default:
			cycles[id] = max(p.Cycle, 0)
		}
	}
	return cycles
}

func (r ruler) measureAll(traces []*trace) []Bands {
	bands := make([]Bands, len(traces))
	for i, t := range traces {
		whole := &bands[i]
		*whole = r.measure(t.whole())
		routes := t.stretchRoutes(r.cycles)
		if len(routes) == 1 && len(routes[0].Outbound) == len(whole.Outbound.Path) &&
			len(routes[0].Inbound) == len(whole.Inbound.Path) {
			continue
		}
		for _, route := range routes {
			whole.Stretches = append(whole.Stretches, r.measure(route))
		}
	}
	return bands
}

func (r ruler) measure(route Route) Bands {
	out, in := route.Outbound.only(r.timed), route.Inbound.only(r.timed)
	cycle := r.commonCycle(slices.Concat(out, in))
	return Bands{Corridor: route.Corridor, Cycle: cycle, Outbound: r.band(out, cycle), Inbound: r.band(in, cycle)}
}

func (r ruler) commonCycle(stops []Stop) timing.Tenths {
	var cycle timing.Tenths
	for _, s := range stops {
		cycle = max(cycle, r.cycles[s.Signal])
	}
	if slices.ContainsFunc(stops, func(s Stop) bool { return r.cycles[s.Signal] == noCycle || cycle%r.cycles[s.Signal] != 0 }) {
		return 0
	}
	return cycle
}

func (r ruler) band(path Path, cycle timing.Tenths) Band {
	b := Band{Path: path}
	b.Start, b.Width = r.widestGap(path, cycle)
	for i := range path {
		if _, green := r.widestGap(path[i:i+1], max(cycle, r.cycles[path[i].Signal])); i == 0 || green < b.Green {
			b.Green = green
		}
		if i > 0 {
			link := path[i-1 : i+1]
			start, width := r.widestGap(link, r.commonCycle(link))
			b.Links = append(b.Links, LinkBand{start, width})
		}
	}
	return b
}

// widestGap carries every red back to the first stop line, and returns the longest
// time that none covers.
func (r ruler) widestGap(stops []Stop, cycle timing.Tenths) (start, width timing.Seconds) {
	if cycle == 0 || len(stops) == 0 {
		return 0, 0
	}
	period := float64(cycle.Seconds())
	var reds [][2]float64
	for _, s := range stops {
		own := r.cycles[s.Signal]
		greens := slices.Clone(r.timelines[s.Signal].Greens(s.Junction, s.Movement))
		if len(greens) == 0 {
			return 0, 0
		}
		slices.SortFunc(greens, func(p, q timing.Span) int { return int(p.Start - q.Start) })
		for i, g := range greens {
			next := greens[(i+1)%len(greens)]
			length := (next.Start - g.Start - g.Length).Mod(own)
			for repeat := timing.Tenths(0); repeat < cycle && length > 0; repeat += own {
				from := math.Mod(float64((g.Start+g.Length+repeat).Seconds()-(s.Travel-stops[0].Travel)), period)
				from = math.Mod(from+period, period)
				reds = append(reds, [2]float64{from, from + float64(length.Seconds()+min(s.Queue, next.Length.Seconds()))})
			}
		}
	}
	if len(reds) == 0 {
		return 0, cycle.Seconds()
	}
	slices.SortFunc(reds, func(p, q [2]float64) int { return slices.Compare(p[:], q[:]) })
	clearFrom := math.Inf(-1)
	for _, red := range reds {
		clearFrom = max(clearFrom, red[1]-period)
	}
	for _, red := range reds {
		// Rounding to a microsecond keeps floating-point noise out of the output.
		if gap := timing.Seconds(math.Round((red[0]-clearFrom)*1e6) / 1e6); gap > width {
			start, width = timing.Seconds(math.Mod(clearFrom+period, period)), gap
		}
		clearFrom = max(clearFrom, red[1])
	}
	return start, width
}
