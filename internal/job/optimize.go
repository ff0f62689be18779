package job

import (
	"context"

	"retime/coordination"
	"retime/internal/job/whatif"
	"retime/timing"
)

// OptimizeOptions steer [Period.Optimize].
type OptimizeOptions struct {
	coordination.OptimizeOptions
	FitCrossings        bool
	RecomputeClearances bool
	// Lock names junctions that keep their timing.
	Lock []string
}

// Optimized is what the search found.
type Optimized struct {
	*Retimed
	// Before is nil unless each planned signal had a timing.
	Before      *Verdict
	After       Verdict
	StopPenalty timing.Seconds
	Interrupted bool
	// Unconstrained says that the plans ignore the standard's conventions.
	Unconstrained bool
	// ConventionsCost is found only for such plans, by a second search that keeps the conventions.
	ConventionsCost *ConventionsCost
}

// Verdict is the flow model's score of a timing. Delay and the index are in vehicle-hours an hour.
type Verdict struct {
	coordination.Score
	Index float64
}

// ConventionsCost is the whole network's HCM delay with the conventions and without, in vehicle-hours an hour.
type ConventionsCost struct{ With, Without float64 }

// Optimize searches cycles, splits and offsets for the chosen signals. The others run on as they do.
func (p Period) Optimize(ctx context.Context, o OptimizeOptions) (*Optimized, error) {
	network, err := p.lock(o.Lock)
	if err != nil {
		return nil, err
	}
	p.Chosen = network
	if o.FitCrossings {
		network = withPedestrianRecall(network)
	}
	if o.RecomputeClearances {
		network = withStandardClearances(network, p.Running)
	} else if p.FromPlan {
		o.From = p.Plans
	}
	o.Surroundings = p.surroundings()
	best, err := coordination.Optimize(ctx, network, o.OptimizeOptions)
	if err != nil {
		return nil, err
	}
	best.Findings = append(best.Findings, CycleMismatches(p.Chosen, best.Plans)...)
	found := &Optimized{Retimed: p.measured(&best.Result), StopPenalty: best.StopPenalty, Unconstrained: o.Unconstrained}
	found.After = Verdict{best.After, best.After.Index(best.StopPenalty)}
	if o.RecomputeClearances {
		found.noteClearances()
		if best.Before != nil {
			best.Before = p.scoreAsItRuns(ctx)
		}
	}
	if best.Before != nil {
		found.Before = &Verdict{*best.Before, best.Before.Index(best.StopPenalty)}
	}
	found.Interrupted = best.Interrupted
	if o.Unconstrained && !best.Interrupted {
		found.ConventionsCost = p.priceConventions(ctx, network, o.OptimizeOptions, found.Retimed)
	}
	return found, nil
}

// surroundings returns the signals that were not chosen, with the timing that they run.
func (p Period) surroundings() (others []*timing.Signal) {
	chosen := JunctionsOf(p.Chosen.Signals)
	for _, s := range p.Network.Signals {
		if !chosen[s.ID] {
			running := *s
			running.Present = p.Running[s.ID]
			others = append(others, &running)
		}
	}
	return others
}

// scoreAsItRuns is the flow model's score of the running timing, on the search's own terms. The score
// that the search gives is of that timing with the new clearances.
func (p Period) scoreAsItRuns(ctx context.Context) *coordination.Score {
	held := WithLocks(p.Chosen, func(*timing.Signal) bool { return true })
	best, err := coordination.Optimize(ctx, held, coordination.OptimizeOptions{From: p.Running, Surroundings: p.surroundings()})
	if err != nil {
		return nil
	}
	return best.Before
}

// priceConventions sets plans that ignore the conventions beside the best that keep them.
func (p Period) priceConventions(ctx context.Context, n *coordination.Network, o coordination.OptimizeOptions, found *Retimed) *ConventionsCost {
	o.Progress = nil
	o.Unconstrained = false
	kept, err := coordination.Optimize(ctx, n, o)
	if err != nil || kept.Interrupted {
		return nil
	}
	with := coordination.Evaluate(p.Network, overlay(p.Running, kept.Plans))
	return &ConventionsCost{With: with.Delay, Without: found.Outcome.Evaluation.Delay}
}

// lock returns the chosen network with the signals of some junctions locked.
func (p Period) lock(junctions []string) (*coordination.Network, error) {
	locked := map[*timing.Signal]bool{}
	for _, id := range junctions {
		s := whatif.SignalAt(p.Chosen, id)
		if s == nil {
			return nil, timing.Problem("--lock names %q, which is not among the signalled junctions being timed", id)
		}
		if p.Running[s.ID] == nil {
			return nil, timing.Problem("--lock names %q, which has no timing to keep in period %s", id, p.ID)
		}
		locked[s] = true
	}
	return WithLocks(p.Chosen, func(s *timing.Signal) bool { return s.Locked || locked[s] }), nil
}
