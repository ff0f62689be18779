package highwayfit

import (
	"context"

	"gonum.org/v1/gonum/stat"
)

const (
	directRounds = 5
	// A wider curve holds up more traffic, so the last rounds leave the spread alone and settle the mean.
	spreadRounds = 2
	// minSpeeds is the least sample that moves a class's mean, and minShape the least that gives its curve a shape.
	minSpeeds = 4
	minShape  = 30
)

// sampleFor says whose speeds a class is fitted to.
func (s Survey) sampleFor(class Class) (Class, bool) {
	entered, _ := s.totals()
	sample := class
	if len(s.speeds(Mixed)) > 0 {
		sample = Mixed
	}
	return sample, entered[class] > 0 && len(s.speeds(sample)) >= minSpeeds
}

// showsShape says whether a sample tells how drivers differ.
func (s Survey) showsShape(sample Class) bool { return !s.Means && len(s.speeds(sample)) >= minShape }

// firstGuess has drivers desire the speeds that were observed.
func (s Survey) firstGuess() candidate {
	usual := usualCandidate()
	guess := usual
	for class := range classes {
		sample, fitted := s.sampleFor(class)
		if !fitted {
			continue
		}
		observed := s.speeds(sample)
		guess.curves[class] = newCurve(func(share float64) float64 {
			if s.showsShape(sample) {
				return stat.Quantile(share, stat.LinInterp, observed, nil) / s.SpeedLimit
			}
			return usual.factor(class, share) * stat.Mean(observed, nil) / s.SpeedLimit
		})
	}
	return guess
}

// solveDirectly corrects each class's mean and spread by what the last runs missed. Traffic holds
// drivers below what they desire, but a class's speeds still depend mostly on its own curve.
func (s *search) solveDirectly(ctx context.Context) error {
	c := s.seen.firstGuess()
	for round := range directRounds {
		scores, err := s.try(ctx, s.seen, []candidate{c}, s.seeds(directSeeds))
		if err != nil {
			return err
		}
		s.offer(rated(c, scores[0]))
		s.direct = s.best.candidate
		c = s.seen.corrected(c, scores[0], round < spreadRounds)
	}
	return nil
}

func (s Survey) corrected(c candidate, scores []score, alsoSpread bool) candidate {
	const maxRise, maxStretch = 0.5, 1.3
	for i, m := range scores[0].speeds {
		mean := meanOver(scores, func(s score) float64 { return stat.Mean(s.speeds[i].simulated, nil) })
		rise := min(stat.Mean(m.observed, nil)/mean-1, maxRise)
		spread := meanOver(scores, func(s score) float64 { return stat.PopStdDev(s.speeds[i].simulated, nil) })
		stretch := 1.0
		if alsoSpread && s.showsShape(m.class) && spread > 0 {
			stretch = min(max(stat.PopStdDev(m.observed, nil)/spread, 1/maxStretch), maxStretch)
		}
		for class := range classes {
			if c.curves[class].given() && (m.class == class || m.class == Mixed) {
				c.curves[class] = c.curves[class].moved(rise, stretch)
			}
		}
	}
	return c
}
