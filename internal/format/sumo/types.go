package sumo

import (
	"cmp"
	"slices"
	"strings"
)

// vehicleType is a <vType>, or the mean of several.
type vehicleType struct {
	driver           // of its cars
	class   classSet // empty if it may use any lane
	heavy   float64  // share
	bicycle bool
	scale   float64 // of its demand
	weight  float64
	unread  []string // what it states that changes driving and is not read
}

// fleet is what a vehicle's `type` names: one type, or a distribution with its members merged by class.
type fleet []vehicleType

// startType is a class's type before its attributes are read.
func (s *scenario) startType(className string) (vehicleType, manner) {
	class, bit := classNamed(className)
	m := manner{length: class.length, gap: class.gap, tau: usualTau, sigma: usualSigma, accel: class.accel,
		speedFactor: 1, speedDeviation: class.speedDeviation, topSpeed: class.topSpeed}
	if s.speedDeviation >= 0 {
		m.speedDeviation = s.speedDeviation
	}
	kind := vehicleType{driver: m.surveyed(s.step), class: bit, bicycle: class.unpowered, scale: 1, weight: 1}
	if class.heavy {
		kind.heavy = 1
	}
	if bit == 0 && className != "ignoring" {
		kind.class = passengerCars
		kind.unread = []string{"vClass=" + className}
	}
	return kind, m
}

// builtInTypes gives the class of each type that needs no definition.
var builtInTypes = map[string]string{
	"DEFAULT_BIKETYPE": "bicycle", "DEFAULT_PEDTYPE": "pedestrian", "DEFAULT_TAXITYPE": "taxi", "DEFAULT_RAILTYPE": "rail",
}

func (s *scenario) typeOf(e *element, id string) fleet {
	id = cmp.Or(id, "DEFAULT_VEHTYPE")
	if s.types[id] == nil {
		if !strings.HasPrefix(id, "DEFAULT_") {
			e.failf("<%s> names the type %s, which is not defined before it", e.name, excerpt(id))
		}
		kind, _ := s.startType(cmp.Or(builtInTypes[id], "passenger"))
		s.types[id] = fleet{kind}
	}
	return s.types[id]
}

func (s *scenario) define(e *element, id string, kinds fleet) {
	if s.types[id] != nil && !strings.HasPrefix(id, "DEFAULT_") {
		e.failf("duplicate vehicle type %s", excerpt(id))
	}
	s.types[id] = kinds
}

// openType is the <vType> whose end tag has not come yet.
type openType struct {
	id string
	vehicleType
	manner manner
}

func (s *scenario) readTypes(e *element) {
	switch {
	case e.name == "vType":
		s.startReadingType(e)
	case e.name == "/vType" && s.openType != nil:
		s.closeType(e)
	case e.parent == "vType" && s.openType != nil && strings.HasPrefix(e.name, "carFollowing-"):
		s.openType.readModel(strings.TrimPrefix(e.name, "carFollowing-"))
		s.openType.readManner(e)
	case e.parent == "vType" && s.openType != nil && e.name == "param" && changesDriving(e):
		s.openType.unread = append(s.openType.unread, e.text("key"))
	case e.name == "vTypeDistribution":
		s.distribution = e.text("id")
		s.mix = nil
		weights := e.words("probabilities")
		for i, id := range e.words("vTypes") {
			members := s.typeOf(e, id)
			for _, kind := range members {
				if i < len(weights) {
					kind.weight = e.parse("probabilities", weights[i]) * members.share(kind)
				}
				s.mix = append(s.mix, kind)
			}
		}
	case e.name == "/vTypeDistribution":
		merged := s.mix.byClass()
		if merged == nil {
			e.failf("the type distribution %s has no member with a probability above 0", excerpt(s.distribution))
		}
		s.define(e, s.distribution, merged)
	}
}

func (s *scenario) startReadingType(e *element) {
	id := e.text("id")
	kind, m := s.startType(cmp.Or(e.text("vClass"), builtInTypes[id], "passenger"))
	kind.weight = e.number("probability", 1)
	kind.scale = e.number("scale", 1)
	s.openType = &openType{id, kind, m}
	s.openType.readModel(e.text("carFollowModel"))
	s.openType.readManner(e)
}

func (s *scenario) closeType(e *element) {
	const longestCar = 7 // m
	open := s.openType
	s.openType = nil
	m := open.manner
	open.driver = m.surveyed(s.step)
	if m.length > longestCar {
		open.heavy = 1
	}
	if m.tau < s.step {
		open.unread = append(open.unread, "tau < step-length") // SUMO's cars then collide
	}
	if open.heavy == 0 && m.speedDeviation > slices.Max(measuredDeviations) {
		open.unread = append(open.unread, "speedDev > 0.2")
	}
	s.define(e, open.id, fleet{open.vehicleType})
	if e.parent == "vTypeDistribution" {
		s.mix = append(s.mix, open.vehicleType)
	}
}

func (t *openType) readModel(name string) {
	if name != "" && name != "Krauss" {
		t.unread = append(t.unread, "carFollowModel="+name)
	}
}

func (t *openType) readManner(e *element) {
	m := &t.manner
	m.length = e.number("length", m.length)
	m.gap = e.number("minGap", m.gap)
	m.tau = e.number("tau", m.tau)
	m.sigma = e.number("sigma", m.sigma)
	m.accel = e.number("accel", m.accel)
	m.startupDelay = e.number("startupDelay", m.startupDelay)
	m.topSpeed = min(e.number("maxSpeed", m.topSpeed), e.number("desiredMaxSpeed", largest))
	m.readSpeedFactor(e)
	m.speedDeviation = e.number("speedDev", m.speedDeviation)
	t.unread = append(t.unread, unreadOfType(e)...)
}

const leastFactor = 0.01 // keeps headways finite

// readSpeedFactor takes a number, norm(mean,deviation) or normc(mean,deviation,least,most).
func (m *manner) readSpeedFactor(e *element) {
	_, list, isCurve := strings.Cut(e.text("speedFactor"), "(")
	if !isCurve {
		m.speedFactor = max(e.number("speedFactor", m.speedFactor), leastFactor)
		return
	}
	values := []float64{m.speedFactor, m.speedDeviation, 0, largest}
	for i, text := range strings.SplitN(strings.TrimRight(list, ") "), ",", len(values)) {
		values[i] = e.parse("speedFactor", text)
	}
	m.speedFactor = max(min(values[0], values[3]), values[2], leastFactor)
	m.speedDeviation = values[1]
}

// share is a member's part of the fleet.
func (f fleet) share(member vehicleType) float64 {
	if len(f) == 1 {
		return 1
	}
	var all float64
	for _, kind := range f {
		all += kind.weight
	}
	return member.weight / all
}

// byClass merges the members that use the same lanes, so that a large distribution costs no more than a small one.
func (f fleet) byClass() (merged fleet) {
	var order []classSet
	members := map[classSet]fleet{}
	for _, kind := range f {
		if kind.weight == 0 {
			continue
		}
		if members[kind.class] == nil {
			order = append(order, kind.class)
		}
		members[kind.class] = append(members[kind.class], kind)
	}
	for _, class := range order {
		merged = append(merged, members[class].mean())
	}
	// SUMO draws a scale with each vehicle of a flow, which gives no set rate.
	if merged != nil && slices.ContainsFunc(f, func(kind vehicleType) bool { return kind.scale != f[0].scale }) {
		merged[0].unread = append(merged[0].unread, "vTypeDistribution scale")
		for i := range merged {
			merged[i].scale = 1
		}
	}
	return merged
}

// mean weighs each member by its weight. The driver is that of the cars, if there are any.
func (f fleet) mean() vehicleType {
	mean := f[0]
	mean.weight = 0
	mean.unread = nil
	var cars float64
	for _, kind := range f {
		mean.weight += kind.weight
		cars += kind.weight * (1 - kind.heavy)
		mean.unread = append(mean.unread, kind.unread...)
	}
	slices.Sort(mean.unread)
	mean.unread = slices.Compact(mean.unread)
	mean.heavy = max(1-cars/mean.weight, 0)
	if cars > 0 {
		mean.driver = driver{}
		for _, kind := range f {
			mean.add(kind.driver, kind.weight*(1-kind.heavy)/cars)
		}
	}
	return mean
}

// meanCar is the driver of the scenario's cars, or SUMO's default if it has none.
func (s *scenario) meanCar() driver {
	var sum, mean driver
	var cars float64
	for _, t := range s.trips {
		weight := t.vehicles * (1 - t.kind.heavy)
		sum.add(t.kind.driver, weight)
		cars += weight
	}
	const none = 1e-9
	if cars < none {
		kind, _ := s.startType("passenger")
		return kind.driver
	}
	mean.add(sum, 1/cars)
	// A factor that the sums have left a hair from 1 would move times that lie on a half.
	mean.speedFactor = round(mean.speedFactor, 6)
	return mean
}
