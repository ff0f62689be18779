package coordination_test

import (
	"fmt"
	"strings"
	"testing"

	"retime/coordination"
	"retime/timing"
)

func spell(p coordination.Path) string {
	var stops []string
	for _, s := range p {
		stops = append(stops, fmt.Sprintf("%s %v %g", s.Junction, s.Movement, s.Travel))
	}
	return strings.Join(stops, ", ")
}

func addTurn(a *timing.Approach, turn timing.Turn, volume timing.Flow) {
	a.Lanes[0].Turns = append(a.Lanes[0].Turns, timing.LaneTurn{Turn: turn, Permitted: a.Lanes[0].Turns[0].Protected})
	a.Movements = append(a.Movements, timing.Movement{Turn: turn, Volume: volume})
}

func TestRoutes(t *testing.T) {
	east, west, north, south := timing.East, timing.West, timing.North, timing.South
	for _, c := range []struct {
		name    string
		change  func(j []*timing.Signal)
		out, in string
	}{
		{"straight", func([]*timing.Signal) {}, "j1 EBT 0, j2 EBT 20, j3 EBT 50", "j3 WBT 0, j2 WBT 30, j1 WBT 50"},
		{"a busier turn does not displace the through", func(j []*timing.Signal) {
			addTurn(approachOf(j[0], north), timing.Right, 900)
			addTurn(approachOf(j[2], east), timing.Right, 900)
		}, "j1 EBT 0, j2 EBT 20, j3 EBT 50", "j3 WBT 0, j2 WBT 30, j1 WBT 50"},
		{"the street bends between junctions", func(j []*timing.Signal) {
			approachOf(j[2], east).From = ""
			approachOf(j[2], north).From, approachOf(j[2], north).Length = "j2", 300
		}, "j1 EBT 0, j2 EBT 20, j3 NBT 50", "j3 SBT 0, j2 WBT 30, j1 WBT 50"},
		{"the corridor turns", func(j []*timing.Signal) {
			approachOf(j[2], east).From, approachOf(j[1], west).From = "", ""
			approachOf(j[2], north).From, approachOf(j[2], north).Length = "j2", 300
			approachOf(j[1], south).From, approachOf(j[1], south).Length = "j3", 300
			addTurn(approachOf(j[1], east), timing.Left, 100)
			addTurn(approachOf(j[1], south), timing.Right, 100)
		}, "j1 EBT 0, j2 EBL 20, j3 NBT 50", "j3 SBT 0, j2 SBR 30, j1 WBT 50"},
		{"fed_by overrides the geometry", func(j []*timing.Signal) {
			approachOf(j[1], east).FedBy = []timing.MovementID{{Bound: north, Turn: timing.Through}}
		}, "j1 NBT 0, j2 EBT 20, j3 EBT 50", "j3 WBT 0, j2 WBT 30, j1 WBT 50"},
		{"one way", func(j []*timing.Signal) {
			for _, s := range j {
				a := s.Junctions[0].Approaches
				s.Junctions[0].Approaches = append(a[:1], a[2:]...)
			}
		}, "j1 EBT 0, j2 EBT 20, j3 EBT 50", ""},
		{"it ends at a T", func(j []*timing.Signal) {
			a := j[2].Junctions[0].Approaches
			j[2].Junctions[0].Approaches = append(a[:1], a[2:]...)
			stem := approachOf(j[2], east)
			stem.Lanes[0].Turns[0].Turn, stem.Movements[0].Turn = timing.Left, timing.Left
			addTurn(stem, timing.Right, 100)
			addTurn(approachOf(j[2], north), timing.Left, 100)
			addTurn(approachOf(j[2], south), timing.Right, 200)
		}, "j1 EBT 0, j2 EBT 20, j3 EBL 50", "j3 SBR 0, j2 WBT 30, j1 WBT 50"},
		{"links given from one end", func(j []*timing.Signal) {
			for _, s := range j {
				a := approachOf(s, west)
				a.From, a.Length, a.Speed = "", 0, 20
			}
		}, "j1 EBT 0, j2 EBT 20, j3 EBT 50", "j3 WBT 0, j2 WBT 15, j1 WBT 25"},
		{"a missing link", func(j []*timing.Signal) {
			approachOf(j[1], east).From, approachOf(j[0], west).From = "", ""
		}, "j2 EBT 0, j3 EBT 30", "j3 WBT 0, j2 WBT 30"},
	} {
		t.Run(c.name, func(t *testing.T) {
			n := avenue(t, alike(3, 60*sec, 30*sec), 20, 30)
			c.change(n.Signals)
			route := n.Routes()[0]
			if out, in := spell(route.Outbound), spell(route.Inbound); out != c.out || in != c.in {
				t.Errorf("got %q and %q", out, in)
			}
		})
	}
}

func TestMeasureBands(t *testing.T) {
	// Greens are 50 to 80 and 15 to 45, 20 s apart. Eastbound cars must leave from 55 to
	// 80. Westbound ones that leave from 30 to 45 arrive from 50 to 65.
	n := avenue(t, alike(2, 60*sec, 30*sec), 20)
	n.Signals[0].Present.Offset, n.Signals[1].Present.Offset = 50*sec, 15*sec
	b := coordination.MeasureBands(n, n.Present())[0]
	wantBands(t, b, 25, 15)
	if b.Outbound.Start != 55 || b.Inbound.Start != 30 || b.Outbound.Links[0] != (coordination.LinkBand{Start: 55, Width: 25}) {
		t.Errorf("got %+v", b)
	}
	if b.Efficiency() != 40.0/120 || b.Attainability() != 40.0/60 {
		t.Errorf("efficiency %v, attainability %v", b.Efficiency(), b.Attainability())
	}

	approachOf(n.Signals[1], timing.East).Lanes[0].Turns[0].Free = true
	wantBands(t, coordination.MeasureBands(n, n.Present())[0], 30, 15)
	approachOf(n.Signals[0], timing.East).Lanes[0].Turns[0].Protected = []timing.PhaseID{"A", "B"}
	wantBands(t, coordination.MeasureBands(n, n.Present())[0], 60, 15)
	approachOf(n.Signals[0], timing.West).Lanes[0].Turns[0].Protected = nil
	wantBands(t, coordination.MeasureBands(n, n.Present())[0], 60, 0)
}
