// Package street grades a corridor as an urban street, by the Highway Capacity Manual:
// for drivers, pedestrians, cyclists and bus riders, and for the reliability of its travel
// time. [Assess] also brings in a study's priority junctions and highway links. It does no I/O.
//
// The manual's coefficients are for feet and miles per hour, so its equations convert on the way in and out.
package street

import (
	"math"

	"gonum.org/v1/gonum/interp"

	"retime/timing"
)

const (
	feetPerMile = 5280.0
	hour        = 3600.0
)

func feet(m timing.Metres) float64  { return float64(m / timing.Foot) }
func miles(m timing.Metres) float64 { return feet(m) / feetPerMile }
func km(m timing.Metres) float64    { return float64(m) / 1000 }
func mph(s timing.Speed) float64    { return float64(s / timing.MPH) }
func kmh(s timing.Speed) float64    { return float64(s / timing.KMH) }

func square(x float64) float64 { return x * x }

func speedOver(length timing.Metres, time timing.Seconds) timing.Speed {
	return timing.Speed(float64(length) / float64(time))
}

func timeOver(length timing.Metres, speed timing.Speed) timing.Seconds {
	return timing.Seconds(float64(length) / float64(speed))
}

// lookUp interpolates in a table, and keeps to its end values outside it.
func lookUp(x float64, xs, ys []float64) float64 {
	var table interp.PiecewiseLinear
	_ = table.Fit(xs, ys) // documented never to fail
	return table.Predict(x)
}

// Edition is an edition of the manual.
type Edition string

// The editions.
const (
	HCM6    Edition = "hcm6"
	HCM2010 Edition = "hcm2010"
	HCM2000 Edition = "hcm2000"
)

// Link is one direction of the street between two signals.
type Link struct {
	Length        timing.Metres // from stop line to stop line
	UpstreamWidth timing.Metres // of the junction at its start
	SpeedLimit    timing.Speed
	Measured      timing.Speed // free-flow speed; zero has it predicted
	Lanes         int
	Flow          float64 // mid-block, vehicles per hour

	Median, Curb, Parking  float64 // shares of the length
	Access, OppositeAccess float64 // access points on the right and on the left
	// AccessDelay is the total for the link. Nil takes the manual's planning values.
	AccessDelay *timing.Seconds
	OtherDelay  timing.Seconds
	Class       int // of HCM 2000; zero follows the speed
}

// Running is how traffic moves along a link, apart from the signal at its end.
type Running struct {
	BaseFreeFlow, FreeFlow timing.Speed
	Time                   timing.Seconds
	Class                  int
	// OutOfRange says in which ways the link lies outside what the method covers.
	OutOfRange []timing.Phrase
}

// Method is an edition, and the running-time model that replaces its own, if any.
type Method struct {
	Edition Edition
	Model   *Model
}

// The terms of the base free-flow speed, in mi/h (HCM 6 Exhibit 18-11).
func (l Link) speedConstant() float64 { return 25.6 + 0.47*mph(l.SpeedLimit) }
func (l Link) crossSection() float64  { return 1.5*l.Median - 0.47*l.Curb - 3.7*l.Curb*l.Median }
func (l Link) accessTerm() float64    { return -0.078 * l.accessDensity() / float64(l.Lanes) }
func (l Link) parkingTerm() float64   { return -3 * l.Parking }

// accessDensity is per mile. However many points are typed, they cannot lie closer than a driveway's width.
func (l Link) accessDensity() float64 {
	const densest = 2 * feetPerMile / 50
	return min((l.Access+l.OppositeAccess)/miles(max(l.Length-l.UpstreamWidth, l.Length/4)), densest)
}

// spacingFactor is HCM 6 equation 18-4.
func (l Link) spacingFactor(base float64) float64 {
	return min(1, 1.02-4.7*(base-19.5)/max(feet(l.Length), 400))
}

// proximityFactor is HCM 6 equation 18-6. It has no value past a full link, so it stays at its greatest there.
func (l Link) proximityFactor(freeFlow float64) float64 {
	return 2 / (1 + math.Pow(max(1-l.Flow/(52.8*float64(l.Lanes)*freeFlow), 0), 0.21))
}

// Run returns the speeds and the running time of a link that starts at a signal.
func (m Method) Run(l Link) Running {
	base := l.speedConstant() + l.crossSection() + l.accessTerm()
	if m.Edition == HCM6 && m.Model == nil {
		base += l.parkingTerm()
	}
	spacing := l.spacingFactor(base)
	free := base * spacing
	switch {
	case l.Measured > 0:
		base, free = mph(l.Measured)/spacing, mph(l.Measured)
	case m.Edition == HCM6 && m.Model == nil:
		free = max(free, mph(l.SpeedLimit))
	}
	r := Running{BaseFreeFlow: timing.Speed(base) * timing.MPH, FreeFlow: timing.Speed(free) * timing.MPH, Class: l.class()}

	// Equation 18-7. Its first term is the start from the upstream signal, and grows without
	// bound as the link shrinks, so it is held at its value for the width of one junction.
	const startLoss, shortest = 2.0, 150.0
	start := (6 - startLoss) / (0.0025 * max(feet(l.Length), shortest))
	r.Time = timing.Seconds(start+hour*miles(l.Length)/free*l.proximityFactor(free)) + l.accessDelay()

	switch {
	case m.Model != nil:
		m.Model.apply(l, &r)
	case m.Edition == HCM2000:
		r = run2000(l)
	default:
		r.OutOfRange = l.outOfRange(free)
	}
	r.Time += l.OtherDelay
	return r
}

func (l Link) outOfRange(freeFlow float64) []timing.Phrase {
	var reasons []timing.Phrase
	if feet(l.Length) < 400 {
		reasons = append(reasons, timing.Say("at %.0f m it is shorter than the urban-street method's 122 m (400 ft)", float64(l.Length)))
	}
	if limit := math.Round(mph(l.SpeedLimit)); l.Measured == 0 && (limit < 25 || limit > 55) {
		reasons = append(reasons, timing.Say("a speed limit of %.0f km/h is outside the urban-street method's 40 to 89 km/h (25 to 55 mph)", kmh(l.SpeedLimit)))
	}
	if l.Flow > 52.8*float64(l.Lanes)*freeFlow {
		reasons = append(reasons, timing.Say("%.0f veh/h is more than the link can carry between the signals", l.Flow))
	}
	return reasons
}

// accessDelay is HCM 6 Exhibit 18-13, for a tenth of the traffic turning each way. A median
// puts the points on the left out of reach.
func (l Link) accessDelay() timing.Seconds {
	if l.AccessDelay != nil {
		return *l.AccessDelay
	}
	row := [][]float64{
		{0, 0.04, 0.08, 0.12, 0.18, 0.27, 0.39},
		{0, 0.04, 0.08, 0.15, 0.25, 0.41, 0.72},
		{0, 0.05, 0.09, 0.15, 0.15, 0.15, 0.15},
	}[min(l.Lanes, 3)-1]
	each := lookUp(l.Flow/float64(l.Lanes), []float64{0, 200, 300, 400, 500, 600, 700}, row)
	return timing.Seconds(each * (l.Access + (1-l.Median)*l.OppositeAccess))
}

// usualAccess is the count on both sides that HCM 6 Exhibit 18-7 expects of a link.
func (l Link) usualAccess(downtown bool) float64 {
	open, divided := []float64{51, 38, 30, 23, 18, 14, 11}, []float64{40, 27, 19, 12, 7, 3, 0}
	if downtown {
		open, divided = []float64{73, 61, 52, 46, 41, 37, 33}, []float64{62, 50, 41, 35, 30, 26, 22}
	}
	limits, limit := []float64{25, 30, 35, 40, 45, 50, 55}, mph(l.SpeedLimit)
	density := (1-l.Median)*lookUp(limit, limits, open) + l.Median*lookUp(limit, limits, divided)
	return density * miles(max(l.Length-l.UpstreamWidth, 0))
}

// Bounds returns the travel speeds that levels A to E must exceed.
func (e Edition) Bounds(base timing.Speed, class int) [5]timing.Speed {
	var bounds [5]timing.Speed
	for i, percent := range [...]float64{80, 67, 50, 40, 30} {
		switch b := mph(base); {
		case e == HCM2000:
			bounds[i] = timing.Speed(classBounds[class-1][i]) * timing.KMH
		case e == HCM2010 && i == 0:
			bounds[i] = 0.85 * base
		case e == HCM6 && b >= 25 && b <= 55:
			// Exhibit 18-1 prints whole speeds for every 5 mi/h, and is interpolated.
			low := math.Floor(b/5) * 5
			printed := func(column float64) float64 { return math.Round(column * percent / 100) }
			bounds[i] = timing.Speed(printed(low)+(printed(low+5)-printed(low))*(b-low)/5) * timing.MPH
		default:
			bounds[i] = timing.Speed(percent/100) * base
		}
	}
	return bounds
}

// Grade returns the level of service for a travel speed. Any through movement over capacity makes it F.
func (e Edition) Grade(speed, base timing.Speed, class int, vc float64) string {
	for i, bound := range e.Bounds(base, class) {
		if speed > bound && vc <= 1 {
			return string(rune('A' + i))
		}
	}
	return "F"
}

// Perception is how drivers rate a trip, from 1 (best) to 6 (HCM 6 equations 18-17 to 18-22).
// leftLanes is the share of the junctions that have a lane for left turns.
func Perception(stopsPerKM, leftLanes float64) float64 {
	perMile := stopsPerKM / miles(1000)
	score := 1.0
	for _, intercept := range []float64{-1.1614, 0.6234, 1.7389, 2.7047, 3.8044} {
		score += 1 / (1 + math.Exp(intercept-0.253*perMile+0.3434*leftLanes))
	}
	return score
}
