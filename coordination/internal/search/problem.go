// Package search looks for the cycles, splits and offsets with the least performance index.
//
// It times each signal alone at each cycle, prices what each pair of neighbours gains from
// sharing a cycle, and groups them where the gain beats the cost. It then climbs from several
// starts in each group, and in each connected part of the network. The work is divided into
// tasks that do not depend on the number of cores, so neither does the result.
package search

import (
	"context"
	"slices"

	"retime/coordination/internal/flow"
	"retime/timing"
)

// Signal holds the constraints on one node.
type Signal struct {
	// Orders are the sequences that it may run; the first is its own.
	Orders []Order
	// Min and Max bound its cycle, which is a multiple of Step or else one of Kept.
	Min, Max, Step timing.Tenths
	Kept           []timing.Tenths
	// System numbers the signals that must share a cycle, from zero. One that MayHalve can run half of it.
	System   int
	MayHalve bool
	// Fixed keeps the cycle and splits of the first order's plan, and Locked its offset too.
	Fixed, Locked bool
	// Safe, if set, has the last word on a plan that is within its bounds.
	Safe func(*timing.Plan) bool
	// Price and Breach, if set, add to the index what the flow model does not see in a plan. Breach is
	// usually zero and may be slow, so it is asked only of a plan that would otherwise be kept.
	Price, Breach func(*timing.Plan) float64
}

// Order is a valid plan in one sequence, and the bounds of all such plans.
type Order struct {
	Plan   *timing.Plan
	Bounds *timing.Bounds
}

// Problem is a network to optimise.
type Problem struct {
	Model   *flow.Model
	Signals []Signal
	// Starts are valid plans for every node, within their constraints. The first wins a tie.
	Starts      [][]*timing.Plan
	StopPenalty float64
	// Bands are asked for by [Improve].
	Bands  []Band
	Effort float64 // 1 is the default
	// Parallel calls do for each index below n.
	Parallel func(n int, do func(i int))
	// Progress is told the share of the work done, from any goroutine.
	Progress func(done float64)
}

func (s *Signal) seed() *timing.Plan { return s.Orders[0].Plan }

// free reports whether it keeps no cycle. Such a signal is locked, and is in no group.
func (s *Signal) free() bool { return s.seed().Free }

// Allows reports whether the signal may run a cycle.
func (s *Signal) Allows(cycle timing.Tenths) bool {
	if s.Fixed {
		return cycle == s.seed().Cycle
	}
	onStep := cycle%s.Step == 0 || slices.Contains(s.Kept, cycle)
	return onStep && cycle%timing.Second == 0 && s.Min <= cycle && cycle <= s.Max
}

// Follows reports whether the signal can be in a system with a cycle.
func (s *Signal) Follows(cycle timing.Tenths) bool {
	return s.Allows(cycle) || s.MayHalve && cycle%2 == 0 && s.Allows(cycle/2)
}

func (s *Signal) price(p *timing.Plan) float64 {
	if s.Price == nil {
		return 0
	}
	return s.Price(p)
}

func (s *Signal) breach(p *timing.Plan) float64 {
	if s.Breach == nil {
		return 0
	}
	return s.Breach(p)
}

func (s *Signal) order(p *timing.Plan) *Order {
	for i := range s.Orders {
		if slices.EqualFunc(s.Orders[i].Plan.Sequence, p.Sequence, func(a, b [][]timing.PhaseID) bool {
			return slices.EqualFunc(a, b, slices.Equal)
		}) {
			return &s.Orders[i]
		}
	}
	return &s.Orders[0]
}

func (s *Signal) safe(p *timing.Plan) bool { return s.Safe == nil || s.Safe(p) }

// at scales a plan to another cycle, or returns nil if the signal cannot run that.
func (s *Signal) at(p *timing.Plan, cycle timing.Tenths) *timing.Plan {
	if !s.Allows(cycle) {
		return nil
	}
	if cycle == p.Cycle {
		return p
	}
	p = s.order(p).Bounds.Fit(p, cycle)
	if p == nil || !s.safe(p) {
		return nil
	}
	return p
}

// part is some of the nodes, as a problem of its own.
type part struct {
	nodes   []int // ascending
	model   *flow.Model
	signals []*Signal
	blocks  [][]int // sets of nodes that move as one
}

// result is a part's plans, and their settled index with the margins for parted neighbours.
type result struct {
	plans []*timing.Plan
	index float64
}

// better keeps the earlier of two equal results. One without plans is no result.
func better(a, b result) result {
	if b.plans != nil && (a.plans == nil || b.index < a.index-1e-9) {
		return b
	}
	return a
}

// searcher holds what the stages of one search share.
type searcher struct {
	Problem
	ctx     context.Context //nolint:containedctx // it lives only as long as one call
	cycles  []timing.Tenths
	alone   [][]result // by node and candidate cycle
	pairs   []pair
	joins   [][]int // by node, its pairs
	systems [][]int // their nodes
	// open says, for each system and candidate cycle, whether all its signals can follow that.
	open       [][]bool
	keepCycles bool
	bandsFrom  [][]Band // by their first node
}

func (s *searcher) stopped() bool { return s.ctx.Err() != nil }

func (s *searcher) newPart(nodes []int) *part {
	p := &part{nodes: nodes, model: s.Model.Subset(nodes)}
	for _, n := range nodes {
		p.signals = append(p.signals, &s.Signals[n])
	}
	return p
}

func pick[T any](all []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = all[index]
	}
	return picked
}
