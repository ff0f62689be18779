package sumo

import (
	"cmp"
	"encoding/xml"
	"math"
	"slices"
	"strings"

	"retime/timing"
)

// demand is the traffic of the route files that starts within the scenario's time.
type demand struct {
	types  map[string]fleet
	routes map[string][]choice
	trips  []trip
	// pending is the vehicle or flow whose end tag has not come yet.
	pending  *pendingTrip
	openType *openType
	// openRoute is what the open <route> shares with all who take it.
	openRoute *extras
	// distribution is the id of the open route or type distribution.
	distribution string
	mix          fleet
	stopLanes    map[[2]string]string // by the kind and id of a stopping place
	interval     *[2]string           // the begin and end that the open <interval> gives its flows
	ids          map[string]bool
	// SUMO streams a route file, and drops whatever starts before the latest that it has read there.
	streamed    bool
	latestStart float64
	// Vehicles that are left out: bicycles, those out of order, and those without a way.
	bicycles           []trip
	unsorted, stranded float64
	// choices and steps measure the demand against its limits.
	choices, steps int
}

func newDemand() demand {
	return demand{types: map[string]fleet{}, routes: map[string][]choice{}, ids: map[string]bool{}}
}

// extras is what a route has beside its edges.
type extras struct{ stops, repeats bool }

type choice struct {
	edges  []*edge
	weight float64
	extras *extras
}

// trip is a vehicle, or a flow of them spread evenly from begin to end.
type trip struct {
	id         string
	kind       *vehicleType
	begin, end float64
	vehicles   float64
	routes     []choice
	keepsRight bool    // it enters on the rightmost lane, as it does unless told otherwise
	waypoints  []*edge // what it must pass, if it came without a route
	rivaled    bool    // it came without a route, and has a choice
	unread     []string
}

func (t trip) isSingle() bool { return t.end <= t.begin }

// clip keeps the vehicles that start within two times.
func (t *trip) clip(begin, end float64) {
	if t.isSingle() {
		if t.begin < begin || t.begin >= end {
			t.vehicles = 0
		}
		return
	}
	begin, end = max(t.begin, begin), min(t.end, end)
	t.vehicles *= max(end-begin, 0) / (t.end - t.begin)
	t.begin, t.end = begin, end
}

// pendingTrip has what only the reading of a trip needs.
type pendingTrip struct {
	trip
	fleet               fleet
	from, to            string
	via, stops          []string // edges
	firstEdge, lastEdge int      // of its route
	timed               bool     // it has a set time to start
	scheduled           bool     // it runs on a line of public transport
}

func (s *scenario) readDemand(e *element) {
	switch e.name {
	case "busStop", "trainStop", "containerStop", "chargingStation", "parkingArea":
		put(&s.stopLanes, stoppingPlace(e.name, e.text("id")), e.text("lane"))
	case "stop":
		s.readStop(e)
	case "param":
		if s.pending != nil && changesDriving(e) {
			s.pending.unread = append(s.pending.unread, e.text("key"))
		}
	case "person", "personFlow", "container", "containerFlow":
		if start, isTime := parseClock(cmp.Or(e.text("depart"), e.text("begin"))); isTime && start >= s.begin {
			s.latestStart = max(s.latestStart, start)
		}
	case "routeDistribution":
		s.readRouteDistribution(e)
	case "interval":
		s.interval = &[2]string{e.text("begin"), e.text("end")}
	case "/interval":
		s.interval = nil
	case "route":
		s.readRoute(e)
	case "vehicle", "flow", "trip":
		if e.parent != "calibrator" {
			s.readTrip(e)
		}
	case "/vehicle", "/flow", "/trip":
		s.closeTrip(e)
	}
}

func (s *scenario) readRouteDistribution(e *element) {
	s.distribution = e.text("id")
	if s.pending == nil && s.routes[s.distribution] != nil {
		e.failf("duplicate route %s", excerpt(s.distribution))
	}
	weights := e.words("probabilities")
	for i, id := range e.words("routes") {
		for _, c := range s.named(e, id) {
			if i < len(weights) {
				c.weight = e.parse("probabilities", weights[i])
			}
			if s.addChoice(e, c); e.err != nil {
				return
			}
		}
	}
}

// addChoice gives a route to the open vehicle or distribution.
func (s *scenario) addChoice(e *element, c choice) {
	const mostChoices = 2_000_000 // distributions of distributions can double at each line
	if s.choices++; s.choices > mostChoices {
		e.failf("the demand has more than the limit of %d routes", mostChoices)
	}
	if s.pending != nil {
		s.pending.routes = append(s.pending.routes, c)
	} else {
		s.routes[s.distribution] = append(s.routes[s.distribution], c)
	}
}

func (s *scenario) named(e *element, id string) []choice {
	routes, ok := s.routes[id]
	if !ok {
		e.failf("<%s> names the route %s, which is not defined before it", e.name, excerpt(id))
	}
	return routes
}

func (s *scenario) readRoute(e *element) {
	c := choice{weight: e.number("probability", 1), extras: &extras{repeats: e.number("repeat", 0) > 0}}
	if id := e.text("refId"); id != "" {
		if known := s.named(e, id); len(known) > 0 {
			c.edges = known[0].edges
			c.extras = known[0].extras
		}
	}
	if c.edges == nil {
		c.edges = s.edgesOf(e, e.words("edges"))
	}
	s.openRoute = c.extras
	if s.pending != nil || e.parent == "routeDistribution" {
		s.addChoice(e, c)
	}
	id := e.text("id")
	switch {
	case len(c.edges) == 0:
		e.failf("a route has no edges")
	case id != "" && s.routes[id] != nil && s.pending == nil && e.parent != "routeDistribution":
		e.failf("duplicate route %s", excerpt(id))
	case id != "" && s.routes[id] == nil:
		s.routes[id] = []choice{c}
	}
}

func (s *scenario) edgesOf(e *element, ids []string) []*edge {
	edges := make([]*edge, 0, len(ids))
	for _, id := range ids {
		next := s.edges[id]
		if next == nil {
			e.failf("a %s names the edge %s, which the network does not have", strings.TrimPrefix(e.name, "/"), excerpt(id))
			return nil
		}
		edges = append(edges, next)
	}
	return edges
}

func stoppingPlace(kind, id string) [2]string {
	if kind == "trainStop" { // another name for the same thing
		kind = "busStop"
	}
	return [2]string{kind, id}
}

func (s *scenario) readStop(e *element) {
	if e.parent == "route" {
		s.openRoute.stops = true
	}
	if s.pending == nil || e.parent == "route" {
		return
	}
	if !slices.Contains(s.pending.unread, "stop") {
		s.pending.unread = append(s.pending.unread, "stop")
	}
	on, laneID := e.text("edge"), e.text("lane")
	for _, a := range e.attributes {
		laneID = cmp.Or(laneID, s.stopLanes[stoppingPlace(a.Name.Local, a.Value)])
	}
	if l := s.lanes[laneID]; l != nil {
		on = l.edge.id
	}
	s.pending.stops = append(s.pending.stops, on)
}

// edgeIndex reads a departEdge or an arrivalEdge.
func (t *pendingTrip) edgeIndex(e *element, name string, absent int) int {
	if e.text(name) == "random" {
		t.unread = append(t.unread, name+"=random")
		return absent
	}
	return int(e.number(name, float64(absent)))
}

// endlessFlow is how long SUMO runs a flow that has no end.
const endlessFlow = 24 * 3600

func (s *scenario) readTrip(e *element) {
	t := &pendingTrip{trip: trip{id: e.text("id"), vehicles: 1}, fleet: s.typeOf(e, e.text("type")),
		from: e.text("from"), to: e.text("to"), via: e.words("via"), scheduled: e.text("line") != ""}
	t.firstEdge = t.edgeIndex(e, "departEdge", 0)
	t.lastEdge = t.edgeIndex(e, "arrivalEdge", mostWords)
	for _, name := range [...]string{"viaJunctions", "viaXY", "viaLonLat"} {
		if e.text(name) != "" {
			t.unread = append(t.unread, name)
		}
	}
	if isTrue(e.text("reroute")) {
		t.unread = append(t.unread, "reroute")
	}
	if e.text("speedFactor") != "" {
		t.fleet = slices.Clone(t.fleet)
		for i := range t.fleet {
			t.fleet[i].speedFactor = max(e.number("speedFactor", 1), leastFactor)
		}
	}
	t.keepsRight = slices.Contains([]string{"", "first", "0"}, e.text("departLane"))
	s.pending = t
	key := t.id
	if e.name == "flow" { // its vehicles are numbered, so a lone vehicle may have its name
		key += "."
	}
	if s.ids[key] {
		e.failf("duplicate %s %s", e.name, excerpt(t.id))
	}
	s.ids[key] = t.id != ""
	if id := e.text("route"); id != "" {
		t.routes = slices.Clip(s.named(e, id))
	}
	if e.name != "flow" {
		// A vehicle that waits for a person or a train is counted from the start.
		if t.begin = s.begin; !slices.Contains([]string{"triggered", "containerTriggered", "split", "now", "begin"}, e.text("depart")) {
			t.begin = e.time("depart", 0)
			t.timed = true
		}
		if t.end = t.begin; e.text("depart") == "" {
			e.failf("%s %s has no depart time", e.name, excerpt(t.id))
		}
		return
	}
	s.readFlow(e, t)
}

func (s *scenario) readFlow(e *element, t *pendingTrip) {
	if s.interval != nil { // a flow's own attributes are found first
		e.attributes = append(e.attributes, xml.Attr{Name: xml.Name{Local: "begin"}, Value: s.interval[0]}, xml.Attr{Name: xml.Name{Local: "end"}, Value: s.interval[1]})
	}
	if t.begin = s.begin; !slices.Contains([]string{"triggered", "now", "begin"}, e.text("begin")) {
		t.begin = e.time("begin", s.begin)
		t.timed = true
	}
	t.end = e.time("end", math.Inf(1))
	rate, number := flowRate(e), e.number("number", -1)
	switch {
	case t.end < t.begin && e.text("begin") != "":
		e.failf("flow %s ends before it begins", excerpt(t.id))
	case rate == 0 && number < 0:
		e.failf("flow %s needs a number, or a vehsPerHour, period or probability above 0", excerpt(t.id))
	case e.number("probability", 0) > 1:
		e.failf("flow %s has a probability above 1", excerpt(t.id))
	}
	if rate > 0 && number >= 0 {
		t.end = min(t.end, t.begin+number/rate)
	}
	if math.IsInf(t.end, 1) {
		t.end = min(t.begin+endlessFlow, max(s.end, t.begin))
	}
	if t.vehicles = number; rate > 0 || number < 0 {
		t.vehicles = rate * max(t.end-t.begin, 0)
	}
}

// flowRate is in vehicles a second, and zero if the flow gives only a number.
func flowRate(e *element) float64 {
	if rate, ok := strings.CutPrefix(e.text("period"), "exp("); ok {
		return e.parse("period", strings.TrimSuffix(rate, ")"))
	}
	if period := e.time("period", 0); period > 0 {
		return min(1/period, largest)
	}
	return e.number("probability", 0) + (e.number("vehsPerHour", 0)+e.number("perHour", 0))/3600
}

func (s *scenario) closeTrip(e *element) {
	t := s.pending
	if t == nil {
		return
	}
	s.pending = nil
	if len(t.routes) == 0 {
		s.readWaypoints(e, t)
	}
	start := t.begin
	t.clip(s.begin, s.end)
	if e.err != nil || t.vehicles == 0 && start < s.end {
		return
	}
	if s.streamed && t.timed && start < s.latestStart {
		s.unsorted += t.vehicles * s.scale
		return
	}
	if t.timed && !t.scheduled {
		s.latestStart = start
	}
	if t.vehicles == 0 {
		return
	}
	s.checkRoutes(e, t)
	for i := range t.fleet {
		part := t.trip
		part.kind = &t.fleet[i]
		part.vehicles *= s.scale * part.kind.scale * t.fleet.share(t.fleet[i])
		switch {
		case part.kind.bicycle:
			s.bicycles = append(s.bicycles, part)
		case part.vehicles > 0:
			s.trips = append(s.trips, part)
		}
	}
}

// readWaypoints lists what a trip must pass. Its stops guide it only if it has no `via`.
func (s *scenario) readWaypoints(e *element, t *pendingTrip) {
	between := t.via
	if between == nil {
		between = t.stops
	}
	ids := slices.Concat([]string{t.from}, between, []string{t.to})
	if len(t.stops) > 0 {
		ids[0] = cmp.Or(t.from, t.stops[0])
		ids[len(ids)-1] = cmp.Or(t.to, t.stops[len(t.stops)-1])
	}
	if slices.Contains(ids, "") {
		e.failf("%s %s has no route, and no edges to go from and to. %s", e.name[1:], excerpt(t.id), routeFirst)
		return
	}
	t.waypoints = s.edgesOf(e, ids)
}

// checkRoutes also cuts them to the edges between departEdge and arrivalEdge.
func (s *scenario) checkRoutes(e *element, t *pendingTrip) {
	steps, weight := len(t.waypoints), 0.0
	var has extras
	for _, route := range t.routes {
		steps += len(route.edges)
		weight += route.weight
		has.stops = has.stops || route.extras.stops
		has.repeats = has.repeats || route.extras.repeats
	}
	if has.stops {
		t.unread = append(t.unread, "stop")
	}
	if has.repeats {
		t.unread = append(t.unread, "repeat")
	}
	if err := s.spend(steps * len(t.fleet)); err != nil {
		e.failf("%w", err)
	}
	if weight == 0 && t.waypoints == nil {
		e.failf("every route of %s %s has a probability of 0", e.name[1:], excerpt(t.id))
	}
	if t.firstEdge == 0 && t.lastEdge == mostWords {
		return
	}
	if t.waypoints != nil {
		t.unread = append(t.unread, "departEdge, arrivalEdge")
	}
	t.routes = slices.Clone(t.routes)
	for i, route := range t.routes {
		edges := route.edges[:min(t.lastEdge+1, len(route.edges))]
		if t.firstEdge < len(edges) { // SUMO ignores an index past the route
			edges = edges[t.firstEdge:]
		}
		t.routes[i].edges = edges
	}
}

// spend bounds the work of counting, which named routes can make far larger than their file.
func (s *scenario) spend(steps int) error {
	const mostSteps = 30_000_000
	if s.steps += steps; s.steps > mostSteps {
		return timing.Problem("the vehicles' routes add up to more than the limit of %d edges; shorten the time from begin to end", mostSteps)
	}
	return nil
}
