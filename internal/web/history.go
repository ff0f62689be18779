package web

import (
	"maps"
	"slices"

	"retime/coordination"
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/timing"
)

// revision is every period's scenario after an edit. It never changes.
type revision struct {
	scenarios []whatif.Scenario
	edited    position
}

func (b *Bench) now() *revision { return b.history[b.at] }

// revise puts a changed part back. It returns the present revision if nothing differs.
func (b *Bench) revise(at position, part whatif.Scenario) *revision {
	whole := b.now().scenarios[at.period]
	changed := false
	network := *whole.Network
	plans := coordination.Plans{}
	maps.Copy(plans, whole.Plans)
	network.Signals = slices.Clone(network.Signals)
	edited := make(map[string]*timing.Signal, len(part.Network.Signals))
	for _, s := range part.Network.Signals {
		edited[s.ID] = s
		changed = changed || !job.SamePlan(part.Plans[s.ID], plans[s.ID])
		plans[s.ID] = part.Plans[s.ID]
		if plans[s.ID] == nil { // back to a base that has none
			delete(plans, s.ID)
		}
	}
	for i, s := range network.Signals {
		if other := edited[s.ID]; other != nil && other != s {
			network.Signals[i] = other
			changed = true
		}
	}
	if !changed {
		return b.now()
	}
	r := &revision{slices.Clone(b.now().scenarios), at}
	r.scenarios[at.period] = whatif.Scenario{Network: &network, Plans: plans}
	return r
}

func (b *Bench) commit(r *revision) {
	const longestHistory = 500
	if r != b.now() {
		oldest := max(b.at+1-longestHistory, 0)
		b.history = append(slices.Clone(b.history[oldest:b.at+1]), r)
		b.at = len(b.history) - 1
	}
}

// Unsaved reports whether any timing differs from the one that was opened or last saved.
func (b *Bench) Unsaved() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.collect()
	return b.unsaved()
}

func (b *Bench) unsaved() bool {
	return b.outdated || !b.now().samePlans(b.saved)
}

func (r *revision) samePlans(other *revision) bool {
	return slices.EqualFunc(r.scenarios, other.scenarios, func(a, b whatif.Scenario) bool {
		return maps.EqualFunc(a.Plans, b.Plans, job.SamePlan)
	})
}
