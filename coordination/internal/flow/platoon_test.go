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

func TestAPlatoonSpreadsAlongALink(t *testing.T) {
	// For T = 30 s, 0.138·30 + 0.315 = 4.455, so F = 1/5.455 = 0.1833 and the leaders take 26 s.
	// The queue upstream starts to leave at 0.5 veh/s at time 0. What is left of the last
	// platoon, after 30 s of red, is under 0.001.
	_, f := pair(720, 400, 30).eastbound("down", 0)
	near(t, "before the leaders", f.arrivals[25], 0, 1e-3)
	near(t, "the first step", f.arrivals[26], 0.5*0.1833, 1e-3)
	near(t, "the fifth", f.arrivals[30], 0.5*(1-math.Pow(1-0.1833, 5)), 1e-3)
}
