package timing

import (
	"math"
	"slices"
)

// Window is a stretch of effective green on the common clock. It may run past the cycle's end.
type Window struct{ Start, Length Seconds }

func (w Window) end() Seconds { return w.Start + w.Length }

func (w Window) contains(at, cycle Seconds) bool { return wrap(at-w.Start, cycle) < w.Length }

func wrap(at, cycle Seconds) Seconds { return at - cycle*Seconds(math.Floor(float64(at/cycle))) }

func (s Span) window() Window { return Window{s.Start.Seconds(), s.Length.Seconds()} }

func within(windows []Window, at, cycle Seconds) bool {
	return slices.ContainsFunc(windows, func(w Window) bool { return w.contains(at, cycle) })
}

// losses returns the start and end loss of one green of a lane group. Where neither was
// measured they add up to yellow plus all-red, so effective green equals displayed green.
func (s *Signal) losses(group *LaneGroup, g Green, std *Standard) (start, end Seconds) {
	runs := Seconds(1 - g.skipped)
	start = std.StartLoss
	end = max((g.Yellow+g.AllRed).Seconds()/max(runs, slack)-std.StartLoss, 0)
	if first := s.Phase(g.First); first != nil && first.StartLoss != nil {
		start = *first.StartLoss
	}
	if last := s.Phase(g.Last); last != nil && last.EndLoss != nil {
		end = *last.EndLoss
	}
	if group.StartLoss != nil {
		start = *group.StartLoss
	}
	if group.EndLoss != nil {
		end = *group.EndLoss
	}
	return runs * start, runs * max(end+group.LostTimeAdjust, -start)
}

// EffectiveGreen returns the part of a green in which a lane group discharges at its
// saturation flow (verde efetivo).
func (s *Signal) EffectiveGreen(group *LaneGroup, g Green, cycle Tenths, std *Standard) Window {
	if g.Length >= cycle {
		return Window{0, cycle.Seconds()}
	}
	start, end := s.losses(group, g, std)
	return Window{wrap(g.Start.Seconds()+start, cycle.Seconds()), max(g.whole().Length.Seconds()-start-end, 0)}
}

// piece is a part of the cycle with one rate of discharge.
type piece struct {
	Window
	rate     float64 // vehicles a second
	sneakers float64 // vehicles that leave at its end
	green    int     // the effective green that it belongs to, or −1 for red
	opposed  bool
}

// discharge is what a lane group can pass over the cycle.
type discharge struct {
	pieces     []piece
	saturation Flow // as reported
}

func (p piece) vehicles() float64 { return p.rate*float64(p.Length) + p.sneakers }

func (d discharge) perCycle() (vehicles float64, green Seconds) {
	for _, p := range d.pieces {
		vehicles += p.vehicles()
		if p.green >= 0 {
			green += p.Length
		}
	}
	return vehicles, green
}

// analysis holds a signal's streams under one plan.
type analysis struct {
	signal   *Signal
	plan     *Plan
	line     *Timeline
	std      *Standard
	streams  []Stream
	arrivals map[LaneGroupID]Arrivals
	cycle    Seconds
	// spare is [MeanTiming.Spare], and nil under fixed splits.
	spare []Seconds
}

func (a *analysis) lights(st *Stream, turn int) *TurnLights { return &a.line.Turns[st.firstTurn+turn] }

func (a *analysis) effective(st *Stream, greens []Green) []Window {
	windows := make([]Window, len(greens))
	for i, g := range greens {
		windows[i] = a.signal.EffectiveGreen(st.Group, g, a.line.Cycle, a.std)
	}
	return windows
}

// arrivalRates returns the rates on green and on red, in vehicles a second, of a flow.
func (a *analysis) arrivalRates(arrivals map[LaneGroupID]Arrivals, st *Stream, flow Flow, green Seconds) (onGreen, onRed float64) {
	q := float64(flow) / secondsPerHour
	given, ok := arrivals[st.ID]
	if !ok || green <= 0 || green >= a.cycle {
		return q, q
	}
	return given.OnGreen * q * float64(a.cycle/green), (1 - given.OnGreen) * q * float64(a.cycle/(a.cycle-green))
}

// opposition is when a left turn meets opposing traffic, and when that is a solid queue.
type opposition struct {
	turn           int // the busiest of the group's turns that give way
	flow           Flow
	share          float64 // of the group's traffic that gives way
	green, blocked []Window
}

func (a *analysis) opposition(st *Stream) (o opposition) {
	o.turn = -1
	for i, t := range st.Turns {
		if len(t.GivesWayTo) > 0 && st.Group.Turns[i].Turn.Leftward() && st.share(i) > 0 {
			o.share += st.share(i)
			if o.turn < 0 || t.Flow > st.Turns[o.turn].Flow {
				o.turn = i
			}
		}
	}
	if o.turn < 0 {
		return o
	}
	o.flow = st.opposingFlow(o.turn)
	against := st.Turns[o.turn].GivesWayTo
	hasThrough := slices.ContainsFunc(against, func(m MovementID) bool { return m.Turn == Through })
	for k := range a.streams {
		other := &a.streams[k]
		for i, t := range other.Group.Turns {
			// A right turn in its own lane thins the gaps, but its queue does not shut them.
			if other.junction == st.junction && !t.Free && (t.Turn == Through || !hasThrough) &&
				slices.Contains(against, MovementID{other.ID.Bound, t.Turn}) {
				a.addOpposingQueue(&o, other, a.lights(other, i).Greens, a.arrivals)
			}
		}
	}
	return o
}

// addOpposingQueue uses the queue service time q_r·r / (s − q_g).
func (a *analysis) addOpposingQueue(o *opposition, other *Stream, greens []Green, arrivals map[LaneGroupID]Arrivals) {
	windows := a.effective(other, greens)
	var total Seconds
	for _, w := range windows {
		total += w.Length
	}
	onGreen, onRed := a.arrivalRates(arrivals, other, other.Flow, total)
	rate := float64(a.unopposed(other, total)) / secondsPerHour
	for i, w := range windows {
		red := wrap(w.Start-windows[(i+len(windows)-1)%len(windows)].end(), a.cycle)
		whole := greens[i].whole().window()
		service := whole.Length
		if rate > onGreen {
			service = min(service, wrap(w.Start-whole.Start, a.cycle)+red*Seconds(onRed/(rate-onGreen)))
		}
		o.green = append(o.green, whole)
		o.blocked = append(o.blocked, Window{whole.Start, service})
	}
}

// walking returns for how much of a turn's green pedestrians may be on its exit.
func (a *analysis) walking(st *Stream, turn int, green Seconds) float64 {
	var longest Tenths
	for _, g := range a.lights(st, turn).Greens {
		for _, id := range [...]PhaseID{g.First, g.Last} {
			if t := a.plan.Phase(id); t != nil {
				longest = max(longest, t.Walk+t.Flashing)
			}
		}
	}
	if longest == 0 {
		return float64(green)
	}
	return float64(min(green, longest.Seconds()))
}

// unopposed is the saturation flow with the pedestrians of this plan against right turns.
func (a *analysis) unopposed(st *Stream, green Seconds) Flow {
	if !st.estimated() {
		return st.SaturationFlow
	}
	var equivalent float64
	for i := range st.Turns {
		equivalent += st.share(i) * st.turnEquivalent(i, float64(a.cycle), float64(green), a.walking(st, i, green))
	}
	return st.through / Flow(st.evenedOut(equivalent))
}

// cut divides the cycle wherever one of the windows starts or ends.
func (a *analysis) cut(greens []Window, others ...[]Window) []piece {
	edges := make([]Seconds, 0, 16)
	for _, windows := range append(others, greens) {
		for _, w := range windows {
			edges = append(edges, wrap(w.Start, a.cycle), wrap(w.end(), a.cycle))
		}
	}
	if len(edges) == 0 {
		edges = append(edges, 0)
	}
	slices.Sort(edges)
	edges = append(edges, edges[0]+a.cycle)
	pieces := make([]piece, 0, len(edges))
	for i, start := range edges[:len(edges)-1] {
		if p := (piece{Window: Window{start, edges[i+1] - start}}); p.Length > slack {
			p.green = slices.IndexFunc(greens, func(w Window) bool { return w.contains(p.middle(), a.cycle) })
			pieces = append(pieces, p)
		}
	}
	return pieces
}

func (p piece) middle() Seconds { return p.Start + p.Length/2 }

// discharge lays a lane group's rates over the cycle.
func (a *analysis) discharge(st *Stream) discharge {
	greens := a.effective(st, a.lights(st, st.Main).Greens)
	var green Seconds
	for _, w := range greens {
		green += w.Length
	}
	free := a.unopposed(st, green)
	o := a.opposition(st)
	if st.PermittedSaturationFlow > 0 {
		return a.atGivenRates(st, greens, free, o)
	}
	if o.turn < 0 || st.statedWithWaits() {
		d := discharge{a.cut(greens), free}
		for i := range d.pieces {
			if d.pieces[i].green >= 0 {
				d.pieces[i].rate = float64(free) / secondsPerHour
			}
		}
		return d
	}
	if st.Group.onlyTurnsLeft() {
		return a.filterFromOwnLane(st, greens, free, o)
	}
	return a.filterFromSharedLane(st, greens, free, o)
}

// atGivenRates uses the permitted saturation flow whenever a turn with traffic gives way.
func (a *analysis) atGivenRates(st *Stream, greens []Window, free Flow, o opposition) discharge {
	turn := o.turn
	if turn < 0 {
		turn = st.Main
	}
	lights := a.lights(st, turn)
	arrows := a.effective(st, lights.Protected)
	d := discharge{a.cut(greens, arrows, o.green), st.PermittedSaturationFlow}
	for i := range d.pieces {
		p := &d.pieces[i]
		if p.green < 0 {
			continue
		}
		arrow := within(arrows, p.middle(), a.cycle)
		p.opposed = !arrow
		if o.turn >= 0 {
			p.opposed = within(o.green, p.middle(), a.cycle) || !arrow && !lights.SharesThrough && len(arrows) > 0
		}
		rate := st.PermittedSaturationFlow
		if !p.opposed {
			rate = free
		}
		if arrow && !p.opposed {
			d.saturation = free
		}
		p.rate = float64(rate) / secondsPerHour
	}
	return d
}
