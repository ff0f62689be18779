package controller_test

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

// notebook is a journal in memory. A real one must be on disk.
type notebook struct{}

func (notebook) Begin([]*controller.Record) error { return nil }
func (notebook) Save(*controller.Record) error    { return nil }

func Example() {
	standard, _ := configs.Standard("basic")
	stages := timing.Stages("main", "side")
	signal := &timing.Signal{ID: "square", Sequence: stages, Phases: []timing.Phase{{ID: "main", Number: 2}, {ID: "side", Number: 4}}}
	plan := &timing.Plan{Cycle: 600, Sequence: stages, Phases: []timing.PhaseTime{
		{ID: "main", Split: 350, Yellow: 40, AllRed: 10}, {ID: "side", Split: 250, Yellow: 30, AllRed: 20}}}
	target := &controller.Target{Signal: signal.ID, Standard: standard,
		Periods: []controller.Period{{ID: "day", Pattern: 1, Signal: signal, Plan: plan}}}

	// A simulated controller holds this plan, and is given a new offset.
	street, _ := simulator.New(simulator.Config{Target: target})
	server, err := simulator.ListenSNMP("127.0.0.1:0", street, simulator.SNMPOptions{})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = server.Close() }()
	target.Device = ntcip.New(ntcip.Address{Host: server.Address()}, ntcip.Options{})
	defer func() { _ = target.Device.Close() }()
	plan.Offset = 12 * timing.Second

	push := controller.Prepare(context.Background(), []*controller.Target{target}, controller.Options{})
	for _, c := range push.Updates[0].Record.Changes() {
		fmt.Printf("%s: %s to %s\n", c.Key.Label(), c.Key.Format(c.Old), c.Key.Format(c.New))
	}
	err = push.Apply(context.Background(), notebook{})
	fmt.Println(push.Updates[0].Record.State, err)
	// Output:
	// pattern 1 offset: 0 s to 12 s
	// stored <nil>
}
