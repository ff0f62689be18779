// Package events measures a street from its controllers' high-resolution logs: the timing that
// ran, volumes, arrivals on green, split failures and discharge headways. It does no I/O;
// package logfile reads the files.
//
// Codes are those of Li and others (2020), Indiana Traffic Signal Hi Resolution Data Logger Enumerations.
package events

import "time"

// Time is a controller's wall clock, in milliseconds since 1970. Logs store no zone.
type Time int64

// Lengths of time.
const (
	Second Time = 1000
	Minute      = 60 * Second
	Hour        = 60 * Minute
	Day         = 24 * Hour
)

// MaxTime is the last that a log can hold, in the year 2109.
const MaxTime Time = 1<<timeBits - 1

// At takes a time as its clock shows it, whatever its zone.
func At(t time.Time) Time {
	_, zone := t.Zone()
	return Time(t.UnixMilli()) + Time(zone)*Second
}

// Clock returns the time with the zone UTC, which stands for none.
func (t Time) Clock() time.Time { return time.UnixMilli(int64(t)).UTC() }

// String gives the date and the minute.
func (t Time) String() string { return t.Clock().Format("2006-01-02 15:04") }

// OfDay is the time since midnight.
func (t Time) OfDay() Time { return t % Day }

// Seconds converts a length of time.
func (t Time) Seconds() float64 { return float64(t) / float64(Second) }

// Span is the time from its start up to its end.
type Span struct{ From, To Time }

// Length is how long it lasts.
func (s Span) Length() Time { return s.To - s.From }

// overlap is the time that two spans share.
func (s Span) overlap(other Span) Time { return max(0, min(s.To, other.To)-max(s.From, other.From)) }

// The codes that are measured. The parameter is the phase, or for 81 to 88 the channel.
const (
	GreenBegins     = 1
	GapOut          = 4
	MaxOut          = 5
	ForceOff        = 6
	GreenEnds       = 7
	YellowBegins    = 8
	YellowEnds      = 9
	AllRedBegins    = 10
	AllRedEnds      = 11
	DetectorOff     = 81
	DetectorOn      = 82
	firstFault      = 84
	lastFault       = 88
	preemptCall     = 102
	preemptEntry    = 105
	preemptExit     = 111
	CycleState      = 150
	clockSet        = 181
	powerLost       = 182
	powerRestored   = 184
	lastStandard    = 218 // later codes are the vendors' own, and some are sent by a timer
	firstSplitAsRun = 300 // phase 1's
	cycleAsRun      = 316
)

// The parameters of [CycleState].
const (
	firstTransition = 2
	lastTransition  = 4
	LocalZero       = 5
)

// event packs a time, a code and a parameter, so that a month of a corridor fits in memory and
// the order of the numbers is by time, then code.
type event uint64

const (
	timeBits      = 42
	codeBits      = 9
	parameterBits = 13
	codes         = 1 << codeBits
	parameters    = 1 << parameterBits
)

func pack(t Time, code, parameter int) event {
	return event(t)<<(codeBits+parameterBits) | event(code)<<parameterBits | event(parameter)
}

func (e event) time() Time     { return Time(e >> (codeBits + parameterBits)) }
func (e event) code() int      { return int(e>>parameterBits) % codes }
func (e event) parameter() int { return int(e % parameters) }

// kind is the code and parameter together.
func (e event) kind() int { return int(e % (codes * parameters)) }
