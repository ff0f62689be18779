// Package flow predicts delay in a network of signals from cyclic flow profiles, in the
// manner of TRANSYT (Robertson 1969).
//
// The problem: given each signal's plan, find the traffic that repeats from cycle to cycle, and
// its delay and stops. The cycle is cut into steps of about a second. In each step a lane group has
//
//	arrivals     the vehicles that would reach the stop line if nothing stopped them (TRANSYT's IN)
//	service      the vehicles that could leave if a queue were waiting (GO)
//	departures   the vehicles that do leave (OUT)
//
// Departures disperse along a link and become the next signal's arrivals. Links are evaluated
// again until the profiles repeat. Rates are in vehicles a second unless a name says otherwise.
package flow

import "retime/timing"

const secondsPerHour = 3600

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
	spread     float64
	streams    []timing.Stream
	actuation  *timing.Actuation
	surges     []*surges // by stream
	profiles   int       // that its lights usually need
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
	node    int
	lanes   []lane
	inflows []inflow
	length  float64 // m to the upstream signal; zero if there is none
	travel  float64 // s
	hasBays bool
	// throughLanes are those among which through drivers choose; nil if there is no choice.
	throughLanes []int
}

// lane is a lane group.
type lane struct {
	*timing.Stream
	stream     int     // among those of its node
	firstTurn  int     // in the signal's timeline
	flow       float64 // of the peak 15 minutes
	hourly     float64 // the flow before the peak-hour factor
	captive    float64 // the part of the flow that turns, and so cannot choose another lane
	saturation float64
	count      float64 // of lanes
	inflow     int     // among those of its link
	surges     *surges
	// spread is the share by which its degree of saturation is tried higher and lower.
	spread float64

	feeders []feeder

	criticalGap float32 // s
	sneakers    float32
	waitingRoom float32
	// opponents holds, for each turn, the departures in which it must find gaps.
	opponents [][]source
	yielding  float32 // the share of its traffic that has any
	// dependants are the links that its departures feed or oppose.
	dependants []int
}

type laneRef struct{ link, lane int }

func (m *Model) lane(at laneRef) *lane { return &m.links[at.link].lanes[at.lane] }

// source is a share of a lane's departures.
type source struct {
	laneRef
	share  float64
	travel float64 // s
}

// inflow is where the traffic of one or more lanes comes from.
type inflow struct {
	sources []source // whose shares are of the inflow's traffic
	travel  float64  // s, the mean over the sources
}

func perSecond(f timing.Flow) float64 { return float64(f) / secondsPerHour }
