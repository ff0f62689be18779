package saturation

import (
	"math"
	"slices"
	"testing"

	"retime/timing"
)

func estimate(t *testing.T, name string, site Site) Estimate {
	t.Helper()
	m, err := FindModel(name)
	if err != nil {
		t.Fatal(err)
	}
	e, err := m.Estimate(site)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestPublishedWidthModels(t *testing.T) {
	rows, number := cases(t, "width-models.csv")
	for _, row := range rows {
		near(t, row[0], estimate(t, row[0], Site{"width": number(row[1])}).Flow, number(row[2]), 1)
	}
}

func TestEveryModelByHand(t *testing.T) {
	site := Site{"width": 3, "lanes": 2, "grade": 2, "turn_share": 0.2, "turn_radius": 10, "right_turns": 1, "right_turn_radius": 5,
		"centre": 1, "free_exit": 1, "left_lane": 1, "median_width": 2, "parking_width": 2, "free_lane_width": 1, "speed_limit": 60,
		"green": 20, "volume": 400, "truck_share": 0.02, "bus_share": 0.01, "motorcycle_share": 0.2}
	want := map[string]float64{
		"queiroz-jacques":  (1705.12 - 56.5 - 49.185 - 30.66 - 120.44 + 275.58) / 1.03,
		"andrade-1":        (1621 - 46 - 200 - 21) / 1.025,
		"andrade-2":        (1735 - 36 - 202 - 25.62) / 1.025,
		"ribeiro":          1200,
		"magalhaes":        2301,
		"webster":          1850,
		"webster-cobbe":    1562.5,
		"hcm":              1900 * 0.96 * 0.9876 * 0.9 * 0.9 / 1.036, // width, grade, parking, centre, turns
		"kimber-semmens":   1764 - 2937 + 2964,
		"bester-meyers":    990 + 576 + 510 - 53.6,
		"turner-harahap-1": 2011,
		"turner-harahap-2": 1035 + 1275 - 220 + 32 - 220 + 47,
		"turner-harahap-3": 6360 + 519 + 67 - 4667,
		"toledo-light":     719 + 171.2 - 131.8 + 314 + 840,
		"toledo-heavy":     983 + 133 - 190 - 80 + 200 - 22.18 + 540,
		"toledo":           852000 / (400 + 136 - 40 + 16 - 15 + 3.36 - 36.8),
		"toledo-volume":    845068.0 / 472,
	}
	if len(Models()) != len(want) {
		t.Errorf("there are %d models", len(Models()))
	}
	for name, flow := range want {
		near(t, name, estimate(t, name, site).Flow, flow, 0.01)
	}
	near(t, "a lane's share of an approach", estimate(t, "webster", Site{"width": 3.5, "approach_width": 7}).Flow, 1837.5, 0.01)
}

func TestWhatAModelLacks(t *testing.T) {
	if e := estimate(t, "andrade-1", Site{"turn_share": 0.5}); e.Flow != 0 || !slices.Equal(e.Missing, []string{"width", "turn_radius"}) {
		t.Errorf("got %+v", e)
	}
	e := estimate(t, "bester-meyers", Site{"speed_limit": 40, "lanes": 1})
	if !slices.Equal(e.Outside, []Range{{"speed_limit", 60, 80}}) || !slices.Equal(e.Assumed, []string{"grade"}) {
		t.Errorf("got %+v", e)
	}
	if e := estimate(t, "turner-harahap-3", Site{"width": 3, "green": 5}); e.Flow != 0 || len(e.Outside) != 1 {
		t.Errorf("a negative result gave %+v", e)
	}
	for _, site := range []Site{{"width": -3}, {"width": math.NaN()}, {"turn_share": 30}, {"width": 4, "approach_width": 3}} {
		if site.Check() == nil {
			t.Errorf("%v passed", site)
		}
	}
}

func TestRankAndCalibrate(t *testing.T) {
	var lanes []Observation
	for _, width := range []float64{3, 3.5, 4} {
		lanes = append(lanes, Observation{Site{"width": width}, timing.Flow(400*width + 100)})
	}
	scores, err := Rank(Models(), lanes)
	if err != nil {
		t.Fatal(err)
	}
	best := scores[0]
	if best.Model.Name != "ribeiro" || len(scores[len(scores)-1].Missing) == 0 {
		t.Errorf("the best is %s", best.Model.Name)
	}
	near(t, "residual", best.Residual, 300.0/4500, 1e-9)
	near(t, "r", best.R, 1, 1e-9)
	near(t, "mean error", best.MeanError, 100, 1e-9)
	near(t, "calibrated", best.CalibratedResidual, 0, 1e-9)
}

// Hald's cement data is the textbook case of backward elimination (Draper and Smith,
// Applied Regression Analysis): x3 goes, then x4, leaving 52.58 + 1.468 x1 + 0.662 x2.
func TestBackwardElimination(t *testing.T) {
	var lanes []Observation
	for _, r := range [][5]float64{
		{7, 26, 6, 60, 78.5}, {1, 29, 15, 52, 74.3}, {11, 56, 8, 20, 104.3}, {11, 31, 8, 47, 87.6}, {7, 52, 6, 33, 95.9},
		{11, 55, 9, 22, 109.2}, {3, 71, 17, 6, 102.7}, {1, 31, 22, 44, 72.5}, {2, 54, 18, 22, 93.1}, {21, 47, 4, 26, 115.9},
		{1, 40, 23, 34, 83.8}, {11, 66, 9, 12, 113.3}, {10, 68, 8, 12, 109.4},
	} {
		lanes = append(lanes, Observation{Site{"x1": r[0], "x2": r[1], "x3": r[2], "x4": r[3], "same": 7, "sum": r[0] + r[1]}, timing.Flow(r[4])})
	}
	r, err := Regress(lanes, []string{"same", "x1", "x2", "x3", "x4", "sum"}, 0.05)
	if err != nil {
		t.Fatal(err)
	}
	if len(r.Terms) != 2 || r.Eliminated[0].Variable != "x3" || r.Eliminated[1].Variable != "x4" || !slices.Equal(r.Redundant, []string{"same", "sum"}) {
		t.Fatalf("got %+v", r)
	}
	near(t, "p of x3", r.Eliminated[0].P, 0.896, 0.001)
	near(t, "p of x4", r.Eliminated[1].P, 0.205, 0.001)
	near(t, "intercept", r.Intercept.Coefficient, 52.577, 0.001)
	near(t, "x1", r.Terms[0].Coefficient, 1.4683, 0.0001)
	near(t, "its error", r.Terms[0].StandardError, 0.1213, 0.0001)
	near(t, "explained", r.Explained.SumOfSquares, 2657.86, 0.01)
	near(t, "unexplained", r.Unexplained.SumOfSquares, 57.90, 0.01)
	near(t, "F", r.F, 229.5, 0.1)
	near(t, "adjusted r²", r.AdjustedR2, 0.9744, 0.0001)
	e, _ := r.Model("hald").Estimate(Site{"x1": 10, "x2": 50})
	near(t, "a prediction", e.Flow, 100.37, 0.01)

	if _, err := Regress(lanes[:4], []string{"x1", "x2", "x3", "x4"}, 0.05); err == nil {
		t.Error("four lanes fitted four predictors")
	}
}

// The thesis's 39.58% is for a constant of 5 m, and the model has 5 ft.
func TestWebsterAndCobbeBorrowsNoResidual(t *testing.T) {
	if m, err := FindModel("webster-cobbe"); err != nil || m.Residual != 0 {
		t.Errorf("%+v, %v", m, err)
	}
}
