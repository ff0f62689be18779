package events

import (
	"slices"
	"testing"

	"retime/internal/testenv"
	"retime/timing"
)

func without(rows []row, codes ...int) []row {
	return slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return slices.Contains(codes, r.code) })
}

func TestACodeStandsInForItsTwin(t *testing.T) {
	rows := synthetic(monday, Hour, 0, 10, 20, 31, 50) // as in TestArrivalsByHand
	for _, code := range []int{GreenEnds, YellowBegins, YellowEnds, AllRedBegins} {
		s := measured(t, without(rows, code), nil)
		total := s.Phase(2).Total
		testenv.Near(t, "on green", total.Published.Share(), 0.5, 1e-9)
		testenv.Near(t, "platoon ratio", total.PlatoonRatio(), 1, 1e-9)
		testenv.Near(t, "wait", total.Delay(), 2.5, 1e-9)
		if first := s.Phase(2).Services[0]; first.YellowTime() != 3*Second || first.AllRedTime() != 2*Second || s.Lacks() != (Lacks{Endings: true}) {
			t.Errorf("without code %d: %+v, %+v", code, first, s.Lacks())
		}
	}
	if got := measured(t, without(rows, YellowEnds, AllRedBegins, AllRedEnds), nil).Lacks(); got != (Lacks{true, true, true}) {
		t.Errorf("without clearances: %+v", got)
	}
}

func TestNoSplitIsJudgedWithoutOffs(t *testing.T) {
	rows := synthetic(monday, Hour, 0, 10, 20, 31, 50)
	presence := Detector{Signal: "a", Channel: 1, Phase: 2, Function: Presence}
	if measured(t, rows, nil, presence).Phase(2).Total.Judged == 0 {
		t.Error("the whole log is not judged")
	}
	for _, code := range []int{DetectorOff, DetectorOn} {
		if got := measured(t, without(rows, code), nil, presence).Phase(2).Total.Judged; got != 0 {
			t.Errorf("without code %d, %d cycles are judged", code, got)
		}
	}
}

func TestAnOddCycleThatRecursDailyIsNoPattern(t *testing.T) {
	var rows []row
	for day := range Time(4) {
		start := monday + day*Day
		rows = append(rows, synthetic(start, 10*Minute, 0)...)
		for _, second := range []Time{0, 77, 137, 197, 257} {
			rows = append(rows, row{start + second*Second, CycleState, LocalZero})
		}
	}
	if got := measured(t, inOrder(rows), nil).Patterns; len(got) != 1 || got[0].Cycle != Minute {
		t.Errorf("got %v", got)
	}
}

func TestAStreetWithNoAllRedDiffersFromAPlanWithOne(t *testing.T) {
	signal := &timing.Signal{Phases: []timing.Phase{{ID: "2", Number: 2}, {ID: "4", Number: 4}}}
	plan := &timing.Plan{Cycle: 600, Sequence: timing.Sequence{{{"2", "4"}}}, Phases: []timing.PhaseTime{
		{ID: "2", Split: 350, Yellow: 30, AllRed: 20}, {ID: "4", Split: 250, Yellow: 30, AllRed: 20},
	}}
	rows := synthetic(monday, Hour, 0)
	noneOn2 := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r.code >= AllRedBegins && r.parameter == 2 })
	if m := measured(t, noneOn2, nil).Against(signal, plan); !m.Phases[0].AllRedDiffers() || m.Phases[1].AllRedDiffers() {
		t.Errorf("phase 2 has none: %+v", m.Phases)
	}
	if m := measured(t, without(rows, AllRedBegins, AllRedEnds), nil).Against(signal, plan); m.Phases[0].AllRedDiffers() {
		t.Errorf("the log shows none: %+v", m.Phases)
	}
}
