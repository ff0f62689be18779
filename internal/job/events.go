package job

import (
	"context"
	"maps"
	"slices"

	"retime/internal/field/events"
	"retime/internal/field/events/logfile"
	"retime/internal/format/files"
	"retime/internal/rule/term"
	"retime/timing"
)

// LogOptions say how to read controllers' event logs, and which hours to measure.
type LogOptions struct {
	logfile.Options
	// Detectors is the path of the detector table. Without one, only the timing is measured.
	Detectors string
	// Hours is nil for the whole log.
	Hours events.Window
	// Junctions gives the study's name for a signal that the logs call otherwise.
	Junctions map[string]string
}

// Logged is what some logs show.
type Logged struct {
	Signals []*events.Signal
	Notes
	// Files are all that were read.
	Files []string
}

// LogRequest is all that may be asked of some logs.
type LogRequest struct {
	LogOptions
	Logs []string
	// Before are earlier logs to compare with.
	Before []string
	// Job has the timing to check the street against, in one period. It may be nil.
	Job *Job
	// Pivot asks for offsets, with outbound traffic weighed by 1 + Bias.
	Pivot bool
	Bias  float64
}

// LogStudy is the answer. What was not asked for is nil.
type LogStudy struct {
	*Logged
	Street  *Street
	Pivoted *Pivoted
	Changed *Changed
}

// StudyLogs measures logs, and sets them beside a plan and earlier logs. With a study and no hours, it takes
// those of the period.
func StudyLogs(ctx context.Context, r LogRequest) (*LogStudy, error) {
	var period Period
	var assumed []timing.Phrase
	var err error
	if r.Job != nil {
		if period, err = r.Job.Single("--study"); err != nil {
			return nil, err
		}
		if r.Hours == nil && len(r.Job.Study.Periods) > 1 {
			r.Hours = HoursOf(r.Job.Study, period.ID)
			assumed = append(assumed, hoursTaken(period.ID, r.Hours))
		}
	}
	s := &LogStudy{}
	if s.Logged, err = MeasureLogs(ctx, r.Logs, r.LogOptions); err != nil {
		return nil, err
	}
	s.Notes = s.Assume(assumed...)
	if r.Before != nil {
		if s.Changed, err = s.compareWith(ctx, r); err != nil {
			return nil, err
		}
	}
	if r.Job != nil {
		if s.Street, err = period.CheckStreet(s.Logged); err != nil {
			return nil, err
		}
	}
	if r.Pivot {
		s.Pivoted, err = s.Street.Pivot(1 + r.Bias)
	}
	return s, err
}

func hoursTaken(period string, hours events.Window) timing.Phrase {
	if hours == nil {
		return timing.Say("period %s has no start, so the whole log is taken as running it; --from and --to choose its hours", term.Period(period))
	}
	return timing.Say("only the hours in which the study runs period %s are measured", term.Period(period))
}

func (s *LogStudy) compareWith(ctx context.Context, r LogRequest) (*Changed, error) {
	before, err := MeasureLogs(ctx, r.Before, r.LogOptions)
	if err != nil {
		return nil, timing.Problem("--before: %w", err)
	}
	after := map[string]bool{}
	for _, path := range s.Files {
		after[files.Absolute(path)] = true
	}
	for _, path := range before.Files {
		// The table serves both. Comparing names is enough here, and spares a look at every pair of files.
		if path != r.Detectors && after[files.Absolute(path)] {
			return nil, timing.Problem("--before: %s is among the later logs too; keep the two apart", path)
		}
	}
	s.Files = append(s.Files, before.Files...)
	return s.Since(before)
}

// AllNotes gathers those of every part.
func (s *LogStudy) AllNotes() Notes {
	notes := s.Notes
	if s.Changed != nil {
		notes = notes.Add(s.Changed.Findings, s.Changed.Assumptions)
	}
	if s.Street != nil {
		notes = notes.Add(s.Street.Findings, s.Street.Assumptions)
	}
	if s.Pivoted != nil {
		notes = notes.Add(s.Pivoted.Findings, s.Pivoted.Assumptions)
	}
	return notes
}

// MeasureLogs reads logs and their detector table, and measures each signal in them.
func MeasureLogs(ctx context.Context, paths []string, o LogOptions) (*Logged, error) {
	l := &Logged{}
	var detectors []events.Detector
	if o.Detectors != "" {
		table, notes, err := logfile.Detectors(o.Detectors)
		if err != nil {
			return nil, err
		}
		detectors = table
		l.Files = append(l.Files, o.Detectors)
		l.Notes = l.Add(notes.Findings, notes.Assumptions)
	}
	log, notes, err := logfile.Read(ctx, paths, o.Options)
	if err != nil {
		return nil, err
	}
	l.Files = append(l.Files, notes.Files...)
	l.Notes = l.Add(notes.Findings, notes.Assumptions)
	l.Signals, err = events.Measure(ctx, log, events.Options{Detectors: detectors, Window: o.Hours})
	if err != nil {
		return nil, err
	}
	if err := l.rename(o.Junctions); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(l.Signals, func(s *events.Signal) bool { return len(s.Bins) > 0 }) {
		return nil, l.nothingMeasured(o)
	}
	l.note(o)
	return l, nil
}

func (l *Logged) nothingMeasured(o LogOptions) error {
	for _, s := range l.Signals {
		if span := s.Coverage.Span; o.Hours != nil && span.Length() > 0 {
			return timing.Problem("the logs hold nothing in the chosen hours; that of signal %s runs from %s to %s",
				s.ID, span.From, span.To)
		}
	}
	return timing.Problem("the logs hold no event that can be measured")
}

func (l *Logged) rename(junctions map[string]string) error {
	var known []string
	for _, s := range l.Signals {
		known = append(known, s.ID)
	}
	for _, logged := range slices.Sorted(maps.Keys(junctions)) {
		i := slices.Index(known, logged)
		if i < 0 {
			return timing.Problem("--junction: the logs have no signal %q; they have %s", logged, SomeOf(known))
		}
		l.Signals[i].ID = junctions[logged]
	}
	for _, s := range l.Signals {
		if l.Signal(s.ID) != s {
			return timing.Problem("--junction: two signals would be called %s", s.ID)
		}
	}
	return nil
}

// Signal returns the signal of an id, or nil.
func (l *Logged) Signal(id string) *events.Signal {
	if i := slices.IndexFunc(l.Signals, func(s *events.Signal) bool { return s.ID == id }); i >= 0 {
		return l.Signals[i]
	}
	return nil
}
