package job

import (
	"maps"
	"slices"

	"retime/coordination"
	"retime/internal/capacity/street"
	"retime/internal/job/whatif"
	"retime/internal/study"
	"retime/timing"
)

// Validate checks a period's timing.
func (p Period) Validate() Notes {
	var findings []timing.Finding
	for _, s := range p.Timed() {
		findings = append(findings, timing.Validate(s, p.Plans[s.ID], p.Chosen.Standard)...)
	}
	findings = append(findings, p.ModeChanges()...)
	return p.timingNotes().Add(append(findings, CycleMismatches(p.Chosen, p.Plans)...), nil)
}

// Judged is a timing with its results.
type Judged struct {
	Scenario whatif.Scenario
	Outcome  *whatif.Outcome
	Graded   *street.Assessment
	Notes
}

// Judge predicts how a period's timing performs, safe or not.
func (j *Job) Judge(p Period) *Judged {
	outcome := p.Measure(p.Plans)
	graded := j.Assess(p, p.Plans, outcome, street.Options{})
	findings := slices.Concat(j.FindingsWithoutSignals(p), CycleMismatches(p.Chosen, p.Plans), graded.Findings)
	notes := p.timingNotes().Add(findings, graded.Assumptions).With(outcome)
	return &Judged{whatif.Scenario{Network: p.Chosen, Plans: p.Plans}, outcome, graded, notes}
}

// under returns the period with the whole network running some plans, of which it judges those
// of the chosen signals that keep picks.
func (p Period) under(running coordination.Plans, keep func(signal string) bool) Period {
	p.Running = running
	p.Plans = plansOf(p.Chosen, running)
	maps.DeleteFunc(p.Plans, func(id string, _ *timing.Plan) bool { return !keep(id) })
	return p
}

// PresentName stands for the study's own timing among the plans to compare.
const PresentName = "present"

// Comparison is several timings of one period, on the same traffic. The first is the base.
type Comparison struct {
	Period Period
	Names  []string
	Sides  []*Judged
	// Savings are those of each side on the first, over the whole network. One may be nil.
	Savings []*Saving
	Notes
}

// Compare judges named plans side by side, in each period that they all time. A signal that a
// plan leaves out keeps its present timing. The job that it returns has those periods.
func Compare(s *study.Study, path string, c Choice, names []string) (*Job, []Comparison, error) {
	j := &Job{Study: s, Path: path, Choice: c}
	var all []Period
	for _, name := range names {
		choice := c
		choice.Plan = name
		if name == PresentName {
			choice.Plan = ""
		}
		side, err := Choose(s, path, choice)
		if err != nil {
			return nil, nil, err
		}
		j.Study = side.Study
		all = append(all, side.Periods...)
	}
	var comparisons []Comparison
	for _, sides := range GroupBy(all, func(p Period) string { return p.ID }) {
		if common := timedByAll(sides); len(sides) == len(names) && len(common) > 0 {
			j.Periods = append(j.Periods, sides[0])
			comparisons = append(comparisons, j.comparePeriod(names, sides, common))
		}
	}
	if comparisons == nil {
		return nil, nil, timing.Problem("no junction has a timing in the same period in all of %s", SomeOf(names))
	}
	return j, comparisons, nil
}

// timedByAll returns the chosen signals that have a timing on every side, so that the
// totals cover the same traffic.
func timedByAll(sides []Period) map[string]bool {
	common := map[string]bool{}
	for _, s := range sides[0].Chosen.Signals {
		if !slices.ContainsFunc(sides, func(p Period) bool { return p.Running[s.ID] == nil }) {
			common[s.ID] = true
		}
	}
	return common
}

func (j *Job) comparePeriod(names []string, sides []Period, common map[string]bool) Comparison {
	c := Comparison{Period: sides[0], Names: names, Notes: sides[0].Notes()}
	if left := len(c.Period.Chosen.Signals) - len(common); left > 0 {
		c.Notes = c.Add(nil, []timing.Phrase{timing.Say("signals left out, because not every plan times them: %d", left)})
	}
	for _, p := range sides {
		side := j.Judge(p.under(p.Running, func(signal string) bool { return common[signal] }))
		c.Sides = append(c.Sides, side)
		c.Notes = c.Add(nil, slices.Concat(side.Outcome.Assumptions, side.Graded.Assumptions))
	}
	base := newBaseline(c.Period.Network, sides[0].Running, c.Sides[0].Outcome.Evaluation)
	for i, p := range sides {
		c.Savings = append(c.Savings, base.Weigh(p.Running, c.Sides[i].Outcome.Evaluation))
	}
	return c
}
