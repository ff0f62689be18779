package web

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"

	"retime/coordination"
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
)

// retiming is a design or a search. It runs beside the requests, which may look but not edit meanwhile.
type retiming struct {
	goal     job.Goal
	steering job.Steering
	from     *revision
	at       position
	tasks    []task
	stop     context.CancelFunc
	ended    chan struct{}

	mu       sync.Mutex
	underWay int     // the task
	done     float64 // the share of all tasks

	// These may be read once it has ended.
	results []*job.Optimized // of the first tasks
	stopped bool
	err     error
}

// task is one period of a retiming.
type task struct {
	job.Period
	index int
}

// start begins the retiming that a request asks for.
func (b *Bench) start(q request, at position) error {
	if err := q.Options.Check(); err != nil {
		return timing.Problem("Not changed: %s", err)
	}
	ctx, stop := context.WithCancel(context.Background())
	r := &retiming{goal: job.Goal(q.Action), steering: q.Options, from: b.now(), at: at, stop: stop, ended: make(chan struct{})}
	reach := q.View.reach(r.goal == job.ByTheManual)
	key := b.places[at.period][at.place].Key()
	for i := range b.Periods {
		here := position{i, slices.IndexFunc(b.places[i], func(p place) bool { return p.Key() == key })}
		switch {
		case i != at.period && reach.Periods != allPeriods:
		case reach.Scope == wholeNetwork:
			r.tasks = append(r.tasks, task{b.Periods[i].Resume(r.from.scenarios[i].Plans, b.locked), i})
		case here.place >= 0:
			r.tasks = append(r.tasks, task{b.placeToRetime(here, r.goal), i})
		}
	}
	b.retiming = r
	go r.run(ctx)
	return nil
}

// placeToRetime takes a corridor alone, at any trial speed. A design takes the study's speeds.
func (b *Bench) placeToRetime(at position, goal job.Goal) job.Period {
	p := b.Periods[at.period]
	if goal == job.ByTheManual {
		return p.Only(b.places[at.period][at.place].Junctions).Resume(b.now().scenarios[at.period].Plans, b.locked)
	}
	part := b.part(b.now(), at)
	part.Network = job.AtTrialPace(part.Network, b.part(b.base, at).Network)
	alone := job.On(part).Resume(part.Plans, b.locked)
	alone.ID = p.ID
	return alone
}

func (r *retiming) run(ctx context.Context) {
	defer close(r.ended)
	defer r.stop()
	defer func() {
		if fault := recover(); fault != nil { // as net/http does, so that the unsaved work survives
			r.err = fmt.Errorf("%v", fault)
		}
	}()
	for i, t := range r.tasks {
		r.advance(i, 0)
		result, err := t.Retime(ctx, r.goal, r.steering, func(done float64) { r.advance(i, done) })
		if err != nil {
			r.err = err
			return
		}
		r.results = append(r.results, result)
		if ctx.Err() != nil {
			r.stopped = result.Interrupted || i+1 < len(r.tasks)
			return
		}
	}
}

func (r *retiming) advance(task int, done float64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.underWay = task
	r.done = max(r.done, (float64(task)+done)/float64(len(r.tasks)))
}

func (r *retiming) hasEnded() bool {
	select {
	case <-r.ended:
		return true
	default:
		return false
	}
}

// progress is nil unless a retiming is under way.
func (b *Bench) progress() *progress {
	r := b.retiming
	if r == nil {
		return nil
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return &progress{r.done, b.Sprintf("Retiming period %s: %.0f%%", term.Period(r.tasks[r.underWay].ID), 100*r.done)}
}

// collect makes the result of a retiming that has ended one step of the history.
func (b *Bench) collect() {
	r := b.retiming
	if r == nil || !r.hasEnded() {
		return
	}
	b.retiming = nil
	if r.err != nil {
		b.untold = &reply{Message: b.Explain(timing.Problem("Not changed: %s", r.err)), Failed: true}
		return
	}
	next := &revision{slices.Clone(r.from.scenarios), r.at}
	for i, result := range r.results {
		whole := &next.scenarios[r.tasks[i].index]
		plans := coordination.Plans{}
		maps.Copy(plans, whole.Plans)
		maps.Copy(plans, result.Plans)
		*whole = whatif.Scenario{Network: whole.Network, Plans: plans}
	}
	changed := !next.samePlans(r.from)
	if changed {
		b.commit(next)
	}
	b.untold = &reply{Message: b.sentences(r.outcome(changed))}
}

// outcome says what a retiming did, and what it could not.
func (r *retiming) outcome(changed bool) []timing.Phrase {
	const mostLeftOut = 3
	said := []timing.Phrase{timing.Say("No better timing was found.")}
	switch {
	case changed:
		said[0] = timing.Say("The signals that are not locked were retimed.")
	case r.goal == job.ByTheManual:
		said[0] = timing.Say("The design changes nothing.")
	}
	if r.stopped {
		said = append(said, timing.Say("Stopped early, with the best plan so far. Periods reached: %d of %d.", len(r.results), len(r.tasks)))
	}
	var leftOut []timing.Phrase
	for _, result := range r.results {
		if result.Unconstrained {
			said = append(said, timing.Say("This plan ignores the conventions of a plan that can be signed. Check its cycles, bands, crossings and waits."))
		}
		if cost := result.ConventionsCost; cost != nil {
			said = append(said, timing.Say("In period %s the delay is %.1f vehicle-hours an hour without the conventions, and %.1f with them.",
				term.Period(result.Period.ID), cost.Without, cost.With))
		}
		for _, f := range result.Findings {
			if f.Rule == rule.NotRetimed {
				leftOut = append(leftOut, timing.Say("%s: %s.", f.Junction, f.Message))
			}
		}
	}
	leftOut = job.DistinctPhrases(leftOut)
	if more := len(leftOut) - mostLeftOut; more > 0 {
		leftOut = append(leftOut[:mostLeftOut], timing.Say("Others that were not retimed: %d.", more))
	}
	return append(job.DistinctPhrases(said), leftOut...)
}

// endRetiming stops any retiming and keeps what it has found. A retiming never takes the bench's lock.
func (b *Bench) endRetiming() {
	if r := b.retiming; r != nil {
		r.stop()
		<-r.ended
		b.collect()
	}
}
