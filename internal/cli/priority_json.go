package cli

import (
	"retime/internal/capacity/priority"
	"retime/internal/capacity/street"
	"retime/internal/view"
)

type priorityJSON struct {
	ID         string                 `json:"id"`
	Name       string                 `json:"name,omitempty"`
	Control    string                 `json:"control"`
	Method     priority.Method        `json:"method"`
	Flow       view.Number            `json:"flow"`
	Delay      view.Number            `json:"delay"`
	LOS        string                 `json:"los"`
	Movements  []priorityMovementJSON `json:"movements,omitempty"`
	Lanes      []priorityLaneJSON     `json:"lanes"`
	Approaches []approachJSON         `json:"approaches"`
}

type priorityMovementJSON struct {
	ID          string      `json:"id"`
	Rank        int         `json:"rank"`
	Flow        view.Number `json:"flow"`
	Conflicting view.Number `json:"conflicting_flow"`
	CriticalGap view.Number `json:"critical_gap"`
	FollowUp    view.Number `json:"follow_up"`
	Basic       view.Number `json:"basic_capacity"`
	Capacity    view.Number `json:"capacity"`
}

type priorityLaneJSON struct {
	Approach  string      `json:"approach,omitempty"`
	Turns     string      `json:"turns,omitempty"`
	Flow      view.Number `json:"flow,omitzero"`
	Capacity  view.Number `json:"capacity"`
	Practical view.Number `json:"practical_capacity,omitzero"`
	Reserve   view.Number `json:"reserve,omitzero"`
	VC        view.Number `json:"vc,omitzero"`
	Wait      view.Number `json:"wait,omitzero"`
	Delay     view.Number `json:"delay,omitzero"`
	Queue95   view.Number `json:"queue_95,omitzero"`
	LOS       string      `json:"los,omitempty"`
}

func newPriorityLaneJSON(l priority.Lane) priorityLaneJSON {
	return priorityLaneJSON{l.Approach, l.Turns, view.Rounded(l.Flow, 1), view.Rounded(l.Capacity, 2), roundedIfAny(l.Practical, 1), view.Rounded(l.Reserve, 1),
		view.Rounded(l.VC, 3), roundedIfAny(l.Wait, 2), view.Rounded(l.Delay, 2), view.Rounded(l.Queue95, 1), l.LOS}
}

func prioritiesJSON(results []*priority.Result) []priorityJSON {
	entries := make([]priorityJSON, len(results))
	for i, r := range results {
		entry := priorityJSON{ID: r.ID, Name: r.Name, Control: r.Control, Method: r.Method, Flow: view.Rounded(r.Flow, 1), Delay: view.Rounded(r.Delay, 2), LOS: r.LOS, Lanes: []priorityLaneJSON{}}
		for _, m := range r.Movements {
			entry.Movements = append(entry.Movements, priorityMovementJSON{m.ID, m.Rank, view.Rounded(m.Flow, 1), view.Rounded(m.Conflicting, 1),
				view.Rounded(m.CriticalGap, 3), view.Rounded(m.FollowUp, 3), view.Rounded(m.Basic, 2), view.Rounded(m.Capacity, 2)})
		}
		for _, l := range r.Lanes {
			entry.Lanes = append(entry.Lanes, newPriorityLaneJSON(l))
		}
		for _, a := range r.Approaches {
			entry.Approaches = append(entry.Approaches, approachJSON{a.Approach, measuresJSON{Flow: view.Rounded(a.Flow, 1), Delay: view.Rounded(a.Delay, 2)}})
		}
		entries[i] = entry
	}
	return entries
}

type controlJSON struct {
	ID        string          `json:"id"`
	Signalled bool            `json:"signalled"`
	Priority  controlSideJSON `json:"priority"`
	Signal    controlSideJSON `json:"signal"`
}

type controlSideJSON struct {
	Cycle      view.Number `json:"cycle,omitzero"`
	VC         view.Number `json:"max_vc"`
	Delay      view.Number `json:"delay"`
	WorstDelay view.Number `json:"worst_delay"`
	LOS        string      `json:"los"`
}

func controlsJSON(controls []street.Control) []controlJSON {
	side := func(cycle view.Number, s priority.Summary) controlSideJSON {
		return controlSideJSON{cycle, view.Rounded(s.VC, 3), view.Rounded(s.Delay, 2), view.Rounded(s.WorstDelay, 2), s.LOS}
	}
	entries := make([]controlJSON, len(controls))
	for i, c := range controls {
		entries[i] = controlJSON{c.ID, c.Signalled, side(view.Number{}, c.Signs.Summary()), side(view.InSeconds(c.Plan.Cycle), c.Signal)}
	}
	return entries
}
