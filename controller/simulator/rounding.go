package simulator

import (
	"slices"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/timing"
)

// rounding is a pattern that holds a plan to the nearest second.
type rounding struct {
	*Controller
	pattern int
	plan    *timing.Plan
}

// keepMinimums gives back each second that rounding took from a phase's minimum, or a sound
// timing would run free. It comes from a phase between the same barriers, or else from
// beyond a barrier, or else the cycle grows; it returns by how many seconds.
func (r rounding) keepMinimums() (growth int) {
	for _, ring := range r.plan.Sequence {
		for b, group := range ring {
			for _, id := range group {
				if r.slack(id) >= 0 || r.plan.Phase(id).Split < r.least(id) {
					continue
				}
				if donor := r.richest(group); r.slack(donor) >= timing.Second {
					r.add(donor, -1)
					r.add(id, 1)
				} else if r.widen(b, id); !r.narrowAny() {
					growth++
				}
			}
		}
	}
	return growth
}

// widen adds a second to a phase, and to the neediest phase beside it in each other ring.
func (r rounding) widen(barrier int, id timing.PhaseID) {
	for _, group := range r.between(barrier) {
		if slices.Contains(group, id) {
			r.add(id, 1)
		} else {
			r.add(slices.MinFunc(group, r.bySlack), 1)
		}
	}
}

// narrowAny takes a second from every ring between the first barriers where all can spare it.
func (r rounding) narrowAny() bool {
	for barrier := range slices.MaxFunc(r.plan.Sequence, func(a, b [][]timing.PhaseID) int { return len(a) - len(b) }) {
		groups := r.between(barrier)
		if len(groups) == 0 || slices.ContainsFunc(groups, func(g []timing.PhaseID) bool { return r.slack(r.richest(g)) < timing.Second }) {
			continue
		}
		for _, group := range groups {
			r.add(r.richest(group), -1)
		}
		return true
	}
	return false
}

// between returns the phases after a barrier, of each ring that has any.
func (r rounding) between(barrier int) (groups [][]timing.PhaseID) {
	for _, ring := range r.plan.Sequence {
		if barrier < len(ring) && len(ring[barrier]) > 0 {
			groups = append(groups, ring[barrier])
		}
	}
	return groups
}

func (r rounding) least(id timing.PhaseID) timing.Tenths {
	return asc.MinimumService(r.db, r.pattern, asc.Number(id))
}

func (r rounding) slack(id timing.PhaseID) timing.Tenths {
	return asc.Time(r.db, mib.SplitTime, r.pattern, asc.Number(id)) - r.least(id)
}

func (r rounding) bySlack(a, b timing.PhaseID) int { return int(r.slack(a) - r.slack(b)) }

func (r rounding) richest(group []timing.PhaseID) timing.PhaseID {
	return slices.MaxFunc(group, r.bySlack)
}

func (r rounding) add(id timing.PhaseID, seconds int) {
	r.set(mib.SplitTime, r.db.Int(mib.SplitTime, r.pattern, asc.Number(id))+seconds, r.pattern, asc.Number(id))
}
