package coordination_test

import (
	"math"
	"testing"

	"retime/coordination"
	"retime/timing"
)

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}

// With random arrivals, the model's delay is the HCM's d1 + d2, which package timing gets from
// closed formulas.
func TestALoneSignalAgreesWithTheHCM(t *testing.T) {
	for _, volume := range []timing.Flow{200, 900, 1500} {
		n := newNetwork(t, twoStage("j", 60*sec, 26*sec))
		setVolume(n.Signals, timing.East, volume)
		if e := coordination.Evaluate(n, n.Present()); math.Abs(e.Model.Delay/e.Delay-1) > 0.02 {
			t.Errorf("at %v an hour: %.3f against %.3f veh·h/h", volume, e.Model.Delay, e.Delay)
		}
	}
}

func TestOffsetsChangeArrivalsOnGreen(t *testing.T) {
	n := avenue(t, alike(2, 60*sec, 26*sec), 20)
	eastbound := func(offset, cycle timing.Tenths) timing.LaneGroupPerformance {
		n.Signals[1].Present.Offset, n.Signals[1].Present.Cycle, n.Signals[1].Present.Phases[1].Split = offset, cycle, cycle-30*sec
		return coordination.Evaluate(n, n.Present()).Signals["j2"].Junctions[0].LaneGroups[0]
	}
	good, bad := eastbound(18*sec, 60*sec), eastbound(48*sec, 60*sec)
	if good.OnGreen < 0.9 || bad.OnGreen > 0.05 || good.Delay > bad.Delay/5 {
		t.Errorf("with the platoon: %+v\nagainst it: %+v", good, bad)
	}
	if drifting := eastbound(18*sec, 65*sec); math.Abs(drifting.OnGreen-26.0/65) > 1e-4 {
		t.Errorf("on another cycle %.3f arrive on green", drifting.OnGreen)
	}
}

func TestProfilesConserveVehiclesRoundLoops(t *testing.T) {
	n := randomGrid(t, 5)
	setVolume(n.Signals, timing.East, 720)
	e := coordination.Evaluate(n, n.Present())
	for _, s := range n.Signals {
		p, ok := e.Profile(timing.LaneGroupID{Junction: s.ID, Bound: timing.East})
		if !ok || math.Abs(sum(p.Arrivals)-12) > 0.01 || math.Abs(sum(p.Departures)-12) > 0.01 {
			t.Fatalf("%s: %.3f arrive and %.3f leave in a cycle of 12", s.ID, sum(p.Arrivals), sum(p.Departures))
		}
		if midRed := int(s.Present.Offset/sec+45) % 60; p.Departures[midRed] > 0 {
			t.Errorf("%s: vehicles leave on red", s.ID)
		}
	}
}

func TestTheModelSeesBlocking(t *testing.T) {
	delay := func(n *coordination.Network) float64 { return coordination.Evaluate(n, n.Present()).Model.Delay }
	t.Run("a short link", func(t *testing.T) {
		build := func(length timing.Metres) *coordination.Network {
			n := avenue(t, alike(2, 90*sec, 41*sec), 5)
			n.Signals[1].Present.Offset = 45 * sec
			into := approachOf(n.Signals[1], timing.East)
			into.Length, into.TravelTime = length, 5
			return n
		}
		if short, long := delay(build(30)), delay(build(500)); short < 1.05*long {
			t.Errorf("%.2f with 30 m of storage, %.2f with 500 m", short, long)
		}
	})
	t.Run("a short bay", func(t *testing.T) {
		build := func(storage timing.Metres) *coordination.Network {
			n := newNetwork(t, dualRing("j", 30*sec, 20*sec, 20*sec))
			east := approachOf(n.Signals[0], timing.East)
			east.Lanes[0].Storage, east.Movements[0].Volume, east.Movements[1].Volume = storage, 250, 1100
			return n
		}
		if short, long, lane := delay(build(15)), delay(build(400)), delay(build(0)); short < 1.05*long || math.Abs(long-lane) > 1e-9 {
			t.Errorf("%.2f with a bay of 15 m, %.2f with 400 m, %.2f with a full lane", short, long, lane)
		}
	})
	t.Run("a bay beside several lanes", func(t *testing.T) {
		// Nothing is near capacity, and the two lanes feed the bay between them.
		n := newNetwork(t, dualRing("j", 30*sec, 20*sec, 20*sec))
		east := approachOf(n.Signals[0], timing.East)
		east.Lanes[0].Storage, east.Movements[0].Volume, east.Movements[1].Volume = 20, 200, 1000
		p, _ := coordination.Evaluate(n, n.Present()).Profile(timing.LaneGroupID{Junction: "j", Bound: timing.East})
		if p.Overflow > 5 {
			t.Errorf("%.1f left turns are left over", p.Overflow)
		}
	})
	t.Run("a left turn in a through lane", func(t *testing.T) {
		build := func(opposing timing.Flow) float64 {
			n := newNetwork(t, twoStage("j", 60*sec, 26*sec))
			east := approachOf(n.Signals[0], timing.East)
			east.Lanes[0].Count, east.Lanes[0].SaturationFlow = 1, 1800
			east.Lanes[0].Turns = append(east.Lanes[0].Turns, timing.LaneTurn{Turn: timing.Left, Permitted: []timing.PhaseID{"A"}})
			east.Movements = []timing.Movement{{Turn: timing.Through, Volume: 250}, {Turn: timing.Left, Volume: 250}}
			setVolume(n.Signals, timing.West, opposing)
			p, _ := coordination.Evaluate(n, n.Present()).Profile(timing.LaneGroupID{Junction: "j", Bound: timing.East})
			return sum(p.Queue) + 60*p.Overflow
		}
		if opposed, free := build(1200), build(0); opposed < 2*free {
			t.Errorf("%.0f vehicle-seconds against traffic, %.0f with none", opposed, free)
		}
	})
	t.Run("a surge", func(t *testing.T) {
		build := func(profile ...float64) *coordination.Network {
			n := newNetwork(t, twoStage("j", 60*sec, 26*sec))
			approachOf(n.Signals[0], timing.East).Movements[0] = timing.Movement{Turn: timing.Through, Volume: 1040, Profile: profile}
			return n
		}
		// 2080 an hour for ten minutes, against a capacity of 1560, leaves 87 vehicles, which clear
		// in 200 s: 87·800/2 vehicle-seconds in 1200 s, or 29 vehicles.
		if more := delay(build(1, 1, 0, 0)) - delay(build(1, 1, 1, 1)); more < 28 || more > 34 {
			t.Errorf("the surge adds %.1f veh·h/h", more)
		}
	})
}
