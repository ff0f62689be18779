package cli

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"retime/internal/testenv"
)

type loggedTally struct {
	ID, Greens     int
	GapOuts        int      `json:"gap_outs"`
	MaxOuts        int      `json:"max_outs"`
	ForceOffs      int      `json:"force_offs"`
	Arrivals       float64  `json:"arrivals"`
	OnGreen        float64  `json:"arrivals_on_green"`
	Delay          float64  `json:"approach_delay"`
	TotalDelay     float64  `json:"total_approach_delay"`
	Failures       *float64 `json:"split_failures"`
	JudgedGreen    float64  `json:"judged_green"`
	GreenOccupancy float64  `json:"green_occupancy"`
	RedOccupancy   float64  `json:"red_occupancy"`
	Broken         []string `json:"broken_greens"`
	Services       []struct {
		Start string
		Green float64
	}
	Lanes []struct {
		Channel, Queues int
		Flow            float64 `json:"saturation_flow"`
		Tight           float64 `json:"saturation_flow_3s"`
		Loose           float64 `json:"saturation_flow_5s"`
	}
}

type loggedStreet struct {
	Signals []struct {
		ID            string
		Cycle, Offset float64
		Phases        []loggedTally
		Movements     []struct {
			ID          string
			Vehicles    int
			Utilization float64 `json:"lane_utilization"`
		}
		Bins []struct {
			Start      string
			Actuations map[string]float64
			Phases     []loggedTally
			AsRun      []struct{ Code, Count, Mean float64 } `json:"as_run"`
		}
	}
	Findings []struct{ Rule, Intersection, Place string }
}

func measureLog(t *testing.T, args ...string) (street loggedStreet) {
	t.Helper()
	if err := json.Unmarshal([]byte(retime(t, append([]string{"events", "--json", "--bins"}, args...)...)), &street); err != nil {
		t.Fatal(err)
	}
	return street
}

// oregonRows lays the result out as the files of expected results are: by their names, and then by the key columns.
func oregonRows(street loggedStreet) map[string]map[string][]float64 {
	rows := map[string]map[string][]float64{}
	add := func(file string, key []any, values ...float64) {
		if rows[file] == nil {
			rows[file] = map[string][]float64{}
		}
		rows[file][strings.TrimSpace(fmt.Sprintln(key...))] = values
	}
	for _, s := range street.Signals {
		for _, bin := range s.Bins {
			at := strings.Replace(bin.Start, "T", " ", 1)
			for channel, count := range bin.Actuations {
				add("actuations", []any{at, s.ID, channel}, count)
			}
			for _, code := range bin.AsRun {
				add("splits", []any{at, s.ID, code.Code}, code.Count, code.Mean)
			}
			for _, p := range bin.Phases {
				for name, count := range map[string]int{"GapOut": p.GapOuts, "MaxOut": p.MaxOuts, "ForceOff": p.ForceOffs} {
					if count > 0 {
						add("terminations", []any{at, s.ID, p.ID, name}, float64(count))
					}
				}
				if p.Arrivals > 0 {
					add("arrival_on_green", []any{at, s.ID, p.ID}, p.Arrivals, p.OnGreen)
				}
				if p.Failures != nil {
					add("split_failures", []any{at, s.ID, p.ID}, p.JudgedGreen, p.GreenOccupancy, p.RedOccupancy, *p.Failures)
				}
			}
		}
		inMilliseconds := func(start string) string {
			whole, fraction, _ := strings.Cut(strings.Replace(start, "T", " ", 1), ".")
			return whole + "." + (fraction + "000")[:3]
		}
		for _, p := range s.Phases {
			for _, service := range p.Services {
				add("greens", []any{s.ID, p.ID, inMilliseconds(service.Start)}, service.Green)
			}
			for _, start := range p.Broken {
				add("greens", []any{s.ID, p.ID, inMilliseconds(start)})
			}
		}
	}
	return rows
}

func TestOregonsResultsAreReproduced(t *testing.T) {
	detectors := testenv.Corpus(t, "data/events/oregon/detectors.csv")
	street := measureLog(t, testenv.Corpus(t, "data/events/oregon/events.csv.gz"), "--detectors", detectors)
	got := oregonRows(street)
	for file, keys := range map[string]int{"actuations": 3, "terminations": 4, "splits": 3, "greens": 3, "arrival_on_green": 3, "split_failures": 3} {
		expected := must(csv.NewReader(strings.NewReader(string(testenv.ReadCorpus(t, "data/events/oregon/expected/"+file+".csv")))).ReadAll())[1:]
		if len(got[file]) != len(expected) {
			t.Errorf("%s: %d rows, want %d", file, len(got[file]), len(expected))
		}
		for _, row := range expected {
			values, found := got[file][strings.Join(row[:keys], " ")]
			want := row[keys:]
			if file == "greens" { // one that is not valid has no length
				want = want[:map[string]int{"true": 1, "false": 0}[want[1]]]
			}
			same := found && len(values) == len(want)
			for i := 0; same && i < len(want); i++ {
				same = math.Abs(values[i]-must(strconv.ParseFloat(want[i], 64))) <= 0.0001
			}
			if !same {
				t.Errorf("%s: %v, want %v", file, values, row)
			}
		}
	}
	for i, offset := range []float64{72, 73, 23} {
		if s := street.Signals[i]; s.Cycle != 130 || s.Offset != offset {
			t.Errorf("signal %s: cycle %v and offset %v, want 130 and %v", s.ID, s.Cycle, s.Offset, offset)
		}
	}
	// The source cut two holes in its log, and one counter is dead.
	faults := fmt.Sprint(street.Findings)
	for _, want := range []string{"{silent-detector 227 channel 1}", "{silent-detector 227 channel 2}", "{dead-detector 452 }"} {
		if !strings.Contains(faults, want) {
			t.Errorf("no %s in %s", want, faults)
		}
	}
	lanes := fmt.Sprint(street.Signals[0].Phases[1].Lanes)
	if !strings.HasPrefix(lanes, "[{31 55 1883 1919 1775} {36 38 1731 ") {
		t.Errorf("the saturation flows of phase 2 at 227 are %s", lanes)
	}
}

func TestUtahsResultsAreReproduced(t *testing.T) {
	arrivals, volumes := testenv.Corpus(t, "data/events/utah/7115-arrivals.csv"), testenv.Corpus(t, "data/events/utah/6387-counts.csv.gz")
	want := map[string]string{}
	for _, row := range must(csv.NewReader(strings.NewReader(string(testenv.ReadCorpus(t, "data/events/utah/expected.csv")))).ReadAll()) {
		want[row[1]] = row[2]
	}
	near := func(measure string, got, within float64) {
		testenv.Near(t, measure, got, must(strconv.ParseFloat(want[measure], 64)), within)
	}
	t.Chdir(t.TempDir())
	table := "DeviceId,Phase,Parameter,Function,Direction,Movement\n7115,2,2,Advance\n6387,6,22,Stopbar Count,WB,T\n6387,6,23,Stopbar Count,WB,T\n"
	if err := os.WriteFile("detectors.csv", []byte(table), 0o600); err != nil {
		t.Fatal(err)
	}
	phase := measureLog(t, arrivals, "--detectors", "detectors.csv").Signals[0].Phases[0]
	near("total_delay_s", phase.TotalDelay, 1e-6)
	near("delay_per_vehicle_s", phase.Delay, 1e-6)
	testenv.Near(t, "arrivals on green", phase.OnGreen*phase.Arrivals, 910, 0.01)

	westbound := measureLog(t, volumes, "--detectors", "detectors.csv", "--counts", "counts.csv").Signals[0].Movements[0]
	near("total_volume", float64(westbound.Vehicles), 0)
	near("lane_utilization", westbound.Utilization, 1e-6)
	var counted struct {
		Peaks []struct {
			Start       string
			Volume, PHF float64
		}
	}
	if err := json.Unmarshal([]byte(retime(t, "counts", "counts.csv", "--json")), &counted); err != nil {
		t.Fatal(err)
	}
	peak := counted.Peaks[0]
	near("peak_hour_volume", peak.Volume, 0)
	near("peak_hour_factor", peak.PHF, 0.005)
	if peak.Start != want["peak_hour_start"] {
		t.Errorf("the peak hour starts at %s, want %s", peak.Start, want["peak_hour_start"])
	}
}

func TestALogFeedsAStudyAndASurvey(t *testing.T) {
	utah, oregon := testenv.Corpus(t, "data/events/utah"), testenv.Corpus(t, "data/events/oregon")
	t.Chdir(t.TempDir())
	retime(t, "events", utah+"/7115-events.csv.gz", "--detectors", utah+"/7115-detectors.csv", "--counts", "utah.csv")
	// The log ends just after 08:30. That bin would read as a quarter of an hour with next to no traffic.
	if sheet := string(must(os.ReadFile("utah.csv"))); strings.Contains(sheet, "08:30-") || !strings.Contains(sheet, "08:15-08:30,7115,NBT") {
		t.Errorf("the count is:\n%s", sheet)
	}
	retime(t, "events", oregon+"/events.csv.gz", "--detectors", oregon+"/detectors.csv", "--junction", "227==market",
		"--counts", "counts.csv", "--survey", "survey.csv", "--report", "street.html")
	if measured := retime(t, "saturation", "measure", "survey.csv", "--method", "hcm"); !strings.Contains(strings.Join(strings.Fields(measured), " "), "55 1883 1836 1930") {
		t.Errorf("the survey gives:\n%s", measured)
	}
	if sheet := string(must(os.ReadFile("counts.csv"))); strings.Contains(sheet, ",=market") {
		t.Error("a spreadsheet would run the signal's name as a formula")
	}
	retime(t, "events", oregon+"/events.csv.gz", "--detectors", oregon+"/detectors.csv", "--junction", "227=<script>", "--report", "street.html",
		"--counts", "counts.csv", "--junction", "454=market")
	page := string(must(os.ReadFile("street.html")))
	// Eight phases have advance detectors, and 18 ran.
	if strings.Contains(page, "<script>") || strings.Count(page, "<svg") != 8+18 {
		t.Errorf("the report has %d charts, and a script: %v", strings.Count(page, "<svg"), strings.Contains(page, "<script>"))
	}
	study := `{version: 1, standard: mutcd, units: us,
  counts: {files: counts.csv, read_as: {phase 1: WBL, phase 2: EBT, phase 6: WBT, phase 8: SBT}},
  intersections: [{id: market, phases: [{id: 2}, {id: 8}],
  approaches: [{id: EB, speed: 45, lanes: [{turns: T, count: 2, phases: [2]}]}, {id: SB, speed: 25, lanes: [{turns: T, count: 1, phases: [8]}]},
    {id: WB, speed: 45, lanes: [{turns: L, count: 1, permitted: [2]}, {turns: T, count: 2, phases: [2]}]}]}]}`
	if err := os.WriteFile("study.yaml", []byte(study), 0o600); err != nil {
		t.Fatal(err)
	}
	if designed := retime(t, "design", "study.yaml"); !strings.Contains(designed, "EB") {
		t.Errorf("the design is:\n%s", designed)
	}
}
