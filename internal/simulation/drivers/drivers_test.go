package drivers

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"retime/internal/format/input"
	"retime/internal/testenv"
)

func write(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "d.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheStoredSampleOpensAndIsWrittenBack(t *testing.T) {
	d, err := Load(filepath.Join(testenv.Root(), "testdata", "v1", "drivers.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	const want = `speedFactor="normc(1.020,0.060,0.2,2)" tau="1.250" minGap="2.50" sigma="0.300" accel="1.90" length="5.00" jmDriveAfterYellowTime="1"`
	if got := d.Of(Car).Attributes(); got != want {
		t.Error(got)
	}
	again, err := Load(write(t, string(d.Marshal())))
	if err != nil || !reflect.DeepEqual(d, again) {
		t.Error(again, err)
	}
}

func TestAFaultyFileIsRefusedAtItsLine(t *testing.T) {
	good := string(SUMODefaults().Marshal())
	for _, c := range []struct{ old, new, want string }{
		{"version: 1", "version: 2", "d.yaml:2: the file is of version 2"},
		{"tau: 1,", "tau: 0.8,", "d.yaml:5: tau is 0.8 s, under the step"},
		{"class: heavy", "class: car", "d.yaml:6: duplicate class"},
		{"class: heavy", `class: 'a"b'`, "d.yaml:6: class"},
		{"sigma: 0.5", "sigma: 5", "d.yaml:5: "},
		{good, "version: 1\nplans: []", "not a file of drivers"},
	} {
		if _, err := Load(write(t, strings.Replace(good, c.old, c.new, 1))); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: %v", c.new, err)
		}
	}
}

// By hand: the fourth car at 10 s and then 2 s each is 1800 an hour after a loss of 2 s, and 12 cars take 26 s.
func TestSurvey(t *testing.T) {
	s := Survey{Green: 25}
	s.Add(25, []float64{3, 5.6, 7.9, 10, 12, 14, 16, 18, 20, 22, 24, 27})
	got := s.Discharge()
	testenv.Near(t, "flow", got.Flow, 1800, 1e-9)
	testenv.Near(t, "start loss", got.StartLoss, 2, 1e-9)
	testenv.Near(t, "extension", got.Extension, 1, 1e-9)
	testenv.Near(t, "worth of a heavy vehicle", PCU(13, 10), 2.5, 1e-9)
}

// The figures were measured in SUMO 1.15, on one lane at 50 km/h with 30 s of green.
func TestThePredictionIsSUMOs(t *testing.T) {
	for _, c := range []struct{ tau, sigma, accel, flow, startLoss float64 }{
		{1, 0.5, 2.6, 1865, 1.2}, {1.4, 0.5, 2.6, 1572, 0.6}, {2, 0.5, 2.6, 1276, -0.3}, {1, 0.5, 1.5, 1835, 2.7},
	} {
		d := SUMODefaults()
		car := d.Of(Car)
		car.Tau, car.Sigma, car.Accel = c.tau, c.sigma, c.accel
		got := d.Predict(Lane{Green: 30, Yellow: 3, Speed: 50 / 3.6}, 0).Discharge()
		testenv.Near(t, "flow", got.Flow, c.flow, 0.025*c.flow)
		testenv.Near(t, "start loss", got.StartLoss, c.startLoss, 0.4)
	}
}

func TestAStreetIsTheMeanOfItsThroughLanes(t *testing.T) {
	s, err := input.Load(write(t, `version: 1
standard: basic
units: metric
intersections:
  - id: X
    peak_hour_factor: 1
    heavy_percent: 10
    approaches:
      - {id: EB, speed: 72, lanes: [{turns: L, count: 1, saturation_flow: 900, phases: [A]}, {turns: T, count: 2, saturation_flow: 4000, phases: [A]}]}
      - {id: NB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1600, phases: [B]}]}
    phases: [{id: A, yellow: 5, all_red: 1, start_loss: 3, end_loss: 3}, {id: B, yellow: 3, all_red: 2}]
    volumes: {peak: {EBL: 100, EBT: 900, NBT: 300}}
    timing: {peak: {cycle: 71, offset: 0, splits: {A: 46, B: 25}}}
`), input.Options{})
	if err != nil {
		t.Fatal(err)
	}
	n := s.Periods[0].Network
	got := NewStreet(Groups(n), n.Standard)
	// Three quarters of the eastbound lane's figures, and a quarter of the northbound one's.
	testenv.Near(t, "flow", got.Flow, 1900, 1e-6)
	testenv.Near(t, "start loss", got.StartLoss, 2.75, 1e-6)
	testenv.Near(t, "extension", got.Extension, 2.75, 1e-6)
	testenv.Near(t, "green", got.Green, 35, 1e-6)
	testenv.Near(t, "speed", got.Speed, 17.5, 1e-6)
	// At 11.8 m/s, the fastest northbound driver needs 0.86 s of the 3 s.
	testenv.Near(t, "longest on yellow", got.LongestOnYellow, 2, 0)
}

// Even a study that no driver can match must give drivers that SUMO runs, in a file that opens.
func TestEveryFitIsAValidFile(t *testing.T) {
	for _, s := range []Street{
		{Lane{Discharge{100, 10, -8}, 5, 1, 1, 1, true}, 10, 100, 0},
		{Lane{Discharge{9000, 0, 9}, 60, 6, 40, 30, false}, 1, 2, 3},
		{Lane{Discharge{2200, 2, 2}, 30, 3, 30 / 3.6, 7.5, false}, 2, 15, 2},
	} {
		if _, err := Load(write(t, string(Fit(s, 1).Marshal()))); err != nil {
			t.Error(s, err)
		}
	}
}
