package study

import (
	"strings"
	"time"
)

// Project is what a report's cover and the timing sheets say about the commission.
// None of it bears on a result.
type Project struct {
	Client   string `yaml:"client,omitempty"`
	Name     string `yaml:"name,omitempty"`
	Number   string `yaml:"number,omitempty"`
	Engineer string `yaml:"engineer,omitempty"`
	// Date is shown as typed, except that an ISO date takes the reader's order.
	Date string `yaml:"date,omitempty"`
	// Logo is a PNG, JPEG or SVG file, relative to the study. Only the report reads it.
	Logo string `yaml:"logo,omitempty"`
}

// DateAs writes an ISO date as a language does. Any other text stays, since 03/04 has two readings.
func (p Project) DateAs(write func(time.Time) string) string {
	day, err := time.Parse(time.DateOnly, strings.TrimSpace(p.Date))
	if err != nil {
		return p.Date
	}
	return write(day)
}
