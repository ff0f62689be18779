// Package input opens whatever a command takes as its STUDY, recognised by content.
package input

import (
	"errors"
	"path/filepath"
	"runtime"
	"slices"

	"retime/internal/files"
	"retime/internal/study"
	"retime/internal/sumo"
	"retime/internal/utdf"
	"retime/internal/yamlfile"
)

// Options replace what the input says, or what its importer would choose.
type Options struct {
	// Standard is a built-in name, or the path of an agency's file.
	Standard string
	// Corridors lists each corridor's junctions in outbound order.
	Corridors [][]string
}

// Load reads a study, or imports another program's file as one.
func Load(path string, o Options) (*study.Study, error) {
	data, err := files.Read(path)
	if err != nil {
		return nil, err
	}
	large := len(data) > 16<<20
	doc, read, err := document(path, data, o)
	if err != nil {
		return nil, err
	}
	if large {
		runtime.GC() // the model can then have the parser's memory, which nearly halves the peak
	}
	if o.Standard != "" {
		doc.SetStandard(o.Standard)
	}
	s, err := study.Build(doc, filepath.Dir(path))
	if err != nil {
		if faults, ok := errors.AsType[*yamlfile.Error](err); ok && faults.File == "" {
			faults.File = path // an importer's document does not know its file
		}
		return nil, err
	}
	s.Files = slices.Concat([]string{path}, read, s.Files)
	return s, nil
}

// document also returns the files that an importer read beside the one named.
func document(path string, data []byte, o Options) (doc *study.Document, read []string, err error) {
	switch {
	case sumo.Detect(data):
		doc, read, err = sumo.Import(path, data)
	case utdf.Detect(data):
		doc, err = utdf.Import(path, data, utdf.Options{Corridors: o.Corridors})
		return doc, nil, err
	default:
		doc, err = study.Parse(path, data)
	}
	if err == nil && len(o.Corridors) > 0 {
		doc.SetCorridors(o.Corridors)
	}
	return doc, read, err
}
