package whatif

import (
	"errors"
	"slices"

	"retime/timing"
)

// retime changes the plan of one signal.
func (s *Scenario) retime(c Change) error {
	plan, err := s.PlanAt(c.Junction)
	if err != nil {
		return err
	}
	signal, _ := s.signalAt(c.Junction)
	before := plan
	plan = plan.Clone()
	s.Plans[signal.ID] = plan
	value := timing.Seconds(c.Value).Tenths()
	if c.Kind == Offset || c.Kind == ControllerOffset {
		if plan.Free {
			return timing.Problem("%s runs free, so it has no offset; %s", c.Junction, howToCoordinate)
		}
		if c.Relative {
			value = (plan.Offset + value).Mod(plan.Cycle)
		}
		if value < 0 || value > plan.Cycle {
			return timing.Problem("%v s is outside the %v s cycle of %s", value, plan.Cycle, c.Junction)
		}
		if c.Kind == ControllerOffset && !c.Relative {
			// A controller takes whole seconds, and so does a plan, whatever tenths lie between their events.
			lag := plan.OffsetAt(c.Reference) - plan.Offset
			value -= (lag.Mod(plan.Cycle) + timing.Second/2) / timing.Second * timing.Second
		}
		plan.Offset = value.Mod(plan.Cycle)
		return nil
	}
	at, err := locate(plan, c.Phase)
	switch {
	case err != nil:
	case c.Kind == Swap:
		err = swap(plan.Sequence[at.ring][at.barrier], c.Phase)
	case c.Relative:
		err = lengthen(plan, at, value, c.From)
	default:
		err = lengthen(plan, at, value-plan.Phase(c.Phase).Split, c.From)
	}
	if err != nil {
		return timing.Problem("junction %s: %w", c.Junction, err)
	}
	if c.Kind == Split {
		followSplits(plan, before, c.Phase)
	}
	return nil
}

var howToCoordinate = timing.Say("optimize --coordinate-free gives it one, and --control pretimed tries fixed splits")

// followSplits keeps a free plan's maximum greens true to its new splits. The phase that was set, and
// any that gained, may now use all of its green. One that gave up only time that it spent waiting
// for the other ring keeps its maximum.
func followSplits(p, before *timing.Plan, set timing.PhaseID) {
	for i, t := range p.Phases {
		was := before.Phases[i].Split
		if t.Split != was && (t.ID == set || t.Split > was || t.MaxGreen >= t.Green()) {
			p.Phases[i].MaxGreen = 0
		}
	}
}

// slot is where a phase runs.
type slot struct {
	id            timing.PhaseID
	ring, barrier int
}

func locate(p *timing.Plan, id timing.PhaseID) (slot, error) {
	var ids []timing.PhaseID
	for r, ring := range p.Sequence {
		for b, group := range ring {
			if slices.Contains(group, id) && p.Phase(id) != nil {
				return slot{id, r, b}, nil
			}
			ids = append(ids, group...)
		}
	}
	return slot{}, timing.Problem("the plan has no phase %q, only %v", id, ids)
}

func swap(group []timing.PhaseID, id timing.PhaseID) error {
	if len(group) < 2 {
		return timing.Problem("phase %s is alone between its barriers", id)
	}
	i := min(slices.Index(group, id), len(group)-2)
	group[i], group[i+1] = group[i+1], group[i]
	return nil
}

// lengthen gives a phase time from another. If a barrier lies between them it moves, and
// the other rings follow.
func lengthen(p *timing.Plan, at slot, gain timing.Tenths, from timing.PhaseID) error {
	if from == "" {
		from = usualDonor(p, at)
	}
	if from == "" || from == at.id {
		return timing.Problem("no other phase can give time to phase %s", at.id)
	}
	donor, err := locate(p, from)
	if err != nil {
		return err
	}
	if donor.barrier == at.barrier && donor.ring != at.ring {
		return timing.Problem("phases %s and %s run side by side, so one cannot give time to the other", at.id, from)
	}
	if donor.barrier == at.barrier {
		return errors.Join(addToSplit(p, at.id, gain), addToSplit(p, from, -gain))
	}
	if err := addToBarrier(p, at, gain); err != nil {
		return err
	}
	return addToBarrier(p, donor, -gain)
}

func usualDonor(p *timing.Plan, at slot) timing.PhaseID {
	var beside, ring, elsewhere []timing.PhaseID
	for r := range p.Sequence {
		for b, group := range p.Sequence[r] {
			switch {
			case r == at.ring && b == at.barrier:
				beside = slices.DeleteFunc(slices.Clone(group), func(id timing.PhaseID) bool { return id == at.id })
			case r == at.ring:
				ring = append(ring, group...)
			case b != at.barrier:
				elsewhere = append(elsewhere, group...)
			}
		}
	}
	for _, choices := range [][]timing.PhaseID{beside, ring, elsewhere} {
		if id := mostElastic(p, choices); id != "" {
			return id
		}
	}
	return ""
}

// mostElastic picks a coordinated phase, or else the one with most green beyond its
// pedestrian times.
func mostElastic(p *timing.Plan, choices []timing.PhaseID) (best timing.PhaseID) {
	var most timing.Tenths
	for _, id := range choices {
		t := p.Phase(id)
		if t == nil {
			continue
		}
		spare := t.Green() - t.Walk - t.Flashing
		if slices.Contains(p.Coordinated, id) {
			spare += 2 * p.Cycle
		}
		if best == "" || spare > most {
			best, most = id, spare
		}
	}
	return best
}

func addToBarrier(p *timing.Plan, at slot, gain timing.Tenths) error {
	for r, ring := range p.Sequence {
		id := at.id
		if at.barrier >= len(ring) {
			continue
		}
		if r != at.ring {
			id = mostElastic(p, ring[at.barrier])
		}
		if id == "" {
			continue
		}
		if err := addToSplit(p, id, gain); err != nil {
			return err
		}
	}
	return nil
}

func addToSplit(p *timing.Plan, id timing.PhaseID, gain timing.Tenths) error {
	t := p.Phase(id)
	if t.Split += gain; gain < 0 && t.Green() <= 0 {
		return timing.Problem("a split of %v s leaves phase %s no green", t.Split, id)
	}
	return nil
}

// ErrShortCycle reports a cycle that cannot hold a signal's minimum times.
var ErrShortCycle = timing.Problem("too short for the minimum times")

func (s *Scenario) setCycle(cycle timing.Tenths) error {
	if len(s.Plans) > 0 && len(s.FreeSignals()) == len(s.Plans) {
		return timing.Problem("a signal that runs free has no cycle; %s", howToCoordinate)
	}
	halved := s.halfCycled()
	var least timing.Tenths
	var tightest string
	for _, signal := range s.Network.Signals {
		plan := s.Plans[signal.ID]
		if plan == nil || plan.Free || plan.Cycle == cycle || halved[signal.ID] && 2*plan.Cycle == cycle {
			continue
		}
		if !complete(signal, plan) {
			return timing.Problem("the plan of %s does not time each phase once, so it cannot be scaled", signal.ID)
		}
		bounds, own := timing.NewBounds(signal, plan, s.Network.Standard, false), cycle
		shortest := bounds.MinCycle()
		if halved[signal.ID] && cycle%(2*timing.Second) == 0 && cycle/2 >= shortest {
			own = cycle / 2
		}
		if shortest > max(own, least) {
			least, tightest = shortest, signal.ID
		}
		s.Plans[signal.ID] = bounds.Fit(plan, own)
	}
	if least > 0 {
		return timing.Problem("%v s is %w of %s, which need %v s", cycle, ErrShortCycle, tightest, least)
	}
	return nil
}

// halfCycled finds the signals that run twice in the cycle of a corridor.
func (s *Scenario) halfCycled() map[string]bool {
	signalAt := map[string]string{}
	for _, signal := range s.Network.Signals {
		for j := range signal.Junctions {
			if plan := s.Plans[signal.ID]; plan != nil && !plan.Free {
				signalAt[signal.Junctions[j].ID] = signal.ID
			}
		}
	}
	halved := map[string]bool{}
	for _, c := range s.Network.Corridors {
		var longest timing.Tenths
		for _, junction := range c.Junctions {
			if id, ok := signalAt[junction]; ok {
				longest = max(longest, s.Plans[id].Cycle)
			}
		}
		for _, junction := range c.Junctions {
			if id, ok := signalAt[junction]; ok && 2*s.Plans[id].Cycle == longest {
				halved[id] = true
			}
		}
	}
	return halved
}

// complete reports whether a plan times and runs, once each, the signal's phases that it does not omit.
func complete(signal *timing.Signal, p *timing.Plan) bool {
	run := slices.Concat(slices.Concat(p.Sequence...)...)
	untimed := func(id timing.PhaseID) bool { return p.Phase(id) == nil }
	return p.Cycle > 0 && len(run) > 0 && len(run)+len(signal.Omitted(p.Sequence)) == len(signal.Phases) &&
		len(p.Phases) == len(run) && !slices.ContainsFunc(run, untimed)
}
