package web

import (
	"net/http"
	"sync"

	"retime/internal/format/files"
	"retime/internal/job"
	"retime/internal/job/draft"
	"retime/internal/view"
	"retime/internal/view/locale"
	"retime/internal/web/editor"
	"retime/timing"
)

// DeskConfig is a study to edit and time.
type DeskConfig struct {
	Lang    *locale.Printer
	Version string
	Draft   *draft.Draft
	// Job and Store are those of the file that was opened, if any. Either may be nil.
	Job   *job.Job
	Store *job.PlanStore
	// Folder is set if no file was given. The page then offers its studies, and a plan is saved beside its study.
	Folder string
	// Quit stops the program. It may be nil.
	Quit func()
}

// Desk is the whole workbench: the study's page, and a [Bench] that follows each of its edits.
type Desk struct {
	DeskConfig
	editor *editor.Editor

	mu    sync.Mutex
	bench *Bench
	// Of what the bench was opened on.
	draft   *draft.Draft
	version *draft.Version
}

// NewDesk opens a workbench on a draft.
func NewDesk(c DeskConfig) *Desk {
	d := &Desk{DeskConfig: c, draft: c.Draft}
	d.editor = editor.New(c.Draft, editor.Config{Lang: c.Lang, Folder: c.Folder, SavePlan: d.savePlan, PlanUnsaved: d.planUnsaved, Quit: c.Quit})
	if c.Job != nil {
		d.bench, d.version = New(d.benchConfig(c.Job, c.Store)), c.Draft.Now()
	}
	return d
}

func (d *Desk) benchConfig(j *job.Job, store *job.PlanStore) Config {
	return Config{Notation: view.NotationOf(d.Lang, j.Study.Units), Job: j, Store: store, Version: d.Version,
		Editor: true, SaveStudy: d.editor.SaveStudy, StudyUnsaved: d.draft.Unsaved}
}

// current returns the bench of the study as it is now.
func (d *Desk) current() (*Bench, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if open := d.editor.Draft(); open != d.draft {
		d.draft, d.bench, d.version = open, nil, nil
	}
	now := d.draft.Now()
	if now == d.version {
		return d.bench, nil
	}
	if now.Study == nil {
		return nil, timing.Problem("the study has no junction yet, or has faults; mend it under Study first")
	}
	j, err := d.draft.Job(now)
	if err == nil && d.bench == nil {
		d.bench, err = d.firstBench(j)
	}
	if err != nil {
		return nil, err
	}
	d.bench, d.version = d.bench.Reopen(d.benchConfig(j, nil)), now
	return d.bench, nil
}

// firstBench is that of a study which was started or chosen in the page, with the plan that is saved beside it.
func (d *Desk) firstBench(j *job.Job) (*Bench, error) {
	store, err := j.OpenPlanStore(draft.PlanPath(d.draft.Path))
	if err != nil {
		return nil, err
	}
	if planned, _ := d.draft.SavedPlan(); planned != nil { // the editor has said why one cannot be read
		j = planned
	}
	return New(d.benchConfig(j, store)), nil
}

func (d *Desk) planUnsaved() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.bench != nil && d.bench.Unsaved()
}

// savePlan first carries the plan over to the edited study, so that it is checked against that.
func (d *Desk) savePlan() (string, error) {
	d.mu.Lock()
	opened := d.bench != nil
	d.mu.Unlock()
	if !opened {
		return "", nil
	}
	bench, err := d.current()
	if err == nil {
		return bench.SavePlan()
	}
	if d.planUnsaved() {
		return "", timing.Problem("The plan was not saved: %w", err)
	}
	return "", nil
}

// Unsaved reports whether the study or its plan has changes that were not saved.
func (d *Desk) Unsaved() bool { return d.editor.Draft().Unsaved() || d.planUnsaved() }

// Close removes the temporary copies of loaded files.
func (d *Desk) Close() { d.editor.Draft().Close() }

// largestUpload holds a file of the largest size in base 64.
const largestUpload = files.MaxSize/3*4 + 1<<20

// Handler serves both pages. Listen with it on a loopback address only.
func (d *Desk) Handler() http.Handler {
	mux := staticFiles()
	mux.HandleFunc("GET /study", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_ = d.editor.WritePage(w) // it fails only if the browser has gone
	})
	mux.HandleFunc("POST /api/study", func(w http.ResponseWriter, r *http.Request) {
		serveJSON(w, r, d.Lang, largestUpload, d.editor.Answer)
	})
	routeTiming(mux, d.Lang, func(w http.ResponseWriter, r *http.Request) *Bench {
		bench, err := d.current()
		switch {
		case err == nil:
		case r.Method == http.MethodPost:
			http.Error(w, d.editor.Explain(err), http.StatusConflict)
		default:
			http.Redirect(w, r, "/study", http.StatusSeeOther)
		}
		return bench
	})
	return guard(d.Lang, mux)
}
