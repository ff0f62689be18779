package events

import "retime/timing"

// Function is what a detector is there for.
type Function string

// The functions. No measure uses [Other], which is any that the table names and we do not know.
const (
	Advance  Function = "advance"
	Presence Function = "presence"
	Count    Function = "count"
	Other    Function = "other"
)

// Detector says what a channel is, which a log does not. A channel may have several entries.
type Detector struct {
	Signal   string
	Channel  int
	Phase    int
	Function Function
	// Direction is an approach such as NB, and Turns are those of its lane, such as T or TR. Both may be empty.
	Direction, Turns string
	Lane             int // 0 if not given
	// Distance from the stop line and the Speed over it are 0 if not given.
	Distance timing.Metres
	Speed    timing.Speed
	// Latency is how late it reports.
	Latency Time
}

// toStopLine turns the time of a detection into that of the arrival: distance / speed − latency.
func (d Detector) toStopLine() Time {
	if d.Speed <= 0 {
		return -d.Latency
	}
	return lengthOf(float64(d.Distance)/float64(d.Speed)) - d.Latency
}

func lengthOf(seconds float64) Time { return Time(seconds*float64(Second) + 0.5) }
