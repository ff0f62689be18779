package sensitivity

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"retime/timing"
)

// failure returns the share of greens in the peak 15 minutes that leave a queue. A cycle's
// arrivals are Poisson, its capacity is normal, and what is left waits for the next green.
func failure(flow, capacity timing.Flow, variation float64, cycle timing.Seconds) float64 {
	const peak, hour = 900, 3600
	// At this many times capacity every green fails, to well within rounding.
	const hopeless, many = 3, 50
	arriving, served := float64(flow)*float64(cycle)/hour, float64(capacity)*float64(cycle)/hour
	switch {
	case arriving <= 0:
		return 0
	case served <= 0, arriving > many && arriving > hopeless*served*(1+3*variation):
		return 1
	}
	change := poisson(arriving).plus(discharge(served, variation))
	cycles := max(1, int(math.Round(peak/float64(cycle))))
	queue, failed := chances{0, []float64{1}}, 0.0
	for range cycles {
		queue = queue.plus(change).notNegative()
		if failed++; queue.first == 0 {
			failed -= queue.of[0]
		}
	}
	return max(0, failed/float64(cycles))
}

// chances is a distribution over the whole numbers from first.
type chances struct {
	first int
	of    []float64
}

// tails is how many deviations of a distribution are kept on each side.
const tails = 6

func poisson(mean float64) chances {
	reach := tails*math.Sqrt(mean) + tails
	c := chances{first: int(max(0, mean-reach))}
	for n := c.first; float64(n) <= mean+reach; n++ {
		c.of = append(c.of, distuv.Poisson{Lambda: mean}.Prob(float64(n)))
	}
	return c.trimmed()
}

// discharge is the distribution of minus the vehicles that a green can serve. Room for 7.3
// serves 8 in three cycles of ten, which keeps the mean.
func discharge(mean, variation float64) chances {
	const steps = 20 // to a deviation
	most := int(mean*(1+tails*variation)) + 1
	c := chances{-most, make([]float64, most+1)}
	for z := -tails * steps; z <= tails*steps; z++ {
		whole, part := math.Modf(min(float64(most), max(0, mean*(1+variation*float64(z)/steps))))
		weight := distuv.UnitNormal.Prob(float64(z) / steps)
		c.of[most-int(whole)] += weight * (1 - part)
		c.of[max(0, most-int(whole)-1)] += weight * part
	}
	floats.Scale(1/floats.Sum(c.of), c.of)
	return c.trimmed()
}

func (c chances) plus(other chances) chances {
	sum := chances{c.first + other.first, make([]float64, len(c.of)+len(other.of)-1)}
	for i, p := range c.of {
		floats.AddScaled(sum.of[i:i+len(other.of)], p, other.of)
	}
	return sum.trimmed()
}

// notNegative moves the chance of every value below zero to zero.
func (c chances) notNegative() chances {
	if c.first >= 0 {
		return c
	}
	zero := min(-c.first, len(c.of)-1)
	c.of[zero] = floats.Sum(c.of[:zero+1])
	return chances{0, c.of[zero:]}
}

func (c chances) trimmed() chances {
	const negligible = 1e-10
	for len(c.of) > 1 && c.of[0] < negligible {
		c.first, c.of = c.first+1, c.of[1:]
	}
	for len(c.of) > 1 && c.of[len(c.of)-1] < negligible {
		c.of = c.of[:len(c.of)-1]
	}
	return c
}
