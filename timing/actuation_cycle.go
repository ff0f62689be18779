package timing

import (
	"cmp"
	"math"
	"slices"
)

// percentile is one of the five levels of traffic at which a controller is timed.
type percentile struct{ z, share float64 }

var median = percentile{0, 0.5}

var percentiles = [...]percentile{{1.28, 0.9}, {0.52, 0.7}, median, {-0.52, 0.3}, {-1.28, 0.1}}

// These were fitted to Synchro's greens.
const (
	// startUp is from the start of a green until its queue flows, in seconds.
	startUp = 2.5
	// gapWaitShare is the part of the mean wait for a gap by which a green is extended.
	gapWaitShare = 0.75
	// restingGreen is how much longer the main street's green lasts when nothing else is called.
	restingGreen = 15
)

const (
	// settled is the change in the greens, in seconds, at which one timing is done.
	settled    = 0.1
	mostRounds = 12
)

// slotted is a phase of a plan, as the controller runs it. Times are in seconds.
type slotted struct {
	*actuatedPhase
	least, most float64 // greens: the minimum, and the maximum or that of the split
	passage     float64
	change      float64 // the time of its split that is not green
	crossing    float64 // the green that its walk and flashing need
	// plannedStart and plannedEnd are those of its split, counted from the yield point.
	plannedStart, plannedEnd float64
	coordinated, toMaximum   bool

	// What it does in the timing at hand:
	called       bool
	walking      bool
	extension    float64
	need         float64
	queued       float64 // the part of the need in which its queue leaves
	start, green float64
	limit        float64 // the most green that it could have had
	runs         bool
}

// side is the phases that run between two barriers, by ring.
type side [][]int

// cycleRun times one plan. Under coordination, its clock starts at the yield point: the end of the
// last coordinated phase, which never moves.
type cycleRun struct {
	plan   *Plan
	phases []slotted // as plan.Phases
	place  []int     // of each of the signal's phases in the plan, or −1
	sides  []side
	free   bool
	cycle  float64
	// usualCycle is the time over which arrivals are counted: at a free signal, its cycle in mean traffic.
	// Counted over each timing's own, light traffic would shorten the cycle, and that would thin the traffic, without end.
	usualCycle float64
	// yieldAt is when the yield point falls in the plan's own layout. Its barrier group is cut in
	// two there: the first side is what follows, and the last what leads up to it.
	yieldAt  Tenths
	firstEnd float64 // when the first side ends, in the timing at hand
}

// newRun returns nil for a plan whose rings are not whole.
func (a *Actuation) newRun(p *Plan) *cycleRun {
	r := &cycleRun{plan: p, phases: make([]slotted, len(p.Phases)), place: make([]int, len(a.phases)), free: p.Free, cycle: p.Cycle.sec()}
	r.usualCycle = r.cycle
	for i := range r.place {
		r.place[i] = p.index(a.phases[i].ID)
	}
	for i, t := range p.Phases {
		k := a.index(t.ID)
		if _, listed := p.Sequence.find(t.ID); k < 0 || !listed || t.Split <= 0 {
			return nil
		}
		r.phases[i] = newSlotted(&a.phases[k], t, p.Free)
	}
	for b := range p.Sequence.barriers() {
		rings := make(side, len(p.Sequence))
		for ring := range rings {
			for _, id := range p.Sequence.group(ring, b) {
				if p.index(id) < 0 {
					return nil
				}
				rings[ring] = append(rings[ring], p.index(id))
			}
		}
		r.sides = append(r.sides, rings)
	}
	main := r.mainPhases()
	if len(main) == 0 {
		return nil
	}
	if !p.Free {
		r.coordinate(main)
		return r
	}
	// A semi-actuated signal has no detectors on its main street, whether or not a recall says so.
	recalled := slices.ContainsFunc(r.phases, func(s slotted) bool { return s.Recall != RecallNone })
	for _, i := range main {
		r.phases[i].toMaximum = r.phases[i].toMaximum || a.signal.Control == SemiActuated && !recalled
	}
	return r
}

func newSlotted(phase *actuatedPhase, t PhaseTime, free bool) slotted {
	s := slotted{
		actuatedPhase: phase,
		most:          max(t.Green(), 0).sec(),
		passage:       cmp.Or(t.Passage, phase.Passage, usualPassage).sec(),
		change:        (t.Split - max(t.Green(), 0)).sec(),
		toMaximum:     phase.Recall == RecallMax,
	}
	if free && t.MaxGreen > 0 {
		s.most = t.MaxGreen.sec()
	}
	s.least = min(cmp.Or(t.MinGreen, phase.minGreen).sec(), s.most)
	if t.Walk+t.Flashing > 0 {
		s.crossing = (t.Walk + t.Flashing - t.LPI).sec()
	}
	return s
}

// mainPhases returns the coordinated phases, or else the first.
func (r *cycleRun) mainPhases() (main []int) {
	for _, id := range r.plan.Coordinated {
		if i := r.plan.index(id); i >= 0 {
			main = append(main, i)
		}
	}
	for _, rings := range r.sides {
		for _, ring := range rings {
			if len(main) == 0 && len(ring) > 0 {
				main = ring[:1]
			}
		}
	}
	return main
}

// coordinate marks the coordinated phases, and turns the sides so that they start at the yield point.
func (r *cycleRun) coordinate(main []int) {
	starts := r.plan.layOut()
	end := func(i int) Tenths { return starts[i] + r.plan.Phases[i].Split }
	at, _ := r.plan.Sequence.find(r.plan.Phases[main[0]].ID)
	rings := r.sides[at.barrier]
	for _, ring := range rings {
		held := slices.IndexFunc(ring, func(i int) bool { return slices.Contains(main, i) })
		if held < 0 {
			// The other ring's phase on recall beside a coordinated one is as good as coordinated.
			held = slices.IndexFunc(ring, func(i int) bool {
				return r.phases[i].Recall != RecallNone && starts[i] < end(main[0]) && starts[main[0]] < end(i)
			})
		}
		if held >= 0 {
			r.phases[ring[held]].coordinated = true
			r.yieldAt = max(r.yieldAt, end(ring[held]))
		}
	}
	after := make(side, len(rings))
	before := make(side, len(rings))
	for k, ring := range rings {
		cut := len(ring)
		for cut > 0 && end(ring[cut-1]) > r.yieldAt {
			cut--
		}
		before[k] = ring[:cut]
		after[k] = ring[cut:]
	}
	r.sides = slices.Concat([]side{after}, r.sides[at.barrier+1:], r.sides[:at.barrier], []side{before})
	for i := range r.phases {
		lap := r.plan.Cycle
		if end(i) > r.yieldAt {
			lap = 0
		}
		r.phases[i].plannedStart = (starts[i] - r.yieldAt + lap).sec()
		r.phases[i].plannedEnd = (end(i) - r.yieldAt + lap).sec()
	}
	for _, i := range main {
		r.phases[i].toMaximum = true // one on another side of a barrier keeps its own end
	}
}

// arrivals is q_z, in vehicles a second.
func (r *cycleRun) arrivals(flow float64, level percentile) float64 {
	mean := flow * r.usualCycle
	return max(mean+level.z*math.Sqrt(mean), 0) / r.usualCycle
}

// time runs the controller at one level of traffic until its greens repeat. It starts from the
// last timing, or from the maximum greens.
func (r *cycleRun) time(level percentile) {
	for round := range mostRounds {
		if round == 0 || r.free {
			r.takeCalls(level)
		}
		moved := r.findNeeds(level, round)
		r.layOut()
		if moved < settled && round > 0 {
			return
		}
	}
}

// takeCalls finds which phases are called, and the extension of each: the passage time, and a
// share of the mean wait for a gap H in a flow q, w = (e^(q·H) − 1)/q − H.
func (r *cycleRun) takeCalls(level percentile) {
	const longestExponent = 20
	for i := range r.phases {
		s := &r.phases[i]
		var flow float64
		for _, g := range s.groups {
			flow += r.arrivals(g.flow, level)
		}
		s.walking = s.crossing > 0 && (s.walksAlways || s.walkers > 0 && math.Exp(-s.walkers*r.cycle) < level.share)
		// A phase is skipped where a cycle without any call is the likelier.
		s.called = s.coordinated || s.toMaximum || s.Recall != RecallNone || s.walking || flow*r.cycle > math.Ln2
		s.extension = 0
		if flow > 0 {
			gap := s.passage + s.occupancy
			s.extension = s.passage + gapWaitShare*(math.Expm1(min(flow*gap, longestExponent))/flow-gap)
		}
	}
}

// findNeeds sets the green that each phase would take if nothing stopped it, and returns the most
// that any has moved. Later rounds take a smaller step, so that the greens settle.
func (r *cycleRun) findNeeds(level percentile, round int) (moved float64) {
	for i := range r.phases {
		s := &r.phases[i]
		need := s.least
		s.queued = 0
		switch {
		case s.coordinated:
			continue
		case s.toMaximum:
			need = r.cycle
		case s.extension > 0:
			var clearing float64
			for k := range s.groups {
				clearing = max(clearing, r.clearingTime(s, &s.groups[k], level))
			}
			s.queued = startUp + clearing
			need = max(need, min(s.queued+s.extension, r.cycle))
		}
		if s.walking {
			need = max(need, s.crossing)
		}
		if round > 1 {
			need = (need + s.need) / 2
		}
		moved = max(moved, math.Abs(min(need, s.limit)-min(s.need, s.limit)))
		s.need = need
	}
	return moved
}

// clearingTime is t = Q/(s − q) for the queue Q that stands as a phase starts. It has grown since the
// phase last ended, less what has turned on red or left in the group's other greens.
func (r *cycleRun) clearingTime(s *slotted, g *detected, level percentile) float64 {
	flow := r.arrivals(g.flow, level)
	if g.rate <= flow {
		return r.cycle
	}
	red := r.cycle - s.green
	onRed := min(g.onRed, g.ahead/max(red, slack))
	growth := max(flow-onRed, 0)
	var room [4]draining
	drains := room[:0]
	for _, other := range g.elsewhere {
		i := r.place[other.phase]
		if i < 0 || !r.phases[i].runs {
			continue
		}
		// Count from the end of the phase's own green. Another may have started before that.
		start := r.wrap(r.phases[i].start - s.start - s.green)
		for _, from := range [...]float64{start - r.cycle, start} {
			if to := min(from+r.phases[i].green, red); to > max(from, 0) {
				drains = append(drains, draining{from, to, other.rate})
			}
		}
	}
	if len(drains) > 1 {
		slices.SortFunc(drains, func(a, b draining) int { return cmp.Compare(a.from, b.from) })
	}
	var queue, at float64
	for _, d := range drains {
		if from := max(d.from, at); d.to > from {
			queue = max(queue+growth*(from-at)+(flow-d.rate)*(d.to-from), 0)
			at = d.to
		}
	}
	queue += growth * (red - at)
	// A left turn holds its detector until the opposing queue has gone, and more join it meanwhile.
	opposing := r.arrivals(g.opposing.flow, level)
	blocked := min(opposing*red/max(g.opposing.rate-opposing, slack), r.cycle)
	queue += flow * blocked
	return min(queue, 1)*blocked + queue/(g.rate-flow)
}

// draining is a part of a phase's red in which one of its lane groups has another green.
type draining struct{ from, to, rate float64 }

func (r *cycleRun) wrap(at float64) float64 { return at - r.cycle*math.Floor(at/r.cycle) }
