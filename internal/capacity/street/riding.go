package street

import (
	"math"

	"retime/timing"
)

// The bicycle and transit methods of HCM 6, chapters 18 and 19, in feet and miles per hour.

const cyclingMPH = 15.0

// cyclingLinkScore is equations 18-41 to 18-45.
func (r roadside) cyclingLinkScore() float64 {
	width := r.felt() - 10*r.parked
	if beside := r.beside(); beside >= 4 {
		width = r.felt() + beside - 20*r.parked
	}
	width = max(width, 0)
	heavy := r.heavyPercent
	if heavy > 50 && r.flow*(1-heavy/100) < 200 {
		heavy = 50
	}
	return 0.760 - 0.005*width*width + 0.507*math.Log(max(r.flow/(4*r.lanes), 1)) + 7.066/(r.pavement*r.pavement) +
		0.199*(1.1199*math.Log(max(r.runningMPH, 21)-20)+0.8103)*square(1+0.1038*heavy)
}

// cyclingJunctionScore is equations 19-79 to 19-82.
func (r roadside) cyclingJunctionScore(crossStreetWidth, approachFlow float64) float64 {
	return 4.1324 + 0.0153*crossStreetWidth - 0.2144*r.paved() + 0.0066*approachFlow/(4*r.lanes)
}

// cyclingScore joins link and signal.
func (e Edition) cyclingScore(r roadside, link, junction float64, riding, waiting timing.Seconds) float64 {
	accessPerMile := feetPerMile * r.accessPoints / r.length
	if e != HCM6 {
		return 2.85 + 0.160*link + 0.011*math.Exp(junction) + 0.035*accessPerMile
	}
	return segmentScore(link+0.035*(accessPerMile-20), junction, riding, waiting)
}

// busService is the buses on one link.
type busService struct {
	perHour, stops    float64
	dwell, reEntry    float64 // seconds at each stop
	nearSide          bool    // whether the last stop is at the signal
	load              float64 // passengers per seat
	onTime            float64
	shelters, benches float64 // shares of the stops
}

// travelTime is equations 18-48 to 18-55. At a near-side stop, the part of the stop that
// falls in the red costs nothing more.
func (b busService) travelTime(r roadside, greenRatio float64, signalDelay timing.Seconds) timing.Seconds {
	const acceleration, braking = 3.3, 4.0 // ft/s²
	speed := min(r.runningMPH, 61/(1+math.Exp(min(-1+1185*b.stops/r.length, 3)))) * feetPerMile / hour
	stops := b.stops
	if b.nearSide && stops > 0 {
		stops -= 1 - greenRatio
	}
	return timing.Seconds(r.length/speed+stops*(speed/2*(1/acceleration+1/braking)+b.dwell)+b.stops*b.reEntry) + signalDelay
}

// score is equations 18-56 to 18-63.
func (b busService) score(busMPH, walkingLinkScore float64) float64 {
	const tripMiles, basePace = 3.7, 4.0 // the pace is in minutes per mile
	crowding := 1 + 4*max(b.load-0.8, 0)/4.2
	if standing := b.load - 1; standing > 0 {
		crowding = 1 + (4*(b.load-0.8)+standing*(6.5+5*standing))/(4.2*b.load)
	}
	lateness := square(5 * (1 - b.onTime))
	pace := crowding*60/busMPH + (2*lateness-1.3*b.shelters-0.2*b.benches)/tripMiles
	ride := (1.4*basePace + 0.6*pace) / (1.4*pace + 0.6*basePace)
	headway := 4 * math.Exp(-1.434/(b.perHour+0.001))
	return 6 - 1.5*headway*ride + 0.15*walkingLinkScore
}
