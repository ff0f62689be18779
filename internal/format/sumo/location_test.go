package sumo

import (
	"math"
	"slices"
	"testing"
)

// Toronto's CN Tower, at 43°38′33.24″ N, 79°23′13.7″ W, is at 630084, 4833438 in zone 17, to the metre.
func TestUTMIsInverted(t *testing.T) {
	for sign, northing := range map[float64]float64{1: 4833438, -1: 1e7 - 4833438} {
		l := location{offset: [2]float64{-630000, -northing}, zone: 17, southern: sign < 0}
		latitude, longitude, known := l.degrees([2]float64{84, 0})
		if !known || math.Abs(latitude-sign*43.642567) > 1e-5 || math.Abs(longitude+79.387139) > 1e-5 {
			t.Errorf("got %f, %f", latitude, longitude)
		}
	}
	if _, _, known := (location{}).degrees([2]float64{84, 0}); known {
		t.Error("a network without a projection has coordinates")
	}
}

func TestOnlyBendsAreKept(t *testing.T) {
	got := bends([][2]float64{{0, 0}, {50, 2}, {100, 0}, {101, 50}, {100, 100}}, 7)
	if !slices.Equal(got, [][2]float64{{100, 0}}) {
		t.Errorf("got %v", got)
	}
}
