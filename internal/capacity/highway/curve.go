// Package highway gives speed, capacity and level of service on multilane highway
// links, by the HCM 6 procedure or the Brasília curves of Samboni (2020), and fits
// a curve of the same form to detector data. It does no I/O.
//
// Speeds are in km/h, flows in passenger cars per hour and lane, and densities in
// passenger cars per kilometre and lane.
package highway

import (
	"math"

	"retime/internal/rule"
	"retime/timing"
)

const kmPerMile = 1.609344

// MinLength is the least spacing of signals, 2 mi, at which a road counts as a highway.
const MinLength timing.Metres = 3200

// Model names a family of speed-flow curves.
type Model string

// The models.
const (
	HCM6     Model = "hcm6"
	Rural    Model = "rural"
	Suburban Model = "suburban"
)

// Curve is a speed-flow curve: level up to the breakpoint, then falling to capacity.
type Curve struct {
	FreeFlow        float64
	Breakpoint      float64
	Capacity        float64
	SpeedAtCapacity float64
	Exponent        float64
}

// Range returns the free-flow speeds for which a model was made.
func (m Model) Range() (low, high float64) {
	switch m {
	case Rural:
		return 99, 120
	case Suburban:
		return 75, 96
	default:
		return 72, 113
	}
}

// Curve returns the model's curve for a free-flow speed: HCM 6 Exhibit 12-6, or
// Samboni's equations 6.8 to 6.13. Outside the model's range the curve is
// extrapolated, with a warning, for as long as speed still falls with flow.
func (m Model) Curve(freeFlow float64) (Curve, []timing.Finding, error) {
	const fastest = 200
	if !(freeFlow > 0 && freeFlow <= fastest) {
		return Curve{}, nil, timing.Problem("a free-flow speed of %g km/h is not between 0 and %d", freeFlow, fastest)
	}
	c := Curve{FreeFlow: freeFlow, Exponent: 1.31}
	var densityAtCapacity float64
	switch m {
	case HCM6:
		c.Breakpoint, c.Capacity = 1400, min(1900+20*(freeFlow/kmPerMile-45), 2300)
		densityAtCapacity = densityLimits[len(densityLimits)-1] / kmPerMile
	case Rural:
		c.Breakpoint, c.Capacity = max(1470-8*freeFlow, 0), min(14.28*freeFlow+586, 2300)
		densityAtCapacity, c.Exponent = 23, 2
	case Suburban:
		c.Breakpoint, c.Capacity = 640-2*freeFlow, min(14.28*freeFlow+829, 2200)
		densityAtCapacity = 27
	default:
		return Curve{}, nil, timing.Problem("unknown highway model %q; use hcm6, rural or suburban", m)
	}
	c.SpeedAtCapacity = c.Capacity / densityAtCapacity

	low, high := m.Range()
	if c.Check() != nil {
		return Curve{}, nil, timing.Problem("the %s model is for free-flow speeds of %g to %g km/h; at %.0f km/h its speed would rise with flow",
			m, low, high, freeFlow)
	}
	if freeFlow < low || freeFlow > high {
		return c, []timing.Finding{outOfRange(freeFlow, min(max(freeFlow, low), high),
			timing.Say("a free-flow speed of %.0f km/h is outside the %s highway model's range of %.0f to %.0f km/h", freeFlow, string(m), low, high))}, nil
	}
	return c, nil, nil
}

func outOfRange(value, limit float64, message timing.Phrase) timing.Finding {
	return timing.Finding{Severity: timing.Warning, Rule: rule.OutOfRange, Value: value, Limit: limit, Message: message}
}

// Check reports whether c is a curve on which speed falls with flow.
func (c Curve) Check() error {
	switch {
	case !(c.SpeedAtCapacity > 0 && c.SpeedAtCapacity <= c.FreeFlow):
		return timing.Problem("the speed at capacity must lie between zero and the free-flow speed")
	case !(c.Breakpoint >= 0 && c.Breakpoint < c.Capacity):
		return timing.Problem("the breakpoint must lie between zero and the capacity")
	case !(c.Exponent > 0):
		return timing.Problem("the exponent must be above zero")
	}
	return nil
}

// Speed returns the mean speed at a flow up to capacity (HCM 6 equation 12-1).
func (c Curve) Speed(flow float64) float64 {
	if flow <= c.Breakpoint {
		return c.FreeFlow
	}
	load := min((flow-c.Breakpoint)/(c.Capacity-c.Breakpoint), 1)
	return c.FreeFlow - (c.FreeFlow-c.SpeedAtCapacity)*math.Pow(load, c.Exponent)
}

// Result is the state of one direction of a link.
type Result struct {
	Curve
	Flow float64
	VC   float64
	// Speed and Density are nil above capacity, where no curve defines them.
	Speed   *float64
	Density *float64
	LOS     string
}

// densityLimits are the upper bounds of levels A to E, per mile (HCM 6 Exhibit 12-15).
var densityLimits = [...]float64{11, 18, 26, 35, 45}

// At returns the state at a flow. Only flow above capacity is level F: the Brasília
// curves end below the HCM's density for it, and a fitted curve may end above.
// The two are compared in whole cars, as the sources tabulate them and as they are printed.
func (c Curve) At(flow float64) Result {
	const slack = 1e-9
	r := Result{Curve: c, Flow: flow, VC: flow / c.Capacity, LOS: "F"}
	if math.Round(flow) > math.Round(c.Capacity) {
		return r
	}
	speed := c.Speed(flow)
	density := flow / speed
	r.Speed, r.Density = &speed, &density
	level := 0
	for level < len(densityLimits)-1 && density*kmPerMile > densityLimits[level]+slack {
		level++
	}
	r.LOS = string(rune('A' + level))
	return r
}
