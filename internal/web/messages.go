package web

import (
	"slices"

	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/timing"
)

// request asks for an action, or with none only for the view.
type request struct {
	View   focus  `json:"view"`
	Action action `json:"action"`
	Change change `json:"change"`
	// Options steer a retiming. With Background it is answered at once, and then watched with actionProgress.
	Options    job.Steering `json:"options"`
	Background bool         `json:"background"`
	// The room for the drawings, in pixels.
	Width, Height, PanelWidth float64
}

// action is what the page asks for.
type action string

const (
	actionShow     action = ""
	actionPreview  action = "preview" // a change that is drawn but not kept, as during a drag
	actionChange   action = "change"
	actionDesign   action = "design"
	actionBands    action = "bands"
	actionOffsets  action = "offsets"
	actionOptimize action = "optimize"
	actionReset    action = "reset"
	actionLock     action = "lock"
	actionUndo     action = "undo"
	actionRedo     action = "redo"
	actionSave     action = "save"
	actionDownload action = "download" // the plan
	actionReport   action = "report"
	actionXLSX     action = "xlsx"
	actionCSV      action = "csv"
	actionProgress action = "progress"
	actionStop     action = "stop"
)

// retimes reports whether the action is a [job.Goal].
func (a action) retimes() bool {
	return slices.Contains([]job.Goal{job.ByTheManual, job.WidestBands, job.BestOffsets, job.BestTiming}, job.Goal(a))
}

func (a action) edits() bool {
	return a.retimes() || slices.Contains([]action{actionPreview, actionChange, actionReset, actionLock, actionUndo, actionRedo}, a)
}

// change is a [whatif.Change] with a speed in the study's units.
type change struct {
	Kind        whatif.Kind
	Junction    string
	Phase, From timing.PhaseID
	Value       float64
	Relative    bool
}

// reply holds the page's regions as HTML, by the id of the element that each fills.
type reply struct {
	View    focus             `json:"view"`
	Regions map[string]string `json:"regions"`
	Message string            `json:"message"`
	Failed  bool              `json:"failed"`
	// Download is the content of a plan file, if one was asked for.
	Download string `json:"download"`
	// File is any other download.
	File *file `json:"file,omitempty"`
	// Progress is that of a retiming under way.
	Progress *progress `json:"progress,omitempty"`
}

type file struct {
	Name string `json:"name"`
	Type string `json:"type"`
	Data []byte `json:"data"`
}

type progress struct {
	Done float64 `json:"done"` // from 0 to 1
	Text string  `json:"text"`
}
