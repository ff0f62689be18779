package flow

import (
	"math"

	"retime/timing"
)

// Profile is the traffic of a lane group over one period, from time zero on the common clock.
type Profile struct {
	Step                        float64
	Arrivals, Departures, Queue []float64
	Overflow                    float64
}

// Profile returns a lane group's traffic, and false if it has none.
func (s *State) Profile(id timing.LaneGroupID) (Profile, bool) {
	at, ok := s.lanes[id]
	if !ok || s.lane(at).flow == 0 {
		return Profile{}, false
	}
	n := s.links[at.link].node
	clock, f := s.lights[n], &s.flows[at.link].lanes[at.lane]
	origin := int(math.Round(float64(s.offsets[n].Mod(clock.period).Seconds()) / clock.step))
	common := func(local profile) []float64 {
		shifted := make([]float64, len(local))
		for t, value := range local {
			shifted[(t+origin)%len(local)] = float64(value)
		}
		return shifted
	}
	return Profile{clock.step, common(f.in), common(f.out), common(f.queue), f.overflow}, true
}

// Arrivals describes the traffic of a node's lane groups that comes from other signals.
func (s *State) Arrivals(n int) map[timing.LaneGroupID]timing.Arrivals {
	arrivals := map[timing.LaneGroupID]timing.Arrivals{}
	clock := s.lights[n]
	local := *clock.plan
	local.Offset = 0
	p := painter{lights: clock, signal: s.Nodes[n].Signal, std: s.std, line: timing.NewTimeline(s.Nodes[n].Signal, &local)}
	green := make(profile, clock.steps)
	for _, l := range s.Nodes[n].links {
		for k := range s.links[l].lanes {
			own := &s.links[l].lanes[k]
			taps := s.links[l].inlets[own.inlet].taps
			if own.flow == 0 || taps == nil {
				continue
			}
			p.paint(green, own, p.line.Turns[own.firstTurn+own.Main].Greens)
			var onGreen, all float64
			for t, arriving := range s.flows[l].lanes[k].in {
				onGreen += float64(arriving * green[t])
				all += float64(arriving)
			}
			arrivals[own.ID] = timing.Arrivals{OnGreen: min(onGreen/all, 1), Filtering: s.filtering(own, taps)}
		}
	}
	return arrivals
}

// filtering is I = 1 − 0.91·Xu^2.68 (HCM equation 19-6), which holds within 1 km of a signal.
func (s *State) filtering(own *lane, taps []tap) float64 {
	const isolated = 1000 // m
	if own.Approach.Length > isolated {
		return 1
	}
	var saturation float64
	for _, t := range taps {
		saturation += t.share * min(s.lane(t.laneRef).flow/max(s.flows[t.link].lanes[t.lane].capacity, 1e-9), 1)
	}
	return max(1-0.91*math.Pow(saturation, 2.68), 0.09)
}
