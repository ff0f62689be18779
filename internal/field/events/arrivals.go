package events

import "slices"

// Approach is the traffic that reaches a phase from one direction.
type Approach struct {
	// Direction is empty where the table gives none.
	Direction string
	Channels  []*Channel
	// Arrivals are at the stop line, in order of time.
	Arrivals []Time

	toStopLine []Time // of each channel
}

func (p *Phase) approach(direction string) *Approach {
	for _, a := range p.Approaches {
		if a.Direction == direction {
			return a
		}
	}
	p.Approaches = append(p.Approaches, &Approach{Direction: direction})
	return p.Approaches[len(p.Approaches)-1]
}

func (a *Approach) attach(c *Channel, d Detector) {
	a.Channels = append(a.Channels, c)
	a.toStopLine = append(a.toStopLine, d.toStopLine())
}

// gather adds the arrivals of a piece, and returns them.
func (a *Approach) gather(piece Span) []Time {
	first := len(a.Arrivals)
	for i, c := range a.Channels {
		for _, on := range c.ons {
			if t := on + a.toStopLine[i]; t >= piece.From && t < piece.To {
				a.Arrivals = append(a.Arrivals, t)
			}
		}
	}
	slices.Sort(a.Arrivals[first:])
	return a.Arrivals[first:]
}

// arrive tallies the piece's arrivals by the light that they meet.
func (w *walker) arrive(p *Phase, lights []change, services []Service) {
	doubts := p.Doubts.after(w.piece.From)
	if len(p.Approaches) > 0 {
		w.timeLights(p, lights, doubts)
	}
	for _, a := range p.Approaches {
		arrivals := a.gather(w.piece.Span)
		if len(lights) > 0 {
			w.meetLights(p, arrivals, lights, doubts)
			w.timeWaits(p, arrivals, services)
		}
	}
}

func (w *walker) meetLights(p *Phase, arrivals []Time, lights []change, doubts Spans) {
	shown := -1
	for _, t := range arrivals {
		for shown+1 < len(lights) && lights[shown+1].at <= t {
			shown++
		}
		for len(doubts) > 0 && doubts[0].To <= t {
			doubts = doubts[1:]
		}
		one := Arrivals{All: 1}
		if shown >= 0 && lights[shown].light == green {
			one.OnGreen = 1
		}
		bin := &p.Bins[w.bin(t)]
		if shown >= 0 || w.piece.first {
			bin.Published.add(one)
		}
		if len(doubts) == 0 || t < doubts[0].From {
			bin.Known.add(one)
		}
	}
}

// timeLights tallies how long the light was known, and how long green.
func (w *walker) timeLights(p *Phase, lights []change, doubts Spans) {
	for i, c := range lights {
		shown := Span{c.at, w.piece.To}
		if i+1 < len(lights) {
			shown.To = lights[i+1].at
		}
		if doubts.touch(shown) {
			continue
		}
		for start := binOf(shown.From); start < shown.To; start += BinLength {
			bin := &p.Bins[w.bin(start)]
			length := shown.overlap(Span{start, start + BinLength})
			bin.KnownTime += length
			if c.light == green {
				bin.KnownGreen += length
			}
		}
	}
}

// timeWaits tallies the wait for green. A cycle runs from the end of one yellow to the end of the next.
func (w *walker) timeWaits(p *Phase, arrivals []Time, services []Service) {
	for _, s := range services {
		if s.Red == 0 || s.YellowEnd == 0 {
			continue
		}
		for ; len(arrivals) > 0 && arrivals[0] < s.YellowEnd; arrivals = arrivals[1:] {
			if t := arrivals[0]; t >= s.Red {
				bin := &p.Bins[w.bin(t)]
				bin.Timed++
				bin.Waiting += max(0, s.Green-t)
			}
		}
	}
}
