package study

import (
	"slices"

	"retime/internal/format/typed"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
)

// movement finds a movement that the site's lanes carry.
func (s *site) movement(name string) (timing.MovementID, bool) {
	id, ok := timing.ParseMovement(name)
	if !ok {
		return id, false
	}
	a := s.layout.Approach(id.Bound)
	return id, a != nil && a.Movement(id.Turn) != nil
}

func (s *site) movementNames() []string {
	var names []string
	for _, a := range s.layout.Approaches {
		for _, m := range a.Movements {
			names = append(names, timing.MovementID{Bound: a.Bound, Turn: m.Turn}.String())
		}
	}
	return names
}

// carried reports a movement, named under a key, that the lanes of a site do not carry.
func (b *builder) carried(s *site, name string, at path, key any) (timing.MovementID, bool) {
	id, ok := s.movement(name)
	if ok {
		return id, true
	}
	if _, wellFormed := timing.ParseMovement(name); wellFormed {
		b.slip(at, "%s names %s, but no lane of %s carries that turn%s", key, name, quote(s.ID), b.hint(name, s.movementNames))
	} else {
		b.slip(at, "unknown movement %s in %s%s", quote(name), key, b.hint(name, s.movementNames))
	}
	return id, false
}

// movements resolves a list of movements at a site. An empty list stays distinct from none.
func (b *builder) movements(s *site, names []string, at path, key string) []timing.MovementID {
	if names == nil {
		return nil
	}
	ids := []timing.MovementID{}
	for i, name := range names {
		if id, ok := b.carried(s, name, at.To(i), key); ok && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}

// checkReferences checks all that names movements, once every site is laid out.
func (b *builder) checkReferences(s *site) {
	for _, period := range keysOf(s.Volumes) {
		if b.knownPeriod(s.at.To("volumes"), period) {
			b.checkByMovement(s, s.Volumes[period], s.at.To("volumes", period), "volumes")
		}
	}
	b.checkByMovement(s, s.PeakHourFactor.Each, s.at.To("peak_hour_factor"), "peak_hour_factor")
	b.checkByMovement(s, s.HeavyPercent.Each, s.at.To("heavy_percent"), "heavy_percent")
	b.checkByMovement(s, s.Pedestrians.Each, s.at.To("pedestrians"), "pedestrians")
	b.checkByMovement(s, s.TurnEquivalents, s.at.To("turn_equivalents"), "turn_equivalents")
	for _, period := range keysOf(s.Profiles) {
		if b.knownPeriod(s.at.To("profiles"), period) {
			for _, name := range keysOf(s.Profiles[period]) {
				b.carried(s, name, s.at.To("profiles", period, name), "profiles")
			}
		}
	}
	for _, period := range keysOf(s.Routes) {
		if b.knownPeriod(s.at.To("routes"), period) {
			b.checkRoutes(s, period)
		}
	}
	for i, given := range s.Approaches {
		for m := range s.layout.Approaches[i].Movements {
			movement := &s.layout.Approaches[i].Movements[m]
			if names, stated := given.GivesWayTo[movement.Turn.String()]; stated {
				at := s.at.To("approaches", i, "gives_way_to", movement.Turn.String())
				movement.GivesWayTo = b.movements(s, append([]string{}, names...), at, "gives_way_to")
			}
		}
	}
	s.layout.Conflicts = b.pairs(s, s.Conflicts, nil, "conflicts")
	s.layout.Compatible = b.pairs(s, s.Compatible, s.layout.Conflicts, "compatible")
}

// checkByMovement lets a zero stand for a turn that does not exist, as on a count form.
func (b *builder) checkByMovement(s *site, values map[string]float64, at path, key string) {
	var strays []string
	for name, value := range values {
		_, wellFormed := timing.ParseMovement(name)
		if _, ok := s.movement(name); !ok && (value != 0 || !wellFormed) {
			strays = append(strays, name)
		}
	}
	slices.Sort(strays)
	for _, name := range strays {
		b.carried(s, name, at.To(name), key)
	}
}

func (b *builder) pairs(s *site, given, contrary [][2]string, key string) [][2]string {
	opposed := make(map[[2]string]bool, 2*len(contrary))
	for _, pair := range contrary {
		opposed[pair], opposed[[2]string{pair[1], pair[0]}] = true, true
	}
	choices := func() []string {
		names := s.movementNames()
		for _, c := range s.layout.Crossings {
			names = append(names, c.ID)
		}
		return names
	}
	var pairs [][2]string
	for i, pair := range given {
		for k, name := range pair {
			if !s.hasCrossing(name) { // one may be called ebt
				pair[k] = typed.Movement(name)
			}
		}
		unknown := slices.IndexFunc(pair[:], func(name string) bool {
			_, ok := s.movement(name)
			return !ok && !s.hasCrossing(name)
		})
		switch {
		case unknown >= 0:
			b.slip(s.at.To(key, i), "unknown movement or crossing %s in %s%s", quote(pair[unknown]), key, b.hint(pair[unknown], choices))
		case pair[0] == pair[1]:
			b.slip(s.at.To(key, i), "%s pairs %s with itself", key, quote(pair[0]))
		case opposed[pair]:
			b.slip(s.at.To(key, i), "%s and %s are listed in both conflicts and compatible", quote(pair[0]), quote(pair[1]))
		default:
			pairs = append(pairs, pair)
		}
	}
	return pairs
}

func (b *builder) checkRoutes(s *site, period string) {
	for _, name := range keysOf(s.Routes[period]) {
		at := s.at.To("routes", period, name)
		if _, ok := b.carried(s, name, at, "routes"); !ok {
			continue
		}
		for i, route := range s.Routes[period][name] {
			from := b.byID[route.From]
			if from == nil {
				b.slip(at.To(i), "a route comes from the unknown junction %s%s", quote(route.From), b.hint(route.From, b.siteIDs))
			} else if from.unsignalised() {
				b.slip(at.To(i), "a route must come from a signalled junction, which %s is not", quote(route.From))
			} else if id, ok := b.carried(from, route.Movement, at.To(i), timing.Say("a route")); ok {
				if s.sources == nil {
					s.sources = map[[2]string][]timing.Source{}
				}
				key := [2]string{period, name}
				s.sources[key] = append(s.sources[key], timing.Source{
					Junction: from.ID, Movement: id, Volume: timing.Flow(route.Volume), TravelTime: timing.Seconds(route.TravelTime),
				})
			}
		}
	}
}

// junctionIn returns a copy of the site's layout with one period's traffic.
func (b *builder) junctionIn(s *site, period string) timing.Junction {
	j := s.layout
	j.Approaches, j.Crossings = slices.Clone(j.Approaches), slices.Clone(j.Crossings)
	volumes := s.Volumes[period]
	for i := range j.Approaches {
		a := &j.Approaches[i]
		a.Lanes, a.Movements = slices.Clone(a.Lanes), slices.Clone(a.Movements)
		for g := range a.Lanes {
			a.Lanes[g].Turns = slices.Clone(a.Lanes[g].Turns)
		}
		for k := range a.Movements {
			m := &a.Movements[k]
			name := a.Bound.Bound() + m.Turn.String()
			m.Volume, m.Sources = timing.Flow(volumes[name]), s.sources[[2]string{period, name}]
			m.PeakHourFactor, m.HeavyPercent = s.PeakHourFactor.of(name), s.HeavyPercent.of(name)
			m.Equivalent, m.Profile = s.TurnEquivalents[name], s.Profiles[period][name]
			s.addCounted(m, name, period, b.field.pcu)
			// One figure for the junction is for its turns: no crosswalk runs across a green through lane.
			if _, stated := s.Pedestrians.Each[name]; stated || m.Turn != timing.Through {
				m.Pedestrians = timing.Flow(s.Pedestrians.of(name))
			}
		}
	}
	return j
}

// reportMissingVolumes keeps a forgotten period or movement from passing for an empty street.
// What is common in a city's file is told in one line, not one for each junction.
func (b *builder) reportMissingVolumes(period string) {
	var uncounted []string
	gaps, first, where := 0, "", ""
	for _, s := range b.sites {
		names := s.movementNames()
		switch volumes := s.Volumes[period]; {
		case len(names) == 0:
		case len(volumes) > 0:
			names = slices.DeleteFunc(names, func(name string) bool { _, counted := volumes[name]; return counted })
			if gaps == 0 && len(names) > 0 {
				first, where = names[0], s.ID
			}
			gaps += len(names)
		case s.countedOtherwise(period):
			b.study.Findings = append(b.study.Findings, timing.Finding{
				Severity: timing.Warning, Rule: rule.MissingVolumes, Junction: s.ID,
				Message: timing.Say("no volumes are given for period %s", term.Period(period)),
			})
		case s.owner != nil:
			uncounted = append(uncounted, s.ID)
		}
	}
	if gaps == 1 {
		b.assume(timing.Say("period %s: %s at %s has no volume and is taken as empty", term.Period(period), term.Traffic(first), At(where)))
	} else if gaps > 1 {
		b.assume(timing.Say("period %s: %d movements have no volume and are taken as empty; the first is %s at %s", term.Period(period), gaps, term.Traffic(first), where))
	}
	if len(uncounted) == 1 {
		b.assume(timing.Say("%s has no volumes, so its traffic is not in the results", At(uncounted[0])))
	} else if len(uncounted) > 1 {
		b.assume(timing.Say("%d junctions have no volumes, so their traffic is not in the results; the first is %s", len(uncounted), uncounted[0]))
	}
}

// countedOtherwise reports volumes for another period, or for another junction of the same controller.
func (s *site) countedOtherwise(period string) bool {
	counted := func(other *site) bool { return len(other.Volumes[period]) > 0 }
	return len(s.Volumes) > 0 || s.owner != nil && counted(s.owner) || slices.ContainsFunc(s.members, counted)
}
