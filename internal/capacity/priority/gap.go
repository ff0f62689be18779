// Package priority evaluates junctions without signals. Stop and give-way junctions take
// the German, English or American method as Andrade (1987) sets them out, or that of the
// HCM; all-way stops and roundabouts take the HCM's. It does no I/O.
//
// Traffic drives on the right. Flows are per hour and times in seconds.
package priority

import "math"

const hour = 3600.0

// Method names a way of finding the capacity of a movement that gives way.
type Method string

// The methods.
const (
	German   Method = "german"   // Harders, in Wehner's guide of 1972
	English  Method = "english"  // the British design chart
	American Method = "american" // HCM 1985
	HCM      Method = "hcm"      // HCM 7, chapter 20
)

// Methods lists them all.
func Methods() []Method { return []Method{German, English, American, HCM} }

// Gaps describes how drivers use the gaps in a stream. A zero value is not known.
type Gaps struct {
	Critical float64 // the shortest gap that is taken (brecha crítica)
	FollowUp float64 // between queued drivers who share a gap
}

// or fills what g does not know.
func (g Gaps) or(fallback Gaps) Gaps {
	if g.Critical == 0 {
		g.Critical = fallback.Critical
	}
	if g.FollowUp == 0 {
		g.FollowUp = fallback.FollowUp
	}
	return g
}

// Capacity returns the capacity of a movement that gives way to a conflicting flow and
// that no queue impedes. The English and American methods supply a missing follow-up time.
func (m Method) Capacity(conflicting float64, g Gaps) float64 {
	g = m.Complete(g)
	switch m {
	case English:
		return tanner(conflicting, g)
	case American:
		// Harders' allowance for a major stream that is not random.
		return max(1-1e-7*conflicting*conflicting, 0) * harders(conflicting, g)
	default:
		return harders(conflicting, g)
	}
}

// Complete supplies the follow-up time that goes with a method's chart, if g has none.
func (m Method) Complete(g Gaps) Gaps {
	switch m {
	case English:
		return g.or(Gaps{FollowUp: 3})
	case American:
		return g.or(Gaps{FollowUp: 0.5*g.Critical + 0.5})
	default:
		return g
	}
}

// harders is Andrade's equation 2.1, and HCM 7 equation 20-18.
func harders(conflicting float64, g Gaps) float64 {
	q := conflicting / hour
	if q < 1e-12 {
		return hour / g.FollowUp
	}
	return conflicting * math.Exp(-q*g.Critical) / -math.Expm1(-q*g.FollowUp)
}

// tanner is Tanner's (1962) formula. It stands in for the English chart, with a least
// major headway that was fitted to four readings.
func tanner(conflicting float64, g Gaps) float64 {
	const leastHeadway = 2.25
	free := 1 - conflicting/hour*leastHeadway
	return max(free, 0) * harders(conflicting, Gaps{max(g.Critical-leastHeadway, 0), g.FollowUp})
}

// analysisPeriod is the peak 15 minutes, in hours.
const analysisPeriod = 0.25

// leastCapacity keeps the delay of a blocked movement finite.
const leastCapacity = 1.0

// overflow is the bracket that the HCM's delay (k = 450) and queue (k = 150) share, in seconds.
func overflow(x, headway, k float64) float64 {
	return 900 * analysisPeriod * (x - 1 + math.Sqrt((x-1)*(x-1)+headway*x/(k*analysisPeriod)))
}

// stopDelay is the time lost in slowing to a stop line and pulling away.
const stopDelay = 5.0

// controlDelay is HCM 7 equation 20-61. Unlike a steady-state wait, it holds above capacity.
func controlDelay(flow, capacity float64) float64 {
	capacity = max(capacity, leastCapacity)
	return hour/capacity + overflow(flow/capacity, hour/capacity, 450) + stopDelay
}

// queue95 is HCM 7 equation 20-66, in vehicles.
func queue95(flow, capacity float64) float64 {
	capacity = max(capacity, leastCapacity)
	return overflow(flow/capacity, hour/capacity, 150) * capacity / hour
}

// gradeByDelay is HCM 7 Exhibit 20-2.
func gradeByDelay(delay, vc float64) string {
	for i, limit := range []float64{10, 15, 25, 35, 50} {
		if delay <= limit && vc <= 1 {
			return string(rune('A' + i))
		}
	}
	return "F"
}

// gradeByReserve is the scale of HCM 1985 (Andrade's Table 2.5).
func gradeByReserve(reserve float64) string {
	for i, least := range []float64{400, 300, 200, 100, 0} {
		if reserve >= least {
			return string(rune('A' + i))
		}
	}
	return "F"
}

// queueFree is the chance that a movement has no queue (HCM 7 equation 20-28).
func queueFree(flow, capacity float64) float64 {
	switch {
	case flow == 0:
		return 1
	case flow >= capacity:
		return 0
	}
	return 1 - flow/capacity
}
