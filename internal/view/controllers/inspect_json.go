package controllers

import (
	"strings"

	"retime/controller"
	"retime/internal/fleet"
	"retime/internal/view"
	"retime/timing"
)

// inspectedJSON has only its id, address and error if the controller could not be read.
type inspectedJSON struct {
	ID      string `json:"id"`
	Address string `json:"address"`
	Error   string `json:"error,omitempty"`
	*inventoryJSON
}

type inventoryJSON struct {
	Name            string          `json:"name,omitempty"`
	Location        string          `json:"location,omitempty"`
	Description     string          `json:"description,omitempty"`
	Make            string          `json:"make,omitempty"`
	Model           string          `json:"model,omitempty"`
	Firmware        string          `json:"firmware,omitempty"`
	Standards       string          `json:"standards,omitempty"`
	Atomic          bool            `json:"atomic"`
	OffsetReference string          `json:"offset_reference,omitempty"`
	MaximumMode     string          `json:"maximum_mode,omitempty"`
	ForceOff        string          `json:"force_off,omitempty"`
	Correction      string          `json:"correction,omitempty"`
	Pattern         int             `json:"pattern,omitempty"`
	InStep          bool            `json:"in_step"`
	State           string          `json:"state"`
	LocalTime       string          `json:"local_time,omitempty"`
	ClockDrift      view.Number     `json:"clock_drift,omitzero"`
	Alarms          []string        `json:"alarms"`
	Rings           timing.Sequence `json:"rings,omitempty"`
	Phases          []heldPhaseJSON `json:"phases"`
	Patterns        []patternJSON   `json:"patterns"`
	Schedule        []eventJSON     `json:"schedule"`
	Lacks           []lackJSON      `json:"lacks"`
	Changes         []changedJSON   `json:"changes,omitzero"`
}

type heldPhaseJSON struct {
	Number     int         `json:"number"`
	Ring       int         `json:"ring,omitempty"`
	Concurrent []int       `json:"concurrent"`
	MinGreen   view.Number `json:"min_green,omitzero"`
	Passage    view.Number `json:"passage,omitzero"`
	Maximum1   view.Number `json:"max_green,omitzero"`
	Maximum2   view.Number `json:"max_green_2,omitzero"`
	Maximum3   view.Number `json:"max_green_3,omitzero"`
	Yellow     view.Number `json:"yellow,omitzero"`
	AllRed     view.Number `json:"all_red,omitzero"`
	Walk       view.Number `json:"walk,omitzero"`
	Flashing   view.Number `json:"flashing,omitzero"`
	LPI        view.Number `json:"lpi,omitzero"`
	Options    []string    `json:"options"`
}

type patternJSON struct {
	Number          int             `json:"number"`
	Cycle           view.Number     `json:"cycle"`
	Offset          view.Number     `json:"offset"`
	OffsetReference string          `json:"offset_reference,omitempty"`
	MaximumMode     string          `json:"maximum_mode,omitempty"`
	RunsFree        bool            `json:"runs_free"`
	Rings           timing.Sequence `json:"rings,omitempty"`
	SplitTable      int             `json:"split_table"`
	Splits          []splitJSON     `json:"splits"`
}

type splitJSON struct {
	Phase       int         `json:"phase"`
	Split       view.Number `json:"split"`
	Coordinated bool        `json:"coordinated"`
	Mode        string      `json:"mode,omitempty"`
}

type eventJSON struct {
	Days    []string `json:"days"`
	Months  []int    `json:"months,omitempty"`
	Dates   []int    `json:"dates,omitempty"`
	Start   string   `json:"start"`
	Action  int      `json:"action"`
	Pattern int      `json:"pattern"`
	Outputs bool     `json:"outputs"`
}

type lackJSON struct {
	Object      string `json:"object"`
	Needed      bool   `json:"needed"`
	Consequence string `json:"consequence"`
}

// changedJSON has values in the units of the NTCIP object, and null for one that is not told.
type changedJSON struct {
	Key   controller.Key `json:"key"`
	Label string         `json:"label"`
	Old   any            `json:"old"`
	New   any            `json:"new"`
}

// InspectionsJSON is the object of inspect.
func (c Console) InspectionsJSON(all *fleet.Inspections) any {
	list := make([]inspectedJSON, len(all.Controllers))
	for i, found := range all.Controllers {
		list[i] = inspectedJSON{ID: found.Label(), Address: found.Address, Error: errorText(found.Err)}
		if found.Inventory != nil {
			list[i].inventoryJSON = c.inventoryJSON(found)
		}
	}
	return struct {
		Controllers []inspectedJSON `json:"controllers"`
		view.NotesJSON
	}{list, c.Notes(all.Findings, nil)}
}

func (c Console) inventoryJSON(found fleet.Inspected) *inventoryJSON {
	v := found.Inventory
	object := &inventoryJSON{
		Name: v.Name, Location: v.Location, Description: v.Description,
		Make: v.Make, Model: v.Model, Firmware: v.Firmware, Standards: v.Standards,
		Atomic: v.Atomic, OffsetReference: referenceText(v.Reference),
		MaximumMode: v.MaximumMode.String(), ForceOff: v.ForceOff.String(), Correction: v.Correction.String(),
		Pattern: found.Pattern, InStep: found.InStep, State: found.State.String(),
		Alarms: inEnglish(found.Alarms), Rings: v.Sequence.Clone(),
		Phases: each(v.Phases, heldPhase), Patterns: each(v.Patterns, heldPattern), Schedule: events(v), Lacks: []lackJSON{},
	}
	if found.LocalTime != nil {
		object.LocalTime = found.LocalTime.Format("2006-01-02T15:04:05")
	}
	if found.Drift != nil {
		object.ClockDrift = view.Rounded(found.Drift.Seconds(), 0)
	}
	for _, lack := range v.Lacks {
		for _, name := range lack.Objects {
			object.Lacks = append(object.Lacks, lackJSON{name, lack.Needed, c.Lang.Phrase(lack.Consequence)})
		}
	}
	if found.Earlier != nil {
		object.Changes = []changedJSON{}
		for _, d := range v.Since(found.Earlier.Inventory) {
			object.Changes = append(object.Changes, changedJSON{d.Key, d.Key.Label(), d.Old, d.New})
		}
	}
	return object
}

func heldPhase(p controller.InventoryPhase) heldPhaseJSON {
	seconds := func(t *timing.Tenths) view.Number {
		if t == nil {
			return view.Number{}
		}
		return view.InSeconds(*t)
	}
	return heldPhaseJSON{
		Number: p.Number, Ring: p.Ring, Concurrent: append([]int{}, p.Concurrent...),
		MinGreen: seconds(p.MinGreen), Passage: seconds(p.Passage),
		Maximum1: seconds(p.Maximum1), Maximum2: seconds(p.Maximum2), Maximum3: seconds(p.Maximum3),
		Yellow: seconds(p.Yellow), AllRed: seconds(p.AllRed),
		Walk: seconds(p.Walk), Flashing: seconds(p.Flashing), LPI: seconds(p.LPI), Options: inEnglish(p.Options),
	}
}

func heldPattern(p controller.InventoryPattern) patternJSON {
	object := patternJSON{
		Number: p.Number, Cycle: view.InSeconds(p.Cycle), Offset: view.InSeconds(p.Offset),
		OffsetReference: referenceText(p.Reference), MaximumMode: p.MaximumMode.String(),
		RunsFree: p.Plan == nil, Rings: p.Sequence.Clone(), SplitTable: p.SplitTable, Splits: []splitJSON{},
	}
	for _, s := range p.Splits {
		object.Splits = append(object.Splits, splitJSON{s.Phase, view.InSeconds(s.Time), s.Coordinated, s.Mode.String()})
	}
	return object
}

func events(v *controller.Inventory) []eventJSON {
	list := []eventJSON{}
	for _, e := range v.Schedule {
		var days []string
		for _, day := range e.Days {
			days = append(days, strings.ToLower(weekdayNames[day].String()))
		}
		list = append(list, eventJSON{days, e.Months, e.Dates, timeOfDay(e.Minute), e.Action, e.Pattern, e.Outputs})
	}
	return list
}

// inEnglish keeps the words that a script may test for the same in every language.
func inEnglish(phrases []timing.Phrase) []string { return each(phrases, timing.Phrase.String) }

func each[From, To any](items []From, convert func(From) To) []To {
	list := make([]To, len(items))
	for i, item := range items {
		list[i] = convert(item)
	}
	return list
}
