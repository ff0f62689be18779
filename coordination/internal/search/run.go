package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"retime/timing"
)

var (
	coarse = []timing.Tenths{4 * timing.Second, timing.Second}
	fine   = []timing.Tenths{timing.Second}
)

// smallPart is the most signals for which the dearer stages run at the default effort.
const smallPart = 30

// Run returns the best plans that it found. If the context ends it returns the best so
// far, which is at worst the best of the starts.
func Run(ctx context.Context, problem Problem) []*timing.Plan {
	s := newSearcher(ctx, problem)
	s.stage(0, 0.15, len(s.Signals), s.timeAlone)
	s.stage(0.15, 0.25, len(s.pairs), func(i int) { s.pricePair(&s.pairs[i]) })

	starts := append(slices.Clone(s.Starts), s.timeGroups()...)
	parts := s.connectedParts()
	best := s.climbFrom(parts, starts)
	s.shake(parts, best)
	return s.gather(parts, best)
}

// Improve is the last stage of [Run] alone, with the problem's bands: it climbs from the starts, and
// keeps their cycles.
func Improve(ctx context.Context, problem Problem) []*timing.Plan {
	s := newSearcher(ctx, problem)
	for _, band := range problem.Bands {
		s.bandsFrom[band.Stops[0].Node] = append(s.bandsFrom[band.Stops[0].Node], band)
	}
	s.Progress = nil
	s.keepCycles = true
	for i, p := range s.pairs {
		s.pairs[i].most = float64(min(s.Model.Nodes[p.a].Flow(), s.Model.Nodes[p.b].Flow()))
	}
	parts := s.connectedParts()
	for _, p := range parts {
		p.blocks = append(p.blocks, s.bandBlocks(p)...)
	}
	return s.gather(parts, s.climbFrom(parts, s.Starts))
}

// searchStarts is how many of the best starts are climbed from, at the default effort.
const searchStarts = 4

func newSearcher(ctx context.Context, problem Problem) *searcher {
	s := &searcher{Problem: problem, ctx: ctx, alone: make([][]result, len(problem.Signals)), bandsFrom: make([][]Band, len(problem.Signals))}
	s.cycles = s.candidateCycles()
	for n := range s.alone {
		s.alone[n] = make([]result, len(s.cycles))
	}
	s.findSystems()
	s.findPairs()
	return s
}

func (s *searcher) gather(parts []*part, best []result) []*timing.Plan {
	plans := make([]*timing.Plan, len(s.Signals))
	for i, p := range parts {
		place(plans, p.nodes, p.anchor(best[i].plans))
	}
	return plans
}

// anchor moves the offsets of the signals that repeat together, so that the busiest has offset 0.
// The model sees only their differences. A locked signal holds its group where it is.
func (p *part) anchor(plans []*timing.Plan) []*timing.Plan {
	periods, masters := p.model.Periods(plans), map[timing.Tenths]int{}
	for n, signal := range p.signals {
		if m, ok := masters[periods[n]]; !ok || signal.Locked || !p.signals[m].Locked && p.model.Nodes[n].Flow() > p.model.Nodes[m].Flow() {
			masters[periods[n]] = n
		}
	}
	anchored := slices.Clone(plans)
	for n, plan := range plans {
		if m := masters[periods[n]]; !p.signals[m].Locked {
			anchored[n] = plan.Clone()
			anchored[n].Offset = (plan.Offset - plans[m].Offset).Mod(plan.Cycle)
		}
	}
	return anchored
}

func place(all []*timing.Plan, nodes []int, plans []*timing.Plan) {
	for i, plan := range plans {
		all[nodes[i]] = plan
	}
}

// stage runs tasks side by side, and reports progress over a stretch of the whole.
func (s *searcher) stage(from, to float64, tasks int, do func(i int)) {
	var done atomic.Int64
	s.Parallel(tasks, func(i int) {
		do(i)
		if s.Progress != nil {
			s.Progress(from + (to-from)*float64(done.Add(1))/float64(tasks))
		}
	})
}

// budget scales an amount of work by the effort, and halves it for a large part.
func (s *searcher) budget(usual float64, nodes int) int {
	if nodes > smallPart {
		usual /= 2
	}
	return int(math.Ceil(usual * s.Effort))
}

// task is one climb in one part.
type task struct {
	owner int
	run   func() result
}

// contest runs tasks, and keeps in best the winner for each owner.
func (s *searcher) contest(from, to float64, tasks []task, best []result) {
	results := make([]result, len(tasks))
	s.stage(from, to, len(tasks), func(i int) { results[i] = tasks[i].run() })
	for i, t := range tasks {
		best[t.owner] = better(best[t.owner], results[i])
	}
}

// timeGroups returns the network timed in the groups that pay. Since that choice rests on
// estimates, it also returns it with as few groups as possible, where those are small.
func (s *searcher) timeGroups() [][]*timing.Plan {
	groups := s.formGroups(false)
	chosen := len(groups)
	size := map[int]int{}
	for _, g := range groups {
		size[g.nodes[0]] = len(g.nodes)
	}
	for _, g := range s.formGroups(true) {
		if len(g.nodes) > size[g.nodes[0]] && float64(len(g.nodes)) <= smallPart*s.Effort {
			groups = append(groups, g)
		}
	}
	parts, best := make([]*part, len(groups)), make([]result, len(groups))
	var tasks []task
	for i, g := range groups {
		parts[i] = s.newPart(g.nodes)
		tree := s.span(parts[i])
		parts[i].blocks = blocksOf(parts[i], tree)
		for _, c := range g.bestCycles(s.budget(4, len(g.nodes))) {
			tasks = append(tasks, task{i, func() result { return s.climb(parts[i], s.alongTree(parts[i], tree, c), 3, true, coarse) }})
		}
	}
	s.contest(0.25, 0.5, tasks, best)
	s.refineCycles(parts, best)

	plans := slices.Clone(s.Starts[0])
	for i := range chosen {
		place(plans, parts[i].nodes, best[i].plans)
	}
	if chosen == len(groups) {
		return [][]*timing.Plan{plans}
	}
	fewest := slices.Clone(plans)
	for i := chosen; i < len(groups); i++ {
		place(fewest, parts[i].nodes, best[i].plans)
	}
	return [][]*timing.Plan{plans, fewest}
}

// climb returns no result once the search has been stopped.
func (s *searcher) climb(p *part, plans []*timing.Plan, sweeps int, wide bool, sizes []timing.Tenths) result {
	if plans == nil || s.stopped() {
		return result{}
	}
	return s.newClimber(p, plans).climb(sweeps, wide, sizes...)
}

// refineCycles tries the cycles between the rungs of the ladder.
func (s *searcher) refineCycles(parts []*part, best []result) {
	steps := [...]float64{0.045, 0.02}
	for round, step := range steps {
		var tasks []task
		for i, p := range parts {
			if best[i].plans == nil || round > 0 && s.budget(2, len(p.nodes)) < 2 {
				continue
			}
			for _, factor := range [...]float64{1 - step, 1 + step} {
				from := best[i].plans
				tasks = append(tasks, task{i, func() result { return s.climb(p, stretch(p, from, factor), 3, false, fine) }})
			}
		}
		done := 0.5 + 0.075*float64(round)
		s.contest(done, done+0.075, tasks, best)
	}
}

// stretch scales a group's cycle by about a factor, to the next that is on the signals' step. It
// returns nil if some signal cannot follow.
func stretch(p *part, plans []*timing.Plan, factor float64) []*timing.Plan {
	shortest := plans[0].Cycle
	step := timing.Second
	for n, plan := range plans {
		shortest = min(shortest, plan.Cycle)
		step = max(step, p.signals[n].Step)
	}
	steps := max(math.Round(float64(shortest)*math.Abs(factor-1)/float64(step)), 1)
	target := (shortest/step + timing.Tenths(math.Copysign(steps, factor-1))) * step
	stretched := make([]*timing.Plan, len(plans))
	for n, plan := range plans {
		stretched[n] = p.signals[n].at(plan, target*(plan.Cycle/shortest))
		if stretched[n] == nil {
			return nil
		}
	}
	return stretched
}

// Parts divides a problem's nodes where no traffic passes and no cycle is shared. Each part is in ascending order.
func Parts(problem Problem) (parts [][]int) {
	systems := map[int][]int{}
	for n := range problem.Signals {
		systems[problem.Signals[n].System] = append(systems[problem.Signals[n].System], n)
	}
	reached := make([]bool, len(problem.Signals))
	for first := range reached {
		if reached[first] {
			continue
		}
		reached[first] = true
		nodes := []int{first}
		for at := 0; at < len(nodes); at++ {
			system := problem.Signals[nodes[at]].System
			for _, n := range slices.Concat(problem.Model.Nodes[nodes[at]].Neighbours, systems[system]) {
				if !reached[n] {
					reached[n] = true
					nodes = append(nodes, n)
				}
			}
			delete(systems, system)
		}
		slices.Sort(nodes)
		parts = append(parts, nodes)
	}
	return parts
}

func (s *searcher) connectedParts() (parts []*part) {
	for _, nodes := range Parts(s.Problem) {
		p := s.newPart(nodes)
		p.blocks = blocksOf(p, s.span(p))
		parts = append(parts, p)
	}
	return parts
}

// climbFrom judges every start in every part, and climbs from the most promising.
func (s *searcher) climbFrom(parts []*part, starts [][]*timing.Plan) []result {
	judged := make([]result, len(parts)*len(starts))
	s.Parallel(len(judged), func(i int) {
		p := parts[i/len(starts)]
		judged[i] = s.newClimber(p, pick(starts[i%len(starts)], p.nodes)).result()
	})
	best := make([]result, len(parts))
	var tasks []task
	for i, p := range parts {
		own := judged[i*len(starts) : (i+1)*len(starts)]
		slices.SortStableFunc(own, func(a, b result) int { return rank(a.index > b.index) - rank(a.index < b.index) })
		own = slices.CompactFunc(own, func(a, b result) bool { return a.index == b.index })
		best[i] = own[0]
		for _, start := range own[:min(len(own), s.budget(searchStarts, len(p.nodes)))] {
			tasks = append(tasks, task{i, func() result { return s.climb(p, start.plans, s.budget(8, len(p.nodes)), true, coarse) }})
		}
	}
	s.contest(0.65, 0.85, tasks, best)
	return best
}

// shake gets out of local optima: it throws a few offsets at random and climbs back, in several
// chains that take up the best result after each round.
func (s *searcher) shake(parts []*part, best []result) {
	const chains = 4
	rounds := int(math.Round(2 * s.Effort))
	for round := range rounds {
		var tasks []task
		for i, p := range parts {
			if len(p.blocks) == 0 || len(p.nodes) > smallPart && round < 2 {
				continue
			}
			for chain := range chains {
				from, random := best[i].plans, rand.New(rand.NewPCG(uint64(round), uint64(chain)))
				tasks = append(tasks, task{i, func() result { return s.shakeOnce(p, from, random) }})
			}
		}
		width := 0.15 / float64(rounds)
		s.contest(0.85+width*float64(round), 0.85+width*float64(round+1), tasks, best)
	}
}

func (s *searcher) shakeOnce(p *part, from []*timing.Plan, random *rand.Rand) result {
	if s.stopped() {
		return result{}
	}
	c := s.newClimber(p, from)
	clear(c.restless)
	block := p.blocks[random.IntN(len(p.blocks))]
	seconds := int(c.state.Period(block[0]) / timing.Second)
	c.state.Shift(block, timing.Tenths(seconds/4+random.IntN(seconds/2+1))*timing.Second)
	c.state.Keep()
	for _, n := range block {
		c.disturb(n)
	}
	return c.climb(6, random.IntN(2) == 0, coarse...)
}
