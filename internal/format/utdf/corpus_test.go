package utdf

import (
	"bytes"
	"encoding/csv"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"retime/internal/study"
	"retime/internal/testenv"
	"retime/timing"
)

func eachCorpusFile(t *testing.T, test func(t *testing.T, name string, data []byte)) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(testenv.Corpus(t, "data/utdf"), "*.csv"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no files: %v", err)
	}
	for _, path := range paths {
		name := filepath.Base(path)
		t.Run(name, func(t *testing.T) { test(t, name, testenv.ReadCorpus(t, "data/utdf/"+name)) })
	}
}

func build(t testing.TB, data []byte) *study.Study {
	t.Helper()
	s, err := study.Build(mustImport(t, string(data)), ".")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// cellAt is a cell's section, record, node and column.
type cellAt [4]string

// plainCells reads a file with encoding/csv, apart from the code under test.
func plainCells(t testing.TB, data []byte) map[cellAt]string {
	t.Helper()
	reader := csv.NewReader(bytes.NewReader(data))
	reader.FieldsPerRecord, reader.LazyQuotes = -1, true
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	cells := map[cellAt]string{}
	var section string
	var header []string
	for _, row := range rows {
		switch {
		case strings.HasPrefix(row[0], "["):
			section, header = row[0], nil
		case row[0] == "RECORDNAME":
			header = row
		default:
			for i := 2; i < min(len(row), len(header)); i++ {
				if row[i] != "" {
					cells[cellAt{section, row[0], row[1], header[i]}] = row[i]
				}
			}
		}
	}
	return cells
}

func plainNumber(cell string) float64 {
	value, _ := strconv.ParseFloat(cell, 64)
	return value
}

var computedRecords = regexp.MustCompile(`(?m)^(Start|End|Yield|Yield170|Local\w+|ActGreen|MinSplit|LostTime|Lane Group Flow),.*\n`)

func TestStartsAndFlowsMatchSynchros(t *testing.T) {
	var starts, goodStarts, flows, goodFlows int
	eachCorpusFile(t, func(t *testing.T, _ string, data []byte) {
		synchro := plainCells(t, data)
		for _, s := range build(t, computedRecords.ReplaceAll(data, nil)).Periods[0].Network.Signals {
			if s.Present != nil {
				for i, start := range s.Present.Starts() {
					starts++
					if want := plainNumber(synchro[cellAt{"[Phases]", "Start", s.ID, "D" + string(s.Present.Phases[i].ID)}]); start == tenths(want) {
						goodStarts++
					} else {
						t.Errorf("controller %s, phase %s starts at %v, and in Synchro at %v", s.ID, s.Present.Phases[i].ID, start, want)
					}
				}
			}
			for _, j := range s.Junctions {
				for _, a := range j.Approaches {
					var got, want float64
					for _, m := range a.Movements {
						got += float64(m.Flow())
					}
					for _, turn := range []string{"U", "L2", "L", "T", "R", "R2"} {
						want += plainNumber(synchro[cellAt{"[Lanes]", "Lane Group Flow", j.ID, a.Bound.Bound() + turn}])
					}
					// Synchro rounds each movement's flow to a whole vehicle.
					if flows++; math.Abs(got-want) <= 0.5*float64(len(a.Movements))+1e-6 {
						goodFlows++
					} else {
						t.Errorf("junction %s, %s carries %.1f, and in Synchro %v", j.ID, a.Bound.Bound(), got, want)
					}
				}
			}
		}
	})
	t.Logf("%d of %d starts and %d of %d approach flows match", goodStarts, starts, goodFlows, flows)
}

// Synchro gives a saturation flow on red only to lanes from which some turn may go on red.
func TestLanesThatSynchroServesOnRedHaveATurnOnRed(t *testing.T) {
	var served, found int
	eachCorpusFile(t, func(t *testing.T, _ string, data []byte) {
		synchro := plainCells(t, data)
		for _, s := range build(t, data).Periods[0].Network.Signals {
			for _, j := range s.Junctions {
				for _, a := range j.Approaches {
					right := a.Bound.Bound() + "R"
					if s.Present == nil || plainNumber(synchro[cellAt{"[Lanes]", "SatFlowRTOR", j.ID, right}]) == 0 {
						continue
					}
					served++
					if slices.ContainsFunc(a.Lanes, func(g timing.LaneGroup) bool {
						return slices.ContainsFunc(g.Turns, func(turn timing.LaneTurn) bool { return turn.OnRed || turn.Free })
					}) {
						found++
					} else {
						t.Errorf("junction %s: %s waits for green", j.ID, right)
					}
				}
			}
		}
	})
	t.Logf("%d of %d right-turn lanes go on red or are free", found, served)
}

func TestImportedStudiesSurviveWritingAndReading(t *testing.T) {
	eachCorpusFile(t, func(t *testing.T, _ string, data []byte) {
		direct := build(t, data)
		text, err := study.Marshal(direct.Document)
		if err != nil {
			t.Fatal(err)
		}
		doc, err := study.Parse("study.yaml", text)
		if err != nil {
			t.Fatal(err)
		}
		again, err := study.Build(doc, ".")
		if err != nil {
			t.Fatal(err)
		}
		got, want := again.Periods[0], direct.Periods[0]
		for i, s := range want.Network.Signals {
			equal(t, "signal "+s.ID, got.Network.Signals[i], s)
		}
		equal(t, "the rest", []any{got.Network.Corridors, got.Unsignalised, again.Controllers}, []any{want.Network.Corridors, want.Unsignalised, direct.Controllers})
	})
}

// The corridors are those that the corpus's own description lists, found there by another program.
func TestKnownCorridorsAreFound(t *testing.T) {
	listed := regexp.MustCompile("### `utdf/(.*?)`|Corridor: \\*\\*.*? order (.*?);")
	var found []string
	corridors := 0
	for _, match := range listed.FindAllStringSubmatch(string(testenv.ReadCorpus(t, "data/SOURCES.md")), -1) {
		if match[1] != "" {
			found = nil
			for _, c := range mustImport(t, string(testenv.ReadCorpus(t, "data/utdf/"+match[1]))).Corridors {
				found = append(found, strings.Join(c.Intersections, ", "))
				slices.Reverse(c.Intersections)
				found = append(found, strings.Join(c.Intersections, ", "))
			}
			continue
		}
		corridors++
		if want := strings.ReplaceAll(match[2], "†", ""); !strings.Contains(" "+strings.Join(found, ", | ")+",", " "+want+",") {
			t.Errorf("no corridor runs through %s", want)
		}
	}
	if corridors < 20 {
		t.Errorf("only %d corridors are listed", corridors)
	}
}

// Synchro 12's HCM 7 report for this file gives 13.4 s at node 4.
func TestGidneyAvenueDelay(t *testing.T) {
	s := build(t, testenv.ReadCorpus(t, "data/synchro-reports/gidney-ave.utdf.csv"))
	signal := s.Periods[0].Network.Signals[0]
	got := timing.Evaluate(signal, signal.Present, s.Standard, nil).Junctions[0]
	if t.Logf("%.2f s", got.Delay); got.ID != "4" || math.Abs(float64(got.Delay)-13.4) > 1 {
		t.Errorf("junction %s has a delay of %.1f s", got.ID, got.Delay)
	}
}

// BenchmarkImport reads a whole city, beside encoding/csv merely splitting it.
func BenchmarkImport(b *testing.B) {
	data := testenv.ReadCorpus(b, "data/utdf/tempe-city.csv")
	b.Run("csv", func(b *testing.B) {
		for b.Loop() {
			reader := csv.NewReader(bytes.NewReader(data))
			reader.FieldsPerRecord = -1
			if _, err := reader.ReadAll(); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("import", func(b *testing.B) {
		for b.Loop() {
			if _, err := Import("tempe-city.csv", data, Options{}); err != nil {
				b.Fatal(err)
			}
		}
	})
}
