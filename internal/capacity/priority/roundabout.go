package priority

import (
	"math"
	"slices"

	"retime/timing"
)

// roundabout follows HCM 7, chapter 22: each entry lane gives way to what circulates past it.
func roundabout(j *Junction, entries []*entry, r *Result) {
	circulating := 1
	for _, e := range entries {
		if slices.ContainsFunc(e.lanes, func(l lane) bool {
			return slices.ContainsFunc(l.loads, func(part load) bool { return part.flow < float64(part.Flow()) })
		}) {
			circulating = 2 // a movement that enters in two lanes circulates in two
		}
	}
	r.assume(timing.Say("%s: circulating lanes are taken as %d, and pedestrians are left out", j.ID, circulating))

	for _, e := range entries {
		passing := passingFlow(j, entries, e.leg())
		for i, l := range e.lanes {
			if l.flow() == 0 {
				continue
			}
			// Equations 22-1 to 22-5.
			most, decay := 1380.0, 1.02e-3
			switch {
			case circulating == 2 && i < len(e.lanes)-1:
				most, decay = 1350, 0.92e-3
			case circulating == 2:
				most, decay = 1420, 0.85e-3
			case len(e.lanes) > 1:
				most, decay = 1420, 0.91e-3
			}
			var cars float64
			for _, part := range l.loads {
				cars += part.flow * (1 + part.HeavyPercent/100)
			}
			rated := newLane(e.Bound.Bound(), l.name(), l.flow(), most*math.Exp(-decay*passing)*l.flow()/cars)
			rated.Delay -= stopDelay * (1 - min(rated.VC, 1)) // equation 22-17: not everyone stops
			rated.LOS = gradeByDelay(rated.Delay, rated.VC)
			r.Lanes = append(r.Lanes, rated)
			e.lost += rated.Delay * rated.Flow
		}
	}
}

// passingFlow is in passenger cars, a heavy vehicle counting as two.
func passingFlow(j *Junction, entries []*entry, leg timing.Compass) float64 {
	var sum float64
	for _, e := range entries {
		for _, m := range e.Movements {
			travelled, reached := anticlockwise(e.leg(), j.Exit(e.id(m.Turn))), anticlockwise(e.leg(), leg)
			if reached > 0 && (reached < travelled || travelled == 0) {
				sum += float64(m.Flow()) * (1 + m.HeavyPercent/100)
			}
		}
	}
	return sum
}
