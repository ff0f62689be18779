package flow

import (
	"math"

	"retime/timing"
)

// profile holds a value for each step of a period.
type profile = []float32

// lights is a node's plan, laid over its period on the node's own clock, whose zero is its offset.
type lights struct {
	plan   *timing.Plan
	period timing.Tenths
	steps  int
	step   float64 // s
	// service holds, for each lane of each link, the vehicles that its green lets go in each step.
	service [][]profile
}

// mostSteps keeps an absurd cycle from taking all memory: its steps are longer instead.
const mostSteps = 360

func (m *Model) newLights(n int, plan *timing.Plan, period timing.Tenths) *lights {
	node := &m.Nodes[n]
	steps := min(max(int((period+timing.Second/2)/timing.Second), 1), mostSteps)
	l := &lights{plan, period, steps, float64(period.Seconds()) / float64(steps), make([][]profile, len(node.links))}
	local := *plan
	local.Offset = 0
	line := timing.NewTimeline(node.Signal, &local)
	const scratchProfiles = 3
	store := newProfiles(len(node.streams)+scratchProfiles, steps)
	rows := make([]profile, len(node.streams))
	p := painter{l, node.Signal, m.std, line, store.take(), store.take(), store.take()}
	for i, index := range node.links {
		lanes := m.links[index].lanes
		l.service[i] = rows[:len(lanes)]
		rows = rows[len(lanes):]
		for k := range lanes {
			l.service[i][k] = store.take()
			if lanes[k].flow > 0 {
				p.paintLane(l.service[i][k], &lanes[k])
			}
		}
	}
	return l
}

// painter turns a timeline into profiles.
type painter struct {
	*lights
	signal           *timing.Signal
	std              *timing.Standard
	line             *timing.Timeline
	green, any, sent profile // scratch
}

// paint sets each step to the part of it that is effective green.
func (p *painter) paint(into profile, own *lane, greens []timing.Green) {
	clear(into)
	cycle := float64(p.plan.Cycle.Seconds()) / p.step
	for _, g := range greens {
		w := p.signal.EffectiveGreen(own.Group, g, p.plan.Cycle, p.std)
		for repeat := range int(p.period / p.plan.Cycle) {
			from := float64(w.Start)/p.step + float64(repeat)*cycle
			to := from + float64(w.Length)/p.step
			for t, at := int(from), int(from)%p.steps; float64(t) < to; t++ {
				part := float32(1)
				if float64(t) < from || float64(t+1) > to {
					part = float32(math.Min(to, float64(t+1)) - math.Max(from, float64(t)))
				}
				into[at] = min(into[at]+part, 1)
				at = wrap(at+1, p.steps)
			}
		}
	}
}

func (p *painter) paintLane(service profile, own *lane) {
	turns := p.line.Turns[own.firstTurn : own.firstTurn+len(own.Turns)]
	rate := float32(own.saturation * p.step)
	// A given saturation flow already holds whatever the lane's turns do to each other.
	if own.Group.SaturationFlow <= 0 && differ(own, turns) {
		p.paintShared(service, own, turns, rate)
	} else {
		p.paint(service, own, turns[own.Main].Greens)
		for t := range service {
			service[t] *= rate
		}
	}
	if own.PermittedSaturationFlow <= 0 {
		return
	}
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
	p.paint(p.green, own, arrows)
	slower := float32(own.PermittedSaturationFlow / own.SaturationFlow)
	for t, arrow := range p.green {
		if service[t] > 0 {
			service[t] = service[t]*slower + rate*arrow*(1-slower)
		}
	}
}

// differ reports whether the turns of a lane that have traffic see different greens.
func differ(own *lane, turns []timing.TurnLights) bool {
	main := turns[own.Main].Greens
	for t := range turns {
		if own.Turns[t].Flow == 0 || len(turns[t].Greens) == 0 {
			continue
		}
		if len(turns[t].Greens) != len(main) {
			return true
		}
		for i, g := range turns[t].Greens {
			if g.Span != main[i].Span {
				return true
			}
		}
	}
	return false
}

// paintShared lets a lane run while any of its turns is green, but only until a vehicle
// whose turn is red comes to its head. With a share p held, (1 − p)/p vehicles get by.
func (p *painter) paintShared(service profile, own *lane, turns []timing.TurnLights, rate float32) {
	clear(p.any)
	clear(p.sent)
	for t := range turns {
		if share := float32(own.Turns[t].Flow / own.Flow); share > 0 {
			p.paint(p.green, own, turns[t].Greens)
			for i, g := range p.green {
				p.any[i] = max(p.any[i], g)
				p.sent[i] += share * g
			}
		}
	}
	const everyone = 0.999
	lanes := float32(own.count)
	unblocked := float32(1)
	for range 2 { // the first round finds the state at the start
		for t, green := range p.any {
			moving := p.sent[t] / max(green, 1e-6)
			if green == 0 || moving > everyone {
				service[t] = rate * green
				unblocked = 1
				continue
			}
			// Of several lanes, only the outermost holds a turn; the through traffic holds them all.
			blocking := float32(1)
			if moving > 0.5 {
				blocking = 1 / lanes
			}
			held := min((1-moving)/blocking, everyone)
			passing := rate * green * blocking * unblocked
			passing = min(passing, unblocked*(1-held)/held)
			unblocked -= passing * held / (1 - held)
			service[t] = rate*green*(1-blocking) + passing
		}
	}
}
