package controller

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
)

// survey reads a controller's database as far as it is needed, each value once. After
// a failure it reads nothing more and keeps the error, so callers check once at the end.
type survey struct {
	*Target
	traits Traits
	stored Database // as read
	draft  Database // as it will be
	read   func([]Key) (Database, error)
	asked  map[Key]bool
	err    error

	findings []timing.Finding
	// mismatch says that the controller cannot be what the target describes, as against a plan that is unsafe.
	mismatch bool
	identity Identity
	// misplaced says that it is another junction's controller, so that nothing in it is worth judging.
	misplaced bool
	// unchecked names what the controller does not tell.
	unchecked []timing.Phrase
}

func newSurvey(ctx context.Context, t *Target) *survey {
	s := &survey{Target: t, stored: Database{}, draft: Database{}, asked: map[Key]bool{}}
	s.read = func(keys []Key) (Database, error) { return t.Device.Read(ctx, keys) }
	s.traits, s.err = t.Device.Probe(ctx)
	return s
}

func (s *survey) load(keys ...Key) {
	var wanted []Key
	for _, k := range keys {
		if !s.asked[k] && k.Valid() {
			s.asked[k] = true
			wanted = append(wanted, k)
		}
	}
	if s.err != nil || len(wanted) == 0 {
		return
	}
	var values Database
	values, s.err = s.read(wanted)
	maps.Copy(s.stored, values)
	maps.Copy(s.draft, values)
}

// loadUnit reads the phases, the head of every pattern, and all that calls a pattern.
func (s *survey) loadUnit() {
	db := s.stored
	s.load(mib.Scalars(mib.MaxPhases, mib.MaxPatterns, mib.MaxRings, mib.MaxSequences, mib.PatternTableType,
		mib.OperationalMode, mib.PatternControl, mib.PatternStatus, mib.FreeStatus, mib.BackupTime,
		mib.MaxActions, mib.Transaction, mib.UnitSyncPoint, mib.UserBackupTime, mib.SyncControl)...)
	if s.err == nil && (mib.Size(db, mib.MaxPhases) == 0 || mib.Size(db, mib.MaxPatterns) == 0) {
		s.err = timing.Problem("it has no phase or pattern table: is it a signal controller?")
	}
	s.load(mib.Rows(mib.Size(db, mib.MaxPhases), mib.PhaseRing, mib.PhaseOptions)...)
	if !db.Has(mib.PhaseRing, 1) {
		s.load(mib.Columns(1, mib.Size(db, mib.MaxPhases), mib.SplitTime)...)
	}
	s.loadPhases(asc.Enabled(db))
	s.load(mib.Rows(mib.Size(db, mib.MaxPatterns), mib.Cycle, mib.PatternSplit, mib.PatternSequence)...)
	s.load(mib.Rows(mib.Size(db, mib.MaxActions), mib.ActionPattern)...)
}

func (s *survey) loadPhases(phases []int) {
	if len(phases) == 0 {
		return
	}
	// In SNMPv1 each absent value costs a request, so an optional column is tried once.
	optional := []string{mib.AdvanceWalk, mib.LateFlashing, mib.WalkDelay}
	s.load(mib.At(optional[0], phases[0]), mib.At(optional[1], phases[0]), mib.At(optional[2], phases[0]))
	var keys []Key
	for _, object := range []string{mib.MinimumGreen, mib.Yellow, mib.RedClear, mib.Walk, mib.PedestrianClear, mib.Concurrency, mib.AdvanceWalk, mib.LateFlashing, mib.WalkDelay} {
		for _, phase := range phases {
			if !slices.Contains(optional, object) || s.stored.Has(object, phases[0]) {
				keys = append(keys, mib.At(object, phase))
			}
		}
	}
	s.load(keys...)
}

// loadPattern reads a pattern with its split table and its sequence.
func (s *survey) loadPattern(pattern int) {
	db := s.stored
	keys := []Key{mib.At(mib.Offset, pattern), mib.At(mib.PatternSyncPoint, pattern)}
	keys = append(keys, mib.Columns(asc.SplitTable(db, pattern), mib.Size(db, mib.MaxPhases), mib.SplitTime, mib.SplitMode, mib.SplitCoordinated)...)
	s.load(append(keys, s.sequenceKeys(s.draft.Int(mib.PatternSequence, pattern))...)...)
}

func (s *survey) sequenceKeys(sequence int) []Key {
	return mib.Columns(sequence, mib.Size(s.stored, mib.MaxRings), mib.SequenceData)
}

// callers lists the settings that name a pattern: actions, the manual mode and the central call.
func callers(db Database, pattern int) []Key {
	keys := append(mib.Rows(mib.Size(db, mib.MaxActions), mib.ActionPattern), mib.Scalars(mib.OperationalMode, mib.PatternControl)...)
	return slices.DeleteFunc(keys, func(k Key) bool { return db[k] != mib.Int(pattern) })
}

// running reports whether a pattern runs or is about to.
func running(db Database, pattern int) bool {
	return db.Int(mib.PatternStatus) == pattern || db.Int(mib.OperationalMode) == pattern || db.Int(mib.PatternControl) == pattern
}

// due reports whether the schedule has chosen a pattern that the controller does not run, as
// when it is faulty. It is not idle: it could start halfway through a write.
func (s *survey) due(pattern int) bool {
	db := s.stored
	if db.Int(mib.PatternStatus) < Free || db.Int(mib.OperationalMode) != 0 || db.Int(mib.PatternControl) != 0 {
		return false
	}
	s.load(mib.At(mib.ActionStatus))
	return db.Int(mib.ActionPattern, db.Int(mib.ActionStatus)) == pattern
}

func (s *survey) called(pattern int) bool {
	return running(s.stored, pattern) || len(callers(s.stored, pattern)) > 0
}

// patternsInUse lists the patterns that hold a plan or can be called.
func (s *survey) patternsInUse() []int {
	var patterns []int
	for p := 1; p <= mib.Size(s.stored, mib.MaxPatterns); p++ {
		if s.draft.Int(mib.Cycle, p) > 0 || s.called(p) {
			patterns = append(patterns, p)
		}
	}
	return patterns
}

// spareHolds returns the pattern whose plan lives in the spare pattern, or zero. Such a
// pattern is no longer called while the spare is; the journal decides among several.
func (s *survey) spareHolds() int {
	if s.traits.Atomic || s.SparePattern == 0 || !s.called(s.SparePattern) {
		return 0
	}
	var retired []int
	for _, p := range s.Periods {
		if len(callers(s.stored, p.Pattern)) == 0 && !slices.Contains(retired, p.Pattern) {
			retired = append(retired, p.Pattern)
		}
	}
	for _, r := range slices.Backward(s.History) {
		if !r.Undone() && slices.Contains(retired, r.spareHolds) {
			return r.spareHolds
		}
	}
	if len(retired) == 1 {
		return retired[0]
	}
	return 0
}

// home returns the pattern in which the plan for a period's own pattern now lives.
func (s *survey) home(pattern int) int {
	if s.spareHolds() == pattern {
		return s.SparePattern
	}
	return pattern
}

// hasPattern reports whether a pattern exists, and makes it an error if not.
func (s *survey) hasPattern(pattern int) bool {
	if pattern <= mib.Size(s.stored, mib.MaxPatterns) && s.stored.Has(mib.Cycle, pattern) && s.stored.Has(mib.PatternSplit, pattern) {
		return true
	}
	s.refuse(rule.NoSuchPattern, "", timing.Say("the controller has no pattern %d; it has %d", pattern, s.stored.Int(mib.MaxPatterns)))
	return false
}

// hasSplitTable is [survey.hasPattern] for the split table of a pattern that has been loaded.
func (s *survey) hasSplitTable(pattern int) bool {
	split := asc.SplitTable(s.stored, pattern)
	if !s.stored.Has(mib.SplitTime, split, 1) {
		s.refuse(rule.NoSuchObject, "", timing.Say("pattern %d names split table %d, which the controller does not have; choose another on the controller's panel", pattern, split))
		return false
	}
	return true
}

// cannotCheck notes something that the controller does not tell, for [survey.warnOfUnchecked].
func (s *survey) cannotCheck(what timing.Phrase) {
	if !slices.ContainsFunc(s.unchecked, func(p timing.Phrase) bool { return reflect.DeepEqual(p, what) }) {
		s.unchecked = append(s.unchecked, what)
	}
}

func (s *survey) warnOfUnchecked() {
	if len(s.unchecked) == 0 {
		return
	}
	names := make([]any, len(s.unchecked))
	for i, what := range s.unchecked {
		names[i] = what
	}
	list := timing.Say(strings.TrimSuffix(strings.Repeat("%s, ", len(names)), ", "), names...)
	s.warn(rule.Unverified, "settings", timing.Say("the controller does not tell these, so check them on site: %s", list))
}

// warnOfAssumedReference speaks up where neither the controller nor the target says how offsets count.
func (s *survey) warnOfAssumedReference(pattern int) {
	if s.ReferenceAssumed && !asc.TellsReference(s.draft, pattern) {
		s.warn(rule.Unverified, "offset", timing.Say("the controller does not tell from what it counts offsets, so %s is assumed; declare its offset_reference", term.Word(s.OffsetReference.String())))
	}
}

// transaction says whether a transaction is open and, if so, whether the journal shows it to be ours.
func (s *survey) transaction() (open, ours bool) {
	s.load(mib.At(mib.Transaction))
	if !s.stored.Has(mib.Transaction) || s.stored.Int(mib.Transaction) == mib.StateNormal {
		return false, false
	}
	for _, r := range s.History {
		if r.opened != "" {
			s.load(keysOf(r.Changes())...)
			ours = ours || r.mayOwnTransaction(s.stored)
		}
	}
	return true, ours
}

func (s *survey) report(f timing.Finding) {
	if f.Junction == "" {
		f.Junction = s.Signal
	}
	repeats := func(g timing.Finding) bool { return sameFinding(f, g) && reflect.DeepEqual(f.Message, g.Message) }
	if !slices.ContainsFunc(s.findings, repeats) {
		s.findings = append(s.findings, f)
	}
}

func sameFinding(a, b timing.Finding) bool {
	return a.Severity == b.Severity && a.Rule == b.Rule && a.Junction == b.Junction && a.Place == b.Place
}

func (s *survey) refuse(rule, place string, message timing.Phrase) {
	s.mismatch = true
	s.report(timing.Finding{Severity: timing.Error, Rule: rule, Place: place, Message: message})
}

func (s *survey) warn(rule, place string, message timing.Phrase) {
	s.report(timing.Finding{Severity: timing.Warning, Rule: rule, Place: place, Message: message})
}

// compare reports a finding about a time and its limit.
func (s *survey) compare(severity timing.Severity, rule string, phase int, value, limit timing.Tenths, message timing.Phrase) {
	s.report(timing.Finding{Severity: severity, Rule: rule, Place: phasePlace(phase),
		Value: float64(value.Seconds()), Limit: float64(limit.Seconds()), Message: message})
}

func phasePlace(phase int) string { return fmt.Sprintf("phase %d", phase) }
