package coordination

import (
	"cmp"
	"slices"

	"retime/internal/rule"
	"retime/timing"
)

// CoordinateOptions say what kind of green wave is wanted. The zero value asks for the
// widest bands both ways, in proportion to the volumes.
type CoordinateOptions struct {
	// Ratio is the target of inbound over outbound band. Zero follows the volumes, but gives
	// each direction the standard's [timing.Conventions] LeastBand if offsets can.
	Ratio float64
	// OneWay takes a one-way band where that serves more traffic, as does a standard without
	// a LeastBand. It has no effect beside a Ratio.
	OneWay bool
	// Sequence lets the corridor's protected left turns lead or lag.
	Sequence bool
	// SpeedTolerance is the fraction by which the speed of each link may differ from the study's.
	SpeedTolerance float64
	// QueueClearance keeps the band out of the start of each green after the first, for
	// this long. EstimateQueues lengthens it to what the traffic that joins the link needs.
	QueueClearance timing.Seconds
	EstimateQueues bool
	// Multiband gives each link its own bands, weighted by (flow / saturation flow) to
	// the power WeightPower.
	Multiband   bool
	WeightPower float64
	// Explain fills Result.Steps.
	Explain bool
}

// The widest options that make sense.
const (
	maxRatio          = 100
	maxSpeedTolerance = 0.5
	maxQueueClearance = 60
	maxWeightPower    = 4
)

func (o CoordinateOptions) check() error {
	within := func(v, low, high float64) bool { return v >= low && v <= high } // false for NaN
	switch {
	case o.Ratio != 0 && !within(o.Ratio, 1.0/maxRatio, maxRatio):
		return timing.Problem("the ratio of the bands must be from %g to %d, not %g", 1.0/maxRatio, maxRatio, o.Ratio)
	case !within(o.SpeedTolerance, 0, maxSpeedTolerance):
		return timing.Problem("the speed tolerance must be from 0 to %g%%, not %g%%", 100*maxSpeedTolerance, 100*o.SpeedTolerance)
	case !within(float64(o.QueueClearance), 0, maxQueueClearance):
		return timing.Problem("the queue clearance must be from 0 to %d s, not %g", maxQueueClearance, o.QueueClearance)
	case !within(o.WeightPower, 0, maxWeightPower):
		return timing.Problem("the power of the link weights must be from 0 to %d, not %g", maxWeightPower, o.WeightPower)
	}
	return nil
}

// Result is a plan for a network, and how it came about.
type Result struct {
	Plans Plans
	// Designs holds each signal's own calculation, by its id. Only [Design] fills it.
	Designs map[string]timing.Designed
	// Bands are those that [MeasureBands] finds in Plans.
	Bands []Bands
	// Waves are in the order in which they were fixed, busiest corridor first.
	Waves []Wave
	// Findings include those of [timing.Validate] on every plan.
	Findings           []timing.Finding
	Assumptions, Steps []timing.Phrase
}

// Wave is the green wave chosen for a corridor, or for one part of a corridor that a
// missing link or a change of cycle divides, or for one stretch of a corridor that cannot
// have its bands from end to end.
type Wave struct {
	// Bands are measured at the advised speeds and after the queue clearances, both of
	// which their paths hold.
	Bands
	Junctions []string // outbound
	// Ratio is the target of inbound over outbound band; zero for a one-way wave.
	Ratio float64
	// Proven says that no whole-second offsets do better, given the locked signals and
	// the waves before this one.
	Proven bool
}

// Coordinate sets the offsets of the widest bands, and keeps each plan's cycle and
// splits. Where corridors cross, the busier goes first. A signal that is locked or on
// no corridor keeps its offset. The plans passed in are not changed.
func Coordinate(n *Network, plans Plans, o CoordinateOptions) (*Result, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	r := &Result{Plans: Plans{}}
	for _, s := range n.Signals {
		if p := plans[s.ID]; p != nil {
			r.Plans[s.ID] = p.Clone()
		}
	}
	if len(r.Plans) == 0 {
		return nil, timing.Problem("no signal has a timing to coordinate")
	}
	r.coordinate(n, n.traces(), o)
	findings := make([][]timing.Finding, len(n.Signals))
	inParallel(len(n.Signals), func(i int) {
		if s := n.Signals[i]; r.Plans[s.ID] != nil {
			findings[i] = timing.Validate(s, r.Plans[s.ID], n.Standard)
		}
	})
	r.Findings = append(slices.Concat(findings...), r.Findings...)
	if len(n.Corridors) == 0 {
		r.warn(rule.NoCorridor, "", timing.Say("there is no corridor, so no offset was changed"))
	}
	return r, nil
}

func (n *Network) traces() []*trace {
	sites := n.sites()
	traces := make([]*trace, len(n.Corridors))
	inParallel(len(traces), func(i int) { traces[i] = sites.trace(n.Corridors[i]) })
	return traces
}

func (r *Result) warn(rule, junction string, message timing.Phrase) {
	r.Findings = append(r.Findings, timing.Finding{Severity: timing.Warning, Rule: rule, Junction: junction, Message: message})
}

// coordinate changes the offsets and sequences of r.Plans in place.
func (r *Result) coordinate(n *Network, traces []*trace, o CoordinateOptions) {
	cycles := r.Plans.cycles()
	var parts []*part
	for _, t := range traces {
		r.Assumptions = append(r.Assumptions, t.assumptions...)
		r.noteShortPaths(t)
		parts = append(parts, r.divide(t, cycles)...)
	}
	slices.SortStableFunc(parts, func(p, q *part) int { return cmp.Compare(q.traffic, p.traffic) })

	w := newWaveSetter(n, r, parts, o)
	for _, p := range parts {
		w.setWave(p)
	}
	w.finish()

	ruler := newRuler(n, r.Plans)
	r.Bands = ruler.measureAll(traces)
	for i := range r.Waves {
		wave := &r.Waves[i]
		wave.Bands = ruler.measure(Route{wave.Corridor, wave.Outbound.Path, wave.Inbound.Path})
		if o.Explain {
			r.Steps = append(r.Steps, timing.Say("corridor %s from %s to %s: with whole-second offsets the bands measure %.1f s outbound and %.1f s inbound",
				wave.Corridor, wave.Junctions[0], wave.Junctions[len(wave.Junctions)-1], wave.Outbound.Width, wave.Inbound.Width))
		}
	}
}

// noteShortPaths warns of a band that does not run from end to end, as where a corridor
// is one-way in part. A link that is missing both ways has its own warning.
func (r *Result) noteShortPaths(t *trace) {
	if len(t.sites) < 2 || slices.Contains(t.linked[1:], false) {
		return
	}
	route := t.whole()
	for _, p := range []Path{route.Outbound, route.Inbound} {
		if p != nil && len(p) < len(t.sites) {
			first, last := p[0].Junction, p[len(p)-1].Junction
			r.warn(rule.CorridorGap, first, timing.Say("traffic cannot follow the whole of corridor %s one way, so that band runs only from %s to %s", t.ID, first, last))
		}
	}
}

// divide cuts a corridor where a link is missing, a signal runs free or the cycle changes, and says so.
func (r *Result) divide(t *trace, cycles map[string]timing.Tenths) []*part {
	var (
		starts []int
		common timing.Tenths // of the part so far
	)
	for i, s := range t.sites {
		if !t.linked[i] {
			starts = append(starts, i)
			common = 0
			if i > 0 {
				r.warn(rule.CorridorGap, s.ID, timing.Say("corridor %s has no link between %s and %s, so each side is coordinated on its own; give the approaches their from, length and speed", t.ID, t.sites[i-1].ID, s.ID))
			}
		}
		cycle := cycles[s.signal.ID]
		if cycle == noCycle {
			r.Assumptions = append(r.Assumptions, timing.Say("junction %s runs free, so corridor %s is coordinated on each side of it", s.ID, t.ID))
			starts = append(starts, i)
			common = 0
			continue
		}
		if cycle <= 0 {
			r.warn(rule.CorridorGap, s.ID, timing.Say("junction %s has no plan, so the bands of corridor %s take no account of it", s.ID, t.ID))
			continue
		}
		if common > 0 && !repeatTogether(common, cycle) {
			r.Findings = append(r.Findings, timing.Finding{
				Severity: timing.Warning, Rule: rule.CycleMismatch, Junction: s.ID,
				Value: float64(cycle.Seconds()), Limit: float64(common.Seconds()),
				Message: timing.Say("corridor %s changes from a cycle of %s s to one of %s s at %s; no band can cross that, so each side is coordinated on its own", t.ID, common, cycle, s.ID),
			})
			starts = append(starts, i)
			common = 0
		}
		common = max(common, cycle)
	}
	starts = slices.Compact(starts)
	spans := make([]span, len(starts))
	for i, next := range append(starts, len(t.sites))[1:] {
		spans[i] = span{starts[i], next - 1}
	}
	route := t.whole()
	whole := part{trace: t, cycles: cycles, traffic: route.Outbound.meanFlow() + route.Inbound.meanFlow()}
	return whole.cut(spans...)
}
