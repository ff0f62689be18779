package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/field/survey"
	"retime/internal/format/yamlfile"
	"retime/internal/view"
	"retime/timing"
	"retime/timing/saturation"
)

type fitFlags struct {
	sheetFlags
	calibrate, output string
	regress           bool
	predictors        []string
	significance      float64
}

func newFitCommand(a *app) *cobra.Command {
	var f fitFlags
	cmd := &cobra.Command{
		Use:   "fit FILE",
		Short: "Rank the models on a city's own lanes, calibrate one, or fit a regression",
		Long: `Reads a table with a row for each measured lane: its saturation_flow, and columns that
describe it, named as the flags of "saturation estimate" or as you like. Ranks the published
models on it. -o saves a calibrated or fitted model, which a study names in saturation_model.`,
		Example: `  retime saturation fit lanes.csv
  retime saturation fit lanes.csv --calibrate kimber-semmens -o city.yaml
  retime saturation fit lanes.csv --regress --predictors width,grade,volume -o city.yaml`,
		Args: takes("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			f.regress = f.regress || len(f.predictors) > 0
			switch {
			case f.regress && f.calibrate != "":
				return usageError(cmd, "choose --calibrate or --regress, not both")
			case f.output != "" && !f.regress && f.calibrate == "":
				return usageError(cmd, "-o needs a model to save: add --calibrate MODEL or --regress")
			}
			return a.runFit(cmd, args[0], f)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.calibrate, "calibrate", "", "add its mean error to this model")
	flags.BoolVar(&f.regress, "regress", false, "fit a local regression by backward elimination")
	flags.StringSliceVar(&f.predictors, "predictors", nil, "the columns that the regression starts from (default all)")
	flags.Float64Var(&f.significance, "significance", 0.05, "keep predictors whose p-value is under this")
	flags.StringVarP(&f.output, "output", "o", "", "save the calibrated or fitted model")
	f.add(cmd)
	a.jsonFlag(cmd)
	return cmd
}

type fitJSON struct {
	Lanes      int             `json:"lanes"`
	Ranking    []scoreJSON     `json:"ranking"`
	Calibrated *scoreJSON      `json:"calibrated,omitempty"`
	Regression *regressionJSON `json:"regression,omitempty"`
	view.NotesJSON
}

type scoreJSON struct {
	Model      string      `json:"model"`
	Residual   view.Number `json:"residual_percent,omitzero"`
	R          view.Number `json:"r,omitzero"`
	R2         view.Number `json:"r2,omitzero"`
	MeanError  view.Number `json:"mean_error,omitzero"`
	Calibrated view.Number `json:"calibrated_residual_percent,omitzero"`
	Missing    []string    `json:"missing,omitempty"`
}

type regressionJSON struct {
	Terms      []termJSON     `json:"terms"`
	Eliminated []termJSON     `json:"eliminated"`
	ANOVA      []varianceJSON `json:"anova"`
	R2         view.Number    `json:"r2"`
	AdjustedR2 view.Number    `json:"adjusted_r2"`
	Residual   view.Number    `json:"residual_percent"`
}

type termJSON struct {
	Variable      string      `json:"variable"`
	Coefficient   view.Number `json:"coefficient"`
	StandardError view.Number `json:"standard_error"`
	T             view.Number `json:"t"`
	P             view.Number `json:"p"`
}

type varianceJSON struct {
	Source       string      `json:"source"`
	Freedom      int         `json:"df"`
	SumOfSquares view.Number `json:"sum_of_squares"`
	MeanSquare   view.Number `json:"mean_square,omitzero"`
	F            view.Number `json:"f,omitzero"`
	P            view.Number `json:"p,omitzero"`
}

func (a *app) runFit(cmd *cobra.Command, path string, f fitFlags) error {
	sheet, err := f.readOne(a, path)
	if err != nil {
		return err
	}
	measured, err := survey.MeasuredLanes(sheet)
	if err != nil {
		return err
	}
	scores, err := saturation.Rank(saturation.Models(), measured.Lanes)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	out, assumptions := fitJSON{Lanes: len(measured.Lanes)}, measured.Assumptions
	var assumed []string
	for _, s := range scores {
		out.Ranking = append(out.Ranking, newScoreJSON(s))
		if len(s.Missing) == 0 {
			assumed = append(assumed, s.Assumed...)
		}
	}
	if len(assumed) > 0 {
		assumptions = append(assumptions, timing.Say("not given, and taken as: %s", survey.Defaults(assumed)))
	}
	var model survey.ModelFile
	switch {
	case f.calibrate != "":
		score, err := scoreOf(scores, f.calibrate)
		if err != nil {
			return err
		}
		model, out.Calibrated = survey.Calibration(score), new(newScoreJSON(score))
	case f.regress:
		r, err := regress(measured, f)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		model, out.Regression = survey.Fitted(r), newRegressionJSON(r)
		for _, name := range r.Redundant {
			assumptions = append(assumptions, timing.Say("%s is constant, or follows from other columns, and is left out", name))
		}
	}
	a.printFit(out)
	a.PrintAssumptions(assumptions)
	if f.output != "" {
		if err := a.writeOutput(cmd.Context(), f.output, model.Marshal()); err != nil {
			return err
		}
	}
	out.NotesJSON = a.Notes(nil, assumptions)
	return a.PrintJSON(out)
}

func scoreOf(scores []saturation.Score, name string) (saturation.Score, error) {
	m, err := saturation.FindModel(name)
	if err != nil {
		return saturation.Score{}, err
	}
	score := scores[slices.IndexFunc(scores, func(s saturation.Score) bool { return s.Model.Name == m.Name })]
	if len(score.Missing) > 0 {
		return score, fmt.Errorf("model %s needs the columns %s", m.Name, strings.Join(score.Missing, ", "))
	}
	return score, nil
}

func regress(measured *survey.Measured, f fitFlags) (*saturation.Regression, error) {
	predictors := measured.Predictors
	if len(f.predictors) > 0 {
		predictors = nil
	}
	for _, name := range f.predictors {
		if name = survey.VariableName(name); !slices.Contains(measured.Predictors, name) {
			return nil, fmt.Errorf("there is no predictor %q%s", name, yamlfile.Hint(name, measured.Predictors))
		}
		if !slices.Contains(predictors, name) {
			predictors = append(predictors, name)
		}
	}
	return saturation.Regress(measured.Lanes, predictors, f.significance)
}

func newScoreJSON(s saturation.Score) scoreJSON {
	if len(s.Missing) > 0 {
		return scoreJSON{Model: s.Model.Name, Missing: s.Missing}
	}
	return scoreJSON{s.Model.Name, view.Rounded(100*s.Residual, 2), view.Rounded(s.R, 4), view.Rounded(s.R*s.R, 4),
		view.Rounded(s.MeanError, 1), view.Rounded(100*s.CalibratedResidual, 2), nil}
}

func newRegressionJSON(r *saturation.Regression) *regressionJSON {
	terms := func(list []saturation.Term) []termJSON {
		out := []termJSON{}
		for _, t := range list {
			out = append(out, termJSON{t.Variable, view.Rounded(t.Coefficient, 6), view.Rounded(t.StandardError, 6), view.Rounded(t.T, 3), view.Rounded(t.P, 6)})
		}
		return out
	}
	row := func(source string, v saturation.Variance) varianceJSON {
		return varianceJSON{Source: source, Freedom: v.Freedom, SumOfSquares: view.Rounded(v.SumOfSquares, 2), MeanSquare: view.Rounded(v.MeanSquare, 2)}
	}
	explained := row("regression", r.Explained)
	explained.F, explained.P = view.Rounded(r.F, 3), view.Rounded(r.P, 6)
	total := varianceJSON{Source: "total", Freedom: r.Explained.Freedom + r.Unexplained.Freedom,
		SumOfSquares: view.Rounded(r.Explained.SumOfSquares+r.Unexplained.SumOfSquares, 2)}
	return &regressionJSON{terms(append([]saturation.Term{r.Intercept}, r.Terms...)), terms(r.Eliminated),
		[]varianceJSON{explained, row("residual", r.Unexplained), total}, view.Rounded(r.R2, 4), view.Rounded(r.AdjustedR2, 4), view.Rounded(100*r.Residual, 2)}
}

func (a *app) printFit(out fitJSON) {
	ranking := view.NewTable(view.TextColumn("Model"), view.NumberColumn("Residual", "%"), view.NumberColumn("r", ""), view.NumberColumn("r²", ""),
		view.NumberColumn("Mean error", "pcu/h"), view.NumberColumn("Calibrated", "%"), view.TextColumn("Needs"))
	for _, s := range out.Ranking {
		ranking.Row(s.Model, s.Residual.Cell(2), s.R.Cell(3), s.R2.Cell(3), s.MeanError.Cell(0), s.Calibrated.Cell(2), strings.Join(s.Missing, ", "))
	}
	a.Heading("Models on %d measured lanes", out.Lanes)
	a.PrintTable(ranking)
	if c := out.Calibrated; c != nil {
		a.Heading("Calibrated model")
		a.Say("  %s %+.0f PCU/h: the residual goes from %.2f%% to %.2f%%.", c.Model, c.MeanError.Value, c.Residual.Value, c.Calibrated.Value)
	}
	r := out.Regression
	if r == nil {
		return
	}
	terms := view.NewTable(view.TextColumn("Term"), view.NumberColumn("Coefficient", ""), view.NumberColumn("Standard error", ""), view.NumberColumn("t", ""), view.NumberColumn("p", ""))
	for _, t := range r.Terms {
		terms.Row(t.Variable, t.Coefficient.Cell(3), t.StandardError.Cell(3), t.T.Cell(2), t.P.Cell(4))
	}
	a.Heading("Local regression")
	a.PrintTable(terms)
	a.Say("  r² %.3f, adjusted %.3f, residual %.2f%%.", r.R2.Value, r.AdjustedR2.Value, r.Residual.Value)
	for _, t := range r.Eliminated {
		a.Say("  Dropped %s (p = %.3f).", t.Variable, t.P.Value)
	}
	anova := view.NewTable(view.TextColumn("Source"), view.NumberColumn("df", ""), view.NumberColumn("Sum of squares", ""), view.NumberColumn("Mean square", ""), view.NumberColumn("F", ""), view.NumberColumn("p", ""))
	for i, name := range []timing.Phrase{timing.Say("Regression"), timing.Say("Residual"), timing.Say("Total")} {
		v := r.ANOVA[i]
		anova.Row(name, v.Freedom, v.SumOfSquares.Cell(0), v.MeanSquare.Cell(0), v.F.Cell(2), v.P.Cell(4))
	}
	a.Heading("Analysis of variance")
	a.PrintTable(anova)
}
