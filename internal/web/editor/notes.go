package editor

import (
	"errors"
	"fmt"
	"slices"

	"retime/internal/format/yamlfile"
	"retime/internal/job/draft"
	"retime/timing"
)

// note is a fault of the study, or a finding.
type note struct {
	ID, Text string
	Error    bool
	// Page leads to where it can be mended, if that is not this page. Place names it.
	Page, Place string
}

// anchor is where the notes about a path are shown. The control, or the row too, may be nil.
type anchor struct {
	path    path
	block   *block
	row     *row
	control *control
}

// place shows a note at the field that is nearest to a path, and reports whether this page has one.
func (f *form) place(at path, n note) bool {
	var nearest *anchor
	for i, a := range f.anchors {
		if len(a.path) <= len(at) && slices.Equal(a.path, at[:len(a.path)]) && (nearest == nil || len(a.path) > len(nearest.path)) {
			nearest = &f.anchors[i]
		}
	}
	if nearest != nil {
		f.show(*nearest, n)
	}
	return nearest != nil
}

func (f *form) show(a anchor, n note) {
	if a.control != nil {
		n.Text = a.control.withLabel(n.Text)
	}
	notes := &a.block.Notes
	if a.row != nil {
		notes = &a.row.Notes
	}
	if i := slices.IndexFunc(*notes, func(other note) bool { return other.Text == n.Text }); i >= 0 {
		n = (*notes)[i]
	} else {
		t := a.block.tab
		n.ID = fmt.Sprint("note-", t.ID, "-", t.Errors+t.Warnings)
		*notes = append(*notes, n)
		if n.Error {
			t.Errors++
		} else {
			t.Warnings++
		}
	}
	if c := a.control; c != nil && c.Flag != "error" {
		c.Described, c.Flag = n.ID, "warning"
		if n.Error {
			c.Flag = "error"
		}
	}
}

// placeFaults shows why the study does not load.
func (f *form) placeFaults() {
	err := f.version.Err
	faults, ok := errors.AsType[*yamlfile.Error](err)
	if !ok {
		if err != nil {
			f.General = append(f.General, note{Text: f.editor.Explain(err), Error: true})
		}
		return
	}
	for _, fault := range faults.Faults {
		n := note{Text: f.editor.forPage(f.Phrase(fault.Message)), Error: true, Page: studyPage, Place: f.Label("Study")}
		if len(fault.Path) > 1 && fault.Path[0] == "intersections" {
			listed := &f.List[fault.Path[1].(int)]
			listed.Faulty, n.Page, n.Place = true, listed.Page, listed.Title
		}
		here := n.Page == f.View.Page
		if here {
			n.Page = ""
		}
		if !here || !f.place(fault.Path, n) {
			f.General = append(f.General, n)
		}
	}
}

// placeFindings shows those of a junction, whose path is given.
func (f *form) placeFindings(at path, findings []timing.Finding) {
	x := &f.doc.Intersections[at[1].(int)]
	for _, finding := range findings {
		n := note{Text: f.editor.forPage(f.Phrase(finding.Message)), Error: finding.Severity == timing.Error}
		placed := false
		for _, cause := range draft.Causes(x, f.View.Period, finding) {
			placed = f.place(at.To(cause...), n) || placed
		}
		if !placed {
			f.General = append(f.General, n)
		}
	}
}
