package highwayfit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"retime/internal/simulation/drivers"
)

// The bounds of a desired speed over the limit, as in a file of drivers.
const minFactor, maxFactor = 0.2, 2.0

const curvePoints = 8

// curve is a cumulative distribution of desired speed over the limit, straight between its points.
// The zero curve stands for the class's default.
type curve struct{ factors, shares [curvePoints]float64 }

// newCurve follows a distribution with points that lie closest in its tails. Its ends stop short of the outliers.
func newCurve(quantile func(share float64) float64) curve {
	const tail = 0.005
	c := curve{shares: [...]float64{0, 0.04, 0.16, 0.38, 0.62, 0.84, 0.96, 1}}
	for i, share := range c.shares {
		c.factors[i] = quantile(min(max(share, tail), 1-tail))
	}
	return c.repaired()
}

func (c curve) given() bool { return c != curve{} }

// repaired makes the curve rise from 0 to 1, rounded as it will be written.
func (c curve) repaired() curve {
	for i := range curvePoints {
		c.factors[i] = round(min(max(c.factors[i], minFactor), maxFactor))
		c.shares[i] = round(min(max(c.shares[i], 0), 1))
	}
	slices.Sort(c.shares[:])
	return c
}

func round(value float64) float64 { return math.Round(value*1000) / 1000 }

func (c curve) quantile(share float64) float64 {
	for i := 1; i < curvePoints; i++ {
		if share < c.shares[i] {
			along := (share - c.shares[i-1]) / (c.shares[i] - c.shares[i-1])
			return c.factors[i-1] + along*(c.factors[i]-c.factors[i-1])
		}
	}
	return c.factors[curvePoints-1]
}

// moments takes each band as uniform.
func (c curve) moments() (mean, deviation float64) {
	square := 0.0
	for i := 1; i < curvePoints; i++ {
		low, high, share := c.factors[i-1], c.factors[i], c.shares[i]-c.shares[i-1]
		mean += share * (low + high) / 2
		square += share * (low*low + low*high + high*high) / 3
	}
	return mean, math.Sqrt(max(square-mean*mean, 0))
}

// moved raises the curve's mean by a fraction, and stretches the curve about it.
func (c curve) moved(rise, stretch float64) curve {
	mean, _ := c.moments()
	for i, factor := range c.factors {
		c.factors[i] = mean*(1+rise) + (factor-mean)*stretch
	}
	return c.repaired()
}

// parameter is a part of the drivers' behaviour, common to the classes.
type parameter struct {
	name string // its key in a file of drivers
	// levels are the three at which it is screened. The outer ones bound the search.
	levels [screenLevels]float64
	usual  float64
	set    func(t *drivers.Type, value float64)
}

func (p parameter) low() float64  { return p.levels[0] }
func (p parameter) high() float64 { return p.levels[screenLevels-1] }

// parameters play the roles in SUMO of those that Samboni screened in Vissim.
var parameters = [...]parameter{
	// A time gap shorter than the step makes SUMO's drivers collide.
	{"tau", [...]float64{step, 1.5, 2}, 1, func(t *drivers.Type, v float64) { t.Tau = v }},
	{"min_gap", [...]float64{1, 2.5, 3.5}, 2.5, func(t *drivers.Type, v float64) { t.MinGap = v }},
	{"sigma", [...]float64{0.2, 0.5, 0.8}, 0.5, func(t *drivers.Type, v float64) { t.Sigma = v }},
	// The value is a car's; the other classes keep their proportion to it.
	{"accel", [...]float64{1.2, carAccel, 3.5}, carAccel, func(t *drivers.Type, v float64) {
		t.Accel = math.Round(100*t.Accel*v/carAccel) / 100
	}},
	{"lc_speed_gain", [...]float64{0.2, 1, 5}, 1, func(t *drivers.Type, v float64) { t.SpeedGain = v }},
	{"lc_keep_right", [...]float64{0.2, 1, 5}, 1, func(t *drivers.Type, v float64) { t.KeepRight = v }},
}

const carAccel = 2.6 // m/s²

// usualTypes are SUMO's defaults for its passenger, bus, truck and trailer classes.
var usualTypes = [classes]struct {
	name, vClass             string
	deviation, accel, length float64
}{
	Car:        {drivers.Car, "passenger", 0.1, carAccel, 5},
	Bus:        {"bus", "bus", 0.05, 1.2, 12},
	LightTruck: {"light-truck", "truck", 0.05, 1.3, 7.1},
	HeavyTruck: {drivers.Heavy, "truck", 0.05, 1.1, 16.5},
}

// candidate is one individual of the search.
type candidate struct {
	curves    [classes]curve
	behaviour [len(parameters)]float64
}

func usualCandidate() candidate {
	var c candidate
	for i, p := range parameters {
		c.behaviour[i] = p.usual
	}
	return c
}

// factor is the desired speed, over the limit, that a share of a class's drivers stay under.
func (c candidate) factor(class Class, share float64) float64 {
	if c.curves[class].given() {
		return c.curves[class].quantile(share)
	}
	normal := distuv.Normal{Mu: 1, Sigma: usualTypes[class].deviation}
	return min(max(normal.Quantile(share), minFactor), maxFactor)
}

// departure sums how far the behaviour is from the default, in parts of each range.
func (c candidate) departure() float64 {
	sum := 0.0
	for i, p := range parameters {
		sum += math.Abs(c.behaviour[i]-p.usual) / (p.high() - p.low())
	}
	return sum
}

func (c candidate) vehicleType(class Class) drivers.Type {
	const maxDeviation = 0.5
	usual := usualTypes[class]
	t := drivers.Type{Class: usual.name, SpeedFactor: 1, SpeedDeviation: usual.deviation, Accel: usual.accel, Length: usual.length}
	for i, p := range parameters {
		p.set(&t, c.behaviour[i])
	}
	if own := c.curves[class]; own.given() {
		mean, deviation := own.moments()
		t.SpeedFactor = round(mean)
		t.SpeedDeviation = round(min(deviation, maxDeviation))
		t.SpeedCurve = &drivers.SpeedCurve{Factors: own.factors[:], Shares: own.shares[:]}
	}
	return t
}

// drivers always has cars and heavy trucks, which a scenario of signals needs.
func (c candidate) drivers(counted counts) *drivers.Drivers {
	d := &drivers.Drivers{Version: drivers.Version, Step: step}
	for class := range classes {
		if class == Car || class == HeavyTruck || counted[class] > 0 {
			d.Types = append(d.Types, c.vehicleType(class))
		}
	}
	return d
}
