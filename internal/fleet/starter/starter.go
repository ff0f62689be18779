// Package starter makes a first study from a file that a user already has.
package starter

import (
	"retime/internal/fleet"
	"retime/internal/format/files"
	"retime/internal/job"
	"retime/timing"
)

// Study is the text of a new study. Its assumptions are the guesses that the text marks.
type Study struct {
	Text []byte
	job.Notes
}

// From recognises a file by its content. A new kind of file is a case here.
func From(path string) (*Study, error) {
	data, err := files.Read(path)
	if err != nil {
		return nil, err
	}
	switch {
	case fleet.IsInspection(data):
		return fromInspection(path, data)
	default:
		return nil, timing.Problem("%s is not a file that 'retime inspect -o FILE' has saved", path)
	}
}
