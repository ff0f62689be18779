package coordination

import (
	"cmp"
	"slices"

	"retime/coordination/internal/flow"
	"retime/coordination/internal/search"
	"retime/timing"
)

// daySpread is the share by which a lane's degree of saturation differs from one day to the next.
// Counts and saturation flows are each off by about 5%, which together makes 7%.
const daySpread = 0.07

const secondsPerHour = 3600

// retiming is one run of the optimiser. Lists of plans follow the order of its signals.
type retiming struct {
	*Network
	options     OptimizeOptions
	stopPenalty timing.Seconds
	// signals holds those that are planned, and after them their neighbours that are not.
	signals []constraints
	planned int
	// distant are the other signals that are not retimed. The search leaves them out.
	distant []*timing.Signal
	model   *flow.Model // of a mean day
	jurors  *jury       // once it has been needed
	systems []system
	problem search.Problem

	findings    []timing.Finding
	assumptions []timing.Phrase
}

func newRetiming(n *Network, designed *Result, o OptimizeOptions) *retiming {
	r := &retiming{Network: n, options: o, stopPenalty: *cmp.Or(o.StopPenalty, new(DefaultStopPenalty))}
	r.signals = n.constraints(designed, o)
	r.planned = len(r.signals)
	leftOut := slices.DeleteFunc(slices.Clone(n.Signals), func(s *timing.Signal) bool { return designed.Plans[s.ID] != nil })
	r.addSurroundings(slices.Concat(leftOut, o.Surroundings))
	modelled := allStoppingAtRed(r.timingSignals())
	r.model, r.assumptions = newModel(modelled, n.Standard)
	if !slices.Equal(modelled, r.timingSignals()) {
		r.assumptions = append(r.assumptions, timing.Say("some lost times are so short that traffic would flow on red; the search counts only on green and yellow"))
	}
	r.formSystems()
	inParallel(r.planned, func(i int) { r.signals[i].priceWaits(n.Standard, 1) })

	r.problem = search.Problem{
		Model:       r.model.WithSpread(daySpread),
		StopPenalty: float64(r.stopPenalty),
		Effort:      cmp.Or(o.Effort, 1),
		Parallel:    inParallel,
		Progress:    o.Progress,
		Starts:      r.starts(designed.Plans),
	}
	for _, c := range r.signals {
		r.problem.Signals = append(r.problem.Signals, c.Signal)
	}
	return r
}

// addSurroundings takes in, as locked, the running signals that share a link with a planned one.
func (r *retiming) addSurroundings(others []*timing.Signal) {
	planned := map[string]bool{}
	feeding := map[string]bool{}
	for _, c := range r.signals {
		for _, j := range c.signal.Junctions {
			planned[j.ID] = true
			for _, a := range j.Approaches {
				feeding[a.From] = true
			}
		}
	}
	linked := func(j timing.Junction) bool {
		return feeding[j.ID] || slices.ContainsFunc(j.Approaches, func(a timing.Approach) bool { return planned[a.From] })
	}
	for _, s := range others {
		switch {
		case s.Present == nil || s.Present.Cycle <= 0:
		case slices.ContainsFunc(s.Junctions, linked):
			c := constraints{signal: s, mayStay: true}
			c.keep(s.Present)
			c.Locked = true
			r.signals = append(r.signals, c)
		default:
			r.distant = append(r.distant, s)
		}
	}
}

func (r *retiming) timingSignals() []*timing.Signal {
	signals := make([]*timing.Signal, len(r.signals))
	for i, c := range r.signals {
		signals[i] = c.signal
	}
	return signals
}

// today returns the present plans, with nil for a signal that has none.
func (r *retiming) today() []*timing.Plan {
	plans := make([]*timing.Plan, len(r.signals))
	for i, c := range r.signals {
		if c.timed() {
			plans[i] = c.signal.Present
		}
	}
	return plans
}

// byID returns the plans of the planned signals.
func (r *retiming) byID(plans []*timing.Plan) Plans {
	named := make(Plans, r.planned)
	for i, c := range r.signals[:r.planned] {
		named[c.signal.ID] = plans[i]
	}
	return named
}

// starts returns the designed plans, the present ones, and the present splits with the widest bands.
func (r *retiming) starts(designed Plans) [][]*timing.Plan {
	seeds := Plans{}
	for _, c := range r.signals {
		seeds[c.signal.ID] = c.Orders[0].Plan
	}
	present := r.admit(seeds)
	starts := [][]*timing.Plan{r.admit(designed), present}
	if banded, err := Coordinate(r.Network, r.byID(present), CoordinateOptions{}); err == nil {
		starts = append(starts, r.admit(banded.Plans))
	}
	return starts
}
