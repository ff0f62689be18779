package coordination_test

import (
	"testing"

	"retime/coordination"
	"retime/internal/rule"
	"retime/timing"
)

// actuatedAvenue has three signals on 60 s, 300 m apart. The middle one runs free.
func actuatedAvenue(t *testing.T) *coordination.Network {
	n := avenue(t, alike(3, 60*sec, 36*sec), 30)
	for _, s := range n.Signals {
		s.Control = timing.ActuatedCoordinated
		s.Coordinated = []timing.PhaseID{"A"}
		s.Present.Coordinated = s.Coordinated
		s.Phases[0].Recall = timing.RecallMin
	}
	setVolume(n.Signals, timing.East, 1500)
	setVolume(n.Signals, timing.West, 1500)
	n.Signals[1].Control = timing.Actuated
	n.Signals[1].Present.Free = true
	return n
}

func TestAFreeSignalStaysFreeUnlessAsked(t *testing.T) {
	fixed := timing.CycleLimits{Min: 60 * sec, Max: 60 * sec}
	best := optimize(t, actuatedAvenue(t), coordination.OptimizeOptions{Cycle: fixed})
	if !best.Plans["j2"].Free || best.Plans["j1"].Free {
		t.Errorf("the modes changed: %+v", best.Plans)
	}
	// The spacing is half a cycle, so both platoons could pass it on green.
	if countRule(&best.Result, rule.OtherMode) == 0 {
		t.Errorf("coordination is not advised: %v", best.Findings)
	}
	asked := optimize(t, actuatedAvenue(t), coordination.OptimizeOptions{Cycle: fixed, CoordinateFree: true})
	if asked.Plans["j2"].Free || asked.After.Delay >= best.After.Delay {
		t.Errorf("coordinated, it gives %v against %v", asked.After, best.After)
	}
}

func TestALoneLightSignalIsAdvisedToRunFree(t *testing.T) {
	s := twoStage("j", 120*sec, 76*sec)
	s.Control = timing.ActuatedCoordinated
	s.Coordinated = []timing.PhaseID{"A"}
	s.Present.Coordinated = s.Coordinated
	best := optimize(t, newNetwork(t, s), coordination.OptimizeOptions{Cycle: timing.CycleLimits{Min: 120 * sec, Max: 120 * sec}})
	if best.Plans["j"].Free || countRule(&best.Result, rule.OtherMode) != 1 {
		t.Errorf("%+v: %v", best.Plans["j"], best.Findings)
	}
}

func TestNoBandPassesAFreeSignal(t *testing.T) {
	n := actuatedAvenue(t)
	if routes := n.Stretches(coordination.Plans{"j1": n.Signals[0].Present, "j2": n.Signals[1].Present, "j3": n.Signals[2].Present}.Cycles()); len(routes) != 0 {
		t.Errorf("%+v", routes)
	}
}
