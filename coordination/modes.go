package coordination

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"retime/internal/rule"
	"retime/timing"
)

// Whether a signal runs free or is coordinated is the engineer's choice. The optimiser keeps each mode,
// and says where the other would clearly do better.

// retimeFree gives each free signal the design's settings, if the jury finds them better than today's.
func (r *retiming) retimeFree(plans []*timing.Plan) {
	trial := slices.Clone(plans)
	var tried []int
	for i, c := range r.signals {
		if c.settings != nil {
			trial[i] = c.settings
			tried = append(tried, i)
		}
	}
	if tried == nil {
		return
	}
	j := r.jury()
	before := j.rate(plans)
	after := j.rate(trial)
	for _, i := range tried {
		c := &r.signals[i]
		c.Locked = false
		c.Fixed = false
		c.priceWaits(r.Standard, 1)
		if j.judge([]int{i}, before, after) == accepted && (c.Breach == nil || c.Breach(c.settings) == 0) {
			plans[i] = c.settings
		}
	}
}

// Another mode is advised only if it saves this share of the index at the signal, and this many
// vehicle-hours an hour, at the signal and its neighbours together.
const (
	clearShare  = 0.15
	clearSaving = 1
)

// otherMode is the best that a signal does in the mode that it does not run.
type otherMode struct {
	plan   *timing.Plan
	saving float64
}

// weighModes tries each actuated signal in its other mode, while its neighbours keep their plans.
func (r *retiming) weighModes(ctx context.Context, plans []*timing.Plan) {
	others := make([]otherMode, r.planned)
	inParallel(r.planned, func(i int) {
		if c := &r.signals[i]; c.signal.Control != timing.Pretimed && !c.held && !c.uncounted && ctx.Err() == nil {
			others[i] = r.tryOtherMode(i, plans)
		}
	})
	var toFree []int
	for i, other := range others {
		switch {
		case other.plan == nil:
		case other.plan.Free:
			toFree = append(toFree, i)
		default:
			r.findings = append(r.findings, timing.Finding{Severity: timing.Warning, Rule: rule.OtherMode, Junction: r.signals[i].signal.ID, Value: other.saving,
				Message: timing.Say("it stays free, but would save about %.0f vehicle-hours an hour on its neighbours' %s s cycle; --coordinate-free tries that",
					other.saving, other.plan.Cycle)})
		}
	}
	if toFree != nil {
		r.findings = append(r.findings, r.betterFree(toFree, others))
	}
}

// betterFree is one finding for all the signals that would do better free. It names those that gain most.
func (r *retiming) betterFree(signals []int, others []otherMode) timing.Finding {
	const mostNamed = 6
	slices.SortStableFunc(signals, func(a, b int) int { return cmp.Compare(others[b].saving, others[a].saving) })
	var names []string
	for _, i := range signals[:min(len(signals), mostNamed)] {
		names = append(names, r.signals[i].signal.ID)
	}
	if len(signals) > mostNamed {
		names = append(names, fmt.Sprintf("… (+%d)", len(signals)-mostNamed))
	}
	most := others[signals[0]].saving
	return timing.Finding{Severity: timing.Warning, Rule: rule.OtherMode, Junction: names[0], Value: most,
		Message: timing.Say("running free would save up to %.0f vehicle-hours an hour at each of: %s; no band can pass a free signal, so the plan keeps the cycle",
			most, strings.Join(names, ", "))}
}

// tryOtherMode returns no plan unless the saving is clear.
func (r *retiming) tryOtherMode(i int, plans []*timing.Plan) (best otherMode) {
	const offsetsTried = 12
	nodes := append([]int{i}, r.model.Nodes[i].Neighbours...)
	model := r.model.Subset(nodes)
	near := make([]*timing.Plan, len(nodes))
	for k, n := range nodes {
		near[k] = plans[n]
	}
	state := model.NewState(near, float64(r.stopPenalty))
	present := state.Index()
	best.saving = max(clearShare*state.IndexAt(0), clearSaving)
	for _, plan := range r.inOtherMode(r.signals[i].signal, near) {
		near[0] = plan
		state = model.NewState(near, float64(r.stopPenalty))
		least := state.Index()
		for k := 1; k < offsetsTried && !plan.Free; k++ {
			least = min(least, state.Shift([]int{0}, plan.Cycle*timing.Tenths(k)/offsetsTried))
			state.Undo()
		}
		if present-least > best.saving {
			best = otherMode{plan, present - least}
		}
	}
	return best
}

// inOtherMode designs a signal, whose plan comes first, to run free, or else on each cycle of its neighbours.
func (r *retiming) inOtherMode(s *timing.Signal, near []*timing.Plan) (plans []*timing.Plan) {
	if !near[0].Free {
		if free := timing.DesignFree(s, r.Standard, timing.DesignOptions{Limits: r.Cycle}).Plan; free != nil {
			plans = append(plans, free)
		}
		return plans
	}
	for _, other := range near[1:] {
		if other.Free || slices.ContainsFunc(plans, func(p *timing.Plan) bool { return p.Cycle == other.Cycle }) {
			continue
		}
		if plan := timing.Design(s, r.Standard, timing.DesignOptions{Cycle: other.Cycle}).Plan; plan != nil && plan.Cycle == other.Cycle {
			plans = append(plans, plan)
		}
	}
	return plans
}
