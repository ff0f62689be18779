package verification

import (
	"context"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"

	"retime/internal/simulation/runner"
)

// stopwatch sums nanoseconds. The processor's time, ours and SUMO's, is the steadier on a busy machine.
type stopwatch struct{ wall, cpu int64 }

func (s *stopwatch) time(b *testing.B, work func() error) {
	s.add(-1)
	if err := work(); err != nil {
		b.Fatal(err)
	}
	s.add(1)
}

func (s *stopwatch) add(sign int64) {
	s.wall += sign * time.Now().UnixNano()
	for _, who := range []int{syscall.RUSAGE_SELF, syscall.RUSAGE_CHILDREN} {
		var used syscall.Rusage
		_ = syscall.Getrusage(who, &used) // it fails only for another who
		s.cpu += sign * (used.Utime.Nano() + used.Stime.Nano())
	}
}

// BenchmarkAgainstBareSUMO reports the time of a verification over that of the same runs spread over the
// cores: "bare" ones write only their trips, without which they give no delay, and "mute" ones nothing.
func BenchmarkAgainstBareSUMO(b *testing.B) {
	for _, study := range []string{"pair.yaml", "utdf/mill-road.csv"} {
		b.Run(study, func(b *testing.B) {
			e, _, sumo := presentTwice(b, "testdata/"+study)
			seeds := (runtime.GOMAXPROCS(0) + 1) / timings
			runBare := bareRuns(b, e, sumo, seeds)
			var mute, bare, whole stopwatch
			for b.Loop() {
				mute.time(b, func() error { return runBare() })
				bare.time(b, func() error { return runBare("--tripinfo-output", tripsFile) })
				whole.time(b, func() error {
					_, err := e.Run(b.Context(), sumo, seeds, func() {})
					return err
				})
			}
			b.ReportMetric(float64(whole.wall)/float64(bare.wall), "wall/bare")
			b.ReportMetric(float64(whole.cpu)/float64(bare.cpu), "cpu/bare")
			b.ReportMetric(float64(whole.cpu)/float64(mute.cpu), "cpu/mute")
		})
	}
}

// bareRuns writes the inputs of an experiment, and returns a function that only runs SUMO on them.
func bareRuns(b *testing.B, e *Experiment, sumo *runner.SUMO, seeds int) func(more ...string) error {
	folders := make([]string, timings*seeds)
	arguments := make([][]string, len(folders))
	for i := range folders {
		folders[i] = b.TempDir()
		seed := i/timings + 1
		run, err := e.prepare(runner.Folder(folders[i]), i%timings, seed)
		if err != nil {
			b.Fatal(err)
		}
		arguments[i] = append(run.arguments, "-X", "never", "-W", "--no-step-log", "--seed", strconv.Itoa(seed), "--end", strconv.Itoa(int(e.end)))
	}
	return func(more ...string) error {
		return runner.InParallel(b.Context(), len(folders), func(ctx context.Context, i int) error {
			command := exec.CommandContext(ctx, sumo.Path, slices.Concat(arguments[i], more)...)
			command.Dir = folders[i]
			return command.Run()
		})
	}
}
