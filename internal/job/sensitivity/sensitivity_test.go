package sensitivity

import (
	"math"
	"math/rand/v2"
	"testing"

	"retime/internal/study"
	"retime/timing"
)

// In one cycle of 900 s, 2 vehicles are expected and 3 can go: 1 - e⁻²(1 + 2 + 2 + 4/3).
func TestOneCycleIsAPoissonTail(t *testing.T) {
	if got, want := failure(8, 12, 0, 900), 1-math.Exp(-2)*19/3; math.Abs(got-want) > 1e-6 {
		t.Errorf("got %g, want %g", got, want)
	}
	if failure(0, 0, 0.15, 90) != 0 || failure(100, 0, 0.15, 90) != 1 || failure(1, 50000, 0.15, 90) > 1e-6 {
		t.Error("wrong without traffic, without green, or with ample green")
	}
}

func TestFailureMatchesASimulatedQueue(t *testing.T) {
	const cycle, cycles, runs, capacity = 90, 10, 10000, 700.0
	random := rand.New(rand.NewPCG(1, 1))
	for _, flow := range []float64{400, 600, 700, 900} {
		failed := 0
		for range runs {
			queue := 0
			for range cycles {
				for at := random.ExpFloat64() * 3600 / flow; at < cycle; at += random.ExpFloat64() * 3600 / flow {
					queue++
				}
				room := capacity * cycle / 3600 * (1 + 0.15*random.NormFloat64())
				if queue = max(0, queue-int(room+random.Float64())); queue > 0 {
					failed++
				}
			}
		}
		if got, want := failure(timing.Flow(flow), capacity, 0.15, cycle), float64(failed)/runs/cycles; math.Abs(got-want) > 0.01 {
			t.Errorf("%g an hour: got %.3f, simulated %.3f", flow, got, want)
		}
	}
}

func TestBothEndsOfEachInterval(t *testing.T) {
	doc, err := study.Parse("study.yaml", []byte(`
version: 1
standard: contran
units: metric
intersections:
  - id: a
    approaches:
      - {id: EB, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: NB, lanes: [{turns: TR, count: 1, phases: [B]}]}
    phases: [{id: A, yellow: 3, all_red: 2}, {id: B, yellow: 3, all_red: 2}]
    volumes: {peak: {EBT: 600, NBT: 200, NBR: 100}}
    timing: {peak: {cycle: 60, splits: {A: 35, B: 25}}}
`))
	if err != nil {
		t.Fatal(err)
	}
	s, err := study.Build(doc, "")
	if err != nil {
		t.Fatal(err)
	}
	n := s.Periods[0].Network
	spreads := map[timing.LaneGroupID]study.Spread{{Junction: "a", Bound: timing.East}: {Low: 0.8, High: 1.25, Variation: 0.1}}
	j := Analyse(n, n.Present(), spreads)[0]
	for what, pair := range map[string][2]float64{ // half the cycle is green for EB
		"low":       {j.Low.LaneGroups[0].VC, 600.0 / 720},
		"expected":  {j.Expected.LaneGroups[0].VC, 600.0 / 900},
		"high":      {j.High.LaneGroups[0].VC, 600.0 / 1125},
		"estimated": {float64(j.Low.LaneGroups[1].Capacity / j.Expected.LaneGroups[1].Capacity), 0.9},
	} {
		if math.Abs(pair[0]-pair[1]) > 1e-9 {
			t.Errorf("%s: got %g, want %g", what, pair[0], pair[1])
		}
	}
	if !j.Groups[0].Surveyed || j.Groups[1].Surveyed || j.Low.Delay <= j.High.Delay {
		t.Errorf("got %+v", j)
	}
}
