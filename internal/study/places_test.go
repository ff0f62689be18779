package study

import (
	"math"
	"testing"
	"time"
)

func TestPositionsAreInMetres(t *testing.T) {
	s := &Study{Units: US, Document: &Document{Intersections: []Intersection{
		{ID: "a", X: new(0.0), Y: new(0.0), Latitude: new(45.0), Longitude: new(7.0)}, {ID: "b", X: new(1000.0), Y: new(0.0)}, {ID: "c"},
	}}}
	if got := s.Positions(); len(got) != 2 || math.Abs(got["b"].X-304.8) > 1e-9 {
		t.Errorf("from feet: %v", got)
	}
	// At 45°, a degree is 78847 m east and 111132 m north.
	s.Document.Intersections[1].Latitude, s.Document.Intersections[1].Longitude = new(45.01), new(7.01)
	if got := s.Positions()["b"]; math.Hypot(got.X-788.47, got.Y-1111.32) > 0.02 {
		t.Errorf("from degrees: %v", got)
	}
}

// A shape given for the way back, and a junction without signals, both bend the line: three legs of 0.001°.
func TestLineFollowsShapes(t *testing.T) {
	line, _ := Atlas{
		"a": {ID: "a", Latitude: new(0.0), Longitude: new(0.0), Approaches: []Approach{{From: "sign"}}},
		"b": {ID: "b", Latitude: new(0.0), Longitude: new(0.001)},
		"sign": {ID: "sign", Control: "priority", Latitude: new(0.001), Longitude: new(0.0),
			Approaches: []Approach{{From: "b", Shape: [][2]float64{{0.001, 0.001}}}}},
	}.Line([]string{"a", "b"})
	if got := line.Junctions[1]; math.Abs(got-(2*110.574+111.319)) > 0.01 {
		t.Errorf("got %.2f m", got)
	}
}

func TestZones(t *testing.T) {
	for name, want := range map[string]string{"America/New_York": "08:00", "-03:30": "08:30", "UTC+5:45": "17:45", "-3": "09:00", "Local": "", "Mars": ""} {
		got := ""
		if zone, err := ParseZone(name); err == nil {
			got = time.Date(2026, 7, 1, 12, 0, 0, 0, time.UTC).In(zone).Format("15:04")
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}
