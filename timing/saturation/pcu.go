package saturation

import (
	"strings"

	"gonum.org/v1/gonum/stat"

	"retime/timing"
)

// Class is a kind of vehicle.
type Class int

// The classes that the published PCU sets tell apart.
const (
	Car Class = iota
	Motorcycle
	LightTruck
	HeavyTruck
	Minibus
	Bus
	classes
)

var classNames = [classes]string{"car", "motorcycle", "light_truck", "heavy_truck", "minibus", "bus"}

func (c Class) String() string {
	if c < 0 || c >= classes {
		return "?"
	}
	return classNames[c]
}

// PCUSet gives the passenger-car units of each class. The zero set counts vehicles.
type PCUSet struct {
	Name    string
	Factors [classes]float64 // by Class; zero where the set has none
}

// Factor returns the units of one vehicle. A minibus counts as a bus in a set that has no
// factor for it.
func (s PCUSet) Factor(c Class) float64 {
	switch {
	case c >= 0 && c < classes && s.Factors[c] > 0:
		return s.Factors[c]
	case c == Minibus:
		return s.Factor(Bus)
	}
	return 1
}

// PCUSets returns the seven published sets.
func PCUSets() []PCUSet {
	return []PCUSet{
		{"denatran", [classes]float64{1, 0.33, 1, 1.75, 0, 2.25}},
		{"andrade", [classes]float64{1, 0.46, 1.36, 2.01, 0, 1.72}},
		{"setti", [classes]float64{1, 0.4, 1.4, 2.2, 0, 1.8}},
		{"ccg", [classes]float64{1, 0.5, 1.5, 2.5, 0, 1.75}},
		{"hbs", [classes]float64{1, 1, 1.5, 2, 0, 2}},
		{"hcm", [classes]float64{1, 1, 2, 2, 0, 2}},
		{"toledo", [classes]float64{1, 0.7, 1.3, 1.8, 1.4, 1.7}},
	}
}

// FindPCUSet returns a published set by its name. ARRB's is the same as the HCM's.
func FindPCUSet(name string) (PCUSet, error) {
	if strings.EqualFold(name, "arrb") {
		name = "hcm"
	}
	var names []string
	for _, set := range PCUSets() {
		if strings.EqualFold(set.Name, name) {
			return set, nil
		}
		names = append(names, set.Name)
	}
	return PCUSet{}, timing.Problem("there is no PCU set %q; the sets are %s", name, strings.Join(names, ", "))
}

// MeasuredFactor is a PCU factor from double headways.
type MeasuredFactor struct {
	Class   Class
	Factor  float64
	Samples int // of a car, the vehicle and a car in a row
}

// DoubleHeadways measures PCU factors (eq. 24): in saturated flow, the mean time from a
// car to the next with one vehicle of a class between them, over that for three cars.
// It reads the cycles that [Measure] keeps, and returns nothing without three cars in a row.
func DoubleHeadways(lanes []Lane, o Options) []MeasuredFactor {
	var spans [classes][]float64
	o.Method = HCM
	for _, lane := range lanes {
		limit := o.stall(lane)
		for _, cycle := range lane.Cycles {
			queue, reason := o.queue(cycle, limit)
			if reason != nil {
				continue
			}
			for i := startUpVehicles; i+1 < len(queue); i++ {
				if class := queue[i].Class; queue[i-1].Class == Car && queue[i+1].Class == Car && class >= 0 && class < classes {
					spans[class] = append(spans[class], float64(queue[i+1].Time-queue[i-1].Time))
				}
			}
		}
	}
	var factors []MeasuredFactor
	for class := Car + 1; class < classes; class++ {
		if cars := stat.Mean(spans[Car], nil); len(spans[class]) > 0 && cars > 0 {
			factors = append(factors, MeasuredFactor{class, stat.Mean(spans[class], nil) / cars, len(spans[class])})
		}
	}
	return factors
}
