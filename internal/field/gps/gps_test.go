package gps

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"retime/internal/format/table"
)

// On the equator a degree is 110574 m north and 111319 m east.
func at(x, y float64) Place { return Place{y / 110574, 10 + x/111319} }

const sampleGPX = `<?xml version="1.0" encoding="ISO-8859-1"?><g:gpx xmlns:g="http://www.topografix.com/GPX/1/0"><g:time>2020-01-01T00:00:00Z</g:time><g:trk>
<g:trkseg><g:trkpt lat="-23.55052" lon="-46.63331"><g:time>2026-03-13T19:15:02Z</g:time></g:trkpt></g:trkseg>
<g:trkseg><g:trkpt lat="-23.55061" lon="-46.63342"><g:time>2026-03-13T19:15:03</g:time></g:trkpt></g:trkseg></g:trk></g:gpx>`

func rows(header, row string) string {
	return header + "\n" + fmt.Sprintf(row, 2, "55052", "63331") + "\n" + fmt.Sprintf(row, 3, "55061", "63342") + "\n"
}

func TestLayoutsGiveTheSameTrack(t *testing.T) {
	const first = 1773429302 // date -ud 2026-03-13T19:15:02 +%s
	for text, clock := range map[string]Clock{
		sampleGPX: Universal,
		rows("time,lat,lon,timestamp_ms", "2026-03-13T16:15:0%d-03:00,-23.%s,-46.%s,7"):                       Universal,
		rows("Data;Hora;Latitude;Longitude", "13/03/2026;19:15:0%d;-23,%s;-46,%s"):                            Local,
		rows("Date Time\tLatitude (°)\tLongitude (°)", "3/13/2026 7:15:0%d PM\t-23.%s\t-46.%s"):               Local,
		rows("timestamp,lat,lon", "177342930%d,-2.3%sE+01,-4.6%sE+01"):                                        Universal,
		rows("Time (UTC-3),lat,lon", "2026-03-13 19:15:0%d,-23.%s,-46.%s"):                                    Local,
		rows("timestamp,latitude,lng", "177342930%d,-23.%s,-46.%s"):                                           Universal,
		rows("timestamp,latitude,lng", "177342930%d000,-23.%s,-46.%s"):                                        Universal,
		rows("UTC DATE,UTC TIME,LATITUDE,N/S,LONGITUDE,E/W", "2026/03/13,19:15:0%d,23.%s,S,46.%s,W"):          Universal,
		rows("id,time,lat,lon", "%[1]d,2026-03-13 16:15:0%[1]d.000 -0300,-23.%[2]s,-46.%[3]s") + "4,,0.0,0.0": Universal,
	} {
		tracks, _, err := Parse("f", []byte(text), table.Options{})
		if err != nil || len(tracks) != 1 {
			t.Errorf("%s: %d tracks, %v", text, len(tracks), err)
			continue
		}
		if got := tracks[0]; got.Clock != clock || len(got.Fixes) != 2 || got.Fixes[0] != (Fix{Place{-23.55052, -46.63331}, first}) || got.Fixes[1].Time != first+1 {
			t.Errorf("%s: %+v", text, got)
		}
	}
}

func TestMangledTracksAreRefused(t *testing.T) {
	const header = "time;lat;lon"
	for text, cause := range map[string]string{
		rows(header, "59:5%d.8;-23.%s;-46.%s"):                                             "f:2: the time \"59:52.8\" has lost its hour or its seconds",
		rows(header, "13/03/2026 07:1%d;-23.%s;-46.%s"):                                    "lost its hour or its seconds",
		rows(header, "13/03/2026 07:1%d:00;-23.%s;-46.%s"):                                 "whole minute",
		rows(header, "1,7734%dE+12;-23.%s;-46.%s"):                                         "last digits",
		rows(header, "46094,8021%d;-23.%s;-46.%s"):                                         "a spreadsheet's days",
		rows(header, "07:15:0%d;-23.55%[1]d;-46.63%[1]d"):                                  "three decimals",
		rows(header, "07:15:0%d;-23.550.52%[1]d;-46.633.310"):                              "thousands marks",
		rows(header, "07:15:0%d;-23%s;-46%s"):                                              "dropped the decimal mark",
		rows(header, "07:15:0%d;-122.%s;37.%s"):                                            "swapped",
		rows("speed;lat;lon", "%d;-23.%s;-46.%s"):                                          "no column \"time\"",
		sampleGPX[:len(sampleGPX)-30]:                                                      "cut short",
		`<gpx><trk><trkpt lat="1.2345" lon="2"/></trk></gpx> `:                             "a planned route",
		header + strings.Repeat("\n07:15:02;1.23456;2.34567\n07:15:02;1.24456;2.34567", 5): "two places at once",
	} {
		if _, _, err := Parse("f", []byte(text), table.Options{}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want %s", text, err, cause)
		}
	}
}

// drive has a fix each second between waypoints of time, x and y, with noise in metres.
func drive(noise float64, waypoints ...[3]float64) *Track {
	t, random := &Track{}, rand.New(rand.NewPCG(3, 4))
	for i, to := range waypoints[1:] {
		from := waypoints[i]
		for now := from[0]; now < to[0]; now++ {
			u := (now - from[0]) / (to[0] - from[0])
			t.add(Fix{at(from[1]+u*(to[1]-from[1])+noise*random.NormFloat64(), from[2]+u*(to[2]-from[2])+noise*random.NormFloat64()), now})
		}
	}
	return t
}

func without(t *Track, from, to int) *Track {
	t.Fixes = append(t.Fixes[:from], t.Fixes[to:]...)
	return t
}

func TestRunsAreSplitAndTimed(t *testing.T) {
	type w = [3]float64
	junctions := []Place{at(0, 0), at(400, 0), at(800, 0), at(1200, 0)}
	straight, bent := NewLine(junctions, nil), NewLine(junctions[:2], [][]Place{{at(200, 150)}})
	through := func() *Track { return drive(0, w{0, -100, 0}, w{140, 1300, 0}) }
	waiting := func(noise float64) *Track {
		return drive(noise, w{0, -100, 0}, w{49, 390, 0}, w{249, 390, 0}, w{340, 1300, 0})
	}
	spiked := through()
	spiked.Fixes[60].Place = at(900, 0)
	// Each link is from>to, its seconds and its stops. The cars drive at 10 m/s.
	for name, c := range map[string]struct {
		line  *Line
		track *Track
		want  string
	}{
		"jitter at a long red": {straight, waiting(5), "0>1 240/1 1>2 40/0 2>3 40/0 |"},
		"logger pauses at red": {straight, without(waiting(0), 50, 249), "0>1 240/1 1>2 40/0 2>3 40/0 |"},
		"wild fix":             {straight, spiked, "0>1 40/0 1>2 40/0 2>3 40/0 |"},
		"tunnel":               {straight, without(through(), 60, 75), "0>1 40/0 |2>3 40/0 |"},
		"turn-round":           {straight, drive(0, w{0, -100, 0}, w{100, 900, 0}, w{200, -100, 0}), "0>1 40/0 1>2 40/0 |2>1 40/0 1>0 40/0 |"},
		"round the block":      {straight, drive(0, w{0, -100, 0}, w{70, 600, 0}, w{90, 600, 200}, w{110, 600, 0}, w{180, 1300, 0}), "0>1 40/0 |2>3 40/0 |"},
		"turns in and off":     {straight, drive(0, w{0, 400, -100}, w{10, 400, 0}, w{50, 800, 0}, w{70, 800, 200}), "1>2 40/0 |"},
		"ends at a stop line":  {straight, drive(0, w{0, -100, 0}, w{49, 390, 0}, w{70, 390, 0}), ""},
		"parallel street":      {straight, drive(0, w{0, -100, 60}, w{140, 1300, 60}), ""},
		"curve with its shape": {bent, drive(0, w{0, -80, -60}, w{35, 200, 150}, w{70, 480, -60}), "0>1 50/0 |"},
	} {
		got := ""
		for _, run := range c.line.Match(c.track, Usual()).Runs {
			for _, k := range run.Links {
				got += fmt.Sprintf("%d>%d %.0f/%d ", k.From, k.To, 5*math.Round(k.Time/5), k.Stops)
				if math.Abs(k.Cruise-10) > 1 || math.Abs(k.Stopped-200*float64(k.Stops)) > 6 {
					t.Errorf("%s: %+v", name, k)
				}
			}
			got += "|"
		}
		if got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sampleGPX))
	f.Add([]byte(rows("Data;Hora;Latitude;Longitude", "13/03/2026;19:15:0%d;-23,%s;-46,%s")))
	f.Add([]byte("time,lat,lon\n1,0.00001,9.9995\n5,0.00001,10.0004\n9,0.00002,10.0013\n"))
	line := NewLine([]Place{at(0, 0), at(100, 0)}, nil)
	f.Fuzz(func(t *testing.T, data []byte) {
		tracks, _, _ := Parse("f", data, table.Options{})
		for _, track := range tracks {
			for _, run := range line.Match(track, Usual()).Runs {
				if k := run.Links[0]; !(k.Time > 0 && k.Stopped <= k.Time+1e-3 && k.Cruise >= 0) {
					t.Errorf("%+v", k)
				}
			}
		}
	})
}
