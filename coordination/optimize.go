package coordination

import (
	"cmp"
	"context"
	"slices"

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
	// Surroundings are other signals, which are not retimed and go on running their present timing.
	// They exchange platoons with the network, and their delay counts.
	Surroundings []*timing.Signal
	// Cycle bounds every signal's cycle, in place of the study's and the standard's limits.
	Cycle timing.CycleLimits
	// OffsetsOnly keeps each valid cycle and its splits.
	OffsetsOnly bool
	// Sequence lets protected left turns lead or lag, where that sets no yellow trap.
	Sequence     bool
	NoHalfCycles bool
	// CoordinateFree lets the signals that run free today take a cycle and an offset.
	CoordinateFree bool
	// Unconstrained drops the standard's [timing.Conventions]. Every safety rule still holds.
	Unconstrained bool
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
	// Before and After are the flow model's scores of the planned signals, and of their neighbours
	// that are not retimed. Before is nil unless each of them had a timing.
	Before      *Score
	After       Score
	StopPenalty timing.Seconds
	// Interrupted says that the context ended first. The plans are then the best found so far.
	Interrupted bool
}

// Index is the performance index, in vehicle-hours an hour.
func (s Score) Index(stopPenalty timing.Seconds) float64 {
	return s.Delay + s.Stops*float64(stopPenalty)/secondsPerHour
}

const (
	mostEffort      = 1000
	mostStopPenalty = 600
)

func (o OptimizeOptions) check() error {
	switch {
	case !(o.Effort >= 0 && o.Effort <= mostEffort):
		return timing.Problem("the effort must be between 0 and %d", mostEffort)
	case o.StopPenalty != nil && !(*o.StopPenalty >= 0 && *o.StopPenalty <= mostStopPenalty):
		return timing.Problem("the stop penalty must be between 0 and %d s", mostStopPenalty)
	case o.Cycle.Min < 0 || o.Cycle.Max < 0 || o.Cycle.Max > 0 && o.Cycle.Max < o.Cycle.Min:
		return timing.Problem("the cycle range must run from a shorter cycle to a longer one")
	case o.OffsetsOnly && (o.Sequence || o.CoordinateFree || o.Cycle != timing.CycleLimits{}):
		return timing.Problem("a search of the offsets only can change neither the sequence nor the cycle")
	}
	return nil
}

// Optimize chooses cycles, splits and offsets for the least delay and weighted stops in the flow
// model, within the conventions of the standard. A present timing that is valid and within the cycle
// limits stays, unless the flow model and the HCM both find the new one better, on a mean day and
// across lighter and heavier ones. A free signal stays free unless asked. Signals that [Design] leaves out are left out. The result is the
// same on any number of cores.
func Optimize(ctx context.Context, n *Network, o OptimizeOptions) (*Optimum, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	if o.From != nil {
		n = n.running(o.From)
	}
	if o.Unconstrained {
		n = n.withoutConventions()
	}
	designed := Design(n, DesignOptions{CoordinateFree: o.CoordinateFree})
	r := newRetiming(n, designed, o)
	plans := r.decide(ctx, r.search(ctx, r.problem))
	r.retimeFree(plans)
	r.weighModes(ctx, plans)

	best := &Optimum{StopPenalty: r.stopPenalty, Interrupted: ctx.Err() != nil}
	best.After = score(r.model.NewState(plans, 0).Cost())
	if today := r.today(); !slices.Contains(today, nil) {
		best.Before = new(score(r.model.NewState(today, 0).Cost()))
	}
	best.Plans = r.byID(plans)
	for id, plan := range best.Plans {
		best.Plans[id] = plan.Clone()
	}
	r.noteMissingBands(best.Plans)
	best.Findings = append(r.signalFindings(designed, best.Plans), r.findings...)
	best.Assumptions = slices.Concat(r.assumptions, designed.Assumptions)
	best.Bands = MeasureBands(n, best.Plans)
	return best, nil
}

// running returns the network with other plans as its present timing.
func (n *Network) running(plans Plans) *Network {
	other := *n
	other.Signals = make([]*timing.Signal, len(n.Signals))
	for i, s := range n.Signals {
		signal := *s
		signal.Present = cmp.Or(plans[s.ID], s.Present)
		if signal.Present != nil && len(signal.Present.Sequence) > 0 {
			signal.Sequence = signal.Present.Sequence
		}
		other.Signals[i] = &signal
	}
	return &other
}

func (n *Network) withoutConventions() *Network {
	standard := *n.Standard
	standard.Conventions = timing.Conventions{}
	other := *n
	other.Standard = &standard
	return &other
}

// signalFindings returns those of the design that still hold, and the validator's.
func (r *retiming) signalFindings(designed *Result, plans Plans) (findings []timing.Finding) {
	stillHolds := []string{rule.NotRetimed, rule.NoVolumes, rule.YellowRaised, rule.FlashingRaised}
	for _, f := range designed.Findings {
		if slices.Contains(stillHolds, f.Rule) {
			findings = append(findings, f)
		}
	}
	for _, c := range r.signals[:r.planned] {
		plan := plans[c.signal.ID]
		if c.overruns && plan.Cycle > c.limit {
			findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: rule.MinimumCycle, Junction: c.signal.ID,
				Value: float64(plan.Cycle.Seconds()), Limit: float64(c.limit.Seconds()),
				Message: timing.Say("minimum greens and crossing times need a cycle of %s s, more than the %s s allowed", plan.Cycle, c.limit)})
		}
		findings = append(findings, timing.Validate(c.signal, plan, r.Standard)...)
	}
	return findings
}
