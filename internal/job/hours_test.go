package job

import (
	"slices"
	"testing"
	"time"

	"retime/internal/field/events"
	"retime/internal/study"
)

func TestLogsAndRunsReadOneSchedule(t *testing.T) {
	s := &study.Study{Periods: []study.Period{
		{ID: "night", Schedule: []study.Start{{Days: []time.Weekday{time.Monday}, Minute: 22 * 60}}},
		{ID: "day", Schedule: []study.Start{{Days: []time.Weekday{time.Monday}, Minute: 6 * 60}}},
	}}
	monday := time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)
	for minute, want := range map[time.Duration]string{6*60 - 1: "night", 6 * 60: "day", 22*60 - 1: "day", 22 * 60: "night"} {
		if got := scheduledAt(s.Periods, monday.Add(minute*time.Minute)); got != want {
			t.Errorf("%d minutes into Monday it is %s, want %s", minute, got, want)
		}
	}
	want := events.Window{{From: 0, To: 30 * events.Hour}, {From: 46 * events.Hour, To: events.Week}}
	if got := HoursOf(s, "night"); !slices.Equal(got, want) {
		t.Errorf("the night is %v, want %v", got, want)
	}
}
