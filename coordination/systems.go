package coordination

import (
	"cmp"
	"math"
	"slices"

	"retime/timing"
)

// A system is signals that must share a cycle, or run half of it. Neighbours are in one if they are
// near each other and share a cycle today, or lie on one corridor and have no timing yet. Only a minor
// signal may run the half: one that does today, or is no busier than any neighbour in its system.

// neighbours is two of a retiming's signals with a link between them.
type neighbours struct {
	a, b       int
	spacing    timing.Metres // infinite if they have no link
	onCorridor bool
	// uncounted says that a corridor through both has a signal without volumes, and so keeps its cycle.
	uncounted bool
}

func (r *retiming) neighbours() []neighbours {
	at := map[string]int{}
	for i, c := range r.signals {
		for _, j := range c.signal.Junctions {
			at[j.ID] = i
		}
	}
	var pairs []neighbours
	index := map[[2]int]int{}
	pair := func(a, b int) *neighbours {
		key := [2]int{min(a, b), max(a, b)}
		if _, known := index[key]; !known {
			index[key] = len(pairs)
			pairs = append(pairs, neighbours{a: key[0], b: key[1], spacing: timing.Metres(math.Inf(1))})
		}
		return &pairs[index[key]]
	}
	for i, c := range r.signals {
		for _, j := range c.signal.Junctions {
			for _, approach := range j.Approaches {
				if from, linked := at[approach.From]; linked && from != i {
					p := pair(i, from)
					p.spacing = min(p.spacing, approach.Length)
				}
			}
		}
	}
	for _, corridor := range r.Corridors {
		var along []int
		for _, id := range corridor.Junctions {
			if i, signalled := at[id]; signalled {
				along = append(along, i)
			}
		}
		along = slices.Compact(along)
		uncounted := slices.ContainsFunc(along, func(i int) bool { return r.signals[i].uncounted && r.signals[i].cycleToday() > 0 })
		for k := 1; k < len(along); k++ {
			p := pair(along[k-1], along[k])
			p.onCorridor = true
			p.uncounted = p.uncounted || uncounted
		}
	}
	return pairs
}

// corridorReach is how much further a common cycle reaches along a corridor, whose signals are
// meant to run together, than between any two neighbours.
const corridorReach = 3

// within reports whether two neighbours are within a multiple of the standard's distance.
func (r *retiming) within(p neighbours, multiple timing.Metres) bool {
	reach := r.Standard.Conventions.CommonCycleWithin
	return reach > 0 && p.spacing <= multiple*reach
}

// tied reports whether two neighbours must share a cycle. A range of cycles that the user gave
// frees a signal from those that are not retimed.
func (r *retiming) tied(p neighbours) bool {
	a := &r.signals[p.a]
	b := &r.signals[p.b]
	ranged := r.options.Cycle != timing.CycleLimits{}
	if r.options.OffsetsOnly || a.free() || b.free() || ranged && (a.Locked || b.Locked) {
		return false
	}
	shorter := min(a.cycleToday(), b.cycleToday())
	longer := max(a.cycleToday(), b.cycleToday())
	if shorter == 0 {
		return p.onCorridor && r.within(p, 1)
	}
	near := r.within(p, 1) || p.onCorridor && r.within(p, corridorReach)
	return (near || p.uncounted && !ranged) && (longer == shorter || longer == 2*shorter)
}

// formSystems sets each signal's system, and whether it may halve that system's cycle.
func (r *retiming) formSystems() {
	pairs := r.neighbours()
	ties := make([][]int, len(r.signals))
	for _, p := range pairs {
		if r.tied(p) {
			ties[p.a] = append(ties[p.a], p.b)
			ties[p.b] = append(ties[p.b], p.a)
		}
	}
	for i := range r.signals {
		c := &r.signals[i]
		halfToday := slices.ContainsFunc(ties[i], func(k int) bool { return c.cycleToday() > 0 && r.signals[k].cycleToday() == 2*c.cycleToday() })
		minor := r.Standard.Conventions.CommonCycleWithin == 0 || !slices.ContainsFunc(ties[i], func(k int) bool { return r.busier(i, k) })
		c.MayHalve = (halfToday || minor) && !r.options.NoHalfCycles || c.Fixed && (halfToday || ties[i] == nil)
	}
	r.capLoneCycles(pairs, ties)
	reached := make([]bool, len(r.signals))
	for first := range r.signals {
		if reached[first] {
			continue
		}
		reached[first] = true
		members := []int{first}
		for at := 0; at < len(members); at++ {
			for _, k := range ties[members[at]] {
				if !reached[k] {
					reached[k] = true
					members = append(members, k)
				}
			}
		}
		r.addSystem(members)
	}
}

func (r *retiming) busier(a, b int) bool { return r.model.Nodes[a].Flow() > r.model.Nodes[b].Flow() }

// capLoneCycles keeps a minor signal that shares no cycle from getting a longer one than it or its
// busier neighbours have today.
func (r *retiming) capLoneCycles(pairs []neighbours, ties [][]int) {
	if r.options.Cycle != (timing.CycleLimits{}) {
		return
	}
	longest := make([]timing.Tenths, len(r.signals))
	for _, p := range pairs {
		minor, major := p.a, p.b
		if r.busier(minor, major) {
			minor, major = major, minor
		}
		if r.within(p, 1) {
			longest[minor] = max(longest[minor], r.signals[major].cycleToday())
		}
	}
	for i := range r.signals {
		if c := &r.signals[i]; ties[i] == nil && longest[i] > 0 && !c.Fixed {
			c.Max = min(c.Max, max(longest[i], c.cycleToday(), roundUpTo(c.Min, c.Step)))
		}
	}
}

func roundUpTo(t, step timing.Tenths) timing.Tenths { return (t + step - 1) / step * step }

// system is the signals that share a cycle, and the cycles that they can all follow.
type system struct {
	members []int
	cycles  []timing.Tenths
}

// addSystem numbers a system. If its signals can follow no one cycle, those that cannot follow the
// one that suits most are left to form another.
func (r *retiming) addSystem(members []int) {
	var today []timing.Tenths
	for _, i := range members {
		today = append(today, r.signals[i].cycleToday())
	}
	slices.Sort(today)
	today = slices.Compact(today)
	for _, i := range members {
		r.signals[i].Kept = today
	}
	cycles := r.reconcile(members)
	var s system
	var others []int
	for _, i := range members {
		if len(cycles) == 0 || r.signals[i].Follows(cycles[0]) {
			r.signals[i].System = len(r.systems)
			s.members = append(s.members, i)
		} else {
			others = append(others, i)
		}
	}
	r.settleUncounted(s.members, today[len(today)-1])
	s.cycles, _ = r.bestFollowed(s.members)
	r.systems = append(r.systems, s)
	r.noteHeldCycle(s)
	if others != nil {
		r.addSystem(others)
	}
}

// reconcile returns the cycles that the most of a system's signals can follow, once it has tried
// what it may to let all of them.
func (r *retiming) reconcile(members []int) []timing.Tenths {
	remedies := []func(*constraints){
		// Whole seconds can need a longer cycle than today's tenths do. Then the tenths stay.
		func(c *constraints) {
			if c.mayStay && c.Min > c.cycleToday() {
				c.keep(c.signal.Present)
			}
		},
		// Where minimum times need a longer cycle, signals without volumes stretch to it.
		func(c *constraints) {
			if c.uncounted && c.Orders[0].Bounds != nil {
				c.Fixed = false
			}
		},
	}
	cycles, following := r.bestFollowed(members)
	for _, remedy := range remedies {
		if following == len(members) {
			break
		}
		for _, i := range members {
			remedy(&r.signals[i])
		}
		cycles, following = r.bestFollowed(members)
	}
	return cycles
}

// settleUncounted fixes the signals that have no volumes and cannot keep their timing. Nothing speaks
// for one cycle over another there, so their system takes the first that it can from today's on.
func (r *retiming) settleUncounted(members []int, today timing.Tenths) {
	unsettled := slices.DeleteFunc(slices.Clone(members), func(i int) bool { return !r.signals[i].uncounted || r.signals[i].Fixed })
	if len(unsettled) == 0 {
		return
	}
	cycles, _ := r.bestFollowed(members)
	first, _ := slices.BinarySearch(cycles, cmp.Or(today, r.signals[unsettled[0]].Orders[0].Plan.Cycle))
	for _, i := range unsettled {
		c := &r.signals[i]
		plan := c.Orders[0].Plan
		if len(cycles) > 0 {
			plan = cmp.Or(c.admit(plan, cycles[min(first, len(cycles)-1)]), plan)
		}
		c.keep(plan)
	}
}

// bestFollowed returns the cycles that the most of some signals can follow, and how many do.
func (r *retiming) bestFollowed(members []int) (cycles []timing.Tenths, most int) {
	var candidates []timing.Tenths
	var longest timing.Tenths
	for _, i := range members {
		longest = max(longest, r.signals[i].Max)
		if own := r.signals[i].Orders[0].Plan.Cycle; r.signals[i].Fixed {
			candidates = append(candidates, own, 2*own)
		}
	}
	for cycle := timing.Second; cycle <= longest; cycle += timing.Second {
		candidates = append(candidates, cycle)
	}
	slices.Sort(candidates)
	for _, cycle := range slices.Compact(candidates) {
		following := 0
		for _, i := range members {
			if r.signals[i].Follows(cycle) {
				following++
			}
		}
		if following > most {
			most = following
			cycles = nil
		}
		if following == most && most > 0 {
			cycles = append(cycles, cycle)
		}
	}
	return cycles, most
}

// noteHeldCycle says why a system was not tried at other cycles.
func (r *retiming) noteHeldCycle(s system) {
	held := slices.IndexFunc(s.members, func(i int) bool { return r.signals[i].Fixed })
	free := slices.IndexFunc(s.members, func(i int) bool { return !r.signals[i].Fixed })
	if held >= 0 && free >= 0 && len(s.cycles) == 1 {
		r.assumptions = append(r.assumptions, timing.Say("the signals that share a cycle with %s stay at %s s, because %s keeps its splits; give a range of cycles to try others",
			r.signals[s.members[free]].signal.ID, s.cycles[0], r.signals[s.members[held]].signal.ID))
	}
}

// admit brings plans within the constraints, to serve as a start. Each system gets the nearest cycle
// that it can run.
func (r *retiming) admit(plans Plans) []*timing.Plan {
	admitted := make([]*timing.Plan, len(r.signals))
	inParallel(len(r.systems), func(k int) {
		s := r.systems[k]
		wanted := make([]*timing.Plan, len(s.members))
		var longest timing.Tenths
		for m, i := range s.members {
			wanted[m] = cmp.Or(plans[r.signals[i].signal.ID], r.signals[i].Orders[0].Plan)
			longest = max(longest, wanted[m].Cycle)
		}
		distance := func(cycle timing.Tenths) timing.Tenths { return max(cycle-longest, longest-cycle) }
		nearest := slices.SortedStableFunc(slices.Values(s.cycles), func(a, b timing.Tenths) int { return int(distance(a) - distance(b)) })
		for _, cycle := range nearest {
			fits := true
			for m, i := range s.members {
				admitted[i] = r.signals[i].admit(wanted[m], cycle)
				fits = fits && admitted[i] != nil
			}
			if fits {
				return
			}
		}
		for _, i := range s.members {
			admitted[i] = r.signals[i].Orders[0].Plan
		}
	})
	return admitted
}
