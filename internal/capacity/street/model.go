package street

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"retime/timing"
)

// Model gives running time in seconds as Intercept + PerKM·length + PerKMH·free-flow speed.
// The speed is that of HCM 2010, after the factor for signal spacing.
type Model struct {
	Intercept float64
	PerKM     float64
	PerKMH    float64
	// KM and KMH are the ranges that the samples covered. Zeros mean not known.
	KM  [2]float64
	KMH [2]float64
}

// Brasilia returns the model of Samboni (2014), Table 5.10.
func Brasilia() *Model {
	return &Model{14.173, 69.343, -0.215, [2]float64{0.094, 0.663}, [2]float64{51.5, 67.1}}
}

// Time returns the running time over a length.
func (m *Model) Time(length timing.Metres, freeFlow timing.Speed) timing.Seconds {
	return timing.Seconds(m.Intercept + m.PerKM*km(length) + m.PerKMH*kmh(freeFlow))
}

func (m *Model) apply(l Link, r *Running) {
	// The ranges are printed to three figures.
	outside := func(v float64, span [2]float64) bool { return span[1] > 0 && (v < 0.998*span[0] || v > 1.002*span[1]) }
	if outside(km(l.Length), m.KM) {
		r.OutOfRange = append(r.OutOfRange, timing.Say("a length of %.0f m is outside the running-time model's %.0f to %.0f m", float64(l.Length), 1000*m.KM[0], 1000*m.KM[1]))
	}
	if outside(kmh(r.FreeFlow), m.KMH) {
		r.OutOfRange = append(r.OutOfRange, timing.Say("a free-flow speed of %.1f km/h is outside the running-time model's %.1f to %.1f km/h", kmh(r.FreeFlow), m.KMH[0], m.KMH[1]))
	}
	time := m.Time(l.Length, r.FreeFlow)
	if time < timeOver(l.Length, 1.25*r.BaseFreeFlow) {
		r.OutOfRange = append(r.OutOfRange, timing.Say("the running-time model gives an impossible %.1f s, so the HCM's time was used", float64(time)))
		return
	}
	r.Time = time
}

// Site is the running times that were measured on one link.
type Site struct {
	ID       string
	Length   timing.Metres
	FreeFlow timing.Speed
	Times    []float64
}

// Statistics describes a sample. With one value, the measures of spread are zero.
type Statistics struct {
	N             int
	Mean          float64
	Deviation     float64
	StandardError float64
	HalfWidth     float64
	Median        float64
	Min           float64
	Max           float64
	// Normal is the verdict of the Anderson-Darling test at 5 %; nil if the sample is too small for it.
	Normal *bool
}

// Describe sums up a sample that is not empty.
func Describe(values []float64) Statistics {
	sorted, n := slices.Sorted(slices.Values(values)), len(values)
	s := Statistics{N: n, Mean: stat.Mean(sorted, nil), Median: (sorted[(n-1)/2] + sorted[n/2]) / 2, Min: sorted[0], Max: sorted[n-1]}
	if s.Min == s.Max {
		return s
	}
	size := float64(n)
	s.Deviation = stat.StdDev(sorted, nil)
	s.StandardError = stat.StdErr(s.Deviation, size)
	s.HalfWidth = distuv.StudentsT{Sigma: 1, Nu: size - 1}.Quantile(0.975) * s.StandardError
	if n >= 8 {
		normal, statistic := distuv.Normal{Mu: s.Mean, Sigma: s.Deviation}, -size
		for i, v := range sorted {
			statistic -= float64(2*i+1) / size * (math.Log(normal.CDF(v)) + math.Log(normal.Survival(sorted[n-1-i])))
		}
		// D'Agostino and Stephens (1986), for an estimated mean and variance.
		s.Normal = new(statistic*(1+0.75/size+2.25/(size*size)) <= 0.752)
	}
	return s
}

// Fitted is a model fitted to a city's own samples.
type Fitted struct {
	Model
	// Errors are the standard errors of Intercept, PerKM and PerKMH.
	Errors   [3]float64
	RSquared float64
	Residual float64
	N        int
	Outliers int
	// LengthOnly says that the sites cannot tell speed from length, so PerKMH is left at zero.
	LengthOnly bool
}

// Fit finds the model by least squares. Unless keepAll is set, it first drops the times that lie
// more than three standard deviations from their site's mean, as Samboni did.
func Fit(sites []Site, keepAll bool) (Fitted, error) {
	var f Fitted
	var lengths, speeds, times []float64
	for _, site := range sites {
		s := Describe(site.Times)
		for _, t := range site.Times {
			if !keepAll && s.Deviation > 0 && math.Abs(t-s.Mean) > 3*s.Deviation {
				f.Outliers++
				continue
			}
			lengths, speeds, times = append(lengths, km(site.Length)), append(speeds, kmh(site.FreeFlow)), append(times, t)
		}
	}
	if f.N = len(times); f.N < 5 {
		return f, timing.Problem("a fit needs at least five running times")
	}
	f.KM, f.KMH = [2]float64{slices.Min(lengths), slices.Max(lengths)}, [2]float64{slices.Min(speeds), slices.Max(speeds)}
	if f.KM[0] == f.KM[1] {
		return f, timing.Problem("a fit needs links of at least two different lengths")
	}
	f.LengthOnly = f.KMH[0] == f.KMH[1] || math.Abs(stat.Correlation(lengths, speeds, nil)) > 0.9999
	columns := 3
	if f.LengthOnly {
		columns = 2
	}
	x, y := mat.NewDense(f.N, columns, nil), mat.NewVecDense(f.N, times)
	for i := range times {
		x.SetRow(i, []float64{1, lengths[i], speeds[i]}[:columns])
	}
	var inverse mat.Dense
	var moments, b, predicted mat.VecDense
	inverse.Mul(x.T(), x)
	if err := inverse.Inverse(&inverse); err != nil {
		return f, timing.Problem("the links are too much alike in length and speed for a fit")
	}
	moments.MulVec(x.T(), y)
	b.MulVec(&inverse, &moments)
	predicted.MulVec(x, &b)
	f.RSquared = stat.RSquaredFrom(predicted.RawVector().Data, times, nil)
	predicted.SubVec(&predicted, y)
	f.Residual = predicted.Norm(2) / math.Sqrt(float64(f.N-columns))
	for i, coefficient := range []*float64{&f.Intercept, &f.PerKM, &f.PerKMH}[:columns] {
		*coefficient, f.Errors[i] = b.AtVec(i), f.Residual*math.Sqrt(inverse.At(i, i))
	}
	if f.PerKM <= 0 || math.IsNaN(f.RSquared) {
		return f, timing.Problem("the running times do not grow with length; check the columns and their units")
	}
	return f, nil
}

// Runs sums up floating-car runs over one route. Speeds are in km/h.
type Runs struct {
	N int
	// Speed is the total distance over the total time.
	Speed float64
	// Range is the mean change of speed from one run to the next.
	Range float64
	// Needed is how many runs give the mean to within the tolerance, 95 times in 100.
	// It is zero after a single run, which shows nothing of the spread.
	Needed int
}

// The tolerances, in km/h, that the table of runs covers.
const (
	LeastTolerance = 2.0
	MostTolerance  = 8.0
)

// SumRuns takes the speeds of the runs in the order that they were driven (Samboni 2014, Table 3.1).
func SumRuns(speeds []float64, tolerance float64) Runs {
	r := Runs{N: len(speeds), Speed: stat.HarmonicMean(speeds, nil)}
	if r.N < 2 {
		return r
	}
	for i := 1; i < r.N; i++ {
		r.Range += math.Abs(speeds[i]-speeds[i-1]) / float64(r.N-1)
	}
	const step, widest = 1.5, 30.0
	row := [][]float64{{4, 8, 14, 21, 28, 38}, {3, 4, 7, 9, 13, 16}, {2, 3, 5, 6, 8, 10}, {2, 3, 3, 5, 6, 7}, {2, 2, 3, 4, 5, 6}}[int((min(max(tolerance, LeastTolerance), MostTolerance)-LeastTolerance)/step)]
	// Past the table, the count grows with the variance.
	needed := lookUp(r.Range, []float64{5, 10, 15, 20, 25, widest}, row) * math.Pow(max(r.Range/widest, 1), 2)
	r.Needed = int(math.Ceil(needed - 1e-9))
	return r
}
