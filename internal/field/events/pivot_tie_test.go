package events

import (
	"slices"
	"testing"
)

func TestPivotBreaksATieAlikeFromEitherEnd(t *testing.T) {
	const cycle = 20
	// A platoon comes at second 8. Each key is how much later it should come, given the seconds that are green.
	for later, greens := range map[int][]int{cycle - 4: {2, 3, 4}, 5: {3, 13}} {
		platoon := Profile{Arrivals: make([]float64, cycle), Green: make([]float64, cycle)}
		platoon.Arrivals[8] = 100
		for _, second := range greens {
			platoon.Green[second] = 1
		}
		if got := Pivot([]Link{{Onward: platoon}}, make([]bool, 2), cycle, 1); !slices.Equal(got, []int{later, 0}) {
			t.Errorf("green at %v, listed from upstream: shifts %v", greens, got)
		}
		if got := Pivot([]Link{{Back: platoon}}, make([]bool, 2), cycle, 1); !slices.Equal(got, []int{cycle - later, 0}) {
			t.Errorf("green at %v, listed from downstream: shifts %v", greens, got)
		}
	}
}
