package coordination

import (
	"math"
	"slices"

	"retime/coordination/internal/band"
	"retime/internal/rule"
	"retime/timing"
)

// waveSetter fixes one green wave after another. The signals of a finished wave form a
// cluster that can only move as a whole, so a later wave never narrows an earlier one,
// and is constrained by it only where corridors close a loop.
type waveSetter struct {
	CoordinateOptions
	standard *timing.Standard
	result   *Result
	members  map[string]*member // by signal id
}

// member is a signal on a corridor.
type member struct {
	signal   *timing.Signal
	plan     *timing.Plan
	timeline *timing.Timeline // of the plan
	shift    timing.Tenths    // still to be added to the plan's offset
	cluster  *cluster
	carried  []Stop // by earlier waves
}

// cluster is signals whose offsets are fixed relative to each other.
type cluster struct {
	members []*member
	locked  bool
}

func newWaveSetter(n *Network, r *Result, parts []*part, o CoordinateOptions) *waveSetter {
	w := &waveSetter{o, n.Standard, r, map[string]*member{}}
	locked := &cluster{locked: true}
	var all []*member
	for _, p := range parts {
		for _, s := range p.sites {
			if w.members[s.signal.ID] != nil {
				continue
			}
			m := &member{signal: s.signal, plan: r.Plans[s.signal.ID], cluster: locked}
			if !s.signal.Locked {
				m.plan.Offset, m.cluster = 0, &cluster{}
			}
			m.cluster.members = append(m.cluster.members, m)
			w.members[s.signal.ID], all = m, append(all, m)
		}
	}
	inParallel(len(all), func(i int) { all[i].timeline = timing.NewTimeline(all[i].signal, all[i].plan) })
	return w
}

// finish writes the shifts into the plans. Unless a signal is locked, the first of
// each cluster's busiest corridor gets offset 0.
func (w *waveSetter) finish() {
	origins := map[*cluster]timing.Tenths{}
	for _, wave := range w.result.Waves {
		for _, s := range slices.Concat(wave.Outbound.Path, wave.Inbound.Path) {
			m := w.members[s.Signal]
			if _, seen := origins[m.cluster]; !seen && !m.cluster.locked {
				origins[m.cluster] = m.plan.Offset + m.shift
			}
		}
	}
	for _, m := range w.members {
		if !m.signal.Locked {
			m.plan.Offset = (m.plan.Offset + m.shift - origins[m.cluster]).Mod(m.plan.Cycle)
		}
	}
}

func (w *waveSetter) setWave(p *part) {
	w.allowForQueues(p)
	wave := Wave{Bands: Bands{Corridor: p.corridor}, Proven: !w.Multiband && w.SpeedTolerance == 0 && len(p.sites) <= band.MostExact}
	for _, s := range p.sites {
		wave.Junctions = append(wave.Junctions, s.ID)
	}
	first, last := wave.Junctions[0], wave.Junctions[len(wave.Junctions)-1]
	if w.Ratio == 0 && p.twoWay() && p.paths[0].meanFlow()+p.paths[1].meanFlow() == 0 {
		w.result.Assumptions = append(w.result.Assumptions, timing.Say("corridor %s has no volumes; both directions are taken to be equally busy", p.corridor))
	}
	var found bool
	if wave.Ratio, found = w.fix(p, w.Explain); !found {
		message := timing.Say("no band runs through corridor %s from %s to %s; shorter stretches are coordinated where they can be", p.corridor, first, last)
		if w.Ratio > 0 && p.twoWay() {
			message = timing.Say("no two-way band runs through corridor %s from %s to %s; shorter stretches are coordinated where they can be", p.corridor, first, last)
		}
		w.result.warn(rule.NoBand, first, message)
		w.fixHalves(p)
	} else if wave.Ratio == 0 && p.twoWay() {
		w.result.Assumptions = append(w.result.Assumptions, timing.Say("corridor %s has a band one way only, which serves more traffic; --ratio 1 asks for equal bands", p.corridor))
	}
	wave.Outbound.Path, wave.Inbound.Path = p.paths[0], p.paths[1]
	for _, s := range slices.Concat(p.paths[0], p.paths[1]) {
		w.members[s.Signal].carried = append(w.members[s.Signal].carried, s)
	}
	w.result.Waves = append(w.result.Waves, wave)
}

// fixHalves coordinates a part that no band runs through, as two that share a junction.
func (w *waveSetter) fixHalves(p *part) {
	if len(p.sites) < 3 {
		return
	}
	middle := len(p.sites) / 2
	for _, sites := range [][]site{p.sites[:middle+1], p.sites[middle:]} {
		half := &part{corridor: p.corridor, sites: sites, cycle: p.cycle}
		if !half.cut([2][]Path{{p.paths[0]}, {p.paths[1]}}) {
			continue
		}
		// The speeds advised for the whole part must stay those of its paths.
		plain := *w
		plain.SpeedTolerance = 0
		if _, found := plain.fix(half, false); !found {
			w.fixHalves(half)
			continue
		}
		for _, s := range slices.Concat(half.paths[0], half.paths[1]) {
			w.members[s.Signal].carried = append(w.members[s.Signal].carried, s)
		}
	}
}

func (p *part) twoWay() bool { return p.paths[0] != nil && p.paths[1] != nil }

// fix finds a part's wave and ties its signals together. It returns the target ratio
// of a two-way wave.
func (w *waveSetter) fix(p *part, explain bool) (ratio float64, found bool) {
	say := func(step timing.Phrase) {
		if explain {
			w.result.Steps = append(w.result.Steps, step)
		}
	}
	stations := w.stations(p)
	artery := w.artery(p, stations)
	flow := [2]float64{float64(p.paths[0].meanFlow()), float64(p.paths[1].meanFlow())}
	say(timing.Say("corridor %s carries %.0f veh/h outbound and %.0f veh/h inbound on a cycle of %s s; offsets free to move: %d", p.corridor, flow[0], flow[1], p.cycle, len(stations)-1))
	if flow[0]+flow[1] == 0 {
		flow = [2]float64{1, 1}
	}

	var best band.Solution
	design, served := p.paths, -1.0
	if p.twoWay() {
		ratio = w.ratio(flow)
		if best, found = w.twoWay(p, stations, artery, ratio); found {
			served = flow[0]*seconds(best.Width[0]) + flow[1]*seconds(best.Width[1])
			say(timing.Say("the widest two-way bands, for inbound / outbound = %.2f, are %.1f s outbound and %.1f s inbound: volume × band = %.0f", ratio, seconds(best.Width[0]), seconds(best.Width[1]), served))
		} else {
			say(timing.Say("no offsets give a band both ways"))
		}
	}
	if mustBeTwoWay := p.twoWay() && (w.Ratio > 0 || found && w.Multiband); !mustBeTwoWay {
		for d := range design {
			var share [2]float64
			share[d] = 1
			if design[d] == nil || flow[d]*seconds(artery.ShortestGreen(d)) <= served {
				continue
			}
			if oneWay, ok := artery.Widest(share); ok && flow[d]*seconds(oneWay.Width[d]) > served {
				best, found, ratio, p.paths = oneWay, true, 0, design
				served = flow[d] * seconds(oneWay.Width[d])
				say([2]timing.Phrase{
					timing.Say("a one-way band of %.1f s outbound serves the most traffic so far: volume × band = %.0f", seconds(best.Width[0]), served),
					timing.Say("a one-way band of %.1f s inbound serves the most traffic so far: volume × band = %.0f", seconds(best.Width[1]), served),
				}[d])
			}
		}
	}
	if found {
		tie(stations, best.Settings)
	}
	return ratio, found
}

// ratio returns the target of inbound over outbound band.
func (w *waveSetter) ratio(flow [2]float64) float64 {
	switch {
	case w.Ratio > 0:
		return w.Ratio
	case flow[0] == flow[1]:
		return 1
	default:
		return min(max(flow[1]/flow[0], 1.0/maxRatio), maxRatio)
	}
}

// twoWay finds the best two-way wave, and leaves its travel times in p.paths.
func (w *waveSetter) twoWay(p *part, stations []*station, artery band.Artery, ratio float64) (band.Solution, bool) {
	share := [2]float64{1, ratio}
	best, found := artery.Widest(share)
	if w.SpeedTolerance > 0 {
		advised := *p
		advised.paths = w.adviseSpeeds(p, stations, artery, share)
		other := w.artery(&advised, stations)
		score := func(s band.Solution) float64 { return min(seconds(s.Width[0]), seconds(s.Width[1])/ratio) }
		if wider, ok := other.Widest(share); ok && score(wider) > score(best) {
			best, found, artery, p.paths = wider, true, other, advised.paths
		}
	}
	if found && w.Multiband {
		best.Settings = artery.Multiband(w.linkWeights(p, stations), best)
	}
	return best, found
}

// station is a cluster where it lies on one part.
type station struct {
	cluster     *cluster
	first, last int       // among the part's sites
	only        *member   // nil if several of the cluster's signals are on the part
	orders      []*member // the sequences that it may take; the present one first
}

func (w *waveSetter) stations(p *part) []*station {
	var stations []*station
	byCluster := map[*cluster]*station{}
	for i, s := range p.sites {
		m := w.members[s.signal.ID]
		st := byCluster[m.cluster]
		if st == nil {
			st = &station{cluster: m.cluster, first: i, only: m}
			byCluster[m.cluster], stations = st, append(stations, st)
		}
		if st.last = i; st.only != m {
			st.only = nil
		}
	}
	if w.Sequence {
		stops := map[string][]Stop{}
		for _, s := range slices.Concat(p.paths[0], p.paths[1]) {
			stops[s.Signal] = append(stops[s.Signal], s)
		}
		inParallel(len(stations), func(i int) {
			if m := stations[i].only; m != nil && !m.signal.Locked {
				stations[i].orders = m.orders(stops[m.signal.ID], w.standard)
			}
		})
	}
	return stations
}

const tenth = band.Second / 10

func seconds(t band.Time) float64 { return float64(t) / float64(band.Second) }

func ticks(s timing.Seconds) band.Time {
	return band.Time(math.Round(float64(s) * float64(band.Second)))
}

// artery states a part as the solver's problem.
func (w *waveSetter) artery(p *part, stations []*station) band.Artery {
	a := band.Artery{Cycle: band.Time(p.cycle) * tenth, Step: band.Second, Stations: make([]band.Station, len(stations))}
	if p.cycle%timing.Second != 0 {
		a.Step = tenth
	}
	index := make(map[*cluster]int, len(stations))
	for i, st := range stations {
		index[st.cluster] = i
		for range max(len(st.orders), 1) {
			a.Stations[i] = append(a.Stations[i], band.Option{band.Always(a.Cycle), band.Always(a.Cycle)})
		}
	}
	for d, path := range p.paths {
		for _, stop := range path {
			m := w.members[stop.Signal]
			i := index[m.cluster]
			for o := range a.Stations[i] {
				if o > 0 {
					m = stations[i].orders[o]
				}
				a.Stations[i][o][d] = band.Intersect(a.Stations[i][o][d], m.windows(stop, p.cycle), a.Cycle)
			}
		}
	}
	return a
}

// windows returns a stop line's greens over the common cycle, in the frame of the platoon.
func (m *member) windows(stop Stop, cycle timing.Tenths) []band.Window {
	var windows []band.Window
	queue := ticks(stop.Queue)
	for _, g := range m.timeline.Greens(stop.Junction, stop.Movement) {
		if g.Length >= m.plan.Cycle {
			return band.Always(band.Time(cycle) * tenth)
		}
		length := band.Time(g.Length)*tenth - queue
		for repeat := timing.Tenths(0); repeat < cycle && length > 0; repeat += m.plan.Cycle {
			start := band.Time(g.Start+m.shift+repeat)*tenth + queue - ticks(stop.Travel)
			windows = append(windows, band.Window{Start: start, Length: length})
		}
	}
	return windows
}

// tie applies the settings and merges the clusters. The locked one stays where it is,
// or else the largest, which keeps the work near linear.
func tie(stations []*station, settings []band.Setting) {
	still := 0
	for i, st := range stations {
		if o := settings[i].Option; o > 0 {
			*st.only.plan, st.only.timeline = *st.orders[o].plan, st.orders[o].timeline
		}
		if kept := stations[still].cluster; st.cluster.locked || !kept.locked && len(st.cluster.members) > len(kept.members) {
			still = i
		}
	}
	merged := stations[still].cluster
	for i, st := range stations {
		if i == still {
			continue
		}
		for _, m := range st.cluster.members {
			m.shift += timing.Tenths((settings[i].Offset - settings[still].Offset) / tenth)
			m.cluster = merged
		}
		merged.members = append(merged.members, st.cluster.members...)
	}
}
