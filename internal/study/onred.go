package study

import (
	"cmp"
	"slices"

	"retime/timing"
)

// The values of `turns_on_red`.
const (
	// OnRedRight lets every right turn go on red, at a junction whose lanes list no `on_red`.
	OnRedRight = "right"
	// OnRedListed lets only the turns that a lane group lists go on red.
	OnRedListed = "listed"
)

// allowRightOnRed gives a junction the right turns on red that the law allows where no sign forbids
// them. Unless the study says so, it assumes none beside a stage for pedestrians alone.
func (b *builder) allowRightOnRed(s *site) {
	stated := cmp.Or(s.TurnsOnRed, b.doc.TurnsOnRed)
	switch {
	case s.owner == nil, stated == OnRedListed, s.listsOnRed():
		return
	case stated == "" && (!b.study.Standard.RightOnRed || s.hasPhaseWithoutVehicles()):
		return
	}
	for i := range s.layout.Approaches {
		turn := kerbsideRightTurn(&s.layout.Approaches[i])
		if turn == nil || turn.Free {
			continue
		}
		turn.OnRed = true
		if stated == "" {
			b.assume(timing.Say("right turns may go on red; where a sign or the law forbids that, give the junction or the study `turns_on_red: listed`"))
		}
	}
}

func (s *site) listsOnRed() bool {
	return slices.ContainsFunc(s.Approaches, func(a Approach) bool {
		return slices.ContainsFunc(a.Lanes, func(g Lanes) bool { return len(g.OnRed) > 0 })
	})
}

func (s *site) hasPhaseWithoutVehicles() bool {
	var serving []timing.PhaseID
	for _, a := range s.layout.Approaches {
		for _, g := range a.Lanes {
			for _, turn := range g.Turns {
				serving = slices.Concat(serving, turn.Protected, turn.Permitted)
			}
		}
	}
	return slices.ContainsFunc(s.owner.signal.Phases, func(p timing.Phase) bool { return !slices.Contains(serving, p.ID) })
}

// kerbsideRightTurn returns the right turn of an approach's outermost lane group, or nil if it has none.
func kerbsideRightTurn(a *timing.Approach) *timing.LaneTurn {
	if len(a.Lanes) == 0 {
		return nil
	}
	outermost := slices.MaxFunc(a.Lanes, func(g, h timing.LaneGroup) int {
		return cmp.Or(cmp.Compare(g.Turns[len(g.Turns)-1].Turn, h.Turns[len(h.Turns)-1].Turn), cmp.Compare(g.Turns[0].Turn, h.Turns[0].Turn))
	})
	last := &outermost.Turns[len(outermost.Turns)-1]
	if !last.Turn.Rightward() {
		return nil
	}
	return last
}
