package study

import (
	"fmt"
	"testing"

	"retime/coordination"
	"retime/timing"
)

func TestSubsetKeepsWholeControllersAndUnbrokenStretches(t *testing.T) {
	n := &coordination.Network{Corridors: []coordination.Corridor{
		{ID: "main", Junctions: []string{"a", "b", "c", "d", "e", "f", "g"}},
		{ID: "cross", Junctions: []string{"a", "c"}},
	}}
	for _, ids := range [][]string{{"a"}, {"b"}, {"c"}, {"d", "e"}, {"f"}, {"g"}} {
		s := &timing.Signal{ID: ids[0]}
		for _, id := range ids {
			s.Junctions = append(s.Junctions, timing.Junction{ID: id})
		}
		n.Signals = append(n.Signals, s)
	}
	part := Subset(n, []string{"a", "b", "e", "g"})
	got := ""
	for _, s := range part.Signals {
		got += s.ID
	}
	for _, c := range part.Corridors {
		got += fmt.Sprint(" ", c.ID, c.Junctions)
	}
	if want := "abdg main[a b] main-2[d e]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
