package web

import (
	"cmp"
	"html/template"
	"slices"

	"retime/internal/job"
	"retime/internal/job/whatif"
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
	Free    string
	Diagram template.HTML
	Phases  []phaseRow
	Service *view.Table
}

type phaseRow struct {
	timing.PhaseTime
	Name, Serves, GreenTime string
	MeanGreen               string // empty under fixed splits
	CanSwap                 bool
}

// The sizes of the drawings, in pixels.
const (
	leastWidth      = 560
	mostWidth       = 3000
	leastHeight     = 200
	mostHeight      = 2000
	leastPanelWidth = 300
	mostPanelWidth  = 1000
)

// draw fills the main diagram and the panel. Package diagram escapes its text.
func (s *screen) draw(q request, part whatif.Scenario, o *whatif.Outcome) {
	if len(o.Junctions) == 0 {
		return
	}
	j := s.selected(o)
	s.View.Junction = j.Performance.ID
	options := diagram.Options{
		Notation:    s.Notation,
		Controllers: s.Study.Controllers,
		Width:       min(max(q.Width, leastWidth), mostWidth),
		Height:      min(max(q.Height, leastHeight), mostHeight),
		Interactive: true,
		Selected:    s.View.Junction,
		Marked:      s.locked,
		Mark:        s.Label("Locked."),
	}
	if s.View.Base {
		options.Caption = s.Label("Base")
	}
	corridors := diagram.Corridors(part, o)
	switch {
	case len(corridors) == 0:
		still := options
		still.Interactive = false
		s.Diagram = template.HTML(diagram.Phases(j.Signal, j.Plan, still))
	case s.View.Platoons:
		s.Diagram = template.HTML(corridors[0].Traffic(options))
	default:
		s.Diagram = template.HTML(corridors[0].TimeSpace(options))
	}
	options.Width = min(max(q.PanelWidth, leastPanelWidth), mostPanelWidth)
	s.Signal = s.panelOf(j, options)
}

// selected returns the junction in focus, or else the first of the place.
func (s *screen) selected(o *whatif.Outcome) whatif.Junction {
	for _, id := range []string{s.View.Junction, s.Place.Junctions[0]} {
		for _, j := range o.Junctions {
			if j.Performance.ID == id {
				return j
			}
		}
	}
	return o.Junctions[0]
}

func (s *screen) panelOf(j whatif.Junction, options diagram.Options) *panel {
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
	for _, group := range slices.Concat(j.Plan.Sequence...) {
		for k, id := range group {
			if i := slices.IndexFunc(j.Plan.Phases, func(t timing.PhaseTime) bool { return t.ID == id }); i >= 0 {
				row := s.rowOf(j, i)
				row.CanSwap = k+1 < len(group)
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
