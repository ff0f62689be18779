package search

import (
	"slices"

	"retime/coordination/internal/flow"
	"retime/timing"
)

// climber improves one state by moves, keeping each that lowers its index. That is the flow model's,
// with the prices of the signals' own plans and of the bands that are missing.
type climber struct {
	*searcher
	part  *part
	state *flow.State
	// restless marks the nodes near a recent change, which are worth another look.
	restless  []bool
	transfers [][]transfer
	// prices and breaches are those of each node's present plan.
	prices, breaches []float64
	bands            []*watchedBand
	bandsAt          [][]*watchedBand
}

func (s *searcher) newClimber(p *part, plans []*timing.Plan) *climber {
	c := &climber{
		searcher:  s,
		part:      p,
		state:     p.model.NewState(plans, s.StopPenalty),
		restless:  make([]bool, len(plans)),
		transfers: make([][]transfer, len(plans)),
		prices:    make([]float64, len(plans)),
		breaches:  make([]float64, len(plans)),
	}
	c.bandsAt, c.bands = s.watchBands(p)
	for n, signal := range p.signals {
		c.restless[n] = true
		c.prices[n] = signal.price(plans[n])
		c.breaches[n] = signal.breach(plans[n])
	}
	return c
}

func (c *climber) result() result {
	plans := c.state.Plans()
	index := c.state.Index() + c.margins(c.part, plans)
	for n := range plans {
		index += c.prices[n] + c.breaches[n]
	}
	for _, band := range c.bands {
		index += band.cost(c.state)
	}
	return result{plans, index}
}

// around is the part of the index that moving a block can change, but for its nodes' own prices.
func (c *climber) around(block []int) float64 {
	index := c.state.Index()
	for i, n := range block {
		for _, band := range c.bandsAt[n] {
			counted := slices.ContainsFunc(block[:i], func(other int) bool { return slices.Contains(c.bandsAt[other], band) })
			if !counted {
				index += band.cost(c.state)
			}
		}
	}
	return index
}

// These are shares of the index at a node.
const (
	// leastShare is what a move must gain. Smaller gains cost the most time and mean nothing on a street.
	leastShare = 0.0005
	// recoverable is how much of what new splits lose an offset, or the neighbours, can win back.
	recoverable = 0.003
)

// worthwhile is the least gain that a move at a node must show, in vehicle-hours an hour.
func (c *climber) worthwhile(n int) float64 {
	const rounding = 2e-4
	return max(leastShare*c.state.IndexAt(n), rounding)
}

// climb makes at most some sweeps over the nodes, with moves of the given sizes, and returns the best
// that it saw. A wide climb first looks all round the cycle for offsets.
func (c *climber) climb(sweeps int, wide bool, sizes ...timing.Tenths) result {
	best := c.result()
	for sweep := 0; sweep < sweeps && slices.Contains(c.restless, true); sweep++ {
		visit := slices.Clone(c.restless)
		clear(c.restless)
		for _, block := range c.part.blocks {
			if slices.ContainsFunc(block, func(n int) bool { return visit[n] }) && !c.stopped() {
				c.moveOffsets(block, wide && sweep == 0, sizes)
			}
		}
		for n, signal := range c.part.signals {
			if !visit[n] || signal.Fixed || c.stopped() {
				continue
			}
			if wide && sweep == 0 {
				c.moveCycle(n)
			}
			c.moveOrder(n)
			c.moveSplits(n, sizes)
		}
		if len(c.part.nodes) > 1 {
			c.state.Settle()
		}
		best = better(best, c.result())
	}
	return best
}

func (c *climber) disturb(n int) {
	c.restless[n] = true
	for _, other := range c.state.Nodes[n].Neighbours {
		c.restless[other] = true
	}
}

// shift tries a move of a block's offsets.
func (c *climber) shift(block []int, by timing.Tenths) bool {
	toBeat := c.around(block) - c.worthwhile(block[0])
	c.state.Shift(block, by)
	if c.around(block) > toBeat {
		c.state.Undo()
		return false
	}
	c.state.Keep()
	for _, n := range block {
		c.disturb(n)
	}
	return true
}

// tourStops is how many offsets are tried round a cycle.
const tourStops = 8

// tour returns the best of some shifts spaced round a block's period.
func (c *climber) tour(block []int) (best timing.Tenths) {
	least := c.around(block)
	for _, by := range round(c.state.Period(block[0]), tourStops) {
		c.state.Shift(block, by)
		if index := c.around(block); index < least {
			best = by
			least = index
		}
		c.state.Undo()
	}
	return best
}

func (c *climber) moveOffsets(block []int, wide bool, sizes []timing.Tenths) {
	if wide {
		if by := c.tour(block); by != 0 {
			c.shift(block, by)
		}
	}
	for _, size := range sizes {
		eitherWay(size, func(by timing.Tenths) bool { return c.shift(block, by) })
	}
}

// eitherWay repeats a move while it pays, and tries the other way if it never did.
func eitherWay(size timing.Tenths, move func(timing.Tenths) bool) {
	const mostSteps = 50
	for _, by := range [...]timing.Tenths{size, -size} {
		steps := 0
		for steps < mostSteps && move(by) {
			steps++
		}
		if steps > 0 {
			return
		}
	}
}

// retime tries a plan at its own offset and at some others, and keeps the best if it pays.
func (c *climber) retime(n int, plan *timing.Plan, shifts ...timing.Tenths) bool {
	signal := c.part.signals[n]
	block := []int{n}
	price := signal.price(plan)
	toBeat := c.around(block) + c.prices[n] + c.breaches[n] - price - c.worthwhile(n)
	hopeless := toBeat + recoverable*c.state.IndexAt(n)
	tours := len(shifts) > 1
	if c.state.RetimeAlone(n, plan) > hopeless && !tours {
		c.state.Undo()
		return false
	}
	modelled := c.state.Follow()
	least := c.around(block)
	var best, at timing.Tenths
	if len(c.state.Nodes[n].Neighbours) > 0 && (tours || modelled < hopeless) {
		for _, by := range shifts {
			if by == at {
				continue
			}
			c.state.Shift(block, by-at)
			at = by
			if index := c.around(block); index < least {
				best = by
				least = index
			}
		}
	}
	// The dearer checks come last.
	var breach float64
	if least <= toBeat {
		breach = signal.breach(plan)
	}
	if least+breach > toBeat || !signal.safe(plan) {
		c.state.Undo()
		return false
	}
	if best != at {
		c.state.Shift(block, best-at)
	}
	c.state.Keep()
	c.prices[n] = price
	c.breaches[n] = breach
	c.disturb(n)
	return true
}

// round spaces whole-second shifts evenly round a cycle, leaving out zero.
func round(cycle timing.Tenths, stops int) []timing.Tenths {
	shifts := make([]timing.Tenths, stops-1)
	for i := range shifts {
		shifts[i] = cycle * timing.Tenths(i+1) / timing.Tenths(stops) / timing.Second * timing.Second
	}
	return shifts
}

// moveCycle tries the half cycle in place of the whole one, or the reverse.
func (c *climber) moveCycle(n int) {
	signal := c.part.signals[n]
	if c.keepCycles || !signal.MayHalve || len(c.state.Nodes[n].Neighbours) == 0 {
		return
	}
	cycle := c.systemCycle(n)
	if c.state.Plan(n).Cycle == cycle {
		cycle /= 2
	}
	if other := c.timedAlone(c.part.nodes[n], cycle); other != nil {
		c.retime(n, other, round(cycle, tourStops)...)
	}
}

// systemCycle is the whole cycle of the signals that must repeat with a node. For one that is on
// its own, it is the longest that it does repeat with.
func (c *climber) systemCycle(n int) timing.Tenths {
	system := c.systems[c.part.signals[n].System]
	if len(system) == 1 {
		return c.state.Period(n)
	}
	for _, node := range system {
		if place, found := slices.BinarySearch(c.part.nodes, node); found && !c.part.signals[place].MayHalve {
			return c.state.Plan(place).Cycle
		}
	}
	return 0
}

// moveOrder tries each other sequence, with the same splits.
func (c *climber) moveOrder(n int) {
	const stops = 10
	signal := c.part.signals[n]
	for i := range signal.Orders {
		plan := c.state.Plan(n)
		order := &signal.Orders[i]
		if signal.order(plan) == order {
			continue
		}
		plan.Sequence = order.Plan.Sequence
		if order.Bounds.Allow(plan) {
			c.retime(n, plan, round(plan.Cycle, stops)...)
			c.transfers[n] = nil
		}
	}
}

func (c *climber) moveSplits(n int, sizes []timing.Tenths) {
	if c.transfers[n] == nil {
		c.transfers[n] = transfers(c.state.Plan(n))
	}
	bounds := c.part.signals[n].order(c.state.Plan(n)).Bounds
	for _, size := range sizes {
		for _, t := range c.transfers[n] {
			eitherWay(size, func(by timing.Tenths) bool {
				old := c.state.Plan(n)
				plan := t.apply(old, by)
				return bounds.Allow(plan) && c.retime(n, plan, drift(old, plan))
			})
		}
	}
}
