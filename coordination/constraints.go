package coordination

import (
	"cmp"
	"slices"

	"retime/coordination/internal/search"
	"retime/internal/rule"
	"retime/timing"
)

// constraints say what the optimiser may change at a signal.
type constraints struct {
	search.Signal
	signal *timing.Signal
	// mayStay says that the present timing is valid and within the limits.
	mayStay bool
	// overruns says that the minimum times need more than the limit on the cycle.
	overruns bool
	limit    timing.Tenths
}

// constraints covers the signals that the design could plan.
func (n *Network) constraints(designed *Result, o OptimizeOptions) []constraints {
	traces := n.traces()
	drafts := slices.DeleteFunc(n.drafts(traces), func(d *draft) bool { return designed.Plans[d.signal.ID] == nil })
	for _, d := range drafts {
		d.Plan = designed.Plans[d.signal.ID]
		d.uncounted = slices.ContainsFunc(designed.Designs[d.signal.ID].Findings, func(f timing.Finding) bool { return f.Rule == rule.NoVolumes })
	}
	// A corridor with a signal that was not counted keeps its cycle.
	pinned := map[*timing.Signal]bool{}
	uncounted := map[*timing.Signal]bool{}
	for _, d := range drafts {
		uncounted[d.signal] = d.uncounted && d.signal.Present != nil
	}
	for _, t := range traces {
		if o.Cycle == (timing.CycleLimits{}) && slices.ContainsFunc(t.sites, func(s site) bool { return uncounted[s.signal] }) {
			for _, s := range t.sites {
				pinned[s.signal] = true
			}
		}
	}
	free := make([]constraints, len(drafts))
	inParallel(len(drafts), func(i int) { free[i] = drafts[i].constraints(n.Standard, o, pinned[drafts[i].signal]) })
	return free
}

func (d *draft) constraints(std *timing.Standard, o OptimizeOptions, pinned bool) constraints {
	s := d.signal
	f := constraints{signal: s}
	valid := s.Present != nil && !timing.HasErrors(timing.ValidateSafety(s, s.Present, std))
	seed, bounds := d.seed(std)
	if f.Locked = d.locked(); f.Locked || o.OffsetsOnly && valid {
		seed = s.Present.Clone()
	}
	f.Fixed = f.Locked || o.OffsetsOnly || d.uncounted
	f.Orders = []search.Order{{Plan: seed, Bounds: bounds}}

	// The standard's default limits do not unseat a cycle that already runs.
	usual := std.Cycle
	if valid {
		usual = timing.CycleLimits{Min: min(usual.Min, s.Present.Cycle), Max: max(usual.Max, seed.Cycle)}
	}
	limits := o.Cycle.Or(s.Cycle.Or(d.limits)).Or(usual)
	f.limit = cmp.Or(limits.Max, longestPushable) / timing.Second * timing.Second
	f.Min, f.Max = max(limits.Min, bounds.MinCycle()).Seconds().RoundUp(timing.Second), f.limit
	f.Max = max(f.Max, f.Min)
	f.mayStay = valid && (f.Locked || o.OffsetsOnly || limits.Min <= s.Present.Cycle && s.Present.Cycle <= max(limits.Max, f.Max))
	if f.Locked || o.OffsetsOnly {
		return f
	}
	f.overruns = bounds.MinCycle() > f.limit
	cycle := min(max(seed.Cycle, f.Min), f.Max)
	if pinned && f.Min <= d.Plan.Cycle && d.Plan.Cycle <= f.Max {
		cycle, f.Only = d.Plan.Cycle, []timing.Tenths{d.Plan.Cycle}
		if half := cycle / 2; half%timing.Second == 0 && half >= f.Min && (!o.NoHalfCycles || half == seed.Cycle) {
			f.Only = append(f.Only, half)
		}
		if slices.Contains(f.Only, seed.Cycle) {
			cycle = seed.Cycle
		}
	}
	if cycle != seed.Cycle {
		f.Orders[0].Plan = bounds.Fit(seed, cycle)
	}
	f.guard(std, o.Sequence && !f.Fixed)
	return f
}

const longestPushable = 255 * timing.Second

// seed returns the present splits with the design's clearances, made whole and valid, or else
// the design's plan. Its bounds keep covering the push-button crossings that are covered today.
func (d *draft) seed(std *timing.Standard) (*timing.Plan, *timing.Bounds) {
	s, present := d.signal, d.signal.Present
	if present != nil && present.Cycle > 0 && !slices.ContainsFunc(d.Plan.Phases, func(t timing.PhaseTime) bool { return present.Phase(t.ID) == nil }) {
		like := d.Plan.Clone()
		like.Cycle, like.Offset, like.Sequence = present.Cycle, present.Offset, s.Sequence.Clone()
		for i := range like.Phases {
			like.Phases[i].Split = max(present.Phase(like.Phases[i].ID).Split, like.Phases[i].Split-like.Phases[i].Green()+1)
		}
		bounds := timing.NewBounds(s, like, std, true)
		cycle := present.Cycle.Seconds().RoundUp(timing.Second)
		// Rounding the crossing times up to whole seconds must not cost the corridor its cycle.
		if bounds.MinCycle() > cycle {
			bounds = timing.NewBounds(s, d.Plan, std, false)
		}
		if seed := bounds.Fit(like, max(cycle, bounds.MinCycle())); seed != nil && !timing.HasErrors(timing.ValidateSafety(s, seed, std)) {
			return seed, bounds
		}
	}
	return d.Plan, timing.NewBounds(s, d.Plan, std, false)
}

// guard has the validator check each plan of several rings, where the splits decide which
// greens meet. With sequence it also lists the safe orders of the left turns.
func (f *constraints) guard(std *timing.Standard, sequence bool) {
	seed := f.Orders[0].Plan
	known := timing.ValidateSafety(f.signal, seed, std)
	safe := func(p *timing.Plan) bool {
		trial := *p
		trial.Offset = 0
		return !slices.ContainsFunc(timing.ValidateSafety(f.signal, &trial, std), func(found timing.Finding) bool {
			old := func(k timing.Finding) bool {
				return k.Rule == found.Rule && k.Junction == found.Junction && k.Place == found.Place
			}
			return found.Severity == timing.Error || slices.Contains(signalRules, found.Rule) && !slices.ContainsFunc(known, old)
		})
	}
	if len(seed.Sequence) > 1 || sequence {
		f.Safe = safe
	}
	if !sequence || len(seed.Sequence) == 1 && slices.ContainsFunc(f.signal.Phases, func(p timing.Phase) bool { return p.AllRed == nil || p.Yellow != nil && *p.Yellow == 0 }) {
		return // the clearances of such stages depend on what follows them
	}
	for _, order := range reorder(seed.Sequence, leftTurnPhases(f.signal))[1:] {
		other := seed.Clone()
		if other.Sequence = order; safe(other) {
			f.Orders = append(f.Orders, search.Order{Plan: other, Bounds: timing.NewBounds(f.signal, other, std, true)})
		}
	}
}

// signalRules are the warnings on what drivers and pedestrians are shown. The search may not add any.
var signalRules = []string{rule.YellowTrap, rule.Merge, rule.ArrowOverCrossing, rule.LowYellow, rule.LowAllRed, rule.ShortBuffer}

// leftTurnPhases returns the phases that may change places, as [reorder] wants them: those of
// each street that has a protected left turn. Stages change places only on the first such street.
func leftTurnPhases(s *timing.Signal) map[timing.PhaseID]bool {
	all := map[timing.PhaseID]bool{}
	for _, j := range s.Junctions {
		for _, a := range j.Approaches {
			street := streetPhases(s, []Stop{{Junction: j.ID, Movement: timing.MovementID{Bound: a.Bound, Turn: timing.Through}}})
			for id, left := range street {
				all[id] = all[id] || left
			}
			if len(s.Sequence) == 1 && len(s.Sequence[0]) == 1 && len(reorder(s.Sequence, street)) > 1 {
				return street
			}
		}
	}
	return all
}

// admit brings a plan within the signal's constraints, to serve as a start.
func (f *constraints) admit(p *timing.Plan) *timing.Plan {
	seed, bounds := f.Orders[0].Plan, f.Orders[0].Bounds
	switch {
	case f.Locked || p == seed:
		return seed
	case f.Fixed:
		moved := *seed
		moved.Offset = p.Offset.Mod(seed.Cycle)
		return &moved
	}
	cycle := min(max(p.Cycle, f.Min), f.Max)
	if f.Only != nil && !slices.Contains(f.Only, cycle) {
		cycle = f.Only[0]
	}
	if cycle != p.Cycle || !bounds.Allow(p) {
		p = bounds.Fit(p, cycle)
	}
	if p == nil || f.Safe != nil && !f.Safe(p) {
		return seed
	}
	return p
}
