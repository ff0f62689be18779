package study

import (
	"slices"

	"retime/coordination"
	"retime/timing"
)

// linkSites joins each approach to the junction upstream, then leads the links that
// pass unsignalised junctions back to the signal that forms the platoons.
func (b *builder) linkSites() {
	b.each(func(s *site) {
		for i := range s.Approaches {
			b.link(s, &s.Approaches[i], &s.layout.Approaches[i], i)
		}
	})
	b.each(func(s *site) {
		for i := range s.layout.Approaches {
			if a := &s.layout.Approaches[i]; !s.unsignalised() && a.From != "" && b.byID[a.From].unsignalised() {
				b.trace(s, a)
			}
		}
	})
}

func (b *builder) link(s *site, given *Approach, a *timing.Approach, place int) {
	if given.From == "" && len(given.FedBy) == 0 {
		return
	}
	switch from, at := b.byID[given.From], s.at.To("approaches", place); {
	case given.From == "":
		b.slip(at.To("fed_by"), "`fed_by` needs `from`")
	case from == nil:
		b.slip(at.To("from"), "from names the unknown junction %s%s", quote(given.From), b.hint(given.From, b.siteIDs))
	case from == s:
		b.slip(at.To("from"), "approach %s cannot come from its own junction", given.ID)
	case a.Length == 0 && a.TravelTime == 0:
		b.slip(at.To("from"), "approach %s has `from`, so it needs `length` or `travel_time`", given.ID)
	default:
		a.From, a.FedBy = from.ID, b.movements(from, given.FedBy, at.To("fed_by"), "fed_by")
		if a.Travel() == 0 {
			assumed := b.study.Standard.AssumedSpeed
			a.TravelTime = timing.Seconds(float64(a.Length) / float64(assumed))
			b.assume(timing.Say("%s: approach %s states no speed, so its travel time of %.1f s is at the standard's assumed speed", At(s.ID), given.ID, float64(a.TravelTime)))
		}
	}
}

// trace follows the main stream upstream, adding lengths and times. A stream that starts
// at no signal leaves the approach with random arrivals.
func (b *builder) trace(s *site, a *timing.Approach) {
	const mostHops = 100 // also ends a loop
	link, downstream := a, s
	length, travel := a.Length, a.Travel()
	for range mostHops {
		passed := b.byID[link.From]
		if link = mainFeeder(passed, link, downstream.ID); link == nil || link.From == "" || link.From == s.ID {
			break
		}
		length, travel, downstream = length+link.Length, travel+link.Travel(), passed
		if signalled := b.byID[link.From]; !signalled.unsignalised() {
			a.From, a.FedBy, a.Length, a.TravelTime = link.From, link.FedBy, length, travel
			if len(a.FedBy) == 0 && link.Bound != a.Bound {
				a.FedBy = leaving(signalled, link.Bound) // the street bends, so the approach's own direction would mislead
			}
			return
		}
	}
	a.From, a.FedBy = "", nil
}

// mainFeeder returns the approach of a junction that sends it the main stream into a link:
// the one that goes straight on, or else the only one.
func mainFeeder(s *site, link *timing.Approach, downstream string) *timing.Approach {
	feeders := link.FedBy
	if len(feeders) == 0 {
		feeders = leaving(s, link.Bound)
	}
	feeders = slices.DeleteFunc(slices.Clone(feeders), func(m timing.MovementID) bool {
		return s.layout.Approach(m.Bound).From == downstream
	})
	if i := slices.IndexFunc(feeders, func(m timing.MovementID) bool { return m.Turn == timing.Through }); i >= 0 {
		return s.layout.Approach(feeders[i].Bound)
	}
	if len(feeders) == 1 {
		return s.layout.Approach(feeders[0].Bound)
	}
	return nil
}

// leaving lists the movements that leave a junction in a direction.
func leaving(s *site, bound timing.Compass) []timing.MovementID {
	var ids []timing.MovementID
	for _, a := range s.layout.Approaches {
		for _, m := range a.Movements {
			if id := (timing.MovementID{Bound: a.Bound, Turn: m.Turn}); s.layout.Exit(id) == bound {
				ids = append(ids, id)
			}
		}
	}
	return ids
}

func (b *builder) corridors() []coordination.Corridor {
	var corridors []coordination.Corridor
	seen := map[string]bool{}
	// A junction left unlinked by an earlier fault would be reported twice.
	checkLinks := len(b.list) == 0
	for i, given := range b.doc.Corridors {
		at := path{"corridors", i}
		if b.checkID(at, timing.Say("corridor"), given.ID); seen[given.ID] {
			b.fail(at, "duplicate corridor %s", quote(given.ID))
		}
		seen[given.ID] = true
		c := coordination.Corridor{ID: given.ID, Name: given.Name, Cycle: b.cycleLimits(given.Cycle, at)}
		if c.Junctions = b.signalsAlong(given, at.To("intersections"), checkLinks); len(c.Junctions) > 1 {
			corridors = append(corridors, c)
		}
	}
	return corridors
}

// signalsAlong lists a corridor's signalled junctions, or none if it is faulty.
func (b *builder) signalsAlong(c Corridor, at path, checkLinks bool) []string {
	if len(c.Intersections) == 0 {
		b.slip(at, "corridor %s has no intersections", quote(c.ID))
	}
	var signals []string
	var previous *site
	seen, sound := make(map[string]bool, len(c.Intersections)), true
	for i, id := range c.Intersections {
		s := b.byID[id]
		switch {
		case s == nil:
			b.slip(at.To(i), "corridor %s names the unknown junction %s%s", quote(c.ID), quote(id), b.hint(id, b.siteIDs))
			sound = false
		case seen[id]:
			b.slip(at.To(i), "corridor %s lists %s twice", quote(c.ID), quote(id))
			sound = false
		case s.unsignalised():
			continue
		case checkLinks && previous != nil && !s.comesFrom(previous) && !previous.comesFrom(s):
			b.slip(at.To(i), "corridor %s goes from %s to %s, but neither has an approach `from` the other", quote(c.ID), quote(previous.ID), quote(id))
			sound = false
		}
		signals, previous, seen[id] = append(signals, id), s, true
	}
	if !sound {
		return nil
	}
	return signals
}

func (s *site) comesFrom(other *site) bool {
	return slices.ContainsFunc(s.layout.Approaches, func(a timing.Approach) bool { return a.From == other.ID })
}
