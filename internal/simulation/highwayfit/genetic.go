package highwayfit

import (
	"context"
	"math"
	"math/rand/v2"
)

// Samboni's sizes and rates (section 5.1).
const (
	UsualPopulation  = 30
	UsualGenerations = 15
	crossoverRate    = 0.7
	mutationRate     = 0.3
)

// individual is a candidate and how well it did.
type individual struct {
	candidate
	merit float64
}

// rated charges for leaving the default behaviour. Light traffic says little of it, and a time gap that
// drifted by chance would change the road's capacity.
func rated(c candidate, scores []score) individual {
	const perRange = 4
	return individual{c, meanOver(scores, score.merit) - perRange*c.departure()}
}

// breeder holds the operators, which Samboni does not print. Each class's curve, and each parameter
// that matters, crosses and mutates on its own.
type breeder struct {
	*rand.Rand
	free []int // parameters
}

// evolve starts from the direct solution. Every candidate meets the same traffic, so that none wins by its luck.
func (s *search) evolve(ctx context.Context) error {
	b := breeder{Rand: rand.New(rand.NewPCG(uint64(s.Seed), 1))}
	for i, screened := range s.screened {
		if screened.Matters() {
			b.free = append(b.free, i)
		}
	}
	candidates := []candidate{s.best.candidate}
	for len(candidates) < s.Population {
		candidates = append(candidates, b.mutate(s.best.candidate, 1))
	}
	var population []individual
	for generation := range s.Generations {
		if generation > 0 {
			candidates = b.children(population, s.Population-1)
			population = []individual{s.best}
		}
		scores, err := s.try(ctx, s.seen, candidates, s.seeds(searchSeeds))
		if err != nil {
			return err
		}
		for i, c := range candidates {
			population = append(population, rated(c, scores[i]))
		}
		s.best = fittest(population)
		s.generations++
	}
	return nil
}

// fittest prefers the first of equals.
func fittest(population []individual) individual {
	best := population[0]
	for _, other := range population {
		if other.merit > best.merit {
			best = other
		}
	}
	return best
}

func (b breeder) children(population []individual, count int) []candidate {
	tournament := func() candidate {
		return fittest([]individual{population[b.IntN(len(population))], population[b.IntN(len(population))]}).candidate
	}
	children := make([]candidate, count)
	for i := range children {
		children[i] = b.mutate(b.cross(tournament(), tournament()), mutationRate)
	}
	return children
}

// cross blends two parents. Their curves have their points at the same speeds.
func (b breeder) cross(child, other candidate) candidate {
	for class := range classes {
		own := &child.curves[class]
		if !own.given() || b.Float64() >= crossoverRate {
			continue
		}
		weight := b.Float64()
		for i := range own.shares {
			own.shares[i] += weight * (other.curves[class].shares[i] - own.shares[i])
		}
		*own = own.repaired()
	}
	for _, i := range b.free {
		if b.Float64() < crossoverRate {
			child.behaviour[i] = hundredths(child.behaviour[i] + b.Float64()*(other.behaviour[i]-child.behaviour[i]))
		}
	}
	return child
}

// mutate adds normal noise of a tenth of the range. For a share that shrinks toward the curve's ends,
// where a few more slow drivers hold up everyone.
func (b breeder) mutate(c candidate, rate float64) candidate {
	const noise, leastShare = 0.1, 0.01
	for class := range classes {
		own := &c.curves[class]
		if !own.given() || b.Float64() >= rate {
			continue
		}
		for i := 1; i < curvePoints-1; i++ {
			share := own.shares[i]
			own.shares[i] += b.NormFloat64() * noise * math.Sqrt(max(share*(1-share), leastShare))
		}
		*own = own.repaired()
	}
	for _, i := range b.free {
		if b.Float64() < rate {
			p := parameters[i]
			value := c.behaviour[i] + b.NormFloat64()*noise*(p.high()-p.low())
			c.behaviour[i] = hundredths(min(max(value, p.low()), p.high()))
		}
	}
	return c
}

func hundredths(value float64) float64 { return math.Round(value*100) / 100 }
