package coordination

import (
	"slices"

	"retime/timing"
)

// Route is how traffic runs along a corridor.
type Route struct {
	Corridor          string
	Outbound, Inbound Path
}

// Path is the stop lines that traffic meets in one direction, in the order of travel.
// It is empty against a one-way street. Where a link is missing, it is the longest
// unbroken stretch.
type Path []Stop

// Stop is a stop line on a [Path].
type Stop struct {
	Junction string
	Signal   string            // the controller that runs the junction
	Movement timing.MovementID // that carries the corridor on
	Flow     timing.Flow       // of that movement
	// Distance and Travel are counted from the first stop line of the path.
	Distance timing.Metres
	Travel   timing.Seconds
	// Queue is the start of each green that a band leaves to the standing queue. It is
	// zero except in a [Wave].
	Queue timing.Seconds
}

// Routes returns the route of each corridor, in the order of n.Corridors.
func (n *Network) Routes() []Route {
	sites := n.sites()
	routes := make([]Route, len(n.Corridors))
	for i, c := range n.Corridors {
		routes[i] = sites.trace(c).whole()
	}
	return routes
}

// site is a junction and the controller that runs it.
type site struct {
	*timing.Junction
	signal *timing.Signal
}

// sites finds a junction by its id.
type sites struct {
	byID     map[string]site
	standard *timing.Standard
}

func (n *Network) sites() sites {
	byID := make(map[string]site, len(n.Signals))
	for _, s := range n.Signals {
		for j := range s.Junctions {
			byID[s.Junctions[j].ID] = site{&s.Junctions[j], s}
		}
	}
	return sites{byID, n.Standard}
}

// trace is a corridor followed through the network.
type trace struct {
	Corridor
	sites       []site          // its signalled junctions, outbound
	stretches   [2][]Path       // the unbroken ones, outbound and inbound
	starts      [2][]int        // where each of those begins, counted in the order of travel
	linked      []bool          // whether each site is joined to the one before, either way
	lengths     []timing.Metres // of the link from the site before, the longer way
	assumptions []timing.Phrase
}

func (all sites) trace(c Corridor) *trace {
	t := &trace{Corridor: c}
	for _, id := range c.Junctions {
		if s, ok := all.byID[id]; ok && !slices.Contains(t.sites[max(len(t.sites)-2, 0):], s) {
			t.sites = append(t.sites, s)
		}
	}
	t.linked = make([]bool, len(t.sites))
	t.lengths = make([]timing.Metres, len(t.sites))
	for d := range t.stretches {
		order := slices.Clone(t.sites)
		if d == 1 {
			slices.Reverse(order)
		}
		var hops []hop
		for i := 1; i <= len(order); i++ {
			h, ok := hop{}, false
			if i < len(order) {
				h, ok = t.hop(order[i-1], order[i], all.standard)
			}
			if len(hops) > 0 && (!ok || h.onward(hops[len(hops)-1].into) == nil) {
				t.stretches[d] = append(t.stretches[d], follow(hops))
				t.starts[d] = append(t.starts[d], i-1-len(hops))
				hops = nil
			}
			if ok {
				hops = append(hops, h)
				link := [2]int{i, len(order) - i}[d]
				t.linked[link] = true
				t.lengths[link] = max(t.lengths[link], h.length)
			}
		}
	}
	return t
}

func (t *trace) whole() Route { return Route{t.ID, longest(t.stretches[0]), longest(t.stretches[1])} }

// hop is the link between neighbours on a corridor, in one direction.
type hop struct {
	from, to site
	into     *timing.Approach
	feeders  []timing.MovementID
	length   timing.Metres
	travel   timing.Seconds
}

func (t *trace) hop(from, to site, std *timing.Standard) (hop, bool) {
	h := hop{from: from, to: to, into: approachFrom(to, from)}
	back := approachFrom(from, to)
	mirrored := h.into == nil && back != nil
	if mirrored {
		// A study may describe a two-way link from one end only.
		if h.into = to.Approach(back.Bound.Opposite()); h.into != nil && h.into.From != "" {
			h.into = nil
		}
	}
	if h.into == nil || len(h.into.Movements) == 0 {
		return h, false
	}
	if h.feeders = feeders(from, h.into, back); len(h.feeders) == 0 {
		return h, false
	}
	h.length, h.travel = h.into.Length, h.into.Travel()
	if h.travel > 0 && !mirrored {
		return h, true
	}
	if back != nil && (mirrored || h.length <= 0) {
		h.length = back.Length
		t.assumptions = append(t.assumptions, timing.Say("the link from %s to %s is taken to be as long as the link back", from.ID, to.ID))
	}
	switch {
	case h.length > 0 && h.into.Speed > 0:
		h.travel = timing.Seconds(float64(h.length) / float64(h.into.Speed))
	case back != nil && back.Travel() > 0:
		h.travel = back.Travel()
		t.assumptions = append(t.assumptions, timing.Say("the travel time from %s to %s is taken to be that of the link back", from.ID, to.ID))
	case h.length > 0 && std != nil && std.AssumedSpeed > 0:
		h.travel = timing.Seconds(float64(h.length) / float64(std.AssumedSpeed))
		t.assumptions = append(t.assumptions, timing.Say("the link from %s to %s has no speed; %.0f km/h is assumed", from.ID, to.ID, float64(std.AssumedSpeed/timing.KMH)))
	}
	return h, h.travel > 0
}

// approachFrom returns the busiest approach of one junction that comes from another.
func approachFrom(at, from site) *timing.Approach {
	var found *timing.Approach
	for i := range at.Approaches {
		if a := &at.Approaches[i]; a.From == from.ID && (found == nil || approachFlow(a) > approachFlow(found)) {
			found = a
		}
	}
	return found
}

func approachFlow(a *timing.Approach) timing.Flow {
	var total timing.Flow
	for _, m := range a.Movements {
		total += m.Flow()
	}
	return total
}

// feeders returns the movements at a junction that lead to an approach of the next.
// The link back, if there is one, tells the leg even where the street bends.
func feeders(from site, into, back *timing.Approach) []timing.MovementID {
	leaving := func(leads func(timing.MovementID) bool) (found []timing.MovementID) {
		for _, a := range from.Approaches {
			for _, m := range a.Movements {
				if id := (timing.MovementID{Bound: a.Bound, Turn: m.Turn}); leads(id) {
					found = append(found, id)
				}
			}
		}
		return found
	}
	if len(into.FedBy) > 0 {
		return leaving(func(m timing.MovementID) bool { return slices.Contains(into.FedBy, m) })
	}
	leg := into.Bound
	if back != nil {
		leg = back.Bound.Opposite()
	}
	return leaving(func(m timing.MovementID) bool { return from.Exit(m) == leg })
}

// onward returns the movements from an approach that lead into the hop.
func (h hop) onward(from *timing.Approach) []timing.MovementID {
	var found []timing.MovementID
	for _, m := range h.feeders {
		if m.Bound == from.Bound {
			found = append(found, m)
		}
	}
	return found
}

// follow turns consecutive hops into a path.
func follow(hops []hop) Path {
	path := Path{hops[0].from.stop(hops[0].feeders)}
	for i, h := range hops {
		var choices []timing.MovementID
		if i+1 < len(hops) {
			choices = hops[i+1].onward(h.into)
		} else {
			for _, m := range h.into.Movements {
				choices = append(choices, timing.MovementID{Bound: h.into.Bound, Turn: m.Turn})
			}
		}
		stop := h.to.stop(choices)
		stop.Distance, stop.Travel = path[i].Distance+h.length, path[i].Travel+h.travel
		path = append(path, stop)
	}
	return path
}

// stop picks the movement that carries a corridor: the through if there is one, or
// else the busiest turn, as at the foot of a T.
func (s site) stop(choices []timing.MovementID) Stop {
	rank := func(m timing.MovementID) int {
		switch m.Turn {
		case timing.Through:
			return 2
		case timing.UTurn:
			return 0
		default:
			return 1
		}
	}
	stop := Stop{Junction: s.ID, Signal: s.signal.ID}
	for i, m := range choices {
		flow := s.Approach(m.Bound).Movement(m.Turn).Flow()
		if lead := rank(m) - rank(stop.Movement); i == 0 || lead > 0 || lead == 0 && flow > stop.Flow {
			stop.Movement, stop.Flow = m, flow
		}
	}
	return stop
}

func longest(paths []Path) Path {
	var found Path
	for _, p := range paths {
		if len(p) > len(found) {
			found = p
		}
	}
	return found
}

// only returns the stops that pass a test, or none if fewer than two do. Distances and
// travel times are counted anew from the first.
func (p Path) only(keep func(Stop) bool) Path {
	kept := slices.DeleteFunc(slices.Clone(p), func(s Stop) bool { return !keep(s) })
	if len(kept) < 2 {
		return nil
	}
	first := kept[0]
	for i := range kept {
		kept[i].Distance -= first.Distance
		kept[i].Travel -= first.Travel
	}
	return kept
}

// meanFlow is the traffic that follows the path.
func (p Path) meanFlow() timing.Flow {
	var total timing.Flow
	for _, s := range p {
		total += s.Flow
	}
	return total / timing.Flow(max(len(p), 1))
}
