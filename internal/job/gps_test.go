package job

import (
	"math"
	"testing"
	"time"

	"retime/internal/simulation/drivers"
	"retime/internal/study"
	"retime/timing"
)

// The deviation is 10 s. From a table, t is 4.303 for three runs, 2.571 for six and 2.447 for seven.
func TestMeanTripsByHand(t *testing.T) {
	m := meanTrips([]Trip{{Time: 90, Cruise: 10}, {Time: 100, Cruise: 10}, {Time: 110, Cruise: 20}}, 10)[0]
	if m.Time != 100 || math.Abs(m.Margin-24.84) > 0.01 || m.Needed != 7 || math.Abs(m.Cruise-12) > 1e-9 {
		t.Errorf("%+v", m)
	}
}

func TestRunsGiveCalibrationTheirCruisingTime(t *testing.T) {
	d := Drives{Runs: []Drive{{Links: []Trip{{Way: Way{From: "a", To: "b"}, Length: 400, Time: 75, Cruise: 10}}}}}
	groups := []drivers.Group{{ID: timing.LaneGroupID{Junction: "b"}, From: "a"}, {ID: timing.LaneGroupID{Junction: "a"}, From: "b"}}
	if d.giveTravelTimes(Period{}, groups) != 1 || math.Abs(groups[0].Travel-40) > 1e-9 || groups[1].Travel != 0 {
		t.Errorf("%+v", groups)
	}
}

func TestRunsBelongToTheScheduledPeriod(t *testing.T) {
	friday := []time.Weekday{time.Friday}
	periods := []study.Period{{ID: "am", Schedule: []study.Start{{Days: friday, Minute: 360}}}, {ID: "pm", Schedule: []study.Start{{Days: friday, Minute: 960}}}}
	for hour, want := range map[int]string{5: "pm", 6: "am", 16: "pm"} {
		if got := scheduledAt(periods, time.Date(2026, 3, 13, hour, 0, 0, 0, time.UTC)); got != want {
			t.Errorf("%d h: got %s, want %s", hour, got, want)
		}
	}
}
