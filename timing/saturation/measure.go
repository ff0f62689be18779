package saturation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"retime/internal/rule"
	"retime/timing"
)

// Options choose how a survey is read.
type Options struct {
	// Method is by default the one that the lane's sheet was made for, and Shanteau for
	// passage times.
	Method Method
	PCU    PCUSet
	// MinQueue is the least queue in a cycle that is kept. Zero means 7, or 6 for HP.
	MinQueue int
	// MaxHeadway is the gap per PCU that counts as a stall. Zero means four times the
	// lane's median headway, and no less than 6 s.
	MaxHeadway timing.Seconds
}

// Measurement is the result for one lane.
type Measurement struct {
	Method Method
	// Sample pools the cycles: its Mean is all their saturated PCU over all their
	// saturated time. The plain mean of their flows would be too high, by the square of
	// their variation.
	Sample
	StartLoss timing.Seconds
	// EndLoss includes the all-red. It is nil unless some queue outlasted a known green.
	EndLoss *timing.Seconds
	Kept    []KeptCycle
	Dropped []DroppedCycle
	// Findings warn of a survey that is short or has an unlikely result.
	Findings []timing.Finding
}

// KeptCycle is one cycle's own result.
type KeptCycle struct {
	ID    string
	Flow  timing.Flow
	Curve []Point
}

// DroppedCycle is a cycle that was not used.
type DroppedCycle struct {
	ID     string
	Reason timing.Phrase
}

// ErrNoCycles is returned, with the reasons in the Measurement, if every cycle was dropped.
var ErrNoCycles = timing.Problem("no cycle can be used")

// Measure finds a lane's saturation flow and lost times.
func Measure(lane Lane, o Options) (Measurement, error) {
	var err error
	if o.Method, err = lane.method(o.Method); err != nil {
		return Measurement{}, err
	}
	m := Measurement{Method: o.Method}
	var kept []discharge
	var units, time float64
	stall := o.stall(lane)
	for _, cycle := range lane.Cycles {
		d, reason := o.discharge(cycle, stall)
		if reason != nil {
			m.Dropped = append(m.Dropped, DroppedCycle{cycle.ID, *reason})
			continue
		}
		kept = append(kept, d)
		units, time = units+d.units(), time+d.time()
		m.Kept = append(m.Kept, KeptCycle{cycle.ID, timing.Flow(secondsPerHour * d.units() / d.time()), d.curve})
	}
	if len(kept) == 0 {
		return m, ErrNoCycles
	}
	rate := units / time
	m.Sample = Sample{Cycles: len(kept), Mean: timing.Flow(secondsPerHour * rate)}
	if len(kept) > 1 {
		// The deviation of a ratio estimator (Cochran, Sampling Techniques, ch. 6). For
		// saturated periods of equal length it is that of the cycles' flows (eq. 31).
		residuals := make([]float64, len(kept))
		for i, d := range kept {
			residuals[i] = (d.units() - rate*d.time()) / (time / float64(len(kept)))
		}
		m.Deviation = timing.Flow(secondsPerHour * stat.StdDev(residuals, nil))
	}
	m.findLosses(kept, rate)
	m.judge(lane.ID)
	return m, nil
}

func (d *discharge) units() float64 { return d.to.PCU - d.from.PCU }
func (d *discharge) time() float64  { return float64(d.to.Time - d.from.Time) }

func (l Lane) method(asked Method) (Method, error) {
	if !slices.Contains([]Method{"", Shanteau, HCM, ARRB, Histogram, HP}, asked) {
		return "", timing.Problem("there is no method %q; the methods are shanteau, hcm, arrb, histogram and hp", asked)
	}
	for _, cycle := range l.Cycles {
		only := ARRB
		switch {
		case slices.ContainsFunc(cycle.Passages, func(p Passage) bool { return !(p.Time >= 0 && p.Time <= secondsPerHour) }):
			return "", timing.Problem("cycle %s has a passage that is not within an hour after the start of green", cycle.ID)
		case cycle.Counts != nil:
		case len(cycle.Bins) > 0:
			only = Histogram
		default:
			continue
		}
		if asked != "" && asked != only {
			return "", timing.Problem("method %s needs passage times, and these are counts for method %s", asked, only)
		}
		asked = only
	}
	if asked == "" {
		return Shanteau, nil
	}
	return asked, nil
}

// findLosses lays a line of the pooled slope through the start of each saturated part.
// The start loss is where it meets the time axis. The end loss is what is left of green
// and intergreen once it has reached all that passed.
func (m *Measurement) findLosses(kept []discharge, rate float64) {
	var starts, ends []float64
	for _, d := range kept {
		start := float64(d.from.Time) - d.from.PCU/rate
		starts = append(starts, start)
		if d.outlasts && d.Intergreen > 0 {
			ends = append(ends, float64(d.Green+d.Intergreen)-start-d.curve.last().PCU/rate)
		}
	}
	m.StartLoss = timing.Seconds(stat.Mean(starts, nil))
	if len(ends) > 0 {
		m.EndLoss = new(timing.Seconds(stat.Mean(ends, nil)))
	}
}

// A lane's flow outside these bounds more likely comes of a wrong unit or sheet.
const leastLikely, mostLikely = 900, 2700

func (m *Measurement) judge(lane string) {
	warn := func(rule string, value, limit float64, message timing.Phrase) {
		m.Findings = append(m.Findings, timing.Finding{
			Severity: timing.Warning, Rule: rule, Place: lane, Value: value, Limit: limit, Message: message,
		})
	}
	least := 15
	if m.Method == Histogram {
		least = 5
	}
	if m.Cycles < least {
		warn(rule.FewCycles, float64(m.Cycles), float64(least),
			timing.Say("lane %s has %d usable cycles; survey at least %d, and aim for 30", lane, m.Cycles, least))
	}
	if flow := float64(m.Mean); flow < leastLikely || flow > mostLikely {
		warn(rule.UnlikelySaturationFlow, flow, min(max(flow, leastLikely), mostLikely),
			timing.Say("lane %s discharges %.0f PCU/h, which is unlikely for one lane; check the sheet and its units", lane, flow))
	}
}

// Sample sums up the saturation flows of a lane's cycles.
type Sample struct {
	Cycles          int
	Mean, Deviation timing.Flow
}

// Variation is the coefficient of variation between cycles (eq. 32), as a fraction.
func (s Sample) Variation() float64 {
	if s.Mean <= 0 {
		return 0
	}
	return float64(s.Deviation / s.Mean)
}

// Interval returns the 95% Student-t interval of the mean (eqs. 33 and 34). One cycle
// gives none.
func (s Sample) Interval() (low, high timing.Flow, ok bool) {
	if s.Cycles < 2 {
		return 0, 0, false
	}
	half := s.Deviation * timing.Flow(halfWidth(s.Cycles))
	return max(0, s.Mean-half), s.Mean + half, true
}

// halfWidth is that of the interval of n cycles, in deviations.
func halfWidth(n int) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: float64(n - 1)}.Quantile(0.975) / math.Sqrt(float64(n))
}

// MoreCycles returns how many further cycles would narrow the interval to a fraction of
// the mean either way, if they vary as these did. It is false with fewer than two
// cycles, or for a precision that no survey could reach.
func (s Sample) MoreCycles(precision float64) (int, bool) {
	const normal95, most = 1.959964, 1e6
	least := math.Pow(normal95*s.Variation()/precision, 2)
	if s.Cycles < 2 || !(precision > 0 && least < most) {
		return 0, false
	}
	n := max(s.Cycles, int(least))
	for s.Variation()*halfWidth(n) > precision {
		n++
	}
	return n - s.Cycles, true
}
