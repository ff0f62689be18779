package flow

import (
	"testing"

	"retime/timing"
)

// Stage B is on minimum recall and has next to no traffic, so it runs 5 s of its 30 s.
func withEarlyReturn() *timing.Signal {
	s := signal("j", through(timing.East, 600, "A"), through(timing.North, 0.001, "B"))
	s.Control = timing.ActuatedCoordinated
	s.Present.Coordinated = []timing.PhaseID{"A"}
	s.Phases[1].Recall = timing.RecallMin
	s.Phases[1].MinGreen = new(5 * timing.Second)
	s.Phases[1].Passage = timing.Second
	return s
}

func TestAnActuatedSignalServesItsMeanGreens(t *testing.T) {
	state := settle(withEarlyReturn())
	_, main := state.eastbound("j", 0)
	near(t, "capacity", main.capacity, 0.5*55/60, 1e-3)
	near(t, "the main street's reserve", main.reserve, 0, 0)
	side := state.flows[1].lanes[0]
	near(t, "the side street's reserve", side.reserve, 25.0/5, 0.01)
}

func TestASearchCountsOnHalfOfTheEarlyGreen(t *testing.T) {
	state := settle(withEarlyReturn())
	_, main := state.WithSpread(0.07).NewState(state.Plans(), 0).eastbound("j", 0)
	near(t, "reserve", main.reserve, -12.5/55, 0.01)
}
