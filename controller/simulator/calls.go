package simulator

import (
	"slices"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/timing"
)

// Detect says which phases, by number, have vehicles on their detectors and pedestrians at
// their buttons, from the next cycle until it is called again. At first an actuated signal has
// vehicles on every phase, a pretimed one has none, and nobody presses a button.
func (c *Controller) Detect(vehicles, pedestrians []int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.advance()
	c.vehicles, c.pedestrians = slices.Clone(vehicles), slices.Clone(pedestrians)
}

// callsOn returns what calls a phase in a pattern. Steady traffic acts as a maximum recall does.
func (c *Controller) callsOn(pattern, phase int) asc.Recall {
	detected := asc.Recall{Pedestrians: slices.Contains(c.pedestrians, phase)}
	if slices.Contains(c.vehicles, phase) {
		detected.Vehicles = timing.RecallMax
	}
	return asc.RecallIn(c.db, asc.SplitTable(c.db, pattern), phase).With(detected)
}

// timeUsed returns how long a phase that is called runs, with a maximum green from some object or none.
func (c *Controller) timeUsed(pattern, phase int, maximum string) timing.Tenths {
	calls, used := c.callsOn(pattern, phase), asc.VehicleService(c.db, phase)
	if calls.Vehicles == timing.RecallMax {
		if maximum == "" {
			return day
		}
		used += max(asc.Time(c.db, maximum, phase)-asc.Time(c.db, mib.MinimumGreen, phase), 0)
	}
	if calls.Pedestrians {
		used = max(used, asc.PedestrianService(c.db, phase))
	}
	return used
}

// skipUncalled returns q without the phases that nothing calls. Its main phases always run.
func (c *Controller) skipUncalled(pattern int, q timing.Sequence, main []timing.PhaseID) timing.Sequence {
	q = q.Clone()
	for _, ring := range q {
		for b := range ring {
			ring[b] = slices.DeleteFunc(ring[b], func(id timing.PhaseID) bool {
				return !slices.Contains(main, id) && !c.callsOn(pattern, asc.Number(id)).Calls()
			})
		}
	}
	return q
}

// actuate cuts each split to what its calls use, and gives the rest to the coordinated phases.
func (c *Controller) actuate(pattern int, plan *timing.Plan) {
	plan.Coordinated = asc.Coordinated(plan)
	plan.Sequence = c.skipUncalled(pattern, plan.Sequence, plan.Coordinated)
	maximum, _ := asc.Maximum(c.db, pattern)
	for i, t := range plan.Phases {
		if !slices.Contains(plan.Coordinated, t.ID) {
			plan.Phases[i].Split = min(t.Split, c.timeUsed(pattern, asc.Number(t.ID), maximum))
		}
	}
	lengthen(plan, plan.Cycle-asc.CriticalPath(plan.Sequence, splitsOf(plan)))
}

// programRecalls gives a pattern the split modes that its plan needs.
func (c *Controller) programRecalls(pattern int, signal *timing.Signal, plan *timing.Plan) {
	for _, t := range plan.Phases {
		phase := signal.Phase(t.ID).Number
		c.set(mib.SplitMode, c.fitted(asc.NeededRecall(c.db, signal, t), phase, t.Split).Mode(), pattern, phase)
	}
}

// fitted drops a pedestrian recall that a split cannot hold. A timing from the street may be
// too short for its crossing, and yet it does not run free.
func (c *Controller) fitted(recall asc.Recall, phase int, split timing.Tenths) asc.Recall {
	if recall.Pedestrians && split < asc.PedestrianService(c.db, phase) {
		return asc.Recall{Vehicles: max(recall.Vehicles, timing.RecallMin)}
	}
	return recall
}

// programActuation sets what all patterns share: detectors, the force-off mode and, at a signal
// that is meant to run free, the recalls of the phases themselves.
func (c *Controller) programActuation(signal *timing.Signal, plan *timing.Plan) {
	c.mainStreet = asc.Coordinated(asc.Numbered(signal, plan))
	if signal.Control != timing.Pretimed {
		c.vehicles = asc.Enabled(c.db)
	}
	if fixed, floating := asc.ForceOffs(signal, plan); len(floating) > len(fixed) {
		c.set(mib.ForceMode, mib.ForceFloating)
	}
	if !plan.Free && !slices.ContainsFunc(c.config.Target.Schedule, func(e asc.Event) bool { return e.Pattern == mib.PatternFree }) {
		return
	}
	for _, phase := range signal.Phases {
		recall := asc.StatedRecall(c.db, signal, &phase)
		for _, p := range c.config.Target.Periods {
			if p.Plan != nil && p.Plan.Phase(phase.ID) != nil {
				recall = c.fitted(recall, phase.Number, p.Plan.Phase(phase.ID).Split)
			}
		}
		c.set(mib.PhaseOptions, mib.OptionEnabled|recall.Options(), phase.Number)
	}
}
