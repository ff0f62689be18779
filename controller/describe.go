package controller

import (
	"slices"
	"strings"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/timing"
)

// Description is a [Change] in words, with the names that its target gives to the numbers.
type Description struct {
	Setting, Old, New timing.Phrase
	Periods           []string       // those whose pattern, split table or sequence it is in
	Phase             timing.PhaseID // empty unless it concerns one phase of the target's
}

// periodRows is where a controller keeps a period's plan.
type periodRows struct {
	id                       string
	pattern, split, sequence int
}

// rowsOfPeriods follows each period into db, and also to the pattern that it is moved to.
func (s *survey) rowsOfPeriods(db Database, moved map[int]int) (rows []periodRows) {
	for _, p := range s.Periods {
		home := s.home(p.Pattern)
		for _, pattern := range []int{home, moved[home]} {
			if pattern != 0 {
				rows = append(rows, periodRows{p.ID, pattern, asc.SplitTable(db, pattern), db.Int(mib.PatternSequence, pattern)})
			}
		}
	}
	return rows
}

// Describe words one of the update's changes. The zero Update words any change, without names.
func (u *Update) Describe(c Change) Description {
	d := Description{Setting: mib.Name(c.Key), Old: u.show(c.Key, c.Old), New: u.show(c.Key, c.New)}
	o := mib.Find(c.Key.Object)
	if o == nil {
		return d
	}
	d.Periods = u.periodsAt(o.Rows, c.Key.Row)
	switch mib.MaxPhases {
	case o.Rows:
		d.Phase = u.Target.phaseID(c.Key.Row)
	case o.Columns:
		d.Phase = u.Target.phaseID(c.Key.Column)
	}
	return d
}

// periodsAt lists the periods that use a row of a table, which is named by its size.
func (u *Update) periodsAt(table string, row int) (ids []string) {
	for _, r := range u.rows {
		uses := table == mib.MaxPatterns && r.pattern == row || table == mib.MaxSplits && r.split == row || table == mib.MaxSequences && r.sequence == row
		if uses && !slices.Contains(ids, r.id) {
			ids = append(ids, r.id)
		}
	}
	return ids
}

// show adds their names to a value that is a pattern or an order of phases.
func (u *Update) show(key Key, v Value) timing.Phrase {
	shown := mib.Show(key, v)
	switch key.Object {
	case mib.ActionPattern, mib.PatternControl, mib.OperationalMode:
		if pattern := int(v.Number); pattern == Free || pattern == Flash {
			return timing.Say("%s (%s)", shown, PatternName(pattern))
		}
		if ids := u.periodsAt(mib.MaxPatterns, int(v.Number)); ids != nil {
			return timing.Say("%s (%s)", shown, strings.Join(ids, ", "))
		}
	case mib.SequenceData:
		return u.Target.withPhaseIDs(shown, v.Phases()...)
	}
	return shown
}

// withPhaseIDs adds the ids of some phases to a phrase, unless they are only their numbers.
func (t *Target) withPhaseIDs(p timing.Phrase, numbers ...int) timing.Phrase {
	ids, named := make([]string, len(numbers)), false
	for i, number := range numbers {
		ids[i] = string(asc.ID(number))
		if id := string(t.phaseID(number)); id != "" && id != ids[i] {
			ids[i], named = id, true
		}
	}
	if !named {
		return p
	}
	return timing.Say("%s (%s)", p, strings.Join(ids, " "))
}

// namePhases lists phases by their numbers in the controller, and by their ids if those differ.
func (t *Target) namePhases(numbers []int) timing.Phrase {
	numbers = slices.Compact(slices.Sorted(slices.Values(numbers)))
	if len(numbers) == 1 {
		return t.withPhaseIDs(timing.Say("phase %d", numbers[0]), numbers...)
	}
	texts := make([]string, len(numbers))
	for i, number := range numbers {
		texts[i] = string(asc.ID(number))
	}
	return t.withPhaseIDs(timing.Say("phases %s", strings.Join(texts, ", ")), numbers...)
}

func (t *Target) phaseID(number int) timing.PhaseID {
	if t == nil || len(t.Periods) == 0 {
		return ""
	}
	for _, phase := range t.Periods[0].Signal.Phases {
		if phase.Number == number {
			return phase.ID
		}
	}
	return ""
}
