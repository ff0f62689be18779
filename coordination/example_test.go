package coordination_test

import (
	"fmt"
	"log"

	"retime/configs"
	"retime/coordination"
	"retime/timing"
)

// Two signals 30 s apart, on a cycle of 60 s, alternate: each direction gets the whole green.
func ExampleCoordinate() {
	approach := func(bound timing.Compass, from string, stage timing.PhaseID) timing.Approach {
		return timing.Approach{
			Bound: bound, From: from, Length: 375, Speed: 45 * timing.KMH,
			Lanes:     []timing.LaneGroup{{Count: 1, Turns: []timing.LaneTurn{{Turn: timing.Through, Protected: []timing.PhaseID{stage}}}}},
			Movements: []timing.Movement{{Turn: timing.Through, Volume: 400}},
		}
	}
	signal := func(id, west, east string) *timing.Signal {
		stages := timing.Stages("main", "side")
		return &timing.Signal{
			ID: id, Sequence: stages, Phases: []timing.Phase{{ID: "main"}, {ID: "side"}},
			Junctions: []timing.Junction{{ID: id, Approaches: []timing.Approach{
				approach(timing.East, west, "main"), approach(timing.West, east, "main"), approach(timing.North, "", "side"),
			}}},
			Present: &timing.Plan{Cycle: 60 * timing.Second, Sequence: stages, Phases: []timing.PhaseTime{
				{ID: "main", Split: 36 * timing.Second, Yellow: 4 * timing.Second},
				{ID: "side", Split: 24 * timing.Second, Yellow: 4 * timing.Second},
			}},
		}
	}
	standard, err := configs.Standard("basic")
	if err != nil {
		log.Fatal(err)
	}
	network := &coordination.Network{
		Standard:  standard,
		Signals:   []*timing.Signal{signal("first", "", "second"), signal("second", "first", "")},
		Corridors: []coordination.Corridor{{ID: "avenue", Junctions: []string{"first", "second"}}},
	}

	before := coordination.MeasureBands(network, network.Present())[0]
	result, err := coordination.Coordinate(network, network.Present(), coordination.CoordinateOptions{Ratio: 1})
	if err != nil {
		log.Fatal(err)
	}
	after := result.Bands[0]
	fmt.Printf("before: %.0f s and %.0f s\n", before.Outbound.Width, before.Inbound.Width)
	fmt.Printf("after: %.0f s and %.0f s, with offset %v\n", after.Outbound.Width, after.Inbound.Width, result.Plans["second"].Offset)
	// Output:
	// before: 2 s and 2 s
	// after: 32 s and 32 s, with offset 30
}
