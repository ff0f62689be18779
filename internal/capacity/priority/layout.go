package priority

import (
	"slices"
	"strings"

	"retime/internal/rule/term"
	"retime/timing"
)

// entry is an approach, lane by lane.
type entry struct {
	*timing.Approach
	sign  string
	lanes []lane
	lost  float64 // vehicle-seconds of delay in an hour
}

// lane is one lane and the traffic in it.
type lane struct {
	storage timing.Metres
	// slip marks a channelised right turn, and branches one that leaves a lane with other turns.
	slip, branches bool
	loads          []load
}

// load is the part of a movement that uses a lane.
type load struct {
	*timing.Movement
	flow float64
}

func (l lane) flow() float64 {
	var sum float64
	for _, part := range l.loads {
		sum += part.flow
	}
	return sum
}

func (l lane) name() string {
	var name strings.Builder
	for _, part := range l.loads {
		name.WriteString(part.Turn.String())
	}
	return name.String()
}

func (e *entry) flow() float64 {
	var sum float64
	for _, m := range e.Movements {
		sum += float64(m.Flow())
	}
	return sum
}

func (e *entry) leg() timing.Compass { return e.Bound.Opposite() }

func (e *entry) id(turn timing.Turn) timing.MovementID {
	return timing.MovementID{Bound: e.Bound, Turn: turn}
}

func entriesOf(j *Junction) []*entry {
	var entries []*entry
	for i := range j.Approaches {
		if a := &j.Approaches[i]; len(a.Lanes) > 0 {
			entries = append(entries, &entry{Approach: a, sign: j.Signs[a.Bound], lanes: lanesOf(a)})
		}
	}
	return entries
}

// lanesOf splits the lane groups into lanes, and shares each movement equally among those that carry it.
func lanesOf(a *timing.Approach) []lane {
	var lanes []lane
	carriers := map[timing.Turn]float64{}
	for _, g := range a.Lanes {
		group := make([]lane, max(g.Count, 1))
		for _, t := range g.Turns {
			m := a.Movement(t.Turn)
			if m == nil {
				continue
			}
			if t.Free && t.Turn.Rightward() {
				group = append(group, lane{slip: true, branches: len(g.Turns) > 1, loads: []load{{Movement: m}}})
				carriers[t.Turn]++
				continue
			}
			from, to := span(&g, t.Turn)
			for i := from; i < to; i++ {
				group[i].storage = g.Storage
				group[i].loads = append(group[i].loads, load{Movement: m})
				carriers[t.Turn]++
			}
		}
		lanes = append(lanes, slices.DeleteFunc(group, func(l lane) bool { return len(l.loads) == 0 })...)
	}
	for _, l := range lanes {
		for i, part := range l.loads {
			l.loads[i].flow = float64(part.Flow()) / carriers[part.Turn]
		}
	}
	return lanes
}

// span returns the lanes of a group, counted from the left, from which a turn is made.
func span(g *timing.LaneGroup, turn timing.Turn) (from, to int) {
	count := max(g.Count, 1)
	first, last := g.Turns[0].Turn, g.Turns[len(g.Turns)-1].Turn
	switch {
	case turn.Leftward() && g.Carries(timing.Through):
		return 0, 1
	case turn.Leftward() && last.Rightward():
		return 0, max(count-1, 1)
	case turn.Rightward() && !first.Rightward():
		return count - 1, count
	}
	return 0, count
}

// A manoeuvre is how many arms, anticlockwise, lie between the way in and the way out.
// Where the major road bends, it differs from the turn's name.
type manoeuvre int

const (
	right manoeuvre = iota + 1
	through
	left
	armCount = 4
)

// stream is all that makes one manoeuvre from one arm. The zero value is no traffic.
type stream struct {
	id           timing.MovementID
	exists       bool
	flow, uTurns float64
	heavy, pcu   float64 // vehicles and passenger-car units within the flow
	lanes        int
	shared, slip bool // whether it shares a lane with another stream, or is channelised
	storage      timing.Metres

	result Movement
	free   float64 // the chance that it has no queue
	ready  float64 // German method: the chance that a driver at an empty stop line goes at once
	// firstStage is the capacity as far as the median.
	firstStage float64
}

// arm is one of the four sides of a crossroads. Arms 0 and 2 are the major road. They run
// anticlockwise, so the right turn from arm 0 leads into arm 1.
type arm struct {
	entry       *entry // nil if no traffic comes from here
	used        bool   // whether the leg exists at all
	streams     [armCount]stream
	streamOf    map[timing.Turn]*stream
	pedestrians float64
}

type crossroads [armCount]arm

// at returns an arm by an index that may have gone round.
func (c *crossroads) at(i int) *arm { return &c[i%armCount] }

// anticlockwise counts the points of the compass from one leg to another.
func anticlockwise(from, to timing.Compass) int { return (int(from) - int(to) + 8) % 8 }

// arrange lays a junction out around the road between two legs.
func arrange(j *Junction, entries []*entry, first, second timing.Compass) (*crossroads, error) {
	armOf := func(leg timing.Compass) int {
		switch {
		case leg == first:
			return 0
		case leg == second:
			return 2
		case anticlockwise(first, leg) < anticlockwise(first, second):
			return 1
		}
		return 3
	}
	c := &crossroads{}
	for _, e := range entries {
		from := armOf(e.leg())
		a := &c[from]
		if a.entry != nil {
			return nil, &Uncovered{timing.Say("%s and %s enter from the same side of the major road", term.Traffic(a.entry.Bound.Bound()), term.Traffic(e.Bound.Bound()))}
		}
		a.entry, a.used, a.streamOf = e, true, map[timing.Turn]*stream{}
		for _, m := range e.Movements {
			to := armOf(j.Exit(e.id(m.Turn)))
			kind := manoeuvre((to - from + armCount) % armCount)
			switch {
			case kind == 0 && m.Turn.Rightward():
				kind = right
			case kind == 0:
				kind = left
			}
			a.add(kind, m)
			c[to].used = c[to].used || m.Volume > 0
			c[to].pedestrians = max(c[to].pedestrians, float64(m.Pedestrians))
		}
		a.countLanes()
	}
	return c, nil
}

func (a *arm) add(kind manoeuvre, m timing.Movement) {
	s, flow := &a.streams[kind], float64(m.Flow())
	if !s.exists || flow > s.flow {
		s.id = a.entry.id(m.Turn)
	}
	s.exists = true
	s.flow += flow
	s.heavy += flow * m.HeavyPercent / 100
	s.pcu += flow * passengerCars(m, a.entry.Grade)
	if m.Turn == timing.UTurn {
		s.uTurns += flow
	}
	a.streamOf[m.Turn] = s
}

func (a *arm) countLanes() {
	for _, l := range a.entry.lanes {
		var carried []*stream
		for _, part := range l.loads {
			if s := a.streamOf[part.Turn]; !slices.Contains(carried, s) {
				carried = append(carried, s)
			}
		}
		for _, s := range carried {
			s.lanes++
			s.shared = s.shared || l.branches || len(carried) > 1
			s.slip, s.storage = l.slip, l.storage
		}
	}
}

// majorRoad returns the two legs of the road that has priority.
func majorRoad(j *Junction, entries []*entry) (first, second timing.Compass, err error) {
	major := slices.DeleteFunc(slices.Clone(entries), func(e *entry) bool { return e.sign != "" })
	switch {
	case len(major) == len(entries):
		return 0, 0, &Uncovered{timing.Say("no approach has a stop or give-way sign")}
	case len(major) == 0:
		return 0, 0, &Uncovered{timing.Say("every approach gives way, but not all of them stop")}
	case len(major) > 2:
		return 0, 0, &Uncovered{timing.Say("more than two approaches have priority")}
	case len(major) == 2:
		return major[0].leg(), major[1].leg(), nil
	}
	// One approach has priority: its road goes on by the leg that brings no traffic, if there is one.
	e := major[0]
	exits := []timing.Compass{e.Bound}
	if e.Movement(timing.Through) != nil {
		exits[0] = j.Exit(e.id(timing.Through))
	}
	for _, m := range e.Movements {
		exits = append(exits, j.Exit(e.id(m.Turn)))
	}
	for _, exit := range exits {
		if !slices.ContainsFunc(entries, func(other *entry) bool { return other.leg() == exit }) {
			return e.leg(), exit, nil
		}
	}
	return 0, 0, &Uncovered{timing.Say("%s has priority, but the approach that faces it gives way", term.Traffic(e.Bound.Bound()))}
}

// straightest returns the legs of the two approaches that most nearly face each other,
// and among equals the busiest.
func straightest(entries []*entry) (first, second timing.Compass) {
	bestAngle, bestFlow := -1, -1.0
	for _, a := range entries {
		// An approach that nothing faces is a one-way road, or the stem of a T.
		if a.Movement(timing.Through) != nil && a.flow() > bestFlow {
			first, second, bestAngle, bestFlow = a.leg(), a.Bound, 4, a.flow()
		}
	}
	for i, a := range entries {
		for _, b := range entries[i+1:] {
			angle := min(anticlockwise(a.leg(), b.leg()), anticlockwise(b.leg(), a.leg()))
			if angle >= 3 && a.Movement(timing.Through) != nil && b.Movement(timing.Through) != nil {
				angle = 4 // a skewed road that its own names call straight
			}
			if flow := a.flow() + b.flow(); angle > bestAngle || angle == bestAngle && flow >= bestFlow {
				first, second, bestAngle, bestFlow = a.leg(), b.leg(), angle, flow
			}
		}
	}
	return first, second
}

// StopSigns returns the signs that a junction would have without its signals: the busier
// road keeps priority, and the other approaches stop.
func StopSigns(j *timing.Junction) map[timing.Compass]string {
	entries := entriesOf(&Junction{Junction: *j})
	first, second := straightest(entries)
	signs := map[timing.Compass]string{}
	for _, e := range entries {
		if e.leg() != first && e.leg() != second {
			signs[e.Bound] = Stop
		}
	}
	return signs
}
