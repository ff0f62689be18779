package events

import "slices"

// Lacks says which kinds of event a signal's log leaves out altogether, as exports that are filtered
// by code do. What rests on them is not known, and is not zero.
type Lacks struct {
	// Endings are gap-outs, max-outs and force-offs.
	Endings, YellowEnds, AllReds bool
}

// Lacks finds nothing in a log of too few greens to tell.
func (s *Signal) Lacks() Lacks {
	lacks := Lacks{Endings: true, YellowEnds: true, AllReds: true}
	greens := 0
	for _, p := range s.Phases {
		greens = max(greens, len(p.Services))
		lacks.Endings = lacks.Endings && p.Total.Endings == [len(p.Total.Endings)]int{}
		lacks.YellowEnds = lacks.YellowEnds && !p.shows(Service.YellowTime)
		lacks.AllReds = lacks.AllReds && !p.shows(Service.AllRedTime)
	}
	if greens < fewestCycles {
		return Lacks{}
	}
	return lacks
}

// shows reports whether any of its services has a measure.
func (p *Phase) shows(measure func(Service) Time) bool {
	return slices.ContainsFunc(p.Services, func(s Service) bool { return measure(s) >= 0 })
}

// withTwins supplies a code that a phase never logs from the one that marks the same instant: a green
// ends as its yellow begins, and a yellow as its all-red begins.
func withTwins(logged []event) []event {
	var has [AllRedEnds + 1]bool
	for _, e := range logged {
		has[e.code()] = true
	}
	count := len(logged)
	supply := func(missing, twin int) {
		if has[missing] {
			return
		}
		for _, e := range logged[:count] {
			if e.code() == twin {
				logged = append(logged, pack(e.time(), missing, e.parameter()))
			}
		}
	}
	supply(YellowBegins, GreenEnds)
	supply(YellowEnds, AllRedBegins)
	if has[AllRedEnds] {
		supply(AllRedBegins, YellowEnds)
	}
	if len(logged) > count {
		slices.Sort(logged)
	}
	return logged
}

// OneSided reports whether the log has nearly only the channel's ons, or only its offs. It then
// cannot show how long the channel was occupied.
func (c *Channel) OneSided() bool {
	const oneInThe = 4
	return oneInThe*min(c.Total, c.offs)+1 < max(c.Total, c.offs)
}
