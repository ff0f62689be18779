package search

import (
	"slices"

	"retime/coordination/internal/flow"
	"retime/timing"
)

// climber improves one state by moves, keeping each that lowers its index.
type climber struct {
	*searcher
	part  *part
	state *flow.State
	// restless marks the nodes near a recent change, which are worth another look.
	restless  []bool
	transfers [][]transfer
}

func (s *searcher) newClimber(p *part, plans []*timing.Plan) *climber {
	c := &climber{searcher: s, part: p, state: p.model.NewState(plans, s.StopPenalty),
		restless: make([]bool, len(plans)), transfers: make([][]transfer, len(plans))}
	for n := range c.restless {
		c.restless[n] = true
	}
	return c
}

func (c *climber) result() result {
	plans := c.state.Plans()
	return result{plans, c.state.Index() + c.margins(c.part, plans)}
}

// worthwhile is the least gain, in vehicle-hours an hour, that a move must show.
const worthwhile = 2e-4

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
	if before := c.state.Index(); c.state.Shift(block, by) > before-worthwhile {
		c.state.Undo()
		return false
	}
	c.state.Keep()
	for _, n := range block {
		c.disturb(n)
	}
	return true
}

// tour returns the best of some shifts spaced round a period, and the index that it gives.
func tour(state *flow.State, block []int, period timing.Tenths, stops int) (best timing.Tenths, least float64) {
	least = state.Index()
	for i := 1; i < stops; i++ {
		by := period * timing.Tenths(i) / timing.Tenths(stops) / timing.Second * timing.Second
		if index := state.Shift(block, by); index < least {
			best, least = by, index
		}
		state.Undo()
	}
	return best, least
}

func (c *climber) moveOffsets(block []int, wide bool, sizes []timing.Tenths) {
	if wide {
		const stops = 8
		if by, _ := tour(c.state, block, c.state.Period(block[0]), stops); by != 0 {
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
	before := c.state.Index()
	least, best := c.state.Retime(n, plan), timing.Tenths(0)
	block, at := []int{n}, timing.Tenths(0)
	// An offset can win back only so much of what the splits have lost.
	const recoverable = 0.15
	if len(c.state.Nodes[n].Neighbours) > 0 && (len(shifts) > 1 || least < before+recoverable) {
		for _, by := range shifts {
			if index := c.state.Shift(block, by-at); index < least {
				least, best = index, by
			}
			at = by
		}
	}
	if least > before-worthwhile || !c.part.signals[n].safe(plan) {
		c.state.Undo()
		return false
	}
	if best != at {
		c.state.Shift(block, best-at)
	}
	c.state.Keep()
	c.disturb(n)
	return true
}

func round(cycle timing.Tenths, stops int) []timing.Tenths {
	shifts := make([]timing.Tenths, stops-1)
	for i := range shifts {
		shifts[i] = cycle * timing.Tenths(i+1) / timing.Tenths(stops) / timing.Second * timing.Second
	}
	return shifts
}

// moveCycle tries the half cycle in place of the whole one, or the reverse.
func (c *climber) moveCycle(n int) {
	plan, cycle := c.state.Plan(n), c.state.Period(n)
	if plan.Cycle == cycle {
		cycle /= 2
	}
	if c.HalfCycles && len(c.state.Nodes[n].Neighbours) > 0 {
		if other := c.timedAlone(c.part.nodes[n], cycle); other != nil {
			c.retime(n, other, round(cycle, 8)...)
		}
	}
}

// moveOrder tries each other sequence, with the same splits.
func (c *climber) moveOrder(n int) {
	signal := c.part.signals[n]
	for i := range signal.Orders {
		plan, order := c.state.Plan(n), &signal.Orders[i]
		if signal.order(plan) == order {
			continue
		}
		if plan.Sequence = order.Plan.Sequence; order.Bounds.Allow(plan) {
			c.retime(n, plan, round(plan.Cycle, 10)...)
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
