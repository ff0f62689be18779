package view

import (
	"retime/internal/capacity/priority"
	"retime/internal/capacity/street"
)

type unsignalledJSON struct {
	Period   string         `json:"period"`
	Priority []priorityJSON `json:"priority"`
	Controls []controlJSON  `json:"controls,omitempty"`
	NotesJSON
}

type loneMovementJSON struct {
	Method priority.Method `json:"method"`
	priorityLaneJSON
	NotesJSON
}

type priorityJSON struct {
	ID         string                 `json:"id"`
	Name       string                 `json:"name,omitempty"`
	Control    priority.Control       `json:"control"`
	Method     priority.Method        `json:"method"`
	Flow       Number                 `json:"flow"`
	Delay      Number                 `json:"delay"`
	LOS        string                 `json:"los"`
	Movements  []priorityMovementJSON `json:"movements,omitempty"`
	Lanes      []priorityLaneJSON     `json:"lanes"`
	Approaches []approachJSON         `json:"approaches"`
}

type priorityMovementJSON struct {
	ID          string `json:"id"`
	Rank        int    `json:"rank"`
	Flow        Number `json:"flow"`
	Conflicting Number `json:"conflicting_flow"`
	CriticalGap Number `json:"critical_gap"`
	FollowUp    Number `json:"follow_up"`
	Basic       Number `json:"basic_capacity"`
	Capacity    Number `json:"capacity"`
}

type priorityLaneJSON struct {
	Approach  string `json:"approach,omitempty"`
	Turns     string `json:"turns,omitempty"`
	Flow      Number `json:"flow,omitzero"`
	Capacity  Number `json:"capacity"`
	Practical Number `json:"practical_capacity,omitzero"`
	Reserve   Number `json:"reserve,omitzero"`
	VC        Number `json:"vc,omitzero"`
	Wait      Number `json:"wait,omitzero"`
	Delay     Number `json:"delay,omitzero"`
	Queue95   Number `json:"queue_95,omitzero"`
	LOS       string `json:"los,omitempty"`
}

func newPriorityLaneJSON(l priority.Lane) priorityLaneJSON {
	return priorityLaneJSON{
		Approach:  l.Approach,
		Turns:     l.Turns,
		Flow:      Rounded(l.Flow, 1),
		Capacity:  Rounded(l.Capacity, 2),
		Practical: roundedIfAny(l.Practical, 1),
		Reserve:   Rounded(l.Reserve, 1),
		VC:        Rounded(l.VC, 3),
		Wait:      roundedIfAny(l.Wait, 2),
		Delay:     Rounded(l.Delay, 2),
		Queue95:   Rounded(l.Queue95, 1),
		LOS:       l.LOS,
	}
}

func prioritiesJSON(results []*priority.Result) []priorityJSON {
	entries := make([]priorityJSON, len(results))
	for i, r := range results {
		entry := priorityJSON{
			ID:      r.ID,
			Name:    r.Name,
			Control: r.Control,
			Method:  r.Method,
			Flow:    Rounded(r.Flow, 1),
			Delay:   Rounded(r.Delay, 2),
			LOS:     r.LOS,
			Lanes:   []priorityLaneJSON{},
		}
		for _, m := range r.Movements {
			entry.Movements = append(entry.Movements,
				priorityMovementJSON{m.ID, m.Rank, Rounded(m.Flow, 1), Rounded(m.Conflicting, 1),
					Rounded(m.CriticalGap, 3), Rounded(m.FollowUp, 3), Rounded(m.Basic, 2), Rounded(m.Capacity, 2)})
		}
		for _, l := range r.Lanes {
			entry.Lanes = append(entry.Lanes, newPriorityLaneJSON(l))
		}
		for _, a := range r.Approaches {
			measures := measuresJSON{Flow: Rounded(a.Flow, 1), Delay: Rounded(a.Delay, 2)}
			entry.Approaches = append(entry.Approaches, approachJSON{a.Approach, measures})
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
	Cycle      Number `json:"cycle,omitzero"`
	VC         Number `json:"max_vc"`
	Delay      Number `json:"delay"`
	WorstDelay Number `json:"worst_delay"`
	LOS        string `json:"los"`
}

func controlsJSON(controls []street.Control) []controlJSON {
	side := func(cycle Number, s priority.Summary) controlSideJSON {
		return controlSideJSON{cycle, Rounded(s.VC, 3), Rounded(s.Delay, 2), Rounded(s.WorstDelay, 2), s.LOS}
	}
	entries := make([]controlJSON, len(controls))
	for i, c := range controls {
		entries[i] = controlJSON{
			ID:        c.ID,
			Signalled: c.Signalled,
			Priority:  side(Number{}, c.Signs.Summary()),
			Signal:    side(InSeconds(c.Plan.Cycle), c.Signal),
		}
	}
	return entries
}
