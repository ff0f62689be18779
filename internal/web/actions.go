package web

import (
	"context"
	"fmt"
	"strings"

	"retime/coordination"
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/rule"
	"retime/timing"
)

// answer carries out a request. An action that is refused changes nothing, and its reply says why.
func (b *Bench) answer(ctx context.Context, q request) (reply, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	var r reply
	var err error
	var shown *revision
	at := b.locate(q.View)
	if q.Action == actionPreview {
		shown, err = b.changed(at, q.Change)
	} else {
		at, err = b.act(ctx, q, at, &r)
		shown = b.now()
	}
	if err != nil {
		r.Message = b.Explain(err)
		r.Failed = true
		if q.Action == actionPreview {
			return r, nil // the page keeps the last position that was possible
		}
	}
	r.View, r.Regions, err = b.render(q, at, shown)
	return r, err
}

// act returns where the action had its effect.
func (b *Bench) act(ctx context.Context, q request, at position, r *reply) (_ position, err error) {
	next := b.now()
	switch q.Action {
	case actionShow:
	case actionChange:
		next, err = b.changed(at, q.Change)
		for _, left := range job.LeftFree(b.part(b.now(), at), whatif.Change{Kind: q.Change.Kind}) {
			r.Message = b.Sprintf("Note: %s.", left)
		}
	case actionBands, actionOffsets, actionOptimize:
		next, r.Message, err = b.optimise(ctx, at, q.Action)
	case actionDesign:
		next, r.Message = b.design(at)
	case actionReset:
		next = b.revise(at, b.part(b.base, at))
	case actionLock:
		if s := whatif.SignalAt(b.part(next, at).Network, q.View.Junction); s != nil {
			b.locked[s.ID] = !b.locked[s.ID]
		}
	case actionUndo:
		if b.at > 0 {
			b.at--
			return next.edited, nil
		}
	case actionRedo:
		if b.at+1 < len(b.history) {
			b.at++
			return b.now().edited, nil
		}
	case actionSave:
		err = b.save(r)
	case actionDownload:
		err = b.savePlan(r, true)
	default:
		err = fmt.Errorf("unknown action %q", q.Action)
	}
	if err == nil {
		b.commit(next)
	}
	return at, err
}

func (b *Bench) changed(at position, c change) (*revision, error) {
	switch c.Kind {
	case whatif.Speed:
		c.Value *= float64(b.Speed)
	case whatif.Offset, whatif.ControllerOffset, whatif.Split, whatif.Swap, whatif.Cycle:
	default:
		return nil, fmt.Errorf("unknown change %q", c.Kind)
	}
	part := b.part(b.now(), at)
	var reference timing.OffsetReference
	if s := whatif.SignalAt(part.Network, c.Junction); s != nil {
		reference = b.Study.Controllers[s.ID].OffsetReference
	}
	part, err := part.Apply(whatif.Change{
		Reference: reference,
		Kind:      c.Kind,
		Junction:  c.Junction,
		Phase:     c.Phase,
		From:      c.From,
		Value:     c.Value,
		Relative:  c.Relative,
	})
	if err != nil {
		return nil, timing.Problem("Not changed: %s", err)
	}
	return b.revise(at, part), nil
}

// optimise retimes the signals of a place that are not locked.
func (b *Bench) optimise(ctx context.Context, at position, goal action) (*revision, string, error) {
	part := b.part(b.now(), at)
	locks := job.WithLocks(part.Network, func(s *timing.Signal) bool { return b.locked[s.ID] })
	result, err := retime(ctx, job.On(whatif.Scenario{Network: locks, Plans: part.Plans}), goal)
	if err != nil {
		return nil, "", timing.Problem("Not changed: %s", err)
	}
	next := b.revise(at, whatif.Scenario{Network: part.Network, Plans: result.Plans})
	said := []string{b.Label("The signals that are not locked were retimed.")}
	if next == b.now() {
		said[0] = b.Label("No better timing was found.")
	}
	for _, f := range result.Findings {
		if f.Rule == rule.NotRetimed {
			said = append(said, b.Sprintf("%s: %s", f.Junction, f.Message)+".")
		}
	}
	return next, strings.Join(said, " "), nil
}

func retime(ctx context.Context, p job.Period, goal action) (*job.Retimed, error) {
	if goal == actionBands {
		return p.Coordinate(coordination.CoordinateOptions{})
	}
	var options job.OptimizeOptions
	options.OffsetsOnly = goal == actionOffsets
	best, err := p.Optimize(ctx, options)
	if err != nil {
		return nil, err
	}
	return best.Retimed, ctx.Err()
}
