package controller

import (
	"slices"

	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

// addSurroundings adds to an update the values that it does not write, but which must stay as
// they are for the push, or its undoing, to give a whole plan.
func (s *survey) addSurroundings(u *Update) {
	r := u.Record
	for i := range r.steps {
		step := &r.steps[i]
		keys := s.scheduleSlots(*step)
		for _, c := range altered(step.Changes) {
			if c.Key.Object == mib.PatternSequence {
				keys = append(keys, s.sequenceKeys(int(c.Old.Number))...) // a rollback returns to it
			}
		}
		step.Changes = append(step.Changes, asStored(s.stored, notAmong(keys, r.values()))...)
	}
	u.basis = append(u.basis, s.otherPointers(r.values())...)
}

// withEmptySlots adds the free slots of the schedule to the steps of an earlier release, which
// left them all empty and did not record them.
func (s *survey) withEmptySlots(steps []journalStep) []journalStep {
	steps = slices.Clone(steps)
	for i, step := range steps {
		if len(dayPlansOf(step)) == 0 {
			continue
		}
		s.load(mib.Scalars(mib.MaxScheduleRows, mib.MaxDayPlanEvents)...)
		keys := notAmong(s.scheduleSlots(step), valuesOf(steps))
		s.load(keys...)
		steps[i].Changes = slices.Clone(step.Changes)
		for _, c := range asStored(s.stored, keys) {
			steps[i].Changes = append(steps[i].Changes, Change{Key: c.Key})
		}
	}
	return steps
}

// scheduleSlots lists where an event or a row could be added to the schedule that a step writes.
func (s *survey) scheduleSlots(step journalStep) []Key {
	plans := dayPlansOf(step)
	if len(plans) == 0 {
		return nil
	}
	keys := mib.Rows(mib.Size(s.stored, mib.MaxScheduleRows), mib.ScheduleDayPlan)
	for _, plan := range plans {
		keys = append(keys, mib.Columns(plan, mib.Size(s.stored, mib.MaxDayPlanEvents), mib.EventAction)...)
	}
	return keys
}

// dayPlansOf lists the day plans that a step leaves in force.
func dayPlansOf(step journalStep) []int {
	var plans []int
	for _, c := range step.Changes {
		plan := int(c.New.Number)
		if c.Key.Object == mib.ScheduleDayPlan && plan > 0 && !slices.Contains(plans, plan) {
			plans = append(plans, plan)
		}
	}
	return plans
}

// otherPointers returns the sequence numbers of the other patterns, if some values rewrite a sequence.
func (s *survey) otherPointers(values []Change) []Change {
	if !slices.ContainsFunc(altered(values), func(c Change) bool { return c.Key.Object == mib.SequenceData }) {
		return nil
	}
	return asStored(s.stored, notAmong(mib.Rows(mib.Size(s.stored, mib.MaxPatterns), mib.PatternSequence), values))
}

// notAmong returns, once each, the keys that are not those of some values.
func notAmong(keys []Key, values []Change) []Key {
	seen := map[Key]bool{}
	for _, c := range values {
		seen[c.Key] = true
	}
	var rest []Key
	for _, k := range keys {
		if !seen[k] {
			seen[k] = true
			rest = append(rest, k)
		}
	}
	return rest
}

// asStored returns those of some keys that db has, as values that stay.
func asStored(db Database, keys []Key) []Change {
	var values []Change
	for _, k := range keys {
		if v, ok := db[k]; ok {
			values = append(values, Change{k, v, v})
		}
	}
	return values
}

// warnOfChangedDatabase compares the controller's own checksum with that after our last push.
func (s *survey) warnOfChangedDatabase() {
	for _, r := range slices.Backward(s.History) {
		if r.State == Untouched {
			continue
		}
		if r.State == Stored && r.setID != 0 {
			s.load(mib.At(mib.SetID))
			if s.stored.Has(mib.SetID) && s.stored.Int(mib.SetID) != r.setID {
				s.warn(rule.ChangedSince, "", timing.Say("its database has changed since push %d; diff shows whether the plan has", r.Push))
			}
		}
		return
	}
}
