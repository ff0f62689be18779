package flow

import (
	"encoding/json"
	"math"
	"testing"

	"retime/internal/testenv"
)

func TestRobertsonsDispersion(t *testing.T) {
	var example struct {
		Upstream  profile `json:"upstream_veh_per_step"`
		Tolerance float64 `json:"tolerance_veh"`
		Published struct {
			Downstream []float64 `json:"downstream_from_first_arrival"`
		}
		Computed struct{ F float32 }
	}
	if err := json.Unmarshal(testenv.ReadCorpus(t, "methods/cases/signals/robertson-dispersion.json"), &example); err != nil {
		t.Fatal(err)
	}
	platoon := make(profile, 40) // long enough for one platoon to die away
	copy(platoon, example.Upstream)
	disperse(platoon, example.Computed.F)
	for i, want := range example.Published.Downstream {
		if math.Abs(float64(platoon[i])-want) > example.Tolerance {
			t.Errorf("step %d: %.3f, want %v", i, platoon[i], want)
		}
	}
}

func TestDispersionRoundTheCycleLosesNobody(t *testing.T) {
	p := profile{0, 0, 0, 6}
	disperse(p, 0.5)
	// 6·F·(1 − F)^k / (1 − (1 − F)^4), counted on from the last step.
	for i, want := range []float64{1.6, 0.8, 0.4, 3.2} {
		if math.Abs(float64(p[i])-want) > 1e-5 {
			t.Errorf("step %d: %v, want %v", i, p[i], want)
		}
	}
}

func TestASteadyQueueReachesPollaczekKhinchine(t *testing.T) {
	rates := make([]float64, 288)
	for i := range rates {
		rates[i] = 0.2
	}
	if queue := waiting(rates, 0.25, 0.5) / (288 * slice); math.Abs(queue-1.6) > 0.01 { // 0.5·0.8² / 0.2
		t.Errorf("mean queue %.3f", queue)
	}
}
