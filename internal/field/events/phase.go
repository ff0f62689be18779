package events

import (
	"math"
	"slices"
)

// Phase is what one phase did.
type Phase struct {
	Number int
	// Services are its greens whose start and end are both in the log. Broken lists the starts of
	// those whose end is missing, which would read as a whole cycle long.
	Services []Service
	Broken   []Time
	// Approaches part its arrivals by direction. A stage often serves two.
	Approaches []*Approach
	// Doubts are where its light is not known: at the start of the log, after a gap, and where an event is missing.
	Doubts Spans
	// Bins follow the signal's.
	Bins  []Tally
	Total Tally
	// Advance and Presence are its channels of those functions, and Lanes its stop-line counters.
	Advance, Presence []*Channel
	Lanes             []*Lane

	unended Spans   // greens that a gap or the log's end cut short
	logged  []event // codes 1 to 11, of the piece in hand
}

func (p *Phase) attach(c *Channel, d Detector) {
	switch {
	case d.Function == Advance && !slices.Contains(p.Advance, c):
		p.Advance = append(p.Advance, c)
		p.approach(d.Direction).attach(c, d)
		c.keepsOns = true
	case d.Function == Presence && !slices.Contains(p.Presence, c):
		p.Presence = append(p.Presence, c)
		c.keepsOccupancy = true
	case d.Function == Count && !slices.ContainsFunc(p.Lanes, func(l *Lane) bool { return l.Channel == c }):
		p.Lanes = append(p.Lanes, &Lane{Channel: c, Detector: d})
		c.keepsOns = true
	}
}

// Service is one green of a phase, and its clearance. A time that the log lacks is zero.
type Service struct {
	// Red is the end of the yellow before it.
	Red, Green, Yellow, YellowEnd, AllRed, AllRedEnd Time
	// Ending is [GapOut], [MaxOut] or [ForceOff], or zero if none was logged.
	Ending int
}

// GreenTime is the length of the green.
func (s Service) GreenTime() Time { return s.Yellow - s.Green }

// Split is the green with its yellow and all-red, as far as they were logged.
func (s Service) Split() Time { return max(s.Yellow, s.YellowEnd, s.AllRedEnd) - s.Green }

// light is what a phase shows.
type light int

const (
	red light = iota
	green
	yellow
)

// change is the start of a light.
type change struct {
	at    Time
	light light
}

// serve reads the piece's greens, and returns the changes of light.
func (w *walker) serve(p *Phase) []change {
	var lights []change
	var open Service    // a green that has not ended
	var last *Service   // the one that ended last, until another starts
	var yellowEnds Time // the latest
	show := func(t Time, l light) {
		before := change{w.piece.From, -1}
		if len(lights) > 0 {
			before = lights[len(lights)-1]
		}
		// A green must be followed by its yellow, and a yellow must follow a green.
		if len(lights) == 0 || (before.light == green) != (l == yellow) {
			p.Doubts = append(p.Doubts, Span{before.at, t})
		}
		lights = append(lights, change{t, l})
	}
	abandon := func() {
		if open.Green > 0 {
			p.Broken = append(p.Broken, open.Green)
		}
		open = Service{}
	}
	for _, e := range clearancesFirst(p.logged) {
		t, code := e.time(), e.code()
		switch code {
		case GreenBegins:
			abandon()
			open = Service{Red: yellowEnds, Green: t}
			last, yellowEnds = nil, 0
			show(t, green)
		case GapOut, MaxOut, ForceOff:
			p.Bins[w.bin(t)].Endings[code-GapOut]++
			open.Ending = code
		case GreenEnds, YellowBegins:
			if open.Green > 0 {
				open.Yellow = t
				p.Services = append(p.Services, open)
				p.Bins[w.bin(open.Green)].addService(open)
				last, open = &p.Services[len(p.Services)-1], Service{}
			}
			if code == YellowBegins {
				show(t, yellow)
			}
		case YellowEnds, AllRedBegins:
			abandon()
			show(t, red)
		}
		if code == YellowEnds {
			yellowEnds = t
		}
		last.clear(t, code)
	}
	if len(lights) == 0 {
		p.Doubts = append(p.Doubts, w.piece.Span)
	}
	if open.Green > 0 {
		p.unended = append(p.unended, Span{open.Green, w.piece.To})
	}
	return lights
}

// longestClearance keeps a later cycle's events from a service whose own are missing.
const longestClearance = 30 * Second

func (s *Service) clear(t Time, code int) {
	if s == nil || t-s.Yellow > longestClearance {
		return
	}
	switch code {
	case YellowEnds:
		s.YellowEnd = t
	case AllRedBegins:
		s.AllRed = t
	case AllRedEnds:
		s.AllRedEnd = t
	}
}

// clearancesFirst reorders a phase's events where it is served again in the tenth of a second in
// which its clearance ends. The order of the codes would put the new green first.
func clearancesFirst(logged []event) []event {
	for i := 1; i < len(logged); i++ {
		before, e := logged[i-1], logged[i]
		if before.code() == GreenBegins && e.code() >= YellowEnds && before.time() == e.time() {
			logged[i-1], logged[i] = e, before
		}
	}
	return logged
}

// Quantile returns the value under which a share of some values lie, by the nearest rank. It sorts them,
// and gives zero for none.
func Quantile(values []Time, share float64) Time {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[max(0, int(math.Ceil(share*float64(len(values))))-1)]
}

// The usual quantiles.
const (
	Median      = 0.5
	EightyFifth = 0.85
)

// Each gives a measure of each service that has it, which is wherever it is not negative.
func Each(services []Service, measure func(Service) Time) []Time {
	values := make([]Time, 0, len(services))
	for _, s := range services {
		if value := measure(s); value >= 0 {
			values = append(values, value)
		}
	}
	return values
}

// YellowTime is negative if the log lacks its end.
func (s Service) YellowTime() Time { return s.YellowEnd - s.Yellow }

// AllRedTime is negative if none was logged.
func (s Service) AllRedTime() Time {
	if s.AllRed == 0 {
		return -1
	}
	return s.AllRedEnd - s.AllRed
}

// NightMaxOuts is the share of its greens from 01:00 to 05:00 that ran to their limit. UDOT takes
// 90% of 50 greens for a sign of a detector that is stuck on.
func (p *Phase) NightMaxOuts() (share float64, suspect bool) {
	const (
		nightStarts, nightEnds = 1 * Hour, 5 * Hour
		fewest, suspectShare   = 50, 0.9
	)
	greens, full := 0, 0
	for _, s := range p.Services {
		if t := s.Green.OfDay(); t >= nightStarts && t < nightEnds {
			greens++
			if s.Ending == MaxOut || s.Ending == ForceOff {
				full++
			}
		}
	}
	share = ratio(full, greens)
	return share, greens >= fewest && share >= suspectShare
}
