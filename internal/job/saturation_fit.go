package job

import (
	"fmt"
	"slices"
	"strings"

	"retime/internal/field/survey"
	"retime/internal/format/table"
	"retime/internal/format/yamlfile"
	"retime/timing"
	"retime/timing/saturation"
)

// FitOptions steer [FitSaturation]. With neither Calibrate nor Regress, it only ranks the models.
type FitOptions struct {
	// Calibrate names the model to which its mean error is added.
	Calibrate string
	// Regress fits a regression, from the Predictors or else from all the columns.
	Regress      bool
	Predictors   []string
	Significance float64
}

// FittedLanes is how the published models, and a local one, do on measured lanes.
type FittedLanes struct {
	Lanes      int
	Ranking    []saturation.Score
	Calibrated *saturation.Score
	Regression *saturation.Regression
	// Model is the calibrated or fitted one, to save.
	Model survey.ModelFile
	Notes
}

// FitSaturation ranks the published models on the lanes of a sheet, read from a path.
func FitSaturation(path string, sheet *table.Sheet, o FitOptions) (*FittedLanes, error) {
	measured, err := survey.MeasuredLanes(sheet)
	if err != nil {
		return nil, err
	}
	scores, err := saturation.Rank(saturation.Models(), measured.Lanes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	var defaults []string
	for _, s := range scores {
		if len(s.Missing) == 0 {
			defaults = append(defaults, s.Assumed...)
		}
	}
	fit := &FittedLanes{Lanes: len(measured.Lanes), Ranking: scores}
	fit.Notes = fit.Assume(measured.Assumptions...).assumeDefaults(defaults)
	switch {
	case o.Calibrate != "":
		score, err := scoreOf(scores, o.Calibrate)
		if err != nil {
			return nil, err
		}
		fit.Calibrated = &score
		fit.Model = survey.Calibration(score)
	case o.Regress:
		fit.Regression, err = regress(measured, o)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		fit.Model = survey.Fitted(fit.Regression)
		for _, name := range fit.Regression.Redundant {
			fit.Notes = fit.Assume(timing.Say("%s is constant, or follows from other columns, and is left out", name))
		}
	}
	return fit, nil
}

func scoreOf(scores []saturation.Score, name string) (saturation.Score, error) {
	m, err := saturation.FindModel(name)
	if err != nil {
		return saturation.Score{}, err
	}
	score := scores[slices.IndexFunc(scores, func(s saturation.Score) bool { return s.Model.Name == m.Name })]
	if len(score.Missing) > 0 {
		return score, timing.Problem("model %s needs the columns %s", m.Name, strings.Join(score.Missing, ", "))
	}
	return score, nil
}

func regress(measured *survey.Measured, o FitOptions) (*saturation.Regression, error) {
	var predictors []string
	for _, heading := range o.Predictors {
		name := survey.VariableName(heading)
		if !slices.Contains(measured.Predictors, name) {
			return nil, timing.Problem("there is no predictor %q%s", name, yamlfile.Hint(name, measured.Predictors))
		}
		if !slices.Contains(predictors, name) {
			predictors = append(predictors, name)
		}
	}
	if predictors == nil {
		predictors = measured.Predictors
	}
	return saturation.Regress(measured.Lanes, predictors, o.Significance)
}
