package study

import (
	"reflect"

	"retime/internal/format/yamlfile"
)

// Rewrite returns a study's text, changed as little as it can be to hold a document.
func Rewrite(name, text string, doc *Document) (string, error) {
	if _, err := Marshal(doc); err != nil { // it names the value that is out of range
		return "", err
	}
	return yamlfile.Rewrite(text, doc, doc.keyOrder(), func(text string) (*Document, error) { return Parse(name, []byte(text)) })
}

// Imported reports whether the document was made from another program's file.
func (d *Document) Imported() bool { return d.source == nil }

// HasCounts reports whether any volumes come from count sheets.
func (d *Document) HasCounts() bool {
	counted := false
	d.eachCount(func(*CountSheets) { counted = true })
	return counted
}

func (d *Document) eachCount(visit func(*CountSheets)) {
	if d.Counts != nil {
		visit(d.Counts)
	}
	for i := range d.Intersections {
		if counts := d.Intersections[i].Counts; counts != nil {
			visit(counts)
		}
	}
}

// EachFile visits the names of the files that the workbench can load into a study.
func (d *Document) EachFile(visit func(name *string)) {
	d.eachCount(func(counts *CountSheets) {
		for i := range counts.Files {
			visit(&counts.Files[i])
		}
	})
	if d.Project != nil {
		visit(&d.Project.Logo)
	}
}

// MovePeriod gives all that the junctions hold for one period to another. With no other, it is dropped.
func (d *Document) MovePeriod(from, to string) {
	for i := range d.Intersections {
		x := &d.Intersections[i]
		all := []any{&x.Volumes, &x.Profiles, &x.Routes, &x.Timing, &x.InPeriod}
		for p := range x.Phases {
			all = append(all, &x.Phases[p].InPeriod)
		}
		for _, a := range x.Approaches {
			for g := range a.Lanes {
				all = append(all, &a.Lanes[g].InPeriod)
			}
		}
		for _, byPeriod := range all {
			moveKey(reflect.ValueOf(byPeriod).Elem(), from, to)
		}
	}
}

func moveKey(byPeriod reflect.Value, from, to string) {
	value := byPeriod.MapIndex(reflect.ValueOf(from))
	if !value.IsValid() {
		return
	}
	byPeriod.SetMapIndex(reflect.ValueOf(from), reflect.Value{})
	if to != "" {
		byPeriod.SetMapIndex(reflect.ValueOf(to), value)
	} else if byPeriod.Len() == 0 {
		byPeriod.SetZero()
	}
}
