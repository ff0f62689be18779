package coordination

import (
	"math"
	"slices"

	"retime/coordination/internal/band"
	"retime/timing"
)

// places returns where each junction is on a path.
func (p Path) places() map[string]int {
	places := make(map[string]int, len(p))
	for i, s := range p {
		places[s.Junction] = i
	}
	return places
}

// linkEnds returns, for each station and direction, the place on the path of the
// downstream end of the link between the station and the junction before it. It is
// zero where there is no such link.
func (p *part) linkEnds(stations []*station) [][2]int {
	ends := make([][2]int, len(stations))
	for d, path := range p.paths {
		places := path.places()
		for i := 1; i < len(stations); i++ {
			before, hasBefore := places[p.sites[stations[i].first-1].ID]
			here, hasHere := places[p.sites[stations[i].first].ID]
			if hasBefore && hasHere {
				ends[i][d] = max(before, here)
			}
		}
	}
	return ends
}

// adviseSpeeds returns the part's paths at the speeds, within the tolerance, that give
// the widest bands. Links between signals that are already tied keep their speeds.
func (w *waveSetter) adviseSpeeds(p *part, stations []*station, artery band.Artery, share [2]float64) [2]Path {
	ends := p.linkEnds(stations)
	leeway := make([]band.Leeway, len(stations))
	roundTrips := make([]timing.Seconds, len(stations))
	tiedUpTo := 0
	for i, st := range stations {
		for d, end := range ends[i] {
			if end > 0 && st.first > tiedUpTo {
				roundTrips[i] += p.paths[d][end].Travel - p.paths[d][end-1].Travel
			}
		}
		tiedUpTo = max(tiedUpTo, st.last)
		trip := float64(roundTrips[i]) * float64(band.Second)
		leeway[i] = band.Leeway{Shrink: band.Time(trip - trip/(1+w.SpeedTolerance)), Grow: band.Time(trip/(1-w.SpeedTolerance) - trip)}
	}
	changes, ok := artery.RoundTrips(share, leeway)
	if !ok {
		return p.paths
	}
	var advised [2]Path
	for d, path := range p.paths {
		// Both directions of a link change by the same fraction.
		stretch := make([]timing.Seconds, len(path))
		for i, change := range changes {
			if change != 0 {
				stretch[ends[i][d]] = timing.Seconds(seconds(change)) / roundTrips[i]
			}
		}
		advised[d] = slices.Clone(path)
		for i := 1; i < len(path); i++ {
			advised[d][i].Travel = advised[d][i-1].Travel + (path[i].Travel-path[i-1].Travel)*(1+stretch[i])
		}
	}
	return advised
}

// linkWeights returns MULTIBAND's weights, (flow / saturation flow) to a power.
// Without volumes every link counts the same.
func (w *waveSetter) linkWeights(p *part, stations []*station) []band.Link {
	links := make([]band.Link, len(stations))
	for i, ends := range p.linkEnds(stations) {
		var flow [2]float64
		for d, end := range ends {
			if end == 0 {
				continue
			}
			stop := p.paths[d][end]
			if flow[d] = float64(stop.Flow); flow[d] == 0 {
				flow[d] = float64(p.paths[d].meanFlow())
			}
			links[i].Weight[d] = 1
			if flow[d] > 0 {
				links[i].Weight[d] = math.Pow(flow[d]/float64(w.dischargeRate(stop)), w.WeightPower)
			}
		}
		links[i].Ratio = w.ratio(flow)
	}
	return links
}

func (w *waveSetter) approachOf(stop Stop) *timing.Approach {
	junctions := w.members[stop.Signal].signal.Junctions
	i := slices.IndexFunc(junctions, func(j timing.Junction) bool { return j.ID == stop.Junction })
	return junctions[i].Approach(stop.Movement.Bound)
}

// dischargeRate is the saturation flow of the lanes that carry a stop's movement: as
// given, or else the standard's base rate.
func (w *waveSetter) dischargeRate(stop Stop) timing.Flow {
	var rate timing.Flow
	for _, g := range w.approachOf(stop).Lanes {
		switch {
		case !g.Carries(stop.Movement.Turn):
		case g.SaturationFlow > 0:
			rate += g.SaturationFlow
		default:
			rate += timing.Flow(g.Count) * w.standard.BaseSaturationFlow
		}
	}
	return max(rate, 1)
}

// allowForQueues sets the queue clearance of each stop line after the first. Traffic
// that turns into a link does so while the corridor has red, so a cycle's worth of it is
// standing at the next stop line when the band arrives.
func (w *waveSetter) allowForQueues(p *part) {
	for _, path := range p.paths {
		for i := 1; i < len(path); i++ {
			stop := &path[i]
			stop.Queue = w.QueueClearance
			if !w.EstimateQueues {
				continue
			}
			arriving := approachFlow(w.approachOf(*stop))
			if arriving <= path[i-1].Flow {
				continue
			}
			joining := stop.Flow * (1 - path[i-1].Flow/arriving)
			m := w.members[stop.Signal]
			var green timing.Tenths
			for _, g := range m.timeline.Greens(stop.Junction, stop.Movement) {
				green = max(green, g.Length)
			}
			needed := w.standard.StartLoss + m.plan.Cycle.Seconds()*timing.Seconds(joining/w.dischargeRate(*stop))
			// However long the queue, half of the green is left to the band.
			stop.Queue = max(stop.Queue, min(needed, green.Seconds()/2))
		}
	}
}
