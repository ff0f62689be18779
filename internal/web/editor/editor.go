// Package editor is the workbench's page for the study. It lays a draft out as a form, and passes what is
// typed there to package draft. A request can use only the controls that the form offers, so it names no file.
package editor

import (
	_ "embed" // the page
	"errors"
	"html/template"
	"io"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"

	"retime/internal/format/files"
	"retime/internal/format/yamlfile"
	"retime/internal/job/draft"
	"retime/internal/view/locale"
	"retime/internal/view/report"
	"retime/timing"
)

//go:embed page.html
var pageSource string

// Config is what the page needs beside its draft.
type Config struct {
	Lang *locale.Printer
	// Folder, if set, has studies that an empty page offers to open.
	Folder string
	// SavePlan follows each save of the study, and PlanUnsaved says whether it has anything to write.
	SavePlan    func() (message string, err error)
	PlanUnsaved func() bool
	// Quit stops the program.
	Quit func()
}

// Editor is safe for concurrent use.
type Editor struct {
	Config
	templates *template.Template
	words     *strings.Replacer
	draft     atomic.Pointer[draft.Draft]
	mu        sync.Mutex // one request at a time
	warnedAt  int        // one more than the version at which Quit last warned
	refused   []refusal
}

// New opens the page on a draft.
func New(d *draft.Draft, c Config) *Editor {
	e := &Editor{Config: c, templates: template.Must(template.New("page").Funcs(report.Functions(c.Lang)).Parse(pageSource))}
	e.words = pageWords(c.Lang)
	e.draft.Store(d)
	return e
}

// Draft is the study that is open.
func (e *Editor) Draft() *draft.Draft { return e.draft.Load() }

// WritePage writes the frame, which the script fills.
func (e *Editor) WritePage(w io.Writer) error { return e.templates.Execute(w, nil) }

// View is what the page is looking at. It keeps it in its address.
type View struct {
	// Page is a junction's id after [junctionPage], or else [studyPage] or [newPage].
	Page   string `json:"page"`
	Tab    string `json:"tab"`
	Period string `json:"period"`
	Phase  string `json:"phase"` // that the sketch lights
}

const (
	studyPage    = "study"
	newPage      = "new"
	junctionPage = "junction:"
)

// Request uses one control, or with no key only asks for the view.
type Request struct {
	View View
	// Version is that of the study on which the control was drawn.
	Version    int
	Key, Value string
	// Paste says that Value is cells from a spreadsheet.
	Paste bool
	// Args are the values of the fields that go with a button.
	Args map[string]string
	File draft.Upload
}

// Reply holds the page's regions as HTML, by the id of the element that each fills.
type Reply struct {
	View     View              `json:"view"`
	Version  int               `json:"version"`
	Regions  map[string]string `json:"regions"`
	Message  string            `json:"message"`
	Failed   bool              `json:"failed"`
	Download *draft.Upload     `json:"download"`
}

// Answer carries out a request. What is refused changes nothing, and the reply says why at its control.
func (e *Editor) Answer(q Request) (Reply, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	f := e.newForm(q.View)
	why := ""
	if q.Key != "" {
		if err := f.use(q); err != nil {
			why = e.Explain(err)
		}
		e.remember(f, q, why)
		r := f.reply
		f = e.newForm(f.View)
		f.reply = r
	}
	f.showRefusals()
	if why != "" {
		f.refuse(q, why)
	}
	f.reply.View, f.reply.Version, f.reply.Regions = f.View, f.version.Number, map[string]string{}
	for _, name := range []string{"toolbar", "list", "sketch", "form"} {
		var html strings.Builder
		if err := e.templates.ExecuteTemplate(&html, name, f); err != nil {
			return Reply{}, err
		}
		f.reply.Regions[name] = html.String()
	}
	return f.reply, nil
}

func (f *form) use(q Request) error {
	c := f.controls[q.Key]
	switch {
	case q.Version != f.version.Number:
		return timing.Problem("that was not done: the study had changed meanwhile, perhaps in another tab")
	case c == nil || c.use == nil:
		return timing.Problem("the page has no such field")
	case q.Paste && c.paste != nil:
		return c.paste(q.Value)
	case c.Options != nil && !c.offers(q.Value):
		return timing.Problem("that is not one of the choices")
	}
	q.Value = strings.TrimSpace(q.Value)
	return c.use(q)
}

// Explain words an error for the page, which shows no line numbers and names no folder.
func (e *Editor) Explain(err error) string {
	text := e.Lang.Explain(err)
	if faults, ok := errors.AsType[*yamlfile.Error](err); ok && len(faults.Faults) > 0 {
		text = e.Lang.Phrase(faults.Faults[0].Message)
	}
	return e.forPage(text)
}

// SaveStudy writes the study, if it has changed or has no file yet.
func (e *Editor) SaveStudy() (string, error) {
	d := e.Draft()
	if !d.Unsaved() {
		return "", nil
	}
	err := d.Save()
	if errors.Is(err, files.ErrChanged) {
		if name, failed := d.SaveCopy(); failed == nil {
			return "", timing.Problem("Someone else has changed %s, so it was left as it is. Your study was saved as %s, without its plan.", filepath.Base(d.Path), name)
		}
	}
	if err != nil {
		return "", timing.Problem("Not saved: %s. Download the study to keep your work.", e.Explain(err))
	}
	return e.Lang.Sprintf("The study was saved as %s.", filepath.Base(d.Path)), nil
}
