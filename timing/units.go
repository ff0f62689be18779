package timing

import (
	"math"
	"strconv"
)

// Tenths is a time in tenths of a second. Plans hold these, so that splits add up exactly.
type Tenths int

// Second is one second, in tenths.
const Second Tenths = 10

// Seconds is a measured or calculated time.
type Seconds float64

// Metres is a length.
type Metres float64

// Speed is in metres per second.
type Speed float64

// Flow is in vehicles, passenger-car units or pedestrians per hour.
type Flow float64

// Units for converting at the edge: 35*MPH is a Speed, 12*Foot a length.
const (
	Foot Metres = 0.3048
	KMH  Speed  = 1 / 3.6
	MPH  Speed  = 0.44704
)

const secondsPerHour = 3600.0

// slack absorbs floating-point noise, so that an exact 3.2 s is not rounded up to 3.3 s.
const slack = 1e-6

// Seconds converts t.
func (t Tenths) Seconds() Seconds { return Seconds(t) / 10 }

// String gives t in seconds, with a decimal only where it has one.
func (t Tenths) String() string { return strconv.FormatFloat(t.sec(), 'f', -1, 64) }

// Mod returns the place of t in a cycle, from 0 up to but excluding the cycle.
func (t Tenths) Mod(cycle Tenths) Tenths {
	if cycle <= 0 {
		return 0
	}
	return (t%cycle + cycle) % cycle
}

func (t Tenths) sec() float64 { return float64(t) / 10 }

// Tenths returns the nearest tenth. Clearances use [Seconds.RoundUp] instead.
func (s Seconds) Tenths() Tenths { return Tenths(math.Round(float64(s) * 10)) }

// RoundUp returns the least multiple of step that is no shorter than s.
func (s Seconds) RoundUp(step Tenths) Tenths {
	return Tenths(math.Ceil(float64(s)/step.sec()-slack)) * step
}

func wholeSeconds(t Tenths) Tenths { return t.Seconds().RoundUp(Second) }
