package coordination

import (
	"slices"

	"retime/timing"
)

// part is a length of a corridor that is linked throughout and runs on one cycle.
type part struct {
	trace   *trace
	cycles  map[string]timing.Tenths // of every signal
	traffic timing.Flow              // of the whole corridor, both ways

	sites []site // those with a plan, outbound
	at    []int  // where each of those is on the trace
	cycle timing.Tenths
	paths [2]Path
}

// cut returns the parts of the same corridor over some spans, without those that have no path.
func (p *part) cut(spans ...span) []*part {
	var parts []*part
	for _, s := range spans {
		route := p.trace.route(s, p.cycles)
		piece := &part{trace: p.trace, cycles: p.cycles, traffic: p.traffic, paths: [2]Path{route.Outbound, route.Inbound}}
		for i := s.first; i <= s.last; i++ {
			if cycle := p.cycles[p.trace.sites[i].signal.ID]; cycle > 0 {
				piece.sites = append(piece.sites, p.trace.sites[i])
				piece.at = append(piece.at, i)
				piece.cycle = max(piece.cycle, cycle)
			}
		}
		if route.Outbound != nil || route.Inbound != nil {
			parts = append(parts, piece)
		}
	}
	return parts
}

// between returns the span from one of the part's sites to another.
func (p *part) between(first, last int) span { return span{p.at[first], p.at[last]} }

// stretches returns the part's stretches, and whether it has any but itself.
func (p *part) stretches() (stretches []*part, divided bool) {
	whole := p.between(0, len(p.at)-1)
	spans := p.trace.spans(whole, p.cycles)
	if len(spans) == 0 || slices.Equal(spans, []span{whole}) {
		return nil, false
	}
	return p.cut(spans...), true
}

func (p *part) halves() []*part {
	middle := (len(p.at) + 1) / 2
	return p.cut(p.between(0, middle-1), p.between(middle, len(p.at)-1))
}

func (p *part) twoWay() bool { return p.paths[0] != nil && p.paths[1] != nil }

func (p *part) stops() []Stop { return slices.Concat(p.paths[0], p.paths[1]) }

func (p *part) ends() (first, last string) { return p.sites[0].ID, p.sites[len(p.sites)-1].ID }

// flows returns the traffic of each direction. Without volumes, both count the same.
func (p *part) flows() [2]float64 {
	flow := [2]float64{float64(p.paths[0].meanFlow()), float64(p.paths[1].meanFlow())}
	if flow[0]+flow[1] == 0 {
		return [2]float64{1, 1}
	}
	return flow
}

// adoptSpeeds gives the part's links the travel times that were advised for its pieces.
func (p *part) adoptSpeeds(pieces []*part) {
	for d, path := range p.paths {
		advised := map[string]timing.Seconds{} // by the link's downstream end
		for _, piece := range pieces {
			for i := 1; i < len(piece.paths[d]); i++ {
				advised[piece.paths[d][i].Junction] = piece.paths[d][i].Travel - piece.paths[d][i-1].Travel
			}
		}
		p.paths[d] = slices.Clone(path)
		for i := 1; i < len(path); i++ {
			travel, ok := advised[path[i].Junction]
			if !ok {
				travel = path[i].Travel - path[i-1].Travel
			}
			p.paths[d][i].Travel = p.paths[d][i-1].Travel + travel
		}
	}
}
