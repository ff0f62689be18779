package view

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strconv"

	"retime/internal/job"
	"retime/internal/view/locale"
)

// CountSheet lays logged volumes out as `counts` and studies read them. It is the same in every language.
func CountSheet(l *job.Logged) ([]byte, error) {
	counts, err := l.Counts()
	if err != nil {
		return nil, err
	}
	rows := [][]string{{"Date", "Time", "Intersection", "Movement", "Count"}}
	for _, count := range counts {
		for _, bin := range count.Bins {
			span := count.Signal.Bins[bin].Span()
			start := span.From.Clock()
			interval := start.Format("15:04") + "-" + span.To.Clock().Format("15:04")
			for _, m := range count.Movements {
				rows = append(rows, []string{start.Format("2006-01-02"), interval, locale.Inert(count.Signal.ID), job.MovementName(m),
					strconv.Itoa(m.Count(bin))})
			}
		}
	}
	return asCSV(rows)
}

// SurveySheet lays logged queues out as passages, for `saturation measure`.
func SurveySheet(l *job.Logged) ([]byte, error) {
	lanes, err := l.Survey()
	if err != nil {
		return nil, err
	}
	rows := [][]string{{"lane", "cycle", "time"}}
	for _, lane := range lanes {
		name := locale.Inert(fmt.Sprintf("%s channel %d", lane.Signal, lane.Channel.Number))
		for cycle, queue := range lane.Queues {
			for _, t := range queue.Passages {
				rows = append(rows, []string{name, strconv.Itoa(cycle + 1), strconv.FormatFloat(t.Seconds(), 'f', 2, 64)})
			}
		}
	}
	return asCSV(rows)
}

func asCSV(rows [][]string) ([]byte, error) {
	var out bytes.Buffer
	err := csv.NewWriter(&out).WriteAll(rows)
	return out.Bytes(), err
}
