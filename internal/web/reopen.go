package web

import (
	"maps"
	"slices"

	"retime/coordination"
	"retime/internal/job"
	"retime/internal/rule/term"
	"retime/timing"
)

// Reopen returns a bench on an edited study, with this one's locks and all of its work that still
// holds there. The plans of c's own job are ignored, so it needs no plan file. A store that c lacks,
// or that has the same path, is this bench's. Use this bench no more.
func (b *Bench) Reopen(c Config) *Bench {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.endRetiming()
	opened, _ := c.Carry(b.workIn(b.base))
	c.Job = c.Under(opened)
	if b.Store != nil && (c.Store == nil || c.Store.Path == b.Store.Path) {
		c.Store = b.Store
	}
	if c.Store != nil {
		c.Store = c.Store.For(c.Job)
	}
	next := New(c)

	// What was dropped is tried again, so that undoing an edit of the study brings its plans back.
	work := b.workIn(b.now())
	for _, s := range b.stillDropped() {
		work = append(work, s.Work)
	}
	carried, dropped := c.Carry(work)
	now := &revision{scenarios: slices.Clone(next.base.scenarios)}
	for i, plans := range carried {
		now.scenarios[i].Plans = coordination.Plans{}
		maps.Copy(now.scenarios[i].Plans, c.Periods[i].Network.Present())
		maps.Copy(now.scenarios[i].Plans, plans)
	}
	next.history = []*revision{now}
	next.saved = now
	next.dropped = dropped
	next.untold = b.untold
	next.outdated = b.unsaved() || len(dropped) != len(b.stillDropped())
	for _, s := range b.Periods[0].Chosen.Signals {
		if b.locked[s.ID] != s.Locked {
			next.locked[s.ID] = b.locked[s.ID]
		}
	}
	return next
}

func (b *Bench) workIn(r *revision) (work []job.Work) {
	for i, p := range b.Periods {
		work = append(work, p.WorkIn(r.scenarios[i].Plans)...)
	}
	return work
}

// stillDropped leaves out the plans that have been replaced since they were dropped.
func (b *Bench) stillDropped() []job.Stale {
	if len(b.dropped) == 0 {
		return nil
	}
	work := b.workIn(b.now())
	return slices.DeleteFunc(slices.Clone(b.dropped), func(s job.Stale) bool {
		return slices.ContainsFunc(work, func(w job.Work) bool { return w.Period == s.Period && w.Signal == s.Signal })
	})
}

// sayDropped gives one line to each signal and cause.
func (b *Bench) sayDropped() (lines []string) {
	const mostShown = 6
	groups := job.GroupBy(b.stillDropped(), func(s job.Stale) [2]string { return [2]string{s.Signal, s.Why.String()} })
	for _, group := range groups[:min(len(groups), mostShown)] {
		var periods []string
		for _, s := range group {
			periods = append(periods, s.Period)
		}
		lines = append(lines, b.Sprintf("%s (%s): %s", group[0].Signal, term.Each[term.Period](periods), group[0].Why))
	}
	if len(groups) > mostShown {
		lines = append(lines, b.Phrase(timing.Say("and %d more", len(groups)-mostShown)))
	}
	return lines
}
