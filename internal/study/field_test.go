package study

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"retime/timing"
)

const fieldStudy = `version: 1
standard: contran
units: metric
counts: counts.csv
periods:
  - {id: tarde, count: pm}
intersections:
  - id: a
    approaches:
      - id: EB
        speed: 50
        lanes:
          - {turns: LT, count: 2, phases: [A], survey: {file: survey.csv, lanes: [EB-1]}}
      - id: NB
        speed: 40
        lanes:
          - {turns: T, count: 1, width: 3.4, phases: [B]}
    phases: [{id: A}, {id: B}]
`

// fieldSheets writes a count whose peak starts at 17:15 on both a Tuesday and a Wednesday,
// and a survey of two cycles, at 1800 and 1600 an hour.
func fieldSheets(t *testing.T) string {
	counts := "Cruzamento;Data;Horário;Movimento;Auto;Moto;Ônibus\n"
	for day, through := range map[string]int{"17/03/2026": 80, "18/03/2026": 120, "22/03/2026": 5} {
		for i, start := range []string{"17:00", "17:15", "17:30", "17:45", "18:00"} {
			for movement, cells := range map[string]string{
				"EBT": fmt.Sprintf("%d;100;4", through*[]int{0, 1, 2, 1, 1}[i]), "EBL": "10;0;0", "EBU": "1;0;0", "NBT": "50;0;0", "NBL": "1;0;0",
			} {
				counts += strings.Join([]string{"A", day, start, movement, cells}, ";") + "\n"
			}
		}
	}
	survey := "lane,cycle,time,class\nEB-2,1,3,car\n"
	for n := 1; n <= 13; n++ {
		survey += fmt.Sprintf("EB-1,1,%g,car\n", 3+2*float64(n))
		if n <= 12 {
			survey += fmt.Sprintf("EB-1,2,%g,car\n", 2+2.25*float64(n))
		}
	}
	dir := t.TempDir()
	for name, text := range map[string]string{"counts.csv": counts, "survey.csv": survey,
		"city.yaml": "version: 1\nintercept: 1000\ncoefficients: {width: 100, volume: 1, bay: 50}\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func loadField(t *testing.T, changes ...string) (*Study, error) {
	doc, err := Parse("study.yaml", []byte(edit(t, fieldStudy, changes...)))
	if err != nil {
		return nil, err
	}
	return Build(doc, fieldSheets(t))
}

func fieldJunction(t *testing.T, changes ...string) (*Study, *timing.Junction) {
	t.Helper()
	s, err := loadField(t, changes...)
	if err != nil {
		t.Fatal(err)
	}
	return s, &s.Periods[0].Network.Signals[0].Junctions[0]
}

func expectNear(t *testing.T, pairs map[string][2]float64) {
	t.Helper()
	for what, pair := range pairs {
		if !(math.Abs(pair[0]-pair[1]) <= 1e-3) {
			t.Errorf("%s: got %g, want %g", what, pair[0], pair[1])
		}
	}
}

func TestSheetsGiveVolumesAndSaturationFlows(t *testing.T) {
	s, j := fieldJunction(t)
	east := j.Approach(timing.East)
	through, group := east.Movement(timing.Through), east.Lanes[0]
	spread := s.Spreads[timing.LaneGroupID{Junction: "a", Bound: timing.East}]
	expectNear(t, map[string][2]float64{
		"the mean of the working days": {float64(through.Volume), 500 + 400 + 16},
		"left turns and U-turns":       {float64(east.Movement(timing.Left).Volume), 44},
		"the junction's factor":        {through.PeakHourFactor, (916 + 44 + 200 + 4) / (4.0 * (304 + 11 + 51))},
		"DENATRAN's units":             {through.PCU, (500 + 400*0.33 + 16*2.25) / 916},
		"heavy vehicles":               {through.HeavyPercent, 100 * 16 / 916.0},
		"two lanes of 17 in 36 s":      {float64(group.SaturationFlow), 2 * 1700},
		"the start loss":               {float64(*group.StartLoss), 11 - 4*36/17.0},
		"the interval, t(1) = 12.706":  {spread.High, 1 + 12.706*100/1700},
	})
	if source := group.SaturationSource.String(); !strings.Contains(source, "survey.csv, lane EB-1, method shanteau") {
		t.Errorf("the source is %q", source)
	}
	var rules []string
	for _, f := range s.Findings {
		rules = append(rules, f.Rule)
	}
	if !slices.Equal(rules, []string{"few-cycles", "count-left-out"}) || len(s.Files) != 2 || s.Document.Intersections[0].Volumes != nil {
		t.Errorf("got the findings %v and the files %v", s.Findings, s.Files)
	}
	if text, err := Marshal(s.Document); err != nil || !strings.Contains(string(text), "counts: ") {
		t.Errorf("got %s, %v", text, err)
	} else if _, err := Parse("again.yaml", text); err != nil {
		t.Error(err)
	}
}

func TestTheStudyChoosesAndOverrides(t *testing.T) {
	volume := func(changes ...string) float64 {
		_, j := fieldJunction(t, changes...)
		return float64(j.Approach(timing.East).Movement(timing.Through).Volume)
	}
	expectNear(t, map[string][2]float64{
		"one date":           {volume("count: pm", "date: 2026-03-18"), 600 + 416},
		"one hour":           {volume("count: pm", `count: "17:00"`), 400 + 416},
		"Sundays":            {volume("count: pm", `days: [sun], start: "16:00"`), 25 + 416},
		"its schedule":       {volume("count: pm}", `start: "16:00"}`+"\n  - {id: noite, mode: flash, start: \"18:00\"}"), 400 + 416},
		"its busier stretch": {volume("count: pm}", `start: "16:00"}`+"\n  - {id: noite, mode: flash, start: \"17:00\"}\n  - {id: tarde, start: \"17:15\"}"), 916},
		"no period":          {volume("periods:\n  - {id: tarde, count: pm}\n", ""), 916},
		"its own sheets":     {volume("counts: counts.csv\n", "", "  - id: a\n", "  - id: b\n    counts: {files: [counts.csv], dates: dmy}\n"), 916},
		"a typed volume":     {volume("    phases: [{", "    volumes: {tarde: {EBT: 700}}\n    phases: [{"), 700},
	})
	_, j := fieldJunction(t, "    phases: [{", "    peak_hour_factor: 0.9\n    heavy_percent: 0\n    phases: [{")
	m := j.Approach(timing.East).Movement(timing.Through)
	expectNear(t, map[string][2]float64{"a typed factor": {m.PeakHourFactor, 0.9}, "typed heavy vehicles": {m.PCU, 0}})
}

func TestSlipsOfUnitsAreFlagged(t *testing.T) {
	const phases = "    phases: [{"
	for want, changes := range map[string][]string{
		"for -5%, write -5":      {"speed: 50", "speed: 50\n        grade: -0.05"},
		"for 16.7 m/s, write 60": {"speed: 50", "speed: 16.7"},
		"900 for each lane":      {"survey: {file: survey.csv, lanes: [EB-1]}", "saturation_flow: 1800"},
		"3600 for each lane":     {"width: 3.4", "saturation_flow: 3600"},
		"for 7%, write 7":        {phases, "    heavy_percent: 0.07\n" + phases},
	} {
		s, _ := fieldJunction(t, changes...)
		if f := s.Findings[0]; f.Rule != "unlikely-value" || !strings.Contains(f.Message.String(), want) {
			t.Errorf("got %v, want %q", f, want)
		}
	}
}

func TestAJunctionThatMissesItsCountIsNamed(t *testing.T) {
	dir := t.TempDir()
	counts := "Junction,Time,EBT\na,07:00-08:00,500\nAv. Brasil,07:00-08:00,400\n"
	if err := os.WriteFile(filepath.Join(dir, "counts.csv"), []byte(counts), 0o600); err != nil {
		t.Fatal(err)
	}
	const junction = "  - {id: %s, approaches: [{id: EB, lanes: [{turns: T, count: 1, phases: [A]}]}], phases: [{id: A}]}\n"
	doc, err := Parse("study.yaml", fmt.Appendf(nil, "version: 1\nstandard: basic\nunits: metric\ncounts: counts.csv\nintersections:\n"+junction+junction, "a", "brasil"))
	if err != nil {
		t.Fatal(err)
	}
	s, err := Build(doc, dir)
	if err != nil {
		t.Fatal(err)
	}
	if len(s.Findings) != 1 || s.Findings[0].Junction != "brasil" || !strings.Contains(s.Findings[0].Message.String(), "Av. Brasil") {
		t.Errorf("got %v", s.Findings)
	}
	if kept := fmt.Sprint(AssumedAt(s.Assumptions, func(id string) bool { return id == "a" })); !strings.Contains(kept, "a: with neither") || strings.Contains(kept, "brasil") {
		t.Errorf("the assumptions at a are %s", kept)
	}
}

func TestModelsInAStudy(t *testing.T) {
	flow := func(changes ...string) float64 {
		_, j := fieldJunction(t, append(changes, "    phases: [{", "    peak_hour_factor: 1\n    phases: [{")...)
		return float64(j.Approach(timing.North).Lanes[0].SaturationFlow)
	}
	expectNear(t, map[string][2]float64{
		"published":          {flow("periods:", "saturation_model: ribeiro\nperiods:"), 1360},
		"fitted":             {flow("width: 3.4", "width: 3.4, saturation_model: city.yaml, site: {bay: 1}"), 1000 + 340 + 200 + 50},
		"an unlikely result": {flow("width: 3.4", "width: 2, saturation_model: ribeiro"), 0},
	})
}

func TestFaultsInFieldKeys(t *testing.T) {
	for want, changes := range map[string][]string{
		"study.yaml:4: ":                        {"counts: counts.csv", "counts: lost.csv"},
		"no whole hour within 00:00-12:00":      {"count: pm", "count: am"},
		`study.yaml:6: count: "lunch" is not`:   {"count: pm", "count: lunch"},
		"the study has no `counts`":             {"counts: counts.csv\n", ""},
		`no lane carries, such as "NB`:          {"id: NB", "id: SB"},
		"has 2 lanes; say which":                {"{file: survey.csv, lanes: [EB-1]}", "survey.csv", "LT, count: 2", "LT, count: 3"},
		`has no lane "EB-3"`:                    {"EB-1", "EB-3"},
		"no cycle can be used":                  {"EB-1", "EB-2"},
		"only one of saturation_flow":           {"survey:", "saturation_flow: 3000, survey:"},
		"there is no PCU set":                   {"periods:", "pcu: mine\nperiods:"},
		"there is no model":                     {"periods:", "saturation_model: mine\nperiods:"},
		"study.yaml:17: junction \"a\": model ": {"width: 3.4", "saturation_model: ribeiro"},
		`unknown variable "grde"`:               {"width: 3.4", "saturation_model: ribeiro, site: {grde: 2}"},
	} {
		if _, err := loadField(t, changes...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The readers' messages name flags, which a study gives as keys.
func TestFaultsThatAnOptionSettlesPointToTheKey(t *testing.T) {
	for _, c := range []struct {
		file, text, want string
		hinted           bool
	}{
		{"counts.csv", "Date,Time,EBT\n03/04/2026,17:00,5\n", "--dates dmy", true},
		{"counts.csv", "Time,Movement,Class,Count\n17:00,EBT,zeppelin,5\n", "--read-as", true},
		{"counts.csv", "Time,EBT\n17:00,5\n17:15,5\n17:00,6\n", "--sheet", true},
		{"survey.csv", "lane,cycle,time,class\nEB-1,1,3,zeppelin\n", "--read-as", true},
		{"survey.csv", "lane,cycle,time,class\nEB-1,1,3 --,car\n", "3 --", false},
	} {
		dir := fieldSheets(t)
		if err := os.WriteFile(filepath.Join(dir, c.file), []byte(c.text), 0o600); err != nil {
			t.Fatal(err)
		}
		doc, err := Parse("study.yaml", []byte(fieldStudy))
		if err != nil {
			t.Fatal(err)
		}
		_, err = Build(doc, dir)
		got := fmt.Sprint(err)
		if !strings.Contains(got, c.want) || strings.Contains(got, "as a key beside the file's name") != c.hinted {
			t.Errorf("%q: got %s; want %q, and the hint %v", c.text, got, c.want, c.hinted)
		}
	}
}
