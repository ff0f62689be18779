// Package sheet writes timing sheets, from which a technician can key a plan into any controller.
package sheet

import (
	"slices"
	"strings"

	"retime/internal/job"
	"retime/internal/study"
	"retime/internal/view/locale"
	"retime/timing"
)

// Timing is one controller's plan for one period.
type Timing struct {
	Period  string
	Pattern int // zero if not declared
	Signal  *timing.Signal
	Plan    *timing.Plan
	// Reference is the controller's own convention. Its local clock starts at that event.
	Reference timing.OffsetReference
	// Schedule is the controller's own, for all periods.
	Schedule []job.Start
	Project  study.Project
	// Free are the periods in which every controller runs free, and which have no plan.
	Free []FreePeriod
	// Unsettled says that the study's intervals differ by period, perhaps in one that has no sheet.
	Unsettled bool

	others []Timing // the controller's, in all periods
}

// field is a column of a sheet. Its value is text, an int, timing.Tenths, or nil for none.
type field[T any] struct {
	label string
	value func(T) any
}

func (t Timing) name() string {
	var names []string
	for i := range t.Signal.Junctions {
		if name := t.Signal.Junctions[i].Name; name != "" {
			names = append(names, name)
		}
	}
	return strings.Join(names, " / ")
}

// ifClocked blanks what a signal that runs free does not have, so that nobody keys it.
func (t Timing) ifClocked(value any) any {
	if t.Plan.Free {
		return nil
	}
	return value
}

func someNumber[N int | timing.Tenths](n N) any {
	if n == 0 {
		return nil
	}
	return n
}

func someText(text string) any {
	if text == "" {
		return nil
	}
	return text
}

func controllerFields(p *locale.Printer) []field[Timing] {
	controls := []string{p.Label("pretimed"), p.Label("actuated"), p.Label("semi-actuated"), p.Label("actuated-coordinated")}
	return []field[Timing]{
		{p.Label("Junction"), func(t Timing) any { return t.Signal.ID }},
		{p.Label("Name"), func(t Timing) any { return t.name() }},
		{p.Label("Period"), func(t Timing) any { return t.Period }},
		{p.Label("Pattern"), func(t Timing) any { return t.ifClocked(someNumber(t.Pattern)) }},
		{p.Label("Control"), func(t Timing) any { return controls[job.ControlUnder(t.Signal, t.Plan)] }},
		{p.Label("Cycle"), func(t Timing) any { return t.ifClocked(t.Plan.Cycle) }},
		{p.Label("Offset"), func(t Timing) any { return t.ifClocked(t.Plan.OffsetAt(t.Reference)) }},
		{p.Label("Offset refers to"), func(t Timing) any { return t.ifClocked(p.Phrase(job.EventName(t.Reference))) }},
	}
}

// offsetFields give the offset in every convention.
func offsetFields(p *locale.Printer) (fields []field[Timing]) {
	for _, reference := range timing.OffsetReferences() {
		fields = append(fields, field[Timing]{
			p.Sprintf("Offset to %s", job.EventName(reference)), func(t Timing) any { return t.ifClocked(t.Plan.OffsetAt(reference)) },
		})
	}
	return fields
}

// phase is a phase in its place in a plan.
type phase struct {
	timing.PhaseTime
	settings             timing.Phase
	actuation            job.Settings
	ring, barrier, place int           // from 1
	start                timing.Tenths // on the local clock
	cycle, shownGreen    timing.Tenths
	coordinated          bool
	forced               bool // the controller is actuated-coordinated
	free                 bool // it keeps no cycle
	serves               string
	omitted              bool // the plan leaves it out, so it has no place and no times
}

// phases lists a plan's phases ring by ring, in the order in which they run. Those that it omits
// come last: whoever keys the plan must omit them too.
func (t Timing) phases() (all []phase) {
	starts, zero := t.Plan.Starts(), t.Plan.OffsetAt(t.Reference)
	for r, ring := range t.Plan.Sequence {
		place := 0
		for b, group := range ring {
			for _, id := range group {
				i := slices.IndexFunc(t.Plan.Phases, func(p timing.PhaseTime) bool { return p.ID == id })
				settings := t.Signal.Phase(id)
				if i < 0 || settings == nil {
					continue
				}
				place++
				all = append(all, phase{
					PhaseTime: t.Plan.Phases[i], settings: *settings, ring: r + 1, barrier: b + 1, place: place,
					start: starts[i] - zero, cycle: t.Plan.Cycle, serves: served(t.Signal, id),
					shownGreen:  t.Signal.ShownGreen(t.Plan.Phases[i]),
					coordinated: slices.Contains(t.Plan.Coordinated, id) || len(t.Plan.Coordinated) == 0 && len(all) == 0,
					forced:      job.ControlUnder(t.Signal, t.Plan) == timing.ActuatedCoordinated,
					free:        t.Plan.Free,
					actuation:   job.SettingsOf(t.Signal, t.Plan, t.Plan.Phases[i]),
				})
			}
		}
	}
	for _, id := range t.Signal.Omitted(t.Plan.Sequence) {
		all = append(all, phase{PhaseTime: timing.PhaseTime{ID: id}, settings: *t.Signal.Phase(id), omitted: true})
	}
	return all
}

// served lists what moves in a phase, junction by junction.
func served(s *timing.Signal, id timing.PhaseID) string {
	var parts []string
	for i := range s.Junctions {
		names := strings.Join(servedAt(&s.Junctions[i], id), " ")
		if names != "" && len(s.Junctions) > 1 {
			names = s.Junctions[i].ID + ": " + names
		}
		if names != "" {
			parts = append(parts, names)
		}
	}
	return strings.Join(parts, " / ")
}

// servedAt puts a movement that gives way in brackets, and a crossing in square ones.
func servedAt(j *timing.Junction, id timing.PhaseID) (names []string) {
	add := func(name string, phases []timing.PhaseID) {
		if slices.Contains(phases, id) && !slices.Contains(names, name) && !slices.Contains(names, "("+name+")") {
			names = append(names, name)
		}
	}
	for _, a := range j.Approaches {
		for _, g := range a.Lanes {
			for _, turn := range g.Turns {
				name := timing.MovementID{Bound: a.Bound, Turn: turn.Turn}.String()
				add("("+name+")", turn.Permitted)
				add(name, turn.Protected)
			}
		}
	}
	for _, c := range j.Crossings {
		add("["+c.ID+"]", c.Phases)
	}
	return names
}

// at is the local time of an event in the phase, where it applies.
func (p phase) at(applies bool, into timing.Tenths) any {
	if !applies {
		return nil
	}
	return (p.start + into).Mod(p.cycle)
}

func (p phase) endOfGreen() timing.Tenths { return p.LPI + p.Green() }

// phaseFields name a phase, and then time it unless it is omitted.
func phaseFields(p *locale.Printer) []field[phase] {
	fields := []field[phase]{
		{p.Label("Phase"), func(f phase) any { return string(f.ID) }},
		{p.Label("Number in controller"), func(f phase) any { return someNumber(f.settings.Number) }},
		{p.Label("Serves"), func(f phase) any {
			if f.omitted {
				return p.Label("omitted in this period")
			}
			return f.serves
		}},
	}
	for _, timed := range timeFields(p) {
		fields = append(fields, field[phase]{timed.label, func(f phase) any {
			if f.omitted {
				return nil
			}
			return timed.value(f)
		}})
	}
	return fields
}

// timeFields follow the Signal Timing Manual 2, chapter 7: a force-off ends the green
// of an uncoordinated phase, and the yield point that of a coordinated one.
func timeFields(p *locale.Printer) []field[phase] {
	recalls := []any{nil, p.Label("minimum"), p.Label("maximum"), p.Label("pedestrian")}
	when := func(applies bool, value any) any {
		if applies {
			return value
		}
		return nil
	}
	yes := p.Label("yes")
	return []field[phase]{
		{p.Label("Ring"), func(f phase) any { return f.ring }},
		{p.Label("Barrier"), func(f phase) any { return f.barrier }},
		{p.Label("Order in ring"), func(f phase) any { return f.place }},
		{p.Label("Coordinated"), func(f phase) any { return when(f.coordinated && !f.free, yes) }},
		{p.Label("Split"), func(f phase) any { return when(!f.free, f.Split) }},
		{p.Label("Leading walk"), func(f phase) any { return someNumber(f.LPI) }},
		{p.Label("Green"), func(f phase) any { return when(!f.free, f.shownGreen) }},
		{p.Label("Yellow"), func(f phase) any { return f.Yellow }},
		{p.Label("All-red"), func(f phase) any { return f.AllRed }},
		{p.Label("Walk"), func(f phase) any { return someNumber(f.Walk) }},
		{p.Label("Flashing"), func(f phase) any { return someNumber(f.Flashing) }},
		{p.Label("Local start"), func(f phase) any { return f.at(!f.free, 0) }},
		{p.Label("Minimum green"), func(f phase) any {
			return when(f.actuation.MinGreen > 0 || f.settings.MinGreen != nil, f.actuation.MinGreen)
		}},
		{p.Label("Passage"), func(f phase) any { return someNumber(f.actuation.Passage) }},
		{p.Label("Recall"), func(f phase) any { return recalls[f.settings.Recall] }},
		{p.Label("Maximum green"), func(f phase) any { return when(f.forced || f.free, f.actuation.MaxGreen) }},
		{p.Label("Force-off"), func(f phase) any { return f.at(f.forced && !f.coordinated, f.endOfGreen()) }},
		{p.Label("Yield point"), func(f phase) any { return f.at(f.forced && f.coordinated, f.endOfGreen()) }},
		{p.Label("Pedestrian yield point"), func(f phase) any {
			return f.at(f.forced && f.coordinated && f.Flashing > 0, f.endOfGreen()-f.Flashing)
		}},
	}
}

func labels[T any](fields []field[T]) []any {
	row := make([]any, len(fields))
	for i, f := range fields {
		row[i] = f.label
	}
	return row
}

func valuesOf[T any](fields []field[T], of T) []any {
	row := make([]any, len(fields))
	for i, f := range fields {
		row[i] = f.value(of)
	}
	return row
}
