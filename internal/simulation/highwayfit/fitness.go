package highwayfit

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// Errors are the terms of Samboni's fitness, as fractions.
type Errors struct {
	// Entry and Exit are the mean relative errors of the counts (his MER). Exit is NaN if it was not counted.
	Entry, Exit float64
	// Speeds sums the gaps between cumulative curves that fail the test (his RSR).
	Speeds float64
}

// Fitness runs from 0 to 100 (Samboni's equation 4.6). Without exit counts, the other terms are scaled to 100.
func (e Errors) Fitness() float64 {
	const entryWeight, exitWeight, speedWeight, steepness = 20, 30, 50, 5
	fitness := entryWeight*math.Exp(-steepness*e.Entry) + speedWeight*math.Exp(-steepness*e.Speeds)
	if math.IsNaN(e.Exit) {
		return fitness * 100 / (entryWeight + speedWeight)
	}
	return fitness + exitWeight*math.Exp(-steepness*e.Exit)
}

// countError is the mean over light and heavy vehicles of the mean relative error of the intervals.
// An interval with none observed has no relative error.
func countError(observed, simulated []Interval, at func(Interval) counts) float64 {
	var light, heavy, groups []float64
	for i := range observed {
		want, got := at(observed[i]), at(simulated[i])
		if want[Car] > 0 {
			light = append(light, relativeError(float64(want[Car]), float64(got[Car])))
		}
		if want.heavy() > 0 {
			heavy = append(heavy, relativeError(float64(want.heavy()), float64(got.heavy())))
		}
	}
	for _, group := range [][]float64{light, heavy} {
		if len(group) > 0 {
			groups = append(groups, stat.Mean(group, nil))
		}
	}
	if len(groups) == 0 {
		return math.NaN()
	}
	return stat.Mean(groups, nil)
}

func relativeError(observed, simulated float64) float64 {
	return math.Abs(simulated-observed) / observed
}

// criticalGap is the largest gap between two samples' cumulative curves that the Kolmogorov-Smirnov
// test allows at 5%.
func criticalGap(n1, n2 int) float64 {
	const atFivePercent = 1.36
	return atFivePercent * math.Sqrt(float64(n1+n2)/(float64(n1)*float64(n2)))
}

// testSpeeds are where curves are compared: Samboni's (table 5.6), scaled from his limit of 80 km/h.
func testSpeeds(class Class, limit float64) []float64 {
	const sourceLimit = 80
	speeds := []float64{30, 40, 50, 60, 70, 80, 90, 100}
	if class == Car || class == Mixed {
		speeds = []float64{40, 60, 80, 90, 100, 110, 125, 150}
	}
	for i := range speeds {
		speeds[i] *= limit / sourceLimit
	}
	return speeds
}

// failedGaps sums the gaps between two sorted samples' cumulative curves that exceed the critical one.
func failedGaps(observed, simulated, at []float64) float64 {
	critical := criticalGap(len(observed), len(simulated))
	sum := 0.0
	for _, speed := range at {
		gap := math.Abs(stat.CDF(speed, stat.Empirical, observed, nil) - stat.CDF(speed, stat.Empirical, simulated, nil))
		if gap > critical {
			sum += gap
		}
	}
	return sum
}

// speedMatch compares one class's speeds.
type speedMatch struct {
	class               Class
	observed, simulated []float64 // sorted
	gap, critical       float64   // of the Kolmogorov-Smirnov test
}

// score compares one run with the survey.
type score struct {
	Errors
	speeds []speedMatch
	run    run
}

func compare(observed Survey, r run) score {
	s := score{run: r}
	s.Entry = countError(observed.Intervals, r.Intervals, func(i Interval) counts { return i.Entry })
	s.Exit = countError(observed.Intervals, r.Intervals, func(i Interval) counts { return i.Exit })
	for class := range Mixed + 1 {
		m := speedMatch{class: class, observed: observed.speeds(class), simulated: r.speeds(class)}
		if len(m.observed) == 0 {
			continue
		}
		if len(m.simulated) == 0 {
			m.simulated = []float64{0} // none got through
		}
		m.gap = stat.KolmogorovSmirnov(m.observed, nil, m.simulated, nil)
		m.critical = criticalGap(len(m.observed), len(m.simulated))
		s.Speeds += failedGaps(m.observed, m.simulated, testSpeeds(class, observed.SpeedLimit))
		s.speeds = append(s.speeds, m)
	}
	s.Speeds /= float64(len(s.speeds))
	return s
}

// merit ranks runs. The fitness is flat once every gap passes the test, and its count terms are then
// mostly chance, so a point is taken off for each 0.5% of error in mean speed and each 0.02 of the largest gap.
func (s score) merit() float64 {
	const perMeanError, perGap = 200, 50
	if s.run.spoiled {
		return math.Inf(-1)
	}
	loss := 0.0
	for _, m := range s.speeds {
		loss += perMeanError*relativeError(stat.Mean(m.observed, nil), stat.Mean(m.simulated, nil)) + perGap*m.gap
	}
	return s.Fitness() - loss/float64(len(s.speeds))
}

// meanOver averages a measure over runs.
func meanOver(scores []score, measure func(score) float64) float64 {
	sum := 0.0
	for _, s := range scores {
		sum += measure(s)
	}
	return sum / float64(len(scores))
}
