package report

import (
	"bytes"
	_ "embed" // the page
	"html/template"
	"slices"

	"retime/internal/field/events"
	"retime/internal/job"
	"retime/internal/rule"
	"retime/internal/view"
	"retime/internal/view/diagram"
	"retime/internal/view/locale"
	"retime/timing"
)

//go:embed events.html
var eventsSource string

// mostChartedSignals keeps the page to a size that a browser opens at once.
const mostChartedSignals = 30

// logSection is a heading with what stands under it.
type logSection struct {
	Title, Verdict, Note string
	Tables               []*view.Table
	Findings             []timing.Finding
	Figures              []template.HTML
	NewPage              bool
}

// Logs writes the report of some event logs. With everything, every signal gets its charts.
func Logs(s *job.LogStudy, lang *locale.Printer, version string, everything bool) ([]byte, error) {
	notes := s.AllNotes()
	sections := append(logVerdicts(s, lang), logSection{Title: lang.Label("Signals"), Tables: []*view.Table{view.LoggedSignalsTable(s.Logged)},
		Findings: findingsOf(notes.Findings, func(id string) bool { return s.Signal(id) == nil })})
	if table := view.LoggedLanesTable(s.Logged); table.Len() > 0 {
		sections = append(sections, logSection{Title: lang.Label("Saturation flows, in vehicles an hour of green"), Tables: []*view.Table{table}})
	}
	for i, signal := range s.Signals {
		section := logSection{
			Title:    lang.Sprintf("Signal %s: %.0f%% of the time covered", signal.ID, view.CoveredPercent(signal)),
			Tables:   []*view.Table{view.LoggedPhasesTable(signal), view.LoggedVolumesTable(signal)},
			Findings: findingsOf(notes.Findings, func(id string) bool { return id == signal.ID }),
			NewPage:  true,
		}
		if i < mostChartedSignals || everything {
			section.chart(diagram.Notation{Printer: lang}, signal, s.Street)
		} else {
			section.Note = lang.Label("--verbose draws the charts of every signal.")
		}
		sections = append(sections, section)
	}
	page, err := template.New("events").Funcs(template.FuncMap{
		"say":   lang.Sprintf,
		"lang":  lang.Lang,
		"style": func() template.CSS { return template.CSS(Style + reportStyle) },
		"table": func(t *view.Table) template.HTML { return t.HTML(lang) },
		"title": func(name string) string { return lang.Label(rule.Title(name)) },
	}).Parse(eventsSource)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = page.Execute(&out, map[string]any{"Sections": sections, "Assumed": notes.Assumptions, "Version": version})
	return out.Bytes(), err
}

// logVerdicts answers what was asked, ahead of the measures.
func logVerdicts(s *job.LogStudy, lang *locale.Printer) (sections []logSection) {
	add := func(title, verdict timing.Phrase, tables ...*view.Table) {
		sections = append(sections, logSection{Title: lang.Phrase(title), Verdict: lang.Phrase(verdict), Tables: tables})
	}
	if c := s.Changed; c != nil {
		add(timing.Say("Before and after"), view.ChangeVerdict(c), view.ChangeTable(c.Overall), view.ChangeTable(c.ByPhase))
	}
	if s.Street != nil {
		add(timing.Say("The street beside period %s, over the cycles in step", s.Street.Period.ID), view.StreetVerdict(s.Street), view.StreetTable(s.Street))
	}
	if s.Pivoted != nil {
		add(timing.Say("Link Pivot"), view.PivotVerdict(s.Pivoted), view.PivotTable(s.Pivoted))
	}
	return sections
}

func findingsOf(findings []timing.Finding, at func(junction string) bool) []timing.Finding {
	return slices.DeleteFunc(slices.Clone(findings), func(f timing.Finding) bool { return !at(f.Junction) })
}

// chart draws one day: more would leave no room for single cycles.
func (section *logSection) chart(n diagram.Notation, s *events.Signal, street *job.Street) {
	hours := s.Coverage.FullestDay()
	if hours.Length() == 0 {
		return
	}
	section.Note = n.Sprintf("The charts show %s to %s, in seconds.", hours.From, hours.To)
	add := func(svg []byte) { section.Figures = append(section.Figures, template.HTML(svg)) } // diagram escapes all text
	for _, p := range s.Phases {
		for _, a := range p.Approaches {
			title := n.Sprintf("Coordination diagram: phase %d %s", p.Number, a.Direction)
			if len(p.Services) > 0 && len(a.Arrivals) > 0 {
				add(diagram.Coordination(n, title, s, p, a, hours))
			}
		}
	}
	for _, p := range s.Phases {
		if len(p.Services) > 0 {
			add(diagram.SplitMonitor(n, n.Sprintf("Split monitor: phase %d", p.Number), s, p, hours, street.PlannedSplit(s, p.Number)))
		}
	}
}
