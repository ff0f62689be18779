package view

import (
	"strings"

	"retime/internal/job"
	"retime/internal/rule/term"
	"retime/timing"
	"retime/timing/saturation"
)

// PrintFittedLanes prints the ranking of the models, and any local one. It returns the object for --json.
func (c *Console) PrintFittedLanes(fit *job.FittedLanes) any {
	object := fitJSON{Lanes: fit.Lanes, NotesJSON: c.notesJSON(fit.Notes)}
	for _, score := range fit.Ranking {
		object.Ranking = append(object.Ranking, newScoreJSON(score))
	}
	if fit.Calibrated != nil {
		object.Calibrated = new(newScoreJSON(*fit.Calibrated))
	}
	c.printRanking(object)
	if fit.Regression != nil {
		object.Regression = newRegressionJSON(fit.Regression)
		c.printRegression(object.Regression)
	}
	c.PrintNotes(fit.Notes)
	return object
}

func (c *Console) printRanking(out fitJSON) {
	ranking := NewTable(TextColumn("Model"), NumberColumn("Residual", "%"), NumberColumn("r", ""), NumberColumn("r²", ""),
		NumberColumn("Mean error", "pcu/h"), NumberColumn("Calibrated", "%"), TextColumn("Needs"))
	for _, s := range out.Ranking {
		ranking.Row(s.Model, s.Residual.Cell(2), s.R.Cell(3), s.R2.Cell(3), s.MeanError.Cell(0), s.Calibrated.Cell(2),
			strings.Join(s.Missing, ", "))
	}
	c.Heading("Models on %d measured lanes", out.Lanes)
	c.PrintTable(ranking)
	if score := out.Calibrated; score != nil {
		c.Heading("Calibrated model")
		c.Say("  %s %+.0f PCU/h: the residual goes from %.2f%% to %.2f%%.", score.Model, score.MeanError.Value,
			score.Residual.Value, score.Calibrated.Value)
	}
}

func (c *Console) printRegression(r *regressionJSON) {
	terms := NewTable(
		TextColumn("Term"),
		NumberColumn("Coefficient", ""),
		NumberColumn("Standard error", ""),
		NumberColumn("t", ""),
		NumberColumn("p", ""),
	)
	for _, t := range r.Terms {
		terms.Row(term.Word(t.Variable), t.Coefficient.Cell(3), t.StandardError.Cell(3), t.T.Cell(2), t.P.Cell(4))
	}
	c.Heading("Local regression")
	c.PrintTable(terms)
	c.Say("  r² %.3f, adjusted %.3f, residual %.2f%%.", r.R2.Value, r.AdjustedR2.Value, r.Residual.Value)
	for _, t := range r.Eliminated {
		c.Say("  Dropped %s (p = %.3f).", term.Word(t.Variable), t.P.Value)
	}
	anova := NewTable(
		TextColumn("Source"),
		NumberColumn("df", ""),
		NumberColumn("Sum of squares", ""),
		NumberColumn("Mean square", ""),
		NumberColumn("F", ""),
		NumberColumn("p", ""),
	)
	for i, name := range []timing.Phrase{timing.Say("Regression"), timing.Say("Residual"), timing.Say("Total")} {
		v := r.ANOVA[i]
		anova.Row(name, v.Freedom, v.SumOfSquares.Cell(0), v.MeanSquare.Cell(0), v.F.Cell(2), v.P.Cell(4))
	}
	c.Heading("Analysis of variance")
	c.PrintTable(anova)
}

type fitJSON struct {
	Lanes      int             `json:"lanes"`
	Ranking    []scoreJSON     `json:"ranking"`
	Calibrated *scoreJSON      `json:"calibrated,omitempty"`
	Regression *regressionJSON `json:"regression,omitempty"`
	NotesJSON
}

type scoreJSON struct {
	Model      string   `json:"model"`
	Residual   Number   `json:"residual_percent,omitzero"`
	R          Number   `json:"r,omitzero"`
	R2         Number   `json:"r2,omitzero"`
	MeanError  Number   `json:"mean_error,omitzero"`
	Calibrated Number   `json:"calibrated_residual_percent,omitzero"`
	Missing    []string `json:"missing,omitempty"`
}

type regressionJSON struct {
	Terms      []termJSON     `json:"terms"`
	Eliminated []termJSON     `json:"eliminated"`
	ANOVA      []varianceJSON `json:"anova"`
	R2         Number         `json:"r2"`
	AdjustedR2 Number         `json:"adjusted_r2"`
	Residual   Number         `json:"residual_percent"`
}

type termJSON struct {
	Variable      string `json:"variable"`
	Coefficient   Number `json:"coefficient"`
	StandardError Number `json:"standard_error"`
	T             Number `json:"t"`
	P             Number `json:"p"`
}

type varianceJSON struct {
	Source       string `json:"source"`
	Freedom      int    `json:"df"`
	SumOfSquares Number `json:"sum_of_squares"`
	MeanSquare   Number `json:"mean_square,omitzero"`
	F            Number `json:"f,omitzero"`
	P            Number `json:"p,omitzero"`
}

func newScoreJSON(s saturation.Score) scoreJSON {
	if len(s.Missing) > 0 {
		return scoreJSON{Model: s.Model.Name, Missing: s.Missing}
	}
	return scoreJSON{s.Model.Name, Rounded(percent*s.Residual, 2), Rounded(s.R, 4), Rounded(s.R*s.R, 4),
		Rounded(s.MeanError, 1), Rounded(percent*s.CalibratedResidual, 2), nil}
}

func newRegressionJSON(r *saturation.Regression) *regressionJSON {
	terms := func(list []saturation.Term) []termJSON {
		out := []termJSON{}
		for _, t := range list {
			out = append(out,
				termJSON{
					Variable:      t.Variable,
					Coefficient:   Rounded(t.Coefficient, 6),
					StandardError: Rounded(t.StandardError, 6),
					T:             Rounded(t.T, 3),
					P:             Rounded(t.P, 6),
				})
		}
		return out
	}
	row := func(source string, v saturation.Variance) varianceJSON {
		return varianceJSON{
			Source:       source,
			Freedom:      v.Freedom,
			SumOfSquares: Rounded(v.SumOfSquares, 2),
			MeanSquare:   Rounded(v.MeanSquare, 2),
		}
	}
	explained := row("regression", r.Explained)
	explained.F = Rounded(r.F, 3)
	explained.P = Rounded(r.P, 6)
	total := varianceJSON{Source: "total", Freedom: r.Explained.Freedom + r.Unexplained.Freedom,
		SumOfSquares: Rounded(r.Explained.SumOfSquares+r.Unexplained.SumOfSquares, 2)}
	return &regressionJSON{
		Terms:      terms(append([]saturation.Term{r.Intercept}, r.Terms...)),
		Eliminated: terms(r.Eliminated),
		ANOVA:      []varianceJSON{explained, row("residual", r.Unexplained), total},
		R2:         Rounded(r.R2, 4),
		AdjustedR2: Rounded(r.AdjustedR2, 4),
		Residual:   Rounded(percent*r.Residual, 2),
	}
}
