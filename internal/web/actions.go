package web

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"retime/coordination"
	"retime/internal/job/whatif"
	"retime/timing"
)

// view is what the page is looking at. The page keeps it in its address.
type view struct {
	Period   string `json:"period"`
	Place    string `json:"place"`
	Junction string `json:"junction"`
	Platoons bool   `json:"platoons"`
	Base     bool   `json:"base"` // draw the timing that was opened
}

// request asks for an action, or with none only for the view.
type request struct {
	View   view   `json:"view"`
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
	View    view              `json:"view"`
	Regions map[string]string `json:"regions"`
	Message string            `json:"message"`
	Failed  bool              `json:"failed"`
	// Download is the content of a plan file, if one was asked for.
	Download string `json:"download"`
}

// locate finds a view's period and place, or else the first ones.
func (b *Bench) locate(v view) (at spot) {
	at.period = max(slices.IndexFunc(b.Periods, func(p Period) bool { return p.ID == v.Period }), 0)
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
		if r.Message, r.Failed = err.Error(), true; q.Action == "preview" {
			return r, nil // the page keeps the last position that was possible
		}
	}
	r.View, r.Regions, err = b.render(q, at, shown)
	return r, err
}

// act returns where the action had its effect.
func (b *Bench) act(ctx context.Context, q request, at spot, r *reply) (_ spot, err error) {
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
		if s := signalAt(b.part(next, at).Network, q.View.Junction); s != nil {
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

func signalAt(n *coordination.Network, junction string) *timing.Signal {
	for _, s := range n.Signals {
		if slices.ContainsFunc(s.Junctions, func(j timing.Junction) bool { return j.ID == junction }) {
			return s
		}
	}
	return nil
}

func (b *Bench) changed(at spot, c change) (*revision, error) {
	switch c.Kind {
	case whatif.Speed:
		c.Value *= float64(b.Speed)
	case whatif.Offset, whatif.Split, whatif.Swap, whatif.Cycle:
	default:
		return nil, fmt.Errorf("unknown change %q", c.Kind)
	}
	part, err := b.part(b.now(), at).Apply(whatif.Change{Kind: c.Kind, Junction: c.Junction, Phase: c.Phase, From: c.From, Value: c.Value, Relative: c.Relative})
	if err != nil {
		return nil, errors.New(b.Sprintf("Not changed: %s", err))
	}
	return b.revise(at, part), nil
}

// optimise retimes the signals of a place that are not locked.
func (b *Bench) optimise(ctx context.Context, at spot, goal string) (*revision, string, error) {
	part := b.part(b.now(), at)
	network := *part.Network
	network.Signals = nil
	for _, s := range part.Network.Signals {
		signal := *s
		signal.Locked = b.locked[s.ID]
		network.Signals = append(network.Signals, &signal)
	}
	var result *coordination.Result
	var err error
	if goal == "bands" {
		result, err = coordination.Coordinate(&network, part.Plans, coordination.CoordinateOptions{})
	} else if best, failed := coordination.Optimize(ctx, &network, coordination.OptimizeOptions{From: part.Plans, OffsetsOnly: goal == "offsets"}); failed == nil {
		result, err = &best.Result, ctx.Err()
	} else {
		err = failed
	}
	if err != nil {
		return nil, "", errors.New(b.Sprintf("Not changed: %s", err))
	}
	next, said := b.revise(at, whatif.Scenario{Network: part.Network, Plans: result.Plans}), []string{b.Label("The signals that are not locked were retimed.")}
	if next == b.now() {
		said[0] = b.Label("No better timing was found.")
	}
	for _, f := range result.Findings {
		if f.Rule == "not-retimed" {
			said = append(said, b.Sprintf("%s: %s", f.Junction, f.Message)+".")
		}
	}
	return next, strings.Join(said, " "), nil
}

func (b *Bench) save(r *reply, download bool) error {
	file, leftOut, err := b.planFile()
	if err != nil {
		return err
	}
	if download || b.Save == nil {
		var data []byte
		data, err = b.Marshal(file)
		r.Download, r.Message = string(data), b.Label("The plan was downloaded.")
	} else {
		err, r.Message = b.Save(file), b.Sprintf("Saved to %s.", b.PlanFile)
	}
	if err != nil {
		return errors.New(b.Sprintf("Not saved: %s", err))
	}
	if !download || b.Save == nil {
		b.saved = b.now()
	}
	if leftOut != nil {
		r.Message += " " + b.Sprintf("The present timing at %s has errors, and was left out.", strings.Join(leftOut, ", "))
	}
	return nil
}
