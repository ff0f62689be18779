package scenario

import (
	"slices"

	"retime/timing"
)

// leastWalk lets the people who wait step off, however the plan cuts the walk.
const leastWalk = 4 * timing.Second

// crosswalk takes pedestrians over the lanes that leave a junction by one leg, where turns meet them.
type crosswalk struct {
	site   *site
	over   *road
	number int         // within the junction
	flow   timing.Flow // both ways
	phases []timing.PhaseID
	walks  []timing.Span // in the fixed program
	signal int           // its place in the program's state
}

// addCrosswalks gives one to each leg on which pedestrians are counted. The left and the right turn into
// a leg meet the same people, so the larger count stands. It returns how many have no phase to walk in.
func (c *controller) addCrosswalks() (unserved int) {
	for _, s := range c.sites {
		for _, out := range s.out {
			var flow timing.Flow
			for _, l := range s.links {
				if l.to == out && l.turn != timing.Through {
					flow = max(flow, l.from.approach.Movement(l.turn).Pedestrians)
				}
			}
			if flow < 0.5 { // it rounds to nobody
				continue
			}
			w := &crosswalk{site: s, over: out, number: len(s.crosswalks), flow: flow}
			w.phases = w.choosePhases(c.plan)
			if len(w.phases) == 0 {
				unserved++
				continue
			}
			s.crosswalks = append(s.crosswalks, w)
			c.crosswalks = append(c.crosswalks, w)
		}
	}
	return unserved
}

// stated returns the study's own crossing of the leg, or nil.
func (w *crosswalk) stated() *timing.Crossing {
	for i, c := range w.site.Crossings {
		if c.Leg == w.over.fromLeg {
			return &w.site.Crossings[i]
		}
	}
	return nil
}

// choosePhases returns those of the study's crossing, or else of the traffic that runs beside the
// crosswalk. It passes over a phase whose through traffic uses the leg, and takes a turn's arrow last.
func (w *crosswalk) choosePhases(plan *timing.Plan) []timing.PhaseID {
	unplanned := func(id timing.PhaseID) bool { return plan.Phase(id) == nil }
	if c := w.stated(); c != nil && !slices.ContainsFunc(c.Phases, unplanned) && len(c.Phases) > 0 {
		return c.Phases
	}
	leg := w.over.fromLeg
	phasesOf := func(test func(*link) bool) (ids []timing.PhaseID) {
		for _, l := range w.site.links {
			if test(l) && !l.served().Free {
				ids = slices.Concat(ids, l.served().Protected, l.served().Permitted)
			}
		}
		slices.Sort(ids)
		return slices.Compact(ids)
	}
	turnsIn := func(from *road, side func(timing.Turn) bool) bool {
		return slices.ContainsFunc(w.site.links, func(l *link) bool { return l.from == from && l.to == w.over && side(l.turn) })
	}
	// onRight says that the crosswalk lies along the right of an approach.
	onRight := func(from *road) bool {
		return turnsIn(from, timing.Turn.Rightward) || heading(from.approach.Bound).right().distance(heading(leg)) < 0.1
	}
	across := phasesOf(func(l *link) bool { return l.turn == timing.Through && (l.to == w.over || l.from.toLeg == leg) })
	leaving := phasesOf(func(l *link) bool { return l.from.toLeg == leg && l.turn.Leftward() })
	for _, beside := range []func(*link) bool{
		func(l *link) bool { return l.turn == timing.Through && onRight(l.from) },
		func(l *link) bool { return l.turn.Leftward() && onRight(l.from) }, // the stem of a T
		func(l *link) bool { return l.turn.Rightward() && l.to == w.over },
		func(l *link) bool { return l.turn == timing.Through && turnsIn(l.from, timing.Turn.Leftward) },
		func(l *link) bool { return l.turn.Leftward() && l.to == w.over },
	} {
		ids := slices.DeleteFunc(phasesOf(beside), func(id timing.PhaseID) bool {
			return unplanned(id) || slices.Contains(across, id) || slices.Contains(leaving, id)
		})
		if len(ids) > 0 {
			return ids
		}
	}
	return nil
}

// timeWalks finds when people may step off. A pretimed signal rests in walk, as in a [timing.Timeline]. Under
// actuation the walk is the whole green: a step for the flashing would hold the phase when nobody has come.
func (w *crosswalk) timeWalks(c *controller) {
	starts := c.plan.Starts()
	for i, t := range c.plan.Phases {
		if !slices.Contains(w.phases, t.ID) {
			continue
		}
		walk := timing.Span{Start: starts[i], Length: t.LPI + t.Green()}
		if c.signal.Control == timing.Pretimed {
			walk.Length = max(walk.Length-t.Flashing, min(leastWalk, walk.Length))
		}
		w.walks = append(w.walks, walk)
	}
}

// walkSignals spells what the controller's crosswalks are shown.
func (c *controller) walkSignals(walk byte, walking func(*crosswalk) bool) string {
	letters := make([]byte, len(c.crosswalks))
	for i, w := range c.crosswalks {
		letters[i] = red
		if walking(w) {
			letters[i] = walk
		}
	}
	return string(letters)
}

func (w *crosswalk) walksAt(at, cycle timing.Tenths) bool {
	return slices.ContainsFunc(w.walks, func(s timing.Span) bool { return s.Contains(at, cycle) })
}
