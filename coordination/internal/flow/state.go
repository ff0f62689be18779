package flow

import (
	"slices"

	"retime/timing"
)

// Cost is what a plan costs the traffic, for each second that it runs.
type Cost struct {
	Delay float64 // vehicle-seconds, which is also vehicle-hours an hour
	Stops float64
}

// State is a model under a set of plans. It is not safe for concurrent use.
type State struct {
	*Model
	// StopPenalty is the seconds of delay that one stop is worth.
	StopPenalty float64

	lights  []*lights
	offsets []timing.Tenths
	flows   []*linkFlow
	total   float64

	pending []int // links to evaluate
	queued  []bool
	spare   [][]*linkFlow // by link
	undo    journal
	scratch struct {
		pattern, waits, bayShut, laneShut, linkFull scratch
		gaps                                        [mostTurns]scratch
	}
}

// journal holds what the changes since the last Keep replaced.
type journal struct {
	nodes []nodeUndo
	links []linkUndo
	total float64
}

type nodeUndo struct {
	node   int
	lights *lights
	offset timing.Tenths
}

type linkUndo struct {
	link int
	flow *linkFlow
}

// NewState settles the traffic under a plan for each node. Each plan needs a cycle.
func (m *Model) NewState(plans []*timing.Plan, stopPenalty float64) *State {
	s := &State{
		Model:       m,
		StopPenalty: stopPenalty,
		lights:      make([]*lights, len(plans)),
		offsets:     make([]timing.Tenths, len(plans)),
		flows:       make([]*linkFlow, len(m.links)),
		queued:      make([]bool, len(m.links)),
		spare:       make([][]*linkFlow, len(m.links)),
	}
	for n, period := range m.Periods(plans) {
		s.lights[n] = m.newLights(n, plans[n], period)
		s.offsets[n] = plans[n].Offset
	}
	s.Settle()
	return s
}

// Periods gives each node the longest cycle of the connected signals that its own divides,
// so that a signal at half cycle sees a different platoon in each of its two cycles. A free signal has 0.
func (m *Model) Periods(plans []*timing.Plan) []timing.Tenths {
	periods := make([]timing.Tenths, len(plans))
	order := make([]int, len(plans))
	for n := range order {
		order[n] = n
	}
	slices.SortStableFunc(order, func(a, b int) int { return int(plans[b].Cycle - plans[a].Cycle) })
	const mostRepeats = 3
	for _, first := range order {
		if periods[first] != 0 || plans[first].Free {
			continue
		}
		period := plans[first].Cycle
		periods[first] = period
		for reached := []int{first}; len(reached) > 0; reached = reached[1:] {
			for _, n := range m.Nodes[reached[0]].Neighbours {
				if periods[n] == 0 && !plans[n].Free && period%plans[n].Cycle == 0 && period <= mostRepeats*plans[n].Cycle {
					periods[n] = period
					reached = append(reached, n)
				}
			}
		}
	}
	return periods
}

// A change in a lane's departures is passed on if it moves more than this many vehicles a cycle.
const (
	roughChange = 0.25
	fineChange  = 0.02
)

// Settle evaluates every link until the profiles repeat, and keeps the result. Round a loop,
// each lap changes them less than the one before.
func (s *State) Settle() {
	for l := range s.links {
		s.touch(l)
	}
	const mostLaps = 12
	s.propagate(fineChange, mostLaps*len(s.links), false)
	s.total = 0
	for _, f := range s.flows {
		s.total += s.index(f.cost)
	}
	s.Keep()
}

func (s *State) index(c Cost) float64 { return c.Delay + s.StopPenalty*c.Stops }

// Index is the performance index: delay plus the penalty for stops.
func (s *State) Index() float64 { return s.total }

// IndexAt is the part of the index that arises on a node's approaches.
func (s *State) IndexAt(n int) (index float64) {
	for _, l := range s.Nodes[n].links {
		index += s.index(s.flows[l].cost)
	}
	return index
}

// Cost adds up the network.
func (s *State) Cost() (total Cost) {
	for _, f := range s.flows {
		total.Delay += f.cost.Delay
		total.Stops += f.cost.Stops
	}
	return total
}

// Plan returns a node's plan. It shares its phases with the state, and must not be changed.
func (s *State) Plan(n int) *timing.Plan {
	p := *s.lights[n].planned
	p.Offset = s.offsets[n].Mod(p.Cycle)
	return &p
}

// Plans returns every node's plan.
func (s *State) Plans() []*timing.Plan {
	plans := make([]*timing.Plan, len(s.Nodes))
	for n := range plans {
		plans[n] = s.Plan(n)
	}
	return plans
}

// Timeline returns that of a node's planned splits, at offset 0.
func (s *State) Timeline(n int) *timing.Timeline {
	l := s.lights[n]
	if l.guaranteed == nil {
		local := *l.planned
		local.Offset = 0
		l.guaranteed = timing.NewTimeline(s.Nodes[n].Signal, &local)
	}
	return l.guaranteed
}

// Offset returns a node's offset, which may lie outside its cycle.
func (s *State) Offset(n int) timing.Tenths { return s.offsets[n] }

// Period returns the time after which a node's traffic repeats.
func (s *State) Period(n int) timing.Tenths { return s.lights[n].period }

// RetimeAlone tries another plan, whose cycle divides the node's period, on the node's own approaches only.
// [State.Follow] or [State.Undo] must come next.
func (s *State) RetimeAlone(n int, plan *timing.Plan) float64 {
	s.undo.nodes = append(s.undo.nodes, nodeUndo{n, s.lights[n], s.offsets[n]})
	shifted := plan.Offset != s.offsets[n].Mod(s.lights[n].planned.Cycle) || plan.Cycle != s.lights[n].planned.Cycle
	s.lights[n] = s.newLights(n, plan, s.lights[n].period)
	// Lanes that give way come last, to see the new departures of the others.
	for _, yielding := range [...]bool{false, true} {
		for _, l := range s.Nodes[n].links {
			if slices.ContainsFunc(s.links[l].lanes, func(own lane) bool { return own.yielding > 0 }) == yielding {
				s.touch(l)
			}
		}
	}
	own := len(s.pending)
	if shifted {
		s.offsets[n] = plan.Offset
		for _, l := range s.Nodes[n].fed {
			s.touch(l)
		}
	}
	for _, l := range s.pending[:own] {
		s.update(l, roughChange, true)
	}
	s.pending = slices.Delete(s.pending, 0, own)
	return s.total
}

// Shift tries moving the offsets of some nodes together, and returns the new index. Only
// the links that leave or enter the block need evaluating.
func (s *State) Shift(block []int, by timing.Tenths) float64 {
	for _, n := range block {
		s.undo.nodes = append(s.undo.nodes, nodeUndo{n, s.lights[n], s.offsets[n]})
		s.offsets[n] += by
	}
	for _, n := range block {
		for _, l := range s.Nodes[n].fed {
			if !slices.Contains(block, s.links[l].node) {
				s.touch(l)
			}
		}
		for _, other := range s.Nodes[n].Neighbours {
			if slices.Contains(block, other) {
				continue
			}
			for _, l := range s.Nodes[other].fed {
				if s.links[l].node == n {
					s.touch(l)
				}
			}
		}
	}
	return s.Follow()
}

// Follow passes a change downstream until it fades.
func (s *State) Follow() float64 {
	const reach = 24 // links, beyond those that the move touched
	s.propagate(roughChange, 2*len(s.pending)+reach, true)
	return s.total
}

func (s *State) touch(l int) {
	if !s.queued[l] {
		s.queued[l] = true
		s.pending = append(s.pending, l)
	}
}

// propagate evaluates the pending links, and those downstream of any whose departures move by more
// than the vehicles noticed, until none does or the budget of evaluations is spent.
func (s *State) propagate(noticed float32, budget int, undoable bool) {
	for i := 0; i < min(len(s.pending), budget); i++ {
		s.update(s.pending[i], noticed, undoable)
	}
	s.dropPending()
}

func (s *State) dropPending() {
	for _, l := range s.pending {
		s.queued[l] = false
	}
	s.pending = s.pending[:0]
}

// update evaluates one link, and queues those that should hear of it.
func (s *State) update(l int, noticed float32, undoable bool) {
	s.queued[l] = false
	old := s.flows[l]
	fresh := s.evaluate(l)
	s.flows[l] = fresh
	s.total += s.index(fresh.cost)
	for k := range fresh.lanes {
		dependants := s.links[l].lanes[k].dependants
		if dependants != nil && (old == nil || moved(old.lanes[k].departures, fresh.lanes[k].departures) > noticed) {
			for _, d := range dependants {
				s.touch(d)
			}
		}
	}
	if old == nil {
		return
	}
	s.total -= s.index(old.cost)
	if undoable {
		s.undo.links = append(s.undo.links, linkUndo{l, old})
	} else {
		s.spare[l] = append(s.spare[l], old)
	}
}

// moved counts the vehicles that leave at another time.
func moved(old, fresh profile) (vehicles float32) {
	for t, was := range old {
		if d := fresh[t] - was; d > 0 {
			vehicles += d
		}
	}
	return vehicles
}

// Keep accepts the changes tried since the last Keep or Undo.
func (s *State) Keep() {
	for _, u := range s.undo.links {
		s.spare[u.link] = append(s.spare[u.link], u.flow)
	}
	s.undo = journal{s.undo.nodes[:0], s.undo.links[:0], s.total}
}

// Undo takes them back.
func (s *State) Undo() {
	s.dropPending()
	for _, u := range slices.Backward(s.undo.links) {
		s.spare[u.link] = append(s.spare[u.link], s.flows[u.link])
		s.flows[u.link] = u.flow
	}
	for _, u := range slices.Backward(s.undo.nodes) {
		s.lights[u.node] = u.lights
		s.offsets[u.node] = u.offset
	}
	s.total = s.undo.total
	s.undo = journal{s.undo.nodes[:0], s.undo.links[:0], s.total}
}
