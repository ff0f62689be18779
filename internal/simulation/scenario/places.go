package scenario

import "retime/timing"

// Place says what an edge is to the study.
type Place struct {
	// Junction is the one that its traffic is coming to, crossing or, at the edge of the study, leaving.
	Junction string
	// StopLine marks an edge that ends at one, so that the vehicles which leave it are the junction's.
	StopLine bool
}

func (t *town) places() map[string]Place {
	places := map[string]Place{}
	for _, r := range t.roads {
		owner := r.to
		if owner == nil {
			owner = r.from
		}
		for _, edge := range r.edges() {
			places[edge] = Place{owner.ID, r.to != nil && edge == r.id}
		}
	}
	for _, s := range t.sites {
		for _, l := range s.links {
			places[l.id] = Place{Junction: s.ID}
			places[l.lastEdge] = Place{Junction: s.ID}
		}
		for _, w := range s.crosswalks {
			for _, edge := range w.edges() {
				places[edge] = Place{Junction: s.ID}
			}
		}
	}
	for _, c := range t.controllers {
		if c.relays > 0 {
			places[c.relayEdge()] = Place{Junction: c.sites[0].ID}
			places[c.relayEdge()+".exit"] = Place{Junction: c.sites[0].ID}
		}
	}
	return places
}

// exit returns the road by which a turn from this one leaves, or nil.
func (r *road) exit(turn timing.Turn) *road {
	return r.to.out[r.to.Exit(timing.MovementID{Bound: r.approach.Bound, Turn: turn})]
}
