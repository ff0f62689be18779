package sumo

import (
	"cmp"
	"math"
	"slices"
	"strconv"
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
	leftOut      float64 // bicycles
}

func newDemand() demand {
	return demand{types: map[string]vehicleType{"DEFAULT_BIKETYPE": {bicycle: true}}, routes: map[string][]choice{}}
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
		for _, id := range strings.Fields(e.text("vTypes")) {
			s.mix = append(s.mix, s.typeOf(id))
		}
	case "/vTypeDistribution":
		s.types[s.distribution] = meanType(s.mix)
	case "routeDistribution":
		s.distribution = e.text("id")
		weights := strings.Fields(e.text("probabilities"))
		for i, id := range strings.Fields(e.text("routes")) {
			for _, c := range s.named(e, id) {
				if i < len(weights) {
					c.weight = e.parse("probabilities", weights[i])
				}
				s.routes[s.distribution] = append(s.routes[s.distribution], c)
			}
		}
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

func (e *element) parse(name, text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(value >= 0 && value <= largest) {
		e.fail("<%s> has %q in %s, which is not a number from 0 to %g", e.name, text, name, largest)
		return 0
	}
	return value
}

func (s *scenario) typeOf(id string) vehicleType { return cmp.Or(s.types[id], defaultCar) }

func (s *scenario) readType(e *element) {
	const longestCar = 7 // m
	class, length := e.text("vClass"), e.number("length", 5)
	kind := vehicleType{spacing: length + e.number("minGap", 2.5), reaction: e.number("tau", 1), weight: e.number("probability", 1),
		bicycle: class == "bicycle" || class == "pedestrian"}
	if length > longestCar || slices.Contains([]string{"bus", "coach", "truck", "trailer", "tram", "rail", "rail_urban"}, class) {
		kind.heavy = 1
	}
	s.types[e.text("id")] = kind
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
		e.fail("<%s> names the route %q, which is not defined before it", e.name, id)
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
	for id := range strings.FieldsSeq(e.text("edges")) {
		if s.edges[id] == nil {
			e.fail("a route names the edge %q, which the network does not have", id)
			return
		}
		c.edges = append(c.edges, s.edges[id])
	}
	switch {
	case s.pending != nil:
		s.pending.routes = append(s.pending.routes, c)
	case e.parent == "routeDistribution":
		s.routes[s.distribution] = append(s.routes[s.distribution], c)
	}
	if id := e.text("id"); id != "" {
		s.routes[id] = []choice{c}
	}
}

// endlessFlow is how long SUMO runs a flow that has no end.
const endlessFlow = 24 * 3600

func (s *scenario) readTrip(e *element) {
	t := &trip{id: e.text("id"), kind: s.typeOf(e.text("type")), vehicles: 1}
	t.keepsRight = slices.Contains([]string{"", "first", "0"}, e.text("departLane"))
	s.pending = t
	if id := e.text("route"); id != "" {
		t.routes = slices.Clip(s.named(e, id))
	}
	if e.name != "flow" {
		// A vehicle that waits for a person or a train is counted from the start.
		if t.begin = s.begin; strings.ContainsAny(e.text("depart"), "0123456789") {
			t.begin = e.time("depart", 0)
		}
		t.end = t.begin
		return
	}
	t.begin = e.time("begin", s.begin)
	t.end = e.time("end", math.Inf(1))
	rate, number := flowRate(e), e.number("number", -1)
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
		e.fail("%s %q has no route. Route the demand first: duarouter -n NET -r TRIPS -o ROUTES", e.name[1:], t.id)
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
	}
}
