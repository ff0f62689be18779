package job

import (
	"retime/coordination"
	"retime/timing"
)

// Holding returns the period with exactly some signals locked, each at the plan that it has in a
// timing of the whole network. One without a plan has none to keep.
func (p Period) Holding(plans coordination.Plans, locked map[string]bool) Period {
	p.Chosen = WithLocks(p.Chosen, func(s *timing.Signal) bool { return locked[s.ID] && plans[s.ID] != nil })
	for i, s := range p.Chosen.Signals {
		if s.Locked && !SamePlan(s.Present, plans[s.ID]) {
			held := *s
			held.Present = plans[s.ID]
			p.Chosen.Signals[i] = &held
		}
	}
	return p
}
