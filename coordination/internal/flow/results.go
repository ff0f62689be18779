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
	clock := s.lights[n]
	f := &s.flows[at.link].lanes[at.lane]
	origin := int(math.Round(float64(s.offsets[n].Mod(clock.period).Seconds()) / clock.step))
	common := func(local profile) []float64 {
		shifted := make([]float64, len(local))
		for t, value := range local {
			shifted[(t+origin)%len(local)] = float64(value)
		}
		return shifted
	}
	return Profile{clock.step, common(f.arrivals), common(f.departures), common(f.queue), f.overflow}, true
}

// Arrivals describes the traffic of a node's lane groups that comes from other signals.
func (s *State) Arrivals(n int) map[timing.LaneGroupID]timing.Arrivals {
	arrivals := map[timing.LaneGroupID]timing.Arrivals{}
	clock := s.lights[n]
	p := s.newPainter(n, clock)
	for _, l := range s.Nodes[n].links {
		for k := range s.links[l].lanes {
			own := &s.links[l].lanes[k]
			sources := s.links[l].inflows[own.inflow].sources
			if own.flow == 0 || sources == nil {
				continue
			}
			green := p.green(own, p.line.Turns[own.firstTurn+own.Main].Greens)
			var onGreen, all float64
			for t, arriving := range s.flows[l].lanes[k].arrivals {
				onGreen += float64(arriving * green[t])
				all += float64(arriving)
			}
			arrivals[own.ID] = timing.Arrivals{OnGreen: min(onGreen/all, 1), Filtering: s.filtering(own, sources)}
		}
	}
	return arrivals
}

// Upstream filtering, I = 1 − 0.91·Xu^2.68 (HCM equation 19-6). Xu is the degree of saturation of
// the upstream lanes, weighted by their shares of the arrivals.
const (
	filteringScale    = 0.91
	filteringExponent = 2.68
	filteringReach    = 1000 // m; a signal further away is isolated
)

func (s *State) filtering(own *lane, sources []source) float64 {
	if own.Approach.Length > filteringReach {
		return 1
	}
	var saturation float64
	for _, from := range sources {
		saturation += from.share * s.flows[from.link].lanes[from.lane].saturationDegree(s.lane(from.laneRef))
	}
	return max(1-filteringScale*math.Pow(saturation, filteringExponent), 1-filteringScale)
}
