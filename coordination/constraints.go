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
	// uncounted says that it has no traffic to go by, so that its splits keep their proportions.
	uncounted bool
	// overruns says that the minimum times need more than the limit on the cycle.
	overruns bool
	limit    timing.Tenths
	// settings are the design's for a free signal, where today's may stay instead.
	settings *timing.Plan
	// held says that the user keeps its timing, or all but its offset.
	held bool
}

// timed reports whether the signal has a timing today.
func (c *constraints) timed() bool { return c.signal.Present != nil && c.signal.Present.Cycle > 0 }

// cycleToday is zero for a signal that has no timing, or runs free.
func (c *constraints) cycleToday() timing.Tenths {
	if !c.timed() || c.signal.Present.Free {
		return 0
	}
	return c.signal.Present.Cycle
}

// free reports whether the signal runs free, and will go on doing so.
func (c *constraints) free() bool { return c.Orders[0].Plan.Free }

// keep fixes the cycle and splits at those of a plan.
func (c *constraints) keep(p *timing.Plan) {
	c.Orders = []search.Order{{Plan: p}}
	c.Fixed = true
	c.Price = nil
	c.Breach = nil
}

// constraints covers the signals that the design could plan.
func (n *Network) constraints(designed *Result, o OptimizeOptions) []constraints {
	drafts := slices.DeleteFunc(n.drafts(n.traces()), func(d *draft) bool { return designed.Plans[d.signal.ID] == nil })
	all := make([]constraints, len(drafts))
	inParallel(len(drafts), func(i int) {
		d := drafts[i]
		d.Plan = designed.Plans[d.signal.ID]
		d.uncounted = slices.ContainsFunc(designed.Designs[d.signal.ID].Findings, func(f timing.Finding) bool { return f.Rule == rule.NoVolumes })
		all[i] = d.constraints(n.Standard, o)
	})
	return all
}

func (d *draft) constraints(std *timing.Standard, o OptimizeOptions) constraints {
	s := d.signal
	c := constraints{signal: s, uncounted: d.uncounted}
	valid := s.Present != nil && !timing.HasErrors(timing.ValidateSafety(s, s.Present, std))
	c.Locked = d.locked()
	c.held = c.Locked || o.OffsetsOnly
	if d.Plan.Free {
		c.stayFree(d.Plan, valid)
		return c
	}
	if c.Locked || o.OffsetsOnly && valid {
		c.keep(s.Present)
		c.mayStay = valid
		return c
	}
	// The stated limit on the cycle also limits the push-button crossings that must still fit.
	limited := *s
	limited.Cycle = o.Cycle.Or(s.Cycle.Or(d.limits))
	seed, bounds := d.seed(&limited, std)
	if o.OffsetsOnly {
		c.keep(seed)
		return c
	}

	// The standard's default limits do not unseat a cycle that already runs.
	usual := std.Cycle
	if valid {
		usual = timing.CycleLimits{Min: min(usual.Min, s.Present.Cycle), Max: max(usual.Max, seed.Cycle)}
	}
	limits := limited.Cycle.Or(usual)
	c.limit = cmp.Or(limits.Max, longestPushable) / timing.Second * timing.Second
	c.overruns = bounds.MinCycle() > c.limit
	c.Min = max(limits.Min, bounds.MinCycle()).Seconds().RoundUp(timing.Second)
	c.Max = max(c.limit, c.Min)
	c.Step = max(std.Conventions.CycleStep, timing.Second)
	if first := roundUpTo(c.Min, c.Step); first > c.Max && limited.Cycle.Max == 0 {
		c.Max = first
	} else if first > c.Max {
		c.Step = timing.Second // the stated limits leave no multiple
	}
	c.mayStay = valid && limits.Min <= s.Present.Cycle && s.Present.Cycle <= max(limits.Max, c.Max)

	if cycle := min(max(seed.Cycle, c.Min), c.Max); cycle != seed.Cycle {
		seed = bounds.Fit(seed, cycle)
	}
	c.Orders = []search.Order{{Plan: seed, Bounds: bounds}}
	c.Fixed = d.uncounted && seed.Cycle == c.cycleToday() // otherwise its system settles its cycle
	c.guard(&limited, std, o.Sequence && !d.uncounted)
	return c
}

// stayFree keeps a signal out of the search for cycles and offsets, at today's settings if they are valid.
func (c *constraints) stayFree(designed *timing.Plan, valid bool) {
	c.keep(designed)
	if valid {
		c.keep(c.signal.Present)
	}
	if valid && !c.held && !c.uncounted {
		c.settings = designed
	}
	c.Locked = true
	c.mayStay = true
}

const longestPushable = 255 * timing.Second

// seed returns the present splits with the design's clearances, made whole and valid, or else
// the design's plan, and the bounds of all plans like it.
func (d *draft) seed(s *timing.Signal, std *timing.Standard) (*timing.Plan, *timing.Bounds) {
	present := s.Present
	missing := func(t timing.PhaseTime) bool { return present.Phase(t.ID) == nil }
	if present != nil && present.Cycle > 0 && !slices.ContainsFunc(d.Plan.Phases, missing) {
		like := d.Plan.Clone()
		like.Cycle = present.Cycle
		like.Offset = present.Offset
		like.Sequence = s.Sequence.Clone()
		for i, t := range like.Phases {
			like.Phases[i].Split = max(present.Phase(t.ID).Split, t.Split-t.Green()+1)
		}
		bounds := timing.NewBounds(s, like, std, false)
		seed := bounds.Fit(like, max(present.Cycle.Seconds().RoundUp(timing.Second), bounds.MinCycle()))
		if seed != nil && !timing.HasErrors(timing.ValidateSafety(s, seed, std)) {
			return seed, bounds
		}
	}
	return d.Plan, timing.NewBounds(s, d.Plan, std, false)
}

// guard has the validator check each plan of several rings, where the splits decide which
// greens meet. With sequence it also lists the safe orders of the left turns.
func (c *constraints) guard(s *timing.Signal, std *timing.Standard, sequence bool) {
	seed := c.Orders[0].Plan
	known := timing.ValidateSafety(s, seed, std)
	safe := func(p *timing.Plan) bool {
		trial := *p
		trial.Offset = 0
		return !slices.ContainsFunc(timing.ValidateSafety(s, &trial, std), func(found timing.Finding) bool {
			old := func(k timing.Finding) bool {
				return k.Rule == found.Rule && k.Junction == found.Junction && k.Place == found.Place
			}
			return found.Severity == timing.Error || slices.Contains(signalRules, found.Rule) && !slices.ContainsFunc(known, old)
		})
	}
	if len(seed.Sequence) > 1 || sequence {
		c.Safe = safe
	}
	if !sequence || len(seed.Sequence) == 1 && slices.ContainsFunc(s.Phases, func(p timing.Phase) bool { return p.AllRed == nil || p.Yellow != nil && *p.Yellow == 0 }) {
		return // the clearances of such stages depend on what follows them
	}
	for _, order := range reorder(seed.Sequence, leftTurnPhases(s))[1:] {
		other := seed.Clone()
		other.Sequence = order
		if safe(other) {
			c.Orders = append(c.Orders, search.Order{Plan: other, Bounds: timing.NewBounds(s, other, std, false)})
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

// admit brings a plan within the constraints, in a system with a cycle. It keeps a half cycle where it
// may, and returns nil if no such plan is safe.
func (c *constraints) admit(p *timing.Plan, cycle timing.Tenths) *timing.Plan {
	seed := c.Orders[0].Plan
	switch {
	case c.Locked:
		return seed
	case c.Fixed:
		moved := *seed
		moved.Offset = p.Offset.Mod(seed.Cycle)
		return &moved
	}
	if half := cycle / 2; !c.Allows(cycle) || c.MayHalve && p.Cycle == half && c.Allows(half) {
		cycle = half
	}
	bounds := c.Orders[0].Bounds
	for _, like := range [...]*timing.Plan{p, seed} {
		if cycle != like.Cycle || !bounds.Allow(like) {
			like = bounds.Fit(like, cycle)
		}
		if like != nil && (c.Safe == nil || c.Safe(like)) {
			return like
		}
	}
	return nil
}
