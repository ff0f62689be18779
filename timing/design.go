package timing

import (
	"cmp"
	"math"
	"slices"

	"retime/internal/rule"
)

// Method is a way to compute the cycle.
type Method int

// The methods of MBST V.
const (
	MaxSaturation Method = iota // C = L / (1 − Σ y/x), grau de saturação máximo
	Webster                     // C = (1.5 L + 5) / (1 − Σ y)
)

// Recompute is a way to lengthen the cycle when a green falls short of its minimum.
type Recompute int

// The two recomputations of MBST V.
const (
	KeepTargets     Recompute = iota // method 2: the other phases keep their degree of saturation
	EqualSaturation                  // method 1: all greens grow in proportion
)

// DesignOptions steer [Design]. The zero value is the default design.
type DesignOptions struct {
	Method    Method
	Recompute Recompute
	// Limits are those of the corridor or study. The signal's own come first.
	Limits CycleLimits
	// Cycle, if set, is used in place of the computed one. Minimum times still override it.
	Cycle   Tenths
	Explain bool // fill in Steps
}

// Designed is a plan with the figures behind it.
type Designed struct {
	// Plan is nil if timing cannot make the signal safe. A not-retimed finding says why.
	Plan *Plan
	// CalculatedCycle is the method's own result, before minimum times, rounding and limits.
	// It is zero if there are no volumes, or more than any cycle can serve.
	CalculatedCycle Seconds
	// LostTime and FlowRatio are the sums along the critical path.
	LostTime  Seconds
	FlowRatio float64
	MinCycle  Tenths // the shortest that holds the minimum times
	// Findings are the designer's own. [Validate] has the rest.
	Findings           []Finding
	Assumptions, Steps []Phrase
	// FirstSteps counts the Steps that find the clearances, crossing times and flow ratios,
	// and give no cycle or split.
	FirstSteps int
}

// designer carries one design from clearances to splits.
type designer struct {
	notes
	signal  *Signal
	std     *Standard
	options DesignOptions
	limits  CycleLimits
	plan    *Plan
	bounds  *Bounds
	result  Designed
}

// Design computes a signal's clearances, pedestrian times, cycle and splits. The offset is zero.
func Design(s *Signal, std *Standard, o DesignOptions) Designed {
	d := designer{notes: notes{explain: o.Explain}, signal: s, std: std, options: o, limits: s.Cycle.Or(o.Limits).Or(std.Cycle)}
	if len(s.Phases) == 0 {
		return notRetimed(s, Say("its controller has no phases"))
	}
	d.plan = &Plan{Sequence: s.Sequence.Clone(), Coordinated: slices.Clone(s.Coordinated)}
	for _, phase := range s.Phases {
		if s.Sequence.runs(phase.ID) {
			d.plan.Phases = append(d.plan.Phases, PhaseTime{ID: phase.ID})
		}
	}
	check := validator{signal: s, plan: d.plan, std: std}
	if check.checkPhaseList(); check.findings != nil {
		return notRetimed(s, check.findings[0].Message)
	}
	d.setIntervals()
	d.result.FirstSteps = len(d.steps)
	if !d.setBounds() {
		return notRetimed(s, Say("its conflicting phases cannot be kept apart"))
	}
	if counted(s) {
		d.fromVolumes()
	} else {
		d.withoutVolumes()
	}
	check.checkSafety()
	if i := slices.IndexFunc(check.findings, func(f Finding) bool { return f.Severity == Error }); i >= 0 {
		return notRetimed(s, check.findings[i].Message)
	}
	d.result.Plan, d.result.MinCycle = d.plan, d.bounds.MinCycle()
	d.result.Findings, d.result.Assumptions, d.result.Steps = d.findings, d.assumptions, d.steps
	return d.result
}

func notRetimed(s *Signal, cause Phrase) Designed {
	return Designed{Findings: []Finding{{Severity: Warning, Rule: rule.NotRetimed, Junction: s.ID,
		Message: Say("left out of the plan: %s", cause)}}}
}

// counted reports whether every junction of the signal has volumes. Timing one junction for
// its traffic would starve another that was not counted.
func counted(s *Signal) bool {
	for j := range s.Junctions {
		one := Signal{Junctions: s.Junctions[j : j+1]}
		if len(s.Junctions[j].Approaches) > 0 && !one.HasVolumes() && s.Present != nil {
			return false
		}
	}
	return s.HasVolumes()
}

func (d *designer) warn(rule string, value, limit float64, message Phrase) {
	d.findings = append(d.findings, Finding{Warning, rule, d.signal.ID, "", value, limit, message})
}

func (d *designer) setIntervals() {
	v := intervals{d.signal, d.plan.Sequence, d.std, &d.notes}
	for i := range d.plan.Phases {
		phase := d.signal.Phase(d.plan.Phases[i].ID)
		t := v.clearances(phase)
		v.raiseYellow(&t)
		v.pedestrianTimes(phase, &t, true)
		d.plan.Phases[i] = t
		if phase.MinGreen == nil && d.signal.servesVehicles(phase.ID) {
			d.assume(Say("a phase that states no minimum green has %s s", d.std.MinGreen))
		}
	}
}

// trialCycle is where the trials start. The result does not depend on it beyond rounding.
const trialCycle = 90 * Second

// setBounds finds the minimum times, and leaves a first trial plan.
func (d *designer) setBounds() bool {
	d.bounds = newBounds(d.signal, d.plan, d.std)
	d.shareEqually()
	model := d.plan
	if present := d.signal.Present; present != nil && d.sameLayout(present) {
		model = d.withSplits(present)
	}
	d.bounds.separate(model)
	d.bounds.cover(d.plan)
	d.bounds.keepCrossings(cmp.Or(d.options.Cycle, d.signal.Cycle.Or(d.options.Limits).Max))
	if cycle, _ := d.bounds.graph.shortestCycle(d.bounds.arcs, 0); math.IsInf(cycle, 1) {
		return false
	}
	d.shareEqually()
	return true
}

// withSplits returns the plan being designed with another's cycle and splits.
func (d *designer) withSplits(other *Plan) *Plan {
	p := d.plan.Clone()
	p.Cycle = other.Cycle
	for i := range p.Phases {
		p.Phases[i].Split = other.Phase(p.Phases[i].ID).Split
	}
	return p
}

func (d *designer) shareEqually() {
	d.plan.Cycle = max(cmp.Or(wholeSeconds(d.options.Cycle), trialCycle), d.bounds.MinCycle())
	d.bounds.allot(d.plan, slices.Clone(d.bounds.arcs))
}

func (d *designer) sameLayout(p *Plan) bool {
	return !slices.ContainsFunc(d.plan.Phases, func(t PhaseTime) bool { return p.Phase(t.ID) == nil })
}

// mostTrials bounds the rounds in which flow ratios settle.
const mostTrials = 16

func (d *designer) fromVolumes() {
	a := analysis{signal: d.signal, plan: d.plan, std: d.std, streams: Streams(d.signal, d.std)}
	d.assumptions = append(d.assumptions, flowAssumptions(a.streams)...)
	var demands []demand
	var solved solution
	for trial := 0; ; trial++ {
		a.line, a.cycle = NewTimeline(d.signal, d.plan), d.plan.Cycle.Seconds()
		fresh := a.demands(d.bounds.graph)
		settled := blend(demands, fresh)
		if trial > 0 && (settled || trial >= mostTrials) {
			break
		}
		demands = fresh
		solved = d.solve(demands)
	}
	d.report(demands, solved)
}

// withoutVolumes keeps today's cycle and splits as far as the minimum times allow.
func (d *designer) withoutVolumes() {
	const unknownCycle = 60 * Second
	present := d.signal.Present
	known := present != nil && present.Cycle > 0 && d.sameLayout(present)
	cycle := max(min(unknownCycle, cmp.Or(d.limits.Max, unknownCycle)), d.limits.Min)
	if known {
		cycle = present.Cycle
	}
	cycle = wholeSeconds(cmp.Or(d.options.Cycle, cycle))
	d.plan.Cycle = max(cycle, d.bounds.MinCycle())
	arcs := slices.Clone(d.bounds.arcs)
	if known {
		// Rounding a split to whole seconds must not take it from a crossing that it covers today.
		for _, a := range d.bounds.covered(d.withSplits(present)) {
			if least, _ := d.bounds.graph.shortestCycle(append(arcs, a), 0); least <= d.plan.Cycle.sec()+tolerance {
				arcs = append(arcs, a)
			}
		}
		for i, a := range d.bounds.graph.phases {
			a.share = max(present.Phase(d.plan.Phases[i].ID).Split.sec(), 0) / present.Cycle.sec()
			arcs = append(arcs, a)
		}
	}
	d.bounds.allot(d.plan, arcs)
	message := Say("there are no volumes, so the present splits are kept as far as they are valid")
	if !known {
		message = Say("there are no volumes and no present timing, so the phases share a %s s cycle evenly", d.plan.Cycle)
	}
	d.warn(rule.NoVolumes, 0, 0, message)
	d.step(message)
	d.warnOfMinimums(cycle)
}

// warnOfMinimums says so if the minimum times forced the cycle past what was allowed.
func (d *designer) warnOfMinimums(allowed Tenths) {
	if d.plan.Cycle > allowed {
		d.warn(rule.MinimumCycle, d.plan.Cycle.sec(), allowed.sec(),
			Say("minimum greens and crossing times need a cycle of %s s, more than the %s s allowed", d.plan.Cycle, allowed))
	}
}
