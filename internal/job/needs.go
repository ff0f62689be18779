package job

import (
	"slices"

	"retime/internal/rule"
	"retime/timing"
)

// Need is what one phase's split has to hold, and what is wrong with the phase.
type Need struct {
	// Minimum is the split that its minimum and safety greens need, with their clearance. Pedestrians is
	// the split that walk, flashing and clearance need, or zero. Both take the other splits as they are.
	Minimum, Pedestrians timing.Tenths
	// VC is the highest of the lane groups that depend on it, or zero without any.
	VC       float64
	Findings []timing.Finding
}

// Needs returns those of each of a plan's phases. The findings may be of any signals.
func Needs(s *timing.Signal, plan *timing.Plan, std *timing.Standard, results timing.Performance, findings []timing.Finding) map[timing.PhaseID]*Need {
	n := needs{signal: s, plan: plan, of: map[timing.PhaseID]*Need{}, causes: map[[2]string][]timing.PhaseID{}}
	for _, t := range plan.Phases {
		n.of[t.ID] = &Need{}
		n.causes[[2]string{s.ID, "phase " + string(t.ID)}] = []timing.PhaseID{t.ID}
	}
	line := timing.NewTimeline(s, plan)
	n.addGreens(line, std)
	n.addWalks(line)
	n.addTraffic(results)
	for _, f := range findings {
		for _, id := range n.causes[[2]string{f.Junction, f.Place}] {
			if need := n.of[id]; need != nil {
				need.Findings = append(need.Findings, f)
			}
		}
	}
	return n.of
}

// OfSplit reports whether a finding is one that another split could mend.
func OfSplit(f timing.Finding) bool {
	return slices.Contains([]string{rule.ShortSplit, rule.SafetyGreen, rule.CrossingTime, rule.SlowWalker, rule.Overload,
		rule.Spillback}, f.Rule)
}

type needs struct {
	signal *timing.Signal
	plan   *timing.Plan
	of     map[timing.PhaseID]*Need
	causes map[[2]string][]timing.PhaseID // by a finding's junction and place
}

func (n needs) addGreens(line *timing.Timeline, std *timing.Standard) {
	vehicles := map[timing.PhaseID]bool{}
	for j := range n.signal.Junctions {
		for _, a := range n.signal.Junctions[j].Approaches {
			for g := range a.Lanes {
				for _, turn := range a.Lanes[g].Turns {
					for _, id := range slices.Concat(turn.Protected, turn.Permitted) {
						vehicles[id] = true
					}
				}
			}
		}
	}
	for _, t := range n.plan.Phases {
		green := t.MinGreen
		if phase := n.signal.Phase(t.ID); phase != nil && phase.MinGreen != nil {
			green = max(green, *phase.MinGreen)
		} else if vehicles[t.ID] {
			green = max(green, std.MinGreen)
		}
		n.of[t.ID].Minimum = t.LPI + green + t.Yellow + t.AllRed
	}
	for _, turn := range line.Turns {
		for _, g := range turn.Greens {
			if t := n.plan.Phase(g.Last); t != nil && !turn.Free && g.First == g.Last && g.Length > 0 {
				n.of[t.ID].Minimum = max(n.of[t.ID].Minimum, t.Split-g.Length+std.SafetyGreen)
			}
		}
	}
}

func (n needs) addWalks(line *timing.Timeline) {
	crossed := map[timing.PhaseID]bool{}
	for i, c := range crossingsOf(n.signal) {
		n.causes[[2]string{line.Crossings[i].Junction, "crossing " + c.ID}] = c.Phases
		for _, id := range c.Phases {
			crossed[id] = true
		}
		for _, w := range line.Crossings[i].Walks {
			if w.Length < line.Cycle {
				n.addWalk(w)
			}
		}
	}
	for _, t := range n.plan.Phases {
		if !crossed[t.ID] && t.Walk+t.Flashing > 0 {
			n.of[t.ID].Pedestrians = t.Walk + t.Flashing + t.Yellow + t.AllRed
		}
	}
}

// addWalk lets a walk that spans phases take what it lacks from either end.
func (n needs) addWalk(w timing.Walk) {
	first, last := n.plan.Phase(w.First), n.plan.Phase(w.Last)
	need := max(first.Walk, timing.Second) + last.Flashing + w.Buffer
	has := w.Length + w.Flashing + w.Buffer
	if first == last {
		has = first.Split
	}
	for _, t := range []*timing.PhaseTime{first, last} {
		n.of[t.ID].Pedestrians = max(n.of[t.ID].Pedestrians, t.Split+need-has)
	}
}

func (n needs) addTraffic(results timing.Performance) {
	for j, junction := range results.Junctions {
		for _, g := range junction.LaneGroups {
			lanes := &n.signal.Junctions[j].Approach(g.ID.Bound).Lanes[g.ID.Index]
			phases := phasesBehind(lanes)
			n.causes[[2]string{junction.ID, g.ID.Bound.Bound() + " " + lanes.Name()}] = phases
			for _, id := range phases {
				if need := n.of[id]; need != nil {
					need.VC = max(need.VC, g.VC)
				}
			}
		}
	}
}

// phasesBehind returns the phases on which a lane group depends: those of its through traffic if it
// has any, and those that protect it rather than those that only permit it.
func phasesBehind(g *timing.LaneGroup) []timing.PhaseID {
	var protected, permitted []timing.PhaseID
	for _, turn := range g.Turns {
		if turn.Turn == timing.Through || !g.Carries(timing.Through) {
			protected = append(protected, turn.Protected...)
			permitted = append(permitted, turn.Permitted...)
		}
	}
	if len(protected) == 0 {
		protected = permitted
	}
	slices.Sort(protected)
	return slices.Compact(protected)
}
