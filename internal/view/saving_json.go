package view

import "retime/internal/job"

// savedJSON is embedded in an object that quotes a saving. Both keys are left out without one.
type savedJSON struct {
	VehicleHoursSaved Number      `json:"vehicle_hours_saved,omitzero"`
	Saving            *savingJSON `json:"saving,omitempty"`
}

// savingJSON is in vehicle-hours an hour. Its lists are always arrays.
type savingJSON struct {
	Before    Number   `json:"before"`
	After     Number   `json:"after"`
	Elsewhere Number   `json:"saved_at_unchanged_signals"`
	AtFree    Number   `json:"saved_at_free_signals"`
	Free      []string `json:"free_signals"`
	Worse     harmJSON `json:"worse"`
}

type harmJSON struct {
	OverBefore int            `json:"over_capacity_before"`
	OverAfter  int            `json:"over_capacity_after"`
	LaneGroups []lossJSON     `json:"lane_groups"`
	Junctions  []lossJSON     `json:"intersections"`
	Approaches []lossJSON     `json:"approaches"`
	Crossings  []misfitJSON   `json:"crossings"`
	Neighbours []partedJSON   `json:"neighbours"`
	Bands      []lostBandJSON `json:"bands"`
}

type lossJSON struct {
	Intersection string `json:"intersection"`
	Place        string `json:"place,omitempty"`
	Before       Number `json:"before"`
	After        Number `json:"after"`
}

type misfitJSON struct {
	Intersection string `json:"intersection"`
	Place        string `json:"place"`
	Has          Number `json:"has"`
	Needs        Number `json:"needs"`
}

type partedJSON struct {
	Intersections [2]string `json:"intersections"`
	Cycles        [2]Number `json:"cycles"`
}

type lostBandJSON struct {
	Corridor  string `json:"corridor"`
	From      string `json:"from,omitempty"`
	To        string `json:"to,omitempty"`
	Direction string `json:"direction"`
	Before    Number `json:"before"`
	After     Number `json:"after"`
}

func newSavedJSON(s *job.Saving) savedJSON {
	if s == nil {
		return savedJSON{}
	}
	return savedJSON{Rounded(s.Hours(), 2), &savingJSON{
		Before:    Rounded(s.Before, 2),
		After:     Rounded(s.After, 2),
		Elsewhere: Rounded(s.Elsewhere, 2),
		AtFree:    Rounded(s.AtFree, 2),
		Free:      append([]string{}, s.Free...),
		Worse:     newHarmJSON(s.Worse),
	}}
}

func newHarmJSON(h job.Harm) harmJSON {
	object := harmJSON{
		OverBefore: h.OverBefore,
		OverAfter:  h.OverAfter,
		LaneGroups: lossesJSON(h.Overloaded, 3),
		Junctions:  lossesJSON(h.Junctions, 2),
		Approaches: lossesJSON(h.Approaches, 2),
		Crossings:  make([]misfitJSON, len(h.Crossings)),
		Neighbours: make([]partedJSON, len(h.Parted)),
		Bands:      make([]lostBandJSON, len(h.Bands)),
	}
	for i, m := range h.Crossings {
		object.Crossings[i] = misfitJSON{m.Junction, m.Place, Rounded(m.Has, 1), Rounded(m.Needs, 1)}
	}
	for i, p := range h.Parted {
		object.Neighbours[i] = partedJSON{p.Signals, [2]Number{InSeconds(p.Cycles[0]), InSeconds(p.Cycles[1])}}
	}
	for i, b := range h.Bands {
		direction := "outbound"
		if b.Inbound {
			direction = "inbound"
		}
		object.Bands[i] = lostBandJSON{b.Corridor, b.From, b.To, direction, Rounded(b.Before, 2), Rounded(b.After, 2)}
	}
	return object
}

func lossesJSON(losses []job.Loss, decimals int) []lossJSON {
	list := make([]lossJSON, len(losses))
	for i, l := range losses {
		list[i] = lossJSON{l.Junction, l.Place, Rounded(l.Before, decimals), Rounded(l.After, decimals)}
	}
	return list
}
