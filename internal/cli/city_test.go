package cli

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"retime/internal/format/input"
	"retime/internal/testenv"
)

// retime runs a command in this process, and fails the test unless it exits with 0.
func retime(t testing.TB, args ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	if status := run(t.Context(), args, strings.NewReader(""), &stdout, &stderr); status != exitDone {
		t.Fatalf("retime %s: exit status %d\n%s%s", strings.Join(args, " "), status, stdout.String(), stderr.String())
	}
	return stdout.String()
}

type timedJunctions struct {
	Intersections []struct {
		ID     string
		Phases []struct {
			ID     string
			Yellow float64
			AllRed float64 `json:"all_red"`
		}
	}
}

func TestEveryRealNetworkGetsASafePlan(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(testenv.Corpus(t, "data/utdf"), "*.csv"))
	if err != nil || len(paths) == 0 {
		t.Fatal("no networks in the corpus", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			plan := filepath.Join(t.TempDir(), "plan.yaml")
			retime(t, "design", path, "-o", plan)
			var validated timedJunctions
			if err := json.Unmarshal([]byte(retime(t, "validate", path, "--plan", plan, "--json")), &validated); err != nil {
				t.Fatal(err)
			}
			clearances := map[[2]string][2]float64{}
			for _, junction := range validated.Intersections {
				for _, p := range junction.Phases {
					clearances[[2]string{junction.ID, p.ID}] = [2]float64{p.Yellow, p.AllRed}
				}
			}
			s, err := input.Load(path, input.Options{})
			if err != nil {
				t.Fatal(err)
			}
			phased, planned := 0, 0
			for _, signal := range s.Periods[0].Network.Signals {
				for i, phase := range signal.Phases {
					got, ok := clearances[[2]string{signal.ID, string(phase.ID)}]
					if i == 0 {
						phased++
					}
					if i == 0 && ok {
						planned++
					}
					if ok && (phase.Yellow != nil && got[0] < float64(phase.Yellow.Seconds()) || phase.AllRed != nil && got[1] < float64(phase.AllRed.Seconds())) {
						t.Errorf("phase %s at %s has clearances of %v, down from %v and %v", phase.ID, signal.ID, got, phase.Yellow, phase.AllRed)
					}
				}
			}
			if t.Logf("%d of %d controllers planned", planned, phased); 100*planned < 95*phased {
				t.Error("that is under 95%")
			}
		})
	}
}

// BenchmarkDesignCity designs 227 controllers and writes their plan. It reports the time as a
// multiple of what encoding/csv takes to read the file, and the memory taken from the system.
func BenchmarkDesignCity(b *testing.B) {
	path, plan := testenv.Corpus(b, "data/utdf/tempe-city.csv"), filepath.Join(b.TempDir(), "plan.yaml")
	var reading time.Duration
	for b.Loop() {
		retime(b, "design", path, "-o", plan)
		b.StopTimer()
		runtime.GC()
		started := time.Now()
		readCSV(b, path)
		reading += time.Since(started)
		b.StartTimer()
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(b.Elapsed())/float64(reading), "×csv")
	b.ReportMetric(float64(memory.Sys)/1e6, "MB")
}

func readCSV(b *testing.B, path string) {
	file, err := os.Open(path)
	if err != nil {
		b.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	reader := csv.NewReader(file)
	reader.FieldsPerRecord, reader.LazyQuotes = -1, true
	for err == nil {
		_, err = reader.Read()
	}
	if !errors.Is(err, io.EOF) {
		b.Fatal(err)
	}
}

func BenchmarkStartUp(b *testing.B) {
	for b.Loop() {
		run(b.Context(), []string{"settings"}, nil, io.Discard, io.Discard)
	}
}
