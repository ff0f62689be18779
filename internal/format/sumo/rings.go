package sumo

import (
	"slices"
	"strconv"
	"strings"

	"retime/timing"
)

// SUMO's NEMA controller has two rings and two sides of the barrier, with two places in each.
const (
	ringCount     = 2
	sideCount     = 2
	placesPerSide = 2
	highestPhase  = ringCount * sideCount * placesPerSide
)

// side is the phases between two barriers, for each ring that has any.
type side [][]timing.PhaseID

func sidesOf(q timing.Sequence) (sides []side) {
	for _, ring := range q {
		for barrier, group := range ring {
			if barrier == len(sides) {
				sides = append(sides, nil)
			}
			if len(group) > 0 {
				sides[barrier] = append(sides[barrier], group)
			}
		}
	}
	return slices.DeleteFunc(sides, func(s side) bool { return s == nil })
}

// ring returns one ring's phases. Where only one has any, SUMO wants the other to repeat them.
func (s side) ring(i int) []timing.PhaseID { return s[min(i, len(s)-1)] }

// Rings is a plan laid out on SUMO's NEMA controller.
type Rings struct {
	signal *timing.Signal
	plan   *timing.Plan
	sides  []side // the main street's first
	phases map[timing.PhaseID]*ringPhase
	// barrier is when the main street's side ends, on the common clock.
	barrier  timing.Tenths
	floating bool
	// lagging lists the phases that follow a coordinated one on its side. SUMO serves none after the
	// phase that it coordinates, so these are named to it instead, and run in every cycle.
	lagging []timing.PhaseID
	// shortened lists the phases whose minimum green gave way to the other ring's clearance.
	shortened []timing.PhaseID
}

type ringPhase struct {
	Setting
	number         int
	yellow, allRed timing.Tenths
}

func (p *ringPhase) change() timing.Tenths { return p.yellow + p.allRed }

// NewRings returns nil if the controller cannot hold the plan. Times are rounded to the simulation's
// step: SUMO would round each of them up, and then skip a phase whose minimum no longer fits.
func NewRings(s *timing.Signal, p *timing.Plan, std *timing.Standard, step timing.Tenths) *Rings {
	r := &Rings{signal: s, plan: p, sides: arrange(p), phases: map[timing.PhaseID]*ringPhase{}}
	if r.sides == nil || !p.Free && p.Cycle%step != 0 {
		return nil
	}
	nearest := func(t timing.Tenths) timing.Tenths { return (t + step/2) / step * step }
	for _, id := range r.Phases() {
		t := p.Phase(id)
		if t == nil || s.Phase(id) == nil {
			return nil
		}
		phase := &ringPhase{Setting: SettingOf(s, p, std, id), number: s.Phase(id).Number, yellow: nearest(t.Yellow)}
		phase.allRed = nearest(t.Split-t.Green()) - phase.yellow
		phase.Least = max(nearest(phase.Least), step)
		phase.Most = nearest(phase.Most)
		r.phases[id] = phase
	}
	r.recallLagging()
	if !p.Free {
		r.fitCycle(nearest)
		r.holdCoordinated()
	}
	for _, id := range r.Phases() {
		phase := r.phases[id]
		if phase.Most <= 0 {
			return nil
		}
		if phase.Least-phase.Most > step {
			r.shortened = append(r.shortened, id)
		}
		phase.Least = min(phase.Least, phase.Most)
	}
	r.renumber()
	return r
}

// arrange finds two sides that run the plan's sequence, or returns nil. Where phases run one at a
// time, a barrier may stand anywhere between them.
func arrange(p *timing.Plan) []side {
	all := sidesOf(p.Sequence)
	if len(all) == 0 {
		return nil
	}
	main := mainPhases(p)[0]
	first := max(slices.IndexFunc(all, func(s side) bool { return slices.Contains(slices.Concat(s...), main) }), 0)
	var sides []side
	for _, s := range slices.Concat(all[first:], all[:first]) {
		if last := len(sides) - 1; last >= 0 && len(s) == 1 && len(sides[last]) == 1 {
			sides[last] = side{slices.Concat(sides[last][0], s[0])}
		} else {
			sides = append(sides, s)
		}
	}
	if len(sides) == 1 && len(sides[0]) == 1 {
		after := slices.Index(sides[0][0], main) + 1
		order := slices.Concat(sides[0][0][after:], sides[0][0][:after])
		cut := min(len(order)-1, placesPerSide)
		sides = []side{{order[cut:]}, {order[:cut]}}
	}
	misfit := func(s side) bool {
		return len(s) > ringCount || slices.ContainsFunc(s, func(ring []timing.PhaseID) bool { return len(ring) == 0 || len(ring) > placesPerSide })
	}
	if len(sides) != sideCount || slices.ContainsFunc(sides, misfit) {
		return nil
	}
	return sides
}

// Phases lists the phases, side by side and ring by ring.
func (r *Rings) Phases() []timing.PhaseID {
	return slices.Concat(slices.Concat(r.sides...)...)
}

// Pairs lists the phases that may be green together. One that runs alone is paired with itself.
func (r *Rings) Pairs() (pairs [][2]timing.PhaseID) {
	for _, s := range r.sides {
		for _, a := range s.ring(0) {
			for _, b := range s.ring(1) {
				if len(s) > 1 || a == b {
					pairs = append(pairs, [2]timing.PhaseID{a, b})
				}
			}
		}
	}
	return pairs
}

// Detects reports whether detectors bear on a phase's green.
func (r *Rings) Detects(id timing.PhaseID) bool {
	phase := r.phases[id]
	return phase != nil && phase.Recall != timing.RecallMax && (r.plan.Free || !slices.Contains(r.lastOf(0), id))
}

// lastOf returns the phase of each ring that ends a side.
func (r *Rings) lastOf(side int) (last []timing.PhaseID) {
	for i := range ringCount {
		ring := r.sides[side].ring(i)
		last = append(last, ring[len(ring)-1])
	}
	return last
}

// fitCycle makes each ring add up to the cycle, with its force-offs where the plan has them. SUMO
// starts both yellows together at a barrier, so there the shorter clearance takes on the longer.
func (r *Rings) fitCycle(nearest func(timing.Tenths) timing.Tenths) {
	p := r.plan
	first := slices.IndexFunc(p.Phases, func(t timing.PhaseTime) bool { return t.ID == r.sides[0][0][0] })
	begin := p.Starts()[first]
	ends := [sideCount]timing.Tenths{begin, begin + p.Cycle}
	for _, ring := range r.sides[0] {
		at := begin
		for _, id := range ring {
			at += p.Phase(id).Split
		}
		ends[0] = max(ends[0], at)
	}
	r.barrier = nearest(ends[0]).Mod(p.Cycle)
	for k, s := range r.sides {
		last := r.lastOf(k)
		change := max(r.phases[last[0]].change(), r.phases[last[1]].change())
		for _, ring := range s {
			at := begin
			for _, id := range ring {
				phase := r.phases[id]
				end := at + p.Phase(id).Split
				if slices.Contains(last, id) {
					end = ends[k]
					phase.allRed = change - phase.yellow
				}
				phase.Most = nearest(end) - nearest(at) - phase.change()
				at = end
			}
		}
		begin = ends[k]
	}
}

// recallLagging puts on recall each phase that follows the main street's. SUMO would otherwise pass it
// over, whether the signal is coordinated or rests in green.
func (r *Rings) recallLagging() {
	for _, ring := range r.sides[0] {
		lead := r.phases[ring[0]]
		last := r.phases[ring[len(ring)-1]]
		// The other ring's phase on recall beside a coordinated one is as good as coordinated.
		lags := lead != last && !last.Coordinated && (lead.Coordinated || lead.Recall != timing.RecallNone && last.Recall == timing.RecallNone)
		if lags {
			lead.Coordinated = !r.plan.Free
			r.lagging = append(r.lagging, ring[len(ring)-1])
		}
		if lags || !r.plan.Free {
			last.Recall = max(last.Recall, timing.RecallMin)
		}
	}
}

// holdCoordinated keeps green to its planned end each coordinated phase that SUMO is not told of.
// That takes fixed force-offs, which SUMO sets for the whole controller.
func (r *Rings) holdCoordinated() {
	named := r.lastOf(0)
	held := false
	floating := 0
	for id, phase := range r.phases {
		switch {
		case slices.Contains(named, id):
		case phase.Coordinated:
			phase.Recall = timing.RecallMax
			held = true
		case r.signal.Phase(id).FloatingForceOff:
			floating++
		default:
			floating--
		}
	}
	r.floating = floating > 0 && !held
}

// renumber numbers the phases by their places, unless each has a number of its own that SUMO can read.
func (r *Rings) renumber() {
	taken := map[int]bool{}
	for _, phase := range r.phases {
		if phase.number >= 1 && phase.number <= highestPhase {
			taken[phase.number] = true
		}
	}
	if len(taken) == len(r.phases) {
		return
	}
	for k, s := range r.sides {
		for i, ring := range s {
			for place, id := range ring {
				r.phases[id].number = (i*sideCount+k+1)*placesPerSide - len(ring) + place + 1
			}
		}
	}
}

// list spells phases by their numbers.
func (r *Rings) list(ids []timing.PhaseID) string {
	numbers := make([]string, len(ids))
	for i, id := range ids {
		numbers[i] = "0"
		if phase := r.phases[id]; phase != nil {
			numbers[i] = strconv.Itoa(phase.number)
		}
	}
	return strings.Join(numbers, ",")
}

// Logic writes the program, given what each phase shows.
func (r *Rings) Logic(states map[timing.PhaseID]string) Logic {
	logic := Logic{Type: nemaType, Offset: r.barrier.String()}
	recalls := map[timing.Recall][]timing.PhaseID{}
	for _, id := range r.Phases() {
		p := r.phases[id]
		recalls[p.Recall] = append(recalls[p.Recall], id)
		logic.Phases = append(logic.Phases, phaseXML{
			Duration: p.Most.String(), State: states[id], Name: strconv.Itoa(p.number),
			Least: p.Least.String(), Most: p.Most.String(), Passage: p.Passage.String(),
			Yellow: p.yellow.String(), AllRed: p.allRed.String(),
		})
	}
	for i := range ringCount {
		var places []timing.PhaseID
		for _, s := range r.sides {
			places = slices.Concat(places, make([]timing.PhaseID, placesPerSide-len(s.ring(i))), s.ring(i))
		}
		logic.Set("ring"+strconv.Itoa(i+1), r.list(places))
	}
	logic.Set("barrier2Phases", r.list(r.lastOf(0)))
	logic.Set("barrierPhases", r.list(r.lastOf(1)))
	logic.Set("minRecall", r.list(recalls[timing.RecallMin])) // without it, SUMO recalls them all
	logic.Set("maxRecall", r.list(recalls[timing.RecallMax]))
	logic.Set("coordinate-mode", strconv.FormatBool(!r.plan.Free))
	if !r.plan.Free {
		logic.Set("total-cycle-length", r.plan.Cycle.String())
		logic.Set("fixForceOff", strconv.FormatBool(!r.floating))
		// This type yields on time whichever phases have a call, and its offset is the end of the all-red.
		logic.Set("controllerType", "Type 170")
	}
	return logic
}

// firstGreen is when the earlier of the phases that end the main street's side is planned to start.
func (r *Rings) firstGreen() timing.Tenths {
	var longest timing.Tenths
	for _, id := range r.lastOf(0) {
		longest = max(longest, r.phases[id].Most+r.phases[id].change())
	}
	return (r.barrier - longest).Mod(r.plan.Cycle)
}

// AllowForSampling adds a step to each passage time. SUMO reads a detector once a step, so it misses on
// average half a step at each end of a vehicle's presence, and sees every gap as a step longer.
func (r *Rings) AllowForSampling(step timing.Tenths) {
	for _, phase := range r.phases {
		phase.Passage += step
	}
}

// EvenClearances gives the phases of each side of a free signal the longest clearance among them. SUMO 1.15
// lets no ring cross a barrier while the other would take longer to, so unequal ones can stop it for good.
func (r *Rings) EvenClearances() (lengthened bool) {
	if !r.plan.Free {
		return false
	}
	for _, s := range r.sides {
		if len(s) == 1 {
			continue
		}
		var longest timing.Tenths
		for _, id := range slices.Concat(s...) {
			longest = max(longest, r.phases[id].change())
		}
		for _, id := range slices.Concat(s...) {
			phase := r.phases[id]
			lengthened = lengthened || phase.change() < longest
			phase.allRed = longest - phase.yellow
		}
	}
	return lengthened
}
