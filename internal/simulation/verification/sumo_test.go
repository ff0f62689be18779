package verification

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"retime/internal/format/input"
	"retime/internal/simulation/drivers"
	"retime/internal/simulation/runner"
	"retime/internal/simulation/scenario"
	"retime/internal/testenv"
)

// presentTwice is an experiment on a study's first period.
func presentTwice(t testing.TB, name string) (*Experiment, *scenario.Scenario, *runner.SUMO) {
	t.Helper()
	sumo := &runner.SUMO{Path: testenv.Peer(t, "sumo"), Patience: time.Minute}
	study, err := input.Load(filepath.Join(testenv.Root(), name), input.Options{})
	if err != nil {
		t.Fatal(err)
	}
	network := study.Periods[0].Network
	who := drivers.Guess(network)
	for i := range who.Types { // with one free speed for all, a speed alone tells the time lost
		who.Types[i].SpeedFactor = 1
		who.Types[i].SpeedDeviation = 0
	}
	s, err := scenario.New(network, network.Present(), scenario.Options{Names: Names(), Drivers: who})
	if err != nil {
		t.Fatal(err)
	}
	e, err := OfScenarios(s, s)
	if err != nil {
		t.Fatal(err)
	}
	return e, s, sumo
}

// The oracle is SUMO's record of every vehicle's speed and lane at every step, which is too slow to use.
func TestJunctionsAgreeWithTheTrajectories(t *testing.T) {
	e, s, sumo := presentTwice(t, "testdata/pair.yaml")
	e.end = float64(s.WarmUp + 600)
	path := filepath.Join(t.TempDir(), "fcd.xml")
	prepare := e.prepare
	e.prepare = func(in runner.Folder, timing, seed int) (setup, error) {
		run, err := prepare(in, timing, seed)
		run.arguments = append(run.arguments, "--fcd-output", path, "--fcd-output.attributes", "lane,speed")
		return run, err
	}
	run, err := e.runOnce(t.Context(), sumo, Present, 1)
	if err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var read numbers
	var now, step float64
	want, moving := map[string]Tally{}, map[string]bool{}
	for name, at := range tags(data) {
		if name == "timestep" {
			step = read.of(at, "time") - now
			now += step
		}
		id, lane := at.text("id"), at.text("lane")
		if name != "vehicle" || strings.HasPrefix(id, scenario.WarmUpPrefix) {
			continue
		}
		const halted = 0.1 // m/s
		edge, speed := lane[:strings.LastIndex(lane, "_")], read.of(at, "speed")
		sum := want[s.Places[edge].Junction]
		sum.Delay += step * (1 - speed/e.edges[edge].Speed)
		if moving[id] && speed <= halted {
			sum.Stops++
		}
		moving[id] = speed > halted
		want[s.Places[edge].Junction] = sum
	}
	// Trajectories lack the wait to enter, which here is under a step for each vehicle.
	for _, id := range []string{"a", "b"} {
		got := run.Junctions[id]
		near(t, id+": delay", got.Delay, want[id].Delay, step*got.Vehicles)
		near(t, id+": stops", got.Stops, want[id].Stops, 0.05*want[id].Stops)
	}
}
