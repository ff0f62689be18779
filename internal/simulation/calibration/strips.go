package calibration

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"retime/internal/simulation/drivers"
)

// strip is a piece of road with its own traffic, on which one thing is measured.
type strip interface {
	lay(l *layout, id string)
	// read takes what its detectors saw, and reports whether they saw anything.
	read(passages []passage) bool
}

// queueStrip is one lane at a signal, whose queue never clears.
type queueStrip struct {
	drivers.Lane
	heavyShare float64
	// rounds is how often it shows each of the lane's greens.
	rounds int
	survey *drivers.Survey

	starts []float64 // of each green, and then the end of the last red
}

func (q *queueStrip) lay(l *layout, id string) {
	const (
		leastRed   = 30  // s, in which the queue comes to rest again
		exitLength = 200 // m
		spare      = 4   // vehicles
		entering   = 2.5 // s, for a car to enter the lane
	)
	car, heavy := l.drivers.Of(drivers.Car), l.drivers.Of(drivers.Heavy)
	spacing := car.MinGap + car.Length + q.heavyShare*(heavy.Length-car.Length)
	// No green passes more than if the whole queue were already moving at the limit.
	headway := car.Tau + q.heavyShare*(heavy.Tau-car.Tau) + spacing/(q.Speed*car.SpeedFactor)
	most := func(green float64) int { return int((green+q.Yellow)/headway) + 1 }
	held := most(slices.Max(q.Greens())) + spare
	// The lane holds all that a green can pass, so that the way in which vehicles enter it limits nothing.
	length := float64(held)*spacing + q.Speed*q.Speed/2/car.Accel
	in := l.edge(id+"in", id+"start", id, 1, 0, length, q.Speed)
	out := l.edge(id+"out", id, id+"end", 1, length, exitLength, q.Speed)
	l.deadEnd(id+"start", 0, nil)
	l.deadEnd(id+"end", length+exitLength, out)
	fmt.Fprintf(&l.junctions, `<junction id="%s" type="traffic_light" x="%.2f" y="0" incLanes="%s" intLanes="">`, id, length, in[0])
	l.junctions.WriteString(`<request index="0" response="0" foes="0"/></junction>` + "\n")
	fmt.Fprintf(&l.connections, `<connection from="%[1]sin" to="%[1]sout" fromLane="0" toLane="0" tl="%[1]s" linkIndex="0" dir="s" state="O"/>`+"\n", id)
	l.detector(id, out[0], 0.01)
	l.route(id, id+"in", id+"out")

	mix := l.random.Float64()
	send := func(at float64, vehicles int) {
		for range vehicles {
			class := drivers.Car
			// Steps of the golden ratio bring the share out evenly, in no repeating order.
			_, mix = math.Modf(mix + math.Phi)
			if mix < q.heavyShare {
				class = drivers.Heavy
			}
			l.departures = append(l.departures, departure{at, class, id})
		}
	}
	now := 0.0
	show := func(state string, seconds float64) {
		fmt.Fprintf(&l.programs, `<phase duration="%.0f" state="%s"/>`, seconds, state)
		now += seconds
	}
	fmt.Fprintf(&l.programs, `<tlLogic id="%s" type="static" programID="0" offset="0">`, id)
	send(now, held)
	show("r", math.Ceil(float64(held)*max(entering, headway)+length/q.Speed+leastRed))
	for range q.rounds {
		for _, green := range q.Greens() {
			q.starts = append(q.starts, now)
			send(now, most(green))
			show("G", green)
			show("y", q.Yellow)
			show("r", max(slices.Max(q.Greens()), leastRed))
		}
	}
	q.starts = append(q.starts, now)
	show("r", 24*hour) // until the other strips are done
	l.programs.WriteString("</tlLogic>\n")
	l.end = max(l.end, q.starts[len(q.starts)-1])
}

func (q *queueStrip) read(passages []passage) bool {
	greens := q.Greens()
	for i, start := range q.starts[:len(q.starts)-1] {
		var crossings []float64
		for _, p := range passages {
			if p.Time >= start && p.Time < q.starts[i+1] {
				crossings = append(crossings, p.Time-start)
			}
		}
		q.survey.Add(greens[i%len(greens)], crossings)
	}
	return len(passages) > 0
}

// linkStrip is the road from the junction upstream, with its traffic arriving at random and no signal.
type linkStrip struct {
	drivers.Group
	mean *float64 // running time, in seconds
}

func (k *linkStrip) lay(l *layout, id string) {
	const (
		vehicles = 100
		margin   = 50 // m, before the first detector and after the second
		// A lane's volume is held within these, in vehicles an hour: an emptier road is no faster, and a fuller one jams.
		lightest, heaviest = 200, 1200
	)
	length := cmp.Or(k.Length, k.Speed*k.Travel)
	lanes := l.edge(id, id+"start", id+"end", k.Count, 0, length+2*margin, k.Speed)
	l.deadEnd(id+"start", 0, nil)
	l.deadEnd(id+"end", length+2*margin, lanes)
	for _, lane := range lanes {
		l.detector(id, lane, margin)
		l.detector(id, lane, margin+length)
	}
	l.route(id, id)
	volume := min(max(k.Volume/float64(k.Count), lightest), heaviest) * float64(k.Count)
	now := 0.0
	for range vehicles {
		now += l.random.ExpFloat64() * hour / volume
		l.departures = append(l.departures, departure{now, drivers.Car, id})
	}
	l.end = max(l.end, now+2*(length+2*margin)/k.Speed)
}

func (k *linkStrip) read(passages []passage) bool {
	entered := map[string]float64{}
	var total, timed float64
	for _, p := range passages {
		// A vehicle that changes lane on a detector leaves it twice, or without a time of its own.
		at, seen := entered[p.Vehicle]
		switch {
		case !seen:
			entered[p.Vehicle] = p.Time
		case p.Time-at > cmp.Or(k.Length/k.Speed, k.Travel)/2:
			total += p.Time - at
			timed++
		}
	}
	*k.mean = total / max(timed, 1)
	return timed > 0
}
