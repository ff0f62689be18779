package job

import (
	"strings"

	"retime/internal/capacity/street"
	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/timing"
)

// RunningTimes describes samples of running times.
type RunningTimes struct {
	Segments []SampledSegment
	// Model is nil unless the segments' lengths are known.
	Model *street.Fitted
	Notes
}

// SampledSegment is the running times of one segment.
type SampledSegment struct {
	ID string
	street.Statistics
}

// FitRunningTimes describes each site's times, and fits a model to them if it can.
func FitRunningTimes(sites []street.Site, assumed []timing.Phrase, keepOutliers bool) (*RunningTimes, error) {
	r := &RunningTimes{Notes: Notes{}.Assume(assumed...)}
	for _, site := range sites {
		r.Segments = append(r.Segments, SampledSegment{site.ID, street.Describe(site.Times)})
	}
	if sites[0].Length <= 0 {
		return r, nil
	}
	fitted, err := street.Fit(sites, keepOutliers)
	if err != nil {
		return nil, err
	}
	r.Model = &fitted
	if fitted.LengthOnly {
		r.Notes = r.Assume(timing.Say("the samples cannot tell speed from length, so the model uses length alone"))
	}
	return r, nil
}

// Driven is a sheet of floating-car runs.
type Driven struct {
	Routes []DrivenRoute
	Notes
}

// DrivenRoute sums up the runs of one route. Speeds are in km/h.
type DrivenRoute struct {
	Name string
	street.Runs
	// Predicted is nil without a study, and then the fields below it are empty.
	Predicted *street.Facility
	// LOS is that of the runs, and ErrorPercent how far the predicted speed lies above theirs.
	LOS          string
	ErrorPercent float64
}

// PredictRuns grades the job's one period, for floating-car runs to be set against.
func (j *Job) PredictRuns(o street.Options) (*street.Assessment, error) {
	p, err := j.single(timing.Say("a comparison with runs"))
	if err != nil {
		return nil, err
	}
	return j.Assess(p, p.Plans, p.Measure(p.Plans), o), nil
}

// SumRuns sums up each route's runs, and warns where they are too few to give its mean speed within
// a tolerance in km/h. predicted may be nil.
func SumRuns(sheet *table.Sheet, predicted *street.Assessment, tolerance float64) (*Driven, error) {
	const fewestRuns = 2 // one run has no range to judge by
	var reader street.Reader
	if predicted != nil {
		reader.Findings = predicted.Findings
		reader.Assumptions = predicted.Assumptions
	}
	routes, err := reader.Runs(sheet, predicted)
	if err != nil {
		return nil, err
	}
	driven := &Driven{}
	var tooFew []timing.Finding
	for _, route := range routes {
		words := strings.Join([]string{route.Corridor, route.Direction, route.From, route.To}, " ")
		r := DrivenRoute{
			Name:      strings.Join(strings.Fields(words), " "),
			Runs:      street.SumRuns(route.Speeds, tolerance),
			Predicted: route.Predicted,
		}
		if r.Predicted != nil {
			r.LOS = route.Grade(r.Runs)
			r.ErrorPercent = percent * (float64(r.Predicted.Speed/timing.KMH)/r.Speed - 1)
		}
		if needed := max(r.Needed, fewestRuns); r.N < needed {
			tooFew = append(tooFew,
				timing.Finding{
					Severity: timing.Warning,
					Rule:     rule.TooFewRuns,
					Place:    r.Name,
					Value:    float64(r.N),
					Limit:    float64(needed),
					Message: timing.Say("route %q needs at least %d runs for its mean speed to be within %g km/h, and has %d",
						r.Name, needed, tolerance, r.N),
				})
		}
		driven.Routes = append(driven.Routes, r)
	}
	driven.Notes = driven.Add(reader.Findings, reader.Assumptions).Add(tooFew, nil)
	return driven, nil
}
