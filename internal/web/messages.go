package web

import (
	"retime/internal/job/whatif"
	"retime/timing"
)

// focus is what the page is looking at. The page keeps it in its address.
type focus struct {
	Period   string `json:"period"`
	Place    string `json:"place"`
	Junction string `json:"junction"`
	Platoons bool   `json:"platoons"`
	Base     bool   `json:"base"` // draw the timing that was opened
}

// request asks for an action, or with none only for the view.
type request struct {
	View   focus  `json:"view"`
	Action action `json:"action"`
	Change change `json:"change"`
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
	actionDownload action = "download"
)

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
}
