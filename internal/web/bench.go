// Package web is the workbench: a page on which an engineer drags offsets and splits. Every figure
// and drawing comes from package job, as the command line's do. It reaches no controller.
package web

import (
	"html/template"
	"sync"

	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/view/diagram"
)

// Config is what a workbench works on.
type Config struct {
	diagram.Notation
	*job.Job // whose signals need have no timing
	// Store is where plans are saved. Without it they can only be downloaded.
	Store *job.PlanStore
	// Version is the program's, for the report.
	Version string
	// Editor says that the study can be edited at /study, and shows the tabs that lead there.
	Editor bool
	// SaveStudy, if set, is called by Save before the plan is saved. StudyUnsaved, if set, says whether
	// it has anything to write. Both are called with the bench locked, and must not call it.
	SaveStudy    func() (message string, err error)
	StudyUnsaved func() bool
}

// Bench holds the work in progress, so that it outlives the page. It is safe for concurrent use.
type Bench struct {
	Config
	places    [][]place // of each period
	templates *template.Template

	mu          sync.Mutex
	base, saved *revision
	history     []*revision
	at          int             // in the history
	outdated    bool            // the saved plan is not that of any revision here
	dropped     []job.Stale     // by edits of the study
	locked      map[string]bool // by signal
	retiming    *retiming       // under way, or yet to be collected
	untold      *reply          // the outcome of the last, until a page has been told
	compared    *comparison
	measured    map[measurement]*whatif.Outcome
	today       []func() *job.Baseline // of each period, evaluated when first needed
}

// New opens a workbench.
func New(c Config) *Bench {
	b := &Bench{Config: c, base: &revision{}, locked: map[string]bool{}, measured: map[measurement]*whatif.Outcome{}}
	for _, p := range c.Periods {
		b.base.scenarios = append(b.base.scenarios, whatif.Scenario{Network: p.Network, Plans: p.Running})
		b.today = append(b.today, sync.OnceValue(p.Today))
		b.places = append(b.places, placesOf(p))
		for _, s := range p.Chosen.Signals {
			b.locked[s.ID] = s.Locked
		}
	}
	b.parseTemplates()
	b.parseRegions()
	b.saved = b.base
	b.history = []*revision{b.base}
	return b
}
