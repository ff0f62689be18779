package calibration

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"runtime"
	"strconv"
	"testing"

	"retime/coordination"
	"retime/internal/format/input"
	"retime/internal/simulation/drivers"
	"retime/internal/simulation/runner"
	"retime/internal/simulation/scenario"
	"retime/internal/testenv"
)

func findSUMO(t *testing.T) *runner.SUMO {
	t.Helper()
	testenv.Peer(t, "sumo")
	sumo, err := runner.Find()
	if err != nil {
		t.Fatal(err)
	}
	return sumo
}

const cycle = 90

// lone is a synthetic junction whose one busy lane is given half as much again as it can carry.
// The approach holds the queue of the longest green.
type lone struct{ flow, speed, green, lost int }

// capacity is s·g/C, where yellow and all-red add 6 s to the green.
func (c lone) capacity() float64 { return float64(c.flow*(c.green+6-c.lost)) / cycle }

func (c lone) network(t *testing.T) *coordination.Network {
	t.Helper()
	path := filepath.Join(t.TempDir(), "study.yaml")
	text := fmt.Sprintf(`version: 1
standard: basic
units: metric
intersections:
  - id: X
    peak_hour_factor: 1
    heavy_percent: 0
    approaches: [{id: EB, speed: %d, length: 500, lanes: [{turns: T, count: 1, saturation_flow: %d, phases: [A]}]}]
    phases: [{id: A, yellow: 4, all_red: 2, start_loss: 2, end_loss: %d}, {id: B, yellow: 4, all_red: 2}]
    volumes: {peak: {EBT: %.0f}}
    timing: {peak: {cycle: %d, offset: 0, splits: {A: %d, B: %d}}}
`, c.speed, c.flow, c.lost-2, 1.5*c.capacity(), cycle, c.green+6, cycle-c.green-6)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	s, err := input.Load(path, input.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return s.Periods[0].Network
}

// carried is what the lane passes in an hour of the exported scenario, by SUMO's own count.
func carried(t *testing.T, sumo *runner.SUMO, n *coordination.Network, who *drivers.Drivers) float64 {
	t.Helper()
	s, err := scenario.New(n, n.Present(), scenario.Options{Drivers: who, Names: scenario.Names{Network: "n.xml", Routes: "r.xml", Programs: "p.xml"}})
	if err != nil {
		t.Fatal(err)
	}
	const from, to = 5 * cycle, 5*cycle + hour
	count := fmt.Appendf(nil, `<additional><edgeData id="e" file="out.xml" begin="%d" end="%d"/></additional>`, from, to)
	folder := runner.Folder(t.TempDir())
	for name, data := range map[string][]byte{"n.xml": s.Network, "r.xml": s.Routes, "p.xml": s.Programs, "c.sumocfg": s.Config, "e.xml": count} {
		if err := folder.Write(name, data); err != nil {
			t.Fatal(err)
		}
	}
	if err := sumo.Run(t.Context(), folder, 777, "-c", "c.sumocfg", "-a", "p.xml,e.xml", "--end", strconv.Itoa(to)); err != nil {
		t.Fatal(err)
	}
	out, _ := os.ReadFile(folder.Path("out.xml"))
	left := regexp.MustCompile(`id="X\.EB".* left="(\d+)"`).FindSubmatch(out)
	if left == nil {
		t.Fatalf("no count in %s", out)
	}
	vehicles, _ := strconv.ParseFloat(string(left[1]), 64)
	return vehicles
}

func TestTheFirstGuessCarriesTheCapacity(t *testing.T) {
	sumo := findSUMO(t)
	for _, c := range []lone{{1400, 30, 20, 6}, {1530, 50, 30, 4}, {1800, 60, 25, 8}, {2100, 50, 30, 6}, {2200, 80, 40, 5}, {2100, 60, 60, 6}} {
		testenv.Near(t, fmt.Sprint(c), carried(t, sumo, c.network(t), nil), c.capacity(), 0.04*c.capacity())
	}
}

func TestCalibratedDriversCarryTheCapacity(t *testing.T) {
	sumo := findSUMO(t)
	c := lone{1500, 50, 25, 6}
	n := c.network(t)
	groups := drivers.Groups(n)
	groups[0].Travel = 30
	r, err := Signals(t.Context(), sumo, groups, n.Standard, Options{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	testenv.Near(t, "carried", carried(t, sumo, n, r.Drivers), c.capacity(), 0.04*c.capacity())
	for i, want := range []float64{c.capacity(), 1500, 2, 2, 2, 30} {
		testenv.Near(t, r.Targets[i].Name, r.Targets[i].Observed, want, 1e-6)
	}
	testenv.Near(t, "travel time", r.Targets[5].After, 30, 0.03*30)
	if len(r.Findings) > 0 || r.Targets[1].Before < 1800 {
		t.Error(r.Findings, r.Targets)
	}
}

func TestTrialsAreTheSameOnAnyNumberOfCores(t *testing.T) {
	b := bench{sumo: findSUMO(t)}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	try := func(cores int) drivers.Survey {
		runtime.GOMAXPROCS(cores)
		survey := drivers.Survey{Green: 25}
		var strips []strip
		for range 2*stripsInRun + 1 {
			strips = append(strips, &queueStrip{Lane: drivers.Lane{Green: 25, Yellow: 3, Speed: 14}, rounds: 2, survey: &survey})
		}
		if err := b.run(t.Context(), drivers.SUMODefaults(), strips, 1); err != nil {
			t.Fatal(err)
		}
		return survey
	}
	if one, three := try(1), try(3); one != three {
		t.Error(one, three)
	}
}

func TestAnInterruptionKeepsTheBestSoFar(t *testing.T) {
	n := lone{1500, 50, 25, 6}.network(t)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	r, err := Signals(ctx, findSUMO(t), drivers.Groups(n), n.Standard, Options{Progress: func(float64) { interrupt() }})
	if err != nil || !r.Interrupted || !reflect.DeepEqual(r.Drivers, drivers.Guess(n)) {
		t.Error(r, err)
	}
}

// If SUMO gave 5% too little flow and capacity, the next drivers must be 5% quicker in the model.
func TestARoundAimsOffBySUMOsError(t *testing.T) {
	n := lone{1600, 50, 40, 6}.network(t)
	groups := drivers.Groups(n)
	c := calibration{street: drivers.NewStreet(groups, n.Standard), observed: outcome{Figures: Observed(groups[0]), pcu: 2}}
	got := c.observed
	got.Flow /= 1.05
	got.Capacity /= 1.05
	got.pcu = 1.8
	aim := c.aimOff(drivers.Guess(n), &got)
	testenv.Near(t, "flow", aim.Flow, 1680, 10)
	testenv.Near(t, "served", aim.Served(40), 1680.0*40/hour, 0.1)
	testenv.Near(t, "heavy vehicle", aim.HeavyPCU, 2.2, 0.05)
}

func TestASampleKeepsTheMean(t *testing.T) {
	var groups []drivers.Group
	for i := range 200 {
		groups = append(groups, drivers.Group{Lane: drivers.Lane{Discharge: drivers.Discharge{Flow: float64(1500 + 3*i)}}, Weight: float64(i)})
	}
	picked := sample(groups)
	if len(picked) > mostFitted {
		t.Error(len(picked))
	}
	// Σi²/Σi over 0 to 199 is 133.
	testenv.Near(t, "flow", mean(picked, func(i int) Figures { return Figures{Discharge: picked[i].Discharge} }).Flow, 1500+3*133, 5)
}

func TestGEH(t *testing.T) {
	testenv.Near(t, "GEH", GEH(450, 350), 5, 1e-9) // √(2·100²/800)
	testenv.Near(t, "GEH of nothing", GEH(0, 0), 0, 0)
}
