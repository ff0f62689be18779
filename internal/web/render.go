package web

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"retime/coordination"
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/view"
	"retime/internal/view/diagram"
	"retime/internal/view/locale"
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
	Diagram                  template.HTML
	Figures                  *view.Table
	Errors, Warnings, Hidden int
	Findings                 template.HTML
	Signal                   *panel
}

// panel is the selected junction.
type panel struct {
	whatif.Junction
	Title   string
	Locked  bool
	Diagram template.HTML
	Phases  []phaseRow
	Service *view.Table
}

type phaseRow struct {
	timing.PhaseTime
	Name, Serves, GreenTime string
	CanSwap                 bool
}

// render fills the regions that a request can have changed. A preview is measured on the corridor
// alone, which is what lets it keep up with the pointer in a whole city.
func (b *Bench) render(q request, at position, shown *revision) (focus, map[string]string, error) {
	preview, part := q.Action == "preview", b.part(shown, at)
	size := len(shown.scenarios[at.period].Plans)
	s := &screen{Bench: b, View: q.View, Places: b.places[at.period], Place: b.places[at.period][at.place],
		CanUndo: b.at > 0, CanRedo: b.at+1 < len(b.history), Changed: b.unsaved(), Alone: (preview || size > largestWhole) && len(part.Plans) < size}
	s.View.Period, s.View.Place = b.Periods[at.period].ID, s.Place.Key()
	s.View.Base = s.View.Base && q.Action == "" // an edit shows its result
	base, now := b.measure(measurement{b.base, at, s.Alone}), b.measure(measurement{shown, at, s.Alone})
	basePart := b.part(b.base, at)
	s.SpeedTried = !slices.Equal(part.Network.Signals, basePart.Network.Signals)
	s.Figures = report.Compare(b.Notation, base, now)
	s.describeCorridor(now)
	if s.View.Base {
		s.draw(q, basePart, base)
	} else {
		s.draw(q, part, now)
	}
	s.listFindings(now, b.crossing(shown, at, part))

	names := []string{"diagram", "figures", "signal", "findings"}
	if !preview {
		names = append(names, "toolbar", "controls", "service")
	}
	regions := map[string]string{}
	for _, name := range names {
		var html strings.Builder
		if err := b.templates.ExecuteTemplate(&html, name, s); err != nil {
			return s.View, nil, err
		}
		regions[name] = html.String()
	}
	return s.View, regions, nil
}

// crossing checks the corridors that share a signal with a part, if its cycles have changed.
func (b *Bench) crossing(r *revision, at position, part whatif.Scenario) []timing.Finding {
	whole, recycled := r.scenarios[at.period], false
	for id, plan := range part.Plans {
		was := b.base.scenarios[at.period].Plans[id]
		recycled = recycled || was == nil || was.Cycle != plan.Cycle
	}
	if !recycled {
		return job.CycleMismatches(part.Network, part.Plans)
	}
	network := *whole.Network
	network.Corridors = slices.DeleteFunc(slices.Clone(network.Corridors), func(c coordination.Corridor) bool {
		return !slices.ContainsFunc(c.Junctions, func(id string) bool { return whatif.SignalAt(part.Network, id) != nil })
	})
	return job.CycleMismatches(&network, whole.Plans)
}

func (s *screen) describeCorridor(o *whatif.Outcome) {
	var longest timing.Tenths
	for _, j := range o.Junctions {
		longest = max(longest, j.Plan.Cycle)
	}
	s.Cycle = longest.String()
	for _, c := range o.Corridors {
		if c.Bands.Cycle == 0 {
			s.Cycle = ""
		}
		var distance, travel float64
		for _, path := range []coordination.Path{c.Bands.Outbound.Path, c.Bands.Inbound.Path} {
			if len(path) > 0 {
				distance, travel = distance+float64(path[len(path)-1].Distance), travel+float64(path[len(path)-1].Travel)
			}
		}
		if distance > 0 && travel > 0 {
			s.TrialSpeed = s.Number(math.Round(distance/travel/float64(s.Speed)), 0)
		}
	}
}

func (s *screen) draw(q request, part whatif.Scenario, o *whatif.Outcome) {
	if len(o.Junctions) == 0 {
		return
	}
	i := slices.IndexFunc(o.Junctions, func(j whatif.Junction) bool { return j.Performance.ID == s.View.Junction })
	if i < 0 {
		i = max(slices.IndexFunc(o.Junctions, func(j whatif.Junction) bool { return j.Performance.ID == s.Place.Junctions[0] }), 0)
	}
	j := o.Junctions[i]
	s.View.Junction = j.Performance.ID
	options := diagram.Options{Notation: s.Notation, Width: min(max(q.Width, 560), 3000), Height: min(max(q.Height, 200), 2000),
		Interactive: true, Selected: s.View.Junction, Marked: s.locked, Mark: s.Label("Locked.")}
	if s.View.Base {
		options.Caption = s.Label("Base")
	}
	// Package diagram escapes its text.
	switch corridors := diagram.Corridors(part, o); {
	case len(corridors) == 0:
		options.Interactive = false
		s.Diagram = template.HTML(diagram.Phases(j.Signal, j.Plan, options))
	case s.View.Platoons:
		s.Diagram = template.HTML(corridors[0].Traffic(options))
	default:
		s.Diagram = template.HTML(corridors[0].TimeSpace(options))
	}
	options.Width, options.Interactive = min(max(q.PanelWidth, 300), 1000), true
	s.Signal = &panel{Junction: j, Title: cmp.Or(j.Name, diagram.Shorten(j.Performance.ID, longestID)), Locked: s.locked[j.Signal.ID], Diagram: template.HTML(diagram.Phases(j.Signal, j.Plan, options))}
	if j.Flow > 0 {
		s.Signal.Service = report.Service(s.Notation, j)
	}
	for _, group := range slices.Concat(j.Plan.Sequence...) {
		for k, id := range group {
			if t := j.Plan.Phase(id); t != nil {
				s.Signal.Phases = append(s.Signal.Phases, phaseRow{*t, locale.Clean(string(id)), report.Serves(s.Notation, j.Signal, id),
					s.Number(float64(t.Green().Seconds()), -1), k+1 < len(group)})
			}
		}
	}
}

// listFindings puts errors first, then what concerns the corridor and the selected junction.
func (s *screen) listFindings(o *whatif.Outcome, more []timing.Finding) {
	rank := func(f timing.Finding) int {
		return slices.Index([]bool{f.Severity == timing.Error, f.Junction == "", f.Junction == s.View.Junction, true}, true)
	}
	all := slices.Concat(more, o.Findings)
	slices.SortStableFunc(all, func(a, b timing.Finding) int { return rank(a) - rank(b) })
	s.Errors, s.Warnings = o.Errors(), len(all)-o.Errors()
	const mostShown = 40
	s.Hidden = max(len(all)-mostShown, 0)
	// A template would take a tenth of a drag's time over these lines.
	var items strings.Builder
	for _, f := range all[:len(all)-s.Hidden] {
		class, severity, at := "tag", s.Label("warning"), ""
		if f.Severity == timing.Error {
			class, severity = "tag error", s.Label("error")
		}
		if f.Junction != "" {
			at = "<b>" + template.HTMLEscapeString(locale.Clean(diagram.Shorten(f.Junction, longestID))) + "</b>: "
		}
		fmt.Fprintf(&items, `<li><span class="%s">%s</span> %s%s</li>`, class, severity, at, template.HTMLEscapeString(s.Phrase(f.Message)))
	}
	s.Findings = template.HTML(items.String())
}
