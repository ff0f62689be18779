package street

import (
	"context"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"retime/coordination"
	"retime/internal/format/input"
	"retime/internal/study"
	"retime/internal/testenv"
	"retime/timing"
)

// avenue loads testdata/street.yaml, after replacing pairs of texts in it.
func avenue(t *testing.T, replacements ...string) *study.Study {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(testenv.Root(), "testdata", "street.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	doc, err := study.Parse("street.yaml", []byte(strings.NewReplacer(replacements...).Replace(string(data))))
	if err != nil {
		t.Fatal(err)
	}
	s, err := study.Build(doc, ".")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func assess(s *study.Study, plans coordination.Plans, o Options) *Assessment {
	var junctions []timing.JunctionPerformance
	for _, p := range coordination.Evaluate(s.Periods[0].Network, plans).Signals {
		junctions = append(junctions, p.Junctions...)
	}
	return Assess(s, s.Periods[0], plans, junctions, o)
}

func present(s *study.Study) *Assessment { return assess(s, s.Periods[0].Network.Present(), Options{}) }

func hasRule(findings []timing.Finding, rule, words string) bool {
	return slices.ContainsFunc(findings, func(f timing.Finding) bool { return f.Rule == rule && strings.Contains(f.Message.String(), words) })
}

func TestAvenue(t *testing.T) {
	a := present(avenue(t))
	if a.Findings != nil || len(a.Highways) != 2 || len(a.Priority) != 1 {
		t.Fatalf("%+v", a)
	}
	// By hand, for 1312 ft and 1236 veh/h: 43.12 - 2.67 - 0.31 = 40.14 mi/h, times 0.946;
	// then 1.22 s to start, 23.56 s × 1.0386 and 2 × 0.466 s at the access points.
	first := a.Corridors[0].Outbound.Segments[0]
	testenv.Near(t, "base speed", mph(first.BaseFreeFlow), 40.14, 0.01)
	testenv.Near(t, "running time", first.RunningTime, 26.62, 0.02)
	// A walk of 30 s and 4 s of flashing in 80 s, and the side road's green of 24 s.
	testenv.Near(t, "wait at the side street", first.Walking.Delay, 46*46/160.0, 0.01)
	testenv.Near(t, "wait to cross the avenue", first.Walking.CrossingDelay, 56*56/160.0, 0.01)
	if first.Cycling == nil || first.Transit == nil || a.Corridors[0].Inbound.Walking != nil {
		t.Error("each mode is scored where it is described, and only there")
	}
	// The suburban curve is still level at 400 pc/h/ln.
	long := a.Corridors[0].Inbound.Segments[0]
	testenv.Near(t, "highway running time", long.RunningTime, 4*3600/89.0, 1e-6)
	if long.LOS != "A" || a.Corridors[0].Inbound.LOS != a.Corridors[0].Inbound.Segments[1].LOS {
		t.Errorf("the highway is %s, and the corridor's grade is not that of its one urban link", long.LOS)
	}
	// Andrade's second site with his mean parameters.
	testenv.Near(t, "side road capacity", a.Priority[0].Lanes[0].Capacity, 358, 1)
}

func TestLinksOutsideEveryMethod(t *testing.T) {
	a := present(avenue(t, "median: 100,", "lanes: 1, median: 100,"))
	if len(a.Highways) != 0 || !hasRule(a.Findings, "out-of-range", "too long for an urban street") {
		t.Errorf("one lane: %v", a.Findings)
	}
	if a := present(avenue(t, "length: 4000", "length: 3000")); !hasRule(a.Findings, "out-of-range", "too short for the highway") {
		t.Errorf("3 km: %v", a.Findings)
	}
}

func TestOverloadSpillsBack(t *testing.T) {
	a := present(avenue(t, "EBT: 1150", "EBT: 2600"))
	out := a.Corridors[0].Outbound
	if out.LOS != "F" || !out.Segments[0].Spillback || !hasRule(a.Spillback(), "spillback", "fills the link from praca") {
		t.Errorf("%s, %v", out.LOS, a.Spillback())
	}
}

func TestAStopSignOnTheWayCounts(t *testing.T) {
	free := present(avenue(t)).Corridors[0].Inbound.Segments[1]
	a := present(avenue(t, "from: praca, length: 200,", "from: praca, sign: stop, length: 200,", "from: mercado, length: 200,", "from: mercado, sign: stop, length: 200,"))
	stopped := a.Corridors[0].Inbound.Segments[1]
	testenv.Near(t, "added delay", stopped.Delay-free.Delay, a.Priority[0].Approaches[1].Delay, 1e-9)
	testenv.Near(t, "added stops", stopped.Stops-free.Stops, 1, 1e-9)
}

func TestAnUntimedSignalIsLeftOutAndSaidToBe(t *testing.T) {
	s := avenue(t)
	plans := s.Periods[0].Network.Present()
	delete(plans, "trevo")
	if a := assess(s, plans, Options{}); len(a.Corridors[0].Outbound.Segments) != 1 || !hasRule(a.Findings, "not-graded", "mercado") {
		t.Error(a.Findings)
	}
}

func TestOffsetsOnRunningTimes(t *testing.T) {
	s := avenue(t)
	UseRunningTimes(s, Options{RunningTime: "brasilia"})
	// 14.173 + 69.343 × 0.4 - 0.215 × 61.11 km/h, where the limit gives 24 s.
	testenv.Near(t, "travel time", s.Periods[0].Network.Routes()[0].Outbound[1].Travel, 28.77, 0.01)
}

func TestGoodOffsetsAreFasterOnApacheTrail(t *testing.T) {
	s, err := input.Load(testenv.Corpus(t, "data/utdf/apache-trail.csv"), input.Options{})
	if err != nil {
		t.Fatal(err)
	}
	n := s.Periods[0].Network
	for _, signal := range n.Signals {
		signal.Control = timing.Pretimed // a band takes no account of the early green, which softens bad offsets
	}
	result, err := coordination.Coordinate(n, n.Present(), coordination.CoordinateOptions{})
	if err != nil {
		t.Fatal(err)
	}
	// There and back, since offsets may favour one direction at the other's cost.
	speed := func(plans coordination.Plans) float64 {
		c := assess(s, plans, Options{}).Corridors[0]
		return mph(speedOver(c.Outbound.Length+c.Inbound.Length, c.Outbound.TravelTime+c.Inbound.TravelTime))
	}
	shifted := func(by func(place int, cycle timing.Tenths) timing.Tenths) coordination.Plans {
		plans := maps.Clone(result.Plans)
		for place, id := range n.Corridors[0].Junctions {
			plans[id] = plans[id].Clone()
			plans[id].Offset = (plans[id].Offset + by(place, plans[id].Cycle)).Mod(plans[id].Cycle)
		}
		return plans
	}
	good := speed(result.Plans)
	bad := speed(shifted(func(place int, cycle timing.Tenths) timing.Tenths { return timing.Tenths(place) * cycle / 2 }))
	random, anyhow := rand.New(rand.NewPCG(1, 1)), make([]float64, 50)
	for i := range anyhow {
		anyhow[i] = speed(shifted(func(_ int, cycle timing.Tenths) timing.Tenths { return timing.Tenths(random.IntN(int(cycle))) }))
	}
	chance := Describe(anyhow)
	t.Logf("mph: present %.1f, widest bands %.1f, every other signal half a cycle out %.1f, at random %.1f (%.1f to %.1f)", speed(n.Present()), good, bad, chance.Mean, chance.Min, chance.Max)
	if good < 1.1*bad || good <= chance.Mean+chance.HalfWidth {
		t.Error("good offsets must be clearly faster")
	}
}

func TestReliability(t *testing.T) {
	rely := func(keys string, seed uint64) Reliability {
		s := avenue(t, "street:\n", "street:\n  reliability: {"+keys+"}\n", "EBT: 1150", "EBT: 1650")
		before := present(s).Corridors[0].Outbound.Measures
		r, _, err := Rely(context.Background(), s, s.Periods[0], s.Periods[0].Network.Present(), Trial{Scenarios: 200, Seed: seed}, Options{})
		if err != nil || present(s).Corridors[0].Outbound.Measures != before {
			t.Fatal("the scenarios changed the study, or failed: ", err)
		}
		return *r[0].Outbound
	}
	const calm = "demand_variation: 0, wet_days: 0, link_crashes: 0, signal_crashes: 0"
	usual := present(avenue(t, "EBT: 1150", "EBT: 1650")).Corridors[0].Outbound
	steady := rely(calm, 1)
	testenv.Near(t, "index when every day is alike", steady.P95, float64(usual.BaseFreeFlow/usual.Speed), 1e-9)
	for _, cause := range [][2]string{{"demand_variation: 0", "demand_variation: 15"}, {"wet_days: 0", "wet_days: 300, rainfall: 6000"}, {"signal_crashes: 0", "signal_crashes: 500"}, {"link_crashes: 0", "link_crashes: 500"}} {
		keys := strings.Replace(calm, cause[0], cause[1], 1)
		r := rely(keys, 1)
		if r.Mean <= steady.Mean || r.P95 <= steady.P95*1.01 || r != rely(keys, 1) || r == rely(keys, 2) {
			t.Errorf("%s: %+v against %+v", cause[1], r, steady)
		}
	}
}

func TestSignalBeatsSignsOnlyWhenTheSideRoadIsBusy(t *testing.T) {
	for volume, signalWins := range map[string]bool{"NBR: 20": false, "NBR: 500": true} {
		s := avenue(t, "NBR: 120", volume)
		controls := CompareControl(s, s.Periods[0], []string{"praca"}, Options{}).Controls
		if len(controls) != 2 || controls[0].Signalled || !controls[1].Signalled || (controls[0].Signal.Delay < controls[0].Signs.Delay) != signalWins {
			t.Errorf("%s: %+v", volume, controls)
		}
	}
}
