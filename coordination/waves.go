package coordination

import (
	"math"
	"slices"

	"retime/coordination/internal/band"
	"retime/timing"
)

// waveSetter fixes one green wave after another. The signals of a finished wave form a
// cluster that can only move as a whole, so a later wave never narrows an earlier one,
// and is constrained by it only where corridors close a loop.
type waveSetter struct {
	CoordinateOptions
	least    timing.Seconds // that each direction should have; zero if none is asked for
	standard *timing.Standard
	result   *Result
	members  map[string]*member // by signal id
	divided  []division
}

// division is a part whose stretches have their own waves, and are still to be joined.
type division struct {
	whole     *part
	stretches []*part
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
	w := &waveSetter{CoordinateOptions: o, standard: n.Standard, result: r, members: map[string]*member{}}
	if o.Ratio == 0 && !o.OneWay {
		w.least = n.Standard.Conventions.LeastBand
	}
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

// finish joins the stretches, last so that no joint costs a cross street its bands, and
// writes the shifts into the plans. Unless a signal is locked, the first of each cluster's
// busiest corridor gets offset 0.
func (w *waveSetter) finish() {
	for _, d := range w.divided {
		w.join(d.whole, d.stretches)
	}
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

// setWave gives a part one wave from end to end if it can, and else one for each stretch.
// A stretch that cannot have the bands asked for gets narrower ones, or else is halved.
func (w *waveSetter) setWave(p *part) {
	w.allowForQueues(p)
	if w.Ratio == 0 && p.twoWay() && p.paths[0].meanFlow()+p.paths[1].meanFlow() == 0 {
		w.assume(timing.Say("corridor %s has no volumes; both directions are taken to be equally busy", p.trace.ID))
	}
	ratio, found := w.fix(p, w.least)
	if found {
		if ratio == 0 && p.twoWay() && w.OneWay {
			w.assume(timing.Say("corridor %s has a band one way only, which serves more traffic", p.trace.ID))
		}
		w.record(p, ratio, true)
		return
	}
	if stretches, divided := p.stretches(); divided {
		for _, stretch := range stretches {
			w.setWave(stretch)
		}
		w.divided = append(w.divided, division{p, stretches})
		return
	}
	cause := w.whyNoBands(p)
	if w.least > 0 {
		ratio, found = w.fix(p, 0)
	}
	if !found {
		ratio = 0
		w.fixHalves(p)
	}
	w.warnOfBands(p, found, cause)
	w.record(p, ratio, found)
}

// fixHalves gives the bands asked for to each half of a part that cannot have them, or to
// each half of that, and joins the pieces.
func (w *waveSetter) fixHalves(p *part) {
	halves := p.halves()
	for _, half := range halves {
		w.allowForQueues(half)
		if _, found := w.fix(half, w.least); !found {
			w.fixHalves(half)
		}
	}
	w.join(p, halves)
}

// join ties the finished pieces of a part together, with a band through them all in the
// heavier direction. Where a loop or a locked signal leaves none, it does so link by link.
func (w *waveSetter) join(p *part, pieces []*part) {
	if w.SpeedTolerance > 0 {
		p.adoptSpeeds(pieces)
	}
	heavier := band.Outbound
	if flow := p.flows(); flow[band.Inbound] > flow[band.Outbound] || p.paths[band.Outbound] == nil {
		heavier = band.Inbound
	}
	if len(p.paths[heavier]) == len(p.sites) && w.fixOneWay(p, heavier) {
		return
	}
	for i := 1; i < len(p.sites); i++ {
		if w.members[p.sites[i-1].signal.ID].cluster == w.members[p.sites[i].signal.ID].cluster {
			continue
		}
		for _, link := range p.cut(p.between(i-1, i)) {
			if link.paths[heavier] != nil {
				w.fixOneWay(link, heavier)
			} else {
				w.fixOneWay(link, 1-heavier)
			}
		}
	}
}

func (w *waveSetter) record(p *part, ratio float64, widest bool) {
	wave := Wave{
		Bands:  Bands{Corridor: p.trace.ID, Outbound: Band{Path: p.paths[0]}, Inbound: Band{Path: p.paths[1]}},
		Ratio:  ratio,
		Proven: widest && !w.Multiband && w.SpeedTolerance == 0 && len(p.sites) <= band.MostExact,
	}
	for _, s := range p.sites {
		wave.Junctions = append(wave.Junctions, s.ID)
	}
	w.result.Waves = append(w.result.Waves, wave)
}

// assume notes an assumption once, though it may hold for each stretch of a corridor.
func (w *waveSetter) assume(assumption timing.Phrase) {
	all := w.result.Assumptions
	if len(all) == 0 || all[len(all)-1].String() != assumption.String() {
		w.result.Assumptions = append(all, assumption)
	}
}

func (w *waveSetter) say(step timing.Phrase) {
	if w.Explain {
		w.result.Steps = append(w.result.Steps, step)
	}
}

// fix finds a part's wave and ties its signals together. A two-way wave must have bands
// of at least some width, and its target ratio is returned.
func (w *waveSetter) fix(p *part, least timing.Seconds) (ratio float64, found bool) {
	stations := w.stations(p)
	artery := w.artery(p, stations)
	first, last := p.ends()
	w.say(timing.Say("corridor %s from %s to %s carries %.0f veh/h outbound and %.0f veh/h inbound on a cycle of %s s; offsets free to move: %d",
		p.trace.ID, first, last, float64(p.paths[0].meanFlow()), float64(p.paths[1].meanFlow()), p.cycle, len(stations)-1))
	flow := p.flows()

	var best band.Solution
	design, served := p.paths, -1.0
	if p.twoWay() {
		ratio = w.ratio(flow)
		best, found = w.twoWay(p, stations, artery, ratio, ticks(least))
		switch {
		case found:
			served = flow[0]*seconds(best.Width[0]) + flow[1]*seconds(best.Width[1])
			w.say(timing.Say("the widest two-way bands, for inbound / outbound = %.2f, are %.1f s outbound and %.1f s inbound: volume × band = %.0f", ratio, seconds(best.Width[0]), seconds(best.Width[1]), served))
		case least > 0:
			w.say(timing.Say("no offsets give a band of %.1f s both ways", least))
		default:
			w.say(timing.Say("no offsets give a band both ways"))
		}
	}
	if mustBeTwoWay := p.twoWay() && (w.Ratio > 0 || w.least > 0 || found && w.Multiband); !mustBeTwoWay {
		for d := range design {
			if design[d] == nil || flow[d]*seconds(artery.ShortestGreen(d)) <= served {
				continue
			}
			if oneWay, ok := artery.Widest(allTo(d)); ok && flow[d]*seconds(oneWay.Width[d]) > served {
				best, found, ratio, p.paths = oneWay, true, 0, design
				served = flow[d] * seconds(oneWay.Width[d])
				w.say([2]timing.Phrase{
					timing.Say("a one-way band of %.1f s outbound serves the most traffic so far: volume × band = %.0f", seconds(best.Width[0]), served),
					timing.Say("a one-way band of %.1f s inbound serves the most traffic so far: volume × band = %.0f", seconds(best.Width[1]), served),
				}[d])
			}
		}
	}
	if found {
		w.adopt(p, stations, best)
	}
	return ratio, found
}

// fixOneWay gives a part its widest band in one direction, and reports whether it has any.
func (w *waveSetter) fixOneWay(p *part, direction int) bool {
	stations := w.stations(p)
	best, found := w.artery(p, stations).Widest(allTo(direction))
	if found {
		w.adopt(p, stations, best)
	}
	return found
}

// allTo returns the shares of a one-way wave.
func allTo(direction int) (share [2]float64) {
	share[direction] = 1
	return share
}

// adopt ties a part's signals together, and marks the greens that later waves must leave alone.
func (w *waveSetter) adopt(p *part, stations []*station, wave band.Solution) {
	tie(stations, wave.Settings)
	for _, s := range p.stops() {
		w.members[s.Signal].carried = append(w.members[s.Signal].carried, s)
	}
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
func (w *waveSetter) twoWay(p *part, stations []*station, artery band.Artery, ratio float64,
	least band.Time) (band.Solution, bool) {
	share := [2]float64{1, ratio}
	best, found := artery.WidestFrom(least, share)
	if w.SpeedTolerance > 0 {
		advised := *p
		advised.paths = w.adviseSpeeds(p, stations, artery, share)
		other := w.artery(&advised, stations)
		score := func(s band.Solution) float64 { return min(seconds(s.Width[0]), seconds(s.Width[1])/ratio) }
		if wider, ok := other.WidestFrom(least, share); ok && score(wider) > score(best) {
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
		for _, s := range p.stops() {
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
