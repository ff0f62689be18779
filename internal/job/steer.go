package job

import (
	"context"
	"slices"

	"retime/coordination"
	"retime/timing"
)

// Goal is a way to retime.
type Goal string

// The goals. Each is a command: design, coordinate, optimize --offsets-only, and optimize.
const (
	ByTheManual Goal = "design"
	WidestBands Goal = "bands"
	BestOffsets Goal = "offsets"
	BestTiming  Goal = "optimize"
)

// Steering is the options of all goals on one form. A goal takes those that concern it, and the
// zero value is what its command does without flags. Times are in seconds.
type Steering struct {
	// These concern ByTheManual and BestTiming.
	FitCrossings, RecomputeClearances, CoordinateFree bool
	// These concern ByTheManual.
	Webster bool
	Cycle   int
	// These concern BestTiming.
	ShortestCycle, LongestCycle int
	Sequence, NoHalfCycles      bool
	// These concern BestTiming and BestOffsets.
	Unconstrained bool
	StopPenalty   *timing.Seconds
	Effort        float64
}

// Check refuses cycles that no controller runs.
func (s Steering) Check() error {
	const shortest, longest = 10, 255
	for _, cycle := range []int{s.Cycle, s.ShortestCycle, s.LongestCycle} {
		if cycle != 0 && (cycle < shortest || cycle > longest) {
			return timing.Problem("a cycle must be from %d to %d s, not %d", shortest, longest, cycle)
		}
	}
	if (s.ShortestCycle == 0) != (s.LongestCycle == 0) || s.LongestCycle < s.ShortestCycle {
		return timing.Problem("give both the shortest and the longest cycle, in that order, or neither")
	}
	return nil
}

// Retime pursues a goal. A search tells progress the share that it has done, and returns its best
// plans so far if ctx ends. Only a search fills more of the result than Retimed.
func (p Period) Retime(ctx context.Context, goal Goal, s Steering, progress func(done float64)) (*Optimized, error) {
	switch goal {
	case ByTheManual:
		return &Optimized{Retimed: p.Design(s.design())}, nil
	case WidestBands:
		r, err := p.Coordinate(coordination.CoordinateOptions{})
		return &Optimized{Retimed: r}, err
	default:
		o := s.search(goal == BestOffsets)
		o.Progress = progress
		return p.Optimize(ctx, o)
	}
}

func (s Steering) design() DesignOptions {
	o := DesignOptions{FitCrossings: s.FitCrossings, RecomputeClearances: s.RecomputeClearances}
	o.Method = timing.MaxSaturation
	if s.Webster {
		o.Method = timing.Webster
	}
	o.Recompute = timing.KeepTargets
	o.Cycle = timing.Tenths(s.Cycle) * timing.Second
	o.CoordinateFree = s.CoordinateFree
	return o
}

func (s Steering) search(offsetsOnly bool) (o OptimizeOptions) {
	o.OffsetsOnly = offsetsOnly
	o.Unconstrained = s.Unconstrained
	o.StopPenalty = s.StopPenalty
	o.Effort = s.Effort
	if offsetsOnly {
		return o
	}
	o.FitCrossings = s.FitCrossings
	o.RecomputeClearances = s.RecomputeClearances
	o.CoordinateFree = s.CoordinateFree
	o.Sequence = s.Sequence
	o.NoHalfCycles = s.NoHalfCycles
	o.Cycle.Min = timing.Tenths(s.ShortestCycle) * timing.Second
	o.Cycle.Max = timing.Tenths(s.LongestCycle) * timing.Second
	return o
}

// Resume returns the period at work in progress: a timing of the whole network, with exactly some
// signals locked at it. One without a plan has none to keep.
func (p Period) Resume(plans coordination.Plans, locked map[string]bool) Period {
	p.FromPlan = p.FromPlan || len(p.WorkIn(plans)) > 0
	p.Running = plans
	p.Plans = plansOf(p.Chosen, plans)
	p.Chosen = WithLocks(p.Chosen, func(s *timing.Signal) bool { return locked[s.ID] && plans[s.ID] != nil })
	for i, s := range p.Chosen.Signals {
		if s.Locked && !SamePlan(s.Present, plans[s.ID]) {
			held := *s
			held.Present = plans[s.ID] // which is what a design keeps
			p.Chosen.Signals[i] = &held
		}
	}
	return p
}

// Only returns the period as --only narrows it to some junctions, with the study's own locks.
func (p Period) Only(junctions []string) Period {
	p.narrow(junctions)
	p.Plans = plansOf(p.Chosen, p.Plans)
	return p
}

// Edited returns the job as it would be with edited timings, one set for each period, saved and given
// as a plan of some name. Unlike a saved plan it keeps the edits that have errors, so that a report
// shows them and an export refuses them. Without any work, it has the study's own timing.
func (j *Job) Edited(edited []coordination.Plans, name string) (*Job, error) {
	plans := make([]coordination.Plans, len(j.Periods))
	worked := false
	for i, p := range j.Periods {
		kept := p.Keep(edited[i])
		plans[i] = kept.Plans
		for _, fault := range kept.Refused {
			plans[i][fault.Signal] = edited[i][fault.Signal]
		}
		worked = worked || len(p.WorkIn(edited[i])) > 0
	}
	if !worked {
		clear(plans)
		name = ""
	}
	other := j.Under(plans)
	other.Choice.Plan = name
	if !slices.ContainsFunc(other.Periods, func(p Period) bool { return len(p.Plans) > 0 }) {
		return nil, ErrUntimed
	}
	return other, other.NeedTiming()
}

// ErrUntimed refuses to hand over work in which no signal has a plan.
var ErrUntimed = timing.Problem("There is no timing yet: design one first.")

// AtTrialPace returns a network whose travel times are those of trial speeds, but whose speeds are the
// study's. A search sizes clearances by speed, and drivers will not slow down for a trial. Both
// networks hold the same signals.
func AtTrialPace(trial, stated *coordination.Network) *coordination.Network {
	paced := *trial
	paced.Signals = slices.Clone(trial.Signals)
	for i, tried := range trial.Signals {
		if tried == stated.Signals[i] {
			continue
		}
		s := *stated.Signals[i]
		s.Junctions = slices.Clone(s.Junctions)
		for j := range s.Junctions {
			approaches := slices.Clone(s.Junctions[j].Approaches)
			for a := range approaches {
				approaches[a].TravelTime = tried.Junctions[j].Approaches[a].Travel()
				approaches[a].Movements = tried.Junctions[j].Approaches[a].Movements // whose sources have travel times too
			}
			s.Junctions[j].Approaches = approaches
		}
		paced.Signals[i] = &s
	}
	return &paced
}
