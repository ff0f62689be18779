package street

import (
	"cmp"
	"slices"

	"retime/coordination"
	"retime/internal/capacity/highway"
	"retime/internal/capacity/priority"
	"retime/internal/rule"
	"retime/internal/study"
	"retime/timing"
)

// Options replace what the study says. The zero value follows the study.
type Options struct {
	Edition     Edition
	RunningTime string // hcm, brasilia or local
	Priority    priority.Method
	// Modes scores walking and cycling on every link, on assumed widths where the study gives none.
	Modes bool
}

// Check reports whether a study has what the options need.
func (o Options) Check(s *study.Study) error {
	if o.RunningTime == "local" && (s.Document.Street == nil || s.Document.Street.Model == nil) {
		return errNoModel
	}
	return nil
}

var errNoModel = timing.Problem("the local running time needs a study with `street: {model: ...}`, which 'retime street fit' prints")

// Method returns what the options choose where there is no study.
func (o Options) Method() (Method, error) {
	if o.RunningTime == "local" {
		return Method{}, errNoModel
	}
	method, _ := o.choose(study.Street{})
	return method, nil
}

func (o Options) choose(keys study.Street) (m Method, runningTime string) {
	usual := HCM2010 // on whose speeds and grades the regressions were made
	switch runningTime = cmp.Or(o.RunningTime, keys.RunningTime); {
	case runningTime == "brasilia":
		m.Model = Brasilia()
	case keys.Model != nil && runningTime != "hcm":
		runningTime, m.Model = "local", &Model{Intercept: keys.Model.Intercept, PerKM: keys.Model.PerKM, PerKMH: keys.Model.PerKMH}
		copy(m.Model.KM[:], keys.Model.KM)
		copy(m.Model.KMH[:], keys.Model.KMH)
	default:
		runningTime, usual = "hcm", HCM6
	}
	m.Edition = cmp.Or(o.Edition, Edition(keys.Edition), usual)
	return m, runningTime
}

// HighwayLink is a corridor link that is graded as a multilane highway.
type HighwayLink struct {
	From, To string
	Length   timing.Metres
	*highway.Result
}

// Assessment is what a plan does to the whole street.
type Assessment struct {
	Edition     Edition
	RunningTime string     // hcm, brasilia or local
	Corridors   []Corridor // in the network's order
	Priority    []*priority.Result
	Highways    []HighwayLink
	notes
}

// Corridor is the result in both directions. A direction is nil if it cannot be driven or graded.
type Corridor struct {
	ID, Name          string
	Outbound, Inbound *Facility
}

// notes gathers what is said beside the figures.
type notes struct {
	Findings    []timing.Finding
	Assumptions []timing.Phrase
	said        map[string]bool
}

// fresh reports whether something is being said for the first time.
func (n *notes) fresh(text string) bool {
	if n.said == nil {
		n.said = map[string]bool{}
	}
	before := n.said[text]
	n.said[text] = true
	return !before
}

func (n *notes) assume(p timing.Phrase) {
	if n.fresh(p.String()) {
		n.Assumptions = append(n.Assumptions, p)
	}
}

func (n *notes) warn(rule, junction, place string, message timing.Phrase) {
	if n.fresh(junction + "\x00" + message.String()) {
		n.Findings = append(n.Findings, timing.Finding{Severity: timing.Warning, Rule: rule, Junction: junction, Place: place, Message: message})
	}
}

// Assess grades the corridors of a period, with their highway links, and evaluates its junctions
// without signals. junctions is how the signals perform under plans. To cover part
// of a study, cut down the period's Network and Unsignalised.
func Assess(s *study.Study, p study.Period, plans coordination.Plans, junctions []timing.JunctionPerformance, o Options) *Assessment {
	g := newGrader(s, p.Network, o)
	g.plans = plans
	g.record(junctions)
	a := &Assessment{Edition: g.method.Edition, RunningTime: g.runningTime, Priority: g.evaluatePriority(p.Unsignalised)}
	for i, route := range p.Network.Routes() {
		a.Corridors = append(a.Corridors, Corridor{route.Corridor, p.Network.Corridors[i].Name, g.facility(route.Outbound), g.facility(route.Inbound)})
	}
	a.Highways, a.notes = Highways(s, p).Highways, g.notes
	return a
}

// grader holds one period of a study, indexed.
type grader struct {
	notes
	Options
	study       *study.Study
	settings    study.Street
	method      Method
	runningTime string
	entries     map[string]*study.Intersection
	sites       map[string]site

	plans        coordination.Plans
	laneGroups   map[timing.LaneGroupID]timing.LaneGroupPerformance
	unsignalised map[string]*priority.Result
}

// site is a junction and the controller that runs it.
type site struct {
	*timing.Junction
	signal *timing.Signal
}

func newGrader(s *study.Study, n *coordination.Network, o Options) *grader {
	g := &grader{Options: o, study: s, entries: map[string]*study.Intersection{}, laneGroups: map[timing.LaneGroupID]timing.LaneGroupPerformance{}}
	for i := range s.Document.Intersections {
		g.entries[s.Document.Intersections[i].ID] = &s.Document.Intersections[i]
	}
	g.index(n)
	if s.Document.Street != nil {
		g.settings = *s.Document.Street
	}
	g.method, g.runningTime = o.choose(g.settings)
	return g
}

func (g *grader) index(n *coordination.Network) {
	g.sites = map[string]site{}
	for _, signal := range n.Signals {
		for j := range signal.Junctions {
			g.sites[signal.Junctions[j].ID] = site{&signal.Junctions[j], signal}
		}
	}
}

func (g *grader) record(junctions []timing.JunctionPerformance) {
	for _, j := range junctions {
		for _, group := range j.LaneGroups {
			g.laneGroups[group.ID] = group
		}
	}
}

func (g *grader) facility(path coordination.Path) *Facility {
	var segments []Segment
	for i := 1; i < len(path); i++ {
		if s, ok := g.segment(g.hop(path[i-1], path[i])); ok {
			segments = append(segments, s)
		}
	}
	if len(segments) == 0 {
		return nil
	}
	return join(segments, g.method.Edition)
}

func (g *grader) segment(h hop) (Segment, bool) {
	through, ok := g.atSignal(h)
	if !ok {
		g.warn(rule.NotGraded, h.to.ID, h.place(),
			timing.Say("the link from %s is left out of the corridor's travel time, because %s has no timing or no volume", h.from.ID, h.movement))
		return Segment{}, false
	}
	link := g.link(h)
	run, state := g.run(h, link)
	if slices.ContainsFunc(h.approach.Lanes, func(l timing.LaneGroup) bool { return l.Carries(timing.Left) && !l.Carries(timing.Through) }) {
		through.LeftLanes = 1
	}
	s := newSegment(link, run, through.Boundary)
	s.From, s.To, s.OnGreen, s.Queue, s.Highway = h.from.ID, h.to.ID, through.onGreen, through.queue, state
	g.addStopsOnTheWay(h, &s)
	s.finish(g.method.Edition)
	if state != nil && s.VC <= 1 {
		s.LOS = state.LOS
	}
	room := max(link.Length-link.UpstreamWidth, link.Length/4)
	s.Spillback = s.Queue > room
	if through.growth > 0 {
		s.FillsIn = timeOver(room, through.growth)
	}
	s.Modes = g.modes(h, link, &s)
	return s, true
}

// throughResult is what the signal at the end of a link does to the corridor's traffic.
type throughResult struct {
	Boundary
	onGreen  float64
	queue    timing.Metres
	growth   timing.Speed // of a queue over capacity
	capacity float64
}

// atSignal weights each lane group by the corridor's own traffic in it (HCM 6 equation 18-10).
func (g *grader) atSignal(h hop) (r throughResult, ok bool) {
	var excess, lanes float64
	for _, st := range timing.Streams(h.to.signal, g.study.Standard) {
		turn := slices.IndexFunc(st.Group.Turns, func(t timing.LaneTurn) bool { return t.Turn == h.movement.Turn })
		group, evaluated := g.laneGroups[st.ID]
		if !evaluated || st.Approach != h.approach || turn < 0 || st.Turns[turn].Flow <= 0 {
			continue
		}
		weight := float64(st.Turns[turn].Flow / h.approach.Movement(h.movement.Turn).Flow())
		r.Delay += timing.Seconds(weight) * group.Delay
		r.Stops += weight * group.Stops
		r.onGreen += weight * group.OnGreen
		r.VC = max(r.VC, group.VC)
		r.queue = max(r.queue, timing.Metres(group.Queue95)*group.Spacing)
		r.capacity += float64(group.Capacity)
		excess += float64(group.Flow-group.Capacity) * float64(group.Spacing)
		lanes += float64(max(group.Lanes, 1))
	}
	if lanes == 0 {
		return r, false
	}
	r.growth = timing.Speed(max(excess, 0) / lanes / hour)
	return r, true
}

// Spillback returns a warning for each link whose through queue reaches the junction behind it.
// [timing.Evaluate] has the like for every lane group, so Findings leaves these out.
func (a *Assessment) Spillback() []timing.Finding {
	var n notes
	for _, c := range a.Corridors {
		for _, f := range []*Facility{c.Outbound, c.Inbound} {
			for _, s := range cmp.Or(f, &Facility{}).Segments {
				switch {
				case s.FillsIn > 0 && s.FillsIn < hour:
					n.warn(rule.Spillback, s.To, "", timing.Say("demand over capacity fills the link from %s in %.0f min; the method leaves out the delay of a blocked junction", s.From, float64(s.FillsIn)/60))
				case s.Spillback:
					n.warn(rule.Spillback, s.To, "", timing.Say("the 95th-percentile queue reaches back to %s; the method leaves out the delay of a blocked junction", s.From))
				}
			}
		}
	}
	return n.Findings
}

// hops returns every link of every corridor, in both directions.
func (g *grader) hops(n *coordination.Network) []hop {
	var all []hop
	for _, route := range n.Routes() {
		for _, path := range []coordination.Path{route.Outbound, route.Inbound} {
			for i := 1; i < len(path); i++ {
				all = append(all, g.hop(path[i-1], path[i]))
			}
		}
	}
	return all
}

// Highways grades only a period's highway links, which need no timing.
func Highways(s *study.Study, p study.Period) *Assessment {
	g := newGrader(s, p.Network, Options{})
	a := &Assessment{}
	for _, h := range g.hops(p.Network) {
		if h.length <= highway.MinLength && h.keys.Highway == nil {
			continue
		}
		if _, state := g.run(h, g.link(h)); state != nil {
			a.Highways = append(a.Highways, HighwayLink{h.from.ID, h.to.ID, h.length, state})
		}
	}
	a.notes = g.notes
	return a
}

// UseRunningTimes sets the travel time of every corridor link in a study to its running time,
// so that offsets are designed for the speed that traffic keeps and not for the limit.
func UseRunningTimes(s *study.Study, o Options) {
	var said notes
	for _, p := range s.Periods {
		if p.Network == nil {
			continue
		}
		g := newGrader(s, p.Network, o)
		g.notes = said
		for _, h := range g.hops(p.Network) {
			run, _ := g.run(h, g.link(h))
			h.setTravel(run.Time)
		}
		g.assume(timing.Say("corridor links take their %s running times, not their length over their speed", g.runningTime))
		said = g.notes
	}
	s.Findings, s.Assumptions = append(s.Findings, said.Findings...), append(s.Assumptions, said.Assumptions...)
}
