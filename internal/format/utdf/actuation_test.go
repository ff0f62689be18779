package utdf

import (
	"math"
	"regexp"
	"strconv"
	"testing"

	"retime/timing"
)

// Synchro's own mean greens are taken out of each file, and then compared with ours.
func TestMeanGreensAgreeWithSynchro(t *testing.T) {
	var phases, near int
	var total float64
	eachCorpusFile(t, func(t *testing.T, _ string, data []byte) {
		cells := plainCells(t, data)
		n := build(t, regexp.MustCompile(`(?m)^ActGreen,.*\n`).ReplaceAll(data, nil)).Periods[0].Network
		for _, s := range n.Signals {
			if s.Control == timing.Pretimed || s.Present == nil || !s.HasVolumes() {
				continue
			}
			greens := timing.Evaluate(s, s.Present, n.Standard, nil).Mean.Greens
			for i, phase := range s.Present.Phases {
				want, err := strconv.ParseFloat(cells[cellAt{"[Phases]", "ActGreen", s.ID, "D" + string(phase.ID)}], 64)
				if err != nil {
					continue
				}
				got := phase.Green().Seconds()
				if greens != nil {
					got = greens[i]
				}
				off := math.Abs(float64(got) - want)
				phases++
				total += off
				if off <= 2 {
					near++
				}
			}
		}
	})
	share, mean := float64(near)/float64(phases), total/float64(phases)
	t.Logf("%d phases: %.1f%% within 2 s, mean error %.2f s", phases, 100*share, mean)
	if share < 0.9 || mean > 1 {
		t.Error("want 90% and 1.0 s")
	}
}
