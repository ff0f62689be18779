package saturation

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"retime/timing"
)

// Observation is a lane whose saturation flow was measured.
type Observation struct {
	Site Site
	Flow timing.Flow
}

// Score says how well a model gives the measured lanes.
type Score struct {
	Model Model
	// Missing lists the variables for lack of which the model was not scored.
	Missing []string
	// Assumed lists the variables that took their default on some lane.
	Assumed []string
	// Residual is the total absolute error over the observed total.
	Residual float64
	// R is the correlation with the observed flows; zero if either side is constant.
	R float64
	// MeanError is observed less estimated. As the model's Offset it calibrates the
	// model, and leaves CalibratedResidual.
	MeanError          timing.Flow
	CalibratedResidual float64
}

// Rank scores models on measured lanes, the least residual first and the unscored last.
func Rank(models []Model, lanes []Observation) ([]Score, error) {
	observed, err := observedFlows(lanes)
	if err != nil {
		return nil, err
	}
	var scores []Score
	for _, m := range models {
		score := Score{Model: m}
		estimated := make([]float64, len(lanes))
		for i, lane := range lanes {
			e, err := m.Estimate(lane.Site)
			if err != nil {
				return nil, err
			}
			estimated[i] = float64(e.Flow)
			score.Missing, score.Assumed = union(score.Missing, e.Missing), union(score.Assumed, e.Assumed)
		}
		if len(score.Missing) == 0 {
			score.compare(observed, estimated)
		}
		scores = append(scores, score)
	}
	slices.SortStableFunc(scores, func(a, b Score) int {
		return cmp.Or(cmp.Compare(min(1, len(a.Missing)), min(1, len(b.Missing))), cmp.Compare(a.Residual, b.Residual))
	})
	return scores, nil
}

func union(a, b []string) []string {
	return slices.Compact(slices.Sorted(slices.Values(append(a, b...))))
}

func observedFlows(lanes []Observation) ([]float64, error) {
	if len(lanes) == 0 {
		return nil, timing.Problem("there are no measured lanes")
	}
	flows := make([]float64, len(lanes))
	for i, lane := range lanes {
		if flows[i] = float64(lane.Flow); !(flows[i] > 0) || math.IsInf(flows[i], 0) {
			return nil, timing.Problem("lane %d has no positive saturation flow", i+1)
		}
		if err := lane.Site.Check(); err != nil {
			return nil, timing.Problem("lane %d: %w", i+1, err)
		}
	}
	return flows, nil
}

func (s *Score) compare(observed, estimated []float64) {
	total := floats.Sum(observed)
	s.Residual = floats.Distance(observed, estimated, 1) / total
	if varies(observed) && varies(estimated) {
		s.R = stat.Correlation(observed, estimated, nil)
	}
	s.MeanError = timing.Flow((total - floats.Sum(estimated)) / float64(len(observed)))
	floats.AddConst(float64(s.MeanError), estimated)
	s.CalibratedResidual = floats.Distance(observed, estimated, 1) / total
}

func varies(values []float64) bool { return floats.Max(values) > floats.Min(values) }

// Regression is a local model and its analysis of variance.
type Regression struct {
	Intercept Term
	Terms     []Term
	// Eliminated holds the predictors that were dropped, in order, each as it stood then.
	Eliminated []Term
	// Redundant lists predictors that are constant, or that follow from those before them.
	Redundant []string
	Ranges    []Range // of the predictors that were kept

	Explained, Unexplained Variance
	F, P                   float64 // zero and one for a model of the intercept alone
	R2, AdjustedR2         float64
	Residual               float64 // as in [Score]
}

// Term is a coefficient and its Student-t test.
type Term struct {
	Variable                         string
	Coefficient, StandardError, T, P float64
}

// Variance is a row of an ANOVA table.
type Variance struct {
	Freedom                  int
	SumOfSquares, MeanSquare float64
}

// Model returns the regression as a model.
func (r *Regression) Model(name string) Model {
	coefficients := map[string]float64{}
	for _, t := range r.Terms {
		coefficients[t.Variable] = t.Coefficient
	}
	return Linear(name, timing.Flow(r.Intercept.Coefficient), coefficients, r.Ranges)
}

// Regress fits saturation flow to predictors by least squares. It drops the predictor
// with the largest p-value until all are under the significance level, usually 0.05.
func Regress(lanes []Observation, predictors []string, significance float64) (*Regression, error) {
	flows, err := observedFlows(lanes)
	switch {
	case err != nil:
		return nil, err
	case !(significance > 0 && significance <= 1):
		return nil, timing.Problem("the significance level must be above 0 and at most 1")
	case !varies(flows):
		return nil, timing.Problem("every lane has the same saturation flow, so there is nothing to explain")
	}
	columns := map[string][]float64{}
	for _, name := range predictors {
		columns[name] = make([]float64, len(lanes))
		for i, lane := range lanes {
			var given bool
			if columns[name][i], given = lane.Site[name]; !given {
				return nil, timing.Problem("lane %d has no %s", i+1, name)
			}
		}
	}
	kept, redundant := independent(predictors, columns)
	if len(lanes) < len(kept)+2 {
		return nil, timing.Problem("%d lanes are too few for so many predictors; choose at most %d", len(lanes), len(lanes)-2)
	}
	var eliminated []Term
	for {
		r, err := leastSquares(flows, kept, columns)
		if err != nil {
			return nil, err
		}
		r.Eliminated, r.Redundant = eliminated, redundant
		if len(kept) == 0 {
			return r, nil
		}
		worst := slices.MaxFunc(r.Terms, func(a, b Term) int { return cmp.Compare(a.P, b.P) })
		if worst.P < significance {
			return r, nil
		}
		eliminated = append(eliminated, worst)
		kept = slices.DeleteFunc(kept, func(name string) bool { return name == worst.Variable })
	}
}

// independent sorts predictors by whether they add anything to the intercept and to
// those before them (Gram-Schmidt).
func independent(names []string, columns map[string][]float64) (kept, redundant []string) {
	const tolerance = 1e-6 // of a column's own length
	var basis [][]float64
	for _, name := range names {
		rest := slices.Clone(columns[name])
		floats.AddConst(-stat.Mean(rest, nil), rest)
		for _, unit := range basis {
			floats.AddScaled(rest, -floats.Dot(rest, unit), unit)
		}
		length := floats.Norm(rest, 2)
		if length <= tolerance*floats.Norm(columns[name], 2) {
			redundant = append(redundant, name)
			continue
		}
		floats.Scale(1/length, rest)
		basis, kept = append(basis, rest), append(kept, name)
	}
	return kept, redundant
}

func leastSquares(flows []float64, names []string, columns map[string][]float64) (*Regression, error) {
	n, k := len(flows), len(names)
	r := &Regression{P: 1}
	x := mat.NewDense(n, k+1, nil)
	x.SetCol(0, slices.Repeat([]float64{1}, n))
	for j, name := range names {
		x.SetCol(j+1, columns[name])
		r.Ranges = append(r.Ranges, Range{name, floats.Min(columns[name]), floats.Max(columns[name])})
	}
	// With X = U·S·Vᵀ and W = V·S⁻¹, the coefficients are W·Uᵀ·y and (XᵀX)⁻¹ is W·Wᵀ.
	var svd mat.SVD
	if !svd.Factorize(x, mat.SVDThin) {
		return nil, timing.Problem("the predictors cannot be told apart")
	}
	var u, w mat.Dense
	svd.UTo(&u)
	svd.VTo(&w)
	singular := svd.Values(nil)
	w.Apply(func(_, j int, v float64) float64 { return v / singular[j] }, &w)
	var projected, beta, fitted mat.VecDense
	projected.MulVec(u.T(), mat.NewVecDense(n, flows))
	beta.MulVec(&w, &projected)
	fitted.MulVec(x, &beta)

	r.analyse(flows, fitted.RawVector().Data, k)
	student := distuv.StudentsT{Sigma: 1, Nu: float64(r.Unexplained.Freedom)}
	terms := make([]Term, k+1)
	for j, name := range append([]string{"intercept"}, names...) {
		t := Term{Variable: name, Coefficient: beta.AtVec(j)}
		t.StandardError = math.Sqrt(r.Unexplained.MeanSquare) * floats.Norm(w.RawRowView(j), 2)
		t.T = t.Coefficient / t.StandardError
		t.P = 2 * student.Survival(math.Abs(t.T))
		terms[j] = t
	}
	r.Intercept, r.Terms = terms[0], terms[1:]
	return r, nil
}

func (r *Regression) analyse(flows, fitted []float64, k int) {
	// An exact fit leaves only rounding noise, against which any coefficient would test
	// as significant. This floor is far below any measured error.
	const leastUnexplained = 1e-14
	n := len(flows)
	total := stat.Variance(flows, nil) * float64(n-1)
	left := min(total, max(math.Pow(floats.Distance(flows, fitted, 2), 2), leastUnexplained*total))
	r.Unexplained = Variance{n - k - 1, left, left / float64(n-k-1)}
	r.Residual = floats.Distance(flows, fitted, 1) / floats.Sum(flows)
	if k == 0 {
		return
	}
	r.Explained = Variance{k, total - left, (total - left) / float64(k)}
	r.F = r.Explained.MeanSquare / r.Unexplained.MeanSquare
	r.P = distuv.F{D1: float64(k), D2: float64(n - k - 1)}.Survival(r.F)
	r.R2 = 1 - left/total
	r.AdjustedR2 = 1 - (1-r.R2)*float64(n-1)/float64(n-k-1) // eq. 42 misprints this
}
