package highwayfit

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

const (
	screenLevels = 3
	significance = 0.05
)

// Screened says whether a parameter changes what was measured.
type Screened struct {
	Name      string
	Low, High float64
	// FlowP and TimeP are the chances of such differences in exit flow and travel time, if it had no effect.
	FlowP, TimeP float64
	// Value is the calibrated one.
	Value float64
}

// Matters says whether the parameter joins the search.
func (s Screened) Matters() bool { return min(s.FlowP, s.TimeP) < significance }

// screen runs each parameter at three levels, three times over, with the rest at their defaults (Samboni, chapter 4).
// It uses the peak, when drivers are most in each other's way.
func (s *search) screen(ctx context.Context) error {
	var variants []candidate
	for i, p := range parameters {
		for _, level := range p.levels {
			c := s.best.candidate
			c.behaviour[i] = level
			variants = append(variants, c)
		}
	}
	scores, err := s.try(ctx, s.seen.peak(), variants, s.seeds(screenSeeds))
	if err != nil {
		return err
	}
	for i, p := range parameters {
		var flows, times [screenLevels][]float64
		for level := range screenLevels {
			for _, one := range scores[i*screenLevels+level] {
				_, left := one.run.totals()
				flows[level] = append(flows[level], float64(left.total()))
				times[level] = append(times[level], one.run.travelTime)
			}
		}
		s.screened = append(s.screened, Screened{Name: p.name, Low: p.low(), High: p.high(),
			FlowP: kruskalWallis(flows[:]), TimeP: kruskalWallis(times[:])})
	}
	return nil
}

// kruskalWallis returns the chance of groups' ranks differing this much if they came from one population.
// Three runs cannot show that a measure is normal, so Samboni's other choice, ANOVA, never applies.
func kruskalWallis(groups [][]float64) float64 {
	all := slices.Sorted(slices.Values(slices.Concat(groups...)))
	middle := float64(len(all)+1) / 2
	var between, total float64
	for _, group := range groups {
		sum := 0.0
		for _, value := range group {
			below := slices.Index(all, value)
			tied := 1
			for below+tied < len(all) && all[below+tied] == value {
				tied++
			}
			offset := float64(below) + float64(tied+1)/2 - middle
			sum += offset
			total += offset * offset
		}
		between += sum * sum / float64(len(group))
	}
	if total == 0 {
		return 1
	}
	return distuv.ChiSquared{K: float64(len(groups) - 1)}.Survival(float64(len(all)-1) * between / total)
}
