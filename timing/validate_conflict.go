package timing

import (
	"slices"

	"retime/internal/rule"
	"retime/internal/rule/term"
)

// shownTurn is a signalled turn with its path through the junction.
type shownTurn struct {
	*TurnLights
	path path
	// ownLane is false where the turn shares a lane, and so sees a round green, not an arrow.
	ownLane bool
}

// checkConflicts compares every pair of streams over green, yellow and all-red.
func (v *validator) checkConflicts() {
	firstCrossing := 0
	for j := range v.signal.Junctions {
		junction := &v.signal.Junctions[j]
		turns := v.shownTurns(junction)
		for i, a := range turns {
			for _, b := range turns[i+1:] {
				v.checkPair(junction, a, b)
			}
		}
		for c := range junction.Crossings {
			for _, turn := range turns {
				v.checkCrossingAgainst(junction, &junction.Crossings[c], v.line.Crossings[firstCrossing+c].Walks, turn)
			}
		}
		firstCrossing += len(junction.Crossings)
	}
}

func (v *validator) shownTurns(junction *Junction) []shownTurn {
	turns := make([]shownTurn, 0, len(v.line.Turns))
	for i := range v.line.Turns {
		if l := &v.line.Turns[i]; l.Group.Junction == junction.ID && !l.Free && len(l.Greens) > 0 {
			group := &junction.Approach(l.Group.Bound).Lanes[l.Group.Index]
			turns = append(turns, shownTurn{l, junction.path(l.Movement()), len(group.Turns) == 1 || group.onlyTurnsLeft()})
		}
	}
	return turns
}

// together finds a green of each that overlap, change intervals included.
func (v *validator) together(a, b []Green) (PhaseID, PhaseID, bool) {
	for _, x := range a {
		for _, y := range b {
			if x.whole().overlaps(y.whole(), v.line.Cycle) {
				return x.First, y.First, true
			}
		}
	}
	return "", "", false
}

// claimed returns the greens in which a turn does not give way to another.
func claimed(junction *Junction, turn, other shownTurn) []Green {
	switch {
	case !junction.mayGiveWay(turn.Movement(), other.Movement()):
		return turn.Greens
	case turn.SharesThrough:
		return nil
	default:
		return turn.Protected
	}
}

func (v *validator) checkPair(junction *Junction, a, b shownTurn) {
	if _, _, ok := v.together(a.Greens, b.Greens); !ok {
		return
	}
	kind, stated := junction.clash(a.path, b.path)
	if kind == apart {
		return
	}
	nameA, nameB := a.path.String(), b.path.String()
	place := nameA + " and " + nameB
	if kind == merging {
		_, _, ok := v.together(a.Protected, b.Protected)
		if ok && (a.ownLane || a.Turn == Through) && (b.ownLane || b.Turn == Through) {
			v.report(Warning, rule.Merge, junction.ID, place, Say("%s and %s both have right of way into the same exit", term.Traffic(nameA), term.Traffic(nameB)))
		}
		return
	}
	greensA, greensB := a.Greens, b.Greens
	if !stated {
		greensA, greensB = claimed(junction, a, b), claimed(junction, b, a)
	}
	if inA, inB, ok := v.together(greensA, greensB); ok {
		v.report(Error, rule.Conflict, junction.ID, place,
			Say("%s (phase %s) and %s (phase %s) conflict, but run at the same time", term.Traffic(nameA), inA, term.Traffic(nameB), inB))
		return
	}
	v.checkYellowTrap(junction, a, b)
	v.checkYellowTrap(junction, b, a)
}

// checkYellowTrap finds a driver who waits to turn left, sees yellow, and takes it that
// the opposing traffic is stopping too when it is not.
func (v *validator) checkYellowTrap(junction *Junction, left, through shownTurn) {
	if !left.Turn.Leftward() || through.Turn != Through {
		return
	}
	for _, g := range left.Greens {
		for _, opposing := range through.Greens {
			onset := g.Start + g.Length
			if g.Length < v.line.Cycle && opposing.Contains(onset, v.line.Cycle) && opposing.Contains(onset+g.Yellow, v.line.Cycle) {
				v.report(Warning, rule.YellowTrap, junction.ID, left.path.String(),
					Say("%s sees yellow at the end of phase %s while %s stays green", left.path.MovementID, g.Last, through.path.MovementID))
			}
		}
	}
}

func (v *validator) checkCrossingAgainst(junction *Junction, c *Crossing, walks []Walk, turn shownTurn) {
	during := func(greens []Green) bool {
		for _, w := range walks {
			for _, g := range greens {
				if w.whole().overlaps(g.whole(), v.line.Cycle) {
					return true
				}
			}
		}
		return false
	}
	if !during(turn.Greens) {
		return
	}
	name := turn.path.String()
	place := name + " and " + crossingPlace(c.ID)
	_, stated := junction.stated(name, c.ID)
	switch {
	case junction.endangers(turn.path, c):
		v.report(Error, rule.Conflict, junction.ID, place, Say("%s runs across crossing %s while pedestrians are on it", term.Traffic(name), c.ID))
	case !stated && turn.path.exit == c.Leg && during(v.expectingNobody(junction, turn)):
		v.report(Warning, rule.ArrowOverCrossing, junction.ID, place,
			Say("%s is protected while crossing %s is served; its drivers must still give way", term.Traffic(name), c.ID))
	}
}

// expectingNobody returns the greens in which a turning driver does not look for pedestrians. Those
// are arrows, and under some standards every green that is listed as protected.
func (v *validator) expectingNobody(junction *Junction, turn shownTurn) []Green {
	switch {
	case v.std.Pedestrians.ProtectedMeansClear, turn.ownLane && turn.Turn.Leftward():
		return turn.Protected
	case !turn.ownLane:
		return nil
	}
	// A right turn sees an arrow when it goes while the through traffic beside it is held.
	through := v.line.Greens(junction.ID, MovementID{turn.Group.Bound, Through})
	return slices.DeleteFunc(slices.Clone(turn.Protected), func(g Green) bool {
		beside := func(s Span) bool { return s.overlaps(g.Span, v.line.Cycle) }
		return len(through) == 0 || slices.ContainsFunc(through, beside)
	})
}
