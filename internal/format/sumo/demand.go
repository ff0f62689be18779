package sumo

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strings"
)

// demand is the traffic of the route files that starts within the scenario's time.
type demand struct {
	types  map[string]vehicleType
	routes map[string][]choice
	trips  []trip
	// pending is the vehicle or flow whose end tag has not come yet.
	pending *trip
	// distribution is the id of the open route or type distribution.
	distribution string
	mix          []vehicleType
	leftOut      float64    // bicycles
	interval     *[2]string // the begin and end that the open <interval> gives its flows
	ids          map[string]bool
	// choices and steps measure the demand against its limits.
	choices, steps int
}

func newDemand() demand {
	return demand{types: map[string]vehicleType{"DEFAULT_BIKETYPE": {bicycle: true}}, routes: map[string][]choice{}, ids: map[string]bool{}}
}

// vehicleType holds what bears on saturation flow. A distribution is the mean of its members.
type vehicleType struct {
	spacing, reaction float64 // of its cars: length plus gap, and tau
	heavy             float64 // share
	bicycle           bool
	weight            float64
}

// defaultCar is SUMO's passenger car: 5 m long, with a gap of 2.5 m and a headway of 1 s.
var defaultCar = vehicleType{spacing: 7.5, reaction: 1, weight: 1}

type choice struct {
	edges  []*edge
	weight float64
}

// trip is a vehicle, or a flow of them spread evenly from begin to end.
type trip struct {
	id         string
	kind       vehicleType
	begin, end float64
	vehicles   float64
	routes     []choice
	keepsRight bool // it enters on the rightmost lane, as it does unless told otherwise
}

func (s *scenario) readDemand(e *element) {
	switch e.name {
	case "vType":
		s.readType(e)
	case "vTypeDistribution":
		s.distribution, s.mix = e.text("id"), nil
		weights := e.words("probabilities")
		for i, id := range e.words("vTypes") {
			if s.mix = append(s.mix, s.typeOf(e, id)); i < len(weights) {
				s.mix[i].weight = e.parse("probabilities", weights[i])
			}
		}
	case "/vTypeDistribution":
		s.define(e, s.distribution, meanType(s.mix))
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
		e.fail("duplicate route %s", excerpt(s.distribution))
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
		e.fail("the demand has more than the limit of %d routes", mostChoices)
	}
	if s.pending != nil {
		s.pending.routes = append(s.pending.routes, c)
	} else {
		s.routes[s.distribution] = append(s.routes[s.distribution], c)
	}
}

func (s *scenario) typeOf(e *element, id string) vehicleType {
	kind, known := s.types[id]
	if !known && id != "" && !strings.HasPrefix(id, "DEFAULT_") {
		e.fail("<%s> names the type %s, which is not defined before it", e.name, excerpt(id))
	}
	if !known {
		return cmp.Or(s.types["DEFAULT_VEHTYPE"], defaultCar)
	}
	return kind
}

func (s *scenario) define(e *element, id string, kind vehicleType) {
	if _, known := s.types[id]; known && !strings.HasPrefix(id, "DEFAULT_") {
		e.fail("duplicate vehicle type %s", excerpt(id))
	}
	s.types[id] = kind
}

func (s *scenario) readType(e *element) {
	const longestCar = 7 // m
	class, length := e.text("vClass"), e.number("length", 5)
	kind := vehicleType{spacing: length + e.number("minGap", 2.5), reaction: e.number("tau", 1), weight: e.number("probability", 1),
		bicycle: class == "bicycle" || class == "pedestrian"}
	if length > longestCar || slices.Contains([]string{"bus", "coach", "truck", "trailer", "tram", "rail", "rail_urban"}, class) {
		kind.heavy = 1
	}
	s.define(e, e.text("id"), kind)
	if e.parent == "vTypeDistribution" {
		s.mix = append(s.mix, kind)
	}
}

// meanType weighs each member by its weight.
func meanType(mix []vehicleType) vehicleType {
	var mean vehicleType
	var cars, all float64
	for _, kind := range mix {
		if !kind.bicycle {
			weight := kind.weight * (1 - kind.heavy)
			mean.spacing += weight * kind.spacing
			mean.reaction += weight * kind.reaction
			cars, all = cars+weight, all+kind.weight
		}
	}
	if cars == 0 {
		return vehicleType{spacing: defaultCar.spacing, reaction: defaultCar.reaction, heavy: min(all, 1), bicycle: all == 0 && len(mix) > 0, weight: 1}
	}
	return vehicleType{spacing: mean.spacing / cars, reaction: mean.reaction / cars, heavy: max(1-cars/all, 0), weight: 1}
}

func (s *scenario) named(e *element, id string) []choice {
	routes, ok := s.routes[id]
	if !ok {
		e.fail("<%s> names the route %s, which is not defined before it", e.name, excerpt(id))
	}
	return routes
}

func (s *scenario) readRoute(e *element) {
	c := choice{weight: e.number("probability", 1)}
	if id := e.text("refId"); id != "" {
		if known := s.named(e, id); len(known) > 0 {
			c.edges = known[0].edges
		}
	}
	if c.edges == nil {
		c.edges = s.edgesOf(e, e.words("edges"))
	}
	if s.pending != nil || e.parent == "routeDistribution" {
		s.addChoice(e, c)
	}
	id := e.text("id")
	switch {
	case len(c.edges) == 0:
		e.fail("a route has no edges")
	case id != "" && s.routes[id] != nil && s.pending == nil && e.parent != "routeDistribution":
		e.fail("duplicate route %s", excerpt(id))
	case id != "" && s.routes[id] == nil:
		s.routes[id] = []choice{c}
	}
}

func (s *scenario) edgesOf(e *element, ids []string) []*edge {
	edges := make([]*edge, 0, len(ids))
	for _, id := range ids {
		next := s.edges[id]
		if next == nil {
			e.fail("a %s names the edge %s, which the network does not have", e.name, excerpt(id))
			return nil
		}
		edges = append(edges, next)
	}
	return edges
}

// endlessFlow is how long SUMO runs a flow that has no end.
const endlessFlow = 24 * 3600

func (s *scenario) readTrip(e *element) {
	t := &trip{id: e.text("id"), kind: s.typeOf(e, e.text("type")), vehicles: 1}
	t.keepsRight = slices.Contains([]string{"", "first", "0"}, e.text("departLane"))
	s.pending = t
	key := t.id
	if e.name == "flow" { // its vehicles are numbered, so a lone vehicle may have its name
		key += "."
	}
	if s.ids[key] {
		e.fail("duplicate %s %s", e.name, excerpt(t.id))
	}
	s.ids[key] = t.id != ""
	if id := e.text("route"); id != "" {
		t.routes = slices.Clip(s.named(e, id))
	}
	if e.name != "flow" {
		// A vehicle that waits for a person or a train is counted from the start.
		if t.begin = s.begin; !slices.Contains([]string{"triggered", "containerTriggered", "split", "now", "begin"}, e.text("depart")) {
			t.begin = e.time("depart", 0)
		}
		if t.end = t.begin; e.text("depart") == "" {
			e.fail("%s %s has no depart time", e.name, excerpt(t.id))
		}
		return
	}
	s.readFlow(e, t)
}

func (s *scenario) readFlow(e *element, t *trip) {
	if s.interval != nil { // a flow's own attributes are found first
		e.attributes = append(e.attributes, xml.Attr{Name: xml.Name{Local: "begin"}, Value: s.interval[0]}, xml.Attr{Name: xml.Name{Local: "end"}, Value: s.interval[1]})
	}
	if t.begin = s.begin; !slices.Contains([]string{"triggered", "now", "begin"}, e.text("begin")) {
		t.begin = e.time("begin", s.begin)
	}
	t.end = e.time("end", math.Inf(1))
	rate, number := flowRate(e), e.number("number", -1)
	switch {
	case t.end < t.begin && e.text("begin") != "":
		e.fail("flow %s ends before it begins", excerpt(t.id))
	case rate == 0 && number < 0:
		e.fail("flow %s needs a number, or a vehsPerHour, period or probability above 0", excerpt(t.id))
	case e.number("probability", 0) > 1:
		e.fail("flow %s has a probability above 1", excerpt(t.id))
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
	// SUMO routes a trip round the queues of the moment, so any route chosen here would be a guess.
	if len(t.routes) == 0 {
		e.fail("%s %s has no route. Route the demand first: duarouter -n NET -r TRIPS -o ROUTES", e.name[1:], excerpt(t.id))
		return
	}
	if t.end > t.begin {
		begin, end := max(t.begin, s.begin), min(t.end, s.end)
		t.vehicles *= max(end-begin, 0) / (t.end - t.begin)
		t.begin, t.end = begin, end
	} else if t.begin < s.begin || t.begin >= s.end {
		return
	}
	switch t.vehicles *= s.scale; {
	case t.kind.bicycle:
		s.leftOut += t.vehicles
	case t.vehicles > 0:
		s.trips = append(s.trips, *t)
		steps, weight := 0, 0.0
		for _, route := range t.routes {
			steps, weight = steps+len(route.edges), weight+route.weight
		}
		if err := s.spend(t, steps); err != nil {
			e.fail("%w", err)
		} else if weight == 0 {
			e.fail("every route of %s %s has a probability of 0", e.name[1:], excerpt(t.id))
		}
	}
}

// spend bounds the work of counting, which named routes can make far larger than their file.
func (s *scenario) spend(t *trip, steps int) error {
	const mostSteps, slicesPerStep = 30_000_000, 16
	if s.steps += steps * (1 + int(min((t.end-t.begin)/slice, mostSlices))/slicesPerStep); s.steps > mostSteps {
		return fmt.Errorf("the vehicles' routes add up to more than the limit of %d edges; shorten the time from begin to end", mostSteps)
	}
	return nil
}
