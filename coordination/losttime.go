package coordination

import (
	"slices"

	"retime/timing"
)

// Synchro's users often adjust every lost time to about 4 s, whatever the clearance. Where the all-red is
// long, that has traffic flowing on red, and a search would cut the green to match.

// quickestStart is the least start loss of any queue.
const quickestStart timing.Seconds = 1

// stoppingAtRed returns a signal whose lost times let no lane use more than its green and yellow. It is
// the signal itself if none does.
func stoppingAtRed(s *timing.Signal) *timing.Signal {
	if s.Present == nil {
		return s
	}
	bounded := withOwnMovements(s)
	changed := false
	for _, j := range bounded.Junctions {
		for i := range j.Approaches {
			lanes := slices.Clone(j.Approaches[i].Lanes)
			j.Approaches[i].Lanes = lanes
			for g := range lanes {
				least := min(quickestStart-longestYellow(&lanes[g], s.Present), 0)
				changed = changed || lanes[g].LostTimeAdjust < least
				lanes[g].LostTimeAdjust = max(lanes[g].LostTimeAdjust, least)
			}
		}
	}
	if !changed {
		return s
	}
	return bounded
}

// longestYellow is that of the phases that serve a lane group. One that none serves has no limit.
func longestYellow(g *timing.LaneGroup, p *timing.Plan) timing.Seconds {
	var yellow timing.Tenths
	for _, turn := range g.Turns {
		for _, id := range slices.Concat(turn.Protected, turn.Permitted) {
			if t := p.Phase(id); t != nil {
				yellow = max(yellow, t.Yellow)
			}
		}
	}
	if yellow == 0 {
		return p.Cycle.Seconds()
	}
	return yellow.Seconds()
}

func allStoppingAtRed(signals []*timing.Signal) []*timing.Signal {
	bounded := make([]*timing.Signal, len(signals))
	for i, s := range signals {
		bounded[i] = stoppingAtRed(s)
	}
	return bounded
}
