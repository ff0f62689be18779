package web

import (
	"html/template"
	"slices"

	"retime/internal/job/whatif"
	"retime/internal/view/diagram"
)

// The sizes of the drawings, in pixels.
const (
	leastWidth      = 560
	mostWidth       = 3000
	leastHeight     = 200
	mostHeight      = 2000
	leastPanelWidth = 300
	mostPanelWidth  = 1000
	// diagramMargins is what a time-space diagram needs besides its junctions, and a map has to itself
	// but for the hint below it.
	diagramMargins = 170
	hintHeight     = 40
)

// draw fills the main sheet and the panel. Package diagram escapes its text.
func (s *screen) draw(q request, at position, shown *revision, o *whatif.Outcome) {
	j, timed := s.selectJunction(o)
	options := diagram.Options{
		Notation:    s.Notation,
		Controllers: s.Study.Controllers,
		Width:       min(max(q.Width, leastWidth), mostWidth),
		Height:      min(max(q.Height, leastHeight), mostHeight),
		Interactive: true,
		Selected:    s.View.Junction,
		Marked:      s.locked,
		Mark:        s.Label("Locked."),
		Cycles:      s.View.Cycles,
		Stretch:     s.View.Stretch,
	}
	if s.View.Base {
		options.Caption = s.Label("Base")
	}
	switch {
	case s.View.Sheet == diagramSheet && timed:
		s.Diagram = template.HTML(s.drawPlace(s.part(shown, at), o, j, options))
	case s.View.Sheet == diagramSheet || q.Action == actionPreview:
	case s.View.Sheet == mapSheet:
		tall := options
		tall.Height += diagramMargins - hintHeight
		s.Diagram = template.HTML(s.drawMap(at, shown.scenarios[at.period], o, tall))
	default:
		s.Comparison = s.compare(s.now())
	}
	if timed {
		options.Width = min(max(q.PanelWidth, leastPanelWidth), mostPanelWidth)
		s.Signal = s.panelOf(j, o, options)
	}
}

func (s *screen) drawPlace(part whatif.Scenario, o *whatif.Outcome, j whatif.Junction, options diagram.Options) []byte {
	corridors := diagram.Corridors(part, o)
	s.Zoomable = len(corridors) > 0
	switch {
	case len(corridors) == 0:
		options.Interactive = false
		return diagram.Phases(j.Signal, j.Plan, options)
	case s.View.Platoons:
		return corridors[0].Traffic(options)
	}
	return corridors[0].TimeSpace(options)
}

// selectJunction returns the junction in focus, or else the first of the place. Only the map can
// select one that has no timing.
func (s *screen) selectJunction(o *whatif.Outcome) (j whatif.Junction, timed bool) {
	if len(s.Place.Junctions) == 0 {
		return j, false
	}
	find := func(id string) int {
		return slices.IndexFunc(o.Junctions, func(j whatif.Junction) bool { return j.Performance.ID == id })
	}
	i := find(s.View.Junction)
	here := slices.Contains(s.Place.Junctions, s.View.Junction)
	switch {
	case i >= 0:
	case here && (s.View.Sheet == mapSheet || len(o.Junctions) == 0):
		return j, false
	case len(o.Junctions) == 0:
		s.View.Junction = s.Place.Junctions[0]
		return j, false
	default:
		i = max(find(s.Place.Junctions[0]), 0)
	}
	s.View.Junction = o.Junctions[i].Performance.ID
	return o.Junctions[i], true
}
