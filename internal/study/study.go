// Package study reads and writes studies and plans, and turns a study into the signal model.
package study

import (
	"time"

	"retime/coordination"
	"retime/internal/field/counts"
	"retime/timing"
)

// Study is a [Document] that has been checked and converted to the signal model.
type Study struct {
	Name     string
	Units    Units
	Standard *timing.Standard
	Periods  []Period // never empty; in the order declared, or of first appearance
	// Zone is that of the controllers' clocks, and nil if the study does not say.
	Zone *time.Location
	// Controllers holds, by signal id, each controller that the study describes.
	Controllers map[string]Controller
	// Spreads holds the spread of each surveyed lane group's saturation flow.
	Spreads map[timing.LaneGroupID]Spread
	// Counts holds, by junction id, the counts from which volumes were taken.
	Counts map[string]Count
	// Findings and Assumptions are what reading the input gave rise to.
	Findings    []timing.Finding
	Assumptions []timing.Phrase
	// Document is the source, for writing out again.
	Document *Document
	// Files lists every file that was read, so that no output replaces one.
	Files []string

	folder string // in which the files that it names are looked for
}

// Count is a junction's count, and by period the hours whose mean it is timed for.
type Count struct {
	Junction *counts.Junction
	Hours    map[string][]counts.Hour
}

// Units is the system in which a study is written and its results are shown.
type Units string

// Metric is metres and km/h; US is feet and mph.
const (
	Metric Units = "metric"
	US     Units = "us"
)

// Mode is how the controllers run during a period.
type Mode string

// The modes of a period.
const (
	Coordinated Mode = "coordinated"
	Free        Mode = "free"
	Flash       Mode = "flash"
)

// Period is a time of day with its own traffic and timing.
type Period struct {
	ID   string
	Mode Mode
	// Pattern is the controller's pattern number. It is 1 for the only period of a
	// study, and otherwise zero unless declared.
	Pattern int
	// Schedule lists when the period starts. It is empty if the study does not say.
	Schedule []Start
	// Network is nil for a free or flashing period, which has no plan.
	Network *coordination.Network
	// Unsignalised holds the junctions without signals. They are not in the Network.
	Unsignalised []Unsignalised
}

// Unsignalised is a priority junction or a roundabout.
type Unsignalised struct {
	timing.Junction
	Roundabout bool
	// Signs holds "stop" or "yield" for each approach that gives way.
	Signs map[timing.Compass]string
}

// Start is a time of day at which a period begins.
type Start struct {
	Days   []time.Weekday // never empty
	Minute int            // after local midnight
}

// Controller says how to reach a signal's controller.
type Controller struct {
	Address         string
	OffsetReference timing.OffsetReference
	// ReferenceGiven tells a declared first_green from the default.
	ReferenceGiven bool
	SparePattern   int
	// Name and Location, if given, are what the controller must call itself and its place.
	Name, Location string
	// Master is held at offset zero. LockTimings is Synchro's flag, which holds a signal only on request.
	Master, LockTimings bool
}
