package flow

import (
	"math"
	"slices"

	"retime/timing"
)

const (
	// negligibleShare is the part of an inflow below which a source counts as random traffic.
	negligibleShare = 0.02
	// longestPlatoonTrip ends a platoon, which Robertson's recurrence never quite does. The HCM
	// ignores one after 3.2 km, which takes about this many seconds.
	longestPlatoonTrip = 240
	// gapError is the standard deviation of the model's error in the capacity of a lane that needs
	// gaps, from saturated trials in SUMO. It widens that lane's spread.
	gapError = 0.11
)

// New builds the model of some signals. Traffic from any other arrives at random.
func New(signals []*timing.Signal, std *timing.Standard, feeders Feeders) *Model {
	nodes := make([]Node, len(signals))
	for i, s := range signals {
		nodes[i] = Node{Signal: s, streams: timing.Streams(s, std)}
		nodes[i].actuation = timing.NewActuation(s, nodes[i].streams, std)
		for k := range nodes[i].streams {
			nodes[i].surges = append(nodes[i].surges, newSurges(&nodes[i].streams[k]))
		}
	}
	return build(nodes, std, feeders)
}

// Subset returns the model of some of the nodes, numbered in the order given.
func (m *Model) Subset(nodes []int) *Model {
	chosen := make([]Node, len(nodes))
	for i, n := range nodes {
		chosen[i] = m.Nodes[n].unlinked()
	}
	return build(chosen, m.std, m.feeders)
}

// WithSpread returns a model that prices each lane's overflow as the mean of two days, with its
// degree of saturation a share higher and that much lower. Near capacity that is far more than on a mean day.
func (m *Model) WithSpread(spread float64) *Model {
	nodes := make([]Node, len(m.Nodes))
	for n, node := range m.Nodes {
		nodes[n] = node.unlinked()
		nodes[n].spread = spread
	}
	return build(nodes, m.std, m.feeders)
}

func (n *Node) unlinked() Node {
	return Node{Signal: n.Signal, spread: n.spread, streams: n.streams, actuation: n.actuation, surges: n.surges}
}

// builder finds lanes by the names that a study gives them.
type builder struct {
	*Model
	junctions  map[string]*timing.Junction
	approaches map[timing.LaneGroupID]int // by the id of their first lane group
}

func build(nodes []Node, std *timing.Standard, feeders Feeders) *Model {
	b := builder{
		Model:      &Model{std: std, feeders: feeders, Nodes: nodes, lanes: map[timing.LaneGroupID]laneRef{}},
		junctions:  map[string]*timing.Junction{},
		approaches: map[timing.LaneGroupID]int{},
	}
	for n := range nodes {
		b.addNode(n)
	}
	for l := range b.links {
		b.addInflows(l)
		b.addOpponents(l)
		b.links[l].findFeeders()
		b.links[l].findLaneChoice()
	}
	return b.Model
}

func (b builder) addNode(n int) {
	node := &b.Nodes[n]
	for j := range node.Signal.Junctions {
		b.junctions[node.Signal.Junctions[j].ID] = &node.Signal.Junctions[j]
	}
	firstTurn := 0
	for i := range node.streams {
		st := &node.streams[i]
		if st.ID.Index == 0 {
			b.approaches[st.ID] = len(b.links)
			node.links = append(node.links, len(b.links))
			b.links = append(b.links, link{node: n})
		}
		approach := &b.links[len(b.links)-1]
		b.lanes[st.ID] = laneRef{len(b.links) - 1, len(approach.lanes)}
		approach.lanes = append(approach.lanes, b.newLane(node, i, firstTurn))
		approach.hasBays = approach.hasBays || st.Group.Storage > 0 && st.Flow > 0
		firstTurn += len(st.Turns)
		node.profiles += profilesOf(st)
	}
}

// profilesOf guesses how many profiles a lane's lights need, so that a node's come from one allocation.
func profilesOf(st *timing.Stream) (count int) {
	if st.Flow == 0 {
		return 0
	}
	for t, turn := range st.Turns {
		if turn.Flow > 0 && (st.Group.Turns[t].OnRed || turn.GivesWayTo != nil) {
			count++
		}
	}
	return 1 + count
}

func (b builder) newLane(node *Node, stream, firstTurn int) lane {
	st := &node.streams[stream]
	criticalGap, sneakers := b.junctions[st.ID.Junction].Drivers()
	own := lane{
		Stream:      st,
		stream:      stream,
		surges:      node.surges[stream],
		opponents:   make([][]source, len(st.Turns)),
		waitingRoom: float32(st.Approach.WaitingRoom),
		spread:      node.spread,
		firstTurn:   firstTurn,
		flow:        perSecond(st.Flow),
		saturation:  perSecond(st.SaturationFlow),
		count:       float64(max(st.Group.Count, 1)),
		criticalGap: float32(criticalGap),
		sneakers:    float32(sneakers),
	}
	for t := range st.Turns {
		own.hourly += hourlyRate(st, t)
	}
	return own
}

// hourlyRate is the flow of one of a lane group's turns without the peak-hour factor.
func hourlyRate(st *timing.Stream, turn int) float64 {
	flow := st.Turns[turn].Flow
	if flow <= 0 {
		return 0
	}
	m := st.Approach.Movement(st.Group.Turns[turn].Turn)
	return perSecond(flow * m.Volume / m.Flow())
}

// carrying returns the lanes of a movement, each with the movement's flow in it as its share.
func (b builder) carrying(junction string, m timing.MovementID) (sources []source, total float64) {
	l, ok := b.approaches[timing.LaneGroupID{Junction: junction, Bound: m.Bound}]
	if !ok {
		return nil, 0
	}
	for k := range b.links[l].lanes {
		own := &b.links[l].lanes[k]
		for t, turn := range own.Turns {
			if own.Group.Turns[t].Turn == m.Turn && turn.Flow > 0 {
				sources = append(sources, source{laneRef: laneRef{l, k}, share: perSecond(turn.Flow)})
				total += perSecond(turn.Flow)
			}
		}
	}
	return sources, total
}

// merge adds a source to a list, or to the one there that reads the same lane.
func merge(sources []source, next source) []source {
	i := slices.IndexFunc(sources, func(old source) bool { return old.laneRef == next.laneRef })
	if i < 0 {
		return append(sources, next)
	}
	same := &sources[i]
	same.travel += (next.travel - same.travel) * next.share / (same.share + next.share)
	same.share += next.share
	return sources
}

// addInflows gives each lane its own inflow where routes are known, and otherwise one for the approach.
func (b builder) addInflows(l int) {
	own := &b.links[l]
	approach := own.lanes[0].Approach
	upstream := b.junctions[approach.From]
	if upstream != nil {
		own.length = float64(approach.Length)
		own.travel = float64(approach.Travel())
	}
	if slices.ContainsFunc(approach.Movements, func(m timing.Movement) bool { return len(m.Sources) > 0 }) {
		for k := range own.lanes {
			own.lanes[k].inflow = k
			own.inflows = append(own.inflows, b.newInflow(l, b.routed(&own.lanes[k]), own.lanes[k].flow))
		}
		return
	}
	var flow float64
	for k := range own.lanes {
		flow += own.lanes[k].flow
	}
	var sources []source
	if upstream != nil && own.travel > 0 {
		for _, m := range b.feeders(upstream, b.junctions[own.lanes[0].ID.Junction], approach) {
			carrying, _ := b.carrying(upstream.ID, m)
			for _, from := range carrying {
				from.travel = own.travel
				sources = merge(sources, from)
			}
		}
	}
	own.inflows = []inflow{b.newInflow(l, sources, flow)}
}

// routed follows a lane's routes upstream. The shares that it returns are flows.
func (b builder) routed(own *lane) (sources []source) {
	for t, turn := range own.Turns {
		if turn.Flow == 0 {
			continue
		}
		m := own.Approach.Movement(own.Group.Turns[t].Turn)
		for _, route := range m.Sources {
			carrying, total := b.carrying(route.Junction, route.Movement)
			for _, from := range carrying {
				from.share *= perSecond(turn.Flow) * float64(route.Volume/m.Volume) / total
				from.travel = float64(route.TravelTime)
				if from.share > 0 {
					sources = merge(sources, from)
				}
			}
		}
	}
	return sources
}

// newInflow scales sources, whose shares are flows, to the counted flow. What they do not
// explain has joined along the link, at random.
func (b builder) newInflow(l int, sources []source, flow float64) inflow {
	var fed float64
	for _, from := range sources {
		fed += from.share
	}
	var in inflow
	random := 1.0
	for _, from := range sources {
		from.share /= max(fed, flow)
		if flow > 0 && from.share > negligibleShare && from.travel < longestPlatoonTrip {
			in.sources = append(in.sources, from)
			in.travel += from.share * from.travel
			random -= from.share
			b.connect(from.laneRef, l)
		}
	}
	if in.sources != nil {
		in.travel /= 1 - random
	}
	return in
}

func addOnce(list *[]int, item int) {
	if !slices.Contains(*list, item) {
		*list = append(*list, item)
	}
}

// connect notes that a link must be evaluated again when a lane's departures change.
func (b builder) connect(from laneRef, to int) {
	addOnce(&b.lane(from).dependants, to)
	up := b.links[from.link].node
	down := b.links[to].node
	if up != down {
		addOnce(&b.Nodes[up].fed, to)
		addOnce(&b.Nodes[up].Neighbours, down)
		addOnce(&b.Nodes[down].Neighbours, up)
	}
}

// addOpponents leaves out lanes with a given permitted saturation flow, which already allows for them.
func (b builder) addOpponents(l int) {
	for k := range b.links[l].lanes {
		own := &b.links[l].lanes[k]
		for t, turn := range own.Turns {
			if turn.Flow == 0 || own.PermittedSaturationFlow > 0 {
				continue
			}
			for _, m := range turn.GivesWayTo {
				carrying, _ := b.carrying(own.ID.Junction, m)
				for _, from := range carrying {
					from.share /= b.lane(from.laneRef).flow
					own.opponents[t] = merge(own.opponents[t], from)
					b.connect(from.laneRef, l)
				}
			}
			if own.opponents[t] != nil {
				own.yielding += float32(turn.Flow / own.Flow)
			}
		}
		turnsOnRed := len(own.Turns) == 1 && own.Group.Turns[0].OnRed
		if (own.yielding > 0 || turnsOnRed) && own.spread > 0 {
			own.spread = math.Hypot(own.spread, gapError)
		}
	}
}
