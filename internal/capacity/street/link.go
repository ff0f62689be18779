package street

import (
	"cmp"
	"slices"

	"retime/coordination"
	"retime/internal/capacity/highway"
	"retime/internal/rule"
	"retime/internal/study"
	"retime/timing"
)

// hop is one link of a corridor, as the study describes it.
type hop struct {
	from, to site
	movement timing.MovementID // that carries the corridor on at the link's end
	leaving  timing.MovementID // and at its start
	approach *timing.Approach
	length   timing.Metres
	travel   timing.Seconds
	keys     study.Link
}

func (h hop) place() string { return h.movement.Bound.Bound() }

func (g *grader) hop(from, to coordination.Stop) hop {
	h := hop{from: g.sites[from.Junction], to: g.sites[to.Junction], movement: to.Movement, leaving: from.Movement,
		length: to.Distance - from.Distance, travel: to.Travel - from.Travel}
	h.approach = h.to.Approach(to.Movement.Bound)
	if written := g.written(to.Junction, h.place()); written.Link != nil {
		h.keys = *written.Link
	}
	if g.settings.Links != nil {
		h.keys = inherit(h.keys, *g.settings.Links)
	}
	return h
}

// written returns an approach as the study has it.
func (g *grader) written(junction, approach string) study.Approach {
	if entry := g.entries[junction]; entry != nil {
		if i := slices.IndexFunc(entry.Approaches, func(a study.Approach) bool { return a.ID == approach }); i >= 0 {
			return entry.Approaches[i]
		}
	}
	return study.Approach{}
}

// inherit fills what a link does not say from what the study says of every link.
func inherit(own, all study.Link) study.Link {
	if own.Turning == nil {
		own.Turning = all.Turning
	}
	return study.Link{
		SpeedLimit: cmp.Or(own.SpeedLimit, all.SpeedLimit), FreeFlowSpeed: cmp.Or(own.FreeFlowSpeed, all.FreeFlowSpeed), Lanes: cmp.Or(own.Lanes, all.Lanes),
		Median: cmp.Or(own.Median, all.Median), Curb: cmp.Or(own.Curb, all.Curb), Parking: cmp.Or(own.Parking, all.Parking),
		AccessPoints: cmp.Or(own.AccessPoints, all.AccessPoints), OppositeAccessPoints: cmp.Or(own.OppositeAccessPoints, all.OppositeAccessPoints), Turning: own.Turning,
		UpstreamWidth: cmp.Or(own.UpstreamWidth, all.UpstreamWidth), OtherDelay: cmp.Or(own.OtherDelay, all.OtherDelay), Class: cmp.Or(own.Class, all.Class),
		BicycleLane: cmp.Or(own.BicycleLane, all.BicycleLane), Shoulder: cmp.Or(own.Shoulder, all.Shoulder), ParkingLane: cmp.Or(own.ParkingLane, all.ParkingLane),
		Pavement: cmp.Or(own.Pavement, all.Pavement),
		Sidewalk: cmp.Or(own.Sidewalk, all.Sidewalk), Transit: cmp.Or(own.Transit, all.Transit), Highway: cmp.Or(own.Highway, all.Highway),
	}
}

func (h hop) setTravel(time timing.Seconds) {
	if h.approach.From == "" { // the study describes the link from its other end only
		h.approach.From, h.approach.Length = h.from.ID, h.length
	}
	h.approach.TravelTime = time
	for _, m := range h.approach.Movements {
		for i, source := range m.Sources {
			if source.Junction == h.from.ID {
				m.Sources[i].TravelTime = max(source.TravelTime+time-h.travel, 1)
			}
		}
	}
}

// valueOr is an optional key's value.
func valueOr(key *float64, usual float64) float64 {
	if key != nil {
		return *key
	}
	return usual
}

func (g *grader) metres(v float64) timing.Metres {
	if g.study.Units == study.US {
		return timing.Metres(v) * timing.Foot
	}
	return timing.Metres(v)
}

func (g *grader) speed(v float64) timing.Speed {
	if g.study.Units == study.US {
		return timing.Speed(v) * timing.MPH
	}
	return timing.Speed(v) * timing.KMH
}

// traffic returns the flow on an approach, and the percent of it that is heavy.
func traffic(a *timing.Approach) (flow, heavyPercent float64) {
	if a == nil {
		return 0, 0
	}
	for _, m := range a.Movements {
		flow += float64(m.Flow())
		heavyPercent += float64(m.Flow()) * m.HeavyPercent
	}
	return flow, heavyPercent / max(flow, 1)
}

// midBlockLanes leaves out the turn lanes at the stop line.
func (h hop) midBlockLanes() int {
	lanes := 0
	for _, group := range h.approach.Lanes {
		if group.Carries(timing.Through) || h.movement.Turn != timing.Through && group.Storage == 0 {
			lanes += group.Count
		}
	}
	return cmp.Or(h.keys.Lanes, lanes, 1)
}

func (g *grader) speedLimit(h hop) timing.Speed {
	if limit := cmp.Or(g.speed(h.keys.SpeedLimit), h.approach.Speed); limit > 0 {
		return limit
	}
	if written := g.written(h.to.ID, h.place()); h.length > 0 && written.TravelTime > 0 {
		return speedOver(h.length, timing.Seconds(written.TravelTime))
	}
	g.assume(timing.Say("a link without a speed is graded for a limit of %.0f km/h", kmh(g.study.Standard.AssumedSpeed)))
	return g.study.Standard.AssumedSpeed
}

func (g *grader) link(h hop) Link {
	keys := h.keys
	l := Link{Length: h.length, SpeedLimit: g.speedLimit(h), Measured: g.speed(keys.FreeFlowSpeed), Lanes: h.midBlockLanes(), Class: keys.Class,
		UpstreamWidth: h.from.Approach(h.leaving.Bound).ClearDistance, OtherDelay: timing.Seconds(valueOr(keys.OtherDelay, 0)),
		Median: valueOr(keys.Median, 0) / 100, Curb: valueOr(keys.Curb, 100) / 100, Parking: valueOr(keys.Parking, 0) / 100}
	l.Flow, _ = traffic(h.approach)
	if l.Length <= 0 {
		l.Length = timing.Metres(float64(h.travel) * float64(l.SpeedLimit))
		g.assume(timing.Say("%s: the link from %s is taken to be %.0f m long, from its travel time", h.to.ID, h.from.ID, float64(l.Length)))
	}
	if keys.UpstreamWidth != nil {
		l.UpstreamWidth = g.metres(*keys.UpstreamWidth)
	}
	if keys.Median == nil || keys.Curb == nil || keys.Parking == nil {
		g.assume(timing.Say("where a link does not say, it has curbs, no median and no parking"))
	}
	usual := l.usualAccess(h.to.CBD) / 2
	l.Access = valueOr(keys.AccessPoints, usual)
	l.OppositeAccess = valueOr(keys.OppositeAccessPoints, l.Access)
	if keys.AccessPoints == nil && l.Length <= highway.MinLength {
		g.assume(timing.Say("where a link does not give access_points, it has as many as the HCM expects for its speed limit"))
	}
	if keys.Turning != nil {
		l.AccessDelay = new(g.turningDelay(h, l))
	}
	return l
}

func (g *grader) turningDelay(h hop, l Link) timing.Seconds {
	var opposing float64
	for i := range h.from.Approaches {
		if back := &h.from.Approaches[i]; back.From == h.to.ID || back.From == "" && back.Bound == h.approach.Bound.Opposite() {
			opposing, _ = traffic(back)
		}
	}
	var delay timing.Seconds
	for _, p := range h.keys.Turning {
		delay += AccessPoint{Left: p.Left, Through: l.Flow - p.Left - p.Right, Right: p.Right, Opposing: cmp.Or(p.Opposing, opposing),
			Lanes: l.Lanes, LeftBay: g.metres(p.LeftBay), RightBay: p.RightBay}.Delay(l.SpeedLimit)
	}
	return delay
}

// run takes a link as a highway if it is long enough and one of that method's curves fits it,
// and otherwise as an urban street.
func (g *grader) run(h hop, l Link) (Running, *highway.Result) {
	outOfRange := func(reason timing.Phrase) {
		g.warn(rule.OutOfRange, h.to.ID, h.place(), timing.Say("the link from %s: %s", h.from.ID, reason))
	}
	if l.Length > highway.MinLength {
		if state, warnings := g.asHighway(h, l); state != nil {
			for _, w := range warnings {
				outOfRange(w.Message)
			}
			g.assume(timing.Say("%s: the link from %s is longer than 3.2 km, and is graded as a multilane highway", h.to.ID, h.from.ID))
			free := timing.Speed(state.FreeFlow) * timing.KMH
			return Running{BaseFreeFlow: free, FreeFlow: free, Class: l.class(),
				Time: timeOver(l.Length, timing.Speed(state.Curve.Speed(state.Flow))*timing.KMH) + l.OtherDelay}, state
		}
		outOfRange(timing.Say("at %.1f km it is too long for an urban street, and too narrow or slow for a multilane highway; it is graded as a street", km(l.Length)))
	} else if h.keys.Highway != nil && (g.settings.Links == nil || h.keys.Highway != g.settings.Links.Highway) {
		outOfRange(timing.Say("at %.1f km it is too short for the highway method, which needs 3.2 km; it is graded as a street", km(l.Length)))
	}
	run := g.method.Run(l)
	for _, reason := range run.OutOfRange {
		outOfRange(reason)
	}
	return run, nil
}

func (g *grader) asHighway(h hop, l Link) (*highway.Result, []timing.Finding) {
	if l.Lanes < 2 {
		return nil, nil
	}
	keys := cmp.Or(h.keys.Highway, &study.Highway{})
	model := highway.Model(cmp.Or(keys.Model, string(highway.HCM6)))
	road := highway.Road{Lanes: l.Lanes, SpeedLimit: kmh(l.SpeedLimit), Length: l.Length, Grade: h.approach.Grade, Rolling: keys.Terrain == "rolling",
		Undivided: l.Median < 0.5, AccessPerKM: l.Access / km(l.Length), LaneWidth: h.outsideLane()}
	if h.keys.AccessPoints == nil {
		perMile := 8.0
		if model == highway.Suburban {
			perMile = 16
		}
		road.AccessPerKM = perMile * miles(1000)
		g.assume(timing.Say("a highway link that does not give access_points has %.0f on each kilometre", road.AccessPerKM))
	}
	if keys.RightClearance != nil {
		road.RightClearance = new(g.metres(*keys.RightClearance))
	}
	if keys.LeftClearance != nil {
		road.LeftClearance = new(g.metres(*keys.LeftClearance))
	}
	var curve highway.Curve
	var warnings []timing.Finding
	var err error
	if c := keys.Curve; c != nil {
		curve = highway.Curve(*c)
		err = curve.Check()
	} else {
		curve, warnings, err = model.Curve(cmp.Or(kmh(l.Measured), road.FreeFlowSpeed()))
	}
	if err != nil {
		return nil, nil
	}
	if keys.Terrain == "" {
		g.assume(timing.Say("a highway link that does not give its terrain is level"))
	}
	_, heavy := traffic(h.approach)
	return new(curve.At(road.Flow(l.Flow, heavy))), append(warnings, road.Scope(heavy)...)
}

// outsideLane is the width of the rightmost lane that carries the corridor, or zero if it is not given.
func (h hop) outsideLane() timing.Metres {
	for _, group := range slices.Backward(h.approach.Lanes) {
		if group.Carries(h.movement.Turn) {
			return group.Width
		}
	}
	return 0
}
