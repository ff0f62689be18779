package saturation

import (
	"cmp"
	"slices"

	"retime/internal/rule/term"
	"retime/timing"
)

// Lane is the survey of one lane.
type Lane struct {
	ID     string
	Cycles []Cycle
}

// Cycle is the discharge of one queue. It holds Passages, Counts or Bins.
type Cycle struct {
	ID       string
	Passages []Passage // of the queued vehicles
	Counts   *Counts
	Bins     []Bin // in order, from the start of green
	// Green is the displayed green, and Intergreen the yellow and all-red after it.
	// Without both there is no end loss.
	Green, Intergreen timing.Seconds
	// Spoiled is the observer's reason to drop the cycle, such as pedestrians in the way.
	Spoiled string
}

// Passage is a rear bumper crossing the stop line.
type Passage struct {
	Time  timing.Seconds // from the start of green
	Class Class
}

// Counts are the three counts of the ARRB method, in PCU: the first 10 s, the rest of
// the saturated green, and after the green.
type Counts struct {
	First, Middle, Last float64
	// Saturated is how long the queue lasted, from the start of green to its end at most.
	Saturated timing.Seconds
}

// Bin is the PCU counted in one short interval of the histogram method.
type Bin struct {
	Start, End timing.Seconds
	Count      float64
}

// Point is on a cumulative curve.
type Point struct {
	Time timing.Seconds
	PCU  float64
}

// curve is the PCU discharged against time. It starts at the origin, so that point n is
// vehicle n.
type curve []Point

func (c curve) last() Point { return c[len(c)-1] }

// at reads the curve between two passages. Counting whole vehicles instead would add
// half a vehicle to a period that ends on a passage, which is 5% of a queue of ten.
func (c curve) at(t timing.Seconds) Point {
	i := slices.IndexFunc(c, func(p Point) bool { return p.Time > t })
	if i <= 0 {
		return Point{t, c.last().PCU}
	}
	from, to := c[i-1], c[i]
	return Point{t, from.PCU + (to.PCU-from.PCU)*float64((t-from.Time)/(to.Time-from.Time))}
}

func inOrder(passages []Passage) []Passage {
	return slices.SortedStableFunc(slices.Values(passages), func(a, b Passage) int { return cmp.Compare(a.Time, b.Time) })
}

// stall returns the headway above which a queue is taken to have broken. Four medians
// is rare enough in saturated flow that dropping those cycles does not bias the mean.
func (o Options) stall(lane Lane) timing.Seconds {
	const medians, least = 4, 6
	if o.MaxHeadway > 0 {
		return o.MaxHeadway
	}
	var headways []timing.Seconds
	for _, cycle := range lane.Cycles {
		queue := inOrder(cycle.Passages)
		for i := startUpVehicles; i < len(queue); i++ {
			headways = append(headways, queue[i].Time-queue[i-1].Time)
		}
	}
	if len(headways) == 0 {
		return least
	}
	slices.Sort(headways)
	return max(least, medians*headways[len(headways)/2])
}

// queue returns the passages that belong to the queue, or why the cycle is dropped.
func (o Options) queue(cycle Cycle, stall timing.Seconds) ([]Passage, *timing.Phrase) {
	// A gap that at most this many vehicles follow is taken for the end of the queue.
	const stragglers = 2
	if cycle.Spoiled != "" {
		return nil, new(timing.Say("the observer marked it: %s", term.Word(cycle.Spoiled)))
	}
	queue := inOrder(cycle.Passages)
	for i, p := range queue {
		gap, limit := p.Time, stall+2 // the first driver has to react
		if i > 0 {
			gap, limit = p.Time-queue[i-1].Time, stall
		}
		if gap <= limit*timing.Seconds(max(1, o.PCU.Factor(p.Class))) {
			continue
		}
		if len(queue)-i > stragglers {
			return nil, new(timing.Say("a stall of %.1f s before vehicle %d", float64(gap), i+1))
		}
		queue = queue[:i]
		break
	}
	if len(queue) < o.minQueue() {
		return nil, new(timing.Say("%d queued vehicles, under %d", len(queue), o.minQueue()))
	}
	return queue, nil
}

func (o Options) minQueue() int {
	switch {
	case o.MinQueue > 0:
		return o.MinQueue
	case o.Method == HP:
		return 6
	}
	return 7
}
