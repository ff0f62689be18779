package utdf_test

import (
	"fmt"
	"testing"

	"retime/internal/format/input"
	"retime/internal/testenv"
	"retime/timing"
)

// The north-west ramp of Camelback Road's node 2 has two left lanes, three right lanes and a sharp right
// one. Its Storage is 240 ft with two lanes under NWL, and 130 ft with one under NWR.
func TestABayIsTheOutermostOfItsSide(t *testing.T) {
	s, err := input.Load(testenv.Corpus(t, "data/utdf/camelback-rd.csv"), input.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, signal := range s.Periods[0].Network.Signals {
		if signal.ID != "2" {
			continue
		}
		var got string
		for _, g := range signal.Junctions[0].Approach(timing.NorthWest).Lanes {
			got += fmt.Sprintf("%s %.0f, ", g.Name(), g.Storage/timing.Foot)
		}
		if got != "L 240, R 0, R2 130, " {
			t.Error(got)
		}
		return
	}
	t.Error("no node 2")
}
