// Package merge makes one study from a Synchro file for each period.
//
// Each period keeps its own traffic, phasing and intervals, so that it evaluates as its file
// does. The street is one for all periods, and what the files disagree on is named.
package merge

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strings"

	"retime/internal/format/utdf"
	"retime/internal/format/yamlfile"
	"retime/internal/rule"
	"retime/internal/study"
	"retime/timing"
)

// File is the UTDF file of one period. Its name is for messages.
type File struct {
	Period, Name string
	Data         []byte
}

// Options replace what the files say, as the flags of the same names do.
type Options struct {
	Standard  string
	Corridors [][]string
}

// Result is a study made of several files.
type Result struct {
	// Study has a finding for each difference that the engineer must settle.
	Study *study.Study
	// Text is the study's file.
	Text        []byte
	Differences []Difference
}

// source is a file that has been imported.
type source struct {
	File
	doc       *study.Document
	junctions map[string]*study.Intersection
	signals   int
}

type merger struct {
	periods []string // as given
	// sources are in order of preference: the first that has something is the one taken.
	sources     []*source
	doc         *study.Document
	differences []Difference
	// untimed holds the controllers and periods whose timing is for other junctions than the study's.
	untimed [][2]string
}

// Periods makes one study of the files. Its periods, and their patterns, are in their order.
func Periods(files []File, o Options) (*Result, error) {
	if err := checkPeriods(files); err != nil {
		return nil, err
	}
	m := &merger{}
	for _, f := range files {
		if err := m.read(f); err != nil {
			return nil, err
		}
	}
	m.startDocument()
	// The links and corridors of a file pass over the signals that it lacks.
	slices.SortStableFunc(m.sources, func(a, b *source) int { return cmp.Compare(b.signals, a.signals) })
	for _, s := range m.sources[1:] {
		if err := sameNetwork(m.sources[0], s); err != nil {
			return nil, err
		}
	}
	m.mergeJunctions()
	if err := m.takeCorridors(o.Corridors); err != nil {
		return nil, err
	}
	if o.Standard != "" {
		m.doc.SetStandard(o.Standard)
	}
	return m.finish()
}

func checkPeriods(files []File) error {
	if len(files) == 0 {
		return timing.Problem("give a file for each period")
	}
	for i, f := range files {
		if strings.TrimSpace(f.Period) == "" {
			return timing.Problem("%s has no period; name one, as in am=FILE", f.Name)
		}
		if slices.ContainsFunc(files[:i], func(other File) bool { return strings.EqualFold(other.Period, f.Period) }) {
			return timing.Problem("period %s is named twice; give each file a period of its own", yamlfile.Quote(f.Period))
		}
	}
	return nil
}

func (m *merger) read(f File) error {
	if !utdf.Detect(f.Data) {
		return timing.Problem("%s is not a UTDF file; each period needs Synchro's combined file, with [Lanes], [Timeplans] and [Phases]", f.Name)
	}
	doc, err := utdf.Import(f.Name, f.Data, utdf.Options{})
	if err != nil {
		return err
	}
	s := &source{File: f, doc: doc, junctions: make(map[string]*study.Intersection, len(doc.Intersections))}
	for i := range doc.Intersections {
		j := &doc.Intersections[i]
		s.junctions[j.ID] = j
		if isTimed(j) {
			s.signals++
		}
	}
	m.sources = append(m.sources, s)
	m.periods = append(m.periods, f.Period)
	return nil
}

// startDocument gives the study its name, its periods and what reading each file gave rise to.
func (m *merger) startDocument() {
	doc := *m.sources[0].doc
	doc.Intersections, doc.Findings, doc.Assumptions = nil, nil, nil
	doc.Name = m.commonName()
	key := func(f timing.Finding) [3]string { return [3]string{f.Junction, f.Place, f.Message.String()} }
	files := map[[3]string]int{}
	for _, s := range m.sources {
		for _, f := range s.doc.Findings {
			files[key(f)]++
		}
	}
	for i, s := range m.sources {
		doc.Periods = append(doc.Periods, study.PeriodEntry{ID: s.Period, Pattern: i + 1})
		doc.Assumptions = append(doc.Assumptions, s.doc.Assumptions...)
		for _, f := range s.doc.Findings {
			inEvery := files[key(f)] == len(m.sources)
			if !inEvery {
				f.Message = timing.Say("period %s: %s", s.Period, f.Message)
			}
			if !inEvery || i == 0 {
				doc.Findings = append(doc.Findings, f)
			}
		}
	}
	m.doc = &doc
}

// commonName is the words that the files' names start with. It is empty for am.csv and pm.csv.
func (m *merger) commonName() string {
	const separators = " -_."
	first := m.sources[0].doc.Name
	startsAll := func(name string) bool {
		return !slices.ContainsFunc(m.sources, func(s *source) bool { return !strings.HasPrefix(s.doc.Name, name) })
	}
	for name := first; name != ""; name = name[:max(strings.LastIndexAny(name, separators), 0)] {
		if startsAll(name) {
			return strings.TrimRight(name, separators)
		}
	}
	return ""
}

// sameNetwork refuses a file whose node numbers cannot be those of the first.
func sameNetwork(first, other *source) error {
	const furthest = 300 // metres: more than a node is moved in redrawing a map
	if first.doc.Units != other.doc.Units {
		return timing.Problem("%s and %s are in different units; save both in feet, or both in metres", first.Name, other.Name)
	}
	unit := timing.Metres(1)
	if first.doc.Units == study.US {
		unit = timing.Foot
	}
	shared, renamed := 0, 0
	var moved []string
	for i := range first.doc.Intersections {
		a := &first.doc.Intersections[i]
		b := other.junctions[a.ID]
		if b == nil {
			continue
		}
		shared++
		placed := a.X != nil && b.X != nil
		if placed && timing.Metres(math.Hypot(*a.X-*b.X, *a.Y-*b.Y))*unit > furthest {
			moved = append(moved, a.ID)
		}
		if !placed && onOtherStreets(a, b) {
			renamed++
		}
	}
	switch {
	case 2*shared < min(len(first.junctions), len(other.junctions)):
		return timing.Problem("%s and %s are not of one network: of their %d and %d junctions, the node numbers in common are only %d",
			first.Name, other.Name, len(first.junctions), len(other.junctions), shared)
	case len(moved) > 0:
		return timing.Problem("%s and %s are not of one network: node %s is at another place in each (nodes like it: %d of %d)",
			first.Name, other.Name, moved[0], len(moved), shared)
	case 2*renamed > shared:
		return timing.Problem("%s and %s are not of one network: the same node numbers are on other streets", first.Name, other.Name)
	}
	return nil
}

func onOtherStreets(a, b *study.Intersection) bool {
	inCommon := slices.ContainsFunc(a.Approaches, func(x study.Approach) bool {
		return x.Name != "" && slices.ContainsFunc(b.Approaches, func(y study.Approach) bool { return strings.EqualFold(x.Name, y.Name) })
	})
	return a.Name != "" && b.Name != "" && !inCommon
}

// takeCorridors gives every period the same corridors. Those of a file follow its cycles.
func (m *merger) takeCorridors(chosen [][]string) error {
	first := m.sources[0]
	if len(chosen) > 0 {
		doc, err := utdf.Import(first.Name, first.Data, utdf.Options{Corridors: chosen})
		if err != nil {
			return err
		}
		m.doc.Corridors = doc.Corridors
		return nil
	}
	m.doc.Corridors = first.doc.Corridors
	for _, s := range m.sources[1:] {
		ours, theirs := chainsNotIn(first.doc, s.doc), chainsNotIn(s.doc, first.doc)
		if ours == nil && theirs == nil {
			continue
		}
		values := map[string]any{first.Period: spell(reflect.ValueOf(ours)), s.Period: spell(reflect.ValueOf(theirs))}
		m.differ(place{}, "corridors", Street, values, first.Period)
	}
	return nil
}

func chainsNotIn(doc, other *study.Document) [][]string {
	var chains [][]string
	for _, c := range doc.Corridors {
		if !slices.ContainsFunc(other.Corridors, func(o study.Corridor) bool { return slices.Equal(c.Intersections, o.Intersections) }) {
			chains = append(chains, c.Intersections)
		}
	}
	return chains
}

func (m *merger) finish() (*Result, error) {
	slices.SortStableFunc(m.differences, func(a, b Difference) int {
		return cmp.Compare(slices.Index(kinds, a.Kind), slices.Index(kinds, b.Kind))
	})
	built, err := study.Build(m.doc, ".")
	if err != nil {
		return nil, err
	}
	// The study's own warning of these, one for a junction, would repeat those that give the values.
	built.Findings = slices.DeleteFunc(built.Findings, func(f timing.Finding) bool { return f.Rule == rule.IntervalByPeriod })
	for _, d := range m.differences {
		if finding, toSettle := d.finding(); toSettle {
			built.Findings = append(built.Findings, finding)
		}
	}
	text, err := study.Marshal(m.doc)
	if err != nil {
		return nil, err
	}
	return &Result{built, text, m.differences}, nil
}
