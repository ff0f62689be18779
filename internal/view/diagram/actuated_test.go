package diagram

import (
	"path/filepath"
	"slices"
	"testing"

	"retime/internal/testenv"
)

// Signal a's side street is never served, so its green fills the time between the planned ones.
// That of b gaps out at 15 s of its 26, so b's green starts 11 s before its offset of 20 s.
func TestEarlyGreensStandBesideTheGuaranteedBand(t *testing.T) {
	svg := first(load(t, filepath.Join(testenv.Root(), "testdata", "actuated.yaml"))).TimeSpace(metric)
	if got, want := greensOf(svg, 120), [][2]float64{{0, 26}, {60, 86}, {20, 46}, {80, 106}}; !slices.Equal(got, want) {
		t.Errorf("the planned greens are %v, want %v", got, want)
	}
	at := clock(svg, 120)
	var early [][2]float64
	for _, box := range shapes(svg, fill(earlyFill)) {
		early = append(early, [2]float64{at(box[0]), at(box[0] + box[2])})
	}
	if want := [][2]float64{{26, 60}, {86, 120}, {9, 20}, {69, 80}}; !slices.Equal(early, want) {
		t.Errorf("the early greens are %v, want %v", early, want)
	}
	wantText(t, svg, "Usual early green", "Runs free", "no band passes it")
	if shapes(first(pair(t)).TimeSpace(metric), fill(earlyFill)) != nil {
		t.Error("a pretimed signal has an early green")
	}
}
