package timing

import (
	"cmp"
	"slices"

	"retime/internal/rule"
	"retime/internal/rule/term"
)

// Arrivals describes the traffic that reaches a lane group from an upstream signal.
type Arrivals struct {
	OnGreen float64 // the share that arrives in effective green, P
	// Filtering is the HCM's I, by which an upstream signal evens out the cycles. Zero means 1.
	Filtering float64
}

// Performance is how a signal's plan serves its traffic.
type Performance struct {
	Junctions []JunctionPerformance
	// Mean is the timing on which they rest.
	Mean MeanTiming
	// Findings holds the warnings on capacity: overload and spillback.
	Findings    []Finding
	Assumptions []Phrase
}

// Measures are the flow-weighted results of a lane group, an approach or a junction.
type Measures struct {
	Flow  Flow
	Delay Seconds // control delay, for each vehicle
	Stops float64 // for each vehicle
	LOS   string  // level of service, A to F; empty without traffic
}

// JunctionPerformance is the result for one junction.
type JunctionPerformance struct {
	ID string
	Measures
	Approaches []ApproachPerformance
	LaneGroups []LaneGroupPerformance
}

// ApproachPerformance is the result for one approach.
type ApproachPerformance struct {
	Bound Compass
	Measures
}

// LaneGroupPerformance is the result for one lane group. Rates are in vehicles.
type LaneGroupPerformance struct {
	ID    LaneGroupID
	Turns string // as in TR
	Lanes int
	Measures
	SaturationFlow, Capacity Flow
	Estimated                bool    // the saturation flow comes from the HCM factors
	VC                       float64 // degree of saturation (grau de saturação)
	EffectiveGreen           Seconds
	OnGreen                  float64 // share of arrivals
	// UniformDelay and IncrementalDelay are the HCM's d1 and d2.
	UniformDelay, IncrementalDelay Seconds
	// Queue and Queue95 are the mean and 95th-percentile back of queue, in vehicles a lane.
	Queue, Queue95 float64
	Spacing        Metres // the length of queue that one vehicle takes
}

// Evaluate predicts capacity, delay, stops and queues by the HCM lane-group method, over
// the peak 15 minutes. An actuated signal is judged at its [MeanTiming]. Lane groups that arrivals does not list see random arrivals.
func Evaluate(s *Signal, p *Plan, std *Standard, arrivals map[LaneGroupID]Arrivals) Performance {
	if p.Cycle <= 0 {
		return Performance{}
	}
	return evaluate(s, p, nil, std, arrivals)
}

// evaluate takes the plan's timeline, if the caller has it.
func evaluate(s *Signal, p *Plan, line *Timeline, std *Standard, arrivals map[LaneGroupID]Arrivals) Performance {
	streams := Streams(s, std)
	mean := NewActuation(s, streams, std).Mean(p)
	if line == nil || mean.Plan != p {
		line = NewTimeline(s, mean.Plan)
	}
	return evaluateMean(s, streams, mean, line, std, arrivals)
}

func evaluateMean(s *Signal, streams []Stream, mean MeanTiming, line *Timeline, std *Standard, arrivals map[LaneGroupID]Arrivals) Performance {
	a := analysis{s, mean.Plan, line, std, streams, arrivals, mean.Plan.Cycle.Seconds(), mean.Spare}
	result := Performance{Mean: mean, Assumptions: flowAssumptions(a.streams)}
	next := 0
	for j := range s.Junctions {
		junction := JunctionPerformance{ID: s.Junctions[j].ID}
		for _, approach := range s.Junctions[j].Approaches {
			total := ApproachPerformance{Bound: approach.Bound}
			for range approach.Lanes {
				st := &a.streams[next]
				next++
				group := a.laneGroup(st)
				junction.LaneGroups = append(junction.LaneGroups, group)
				result.Findings = append(append(result.Findings, capacityFindings(st, group)...), a.checkStatedFlow(st)...)
				total.Add(group.Measures)
			}
			junction.Approaches = append(junction.Approaches, total)
			junction.Add(total.Measures)
		}
		result.Junctions = append(result.Junctions, junction)
	}
	return result
}

// Add takes a part into the total. Flows add up, and delay and stops are weighted by flow.
func (m *Measures) Add(part Measures) {
	if part.Flow <= 0 {
		return
	}
	m.Flow += part.Flow
	weight := float64(part.Flow / m.Flow)
	m.Delay += Seconds(weight) * (part.Delay - m.Delay)
	m.Stops += weight * (part.Stops - m.Stops)
	m.LOS = levelOfService(m.Delay)
}

func (a *analysis) laneGroup(st *Stream) LaneGroupPerformance {
	turnsOnRed := a.onRed(st)
	d := a.addTurnsOnRed(a.discharge(st), turnsOnRed)
	perCycle, green := d.perCycle()
	r := LaneGroupPerformance{ID: st.ID, Turns: st.Group.Name(), Lanes: st.Group.Count, Measures: Measures{Flow: st.Flow},
		SaturationFlow: d.saturation, Capacity: Flow(perCycle * secondsPerHour / float64(a.cycle)),
		Estimated: st.estimated(), EffectiveGreen: green, OnGreen: float64(green / a.cycle), Spacing: st.Spacing}
	if st.Flow <= 0 {
		return r
	}
	filtering := 1.0
	if given, ok := a.arrivals[st.ID]; ok {
		r.OnGreen = given.OnGreen
		if given.Filtering > 0 {
			filtering = given.Filtering
		}
	}
	// A lane group that is never served is given one vehicle an hour, to keep its delay finite.
	capacity := max(r.Capacity, 1)
	r.VC = float64(st.Flow / capacity)
	served := min(st.Flow, capacity)
	onGreen, onRed := a.arrivalRates(a.arrivals, st, served, green)
	speed := st.Approach.Speed
	if speed <= 0 {
		speed = a.std.AssumedSpeed
	}
	queue := accumulate(d.pieces, onGreen, onRed, stopAndGoDelay(speed))
	arrived := float64(served) * float64(a.cycle) / secondsPerHour
	r.UniformDelay = Seconds(queue.area / arrived)
	r.IncrementalDelay = Seconds(incrementalDelay(r.VC, capacity, a.incrementalFactor(st, r), filtering))
	r.Delay = r.UniformDelay + r.IncrementalDelay

	overflow := float64(capacity) * float64(r.IncrementalDelay) / secondsPerHour
	r.Stops = min(queue.delayed/arrived, 1)
	if turnsOnRed != nil {
		r.Stops = max(r.Stops, 1-r.OnGreen) // those who turn on red stop first
	}
	if green < a.cycle {
		r.Stops += overflow / (float64(st.Flow) * float64(a.cycle) / secondsPerHour)
	}
	r.Queue = (queue.longest + overflow) / st.lanes()
	r.Queue95 = percentile95(r.Queue, filtering)
	if r.LOS = levelOfService(r.Delay); r.VC > 1 {
		r.LOS = "F"
	}
	return r
}

// incrementalFactor is k: lower where a detector can extend the green.
func (a *analysis) incrementalFactor(st *Stream, r LaneGroupPerformance) float64 {
	lights := a.lights(st, st.Main)
	greens := lights.Protected
	if len(greens) == 0 {
		greens = lights.Greens
	}
	if a.spare == nil || len(greens) == 0 || lights.Free {
		return pretimedK
	}
	i := a.plan.index(greens[0].Last)
	phase := a.signal.Phase(greens[0].Last)
	if phase.Recall == RecallMax || a.signal.Control != Actuated && slices.Contains(a.plan.Coordinated, phase.ID) || a.spare[i] < 0 {
		return pretimedK
	}
	available := r.Capacity + r.SaturationFlow*Flow(a.spare[i]/a.cycle)
	return actuatedK(cmp.Or(a.plan.Phases[i].Passage, phase.Passage, usualPassage).sec(), float64(r.Flow/max(available, 1)))
}

func capacityFindings(st *Stream, r LaneGroupPerformance) []Finding {
	var findings []Finding
	if r.VC > 1 && r.Capacity > 0 {
		name := st.at().name()
		findings = append(findings, Finding{Warning, rule.Overload, st.ID.Junction, name, r.VC, 1,
			Say("%s is over capacity: v/c %.2f", term.Traffic(name), r.VC)})
	}
	room := st.Group.Storage
	if room <= 0 && st.Approach.From != "" {
		room = st.Approach.Length
	}
	if holds := float64(room / st.Spacing); room > 0 && r.Queue95 > holds {
		name := st.at().name()
		findings = append(findings, Finding{Warning, rule.Spillback, st.ID.Junction, name, r.Queue95, holds,
			Say("the 95th-percentile queue of %s is %.1f vehicles a lane; there is room for %.1f", term.Traffic(name), r.Queue95, holds)})
	}
	return findings
}

// flowAssumptions lists, for each junction, the lane groups whose saturation flow was estimated.
func flowAssumptions(streams []Stream) []Phrase {
	var assumptions []Phrase
	var names term.List
	for i := range streams {
		st := &streams[i]
		if st.estimated() && st.Flow > 0 {
			names = append(names, term.Traffic(st.at().name()))
		}
		if len(names) > 0 && (i+1 == len(streams) || streams[i+1].junction != st.junction) {
			assumptions = append(assumptions, Say("%s: the saturation flow of %s is estimated from the HCM factors", st.ID.Junction, names))
			names = nil
		}
	}
	return assumptions
}
