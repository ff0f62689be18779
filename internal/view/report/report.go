// Package report writes the timing report: one HTML file that needs no network and prints well.
// It lays out results that others have measured. The workbench shares its tables and style.
package report

import (
	"bytes"
	_ "embed" // the page and its style
	"fmt"
	"html/template"
	"path/filepath"
	"slices"
	"strings"

	"retime/internal/capacity/street"
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/study"
	"retime/internal/view"
	"retime/internal/view/diagram"
	"retime/internal/view/locale"
	"retime/timing"
)

// Style is the style sheet of text and tables.
//
//go:embed style.css
var Style string

//go:embed report.css
var reportStyle string

//go:embed report.html
var pageSource string

// Input is what a report says.
type Input struct {
	Notation                 diagram.Notation
	Title, Standard, Version string
	// StudyFile and PlanFile name the sources. Without a plan file, the timing is the study's own.
	StudyFile, PlanFile string
	Periods             []Period
	// Controllers give the conventions in which offsets are shown.
	Controllers job.Controllers
	// Counts holds what was counted, by junction.
	Counts map[string]study.Count
	// Errors are those of all the periods.
	Errors []timing.Finding
	// Verification is a result of verify for one of the periods, or nil.
	Verification *view.Verification
	// Drives are GPS runs to draw on the time-space diagrams, or nil.
	Drives *job.Drives
	// Everything lifts the limits on how many junctions and corridors get their own section.
	Everything bool
	// Project is for the cover.
	Project study.Project
	// Schedule has all the study's periods, also those that are not reported on.
	Schedule []job.Start

	readLogo func() (*study.Logo, error)
}

// Period is the results of one period.
type Period struct {
	ID string
	// Timing is what is reported on. Its signals that the plan leaves out run as they do today.
	Timing
	// Before and After cover the signals that have a timing on both sides. Both are nil if none has.
	Before, After *Timing
	// Saving is over the whole network. It is nil without a plan and a present timing.
	Saving *job.Saving
	// LeftOut holds the signals that the plan leaves out.
	LeftOut map[string]bool
	// AllJunctions counts the study's junctions with signals, chosen or not.
	AllJunctions int
	// Crossed names the corridors that hold a signal of the plan, and run beyond the report.
	Crossed []string
}

// Timing is a scenario with its results.
type Timing struct {
	Scenario whatif.Scenario
	Outcome  *whatif.Outcome
	Graded   *street.Assessment
	// Findings are grouped by severity and rule, and Assumptions by kind.
	Findings    [][]timing.Finding
	Assumptions [][]timing.Phrase
}

// InputOf reviews each period of a job.
func InputOf(j *job.Job, n diagram.Notation) Input {
	in := Input{Notation: n, Standard: j.Study.Standard.Name, StudyFile: filepath.Base(j.Path)}
	in.Controllers = j.Study.Controllers
	in.Counts = j.Study.Counts
	in.Project = j.Study.Project()
	in.Schedule = j.Schedule()
	in.readLogo = j.Study.ReadLogo
	if j.Choice.Plan != "" {
		in.PlanFile = filepath.Base(j.Choice.Plan)
	}
	for _, p := range j.Periods {
		review := j.Review(p)
		in.Periods = append(in.Periods, periodOf(review))
		in.Errors = job.DistinctFindings(in.Errors, job.ErrorsOf(review.Findings))
	}
	in.Title = titleOf(j, in.Periods[0].Scenario.Network, n)
	return in
}

func periodOf(r job.Review) Period {
	p := Period{
		ID:      r.Period.ID,
		Timing:  *timingOf(r.Judged),
		Before:  timingOf(r.Before),
		After:   timingOf(r.After),
		Saving:  r.Saving,
		LeftOut: r.LeftOut,
	}
	p.AllJunctions = len(job.JunctionsOf(r.Period.Network.Signals))
	titles := diagram.Titles(r.Period.Network.Corridors)
	for _, c := range r.Crossed {
		p.Crossed = append(p.Crossed, titles[c.ID])
	}
	return p
}

func timingOf(j *job.Judged) *Timing {
	if j == nil {
		return nil
	}
	findings := job.GroupBy(j.Findings, func(f timing.Finding) string { return string(f.Severity) + f.Rule })
	return &Timing{j.Scenario, j.Outcome, j.Graded, findings, job.GroupBy(j.Assumptions, job.KindOf)}
}

// Report is the page, and its diagrams as files.
type Report struct {
	HTML    []byte
	Figures []Figure
}

// Figure is a diagram. Its name is unique, and safe as a file's on any system.
type Figure struct {
	Name string
	SVG  []byte
}

// How much gets a section of its own, over all periods, so that a city's report still opens.
const (
	mostSignals   = 300
	mostCorridors = 60
)

// builder gathers the page.
type builder struct {
	writer
	*Input
	figures []Figure
	named   map[string]bool
	Parts   []*part
	// told holds the first period to list each warning about the field data.
	told        map[string]string
	Counted     []countSection
	MoreCounted string

	Cover                     cover
	ScheduleTable, AllPeriods *view.Table
	AnyLeftOut                bool
	Sketches                  []sketchSection
	sketched                  map[string]string // the anchor of each junction's sketch
}

// part is one period's share of the page.
type part struct {
	*builder
	Period
	Anchor string
	// PeriodName is the period's id in the reader's language.
	PeriodName string
	// anchors link a junction to its section, if it has one.
	anchors map[string]string
	earlier map[string]*diagram.Corridor // under the present timing
	was     map[string]whatif.Junction   // likewise

	brief          *strings.Replacer // shortens long ids
	corridorTitles []string

	Scope, Headline, Verdict           string
	Tone                               string   // the verdict's class
	Beside, Worse                      []string // the saving's caveats, and what gets worse
	Caveats                            []string
	Figures, Tally, CorridorList, List *view.Table
	Rules                              []ruleFindings
	Corridors                          []corridorSection
	Facilities                         []titled
	Signals                            []signalSection
	Assumed                            []string
	Simulation                         *simulation
}

type titled struct {
	Title string
	Table *view.Table
	Note  string
}

// Build writes a report. The same input gives the same bytes. A logo that cannot be read is an error.
func Build(in Input) (*Report, error) {
	b := &builder{writer: writer{in.Notation}, Input: &in, named: map[string]bool{}, told: map[string]string{}, sketched: map[string]string{}}
	for i, period := range in.Periods {
		p := &part{
			builder:    b,
			Period:     period,
			PeriodName: in.Notation.Period(period.ID),
			Anchor:     fmt.Sprintf("p%d", i+1),
			anchors:    map[string]string{},
			brief:      briefIDs(period.Scenario.Network),
		}
		p.Findings = slices.SortedStableFunc(slices.Values(p.Findings), gravestFirst)
		p.describeCorridors()
		p.describeSignals()
		p.summarise()
		p.listFindings()
		p.describeFacilities()
		p.describeVerification()
		b.Parts = append(b.Parts, p)
	}
	if err := b.describeCover(); err != nil {
		return nil, err
	}
	junctions := b.byJunction()
	b.tabulateSchedule()
	b.describeSketches(junctions)
	b.tabulatePeriods(junctions)
	b.describeCounts()
	page, err := template.New("report").Funcs(Functions(b.Printer)).Funcs(template.FuncMap{
		"style": func() template.CSS { return template.CSS(Style + reportStyle) },
	}).Parse(pageSource)
	if err != nil {
		return nil, err
	}
	var html bytes.Buffer
	if err := page.Execute(&html, b); err != nil {
		return nil, err
	}
	return &Report{html.Bytes(), b.figures}, nil
}

// Functions are those that a page's template calls: say translates a literal format, and table
// writes a [view.Table].
func Functions(p *locale.Printer) template.FuncMap {
	table := func(t *view.Table) template.HTML { return t.HTML(p) }
	return template.FuncMap{"say": p.Sprintf, "lang": p.Lang, "clean": locale.Clean, "table": table}
}

// allowed returns how many of n sections a period may have, out of most for the whole report.
func (p *part) allowed(n, most int) int {
	if p.Everything {
		return n
	}
	return min(n, max(most/len(p.Periods), 1))
}
