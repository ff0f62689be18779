package flow

import (
	"math"
	"sync/atomic"

	"retime/timing"
)

const (
	// randomness is the HCM's k for fixed-time control.
	randomness = 0.5
	// filtered is how much of the randomness of arrivals an upstream signal takes out.
	filtered = 0.7
	// withinSlice is the share of the randomness that real five-minute counts already show.
	withinSlice = 0.5
	peakPeriod  = 900.0 // s
)

// overflowWith is a lane's overflow at some capacity. Its queue is left over only once the green can
// stretch no further.
func (f *laneFlow) overflowWith(own *lane, capacity float64) float64 {
	return own.overflow(capacity*(1+f.reserve), f.variance)
}

// overflow is [lane.overflowAt] across the lane's spread.
func (own *lane) overflow(capacity, variance float64) float64 {
	if own.spread == 0 {
		return own.overflowAt(capacity, variance)
	}
	return (own.overflowAt(capacity/(1+own.spread), variance) + own.overflowAt(capacity/(1-own.spread), variance)) / 2
}

// overflowAt is the mean queue that random and excess arrivals add to the one that repeats each cycle.
// Without a profile, it is the flow times the HCM's incremental delay (equation 19-26),
//
//	d2 = T/4 · [x − 1 + √((x − 1)² + 8·k·I·x / (c·T))]
//
// for a degree of saturation x, a capacity c and the peak period T. In place of I it has the variance
// of arrivals and service together (Miller 1963), which is 1 for random arrivals at a plain green and 2
// where all go through gaps, as at a stop sign (Kimber and Hollis 1979). To that it adds the queue that grows for the rest of the hour, if even the
// hourly volume does not fit.
func (own *lane) overflowAt(capacity, variance float64) float64 {
	capacity = max(capacity, 1.0/secondsPerHour)
	if own.surges != nil {
		return own.flow * own.surges.delay(own.hourly/capacity, variance)
	}
	x := own.flow / capacity
	random := 8 * randomness * variance * x / (capacity * peakPeriod)
	delay := peakPeriod / 4 * (x - 1 + math.Sqrt((x-1)*(x-1)+random))
	return own.flow*delay + max(own.hourly-capacity, 0)*(secondsPerHour-peakPeriod)/2
}

// arrivalVariance is the variance of a cycle's arrivals over their mean, as far as a profile does not show it.
func (own *lane) arrivalVariance(platoon float64) float64 {
	variance := 1 - filtered*platoon
	if own.surges != nil {
		variance *= 1 - withinSlice*own.surges.scatter
	}
	return variance
}

// surges tabulates the overflow delay of a lane whose counts are known for each five minutes,
// against its mean degree of saturation.
type surges struct {
	rates []float64 // of each slice
	mean  float64
	// delays holds the bits of each entry once it has been asked for. Few ever are.
	delays [len(tabulatedVariances)][surgeSteps + 1]atomic.Uint64
	// scatter is the variance of the counts over their mean, at most 1. Counts that are only expected values have none.
	scatter  float64
	duration float64 // s
}

const (
	surgeSteps = 64
	surgeLimit = 1.6   // the highest degree of saturation in the table
	slice      = 300.0 // s
)

var tabulatedVariances = [...]float64{0.15, 0.5, 1, 2}

func newSurges(st *timing.Stream) *surges {
	var rates []float64
	var mean float64
	for t, turn := range st.Turns {
		if turn.Flow == 0 {
			continue
		}
		m := st.Approach.Movement(st.Group.Turns[t].Turn)
		var counted float64
		for _, vehicles := range m.Profile {
			counted += vehicles
		}
		if counted == 0 || rates != nil && len(rates) != len(m.Profile) {
			return nil
		}
		rates = append(rates, make([]float64, len(m.Profile)-len(rates))...)
		hourly := hourlyRate(st, t)
		mean += hourly
		for i, vehicles := range m.Profile {
			rates[i] += hourly * vehicles * float64(len(rates)) / counted
		}
	}
	if rates == nil {
		return nil
	}
	s := &surges{rates: rates, mean: mean, duration: slice * float64(len(rates))}
	for _, rate := range rates {
		s.scatter += (rate - mean) * (rate - mean) * slice / mean / float64(len(rates))
	}
	s.scatter = min(s.scatter, 1)
	return s
}

// waiting carries a queue from one slice to the next, and returns the vehicle-seconds until it
// has cleared. A queue q keeps the lane busy for the share ρ at which q = k·ρ² / (1 − ρ), the
// Pollaczek-Khinchine mean, as in the time-dependent queues of Kimber and Hollis (1979).
func waiting(rates []float64, capacity, k float64) (total float64) {
	const parts = 5
	const step = slice / parts
	var q float64
	for _, rate := range rates {
		for range parts {
			// q' = present − served·ρ with ρ taken at the step's end, which is a quadratic in ρ.
			present := q + rate*step
			served := capacity * step
			b := present + served
			busy := 2 * present / (b + math.Sqrt(b*b-4*(served-k)*present))
			next := present - served*busy
			total += (q + next) / 2 * step
			q = next
		}
	}
	return total + q*q/(2*capacity)
}

// entry is the mean delay at one of the table's variances and degrees of saturation.
func (s *surges) entry(v, i int) float64 {
	bits := s.delays[v][i].Load()
	if bits == 0 && i > 0 {
		capacity := s.mean * surgeSteps / (surgeLimit * float64(i))
		bits = math.Float64bits(waiting(s.rates, capacity, randomness*tabulatedVariances[v]) / (s.mean * s.duration))
		s.delays[v][i].Store(bits)
	}
	return math.Float64frombits(bits)
}

// delay reads the table, between its degrees of saturation and between its variances.
func (s *surges) delay(x, variance float64) float64 {
	at := min(x/surgeLimit, 1) * surgeSteps
	i := min(int(at), surgeSteps-1)
	read := func(v int) float64 {
		below := s.entry(v, i)
		return below + (at-float64(i))*(s.entry(v, i+1)-below)
	}
	v := 1
	for v < len(tabulatedVariances)-1 && variance > tabulatedVariances[v] {
		v++
	}
	part := (variance - tabulatedVariances[v-1]) / (tabulatedVariances[v] - tabulatedVariances[v-1])
	return (1-part)*read(v-1) + part*read(v) + max(x-surgeLimit, 0)*s.duration/2
}
