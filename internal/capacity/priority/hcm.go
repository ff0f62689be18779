package priority

import (
	"math"

	"retime/timing"
)

// The two-way stop method of the HCM. Equation numbers are those of the 7th edition.
// Conflicting flows take the form that its worked examples use.

func (a *analysis) solveHCM(p position) {
	m := &p.result
	stages := a.hcmConflicts(p)
	gaps := a.Gaps[p.id].or(a.hcmGaps(p))
	m.Conflicting, m.CriticalGap, m.FollowUp = stages[0]+stages[1], gaps.Critical, gaps.FollowUp
	m.Basic = a.potential(m.Conflicting, gaps, a.PlatoonBlocked[p.id])

	exit := a.at(p.index + int(p.kind))
	m.Capacity = m.Basic * exit.uncrossed()
	switch {
	case p.onMajor():
		m.Capacity = a.withUTurns(p, m.Capacity)
		p.free = sharedQueueFree(p.own, queueFree(p.flow, m.Capacity))
		return
	case p.kind == right:
		m.Capacity *= p.own.uncrossed()
	default:
		m.Capacity *= p.own.uncrossed() * impedance(p)
		if a.MedianStorage > 0 && !a.oneWay {
			m.Capacity = a.twoStages(p, stages, gaps)
		}
	}
	p.free = queueFree(p.flow, m.Capacity)
}

// hcmConflicts returns the flow that is met before the median and beyond it (equations 20-2 to 20-15).
func (a *analysis) hcmConflicts(p position) [2]float64 {
	walkers := a.at(p.index + int(p.kind)).pedestrians
	if p.onMajor() {
		return [2]float64{p.far.streams[through].flow + crossingRight(p.far) + walkers}
	}
	near, far := &p.near.streams, &p.far.streams
	before := a.turningIn(p.near) + p.own.pedestrians
	if p.kind == right {
		return [2]float64{before + near[through].flow/float64(min(a.majorLanes, 2)) + walkers}
	}
	before += near[through].flow + 2*near[left].flow
	beyond := 2*far[left].flow + walkers
	if p.kind == through {
		return [2]float64{before, beyond + far[through].flow + crossingRight(p.far)}
	}
	beyond += []float64{1, 0.5, 0.4}[min(a.majorLanes, 3)-1]*far[through].flow + 0.5*p.across.streams[through].flow
	if a.majorLanes == 1 {
		beyond += a.turningIn(p.far) + 0.5*crossingRight(p.across)
	}
	return [2]float64{before, beyond}
}

// hcmGaps is equations 20-16 and 20-17, with Exhibits 20-17 and 20-18.
func (a *analysis) hcmGaps(p position) Gaps {
	column := min(a.majorLanes, 3) - 1
	var g Gaps
	switch grade := p.own.entry.Grade; {
	case p.onMajor():
		g = []Gaps{{4.1, 2.2}, {4.1, 2.2}, {5.3, 3.1}}[column]
	case p.kind == right:
		g = []Gaps{{6.2, 3.3}, {6.9, 3.3}, {7.1, 3.9}}[column]
		g.Critical += 0.1 * grade
	case p.kind == through:
		g = Gaps{6.5 + 0.2*grade, 4.0}
	default:
		g = []Gaps{{7.1, 3.5}, {7.5, 3.5}, {6.4, 3.8}}[column]
		g.Critical += 0.2 * grade
		if a.threeLegs {
			g.Critical -= 0.7
		}
	}
	heavy := p.own.entry.Movement(p.id.Turn).HeavyPercent / 100
	if p.flow > 0 {
		heavy = p.heavy / p.flow
	}
	if a.majorLanes == 1 {
		g = Gaps{g.Critical + heavy, g.FollowUp + 0.9*heavy}
	} else {
		g = Gaps{g.Critical + 2*heavy, g.FollowUp + heavy}
	}
	g.Critical = max(g.Critical, g.FollowUp) // which a steep downgrade would undercut
	return g
}

// potential is the capacity when platoons block a share of the time (equations 20-18 to 20-21).
func (a *analysis) potential(conflicting float64, g Gaps, blocked float64) float64 {
	inPlatoons := 1.5 * 1000 * float64(a.majorLanes) * blocked
	return (1 - blocked) * harders(max(conflicting-inPlatoons, 0)/(1-blocked), g)
}

// uncrossed is the share of the time that no pedestrian blocks a 12 ft lane at 3.5 ft/s (equation 20-67).
func (a *arm) uncrossed() float64 { return max(1-a.pedestrians*12/3.5/hour, 0) }

// withUTurns merges the capacities of a major left turn and of the U-turns in its lane
// (equations 20-24 to 20-27).
func (a *analysis) withUTurns(p position, capacity float64) float64 {
	if p.uTurns == 0 {
		return capacity
	}
	gaps, oncoming := Gaps{6.4, 2.5}, p.far.streams[through].flow+crossingRight(p.far)
	if a.majorLanes > 2 {
		gaps, oncoming = Gaps{5.6, 2.3}, 0.73*oncoming
	}
	uTurn := a.potential(oncoming, gaps, a.PlatoonBlocked[p.id]) * a.at(p.index + 3).streams[right].free
	return p.flow / (p.uTurns/max(uTurn, leastCapacity) + (p.flow-p.uTurns)/max(capacity, leastCapacity))
}

// sharedQueueFree lowers a major left turn's chance of no queue by the through traffic that
// it holds up in a shared lane or behind a short bay (equations 20-29 to 20-34).
func sharedQueueFree(major *arm, alone float64) float64 {
	const carLength = 25 * timing.Foot
	s := &major.streams
	if alone == 1 || !s[left].shared && s[left].storage == 0 {
		return alone
	}
	load := s[through].flow / 1800
	if s[right].shared {
		load += s[right].flow / 1500
	}
	load /= float64(max(s[through].lanes, 1))
	if load >= 1 {
		return 0
	}
	places := 1.0
	if !s[left].shared {
		places += math.Floor(float64(s[left].storage / carLength))
	}
	return max(1-(1-alone)*math.Pow(1+math.Pow(load, places)/(1-load), 1/places), 0)
}

// impedance is the chance that no queue of higher rank is in the way (equations 20-35 and 20-41).
func impedance(p position) float64 {
	majors := p.near.streams[left].free * p.far.streams[left].free
	if p.kind == through {
		return majors
	}
	// The opposite through movement queues when the major left turns do, so the two are not independent.
	crossing := p.across.streams[through].free
	if majors == 0 || crossing == 0 {
		return 0
	}
	return opposingRightFree(p) / (1/majors + 1/crossing - 1)
}

func opposingRightFree(p position) float64 {
	if s := &p.across.streams[right]; !s.slip {
		return s.free
	}
	return 1
}

// twoStages is the capacity of a crossing that pauses in the median (equations 20-37 to 20-48).
func (a *analysis) twoStages(p position, conflicting [2]float64, g Gaps) float64 {
	critical := [2]float64{g.Critical - 1, g.Critical - 1}
	if p.kind == left && a.majorLanes > 2 {
		critical = [2]float64{g.Critical + 0.9, g.Critical + 0.3}
	}
	// A platoon from one side blocks the left turn from the other, and the stage that crosses it.
	p.firstStage = a.potential(conflicting[0], Gaps{critical[0], g.FollowUp}, a.PlatoonBlocked[p.far.streams[left].id]) *
		p.near.streams[left].free * p.own.uncrossed()
	second := a.potential(conflicting[1], Gaps{critical[1], g.FollowUp}, a.PlatoonBlocked[p.near.streams[left].id]) *
		p.far.streams[left].free * a.at(p.index+int(p.kind)).uncrossed()
	if opposite := &p.across.streams[through]; p.kind == left {
		second *= opposingRightFree(p) * queueFree(opposite.flow, opposite.firstStage)
	}
	second -= p.near.streams[left].flow

	oneStage, places := p.result.Capacity, float64(a.MedianStorage)
	if second <= oneStage || p.firstStage <= oneStage {
		return oneStage // the median is no help, and the equations have no meaning
	}
	factor, y := 1-0.32*math.Exp(-1.3*math.Sqrt(places)), (p.firstStage-oneStage)/(second-oneStage)
	if math.Abs(y-1) < 1e-9 {
		return factor / (places + 1) * (places*second + oneStage)
	}
	return factor / (math.Pow(y, places+1) - 1) * (y*(math.Pow(y, places)-1)*second + (y-1)*oneStage)
}
