package web

import (
	"cmp"
	"slices"

	"retime/coordination"
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/view/diagram"
	"retime/timing"
)

// place is what the page shows at one time: a corridor, or a signal that lies on none.
type place struct {
	coordination.Corridor
	Lone bool
}

// Key tells a corridor from a signal with the same id.
func (p place) Key() string {
	if p.Lone {
		return "signal:" + p.ID
	}
	return "corridor:" + p.ID
}

// Title is the name, or else the id.
func (p place) Title() string { return cmp.Or(p.Name, p.ID) }

// position is a place in a period, by their indices.
type position struct{ period, place int }

// placesOf lists the corridors that have or can have a timing, then such signals on none of them.
func placesOf(p job.Period) (places []place) {
	timed := map[string]bool{}
	listed := map[string]bool{}
	for _, s := range p.Chosen.Signals {
		for j := range s.Junctions {
			timed[s.Junctions[j].ID] = p.Running[s.ID] != nil || len(s.Phases) > 0
		}
	}
	titles := diagram.Titles(p.Chosen.Corridors)
	for _, c := range p.Chosen.Corridors {
		c.Name = titles[c.ID]
		if slices.ContainsFunc(c.Junctions, func(id string) bool { return timed[id] }) {
			places = append(places, place{Corridor: c})
			for _, id := range c.Junctions {
				listed[id] = true
			}
		}
	}
	for _, s := range p.Chosen.Signals {
		if timed[s.ID] && !slices.ContainsFunc(s.Junctions, func(j timing.Junction) bool { return listed[j.ID] }) {
			alone := coordination.Corridor{ID: s.ID, Name: s.Junctions[0].Name, Junctions: []string{s.ID}}
			places = append(places, place{Corridor: alone, Lone: true})
		}
	}
	if len(places) == 0 {
		return []place{{Lone: true}} // a study with no signal yet
	}
	return places
}

// part cuts a place out of a revision.
func (b *Bench) part(r *revision, at position) whatif.Scenario {
	whole := r.scenarios[at.period]
	p := b.places[at.period][at.place]
	network := *whole.Network
	network.Corridors = []coordination.Corridor{p.Corridor}
	part, _ := whatif.Scenario{Network: &network, Plans: whole.Plans}.Corridor(p.ID) // it has just been put there
	if p.Lone {
		part.Network.Corridors = nil
	}
	return part
}

// locate finds the period and place in focus, or else the first that have a timing.
func (b *Bench) locate(v focus) (at position) {
	scenarios := b.now().scenarios
	at.period = slices.IndexFunc(b.Periods, func(p job.Period) bool { return p.ID == v.Period })
	if at.period < 0 {
		at.period = max(slices.IndexFunc(scenarios, func(s whatif.Scenario) bool { return len(s.Plans) > 0 }), 0)
	}
	places := b.places[at.period]
	at.place = slices.IndexFunc(places, func(p place) bool { return p.Key() == v.Place })
	if at.place < 0 {
		at.place = slices.IndexFunc(places, func(p place) bool { return slices.Contains(p.Junctions, v.Junction) })
	}
	if at.place < 0 {
		timed := func(junction string) bool { return scenarios[at.period].Plans[junction] != nil }
		at.place = max(slices.IndexFunc(places, func(p place) bool { return slices.ContainsFunc(p.Junctions, timed) }), 0)
	}
	return at
}
