package timing_test

import (
	"fmt"
	"strings"
	"testing"

	. "retime/timing" //nolint:revive // the tests read as the package's own
)

// By hand: 4% downhill gives (100 + 2.07 × 4) / 100, and with 10% of trucks (100 − 7.9 + 8.28) / 100.
// 1900 × 2 × 0.952 × 1.04 × 1.0038 × 0.9 = 3399; with motorcycles in their place, × 1.0828 / 0.8 = 4583.
func TestEachFactorOfASaturationFlowIsNamed(t *testing.T) {
	const site = "1900 × 2 lanes × 0.952 (lane use) × 1.040 (lane width) × "
	for pcu, want := range map[float64]string{
		0:   "1.004 (10.0% heavy vehicles on a grade of -4.0%) × 0.900 (business district) = 3399",
		0.8: "1.083 (a grade of -4.0%) × 1.250 (0.800 PCU a vehicle, as counted) × 0.900 (business district) = 4583",
	} {
		s := signal("A B")
		group := lane(s, "EB T", "A", 900)
		group.Count, group.SaturationFlow, group.Width = 2, 0, 14*Foot
		lane(s, "NB T", "B", 300)
		s.Junctions[0].CBD = true
		east := s.Junctions[0].Approach(East)
		east.Grade, east.Movements[0].HeavyPercent, east.Movements[0].PCU = -4, 10, pcu
		steps := fmt.Sprint(Design(s, standard(t, "mutcd"), DesignOptions{Explain: true}).Steps)
		if !strings.Contains(steps, site+want) {
			t.Errorf("want %s in %s", site+want, steps)
		}
	}
}
