package timing

import (
	"cmp"
	"math"
	"slices"
)

// Turns on red. A driver stops, and then needs a gap in the traffic that crosses the turn or enters
// its exit. No gap opens while that traffic's queue discharges. Afterwards, against a flow v, turns go at
//
//	c = v·e^(−v·tc) / (1 − e^(−v·tf))      the HCM's potential capacity at a stop sign (chapter 20)
//
// for a critical gap tc and a follow-up time tf. In a shared lane with a share P of such turns, the
// first other vehicle holds up all behind it, so at most P/(1 − P) get by in one red.

// The HCM's values for a right turn from a stop sign, in seconds.
const (
	stopCriticalGap = 6.2
	stopFollowUp    = 3.3
)

// RedFlow is a part of a lane group's red, and the mean rate at which vehicles can turn in it.
type RedFlow struct {
	Window
	Rate Flow
}

// priorityStream is traffic to which a turn on red gives way.
type priorityStream struct {
	flow           Flow     // in the turn's way
	green, blocked []Window // blocked is the part of the green in which its queue discharges
}

// OnRed returns when one of a signal's streams can turn on red, under a plan and its timeline. Other
// traffic is taken to arrive at random. Only the outermost lane of a group turns on red.
func (s *Signal) OnRed(st *Stream, streams []Stream, p *Plan, line *Timeline, std *Standard) []RedFlow {
	a := analysis{signal: s, plan: p, line: line, std: std, streams: streams, cycle: line.Cycle.Seconds()}
	return a.onRed(st)
}

func (a *analysis) onRed(st *Stream) []RedFlow {
	turn := st.turnOnRed()
	if turn < 0 {
		return nil
	}
	share := min(st.share(turn)*st.lanes(), 1)
	greens := a.lights(st, st.Main).Greens
	// In a shared lane, those who would turn on red have already gone on their own arrow.
	if len(greens) == 0 || totalGreen(a.lights(st, turn).Greens) > totalGreen(greens) {
		return nil
	}
	held := make([]Window, len(greens))
	for i, g := range greens {
		held[i] = g.whole().window()
	}
	priority := a.priorityOver(st, turn)
	var edges []Window
	for _, other := range priority {
		edges = append(append(edges, other.green...), other.blocked...)
	}
	pieces := a.cut(held, edges)
	firstGreen := max(slices.IndexFunc(pieces, func(p piece) bool { return p.green >= 0 }), 0)
	var flows []RedFlow
	atHead := share // the chance that the first vehicle in the lane may turn
	for i := range pieces {
		p := pieces[(firstGreen+i)%len(pieces)]
		if p.green >= 0 {
			atHead = share
			continue
		}
		gaps := a.gapRate(st.junction, priority, p.middle()) * float64(p.Length)
		vehicles := gaps
		if share < 1-slack {
			unblocked := math.Exp(-gaps * (1 - share))
			vehicles = atHead * (1 - unblocked) / (1 - share)
			atHead *= unblocked
		}
		if st.share(turn) < 1-slack {
			// The group has one queue, but the red serves only those who turn.
			vehicles = min(vehicles, float64(st.Turns[turn].Flow)*float64(p.Length)/secondsPerHour)
		}
		if vehicles > slack {
			window := Window{wrap(p.Start, a.cycle), p.Length}
			flows = append(flows, RedFlow{window, Flow(vehicles / float64(p.Length) * secondsPerHour)})
		}
	}
	return flows
}

// turnOnRed returns the busiest of a stream's turns that may go on red, or −1.
func (st *Stream) turnOnRed() int {
	best := -1
	for i, t := range st.Group.Turns {
		if t.OnRed && !t.Free && st.Turns[i].Flow > 0 && (best < 0 || st.Turns[i].Flow > st.Turns[best].Flow) {
			best = i
		}
	}
	return best
}

// inTheWay visits the traffic that crosses a turn or enters its exit, by stream and turn, with its flow.
// Of that which enters, only one lane's worth is in the way. A free turn has its own slip road.
func (st *Stream) inTheWay(turn int, streams []Stream, visit func(other *Stream, turn int, flow Flow)) {
	own := st.junction.path(MovementID{st.ID.Bound, st.Group.Turns[turn].Turn})
	for k := range streams {
		other := &streams[k]
		if other.junction != st.junction || other.ID.Bound == st.ID.Bound {
			continue
		}
		for i, t := range other.Group.Turns {
			flow := other.Turns[i].Flow
			if flow <= 0 || t.Free && t.Turn != Through {
				continue
			}
			path := st.junction.path(MovementID{other.ID.Bound, t.Turn})
			if own.merges(path) {
				visit(other, i, flow/Flow(other.Approach.lanesCarrying(t.Turn)))
			} else if own.crosses(path) {
				visit(other, i, flow)
			}
		}
	}
}

func (a *analysis) priorityOver(st *Stream, turn int) (priority []priorityStream) {
	st.inTheWay(turn, a.streams, func(other *Stream, i int, flow Flow) {
		if other.Group.Turns[i].Free {
			priority = append(priority, priorityStream{flow: flow, green: []Window{{0, a.cycle}}})
			return
		}
		var queue opposition
		a.addOpposingQueue(&queue, other, a.lights(other, i).Greens, nil)
		priority = append(priority, priorityStream{flow, queue.green, queue.blocked})
	})
	return priority
}

// meanRateOnRed is c over a typical red, in which the heaviest stream in the way has its green.
func (st *Stream) meanRateOnRed(turn int, streams []Stream) float64 {
	var heaviest, ratio float64
	st.inTheWay(turn, streams, func(other *Stream, _ int, flow Flow) {
		heaviest = max(heaviest, float64(flow)/secondsPerHour)
		ratio = max(ratio, float64(other.Flow/other.SaturationFlow))
	})
	return st.junction.rateOnRed(heaviest) * unblocked(ratio)
}

func (a *Approach) lanesCarrying(turn Turn) (lanes int) {
	for i := range a.Lanes {
		if a.Lanes[i].Carries(turn) {
			lanes += max(a.Lanes[i].Count, 1)
		}
	}
	return lanes
}

// gapRate is c at an instant, in vehicles a second.
func (a *analysis) gapRate(j *Junction, priority []priorityStream, at Seconds) float64 {
	var v float64
	for _, other := range priority {
		if within(other.blocked, at, a.cycle) {
			return 0
		}
		if within(other.green, at, a.cycle) {
			v += float64(other.flow) / secondsPerHour
		}
	}
	return j.rateOnRed(v)
}

// rateOnRed is c against a flow v, both in vehicles a second.
func (j *Junction) rateOnRed(v float64) float64 {
	criticalGap := float64(cmp.Or(j.CriticalGapOnRed, stopCriticalGap))
	followUp := float64(cmp.Or(j.FollowUpOnRed, stopFollowUp))
	if v == 0 {
		return 1 / followUp
	}
	return v * math.Exp(-v*criticalGap) / (1 - math.Exp(-v*followUp))
}

// addTurnsOnRed gives the red pieces of a discharge their rates.
func (a *analysis) addTurnsOnRed(d discharge, flows []RedFlow) discharge {
	if len(flows) == 0 {
		return d
	}
	var pieces []piece
	for _, p := range d.pieces {
		if p.green >= 0 {
			pieces = append(pieces, p)
			continue
		}
		edges := []Seconds{0, p.Length}
		for _, f := range flows {
			edges = append(edges, min(wrap(f.Start-p.Start, a.cycle), p.Length), min(wrap(f.end()-p.Start, a.cycle), p.Length))
		}
		slices.Sort(edges)
		for i, from := range edges[:len(edges)-1] {
			part := piece{Window: Window{p.Start + from, edges[i+1] - from}, green: -1}
			if k := slices.IndexFunc(flows, func(f RedFlow) bool { return f.contains(part.middle(), a.cycle) }); k >= 0 {
				part.rate = float64(flows[k].Rate) / secondsPerHour
			}
			if part.Length > slack {
				pieces = append(pieces, part)
			}
		}
	}
	d.pieces = pieces
	return d
}
