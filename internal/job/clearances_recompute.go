package job

import (
	"cmp"
	"slices"

	"retime/coordination"
	"retime/internal/rule"
	"retime/timing"
)

// Recomputing only lengthens. A study cannot tell a level approach from one whose grade was never
// measured, and an agency may have reasons for a long clearance that no study holds. Whoever wants a
// shorter one takes the stated time out of the study.

// withStandardClearances returns the network as though the signals that are not locked had at least
// the yellows and all-reds of the standard. The running plans, with those times, are its present timing,
// so that a search which keeps today's timing does not keep today's short yellows.
func withStandardClearances(n *coordination.Network, running coordination.Plans) *coordination.Network {
	recomputed := *n
	recomputed.Signals = slices.Clone(n.Signals)
	for i, given := range n.Signals {
		s := *given
		s.Present = running[s.ID]
		if s.Present != nil && len(s.Present.Sequence) > 0 {
			s.Sequence = s.Present.Sequence
		}
		if !s.Locked || s.Present == nil {
			lengthenClearances(&s, n.Standard)
		}
		recomputed.Signals[i] = &s
	}
	return &recomputed
}

// lengthenClearances changes a copy of a signal, and nothing that it shares with the original.
func lengthenClearances(s *timing.Signal, std *timing.Standard) {
	today := *s
	rows, _ := ClearancesOf(s, s.Present, std)
	s.Phases = slices.Clone(s.Phases)
	for _, row := range rows {
		phase := s.Phase(row.Phase)
		phase.Yellow = row.Yellow.longest()
		phase.AllRed = row.AllRed.longest()
	}
	if s.Present == nil {
		return
	}
	s.Present = s.Present.Clone()
	for _, row := range rows {
		if t := s.Present.Phase(row.Phase); t != nil {
			t.Yellow = *cmp.Or(s.Phase(row.Phase).Yellow, &row.Yellow.Needed.Time)
			t.AllRed = *cmp.Or(s.Phase(row.Phase).AllRed, &row.AllRed.Needed.Time)
		}
	}
	makeRoom(&today, s, std)
}

// longest is the most of the stated, planned and needed times. It is nil where the study leaves the
// time to the standard, and no plan has more.
func (i Interval) longest() *timing.Tenths {
	longest := i.Needed.Time
	if i.New != nil {
		longest = max(longest, *i.New)
	}
	switch {
	case i.Present != nil:
		longest = max(longest, *i.Present)
	case longest == i.Needed.Time:
		return nil
	}
	return &longest
}

// makeRoom keeps longer clearances from taking a minimum green or a crossing from today's splits. It
// shares out today's cycle afresh. If that is too short, the crossings that would be lost are timed as
// though they had no push button, so that the new cycle holds them.
func makeRoom(today, lengthened *timing.Signal, std *timing.Standard) {
	before := timing.ValidateSafety(today, today.Present, std)
	after := timing.ValidateSafety(lengthened, lengthened.Present, std)
	lost := func(junction, place string) bool {
		return unfit(after, junction, place) && !unfit(before, junction, place)
	}
	harm := func(f timing.Finding) bool { return isError(f) || lost(f.Junction, f.Place) }
	if !slices.ContainsFunc(after, harm) {
		return
	}
	if !timing.HasErrors(before) {
		stretched := withGreensOf(today.Present, lengthened.Present)
		cycle := today.Present.Cycle.Seconds().RoundUp(timing.Second)
		if plan := timing.NewBounds(lengthened, stretched, std, true).Fit(stretched, cycle); plan != nil {
			plan.Offset = today.Present.Offset.Seconds().RoundUp(timing.Second).Mod(cycle)
			lengthened.Present = plan
			return
		}
	}
	if std.Conventions.KeepCrossings {
		recallPedestrians(lengthened, lost)
	}
}

// unfit reports whether the pedestrians of a phase or crossing lack time.
func unfit(findings []timing.Finding, junction, place string) bool {
	return slices.ContainsFunc(findings, func(f timing.Finding) bool {
		return f.Rule == rule.CrossingTime && f.Junction == junction && f.Place == place
	})
}

// withGreensOf returns a plan whose splits and cycle have grown, so that it has another's greens.
func withGreensOf(other, plan *timing.Plan) *timing.Plan {
	grown := plan.Clone()
	for i := range grown.Phases {
		grown.Phases[i].Split += other.Phases[i].Green() - grown.Phases[i].Green()
	}
	var barriers []timing.Tenths // the time of the slowest ring in each group
	for _, ring := range grown.Sequence {
		for b, group := range ring {
			var length timing.Tenths
			for _, id := range group {
				length += grown.Phase(id).Split
			}
			if b == len(barriers) {
				barriers = append(barriers, 0)
			}
			barriers[b] = max(barriers[b], length)
		}
	}
	grown.Cycle = 0
	for _, length := range barriers {
		grown.Cycle += length
	}
	return grown
}
