package priority

import (
	"errors"
	"slices"

	"retime/timing"
)

// The signs at which an approach gives way.
const (
	Stop  = "stop"
	Yield = "yield"
)

// Junction is a junction without signals, with one period's traffic.
type Junction struct {
	timing.Junction
	Roundabout bool
	// Signs holds [Stop] or [Yield] for each approach that gives way.
	Signs map[timing.Compass]string
}

// Options chooses the method, and describes what the lanes and volumes do not.
type Options struct {
	Method Method
	// Gaps replaces the method's own values.
	Gaps map[timing.MovementID]Gaps
	// RightTurnWeight is the share of the major right turn that minor drivers wait for.
	// Nil takes the method's own.
	RightTurnWeight *float64
	// OffPeak lowers the German method's tolerable wait from 24 s to 18 s.
	OffPeak bool
	// AssumedSpeed applies to a major road that states none.
	AssumedSpeed timing.Speed

	// These adjust the American critical gap. A large city has over 250,000 people; an easy
	// right turn has a radius over 15 m or an angle under 60 degrees.
	LargeCity, PoorSight, EasyRightTurn, AccelerationLane bool

	// MedianStorage and Flare are in vehicles. They and PlatoonBlocked, the share of the
	// time that a movement is blocked by platoons from a signal, apply to the HCM method.
	MedianStorage, Flare int
	PlatoonBlocked       map[timing.MovementID]float64
}

// Result is how a junction performs.
type Result struct {
	ID      string `json:"id"`
	Name    string `json:"name,omitempty"`
	Control string `json:"control"` // priority, all-way stop or roundabout
	Method  Method `json:"method"`
	// Delay is the mean over all vehicles, those on the major road included.
	Flow  float64 `json:"flow"`
	Delay float64 `json:"delay"`
	// LOS is that of the worst lane where a major road has priority, since its
	// undelayed traffic would hide the side road's wait.
	LOS        string     `json:"los"`
	Movements  []Movement `json:"movements,omitempty"`
	Lanes      []Lane     `json:"lanes"`
	Approaches []Approach `json:"approaches"`

	Findings    []timing.Finding `json:"-"`
	Assumptions []timing.Phrase  `json:"-"`
}

// Movement is a turn that gives way. Under the American method, Flow and the
// capacities are in passenger-car units.
type Movement struct {
	ID          string  `json:"id"`
	Rank        int     `json:"rank"`
	Flow        float64 `json:"flow"`
	Conflicting float64 `json:"conflicting_flow"`
	CriticalGap float64 `json:"critical_gap"`
	FollowUp    float64 `json:"follow_up"`
	// Basic is the capacity before queues of higher rank impede it.
	Basic    float64 `json:"basic_capacity"`
	Capacity float64 `json:"capacity"`
}

// Lane is one lane that gives way, or the left turn from a major road.
type Lane struct {
	Approach string  `json:"approach"`
	Turns    string  `json:"turns"`
	Flow     float64 `json:"flow"`
	Capacity float64 `json:"capacity"`
	// Practical is the flow that the German or English method would design for.
	Practical *float64 `json:"practical_capacity,omitempty"`
	Reserve   float64  `json:"reserve"`
	VC        float64  `json:"vc"`
	// Wait is the steady-state wait of the German method. It has no value at or above capacity.
	Wait *float64 `json:"wait,omitempty"`
	// Delay is the HCM's control delay at this capacity, which compares with a signal's.
	Delay   float64 `json:"delay"`
	Queue95 float64 `json:"queue_95"` // vehicles
	LOS     string  `json:"los"`
}

// Approach is the mean delay of the traffic from one side.
type Approach struct {
	Approach string  `json:"approach"`
	Flow     float64 `json:"flow"`
	Delay    float64 `json:"delay"`
}

// Evaluate analyses a junction. An error says why no method covers it.
func Evaluate(j *Junction, o Options) (*Result, error) {
	if !slices.Contains(Methods(), o.Method) {
		return nil, errors.New("the method must be german, english, american or hcm")
	}
	r := &Result{ID: j.ID, Name: j.Name, Control: "priority", Method: o.Method, Lanes: []Lane{}}
	entries := entriesOf(j)
	var err error
	switch {
	case j.Roundabout:
		r.Control, r.Method = "roundabout", HCM
		roundabout(j, entries, r)
	case len(entries) > 1 && !slices.ContainsFunc(entries, func(e *entry) bool { return e.sign != Stop }):
		r.Control, r.Method = "all-way stop", HCM
		err = allWayStop(j, entries, r)
	default:
		err = giveWay(j, entries, o, r)
	}
	if err != nil {
		return nil, err
	}
	r.summarise(entries)
	return r, nil
}

// Uncovered is the reason that no method covers a junction.
type Uncovered struct{ Reason timing.Phrase }

func (u *Uncovered) Error() string { return u.Reason.String() }

func (r *Result) assume(p timing.Phrase) { r.Assumptions = append(r.Assumptions, p) }

func (r *Result) summarise(entries []*entry) {
	var lost float64
	for _, e := range entries {
		a := Approach{Approach: e.Bound.Bound(), Flow: e.flow()}
		if a.Flow > 0 {
			a.Delay = e.lost / a.Flow
		}
		r.Approaches = append(r.Approaches, a)
		r.Flow += a.Flow
		lost += e.lost
	}
	if r.Flow > 0 {
		r.Delay = lost / r.Flow
	}
	r.LOS = "A"
	for _, l := range r.Lanes {
		r.LOS = max(r.LOS, l.LOS)
		r.warn(l)
	}
	if r.Control != "priority" {
		r.LOS = gradeByDelay(r.Delay, 0)
	}
}

func (r *Result) warn(l Lane) {
	f := timing.Finding{Severity: timing.Warning, Junction: r.ID, Place: l.Approach + " " + l.Turns, Value: l.Flow}
	switch {
	case l.VC > 1:
		f.Rule, f.Limit = "overload", l.Capacity
		f.Message = timing.Say("%s gives way with a demand of %.0f an hour and a capacity of %.0f", f.Place, l.Flow, l.Capacity)
	case l.Practical != nil && l.Flow > *l.Practical:
		f.Rule, f.Limit = "low-reserve", *l.Practical
		f.Message = timing.Say("%s gives way with a demand of %.0f an hour and a practical capacity of %.0f", f.Place, l.Flow, *l.Practical)
	default:
		return
	}
	r.Findings = append(r.Findings, f)
}

// newLane rates a lane from its flow and capacity, on the HCM's scale.
func newLane(e *entry, turns string, flow, capacity float64) Lane {
	l := Lane{Approach: e.Bound.Bound(), Turns: turns, Flow: flow, Capacity: capacity, Reserve: capacity - flow,
		VC: flow / max(capacity, leastCapacity), Delay: controlDelay(flow, capacity), Queue95: queue95(flow, capacity)}
	l.LOS = gradeByDelay(l.Delay, l.VC)
	return l
}
