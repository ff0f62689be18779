package whatif

import (
	"maps"
	"math"

	"retime/timing"
)

// Kind is what a [Change] changes.
type Kind string

// The kinds of change.
const (
	// Offset sets a junction's offset, in seconds. A signal that runs free has none to set.
	Offset Kind = "offset"
	// ControllerOffset sets it as the controller counts it, to the change's Reference.
	ControllerOffset Kind = "controller-offset"
	// Split sets the split of a junction's phase, in seconds, and keeps the cycle and offset.
	Split Kind = "split"
	// Swap has a junction's phase trade places with its neighbour, as from lead to lag.
	Swap Kind = "swap"
	// Cycle sets every cycle, in seconds. Greens and offsets scale with it, as far as the
	// minimum times allow. A signal that runs twice in its corridor's cycle goes on doing so
	// where it can, and one that runs free is left as it is.
	Cycle Kind = "cycle"
	// Speed sets the speed of approaches, in metres per second. Without a junction it sets
	// those along the corridors.
	Speed Kind = "speed"
	// Demand multiplies volumes.
	Demand Kind = "demand"
	// SaturationFlow multiplies saturation flows.
	SaturationFlow Kind = "saturation-flow"
)

// Change is one departure from a scenario.
type Change struct {
	Kind Kind
	// Junction and Approach narrow a change of speed, demand or saturation flow. Each may
	// be left zero.
	Junction string
	Approach timing.Compass
	Phase    timing.PhaseID
	// From is the phase that gives up what a split gains. Without one, it is the coordinated
	// phase, or else the longest green, between the same barriers if there is one.
	From  timing.PhaseID
	Value float64
	// Reference is the convention of a [ControllerOffset].
	Reference timing.OffsetReference
	// Relative adds Value to the present offset or split.
	Relative bool
}

// The widest changes that make sense.
const (
	longestTime   = 3600 // s
	largestFactor = 10
	slowest       = 5 * timing.KMH
	fastest       = 150 * timing.KMH
)

// Apply returns the scenario after some changes, made in order. A change that leaves an
// unsafe plan is no error here: [Scenario.Measure] finds what is wrong with it.
func (s Scenario) Apply(changes ...Change) (Scenario, error) {
	s.Plans = maps.Clone(s.Plans)
	for _, c := range changes {
		err := c.check()
		if err == nil {
			err = s.apply(c)
		}
		if err != nil {
			return Scenario{}, timing.Problem("%s: %w", c.Kind.phrase(), err)
		}
	}
	return s, nil
}

func (s *Scenario) apply(c Change) error {
	switch c.Kind {
	case Cycle:
		return s.setCycle(timing.Seconds(c.Value).Tenths())
	case Offset, ControllerOffset, Split, Swap:
		return s.retime(c)
	default:
		return s.changeTraffic(c)
	}
}

// check is written so that NaN fails every range.
func (c Change) check() error {
	var within bool
	var want timing.Phrase
	switch c.Kind {
	case Swap:
		return nil
	case Offset, ControllerOffset, Split:
		within, want = math.Abs(c.Value) <= longestTime, timing.Say("a time of at most %d s", longestTime)
	case Cycle:
		within = c.Value > 0 && c.Value <= longestTime && c.Value == math.Trunc(c.Value)
		want = timing.Say("a whole number of seconds, from 1 to %d", longestTime)
	case Speed:
		within, want = c.Value >= float64(slowest) && c.Value <= float64(fastest), timing.Say("from 5 to 150 km/h (4 to 93 mph)")
	case Demand, SaturationFlow:
		within, want = c.Value >= 1.0/largestFactor && c.Value <= largestFactor, timing.Say("from 10%% to 1000%% of the present")
	default:
		want = timing.Say("a known kind of change")
	}
	if !within {
		return timing.Problem("must be %s", want)
	}
	return nil
}

// phrase names the kind in a message.
func (k Kind) phrase() timing.Phrase {
	words, known := map[Kind]timing.Phrase{
		Offset: timing.Say("offset"), ControllerOffset: timing.Say("controller-offset"),
		Split: timing.Say("split"), Swap: timing.Say("swap"),
		Cycle: timing.Say("cycle"), Speed: timing.Say("speed"),
		Demand: timing.Say("demand"), SaturationFlow: timing.Say("saturation-flow"),
	}[k]
	if !known {
		return timing.Say("%s", k)
	}
	return words
}
