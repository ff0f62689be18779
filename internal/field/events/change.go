package events

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// MeasureName names a measure of a before-and-after study.
type MeasureName string

// Volume is shown beside the others, and is neither good nor bad.
const (
	Volume        MeasureName = "volume"
	OnGreen       MeasureName = "arrivals_on_green"
	ApproachDelay MeasureName = "approach_delay"
	FailureRate   MeasureName = "split_failure_rate"
)

// Verdict puts a change into a word.
type Verdict string

// A change is Unclear if its interval includes zero, and Mixed if some measures are better and others worse.
const (
	Better  Verdict = "better"
	Worse   Verdict = "worse"
	Mixed   Verdict = "mixed"
	Unclear Verdict = "unclear"
	// Differs is for a volume.
	Differs Verdict = "differs"
)

// Change is one measure before and after. Signal is empty and Phase 0 for all the signals together.
type Change struct {
	Signal        string
	Phase         int
	Measure       MeasureName
	Before, After float64
	// Low and High bound After − Before. They are NaN with too few days or bins for an interval.
	Low, High float64
	// Units counts the pairs of days that the interval is taken over or, unless ByDay, the pairs of bins.
	Units   int
	ByDay   bool
	Verdict Verdict

	deviation float64
}

// Comparison is a before-and-after study.
type Comparison struct {
	Overall, ByPhase []Change
	Verdict          Verdict
	// OtherWeekdays lists the signals whose logs share no day of the week, and so were paired day by day.
	// Unpaired lists those that are in only one log, or share no whole bin.
	OtherWeekdays, Unpaired []string
	// OtherDetectors lists the phases that are left out, because a detector is dead in only one log.
	OtherDetectors []Change
	// Paired and Logged count the whole bins that were compared, and those of both logs.
	Paired, Logged int
}

// A measure is a ratio of two sums over bins.
type measure struct {
	name     MeasureName
	of       func(Tally) (part, whole float64)
	channels func(*Phase) []*Channel
	good     float64 // the sign of a change for the better
	share    bool
}

func advance(p *Phase) []*Channel  { return p.Advance }
func presence(p *Phase) []*Channel { return p.Presence }

var measures = []measure{
	{Volume, func(t Tally) (float64, float64) { return float64(t.Published.All), ratio(BinLength, Hour) }, advance, 0, false},
	{OnGreen, func(t Tally) (float64, float64) { return float64(t.Known.OnGreen), float64(t.Known.All) }, advance, +1, true},
	{ApproachDelay, func(t Tally) (float64, float64) { return t.Waiting.Seconds(), float64(t.Timed) }, advance, -1, false},
	{FailureRate, func(t Tally) (float64, float64) { return float64(t.SplitFailures), float64(t.Judged) }, presence, -1, true},
}

// Compare sets two logs side by side, over the same weekdays and hours and with the same working detectors.
func Compare(before, after []*Signal) *Comparison {
	c := &Comparison{}
	overall := make([]samples, len(measures))
	for _, pair := range c.pairSignals(before, after) {
		for _, was := range pair.before.Phases {
			now := pair.after.Phase(was.Number)
			for i, m := range measures {
				if now == nil || len(m.channels(was)) == 0 {
					continue
				}
				row := Change{Signal: pair.before.ID, Phase: was.Number, Measure: m.name}
				if !slices.EqualFunc(m.channels(was), m.channels(now), func(a, b *Channel) bool { return a.Dead() == b.Dead() }) {
					c.OtherDetectors = append(c.OtherDetectors, row)
					continue
				}
				taken := pair.sample(was, now, m)
				c.ByPhase = taken.estimate(c.ByPhase, row, m)
				overall[i] = append(overall[i], taken...)
			}
		}
	}
	for i, m := range measures {
		c.Overall = overall[i].estimate(c.Overall, Change{Measure: m.name}, m)
	}
	judge(c.ByPhase)
	c.Verdict = judge(c.Overall)
	return c
}

// pairing is one signal's bins before and after, as pairs of indices.
type pairing struct {
	before, after *Signal
	bins          [][2]int
}

func (c *Comparison) pairSignals(before, after []*Signal) (pairs []pairing) {
	earlier := map[string]*Signal{}
	for _, s := range before {
		earlier[s.ID] = s
	}
	for _, now := range after {
		was := earlier[now.ID]
		delete(earlier, now.ID)
		if was == nil {
			c.Unpaired = append(c.Unpaired, now.ID)
			continue
		}
		pair := pairing{was, now, pairBins(was, now, true)}
		if len(pair.bins) == 0 {
			pair.bins = pairBins(was, now, false)
			if len(pair.bins) == 0 {
				c.Unpaired = append(c.Unpaired, now.ID)
				continue
			}
			c.OtherWeekdays = append(c.OtherWeekdays, now.ID)
		}
		pairs = append(pairs, pair)
		c.Paired += 2 * len(pair.bins)
		c.Logged += wholeBins(was) + wholeBins(now)
	}
	c.Unpaired = append(c.Unpaired, slices.Sorted(maps.Keys(earlier))...)
	return pairs
}

func wholeBins(s *Signal) (count int) {
	for _, bin := range s.Bins {
		if bin.Whole() {
			count++
		}
	}
	return count
}

// pairBins pairs the first Monday at 07:00 of one log with the first of the other, the second with
// the second, and so on. Without byWeekday it pairs the first day at 07:00 with the first.
func pairBins(before, after *Signal, byWeekday bool) (pairs [][2]int) {
	period := Day
	if byWeekday {
		period = Week
	}
	waiting := map[Time][]int{}
	for i, bin := range before.Bins {
		if bin.Whole() {
			waiting[bin.Start%period] = append(waiting[bin.Start%period], i)
		}
	}
	for i, bin := range after.Bins {
		if same := waiting[bin.Start%period]; bin.Whole() && len(same) > 0 {
			pairs = append(pairs, [2]int{same[0], i})
			waiting[bin.Start%period] = same[1:]
		}
	}
	return pairs
}

// sample is a measure's sums in one pair of bins, before and after.
type sample struct {
	at          Time // the start of the later bin
	part, whole [2]float64
}

type samples []sample

func (p pairing) sample(was, now *Phase, m measure) (taken samples) {
	for _, pair := range p.bins {
		earlier, later := p.before.Bins[pair[0]], p.after.Bins[pair[1]]
		if !allWork(m.channels(was), earlier.Span()) || !allWork(m.channels(now), later.Span()) {
			continue
		}
		s := sample{at: later.Start}
		s.part[0], s.whole[0] = m.of(was.Bins[pair[0]])
		s.part[1], s.whole[1] = m.of(now.Bins[pair[1]])
		taken = append(taken, s)
	}
	return taken
}

// fewestUnits is the least number of days, or of bins, that gives an interval.
const fewestUnits = 3

// units adds the samples of each day or, with too few days, of each bin. Vehicles in a platoon are not
// independent, and nor are the bins of one day.
func (all samples) units(m measure) (units samples, byDay bool) {
	group := func(all samples, length Time, addWholes bool) (grouped samples) {
		index := map[Time]int{}
		for _, s := range all {
			s.at -= s.at % length
			i, seen := index[s.at]
			if !seen {
				index[s.at] = len(grouped)
				grouped = append(grouped, s)
				continue
			}
			for side := range s.part {
				grouped[i].part[side] += s.part[side]
				if addWholes {
					grouped[i].whole[side] += s.whole[side]
				}
			}
		}
		return grouped
	}
	bins := group(all, BinLength, m.name != Volume) // phases' volumes add up over the same quarter of an hour
	if days := group(bins, Day, true); len(days) >= fewestUnits {
		return days, true
	}
	return bins, false
}

// estimate appends the row of a measure, if both logs have it. Its deviation is that of a difference of two
// ratio estimators, R = Σ part / Σ whole, on paired units.
func (all samples) estimate(rows []Change, row Change, m measure) []Change {
	units, byDay := all.units(m)
	var part, whole [2]float64
	for _, u := range units {
		for side := range part {
			part[side] += u.part[side]
			whole[side] += u.whole[side]
		}
	}
	if whole[0] == 0 || whole[1] == 0 {
		return rows
	}
	row.Before, row.After = part[0]/whole[0], part[1]/whole[1]
	row.Units, row.ByDay = len(units), byDay
	var squares float64
	for _, u := range units {
		residual := (u.part[1]-row.After*u.whole[1])/whole[1] - (u.part[0]-row.Before*u.whole[0])/whole[0]
		squares += residual * residual
	}
	variance := squares * ratio(len(units), len(units)-1)
	if m.share { // a few units may agree by chance, but a share is never surer than a coin's tosses
		pooled := (part[0] + part[1]) / (whole[0] + whole[1])
		variance = max(variance, pooled*(1-pooled)*(1/whole[0]+1/whole[1]))
	}
	row.deviation = math.Sqrt(variance)
	return append(rows, row)
}

// judge gives some rows their intervals and verdicts, and returns that of them all. The intervals are widened
// for the number of rows (Bonferroni), so that chance alone marks none of them 19 times in 20.
func judge(rows []Change) Verdict {
	const chance = 0.05
	good := map[MeasureName]float64{}
	for _, m := range measures {
		good[m.name] = m.good
	}
	judged := 0
	for _, row := range rows {
		if row.Measure != Volume {
			judged++
		}
	}
	seen := map[Verdict]bool{}
	for i := range rows {
		row := &rows[i]
		row.Low, row.High, row.Verdict = math.NaN(), math.NaN(), Unclear
		if row.Units < fewestUnits {
			continue
		}
		t := distuv.StudentsT{Sigma: 1, Nu: float64(row.Units - 1)}.Quantile(1 - chance/2/float64(max(1, judged)))
		change := row.After - row.Before
		row.Low, row.High = change-t*row.deviation, change+t*row.deviation
		switch {
		case row.Low <= 0 && row.High >= 0:
		case row.Measure == Volume:
			row.Verdict = Differs
		case change*good[row.Measure] > 0:
			row.Verdict = Better
		default:
			row.Verdict = Worse
		}
		seen[row.Verdict] = true
	}
	switch {
	case seen[Better] && seen[Worse]:
		return Mixed
	case seen[Better]:
		return Better
	case seen[Worse]:
		return Worse
	}
	return Unclear
}
