package coordination

import (
	"math"
	"testing"

	"retime/timing"
)

func TestAPedestriansWait(t *testing.T) {
	plan := &timing.Plan{Cycle: 1000, Sequence: timing.Stages("A", "B"), Phases: []timing.PhaseTime{
		{ID: "A", Split: 600}, {ID: "B", Split: 400, Yellow: 30, AllRed: 10, Walk: 60, Flashing: 100}}}
	// With a button, (100 − 6 − 4)²/200. Resting in walk for 40 − 14 s, (100 − 26 − 4)²/200.
	for pushButton, want := range map[bool]float64{true: 40.5, false: 24.5} {
		if got := (crossers{phases: []timing.PhaseID{"B"}, pushButton: pushButton}).wait(plan); math.Abs(float64(got)-want) > 1e-9 {
			t.Errorf("push button %v: %.2f s, want %v", pushButton, got, want)
		}
	}
}
