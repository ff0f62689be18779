package timing

import (
	"math"

	"retime/internal/rule"
	"retime/internal/rule/term"
)

// Left turns that give way, after HCM chapter 31: none go until the opposing queue has
// cleared, they then filter through gaps, and a few sneak out as the green ends.

// opposedTimes returns how long a green is shut by the opposing queue, and how long it is open.
func (a *analysis) opposedTimes(pieces []piece, o opposition) (blocked, open float64) {
	for i := range pieces {
		p := &pieces[i]
		p.opposed = p.green >= 0 && within(o.green, p.middle(), a.cycle)
		switch {
		case !p.opposed:
		case within(o.blocked, p.middle(), a.cycle):
			blocked += float64(p.Length)
		default:
			open += float64(p.Length)
		}
	}
	return blocked, open
}

// filterFactor is the filtering rate as a share of a through lane's, after pedestrians,
// who are shielded while the opposing queue lasts and by each opposing vehicle after it.
func (a *analysis) filterFactor(st *Stream, o opposition, blocked, open float64) float64 {
	factor := float64(st.junction.filterRate(o.flow) / hcmBaseFlow)
	walking := a.walking(st, o.turn, Seconds(blocked+open))
	if walking <= blocked {
		return factor
	}
	occupancy := st.occupancy(o.turn, float64(a.cycle), walking, walking) * (1 - 0.5*blocked/walking)
	occupancy *= (walking - blocked) / open * math.Exp(-5*float64(o.flow)/secondsPerHour)
	return factor * st.pedestrianFactor(o.turn, occupancy)
}

// checkStatedFlow doubts a shared lane's stated saturation flow, which is trusted to hold the waits of
// its left turns, if the gaps could not serve those turns even from a lane of their own.
func (a *analysis) checkStatedFlow(st *Stream) []Finding {
	if !st.statedWithWaits() {
		return nil
	}
	o := a.opposition(st)
	if o.turn < 0 {
		return nil
	}
	pieces := a.cut(a.effective(st, a.lights(st, o.turn).Greens), o.green, o.blocked)
	blocked, open := a.opposedTimes(pieces, o)
	_, green := discharge{pieces: pieces}.perCycle()
	sneakers := st.sneakers()
	served := (float64(green)-blocked-open)*float64(hcmBaseFlow) + open*float64(st.junction.filterRate(o.flow)) + sneakers*secondsPerHour
	flow, capacity := float64(st.Turns[o.turn].Flow), served/float64(a.cycle)
	if flow <= capacity {
		return nil
	}
	turn := MovementID{st.ID.Bound, st.Group.Turns[o.turn].Turn}
	return []Finding{{Warning, rule.Overload, st.ID.Junction, turn.String(), flow / max(capacity, 1), 1,
		Say("%s has %.0f veh/h and finds gaps for %.0f, so the stated saturation flow of %s is too high for this timing", turn, flow, capacity, term.Traffic(st.at().name()))}}
}

// statedWithWaits reports whether a shared lane has one stated rate, which then holds the waits of its left turns.
func (st *Stream) statedWithWaits() bool {
	return !st.estimated() && st.PermittedSaturationFlow <= 0 && !st.Group.onlyTurnsLeft()
}

// sneakers counts the left turns that complete as a green ends, with those that wait inside the junction.
func (st *Stream) sneakers() float64 {
	_, sneakers := st.junction.Drivers()
	return sneakers + st.Approach.WaitingRoom
}

// addSneakers lets vehicles out wherever opposed green ends. Where an arrow follows, only those
// gain that were waiting inside the junction.
func addSneakers(pieces []piece, atEnd, atArrow float64) {
	for i := range pieces {
		switch next := pieces[(i+1)%len(pieces)]; {
		case !pieces[i].opposed:
		case next.green < 0:
			pieces[i].sneakers = atEnd
		case !next.opposed:
			pieces[i].sneakers = atArrow
		}
	}
}

func (a *analysis) filterFromOwnLane(st *Stream, greens []Window, free Flow, o opposition) discharge {
	protected := a.lights(st, st.Main).Protected
	arrows, held := a.effective(st, protected), make([]Window, len(protected))
	for i, g := range protected {
		held[i] = g.whole().window()
	}
	d := discharge{a.cut(greens, arrows, held, o.green, o.blocked), free}
	blocked, open := a.opposedTimes(d.pieces, o)
	filtering := free * Flow(min(leftEquivalent*a.filterFactor(st, o, blocked, open), 1))
	if len(arrows) == 0 && blocked+open > 0 {
		d.saturation = filtering
	}
	for i := range d.pieces {
		p := &d.pieces[i]
		at := p.middle()
		switch {
		case p.green < 0, within(held, at, a.cycle) && !within(arrows, at, a.cycle):
		case !p.opposed:
			p.rate = float64(free) / secondsPerHour
		case !within(o.blocked, at, a.cycle):
			p.rate = float64(filtering) / secondsPerHour
		}
	}
	sneakers := st.sneakers()
	addSneakers(d.pieces, sneakers*st.lanes(), st.Approach.WaitingRoom*st.lanes())
	return d
}

// filterFromSharedLane lets the leftmost lane run until its first left turn arrives, and
// then at a rate that counts each left turn as s0/s_p through cars.
func (a *analysis) filterFromSharedLane(st *Stream, greens []Window, free Flow, o opposition) discharge {
	pieces := a.cut(greens, o.green, o.blocked)
	blocked, open := a.opposedTimes(pieces, o)
	_, total := discharge{pieces: pieces}.perCycle()
	green := float64(total)
	if blocked+open == 0 {
		blocked = slack
	}
	lane, others := float64(free)/secondsPerHour/st.lanes(), st.lanes()-1
	equivalent := max(1/a.filterFactor(st, o, blocked, open), 1)

	// Through traffic shuns the shared lane until all lanes are equally loaded.
	const rounds = 8
	lefts := o.share
	_, sneakers := st.junction.Drivers()
	var whileBlocked, whileOpen, sneak, passed, used float64
	for round := range rounds {
		if round > 0 {
			lefts = min(o.share*(others+used)/used, 1)
		}
		room := max(lane*blocked, slack)
		whileBlocked = min((1-lefts)/lefts*(1-math.Pow(1-lefts, room))/room, 1)
		whileOpen = 1 / (1 + lefts*(equivalent-1))
		lost := lane * (blocked*(1-whileBlocked) + open*(1-whileOpen))
		passed = min(st.Approach.WaitingRoom/lefts, lost) // each turn that waits inside lets those behind it by
		sneak = min(1+lefts*(sneakers-1)+passed, lost)
		used = max(1-(lost-sneak)/(lane*max(green, slack)), slack)
	}
	// Once the lane holds nothing but left turns, it alone limits the group.
	limit := min(used/o.share/(others+used), 1)
	for i := range pieces {
		p := &pieces[i]
		switch {
		case p.green < 0:
		case !p.opposed:
			p.rate = limit * lane * (others + 1)
		case within(o.blocked, p.middle(), a.cycle):
			p.rate = limit * lane * (others + whileBlocked)
		default:
			p.rate = limit * lane * (others + whileOpen)
		}
	}
	addSneakers(pieces, limit*sneak, limit*passed)
	return discharge{pieces, Flow(limit * lane * (others + used) * secondsPerHour)}
}
