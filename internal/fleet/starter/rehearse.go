package starter

import (
	"context"
	"errors"
	"slices"

	"retime/controller"
	"retime/internal/fleet"
	"retime/internal/rule"
	"retime/internal/study"
	"retime/timing"
)

// rehearse opens the new study and prepares a push of it against the saved values. That should find
// nothing to change, and whatever it does find is for the user to know now.
func (d *draft) rehearse(name string, text []byte) error {
	doc, err := study.Parse(name+" as a study", text)
	if err != nil {
		return err
	}
	made, err := study.Build(doc, "")
	if err != nil {
		return err
	}
	plans := fleet.Plans{}
	var signals []*timing.Signal
	for _, p := range made.Periods {
		if p.Network != nil {
			plans[p.ID] = p.Network.Present()
			signals = p.Network.Signals
		}
	}
	for _, t := range fleet.Targets(made, signals, plans) {
		s := d.signals[slices.IndexFunc(d.signals, func(s *signal) bool { return s.id == t.Signal })]
		if len(s.timed) > 0 {
			t.Device = saved{s.Inventory}
			d.judge(controller.Prepare(context.Background(), []*controller.Target{t}, controller.Options{}).Updates[0])
		}
	}
	return nil
}

func (d *draft) judge(u *controller.Update) {
	id := u.Target.Signal
	for _, f := range u.Findings {
		// A transaction that was open on the day says nothing of the study.
		if f.Severity == timing.Error && f.Rule != rule.ControllerBusy {
			d.warn(rule.NotAsHeld, id, timing.Say("a push of this study would be refused: %s", f.Message))
		}
	}
	if u.Err != nil {
		d.warn(rule.NotAsHeld, id, timing.Say("a push of this study would be refused: %s", u.Err))
	}
	if u.Record == nil || len(u.Record.Changes()) == 0 {
		return
	}
	changes := u.Record.Changes()
	first := u.Describe(changes[0])
	d.warn(rule.NotAsHeld, id, timing.Say("a push of this study would change values (%d), such as %s from %s to %s; diff lists them",
		len(changes), first.Setting, first.Old, first.New))
}

// saved is a device that answers from a file.
type saved struct{ *controller.Inventory }

func (s saved) Probe(context.Context) (controller.Traits, error) {
	return controller.Traits{Atomic: s.Atomic}, nil
}

func (s saved) Read(_ context.Context, keys []controller.Key) (controller.Database, error) {
	db := controller.Database{}
	for _, k := range keys {
		if value, has := s.Values[k]; has {
			db[k] = value
		}
	}
	return db, nil
}

func (saved) Check(s controller.Setting) error                  { return s.Key.Check(s.Value) }
func (saved) Write(context.Context, []controller.Setting) error { return errors.ErrUnsupported }
func (saved) Discard(context.Context) error                     { return errors.ErrUnsupported }
func (saved) Close() error                                      { return nil }
