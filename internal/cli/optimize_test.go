package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"retime/coordination"
	"retime/internal/format/input"
	"retime/internal/format/sumo"
	"retime/internal/testenv"
	"retime/timing"
)

// sumoTargets are the mean delays, in seconds, that the plans must not pass.
var sumoTargets = map[string]float64{"cologne1": 55, "cologne3": 35.5, "ingolstadt7": 50}

func sumoScenario(t testing.TB, name string) string {
	testenv.Peer(t, "sumo")
	return testenv.Corpus(t, "data/sumo/"+name+"/"+name+".sumocfg")
}

// sumoDelay has the corpus's script simulate a scenario. If programs follow it, the script first
// checks that they are a retiming.
func sumoDelay(t testing.TB, seeds int, files ...string) float64 {
	var score struct {
		Delay float64 `json:"delay_s"`
	}
	decodeOutput(t, exec.Command(testenv.Peer(t, "python3"), append([]string{testenv.Corpus(t, "tools/sumo_score.py"), "--seeds", strconv.Itoa(seeds)}, files...)...), &score)
	return score.Delay
}

// optimizedPrograms returns the file of a scenario's new programs, and their longest cycle.
func optimizedPrograms(t *testing.T, scenario string) (programs string, cycle float64) {
	plan := filepath.Join(t.TempDir(), "plan.yaml")
	programs = filepath.Join(t.TempDir(), "plan.add.xml")
	var result struct{ Intersections []struct{ Cycle float64 } }
	if err := json.Unmarshal([]byte(retime(t, "optimize", scenario, "-o", plan, "--json")), &result); err != nil {
		t.Fatal(err)
	}
	for _, junction := range result.Intersections {
		cycle = max(cycle, junction.Cycle)
	}
	retime(t, "export", scenario, "--plan", plan, "--format", "sumo", "-o", programs)
	return programs, cycle
}

// generateGrid has SUMO's own tools make a grid of signals, with an hour of random trips some seconds apart.
func generateGrid(t *testing.T, columns, rows int, apart string, layout ...string) string {
	var signals []string
	for i := range columns * rows {
		signals = append(signals, fmt.Sprintf("%c%d", 'A'+i/rows, i%rows))
	}
	dir, home := t.TempDir(), cmp.Or(os.Getenv("SUMO_HOME"), "/usr/share/sumo")
	for _, command := range []*exec.Cmd{
		exec.Command(testenv.Peer(t, "netgenerate"), append(layout, "--grid", "--grid.x-number", strconv.Itoa(columns), "--grid.y-number", strconv.Itoa(rows),
			"--grid.length", "250", "--grid.attach-length", "250", "--no-turnarounds", "--tls.set", strings.Join(signals, ","), "-o", "net.xml")...),
		exec.Command(testenv.Peer(t, "python3"), filepath.Join(home, "tools", "randomTrips.py"), "-n", "net.xml", "-r", "routes.xml", "-p", apart,
			"--fringe-factor", "100", "--seed", "7", "--validate", "--random-depart", "-t", `departLane="best" departSpeed="max"`),
	} {
		command.Dir, command.Env = dir, append(os.Environ(), "SUMO_HOME="+home)
		if out, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
	}
	scenario := filepath.Join(dir, "grid.sumocfg")
	if err := os.WriteFile(scenario, []byte(`<configuration><net-file value="net.xml"/><route-files value="routes.xml"/><end value="3600"/></configuration>`), 0o600); err != nil {
		t.Fatal(err)
	}
	return scenario
}

// None of these played a part in setting the flow model's values.
func TestGeneratedNetworksGainInSUMO(t *testing.T) {
	for name, generate := range map[string]func(*testing.T) string{
		"junction": func(t *testing.T) string { return generateGrid(t, 1, 1, "2.8") },
		"arterial": func(t *testing.T) string {
			return generateGrid(t, 6, 1, "1.6", "-L", "2", "--turn-lanes", "1", "--turn-lanes.length", "50")
		},
		"grid": func(t *testing.T) string { return generateGrid(t, 7, 3, "0.8", "-L", "2") },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			scenario := generate(t)
			programs, _ := optimizedPrograms(t, scenario)
			own, optimized := sumoDelay(t, 1, scenario), sumoDelay(t, 1, scenario, programs)
			if t.Logf("mean delay %.1f s, from %.1f s", optimized, own); optimized > 0.9*own {
				t.Error("that is not a tenth better")
			}
		})
	}
}

// shiftedPrograms moves every offset by a share of the longest cycle. That changes nothing on a street,
// but a scenario's vehicles leave at fixed times, so it changes the delay by a few percent.
func shiftedPrograms(t *testing.T, programs string, cycle, share float64) string {
	data, err := os.ReadFile(programs)
	if err != nil {
		t.Fatal(err)
	}
	offset := regexp.MustCompile(`offset="([^"]*)"`)
	data = offset.ReplaceAllFunc(data, func(attribute []byte) []byte {
		seconds, err := strconv.ParseFloat(string(offset.FindSubmatch(attribute)[1]), 64)
		if err != nil {
			t.Fatal(err)
		}
		return fmt.Appendf(nil, `offset="%g"`, seconds+math.Round(share*cycle))
	})
	shifted := filepath.Join(t.TempDir(), "shifted.add.xml")
	if err := os.WriteFile(shifted, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return shifted
}

// The gate is a mean over shifts spread round the cycle, each with a seed of its own, so that no lucky
// choice of the common clock's zero can pass it.
func TestOptimizedPlansWinInSUMO(t *testing.T) {
	const shifts = 8
	for name, target := range sumoTargets {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			scenario := sumoScenario(t, name)
			programs, cycle := optimizedPrograms(t, scenario)
			var delay float64
			for i := range shifts {
				shifted := shiftedPrograms(t, programs, cycle, float64(i)/shifts)
				delay += sumoDelay(t, 1, "--first-seed", strconv.Itoa(i+1), scenario, shifted) / shifts
			}
			t.Logf("mean delay %.1f s", delay)
			if delay > target {
				t.Errorf("that is over %v s", target)
			}
		})
	}
}

// The script exits with 1 if the plan for any of its synthetic streets does harm.
func TestNoStreetIsHarmedInSUMO(t *testing.T) {
	testenv.Peer(t, "sumo")
	script := exec.Command(testenv.Peer(t, "python3"), "-B", testenv.Corpus(t, "tools/sumo_streets.py"), buildBinary(t), "--count", "12")
	out, err := script.CombinedOutput()
	t.Logf("%s", out)
	if err != nil {
		t.Error(err)
	}
}

func TestTurnsThatCannotFlowFreelyDoNoHarmInSUMO(t *testing.T) {
	for _, name := range []string{"right-turn-on-red", "shared-lane-right-turn"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			testenv.Peer(t, "sumo")
			scenario := testenv.Corpus(t, "faults/sumo/"+name+"/s.sumocfg")
			programs, _ := optimizedPrograms(t, scenario)
			if own, optimized := sumoDelay(t, 2, scenario), sumoDelay(t, 2, scenario, programs); optimized > own {
				t.Errorf("mean delay rises from %.1f to %.1f s", own, optimized)
			}
		})
	}
}

func TestAnImportedScenarioGivesTheSamePlan(t *testing.T) {
	scenario, imported := filepath.Join(testenv.Root(), "testdata", "sumo", "avenue.sumocfg"), filepath.Join(t.TempDir(), "study.yaml")
	retime(t, "import", scenario, "-o", imported)
	var results [2]struct{ Intersections, After json.RawMessage }
	for i, path := range []string{scenario, imported} {
		if err := json.Unmarshal([]byte(retime(t, "optimize", path, "--json")), &results[i]); err != nil {
			t.Fatal(err)
		}
	}
	if len(results[0].After) == 0 || !bytes.Equal(results[0].Intersections, results[1].Intersections) || !bytes.Equal(results[0].After, results[1].After) {
		t.Errorf("%s\n%s", results[0], results[1])
	}
}

// variedPlans gives the designed plans a random common cycle, greens changed by about a
// fifth, and random offsets.
func variedPlans(n *coordination.Network, r *rand.Rand) coordination.Plans {
	plans := coordination.Design(n, coordination.DesignOptions{Cycle: timing.Tenths(45+r.IntN(76)) * timing.Second}).Plans
	for _, s := range n.Signals {
		plan := plans[s.ID]
		bounds := timing.NewBounds(s, plan, n.Standard, false)
		for i, t := range plan.Phases {
			plan.Phases[i].Split += (t.Green().Seconds() * timing.Seconds(math.Expm1(0.2*r.NormFloat64()))).Tenths()
		}
		plans[s.ID] = bounds.Fit(plan, plan.Cycle)
		plans[s.ID].Offset = timing.Tenths(r.IntN(int(plan.Cycle/timing.Second))) * timing.Second
	}
	return plans
}

func ranks(values []float64) []float64 {
	sorted := slices.Sorted(slices.Values(values))
	ranked := make([]float64, len(values))
	for i, v := range values {
		ranked[i] = float64(slices.Index(sorted, v))
	}
	return ranked
}

// BenchmarkRankAgainstSUMO reports Spearman's correlation with SUMO's delay over 30 varied plans, for
// the flow model's delay and for the HCM's.
func BenchmarkRankAgainstSUMO(b *testing.B) {
	for name := range sumoTargets {
		b.Run(name, func(b *testing.B) {
			scenario, programs := sumoScenario(b, name), filepath.Join(b.TempDir(), "plan.add.xml")
			s, err := input.Load(scenario, input.Options{})
			config, readErr := os.ReadFile(scenario)
			if err := cmp.Or(err, readErr); err != nil {
				b.Fatal(err)
			}
			n, r := s.Periods[0].Network, rand.New(rand.NewPCG(1, 1))
			var model, hcm, simulated []float64
			for range 30 * b.N {
				plans := variedPlans(n, r)
				data, _, err := sumo.Export(scenario, config, n, plans)
				if err := cmp.Or(err, os.WriteFile(programs, data, 0o600)); err != nil {
					b.Fatal(err)
				}
				e := coordination.Evaluate(n, plans)
				model, hcm, simulated = append(model, e.Model.Delay), append(hcm, e.Delay), append(simulated, sumoDelay(b, 2, scenario, programs))
			}
			b.ReportMetric(stat.Correlation(ranks(model), ranks(simulated), nil), "spearman")
			b.ReportMetric(stat.Correlation(ranks(hcm), ranks(simulated), nil), "spearman-hcm")
		})
	}
}

// BenchmarkOptimizeAgainstSUMOScripts times the whole process beside SUMO's Webster and offset scripts together.
func BenchmarkOptimizeAgainstSUMOScripts(b *testing.B) {
	scenario, binary := sumoScenario(b, "ingolstadt7"), buildBinary(b)
	out, err := exec.Command(testenv.Peer(b, "python3"), testenv.Corpus(b, "tools/sumo_peer.py"), scenario, "--seeds", "1").Output()
	if err != nil {
		b.Fatal(err)
	}
	scripts := math.Inf(1)
	for line := range bytes.Lines(out) {
		var run struct {
			Setup   string
			Seconds float64 `json:"wall_s"`
		}
		if json.Unmarshal(line, &run) == nil && bytes.HasSuffix([]byte(run.Setup), []byte("+offsets")) {
			scripts = min(scripts, run.Seconds)
		}
	}
	for b.Loop() {
		decodeOutput(b, exec.Command(binary, "optimize", scenario, "--json"), new(any))
	}
	b.ReportMetric(scripts/(b.Elapsed()/time.Duration(b.N)).Seconds(), "times-as-fast")
	b.ReportMetric(scripts, "scripts-s")
}

// BenchmarkOptimizeAgainstTheRelease times the whole process on Tempe beside the binary that
// RETIME_RELEASE names, turn about.
func BenchmarkOptimizeAgainstTheRelease(b *testing.B) {
	release := os.Getenv("RETIME_RELEASE")
	if release == "" {
		b.Skip("needs RETIME_RELEASE, the path of an earlier binary")
	}
	binaries := [2]string{release, buildBinary(b)}
	for _, name := range []string{"tempe-city", "us60-grand-ave-am"} {
		b.Run(name, func(b *testing.B) {
			model := testenv.Corpus(b, "data/utdf/"+name+".csv")
			var took [2]time.Duration
			for b.Loop() {
				for i, binary := range binaries {
					started := time.Now()
					decodeOutput(b, exec.Command(binary, "optimize", model, "--json"), new(any))
					took[i] += time.Since(started)
				}
			}
			b.ReportMetric(took[1].Seconds()/took[0].Seconds(), "times-as-long")
			b.ReportMetric(took[1].Seconds()/float64(b.N), "s")
		})
	}
}
