package priority

import (
	"math"

	"retime/internal/rule/term"
	"retime/timing"
)

const defaultRightTurnWeight = 0.5

// analysis is a junction at which a minor road gives way to a major one.
type analysis struct {
	*crossroads
	Options
	majorLanes int // through lanes in one direction
	majorKMH   float64
	oneWay     bool
	threeLegs  bool
}

// position places a movement that gives way. For a minor arm, near is the major arm whose
// traffic comes from the driver's left and far the other. For a major left turn, far is
// the oncoming arm.
type position struct {
	*stream
	kind              manoeuvre
	index             int
	own               *arm
	near, far, across *arm
}

func (p position) onMajor() bool { return p.index%2 == 0 }

func (a *analysis) position(index int, kind manoeuvre) position {
	own := a.at(index)
	p := position{stream: &own.streams[kind], kind: kind, index: index, own: own,
		near: a.at(index + 3), far: a.at(index + 1), across: a.at(index + 2)}
	if p.onMajor() {
		p.far = p.across
	}
	return p
}

func giveWay(j *Junction, entries []*entry, o Options, r *Result) error {
	first, second, err := majorRoad(j, entries)
	if err != nil {
		return err
	}
	c, err := arrange(j, entries, first, second)
	if err != nil {
		return err
	}
	a := &analysis{crossroads: c, Options: o, majorLanes: 1, oneWay: c[2].entry == nil, threeLegs: !c[1].used || !c[3].used}
	for i := range c {
		for k := range c[i].streams {
			c[i].streams[k].free = 1
		}
		if i%2 == 0 && c[i].entry != nil {
			a.majorLanes = max(a.majorLanes, c[i].streams[through].lanes)
			a.majorKMH = max(a.majorKMH, float64(c[i].entry.Speed/timing.KMH))
		}
	}
	a.state(r)

	// In order of rank, since each movement is impeded by the queues of those before it.
	for _, step := range []struct {
		index int
		kind  manoeuvre
	}{{1, right}, {3, right}, {0, left}, {2, left}, {1, through}, {3, through}, {1, left}, {3, left}} {
		if p := a.position(step.index, step.kind); p.exists && (!p.onMajor() || !a.oneWay) {
			a.solve(p)
			r.Movements = append(r.Movements, p.result)
		}
	}
	for i := range c {
		switch {
		case c[i].entry == nil:
		case i%2 == 1:
			a.minorLanes(&c[i], r)
		case !a.oneWay:
			a.majorLeft(&c[i], r)
		}
	}
	return nil
}

// state lists what the method assumes, and where a formula stands in for a chart.
func (a *analysis) state(r *Result) {
	if a.majorKMH == 0 && (a.Method == English || a.Method == American) {
		a.majorKMH = float64(a.AssumedSpeed / timing.KMH)
		r.assume(timing.Say("%s: the major road's speed is taken as %.0f km/h", r.ID, a.majorKMH))
	}
	for _, p := range a.Method.StandIns() {
		r.assume(p)
	}
	if a.Method == German || a.Method == English {
		r.assume(timing.Say("the German and English methods have no levels of service; those of HCM 1985, by reserve capacity, are shown"))
	}
	if a.Method == German && !a.oneWay {
		r.assume(timing.Say("the German table has no gaps for merging into or crossing a two-way road; those for a one-way merge and for a left turn stand in"))
	}
	yields := false
	for i := range a.crossroads {
		yields = yields || a.at(i).entry != nil && a.at(i).entry.sign == Yield
	}
	if yields && (a.Method == English || a.Method == HCM) {
		r.assume(timing.Say("%s: the %s method is for stop signs, so a give-way sign is treated as one", r.ID, term.Word(a.Method)))
	}
	if len(a.PlatoonBlocked) == 0 || a.Method != HCM {
		r.assume(timing.Say("major traffic at priority junctions is taken to arrive at random, not in platoons from a signal"))
	}
}

// StandIns says where a formula takes the place of one of the method's charts.
func (m Method) StandIns() []timing.Phrase {
	switch m {
	case English:
		return []timing.Phrase{timing.Say("Tanner's formula stands in for the English capacity chart; it was fitted to four single-lane readings at 900 to 1130 veh/h")}
	case American:
		return []timing.Phrase{timing.Say("Harders' formula stands in for the American capacity chart (within 2.5%% of four readings), and 1 - v/c for its impedance chart")}
	default:
		return nil
	}
}

func (a *analysis) solve(p position) {
	p.result = Movement{ID: p.id.String(), Rank: 2, Flow: p.flow}
	switch {
	case p.onMajor() || p.kind == right:
	case p.kind == through || a.threeLegs:
		p.result.Rank = 3
	default:
		p.result.Rank = 4
	}
	if a.Method == HCM {
		a.solveHCM(p)
	} else {
		a.solveClassic(p)
	}
}

func (a *analysis) rightTurnWeight() float64 {
	if a.RightTurnWeight != nil {
		return *a.RightTurnWeight
	}
	return defaultRightTurnWeight
}

// turningIn is the major right turn that a minor driver waits for in vain.
func (a *analysis) turningIn(major *arm) float64 {
	s := &major.streams[right]
	if !s.shared {
		return 0 // a lane of its own shows where the driver is going
	}
	return a.rightTurnWeight() * s.flow
}

// crossingRight is a major right turn that merges with the movement at its exit.
func crossingRight(major *arm) float64 {
	if major.streams[right].slip {
		return 0
	}
	return major.streams[right].flow
}

func (a *analysis) majorLeft(major *arm, r *Result) {
	s := &major.streams[left]
	if s.flow == 0 {
		return
	}
	l := a.rate(newLane(major.entry.Bound.Bound(), s.id.Turn.String(), s.result.Flow, s.result.Capacity), s.ready)
	r.Lanes = append(r.Lanes, l)
	major.entry.lost = l.Delay * s.flow
	if !s.shared {
		return
	}
	// Through traffic waits behind the turn (HCM 7 equation 20-62).
	behind := major.streams[through].flow + major.streams[right].flow
	blocked := 1 - sharedQueueFree(major, queueFree(s.result.Flow, s.result.Capacity))
	if lanes := float64(major.streams[through].lanes); lanes > 1 {
		blocked *= behind / lanes / (s.flow + behind/lanes)
	}
	major.entry.lost += blocked * l.Delay * behind
}

// minorLanes merges the movements that share a lane (Andrade's equation 2.8).
func (a *analysis) minorLanes(minor *arm, r *Result) {
	for _, l := range minor.entry.lanes {
		if l.flow() == 0 {
			continue
		}
		var flow, ready float64
		var loads [2]float64 // of the right turn, and of the rest
		for _, part := range l.loads {
			if part.flow == 0 {
				continue
			}
			s := minor.streamOf[part.Turn]
			demand := part.flow * s.result.Flow / s.flow
			side := 1
			if s == &minor.streams[right] {
				side = 0
			}
			loads[side] += demand / s.result.Capacity // infinite for a blocked movement, which blocks its lane
			flow += demand
			if part.flow == l.flow() {
				ready = s.ready
			}
		}
		power := 1.0
		if a.Method == HCM {
			power += float64(a.Flare) // HCM 7 equation 20-50
		}
		load := math.Pow(math.Pow(loads[0], power)+math.Pow(loads[1], power), 1/power)
		rated := a.rate(newLane(minor.entry.Bound.Bound(), l.name(), flow, flow/load), ready)
		r.Lanes = append(r.Lanes, rated)
		minor.entry.lost += rated.Delay * l.flow()
	}
}

// rate adds what the older methods say of a lane. In a shared lane ready is zero,
// which makes the wait an upper bound (Andrade's equations 3.36 to 3.41).
func (o Options) rate(l Lane, ready float64) Lane {
	if o.Method == HCM {
		return l
	}
	l.LOS = gradeByReserve(l.Reserve)
	if l.Reserve > 0 {
		l.Wait = new(hour * (1 - ready) / l.Reserve)
	}
	switch {
	case o.Method == English:
		l.Practical = new(0.85 * l.Capacity)
	case o.Method == German && o.OffPeak:
		l.Practical = new(max(l.Capacity-hour/18, 0))
	case o.Method == German:
		l.Practical = new(max(l.Capacity-hour/24, 0))
	}
	return l
}
