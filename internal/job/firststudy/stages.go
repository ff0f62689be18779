package firststudy

import (
	"cmp"
	"slices"

	"retime/internal/field/counts"
	"retime/timing"
)

type stage struct {
	id      string
	purpose timing.Phrase
	// approaches are those of a main stage. A leading arrow and a pedestrian stage have none.
	approaches []*approach
}

type crossing struct {
	leg   timing.Compass
	lanes int
	stage *stage
}

func (j *junction) addStage(purpose timing.Phrase, approaches ...*approach) *stage {
	s := &stage{string(rune('A' + len(j.stages))), purpose, approaches}
	j.stages = append(j.stages, s)
	return s
}

// guessStages gives each street a stage, the busiest first. Only approaches that face each
// other share one. Arrows lead, since a lagging one traps the opposing left turn.
func (j *junction) guessStages() {
	busiestFirst := slices.SortedStableFunc(slices.Values(j.approaches), func(a, b *approach) int {
		return cmp.Compare(j.busiest(b, anyTurn), j.busiest(a, anyTurn))
	})
	for _, a := range busiestFirst {
		b := a.opposite
		switch {
		case a.main != nil:
		case b == nil:
			a.main = j.addStage(timing.Say("%s", a.Bound.Bound()), a)
		default:
			j.addLead(a, b)
			a.main = j.addStage(timing.Say("%s and %s", a.Bound.Bound(), b.Bound.Bound()), a, b)
			b.main = a.main
		}
	}
}

func (j *junction) addLead(a, b *approach) {
	switch {
	case a.protected && b.protected:
		a.lead = j.addStage(timing.Say("left arrows for %s and %s", a.Bound.Bound(), b.Bound.Bound()))
		b.lead = a.lead
	case a.protected:
		a.lead = j.addStage(timing.Say("%s alone, with a left arrow", a.Bound.Bound()))
	case b.protected:
		j.addLead(b, a)
	}
}

// service returns the stages in which a turn has right of way, and those in which it gives way.
func (j *junction) service(a *approach, g *group, turn timing.Turn) (protected, permitted []*stage) {
	stages := []*stage{a.main}
	if a.lead != nil && a.opposite.lead == nil {
		stages = []*stage{a.lead, a.main}
	}
	switch {
	case turn.Leftward() && a.lead != nil && g.lanes > 1: // two lanes do not turn through gaps
		return []*stage{a.lead}, nil
	case turn.Leftward() && a.lead != nil:
		return []*stage{a.lead}, []*stage{a.main}
	case turn.Leftward() && a.opposite != nil, turn.Rightward() && a.opposite != nil && j.meetsLeftTurn(a, turn), j.meetsWalkers(a, turn):
		return nil, stages
	}
	return stages, nil
}

// meetsLeftTurn reports whether a right turn may cut across a left turn from the other side,
// as it can where there are skewed legs.
func (j *junction) meetsLeftTurn(a *approach, turn timing.Turn) bool {
	skewed := slices.ContainsFunc(j.approaches, func(other *approach) bool { return (other.Bound-a.Bound)%2 != 0 })
	return turn == timing.SharpRight || skewed || a.opposite.Movement(timing.SharpLeft) != nil
}

func (j *junction) meetsWalkers(a *approach, turn timing.Turn) bool {
	exit := j.shape.Exit(timing.MovementID{Bound: a.Bound, Turn: turn})
	return slices.ContainsFunc(j.crossings, func(c crossing) bool { return c.leg == exit && c.stage == a.main })
}

// guessCrossings puts a crossing on every leg, if anyone on foot was counted. A signal with
// one street and no other can only be there for them.
func (j *junction) guessCrossings() {
	oneStreet := !slices.ContainsFunc(j.approaches, func(a *approach) bool { return a.main != j.approaches[0].main })
	walked := slices.ContainsFunc(j.count.Days, func(d *counts.Day) bool {
		return slices.ContainsFunc(d.Intervals, func(i counts.Interval) bool { return i.Pedestrians > 0 })
	})
	if !walked && !oneStreet {
		return
	}
	var exclusive *stage
	for leg := timing.North; leg <= timing.NorthWest; leg++ {
		c := crossing{leg, j.lanesOn(leg), j.stageBeside(leg)}
		if c.lanes == 0 {
			continue
		}
		if c.stage == nil && exclusive == nil {
			exclusive = j.addStage(timing.Say("pedestrians only"))
		}
		c.stage = cmp.Or(c.stage, exclusive)
		j.crossings = append(j.crossings, c)
	}
}

// lanesOn counts the lanes that enter by a leg, and those that its traffic needs to leave.
func (j *junction) lanesOn(leg timing.Compass) int {
	in, out := 0, 0
	for _, a := range j.approaches {
		for _, g := range a.groups {
			if a.Bound.Opposite() == leg {
				in += g.lanes
			}
			for _, turn := range g.turns {
				if j.shape.Exit(timing.MovementID{Bound: a.Bound, Turn: turn}) == leg {
					out = max(out, g.lanes)
				}
			}
		}
	}
	return in + out
}

// stageBeside returns a stage in which no traffic enters by a leg or runs straight into it.
func (j *junction) stageBeside(leg timing.Compass) *stage {
	endangers := func(a *approach) bool {
		ahead := j.shape.Exit(timing.MovementID{Bound: a.Bound, Turn: timing.Through})
		return a.Bound.Opposite() == leg || a.Movement(timing.Through) != nil && ahead == leg
	}
	for _, s := range j.stages {
		if len(s.approaches) > 0 && !slices.ContainsFunc(s.approaches, endangers) {
			return s
		}
	}
	return nil
}
