package draft

import (
	"maps"
	"reflect"
	"slices"
	"strings"

	"retime/internal/study"
	"retime/timing"
)

// SetGuess marks something that a template has filled in, or takes the mark away once it has been checked.
func SetGuess(guesses *[]string, what string, guessed bool) {
	if !guessed {
		*guesses = orNil(without(*guesses, what))
	} else if !slices.Contains(*guesses, what) {
		*guesses = append(*guesses, what)
	}
}

// AddApproach adds one lane straight ahead, which no phase serves yet.
func AddApproach(doc *study.Document, x *study.Intersection, bound timing.Compass) error {
	if approach(x, bound) != nil {
		return timing.Problem("the junction has that approach already")
	}
	size := usual[doc.Units]
	x.Approaches = append(x.Approaches, study.Approach{ID: bound.Bound(), Speed: size.sideSpeed, ClearDistance: size.acrossMain,
		Lanes: []study.Lanes{{Turns: study.Turns{"T"}, Count: 1}}})
	SetGuess(&x.Guesses, "speeds", true)
	return nil
}

// RemoveApproach takes an approach out, with its traffic.
func RemoveApproach(x *study.Intersection, i int) {
	bound := x.Approaches[i].ID
	x.Approaches = slices.Delete(x.Approaches, i, i+1)
	for _, values := range x.Volumes {
		maps.DeleteFunc(values, func(movement string, _ float64) bool { return strings.HasPrefix(movement, bound) })
	}
}

// AddLanes adds a group of one lane in its place from left to right. It runs with the through traffic, and a left turn gives way.
func AddLanes(a *study.Approach, turn timing.Turn) {
	group := study.Lanes{Turns: study.Turns{turn.String()}, Count: 1}
	for _, other := range a.Lanes {
		if phases := PhasesOf(other.Phases, "T"); phases != nil && slices.Contains(other.Turns, "T") && turn.Leftward() {
			group.Permitted.All = slices.Clone(phases)
		} else if phases != nil && slices.Contains(other.Turns, "T") {
			group.Phases.All = slices.Clone(phases)
		}
	}
	at := slices.IndexFunc(a.Lanes, func(other study.Lanes) bool {
		last, _ := timing.ParseTurn(other.Turns[len(other.Turns)-1])
		return last > turn
	})
	if at < 0 {
		at = len(a.Lanes)
	}
	a.Lanes = slices.Insert(a.Lanes, at, group)
}

// SetTurns changes the turns of a group. A new turn runs as the group's first did, but see [settleNewTurns].
func SetTurns(x *study.Intersection, a *study.Approach, g *study.Lanes, turns study.Turns) {
	defer settleNewTurns(x, a, g, g.Turns)
	eachService(g, func(phases *study.TurnPhases) {
		each := map[string][]string{}
		for _, turn := range turns {
			each[turn] = PhasesOf(*phases, g.Turns[0])
			if slices.Contains(g.Turns, turn) {
				each[turn] = PhasesOf(*phases, turn)
			}
		}
		*phases = gathered(each)
	})
	gone := func(turn string) bool { return !slices.Contains(turns, turn) }
	g.Turns, g.Free, g.OnRed = turns, orNil(slices.DeleteFunc(g.Free, gone)), orNil(slices.DeleteFunc(g.OnRed, gone))
	maps.DeleteFunc(g.Share, func(turn string, _ float64) bool { return gone(turn) })
}

// settleNewTurns has a left turn that joins the through traffic give way to any that is oncoming, and other
// traffic that joins a left turn not give way.
func settleNewTurns(x *study.Intersection, a *study.Approach, g *study.Lanes, before study.Turns) {
	bound, _ := timing.ParseBound(a.ID)
	first, _ := timing.ParseTurn(before[0])
	for _, name := range g.Turns {
		turn, _ := timing.ParseTurn(name)
		from, to := &g.Permitted, &g.Phases
		if turn.Leftward() {
			from, to = to, from
		}
		if slices.Contains(before, name) || turn.Leftward() == first.Leftward() || turn.Leftward() && approach(x, bound.Opposite()) == nil {
			continue
		}
		SetPhasesOf(to, g.Turns, name, slices.Concat(PhasesOf(*to, name), PhasesOf(*from, name)))
		SetPhasesOf(from, g.Turns, name, nil)
	}
}

// eachService visits a group's lists of phases, and those that replace them in a period.
func eachService(g *study.Lanes, visit func(*study.TurnPhases)) {
	for _, phases := range []*study.TurnPhases{&g.Phases, &g.Permitted, &g.StopsAfter} {
		visit(phases)
	}
	for period, own := range g.InPeriod {
		for _, phases := range []*study.TurnPhases{&own.Phases, &own.Permitted, &own.StopsAfter} {
			changeStated(phases, visit)
		}
		g.InPeriod[period] = own
	}
}

// changeStated changes a period's own list, if it has one. One that is left empty still replaces the group's.
func changeStated(phases *study.TurnPhases, change func(*study.TurnPhases)) (stated bool) {
	if phases.All == nil && phases.Each == nil {
		return false
	}
	if change(phases); phases.All == nil && phases.Each == nil {
		phases.All = []string{}
	}
	return true
}

// Service reaches the phases in which a group is protected, or else permitted, in a period.
func Service(g *study.Lanes, period string, permitted bool, use func(*study.TurnPhases)) {
	own := g.InPeriod[period]
	usual, replaced := &g.Phases, &own.Phases
	if permitted {
		usual, replaced = &g.Permitted, &own.Permitted
	}
	if !changeStated(replaced, use) {
		use(usual)
	} else if !reflect.DeepEqual(own, g.InPeriod[period]) { // a document that is only read may be shared
		g.InPeriod[period] = own
	}
}

func orNil[S ~[]string](list S) S {
	if len(list) == 0 {
		return nil
	}
	return list
}

// PhasesOf returns one turn's phases.
func PhasesOf(phases study.TurnPhases, turn string) []string {
	if phases.Each != nil {
		return phases.Each[turn]
	}
	return phases.All
}

// SetPhasesOf changes one turn's phases in a group of some turns.
func SetPhasesOf(phases *study.TurnPhases, turns study.Turns, turn string, ids []string) {
	each := map[string][]string{}
	for _, other := range turns {
		each[other] = PhasesOf(*phases, other)
	}
	each[turn] = ids
	*phases = gathered(each)
}

// DropPhasesOf takes some phases from one turn's list. A turn that is listed as both protected and
// permitted in a phase gives way, so what is put in one list must leave the other.
func DropPhasesOf(phases *study.TurnPhases, turns study.Turns, turn string, ids []string) {
	had := PhasesOf(*phases, turn)
	if kept := slices.DeleteFunc(slices.Clone(had), func(id string) bool { return slices.Contains(ids, id) }); len(kept) < len(had) {
		SetPhasesOf(phases, turns, turn, kept)
	}
}

// gathered writes one list if every turn has the same.
func gathered(each map[string][]string) study.TurnPhases {
	lists := slices.Collect(maps.Values(each))
	if !slices.ContainsFunc(lists, func(ids []string) bool { return !slices.Equal(ids, lists[0]) }) {
		return study.TurnPhases{All: orNil(lists[0])}
	}
	maps.DeleteFunc(each, func(_ string, ids []string) bool { return len(ids) == 0 })
	return study.TurnPhases{Each: each}
}

// eachTurn visits every turn of every lane group.
func eachTurn(x *study.Intersection, visit func(m timing.MovementID, g *study.Lanes)) {
	for _, a := range x.Approaches {
		for i := range a.Lanes {
			for _, turn := range a.Lanes[i].Turns {
				if m, ok := timing.ParseMovement(a.ID + turn); ok {
					visit(m, &a.Lanes[i])
				}
			}
		}
	}
}

func without(ids []string, id string) []string {
	return slices.DeleteFunc(slices.Clone(ids), func(other string) bool { return other == id })
}

// Idle reports whether a phase serves no lane and no crossing.
func Idle(doc *study.Document, x *study.Intersection, id string) bool {
	for _, member := range runBy(doc, x) {
		serves := slices.ContainsFunc(member.Crossings, func(c study.Crossing) bool { return slices.Contains(c.Phases, id) })
		eachTurn(member, func(m timing.MovementID, g *study.Lanes) {
			lists := []study.TurnPhases{g.Phases, g.Permitted}
			for _, own := range g.InPeriod {
				lists = append(lists, own.Phases, own.Permitted)
			}
			serves = serves || slices.ContainsFunc(lists, func(p study.TurnPhases) bool { return slices.Contains(PhasesOf(p, m.Turn.String()), id) })
		})
		if serves {
			return false
		}
	}
	return true
}

// runBy lists the junctions that a controller runs.
func runBy(doc *study.Document, x *study.Intersection) []*study.Intersection {
	members := []*study.Intersection{x}
	for i := range doc.Intersections {
		if doc.Intersections[i].ControlledBy == x.ID {
			members = append(members, &doc.Intersections[i])
		}
	}
	return members
}
