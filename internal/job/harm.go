package job

import (
	"cmp"
	"slices"

	"retime/coordination"
	"retime/internal/job/whatif"
	"retime/internal/rule"
	"retime/timing"
)

// A rise in delay is notable if it is at least so many seconds and so large a share. Seconds alone
// would list every congested junction, and the share alone every quiet one.
const (
	notableAtJunction timing.Seconds = 5
	notableAtApproach timing.Seconds = 10
	notableShare                     = 0.2
)

// A band is lost if it was wide enough for a few vehicles, and less than this share of it is left.
const (
	usefulBand timing.Seconds = 5
	bandLeft   float64        = 0.5
)

// Harm is what a total saving hides. Each list has the worst first.
type Harm struct {
	// OverBefore and OverAfter count the lane groups over capacity.
	OverBefore, OverAfter int
	// Overloaded are the lane groups that go over capacity, with their v/c.
	Overloaded []Loss
	// Junctions and Approaches are those whose delay rises notably, in seconds a vehicle.
	Junctions, Approaches []Loss
	// Crossings are those that stop fitting.
	Crossings []Misfit
	Parted    []Parted
	Bands     []LostBand
}

// Loss is a figure that gets worse at a junction, or at a place in it.
type Loss struct {
	Junction, Place string
	Before, After   float64
}

// Misfit is a crossing, or a phase's pedestrians, with less time than walk, flashing and clearance need.
type Misfit struct {
	Junction, Place string
	Has, Needs      timing.Seconds
}

// Parted are neighbours that shared a cycle, or a half cycle, and no longer do.
type Parted struct {
	Signals [2]string
	Cycles  [2]timing.Tenths
	apart   timing.Metres
}

// LostBand is one direction of a corridor, with its widths.
type LostBand struct {
	Corridor string
	// From and To are the ends of a stretch, in outbound order. They are empty for the whole corridor.
	From, To      string
	Inbound       bool
	Before, After timing.Seconds
}

// None reports whether nothing gets notably worse.
func (h Harm) None() bool {
	return len(h.Overloaded)+len(h.Junctions)+len(h.Approaches)+len(h.Crossings)+len(h.Parted)+len(h.Bands) == 0
}

// harmBetween compares two timings of the same signals.
func harmBetween(n *coordination.Network, before, after side) Harm {
	h := Harm{
		Crossings: newMisfits(before.evaluation.Findings, after.evaluation.Findings),
		Parted:    partedNeighbours(n, before.plans, after.plans),
		Bands:     lostBands(n, before.plans, after.plans),
	}
	for _, s := range n.Signals {
		was := before.evaluation.Signals[s.ID].Junctions
		is := after.evaluation.Signals[s.ID].Junctions
		for i := range min(len(was), len(is)) {
			h.compareCapacity(was[i], is[i])
			h.compareDelay(was[i], is[i])
		}
	}
	for _, losses := range [][]Loss{h.Overloaded, h.Junctions, h.Approaches} {
		slices.SortStableFunc(losses, func(a, b Loss) int { return cmp.Compare(b.After-b.Before, a.After-a.Before) })
	}
	return h
}

func (h *Harm) compareCapacity(was, is timing.JunctionPerformance) {
	earlier := map[timing.LaneGroupID]float64{}
	for _, g := range was.LaneGroups {
		earlier[g.ID] = g.VC
		if g.VC > 1 {
			h.OverBefore++
		}
	}
	for _, g := range is.LaneGroups {
		if g.VC <= 1 {
			continue
		}
		h.OverAfter++
		if earlier[g.ID] <= 1 {
			h.Overloaded = append(h.Overloaded, Loss{is.ID, g.ID.Bound.Bound() + " " + g.Turns, earlier[g.ID], g.VC})
		}
	}
}

func (h *Harm) compareDelay(was, is timing.JunctionPerformance) {
	if risesNotably(was.Measures, is.Measures, notableAtJunction) {
		h.Junctions = append(h.Junctions, Loss{is.ID, "", float64(was.Delay), float64(is.Delay)})
	}
	for i := range min(len(was.Approaches), len(is.Approaches)) {
		before := was.Approaches[i]
		after := is.Approaches[i]
		if risesNotably(before.Measures, after.Measures, notableAtApproach) {
			h.Approaches = append(h.Approaches, Loss{is.ID, after.Bound.Bound(), float64(before.Delay), float64(after.Delay)})
		}
	}
}

func risesNotably(before, after timing.Measures, least timing.Seconds) bool {
	return after.Flow > 0 && after.Delay-before.Delay >= max(least, notableShare*before.Delay)
}

// newMisfits takes the validator's word for which crossings fit.
func newMisfits(before, after []timing.Finding) []Misfit {
	known := map[[2]string]bool{}
	for _, f := range before {
		if f.Rule == rule.CrossingTime {
			known[[2]string{f.Junction, f.Place}] = true
		}
	}
	var misfits []Misfit
	for _, f := range after {
		if at := [2]string{f.Junction, f.Place}; f.Rule == rule.CrossingTime && !known[at] {
			known[at] = true
			misfits = append(misfits, Misfit{f.Junction, f.Place, timing.Seconds(f.Value), timing.Seconds(f.Limit)})
		}
	}
	slices.SortStableFunc(misfits, func(a, b Misfit) int { return cmp.Compare(b.Needs-b.Has, a.Needs-a.Has) })
	return misfits
}

// partedNeighbours lists the nearest first. A signal that runs free has no cycle to share. A standard
// that sets no distance has every link count.
func partedNeighbours(n *coordination.Network, before, after coordination.Plans) []Parted {
	within := n.Standard.Conventions.CommonCycleWithin
	var parted []Parted
	for _, pair := range neighbours(n) {
		a := pair.signals[0]
		b := pair.signals[1]
		if within > 0 && pair.apart > within {
			continue
		}
		if shareCycle(before[a.ID], before[b.ID]) && !shareCycle(after[a.ID], after[b.ID]) {
			cycles := [2]timing.Tenths{keptCycle(after[a.ID]), keptCycle(after[b.ID])}
			parted = append(parted, Parted{[2]string{a.ID, b.ID}, cycles, pair.apart})
		}
	}
	slices.SortStableFunc(parted, func(p, q Parted) int { return cmp.Compare(p.apart, q.apart) })
	return parted
}

// keptCycle is zero for a signal that runs free.
func keptCycle(p *timing.Plan) timing.Tenths {
	if p.Free {
		return 0
	}
	return p.Cycle
}

func shareCycle(p, q *timing.Plan) bool {
	return p != nil && q != nil && !p.Free && !q.Free && (p.Cycle == q.Cycle || p.Cycle == 2*q.Cycle || q.Cycle == 2*p.Cycle)
}

// lostBands covers corridors, and the stretches into which both timings divide them alike.
func lostBands(n *coordination.Network, before, after coordination.Plans) []LostBand {
	var lost []LostBand
	compare := func(at LostBand, was, is coordination.Bands) {
		for direction, bands := range [][2]coordination.Band{{was.Outbound, is.Outbound}, {was.Inbound, is.Inbound}} {
			at.Inbound = direction == 1
			at.Before = bands[0].Width
			at.After = bands[1].Width
			if at.Before >= usefulBand && float64(at.After/at.Before) < bandLeft {
				lost = append(lost, at)
			}
		}
	}
	now := coordination.MeasureBands(n, after)
	for i, was := range coordination.MeasureBands(n, before) {
		compare(LostBand{Corridor: was.Corridor}, was, now[i])
		for _, old := range (whatif.Corridor{Bands: was}).Stretches() {
			for _, stretch := range (whatif.Corridor{Bands: now[i]}).Stretches() {
				if slices.Equal(old.Junctions, stretch.Junctions) {
					from, to := old.Ends()
					compare(LostBand{Corridor: was.Corridor, From: from, To: to}, old.Bands, stretch.Bands)
				}
			}
		}
	}
	slices.SortStableFunc(lost, func(a, b LostBand) int { return cmp.Compare(b.Before-b.After, a.Before-a.After) })
	return lost
}
