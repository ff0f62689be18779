package web

import (
	"cmp"
	"html/template"
	"slices"
	"strings"

	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/rule"
	"retime/internal/view"
	"retime/internal/view/diagram"
	"retime/internal/view/locale"
	"retime/internal/view/report"
	"retime/timing"
)

// panel is the selected junction.
type panel struct {
	whatif.Junction
	Title  string
	Locked bool
	// Offset is in the controller's own convention, which Event names.
	Offset timing.Tenths
	Event  timing.Phrase
	// Free stands in the place of the offset at a signal that runs free.
	Free string
	// OffsetFault and CycleFault are findings on those fields, or empty.
	OffsetFault, CycleFault string
	CycleInvalid            bool
	Diagram                 template.HTML
	Phases                  []phaseRow
	Service                 *view.Table
}

type phaseRow struct {
	timing.PhaseTime
	Name, Serves, GreenTime string
	MeanGreen               string // empty under fixed splits
	CanSwap                 bool

	Minimum, Pedestrians, VC figure
	// Invalid says that the split is too short, or that the phase has an error.
	Invalid bool
	// Faults are its errors, and what another split could mend. Remarks are its other warnings.
	Faults  []fault
	Remarks string
}

// figure is something that a split has to meet.
type figure struct {
	Text  string
	Unmet bool
}

type fault struct {
	Text  string
	Error bool
}

func (s *screen) panelOf(j whatif.Junction, o *whatif.Outcome, options diagram.Options) *panel {
	p := &panel{
		Junction: j,
		Title:    cmp.Or(j.Name, diagram.Shorten(j.Performance.ID, longestID)),
		Locked:   s.locked[j.Signal.ID],
		Offset:   options.Controllers.Offset(j.Signal.ID, j.Plan),
		Event:    options.Controllers.Event(j.Signal.ID),
		Diagram:  template.HTML(diagram.Phases(j.Signal, j.Plan, options)),
	}
	if j.Flow > 0 {
		p.Service = report.Service(s.Notation, j)
	}
	if j.Plan.Free {
		p.Free = report.FreeFacts(s.Notation, j)
	}
	for _, f := range o.Findings {
		switch {
		case f.Junction != j.Signal.ID:
		case f.Rule == rule.OffsetRange:
			p.OffsetFault = s.Phrase(f.Message)
		case f.Rule == rule.CycleRange || f.Rule == rule.SplitSum:
			p.CycleFault = strings.TrimSpace(p.CycleFault + " " + s.Phrase(f.Message) + ".")
			p.CycleInvalid = p.CycleInvalid || f.Severity == timing.Error
		}
	}
	needs := job.Needs(j.Signal, j.Plan, s.Study.Standard, o.Evaluation.Signals[j.Signal.ID], o.Findings)
	for _, group := range slices.Concat(j.Plan.Sequence...) {
		for k, id := range group {
			if i := slices.IndexFunc(j.Plan.Phases, func(t timing.PhaseTime) bool { return t.ID == id }); i >= 0 {
				row := s.rowOf(j, i)
				row.CanSwap = k+1 < len(group)
				s.addNeed(&row, needs[id])
				p.Phases = append(p.Phases, row)
			}
		}
	}
	return p
}

// rowOf describes the ith phase of a junction's plan. A free signal's green is its maximum.
func (s *screen) rowOf(j whatif.Junction, i int) phaseRow {
	t := j.Plan.Phases[i]
	green := j.Signal.ShownGreen(t)
	if j.Plan.Free {
		green = job.SettingsOf(j.Signal, j.Plan, t).MaxGreen
	}
	row := phaseRow{
		PhaseTime: t,
		Name:      locale.Clean(string(t.ID)),
		Serves:    report.Serves(s.Notation, j.Signal, t.ID),
		GreenTime: s.Number(float64(green.Seconds()), -1),
	}
	if j.Mean.Greens != nil {
		row.MeanGreen = s.Number(float64(j.Mean.Greens[i]), 1)
	}
	return row
}

func (s *screen) addNeed(row *phaseRow, need *job.Need) {
	time := func(t timing.Tenths) figure {
		if t <= 0 {
			return figure{}
		}
		return figure{s.Number(float64(t.Seconds()), -1), row.Split < t}
	}
	row.Minimum = time(need.Minimum)
	row.Pedestrians = time(need.Pedestrians)
	if need.VC > 0 {
		row.VC = figure{s.Number(need.VC, 2), need.VC > 1}
	}
	row.Invalid = row.Minimum.Unmet || row.Pedestrians.Unmet
	var remarks []string
	for _, f := range need.Findings {
		isError := f.Severity == timing.Error
		row.Invalid = row.Invalid || isError
		if isError || job.OfSplit(f) {
			row.Faults = append(row.Faults, fault{s.Phrase(f.Message), isError})
		} else {
			remarks = append(remarks, s.Phrase(f.Message))
		}
	}
	row.Remarks = strings.Join(remarks, "; ")
}
