package scenario

import (
	"cmp"
	"slices"

	"retime/coordination"
	"retime/internal/simulation/drivers"
	"retime/timing"
)

// Sizes in metres.
const (
	laneWidth   = 3.2
	cornerRoom  = 4
	outerLength = 300 // of a street from outside whose length is not known, and the least of one
	exitLength  = 150
	leastLength = 10 // of an edge
	townSpacing = 1000
)

// town is the streets and junctions of a scenario.
type town struct {
	standard    *timing.Standard
	drivers     *drivers.Drivers
	controllers []*controller
	sites       []*site
	roads       []*road
	assumptions []timing.Phrase
}

// site is a junction with its place and its streets.
type site struct {
	*timing.Junction
	id         string
	centre     point
	radius     float64
	placed     bool
	in, out    [timing.NorthWest + 1]*road // by leg
	links      []*link                     // by SUMO's index within the junction
	crosswalks []*crosswalk                // which follow the links in that index
}

// road is one direction of a street. It is one edge, and one more wherever a turn bay opens.
type road struct {
	id             string
	from, to       *site // nil beyond the study
	fromLeg, toLeg timing.Compass
	approach       *timing.Approach // nil if it leaves the study
	length, speed  float64
	lanes          int // at the far end; SUMO counts them from the right
	stretches      []stretch
}

func newTown(n *coordination.Network, plans coordination.Plans, who *drivers.Drivers) *town {
	t := &town{standard: n.Standard, drivers: who}
	ids, sites, left := identifiers{}, map[string]*site{}, 0
	for _, signal := range n.Signals {
		c := &controller{signal: signal, plan: plans[signal.ID]}
		for i := range signal.Junctions {
			j := &signal.Junctions[i]
			if c.plan == nil || len(j.Approaches) == 0 {
				left++
				continue
			}
			s := &site{Junction: j, id: ids.from(j.ID)}
			c.sites, t.sites, sites[j.ID] = append(c.sites, s), append(t.sites, s), s
		}
		if len(c.sites) > 0 {
			t.controllers = append(t.controllers, c)
		}
	}
	if left > 0 {
		t.assumptions = append(t.assumptions, timing.Say("%d junctions have no plan or no lanes, and are left out of the scenario.", left))
	}
	for _, s := range t.sites {
		for i := range s.Approaches {
			t.addApproach(s, &s.Approaches[i], sites[s.Approaches[i].From])
		}
	}
	for _, s := range t.sites {
		t.addExits(s)
	}
	for _, s := range t.sites {
		s.size()
	}
	t.place()
	for _, r := range t.roads {
		r.trim()
	}
	t.openBays()
	for _, s := range t.sites {
		s.connect()
	}
	t.paceTurns(hour / drivers.NewStreet(drivers.Groups(n), n.Standard).Flow)
	unserved := 0
	for _, c := range t.controllers {
		unserved += c.addCrosswalks()
	}
	if unserved > 0 {
		t.assumptions = append(t.assumptions, timing.Say("%d legs have pedestrians but no phase in which to cross, and are left without them.", unserved))
	}
	return t
}

func (t *town) addApproach(s *site, a *timing.Approach, from *site) {
	r := &road{
		id: s.id + "." + a.Bound.Bound(), to: s, toLeg: a.Bound.Opposite(), approach: a,
		length: max(float64(a.Length), outerLength), speed: float64(cmp.Or(a.Speed, t.standard.AssumedSpeed)),
	}
	for _, g := range a.Lanes {
		r.lanes += g.Count
		r.length = max(r.length, float64(g.Storage)+outerLength/2)
	}
	if from != nil {
		leg := a.Bound
		if len(a.FedBy) > 0 {
			leg = from.Exit(a.FedBy[0])
		}
		if leg != 0 && from.out[leg] == nil && from.widestInto(leg) > 0 {
			r.from, r.fromLeg, from.out[leg] = from, leg, r
			r.length = cmp.Or(float64(a.Length), float64(a.TravelTime)*r.speed, outerLength)
			if a.TravelTime > 0 {
				r.speed = r.length / float64(a.TravelTime)
			}
		}
	}
	s.in[r.toLeg], t.roads = r, append(t.roads, r)
}

func (t *town) addExits(s *site) {
	for leg := timing.North; leg <= timing.NorthWest; leg++ {
		lanes := s.widestInto(leg)
		if s.out[leg] != nil || lanes == 0 {
			continue
		}
		r := &road{id: s.id + ".to" + leg.String(), from: s, fromLeg: leg, length: exitLength, lanes: lanes, speed: float64(t.standard.AssumedSpeed)}
		if beside := cmp.Or(s.in[leg.Opposite()], s.in[leg]); beside != nil {
			r.speed = beside.speed
		}
		s.out[leg], t.roads = r, append(t.roads, r)
	}
}

// widestInto counts the lanes of the widest movement that leaves by a leg.
func (s *site) widestInto(leg timing.Compass) (widest int) {
	for i := range s.Approaches {
		a := &s.Approaches[i]
		for _, m := range a.Movements {
			if s.Exit(timing.MovementID{Bound: a.Bound, Turn: m.Turn}) == leg {
				widest = max(widest, len(lanesOf(a, m.Turn)))
			}
		}
	}
	return widest
}

// trim takes the upstream junction out of a length that runs from stop line to stop line.
func (r *road) trim() {
	if r.from != nil && r.to != nil {
		r.length = max(r.length-2*r.from.radius, leastLength)
	}
}

func (s *site) size() {
	widest, skewed, before := 1, false, false
	for i := range timing.NorthWest + 1 {
		leg := i%timing.NorthWest + 1
		for _, r := range []*road{s.in[leg], s.out[leg]} {
			if r != nil {
				widest = max(widest, r.lanes)
			}
		}
		used := s.in[leg] != nil || s.out[leg] != nil
		skewed, before = skewed || used && before, used
	}
	if s.radius = float64(widest)*laneWidth + cornerRoom; skewed {
		s.radius *= 1.6 // legs 45 degrees apart need more room
	}
}

// place sets junctions out by the directions and lengths of their links. Where a loop does
// not close the drawing is askew, but each lane carries its true length.
func (t *town) place() {
	top := 0.0
	for _, first := range t.sites {
		if first.placed {
			continue
		}
		first.placed = true
		group := []*site{first}
		for i := 0; i < len(group); i++ {
			s := group[i]
			for leg := timing.North; leg <= timing.NorthWest; leg++ {
				for _, r := range []*road{s.in[leg], s.out[leg]} {
					if next := r.beyond(s); next != nil && !next.placed {
						next.centre = s.centre.plus(heading(leg), max(r.length, s.radius+next.radius+leastLength))
						next.placed, group = true, append(group, next)
					}
				}
			}
		}
		byNorth := func(a, b *site) int { return cmp.Compare(a.centre.y, b.centre.y) }
		lift := top - slices.MinFunc(group, byNorth).centre.y
		for _, s := range group {
			s.centre.y += lift
		}
		top = slices.MaxFunc(group, byNorth).centre.y + townSpacing
	}
}

// beyond returns the junction at the road's other end, or nil.
func (r *road) beyond(s *site) *site {
	switch {
	case r == nil:
		return nil
	case r.from == s:
		return r.to
	}
	return r.from
}

// start is where one of the entry lanes begins, and end where one of the last lanes ends.
func (r *road) start(lane int) point {
	aside := (float64(r.entryLanes()-lane) - 0.5) * laneWidth
	if r.from == nil {
		out := heading(r.toLeg)
		return r.to.centre.plus(out, r.to.radius+r.length).plus(out.right(), -aside)
	}
	out := heading(r.fromLeg)
	return r.from.centre.plus(out, r.from.radius).plus(out.right(), aside)
}

func (r *road) end(lane int) point {
	if r.to == nil {
		return r.start(lane).plus(heading(r.fromLeg), r.length)
	}
	out := heading(r.toLeg)
	return r.to.centre.plus(out, r.to.radius).plus(out.right(), -(float64(r.lanes-lane)-0.5)*laneWidth)
}
