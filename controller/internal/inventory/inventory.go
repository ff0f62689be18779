// Package inventory says what a whole database means to a person: the controller's identity,
// phases, patterns and schedule, and what retime cannot do for want of an object.
package inventory

import (
	"slices"
	"strings"
	"unicode"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/timing"
)

// Inventory is a database with its meaning. What the controller does not tell is empty or nil.
type Inventory struct {
	Values mib.Database
	Atomic bool // it has transactions or a commit step
	Lacks  []Lack

	// These are the controller's own words, on one line and without control characters.
	Name, Location, Description, Make, Model, Firmware, Standards string

	Phases []Phase // those that are enabled
	// Sequence is the controller's first, with every phase; nil if it cannot be served.
	Sequence timing.Sequence
	Patterns []Pattern // those that have a cycle, or that an event of the schedule calls
	Schedule []Event
	// Reference is from what offsets count, as the controller or else its study says.
	Reference *timing.OffsetReference

	MaximumMode, ForceOff, Correction timing.Phrase
	FloatingForceOff                  bool

	declared *timing.OffsetReference
}

// Phase holds the settings of a phase that all patterns share.
type Phase struct {
	Number, Ring int
	Concurrent   []int

	MinGreen, Passage, Maximum1, Maximum2, Maximum3 *timing.Tenths
	Yellow, AllRed, Walk, Flashing, LPI             *timing.Tenths

	// Recall is what every pattern with a plan calls in it, or without any, what its options do. It is
	// none, min or max, and Walks adds the pedestrians. RecallVaries says that some pattern calls more.
	Recall              timing.Recall
	Walks, RecallVaries bool

	Options   []timing.Phrase
	DualEntry bool
}

// New interprets a database. Lacks names the objects that were asked for in vain, and declared
// is the offset reference that a study gives, if any.
func New(db mib.Database, lacks []string, atomic bool, declared *timing.OffsetReference) *Inventory {
	v := &Inventory{Values: db, Atomic: atomic, Lacks: consequences(lacks, atomic), declared: declared}
	v.identify()
	for _, number := range asc.Enabled(db) {
		v.Phases = append(v.Phases, phaseOf(db, number))
	}
	v.Sequence, _ = asc.Sequence(db, 1, func(int) bool { return true })
	v.Schedule = scheduleOf(db)
	v.findPatterns()
	v.findRecalls()
	v.MaximumMode = word(db, maximumModes, mib.At(mib.MaximumMode))
	v.ForceOff = word(db, forceModes, mib.At(mib.ForceMode))
	v.Correction = word(db, correctionModes, mib.At(mib.CorrectionMode))
	v.FloatingForceOff = db.Int(mib.ForceMode) == mib.ForceFloating
	return v
}

// softwareModule is a value of moduleType (NTCIP 1201).
const softwareModule = 3

func (v *Inventory) identify() {
	text := func(object string, index ...int) string { return oneLine(v.Values[mib.At(object, index...)].Octets) }
	v.Name = text(mib.SystemName)
	v.Location = text(mib.SystemLocation)
	v.Description = text(mib.SystemDescription)
	v.Standards = text(mib.BaseStandards)
	v.Make = text(mib.ModuleMake, 1)
	v.Model = text(mib.ModuleModel, 1)
	var versions []string
	for module := 1; module <= mib.Size(v.Values, mib.MaxModules); module++ {
		software := !v.Values.Has(mib.ModuleType, module) || v.Values.Int(mib.ModuleType, module) == softwareModule
		if version := text(mib.ModuleVersion, module); software && version != "" {
			versions = append(versions, version)
		}
	}
	v.Firmware = strings.Join(versions, ", ")
}

// oneLine keeps text fit to show, even if it comes from a file that someone has edited.
func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " ")
}

func phaseOf(db mib.Database, number int) Phase {
	told := func(object string) *timing.Tenths {
		if !db.Has(object, number) {
			return nil
		}
		return new(asc.Time(db, object, number))
	}
	options := db.Int(mib.PhaseOptions, number)
	return Phase{
		Number: number, Ring: db.Int(mib.PhaseRing, number), Concurrent: mib.Listed(db, mib.Concurrency, number),
		MinGreen: told(mib.MinimumGreen), Passage: told(mib.Passage),
		Maximum1: told(mib.Maximum1), Maximum2: told(mib.Maximum2), Maximum3: told(mib.Maximum3),
		Yellow: told(mib.Yellow), AllRed: told(mib.RedClear),
		Walk: told(mib.Walk), Flashing: told(mib.PedestrianClear), LPI: told(mib.AdvanceWalk),
		Options: wordBits(phaseOptions, options), DualEntry: options&mib.OptionDualEntry != 0,
	}
}

func (v *Inventory) findRecalls() {
	for i := range v.Phases {
		phase := &v.Phases[i]
		var recalls []asc.Recall
		for _, p := range v.Patterns {
			if p.Plan != nil && p.Plan.Phase(asc.ID(phase.Number)) != nil {
				recalls = append(recalls, asc.RecallIn(v.Values, p.SplitTable, phase.Number))
			}
		}
		if recalls == nil {
			recalls = append(recalls, asc.OptionRecall(v.Values, phase.Number))
		}
		common := recalls[0]
		for _, recall := range recalls {
			common = common.Common(recall)
		}
		phase.Recall = common.Vehicles
		phase.Walks = common.Pedestrians
		phase.RecallVaries = slices.ContainsFunc(recalls, func(r asc.Recall) bool { return !common.Covers(r) })
	}
}

// IsIndex reports whether an object only numbers the rows of its table.
func IsIndex(o *mib.Object) bool {
	return o.Rows != "" && o.Class == mib.Fixed && o.Syntax == mib.Integer && o.Name != mib.PatternSplit && o.Name != mib.ModuleType
}

// Keys lists every value of an object, by the sizes that db gives.
func Keys(db mib.Database, o *mib.Object) []mib.Key {
	switch {
	case o.Rows == "":
		return mib.Scalars(o.Name)
	case o.Columns == "":
		return mib.Rows(size(db, o.Rows), o.Name)
	}
	var keys []mib.Key
	for row := 1; row <= size(db, o.Rows); row++ {
		keys = append(keys, mib.Columns(row, size(db, o.Columns), o.Name)...)
	}
	return keys
}

// size works out the two sizes that a register map need not give.
func size(db mib.Database, object string) int {
	const phasesInGroup = 8
	switch {
	case db.Has(object):
	case object == mib.MaxPhaseGroups:
		return (mib.Size(db, mib.MaxPhases) + phasesInGroup - 1) / phasesInGroup
	case object == mib.MaxSplits:
		highest := mib.Size(db, mib.MaxPatterns)
		for pattern := range mib.Size(db, mib.MaxPatterns) {
			highest = max(highest, asc.SplitTable(db, pattern+1))
		}
		return min(highest, int(mib.Find(object).Max))
	}
	return mib.Size(db, object)
}
