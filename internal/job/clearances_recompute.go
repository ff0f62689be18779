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
	s.Present = cmp.Or(refitted(&today, s, std), s.Present)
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

// refitted shares out today's cycle afresh, where longer clearances would take a minimum green or a
// crossing from today's splits. It returns nil if they would not, or if the cycle cannot hold them.
func refitted(today, lengthened *timing.Signal, std *timing.Standard) *timing.Plan {
	before := timing.ValidateSafety(today, today.Present, std)
	after := timing.ValidateSafety(lengthened, lengthened.Present, std)
	if timing.HasErrors(before) || !timing.HasErrors(after) && unfitCrossings(after) <= unfitCrossings(before) {
		return nil
	}
	stretched := withGreensOf(today.Present, lengthened.Present)
	cycle := today.Present.Cycle.Seconds().RoundUp(timing.Second)
	for _, keepCrossings := range []bool{true, false} {
		if plan := timing.NewBounds(lengthened, stretched, std, keepCrossings).Fit(stretched, cycle); plan != nil {
			plan.Offset = today.Present.Offset.Seconds().RoundUp(timing.Second).Mod(cycle)
			return plan
		}
	}
	return nil
}

func unfitCrossings(findings []timing.Finding) int {
	n := 0
	for _, f := range findings {
		if f.Rule == rule.CrossingTime {
			n++
		}
	}
	return n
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

// scoreAsItRuns is the flow model's score of the running timing at the signals that have a new plan.
// The search's own is of that timing with the new clearances.
func (p Period) scoreAsItRuns(planned coordination.Plans) coordination.Score {
	running := coordination.Plans{}
	for id := range planned {
		running[id] = p.Running[id]
	}
	return coordination.Evaluate(p.Chosen, running).Model
}
