package priority

import (
	"math"

	"gonum.org/v1/gonum/interp"

	"retime/timing"
)

// The three methods of Andrade (1987). Equation and table numbers are his.

func (a *analysis) solveClassic(p position) {
	m := &p.result
	var gaps Gaps
	switch a.Method {
	case English:
		m.Conflicting, gaps.Critical = a.englishConflicts(p), a.englishGap(p)
	case American:
		m.Conflicting, gaps.Critical, m.Flow = a.conflicts(p), a.americanGap(p), p.pcu
	default:
		m.Conflicting, gaps = a.conflicts(p), a.germanGaps(p)
	}
	gaps = a.Method.Complete(a.Gaps[p.id].or(gaps))
	m.CriticalGap, m.FollowUp = gaps.Critical, gaps.FollowUp
	m.Basic = a.Method.Capacity(m.Conflicting, gaps)

	unimpeded := 1.0
	if m.Rank > 2 && a.Method != English {
		unimpeded = p.near.streams[left].free * p.far.streams[left].free
		if p.kind == left {
			unimpeded *= p.across.streams[through].free * p.across.streams[right].free
		}
	}
	m.Capacity = m.Basic * unimpeded

	p.free = queueFree(m.Flow, m.Capacity)
	if a.Method == German {
		// Equations 2.4 to 2.7. The source leaves open whether 2.7 takes the whole conflicting
		// flow or rank 1 alone; the whole gives the lower capacity.
		p.ready = unimpeded * goesAtOnce(m.Conflicting, m.Flow, gaps)
		if p.free > 0 && m.Flow > 0 {
			p.free = (m.Capacity - m.Flow) / (m.Capacity - p.ready*m.Flow)
		}
	}
}

// goesAtOnce is the chance that a driver who finds the stop line empty need not wait (equation 2.5).
func goesAtOnce(conflicting, flow float64, g Gaps) float64 {
	return math.Exp(-(conflicting*g.Critical + flow*g.FollowUp) / hour)
}

// conflicts is Figure 2.4, which the German method shares.
func (a *analysis) conflicts(p position) float64 {
	if p.onMajor() {
		return p.far.streams[through].flow + crossingRight(p.far)
	}
	flow := a.turningIn(p.near) + p.near.streams[through].flow
	if p.kind == right {
		return flow
	}
	flow += p.near.streams[left].flow + p.far.streams[left].flow + p.far.streams[through].flow
	if p.kind == through {
		return flow + crossingRight(p.far)
	}
	return flow + a.turningIn(p.far) + p.across.streams[through].flow + p.across.streams[right].flow
}

// germanGaps is Table 2.1.
func (a *analysis) germanGaps(p position) Gaps {
	stops, oneStream := p.own.entry.sign == Stop, p.kind == right || a.oneWay
	switch {
	case p.onMajor(), oneStream && !stops:
		return Gaps{5.2, 2.7}
	case oneStream:
		return Gaps{6.2, 4.0}
	case stops:
		return Gaps{7.3, 4.0}
	}
	return Gaps{6.0, 3.2}
}

// englishConflicts is Figure 2.2. Major right turns do not count.
func (a *analysis) englishConflicts(p position) float64 {
	const leftTurnWeight, nearLaneShare = 1.667, 0.40
	near, far := &p.near.streams, &p.far.streams
	switch {
	case p.onMajor():
		return far[through].flow
	case p.kind != right:
		return near[through].flow + far[through].flow + leftTurnWeight*(near[left].flow+far[left].flow)
	case near[through].lanes > 1 && !a.oneWay:
		return nearLaneShare * near[through].flow
	}
	return near[through].flow
}

// englishGap is Table 2.2, in which each step of difficulty, and a speed over 65 km/h, adds 2 s.
func (a *analysis) englishGap(p position) float64 {
	gap := 4.0
	switch {
	case p.onMajor() || p.kind == through:
		if a.majorLanes > 1 || !p.onMajor() && !a.oneWay {
			gap = 6 // two lanes to cross
		}
	case p.kind == left && !a.oneWay:
		gap = 8
	}
	if a.majorKMH > 65 {
		gap += 2
	}
	return gap
}

// americanGap is Table 2.3.
func (a *analysis) americanGap(p position) float64 {
	// At 50 km/h with two and four lanes, then the same at 90 km/h.
	row := [4]float64{5.0, 5.5, 5.5, 6.0}
	if !p.onMajor() {
		row = map[manoeuvre][4]float64{right: {5.0, 5.0, 5.5, 5.5}, through: {5.5, 6.0, 6.5, 7.0}, left: {6.0, 6.5, 7.0, 7.5}}[p.kind]
	}
	column := min(a.majorLanes, 2) - 1
	slow, fast := row[column], row[column+2]
	if p.own.entry.sign == Stop {
		slow, fast = slow+0.5, fast+1
	}
	gap := slow + (fast-slow)*min(max((a.majorKMH-50)/40, 0), 1)

	var reduction float64
	if a.LargeCity {
		reduction += 0.5
	}
	if p.kind == right && a.EasyRightTurn {
		reduction += 0.5
	}
	if p.kind == right && a.AccelerationLane {
		reduction++
	}
	if a.PoorSight {
		gap++
	}
	return min(gap-min(reduction, 1), 8.5)
}

// passengerCars is Table 2.4: the units of one vehicle of a movement, on a grade.
func passengerCars(m timing.Movement, grade float64) float64 {
	at := func(values ...float64) float64 {
		var table interp.PiecewiseLinear
		_ = table.Fit([]float64{-4, -2, 0, 2, 4}, values) // documented never to fail
		return table.Predict(grade)
	}
	car := at(0.8, 0.9, 1.0, 1.2, 1.4)
	if m.PCU > 0 {
		return car * m.PCU
	}
	return car + (at(1.0, 1.2, 1.5, 2.0, 3.0)-car)*m.HeavyPercent/100
}
