package flow

import (
	"cmp"
	"math"
	"slices"

	"retime/timing"
)

// profile holds a value for each step of a period.
type profile = []float32

// lights is a node's plan, laid over its period on the node's own clock, whose zero is its offset.
type lights struct {
	planned *timing.Plan
	// guaranteed is the timeline of the planned splits, once it has been asked for.
	guaranteed *timing.Timeline
	// plan and line are what runs on average, which at an actuated signal is not what was planned.
	plan   *timing.Plan
	line   *timing.Timeline
	spare  []timing.Seconds
	period timing.Tenths
	steps  int
	step   float64      // s
	lanes  []laneLights // in the order of the node's streams
}

// laneLights is what a lane group is shown.
type laneLights struct {
	// service is the vehicles that its main turn's green lets go in each step, if nothing holds them up.
	service profile
	// turns holds the green of each turn with traffic, but only where one may hold the others up.
	// Turns that have the main turn's green share its profile.
	turns  []profile
	differ bool
	onRed  profile // vehicles; nil if none may turn on red
	// reserve is the share by which its capacity grows when a long queue holds the green.
	reserve float64
}

func (s *State) shown(at laneRef) *laneLights {
	return &s.lights[s.links[at.link].node].lanes[s.lane(at).stream]
}

// mostSteps keeps an absurd cycle from taking all memory: its steps are longer instead.
const mostSteps = 360

// newLights lays a plan over a period. A free signal has its own, which is its mean cycle.
func (m *Model) newLights(n int, plan *timing.Plan, period timing.Tenths) *lights {
	node := &m.Nodes[n]
	local := *plan
	local.Offset = 0
	mean := node.actuation.Mean(&local)
	if plan.Free {
		period = mean.Plan.Cycle
	}
	steps := min(max(int((period+timing.Second/2)/timing.Second), 1), mostSteps)
	l := &lights{planned: plan, plan: mean.Plan, line: timing.NewTimeline(node.Signal, mean.Plan), spare: mean.Spare,
		period: period, steps: steps, step: float64(period.Seconds()) / float64(steps), lanes: make([]laneLights, len(node.streams))}
	if mean.Plan == &local {
		l.guaranteed = l.line
	}
	p := m.newPainter(n, l)
	for _, index := range node.links {
		for k := range m.links[index].lanes {
			if own := &m.links[index].lanes[k]; own.flow > 0 {
				l.lanes[own.stream] = p.paintLane(own)
			}
		}
	}
	return l
}

// painter turns a timeline into profiles.
type painter struct {
	*lights
	node  *Node
	std   *timing.Standard
	store *profiles
}

func (m *Model) newPainter(n int, l *lights) painter {
	node := &m.Nodes[n]
	return painter{l, node, m.std, newProfiles(node.profiles, l.steps)}
}

// green returns the part of each step that is effective green.
func (p *painter) green(own *lane, greens []timing.Green) profile {
	into := p.store.take()
	for _, g := range greens {
		p.paint(into, p.node.Signal.EffectiveGreen(own.Group, g, p.plan.Cycle, p.std), 1)
	}
	if len(greens) > 1 {
		for t, part := range into {
			into[t] = min(part, 1)
		}
	}
	return into
}

// paint adds a value to each step, as far as a window covers it in each cycle of the period.
func (p *painter) paint(into profile, w timing.Window, value float32) {
	cycle := float64(p.plan.Cycle.Seconds()) / p.step
	for repeat := range int(p.period / p.plan.Cycle) {
		from := float64(w.Start)/p.step + float64(repeat)*cycle
		to := from + float64(w.Length)/p.step
		at := int(from) % p.steps
		for t := int(from); float64(t) < to; t++ {
			part := float32(1)
			if float64(t) < from || float64(t+1) > to {
				part = float32(math.Min(to, float64(t+1)) - math.Max(from, float64(t)))
			}
			into[at] += part * value
			at = wrap(at+1, p.steps)
		}
	}
}

func (p *painter) paintLane(own *lane) (shown laneLights) {
	turns := p.line.Turns[own.firstTurn : own.firstTurn+len(own.Turns)]
	main := turns[own.Main].Greens
	shown.service = p.green(own, main)
	// A given saturation flow already holds whatever the lane's turns do to each other at the stop line.
	differs := func(t int) bool {
		return own.Group.SaturationFlow <= 0 && own.Turns[t].Flow > 0 && len(turns[t].Greens) > 0 &&
			!slices.EqualFunc(turns[t].Greens, main, func(a, b timing.Green) bool { return a.Span == b.Span })
	}
	for t := range turns {
		shown.differ = shown.differ || own.PermittedSaturationFlow <= 0 && differs(t)
	}
	if shown.differ || own.yielding > 0 {
		mainGreen := p.store.take()
		copy(mainGreen, shown.service)
		shown.turns = make([]profile, len(turns))
		for t := range turns {
			switch {
			case differs(t):
				shown.turns[t] = p.green(own, turns[t].Greens)
			case own.Turns[t].Flow > 0:
				shown.turns[t] = mainGreen
			}
		}
	}
	rate := float32(own.saturation * p.step)
	scale(shown.service, rate)
	if own.PermittedSaturationFlow > 0 {
		p.slowToPermitted(shown.service, own, turns, rate)
	}
	if shown.turns == nil {
		own.limitToFeeders(shown.service, p.step)
	}
	for _, flow := range p.node.Signal.OnRed(own.Stream, p.node.streams, p.plan, p.line, p.std) {
		if shown.onRed == nil {
			shown.onRed = p.store.take()
		}
		p.paint(shown.onRed, flow.Window, float32(perSecond(flow.Rate)*p.step))
	}
	if p.spare != nil {
		shown.reserve = p.reserve(own, &turns[own.Main], float64(sum(shown.service)+sum(shown.onRed)))
	}
	return shown
}

// countedOn is the share of its early green that a search lets a coordinated phase count on. A plan
// that needs all of it fails whenever the side streets are busy.
const countedOn = 0.5

// reserve sets what a lane could pass in its phase's spare time against the vehicles that it can in the
// period. At a free signal that time also lengthens the cycle.
func (p *painter) reserve(own *lane, main *timing.TurnLights, vehicles float64) float64 {
	greens := main.Protected
	rate := own.saturation
	if len(greens) == 0 {
		greens = main.Greens
		rate = cmp.Or(perSecond(own.PermittedSaturationFlow), rate)
	}
	if len(greens) == 0 || main.Free || vehicles <= 0 {
		return 0
	}
	spare := float64(p.spare[slices.IndexFunc(p.plan.Phases, func(t timing.PhaseTime) bool { return t.ID == greens[0].Last })])
	switch {
	case spare < 0 && own.spread == 0:
		return 0
	case spare < 0:
		spare *= 1 - countedOn
	}
	cycle := float64(p.plan.Cycle.Seconds())
	growth := max(1+spare*rate*float64(p.period/p.plan.Cycle)/vehicles, countedOn)
	if p.plan.Free {
		growth = max(growth*cycle/(cycle+spare), 1)
	}
	return growth - 1
}

// slowToPermitted applies a lane's given permitted saturation flow, except on its arrows.
func (p *painter) slowToPermitted(service profile, own *lane, turns []timing.TurnLights, rate float32) {
	turn := own.Main
	for t := range turns {
		if turns[t].Turn.Leftward() && own.Turns[t].Flow > 0 && len(own.Turns[t].GivesWayTo) > 0 {
			turn = t
		}
	}
	arrows := turns[turn].Protected
	if turns[turn].SharesThrough && len(own.Turns[turn].GivesWayTo) > 0 && len(own.Group.Turns[turn].Permitted) == 0 {
		arrows = nil
	}
	slower := float32(own.PermittedSaturationFlow / own.SaturationFlow)
	scale(service, slower)
	if len(arrows) == 0 {
		return
	}
	for t, arrow := range p.green(own, arrows) {
		if service[t] > 0 {
			service[t] += rate * arrow * (1 - slower)
		}
	}
}
