package search

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"retime/timing"
)

// ladder holds the cycles that are tried first, about 9% apart. Each from 40 s has its half here.
var ladder = [...]timing.Tenths{20, 22, 24, 26, 28, 30, 33, 36, 40, 44, 48, 52, 56, 60, 66, 72, 80, 88, 96, 104, 112, 120, 132, 144, 160, 176, 192, 208, 224, 240}

// candidateCycles returns the ladder, rounded to the signals' step, and the other cycles that most
// signals are bound to or run today.
func (s *searcher) candidateCycles() []timing.Tenths {
	step := timing.Second
	wanted := map[timing.Tenths]int{}
	for i := range s.Signals {
		signal := &s.Signals[i]
		step = max(step, signal.Step)
		if signal.free() {
			continue
		}
		if signal.Fixed {
			wanted[signal.seed().Cycle]++
			wanted[2*signal.seed().Cycle]++
			continue
		}
		wanted[signal.Max/signal.Step*signal.Step]++
		for _, cycle := range signal.Kept {
			wanted[cycle]++
		}
	}
	const mostExtra = 24
	extra := slices.SortedFunc(maps.Keys(wanted), func(a, b timing.Tenths) int { return cmp.Or(wanted[b]-wanted[a], int(a-b)) })
	cycles := extra[:min(len(extra), mostExtra)]
	for _, seconds := range ladder {
		cycles = append(cycles, (seconds*timing.Second+step/2)/step*step)
	}
	slices.Sort(cycles)
	return slices.Compact(cycles)
}

// findSystems lists each system's nodes, and the candidate cycles that are open to it.
func (s *searcher) findSystems() {
	for n := range s.Signals {
		for s.Signals[n].System >= len(s.systems) {
			s.systems = append(s.systems, nil)
		}
		s.systems[s.Signals[n].System] = append(s.systems[s.Signals[n].System], n)
	}
	s.open = make([][]bool, len(s.systems))
	for i, system := range s.systems {
		s.open[i] = make([]bool, len(s.cycles))
		for c, cycle := range s.cycles {
			s.open[i][c] = !slices.ContainsFunc(system, func(n int) bool { return !s.Signals[n].Follows(cycle) })
		}
	}
}

// needs reports whether a node might run a candidate cycle, as its system's or as half of that.
func (s *searcher) needs(n, c int) bool {
	open := s.open[s.Signals[n].System]
	double, found := slices.BinarySearch(s.cycles, 2*s.cycles[c])
	return open[c] || found && s.Signals[n].MayHalve && open[double]
}

// timeAlone finds a node's best splits at each cycle, with random arrivals. Each cycle
// starts from the splits of the one before.
func (s *searcher) timeAlone(n int) {
	p := s.newPart([]int{n})
	signal := &s.Signals[n]
	from := signal.seed()
	for c, cycle := range slices.Backward(s.cycles) {
		if !s.needs(n, c) || s.stopped() {
			continue
		}
		if plan := signal.at(from, cycle); plan != nil {
			sizes := []timing.Tenths{timing.Second}
			if from == signal.seed() {
				sizes = coarse
			}
			s.alone[n][c] = s.newClimber(p, []*timing.Plan{plan}).climb(4, false, sizes...)
			from = s.alone[n][c].plans[0]
		}
	}
}

// timedAlone returns a node's plan at any cycle, from the nearest that was timed, or nil.
func (s *searcher) timedAlone(n int, cycle timing.Tenths) *timing.Plan {
	from := s.Signals[n].seed()
	distance := func(p *timing.Plan) timing.Tenths { return max(p.Cycle-cycle, cycle-p.Cycle) }
	for _, r := range s.alone[n] {
		if r.plans != nil && distance(r.plans[0]) <= distance(from) {
			from = r.plans[0]
		}
	}
	return s.Signals[n].at(from, cycle)
}

// inGroup returns what a node does best in a group with a candidate cycle: that cycle, or half of it.
func (s *searcher) inGroup(n, c int) result {
	if !s.open[s.Signals[n].System][c] {
		return result{}
	}
	whole := s.alone[n][c]
	if half, ok := slices.BinarySearch(s.cycles, s.cycles[c]/2); ok && s.cycles[c]%2 == 0 && s.Signals[n].MayHalve {
		return better(whole, s.alone[n][half])
	}
	return whole
}

// pair is two neighbours, and what they gain from a common cycle.
type pair struct {
	a, b int
	// gain and lead are by candidate cycle. The lead is the best offset of b after a.
	gain []float64
	lead []timing.Tenths
	most float64
	// margin is what different cycles must save before the two are parted.
	margin float64
}

func (p *pair) other(n int) int { return p.a + p.b - n }

func (s *searcher) findPairs() {
	s.joins = make([][]int, len(s.Signals))
	for a, node := range s.Model.Nodes {
		for _, b := range node.Neighbours {
			if a < b && !s.Signals[a].free() && !s.Signals[b].free() {
				s.joins[a], s.joins[b] = append(s.joins[a], len(s.pairs)), append(s.joins[b], len(s.pairs))
				s.pairs = append(s.pairs, pair{a: a, b: b, gain: make([]float64, len(s.cycles)), lead: make([]timing.Tenths, len(s.cycles))})
			}
		}
	}
}

// pricePair takes the gain as the best offset against the mean of all, which is what two
// signals on different cycles drift through.
func (s *searcher) pricePair(p *pair) {
	both := s.newPart([]int{p.a, p.b})
	second, alone := []int{1}, math.Inf(1)
	for c := range s.cycles {
		a, b := s.inGroup(p.a, c), s.inGroup(p.b, c)
		if a.plans == nil || b.plans == nil || s.stopped() {
			continue
		}
		const stops = 10
		state := both.model.NewState([]*timing.Plan{a.plans[0], b.plans[0]}, s.StopPenalty)
		sum, least, best := state.Index(), state.Index(), timing.Tenths(0)
		for _, by := range round(min(a.plans[0].Cycle, b.plans[0].Cycle), stops) {
			index := state.Shift(second, by)
			if sum += index; index < least {
				least, best = index, by
			}
			state.Undo()
		}
		p.gain[c], p.lead[c] = sum/stops-least, b.plans[0].Offset+best-a.plans[0].Offset
		p.most, alone = max(p.most, p.gain[c]), min(alone, (a.index+b.index)/2)
	}
	p.margin = min(p.most, modelError*alone)
}

// modelError is about how far apart SUMO puts plans that the flow model finds equal. A green wave
// is not given up for a smaller share of a signal's index.
const modelError = 0.05

// margins adds up what plans must save for the neighbours that they leave on different cycles.
func (s *searcher) margins(p *part, plans []*timing.Plan) (sum float64) {
	for n, node := range p.nodes {
		for _, i := range s.joins[node] {
			if m, within := slices.BinarySearch(p.nodes, s.pairs[i].other(node)); within && n < m && plans[n].Cycle != plans[m].Cycle {
				sum += s.pairs[i].margin
			}
		}
	}
	return sum
}

// group is nodes that share a cycle.
type group struct {
	nodes []int
	// index estimates it at each candidate cycle; it is infinite where some node cannot run that.
	index []float64
}

// loopShare is how much of its gain a link keeps when it closes a loop, where offsets cannot suit every link.
const loopShare = 0.5

// formGroups starts from the systems. It joins neighbouring groups, the most strongly tied first, for as long as a common
// cycle costs less than it gains; or with always, for as long as there is one.
func (s *searcher) formGroups(always bool) []*group {
	of := make([]*group, len(s.Signals))
	for n := range of {
		of[n] = &group{[]int{n}, make([]float64, len(s.cycles))}
		for c := range s.cycles {
			of[n].index[c] = math.Inf(1)
			if r := s.inGroup(n, c); r.plans != nil {
				of[n].index[c] = r.index
			}
		}
	}
	join := func(small, large *group, joined []float64) {
		for _, n := range small.nodes {
			of[n] = large
		}
		large.nodes = append(large.nodes, small.nodes...)
		large.index = joined
	}
	for _, system := range s.systems {
		for _, n := range system[min(len(system), 1):] {
			join(of[n], of[system[0]], s.joinedIndex(of[n], of[system[0]], of))
		}
	}
	order := s.strongestFirst(func(p *pair) float64 { return p.most })
	const mostRounds = 4
	for range mostRounds {
		for _, p := range order {
			small, large := of[p.a], of[p.b]
			if len(small.nodes) > len(large.nodes) {
				small, large = large, small
			}
			if small == large {
				continue
			}
			joined := s.joinedIndex(small, large, of)
			if least := slices.Min(joined); !math.IsInf(least, 1) && (always || least < slices.Min(small.index)+slices.Min(large.index)+p.margin) {
				join(small, large, joined)
			}
		}
	}
	var groups []*group
	for n, g := range of {
		if g.nodes[0] == n {
			groups = append(groups, g)
		}
	}
	for _, g := range groups {
		slices.Sort(g.nodes)
	}
	return groups
}

func (s *searcher) strongestFirst(strength func(*pair) float64) []*pair {
	order := make([]*pair, len(s.pairs))
	for i := range order {
		order[i] = &s.pairs[i]
	}
	slices.SortStableFunc(order, func(p, q *pair) int { return cmp.Compare(strength(q), strength(p)) })
	return order
}

func (s *searcher) joinedIndex(small, large *group, of []*group) []float64 {
	var ties []*pair
	for _, n := range small.nodes {
		for _, i := range s.joins[n] {
			if of[s.pairs[i].other(n)] == large {
				ties = append(ties, &s.pairs[i])
			}
		}
	}
	joined := make([]float64, len(s.cycles))
	for c := range joined {
		var all, most float64
		for _, p := range ties {
			all, most = all+p.gain[c], max(most, p.gain[c])
		}
		joined[c] = small.index[c] + large.index[c] - most - loopShare*(all-most)
	}
	return joined
}

// bestCycles returns the most promising of a group's candidate cycles.
func (g *group) bestCycles(count int) []int {
	var order []int
	for c, index := range g.index {
		if !math.IsInf(index, 1) {
			order = append(order, c)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(g.index[a], g.index[b]) })
	return order[:min(count, len(order))]
}
