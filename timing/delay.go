package timing

import "math"

// analysisPeriod is the HCM's T, in hours.
const analysisPeriod = 0.25

// polygon is the outcome of one cycle of the queue accumulation polygon (HCM chapter 31).
type polygon struct {
	area    float64 // vehicle-seconds
	delayed float64 // vehicles that join a queue
	longest float64 // vehicles that come to a full stop in the longest queue
}

// queueEpisode is one queue, from its first vehicle until it clears.
type queueEpisode struct {
	vehicles, wait float64 // the wait is that of the first vehicle
	moving         bool
}

// fullStops leaves out those who are delayed by less than it takes to brake and start again.
func (e queueEpisode) fullStops(stopAndGo float64) float64 {
	return e.vehicles * max(1-stopAndGo/max(e.wait, slack), 0)
}

// accumulate runs the queue through the cycle until it repeats. With one green, the area
// gives the uniform delay with its progression factor (HCM equations 19-19 and 19-20).
func accumulate(pieces []piece, onGreen, onRed, stopAndGo float64) polygon {
	const cycles = 3 // demand is held to capacity, so the queue clears within the first
	var result polygon
	var queue float64
	var episode queueEpisode
	for range cycles {
		result = polygon{}
		for _, p := range pieces {
			arriving, length := onRed, float64(p.Length)
			if p.green >= 0 {
				arriving = onGreen
			}
			busy := length
			if p.rate > arriving {
				busy = min(length, queue/(p.rate-arriving))
			}
			after := max(queue+(arriving-p.rate)*busy, 0)
			result.area += (queue + after) / 2 * busy
			result.delayed += arriving * busy
			episode.vehicles += arriving * busy
			if episode.moving = episode.moving || p.rate > arriving; !episode.moving {
				episode.wait += busy
			}
			if queue = max(after-p.sneakers, 0); queue < 1e-9 {
				result.longest = max(result.longest, episode.fullStops(stopAndGo))
				episode = queueEpisode{}
			}
		}
	}
	return result
}

// stopAndGoDelay is d_a, the time lost in braking to a stop and regaining speed (HCM chapter 31).
func stopAndGoDelay(limit Speed) float64 {
	mph := 0.90 * (25.6 + 0.47*float64(limit/MPH))
	return 1.47 * (mph - 5) * (mph - 5) / (2 * mph) * (1/3.5 + 1/4.0)
}

// incrementalDelay is d2, for random arrivals and overflow (HCM equation 19-26).
func incrementalDelay(x float64, capacity Flow, k, filtering float64) float64 {
	return 900 * analysisPeriod * (x - 1 + math.Sqrt((x-1)*(x-1)+8*k*filtering*x/(float64(capacity)*analysisPeriod)))
}

// pretimedK is the incremental delay factor of a green that cannot be extended.
const pretimedK = 0.5

// actuatedK is HCM equations 19-22 and 19-23; x is taken at the maximum green.
func actuatedK(passage, x float64) float64 {
	least := min(max(-0.375+0.354*passage-0.0910*passage*passage+0.00889*passage*passage*passage, 0.04), pretimedK)
	return min(max((1-2*least)*(x-0.5)+least, least), pretimedK)
}

// percentile95 widens a mean back of queue per lane (HCM chapter 31).
func percentile95(queue, filtering float64) float64 {
	if queue <= 0 {
		return 0
	}
	return queue * min(1.8, 1+1.64*math.Sqrt(filtering/queue))
}

// levelOfService grades a control delay (HCM exhibit 19-8).
func levelOfService(delay Seconds) string {
	for i, limit := range [...]Seconds{10, 20, 35, 55, 80} {
		if delay <= limit {
			return "ABCDE"[i : i+1]
		}
	}
	return "F"
}
