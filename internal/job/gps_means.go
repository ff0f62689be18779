package job

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"retime/internal/rule"
	"retime/internal/simulation/drivers"
	"retime/timing"
)

// MeanTrip is the mean of the trips over one way, in metres, seconds and m/s.
type MeanTrip struct {
	Way
	Runs                                        int
	Length, Time, Stopped, Stops, Delay, Cruise float64
	// Margin is half the 95% interval of Time. With one run it is NaN, and Needed is zero.
	Margin float64
	Needed int
}

// DriveMeans sums up runs by direction and by link. Partial runs make ways of their own.
type DriveMeans struct {
	*Drives
	Directions, Links []MeanTrip
}

// Means sums up the runs, and warns where they are too few to give a direction's mean travel
// time to within a percentage.
func (d Drives) Means(tolerance float64) DriveMeans {
	var whole, links []Trip
	partial := map[Way]bool{}
	for _, run := range d.Runs {
		whole, links = append(whole, run.Trip), append(links, run.Links...)
		partial[run.Way] = run.Partial
	}
	means := DriveMeans{&d, meanTrips(whole, tolerance), meanTrips(links, tolerance)}
	for _, m := range means.Directions {
		needed, name := max(m.Needed, 2), m.From+" → "+m.To
		if m.Runs < needed && !partial[m.Way] {
			d.Notes = d.warn(timing.Finding{
				Severity: timing.Warning, Rule: rule.TooFewRuns, Place: name, Value: float64(m.Runs), Limit: float64(needed),
				Message: timing.Say("route %q needs at least %d runs for its mean travel time to be within %g%%, and has %d", name, needed, tolerance, m.Runs),
			})
		}
	}
	return means
}

func meanTrips(trips []Trip, tolerance float64) (means []MeanTrip) {
	for _, group := range GroupBy(trips, func(t Trip) Way { return t.Way }) {
		n := float64(len(group))
		m := MeanTrip{Way: group[0].Way, Runs: len(group), Length: group[0].Length, Margin: math.NaN()}
		var times, cruises []float64
		for _, t := range group {
			times, cruises = append(times, t.Time), append(cruises, t.Cruise)
			m.Stopped += t.Stopped / n
			m.Stops += float64(t.Stops) / n
			m.Delay += t.Delay / n
		}
		m.Time, m.Cruise = stat.Mean(times, nil), stat.HarmonicMean(cruises, nil)
		if m.Runs > 1 {
			deviation := stat.StdDev(times, nil)
			m.Margin = marginOf(deviation, m.Runs)
			m.Needed = runsNeeded(deviation, m.Time*tolerance/percent)
		}
		means = append(means, m)
	}
	return means
}

// marginOf is half of Student's 95% interval of a mean.
func marginOf(deviation float64, runs int) float64 {
	const upper = 0.975
	return distuv.StudentsT{Sigma: 1, Nu: float64(runs - 1)}.Quantile(upper) * deviation / math.Sqrt(float64(runs))
}

// runsNeeded solves n = (t s / e)², in which t depends on n. The normal curve gives a lower bound.
func runsNeeded(deviation, allowed float64) int {
	const normal = 1.959
	root := normal * deviation / allowed
	runs := max(int(root*root), 2)
	for marginOf(deviation, runs) > allowed {
		runs++
	}
	return runs
}

// giveTravelTimes has each lane group that runs arrive at take the link's time at their cruise
// speed. The drivers are fitted on open road, so a wait at the signal must not count. It returns
// how many groups it changed.
func (d *Drives) giveTravelTimes(p Period, groups []drivers.Group) (given int) {
	const anyTolerance = 10
	var links []Trip
	for _, run := range d.Runs {
		for _, link := range run.Links {
			if link.Cruise > 0 && (link.Period == "" || link.Period == p.ID) {
				link.Way = Way{From: link.From, To: link.To}
				links = append(links, link)
			}
		}
	}
	means := meanTrips(links, anyTolerance)
	for i, g := range groups {
		k := slices.IndexFunc(means, func(m MeanTrip) bool { return m.To == g.ID.Junction && m.From == g.From })
		if k >= 0 {
			groups[i].Length, groups[i].Travel = means[k].Length, means[k].Length/means[k].Cruise
			given++
		}
	}
	return given
}
