package street

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"retime/internal/testenv"
	"retime/timing"
)

const cases = "methods/cases/urban-street/"

func metres(row testenv.Case) timing.Metres { return timing.Metres(row.Number("length_m")) }
func inMPH(v float64) timing.Speed          { return timing.Speed(v) * timing.MPH }
func inKMH(v float64) timing.Speed          { return timing.Speed(v) * timing.KMH }
func inFeet(v float64) timing.Metres        { return timing.Metres(v) * timing.Foot }

func annexD(row testenv.Case) Link {
	return Link{Length: metres(row), UpstreamWidth: inFeet(row.Number("upstream_width_ft")), SpeedLimit: inMPH(row.Number("speed_limit_mph")),
		Lanes: int(row.Number("lanes")), Flow: row.Number("flow_vph"), Access: row.Number("access_own"), OppositeAccess: row.Number("access_opposite"),
		AccessDelay: new(timing.Seconds(row.Number("access_delay_s")))}
}

func TestRunningTime(t *testing.T) {
	floored := 0
	for _, row := range testenv.Cases(t, cases+"hcm2010_running_time.csv") {
		l := annexD(row)
		r := Method{Edition: HCM2010}.Run(l)
		row.Check(t, "exp_access_density_per_mi", l.accessDensity(), 0.02)
		row.Check(t, "exp_fA_mph", l.accessTerm(), 0.05)
		row.Check(t, "exp_base_ffs_mph", mph(r.BaseFreeFlow), 0.06)
		row.Check(t, "exp_fL", float64(r.FreeFlow/r.BaseFreeFlow), 0.006)
		row.Check(t, "exp_ffs_mph", mph(r.FreeFlow), 0.05)
		row.Check(t, "exp_fv", l.proximityFactor(mph(r.FreeFlow)), 0.006)
		row.Check(t, "exp_running_time_s", float64(r.Time), 0.005)
		if short := strings.HasPrefix(row["note"], "shorter"); short != (r.OutOfRange != nil) {
			t.Errorf("%s: out of range: %v", row["segment"], r.OutOfRange)
		}
		if (Method{Edition: HCM6}).Run(l).Time < r.Time {
			floored++
		}
	}
	if floored != 6 {
		t.Errorf("HCM 6's floor on speed binds on %d segments, want 6", floored)
	}
}

// Annex D charges 0.15 s to every segment, even one without access points.
func TestAccessDelayFollowsTheCount(t *testing.T) {
	l := Link{Lanes: 2, Flow: 800}
	testenv.Near(t, "no points", l.accessDelay(), 0, 0)
	l.Access, l.OppositeAccess, l.Median = 2, 2, 0.5
	testenv.Near(t, "three within reach", l.accessDelay(), 3*0.15, 1e-9)
}

// The manual's factor for traffic has no real value on a link that is over its own capacity.
func TestAFullLinkStillHasARunningTime(t *testing.T) {
	r := Method{Edition: HCM6}.Run(Link{Length: 400, SpeedLimit: inKMH(50), Lanes: 1, Flow: 5000})
	if !(r.Time > timeOver(400, r.FreeFlow)*2) || len(r.OutOfRange) != 1 {
		t.Errorf("%+v", r)
	}
}

func checkGrade(t *testing.T, row testenv.Case, column, got string) {
	t.Helper()
	if got != row[column] {
		t.Errorf("%s is %s in %v", column, got, row)
	}
}

func TestSegmentGrades(t *testing.T) {
	for _, row := range testenv.Cases(t, cases+"hcm2010_segment_los.csv") {
		s := publishedSegment(row, row.Number("running_time_s")+row.Number("delay_s"))
		row.Check(t, "exp_travel_time_s", float64(s.TravelTime), 0.011)
		row.Check(t, "exp_speed_mph", mph(s.Speed), 0.013)
		row.Check(t, "exp_pct_base_ffs", 100*float64(s.Speed/s.BaseFreeFlow), 0.13)
		checkGrade(t, row, "exp_los", s.LOS)
	}
}

func publishedSegment(row testenv.Case, time float64) Segment {
	s := Segment{Measures: Measures{Length: metres(row), BaseFreeFlow: inMPH(row.Number("base_ffs_mph")), RunningTime: timing.Seconds(time)}}
	s.finish(HCM2010)
	return s
}

func TestFacilityGrades(t *testing.T) {
	for _, want := range testenv.Cases(t, cases+"facility.csv") {
		if want["facility"] == "T1" {
			want["exp_video_los"] = "B" // printed as C, although 45.90 km/h is 67.2 % of the base
		}
		for _, source := range [][3]string{{"hcm", "video_vs_hcm", "hcm_travel_time_s"}, {"video", "video_vs_hcm", "exp_obs_travel_time_s"}, {"gps", "gps_vs_hcm", "gps_travel_time_s"}} {
			var segments []Segment
			for _, row := range testenv.Cases(t, cases+source[1]+".csv") {
				if strings.HasPrefix(row["segment"], want["facility"]) {
					segments = append(segments, publishedSegment(row, row.Number(source[2])))
				}
			}
			f := join(segments, HCM2010)
			want.Check(t, "exp_length_m", float64(f.Length), 0)
			want.Check(t, "exp_"+source[0]+"_speed_kmh", kmh(f.Speed), 0.011)
			checkGrade(t, want, "exp_"+source[0]+"_los", f.LOS)
		}
	}
}

func TestBrasiliaModel(t *testing.T) {
	links := testenv.Cases(t, cases+"hcm2010_running_time.csv")
	for i, row := range testenv.Cases(t, cases+"brasilia_model.csv") {
		s := publishedSegment(row, float64(Brasilia().Time(metres(row), inKMH(row.Number("ffs_kmh"))))+row.Number("delay_s"))
		row.Check(t, "exp_model_travel_time_s", float64(s.TravelTime), 0.005)
		row.Check(t, "exp_model_speed_kmh", kmh(s.Speed), 0.014)
		checkGrade(t, row, "exp_model_los", s.LOS)
		// From the geometry, five speeds come out up to 0.32 km/h below those printed, which is 0.07 s.
		r := Method{HCM6, Brasilia()}.Run(annexD(links[i]))
		row.Check(t, "exp_model_travel_time_s", float64(r.Time)+row.Number("delay_s"), 0.075)
		if r.OutOfRange != nil {
			t.Errorf("%s is one of the model's own sites: %v", row["segment"], r.OutOfRange)
		}
	}
	if r := (Method{HCM2010, Brasilia()}).Run(Link{Length: 1200, SpeedLimit: inKMH(80), Lanes: 2}); len(r.OutOfRange) != 2 {
		t.Errorf("want warnings on length and speed, got %v", r.OutOfRange)
	}
}

func brasiliaSites(t *testing.T) []Site {
	var sites []Site
	samples := testenv.Cases(t, cases+"running_time_samples.csv")
	for _, row := range testenv.Cases(t, cases+"brasilia_model.csv") {
		site := Site{ID: row["segment"], Length: metres(row), FreeFlow: inKMH(row.Number("ffs_kmh"))}
		for _, sample := range samples {
			if sample["segment"] == site.ID {
				site.Times = append(site.Times, sample.Number("running_time_s"))
			}
		}
		sites = append(sites, site)
	}
	return sites
}

func TestSampleStatistics(t *testing.T) {
	sites := brasiliaSites(t)
	for i, row := range testenv.Cases(t, cases+"running_time_stats.csv") {
		s := Describe(sites[i].Times)
		for column, got := range map[string]float64{"exp_n": float64(s.N), "exp_median_s": s.Median, "exp_min_s": s.Min, "exp_max_s": s.Max} {
			row.Check(t, column, got, 0)
		}
		row.Check(t, "exp_mean_s", s.Mean, 0.007)
		for column, got := range map[string]float64{"exp_sd_s": s.Deviation, "exp_std_error_s": s.StandardError, "exp_ci95_half_s": s.HalfWidth} {
			row.Check(t, column, got, 0.005)
		}
	}
}

// The published fit used 764 cars that are not identified. These are independent refits of the samples.
func TestRefitOfTheBrasiliaSamples(t *testing.T) {
	all := brasiliaSites(t)
	most := slices.DeleteFunc(slices.Clone(all), func(s Site) bool { return strings.Contains("T1-S1 T1-S5 T2-S4 T3-S1", s.ID) })
	for i, want := range [][5]float64{{1031, 5.59, 64.93, -0.044, 0.903}, {764, 13.96, 69.21, -0.211, 0.9387}} {
		f, err := Fit([][]Site{all, most}[i], true)
		if err != nil {
			t.Fatal(err)
		}
		for k, got := range []float64{float64(f.N), f.Intercept, f.PerKM, f.PerKMH, f.RSquared} {
			testenv.Near(t, "term", got, want[k], []float64{0, 0.005, 0.005, 0.0005, 0.0005}[k])
		}
	}
}

func TestFitRecoversASyntheticModel(t *testing.T) {
	want, random := Model{Intercept: 11, PerKM: 75, PerKMH: -0.15}, rand.New(rand.NewPCG(1, 2))
	var sites []Site
	for range 20 {
		site := Site{Length: timing.Metres(100 + 700*random.Float64()), FreeFlow: inKMH(45 + 30*random.Float64())}
		for range 100 {
			site.Times = append(site.Times, float64(want.Time(site.Length, site.FreeFlow))+2*random.NormFloat64())
		}
		site.Times[0] += 60 // a car that met a red light
		sites = append(sites, site)
	}
	f, err := Fit(sites, false)
	if err != nil || f.Outliers != 20 {
		t.Fatal(f, err)
	}
	t.Logf("%+v", f)
	testenv.Near(t, "intercept", f.Intercept, want.Intercept, 0.7)
	testenv.Near(t, "per km", f.PerKM, want.PerKM, 0.5)
	testenv.Near(t, "per km/h", f.PerKMH, want.PerKMH, 0.012)
	testenv.Near(t, "residual", f.Residual, 2, 0.1)
	if clean, spoilt := Describe(sites[0].Times[1:]), Describe(sites[0].Times); !*clean.Normal || *spoilt.Normal {
		t.Errorf("normal: %v without the outlier, %v with it", *clean.Normal, *spoilt.Normal)
	}
}

func TestFloatingCarRuns(t *testing.T) {
	speeds := map[string][]float64{}
	for _, row := range testenv.Cases(t, cases+"gps_runs.csv") {
		speeds[row["facility"]] = append(speeds[row["facility"]], row.Number("travel_speed_kmh"))
	}
	for facility, want := range map[string]float64{"T1": 37.97, "T2": 31.28, "T3": 50.41, "T4": 52.84} {
		testenv.Near(t, facility, SumRuns(speeds[facility], 5).Speed, want, 0.005)
	}
	for tolerance, want := range map[float64]int{2: 14, 3.5: 7, 4.9: 7, 5: 5, 8: 3} { // Table 3.1 at a range of 15
		if got := SumRuns([]float64{30, 45, 30}, tolerance).Needed; got != want {
			t.Errorf("±%g km/h needs %d runs, want %d", tolerance, got, want)
		}
	}
}

func TestHCM6Tables(t *testing.T) {
	for _, row := range testenv.Cases(t, cases+"hcm6_ffs_terms.csv") {
		l := Link{Length: inFeet(feetPerMile), SpeedLimit: inMPH(row.Number("speed_limit_mph")), Median: row.Number("p_restrictive_median"),
			Curb: row.Number("p_curb"), Access: row.Number("access_density_per_mi"), Parking: row.Number("p_parking")}
		got := l.parkingTerm()
		switch {
		case row["term"] == "speed_constant":
			got = l.speedConstant()
		case row["term"] == "cross_section":
			got = l.crossSection()
		case row["lanes"] != "":
			l.Lanes = int(row.Number("lanes"))
			got = l.accessTerm()
		}
		row.Check(t, "exp_magnitude_mph", math.Abs(got), 0.051)
	}
	for _, row := range testenv.Cases(t, cases+"hcm6_los_thresholds.csv") {
		row.Check(t, "exp_speed_above_mph", mph(HCM6.Bounds(inMPH(row.Number("base_ffs_mph")), 0)[row["los"][0]-'A']), 1e-9)
	}
}

func TestHCMSegmentExamples(t *testing.T) {
	for _, row := range testenv.Cases(t, "data/hcm/expected.csv") {
		if !strings.HasPrefix(row["case"], "segment") {
			continue
		}
		var in struct {
			Length    float64          `json:"segment_length_ft"`
			Width     float64          `json:"upstream_intersection_width_ft"`
			Lanes     int              `json:"n_through_lanes"`
			Limit     float64          `json:"speed_limit_mph"`
			Curb      float64          `json:"proportion_with_curb"`
			Own       float64          `json:"n_access_points_subject"`
			Opposite  float64          `json:"n_access_points_opposing"`
			Demand    float64          `json:"through_demand_veh_h"`
			Flow      float64          `json:"midsegment_flow_veh_h"`
			Capacity  float64          `json:"through_capacity_veh_h"`
			Delay     timing.Seconds   `json:"through_control_delay_s"`
			Stops     float64          `json:"full_stop_rate_override"`
			LeftLanes float64          `json:"prop_left_turn_lanes"`
			Delays    []timing.Seconds `json:"access_point_delays_s"`
			Points    []map[string]any `json:"access_point_approaches"`
		}
		if err := json.Unmarshal(testenv.ReadCorpus(t, "data/hcm/"+row["case"]+".json"), &in); err != nil {
			t.Fatal(err)
		}
		for _, p := range in.Points {
			point := AccessPoint{Left: p["v_lt"].(float64), Through: p["v_th"].(float64), Right: p["v_rt"].(float64), Opposing: p["opposing_flow_veh_h"].(float64), Lanes: in.Lanes}
			in.Delays = append(in.Delays, point.Delay(inMPH(in.Limit)))
		}
		l := Link{Length: inFeet(in.Length), UpstreamWidth: inFeet(in.Width), SpeedLimit: inMPH(in.Limit), Lanes: in.Lanes, Flow: in.Flow,
			Curb: in.Curb, Access: in.Own, OppositeAccess: in.Opposite, AccessDelay: new(in.Delays[0] + in.Delays[1])}
		r := Method{Edition: HCM6}.Run(l)
		m := Measures{Length: l.Length, BaseFreeFlow: r.BaseFreeFlow, RunningTime: r.Time, Delay: in.Delay, Stops: in.Stops, VC: in.Demand / in.Capacity, leftLanes: in.LeftLanes}
		m.finish(HCM6)
		switch row["measure"] {
		case "los":
			checkGrade(t, row, "value", m.LOS)
		case "delay":
			row.Check(t, "value", float64(in.Delays[row["element"][len("access point ")]-'1']), 0.001)
		default:
			row.Check(t, "value", map[string]float64{"base_free_flow_speed": mph(r.BaseFreeFlow), "running_time": float64(r.Time),
				"running_speed": mph(speedOver(l.Length, r.Time)), "travel_speed": mph(m.Speed), "spatial_stop_rate": m.Stops / miles(l.Length),
				"v_c": m.VC, "perception_score": m.Perception}[row["measure"]], 0.01)
		}
	}
}

func TestHCM2000ReadsItsTable(t *testing.T) {
	for _, c := range []struct {
		metres, kmh float64
		class       int
		perKM       float64
	}{{800, 80, 1, 49}, {700, 65, 2, 59.5}, {200, 55, 3, 88}, {100, 40, 4, 159}, {800, 50, 3, 75}} { // the last: 78 s/km, then free flow
		r := Method{Edition: HCM2000}.Run(Link{Length: timing.Metres(c.metres), SpeedLimit: inKMH(c.kmh), Lanes: 2})
		testenv.Near(t, "pace", float64(r.Time)/c.metres*1000, c.perKM, 1e-9)
		if r.Class != c.class {
			t.Errorf("%v is class %d", c, r.Class)
		}
	}
	if at, over := HCM2000.Grade(inKMH(46), 0, 2, 0.9), HCM2000.Grade(inKMH(46.1), 0, 2, 0.9); at != "C" || over != "B" {
		t.Errorf("class II at 46 km/h: %s, and just over: %s", at, over)
	}
	if got := HCM6.Grade(inMPH(40), inMPH(40), 0, 1.01); got != "F" {
		t.Errorf("over capacity: %s", got)
	}
}
