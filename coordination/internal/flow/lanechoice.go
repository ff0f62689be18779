package flow

import "retime/timing"

// Through drivers leave a lane that is held up for one that is not. Their shares of the lanes were set
// before any plan was known, so the overflow is priced anew as though they had evened out the degrees of
// saturation (HCM chapter 31): x = Σ flow / Σ capacity, over the lanes whose turns alone are below that.

// findLaneChoice notes the full lanes among which an approach's through drivers are free to choose.
func (l *link) findLaneChoice() {
	for k := range l.lanes {
		own := &l.lanes[k]
		for t, turn := range own.Group.Turns {
			if turn.Turn == timing.Through && turn.Share == nil && own.Group.Storage <= 0 && own.flow > 0 {
				own.captive = own.flow - perSecond(own.Turns[t].Flow)
				l.throughLanes = append(l.throughLanes, k)
			}
		}
	}
	if len(l.throughLanes) < 2 {
		l.throughLanes = nil
	}
}

// evenOut prices the overflow of the through lanes at their common degree of saturation.
func (l *link) evenOut(f *linkFlow) {
	if l.throughLanes == nil {
		return
	}
	var flow, capacity float64
	for _, k := range l.throughLanes {
		flow += l.lanes[k].flow
		capacity += f.lanes[k].capacity
	}
	common := flow / max(capacity, trickle)
	for _, k := range l.throughLanes {
		if own := &l.lanes[k]; own.captive > common*f.lanes[k].capacity {
			flow -= own.captive
			capacity -= f.lanes[k].capacity
		}
	}
	common = max(flow, 0) / max(capacity, trickle)
	for _, k := range l.throughLanes {
		own := &l.lanes[k]
		lane := &f.lanes[k]
		carried := max(common*lane.capacity, own.captive, trickle)
		// The lane's own flow against this capacity has the same degree of saturation.
		alike := lane.capacity * own.flow / carried
		overflow := lane.overflowWith(own, alike) * carried / own.flow
		lane.cost.Delay += overflow - lane.overflow
		lane.overflow = overflow
	}
}
