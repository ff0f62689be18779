package coordination

import (
	"slices"

	"retime/internal/rule"
	"retime/timing"
)

// DesignOptions choose the methods of [Design].
type DesignOptions struct {
	Method    timing.Method
	Recompute timing.Recompute
	// Cycle, if set, is imposed on every signal that is not locked, whatever the limits.
	// Minimum times still override it.
	Cycle timing.Tenths
	// Ratio is as in [CoordinateOptions]. One out of range is brought within it.
	Ratio float64
	// OneWay is as in [CoordinateOptions].
	OneWay bool
	// CoordinateFree gives a cycle and an offset to the signals that run free today, as does a Cycle.
	CoordinateFree bool
	// Explain fills the Steps of the result and of each of its Designs.
	Explain bool
}

// Design times every signal, gives the corridors that share a signal one cycle, and
// sets the offsets of their green waves. A signal that timing cannot repair is left out
// of the plans. A locked signal keeps its present timing, and one on no corridor gets
// offset 0. One that runs free stays free, with new maximum greens.
func Design(n *Network, o DesignOptions) *Result {
	traces := n.traces()
	drafts := n.drafts(traces)
	inParallel(len(drafts), func(i int) { drafts[i].designAlone(n, o) })

	r := &Result{Plans: make(Plans, len(drafts)), Designs: make(map[string]timing.Designed, len(drafts))}
	groups := cycleGroups(drafts, traces)
	// Other splits can bring a further minimum time to light, and so lengthen the cycle.
	for pending := groups; len(pending) > 0; {
		var redo []*draft
		for _, g := range pending {
			g.chooseCycle(n, o.Cycle)
			redo = append(redo, g.drafts...)
		}
		inParallel(len(redo), func(i int) { redo[i].designOnCommonCycle(n, o) })
		pending = slices.DeleteFunc(slices.Clone(pending), (*cycleGroup).settled)
	}
	for _, g := range groups {
		r.Findings, r.Assumptions = append(r.Findings, g.findings...), append(r.Assumptions, g.assumptions...)
		if o.Explain {
			r.Steps = append(r.Steps, g.steps...)
		}
	}
	inParallel(len(drafts), func(i int) { drafts[i].validate(n.Standard) })

	var findings []timing.Finding
	assumed := map[string]bool{}
	for _, d := range drafts {
		r.Designs[d.signal.ID] = d.Designed
		if d.Plan != nil {
			r.Plans[d.signal.ID] = d.Plan
		}
		findings = append(append(findings, d.Findings...), d.validated...)
		for _, a := range d.Assumptions {
			if text := a.String(); !assumed[text] {
				assumed[text], r.Assumptions = true, append(r.Assumptions, a)
			}
		}
	}
	r.Findings = append(findings, r.Findings...)
	waves := CoordinateOptions{OneWay: o.OneWay, Explain: o.Explain}
	if o.Ratio > 0 {
		waves.Ratio = min(max(o.Ratio, 1.0/maxRatio), maxRatio)
	}
	r.coordinate(n, traces, waves)
	return r
}

// draft is a signal being designed.
type draft struct {
	timing.Designed
	signal      *timing.Signal
	limits      timing.CycleLimits // of its corridors and the study
	own, common timing.Tenths      // the cycle that it needs alone, and the one that its corridors give it
	// uncounted says that it has only its present timing to go by.
	uncounted bool
	validated []timing.Finding
}

func (n *Network) drafts(traces []*trace) []*draft {
	limits := map[*timing.Signal]timing.CycleLimits{}
	for _, t := range traces {
		for _, s := range t.sites {
			limits[s.signal] = tighter(limits[s.signal], t.Cycle)
		}
	}
	drafts := make([]*draft, len(n.Signals))
	for i, s := range n.Signals {
		l := limits[s]
		if l.Max > 0 {
			l.Max = max(l.Max, l.Min)
		}
		drafts[i] = &draft{signal: s, limits: l.Or(n.Cycle)}
	}
	return drafts
}

// tighter returns the limits that meet both. They may contradict each other.
func tighter(a, b timing.CycleLimits) timing.CycleLimits {
	if a.Max == 0 || b.Max > 0 && b.Max < a.Max {
		a.Max = b.Max
	}
	return timing.CycleLimits{Min: max(a.Min, b.Min), Max: a.Max}
}

func (d *draft) locked() bool { return d.signal.Locked && d.signal.Present != nil }

func (d *draft) options(o DesignOptions, cycle timing.Tenths) timing.DesignOptions {
	return timing.DesignOptions{Method: o.Method, Recompute: o.Recompute, Limits: d.limits, Cycle: cycle, Explain: o.Explain}
}

func (d *draft) designAlone(n *Network, o DesignOptions) {
	if d.signal.RunsFree() && !o.CoordinateFree && o.Cycle == 0 {
		d.Designed = timing.DesignFree(d.signal, n.Standard, d.options(o, 0))
	} else {
		d.Designed = timing.Design(d.signal, n.Standard, d.options(o, o.Cycle))
	}
	if d.locked() {
		d.keepPresent(n.Standard, o.Explain)
	}
	if d.Plan != nil {
		d.own = d.Plan.Cycle
		d.uncounted = d.signal.Present != nil && slices.ContainsFunc(d.Findings, func(f timing.Finding) bool { return f.Rule == rule.NoVolumes })
	}
}

// keepPresent gives a locked signal its present timing, unless that is unsafe.
func (d *draft) keepPresent(std *timing.Standard, explain bool) {
	d.Plan, d.Findings, d.Assumptions, d.Steps = d.signal.Present.Clone(), nil, nil, nil
	if explain {
		d.Steps = []timing.Phrase{timing.Say("the signal is locked, and keeps its present timing")}
	}
	for _, f := range timing.Validate(d.signal, d.Plan, std) {
		if f.Severity == timing.Error {
			f.Severity, f.Rule = timing.Warning, rule.NotRetimed
			f.Message = timing.Say("left out of the plan: it is locked to a timing in which %s", f.Message)
			d.Plan, d.Findings, d.Steps = nil, []timing.Finding{f}, nil
			return
		}
	}
}

// designOnCommonCycle shares out the common cycle, and keeps the signal's own figures.
func (d *draft) designOnCommonCycle(n *Network, o DesignOptions) {
	if d.common == d.Plan.Cycle || d.locked() {
		return
	}
	again := timing.Design(d.signal, n.Standard, d.options(o, d.common))
	if again.Plan == nil {
		d.common = d.Plan.Cycle // it keeps its own, and the mismatch is reported with the offsets
		return
	}
	if again.CalculatedCycle = d.CalculatedCycle; again.Plan.Cycle > d.common {
		again.MinCycle = again.Plan.Cycle
	}
	again.MinCycle = max(again.MinCycle, d.MinCycle)
	d.Designed = again
}

func (d *draft) validate(std *timing.Standard) {
	if d.Plan != nil {
		d.validated = timing.Validate(d.signal, d.Plan, std)
	}
}
