package gps

import (
	"math"
	"slices"
)

// Sample is a car's distance along a line at a time, in metres, seconds and m/s.
type Sample struct{ Time, Along, Speed float64 }

// stray is how far a sample lies from the steady motion between its neighbours, and the deviation
// that independent errors of 1 m would give that.
func stray(before, s, after Sample) (metres, unit float64) {
	share := (s.Time - before.Time) / (after.Time - before.Time)
	return math.Abs(s.Along - before.Along - share*(after.Along-before.Along)), math.Sqrt(1 + share*share + (1-share)*(1-share))
}

// jitter estimates the deviation of the fixes' errors, so that a good receiver is smoothed less
// (Gasser, Sroka and Jennen-Steinmetz 1986, with a median).
func jitter(samples []Sample) float64 {
	const least, medianOfNormal = 1, 0.6745
	strays := []float64{0}
	for i := 2; i < len(samples); i++ {
		metres, unit := stray(samples[i-2], samples[i-1], samples[i])
		strays = append(strays, metres/unit)
	}
	slices.Sort(strays)
	return max(strays[len(strays)/2]/medianOfNormal, least)
}

// estimate is a place and a speed, with their variances and covariance.
type estimate struct{ along, speed, aa, as, ss float64 }

// ahead lets time pass, under random acceleration.
func (e estimate) ahead(dt float64) estimate {
	const wander = 4 // m²/s³: in town, a car's speed may change by 2 m/s in a second
	return estimate{e.along + e.speed*dt, e.speed,
		e.aa + 2*dt*e.as + dt*dt*e.ss + wander*dt*dt*dt/3, e.as + dt*e.ss + wander*dt*dt/2, e.ss + wander*dt}
}

// smooth replaces noisy places by the likeliest places and speeds: a Kalman filter, then the
// backward pass of Rauch, Tung and Striebel (1965).
func smooth(samples []Sample) {
	const unknownSpeed = 900 // (m/s)²
	noise := math.Pow(jitter(samples), 2)
	filtered := make([]estimate, len(samples))
	filtered[0] = estimate{along: samples[0].Along, aa: noise, ss: unknownSpeed}
	for i := 1; i < len(samples); i++ {
		e := filtered[i-1].ahead(samples[i].Time - samples[i-1].Time)
		miss, toPlace, toSpeed := samples[i].Along-e.along, e.aa/(e.aa+noise), e.as/(e.aa+noise)
		filtered[i] = estimate{e.along + toPlace*miss, e.speed + toSpeed*miss, toPlace * noise, toSpeed * noise, e.ss - toSpeed*e.as}
	}
	for i, e := range slices.Backward(filtered) {
		samples[i].Along, samples[i].Speed = e.along, e.speed
		if i == len(samples)-1 {
			continue
		}
		next := samples[i+1]
		dt := next.Time - samples[i].Time
		p := e.ahead(dt)
		determinant := p.aa*p.ss - p.as*p.as
		place := (p.ss*(next.Along-p.along) - p.as*(next.Speed-p.speed)) / determinant
		speed := (p.aa*(next.Speed-p.speed)-p.as*(next.Along-p.along))/determinant + dt*place
		samples[i].Along += e.aa*place + e.as*speed
		samples[i].Speed += e.as*place + e.ss*speed
	}
}

// fill adds samples on the cubic through each pair, so that stops and crossings are timed more finely
// than the fixes. Over a pause of more than gap seconds the car stood.
func fill(samples []Sample, gap float64) []Sample {
	const step, mostSteps = 0.5, 10
	filled := []Sample{samples[0]}
	for i, to := range samples[1:] {
		from := samples[i]
		dt := to.Time - from.Time
		mean := (to.Along - from.Along) / dt
		if dt > gap {
			filled = append(filled, Sample{from.Time + step, from.Along, 0}, Sample{to.Time - step, from.Along, 0}, to)
			continue
		}
		square, cube := 3*mean-2*from.Speed-to.Speed, from.Speed+to.Speed-2*mean
		steps := min(math.Ceil(dt/step), mostSteps)
		for k := 1.0; k < steps; k++ {
			u := k / steps
			filled = append(filled, Sample{from.Time + u*dt, from.Along + u*dt*(from.Speed+u*(square+u*cube)), from.Speed + u*(2*square+3*u*cube)})
		}
		filled = append(filled, to)
	}
	return filled
}

// forward removes backward motion with the least squared change, by pooling adjacent violators. A
// standing car's jitter then adds no distance, and each point of the street is passed once.
func forward(samples []Sample) {
	type pool struct{ sum, count float64 }
	var pools []pool
	for _, s := range samples {
		p := pool{s.Along, 1}
		for last := len(pools) - 1; last >= 0 && pools[last].sum/pools[last].count > p.sum/p.count; last-- {
			p = pool{p.sum + pools[last].sum, p.count + pools[last].count}
			pools = pools[:last]
		}
		pools = append(pools, p)
	}
	for _, p := range pools {
		for i := range int(p.count) {
			samples[i].Along = p.sum / p.count
		}
		samples = samples[int(p.count):]
	}
}
