package cli

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"retime/internal/testenv"
)

// writeLongLog repeats Oregon's three hours, in order of time, until the log has ten million events.
func writeLongLog(b *testing.B, oneSignal bool) string {
	source := must(os.Open(testenv.Corpus(b, "data/events/oregon/events.csv.gz")))
	defer func() { _ = source.Close() }()
	rows := must(csv.NewReader(must(gzip.NewReader(source))).ReadAll())[1:]
	rows = slices.DeleteFunc(rows, func(row []string) bool { return oneSignal && row[1] != "227" })
	slices.SortStableFunc(rows, func(x, y []string) int { return cmp.Compare(x[0], y[0]) })
	const layout = "2006-01-02 15:04:05.000"
	times := make([]time.Time, len(rows))
	for i, row := range rows {
		times[i] = must(time.Parse(layout, row[0]))
	}
	file := must(os.Create(filepath.Join(b.TempDir(), "events.csv")))
	w := bufio.NewWriter(file)
	fmt.Fprintln(w, "TimeStamp,DeviceId,EventId,Parameter")
	for i := range 10_000_000 {
		at := times[i%len(rows)].Add(time.Duration(i/len(rows)) * 3 * time.Hour)
		fmt.Fprintln(w, at.Format(layout)+","+strings.Join(rows[i%len(rows)][1:], ","))
	}
	if err := cmp.Or(w.Flush(), file.Close()); err != nil {
		b.Fatal(err)
	}
	return file.Name()
}

// BenchmarkEvents sets the whole process, with every measure, beside a bare pass of encoding/csv over the same file.
func BenchmarkEvents(b *testing.B) {
	binary := buildBinary(b)
	for _, signals := range []int{3, 1} {
		b.Run(fmt.Sprint("signals=", signals), func(b *testing.B) {
			log := writeLongLog(b, signals == 1)
			var ours, bare, processor time.Duration
			var megabytes float64
			for b.Loop() {
				started := time.Now()
				file := must(os.Open(log))
				reader := csv.NewReader(file)
				reader.ReuseRecord = true
				for err := error(nil); err == nil; {
					_, err = reader.Read()
				}
				_ = file.Close()
				bare += time.Since(started)

				process := exec.Command(binary, "events", log, "--detectors", testenv.Corpus(b, "data/events/oregon/detectors.csv"), "--json")
				started = time.Now()
				if err := process.Run(); err != nil {
					b.Fatal(err)
				}
				ours += time.Since(started)
				processor += process.ProcessState.UserTime() + process.ProcessState.SystemTime()
				megabytes = max(megabytes, float64(process.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1000)
			}
			b.ReportMetric(ours.Seconds()/float64(b.N), "s")
			b.ReportMetric(ours.Seconds()/bare.Seconds(), "×csv")
			b.ReportMetric(processor.Seconds()/bare.Seconds(), "×csv-cpu")
			b.ReportMetric(megabytes, "MB")
		})
	}
}
