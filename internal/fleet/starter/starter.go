// Package starter makes a first study from a file that a user already has.
package starter

import (
	"retime/internal/fleet"
	"retime/internal/format/files"
	"retime/internal/job"
	"retime/internal/job/firststudy"
)

// Study is the text of a new study. Its assumptions are the guesses that the text marks.
type Study struct {
	Text []byte
	job.Notes
	// Counted says that it was made from a count, and so has traffic but no timing.
	Counted bool
}

// From recognises a file by its content. What is no inspection is read as a count sheet.
func From(path string, sheet firststudy.Options) (*Study, error) {
	data, err := files.Read(path)
	if err != nil {
		return nil, err
	}
	if fleet.IsInspection(data) {
		return fromInspection(path, data, sheet.Translate)
	}
	text, notes, err := firststudy.FromCounts(path, sheet)
	if err != nil {
		return nil, err
	}
	return &Study{Text: text, Notes: notes, Counted: true}, nil
}
