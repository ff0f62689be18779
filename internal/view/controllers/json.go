package controllers

import (
	"slices"

	"retime/controller"
	"retime/internal/fleet"
	"retime/internal/fleet/journal"
	"retime/internal/view"
)

// pushJSON is the object of push, rollback and diff.
type pushJSON struct {
	Push        int              `json:"push,omitempty"`
	Result      fleet.Outcome    `json:"result"`
	Rehearsed   bool             `json:"rehearsed"`
	Controllers []controllerJSON `json:"controllers"`
	view.NotesJSON
}

// controllerJSON is one controller in the object of push, diff, rollback or history.
type controllerJSON struct {
	ID       string            `json:"id"`
	Address  string            `json:"address"`
	Name     string            `json:"name,omitempty"`
	Location string            `json:"location,omitempty"`
	State    controller.State  `json:"state"`
	Error    string            `json:"error,omitempty"`
	Changes  []valueChangeJSON `json:"changes"`
}

// valueChangeJSON has values in the units of the NTCIP object.
type valueChangeJSON struct {
	controller.Change
	Label string `json:"label"`
}

type pastPushJSON struct {
	journal.Entry
	Controllers []controllerJSON `json:"controllers"`
}

type statusJSON struct {
	ID         string      `json:"id"`
	Address    string      `json:"address"`
	Model      string      `json:"model,omitempty"`
	Name       string      `json:"name,omitempty"`
	Location   string      `json:"location,omitempty"`
	Pattern    int         `json:"pattern,omitempty"`
	Period     string      `json:"period,omitempty"`
	InStep     bool        `json:"in_step"`
	State      string      `json:"state"`
	Source     string      `json:"source"`
	ClockDrift view.Number `json:"clock_drift,omitzero"`
	LocalTime  string      `json:"local_time,omitempty"`
	Error      string      `json:"error,omitempty"`
}

// PushJSON is the object of push.
func (c Console) PushJSON(p *fleet.Push) any {
	return pushJSON{
		Push:        p.Number,
		Result:      p.Outcome,
		Rehearsed:   p.Rehearsal != nil,
		Controllers: controllersJSON(p.Standings),
		NotesJSON:   c.Notes(slices.Concat(p.Findings, p.Later), p.Assumptions),
	}
}

// ControllersJSON is the object of rollback and diff.
func (c Console) ControllersJSON(r *fleet.Result) any {
	return pushJSON{
		Push:        r.Number,
		Result:      r.Outcome,
		Controllers: controllersJSON(r.Standings),
		NotesJSON:   c.Notes(slices.Concat(r.Findings, r.Later), r.Assumptions),
	}
}

// HistoryJSON is the object of history.
func (c Console) HistoryJSON(pushes []fleet.PastPush) any {
	list := make([]pastPushJSON, len(pushes))
	for i, p := range pushes {
		list[i] = pastPushJSON{p.Entry, controllersJSON(p.Standings)}
	}
	return struct {
		Pushes []pastPushJSON `json:"pushes"`
	}{list}
}

// StatusesJSON is the object of status, activate and set-clock.
func (c Console) StatusesJSON(all *fleet.Statuses) any {
	list := make([]statusJSON, len(all.Controllers))
	for i, s := range all.Controllers {
		list[i] = statusJSON{
			ID:       s.Signal,
			Address:  s.Address,
			Model:    s.Traits.Name,
			Name:     s.Identity.Name,
			Location: s.Identity.Location,
			Pattern:  s.Pattern,
			Period:   s.Period,
			InStep:   s.InStep,
			State:    s.State.String(),
			Source:   s.Source.String(),
			Error:    errorText(s.Err),
		}
		if s.LocalTime != nil {
			list[i].LocalTime = s.LocalTime.Format("2006-01-02T15:04:05")
		}
		if s.Drift != nil {
			list[i].ClockDrift = view.Rounded(s.Drift.Seconds(), 0)
		}
	}
	return struct {
		Controllers []statusJSON `json:"controllers"`
		view.NotesJSON
	}{list, c.Notes(all.Findings, nil)}
}

func controllersJSON(standings []fleet.Standing) []controllerJSON {
	list := make([]controllerJSON, len(standings))
	for i, s := range standings {
		changes := make([]valueChangeJSON, len(s.Changes))
		for k, change := range s.Changes {
			changes[k] = valueChangeJSON{change, change.Key.Label()}
		}
		list[i] = controllerJSON{
			ID: s.Signal, Address: s.Address, Name: s.Identity.Name, Location: s.Identity.Location,
			State: s.State, Error: errorText(s.Err), Changes: changes,
		}
	}
	return list
}

func errorText(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}
