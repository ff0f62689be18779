// Package flow predicts delay in a network of signals from cyclic flow profiles, in the
// manner of TRANSYT (Robertson 1969). Each lane group has a profile of arrivals, of what its
// green lets go, and of departures, in steps of about a second. Departures disperse along a
// link and become the next signal's arrivals.
package flow

import (
	"slices"

	"retime/timing"
)

// Feeders returns the movements at an upstream junction that lead into an approach.
type Feeders func(upstream *timing.Junction, at *timing.Junction, into *timing.Approach) []timing.MovementID

// Model is the part of a network that no plan changes. It is safe for concurrent use.
type Model struct {
	std     *timing.Standard
	feeders Feeders
	Nodes   []Node
	links   []link
	lanes   map[timing.LaneGroupID]laneRef
}

// Node is a signal.
type Node struct {
	Signal *timing.Signal
	// Neighbours are the nodes that send it traffic or take its traffic.
	Neighbours []int
	streams    []timing.Stream
	surges     []*surges // by stream
	links      []int     // its approaches
	fed        []int     // other nodes' approaches that its traffic reaches
}

// Flow is all the traffic that the node serves.
func (n *Node) Flow() (total timing.Flow) {
	for i := range n.streams {
		total += n.streams[i].Flow
	}
	return total
}

// link is an approach.
type link struct {
	node   int
	lanes  []lane
	inlets []inlet
	length float64 // m to the upstream signal; zero if there is none
	travel float64 // s
	bays   bool
}

// lane is a lane group. Rates are in vehicles a second.
type lane struct {
	*timing.Stream
	firstTurn        int // in the signal's timeline
	flow, saturation float64
	hourly           float64 // the flow before the peak-hour factor
	count            float64
	inlet            int
	surges           *surges
	// Beside a bay or in one, stored vehicles leave freely, and the rest at the rate fed.
	stored, fed           float64
	criticalGap, sneakers float32
	yielding              []yieldingTurn
	// dependants are the links that its departures feed or oppose.
	dependants []int
}

type laneRef struct{ link, lane int }

// yieldingTurn is a turn that must find gaps in other lanes' departures.
type yieldingTurn struct {
	share     float64
	opponents []tap
}

// tap is a share of a lane's departures.
type tap struct {
	laneRef
	share  float64
	travel float64 // s
}

// inlet is the pattern of arrivals of one or more lanes.
type inlet struct {
	taps []tap // whose shares are of the inlet's traffic
	// travel is the mean over the taps, and random the share that no signal has bunched.
	travel, random float64
}

// New builds the model of some signals. Traffic from any other arrives at random.
func New(signals []*timing.Signal, std *timing.Standard, feeders Feeders) *Model {
	nodes := make([]Node, len(signals))
	for i, s := range signals {
		nodes[i] = Node{Signal: s, streams: timing.Streams(s, std)}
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
		chosen[i] = Node{Signal: m.Nodes[n].Signal, streams: m.Nodes[n].streams, surges: m.Nodes[n].surges}
	}
	return build(chosen, m.std, m.feeders)
}

// builder finds lanes by the names that a study gives them.
type builder struct {
	*Model
	junctions  map[string]*timing.Junction
	approaches map[timing.LaneGroupID]int // by the id of their first lane group
}

func build(nodes []Node, std *timing.Standard, feeders Feeders) *Model {
	b := builder{&Model{std: std, feeders: feeders, Nodes: nodes, lanes: map[timing.LaneGroupID]laneRef{}},
		map[string]*timing.Junction{}, map[timing.LaneGroupID]int{}}
	for n := range nodes {
		b.addNode(n)
	}
	for l := range b.links {
		b.addInlets(l)
		b.addOpponents(l)
		b.links[l].findFeeder()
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
		own := &b.links[len(b.links)-1]
		next := lane{Stream: st, surges: node.surges[i], firstTurn: firstTurn, flow: perSecond(st.Flow), saturation: perSecond(st.SaturationFlow), count: float64(max(st.Group.Count, 1))}
		gap, sneakers := b.junctions[st.ID.Junction].Drivers()
		next.criticalGap, next.sneakers = float32(gap), float32(sneakers)
		for t, turn := range st.Turns {
			if m := st.Approach.Movement(st.Group.Turns[t].Turn); turn.Flow > 0 {
				next.hourly += perSecond(turn.Flow * m.Volume / m.Flow())
			}
		}
		b.lanes[st.ID] = laneRef{len(b.links) - 1, len(own.lanes)}
		own.lanes = append(own.lanes, next)
		own.bays = own.bays || st.Group.Storage > 0 && st.Flow > 0
		firstTurn += len(st.Turns)
	}
}

func perSecond(f timing.Flow) float64 { return float64(f) / 3600 }

func (m *Model) lane(at laneRef) *lane { return &m.links[at.link].lanes[at.lane] }

// carrying returns the lanes of a movement, each with the movement's flow in it as its share.
func (b builder) carrying(junction string, m timing.MovementID) (taps []tap, total float64) {
	l, ok := b.approaches[timing.LaneGroupID{Junction: junction, Bound: m.Bound}]
	if !ok {
		return nil, 0
	}
	for k := range b.links[l].lanes {
		own := &b.links[l].lanes[k]
		for t, turn := range own.Turns {
			if own.Group.Turns[t].Turn == m.Turn && turn.Flow > 0 {
				taps = append(taps, tap{laneRef: laneRef{l, k}, share: perSecond(turn.Flow)})
				total += perSecond(turn.Flow)
			}
		}
	}
	return taps, total
}

// merge adds a tap to a list, or to the one there that reads the same lane.
func merge(taps []tap, t tap) []tap {
	i := slices.IndexFunc(taps, func(old tap) bool { return old.laneRef == t.laneRef })
	if i < 0 {
		return append(taps, t)
	}
	taps[i].travel += (t.travel - taps[i].travel) * t.share / (taps[i].share + t.share)
	taps[i].share += t.share
	return taps
}

// addInlets gives each lane its own inlet where routes are known, and otherwise one for the approach.
func (b builder) addInlets(l int) {
	own := &b.links[l]
	approach := own.lanes[0].Approach
	upstream := b.junctions[approach.From]
	if upstream != nil {
		own.length, own.travel = float64(approach.Length), float64(approach.Travel())
	}
	if slices.ContainsFunc(approach.Movements, func(m timing.Movement) bool { return len(m.Sources) > 0 }) {
		for k := range own.lanes {
			own.lanes[k].inlet = k
			own.inlets = append(own.inlets, b.newInlet(l, b.routed(&own.lanes[k]), own.lanes[k].flow))
		}
		return
	}
	var taps []tap
	var flow float64
	for k := range own.lanes {
		flow += own.lanes[k].flow
	}
	if upstream != nil && own.travel > 0 {
		for _, m := range b.feeders(upstream, b.junctions[own.lanes[0].ID.Junction], approach) {
			carrying, _ := b.carrying(upstream.ID, m)
			for _, t := range carrying {
				t.travel = own.travel
				taps = merge(taps, t)
			}
		}
	}
	own.inlets = []inlet{b.newInlet(l, taps, flow)}
}

func (b builder) routed(own *lane) (taps []tap) {
	for t, turn := range own.Turns {
		if turn.Flow == 0 {
			continue
		}
		m := own.Approach.Movement(own.Group.Turns[t].Turn)
		for _, source := range m.Sources {
			carrying, total := b.carrying(source.Junction, source.Movement)
			for _, from := range carrying {
				from.share *= perSecond(turn.Flow) * float64(source.Volume/m.Volume) / total
				if from.travel = float64(source.TravelTime); from.share > 0 {
					taps = merge(taps, from)
				}
			}
		}
	}
	return taps
}

// newInlet scales taps, whose shares are flows, to the counted flow. What they do not
// explain has joined along the link.
func (b builder) newInlet(l int, taps []tap, flow float64) inlet {
	const negligible = 0.02
	// Robertson's recurrence never quite loses a platoon. The HCM ignores one after 3.2 km, about this many seconds.
	const dispersed = 240
	var fed float64
	for _, t := range taps {
		fed += t.share
	}
	in := inlet{random: 1}
	for _, t := range taps {
		if t.share /= max(fed, flow); flow > 0 && t.share > negligible && t.travel < dispersed {
			in.taps = append(in.taps, t)
			in.random -= t.share
			in.travel += t.share * t.travel
			b.connect(t.laneRef, l)
		}
	}
	if in.taps != nil {
		in.travel /= 1 - in.random
	}
	return in
}

func addOnce(list *[]int, item int) {
	if !slices.Contains(*list, item) {
		*list = append(*list, item)
	}
}

func (b builder) connect(from laneRef, to int) {
	addOnce(&b.lane(from).dependants, to)
	if up, down := b.links[from.link].node, b.links[to].node; up != down {
		addOnce(&b.Nodes[up].fed, to)
		addOnce(&b.Nodes[up].Neighbours, down)
		addOnce(&b.Nodes[down].Neighbours, up)
	}
}

// addOpponents leaves out lanes with a given permitted saturation flow, which already allows for them.
func (b builder) addOpponents(l int) {
	for k := range b.links[l].lanes {
		own := &b.links[l].lanes[k]
		for _, turn := range own.Turns {
			if turn.Flow == 0 || own.PermittedSaturationFlow > 0 {
				continue
			}
			yielding := yieldingTurn{share: float64(turn.Flow / own.Flow)}
			for _, m := range turn.GivesWayTo {
				carrying, _ := b.carrying(own.ID.Junction, m)
				for _, t := range carrying {
					t.share /= b.lane(t.laneRef).flow
					yielding.opponents = merge(yielding.opponents, t)
					b.connect(t.laneRef, l)
				}
			}
			if yielding.opponents != nil {
				own.yielding = append(own.yielding, yielding)
			}
		}
	}
}
