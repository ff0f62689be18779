package job

import (
	"context"

	"retime/coordination"
	"retime/internal/capacity/street"
	"retime/internal/rule"
	"retime/timing"
)

// StreetOptions steer [Job.GradeStreets].
type StreetOptions struct {
	street.Options
	// Trial asks for the reliability of travel times, if it has scenarios.
	Trial street.Trial
	// Progress, if set, is told how many steps a timing's trial has. It returns what to call after each.
	Progress func(steps int) (step func())
}

// Streets is a period's corridors, graded as urban streets.
type Streets struct {
	Period      Period
	Graded      *street.Assessment
	Scenarios   int
	Reliability []Reliability
	Notes
}

// Reliability is that of the corridors under the present timing, or under the plan.
type Reliability struct {
	OfPlan    bool
	Corridors []street.CorridorReliability
}

// NeedStreet refuses a job with no corridor, and options that its study cannot meet.
func (j *Job) NeedStreet(o street.Options) error {
	if len(j.Periods[0].Chosen.Corridors) == 0 {
		return timing.Problem("%s has no corridor among the chosen junctions\nName one with --corridor id,id,id", j.Path)
	}
	return o.Check(j.Study)
}

// GradeStreets grades a period's corridors. Of the signals' own findings it keeps only the errors.
func (j *Job) GradeStreets(ctx context.Context, p Period, o StreetOptions) (*Streets, error) {
	outcome := p.Measure(p.Plans)
	graded := j.Assess(p, p.Plans, outcome, o.Options)
	trials, assumed, err := j.tryScenarios(ctx, p, o)
	if err != nil {
		return nil, err
	}
	notes := Notes{}.Add(graded.Findings, graded.Assumptions).
		Add(graded.Spillback(), assumed).
		Add(CycleMismatches(p.Chosen, p.Plans), p.Assumptions).
		Add(ErrorsOf(outcome.Findings), outcome.Assumptions)
	return &Streets{Period: p, Graded: graded, Scenarios: o.Trial.Scenarios, Reliability: trials, Notes: notes}, nil
}

// tryScenarios puts the present timing, and the plan if there is one, through the same scenarios.
func (j *Job) tryScenarios(ctx context.Context, p Period, o StreetOptions) ([]Reliability, []timing.Phrase, error) {
	if o.Trial.Scenarios == 0 {
		return nil, nil, nil
	}
	timings := []coordination.Plans{p.Chosen.Present()}
	if p.FromPlan {
		timings = append(timings, p.Running)
	}
	var trials []Reliability
	var assumed []timing.Phrase
	for i, plans := range timings {
		if len(plans) == 0 {
			continue
		}
		if o.Progress != nil {
			o.Trial.Step = o.Progress(o.Trial.Scenarios * len(p.Chosen.Corridors))
		}
		corridors, assumptions, err := street.Rely(ctx, j.Study, p.Part(), plans, o.Trial, o.Options)
		if err != nil {
			return nil, nil, err
		}
		trials = append(trials, Reliability{OfPlan: i > 0, Corridors: corridors})
		assumed = assumptions
	}
	return trials, assumed, nil
}

// RateSegment grades one segment that belongs to no study.
func RateSegment(method street.Method, l street.Link, b street.Boundary) (street.Segment, Notes) {
	segment, reasons := method.Rate(l, b)
	notes := Notes{}.Assume(timing.Say(
		"the link has %d lanes, %.0f%% curb, %.0f%% median, %.0f%% parking and %.0f access points",
		l.Lanes, percent*l.Curb, percent*l.Median, percent*l.Parking, l.Access+l.OppositeAccess))
	for _, reason := range reasons {
		notes = notes.warn(timing.Finding{Rule: rule.OutOfRange, Message: reason})
	}
	return segment, notes
}
