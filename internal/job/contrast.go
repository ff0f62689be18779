package job

import (
	"maps"

	"retime/coordination"
	"retime/internal/job/whatif"
	"retime/timing"
)

// Contrast is a period's work beside the present timing, over the whole network.
type Contrast struct {
	Period string
	// Present and Work cover the signals that both time. If there are none, Present is nil and Work
	// covers all of its own. Work is nil if it has no plans.
	Present, Work *whatif.Outcome
	// Saving may be nil.
	Saving *Saving
	// Errors counts those of all the work, compared or not.
	Errors int
}

// Contrast judges a timing of the whole network on the study's own traffic and speeds.
func (p Period) Contrast(plans coordination.Plans) Contrast {
	c := Contrast{Period: p.ID}
	if len(plans) == 0 {
		return c
	}
	measure := func(plans, other coordination.Plans) *whatif.Outcome {
		common := maps.Clone(plans)
		maps.DeleteFunc(common, func(id string, _ *timing.Plan) bool { return other[id] == nil })
		return whatif.Scenario{Network: p.Network, Plans: common}.Measure()
	}
	c.Work = measure(plans, plans)
	c.Errors = c.Work.Errors()
	present := p.Network.Present()
	before := measure(present, plans)
	if len(before.Junctions) == 0 {
		return c
	}
	c.Present = before
	c.Saving = p.Today().Weigh(plans, c.Work.Evaluation)
	if len(before.Junctions) < len(c.Work.Junctions) {
		c.Work = measure(plans, present)
	}
	return c
}
