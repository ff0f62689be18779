package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"retime/internal/testenv"
)

// milpArtery has the corpus's script write a synthetic arterial and solve it with CBC.
// It returns the study's path, the widest equal band and CBC's own running time.
func milpArtery(t testing.TB, signals, seed int, flags ...string) (path string, band, seconds float64) {
	t.Helper()
	script, python := testenv.Corpus(t, "tools/maxband_milp.py"), testenv.Peer(t, "python3")
	testenv.Peer(t, "cbc")
	path = filepath.Join(t.TempDir(), "artery.yaml")
	var solved struct {
		Band    float64 `json:"band_s"`
		Seconds float64 `json:"cbc_s"`
	}
	decodeOutput(t, exec.Command(python, append([]string{script, strconv.Itoa(signals), strconv.Itoa(seed), path}, flags...)...), &solved)
	return path, solved.Band, solved.Seconds
}

func decodeOutput(t testing.TB, cmd *exec.Cmd, into any) {
	t.Helper()
	out, err := cmd.Output()
	if err == nil {
		err = json.Unmarshal(out, into)
	}
	if err != nil {
		t.Fatalf("%v: %v", cmd.Args, err)
	}
}

type coordinatedArtery struct {
	Intersections []struct {
		Cycle  float64
		Phases []shownPhase
	}
	Corridors []struct {
		Outbound float64 `json:"band_outbound"`
		Inbound  float64 `json:"band_inbound"`
	}
}

type shownPhase struct {
	ID           string
	Start, Green float64
}

// arteryArrivals returns the travel time from the first signal to each. It is the same both ways.
func arteryArrivals(t *testing.T, path string) []float64 {
	t.Helper()
	var artery struct {
		Intersections []struct {
			Approaches []struct{ Length, Speed float64 }
		}
	}
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, &artery)
	}
	if err != nil {
		t.Fatal(err)
	}
	var arrivals []float64
	total := 0.0
	for _, junction := range artery.Intersections {
		eastbound := junction.Approaches[0]
		total += eastbound.Length / (eastbound.Speed / 3.6)
		arrivals = append(arrivals, total)
	}
	return arrivals
}

// band sends a car along the artery every 0.01 s, and returns the longest run that meets
// only green. The direction is 1 or -1.
func (c coordinatedArtery) band(phase string, arrivals []float64, direction float64) float64 {
	cycle := c.Intersections[0].Cycle
	run, longest := 0, 0
	for car := range int(200 * cycle) {
		run++
		for i, junction := range c.Intersections {
			p := junction.Phases[slices.IndexFunc(junction.Phases, func(p shownPhase) bool { return p.ID == phase })]
			if math.Mod((float64(car)+0.5)/100+direction*arrivals[i]-p.Start+100*cycle, cycle) >= p.Green {
				run = 0
				break
			}
		}
		longest = max(longest, run)
	}
	return float64(longest) / 100
}

func TestEqualBandsMatchCBC(t *testing.T) {
	for _, signals := range []int{3, 4, 6, 9, 13, 20} {
		for _, flags := range [][]string{nil, {"--sequence"}} {
			t.Run(fmt.Sprint(signals, flags), func(t *testing.T) {
				t.Parallel()
				path, want, _ := milpArtery(t, signals, signals, flags...)
				var plan coordinatedArtery
				decodeOutput(t, exec.Command("retime", append([]string{"coordinate", path, "--ratio", "1", "--json"}, flags...)...), &plan)
				arrivals := arteryArrivals(t, path)
				out, in := plan.band("2", arrivals, 1), plan.band("6", arrivals, -1)
				t.Logf("%.2f s short of CBC's %.2f s", want-min(out, in), want)
				if got := min(out, in); got < want-1 || got > want+0.02 {
					t.Errorf("bands of %.2f and %.2f s, want up to 1 s under %.2f s", out, in, want)
				}
				if c := plan.Corridors[0]; math.Abs(c.Outbound-out) > 0.02 || math.Abs(c.Inbound-in) > 0.02 {
					t.Errorf("reports %+v, but cars find %.2f and %.2f s", c, out, in)
				}
			})
		}
	}
}

func buildBinary(b testing.TB) string {
	binary := filepath.Join(b.TempDir(), "retime.exe")
	if out, err := exec.Command("go", "build", "-o", binary, "retime/cmd/retime").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	return binary
}

// BenchmarkCoordinateAgainstCBC times both whole processes on one artery of 50 signals.
func BenchmarkCoordinateAgainstCBC(b *testing.B) {
	path, want, cbcSeconds := milpArtery(b, 50, 1)
	binary := buildBinary(b)
	var plan coordinatedArtery
	for b.Loop() {
		decodeOutput(b, exec.Command(binary, "coordinate", path, "--ratio", "1", "--json"), &plan)
	}
	b.ReportMetric(cbcSeconds/(b.Elapsed()/time.Duration(b.N)).Seconds(), "times-as-fast")
	b.ReportMetric(cbcSeconds, "cbc-s")
	b.ReportMetric(want-min(plan.Corridors[0].Outbound, plan.Corridors[0].Inbound), "s-short")
}
