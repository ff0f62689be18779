package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"retime/coordination"
	"retime/internal/input"
	"retime/internal/sumo"
	"retime/internal/testenv"
	"retime/timing"
)

// sumoTargets are the mean delays, in seconds, that the plans must not pass.
var sumoTargets = map[string]float64{"cologne1": 55, "cologne3": 35, "ingolstadt7": 52}

func sumoScenario(t testing.TB, name string) string {
	testenv.Peer(t, "sumo")
	return testenv.Corpus(t, "data/sumo/"+name+"/"+name+".sumocfg")
}

// sumoDelay has the corpus's script check that programs are a retiming, and simulate them.
func sumoDelay(t testing.TB, scenario, programs string, seeds int) float64 {
	var score struct {
		Delay float64 `json:"delay_s"`
	}
	decodeOutput(t, exec.Command(testenv.Peer(t, "python3"), testenv.Corpus(t, "tools/sumo_score.py"), scenario, programs, "--seeds", strconv.Itoa(seeds)), &score)
	return score.Delay
}

func TestOptimizedPlansWinInSUMO(t *testing.T) {
	for name, target := range sumoTargets {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			scenario, plan, programs := sumoScenario(t, name), filepath.Join(t.TempDir(), "plan.yaml"), filepath.Join(t.TempDir(), "plan.add.xml")
			retime(t, "optimize", scenario, "-o", plan)
			retime(t, "export", scenario, "--plan", plan, "--format", "sumo", "-o", programs)
			delay := sumoDelay(t, scenario, programs, 5)
			if t.Logf("mean delay %.1f s", delay); delay > target {
				t.Errorf("that is over %v s", target)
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
				data, _, err := sumo.Export(scenario, config, plans)
				if err := cmp.Or(err, os.WriteFile(programs, data, 0o600)); err != nil {
					b.Fatal(err)
				}
				e := coordination.Evaluate(n, plans)
				model, hcm, simulated = append(model, e.Model.Delay), append(hcm, e.Delay), append(simulated, sumoDelay(b, scenario, programs, 2))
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
