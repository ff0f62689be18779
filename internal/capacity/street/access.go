package street

import (
	"math"

	"retime/internal/capacity/priority"
	"retime/timing"
)

// AccessPoint is one direction of the street at a driveway or side street. Flows are per hour.
type AccessPoint struct {
	Left, Through, Right float64
	Opposing             float64 // through and right
	Lanes                int
	LeftBay              timing.Metres // zero without one
	RightBay             bool
}

const (
	laneSaturation = 1800.0
	queuedCar      = 25.0 // feet
)

// Delay is what the turns cost each through vehicle (HCM 7, equations 30-31 to 30-68).
// The manual's example reproduces with the speed limit as the approach speed.
func (p AccessPoint) Delay(speed timing.Speed) timing.Seconds {
	if p.Through <= 0 {
		return 0
	}
	capacity := max(priority.HCM.Capacity(p.Opposing, priority.Gaps{Critical: 4.1, FollowUp: 2.2}), 1)
	return timing.Seconds(p.behindLeftTurns(capacity) + p.behindRightTurns(capacity, speed))
}

func (p AccessPoint) total() float64 { return p.Left + p.Through + p.Right }

// spread returns the flows of the inside and the outside lane. changing is the chance that a
// driver changes lanes to pass a turn, and blocking is 1 if left turns stop their lane, else nearly 0.
func (p AccessPoint) spread(leftEquivalent, changing, blocking float64) (inside, outside float64) {
	total, lanes := p.total(), float64(p.Lanes)
	if p.Lanes == 1 {
		return total, total
	}
	lefts, rights := p.Left/total, p.Right/total
	if p.LeftBay > 0 {
		lefts, total = 0, total-p.Left
	}
	if p.RightBay {
		rights, total = 0, total-p.Right
	}
	const rightEquivalent = 2.2
	eLeft, eRight := (leftEquivalent-1)*changing+1, (rightEquivalent-1)*changing+1
	r := 1 + rights*(eRight-1)
	b := r - lefts*(blocking+(lanes-1)*((1+blocking)*eLeft-1))
	leftShare := min((math.Sqrt(b*b+4*blocking*r*lefts*lanes)-b)/(2*blocking*r), 1)
	rate := (1 + leftShare*blocking) / (1 + leftShare*(eLeft-1) + leftShare*eLeft*blocking)

	inside = total / lanes
	if lefts > 0 {
		inside = p.Left / leftShare
	}
	outside = (total - inside) / (lanes - 1)
	if room := 1 - rights*(rate+lanes-2)*(eRight-1); rights > 0 {
		outside = max(p.Right, p.Right*room/(rights*(rate+lanes-1)))
	}
	return inside, outside
}

func (p AccessPoint) behindLeftTurns(capacity float64) float64 {
	if p.Left == 0 {
		return 0
	}
	const mergeGap = 3.7
	equivalent := laneSaturation / capacity
	load := min(p.total()/float64(p.Lanes)*mergeGap/hour, 1)
	inside, outside := p.spread(equivalent, 1-square(2*load-1), 1)
	if p.LeftBay > 0 && p.Lanes > 1 {
		inside += p.Left // once the bay overflows
	}
	share := p.Left / inside
	delay := queueDelay(inside, laneSaturation*(1+share)/(1+share*(2*equivalent-1)))
	if p.Lanes > 1 {
		beside := outside
		if p.Lanes > 2 {
			beside = max(p.total()-inside-outside, 0) / float64(p.Lanes-2)
		}
		delay = min(delay, queueDelay(inside-p.Left, priority.HCM.Capacity(beside, priority.Gaps{Critical: mergeGap, FollowUp: mergeGap})))
	}
	overflow := math.Pow(min(p.Left/capacity, 1), feet(p.LeftBay)/queuedCar+1)
	return overflow * delay * (inside - p.Left) / p.Through
}

// queueDelay is equations 30-48 and 30-51, over 15 minutes.
func queueDelay(flow, capacity float64) float64 {
	const period = 0.25
	capacity = max(capacity, 1)
	x := flow / capacity
	return max(hour*(1/capacity-1/laneSaturation), 0) + 900*period*(x-1+math.Sqrt((x-1)*(x-1)+8*x/(capacity*period)))
}

// behindRightTurns follows the slowing of a turner back through the vehicles behind it.
func (p AccessPoint) behindRightTurns(leftCapacity float64, approach timing.Speed) float64 {
	// Feet and seconds.
	const turnSpeed, braking, acceleration, clearing, bunched = 20.0, 6.7, 3.5, 0.6, 1.5
	speed := 1.47 * mph(approach)
	if p.Right == 0 || p.RightBay || speed <= turnSpeed {
		return 0
	}
	_, outside := p.spread(laneSaturation/leftCapacity, 1, 1e-5)
	rate := 1 / (hour/min(outside, laneSaturation) - bunched)
	within := func(h float64) float64 { return -math.Expm1(-rate * (h - bunched)) }
	meanHeadway := func(h float64) float64 { return 1/rate + (bunched-h*(1-within(h)))/within(h) }

	reach := max((speed-turnSpeed)/braking+clearing+queuedCar/speed, bunched+0.01)
	slowest := max(speed-braking*(reach-meanHeadway(reach)), turnSpeed)
	delay := square(speed-slowest) / (2 * speed) * (1/braking + 1/acceleration)
	var sum float64
	for chance := 1.0; ; {
		chance *= within(reach) * (1 - p.Right/outside)
		sum += chance * delay
		if delay < 0.1 {
			break
		}
		reach = delay + bunched
		if delay -= meanHeadway(reach) - bunched; delay < 0.1 {
			break
		}
	}
	return 0.67 * sum * p.Right / p.Through
}
