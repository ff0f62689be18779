package events

// A log has no observer to say where the queue ends, so a long headway ends it. The cut-off moves
// the flow, and a tight and a loose one show by how much.
const (
	latestFirst  = 6 * Second // after the start of green; a later vehicle was not waiting
	startingGap  = 5 * Second // among the first four
	startingCars = 4          // the HCM times the vehicles after the fourth
	shortestRow  = 8

	// FewestQueues is how many cycles make a lane's flow worth giving.
	FewestQueues = 10
)

// CutOffs are the headways that end a queue: tight, usual and loose.
var CutOffs = [3]Time{3 * Second, 3500, 5 * Second}

const usualCutOff = 1

// Lane is the discharge of queues over one stop-line counter.
type Lane struct {
	Channel  *Channel
	Detector Detector
	// Queues are those at the usual cut-off.
	Queues []Queue

	vehicles [len(CutOffs)]int
	time     [len(CutOffs)]Time
}

// Queue is the vehicles that left in one green, with their times from its start.
type Queue struct {
	Green    Time
	Passages []Time
}

// Flows are in vehicles per hour of green, at each of [CutOffs]: S = 3600 × the vehicles after the
// fourth / the time that they took.
func (l *Lane) Flows() (tight, usual, loose float64) {
	flow := func(i int) float64 { return ratio(Time(l.vehicles[i])*Hour, l.time[i]) }
	return flow(0), flow(usualCutOff), flow(2)
}

func (l *Lane) discharge(services []Service) {
	for _, s := range services {
		start := s.Green + l.Detector.Latency
		ons := Within(l.Channel.ons, Span{start, s.Yellow + l.Detector.Latency})
		if len(ons) < shortestRow || ons[0]-start > latestFirst {
			continue
		}
		for i, cutOff := range CutOffs {
			queue := ons[:queueLength(ons, cutOff)]
			if len(queue) < shortestRow {
				continue
			}
			l.vehicles[i] += len(queue) - startingCars
			l.time[i] += queue[len(queue)-1] - queue[startingCars-1]
			if i != usualCutOff {
				continue
			}
			passages := make([]Time, len(queue))
			for v, t := range queue {
				passages[v] = t - start
			}
			l.Queues = append(l.Queues, Queue{s.Green, passages})
		}
	}
}

func queueLength(ons []Time, cutOff Time) int {
	for i := 1; i < len(ons); i++ {
		longest := cutOff
		if i < startingCars {
			longest = startingGap
		}
		if ons[i]-ons[i-1] > longest {
			return i
		}
	}
	return len(ons)
}
