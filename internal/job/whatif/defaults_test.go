package whatif

import (
	"reflect"
	"testing"

	"retime/timing"
)

// The defaults that are listed are those that were used: stating them changes no mean green.
func TestListedDefaultsAreThoseUsed(t *testing.T) {
	s := pair(t)
	signal := s.Network.Signals[0]
	signal.Control = timing.Actuated
	plan := s.Plans[signal.ID]
	plan.Free = true
	measure := func(passage timing.Tenths, detector timing.Metres) (greens []timing.Seconds, listed int) {
		for i := range signal.Phases {
			signal.Phases[i].Passage = passage
		}
		for _, approach := range signal.Junctions[0].Approaches {
			approach.Lanes[0].Detector = detector
		}
		outcome := s.Measure()
		return outcome.Junctions[0].Mean.Greens, len(outcome.Assumptions)
	}
	stated, others := measure(3*timing.Second, 50*timing.Foot)
	if assumed, listed := measure(0, 0); !reflect.DeepEqual(assumed, stated) || listed != others+2 {
		t.Errorf("unstated: greens of %v and %d more assumptions, want %v and 2", assumed, listed-others, stated)
	}
	longerPassage, _ := measure(4*timing.Second, 50*timing.Foot)
	longerDetector, _ := measure(3*timing.Second, 50*timing.Foot+1)
	if reflect.DeepEqual(longerPassage, stated) || reflect.DeepEqual(longerDetector, stated) {
		t.Error("these greens do not depend on the settings, so they prove nothing")
	}
}
