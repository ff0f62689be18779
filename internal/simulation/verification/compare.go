package verification

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Verdict says how the plan's delay compares with the present timing's.
type Verdict string

// The verdicts.
const (
	Better  Verdict = "better"
	Worse   Verdict = "worse"
	Unclear Verdict = "unclear"
)

// Change is a measure's mean under each timing, and the 95% interval of plan less present.
type Change struct {
	Present, Plan float64
	// Low and High are NaN with one seed.
	Mean, Low, High float64
}

// paired gives Student's interval of the differences, seed by seed: mean ± t(0.975, n−1)·s/√n.
func paired(present, plan []float64) Change {
	differences := make([]float64, len(plan))
	for i := range plan {
		differences[i] = plan[i] - present[i]
	}
	mean, deviation := stat.MeanStdDev(differences, nil)
	margin := math.NaN()
	if n := float64(len(differences)); n > 1 {
		margin = distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * deviation / math.Sqrt(n)
	}
	return Change{stat.Mean(present, nil), stat.Mean(plan, nil), mean, mean - margin, mean + margin}
}

// Comparison is the change for each vehicle, in a part of the streets.
type Comparison struct {
	// Vehicles are those of one run, on average. Without any, the changes are NaN.
	Vehicles     float64
	Delay, Stops Change
	Verdict      Verdict
}

// Trips compares whole trips.
func (r Result) Trips() Comparison { return r.compare(func(run Run) Tally { return run.Trips }) }

// At compares the crossings of some junctions. A vehicle counts once at each.
func (r Result) At(junctions ...string) Comparison {
	return r.compare(func(run Run) (sum Tally) {
		for _, id := range junctions {
			sum.add(run.Junctions[id])
		}
		return sum
	})
}

func (r Result) compare(part func(Run) Tally) Comparison {
	var delays, stops [timings][]float64
	var vehicles []float64
	for timing, runs := range r {
		for _, run := range runs {
			t := part(run)
			vehicles = append(vehicles, t.Vehicles)
			delays[timing] = append(delays[timing], t.Delay/t.Vehicles)
			stops[timing] = append(stops[timing], t.Stops/t.Vehicles)
		}
	}
	c := Comparison{stat.Mean(vehicles, nil), paired(delays[Present], delays[Plan]), paired(stops[Present], stops[Plan]), Unclear}
	// A teleport takes a vehicle out of its jam, so a spoiled timing may lose but cannot win.
	switch {
	case c.Delay.High < 0 && r.Mishaps(Plan).Spoiled == 0:
		c.Verdict = Better
	case c.Delay.Low > 0 && r.Mishaps(Present).Spoiled == 0:
		c.Verdict = Worse
	}
	return c
}

// SpoilingShare is the share of a run's vehicles that may teleport or collide before its delay misleads.
const SpoilingShare = 0.005

// Mishaps are summed over a timing's runs.
type Mishaps struct {
	Unentered, Unfinished, Teleports, Collisions int
	// Spoiled counts the runs beyond [SpoilingShare].
	Spoiled int
}

// Mishaps returns those of [Present] or [Plan].
func (r Result) Mishaps(timing int) Mishaps {
	var m Mishaps
	for _, run := range r[timing] {
		m.Unentered += run.Unentered
		m.Unfinished += run.Unfinished
		m.Teleports += run.Teleports
		m.Collisions += run.Collisions
		// SUMO teleports a vehicle that collides, so the two counts overlap.
		if float64(max(run.Teleports, run.Collisions)) > SpoilingShare*run.Trips.Vehicles {
			m.Spoiled++
		}
	}
	return m
}
