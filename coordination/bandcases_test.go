package coordination_test

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"

	"retime/coordination"
	"retime/internal/testenv"
	"retime/timing"
)

type solvedBand struct {
	Band     float64 `json:"band_each_way_s"`
	Share    float64 `json:"band_each_way_cycles"`
	MeanLink float64 `json:"mean_link_band_each_way_cycles"`
}

type bandCase struct {
	Metres     []float64  `json:"link_lengths_m"`
	Feet       []float64  `json:"link_lengths_ft"`
	RedShares  []float64  `json:"red_cycles"`
	Reds       []float64  `json:"red_s"`
	Cross      []float64  `json:"cross_street_s"`
	OutLeft    []float64  `json:"outbound_left_s"`
	InLeft     []float64  `json:"inbound_left_s"`
	Computed   solvedBand `json:"computed"`
	FreeOrder  solvedBand `json:"computed_free_order"`
	AllLeading solvedBand `json:"computed_all_leading"`
	Runs       []struct{ Computed solvedBand }
}

func readBandCase(t *testing.T, name string) (c bandCase) {
	t.Helper()
	if err := json.Unmarshal(testenv.ReadCorpus(t, "methods/cases/signals/"+name), &c); err != nil {
		t.Fatal(err)
	}
	return c
}

func travelTimes(lengths []float64, speed float64) (travel []timing.Seconds) {
	for _, length := range lengths {
		travel = append(travel, timing.Seconds(length/speed))
	}
	return travel
}

// wantOptimum checks equal bands against an optimum with continuous offsets, of which
// whole seconds lose under 1 s. Greens rounded to tenths may add a little.
func wantOptimum(t *testing.T, n *coordination.Network, o coordination.CoordinateOptions, want float64) {
	t.Helper()
	r := mustCoordinate(t, n, o)
	got := min(drive(n.Signals, r.Plans, timing.East), drive(n.Signals, r.Plans, timing.West))
	t.Logf("%.2f s, optimum %.2f s", got, want)
	if got < want-1 || got > want+0.06 {
		t.Errorf("equal bands of %.2f s, want up to 1 s under %.2f s", got, want)
	}
}

func euclidAvenue(t *testing.T, c bandCase, cycle, speed float64) *coordination.Network {
	t.Helper()
	var signals []*timing.Signal
	for i, red := range c.RedShares {
		signals = append(signals, twoStage(fmt.Sprint(i), timing.Seconds(cycle).Tenths(), timing.Seconds(cycle*(1-red)).Tenths()))
	}
	return avenue(t, signals, travelTimes(c.Metres, speed)...)
}

func TestEuclidAvenue(t *testing.T) {
	c := readBandCase(t, "euclid-avenue.json")
	wantOptimum(t, euclidAvenue(t, c, 65, 15.2), equalBands, c.Runs[0].Computed.Band)

	// The case's speeds run from 13.4 to 17.9 m/s, and its best cycle is 57.9 s. It also
	// limits the change of speed between links, so it is a floor here.
	o := coordination.CoordinateOptions{Ratio: 1, SpeedTolerance: 2.25 / 15.65}
	w := mustCoordinate(t, euclidAvenue(t, c, 58, 15.65), o).Waves[0]
	if got, want := float64(min(w.Outbound.Width, w.Inbound.Width)), 58*c.Runs[1].Computed.Share; got < want-1 {
		t.Errorf("free speeds give %.2f s, want %.2f s", got, want)
	}
	for i, length := range c.Metres {
		if speed := length / float64(w.Outbound.Path[i+1].Travel-w.Outbound.Path[i].Travel); math.Abs(speed-15.65) > 2.2501 {
			t.Errorf("link %d at %.3f m/s", i, speed)
		}
	}

	// A link's widest band is at least the one centred on the progression line.
	n := euclidAvenue(t, c, 65, 15.2)
	r := mustCoordinate(t, n, coordination.CoordinateOptions{Ratio: 1, Multiband: true})
	var mean float64
	for i := range c.Metres {
		pair := n.Signals[i : i+2]
		mean += min(drive(pair, r.Plans, timing.East), drive(pair, r.Plans, timing.West)) / float64(len(c.Metres))
	}
	if want := 65 * c.Runs[2].Computed.MeanLink; mean < want-1 {
		t.Errorf("the mean link band is %.2f s, want %.2f s", mean, want)
	}
}

func TestCanalStreet(t *testing.T) {
	c := readBandCase(t, "canal-street.json")
	var signals []*timing.Signal
	for i, red := range c.Reds {
		signals = append(signals, twoStage(fmt.Sprint(i), 70*sec, timing.Seconds(70-red).Tenths()))
	}
	wantOptimum(t, avenue(t, signals, travelTimes(c.Feet, 16*5280.0/3600)...), equalBands, c.Computed.Band)
}

func TestLeadLagCase(t *testing.T) {
	c := readBandCase(t, "lead-lag-constructed.json")
	tenths := func(s float64) timing.Tenths { return timing.Seconds(s).Tenths() }
	var signals []*timing.Signal
	for i, cross := range c.Cross {
		// The case's reds include the 4 s change interval of the throughs.
		signals = append(signals, dualRing(fmt.Sprint(i), tenths(cross-4), tenths(c.OutLeft[i]), tenths(c.InLeft[i])))
	}
	n := avenue(t, signals, travelTimes(c.Metres, 14)...)
	wantOptimum(t, n, equalBands, c.AllLeading.Band)
	wantOptimum(t, n, coordination.CoordinateOptions{Ratio: 1, Sequence: true}, c.FreeOrder.Band)
}
