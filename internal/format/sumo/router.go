package sumo

import (
	"container/heap"
	"math"
	"slices"

	"retime/timing"
)

// minorPenalty is the time, in seconds, that SUMO's routers add for each place at which a vehicle gives way with no signal.
const minorPenalty = 1.5

// origin is where a search starts, and for whom.
type origin struct {
	edge     *edge
	class    classSet
	topSpeed float64
}

// leg is the quickest way from an origin to an edge, on empty streets.
type leg struct {
	edges   []*edge // nil if there is no way
	rivaled bool    // another way is nearly as quick
}

func (t *trip) origin(stop int) origin {
	return origin{t.waypoints[stop], t.kind.class, max(math.Round(t.kind.topSpeed), slowest)}
}

// routeTrips gives a route to each trip and flow that has only its ends. One search serves all that start alike.
func (s *scenario) routeTrips() error {
	var order []origin
	legs := map[origin]map[*edge]leg{}
	for i := range s.trips {
		t := &s.trips[i]
		for stop := 1; stop < len(t.waypoints); stop++ {
			from := t.origin(stop - 1)
			if legs[from] == nil {
				legs[from] = map[*edge]leg{}
				order = append(order, from)
			}
			legs[from][t.waypoints[stop]] = leg{}
		}
	}
	r := router{labels: make([]label, len(s.edgeOrder))}
	for _, from := range order {
		const mostWork = 200_000_000
		if r.search(from, legs[from]); r.work > mostWork {
			return s.faultf("there are too many trips to route on a network of this size. %s", routeFirst)
		}
	}
	for i := range s.trips {
		if err := s.join(&s.trips[i], legs); err != nil {
			return err
		}
	}
	s.trips = slices.DeleteFunc(s.trips, func(t trip) bool { return t.routes == nil })
	return nil
}

var routeFirst = timing.Say("Route the demand first: duarouter -n NET -r TRIPS -o ROUTES")

func (s *scenario) join(t *trip, legs map[origin]map[*edge]leg) error {
	if t.waypoints == nil {
		return nil
	}
	edges := []*edge{t.waypoints[0]}
	for stop := 1; stop < len(t.waypoints); stop++ {
		next := legs[t.origin(stop-1)][t.waypoints[stop]]
		switch {
		case next.edges == nil && s.ignoresRouteErrors:
			s.stranded += t.vehicles
			return nil
		case next.edges == nil:
			return s.faultf("%s has no way from edge %s to edge %s that is open to its class", excerpt(t.id), excerpt(t.waypoints[stop-1].id), excerpt(t.waypoints[stop].id))
		}
		if err := s.spend(len(next.edges)); err != nil {
			return s.faultf("%w", err)
		}
		edges = append(edges, next.edges[1:]...)
		t.rivaled = t.rivaled || next.rivaled
	}
	t.routes = []choice{{edges: edges, weight: 1}}
	return nil
}

// router runs Dijkstra's search over edges.
type router struct {
	from   origin
	labels []label // by the edge's index
	round  int
	work   int
}

type label struct {
	round   int     // the search that set it
	seconds float64 // to the end of the edge
	before  *edge
}

func (r *router) reached(e *edge) bool { return r.labels[e.index].round == r.round }

func (r *router) open(c *connection) bool {
	return c.from.edge.function == "" && c.to.edge.function == "" && c.admits(r.from.class)
}

// seconds is the time from the end of one edge to the end of the next.
func (r *router) seconds(c *connection) float64 {
	seconds := r.along(c.to.edge)
	for range mostPieces {
		if c.via == nil {
			break
		}
		seconds += r.along(c.via.edge)
		if c.minor {
			seconds += minorPenalty
		}
		if len(c.via.out) == 0 {
			break
		}
		c = c.via.out[0]
	}
	return seconds
}

// along takes an edge at the limit of its fastest lane.
func (r *router) along(e *edge) float64 {
	var limit float64
	for _, l := range e.lanes {
		limit = max(limit, l.limit)
	}
	return e.lanes[0].length / min(limit, r.from.topSpeed)
}

// search fills in the legs to some edges.
func (r *router) search(from origin, legs map[*edge]leg) {
	// A way is a rival if it takes no more than this times as long.
	const rivalRatio = 1.2
	r.from = from
	r.round++
	r.labels[from.edge.index] = label{round: r.round}
	waiting := &frontier{{edge: from.edge}}
	left, farthest := len(legs), 0.0
	for waiting.Len() > 0 {
		at, _ := heap.Pop(waiting).(arrival)
		if left == 0 && at.seconds > rivalRatio*farthest {
			break
		}
		if at.seconds > r.labels[at.edge.index].seconds {
			continue
		}
		if _, wanted := legs[at.edge]; wanted {
			left--
			farthest = at.seconds
		}
		r.expand(at, waiting)
	}
	for to := range legs {
		if r.reached(to) {
			edges := r.path(to)
			legs[to] = leg{edges, r.hasRival(edges, (rivalRatio-1)*r.labels[to.index].seconds)}
		}
	}
}

func (r *router) expand(at arrival, waiting *frontier) {
	for _, l := range at.edge.lanes {
		r.work += len(l.out)
		for _, c := range l.out {
			if !r.open(c) {
				continue
			}
			next := arrival{c.to.edge, at.seconds + r.seconds(c)}
			if !r.reached(next.edge) || next.seconds < r.labels[next.edge.index].seconds {
				r.labels[next.edge.index] = label{r.round, next.seconds, at.edge}
				heap.Push(waiting, next)
			}
		}
	}
}

func (r *router) path(to *edge) (edges []*edge) {
	for e := to; e != nil; e = r.labels[e.index].before {
		edges = append(edges, e)
	}
	r.work += len(edges)
	slices.Reverse(edges)
	return edges
}

// hasRival reports whether another way joins a path, later by no more than some seconds. A loop from the path is none.
func (r *router) hasRival(path []*edge, slack float64) bool {
	for _, e := range path[1:] {
		own := r.labels[e.index]
		for _, c := range e.in {
			other := c.from.edge
			if other == own.before || !r.open(c) || !r.reached(other) || r.labels[other.index].seconds+r.seconds(c) > own.seconds+slack {
				continue
			}
			if !slices.Contains(r.path(other), own.before) {
				return true
			}
		}
	}
	return false
}

type arrival struct {
	edge    *edge
	seconds float64
}

// frontier is a heap of arrivals, the earliest first. SUMO breaks ties by the order of the edges.
type frontier []arrival

func (f *frontier) Len() int      { return len(*f) }
func (f *frontier) Swap(i, k int) { (*f)[i], (*f)[k] = (*f)[k], (*f)[i] }

func (f *frontier) Less(i, k int) bool {
	a, b := (*f)[i], (*f)[k]
	return a.seconds < b.seconds || a.seconds == b.seconds && a.edge.index < b.edge.index
}

func (f *frontier) Push(item any) {
	next, _ := item.(arrival)
	*f = append(*f, next)
}

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
