package sumo

import (
	"container/heap"
	"fmt"
	"math"
	"slices"
)

const (
	// mostSearched bounds the edges that routing may visit, and so its time.
	mostSearched = 20_000_000
	// minorPenalty is what duarouter adds for a link that gives way at a junction without signals.
	minorPenalty = 1.5 // s
)

// router finds the quickest routes at the speed limits, as duarouter does by default.
type router struct {
	edges    []*edge
	steps    map[access][][]step // by edge
	searched int

	// The state of the search from one edge, which goes on as further destinations are asked for.
	origin  *edge
	class   access
	seconds []float64
	before  []*edge
	reached []*edge
	queue   frontier
}

// step leads from the end of one edge to the end of another.
type step struct {
	to      *edge
	seconds float64
}

type frontier []step

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].seconds < f[j].seconds }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(s any)        { *f = append(*f, s.(step)) }

func (f *frontier) Pop() any {
	*f = (*f)[:len(*f)-1]
	return nil
}

// leg is the part of a trip between two of the edges that it must pass.
type leg struct {
	from, to *edge
	class    access
}

// routeTrips gives a route to each trip that has only its ends. It returns the vehicles routed.
func (s *scenario) routeTrips() (vehicles float64, err error) {
	paths := map[leg][]*edge{}
	var legs []leg
	for _, t := range s.trips {
		for i := 1; i < len(t.stops); i++ {
			l := leg{t.stops[i-1], t.stops[i], t.kind.class}
			if _, known := paths[l]; !known {
				paths[l], legs = nil, append(legs, l)
			}
		}
	}
	slices.SortStableFunc(legs, func(a, b leg) int { return (a.from.index-b.from.index)<<16 + int(a.class) - int(b.class) })
	r := &router{edges: s.edgeOrder, steps: map[access][][]step{},
		seconds: slices.Repeat([]float64{math.Inf(1)}, len(s.edgeOrder)), before: make([]*edge, len(s.edgeOrder))}
	for _, l := range legs {
		if paths[l] = r.path(l); r.searched > mostSearched {
			return 0, fmt.Errorf("%s: the trips are past the limit of what retime routes. %s", s.name, routeFirst)
		}
	}
	for i := range s.trips {
		if t := &s.trips[i]; t.stops != nil {
			if err := s.join(t, paths); err != nil {
				return 0, err
			}
			vehicles += t.vehicles
		}
	}
	return vehicles, nil
}

const routeFirst = "Route the demand first: duarouter -n NET -r TRIPS -o ROUTES"

func (s *scenario) join(t *trip, paths map[leg][]*edge) error {
	route := t.stops[:1:1]
	for i := 1; i < len(t.stops); i++ {
		path := paths[leg{t.stops[i-1], t.stops[i], t.kind.class}]
		if path == nil {
			return fmt.Errorf("%s: trip %s has no way from edge %s to edge %s", s.name, excerpt(t.id), excerpt(t.stops[i-1].id), excerpt(t.stops[i].id))
		}
		if err := s.spend(t, len(path)); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		if i == 1 {
			route = slices.Clip(path)
		} else {
			route = append(route, path[1:]...)
		}
	}
	t.routes = []choice{{route, 1}}
	return nil
}

// path is Dijkstra's search. It returns nil if there is no way.
func (r *router) path(l leg) []*edge {
	if l.from != r.origin || l.class != r.class {
		for _, e := range r.reached {
			r.seconds[e.index] = math.Inf(1)
		}
		r.origin, r.class, r.reached, r.queue = l.from, l.class, r.reached[:0], r.queue[:0]
		r.reach(l.from, nil, 0)
	}
	steps := r.stepsFor(l.class)
	for len(r.queue) > 0 && r.queue[0].seconds < r.seconds[l.to.index] {
		at := r.queue[0]
		if heap.Pop(&r.queue); at.seconds > r.seconds[at.to.index] {
			continue
		}
		for _, next := range steps[at.to.index] {
			r.reach(next.to, at.to, at.seconds+next.seconds)
		}
	}
	if math.IsInf(r.seconds[l.to.index], 1) {
		return nil
	}
	var path []*edge
	for e := l.to; e != nil; e = r.before[e.index] {
		path = append(path, e)
	}
	r.searched += len(path)
	slices.Reverse(path)
	return path
}

func (r *router) reach(e, from *edge, seconds float64) {
	if r.searched++; seconds < r.seconds[e.index] {
		r.seconds[e.index], r.before[e.index], r.reached = seconds, from, append(r.reached, e)
		heap.Push(&r.queue, step{e, seconds})
	}
}

func (r *router) stepsFor(class access) [][]step {
	if r.steps[class] != nil {
		return r.steps[class]
	}
	steps := make([][]step, len(r.edges))
	for i, e := range r.edges {
		for _, l := range e.lanes {
			for _, c := range l.out {
				to := c.to.edge
				if !c.street() || c.from.admits&c.to.admits&class == 0 || slices.ContainsFunc(steps[i], func(s step) bool { return s.to == to }) {
					continue
				}
				seconds := c.crossingTime() + to.main().length/to.main().speed
				if c.minor && c.via != nil {
					seconds += minorPenalty
				}
				steps[i] = append(steps[i], step{to, seconds})
			}
		}
	}
	r.steps[class] = steps
	return steps
}
