package verification

import (
	"context"
	"os/exec"
	"runtime"
	"strconv"
	"syscall"
	"testing"
	"time"

	"retime/internal/simulation/runner"
)

// stopwatch sums nanoseconds. The processor's time, ours and SUMO's, is the steadier on a busy machine.
type stopwatch struct{ wall, cpu int64 }

func (s *stopwatch) start() { s.add(-1) }
func (s *stopwatch) stop()  { s.add(1) }

func (s *stopwatch) add(sign int64) {
	s.wall += sign * time.Now().UnixNano()
	for _, who := range []int{syscall.RUSAGE_SELF, syscall.RUSAGE_CHILDREN} {
		var used syscall.Rusage
		_ = syscall.Getrusage(who, &used) // it fails only for another who
		s.cpu += sign * (used.Utime.Nano() + used.Stime.Nano())
	}
}

// BenchmarkAgainstBareSUMO reports the time of a verification over that of the same runs with no output
// at all, spread over the same cores.
func BenchmarkAgainstBareSUMO(b *testing.B) {
	e, _, sumo := presentTwice(b, "testdata/pair.yaml")
	seeds := runtime.GOMAXPROCS(0)
	folders := make([]runner.Folder, seeds)
	var run setup
	for i := range folders {
		var err error
		folders[i] = runner.Folder(b.TempDir())
		run, err = e.prepare(folders[i], Present, i+1)
		if err != nil {
			b.Fatal(err)
		}
	}
	var bare, whole stopwatch
	for b.Loop() {
		bare.start()
		err := runner.InParallel(b.Context(), timings*seeds, func(ctx context.Context, i int) error {
			command := exec.CommandContext(ctx, sumo.Path, append([]string{"-X", "never", "-W", "--no-step-log",
				"--seed", strconv.Itoa(i/timings + 1), "--end", strconv.Itoa(int(e.end))}, run.arguments...)...)
			command.Dir = string(folders[i/timings])
			return command.Run()
		})
		if err != nil {
			b.Fatal(err)
		}
		bare.stop()
		whole.start()
		if _, err := e.Run(b.Context(), sumo, seeds, func() {}); err != nil {
			b.Fatal(err)
		}
		whole.stop()
	}
	b.ReportMetric(float64(whole.wall)/float64(bare.wall), "wall/bare")
	b.ReportMetric(float64(whole.cpu)/float64(bare.cpu), "cpu/bare")
}
