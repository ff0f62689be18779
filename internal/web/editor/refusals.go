package editor

import (
	"slices"
)

// refusal is a text that a field did not take. It stays there until it is mended, since someone who
// types on from a sheet of paper would not see it pass, and would trust the old value that came back.
type refusal struct {
	view            View
	key, typed, why string
}

// remember keeps the refusals up to date after a request that was made on a form.
func (e *Editor) remember(f *form, q Request, why string) {
	c := f.controls[q.Key]
	if c == nil || q.Version != f.version.Number {
		return
	}
	field := c.Kind == textKind || c.Kind == numberKind
	changed := e.Draft().Now() != f.version
	e.refused = slices.DeleteFunc(e.refused, func(r refusal) bool {
		return r.key == q.Key || changed && (c.Kind == buttonKind || c.Kind == fileKind || q.Paste) // which may move or fill its field
	})
	if field && !q.Paste && why != "" {
		e.refused = append(e.refused, refusal{f.View, q.Key, q.Value, c.withLabel(why)})
	}
}

// showRefusals puts each at its field, or leads to its page.
func (f *form) showRefusals() {
	f.editor.refused = slices.DeleteFunc(f.editor.refused, func(r refusal) bool {
		return f.controls[r.key] == nil && r.view.Page == f.View.Page && r.view.Period == f.View.Period // its field has gone
	})
	for _, r := range f.editor.refused {
		if c := f.controls[r.key]; c != nil {
			c.Value = r.typed
			f.showAt(c, r.why)
			continue
		}
		n := note{Text: f.Sprintf("Not changed: %s", r.why), Error: true, Page: r.view.Page, Place: f.Label("Study")}
		if i := slices.IndexFunc(f.List, func(l listed) bool { return l.Page == r.view.Page }); i >= 0 {
			f.List[i].Faulty, n.Place = true, f.List[i].Title+", "+f.Period(r.view.Period)
		}
		f.General = append(f.General, n)
	}
}

// refuse says why a request was not carried out.
func (f *form) refuse(q Request, why string) {
	f.reply.Failed, f.reply.Message = true, why
	if c := f.controls[q.Key]; c != nil && q.Version == f.version.Number && f.showAt(c, why) {
		f.reply.Message = f.Sprintf("Not changed: %s", c.withLabel(why))
	}
}

// showAt shows an error under a control, and reports whether that is in the form.
func (f *form) showAt(c *control, why string) bool {
	for _, t := range f.Tabs {
		for _, b := range t.Blocks {
			if i := slices.IndexFunc(b.Rows, func(r *row) bool { return slices.Contains(r.Cells, c) }); i >= 0 {
				f.show(anchor{block: b, row: b.Rows[i], control: c}, note{Text: why, Error: true})
				return true
			}
		}
	}
	return false
}
