package web

import (
	"html/template"
	"math"
	"slices"
	"strings"

	"retime/coordination"
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/view"
	"retime/internal/view/diagram"
	"retime/internal/view/report"
	"retime/timing"
)

// largestWhole is the most signals that are all evaluated after each edit.
const largestWhole = 1000

// longestID keeps an id such as that of a SUMO cluster to one line.
const longestID = 40

// screen is what the templates show.
type screen struct {
	*Bench
	View                      focus
	Places                    []place
	Place                     place
	CanUndo, CanRedo, Changed bool
	Cycle, TrialSpeed         string
	// Alone says that the figures leave out the platoons of cross streets.
	Alone, SpeedTried        bool
	AllFree                  bool // so there is no cycle to set
	Diagram                  template.HTML
	Figures                  *view.Table
	Saving                   []string // its sentence, and then what stands beside it
	Errors, Warnings, Hidden int
	Findings                 template.HTML
	Signal                   *panel
	// Untimed names the signals here that could have a timing, and have none.
	Untimed string
	Dropped []string
	// Comparison takes the place of the Diagram on its own sheet.
	Comparison *comparison
	// HasBase says that the place had a timing when it was opened, and Busy that a retiming is under way.
	HasBase, Busy, Zoomable bool
	// Fresh says that nothing has a timing yet.
	Fresh bool
}

// render fills the regions that a request can have changed. A preview is measured on the corridor
// alone, which is what lets it keep up with the pointer in a whole city.
func (b *Bench) render(q request, at position, shown *revision) (focus, map[string]string, error) {
	preview := q.Action == actionPreview
	whole := shown.scenarios[at.period]
	part := b.part(shown, at)
	basePart := b.part(b.base, at)
	s := &screen{
		Bench:      b,
		View:       q.View.bounded().reach(!b.base.timed()),
		Places:     b.places[at.period],
		Place:      b.places[at.period][at.place],
		Fresh:      !shown.timed(),
		Busy:       b.retiming != nil,
		CanUndo:    b.at > 0,
		CanRedo:    b.at+1 < len(b.history),
		Changed:    b.unsaved() || b.StudyUnsaved != nil && b.StudyUnsaved(),
		Alone:      (preview || len(whole.Plans) > largestWhole) && len(part.Plans) < len(whole.Plans),
		SpeedTried: !slices.Equal(part.Network.Signals, basePart.Network.Signals),
	}
	s.View.Period = b.Periods[at.period].ID
	s.View.Place = s.Place.Key()
	s.View.Base = s.View.Base && q.Action == actionShow // an edit shows its result
	base := b.measure(measurement{b.base, at, s.Alone})
	now := b.measure(measurement{shown, at, s.Alone})
	s.HasBase = len(base.Junctions) > 0
	s.View.Base = s.View.Base && s.HasBase
	s.compareFigures(base, now)
	s.describeCorridor(now)
	if s.View.Base {
		s.draw(q, at, b.base, base)
	} else {
		s.draw(q, at, shown, now)
	}
	s.listFindings(now, job.MismatchesAround(part, whole, b.base.scenarios[at.period].Plans))

	names := []string{"figures", "signal", "findings"}
	if !preview || s.View.Sheet == diagramSheet {
		names = append(names, "diagram")
	}
	if !preview {
		s.quoteSaving(shown, at.period, now)
		s.Dropped = b.sayDropped()
		s.Untimed = untimedIn(part)
		names = append(names, "notices", "toolbar", "controls", "zoom", "saving", "service")
	}
	filled := map[string]string{}
	for _, name := range names {
		var html strings.Builder
		if err := b.templates.ExecuteTemplate(&html, name, s); err != nil {
			return s.View, nil, err
		}
		filled[name] = html.String()
	}
	return s.View, filled, nil
}

// compareFigures sets the place's figures beside the base's only if both time the same junctions.
func (s *screen) compareFigures(base, now *whatif.Outcome) {
	switch len(now.Junctions) {
	case 0:
	case len(base.Junctions):
		s.Figures = report.Compare(s.Notation, base, now)
	default:
		s.Figures = report.Figures(s.Notation, now)
	}
}

func untimedIn(part whatif.Scenario) string {
	var ids []string
	for _, s := range part.Network.Signals {
		if part.Plans[s.ID] == nil && len(s.Phases) > 0 {
			ids = append(ids, diagram.Shorten(s.ID, longestID))
		}
	}
	return job.SomeOf(ids).String()
}

func (s *screen) describeCorridor(o *whatif.Outcome) {
	var longest timing.Tenths
	for _, j := range o.Junctions {
		if !j.Plan.Free {
			longest = max(longest, j.Plan.Cycle)
		}
	}
	if longest > 0 {
		s.Cycle = longest.String()
	}
	s.AllFree = longest == 0
	for _, c := range o.Corridors {
		if c.Bands.Cycle == 0 {
			s.Cycle = ""
		}
		var distance, travel float64
		for _, path := range []coordination.Path{c.Bands.Outbound.Path, c.Bands.Inbound.Path} {
			if len(path) > 0 {
				last := path[len(path)-1]
				distance += float64(last.Distance)
				travel += float64(last.Travel)
			}
		}
		if distance > 0 && travel > 0 {
			s.TrialSpeed = s.Number(math.Round(distance/travel/float64(s.Speed)), 0)
		}
	}
}
