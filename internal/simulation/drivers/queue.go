package drivers

import (
	"math"
	"math/rand/v2"
)

// This file follows a queue over one green by the rules of SUMO's Krauss driver, with steps of
// one second. Speeds are therefore also the metres of a step.

const (
	// decel is SUMO's for a car, in m/s².
	decel = 4.5
	// stopLineGap is how far before the line SUMO's first vehicle waits, in metres.
	stopLineGap = 1
	// predictedSeconds of green are followed for one prediction, in no fewer than leastGreens.
	predictedSeconds, leastGreens = 3000, 40
)

// Predict surveys a saturated lane, with a share of heavy vehicles, without running SUMO.
func (d *Drivers) Predict(l Lane, heavyShare float64) *Survey {
	survey := &Survey{Green: l.Green}
	car, heavy := d.Of(Car), d.Of(Heavy)
	var queue []vehicle
	var mix float64
	for _, green := range l.Greens() {
		for i := range max(int(predictedSeconds/green), leastGreens) {
			queue = queue[:0]
			front := -float64(stopLineGap)
			// No headway is under a step, so this queue cannot clear.
			for place := range int(green + l.Yellow) {
				v := vehicle{Type: car}
				// Heavy vehicles come evenly, and move up the queue from green to green.
				if _, turn := math.Modf(mix + float64(place)*math.Phi); turn < heavyShare {
					v.Type = heavy
				}
				// Each has its own dice, so that a small change in the drivers makes a small change in the result.
				v.dice.Seed(uint64(i), uint64(place))
				v.desired = l.Speed * (v.SpeedFactor + v.SpeedDeviation*v.normal())
				if place > 0 {
					front -= v.MinGap
				}
				v.front = front
				front -= v.Length
				queue = append(queue, v)
			}
			mix += math.Sqrt2
			shown := green
			if l.varied {
				shown += float64(i%3 - 1)
			}
			survey.Add(green, release(queue, shown, l.Yellow))
		}
	}
	return survey
}

type vehicle struct {
	*Type
	dice                  rand.PCG
	front, speed, desired float64 // the stop line is at zero
}

func (v *vehicle) uniform() float64 { return float64(v.dice.Uint64()>>11) / (1 << 53) }

// normal is close to a standard normal deviate: three uniform ones have a variance of a quarter.
func (v *vehicle) normal() float64 { return 2 * (v.uniform() + v.uniform() + v.uniform() - 1.5) }

// release returns when each rear bumper crosses the line.
func release(queue []vehicle, green, yellow float64) (crossings []float64) {
	const clearing = 3 // s for the last vehicle's rear to follow its front
	for now := 0.0; now < green+yellow+clearing; now++ {
		// From the back, so that each sees where its leader was. The start reaches one more vehicle each step.
		for i := min(int(now), len(queue)-1); i >= 0; i-- {
			v := &queue[i]
			next := min(v.speed+v.Accel, v.desired)
			if i > 0 {
				leader := &queue[i-1]
				gap := leader.front - leader.Length - v.front - v.MinGap
				next = min(next, safeSpeed(gap+brakingDistance(leader.speed), v.Tau))
			}
			heeds := now >= green+v.OnYellow && -v.front >= brakingDistance(v.speed)
			if v.front <= 0 && (heeds || now >= green+yellow) {
				next = min(next, safeSpeed(-v.front-stopLineGap, 1))
			}
			next -= v.Sigma * min(next, v.Accel) * v.uniform()
			v.speed = max(next, v.speed-decel, 0)
			rear := v.front - v.Length
			v.front += v.speed
			if rear <= 0 && rear+v.speed > 0 {
				crossings = append(crossings, now-rear/v.speed)
			}
		}
	}
	return crossings
}

// brakingDistance is covered after this step, by a vehicle that loses decel in each.
func brakingDistance(speed float64) float64 {
	steps := math.Floor(speed / decel)
	return steps*speed - decel*steps*(steps+1)/2
}

// safeSpeed solves speed·tau + brakingDistance(speed) = room.
func safeSpeed(room, tau float64) float64 {
	if room <= 0 {
		return 0
	}
	steps := math.Floor(0.5 - tau + math.Sqrt((tau-0.5)*(tau-0.5)+2*room/decel))
	return steps*decel + (room-decel*steps*((steps-1)/2+tau))/(steps+tau)
}
