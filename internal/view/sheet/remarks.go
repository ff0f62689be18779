package sheet

import (
	"slices"
	"strings"

	"retime/internal/job"
	"retime/internal/study"
	"retime/internal/view/locale"
	"retime/timing"
)

// FreePeriod holds what a study knows of a period that runs free.
type FreePeriod struct {
	ID        string
	MaxGreens map[timing.PhaseID]timing.Tenths
}

// acquainted lets each timing see those of its controller in the other periods.
func acquainted(timings []Timing) []Timing {
	bySignal := map[string][]Timing{}
	for _, t := range timings {
		bySignal[t.Signal.ID] = append(bySignal[t.Signal.ID], t)
	}
	all := slices.Clone(timings)
	for i := range all {
		all[i].others = bySignal[all[i].Signal.ID]
	}
	return all
}

// heldOnce are the times of which a controller has one for each phase, whatever the pattern (NTCIP 1202's
// phase table). A value of nil is none, which agrees with any other.
func heldOnce(p *locale.Printer) []field[phase] {
	return []field[phase]{
		{p.Label("Yellow"), func(f phase) any { return f.Yellow }},
		{p.Label("All-red"), func(f phase) any { return f.AllRed }},
		{p.Label("Walk"), func(f phase) any { return someNumber(f.Walk) }},
		{p.Label("Flashing"), func(f phase) any { return someNumber(f.Flashing) }},
		{p.Label("Minimum green"), func(f phase) any { return someNumber(f.actuation.MinGreen) }},
		{p.Label("Passage"), func(f phase) any { return someNumber(f.actuation.Passage) }},
	}
}

// clashes names the times that differ between the controller's periods, each with its phases.
func (t Timing) clashes(p *locale.Printer) (clashes []string) {
	var all []phase
	for _, other := range t.others {
		all = append(all, slices.DeleteFunc(other.phases(), func(f phase) bool { return f.omitted })...)
	}
	byPhase := job.GroupBy(all, func(f phase) string { return string(f.ID) })
	for _, held := range heldOnce(p) {
		var phases []string
		for _, periods := range byPhase {
			var values []any
			for _, f := range periods {
				if value := held.value(f); value != nil {
					values = append(values, value)
				}
			}
			if len(slices.Compact(values)) > 1 {
				phases = append(phases, string(periods[0].ID))
			}
		}
		if len(phases) > 0 {
			clashes = append(clashes, held.label+" ("+strings.Join(phases, ", ")+")")
		}
	}
	return clashes
}

// caution is empty if a controller can hold all of its sheets at once.
func (t Timing) caution(p *locale.Printer) string {
	if clashes := t.clashes(p); len(clashes) > 0 {
		return p.Sprintf("Ask the engineer before keying this in. These times differ between periods, and a controller holds one "+
			"for all patterns (phases in brackets): %s.", strings.Join(clashes, "; "))
	}
	if t.Unsettled {
		return p.Label("Ask the engineer before keying this in. The study gives a clearance, pedestrian time or minimum green " +
			"another value in another period, and a controller holds one for all patterns.")
	}
	return ""
}

// maxGreenFields have the maximum greens of each period that runs free.
func (t Timing) maxGreenFields(p *locale.Printer) (fields []field[phase]) {
	for _, period := range t.Free {
		fields = append(fields, field[phase]{p.Sprintf("Maximum green, free in %s", p.Period(period.ID)), func(f phase) any {
			return someNumber(period.MaxGreens[f.ID])
		}})
	}
	return fields
}

// freeMaxGreens puts those of one phase in one cell.
func (t Timing) freeMaxGreens(p *locale.Printer, f phase) string {
	var greens []string
	for _, period := range t.Free {
		if green := period.MaxGreens[f.ID]; green > 0 {
			greens = append(greens, p.Period(period.ID)+" "+p.Number(float64(green.Seconds()), -1))
		}
	}
	return strings.Join(greens, " | ")
}

// unknowns say what the sheets cannot give for the periods that have no plan.
func (t Timing) unknowns(p *locale.Printer) (lines []string) {
	for _, period := range t.Free {
		lines = append(lines, p.Sprintf("Period %s runs free and has no plan. Its recalls and passage times were not designed; clearances, "+
			"pedestrian times and minimum greens stay as they are.", p.Period(period.ID)))
		var lacking []string
		for _, f := range t.Signal.Phases {
			if period.MaxGreens[f.ID] == 0 {
				lacking = append(lacking, string(f.ID))
			}
		}
		if len(lacking) > 0 {
			lines = append(lines, p.Sprintf("The study gives no maximum green for period %s (phases: %s).", p.Period(period.ID), strings.Join(lacking, ", ")))
		}
	}
	if slices.ContainsFunc(t.Schedule, func(s job.Start) bool { return s.Mode == study.Flash }) {
		lines = append(lines, p.Label("The study does not say which heads flash yellow or red, nor the phases by which flashing starts and ends."))
	}
	return lines
}

// remarks has the caution and the unknowns, for one cell.
func (t Timing) remarks(p *locale.Printer) string {
	return strings.TrimSpace(t.caution(p) + " " + strings.Join(t.unknowns(p), " "))
}
