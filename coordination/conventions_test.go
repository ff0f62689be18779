package coordination_test

import (
	"reflect"
	"testing"

	"retime/coordination"
	"retime/internal/rule"
	"retime/timing"
)

// unequalPair is a busy junction and a light one, which share a cycle of 90 s today.
func unequalPair(t *testing.T, travel timing.Seconds) *coordination.Network {
	n := avenue(t, alike(2, 90*sec, 41*sec), travel)
	setVolume(n.Signals, timing.East, 300)
	setVolume(n.Signals, timing.West, 300)
	setVolume(n.Signals[:1], timing.East, 1750)
	setVolume(n.Signals[:1], timing.North, 900)
	return n
}

func TestNeighboursKeepTheirCommonCycle(t *testing.T) {
	whole := coordination.OptimizeOptions{NoHalfCycles: true}
	if plans := optimize(t, unequalPair(t, 75), whole).Plans; plans["j1"].Cycle != plans["j2"].Cycle {
		t.Errorf("750 m apart they run %s and %s s", plans["j1"].Cycle, plans["j2"].Cycle)
	}
	whole.Unconstrained = true
	if plans := optimize(t, unequalPair(t, 75), whole).Plans; plans["j1"].Cycle == plans["j2"].Cycle {
		t.Error("nothing parts them even without the convention, so the case shows nothing")
	}
	if plans := optimize(t, unequalPair(t, 75), coordination.OptimizeOptions{}).Plans; plans["j1"].Cycle != 2*plans["j2"].Cycle {
		t.Errorf("the light signal runs %s s beside %s s, not half", plans["j2"].Cycle, plans["j1"].Cycle)
	}
}

func TestNewCyclesAreOnTheStandardsStep(t *testing.T) {
	n := unequalPair(t, 30)
	n.Standard.Conventions.CycleStep = 7 * sec
	if cycle := optimize(t, n, coordination.OptimizeOptions{NoHalfCycles: true}).Plans["j1"].Cycle; cycle%(7*sec) != 0 && cycle != 90*sec {
		t.Errorf("a cycle of %s s", cycle)
	}
	asked := coordination.OptimizeOptions{Cycle: timing.CycleLimits{Min: 93 * sec, Max: 93 * sec}}
	if cycle := optimize(t, n, asked).Plans["j1"].Cycle; cycle != 93*sec {
		t.Errorf("93 s were asked for, and %s s given", cycle)
	}
}

func TestASignalThatIsNotRetimedHoldsTheCycle(t *testing.T) {
	whole := avenue(t, alike(2, 100*sec, 46*sec), 20)
	part := *whole
	part.Signals = whole.Signals[:1]
	part.Corridors = nil
	o := coordination.OptimizeOptions{Surroundings: whole.Signals[1:], NoHalfCycles: true}
	best := optimize(t, &part, o)
	if len(best.Plans) != 1 || best.Plans["j1"].Cycle != 100*sec {
		t.Errorf("%+v", best.Plans["j1"])
	}
	o.Cycle = timing.CycleLimits{Min: 40 * sec, Max: 60 * sec}
	if cycle := optimize(t, &part, o).Plans["j1"].Cycle; cycle > 60*sec {
		t.Errorf("within a range of 40 to 60 s it runs %s s", cycle)
	}
}

// A side street with 20 veh/h is cheap to starve beside a main street with 2800.
func TestALightSideStreetIsNotStarved(t *testing.T) {
	side := func(o coordination.OptimizeOptions) timing.LaneGroupPerformance {
		n := newNetwork(t, twoStage("j", 100*sec, 79*sec))
		n.Standard.Cycle.Max = 240 * sec
		n.Standard.Conventions.MaxWait = 45
		setVolume(n.Signals, timing.East, 2800)
		setVolume(n.Signals, timing.North, 20)
		setVolume(n.Signals, timing.South, 20)
		return coordination.Evaluate(n, optimize(t, n, o).Plans).Signals["j"].Junctions[0].LaneGroups[2]
	}
	if capped := side(coordination.OptimizeOptions{}); capped.Delay > 45 {
		t.Errorf("it waits %.1f s", capped.Delay)
	}
	if free := side(coordination.OptimizeOptions{Unconstrained: true}); free.Delay < 55 {
		t.Errorf("even without the cap it waits only %.1f s, so the case shows nothing", free.Delay)
	}
}

// withPushButton gives stage B a crossing that needs 7 + 20 + 4 s.
func withPushButton(s *timing.Signal) *timing.Signal {
	s.Phases[1].Walk = new(7 * sec)
	s.Phases[1].Flashing = new(20 * sec)
	s.Phases[1].PushButton = true
	s.Present.Phases[1].Walk = 7 * sec
	s.Present.Phases[1].Flashing = 20 * sec
	return s
}

func TestACrossingThatFitsStillFits(t *testing.T) {
	for name, c := range map[string]struct {
		green timing.Tenths // of stage A today, on 90 s
		fits  bool
	}{"31 s today": {55 * sec, true}, "30 s today": {56 * sec, false}} {
		n := newNetwork(t, withPushButton(twoStage("j", 90*sec, c.green)))
		setVolume(n.Signals, timing.East, 1900)
		designed := coordination.Design(n, coordination.DesignOptions{}).Plans["j"]
		optimized := optimize(t, n, coordination.OptimizeOptions{}).Plans["j"]
		for _, plan := range []*timing.Plan{designed, optimized} {
			if split := plan.Phases[1].Split; split >= 31*sec != c.fits {
				t.Errorf("%s: the crossing gets %s s", name, split)
			}
		}
	}
}

func TestPedestriansWaitingCounts(t *testing.T) {
	cycle := func(pedestrians timing.Flow) timing.Tenths {
		n := newNetwork(t, withPushButton(twoStage("j", 120*sec, 96*sec)))
		n.Standard.Conventions.Pedestrians = pedestrians
		setVolume(n.Signals, timing.East, 2300)
		return optimize(t, n, coordination.OptimizeOptions{}).Plans["j"].Cycle
	}
	if few, many := cycle(1), cycle(1000); many >= few {
		t.Errorf("%s s for a crowd, and %s s for nobody", many, few)
	}
}

func TestATwoWayStreetGetsBothBands(t *testing.T) {
	narrower := func(o coordination.OptimizeOptions) timing.Seconds {
		n := avenue(t, alike(3, 60*sec, 26*sec), 10)
		setVolume(n.Signals, timing.East, 1300)
		setVolume(n.Signals, timing.West, 100)
		o.OffsetsOnly = true
		bands := optimize(t, n, o).Bands[0]
		return min(bands.Outbound.Width, bands.Inbound.Width)
	}
	if width := narrower(coordination.OptimizeOptions{}); width < 5 {
		t.Errorf("the narrower band is %.1f s", width)
	}
	if width := narrower(coordination.OptimizeOptions{Unconstrained: true}); width > 0 {
		t.Errorf("even without the convention it is %.1f s, so the case shows nothing", width)
	}
}

func TestATimingThatIsNearlyBestStays(t *testing.T) {
	n := newNetwork(t, twoStage("j", 90*sec, 41*sec))
	best := optimize(t, n, coordination.OptimizeOptions{}).Plans["j"]
	best.Cycle += sec
	best.Phases[0].Split += sec
	again := optimize(t, n, coordination.OptimizeOptions{From: coordination.Plans{"j": best}})
	if !reflect.DeepEqual(again.Plans["j"], best) || countRule(&again.Result, rule.TimingKept) != 1 {
		t.Errorf("%+v\n%v", again.Plans["j"], again.Findings)
	}
}
