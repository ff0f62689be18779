package priority

import (
	"slices"

	"retime/internal/rule"
	"retime/internal/rule/term"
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

// Control is how a junction without signals gives the right of way.
type Control string

// The kinds of control, as JSON names them.
const (
	MajorMinor Control = "priority"
	AllWayStop Control = "all-way stop"
	Roundabout Control = "roundabout"
)

// Result is how a junction performs.
type Result struct {
	ID      string
	Name    string
	Control Control
	Method  Method
	// Delay is the mean over all vehicles, those on the major road included.
	Flow  float64
	Delay float64
	// LOS is that of the worst lane where a major road has priority, since its
	// undelayed traffic would hide the side road's wait.
	LOS        string
	Movements  []Movement
	Lanes      []Lane
	Approaches []Approach

	Findings    []timing.Finding
	Assumptions []timing.Phrase
}

// Movement is a turn that gives way. Under the American method, Flow and the
// capacities are in passenger-car units.
type Movement struct {
	ID          string
	Rank        int
	Flow        float64
	Conflicting float64
	CriticalGap float64
	FollowUp    float64
	// Basic is the capacity before queues of higher rank impede it.
	Basic    float64
	Capacity float64
}

// Lane is one lane that gives way, or the left turn from a major road.
type Lane struct {
	Approach string
	Turns    string
	Flow     float64
	Capacity float64
	// Practical is the flow that the German or English method would design for.
	Practical *float64
	Reserve   float64
	VC        float64
	// Wait is the steady-state wait of the German method. It has no value at or above capacity.
	Wait *float64
	// Delay is the HCM's control delay at this capacity, which compares with a signal's.
	Delay   float64
	Queue95 float64 // vehicles
	LOS     string
}

// Approach is the mean delay of the traffic from one side.
type Approach struct {
	Approach string
	Flow     float64
	Delay    float64
}

// Evaluate analyses a junction. An error says why no method covers it.
func Evaluate(j *Junction, o Options) (*Result, error) {
	if !slices.Contains(Methods(), o.Method) {
		return nil, timing.Problem("the method must be german, english, american or hcm")
	}
	r := &Result{ID: j.ID, Name: j.Name, Control: MajorMinor, Method: o.Method, Lanes: []Lane{}}
	entries := entriesOf(j)
	var err error
	switch {
	case j.Roundabout:
		r.Control = Roundabout
		r.Method = HCM
		roundabout(j, entries, r)
	case len(entries) > 1 && !slices.ContainsFunc(entries, func(e *entry) bool { return e.sign != Stop }):
		r.Control = AllWayStop
		r.Method = HCM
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

// Phrase lets the error be translated.
func (u *Uncovered) Phrase() timing.Phrase { return u.Reason }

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
	if r.Control != MajorMinor {
		r.LOS = gradeByDelay(r.Delay, 0)
	}
}

func (r *Result) warn(l Lane) {
	f := timing.Finding{Severity: timing.Warning, Junction: r.ID, Place: l.Approach + " " + l.Turns, Value: l.Flow}
	switch {
	case l.VC > 1:
		f.Rule, f.Limit = rule.Overload, l.Capacity
		f.Message = timing.Say("%s gives way with a demand of %.0f an hour and a capacity of %.0f", term.Traffic(f.Place), l.Flow, l.Capacity)
	case l.Practical != nil && l.Flow > *l.Practical:
		f.Rule, f.Limit = rule.LowReserve, *l.Practical
		f.Message = timing.Say("%s gives way with a demand of %.0f an hour and a practical capacity of %.0f", term.Traffic(f.Place), l.Flow, *l.Practical)
	default:
		return
	}
	r.Findings = append(r.Findings, f)
}

// newLane rates a lane from its flow and capacity, on the HCM's scale.
func newLane(approach, turns string, flow, capacity float64) Lane {
	l := Lane{Approach: approach, Turns: turns, Flow: flow, Capacity: capacity, Reserve: capacity - flow,
		VC: flow / max(capacity, leastCapacity), Delay: controlDelay(flow, capacity), Queue95: queue95(flow, capacity)}
	l.LOS = gradeByDelay(l.Delay, l.VC)
	return l
}

// Summary is the figures by which two kinds of control are compared.
type Summary struct {
	// Delay is the mean over all vehicles. WorstDelay and VC are the highest of any lane.
	Delay, WorstDelay, VC float64
	LOS                   string
}

// Summary sums up the lanes.
func (r *Result) Summary() Summary {
	s := Summary{Delay: r.Delay, LOS: r.LOS}
	for _, l := range r.Lanes {
		s.WorstDelay, s.VC = max(s.WorstDelay, l.Delay), max(s.VC, l.VC)
	}
	return s
}

// Rate evaluates one movement that has a lane to itself and that no queue impedes.
func (m Method) Rate(flow, conflicting float64, g Gaps) Lane {
	var ready float64
	if m == German {
		ready = goesAtOnce(conflicting, flow, g)
	}
	return Options{Method: m}.rate(newLane("", "", flow, m.Capacity(conflicting, g)), ready)
}
