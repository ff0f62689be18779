package coordination

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"retime/coordination/internal/flow"
	"retime/coordination/internal/search"
	"retime/internal/rule"
	"retime/timing"
)

// DefaultStopPenalty is about the time lost in regaining speed after a stop, which a queue
// at the stop line does not show.
const DefaultStopPenalty timing.Seconds = 5

// OptimizeOptions steer [Optimize]. The zero value is the default search.
type OptimizeOptions struct {
	// From is the timing to improve on and to keep where a signal is locked. Nil is the present one.
	From Plans
	// Cycle bounds every signal's cycle, in place of the study's and the standard's limits.
	Cycle timing.CycleLimits
	// OffsetsOnly keeps each valid cycle and its splits.
	OffsetsOnly bool
	// Sequence lets protected left turns lead or lag, where that sets no yellow trap.
	Sequence     bool
	NoHalfCycles bool
	// StopPenalty is the delay that one stop is worth. Nil is [DefaultStopPenalty].
	StopPenalty *timing.Seconds
	// Effort scales the length of the search. Zero is 1.
	Effort float64
	// Progress is told the share of the work done, from any goroutine.
	Progress func(done float64)
}

// Optimum is what [Optimize] found.
type Optimum struct {
	Result
	// Before and After are the flow model's scores of the planned signals. Before is nil unless
	// each of them had a timing.
	Before      *Score
	After       Score
	StopPenalty timing.Seconds
	// Interrupted says that the context ended first. The plans are then the best found so far.
	Interrupted bool
}

// Index is the performance index, in vehicle-hours an hour.
func (s Score) Index(stopPenalty timing.Seconds) float64 {
	return s.Delay + s.Stops*float64(stopPenalty)/3600
}

const (
	mostEffort      = 1000
	mostStopPenalty = 600
)

func (o OptimizeOptions) check() error {
	switch {
	case !(o.Effort >= 0 && o.Effort <= mostEffort):
		return fmt.Errorf("the effort must be between 0 and %d", mostEffort)
	case o.StopPenalty != nil && !(*o.StopPenalty >= 0 && *o.StopPenalty <= mostStopPenalty):
		return fmt.Errorf("the stop penalty must be between 0 and %d s", mostStopPenalty)
	case o.Cycle.Min < 0 || o.Cycle.Max < 0 || o.Cycle.Max > 0 && o.Cycle.Max < o.Cycle.Min:
		return errors.New("the cycle range must run from a shorter cycle to a longer one")
	case o.OffsetsOnly && (o.Sequence || o.Cycle != timing.CycleLimits{}):
		return errors.New("a search of the offsets only can change neither the sequence nor the cycle")
	}
	return nil
}

// Optimize chooses cycles, splits and offsets for the least delay and weighted stops in the flow
// model. It starts from the present, the designed and the widest-band plans, and by that measure
// never returns a worse plan than a valid present one within the cycle limits. Signals that
// [Design] leaves out are left out. The result is the same on any number of cores.
func Optimize(ctx context.Context, n *Network, o OptimizeOptions) (*Optimum, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	if o.From != nil {
		n = n.running(o.From)
	}
	designed := Design(n, DesignOptions{})
	free := n.constraints(designed, o)
	best := &Optimum{StopPenalty: *cmp.Or(o.StopPenalty, new(DefaultStopPenalty))}
	problem := search.Problem{StopPenalty: float64(best.StopPenalty), HalfCycles: !o.NoHalfCycles, Effort: cmp.Or(o.Effort, 1),
		Parallel: inParallel, Progress: o.Progress}
	signals := make([]*timing.Signal, len(free))
	for i, f := range free {
		signals[i], problem.Signals = f.signal, append(problem.Signals, f.Signal)
	}
	problem.Model, best.Assumptions = newModel(signals, n.Standard)
	problem.Starts = n.starts(free, designed.Plans)

	plans := search.Run(ctx, problem)
	best.Interrupted = ctx.Err() != nil
	best.choose(problem.Model, free, plans)
	best.complete(n, designed, free)
	return best, nil
}

// running returns the network with other plans as its present timing.
func (n *Network) running(plans Plans) *Network {
	other := *n
	other.Signals = make([]*timing.Signal, len(n.Signals))
	for i, s := range n.Signals {
		signal := *s
		if signal.Present = cmp.Or(plans[s.ID], s.Present); signal.Present != nil && len(signal.Present.Sequence) > 0 {
			signal.Sequence = signal.Present.Sequence
		}
		other.Signals[i] = &signal
	}
	return &other
}

// starts returns the designed plans, the present ones, and the present splits with the widest bands.
func (n *Network) starts(free []constraints, designed Plans) [][]*timing.Plan {
	list := func(plans Plans) []*timing.Plan {
		all := make([]*timing.Plan, len(free))
		for i, f := range free {
			all[i] = f.admit(plans[f.signal.ID])
		}
		return all
	}
	seeds := Plans{}
	for _, f := range free {
		seeds[f.signal.ID] = f.Orders[0].Plan
	}
	starts := [][]*timing.Plan{list(designed), list(seeds)}
	if banded, err := Coordinate(n, seeds, CoordinateOptions{}); err == nil {
		starts = append(starts, list(banded.Plans))
	}
	return starts
}

// choose scores the plans, and falls back on the present ones if those are valid and no worse:
// they may hold tenths of a second, which the search cannot. A controller cannot either, so those must be better.
func (best *Optimum) choose(model *flow.Model, free []constraints, plans []*timing.Plan) {
	best.After = score(model.NewState(plans, 0).Cost())
	present := make([]*timing.Plan, len(free))
	timed, usable, whole := true, true, true
	for i, f := range free {
		present[i] = f.signal.Present
		timed, usable = timed && present[i] != nil && present[i].Cycle > 0, usable && f.mayStay
		whole = whole && timed && present[i].InWholeSeconds()
	}
	if timed {
		best.Before = new(score(model.NewState(present, 0).Cost()))
		before, after := best.Before.Index(best.StopPenalty), best.After.Index(best.StopPenalty)
		if usable && (before < after || before == after && whole) {
			plans, best.After = present, *best.Before
		}
	}
	best.Plans = make(Plans, len(free))
	for i, f := range free {
		best.Plans[f.signal.ID] = plans[i].Clone()
	}
}

// complete adds the findings: those of the design that still hold, and the validator's.
func (best *Optimum) complete(n *Network, designed *Result, free []constraints) {
	stillHolds := []string{rule.NotRetimed, rule.NoVolumes, rule.YellowRaised, rule.FlashingRaised}
	for _, f := range designed.Findings {
		if slices.Contains(stillHolds, f.Rule) {
			best.Findings = append(best.Findings, f)
		}
	}
	for _, f := range free {
		plan := best.Plans[f.signal.ID]
		if f.overruns {
			best.Findings = append(best.Findings, timing.Finding{Severity: timing.Warning, Rule: rule.MinimumCycle, Junction: f.signal.ID,
				Value: float64(plan.Cycle.Seconds()), Limit: float64(f.limit.Seconds()),
				Message: timing.Say("minimum greens and crossing times need a cycle of %s s, more than the %s s allowed", plan.Cycle, f.limit)})
		}
		best.Findings = append(best.Findings, timing.Validate(f.signal, plan, n.Standard)...)
	}
	best.Assumptions = append(best.Assumptions, designed.Assumptions...)
	best.Bands = MeasureBands(n, best.Plans)
}
