package utdf

import (
	"cmp"
	"slices"

	"retime/timing"
)

func (c *controller) runsFree() bool {
	return c.control == timing.Actuated || c.control == timing.SemiActuated
}

// controlUnder is the Control Type that runs a plan.
func (c *controller) controlUnder(plan *timing.Plan) timing.Control {
	switch {
	case plan.Free == c.runsFree():
		return c.control
	case plan.Free:
		return timing.Actuated
	}
	return timing.ActuatedCoordinated
}

// present is the file's timing as a study gives it, mode and maximum greens included. It may be nil.
func (c *controller) present() *timing.Plan {
	if c.plan == nil || !c.runsFree() {
		return c.plan
	}
	plan := c.plan.Clone()
	plan.Free = true
	for i, p := range c.phases {
		plan.Phases[i].MaxGreen = tenths(p.MaxGreen)
		plan.Phases[i] = p.withoutRepeats(plan.Phases[i], true)
	}
	return plan
}

// withoutRepeats clears the settings that say what the file or the split says already, so that
// two ways of stating one timing compare as equal.
func (p *phase) withoutRepeats(t timing.PhaseTime, free bool) timing.PhaseTime {
	if t.Passage == tenths(p.Passage) {
		t.Passage = 0
	}
	if p.MinGreen != nil && t.MinGreen == tenths(*p.MinGreen) {
		t.MinGreen = 0
	}
	if !free || t.MaxGreen == t.Green() {
		t.MaxGreen = 0
	}
	return t
}

// atMaximums lays a free plan out as Synchro does: each phase at its maximum green, and the last
// of a short ring resting until the barrier. UTDF has no record for a split apart from that.
func atMaximums(given *timing.Plan) *timing.Plan {
	plan := given.Clone()
	for i, t := range plan.Phases {
		plan.Phases[i].MaxGreen = cmp.Or(t.MaxGreen, t.Green())
		plan.Phases[i].Split += plan.Phases[i].MaxGreen - t.Green()
	}
	length := func(group []timing.PhaseID) (sum timing.Tenths) {
		for _, id := range group {
			sum += plan.Phase(id).Split
		}
		return sum
	}
	plan.Cycle = 0
	for b := range plan.Sequence[0] {
		var longest timing.Tenths
		for _, ring := range plan.Sequence {
			longest = max(longest, length(ring[b]))
		}
		for _, ring := range plan.Sequence {
			if group := ring[b]; len(group) > 0 {
				plan.Phase(group[len(group)-1]).Split += longest - length(group)
			}
		}
		plan.Cycle += longest
	}
	plan.Offset = plan.Offset.Mod(plan.Cycle)
	return plan
}

// writeActuation writes the mode, and the passage times and minimum greens that a plan sets.
func (e *editor) writeActuation(n *node, c *controller, plan *timing.Plan) {
	if control := c.controlUnder(plan); control != c.control {
		e.set(n, controlType, 0, timing.Tenths(control)*timing.Second)
	}
	for i, t := range plan.Phases {
		if t.Passage > 0 {
			e.set(n, vehExt, c.phases[i].Number, t.Passage)
		}
		if t.MinGreen > 0 {
			e.set(n, minGreen, c.phases[i].Number, t.MinGreen)
		}
	}
}

// sameButForOffset reports whether a plan only moves another on the clock.
func sameButForOffset(plan, other *timing.Plan) bool {
	if other == nil {
		return false
	}
	moved := *plan
	moved.Offset = other.Offset
	return SameTiming(&moved, other)
}

// writeMeanGreens replaces Synchro's ActGreen, where the file has it, with the plan's mean greens
// under the file's own traffic.
func (e *editor) writeMeanGreens(n *node, c *controller, plan *timing.Plan) error {
	if n.rows[actGreen] == nil {
		return nil
	}
	built, err := e.study()
	if err != nil {
		return err
	}
	var means []timing.Seconds
	signals := built.Periods[0].Network.Signals
	if i := slices.IndexFunc(signals, func(s *timing.Signal) bool { return s.ID == c.name }); i >= 0 {
		signal := *signals[i]
		signal.Control = c.controlUnder(plan)
		means = timing.NewActuation(&signal, timing.Streams(&signal, built.Standard), built.Standard).Mean(plan).Greens
	}
	for i, t := range plan.Phases {
		green := t.Green()
		if means != nil {
			green = means[i].Tenths()
		}
		e.read(n, actGreen, &e.old)
		if number := c.phases[i].Number; e.old.filled[number] {
			e.set(n, actGreen, number, green)
		}
	}
	return nil
}
