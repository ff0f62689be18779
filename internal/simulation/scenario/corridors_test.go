package scenario_test

import (
	"encoding/xml"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"retime/coordination"
	"retime/internal/job"
	"retime/internal/testenv"
)

// BenchmarkCorridorsInSUMO runs three timings of two real corridors on NEMA controllers: today's, the
// optimiser's, and the optimiser's with --control pretimed. Its results are the metrics, not the time.
func BenchmarkCorridorsInSUMO(b *testing.B) {
	for _, c := range []struct{ file, corridor string }{{"apache-trail", "apache-trail"}, {"us60-grand-ave-am", "grand-ave"}} {
		for _, name := range []string{"present", "plan", "pretimed"} {
			b.Run(c.corridor+"/"+name, func(b *testing.B) {
				path := testenv.Corpus(b, "data/utdf/"+c.file+".csv")
				choice := job.Choice{Only: []string{c.corridor}}
				period := open(b, path, choice)
				if name == "pretimed" {
					choice.Control = job.Pretimed
				}
				if name != "present" {
					period.Running = optimized(b, open(b, path, choice))
				}
				score(b, period, path)
			})
		}
	}
}

func open(b *testing.B, path string, choice job.Choice) job.Period {
	s, err := job.Read(path, choice)
	if err != nil {
		b.Fatal(err)
	}
	j, err := job.Choose(s, path, choice)
	if err != nil {
		b.Fatal(err)
	}
	return j.Periods[0]
}

// optimized searches as the command does by default. A signal that it leaves alone keeps its timing.
func optimized(b *testing.B, p job.Period) coordination.Plans {
	best, err := p.Optimize(b.Context(), job.OptimizeOptions{})
	if err != nil {
		b.Fatal(err)
	}
	plans := maps.Clone(p.Running)
	maps.Copy(plans, best.Plans)
	return plans
}

// score reports the time that a vehicle loses on the road or waiting to enter it, over the whole demand.
func score(b *testing.B, p job.Period, source string) {
	const seeds, end = 3, "5400" // half an hour after the demand ends
	dir := b.TempDir()
	config := filepath.Join(dir, "a.sumocfg")
	exported, err := p.ExportSUMO(source, nil, config, nil)
	if err != nil {
		b.Fatal(err)
	}
	for _, file := range exported.Files {
		if err := os.WriteFile(file.Path, file.Data, 0o600); err != nil {
			b.Fatal(err)
		}
	}
	var delay, unfinished, unentered float64
	for seed := 1; seed <= seeds; seed++ {
		path := filepath.Join(dir, "trips.xml")
		run := exec.CommandContext(b.Context(), testenv.Peer(b, "sumo"), "-c", config, "-X", "never", "-W", "--no-step-log", "--seed", strconv.Itoa(seed), "--end", end,
			"--tripinfo-output", path, "--tripinfo-output.write-unfinished", "--tripinfo-output.write-undeparted")
		if out, err := run.CombinedOutput(); err != nil {
			b.Fatalf("%v\n%s", err, out)
		}
		var trips struct {
			All []struct {
				Depart  float64 `xml:"depart,attr"`
				Arrival float64 `xml:"arrival,attr"`
				Loss    float64 `xml:"timeLoss,attr"`
				Waiting float64 `xml:"departDelay,attr"`
			} `xml:"tripinfo"`
		}
		data, err := os.ReadFile(path)
		if err != nil || xml.Unmarshal(data, &trips) != nil || len(trips.All) != exported.Scenario.Vehicles {
			b.Fatalf("%d trips of %d vehicles: %v", len(trips.All), exported.Scenario.Vehicles, err)
		}
		var mean float64
		for _, trip := range trips.All {
			mean += (trip.Loss + trip.Waiting) / float64(len(trips.All))
			switch {
			case trip.Depart < 0:
				unentered++
			case trip.Arrival < 0:
				unfinished++
			}
		}
		b.Logf("seed %d: %.1f s", seed, mean)
		delay += mean / seeds
	}
	b.ReportMetric(delay, "s/vehicle")
	b.ReportMetric(unentered/seeds, "unentered")
	b.ReportMetric(unfinished/seeds, "unfinished")
}
