package job

import (
	"maps"
	"math"
	"slices"

	"retime/coordination"
	"retime/internal/field/events"
	"retime/internal/study"
	"retime/timing"
)

// shifted returns plans in which some signals run so many seconds later.
func shifted(plans coordination.Plans, signals []*timing.Signal, seconds []int) coordination.Plans {
	moved := maps.Clone(plans)
	for i, s := range signals {
		plan := plans[s.ID].Clone()
		plan.Offset = (plan.Offset + timing.Tenths(seconds[i])*timing.Second).Mod(plan.Cycle)
		moved[s.ID] = plan
	}
	return moved
}

// predict says what a chain's shifts do to each measured link. Link Pivot takes a platoon to leave the signal
// upstream as it did. But that signal's own arrivals move too: traffic that queued and left with the start
// of green now rolls through later. The flow model gives the size of that, as the difference between its
// share on green with every link moved and with this link alone.
func (v *pivoter) predict(signals []*timing.Signal, links []events.Link, shifts []int, route coordination.Route) (predicted []PivotLink) {
	network := study.Subset(v.Network, slices.Collect(maps.Keys(JunctionsOf(signals))))
	before := plansOf(network, v.plans)
	all := coordination.Evaluate(network, shifted(before, signals, shifts))
	for i, link := range links {
		if link.Tied {
			continue
		}
		from, to := signals[i], signals[i+1]
		later := events.Nearest(events.Time(shifts[i]-shifts[i+1])*events.Second, events.FromTenths(before[from.ID].Cycle))
		p := PivotLink{Corridor: route.Corridor, From: from.ID, To: to.ID, Link: link, Later: int(later / events.Second)}
		alone := coordination.Evaluate(network, shifted(before, signals[:i+1], slices.Repeat([]int{p.Later}, i+1)))
		share := func(f events.Profile, later int, path coordination.Path, from, to *timing.Signal) float64 {
			stop, found := stopAfter(path, from.ID, to.ID)
			if !found || f.Flow() == 0 {
				return 0
			}
			reshaped := modelOnGreen(to, stop, all) - modelOnGreen(to, stop, alone)
			if math.IsNaN(reshaped) { // the study has no volumes there
				reshaped = 0
			}
			return min(max(f.OnGreen(later)/f.Flow()+reshaped, 0), 1)
		}
		p.Outbound = share(link.Onward, p.Later, route.Outbound, from, to)
		p.Inbound = share(link.Back, -p.Later, route.Inbound, to, from)
		predicted = append(predicted, p)
	}
	return predicted
}

// stopAfter finds the stop line at which a path reaches one signal from another.
func stopAfter(path coordination.Path, from, to string) (coordination.Stop, bool) {
	for i := 1; i < len(path); i++ {
		if path[i-1].Signal == from && path[i].Signal == to {
			return path[i], true
		}
	}
	return coordination.Stop{}, false
}

// modelOnGreen is the model's share on green of the lane groups that carry a stop's movement.
func modelOnGreen(signal *timing.Signal, stop coordination.Stop, e *coordination.Evaluation) float64 {
	var flow, onGreen float64
	for j, junction := range e.Signals[signal.ID].Junctions {
		for _, g := range junction.LaneGroups {
			if g.ID.Junction == stop.Junction && g.ID.Bound == stop.Movement.Bound &&
				signal.Junctions[j].Approach(g.ID.Bound).Lanes[g.ID.Index].Carries(stop.Movement.Turn) {
				flow += float64(g.Flow)
				onGreen += float64(g.Flow) * g.OnGreen
			}
		}
	}
	return onGreen / flow
}
