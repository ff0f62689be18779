package scenario

import (
	"slices"

	"retime/internal/format/sumo"
	"retime/timing"
)

// actuate gives an actuated signal SUMO's NEMA controller or, if that cannot run its plan, SUMO's
// plainer actuated one. The findings say where either departs from the plan.
func (c *controller) actuate(std *timing.Standard) []timing.Finding {
	if c.signal.Control == timing.Pretimed {
		return nil
	}
	rings := sumo.NewRings(c.signal, c.plan, std, timing.Second)
	switch {
	case rings == nil:
		c.inOrder = true
		return sumo.Warnings(c.signal, timing.Say("SUMO's NEMA controller cannot hold its rings or cycle, so it has the `actuated` type, which skips no phase"))
	case c.overlaps():
		c.inOrder = true
		return sumo.Warnings(c.signal, timing.Say("SUMO's NEMA controller cannot keep a green from one phase into the next, so it has the `actuated` type, which skips no phase"))
	}
	rings.AllowForSampling(timing.Second)
	departures := rings.Departures()
	if rings.EvenClearances() {
		departures = append(departures, timing.Say("SUMO's NEMA controller can stall at a barrier unless the clearances beside it are equal, so the shorter ones have more all-red"))
	}
	c.rings = rings
	c.states = c.phaseStates(rings)
	c.wire(std)
	return sumo.Warnings(c.signal, departures...)
}

// nemaLogic writes the NEMA program, once right of way is settled. Where a phase cannot show a turn on
// red, as beside its own permitted left turn, the other ring's phase does.
func (c *controller) nemaLogic() *sumo.Logic {
	states := map[timing.PhaseID]string{}
	for id, state := range c.states {
		states[id] = c.withoutDeadlocks(state)
	}
	logic := c.rings.Logic(states)
	for _, in := range c.inputs {
		logic.Set(in.lane, in.detector)
	}
	return &logic
}

// overlaps reports whether traffic keeps its right of way through a change of phase. Right turns
// do not count, since a stop of a few seconds costs them little.
func (c *controller) overlaps() bool {
	return slices.ContainsFunc(c.lights, func(l *timing.TurnLights) bool {
		return !l.Turn.Rightward() && slices.ContainsFunc(l.Protected, func(g timing.Green) bool {
			return g.First != g.Last || g.Length == c.plan.Cycle && !l.Free
		})
	})
}

// phaseStates returns what each phase shows. Actuation can bring together phases that the plan
// keeps apart, so a link has right of way only if it has so beside each phase of the other ring.
func (c *controller) phaseStates(rings *sumo.Rings) map[timing.PhaseID]string {
	own := map[timing.PhaseID][]byte{}
	for _, id := range rings.Phases() {
		own[id] = c.stateOf(id)
		for _, s := range c.sites {
			for _, l := range s.links {
				if own[id][l.signal] == minor && !l.turn.Leftward() && !l.served().Free {
					own[id][l.signal] = major
				}
			}
			s.turnOnRed(own[id])
		}
	}
	for _, pair := range rings.Pairs() {
		state := c.stateOf(pair[:]...)
		c.settle(state)
		for _, id := range pair {
			for i, letter := range own[id] {
				if letter == major {
					own[id][i] = state[i]
				}
			}
		}
	}
	states := map[timing.PhaseID]string{}
	for id, state := range own {
		// SUMO 1.15 crashes on a crossing with a major green, for which it finds no detector. A minor one serves alike.
		states[id] = string(state) + c.walkSignals(minor, func(w *crosswalk) bool { return slices.Contains(w.phases, id) })
	}
	return states
}

// stateOf is what the links are shown while some phases are green, before right of way is settled.
func (c *controller) stateOf(phases ...timing.PhaseID) []byte {
	state := make([]byte, len(c.lights))
	for _, s := range c.sites {
		for _, l := range s.links {
			turn := l.served()
			permits := func(id timing.PhaseID) bool { return slices.Contains(turn.Permitted, id) }
			protects := func(id timing.PhaseID) bool { return slices.Contains(turn.Protected, id) && !permits(id) }
			switch {
			case !turn.Free && slices.ContainsFunc(phases, protects):
				state[l.signal] = major
			case turn.Free || slices.ContainsFunc(phases, permits):
				state[l.signal] = minor
			default:
				state[l.signal] = red
			}
		}
	}
	return state
}

// runInOrder lets detectors shorten the steps of the fixed program in which no phase is changing.
func (c *controller) runInOrder(std *timing.Standard) {
	starts := c.plan.Starts()
	steps := make([]sumo.Step, len(c.steps))
	var passage timing.Tenths
	at := c.plan.Offset
	for i, s := range c.steps {
		step := sumo.Step{State: s.state, Length: s.duration}
		fixed := false
		for k, t := range c.plan.Phases {
			into := (at - starts[k]).Mod(c.plan.Cycle)
			if into >= t.Split {
				continue
			}
			set := sumo.SettingOf(c.signal, c.plan, std, t.ID)
			green := into >= t.LPI && into < t.LPI+t.Green()
			fixed = fixed || !green || set.Recall == timing.RecallMax && !set.Coordinated
			step.Held = step.Held || set.Coordinated
			step.Least = max(step.Least, min(max(set.Least, timing.Second), s.duration))
			passage = max(passage, set.Passage)
		}
		if fixed {
			step.Least = 0
			step.Held = false
		}
		steps[i] = step
		at += s.duration
	}
	if !c.plan.Free && !slices.ContainsFunc(steps, func(s sumo.Step) bool { return s.Held }) {
		for i := range steps {
			steps[i].Least = 0 // nothing would take up the time saved, and the offset would drift
		}
	}
	c.actuated = new(sumo.Actuated(steps, c.plan, c.plan.Offset))
	c.actuated.Set("max-gap", passage.String())
}
