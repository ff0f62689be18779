package highway

import (
	"math"

	"gonum.org/v1/gonum/interp"

	"retime/timing"
)

// Road is one direction of a highway link.
type Road struct {
	Lanes       int
	SpeedLimit  float64
	DesignSpeed float64       // if known, it replaces the base speed that follows from the limit
	LaneWidth   timing.Metres // zero means standard
	// RightClearance and LeftClearance run to the nearest obstruction. Nil means ample.
	RightClearance, LeftClearance *timing.Metres
	Undivided                     bool
	AccessPerKM                   float64 // on the right
	Rolling                       bool
	Grade                         float64       // percent
	Length                        timing.Metres // zero if not known
}

// FreeFlowSpeed estimates the speed in light traffic (HCM 6 equation 12-3).
func (r Road) FreeFlowSpeed() float64 {
	base := r.DesignSpeed / kmPerMile
	if base == 0 {
		base = r.SpeedLimit/kmPerMile + 7
		// 80 km/h is the metric 50 mi/h, although it converts to 49.7.
		if math.Round(r.SpeedLimit/kmPerMile) >= 50 {
			base -= 2
		}
	}
	mph := base - r.widthLoss() - r.clearanceLoss() - min(0.25*r.AccessPerKM*kmPerMile, 10)
	if r.Undivided {
		mph -= 1.6
	}
	return mph * kmPerMile
}

// widthLoss is Exhibit 12-20, with 3.6 m counted as 12 ft and 3.3 m as 11 ft.
func (r Road) widthLoss() float64 {
	switch {
	case r.LaneWidth == 0 || r.LaneWidth >= 3.6:
		return 0
	case r.LaneWidth >= 3.3:
		return 1.9
	default:
		return 6.6
	}
}

// clearanceLoss interpolates Exhibit 12-22.
func (r Road) clearanceLoss() float64 {
	const ample = 6.0 // feet
	feet := func(side *timing.Metres) float64 {
		if side == nil {
			return ample
		}
		return min(float64(*side/timing.Foot), ample)
	}
	left := feet(r.LeftClearance)
	if r.Undivided {
		left = ample // the median term already allows for oncoming traffic
	}
	losses := []float64{5.4, 3.6, 1.8, 1.3, 0.9, 0.4, 0}
	if r.Lanes > 2 {
		losses = []float64{3.9, 2.8, 1.7, 1.3, 0.9, 0.4, 0}
	}
	var table interp.PiecewiseLinear
	_ = table.Fit([]float64{0, 2, 4, 6, 8, 10, 12}, losses) // documented never to fail
	return table.Predict(feet(r.RightClearance) + left)
}

// Flow converts a flow rate in vehicles per hour to passenger cars per hour and lane
// (HCM 6 equations 12-9 and 12-10).
func (r Road) Flow(vehicles, heavyPercent float64) float64 {
	equivalent := 2.0
	if r.Rolling {
		equivalent = 3
	}
	return vehicles * (1 + heavyPercent/100*(equivalent-1)) / float64(r.Lanes)
}

// Scope says in which ways the road lies outside what the procedure covers.
func (r Road) Scope(heavyPercent float64) []timing.Finding {
	var found []timing.Finding
	if r.Lanes < 2 || r.Lanes > 3 {
		found = append(found, outOfRange(float64(r.Lanes), float64(min(max(r.Lanes, 2), 3)),
			timing.Say("the highway method is for two or three lanes in each direction, not %d", r.Lanes)))
	}
	if r.Length > 0 && r.Length < MinLength {
		found = append(found, outOfRange(float64(r.Length), float64(MinLength),
			timing.Say("signals %.1f km apart make an urban street; the highway method needs 3.2 km", float64(r.Length)/1000)))
	}
	if heavyPercent > 25 {
		found = append(found, outOfRange(heavyPercent, 25,
			timing.Say("the highway method is for up to 25%% of heavy vehicles, not %.0f%%", heavyPercent)))
	}
	if r.LaneWidth > 0 && r.LaneWidth < 3 {
		found = append(found, outOfRange(float64(r.LaneWidth), 3,
			timing.Say("the highway method is for lanes of 3 m or more, not %.1f m", float64(r.LaneWidth))))
	}
	if grade := math.Abs(r.Grade); grade >= 2 {
		found = append(found, outOfRange(grade, 2,
			timing.Say("a sustained grade of %.1f%% needs truck equivalents of its own; those of general terrain were used", r.Grade)))
	}
	return found
}
