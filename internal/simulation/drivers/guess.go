package drivers

import (
	"math"

	"retime/coordination"
)

const (
	step = 1 // s
	// Drivers differ enough that a green does not always pass the same whole number of them, and
	// no more: dawdling and slow leaders add delay that is not the signal's.
	sigma          = 0.3
	speedDeviation = 0.06

	leastAccel, mostAccel = 1, 4 // m/s²
	sluggish              = 1.2  // m/s²
	mostTau               = 5    // s
	leastSpacing          = 4    // m
	// gapShare is the part of a car's place in a queue that is empty, as in SUMO's own car.
	gapShare = 1.0 / 3
	// HeavyShare is the part of the traffic that is heavy when its worth in cars is measured.
	HeavyShare = 0.2
)

// Guess returns drivers who discharge about as the study's through lanes do, without running SUMO.
func Guess(n *coordination.Network) *Drivers {
	return Fit(NewStreet(Groups(n), n.Standard), 1)
}

// SUMODefaults returns the drivers that SUMO has when it is told nothing.
func SUMODefaults() *Drivers {
	return &Drivers{Version: Version, Step: step, Types: []Type{
		{Class: Car, SpeedFactor: 1, SpeedDeviation: 0.1, Tau: 1, MinGap: 2.5, Sigma: 0.5, Accel: 2.6, Length: 5},
		{Class: Heavy, SpeedFactor: 1, SpeedDeviation: 0.05, Tau: 1, MinGap: 2.5, Sigma: 0.5, Accel: 1.3, Length: 7.1},
	}}
}

// Fit returns drivers for a street, whose mean speed on an empty road is pace times the limit.
//
// The parts are nearly separate: the time gap sets the saturation flow, acceleration the start
// loss, and driving on at yellow the end loss. That last comes in whole steps and has a limit, and
// capacity matters most. So the start loss makes up what it leaves, and then the time gap.
func Fit(s Street, pace float64) *Drivers {
	f := fitting{Street: s, pace: pace, accel: 2}
	f.headway = hour / s.Flow
	f.settle(func(got Discharge) float64 { return got.StartLoss - s.StartLoss })
	f.onYellow = clamp(math.Round(s.Extension-f.survey().Discharge().Extension), 0, s.LongestOnYellow)
	f.shareLostTime()
	f.meetCapacity()
	f.weighHeavy()
	return f.drivers()
}

// fitting holds the few numbers from which all of the drivers follow.
type fitting struct {
	Street
	pace, accel, onYellow float64
	// headway is the time gap, plus the time that a car's place in the queue takes to pass at the limit.
	headway float64
	// heavyLag is what a heavy vehicle's time gap adds to a car's.
	heavyLag float64
}

func (f *fitting) leastHeadway() float64 { return step + min(leastSpacing, f.Spacing)/f.Speed }
func (f *fitting) mostHeadway() float64  { return mostTau + f.Spacing/f.Speed }

func (f *fitting) drivers() *Drivers {
	// A time gap under the step makes vehicles collide, so a still higher flow takes a tighter queue.
	tau := clamp(f.headway-f.Spacing/f.Speed, step, mostTau)
	spacing := clamp((f.headway-tau)*f.Speed, min(leastSpacing, f.Spacing), f.Spacing)
	// Dawdling takes sigma·accel/2 from the speed, and a spread of speeds adds its variance to the mean time.
	factor := f.pace*(1+speedDeviation*speedDeviation) + sigma*f.accel/2/f.Speed
	gap := clamp(gapShare*spacing, 0.5, 10)
	car := Type{
		Class: Car, SpeedFactor: rounded(clamp(factor, 0.2, 2), 3), SpeedDeviation: speedDeviation, Tau: rounded(tau, 3), Sigma: sigma,
		Accel: rounded(f.accel, 2), MinGap: rounded(gap, 2), Length: rounded(clamp(spacing-gap, 1, 40), 2), OnYellow: f.onYellow,
	}
	// All that a heavy vehicle costs is in its length and time gap, so that it is worth the same anywhere in a queue.
	heavy := car
	heavy.Class = Heavy
	heavy.Length = rounded(clamp(f.HeavySpacing-gap, 1, 40), 2)
	heavy.Tau = rounded(clamp(tau+f.heavyLag, step, mostTau), 3)
	return &Drivers{Version: Version, Step: step, Types: []Type{car, heavy}}
}

func (f *fitting) survey() *Survey { return f.drivers().Predict(f.Lane, 0) }

// settle finds the headway that gives the flow, and the acceleration at which no time is lost in excess.
func (f *fitting) settle(excess func(Discharge) float64) {
	const mostRounds, still = 14, 0.003
	for round := range mostRounds {
		// Vehicles come whole, so the end loss moves by leaps, and full corrections would swing about it.
		damping := min(2/float64(round+1), 1)
		got := f.survey().Discharge()
		headway := clamp(f.headway+hour/f.Flow-hour/max(got.Flow, 1), f.leastHeadway(), f.mostHeadway())
		// Reaching a speed v loses v/(2·accel). By the fourth car, a queue has reached this one on any street.
		const reached = 10 // m/s
		accel := 1 / clamp(1/f.accel-damping*excess(got)*2/reached, 1.0/mostAccel, 1.0/leastAccel)
		if math.Abs(headway-f.headway) < still && math.Abs(1/accel-1/f.accel) < still {
			return
		}
		f.headway = headway
		f.accel = accel
	}
}

// shareLostTime meets the total lost time, with this use of yellow or the next, whichever leaves the truer start.
func (f *fitting) shareLostTime() {
	const halfStep = 0.5 // s
	excess := func(got Discharge) float64 { return got.StartLoss - got.Extension - (f.StartLoss - f.Extension) }
	f.settle(excess)
	off := f.startError()
	other := *f
	other.onYellow = clamp(f.onYellow-math.Copysign(1, off), 0, f.LongestOnYellow)
	if math.Abs(off) <= halfStep || other.onYellow == f.onYellow {
		return
	}
	other.settle(excess)
	if math.Abs(other.startError()) < math.Abs(off) {
		*f = other
	}
}

// startError is by how many seconds the start is too slow. A sluggish one counts as far worse, since it
// goes on adding delay beyond the stop line.
func (f *fitting) startError() float64 {
	const penalty = 3 // s
	off := f.survey().Discharge().StartLoss - f.StartLoss
	if f.accel < sluggish {
		off += penalty
	}
	return off
}

// meetCapacity moves the headway, if the lost times alone have not given the lane its capacity.
func (f *fitting) meetCapacity() {
	const closeEnough, reach, halvings = 0.003, 0.25, 8
	want := f.Served(f.Green)
	if math.Abs(f.survey().Served()-want) <= closeEnough*want {
		return
	}
	low := max(f.headway*(1-reach), f.leastHeadway())
	high := min(f.headway*(1+reach), f.mostHeadway())
	for range halvings {
		f.headway = (low + high) / 2
		if f.survey().Served() > want {
			low = f.headway
		} else {
			high = f.headway
		}
	}
	f.headway = (low + high) / 2
}

// weighHeavy finds the time gap at which a heavy vehicle takes the green of so many cars.
func (f *fitting) weighHeavy() {
	const rounds = 3
	for range rounds {
		f.heavyLag += (f.HeavyPCU - f.drivers().PredictPCU(f.Lane)) * hour / f.Flow
	}
}

// PredictPCU is what a heavy vehicle is worth on a lane, without running SUMO.
func (d *Drivers) PredictPCU(l Lane) float64 {
	return PCU(d.Predict(l.ForHeavy(), 0).Served(), d.Predict(l.ForHeavy(), HeavyShare).Served())
}

// ForHeavy returns the lane with a green long enough to show what a heavy vehicle is worth.
func (l Lane) ForHeavy() Lane {
	l.Green = max(l.Green, surveyGreen)
	return l
}

// PCU is a heavy vehicle's worth in cars, from what a green serves of cars alone and with [HeavyShare].
func PCU(cars, mixed float64) float64 {
	if mixed <= 0 {
		return 1
	}
	return 1 + (cars/mixed-1)/HeavyShare
}

func rounded(value float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	return math.Round(value*scale) / scale
}
