package web

import (
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/timing"
)

// act returns where the action had its effect.
func (b *Bench) act(q request, at position, r *reply) (_ position, err error) {
	next := b.now()
	switch q.Action {
	case actionShow:
	case actionChange:
		next, err = b.changed(at, q.Change)
		for _, left := range job.LeftFree(b.part(b.now(), at), whatif.Change{Kind: q.Change.Kind}) {
			r.Message = b.Sprintf("Note: %s.", left)
		}
	case actionDesign, actionBands, actionOffsets, actionOptimize:
		err = b.start(q, at)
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
	case actionReport:
		err = b.writeReport(r)
	case actionXLSX, actionCSV:
		err = b.writeSheets(r, q.Action)
	default:
		err = timing.Problem("unknown action %q", q.Action)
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
		return nil, timing.Problem("unknown change %q", c.Kind)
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
