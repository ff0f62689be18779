package controller

import (
	"slices"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

// recallSettings returns the split modes with which a pattern calls all that a period's plan
// needs. No recall is ever taken away: it may stand in for a detector that has failed.
func (d *drafter) recallSettings(pattern int, p Period) []Setting {
	db, split := d.draft, asc.SplitTable(d.draft, pattern)
	var settings []Setting
	for _, t := range p.Plan.Phases {
		phase := p.Signal.Phase(t.ID).Number
		key := mib.At(mib.SplitMode, split, phase)
		mode, told := db[key]
		if !told {
			continue
		}
		needed := asc.NeededRecall(db, p.Signal, t)
		if d.blank(d.home(p.Pattern)) {
			needed = needed.With(d.usualRecall(phase))
		}
		if !asc.RecallIn(db, split, phase).Covers(needed) {
			mode = mib.Int(asc.ModeRecall(db, split, phase).With(needed).Mode())
		}
		settings = append(settings, Setting{Key: key, Value: mode})
	}
	return settings
}

// blank reports whether a pattern has held no plan so far.
func (s *survey) blank(pattern int) bool { return s.stored.Int(mib.Cycle, pattern) == 0 }

// usualRecall returns what every stored plan calls in a phase. A study may well leave that
// out, and a new pattern would then be the only one to wait for a detector.
func (s *survey) usualRecall(phase int) asc.Recall {
	var usual *asc.Recall
	for pattern := 1; pattern <= mib.Size(s.stored, mib.MaxPatterns); pattern++ {
		if s.blank(pattern) {
			continue
		}
		split := asc.SplitTable(s.stored, pattern)
		s.load(mib.Columns(split, mib.Size(s.stored, mib.MaxPhases), mib.SplitMode)...)
		if !s.stored.Has(mib.SplitMode, split, phase) || s.stored.Int(mib.SplitMode, split, phase) == mib.ModeOmitted {
			continue
		}
		recall := asc.ModeRecall(s.stored, split, phase)
		if usual != nil {
			recall = recall.Common(*usual)
		}
		usual = &recall
	}
	if usual == nil {
		return asc.Recall{}
	}
	return *usual
}

// checkRecalls says how the recalls of a period's pattern differ from the study's.
func (d *drafter) checkRecalls(pattern int, p Period) {
	home := d.home(p.Pattern)
	split := asc.SplitTable(d.stored, pattern)
	var added, extra []int
	for _, t := range p.Plan.Phases {
		phase := p.Signal.Phase(t.ID).Number
		needed, has := asc.NeededRecall(d.draft, p.Signal, t), asc.RecallIn(d.draft, split, phase)
		coordinated := slices.Contains(asc.Coordinated(p.Plan), t.ID)
		switch {
		case !d.stored.Has(mib.SplitMode, split, phase) && !d.stored.Has(mib.PhaseOptions, phase):
			d.cannotCheck(timing.Say("recalls"))
		case !has.Covers(needed):
			d.refuse(rule.RecallMissing, phasePlace(phase), timing.Say("phase %d needs %s, and the controller has no split mode to write it in; set it on the controller's panel",
				phase, mib.Show(mib.At(mib.SplitMode), mib.Int(needed.Mode()))))
		case !d.blank(home) && !asc.RecallIn(d.stored, asc.SplitTable(d.stored, home), phase).Covers(needed):
			added = append(added, phase)
		case addsService(d.draft, phase, has, needed, coordinated):
			extra = append(extra, phase)
		}
	}
	switch {
	case added == nil:
	case p.Signal.Control == timing.Pretimed:
		d.warn(rule.RecallMissing, "", timing.Say("the study is pretimed, but pattern %d does not recall %s in full; push writes the recalls. If the junction has detectors, give it control: actuated_coordinated", home, d.namePhases(added)))
	default:
		d.warn(rule.RecallMissing, "", timing.Say("pattern %d lacks the recall that the study needs on %s; push writes it", home, d.namePhases(added)))
	}
	if extra != nil {
		d.warn(rule.RecallExtra, "", timing.Say("pattern %d has more recall on %s than the study, and keeps it; state it in the study, or clear it on the controller's panel", pattern, d.namePhases(extra)))
	}
}

// addsService reports whether a recall makes a phase run more than is needed. One for pedestrians
// that it does not time changes nothing, nor does one for the vehicles of a coordinated phase.
func addsService(db Database, phase int, has, needed asc.Recall, coordinated bool) bool {
	if coordinated {
		needed.Vehicles = timing.RecallMax
	}
	if has.Pedestrians && !asc.TimesPedestrians(db, phase) {
		has = asc.Recall{Vehicles: max(has.Vehicles, timing.RecallMin)}
	}
	return !needed.Covers(has)
}

// warnOfUncalled is for a pattern that will run without being written, or for Free, in which
// no split mode applies. It names the phases whose recall the study needs and the controller lacks.
func (s *survey) warnOfUncalled(pattern int, signal *timing.Signal) {
	db, split := s.draft, asc.SplitTable(s.draft, pattern)
	var uncalled []int
	for _, number := range asc.Served(db, pattern) {
		at := slices.IndexFunc(signal.Phases, func(p timing.Phase) bool { return p.Number == number })
		if at < 0 {
			continue
		}
		if !db.Has(mib.PhaseOptions, number) && !db.Has(mib.SplitMode, split, number) {
			s.cannotCheck(timing.Say("recalls"))
			continue
		}
		if !asc.RecallIn(db, split, number).Covers(asc.StatedRecall(db, signal, &signal.Phases[at])) {
			uncalled = append(uncalled, number)
		}
	}
	switch {
	case uncalled == nil:
	case pattern == Free:
		s.warn(rule.RecallMissing, "free", timing.Say("running free, the controller lacks the recall that the study needs on %s, which may go unserved; set it in the phase options on the controller's panel", s.namePhases(uncalled)))
	default:
		s.warn(rule.RecallMissing, "", timing.Say("pattern %d lacks the recall that the study needs on %s, which may go unserved; push writes it", pattern, s.namePhases(uncalled)))
	}
}
