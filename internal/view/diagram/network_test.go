package diagram_test

import (
	"math"
	"testing"

	"retime/internal/view/diagram"
	"retime/timing"
)

func TestLayoutFollowsLinksFromWhatIsKnown(t *testing.T) {
	junction := func(id, from string, bound timing.Compass, length timing.Metres) *timing.Junction {
		return &timing.Junction{ID: id, Approaches: []timing.Approach{{Bound: bound, From: from, Length: length}}}
	}
	at := diagram.Layout([]*timing.Junction{
		junction("west", "", timing.East, 0),
		junction("known", "west", timing.East, 300),
		junction("north", "known", timing.North, 400),
		junction("slant", "known", timing.SouthEast, 100*math.Sqrt2),
		junction("apart", "nowhere", timing.East, 50),
		junction("beside", "apart", timing.West, 70),
	}, map[string]diagram.Point{"known": {X: 1000, Y: 2000}})
	// The group that nothing ties to the rest starts 200 m below its bottom left corner.
	for id, want := range map[string][2]float64{
		"west": {700, 2000}, "known": {1000, 2000}, "north": {1000, 2400}, "slant": {1100, 1900},
		"beside": {700, 1700}, "apart": {770, 1700},
	} {
		if got := at[id]; math.Hypot(got.X-want[0], got.Y-want[1]) > 0.01 {
			t.Errorf("%s is at %v, want %v", id, got, want)
		}
	}
}
