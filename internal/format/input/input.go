// Package input opens whatever a command takes as its STUDY, recognised by content.
package input

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"

	"retime/internal/format/files"
	"retime/internal/format/sumo"
	"retime/internal/format/utdf"
	"retime/internal/format/xls"
	"retime/internal/format/yamlfile"
	"retime/internal/study"
	"retime/timing"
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
	s, err := build(doc, path, o)
	if err != nil {
		return nil, err
	}
	s.Files = slices.Insert(s.Files, 1, read...)
	return s, nil
}

// Build is [Load] for a written study that has been parsed.
func Build(doc *study.Document, path string, o Options) (*study.Study, error) {
	if len(o.Corridors) > 0 {
		doc.SetCorridors(o.Corridors)
	}
	return build(doc, path, o)
}

func build(doc *study.Document, path string, o Options) (*study.Study, error) {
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
	s.Files = slices.Insert(s.Files, 0, path)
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
		if doc, err = study.Parse(path, data); err != nil {
			if advice := mistaken(data); advice != nil {
				err = fmt.Errorf("%s: %w", path, advice)
			}
		}
	}
	if err == nil && len(o.Corridors) > 0 {
		doc.SetCorridors(o.Corridors)
	}
	return doc, read, err
}

var (
	countsHeader = regexp.MustCompile(`(?im)^"?DATE"?[,;\t]"?TIME"?[,;\t]"?INTID`)
	partHeader   = regexp.MustCompile(`(?im)^"?(RECORDNAME|PLANID)"?[,;\t]"?INTID|^"?INTID"?[,;\t]`)
)

// mistaken recognises the files that people take for a study.
func mistaken(data []byte) (advice error) {
	switch head := data[:min(len(data), 1024)]; {
	case bytes.HasPrefix(head, []byte("PK\x03\x04")), xls.Is(head):
		return timing.Problem("this is a workbook or a zip archive, not a study; if it holds a UTDF file, save that as CSV")
	case bytes.HasPrefix(head, []byte{0x1f, 0x8b}):
		return timing.Problem("this is a gzip archive, not a study; unzip it, or give the .sumocfg that names it")
	case countsHeader.Match(head):
		return timing.Problem("this is a sheet of counts, not a study; `retime counts` reads it")
	case partHeader.Match(head):
		return timing.Problem("this is one of the several files of an older UTDF; have Synchro write the combined file, with [Lanes], [Timeplans] and [Phases]")
	}
	return nil
}
