package ntcip_test

import (
	"context"
	"fmt"
	"log"

	"retime/configs"
	"retime/controller"
	"retime/controller/ntcip"
	"retime/controller/simulator"
	"retime/timing"
)

func ExampleNew() {
	// A simulated controller stands in for one on the street.
	standard, _ := configs.Standard("basic")
	signal := &timing.Signal{Phases: []timing.Phase{{ID: "main", Number: 2}, {ID: "side", Number: 4}}}
	plan := &timing.Plan{Cycle: 600, Sequence: timing.Stages("main", "side"), Phases: []timing.PhaseTime{
		{ID: "main", Split: 350, Yellow: 45}, {ID: "side", Split: 250, Yellow: 30}}}
	street, _ := simulator.New(simulator.Config{Target: &controller.Target{Standard: standard,
		Periods: []controller.Period{{Pattern: 1, Signal: signal, Plan: plan}}}})
	server, err := simulator.ListenSNMP("127.0.0.1:0", street, simulator.SNMPOptions{})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = server.Close() }()

	ctx, device := context.Background(), ntcip.New(ntcip.Address{Host: server.Address()}, ntcip.Options{})
	defer func() { _ = device.Close() }()
	traits, err := device.Probe(ctx)
	fmt.Println(traits.Name, traits.Atomic, err)
	yellow := controller.Key{Object: "phaseYellowChange", Row: 2}
	values, err := device.Read(ctx, []controller.Key{yellow})
	fmt.Println(yellow.Label(), yellow.Format(values[yellow]), err)
	// Output:
	// retime simulator true <nil>
	// phase 2 yellow 4.5 s <nil>
}
