package timing

import "slices"

// Span is a stretch of the cycle on the common clock. It may run past the cycle's end.
type Span struct{ Start, Length Tenths }

// Contains reports whether an instant falls within the span.
func (s Span) Contains(at, cycle Tenths) bool { return (at - s.Start).Mod(cycle) < s.Length }

func (s Span) overlaps(other Span, cycle Tenths) bool {
	return s.Length > 0 && other.Length > 0 && (s.Contains(other.Start, cycle) || other.Contains(s.Start, cycle))
}

// Green is one unbroken green and the change interval that ends it. A green that
// fills the cycle has no change interval.
type Green struct {
	Span           // as displayed
	Yellow, AllRed Tenths
	First, Last    PhaseID // the phases in which it starts and ends
	// skipped is the share of the cycles in which it does not come, and so loses no time.
	skipped float64
}

// whole is the time for which the traffic holds the junction: green, yellow and all-red.
func (g Green) whole() Span { return Span{g.Start, g.Length + g.Yellow + g.AllRed} }

// TurnLights is what one turn of a lane group is shown.
type TurnLights struct {
	Group LaneGroupID
	Turn  Turn
	Free  bool // not signalled; its one green fills the cycle
	// Greens holds every green, protected or permitted, and Protected the parts in
	// which the turn has right of way. Both are in order of their start.
	Greens, Protected []Green
	// SharesThrough marks a left turn made from a through lane. It gives way to
	// opposing traffic even in a phase that lists it as protected.
	SharesThrough bool
}

// Movement names the turn.
func (l *TurnLights) Movement() MovementID { return MovementID{l.Group.Bound, l.Turn} }

// Walk is one service of a crossing: walk, flashing, then steady red to the end of the phase.
type Walk struct {
	Span                    // of the walk signal; zero if the flashing leaves it no room
	Flashing, Buffer Tenths // the buffer is the yellow and all-red of the last phase
	First, Last      PhaseID
}

func (w Walk) whole() Span { return Span{w.Start, w.Length + w.Flashing + w.Buffer} }

// CrossingLights is what one crossing is shown.
type CrossingLights struct {
	Junction, ID string
	Walks        []Walk
}

// Timeline is a plan resolved onto the common clock (diagrama de barras).
type Timeline struct {
	Cycle Tenths
	// Turns follows the order of the signal's junctions, approaches, lane groups and turns.
	Turns     []TurnLights
	Crossings []CrossingLights
}

// NewTimeline resolves a plan. Phases that the plan lacks serve nobody.
func NewTimeline(s *Signal, p *Plan) *Timeline {
	clock := phaseClock{p, p.Starts()}
	line := &Timeline{Cycle: p.Cycle, Turns: make([]TurnLights, 0, 12*len(s.Junctions))}
	for at := range s.laneGroups() {
		for _, turn := range at.group.Turns {
			line.Turns = append(line.Turns, clock.turn(at, turn))
		}
	}
	for j := range s.Junctions {
		for _, c := range s.Junctions[j].Crossings {
			line.Crossings = append(line.Crossings, CrossingLights{s.Junctions[j].ID, c.ID, clock.walks(c.Phases)})
		}
	}
	return line
}

// Greens returns the displayed greens of a movement, in order of their start. Where
// several lane groups carry it, they are those of the group with the most green.
func (t *Timeline) Greens(junction string, m MovementID) []Span {
	var best []Green
	for i := range t.Turns {
		l := &t.Turns[i]
		if l.Movement() == m && l.Group.Junction == junction && totalGreen(l.Greens) > totalGreen(best) {
			best = l.Greens
		}
	}
	spans := make([]Span, len(best))
	for i, g := range best {
		spans[i] = g.Span
	}
	return spans
}

func totalGreen(greens []Green) Tenths {
	var total Tenths
	for _, g := range greens {
		total += g.Length
	}
	return total
}

// phaseClock is a plan with the start of each phase on the common clock.
type phaseClock struct {
	plan   *Plan
	starts []Tenths
}

// service is a phase's part in serving a turn or a crossing.
type service struct {
	Span  // to the end of the all-red
	time  *PhaseTime
	stops bool // the green ends here whatever follows
}

func (c phaseClock) turn(at laneGroupAt, turn LaneTurn) TurnLights {
	lights := TurnLights{Group: at.id, Turn: turn.Turn, Free: turn.Free,
		SharesThrough: turn.Turn.Leftward() && at.group.Carries(Through)}
	if turn.Free {
		lights.Greens = []Green{{Span: Span{0, c.plan.Cycle}}}
		return lights
	}
	var room [8]service
	services := room[:0]
	add := func(id PhaseID) {
		if i := c.plan.index(id); i >= 0 {
			t := &c.plan.Phases[i]
			span := Span{(c.starts[i] + t.LPI).Mod(c.plan.Cycle), t.Split - t.LPI}
			services = append(services, service{span, t, slices.Contains(turn.StopsAfter, id)})
		}
	}
	for _, id := range turn.Protected {
		if !slices.Contains(turn.Permitted, id) {
			add(id)
		}
	}
	lights.Protected = join(services, c.plan.Cycle)
	lights.Greens = lights.Protected
	if len(turn.Permitted) > 0 {
		for _, id := range turn.Permitted {
			add(id)
		}
		lights.Greens = join(services, c.plan.Cycle)
	}
	return lights
}

// walks rests in walk: the flashing ends with the green, and the walk takes the remainder.
func (c phaseClock) walks(phases []PhaseID) []Walk {
	var services []service
	for _, id := range phases {
		if i := c.plan.index(id); i >= 0 {
			services = append(services, service{Span: Span{c.starts[i], c.plan.Phases[i].Split}, time: &c.plan.Phases[i]})
		}
	}
	var walks []Walk
	for _, g := range join(services, c.plan.Cycle) {
		w := Walk{Span: g.Span, Buffer: g.Yellow + g.AllRed, First: g.First, Last: g.Last}
		if g.Length < c.plan.Cycle {
			w.Flashing = min(c.plan.Phase(g.Last).Flashing, g.Length)
			w.Length -= w.Flashing
		}
		walks = append(walks, w)
	}
	return walks
}

// join merges services that touch or overlap. Traffic that the next phase also serves
// keeps its green through the change interval.
func join(services []service, cycle Tenths) []Green {
	services = slices.DeleteFunc(services, func(s service) bool { return s.Length <= 0 })
	if len(services) == 0 || cycle <= 0 {
		return nil
	}
	var greens []Green
	for i, last := range services {
		if !endsGreen(services, i, cycle) {
			continue
		}
		span, first := reachBack(services, last, cycle)
		span.Length = max(min(span.Length, cycle)-last.time.Yellow-last.time.AllRed, 0)
		greens = append(greens, Green{span, last.time.Yellow, last.time.AllRed, first.ID, last.time.ID, min(first.skipped, last.time.skipped)})
	}
	if greens == nil {
		id := services[0].time.ID
		return []Green{{Span: Span{0, cycle}, First: id, Last: id}}
	}
	slices.SortFunc(greens, func(a, b Green) int { return int(a.Start - b.Start) })
	return greens
}

// endsGreen reports whether service i ends a green. Of several that end together,
// the one with the longest change interval does.
func endsGreen(services []service, i int, cycle Tenths) bool {
	s := services[i]
	end, change := s.Start+s.Length, s.time.Yellow+s.time.AllRed
	for k, other := range services {
		if !s.stops && other.Contains(end, cycle) {
			return false
		}
		if k != i && (other.Start+other.Length-end).Mod(cycle) == 0 {
			if longer := other.time.Yellow + other.time.AllRed - change; longer > 0 || longer == 0 && k < i {
				return false
			}
		}
	}
	return true
}

// reachBack extends a service over those that lead into it.
func reachBack(services []service, last service, cycle Tenths) (Span, *PhaseTime) {
	span, first := last.Span, last.time
	for span.Length < cycle {
		i := slices.IndexFunc(services, func(s service) bool { return !s.stops && s.Contains(span.Start-1, cycle) })
		if i < 0 {
			break
		}
		before := services[i]
		span = Span{before.Start, span.Length + (span.Start - 1 - before.Start).Mod(cycle) + 1}
		first = before.time
	}
	return span, first
}
