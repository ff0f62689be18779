package editor

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"retime/internal/format/yamlfile"
	"retime/internal/job/draft"
	"retime/internal/study"
	"retime/internal/view"
	"retime/internal/view/diagram"
)

type path = yamlfile.Path

// form is the page for one view of one version of the study.
type form struct {
	diagram.Notation
	editor  *Editor
	draft   *draft.Draft
	version *draft.Version
	doc     *study.Document

	View    View
	Title   string
	Unsaved bool
	// Untimeable says that the timing page has no study to work on.
	Untimeable bool
	Periods    []option
	Tools      []*control
	List       []listed
	Sketch     template.HTML
	Lit        []option // the phases that the sketch can light
	// General are the notes that no field of this page causes.
	General []note
	Tabs    []*tab

	controls map[string]*control
	anchors  []anchor
	reply    Reply
}

// tab is one part of a page. Only the chosen one is shown, so each counts its notes.
type tab struct {
	ID, Title        string
	Errors, Warnings int
	Blocks           []*block
}

// block is a table if it has columns, and otherwise lines of labelled fields.
type block struct {
	ID, Title, Hint string
	Columns         []string
	Rows            []*row
	Notes           []note
	tab             *tab
}

type row struct {
	Cells []*control
	Notes []note
	Class string
	block *block
}

type kind string

const (
	textKind   kind = "text"
	numberKind kind = "number"
	selectKind kind = "select"
	checkKind  kind = "check"
	buttonKind kind = "button"
	fileKind   kind = "file"
	plainKind  kind = "plain"
)

// control is a field, a button or plain text.
type control struct {
	Key  string
	Kind kind
	// Label is shown beside it, except in a table. Name is what a screen reader says there.
	Label, Name       string
	Value, Hint, Unit string
	Options           []option
	Class             string
	// Arg names a field that changes nothing itself, and goes with the buttons of its block.
	Arg      string
	Disabled bool
	// Own says that its value is that of the period on show alone.
	Own bool
	// Flag is the class of its worst note, and Described the id of that note.
	Flag, Described string

	path  path
	use   func(Request) error
	paste func(cells string) error
}

type option struct{ Value, Text string }

func (c *control) offers(value string) bool {
	return slices.ContainsFunc(c.Options, func(o option) bool { return o.Value == value })
}

// Pastes reports whether it takes cells from a spreadsheet.
func (c *control) Pastes() bool { return c.paste != nil }

func (c *control) with(class string) *control {
	c.Class = class
	return c
}

func (c *control) hint(hint string) *control {
	c.Hint = hint
	return c
}

// does replaces what a field does with what is typed into it.
func (f *form) does(c *control, change func(doc *study.Document, typed string) error) *control {
	c.use = func(q Request) error {
		return f.draft.Edit(func(doc *study.Document) error { return change(doc, q.Value) })
	}
	return c
}

func (e *Editor) newForm(v View) *form {
	d := e.Draft()
	version := d.Now()
	f := &form{Notation: view.NotationOf(e.Lang, version.Document.Units), editor: e, draft: d, version: version, doc: version.Document,
		View: v, controls: map[string]*control{}}
	junction := f.settle()
	f.addTools()
	switch {
	case junction >= 0:
		f.addJunction(junction)
	case f.View.Page == newPage:
		f.addNew()
	default:
		f.addStudy()
	}
	if !slices.ContainsFunc(f.Tabs, func(t *tab) bool { return t.ID == f.View.Tab }) {
		f.View.Tab = f.Tabs[0].ID
	}
	f.addList()
	f.placeFaults()
	return f
}

// settle makes the view one that exists, and returns the place of its junction, or −1.
func (f *form) settle() int {
	for _, id := range f.version.PeriodIDs() {
		entry := slices.IndexFunc(f.doc.Periods, func(p study.PeriodEntry) bool { return p.ID == id })
		// Timing that is left in a period which no longer runs a plan must be in reach, to be cleared.
		timed := slices.ContainsFunc(f.doc.Intersections, func(x study.Intersection) bool { return x.Timing[id].Cycle > 0 })
		if entry < 0 || timed || f.doc.Periods[entry].Mode != study.Free && f.doc.Periods[entry].Mode != study.Flash {
			f.Periods = append(f.Periods, option{id, f.Period(id)})
		}
	}
	if !(&control{Options: f.Periods}).offers(f.View.Period) && len(f.Periods) > 0 {
		f.View.Period = f.Periods[0].Value
	}
	if f.View.Page == studyPage || f.View.Page == newPage {
		return -1
	}
	if len(f.doc.Intersections) == 0 {
		f.View.Page = newPage
		return -1
	}
	i := max(0, slices.IndexFunc(f.doc.Intersections, func(x study.Intersection) bool { return junctionPage+x.ID == f.View.Page }))
	f.View.Page = junctionPage + f.doc.Intersections[i].ID
	return i
}

func (f *form) tab(id, title string) *tab {
	f.Tabs = append(f.Tabs, &tab{ID: id, Title: title})
	return f.Tabs[len(f.Tabs)-1]
}

// block adds one that takes the notes under a path, if none of its rows does.
func (f *form) block(t *tab, at path, title string, columns ...string) *block {
	b := &block{Title: title, Columns: columns, tab: t}
	t.Blocks = append(t.Blocks, b)
	if at != nil {
		f.anchors = append(f.anchors, anchor{path: at, block: b})
	}
	return b
}

// row adds controls, of which a nil one leaves its cell blank. In a table, each is named by its column and the row's name.
func (f *form) row(b *block, at path, name string, cells ...*control) *row {
	r := &row{Cells: cells, block: b}
	b.Rows = append(b.Rows, r)
	for i, c := range cells {
		if c == nil {
			continue
		}
		if c.Label == "" && i < len(b.Columns) {
			c.Label = b.Columns[i]
		}
		c.Name = strings.TrimSuffix(c.Label+", "+name, ", ")
		if c.Class == removes && b.Columns != nil {
			c.Label = "×" // a table has no room for the word
		}
		f.register(c)
		if c.path != nil {
			f.anchors = append(f.anchors, anchor{c.path, b, r, c})
		}
	}
	if at != nil {
		f.anchors = append(f.anchors, anchor{path: at, block: b, row: r})
	}
	return r
}

func (f *form) register(c *control) {
	if c.Key != "" {
		f.controls[c.Key] = c
	}
}

func keyOf(at path) string {
	steps := make([]string, len(at))
	for i, step := range at {
		steps[i] = fmt.Sprint(step)
	}
	return strings.Join(steps, "/")
}

func plain(text string) *control { return &control{Kind: plainKind, Value: text} }

// inPeriod returns the path of the value that holds in the period on show, which may have its own.
func (f *form) inPeriod(at path) path {
	own := at[:len(at)-1].To("in_period", f.View.Period, at[len(at)-1])
	if value, _ := yamlfile.Get(f.doc, own); value != "" {
		return own
	}
	return at
}

// text is the field of a value of the study.
func (f *form) text(label string, at path) *control {
	c := &control{Key: keyOf(at), Kind: textKind, Label: label, path: at}
	if own := f.inPeriod(at); len(own) > len(at) {
		at, c.Own = own, true
	}
	value, lone := yamlfile.Get(f.doc, at)
	if c.Value = value; !lone {
		c.Value, c.Hint = "", f.Label("varies")
	}
	return f.does(c, func(doc *study.Document, typed string) error { return yamlfile.Set(doc, at, typed) })
}

func (f *form) number(label, unit string, at path) *control {
	c := f.text(label, at)
	c.Kind, c.Unit = numberKind, unit
	if f.decimalComma() {
		c.Value = strings.Replace(c.Value, ".", ",", 1)
	}
	return c
}

func (f *form) decimalComma() bool { return strings.Contains(f.Number(0.5, 1), ",") }

// large is the field of a number that may be typed with a mark of thousands.
func (f *form) large(label, unit string, at path) *control {
	c := f.number(label, unit, at)
	plainly := c.use
	c.use = func(q Request) error {
		q.Value = draft.Ungroup(q.Value, f.decimalComma())
		return plainly(q)
	}
	return c
}

// choice also offers the value that the study has, so that showing it changes nothing.
func (f *form) choice(label string, at path, options ...option) *control {
	c := f.text(label, at)
	c.Kind, c.Options = selectKind, options
	if !c.offers(c.Value) {
		c.Options = append(slices.Clone(options), option{c.Value, c.Value})
	}
	return c
}

// check is sent as "true", or as nothing.
func (f *form) check(label string, at path) *control {
	c := f.text(label, at)
	c.Kind = checkKind
	return c
}

// button changes the study, given the fields of its block.
func (f *form) button(label string, at path, change func(doc *study.Document, args map[string]string) error) *control {
	return &control{Key: keyOf(at), Kind: buttonKind, Label: label, use: func(q Request) error {
		return f.draft.Edit(func(doc *study.Document) error { return change(doc, q.Args) })
	}}
}

const removes = "remove"

func (f *form) remover(at path, remove func(doc *study.Document) error) *control {
	return f.button(f.Label("Remove"), at.To("remove"), func(doc *study.Document, _ map[string]string) error { return remove(doc) }).with(removes)
}

// arg is a field of a button. With options, it starts at the first.
func arg(name, label string, options ...option) *control {
	c := &control{Key: "arg/" + name, Arg: name, Kind: textKind, Label: label, Options: options}
	if options != nil {
		c.Kind, c.Value = selectKind, options[0].Value
	}
	return c
}

// Shown is the chosen tab.
func (f *form) Shown() *tab {
	return f.Tabs[slices.IndexFunc(f.Tabs, func(t *tab) bool { return t.ID == f.View.Tab })]
}
