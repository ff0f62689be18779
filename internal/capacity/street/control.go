package street

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"retime/internal/capacity/priority"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/internal/study"
	"retime/timing"
)

// Priority evaluates a period's junctions without signals, and leaves the corridors out.
func Priority(s *study.Study, p study.Period, o Options) *Assessment {
	g := newGrader(s, p.Network, o)
	results := g.evaluatePriority(p.Unsignalised)
	return &Assessment{Priority: results, notes: g.notes}
}

func (g *grader) evaluatePriority(junctions []study.Unsignalised) []*priority.Result {
	var results []*priority.Result
	g.unsignalised = map[string]*priority.Result{}
	for _, u := range junctions {
		if r := g.underSigns(priority.Junction(u)); r != nil {
			results, g.unsignalised[u.ID] = append(results, r), r
		}
	}
	return results
}

// underSigns evaluates one junction, or returns nil with a warning that says why it cannot.
func (g *grader) underSigns(j priority.Junction) *priority.Result {
	if !(&timing.Signal{Junctions: []timing.Junction{j.Junction}}).HasVolumes() {
		g.assume(timing.Say("%s has no volumes, so it is not evaluated under signs", j.ID))
		return nil
	}
	r, err := priority.Evaluate(&j, g.priorityOptions(j.ID))
	if err != nil {
		reason := timing.Say("%v", err)
		if uncovered, ok := errors.AsType[*priority.Uncovered](err); ok {
			reason = uncovered.Reason
		}
		g.warn(rule.NotEvaluated, j.ID, "", timing.Say("no method for junctions without signals covers this one: %s", reason))
		return nil
	}
	g.Findings = append(g.Findings, r.Findings...)
	for _, p := range r.Assumptions {
		g.assume(p)
	}
	return r
}

func (g *grader) priorityOptions(id string) priority.Options {
	keys := &study.Priority{}
	if entry := g.entries[id]; entry != nil && entry.Priority != nil {
		keys = entry.Priority
	}
	usual := priority.German
	if g.study.Units == study.US || g.study.Standard.Name == "mutcd" {
		usual = priority.HCM
	}
	o := priority.Options{Method: cmp.Or(g.Priority, priority.Method(keys.Method), usual), AssumedSpeed: g.study.Standard.AssumedSpeed,
		OffPeak: keys.OffPeak, LargeCity: keys.LargeCity, PoorSight: keys.PoorSight, EasyRightTurn: keys.EasyRightTurn, AccelerationLane: keys.AccelerationLane,
		MedianStorage: keys.MedianStorage, Flare: keys.Flare, Gaps: map[timing.MovementID]priority.Gaps{}, PlatoonBlocked: map[timing.MovementID]float64{}}
	if keys.RightTurnWeight != nil {
		o.RightTurnWeight = new(*keys.RightTurnWeight / 100)
	}
	// The study has checked the names.
	for name, gaps := range keys.Gaps {
		movement, _ := timing.ParseMovement(name)
		o.Gaps[movement] = priority.Gaps(gaps)
	}
	for name, percent := range keys.PlatoonBlocked {
		movement, _ := timing.ParseMovement(name)
		o.PlatoonBlocked[movement] = percent / 100
	}
	if o.Method != priority.HCM && (o.MedianStorage > 0 || o.Flare > 0 || len(o.PlatoonBlocked) > 0) {
		g.assume(timing.Say("%s: the %s method takes no account of median_storage, flare or platoon_blocked", id, term.Word(o.Method)))
	}
	return o
}

// addStopsOnTheWay charges a segment for the signs and roundabouts between its two signals.
func (g *grader) addStopsOnTheWay(h hop, s *Segment) {
	const mostOnALink = 8
	seen := map[string]bool{}
	// back follows the approaches upstream from a junction, and adds those that lead to the link's start.
	var back func(id string, depth int) bool
	back = func(id string, depth int) bool {
		entry := g.entries[id]
		if id == h.from.ID || entry == nil || g.sites[id].Junction != nil || seen[id] || depth > mostOnALink {
			return id == h.from.ID
		}
		seen[id] = true
		// The direct way first, so that a loop through a side street is not taken for the corridor.
		i := slices.IndexFunc(entry.Approaches, func(a study.Approach) bool { return a.From == h.from.ID })
		if i < 0 {
			i = slices.IndexFunc(entry.Approaches, func(a study.Approach) bool { return back(a.From, depth+1) })
		}
		if r := g.unsignalised[id]; i >= 0 && r != nil {
			addStop(s, r, entry.Approaches[i])
		}
		return i >= 0
	}
	back(g.written(h.to.ID, h.place()).From, 0)
}

func addStop(s *Segment, r *priority.Result, written study.Approach) {
	signed := written.Sign == priority.Stop || written.Sign == priority.Yield
	for _, a := range r.Approaches {
		if a.Approach == written.ID && (signed || r.Control == priority.Roundabout) {
			s.Delay += timing.Seconds(a.Delay)
			if written.Sign == priority.Stop {
				s.Stops++
			}
		}
	}
}

// Control sets signs against a signal at one junction.
type Control struct {
	ID, Name string
	// Signalled says which of the two the junction has today.
	Signalled bool
	Signs     *priority.Result
	// Plan is designed for the junction alone, and Signal is its result with random arrivals.
	Plan   *timing.Plan
	Signal priority.Summary
}

// Comparison is the junctions at which both kinds of control could be evaluated.
type Comparison struct {
	Controls []Control
	notes
}

// CompareControl sets priority control against a designed signal at each of a period's junctions
// without signals, and at the signalled ones that are named. A junction that has no signal is
// given a stage for each road; one that has is given stop signs on the quieter road.
func CompareControl(s *study.Study, p study.Period, signalled []string, o Options) *Comparison {
	g := newGrader(s, p.Network, o)
	c := &Comparison{}
	add := func(j priority.Junction, signal *timing.Signal, today bool) {
		signs := g.underSigns(j)
		if signs == nil {
			return
		}
		designed := timing.Design(signal, s.Standard, timing.DesignOptions{Limits: p.Network.Cycle})
		if designed.Plan == nil {
			g.Findings = append(g.Findings, designed.Findings...)
			return
		}
		performance := timing.Evaluate(signal, designed.Plan, s.Standard, nil)
		for _, phrase := range slices.Concat(designed.Assumptions, performance.Assumptions) {
			g.assume(phrase)
		}
		i := slices.IndexFunc(performance.Junctions, func(r timing.JunctionPerformance) bool { return r.ID == j.ID })
		summary := priority.Summary{Delay: float64(performance.Junctions[i].Delay), LOS: performance.Junctions[i].LOS}
		for _, group := range performance.Junctions[i].LaneGroups {
			summary.WorstDelay, summary.VC = max(summary.WorstDelay, float64(group.Delay)), max(summary.VC, group.VC)
		}
		c.Controls = append(c.Controls, Control{j.ID, j.Name, today, signs, designed.Plan, summary})
	}
	for _, u := range p.Unsignalised {
		add(priority.Junction(u), stagedSignal(u.Junction), false)
		g.assume(timing.Say("a new signal has a stage for each road, left turns that give way, and no pedestrian times; lower delay is not a warrant for one"))
	}
	for _, id := range signalled {
		if at, ok := g.sites[id]; ok {
			add(priority.Junction{Junction: *at.Junction, Signs: priority.StopSigns(at.Junction)}, at.signal, true)
			g.assume(timing.Say("in place of a signal, the busier road has priority and the other stops"))
		}
	}
	c.notes = g.notes
	return c
}

// stagedSignal gives a junction the simplest signal: approaches that face each other share a stage.
func stagedSignal(j timing.Junction) *timing.Signal {
	s := &timing.Signal{ID: j.ID}
	j.Approaches, j.Crossings = slices.Clone(j.Approaches), nil
	stages := map[timing.Compass]timing.PhaseID{}
	var order []timing.PhaseID
	for i := range j.Approaches {
		a := &j.Approaches[i]
		facing := j.Exit(timing.MovementID{Bound: a.Bound, Turn: timing.Through}).Opposite()
		opposed := j.Approach(facing) != nil && j.Exit(timing.MovementID{Bound: facing, Turn: timing.Through}).Opposite() == a.Bound
		if stages[a.Bound] = stages[facing]; !opposed || stages[a.Bound] == "" {
			stages[a.Bound] = timing.PhaseID(strconv.Itoa(len(order) + 1))
			order = append(order, stages[a.Bound])
			s.Phases = append(s.Phases, timing.Phase{ID: stages[a.Bound], Number: len(order)})
		}
		a.Lanes = slices.Clone(a.Lanes)
		for k := range a.Lanes {
			group := &a.Lanes[k]
			// An imported rate for a lane under a sign says nothing of its discharge on green.
			group.Turns, group.SaturationFlow, group.PermittedSaturationFlow = slices.Clone(group.Turns), 0, 0
			for t := range group.Turns {
				turn := timing.LaneTurn{Turn: group.Turns[t].Turn, Protected: []timing.PhaseID{stages[a.Bound]}}
				if opposed && turn.Turn.Leftward() {
					turn.Protected, turn.Permitted = nil, turn.Protected
				}
				group.Turns[t] = turn
			}
		}
	}
	s.Junctions, s.Sequence = []timing.Junction{j}, timing.Stages(order...)
	return s
}
