package controller

import (
	"cmp"
	"maps"
	"slices"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
)

// drafter works out what to write to one controller.
type drafter struct {
	*survey
	options Options
	// comparing asks only how the controller differs, not how to change it safely.
	comparing bool

	steps    []draftStep
	placed   map[Key]bool
	patterns []int       // drafted so far
	moved    map[int]int // to the pattern that takes the place of another
	relied   []Key       // values outside the steps on which the verdict rests
}

type draftStep struct {
	keys    []Key
	idle    int
	scratch bool
}

// direct reports whether all can be written in one step: because that is atomic, or
// because a device with a single timing offers no other way.
func (d *drafter) direct() bool {
	return d.traits.Atomic || d.comparing || mib.Size(d.stored, mib.MaxPatterns) == 1
}

func (d *drafter) beginStep(step draftStep) {
	if len(d.steps) == 0 || !d.direct() {
		d.steps = append(d.steps, step)
	}
}

// set puts a value in the draft, and its key in the current step.
func (d *drafter) set(key Key, value Value) {
	d.load(key)
	if _, ok := d.stored[key]; !ok {
		d.refuse(rule.NoSuchObject, key.Label(), timing.Say("the controller has no %s", mib.Name(key)))
		return
	}
	d.draft[key] = value
	d.keep(key)
}

// keep adds a value that the step relies on, so that a change to it by anyone else is noticed.
func (d *drafter) keep(key Key) {
	if _, ok := d.stored[key]; ok && !d.placed[key] {
		d.placed[key] = true
		step := &d.steps[len(d.steps)-1]
		step.keys = append(step.keys, key)
	}
}

// relyOn has some values read again before anything is written.
func (d *drafter) relyOn(keys ...Key) { d.relied = append(d.relied, keys...) }

// draftAll fills the draft and the steps.
func (d *drafter) draftAll() {
	d.beginStep(draftStep{})
	if d.misplaced {
		return
	}
	var periods []Period
	for _, p := range d.planned() {
		if !d.hasPattern(p.Pattern) {
			continue
		}
		d.loadPattern(d.home(p.Pattern))
		plan := asc.Numbered(p.Signal, p.Plan)
		if d.hasSplitTable(d.home(p.Pattern)) && d.checkPhasing(plan, p.omitted(), d.home(p.Pattern)) {
			d.loadPhases(asc.Numbers(asc.Phases(plan.Sequence)))
			periods = append(periods, p)
		}
	}
	intervalsChange := d.draftIntervals(periods)
	d.checkSharedClearances(periods)
	for _, p := range periods {
		d.checkIntervals(p)
		d.draftPeriod(p)
	}
	if intervalsChange {
		d.checkOtherPatterns(d.patterns)
	}
	d.checkSharing()
	d.draftForceOff(periods)
	d.draftSchedule()
}

// draftIntervals sets the clearances and pedestrian times, if asked to.
func (d *drafter) draftIntervals(periods []Period) (changed bool) {
	if !d.options.Clearances {
		return false
	}
	pushed, all := statedIntervals(periods), statedIntervals(d.Periods)
	d.eachInterval(periods, func(key Key, longest timing.Tenths) {
		if all[key] > max(pushed[key], longest) && longest > 0 && asc.Value(key.Object, longest) != d.stored[key] {
			d.refuse(rule.SharedClearance, "", timing.Say("a period that is not pushed has a clearance or pedestrian time of %s s where this plan "+
				"would write %s s, and a controller has one set for all patterns; push all the periods together", all[key], longest))
		}
		// A plan without pedestrian times says nothing of them, and must not erase them.
		if longest > 0 || key.Object == mib.Yellow || key.Object == mib.RedClear {
			d.set(key, asc.Value(key.Object, longest))
			changed = changed || d.changed(key)
		}
	})
	if changed && !d.direct() {
		d.refuse(rule.NotAtomic, "", timing.Say("clearances act on the running pattern at once, and the controller has no transactions; change them on site"))
	}
	return changed
}

// statedIntervals returns the longest of each interval that the study states in some periods.
func statedIntervals(periods []Period) map[Key]timing.Tenths {
	var plans []*timing.Plan
	stated := func(t *timing.Tenths) timing.Tenths { return *cmp.Or(t, new(timing.Tenths)) }
	for _, p := range periods {
		plan := &timing.Plan{}
		for i := 0; p.Signal != nil && i < len(p.Signal.Phases); i++ {
			phase := &p.Signal.Phases[i]
			plan.Phases = append(plan.Phases, timing.PhaseTime{ID: asc.ID(phase.Number), Yellow: stated(phase.Yellow), AllRed: stated(phase.AllRed),
				Walk: stated(phase.Walk), Flashing: stated(phase.Flashing)})
		}
		plans = append(plans, plan)
	}
	return maps.Collect(asc.LongestIntervals(plans))
}

func (d *drafter) eachInterval(periods []Period, do func(key Key, longest timing.Tenths)) {
	var plans []*timing.Plan
	for _, p := range periods {
		plans = append(plans, asc.Numbered(p.Signal, p.Plan))
	}
	for key, longest := range asc.LongestIntervals(plans) {
		if _, ok := d.stored[key]; ok {
			do(key, longest)
		}
	}
}

// draftPeriod chooses the pattern that takes a period's plan, and drafts it.
func (d *drafter) draftPeriod(p Period) {
	home := d.home(p.Pattern)
	if d.direct() || d.holds(home, p) {
		d.beginStep(draftStep{})
		d.draftPattern(home, p)
		return
	}
	// Without transactions only an idle pattern is written. One that runs is replaced
	// by switching: from the period's own to the spare, and next time back again.
	into := p.Pattern
	switch {
	case d.SparePattern == 0:
		d.refuse(rule.NeedsSparePattern, "", timing.Say("the controller has no transactions: declare a spare_pattern that may be overwritten"))
		return
	case !running(d.stored, into) && !d.due(into):
	case d.called(d.SparePattern) || slices.Contains(d.patterns, d.SparePattern):
		d.refuse(rule.SpareInUse, "", timing.Say("pattern %d is running and spare pattern %d is in use; push again while another pattern runs", into, d.SparePattern))
		return
	case !d.hasPattern(d.SparePattern):
		return
	default:
		into = d.SparePattern
	}
	d.loadPattern(into)
	d.beginStep(draftStep{idle: into, scratch: into != home})
	if into != home {
		d.copyOptions(home, into, p.omitted())
	}
	d.draftPattern(into, p)
	if into != home {
		d.draftSwitch(home, into)
	}
}

// holds reports whether a pattern already has a period's plan.
func (d *drafter) holds(pattern int, p Period) bool {
	differs := func(s Setting) bool { return d.draft[s.Key] != s.Value }
	return !slices.ContainsFunc(d.patternSettings(pattern, p), differs) && !d.inhibitsMaximums(pattern, p) &&
		d.runsInOrder(pattern, asc.Numbered(p.Signal, p.Plan).Sequence)
}

// inhibitsMaximums reports whether drafting a period would change a pattern's maximum mode.
func (d *drafter) inhibitsMaximums(pattern int, p Period) bool {
	return d.cutGreens(pattern, p) != nil && d.stored.Has(mib.PatternOptions, pattern)
}

// copyOptions carries recalls and options over to the pattern that takes another's place. The
// phases that the plan omits get their mode from it.
func (d *drafter) copyOptions(from, to int, omitted []int) {
	carry := func(source, target Key) {
		d.load(source, target)
		if value, ok := d.stored[source]; ok {
			d.set(target, value)
		}
	}
	carry(mib.At(mib.PatternSyncPoint, from), mib.At(mib.PatternSyncPoint, to))
	carry(mib.At(mib.PatternOptions, from), mib.At(mib.PatternOptions, to))
	carry(mib.At(mib.PatternSequence, from), mib.At(mib.PatternSequence, to))
	for _, phase := range asc.Enabled(d.stored) {
		if slices.Contains(omitted, phase) {
			continue
		}
		for _, object := range []string{mib.SplitMode, mib.SplitOptions} {
			// Only v03 has split options, and it shows itself by its pattern options.
			if object == mib.SplitMode || d.stored.Has(mib.PatternOptions, from) {
				carry(mib.At(object, asc.SplitTable(d.stored, from), phase), mib.At(object, asc.SplitTable(d.stored, to), phase))
			}
		}
	}
}

// draftSwitch points all that calls one pattern at another.
func (d *drafter) draftSwitch(from, to int) {
	d.beginStep(draftStep{})
	d.moved[from] = to
	keys := callers(d.stored, from)
	// If the schedule is not what selects the running pattern, only a call replaces it.
	d.load(mib.At(mib.ControlStatus))
	scheduled := len(keys) > 0 && (!d.stored.Has(mib.ControlStatus) || d.stored.Int(mib.ControlStatus) != mib.BySystem)
	if running(d.stored, from) && !scheduled {
		keys = append(keys, mib.At(mib.PatternControl))
	}
	if slices.Contains(keys, mib.At(mib.PatternControl)) && d.stored.Has(mib.SyncControl) {
		d.set(mib.At(mib.SyncControl), mib.Int(mib.SyncByTimeBase))
	}
	for _, key := range keys {
		d.set(key, mib.Int(to))
	}
	d.warn(rule.IdlePattern, "", timing.Say("the controller has no transactions: the plan goes into idle pattern %d, which then takes the place of pattern %d", to, from))
	if d.draft.Int(mib.PatternControl) == to {
		d.warnOfLapse(to)
	}
}

// patternSettings returns a period's plan as the values of a pattern, all but its sequence.
func (d *drafter) patternSettings(pattern int, p Period) []Setting {
	db, split := d.draft, asc.SplitTable(d.draft, pattern)
	plan := asc.Numbered(p.Signal, effective(db, p.Signal, p.Plan))
	var settings []Setting
	add := func(key Key, value Value) {
		if _, ok := db[key]; ok || value != (Value{}) && key.Object != mib.SplitCoordinated {
			settings = append(settings, Setting{Key: key, Value: value})
		}
	}
	for phase := 1; phase <= mib.Size(db, mib.MaxPhases); phase++ {
		var time timing.Tenths
		if t := plan.Phase(asc.ID(phase)); t != nil {
			time = t.Split
		}
		add(mib.At(mib.SplitTime, split, phase), asc.Value(mib.SplitTime, time))
	}
	for phase := 1; phase <= mib.Size(db, mib.MaxPhases); phase++ {
		var mark Value
		if slices.Contains(asc.Coordinated(plan), asc.ID(phase)) {
			mark.Number = 1
		}
		add(mib.At(mib.SplitCoordinated, split, phase), mark)
	}
	for _, phase := range p.omitted() {
		if db.Has(mib.SplitMode, split, phase) {
			add(mib.At(mib.SplitMode, split, phase), mib.Int(mib.ModeOmitted))
		}
	}
	settings = append(settings, d.recallSettings(pattern, p)...)
	add(mib.At(mib.Cycle, pattern), asc.Value(mib.Cycle, plan.Cycle))
	add(mib.At(mib.Offset, pattern), asc.Value(mib.Offset, d.offset(pattern, plan)))
	return settings
}

// offset converts a plan's offset to the controller's reference point.
func (d *drafter) offset(pattern int, plan *timing.Plan) timing.Tenths {
	reference := asc.Reference(d.draft, pattern, d.OffsetReference)
	d.warnOfAssumedReference(pattern)
	if reference != d.OffsetReference && !d.ReferenceAssumed {
		d.warn(rule.OffsetReference, "", timing.Say("the study says that offsets count from %s, but the controller says %s; the controller is followed", term.Word(d.OffsetReference.String()), term.Word(reference.String())))
	}
	exact := plan.OffsetAt(reference)
	whole := ((exact + timing.Second/2) / timing.Second * timing.Second).Mod(plan.Cycle)
	switch {
	case whole == exact:
	case plan.Offset%timing.Second != 0:
		d.refuse(rule.WholeSeconds, "offset", timing.Say("the offset is %s s; a controller holds whole seconds", plan.Offset))
	default:
		d.warn(rule.OffsetRounded, "", timing.Say("counted from %s the offset is %s s; it is stored as %s s", term.Word(reference.String()), exact, whole))
	}
	return whole
}

func (d *drafter) draftPattern(pattern int, p Period) {
	for _, s := range d.patternSettings(pattern, p) {
		if d.placed[s.Key] && d.draft[s.Key] != s.Value && !d.carried(s.Key, pattern) {
			d.refuse(rule.SharedSplit, "", timing.Say("pattern %d shares its cycle or split table with another period's pattern, and their plans differ; give it a split table of its own on the controller's panel", pattern))
		}
		d.set(s.Key, s.Value)
	}
	d.draftSequence(pattern, asc.Numbered(p.Signal, p.Plan).Sequence)
	d.patterns = append(d.patterns, pattern)
	d.checkService(pattern, p.Signal)
	d.checkRecalls(pattern, p)
	d.draftMaximums(pattern, p)
}

// carried reports whether a value was placed by [drafter.copyOptions], and not for another period.
func (d *drafter) carried(key Key, pattern int) bool {
	return key.Object == mib.SplitMode && d.steps[len(d.steps)-1].idle == pattern && slices.Contains(d.steps[len(d.steps)-1].keys, key)
}

func (d *drafter) changed(keys ...Key) bool {
	return slices.ContainsFunc(keys, func(k Key) bool { return d.draft[k] != d.stored[k] })
}

// checkSharing refuses to alter a split table, or a run of rows that form one plan,
// on which a pattern outside the push depends. patternSplitNumber is read-only.
func (d *drafter) checkSharing() {
	if d.comparing {
		return
	}
	run := map[int]int{3: 3, 4: 5}[d.stored.Int(mib.PatternTableType)] // offset3 and offset5
	for _, pattern := range d.patterns {
		split := asc.SplitTable(d.stored, pattern)
		splitChanges := d.changed(mib.Columns(split, mib.Size(d.stored, mib.MaxPhases), mib.SplitTime, mib.SplitCoordinated, mib.SplitMode)...)
		for _, other := range d.patternsInUse() {
			switch {
			case other == pattern || d.direct() && slices.Contains(d.patterns, other):
			case splitChanges && asc.SplitTable(d.stored, other) == split:
				d.refuse(rule.SharedSplit, "", timing.Say("pattern %d shares split table %d with pattern %d, which would change too; give pattern %d a split table of its own on the controller's panel", pattern, split, other, pattern))
			case run > 0 && (other-1)/run == (pattern-1)/run && (splitChanges || d.changed(mib.At(mib.Cycle, pattern))):
				d.refuse(rule.SharedSplit, "", timing.Say("this controller keeps patterns %d and %d as one plan with several offsets, so both would change; give the period a pattern of another plan", pattern, other))
			}
		}
	}
}

// record turns the steps into changes.
func (d *drafter) record() *Record {
	r := &Record{Signal: d.Signal, Address: d.Address, State: Pending}
	for from, to := range d.moved {
		if to == d.SparePattern {
			r.spareHolds = from
		}
	}
	for _, draft := range d.steps {
		step := journalStep{Idle: draft.idle, Scratch: draft.scratch}
		for _, key := range draft.keys {
			step.Changes = append(step.Changes, Change{key, d.stored[key], d.draft[key]})
			if d.changed(key) && !d.comparing {
				d.checkFits(key)
			}
		}
		if len(step.Changes) > 0 {
			r.steps = append(r.steps, step)
		}
	}
	return r
}

// checkFits tries the old value too: what cannot be written back cannot be undone.
func (d *drafter) checkFits(key Key) {
	if err := d.Device.Check(Setting{Key: key, Value: d.draft[key]}); err != nil {
		d.refuse(rule.DoesNotFit, key.Label(), timing.Say("the controller cannot hold the plan: %s", err))
	} else if err := d.Device.Check(Setting{Key: key, Value: d.stored[key]}); err != nil {
		d.refuse(rule.DoesNotFit, key.Label(), timing.Say("the old value could not be restored: %s", err))
	}
}
