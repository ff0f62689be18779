package simulator_test

import (
	"fmt"
	"time"

	"retime/controller"
	"retime/controller/simulator"
	"retime/timing"
)

func Example() {
	stages := timing.Stages("main", "side")
	signal := &timing.Signal{Sequence: stages, Phases: []timing.Phase{{ID: "main", Number: 1}, {ID: "side", Number: 2}}}
	plan := &timing.Plan{Cycle: 600, Offset: 100, Sequence: stages, Phases: []timing.PhaseTime{
		{ID: "main", Split: 350, Yellow: 40, AllRed: 10}, {ID: "side", Split: 250, Yellow: 30, AllRed: 20}}}
	now := time.Date(2026, 3, 2, 8, 0, 0, 0, time.UTC)
	c, _ := simulator.New(simulator.Config{Clock: func() time.Time { return now }, Target: &controller.Target{
		Standard: &timing.Standard{}, Periods: []controller.Period{{Pattern: 1, Signal: signal, Plan: plan}}}})

	greens := controller.Key{Object: "phaseStatusGroupGreens", Row: 1}
	for range 3 {
		fmt.Printf("%s greens %02b\n", now.Format(time.TimeOnly), c.Read(greens)[greens].Number)
		now = now.Add(21 * time.Second)
	}
	// Output:
	// 08:00:00 greens 10
	// 08:00:21 greens 01
	// 08:00:42 greens 00
}
