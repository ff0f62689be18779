package job

import (
	"cmp"
	"errors"
	"fmt"

	"retime/internal/field/survey"
	"retime/internal/rule"
	"retime/timing"
	"retime/timing/saturation"
)

// SurveyOptions steer [MeasureSaturation]. The fields after Weights are those of [saturation.Options].
type SurveyOptions struct {
	survey.Options
	Weights
	Method     saturation.Method
	MinQueue   int
	MaxHeadway timing.Seconds
}

// Surveyed is what a stop-line survey measured.
type Surveyed struct {
	// Method is empty if the survey gives only each lane's summary.
	Method saturation.Method
	Lanes  []survey.Result
	// PCU is the set in use, and Factors what the survey's own headways give.
	PCU     saturation.PCUSet
	Factors []saturation.MeasuredFactor
	Notes
}

// MeasureSaturation finds each lane's saturation flow and lost times. It passes over a lane whose
// every cycle is dropped, unless all lanes are such.
func MeasureSaturation(path string, o SurveyOptions) (*Surveyed, error) {
	s, err := survey.Read(path, o.Options)
	if err != nil {
		return nil, err
	}
	options := saturation.Options{Method: o.Method, PCU: o.PCU, MinQueue: o.MinQueue, MaxHeadway: o.MaxHeadway}
	result := &Surveyed{PCU: o.PCU}
	var lanes []saturation.Lane
	var findings []timing.Finding
	var firstDropped error
	for _, lane := range s.Lanes {
		lanes = append(lanes, lane.Lane)
		m, err := lane.Measure(options)
		switch {
		case errors.Is(err, saturation.ErrNoCycles):
			firstDropped = cmp.Or(firstDropped, err)
			findings = append(findings,
				timing.Finding{
					Severity: timing.Warning,
					Rule:     rule.NoCycles,
					Place:    lane.ID,
					Message:  timing.Say("%v", err),
				})
		case err != nil:
			return nil, fmt.Errorf("%s: %w", s.File, err)
		default:
			result.Lanes = append(result.Lanes, survey.Result{ID: lane.ID, Measurement: m})
			findings = append(findings, m.Findings...)
		}
	}
	if len(result.Lanes) == 0 {
		return nil, fmt.Errorf("%s: %w", s.File, firstDropped)
	}
	result.Method = result.Lanes[0].Method
	result.Factors = saturation.DoubleHeadways(lanes, options)
	result.Notes = result.Add(s.Findings, s.Assumptions).Add(findings, o.assumed(s.Classified))
	return result, nil
}
