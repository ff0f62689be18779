package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// writeCity writes a synthetic study of four-leg dual-ring signals. Each row is a corridor,
// and in a grid so is each column.
func writeCity(b *testing.B, rows, columns int, grid bool) string {
	file, err := os.Create(filepath.Join(b.TempDir(), "city.yaml"))
	if err != nil {
		b.Fatal(err)
	}
	w, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 2))
	id := func(row, column int) string { return fmt.Sprintf("r%dc%d", row, column) }
	fmt.Fprint(w, "version: 1\nstandard: mutcd\nunits: metric\nintersections:\n")
	for i := range rows * columns {
		row, column := i/columns, i%columns
		fmt.Fprintf(w, "  - id: %s\n    approaches:\n", id(row, column))
		var volumes []string
		for _, a := range []struct {
			id                                 string
			row, column, left, through, volume int
		}{{"EB", row, column - 1, 5, 2, 700}, {"WB", row, column + 1, 1, 6, 550}, {"NB", row + 1, column, 3, 8, 350}, {"SB", row - 1, column, 7, 4, 300}} {
			fmt.Fprintf(w, "      - id: %s\n        speed: 50\n        clear_distance: 24\n", a.id)
			if a.column >= 0 && a.column < columns && (a.row == row || grid && a.row >= 0 && a.row < rows) {
				fmt.Fprintf(w, "        from: %s\n        length: %d\n", id(a.row, a.column), 250+((row+a.row)*53+(column+a.column)*37)%300)
			}
			fmt.Fprintf(w, "        lanes: [{turns: L, count: 1, phases: [%d]}, {turns: TR, count: 2, phases: [%d]}]\n", a.left, a.through)
			volumes = append(volumes, fmt.Sprintf("%sL: %d, %[1]sT: %[3]d, %[1]sR: %[4]d", a.id, 40+random.IntN(60), a.volume+random.IntN(100), 40+random.IntN(60)))
		}
		fmt.Fprintf(w, "    phases: [{id: 1}, {id: 2}, {id: 3}, {id: 4}, {id: 5}, {id: 6}, {id: 7}, {id: 8}]\n"+
			"    rings: [[[1, 2], [3, 4]], [[5, 6], [7, 8]]]\n    coordinated: [2, 6]\n    volumes: {peak: {%s}}\n", strings.Join(volumes, ", "))
	}
	fmt.Fprint(w, "corridors:\n")
	corridor := func(name string, n int, at func(int) string) {
		ids := make([]string, n)
		for i := range ids {
			ids[i] = at(i)
		}
		fmt.Fprintf(w, "  - {id: %s, intersections: [%s]}\n", name, strings.Join(ids, ", "))
	}
	for row := range rows {
		corridor(fmt.Sprint("row", row), columns, func(column int) string { return id(row, column) })
	}
	for column := 0; grid && column < columns; column++ {
		corridor(fmt.Sprint("column", column), rows, func(row int) string { return id(row, column) })
	}
	if err := cmp.Or(w.Flush(), file.Close()); err != nil {
		b.Fatal(err)
	}
	return file.Name()
}

// BenchmarkCityGrowth runs the whole process on 500 and on 5,000 signals, in turn.
func BenchmarkCityGrowth(b *testing.B) {
	binary := buildBinary(b)
	for _, command := range []string{"design", "optimize"} {
		for _, shape := range []struct {
			name  string
			sizes [2][2]int
		}{{"corridors", [2][2]int{{50, 10}, {500, 10}}}, {"grid", [2][2]int{{20, 25}, {50, 100}}}} {
			b.Run(command+"/"+shape.name, func(b *testing.B) {
				var studies [2]string
				for i, size := range shape.sizes {
					studies[i] = writeCity(b, size[0], size[1], shape.name == "grid")
				}
				var seconds, megabytes [2]float64
				for b.Loop() {
					for i, study := range studies {
						process, started := exec.Command(binary, command, study, "-o", study+".plan"), time.Now()
						if err := process.Run(); err != nil {
							b.Fatal(err)
						}
						seconds[i] += time.Since(started).Seconds()
						megabytes[i] = max(megabytes[i], float64(process.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1000)
					}
				}
				b.ReportMetric(seconds[1]/float64(b.N), "s/5000")
				b.ReportMetric(megabytes[1], "MB/5000")
				b.ReportMetric(seconds[1]/seconds[0], "×time")
				b.ReportMetric(megabytes[1]/megabytes[0], "×memory")
			})
		}
	}
}
