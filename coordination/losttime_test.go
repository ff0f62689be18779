package coordination_test

import (
	"testing"

	"retime/coordination"
	"retime/timing"
)

// The side street's lost time is 1 s of 11, though 8 s of those are all-red.
func TestASearchDoesNotCountOnTheAllRed(t *testing.T) {
	s := twoStage("j", 100*sec, 56*sec)
	s.Phases[1].AllRed = new(8 * sec)
	s.Present.Phases[1].AllRed = 8 * sec
	approachOf(s, timing.North).Lanes[0].LostTimeAdjust = -10
	approachOf(s, timing.South).Lanes[0].LostTimeAdjust = -10
	n := newNetwork(t, s)
	setVolume(n.Signals, timing.East, 2000)
	setVolume(n.Signals, timing.North, 600)
	fixed := coordination.OptimizeOptions{Cycle: timing.CycleLimits{Min: 100 * sec, Max: 100 * sec}}
	// 600 of 3600 veh/h need 16.7 s of each 100 s, and at most 2 s of that are in the yellow.
	if green := optimize(t, n, fixed).Plans["j"].Phases[1].Green(); green < 15*sec {
		t.Errorf("a green of %s s", green)
	}
}

// With fixed force-offs, stage C inherits the 15 s that B seldom needs.
func TestALatePhaseDoesNotLiveOnWhatOthersLeave(t *testing.T) {
	s := withPhases(&timing.Signal{ID: "j", Control: timing.ActuatedCoordinated, Sequence: timing.Stages("A", "B", "C"),
		Junctions: []timing.Junction{{ID: "j", Approaches: []timing.Approach{
			throughApproach(timing.East, 1300, "A"), throughApproach(timing.South, 5, "B"), throughApproach(timing.North, 720, "C"),
		}}}}, 100*sec, []timing.PhaseID{"A", "B", "C"}, 42*sec, 30*sec, 28*sec)
	s.Phases[1].MinGreen = new(20 * sec)
	s.Coordinated = []timing.PhaseID{"A"}
	s.Present.Coordinated = s.Coordinated
	fixed := coordination.OptimizeOptions{Cycle: timing.CycleLimits{Min: 100 * sec, Max: 100 * sec}}
	// 720 of 3600 veh/h need 20 s of each 100 s.
	if green := optimize(t, newNetwork(t, s), fixed).Plans["j"].Phases[2].Green(); green < 20*sec {
		t.Errorf("a green of %s s", green)
	}
}
