package web

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"retime/coordination"
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/rule"
	"retime/internal/study"
	"retime/timing"
)

// focus is what the page is looking at. The page keeps it in its address.
type focus struct {
	Period   string `json:"period"`
	Place    string `json:"place"`
	Junction string `json:"junction"`
	Platoons bool   `json:"platoons"`
	Base     bool   `json:"base"` // draw the timing that was opened
}

// request asks for an action, or with none only for the view.
type request struct {
	View   focus  `json:"view"`
	Action string `json:"action"`
	Change change `json:"change"`
	// The room for the drawings, in pixels.
	Width, Height, PanelWidth float64
}

// change is a [whatif.Change] with a speed in the study's units.
type change struct {
	Kind        whatif.Kind
	Junction    string
	Phase, From timing.PhaseID
	Value       float64
	Relative    bool
}

// reply holds the page's regions as HTML, by the id of the element that each fills.
type reply struct {
	View    focus             `json:"view"`
	Regions map[string]string `json:"regions"`
	Message string            `json:"message"`
	Failed  bool              `json:"failed"`
	// Download is the content of a plan file, if one was asked for.
	Download string `json:"download"`
}

// locate finds a view's period and place, or else the first ones.
func (b *Bench) locate(v focus) (at position) {
	at.period = max(slices.IndexFunc(b.Periods, func(p job.Period) bool { return p.ID == v.Period }), 0)
	at.place = max(slices.IndexFunc(b.places[at.period], func(p place) bool { return p.Key() == v.Place }), 0)
	return at
}

// answer carries out a request. An action that is refused changes nothing, and its reply says why.
func (b *Bench) answer(ctx context.Context, q request) (reply, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	var r reply
	var err error
	var shown *revision
	at := b.locate(q.View)
	if q.Action == "preview" {
		shown, err = b.changed(at, q.Change)
	} else {
		at, err = b.act(ctx, q, at, &r)
		shown = b.now()
	}
	if err != nil {
		r.Message = b.Explain(err)
		r.Failed = true
		if q.Action == "preview" {
			return r, nil // the page keeps the last position that was possible
		}
	}
	r.View, r.Regions, err = b.render(q, at, shown)
	return r, err
}

// act returns where the action had its effect.
func (b *Bench) act(ctx context.Context, q request, at position, r *reply) (_ position, err error) {
	next := b.now()
	switch q.Action {
	case "":
	case "change":
		next, err = b.changed(at, q.Change)
	case "bands", "offsets", "optimize":
		next, r.Message, err = b.optimise(ctx, at, q.Action)
	case "reset":
		next = b.revise(at, b.part(b.base, at))
	case "lock":
		if s := whatif.SignalAt(b.part(next, at).Network, q.View.Junction); s != nil {
			b.locked[s.ID] = !b.locked[s.ID]
		}
	case "undo":
		if b.at > 0 {
			b.at--
			return next.edited, nil
		}
	case "redo":
		if b.at+1 < len(b.history) {
			b.at++
			return b.now().edited, nil
		}
	case "save", "download":
		err = b.save(r, q.Action == "download")
	default:
		err = fmt.Errorf("unknown action %q", q.Action)
	}
	if err == nil {
		b.commit(next)
	}
	return at, err
}

func (b *Bench) changed(at position, c change) (*revision, error) {
	switch c.Kind {
	case whatif.Speed:
		c.Value *= float64(b.Speed)
	case whatif.Offset, whatif.Split, whatif.Swap, whatif.Cycle:
	default:
		return nil, fmt.Errorf("unknown change %q", c.Kind)
	}
	part, err := b.part(b.now(), at).Apply(whatif.Change{Kind: c.Kind, Junction: c.Junction, Phase: c.Phase, From: c.From, Value: c.Value, Relative: c.Relative})
	if err != nil {
		return nil, timing.Problem("Not changed: %s", err)
	}
	return b.revise(at, part), nil
}

// optimise retimes the signals of a place that are not locked.
func (b *Bench) optimise(ctx context.Context, at position, goal string) (*revision, string, error) {
	part := b.part(b.now(), at)
	locks := job.WithLocks(part.Network, func(s *timing.Signal) bool { return b.locked[s.ID] })
	result, err := retime(ctx, job.On(whatif.Scenario{Network: locks, Plans: part.Plans}), goal)
	if err != nil {
		return nil, "", timing.Problem("Not changed: %s", err)
	}
	next := b.revise(at, whatif.Scenario{Network: part.Network, Plans: result.Plans})
	said := []string{b.Label("The signals that are not locked were retimed.")}
	if next == b.now() {
		said[0] = b.Label("No better timing was found.")
	}
	for _, f := range result.Findings {
		if f.Rule == rule.NotRetimed {
			said = append(said, b.Sprintf("%s: %s", f.Junction, f.Message)+".")
		}
	}
	return next, strings.Join(said, " "), nil
}

func retime(ctx context.Context, p job.Period, goal string) (*job.Retimed, error) {
	if goal == "bands" {
		return p.Coordinate(coordination.CoordinateOptions{})
	}
	var options job.OptimizeOptions
	options.OffsetsOnly = goal == "offsets"
	best, err := p.Optimize(ctx, options)
	if err != nil {
		return nil, err
	}
	return best.Retimed, ctx.Err()
}

func (b *Bench) save(r *reply, download bool) error {
	file, leftOut, err := b.planFile()
	if err != nil {
		return err
	}
	if download || b.Store == nil {
		var data []byte
		data, err = study.MarshalPlan(b.Study, file)
		r.Download = string(data)
		r.Message = b.Label("The plan was downloaded.")
	} else {
		err = b.Store.Save(file)
		r.Message = b.Sprintf("Saved to %s.", b.Store.Path)
	}
	if err != nil {
		return timing.Problem("Not saved: %s", err)
	}
	if !download || b.Store == nil {
		b.saved = b.now()
	}
	if leftOut != nil {
		r.Message += " " + b.Sprintf("The present timing at %s has errors, and was left out.", strings.Join(leftOut, ", "))
	}
	return nil
}
