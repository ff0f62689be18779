package highwayfit

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"retime/internal/format/table"
	"retime/timing"
)

func read(text string, l Layout) (Survey, []timing.Phrase, error) {
	sheets, err := table.Parse("link.csv", []byte(text), table.Options{})
	if err != nil {
		return Survey{}, nil, err
	}
	return l.Read(sheets[0])
}

const classedSheet = `time,class,count,exit,travel time,lanes,length (km),speed limit
07:00,car,100,98,,2,2,80
07:00,truck,10,9
07:00,motorcycle,7,7
07:05,car,101,99
07:10,car,102,99
07:15,car,103,99
17:00,car,104,99
17:05,car,105,99
07:03,car,,,80
07:04,truck,,,100
12:00,car,,,90
`

func TestReadsCountsAndTravelTimes(t *testing.T) {
	s, assumed, err := read(classedSheet, Layout{})
	must(t, err)
	if said := fmt.Sprint(assumed); !strings.Contains(said, "motorcycles") || !strings.Contains(said, "outside the counted") {
		t.Errorf("rows were left out in silence: %s", said)
	}
	first := Interval{Entry: counts{Car: 100, HeavyTruck: 10}, Exit: counts{Car: 98, HeavyTruck: 9}}
	first.Speeds[Car] = []float64{90}
	first.Speeds[HeavyTruck] = []float64{72}
	if s.Link != (Link{2, 2000, 80}) || s.Minutes != 5 || s.Means || !reflect.DeepEqual(s.Intervals[0], first) ||
		len(s.speeds(Car)) != 1 || !s.Intervals[3].Follows || s.Intervals[4].Follows {
		t.Errorf("%+v", s)
	}
}

func TestReadsTheSheetOfHighwayFit(t *testing.T) {
	text := "date,count,heavy,motorcycles,speed (mph)\n"
	for _, at := range []string{"10 23:15", "10 23:30", "10 23:45", "11 00:00", "11 00:15", "11 00:30"} {
		text += "2026-03-" + at + ",200,20,5,50\n"
	}
	s, _, err := read(text, Layout{Link: Link{2, 1000, 80}})
	must(t, err)
	if i := s.Intervals[3]; !s.Means || s.HasExit || s.Minutes != 15 || !i.Follows ||
		i.Entry != (counts{Car: 175, HeavyTruck: 20}) || i.Speeds[Mixed][0] != 80.4672 {
		t.Errorf("%+v", s)
	}
}

func TestRefusesWhatItWouldMisread(t *testing.T) {
	for _, c := range [][3]string{
		{"length (km)", "length", "link.csv:1: state the unit of the length"},
		{",2,2,80", ",,2,80", `needs a column "lanes" with a value in it, or --lanes`},
		{"07:05,car,101,99", "07:05,car,101,99,,3", "link.csv:5: lanes: 3 differs"},
		{"07:05,car", "07:00,car", "link.csv:5: line 2 has a count of the same time"},
		{"07:10,car", "07:11,car", "link.csv:7: this time does not fit intervals of"},
		{"07:05,car,101", "07:05,car,1212", "link.csv:5: these counts make 7272 veh/h"},
		{"07:05,car,101,99", "07:05,car,101,", "link.csv:5:"},
		{"07:05,car", "07:05,<tram>", `link.csv:5: class: "<tram>" is not one of`},
		{"07:05,car", "soon,car", "link.csv:5: time:"},
		{"07:05,car,101,99", "07:05,car,101,99,85", "link.csv:10: a speed beside a count is a mean"},
		{"07:04,truck", "07:04,bus", "none was counted"},
		{",,,80", ",,,0", "link.csv:10:"},
		{"17:05,car,105,99\n", "", "6 intervals or more, and there are 5"},
	} {
		_, _, err := read(strings.Replace(classedSheet, c[0], c[1], 1), Layout{})
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %q: %v", c[1], err)
		}
	}
}

func FuzzSheet(f *testing.F) {
	f.Add(classedSheet)
	f.Fuzz(func(t *testing.T, text string) {
		s, _, err := read(text, Layout{})
		if err == nil && (s.Minutes <= 0 || s.Lanes < 1 || len(s.timetable().starts) < minIntervals) {
			t.Errorf("%+v", s)
		}
	})
}
