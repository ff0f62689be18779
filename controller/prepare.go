package controller

import (
	"context"
	"slices"
	"time"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

// Options adjust a push.
type Options struct {
	// Clearances lets it write yellow, all-red, walk, flashing and leading walk, which
	// all of a controller's patterns share.
	Clearances bool
	// Progress, if set, is called from any goroutine when a controller has been read,
	// and again when it has been written.
	Progress func()
	// Watch is how long each controller is watched after it has stored the plan. If it
	// starts to run free in that time, the push fails.
	Watch time.Duration
}

func (o Options) progress() {
	if o.Progress != nil {
		o.Progress()
	}
}

// Update is what was found in one controller, and what is to be done to it.
type Update struct {
	Target   *Target
	Traits   Traits
	Identity Identity
	// Record holds the changes. It is nil if the controller was not read.
	Record   *Record
	Findings []timing.Finding
	// Err says why the controller could not be read or, later, written.
	Err error

	// basis holds the other values on which the plan was judged.
	basis []Change
	// abandoned says that a transaction of an earlier run of ours is open.
	abandoned bool
	wasFaulty bool
	mismatch  bool
	// replaced gives the idle pattern that takes the place of another.
	replaced map[int]int
	rows     []periodRows
}

// Differs reports whether a controller that was read is not as its target describes. One
// that holds a faulty plan exactly does not differ.
func (u *Update) Differs() bool {
	return u.mismatch || u.Record != nil && len(u.Record.Changes()) > 0
}

func (u *Update) sound() bool {
	return u.Err == nil && u.Record != nil && !timing.HasErrors(u.Findings)
}

// Push is a set of updates that are stored together or not at all.
type Push struct {
	Updates []*Update // in the order of the targets
	options Options
}

// Prepare reads the controllers and judges the plans against them. It writes nothing.
// If [Check] finds an error in any target, it does not even read.
func Prepare(ctx context.Context, targets []*Target, o Options) *Push {
	p := &Push{options: o}
	valid := true
	for _, t := range targets {
		u := &Update{Target: t, Findings: Check(t)}
		p.Updates, valid = append(p.Updates, u), valid && !timing.HasErrors(u.Findings)
	}
	if !valid {
		return p
	}
	clocks := make([]*clock, len(targets))
	inParallel(len(targets), func(i int) {
		d := newDrafter(ctx, targets[i], o)
		d.draftAll()
		clocks[i] = d.readState()
		d.warnOfUnchecked()
		p.Updates[i] = d.update()
		o.progress()
	})
	for i, findings := range compareClocks(targets, clocks) {
		p.Updates[i].Findings = append(p.Updates[i].Findings, findings...)
	}
	return p
}

// Compare finds how each controller differs from its target. The changes of an update
// run from the controller's value to the plan's, and are not for applying. Warnings about
// the plan itself are left out.
func Compare(ctx context.Context, targets []*Target) []*Update {
	updates, clocks := make([]*Update, len(targets)), make([]*clock, len(targets))
	inParallel(len(targets), func(i int) {
		t := targets[i]
		own := Check(t)
		if slices.ContainsFunc(own, preventsComparing) {
			updates[i] = &Update{Target: t, Findings: withoutAdvice(slices.Clone(own), own)}
			return
		}
		d := newDrafter(ctx, t, Options{})
		d.comparing = true
		d.draftAll()
		d.draftClearances()
		clocks[i] = d.readState()
		d.warnOfUnchecked()
		updates[i] = &Update{Target: t, Traits: d.traits, Identity: d.identity, Err: d.err, rows: d.rowsOfPeriods(d.draft, nil)}
		if d.err == nil {
			updates[i].Record, updates[i].Findings, updates[i].mismatch = d.record(), withoutAdvice(d.findings, own), d.mismatch
		}
	})
	for i, findings := range compareClocks(targets, clocks) {
		updates[i].Findings = append(updates[i].Findings, findings...)
	}
	return updates
}

// withoutAdvice drops the warnings that a plan has of its own or for its short splits,
// which would bury those that tell of a difference.
func withoutAdvice(findings, own []timing.Finding) []timing.Finding {
	return slices.DeleteFunc(findings, func(f timing.Finding) bool {
		return f.Severity == timing.Warning && (f.Rule == rule.ControllerMinimum || f.Rule == rule.SplitAtMinimum ||
			slices.ContainsFunc(own, func(g timing.Finding) bool { return sameFinding(f, g) }))
	})
}

func preventsComparing(f timing.Finding) bool {
	return slices.Contains([]string{rule.NoTiming, rule.UnknownPhase, rule.MissingPhase, rule.RepeatedPhase, rule.PhaseNumber, rule.WholeSeconds}, f.Rule)
}

// draftClearances makes a yellow or all-red that is not the plan's show as a difference.
func (d *drafter) draftClearances() {
	if d.misplaced {
		return
	}
	d.eachInterval(d.planned(), func(key Key, longest timing.Tenths) {
		if key.Object == mib.Yellow || key.Object == mib.RedClear {
			d.set(key, asc.Value(key.Object, longest))
		}
	})
}

func newDrafter(ctx context.Context, t *Target, o Options) *drafter {
	d := &drafter{survey: newSurvey(ctx, t), options: o, placed: map[Key]bool{}, moved: map[int]int{}}
	d.identify()
	d.loadUnit()
	return d
}

func (d *drafter) update() *Update {
	u := &Update{Target: d.Target, Traits: d.traits, Identity: d.identity, wasFaulty: faulty(d.stored), replaced: d.moved, rows: d.rowsOfPeriods(d.draft, d.moved)}
	record := d.record()
	open, ours := d.transaction()
	if d.err != nil {
		u.Err = d.err
		return u
	}
	switch {
	case ours:
		u.abandoned = true
		d.warnOfAbandoned()
	case open:
		d.refuseBusy()
	}
	if len(record.Changes()) > 0 {
		d.warnOfEffects()
	}
	u.Record, u.Findings, u.basis, u.mismatch = record, d.findings, d.basis(), d.mismatch
	d.addSurroundings(u)
	return u
}

func (s *survey) warnOfAbandoned() {
	s.warn(rule.AbandonedTransaction, "", timing.Say("an interrupted run left its transaction open; it will be discarded"))
}

func (s *survey) refuseBusy() {
	s.refuse(rule.ControllerBusy, "", timing.Say("another writer has a transaction open; if it is abandoned, 'retime unlock' discards it"))
}

func (d *drafter) warnOfEffects() {
	db := d.stored
	if now := db.Int(mib.PatternStatus); slices.Contains(d.patterns, now) && d.patternChanges(now) || d.moved[now] != 0 {
		d.warn(rule.RunningPattern, "", timing.Say("pattern %d is running, so the change is immediate", now))
	}
	if manual := db.Int(mib.OperationalMode); manual != 0 && !slices.Contains(d.patterns, d.draft.Int(mib.OperationalMode)) {
		d.warn(rule.ManualMode, "", timing.Say("the controller is held on %s by hand, and will not run the plan until that is released", PatternName(manual)))
	}
	if !d.traits.Atomic && d.direct() {
		d.warn(rule.NotAtomic, "", timing.Say("the device has no commit step, so the write cannot be atomic: for a moment it may run part old and part new"))
	}
}

func (d *drafter) patternChanges(pattern int) bool {
	return d.changed(mib.At(mib.Cycle, pattern), mib.At(mib.Offset, pattern), mib.At(mib.PatternSequence, pattern), mib.At(mib.PatternOptions, pattern), mib.At(mib.ForceMode)) ||
		d.changed(mib.Columns(asc.SplitTable(d.stored, pattern), mib.Size(d.stored, mib.MaxPhases), mib.SplitTime, mib.SplitCoordinated, mib.SplitMode)...) ||
		d.changed(d.sequenceKeys(d.stored.Int(mib.PatternSequence, pattern))...)
}

// basis lists what the verdict rests on besides the values in the steps. The question
// "push?" may wait for minutes, so these are read again before anything is written.
func (d *drafter) basis() []Change {
	keys := slices.Clone(d.relied)
	for _, phase := range asc.Enabled(d.stored) {
		for _, object := range []string{mib.MinimumGreen, mib.Yellow, mib.RedClear, mib.Walk, mib.PedestrianClear, mib.PhaseOptions} {
			keys = append(keys, mib.At(object, phase))
		}
	}
	for _, pattern := range d.patterns {
		keys = append(keys, d.sequenceKeys(d.draft.Int(mib.PatternSequence, pattern))...)
	}
	var basis []Change
	for _, key := range keys {
		if value, ok := d.stored[key]; ok && !d.placed[key] && !slices.Contains(basis, Change{key, value, value}) {
			basis = append(basis, Change{key, value, value})
		}
	}
	return basis
}

// Ready reports whether every controller was read and no finding is an error.
func (p *Push) Ready() bool { return allSound(p.Updates) }

func allSound(updates []*Update) bool {
	return !slices.ContainsFunc(updates, func(u *Update) bool { return !u.sound() })
}

// Writes reports whether applying the push would send anything.
func (p *Push) Writes() bool {
	return slices.ContainsFunc(p.Updates, func(u *Update) bool {
		return u.abandoned || u.Record != nil && len(u.Record.Changes()) > 0
	})
}
