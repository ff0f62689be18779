package cli

import (
	"retime/internal/capacity/priority"
	"retime/internal/capacity/street"
)

type priorityJSON struct {
	ID         string                 `json:"id"`
	Name       string                 `json:"name,omitempty"`
	Control    string                 `json:"control"`
	Method     priority.Method        `json:"method"`
	Flow       jsonNumber             `json:"flow"`
	Delay      jsonNumber             `json:"delay"`
	LOS        string                 `json:"los"`
	Movements  []priorityMovementJSON `json:"movements,omitempty"`
	Lanes      []priorityLaneJSON     `json:"lanes"`
	Approaches []approachJSON         `json:"approaches"`
}

type priorityMovementJSON struct {
	ID          string     `json:"id"`
	Rank        int        `json:"rank"`
	Flow        jsonNumber `json:"flow"`
	Conflicting jsonNumber `json:"conflicting_flow"`
	CriticalGap jsonNumber `json:"critical_gap"`
	FollowUp    jsonNumber `json:"follow_up"`
	Basic       jsonNumber `json:"basic_capacity"`
	Capacity    jsonNumber `json:"capacity"`
}

type priorityLaneJSON struct {
	Approach  string     `json:"approach,omitempty"`
	Turns     string     `json:"turns,omitempty"`
	Flow      jsonNumber `json:"flow,omitzero"`
	Capacity  jsonNumber `json:"capacity"`
	Practical jsonNumber `json:"practical_capacity,omitzero"`
	Reserve   jsonNumber `json:"reserve,omitzero"`
	VC        jsonNumber `json:"vc,omitzero"`
	Wait      jsonNumber `json:"wait,omitzero"`
	Delay     jsonNumber `json:"delay,omitzero"`
	Queue95   jsonNumber `json:"queue_95,omitzero"`
	LOS       string     `json:"los,omitempty"`
}

func newPriorityLaneJSON(l priority.Lane) priorityLaneJSON {
	return priorityLaneJSON{l.Approach, l.Turns, rounded(l.Flow, 1), rounded(l.Capacity, 2), roundedIfAny(l.Practical, 1), rounded(l.Reserve, 1),
		rounded(l.VC, 3), roundedIfAny(l.Wait, 2), rounded(l.Delay, 2), rounded(l.Queue95, 1), l.LOS}
}

func prioritiesJSON(results []*priority.Result) []priorityJSON {
	entries := make([]priorityJSON, len(results))
	for i, r := range results {
		entry := priorityJSON{ID: r.ID, Name: r.Name, Control: r.Control, Method: r.Method, Flow: rounded(r.Flow, 1), Delay: rounded(r.Delay, 2), LOS: r.LOS, Lanes: []priorityLaneJSON{}}
		for _, m := range r.Movements {
			entry.Movements = append(entry.Movements, priorityMovementJSON{m.ID, m.Rank, rounded(m.Flow, 1), rounded(m.Conflicting, 1),
				rounded(m.CriticalGap, 3), rounded(m.FollowUp, 3), rounded(m.Basic, 2), rounded(m.Capacity, 2)})
		}
		for _, l := range r.Lanes {
			entry.Lanes = append(entry.Lanes, newPriorityLaneJSON(l))
		}
		for _, a := range r.Approaches {
			entry.Approaches = append(entry.Approaches, approachJSON{a.Approach, measuresJSON{Flow: rounded(a.Flow, 1), Delay: rounded(a.Delay, 2)}})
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
	Cycle      jsonNumber `json:"cycle,omitzero"`
	VC         jsonNumber `json:"max_vc"`
	Delay      jsonNumber `json:"delay"`
	WorstDelay jsonNumber `json:"worst_delay"`
	LOS        string     `json:"los"`
}

func controlsJSON(controls []street.Control) []controlJSON {
	side := func(cycle jsonNumber, s priority.Summary) controlSideJSON {
		return controlSideJSON{cycle, rounded(s.VC, 3), rounded(s.Delay, 2), rounded(s.WorstDelay, 2), s.LOS}
	}
	entries := make([]controlJSON, len(controls))
	for i, c := range controls {
		entries[i] = controlJSON{c.ID, c.Signalled, side(jsonNumber{}, c.Signs.Summary()), side(inSeconds(c.Plan.Cycle), c.Signal)}
	}
	return entries
}
