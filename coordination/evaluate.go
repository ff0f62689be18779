package coordination

import (
	"slices"

	"retime/coordination/internal/flow"
	"retime/timing"
)

// Evaluation is how a network performs under a set of plans.
type Evaluation struct {
	// Signals holds the HCM results of each signal that has a plan, by its id. Their
	// arrivals on green come from the flow profiles, so offsets change them.
	Signals map[string]timing.Performance
	// Delay, in vehicle-hours an hour, and Stops, in an hour, add up those results.
	Delay, Stops float64
	// Model is the flow model's own verdict, which [Optimize] lowers.
	Model Score
	// Findings are those of [timing.Validate] on every plan, with overload and spillback
	// judged on the arrivals that the plans give.
	Findings    []timing.Finding
	Assumptions []timing.Phrase

	state *flow.State
}

// Score is the flow model's measure of a network. Beyond the HCM's delay, it counts the
// delay that full bays and links cause.
type Score struct {
	Delay float64 // vehicle-hours an hour
	Stops float64 // in an hour
}

func score(c flow.Cost) Score { return Score{c.Delay, c.Stops * secondsPerHour} }

// Profile is the traffic of a lane group over one cycle, from time zero on the common clock.
// For a signal at half cycle it covers two.
type Profile struct {
	Step timing.Seconds
	// Arrivals and Departures are the vehicles of each step at the stop line, and Queue those
	// that wait at its end, in all the group's lanes.
	Arrivals, Departures, Queue []float64
	// Overflow is the mean queue that random and excess arrivals add to the one that repeats.
	Overflow float64
}

// Profile returns the traffic of a lane group, and false if it has none or no plan.
func (e *Evaluation) Profile(id timing.LaneGroupID) (Profile, bool) {
	p, ok := e.state.Profile(id)
	return Profile{timing.Seconds(p.Step), p.Arrivals, p.Departures, p.Queue, p.Overflow}, ok
}

// Evaluate predicts how plans perform, safe or not. Traffic from a signal without a plan, or
// on a cycle that does not repeat with the next signal's, arrives at random.
func Evaluate(n *Network, plans Plans) *Evaluation {
	var signals []*timing.Signal
	var timed []*timing.Plan
	e := &Evaluation{Signals: map[string]timing.Performance{}}
	for _, s := range n.Signals {
		switch p := plans[s.ID]; {
		case p == nil:
		case p.Cycle > 0:
			signals, timed = append(signals, s), append(timed, p)
		default:
			e.Findings = append(e.Findings, timing.Validate(s, p, n.Standard)...)
		}
	}
	model, assumptions := newModel(signals, n.Standard)
	e.state, e.Assumptions = model.NewState(timed, 0), assumptions
	e.Model = score(e.state.Cost())

	results, findings := make([]timing.Performance, len(signals)), make([][]timing.Finding, len(signals))
	inParallel(len(signals), func(i int) {
		results[i] = timing.Evaluate(signals[i], timed[i], n.Standard, e.state.Arrivals(i))
		findings[i] = slices.Concat(timing.ValidateSafety(signals[i], timed[i], n.Standard), results[i].Findings)
	})
	var total timing.Measures
	for i, s := range signals {
		e.Signals[s.ID] = results[i]
		e.Findings = append(e.Findings, findings[i]...)
		e.Assumptions = append(e.Assumptions, results[i].Assumptions...)
		for _, j := range results[i].Junctions {
			total.Add(j.Measures)
		}
	}
	e.Delay = float64(total.Flow) * float64(total.Delay) / 3600
	e.Stops = float64(total.Flow) * total.Stops
	return e
}
