package sumo_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"retime/coordination"
	"retime/internal/format/input"
	"retime/internal/simulation/scenario"
	"retime/internal/testenv"
)

func network(t *testing.T, path string) *coordination.Network {
	t.Helper()
	s, err := input.Load(path, input.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return s.Periods[0].Network
}

func volumes(n *coordination.Network) (all []string) {
	for _, signal := range n.Signals {
		for _, j := range signal.Junctions {
			for _, a := range j.Approaches {
				for _, m := range a.Movements {
					if m.Volume > 0 {
						all = append(all, fmt.Sprint(a.Bound.Bound(), m.Turn, " ", math.Round(float64(m.Volume))))
					}
				}
			}
		}
	}
	slices.Sort(all)
	return all
}

func TestAnExportedScenarioHasItsStudysVolumes(t *testing.T) {
	for _, name := range []string{"testdata/utdf/mill-road.csv", "testdata/pair.yaml"} {
		n := network(t, filepath.Join(testenv.Root(), name))
		plans := coordination.Design(n, coordination.DesignOptions{}).Plans
		s, err := scenario.New(n, plans, scenario.Options{Names: scenario.Names{Network: "n.xml", Routes: "r.xml", Programs: "a.xml"}})
		if err != nil {
			t.Fatal(err)
		}
		dir := t.TempDir()
		for file, data := range map[string][]byte{"n.xml": s.Network, "r.xml": s.Routes, "a.xml": s.Programs, "s.sumocfg": s.Config} {
			if err := os.WriteFile(filepath.Join(dir, file), data, 0o600); err != nil {
				t.Fatal(err)
			}
		}
		if got, want := volumes(network(t, filepath.Join(dir, "s.sumocfg"))), volumes(n); !slices.Equal(got, want) {
			t.Errorf("%s:\n got %v\nwant %v", name, got, want)
		}
	}
}
