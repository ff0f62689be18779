package study

import (
	"math"
	"slices"
	"strings"

	"retime/timing"
)

var turnNames = []string{"U", "L2", "L", "T", "R", "R2"} // left to right

// layOut makes a site's approaches, lanes and crossings.
func (b *builder) layOut(s *site) {
	s.layout = timing.Junction{
		ID: s.ID, Name: s.Name, CBD: s.CBD, Approaches: make([]timing.Approach, 0, len(s.Approaches)),
		BaseSaturationFlow: timing.Flow(s.BaseSaturationFlow), CarLength: timing.Metres(s.CarLength) * b.length,
		CriticalGap: timing.Seconds(s.CriticalGap), Sneakers: s.Sneakers,
		CriticalGapOnRed: timing.Seconds(s.CriticalGapOnRed), FollowUpOnRed: timing.Seconds(s.FollowUpOnRed),
	}
	for i := range s.Approaches {
		given, at := &s.Approaches[i], s.at.To("approaches", i)
		bound, _ := timing.ParseBound(given.ID)
		if s.layout.Approach(bound) != nil {
			b.fail(at, "duplicate approach %s", given.ID)
		}
		s.layout.Approaches = append(s.layout.Approaches, b.approach(s, given, bound, at))
	}
	for i, given := range s.Crossings {
		b.addCrossing(s, given, s.at.To("crossings", i))
	}
	b.allowRightOnRed(s)
}

func (b *builder) approach(s *site, given *Approach, bound timing.Compass, at path) timing.Approach {
	a := timing.Approach{
		Bound: bound, Name: given.Name, Speed: timing.Speed(given.Speed) * b.speed, Grade: given.Grade,
		ClearDistance: timing.Metres(given.ClearDistance) * b.length, Length: timing.Metres(given.Length) * b.length,
		Speed85:    b.speed85(s, given),
		TravelTime: timing.Seconds(given.TravelTime), ReceivingLanes: given.ReceivingLanes, WaitingRoom: given.WaitingRoom,
	}
	const gravity, weakestBraking = 9.81, 0.5 // m/s²
	if braking := b.study.Standard.Yellow.Deceleration; braking > 0 && braking+gravity*a.Grade/100 < weakestBraking {
		b.fail(at.To("grade"), "a grade of %g%% is too steep to stop on at the standard's deceleration", a.Grade)
	}
	if given.Sign != "" && given.Sign != "none" && !s.unsignalised() {
		b.slip(at.To("sign"), "`sign` needs `control: priority` or `control: roundabout`")
	}
	for i := range given.Lanes {
		if group := b.laneGroup(s, &given.Lanes[i], at.To("lanes", i)); len(group.Turns) > 0 {
			a.Lanes = append(a.Lanes, group)
		}
	}
	for turn := timing.UTurn; turn <= timing.SharpRight; turn++ {
		if slices.ContainsFunc(a.Lanes, func(g timing.LaneGroup) bool { return g.Carries(turn) }) {
			movement := timing.Movement{Turn: turn}
			movement.Exit, _ = timing.ParseLeg(given.Exits[turn.String()])
			a.Movements = append(a.Movements, movement)
			b.checkShares(&a, turn, at)
		}
	}
	carried := func(turn timing.Turn) bool { return a.Movement(turn) != nil }
	b.checkTurns(keysOf(given.Exits), carried, at, "exits")
	b.checkTurns(keysOf(given.GivesWayTo), carried, at, "gives_way_to")
	return a
}

// checkTurns checks the turns that one key names, against those that the lanes carry.
func (b *builder) checkTurns(names []string, carried func(timing.Turn) bool, at path, key string) {
	for _, name := range names {
		if turn, ok := timing.ParseTurn(name); !ok {
			b.slip(at.To(key, name), "unknown turn %s in %s%s", quote(name), key, b.turnHint(name))
		} else if !carried(turn) {
			b.slip(at.To(key, name), "%s names the turn %s, which the lanes do not carry", key, name)
		}
	}
}

// turnHint spells the letters out for one who typed the initial of esquerda, direita or frente.
func (b *builder) turnHint(name string) timing.Phrase {
	if slices.Contains([]string{"E", "D", "F"}, strings.ToUpper(name)) {
		return timing.Say("; the turns are L (left), T (through), R (right) and U (U-turn)")
	}
	return b.hint(name, func() []string { return turnNames })
}

// checkShares drops the shares of a turn if they would make or lose traffic.
func (b *builder) checkShares(a *timing.Approach, turn timing.Turn, at path) {
	const rounding = 0.015
	var shared []*timing.LaneTurn
	total, open := 0.0, false
	for g := range a.Lanes {
		for t := range a.Lanes[g].Turns {
			if use := &a.Lanes[g].Turns[t]; use.Turn == turn && use.Share != nil {
				shared, total = append(shared, use), total+*use.Share
			} else if use.Turn == turn {
				open = true
			}
		}
	}
	if total > 1+rounding || !open && total < 1-rounding {
		b.slip(at.To("lanes"), "the shares of %s%s add up to %g%%, not 100%%", a.Bound.Bound(), turn, math.Round(total*1000)/10)
		for _, use := range shared {
			use.Share = nil
		}
	}
}

func (b *builder) laneGroup(s *site, given *Lanes, at path) timing.LaneGroup {
	g := timing.LaneGroup{
		Count: given.Count, Width: timing.Metres(given.Width) * b.length, Storage: timing.Metres(given.Storage) * b.length,
		SaturationFlow: timing.Flow(given.SaturationFlow), PermittedSaturationFlow: timing.Flow(given.PermittedSaturationFlow),
		SaturationInVehicles: given.SaturationUnit == "vehicles",
		StartLoss:            seconds(given.StartLoss), EndLoss: seconds(given.EndLoss), LostTimeAdjust: timing.Seconds(given.LostTimeAdjust),
		ParkingMoves: given.ParkingMoves, BusStops: given.BusStops,
	}
	if g.Width != 0 && (g.Width < 1.5 || g.Width > 9) {
		b.slip(at.To("width"), "a width of %.1f m is not that of one lane; check `units`", g.Width)
		g.Width = 0
	}
	if len(given.Turns) == 0 {
		b.slip(at.To("turns"), "a lane group needs at least one turn")
	}
	b.checkTurns(given.Turns, func(timing.Turn) bool { return true }, at, "turns")
	for i, name := range given.Turns {
		if turn, ok := timing.ParseTurn(name); ok && slices.Contains(given.Turns[:i], name) {
			b.slip(at.To("turns"), "the turn %s is listed twice; `count` gives the number of lanes", name)
		} else if ok {
			use := timing.LaneTurn{Turn: turn, Free: slices.Contains(given.Free, name)}
			use.OnRed = turn != timing.Through && slices.Contains(given.OnRed, name)
			if percent, stated := given.Share[name]; stated {
				use.Share = new(percent / 100)
			}
			g.Turns = append(g.Turns, use)
		}
	}
	slices.SortFunc(g.Turns, func(x, y timing.LaneTurn) int { return int(x.Turn - y.Turn) })
	b.checkTurns(given.Free, g.Carries, at, "free")
	b.checkTurns(given.OnRed, g.Carries, at, "on_red")
	if slices.Contains(given.OnRed, timing.Through.String()) {
		b.slip(at.To("on_red"), "through traffic cannot go on red; `free` is for a movement that no signal holds")
	}
	b.checkTurns(keysOf(given.Share), g.Carries, at, "share")
	g.Detector = timing.Metres(given.Detector) * b.length
	g.DetectorSetback = timing.Metres(given.DetectorSetback) * b.length
	g.Calls = b.phasesAt(s, given.Calls, at, "calls")
	b.serve(s, &g, given.Phases, at, "phases", func(t *timing.LaneTurn) *[]timing.PhaseID { return &t.Protected })
	b.serve(s, &g, given.Permitted, at, "permitted", func(t *timing.LaneTurn) *[]timing.PhaseID { return &t.Permitted })
	b.serve(s, &g, given.StopsAfter, at, "stops_after", func(t *timing.LaneTurn) *[]timing.PhaseID { return &t.StopsAfter })
	return g
}

// serve gives each turn of a group the phases that one key names. A list for the whole
// group passes over its free turns.
func (b *builder) serve(s *site, g *timing.LaneGroup, given TurnPhases, at path, key string, target func(*timing.LaneTurn) *[]timing.PhaseID) {
	if len(given.All)+len(given.Each) == 0 {
		return
	}
	b.checkTurns(keysOf(given.Each), g.Carries, at, key)
	all := b.phasesAt(s, given.All, at, key)
	for i := range g.Turns {
		use := &g.Turns[i]
		if own, stated := given.Each[use.Turn.String()]; stated {
			*target(use) = b.phasesAt(s, own, at.To(key), use.Turn.String())
		} else if !use.Free {
			*target(use) = slices.Clip(all)
		}
	}
}

func (b *builder) phasesAt(s *site, ids []string, at path, key string) []timing.PhaseID {
	switch {
	case len(ids) == 0:
		return nil
	case s.owner == nil:
		b.slip(at.To(key), "a junction with `control: %s` has no phases", s.Control)
		return nil
	case len(s.owner.signal.Phases) == 0:
		return nil // a placeholder's lanes may name the phases that it is to have
	}
	return phaseNames{s.owner.signal, b.slip, b.hint}.list(ids, at, key)
}

func (b *builder) addCrossing(s *site, given Crossing, at path) {
	b.checkID(at, timing.Say("crossing"), given.ID)
	if _, clash := timing.ParseMovement(given.ID); clash {
		b.fail(at, "a crossing cannot be called %s, which names a movement", given.ID)
	}
	if s.hasCrossing(given.ID) {
		b.fail(at, "duplicate crossing %s", quote(given.ID))
	}
	c := timing.Crossing{
		ID: given.ID, Length: timing.Metres(given.Length) * b.length, PushButton: given.PushButton,
		WalkingSpeed: timing.Speed(given.WalkingSpeed * float64(b.length)), Phases: b.phasesAt(s, given.Phases, at, "phases"),
	}
	c.Leg, _ = timing.ParseLeg(given.Leg)
	if c.WalkingSpeed != 0 && (c.WalkingSpeed < 0.4 || c.WalkingSpeed > 2) {
		b.slip(at.To("walking_speed"), "a walking speed of %.2f m/s is outside 0.4 to 2 m/s; give m/s, or ft/s with `units: us`", c.WalkingSpeed)
		c.WalkingSpeed = 0
	}
	s.layout.Crossings = append(s.layout.Crossings, c)
}

func (s *site) hasCrossing(id string) bool {
	return slices.ContainsFunc(s.layout.Crossings, func(c timing.Crossing) bool { return c.ID == id })
}

func (s *site) signs() map[timing.Compass]string {
	signs := map[timing.Compass]string{}
	for i, a := range s.Approaches {
		if a.Sign == "stop" || a.Sign == "yield" {
			signs[s.layout.Approaches[i].Bound] = a.Sign
		}
	}
	return signs
}
