package survey

import (
	"encoding/xml"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"retime/internal/format/table"
	"retime/timing"
	"retime/timing/saturation"
)

func results(text string) ([]Result, error) {
	sheets, err := table.Parse("survey.csv", []byte(text), table.Options{})
	if err != nil {
		return nil, err
	}
	s, err := FromSheets(sheets, Options{})
	if err != nil {
		return nil, err
	}
	pcu, _ := ParsePCU("hcm")
	var all []Result
	for _, lane := range s.Lanes {
		m, err := lane.Measure(saturation.Options{PCU: pcu})
		if err != nil {
			return nil, err
		}
		all = append(all, Result{lane.ID, m})
	}
	return all, nil
}

// queue writes a row for each of eight cars, on the line t = 2.5 + 2n from the third.
func queue(row func(n int, at, headway float64) string) (rows string) {
	times := []float64{0, 3.4, 6.2, 8.5, 10.5, 12.5, 14.5, 16.5, 18.5}
	for n := 1; n < len(times); n++ {
		rows += row(n, times[n], times[n]-times[n-1]) + "\n"
	}
	return rows
}

func passages(format string) string {
	return queue(func(_ int, at, _ float64) string { return fmt.Sprintf(format, at) })
}

var sheets = map[string][2]string{ // the sheet, and its lanes, cycles, flows and losses
	"passages": {"lane,cycle,time,class\n" + passages("A,1,%.1f,car") + passages("A,2,%.1f,") + passages("B,1,%.1f,Car"), "A 2 1800 2.5, B 1 1800 2.5"},
	"portuguese, with merged cells": {"Pesquisa de fluxo de saturação\nAproximação;Faixa;Ciclo;Veículo;Tempo (s);Tipo\n" + queue(func(n int, at, _ float64) string {
		return map[bool]string{true: "Leste;A;1", false: ";;"}[n == 1] + strings.Replace(fmt.Sprintf(";%d;%.1f;Automóvel", n, at), ".", ",", 1)
	}) + ";;;9;22,5;Ônibus\n", "A 1 1800 2.5"},
	"lanes of two approaches":   {"approach,lane,cycle,time\n" + passages("EB,1,1,%.1f") + passages("WB,1,1,%.1f"), "EB 1 1 1800 2.5, WB 1 1 1800 2.5"},
	"lanes of two carriageways": {"Pista,Faixa,Ciclo,Tempo\n" + passages("local,1,1,%.1f") + passages("central,1,1,%.1f"), "local 1 1 1800 2.5, central 1 1 1800 2.5"},
	"headways":                  {"cycle,headway\n" + queue(func(_ int, _, h float64) string { return fmt.Sprintf("1,%.1f", h) }), "1 1 1800 2.5"},
	"a video's clock":           {"cycle,green start,time\n" + passages("1,12:00,12:%04.1f"), "1 1 1800 2.5"},
	"milliseconds":              {"cycle,time (ms)\n" + passages("1,%.1fe3"), "1 1 1800 2.5"},
	"a row for each cycle":      {"cycle,1,2,3,4,5,6,7,8\n1,3.4,6.2,8.5,10.5,12.5,14.5,16.5,18.5\n2,3.4,6.2,8.5,10.5,12.5,14.5,16.5,\n", "1 2 1800 2.5"},
	"a column for each cycle":   {"Posição;Ciclo 1;Ciclo 2\n" + queue(func(n int, at, _ float64) string { return fmt.Sprintf("%d;%.1f;%.1[2]f", n, at) }), "1 2 1800 2.5"},
	"marks and repeats": {"cycle,time,queued,notes\n" + passages("1,%.1f,yes,") + "1,18.5,yes,\n1,23,no,\n" + passages("2,%.1f,,pedestrians in the way"),
		"1 1 1800 2.5"},
	"signal times":     {"cycle,time,green,yellow,all_red\n" + passages("1,%.1f,16,3,2"), "1 1 1800 2.5 2.5"},
	"ARRB":             {"cycle,first,middle,last,saturated,green,intergreen\n1,3,10,1,30,30,5\n2,4,6,,22,30,5\n3,2,,,,30,5\nTotal,9,16,1,52,,\n", "1 2 1800 3.0 3.0"},
	"histogram, long":  {"cycle,interval,count\n1,1,1\n1,2,3\n1,3,2\n1,4,3\n1,5,1\n", "1 1 1800 2.0"},
	"histogram, ends":  {"cycle,time,count\n1,5,1\n1,10,3\n1,15,2\n1,20,3\n1,25,1\n", "1 1 1800 2.0"},
	"histogram, wide":  {"ciclo;0-5;5-10;10-15;15-20;20-25\n1;1;3;2;3;1\n", "1 1 1800 2.0"},
	"histogram, tall":  {"Intervalo;C1;C2\n0 a 5;1;1\n5 a 10;3;3\n10 a 15;2;3\n15 a 20;3;2\n20 a 25;1;1\n", "1 2 1800 2.0"},
	"only the summary": {"lane,cycles,mean,sd\nA,30,1715,236\n", "A 30 1715 0.0"},
}

func TestSheets(t *testing.T) {
	for name, c := range sheets {
		lanes, err := results(c[0])
		var got []string
		for _, l := range lanes {
			text := fmt.Sprintf("%s %d %.0f %.1f", l.ID, l.Cycles, l.Mean, l.StartLoss)
			if l.EndLoss != nil {
				text += fmt.Sprintf(" %.1f", *l.EndLoss)
			}
			got = append(got, text)
		}
		if strings.Join(got, ", ") != c[1] {
			t.Errorf("%s: got %q, %v; want %s", name, got, err, c[1])
		}
	}
}

func TestFaults(t *testing.T) {
	for sheet, want := range map[string]string{
		"lane,time\nA,3\n":                          "no survey found",
		"cycle,time,class\n1,3.4,tractor\n":         `survey.csv:2: "tractor" is not one of`,
		"cycle,time\n1,3.4\n1,\n":                   "survey.csv:3: time: the cell is empty",
		"cycle,time\n1,-3\n":                        "not between 0 and 600",
		"cycle,time\n1,07:30:05\n":                  "green start",
		"cycle,time\n,3\n":                          "has no cycle",
		"cycle,time\n1,3\n1,5\n":                    "in cycle 1, 2 queued vehicles",
		"cycle,1,2,3\n1,3.4,2.8,2.3\n":              "before the vehicle ahead",
		"cycle,first,middle\n1,3,10\n":              `a column "saturated"`,
		"cycle,interval,count\n1,1,1\n1,2,3\n1,4,2": "from 10 s is missing",
	} {
		if _, err := results(sheet); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", sheet, err, want)
		}
	}
}

func TestPictureKeepsTextAsText(t *testing.T) {
	lanes, err := results("lane,cycle,time\n" + passages("<script>&,1,%.1f") + passages("<script>&,2,%.1f"))
	if err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Text     []string   `xml:"text"`
		Polyline []struct{} `xml:"polyline"`
	}
	if err := xml.Unmarshal(Picture(lanes, timing.Phrase.String), &svg); err != nil {
		t.Fatal(err)
	}
	if len(svg.Polyline) != 2 || !strings.HasPrefix(svg.Text[0], "Lane <script>&: 1800") {
		t.Errorf("got %+v", svg)
	}
}

func TestMeasuredLanes(t *testing.T) {
	sheets, _ := table.Parse("lanes.csv", []byte("Faixa;Fluxo de saturação;Largura (ft);Motos (%);Centro;Posição;Obs\n"+
		"a;1.700;10;20;sim;esquerda;w\nb;1800;11,5;10;não;direita;x\nc;1750;11;5;não;direita;y\nd;1750;11;5;não;direita;z\n"), table.Options{})
	m, err := MeasuredLanes(sheets[0])
	if err != nil {
		t.Fatal(err)
	}
	want := saturation.Site{"width": 3.048, "motorcycle_share": 0.2, "centre": 1, "posicao_esquerda": 1}
	if got := m.Lanes[0]; got.Flow != 1700 || !maps.EqualFunc(got.Site, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
		t.Errorf("got %+v", got)
	}
}

func TestModelFilesReadBack(t *testing.T) {
	ribeiro, _ := saturation.FindModel("ribeiro")
	for _, file := range []ModelFile{
		Calibration(saturation.Score{Model: ribeiro, MeanError: 500}),
		Fitted(&saturation.Regression{Intercept: saturation.Term{Coefficient: 1100}, Terms: []saturation.Term{{Variable: "width", Coefficient: 200}},
			Ranges: []saturation.Range{{Variable: "width", Min: 0, Max: 4}}}),
	} {
		m, err := parseModel("city.yaml", file.Marshal())
		if err != nil {
			t.Fatal(err)
		}
		if e, _ := m.Estimate(saturation.Site{"width": 3}); e.Flow != 1700 {
			t.Errorf("%s gave %+v", file.Marshal(), e)
		}
	}
}

func TestParsePCU(t *testing.T) {
	if set, err := ParsePCU("Toledo, ônibus=1.9"); err != nil || set.Factor(saturation.Bus) != 1.9 || set.Factor(saturation.Motorcycle) != 0.7 {
		t.Errorf("got %v, %v", set, err)
	}
	for _, text := range []string{"", "toledo,car=2", "toledo,bus=NaN", "toledo,bus=0", "toledo,tram=3"} {
		if _, err := ParsePCU(text); err == nil {
			t.Errorf("%q passed", text)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, name := range slices.Sorted(maps.Keys(sheets)) {
		f.Add(sheets[name][0])
	}
	f.Add("saturation_flow,width,side\n1700,3,a\n1800,3.5,b\n1750,3.2,a\n1710,3.1,b\n")
	f.Add("version: 1\nintercept: 3\ncoefficients: {width: 2}\n")
	f.Fuzz(func(t *testing.T, text string) {
		lanes, _ := results(text)
		for _, l := range lanes {
			if !(l.Mean > 0) || math.IsNaN(float64(l.StartLoss)) {
				t.Errorf("%q gave %+v", text, l.Sample)
			}
			if len(l.Kept) > 0 {
				Picture([]Result{l}, timing.Phrase.String)
			}
		}
		_, _ = parseModel("m.yaml", []byte(text))
		if sheets, err := table.Parse("lanes.csv", []byte(text), table.Options{}); err == nil {
			if m, err := MeasuredLanes(sheets[0]); err == nil {
				_, _ = saturation.Regress(m.Lanes, m.Predictors, 0.05)
			}
		}
	})
}
