package scenario

import (
	"cmp"
	"slices"
	"strings"

	"retime/internal/format/sumo"
	"retime/timing"
)

// controller is a traffic light: one program for the links of all its junctions.
type controller struct {
	signal     *timing.Signal
	plan       *timing.Plan
	sites      []*site
	lights     []*timing.TurnLights // by link
	crosswalks []*crosswalk         // which follow the links in a state
	steps      []step               // the plan in fixed time
	// shown holds every state that the lights may show.
	shown     []string
	heldOnRed bool // a turn on red waits in some step

	// The rest is for an actuated signal.
	actuated  *sumo.Logic
	rings     *sumo.Rings // nil unless it has the NEMA controller
	states    map[timing.PhaseID]string
	inOrder   bool // it has the `actuated` type instead
	detectors []detector
	inputs    []wiring
	relays    int
}

// step is a stretch of the program in which no light changes.
type step struct {
	duration timing.Tenths
	state    string
}

// SUMO's letters for what a link is shown.
const (
	major  = 'G'
	minor  = 'g' // green, giving way
	yellow = 'y'
	red    = 'r'
	onRed  = 's' // may go after stopping, giving way
)

func (c *controller) id() string { return c.sites[0].id }

// program makes the controller's programs, and the right of way that they need.
func (c *controller) program(std *timing.Standard) []timing.Finding {
	c.cutTimeline()
	findings := c.actuate(std)
	for _, s := range c.sites {
		s.giveWayOnRed(c.shown)
		s.settlePriority()
	}
	for i, s := range c.steps {
		c.steps[i].state = c.withoutDeadlocks(s.state)
		c.heldOnRed = c.heldOnRed || c.rings == nil && c.steps[i].state != s.state
	}
	switch {
	case c.rings != nil:
		c.actuated = c.nemaLogic()
	case c.inOrder:
		c.runInOrder(std)
	}
	return findings
}

// cutTimeline makes a step of each change. The first starts at the plan's offset, which is how
// SUMO reads a program's own offset.
func (c *controller) cutTimeline() {
	line := timing.NewTimeline(c.signal, c.plan)
	for _, s := range c.sites {
		for _, l := range s.links {
			group := s.groupOf(l)
			i := slices.IndexFunc(line.Turns, func(t timing.TurnLights) bool { return t.Group == group && t.Turn == l.turn })
			l.signal = len(c.lights)
			c.lights = append(c.lights, &line.Turns[i])
		}
	}
	changes := []timing.Tenths{0, line.Cycle}
	for _, l := range c.lights {
		for _, g := range slices.Concat(l.Greens, l.Protected) {
			for _, into := range []timing.Tenths{0, g.Length, g.Length + g.Yellow} {
				changes = append(changes, (g.Start + into - c.plan.Offset).Mod(line.Cycle))
			}
		}
	}
	for i, w := range c.crosswalks {
		w.signal = len(c.lights) + i
		w.timeWalks(c)
		for _, walk := range w.walks {
			changes = append(changes, (walk.Start - c.plan.Offset).Mod(line.Cycle), (walk.Start + walk.Length - c.plan.Offset).Mod(line.Cycle))
		}
	}
	slices.Sort(changes)
	changes = slices.Compact(changes)
	for i, at := range changes[:len(changes)-1] {
		state := make([]byte, len(c.lights))
		for k, l := range c.lights {
			state[k] = shown(l, at+c.plan.Offset, line.Cycle)
		}
		c.settle(state)
		state = append(state, c.walkSignals(major, func(w *crosswalk) bool { return w.walksAt(at+c.plan.Offset, line.Cycle) })...)
		if last := len(c.steps) - 1; last >= 0 && c.steps[last].state == string(state) {
			c.steps[last].duration += changes[i+1] - at
		} else {
			c.steps = append(c.steps, step{changes[i+1] - at, string(state)})
		}
	}
}

// settle completes a state with its right of way and its turns on red.
func (c *controller) settle(state []byte) {
	for _, s := range c.sites {
		s.giveWay(state, c.lights)
		s.turnOnRed(state)
	}
	c.shown = append(c.shown, string(state))
}

func shown(l *timing.TurnLights, at, cycle timing.Tenths) byte {
	for _, g := range l.Greens {
		if g.Contains(at, cycle) {
			if slices.ContainsFunc(l.Protected, func(p timing.Green) bool { return p.Contains(at, cycle) }) {
				return major
			}
			return minor
		}
		if (timing.Span{Start: g.Start + g.Length, Length: g.Yellow}).Contains(at, cycle) {
			return yellow
		}
	}
	return red
}

// giveWay settles a state so that no two foes both have right of way. Protected links
// come first, and then the ranks of an unsignalled crossroads.
func (s *site) giveWay(state []byte, lights []*timing.TurnLights) {
	var moving []int
	for i, l := range s.links {
		if state[l.signal] != red {
			moving = append(moving, i)
		}
	}
	standing := func(l *link) int {
		switch {
		case lights[l.signal].Free && l.turn != timing.Through:
			return 2
		case state[l.signal] == minor, l.turn.Leftward() && (lights[l.signal].SharesThrough || state[l.signal] == yellow):
			return 1
		case l.turn.Rightward() && state[l.signal] == yellow:
			return 1
		}
		return 0
	}
	slices.SortStableFunc(moving, func(i, k int) int {
		return cmp.Or(standing(s.links[i])-standing(s.links[k]), s.links[i].rank()-s.links[k].rank())
	})
	for n, i := range moving {
		l := s.links[i]
		if state[l.signal] == yellow {
			continue
		}
		if !l.turn.Leftward() {
			state[l.signal] = major
		}
		for _, k := range moving[:n] {
			if foe := s.links[k]; l.foes[k] {
				state[l.signal] = minor
				if state[foe.signal] != yellow && !l.yieldsTo[k] {
					l.yieldsTo[k], l.meets = true, append(l.meets, foe)
				}
			}
		}
	}
}

// turnOnRed opens the links that may go on red.
func (s *site) turnOnRed(state []byte) {
	for _, l := range s.links {
		if l.onRed && state[l.signal] == red {
			state[l.signal] = onRed
		}
	}
}

// giveWayOnRed has a turn on red give way to every foe that is shown green or yellow meanwhile.
// The foe may give way to it in another step: SUMO lets a major green go first.
func (s *site) giveWayOnRed(states []string) {
	for _, l := range s.links {
		for _, state := range states {
			if state[l.signal] != onRed {
				continue
			}
			for k, foe := range s.links {
				if shown := state[foe.signal]; l.foes[k] && shown != red && shown != onRed {
					l.yieldsTo[k] = true
				}
			}
		}
	}
}

// withoutDeadlocks holds each turn on red that would give way to a link which gives way to it too.
// SUMO refuses a program with such a state.
func (c *controller) withoutDeadlocks(given string) string {
	state := []byte(given)
	for _, s := range c.sites {
		for i, l := range s.links {
			for k, foe := range s.links {
				givesWay := state[foe.signal] == minor || state[foe.signal] == onRed
				if state[l.signal] == onRed && givesWay && l.yieldsTo[k] && foe.yieldsTo[i] {
					state[l.signal] = red
				}
			}
		}
	}
	return string(state)
}

func (c *controller) write(d *document, programID string) {
	d.line(1, `<tlLogic id="%s" type="static" programID="%s" offset="%v">`, c.id(), programID, c.plan.Offset)
	for _, s := range c.steps {
		d.line(2, `<phase duration="%v" state="%s"/>`, s.duration, s.state+strings.Repeat(string(major), c.relays))
	}
	d.line(1, "</tlLogic>")
}

func (t *town) programsXML() []byte {
	d := newDocument("additional")
	for _, c := range t.controllers {
		if c.actuated == nil {
			c.write(d, "retime")
			continue
		}
		c.writeDetectors(d)
		c.actuated.ID = c.id()
		c.actuated.Program = "retime"
		d.element(c.actuated)
	}
	return d.end("additional")
}
