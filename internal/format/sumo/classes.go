package sumo

import (
	"cmp"
	"slices"
)

// classSet has a bit for each of SUMO's classes of vehicle.
type classSet uint32

// vehicleClass holds what SUMO 1.15 gives a type that states only its vClass.
type vehicleClass struct {
	name                   string
	length, gap            float64 // m
	accel                  float64 // m/s²
	topSpeed               float64 // m/s
	speedDeviation         float64
	heavy, unpowered, rare bool // a lane for rare classes alone is a street only if they drive
}

var vehicleClasses = [...]vehicleClass{
	{name: "passenger", length: 5, gap: 2.5, accel: 2.6, topSpeed: 55.6, speedDeviation: 0.1},
	{name: "taxi", length: 5, gap: 2.5, accel: 2.6, topSpeed: 55.6, speedDeviation: 0.05},
	{name: "delivery", length: 6.5, gap: 2.5, accel: 2.6, topSpeed: 55.6, speedDeviation: 0.05},
	{name: "bus", length: 12, topSpeed: 27.8, heavy: true},
	{name: "coach", length: 14, topSpeed: 27.8, heavy: true},
	{name: "truck", length: 7.1, topSpeed: 36.1, heavy: true},
	{name: "trailer", length: 16.5, topSpeed: 36.1, heavy: true},
	{name: "tram", length: 22, topSpeed: 22.2, heavy: true},
	{name: "private", length: 5, gap: 2.5, accel: 2.6, topSpeed: 55.6, speedDeviation: 0.1, rare: true},
	{name: "vip", length: 5, gap: 2.5, accel: 2.6, topSpeed: 55.6, speedDeviation: 0.1, rare: true},
	{name: "hov", length: 5, gap: 2.5, accel: 2.6, topSpeed: 55.6, speedDeviation: 0.1, rare: true},
	{name: "evehicle", length: 5, gap: 2.5, accel: 2.6, topSpeed: 55.6, speedDeviation: 0.1, rare: true},
	{name: "custom1", length: 5, gap: 2.5, accel: 2.6, topSpeed: 55.6, speedDeviation: 0.1, rare: true},
	{name: "custom2", length: 5, gap: 2.5, accel: 2.6, topSpeed: 55.6, speedDeviation: 0.1, rare: true},
	{name: "authority", length: 5, gap: 2.5, accel: 2.6, topSpeed: 55.6, rare: true},
	{name: "army", length: 5, gap: 2.5, accel: 2.6, topSpeed: 55.6, rare: true},
	{name: "emergency", length: 6.5, gap: 2.5, accel: 2.6, topSpeed: 55.6, rare: true},
	{name: "motorcycle", length: 2.2, gap: 2.5, accel: 6, topSpeed: 55.6, speedDeviation: 0.1, rare: true},
	{name: "moped", length: 2.1, gap: 2.5, accel: 1.1, topSpeed: 16.7, speedDeviation: 0.1, rare: true},
	{name: "rail_urban", length: 109.5, topSpeed: 27.8, heavy: true, rare: true},
	{name: "rail", length: 135, topSpeed: 44.4, heavy: true, rare: true},
	{name: "rail_electric", length: 200, topSpeed: 61.1, heavy: true, rare: true},
	{name: "rail_fast", length: 200, topSpeed: 91.7, heavy: true, rare: true},
	{name: "ship", length: 17, topSpeed: 4.1, heavy: true, rare: true},
	{name: "bicycle", unpowered: true},
	{name: "pedestrian", unpowered: true},
}

const (
	passengerCars classSet = 1
	allClasses    classSet = 1<<len(vehicleClasses) - 1
)

// oldClassNames are those that SUMO still takes.
var oldClassNames = map[string]string{
	"public_transport": "bus", "public_emergency": "emergency", "public_authority": "authority", "public_army": "army",
	"transport": "truck", "lightrail": "tram", "cityrail": "rail_urban", "rail_slow": "rail",
}

// classNamed returns a car with an empty set, which every lane admits, for `ignoring` or an unknown name.
func classNamed(name string) (vehicleClass, classSet) {
	name = cmp.Or(oldClassNames[name], name)
	for i := range vehicleClasses {
		if vehicleClasses[i].name == name {
			return vehicleClasses[i], 1 << i
		}
	}
	return vehicleClasses[0], 0
}

// admitted reads the `allow` and `disallow` of a lane.
func admitted(e *element) classSet {
	listed := func(names []string) (set classSet) {
		if slices.Contains(names, "all") {
			return allClasses
		}
		for _, name := range names {
			_, bit := classNamed(name)
			set |= bit
		}
		return set
	}
	if allowed := e.words("allow"); len(allowed) > 0 {
		return listed(allowed)
	}
	return allClasses &^ listed(e.words("disallow"))
}

func (set classSet) admits(class classSet) bool { return set&class == class }

func (c *connection) admits(class classSet) bool {
	return c.from.classes.admits(class) && c.to.classes.admits(class) && (c.via == nil || c.via.classes.admits(class))
}

// markStreets finds the lanes of motor traffic.
func (s *scenario) markStreets() {
	var motors classSet
	for i, class := range vehicleClasses {
		if !class.unpowered && !class.rare {
			motors |= 1 << i
		}
	}
	for _, t := range s.trips {
		motors |= t.kind.class
	}
	for _, l := range s.lanes {
		l.motors = l.classes&motors != 0
	}
}
