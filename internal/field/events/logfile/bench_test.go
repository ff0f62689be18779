package logfile

import (
	"bufio"
	"encoding/csv"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
	"time"
)

// synthetic writes a log of interleaved signals, with 40 events a second.
func synthetic(t testing.TB, rows int, utah bool) string {
	path := filepath.Join(t.TempDir(), "log.csv")
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	out := bufio.NewWriter(file)
	layout, head := "2006-01-02 15:04:05.000", "TimeStamp,DeviceId,EventId,Parameter\n"
	if utah {
		layout, head = "1/2/2006 15:04:05.0", "LocationIdentifier,Timestamp,EventCode,EventParam\n"
	}
	_, _ = out.WriteString(head)
	start, stamp := time.Date(2024, 5, 13, 15, 0, 0, 0, time.UTC), ""
	random := rand.New(rand.NewPCG(1, 2))
	for i := range rows {
		if i%4 == 0 {
			stamp = start.Add(time.Duration(i/4) * time.Second / 10).Format(layout)
		}
		first, second := stamp, strconv.Itoa(227+random.IntN(20))
		if utah {
			first, second = second, first
		}
		code := []string{"82", "81", "82", "81", "82", "81", "43", "3"}[random.IntN(8)]
		_, _ = out.WriteString(first + "," + second + "," + code + "," + strconv.Itoa(1+random.IntN(40)) + "\n")
	}
	if err := errors.Join(out.Flush(), file.Close()); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestRowsAllocateNothing(t *testing.T) {
	const rows = 200_000
	paths := []string{synthetic(t, rows, true)}
	allocations := testing.AllocsPerRun(1, func() {
		if _, _, err := Read(t.Context(), paths, Options{}); err != nil {
			t.Fatal(err)
		}
	})
	if allocations > rows/100 {
		t.Errorf("%v allocations for %d rows", allocations, rows)
	}
}

// BenchmarkRead gives the time of Read as a share of a bare pass of encoding/csv, on one core.
func BenchmarkRead(b *testing.B) {
	for name, utah := range map[string]bool{"oregon": false, "utah": true} {
		b.Run(name, func(b *testing.B) {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
			path := synthetic(b, 10_000_000, utah)
			var ours, bare time.Duration
			for b.Loop() {
				start := time.Now()
				if _, _, err := Read(b.Context(), []string{path}, Options{}); err != nil {
					b.Fatal(err)
				}
				ours += time.Since(start)
				start = time.Now()
				file, err := os.Open(path)
				in := csv.NewReader(file)
				in.ReuseRecord = true
				for err == nil {
					_, err = in.Read()
				}
				bare += time.Since(start)
				_ = file.Close()
			}
			b.ReportMetric(ours.Seconds()/bare.Seconds(), "of-csv")
		})
	}
}
