package job

import (
	"maps"

	"retime/coordination"
	"retime/internal/study"
	"retime/timing"
)

// Controllers are a study's, by signal. A signal without an entry counts its offset to the first green.
type Controllers map[string]study.Controller

// Offset is a plan's offset as a person keys it into the signal's controller.
func (c Controllers) Offset(signal string, plan *timing.Plan) timing.Tenths {
	return plan.OffsetAt(c[signal].OffsetReference)
}

// Event names the event to which that offset is counted.
func (c Controllers) Event(signal string) timing.Phrase { return EventName(c[signal].OffsetReference) }

// OwnConventions reports whether any controller counts to another event than plan files do.
// Without one, a signal has only one offset, and tables need not say which they show.
func (c Controllers) OwnConventions() bool {
	for _, controller := range c {
		if controller.OffsetReference != timing.FirstGreen {
			return true
		}
	}
	return false
}

// EventName puts a convention into words.
func EventName(reference timing.OffsetReference) timing.Phrase { return eventNames[reference] }

var eventNames = map[timing.OffsetReference]timing.Phrase{
	timing.FirstGreen:    timing.Say("first green"),
	timing.LastGreen:     timing.Say("last green"),
	timing.FirstYellow:   timing.Say("first yellow"),
	timing.LastYellow:    timing.Say("last yellow"),
	timing.FirstRed:      timing.Say("first red"),
	timing.LastRed:       timing.Say("last red"),
	timing.FirstEnd:      timing.Say("first end of all-red"),
	timing.LastEnd:       timing.Say("last end of all-red"),
	timing.FirstFlashing: timing.Say("first flashing hand"),
}

// zeroMasters returns new plans with each master controller at offset zero, in its own convention,
// as Synchro holds it. All that repeats with a master moves by the same time, so no band or delay changes.
func (p Period) zeroMasters(plans coordination.Plans) (coordination.Plans, []timing.Phrase) {
	var assumed []timing.Phrase
	moved := map[string]bool{}
	for _, master := range p.Chosen.Signals {
		if !p.Controllers[master.ID].Master || plans[master.ID] == nil || plans[master.ID].Free {
			continue
		}
		// A plan's offsets are whole seconds, so a yellow with tenths can leave the master a few tenths off.
		cycle := plans[master.ID].Cycle
		shift := (p.Controllers.Offset(master.ID, plans[master.ID]) + timing.Second/2) / timing.Second * timing.Second
		group := repeatingWith(master, p.Network, withoutFree(overlay(p.Running, plans)))
		holder := p.holderOf(group, plans, moved)
		switch {
		case shift.Mod(cycle) == 0:
		case p.keptAsToday(group, plans):
		case holder != "":
			assumed = append(assumed, timing.Say(
				"master controller %s is not moved to offset zero, because %s holds its group still", master.ID, holder))
		default:
			plans = movedEarlier(plans, group, shift)
		}
		moved[master.ID] = true
	}
	return plans, assumed
}

// repeatingWith returns a signal, and those that neighbours and corridors tie to it on cycles that
// divide each other.
func repeatingWith(first *timing.Signal, n *coordination.Network, plans coordination.Plans) []string {
	next := map[string][]string{}
	tie := func(a, b *timing.Signal) {
		if a != nil && b != nil && repeatTogether(plans[a.ID], plans[b.ID]) {
			next[a.ID] = append(next[a.ID], b.ID)
			next[b.ID] = append(next[b.ID], a.ID)
		}
	}
	for _, pair := range neighbours(n) {
		tie(pair.signals[0], pair.signals[1])
	}
	at := signalsByJunction(n)
	for _, c := range n.Corridors {
		var last *timing.Signal // a band passes a signal without a plan
		for _, junction := range c.Junctions {
			if s := at[junction]; s != nil && plans[s.ID] != nil {
				tie(last, s)
				last = s
			}
		}
	}
	group := []string{first.ID}
	reached := map[string]bool{first.ID: true}
	for i := 0; i < len(group); i++ {
		for _, id := range next[group[i]] {
			if !reached[id] {
				reached[id] = true
				group = append(group, id)
			}
		}
	}
	return group
}

func repeatTogether(p, q *timing.Plan) bool {
	return p != nil && q != nil && min(p.Cycle, q.Cycle) > 0 && max(p.Cycle, q.Cycle)%min(p.Cycle, q.Cycle) == 0
}

// holderOf returns a signal of a group that cannot move: one that is locked, has no new plan, or is
// a master that has been set already. It is empty if there is none.
func (p Period) holderOf(group []string, plans coordination.Plans, settled map[string]bool) string {
	locked := map[string]bool{}
	for _, s := range p.Chosen.Signals {
		locked[s.ID] = s.Locked
	}
	for _, id := range group {
		if plans[id] == nil || locked[id] || settled[id] {
			return id
		}
	}
	return ""
}

// keptAsToday reports whether none of a group has a new timing.
func (p Period) keptAsToday(group []string, plans coordination.Plans) bool {
	today := p.Network.Present()
	for _, id := range group {
		if plans[id] != nil && !sameTiming(plans[id], today[id]) {
			return false
		}
	}
	return true
}

func movedEarlier(plans coordination.Plans, group []string, by timing.Tenths) coordination.Plans {
	moved := maps.Clone(plans)
	for _, id := range group {
		plan := plans[id].Clone()
		plan.Offset = (plan.Offset - by).Mod(plan.Cycle)
		moved[id] = plan
	}
	return moved
}
