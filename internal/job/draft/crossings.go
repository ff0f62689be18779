package draft

import (
	"maps"
	"math"
	"retime/internal/study"
	"retime/timing"
	"slices"
)

// Legs lists the sides of a junction by which traffic enters or leaves.
func Legs(x *study.Intersection) (legs []timing.Compass) {
	shape := shapeOf(x)
	eachTurn(x, func(m timing.MovementID, _ *study.Lanes) { legs = append(legs, m.Bound.Opposite(), shape.Exit(m)) })
	slices.Sort(legs)
	return slices.Compact(legs)
}

// shapeOf has just enough of a junction to tell by which leg a turn leaves.
func shapeOf(x *study.Intersection) *timing.Junction {
	shape := &timing.Junction{}
	for _, a := range x.Approaches {
		bound, _ := timing.ParseBound(a.ID)
		entry := timing.Approach{Bound: bound}
		for _, name := range slices.Sorted(maps.Keys(a.Exits)) {
			turn, _ := timing.ParseTurn(name)
			leg, _ := timing.ParseLeg(a.Exits[name])
			entry.Movements = append(entry.Movements, timing.Movement{Turn: turn, Exit: leg})
		}
		shape.Approaches = append(shape.Approaches, entry)
	}
	return shape
}

// AddCrossing adds a crossing over a leg. It walks in the pedestrians' own stage if there is one, and otherwise
// beside the through traffic that does not meet it, whose turns across it then give way.
func AddCrossing(doc *study.Document, x *study.Intersection, leg timing.Compass, id string) {
	shape := shapeOf(x)
	var met, beside []string
	lanesIn, lanesOut := 0, 0
	counted := map[*study.Lanes]bool{}
	eachTurn(x, func(m timing.MovementID, g *study.Lanes) {
		protected := PhasesOf(g.Phases, m.Turn.String())
		enters, leaves := m.Bound.Opposite() == leg, shape.Exit(m) == leg
		if enters && !counted[g] {
			lanesIn, counted[g] = lanesIn+g.Count, true
		}
		if leaves {
			lanesOut = max(lanesOut, g.Count)
		}
		if enters || leaves && m.Turn == timing.Through {
			met = slices.Concat(met, protected, PhasesOf(g.Permitted, m.Turn.String()))
		} else if m.Turn == timing.Through && turned(m.Bound, timing.Right) == leg {
			beside = slices.Concat(protected, beside) // the nearer stream's phase comes first
		} else if m.Turn == timing.Through {
			beside = append(beside, protected...)
		}
	})
	phases := slices.DeleteFunc(append(walkersOnly(doc, x), beside...), func(id string) bool { return slices.Contains(met, id) })
	phases = append([]string{}, phases[:min(1, len(phases))]...)
	eachTurn(x, func(m timing.MovementID, g *study.Lanes) {
		turn := m.Turn.String()
		if protected := PhasesOf(g.Phases, turn); len(phases) > 0 && shape.Exit(m) == leg && slices.Contains(protected, phases[0]) {
			SetPhasesOf(&g.Phases, g.Turns, turn, without(protected, phases[0]))
			SetPhasesOf(&g.Permitted, g.Turns, turn, append(slices.Clone(PhasesOf(g.Permitted, turn)), phases[0]))
		}
	})
	id = numbered(id, func(id string) bool {
		return slices.ContainsFunc(x.Crossings, func(c study.Crossing) bool { return c.ID == id })
	})
	length := math.Ceil(float64(lanesIn+lanesOut) * usual[doc.Units].lane)
	x.Crossings = append(x.Crossings, study.Crossing{ID: id, Leg: leg.String(), Length: max(length, usual[doc.Units].lane), Phases: phases})
	SetGuess(&x.Guesses, "crossings", true)
}

// walkersOnly lists the phases that serve a crossing and no vehicles, here or at a junction on the same controller.
func walkersOnly(doc *study.Document, x *study.Intersection) (ids []string) {
	for _, c := range x.Crossings {
		ids = append(ids, c.Phases...)
	}
	for _, member := range runBy(doc, x) {
		eachTurn(member, func(m timing.MovementID, g *study.Lanes) {
			for _, id := range slices.Concat(PhasesOf(g.Phases, m.Turn.String()), PhasesOf(g.Permitted, m.Turn.String())) {
				ids = without(ids, id)
			}
		})
	}
	return ids
}
