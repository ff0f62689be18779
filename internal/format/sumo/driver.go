package sumo

import (
	"math"

	"gonum.org/v1/gonum/interp"
)

// driver is what a survey would see of a type of car under the Krauss model; doc.go gives the method.
type driver struct {
	spacing float64 // m; length plus gap
	// reaction is the part of a headway, in seconds, that does not depend on speed.
	reaction float64
	// leastHeadway is what a startupDelay holds each car of a queue to.
	leastHeadway float64
	startLoss    float64
	speedFactor  float64
	topSpeed     float64 // m/s
}

// manner is a driver as a <vType> states it.
type manner struct {
	length, gap, tau, sigma, accel, startupDelay float64
	speedFactor, speedDeviation, topSpeed        float64
}

// SUMO's default driver, at steps of 1 s.
const (
	usualTau, usualSigma = 1, 0.5
	usualReaction        = 1.1 // s; tau, and a little dawdling
	usualStartLoss       = 1.7 // s
	// A moving queue crosses the stop line at a share of the limit, and at no more than a speed in m/s.
	dischargeShare, dischargeSpeed = 0.75, 9.0
)

// The seconds that other drivers add to its headway and start loss, on a saturated lane at 50 km/h.
const (
	headwayPerTau, lossPerTau = 0.89, -1.5
	// A car with a startupDelay moves off that long, a step and this long after the one before.
	movingOff = 0.6
	// Any more startupDelay goes into every headway, not into the start loss.
	mostStartupLoss = 0.5
)

var (
	measuredSteps  = []float64{0.2, 0.5, 1}
	measuredSigmas = []float64{0, 0.5, 0.75, 1}
	headwayBySigma = [][]float64{{-0.33, -0.23, -0.23, -0.19}, {-0.30, -0.16, -0.10, 0.20}, {-0.27, 0, 0.25, 0.76}}
	lossBySigma    = [][]float64{{-1, -0.5, 0.5, 1}, {-0.9, -0.2, 0.5, 0.7}, {-0.6, 0, 0.3, 0.2}}

	measuredDeviations = []float64{0, 0.1, 0.2}
	headwayByDeviation = []float64{-0.08, 0, 0.21}
	lossByDeviation    = []float64{0.3, 0, -0.7}

	measuredAccels = []float64{1.5, 2, 2.6, 3.5, 6}
	lossByAccel    = []float64{1.5, 0.7, 0, -1, -2}
)

// between reads a table along straight lines. Past either end it gives the value there.
func between(x float64, xs, ys []float64) float64 {
	var line interp.PiecewiseLinear
	_ = line.Fit(xs, ys) // it returns no error
	return line.Predict(x)
}

func bySigmaAndStep(table [][]float64, sigma, step float64) float64 {
	atSigma := make([]float64, len(table))
	for i, row := range table {
		atSigma[i] = between(sigma, measuredSigmas, row)
	}
	return between(step, measuredSteps, atSigma)
}

// surveyed adds up the effects of a manner, each of which was measured alone.
func (m manner) surveyed(step float64) driver {
	d := driver{spacing: m.length + m.gap, speedFactor: m.speedFactor, topSpeed: m.topSpeed}
	d.reaction = usualReaction + headwayPerTau*(m.tau-usualTau) + bySigmaAndStep(headwayBySigma, m.sigma, step) +
		between(m.speedDeviation, measuredDeviations, headwayByDeviation)
	d.startLoss = usualStartLoss + lossPerTau*(m.tau-usualTau) + bySigmaAndStep(lossBySigma, m.sigma, step) +
		between(m.speedDeviation, measuredDeviations, lossByDeviation) + between(m.accel, measuredAccels, lossByAccel) +
		min(m.startupDelay, mostStartupLoss)
	if m.startupDelay > 0 {
		// A part of a step only slows the first move, which costs little until it is nearly whole.
		steps, part := math.Modf(m.startupDelay / step)
		d.leastHeadway = (steps+part*part*part+1)*step + movingOff
	}
	return d
}

// add sums drivers by weight.
func (d *driver) add(other driver, weight float64) {
	d.spacing += weight * other.spacing
	d.reaction += weight * other.reaction
	d.leastHeadway += weight * other.leastHeadway
	d.startLoss += weight * other.startLoss
	d.speedFactor += weight * other.speedFactor
	d.topSpeed += weight * other.topSpeed
}

// speed is what the driver chooses under a limit.
func (d driver) speed(limit float64) float64 {
	return max(min(limit*d.speedFactor, d.topSpeed), slowest)
}

// headway is the reaction time, and the time that a car's spacing takes to pass at the speed of a moving queue.
func (d driver) headway(speed float64) float64 {
	return max(d.reaction+d.spacing/min(dischargeSpeed*d.speedFactor, dischargeShare*speed), d.leastHeadway)
}

// lostAtStart is the start loss as a study takes it.
func (d driver) lostAtStart() *float64 { return new(max(round(d.startLoss, 1), 0)) }

// isUsual reports whether the driver differs from SUMO's default in spacing at most.
func (d driver) isUsual() bool {
	const unnoticed = 0.01
	return math.Abs(d.reaction-usualReaction)+math.Abs(d.startLoss-usualStartLoss)+math.Abs(d.speedFactor-1)+d.leastHeadway < unnoticed
}
