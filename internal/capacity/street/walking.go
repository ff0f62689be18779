package street

import (
	"math"

	"retime/timing"
)

// The pedestrian method of HCM 6, chapters 18 to 20. Lengths are in feet, speeds in feet
// per second and flows per hour, as there.

const walkingSpeed = 4.4

// roadside is the right-hand side of a link, as pedestrians and cyclists meet it.
type roadside struct {
	length                      float64
	lane, bicycleLane, shoulder float64 // widths; the shoulder is net of a curb's 1.5 ft
	parkingLane                 float64
	parked                      float64 // share of the length
	divided                     bool
	flow, heavyPercent          float64
	lanes                       float64
	runningMPH                  float64
	pavement, accessPoints      float64
}

// paved is the width between the inner edge of the outside lane and the curb or the parked cars.
func (r roadside) paved() float64 {
	if r.parked > 0 {
		return r.lane + r.bicycleLane
	}
	return r.lane + r.beside()
}

// beside is the paved width to the right of the outside lane.
func (r roadside) beside() float64 { return r.bicycleLane + r.shoulder + r.parkingLane }

// felt is that width as it feels: an empty undivided street seems wider.
func (r roadside) felt() float64 {
	if r.flow > 160 || r.divided {
		return r.paved()
	}
	return r.paved() * (2 - 0.005*r.flow)
}

// sidewalk is a footway. A zero width means that there is none.
type sidewalk struct {
	width, buffer, obstacles   float64
	barrier                    bool
	windows, buildings, fences float64 // shares of the length
	flow                       float64
}

// space returns the walking speed and the area per person (equations 18-23 to 18-30).
// The area is infinite on an empty sidewalk.
func (s sidewalk) space() (speed, area float64) {
	if s.flow == 0 || s.width == 0 {
		return walkingSpeed, math.Inf(1)
	}
	effective := s.width - max(s.buffer, 1.5, s.obstacles) - (3*s.windows + 2*s.buildings + 1.5*s.fences)
	if effective <= 0 {
		return walkingSpeed / 2, 0
	}
	perFoot := s.flow / 60 / effective
	speed = max(0.5, 1-0.00078*perFoot*perFoot) * walkingSpeed
	return speed, 60 * speed / perFoot
}

// walkingLinkScore is equations 18-32 to 18-35.
func (e Edition) walkingLinkScore(r roadside, s sidewalk) float64 {
	outside, beside := r.felt(), r.beside()
	switch {
	case e == HCM6 && beside > 0:
		outside = r.lane + beside // parked cars no longer take from it
		if r.parked <= 0.25 {
			beside = min(beside, 10)
		}
	case r.parked >= 0.25:
		beside = 10
	}
	buffer := s.buffer
	if s.barrier {
		buffer *= 5.37
	}
	walkway := min(max(s.width-s.buffer, 0), 10)
	separation := outside + 0.5*beside + 50*r.parked + buffer + walkway*(6-0.3*walkway)
	return 6.0468 - 1.2276*math.Log(separation) + 0.0091*r.flow/(4*r.lanes) + 4*square(r.runningMPH/100)
}

// crosswalk is one signalled crossing.
type crosswalk struct {
	cycle, walk   float64 // seconds; the walk is the time in which people step off the curb
	length, width float64
	lanes         float64
	traffic       float64 // all vehicles over it
	// turning counts the left turns that give way to it, and rightTurns those on its green.
	turning, rightTurns float64
	mph                 float64 // of the street that it crosses
	people              float64 // both ways
}

// delay is equation 19-70.
func (c crosswalk) delay() float64 { return square(c.cycle-c.walk) / (2 * c.cycle) }

// score is equations 19-71 to 19-76, without right-turn islands or right turns on red.
func (c crosswalk) score() float64 {
	score := 0.5997 + 0.681*math.Pow(c.lanes, 0.514) + 0.00569*c.turning/4 + 0.00013*c.traffic/(4*c.lanes)*c.mph
	if c.delay() > 0 {
		score += 0.0401 * math.Log(c.delay())
	}
	return score
}

// space is the area per person on the crosswalk, with half of them walking each way.
func (c crosswalk) space() float64 {
	if c.people == 0 {
		return math.Inf(1)
	}
	rate := c.people / hour
	crossing := 3.2 + c.length/walkingSpeed + 0.27*rate/2*(c.cycle-c.walk)/max(1, c.width/10)
	available := c.length*c.width*c.walk - 40*c.width*(c.turning+c.rightTurns)*c.cycle/hour
	return max(available, 0) / (rate * c.cycle * crossing)
}

// cornerSpace is the area per person who passes a corner, after those who wait have taken theirs.
func cornerSpace(width, radius float64, crosswalks ...crosswalk) float64 {
	cycle, radius := crosswalks[0].cycle, min(radius, width)
	available, passing := cycle*(width*width-0.215*radius*radius), 0.0
	for _, c := range crosswalks {
		available -= 5 * c.people / 2 / hour * c.delay() * cycle
		passing += c.people / hour * cycle
	}
	if passing == 0 {
		return math.Inf(1)
	}
	return max(available, 0) / (4 * passing)
}

// longestWait is the delay beyond which the manual counts a street as no harder to cross.
const longestWait = 60.0

// midBlockWait is the delay to cross where there is no signal, if a share of the drivers
// give way (equations 20-77 to 20-84). It takes each pedestrian alone, not in a platoon.
func midBlockWait(length, lanes, traffic, yielding float64) float64 {
	const startUp = 3.0
	q, gap := traffic/hour, length/walkingSpeed+startUp
	if q == 0 {
		return 0
	}
	blocked := -math.Expm1(-q * gap / lanes)
	delayed := 1 - math.Pow(1-blocked, lanes)
	wait := (math.Expm1(min(q*gap, 20)) - q*gap) / q / delayed
	headway := lanes / q
	allYield := math.Pow(1-blocked+blocked*yielding, lanes) - math.Pow(1-blocked, lanes)

	var delay float64
	waiting := delayed
	for i := 1.0; i <= min(wait/headway, 1000); i++ {
		crossed := waiting * allYield / delayed
		delay += headway * (i - 0.5) * crossed
		waiting -= crossed
	}
	return delay + waiting*wait
}

// walkingScore joins link and signal. crossingDelay is the least that it takes to reach the other side.
func (e Edition) walkingScore(link, junction, crossingDelay float64, walking, waiting timing.Seconds) float64 {
	plain := 1.606 + 0.318*link + 0.220*junction
	difficulty := min(max(1+(0.1*min(crossingDelay, longestWait)-plain)/7.5, 0.8), 1.2)
	if e != HCM6 {
		return difficulty * plain
	}
	return segmentScore(difficulty*link, junction, walking, waiting)
}

// segmentScore is the mean of HCM 6 equations 18-39 and 18-46, weighted by the time moving and waiting.
func segmentScore(link, junction float64, moving, waiting timing.Seconds) float64 {
	var mean cubicMean
	mean.add(0.125+0.75*(link+1), moving)
	mean.add(0.125+0.75*(junction+1), waiting)
	return mean.value()
}

// cubicMean joins scores so that the bad stretches count for more (HCM 6 equation 16-7).
type cubicMean struct{ sum, weight float64 }

func (m *cubicMean) add(score float64, time timing.Seconds) {
	scaled := (score - 0.125) / 0.75
	m.sum += float64(time) * square(scaled) * scaled
	m.weight += float64(time)
}

func (m *cubicMean) value() float64 { return 0.125 + 0.75*math.Cbrt(m.sum/m.weight) }

// gradeScore is the scale for a segment or a facility (HCM 6 Exhibits 18-2 and 18-3).
func gradeScore(score float64) string {
	for i, most := range []float64{2, 2.75, 3.5, 4.25, 5} {
		if score <= most {
			return string(rune('A' + i))
		}
	}
	return "F"
}

// gradeSpace is the scale for square feet per pedestrian.
func gradeSpace(area float64) string {
	for i, least := range []float64{60, 40, 24, 15, 8} {
		if area > least {
			return string(rune('A' + i))
		}
	}
	return "F"
}
