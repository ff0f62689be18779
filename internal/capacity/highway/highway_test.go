package highway

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"retime/internal/testenv"
	"retime/timing"
)

const cases = "methods/cases/priority-and-highway/"

func curve(t *testing.T, m Model, freeFlow float64) Curve {
	t.Helper()
	c, findings, err := m.Curve(freeFlow)
	if err != nil || findings != nil {
		t.Fatal(m, freeFlow, findings, err)
	}
	return c
}

func TestBrasiliaAnchors(t *testing.T) {
	for _, row := range testenv.Cases(t, cases+"ml_model_anchors.csv") {
		c := curve(t, Model(row["area"]), row.Number("ffs_kmh"))
		if row["exp_breakpoint_pcphpl"] == "449" {
			row["exp_breakpoint_pcphpl"] = "448" // a misprint: 640 - 2 × 96
		}
		row.Check(t, "exp_breakpoint_pcphpl", c.Breakpoint, 1e-9)
		row.Check(t, "exp_capacity_pcphpl", c.Capacity, 0.401)
		row.Check(t, "exp_speed_at_capacity_kmh", *c.At(c.Capacity).Speed, 0.5)
	}
}

// Samboni tabulates 2100 pc/h/ln at 91 km/h, where his equation gives a capacity of 2099.68.
func TestAFlowAtThePublishedCapacityIsNotOverIt(t *testing.T) {
	c := curve(t, Rural, 106)
	at, over := c.At(2100), c.At(2101)
	if at.LOS != "E" || over.LOS != "F" {
		t.Fatalf("level %s at 2100 and %s at 2101", at.LOS, over.LOS)
	}
	testenv.Near(t, "speed", *at.Speed, 91, 0.5)
}

func TestHCM6Anchors(t *testing.T) {
	for _, row := range testenv.Cases(t, cases+"ml_hcm6_anchors.csv") {
		c := curve(t, HCM6, row.Number("ffs_mph")*kmPerMile)
		row.Check(t, "exp_breakpoint_pcphpl", c.Breakpoint, 0)
		row.Check(t, "exp_capacity_pcphpl", c.Capacity, 1e-9)
		row.Check(t, "exp_speed_at_capacity_kmh", *c.At(c.Capacity).Speed, 0.5)
		if at, over := c.At(c.Capacity), c.At(c.Capacity+1); at.LOS != "E" || over.LOS != "F" || over.Speed != nil {
			t.Errorf("at capacity %s, above it %+v", at.LOS, over)
		}
	}
}

func TestClusteringOfSegmentOne(t *testing.T) {
	var points []Point
	rows := testenv.Cases(t, cases+"ml_cluster_segment1.csv")
	for _, row := range rows {
		points = append(points, Point{row.Number("flow_pcphpl"), row.Number("speed_kmh")})
	}
	c, err := Cluster(points, DefaultClusterFlow)
	if err != nil || c.Capacity != 2088 || c.Speed != 78 {
		t.Fatalf("%+v, %v; Table 6.4 has 2088 at 78", c, err)
	}
	suburban, agreed := curve(t, Suburban, 88), 0
	var free []Point
	for i, row := range rows {
		if (points[i].Speed > c.Boundary) == (row["exp_regime"] == "uncongested") {
			agreed++
		}
		if row["exp_regime"] == "uncongested" && points[i].Flow <= suburban.Capacity {
			free = append(free, points[i])
		}
	}
	if agreed != 31 {
		t.Errorf("%d labels agree, want 31 of 33", agreed)
	}
	testenv.Near(t, "RMSE", math.Sqrt(squaredError(suburban, free)/13), 1.9, 0.05)
}

// By hand: 55 + 5 - 1.9 - 0.65 - 1.6 - 2.5 = 53.35 mi/h; capacity 2067; 3000 × 1.2 / 2 = 1800
// pc/h/ln; speed 53.35 - 7.417 × (400/667)^1.31 = 49.55 mi/h; density 36.3, level E.
func TestFromVolumeToLevel(t *testing.T) {
	road := Road{Lanes: 2, SpeedLimit: 55 * kmPerMile, LaneWidth: 11 * timing.Foot, RightClearance: new(3 * timing.Foot),
		Undivided: true, AccessPerKM: 10 / kmPerMile, Rolling: true}
	r := curve(t, HCM6, road.FreeFlowSpeed()).At(road.Flow(3000, 10))
	testenv.Near(t, "free-flow speed", r.FreeFlow/kmPerMile, 53.35, 1e-9)
	testenv.Near(t, "speed", *r.Speed/kmPerMile, 49.55, 0.01)
	if r.LOS != "E" {
		t.Errorf("level %s", r.LOS)
	}
}

func TestRanges(t *testing.T) {
	if _, findings, err := Rural.Curve(97); err != nil || len(findings) != 1 {
		t.Errorf("97 km/h belongs to neither Brasília curve: %v, %v", findings, err)
	}
	for _, speed := range []float64{67, 0, -1, math.NaN(), math.Inf(1)} {
		if _, _, err := Rural.Curve(speed); err == nil {
			t.Errorf("%g km/h was accepted", speed)
		}
	}
	if found := (Road{Lanes: 1, Length: 800, LaneWidth: 2.8, Grade: -4}).Scope(30); len(found) != 5 {
		t.Errorf("want five warnings, got %v", found)
	}
}

func TestFitRecoversASyntheticCurve(t *testing.T) {
	for seed, want := range []Curve{{106, 622, 2100, 91.3, 2}, {88, 464, 2086, 77.2, 1.31}, {100, 1400, 2240, 80, 1.31}} {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		var points []Point
		for i := range 20000 {
			flow := 50 + random.Float64()*(want.Capacity-50)
			speed := want.Speed(flow) + 2*random.NormFloat64()
			if i%10 == 0 { // queues, some of which discharge above capacity
				flow, speed = 1000+random.Float64()*(want.Capacity-900), 15+25*random.Float64()
			}
			points = append(points, Point{flow, speed})
		}
		got, err := Fit(points, DefaultClusterFlow)
		if err != nil || got.Findings != nil || got.Congested != 2000 {
			t.Fatal(got, err)
		}
		t.Logf("%+v", got.Curve)
		testenv.Near(t, "free-flow speed", got.FreeFlow, want.FreeFlow, 0.2)
		testenv.Near(t, "breakpoint", got.Breakpoint, want.Breakpoint, 50)
		testenv.Near(t, "capacity", got.Capacity, want.Capacity, 2)
		testenv.Near(t, "speed at capacity", got.SpeedAtCapacity, want.SpeedAtCapacity, 0.3)
		testenv.Near(t, "exponent", got.Exponent, want.Exponent, 0.1)
	}
}

func TestFitWarnsWithoutBreakdown(t *testing.T) {
	var points []Point
	want := curve(t, Rural, 106)
	for flow := 100.0; flow <= 1900; flow += 10 {
		points = append(points, Point{flow, want.Speed(flow)})
	}
	if got, err := Fit(points, DefaultClusterFlow); err != nil || len(got.Findings) != 1 || got.Capacity != 1900 {
		t.Error(got, err)
	}
}

func TestClean(t *testing.T) {
	day := func(d int) time.Time { return time.Date(2026, 3, d, 0, 0, 0, 0, time.UTC) } // the 9th is a Monday
	good := Point{900, 95}
	kept, dropped := Clean([]Record{
		{Point: good, Date: day(9)}, {Point: good, Date: day(10)}, {Point: Point{-1, 90}, Date: day(10)}, {Point: Point{900, math.NaN()}, Date: day(10)},
		{Point: good, Date: day(11)}, {Point: good, Date: day(11), Rain: true}, {Point: good, Date: day(12), Holiday: true},
	}, false)
	if want := (Dropped{Holiday: 1, Weekday: 1, Rain: 2, Invalid: 2}); len(kept) != 1 || dropped != want {
		t.Errorf("kept %v, dropped %+v", kept, dropped)
	}
}
