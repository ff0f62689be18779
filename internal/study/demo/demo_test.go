package demo

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"retime/internal/format/input"
	"retime/timing"
)

// The sheets are noisy, but reading them must give back the truth that they were made from.
func TestSheetsGiveBackTheirTruth(t *testing.T) {
	dir := t.TempDir()
	for _, f := range Files() {
		if err := os.WriteFile(filepath.Join(dir, f.Name), f.Data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s, err := input.Load(filepath.Join(dir, Study), input.Options{})
	if err != nil || len(s.Findings) > 0 {
		t.Fatal(err, s)
	}
	for i, truth := range sites() {
		junction := &s.Periods[0].Network.Signals[i].Junctions[0]
		for _, want := range truth.volumes {
			m, _ := timing.ParseMovement(want.name)
			if got := junction.Approach(m.Bound).Movement(m.Turn).Volume; math.Abs(float64(got)/float64(want.volume)-1) > 0.08 {
				t.Errorf("%s %s: %v an hour, want about %d", truth.id, want.name, got, want.volume)
			}
		}
		got, want := junction.Approach(timing.West).Lanes[0].SaturationFlow, 2*360000/float64(truth.headway)
		if math.Abs(float64(got)/want-1) > 0.04 {
			t.Errorf("%s: saturation flow %v, want about %.0f", truth.id, got, want)
		}
	}
}
