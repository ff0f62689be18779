package timing_test

import (
	"fmt"
	"log"

	"retime/configs"
	"retime/timing"
)

// Two one-way streets and a pedestrian stage, under the Brazilian rules.
func ExampleDesign() {
	std, err := configs.Standard("contran")
	if err != nil {
		log.Fatal(err)
	}
	street := func(bound timing.Compass, speed timing.Speed, volume timing.Flow, stage timing.PhaseID) timing.Approach {
		return timing.Approach{
			Bound: bound, Speed: speed, ClearDistance: 15,
			Lanes: []timing.LaneGroup{{Count: 1, SaturationFlow: 1800,
				Turns: []timing.LaneTurn{{Turn: timing.Through, Protected: []timing.PhaseID{stage}}}}},
			Movements: []timing.Movement{{Turn: timing.Through, Volume: volume}},
		}
	}
	signal := &timing.Signal{
		ID: "centro",
		Junctions: []timing.Junction{{
			ID:         "centro",
			Approaches: []timing.Approach{street(timing.East, 50*timing.KMH, 540, "A"), street(timing.North, 40*timing.KMH, 360, "B")},
			Crossings:  []timing.Crossing{{ID: "west", Leg: timing.West, Length: 6, Phases: []timing.PhaseID{"P"}}},
		}},
		Phases:   []timing.Phase{{ID: "A"}, {ID: "B"}, {ID: "P"}},
		Sequence: timing.Stages("A", "B", "P"),
	}

	// L = 6 + 6 + 14 s and Y = 0.3 + 0.2, so C = 26 / (1 − 0.5/0.85).
	designed := timing.Design(signal, std, timing.DesignOptions{})
	fmt.Printf("%.2f s, rounded up to %s s\n", designed.CalculatedCycle, designed.Plan.Cycle)
	for _, t := range designed.Plan.Phases {
		fmt.Printf("%s: split %s, yellow %s, all-red %s\n", t.ID, t.Split, t.Yellow, t.AllRed)
	}
	fmt.Println("findings:", len(timing.Validate(signal, designed.Plan, std)))
	// Output:
	// 63.14 s, rounded up to 64 s
	// A: split 29, yellow 4, all-red 2
	// B: split 21, yellow 3, all-red 3
	// P: split 14, yellow 0, all-red 1
	// findings: 0
}
