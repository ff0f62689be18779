package street

import (
	"cmp"
	"math"

	"retime/internal/study"
	"retime/timing"
)

// What a link has where the study does not say. Widths are in feet.
const (
	usualLane        = 12.0
	usualParkingLane = 8.0
	usualSidewalk    = 6.0
	usualCrosswalk   = 10.0
	usualPavement    = 3.5
	usualOnTime      = 75.0 // percent
)

const squareFoot = float64(timing.Foot * timing.Foot)

// modes scores the modes that the link describes.
func (g *grader) modes(h hop, l Link, s *Segment) Modes {
	keys, plan := h.keys, g.plans[h.to.signal.ID]
	walks, cycles := g.Modes || keys.Sidewalk != nil, g.Modes || keys.BicycleLane != nil || keys.Pavement != 0
	if plan == nil || s.Highway != nil || !walks && !cycles && keys.Transit == nil {
		return Modes{}
	}
	road := roadside{length: feet(l.Length), lane: cmp.Or(feet(h.outsideLane()), usualLane), bicycleLane: feet(g.metres(valueOr(keys.BicycleLane, 0))),
		shoulder: max(feet(g.metres(valueOr(keys.Shoulder, 0)))-1.5*l.Curb, 0), parked: l.Parking, divided: l.Median >= 0.5,
		lanes: float64(l.Lanes), runningMPH: mph(speedOver(l.Length, s.RunningTime)), pavement: cmp.Or(keys.Pavement, usualPavement), accessPoints: l.Access}
	road.flow, road.heavyPercent = traffic(h.approach)
	if road.parkingLane = feet(g.metres(valueOr(keys.ParkingLane, 0))); keys.ParkingLane == nil && keys.Shoulder == nil && l.Parking > 0 {
		road.parkingLane = usualParkingLane
		g.assume(timing.Say("a parking lane is taken to be 2.4 m (8 ft) wide"))
	}

	corner := corner{h, g, timing.NewTimeline(h.to.signal, plan), cmp.Or(keys.Sidewalk, &study.Sidewalk{})}
	footway := g.sidewalk(keys.Sidewalk)
	side := corner.crosswalk(h.to.Exit(timing.MovementID{Bound: h.approach.Bound, Turn: timing.Right}))
	greenRatio := corner.green(h.movement) / side.cycle

	var m Modes
	if walks {
		m.Walking = corner.walking(road, footway, side)
	}
	if cycles {
		if keys.Pavement == 0 {
			g.assume(timing.Say("pavement that is not rated is taken as %.1f out of 5", usualPavement))
		}
		riding, waiting := timeOver(l.Length, cyclingMPH*timing.MPH), timing.Seconds(side.cycle*square(1-greenRatio)/2)
		score := g.method.Edition.cyclingScore(road, road.cyclingLinkScore(), road.cyclingJunctionScore(side.length, road.flow), riding, waiting)
		m.Cycling = &Score{score, gradeScore(score), riding + waiting}
	}
	if t := keys.Transit; t != nil {
		if t.OnTime == nil {
			g.assume(timing.Say("%.0f%% of buses are taken to be on time", usualOnTime))
		}
		bus := busService{perHour: t.Buses, stops: float64(t.Stops), dwell: t.Dwell, reEntry: t.ReEntry, nearSide: t.NearSide, load: t.Load,
			onTime: valueOr(t.OnTime, usualOnTime) / 100, shelters: t.Shelters / 100, benches: t.Benches / 100}
		if t.Stops > 0 && t.Dwell == 0 {
			bus.dwell = 15
			g.assume(timing.Say("a bus is taken to dwell %.0f s at a stop", bus.dwell))
		}
		time := bus.travelTime(road, greenRatio, s.Delay)
		score := bus.score(mph(speedOver(l.Length, time)), g.method.Edition.walkingLinkScore(road, footway))
		m.Transit = &Score{score, gradeScore(score), time}
	}
	return m
}

func (g *grader) sidewalk(keys *study.Sidewalk) sidewalk {
	if keys == nil {
		g.assume(timing.Say("a link that describes no sidewalk has one of 1.8 m (6 ft) beside the curb"))
		return sidewalk{width: usualSidewalk}
	}
	return sidewalk{width: feet(g.metres(keys.Width)), buffer: feet(g.metres(keys.Buffer)), obstacles: feet(g.metres(keys.Obstacles)), barrier: keys.Barrier,
		windows: keys.Windows / 100, buildings: keys.Buildings / 100, fences: keys.Fences / 100, flow: keys.Pedestrians}
}

// corner is where the right-hand sidewalk of a link meets the signal at its end.
type corner struct {
	hop
	grader   *grader
	timeline *timing.Timeline
	sidewalk *study.Sidewalk
}

func (c corner) green(m timing.MovementID) float64 {
	var sum timing.Tenths
	for _, span := range c.timeline.Greens(c.to.ID, m) {
		sum += span.Length
	}
	return float64(sum.Seconds())
}

// crosswalk describes the crossing of one leg. It has no lanes if the leg does not exist.
func (c corner) crosswalk(leg timing.Compass) crosswalk {
	w := crosswalk{cycle: float64(c.timeline.Cycle.Seconds()), width: cmp.Or(feet(c.grader.metres(c.sidewalk.CrosswalkWidth)), usualCrosswalk),
		mph: mph(c.grader.study.Standard.AssumedSpeed)}
	var entering, leaving int
	if in := c.to.Approach(leg.Opposite()); in != nil {
		w.traffic, _ = traffic(in)
		w.mph, leaving = cmp.Or(mph(in.Speed), w.mph), in.ReceivingLanes
		for _, group := range in.Lanes {
			entering += group.Count
		}
	}
	var feeding int
	for _, a := range c.to.Approaches {
		for _, group := range a.Lanes {
			for _, t := range group.Turns {
				if c.to.Exit(timing.MovementID{Bound: a.Bound, Turn: t.Turn}) == leg {
					feeding = max(feeding, group.Count)
				}
			}
		}
		for _, m := range a.Movements {
			if c.to.Exit(timing.MovementID{Bound: a.Bound, Turn: m.Turn}) == leg {
				w.traffic += float64(m.Flow())
				if m.Turn.Leftward() && permitted(&a, m.Turn) {
					w.turning += float64(m.Flow())
				} else if m.Turn.Rightward() {
					w.rightTurns += float64(m.Flow())
				}
			}
		}
	}
	w.lanes = float64(entering + cmp.Or(leaving, feeding))
	w.length = usualLane * w.lanes
	if w.walk = w.cycle; w.lanes > 0 {
		c.timeCrosswalk(leg, &w)
	}
	return w
}

func permitted(a *timing.Approach, turn timing.Turn) bool {
	for _, group := range a.Lanes {
		for _, t := range group.Turns {
			if t.Turn == turn && (len(t.Permitted) > 0 || group.Carries(timing.Through)) {
				return true
			}
		}
	}
	return false
}

// timeCrosswalk takes the walk from the crossing's own signal, plus the 4 s of flashing in which
// people still start. Without such a signal, they go with the traffic beside them.
func (c corner) timeCrosswalk(leg timing.Compass, w *crosswalk) {
	const lateStart = 4 * timing.Second
	for _, crossing := range c.to.Crossings {
		for _, lights := range c.timeline.Crossings {
			if crossing.Leg != leg || lights.Junction != c.to.ID || lights.ID != crossing.ID {
				continue
			}
			var walk timing.Tenths
			for _, service := range lights.Walks {
				walk += service.Length + min(service.Flashing, lateStart)
			}
			w.walk, w.length = min(float64(walk.Seconds()), w.cycle), cmp.Or(feet(crossing.Length), w.length)
			return
		}
	}
	c.grader.assume(timing.Say("on a leg without a crossing of its own, pedestrians go with the parallel green, over lanes of 3.6 m"))
	w.walk = 0
	for _, a := range c.to.Approaches {
		if a.Bound == leg || a.Bound == leg.Opposite() {
			continue
		}
		// At the foot of a T, only turns run beside the crossing.
		for _, m := range a.Movements {
			if m.Turn == timing.Through || a.Movement(timing.Through) == nil && m.Turn.Leftward() {
				w.walk = max(w.walk, c.green(timing.MovementID{Bound: a.Bound, Turn: m.Turn}))
			}
		}
	}
}

func (c corner) walking(road roadside, footway sidewalk, side crosswalk) *Walking {
	main := c.crosswalk(c.approach.Bound.Opposite())
	side.people, main.people = footway.flow, c.sidewalk.Crossing
	speed, area := footway.space()
	moving, waiting := timing.Seconds(road.length/speed), timing.Seconds(side.delay())

	// To cross the street, people walk a third of the link to the signal and back, unless they may cross where they are.
	crossing := 2*road.length/3/speed + main.delay()
	if c.sidewalk.Yielding != nil {
		crossing = min(crossing, midBlockWait(main.length, main.lanes, main.traffic, *c.sidewalk.Yielding/100))
	}
	w := &Walking{SidewalkSpace: area * squareFoot, Delay: waiting, CrossingDelay: timing.Seconds(main.delay()), CornerSpace: math.Inf(1), CrosswalkSpace: math.Inf(1)}
	var junction float64
	if side.lanes > 0 {
		junction, w.CrosswalkSpace = side.score(), side.space()*squareFoot
		if footway.width > 0 {
			w.CornerSpace = cornerSpace(footway.width, feet(c.grader.metres(c.sidewalk.CornerRadius)), side, main) * squareFoot
		}
	}
	edition := c.grader.method.Edition
	w.Value, w.Time = edition.walkingScore(edition.walkingLinkScore(road, footway), junction, crossing, moving, waiting), moving+waiting
	w.LOS = max(gradeScore(w.Value), gradeSpace(area))
	return w
}

// joinModes scores a facility over the segments that have each score.
func joinModes(segments []Segment) Modes {
	var walking, cycling cubicMean
	var transit Score
	var walked, crowding, ridden float64
	for _, s := range segments {
		length := float64(s.Length)
		if w := s.Walking; w != nil {
			walking.add(w.Value, w.Time)
			walked += length
			crowding += length / w.SidewalkSpace
		}
		if c := s.Cycling; c != nil {
			cycling.add(c.Value, c.Time)
		}
		if t := s.Transit; t != nil {
			transit.Value += t.Value * length
			transit.Time += t.Time
			ridden += length
		}
	}
	score := func(m cubicMean) Score { return Score{m.value(), gradeScore(m.value()), timing.Seconds(m.weight)} }
	var m Modes
	if walked > 0 {
		m.Walking = &Walking{Score: score(walking), SidewalkSpace: walked / crowding, CornerSpace: math.Inf(1), CrosswalkSpace: math.Inf(1)}
		m.Walking.LOS = max(m.Walking.LOS, gradeSpace(m.Walking.SidewalkSpace/squareFoot))
	}
	if cycling.weight > 0 {
		m.Cycling = new(score(cycling))
	}
	if ridden > 0 {
		m.Transit = &Score{transit.Value / ridden, gradeScore(transit.Value / ridden), transit.Time}
	}
	return m
}
