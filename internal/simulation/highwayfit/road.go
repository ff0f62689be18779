package highwayfit

import (
	"bytes"
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
)

const (
	step     = 1   // s
	leadIn   = 600 // m before the entry, in which vehicles settle, as in Samboni's model
	leadOut  = 200 // m
	kmhPerMS = 3.6
)

// road writes a straight, level link. It is simple enough to need no netconvert.
func (l Link) road() []byte {
	const laneWidth = 3.2
	length := leadIn + l.Length + leadOut
	var text bytes.Buffer
	fmt.Fprintf(&text, `<net version="1.9"><location netOffset="0,0" convBoundary="0,0,%.2[1]f,0" origBoundary="0,0,%.2[1]f,0" projParameter="!"/>`+"\n", length)
	text.WriteString(`<edge id="road" from="start" to="end">` + "\n")
	for lane := range l.Lanes {
		side := -laneWidth * (float64(l.Lanes-lane) - 0.5)
		fmt.Fprintf(&text, `<lane id="road_%d" index="%d" speed="%.4f" length="%.2f" shape="0,%.1f %.2f,%.1f"/>`+"\n",
			lane, lane, l.SpeedLimit/kmhPerMS, length, side, length, side)
	}
	text.WriteString(`</edge><junction id="start" type="dead_end" x="0" y="0" incLanes="" intLanes=""/>` + "\n")
	fmt.Fprintf(&text, `<junction id="end" type="dead_end" x="%.2f" y="0" incLanes="" intLanes=""/></net>`+"\n", length)
	return text.Bytes()
}

// detectors time each vehicle at both ends, to a fraction of a step. An id's first letter says which end.
func (l Link) detectors() []byte {
	const loop = `<instantInductionLoop id="%c%d" lane="road_%[2]d" pos="%.2f" file="` + passagesFile + `"/>` + "\n"
	var text bytes.Buffer
	text.WriteString("<additional>\n")
	for lane := range l.Lanes {
		fmt.Fprintf(&text, loop, entryLoop, lane, float64(leadIn))
		fmt.Fprintf(&text, loop, exitLoop, lane, leadIn+l.Length)
	}
	text.WriteString("</additional>\n")
	return text.Bytes()
}

// timetable places the intervals on the simulator's clock.
type timetable struct {
	starts               []float64
	seconds, warmUp, end float64
}

// timetable puts a warm-up before each unbroken stretch of intervals, long enough to fill the link.
func (s Survey) timetable() timetable {
	const leastWarmUp, slowShare, drainWarmUps = 300, 0.5, 4
	slow := slowShare * s.SpeedLimit / kmhPerMS
	t := timetable{seconds: 60 * s.Minutes, warmUp: max(leastWarmUp, (leadIn+s.Length)/slow)}
	clock := 0.0
	for i, interval := range s.Intervals {
		if i == 0 || !interval.Follows {
			clock += t.warmUp
		}
		t.starts = append(t.starts, clock)
		clock += t.seconds
	}
	t.end = clock + drainWarmUps*t.warmUp
	return t
}

// interval returns the one that holds a time, or -1.
func (t timetable) interval(at float64) int {
	i, exact := slices.BinarySearch(t.starts, at)
	if !exact {
		i--
	}
	if i < 0 || at >= t.starts[i]+t.seconds {
		return -1
	}
	return i
}

type vehicle struct {
	class          Class
	depart, factor float64
}

// traffic sends the counted vehicles at random times in their intervals. With one seed, each vehicle
// has the same time and the same rank among desired speeds under every candidate.
func (s Survey) traffic(t timetable, c candidate, seed int) []vehicle {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	var all []vehicle
	send := func(class Class, count int, from, seconds float64) {
		// One driver from each slice of the curve, so that a run's mean speed is not left to chance.
		for rank := range count {
			factor := c.factor(class, (float64(rank)+random.Float64())/float64(count))
			depart := from + seconds*random.Float64() - leadIn/(factor*s.SpeedLimit/kmhPerMS)
			if depart >= 0 {
				all = append(all, vehicle{class, depart, factor})
			}
		}
	}
	for i, interval := range s.Intervals {
		for class := range classes {
			count := interval.Entry[class]
			if i == 0 || !interval.Follows {
				send(class, int(float64(count)*t.warmUp/t.seconds+random.Float64()), t.starts[i]-t.warmUp, t.warmUp)
			}
			send(class, count, t.starts[i], t.seconds)
		}
	}
	slices.SortStableFunc(all, func(a, b vehicle) int { return cmp.Compare(a.depart, b.depart) })
	return all
}

// routes numbers the vehicles in order. No class has a top speed of its own, which would cut its curve short.
func routes(c candidate, vehicles []vehicle) []byte {
	var text bytes.Buffer
	text.WriteString(`<routes><route id="through" edges="road"/>` + "\n")
	for class := range classes {
		t := c.vehicleType(class)
		fmt.Fprintf(&text, `<vType id="%s" vClass="%s" maxSpeed="100" %s/>`+"\n", t.Class, usualTypes[class].vClass, t.Attributes())
	}
	for id, v := range vehicles {
		fmt.Fprintf(&text, `<vehicle id="%d" type="%s" route="through" depart="%.2f" speedFactor="%.4f" departLane="best" departSpeed="max"/>`+"\n",
			id, usualTypes[v.class].name, v.depart, v.factor)
	}
	text.WriteString("</routes>\n")
	return text.Bytes()
}
