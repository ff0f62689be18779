package controller

import (
	"slices"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

// draftSchedule replaces the time-of-day schedule with the target's.
func (d *drafter) draftSchedule() {
	if len(d.Schedule) == 0 {
		return
	}
	if slices.ContainsFunc(d.Schedule, func(e Event) bool { return e.Pattern == Free }) && len(d.Periods) > 0 {
		d.warnOfUncalled(Free, d.Periods[0].Signal)
	}
	db := d.draft
	d.load(mib.Scalars(mib.MaxScheduleRows, mib.MaxDayPlans, mib.MaxDayPlanEvents)...)
	if mib.Size(db, mib.MaxScheduleRows) == 0 || mib.Size(db, mib.MaxActions) == 0 {
		d.warn(rule.NoSchedule, "", timing.Say("the controller has no time-of-day schedule that can be written; enter the periods on site"))
		return
	}
	events := slices.Clone(d.Schedule)
	for i, e := range events {
		events[i].Pattern = d.home(e.Pattern)
		if to, ok := d.moved[events[i].Pattern]; ok {
			events[i].Pattern = to
		}
	}
	plans := asc.DayPlans(events)
	d.loadSchedule(min(len(plans), mib.Size(db, mib.MaxDayPlans)))
	if d.guardOutputs(plans) || d.alreadyFollows(plans) {
		return
	}
	settings, err := asc.Schedule(db, plans)
	if err != nil {
		d.refuse(rule.DoesNotFit, "schedule", timing.Say("the controller cannot hold the schedule: %s", err))
		return
	}
	d.beginStep(draftStep{})
	changes := false
	for _, s := range settings {
		changes = changes || db[s.Key] != s.Value
		d.set(s.Key, s.Value)
		if s.Key.Object == mib.ActionPattern {
			d.relyOn(mib.At(mib.ActionAuxiliary, s.Key.Row), mib.At(mib.ActionSpecial, s.Key.Row))
		}
	}
	if changes && !d.comparing {
		d.warnOfSchedule(plans)
	}
}

// alreadyFollows reports whether the stored schedule does the same as some day plans, in whatever rows.
func (d *drafter) alreadyFollows(plans []asc.DayPlan) bool {
	for _, plan := range asc.DayPlansInUse(d.stored) {
		d.load(mib.Columns(plan, mib.Size(d.stored, mib.MaxDayPlanEvents), mib.EventHour, mib.EventMinute, mib.EventAction)...)
	}
	return asc.Follows(d.draft, plans)
}

func (d *drafter) loadSchedule(dayPlans int) {
	db := d.stored
	keys := mib.Rows(mib.Size(db, mib.MaxScheduleRows), mib.ScheduleDayPlan)
	for plan := 1; plan <= dayPlans; plan++ {
		keys = append(keys, mib.Columns(plan, mib.Size(db, mib.MaxDayPlanEvents), mib.EventHour, mib.EventMinute, mib.EventAction)...)
	}
	d.load(keys...)
	keys = nil
	for row := 1; row <= mib.Size(db, mib.MaxScheduleRows); row++ {
		if row <= dayPlans || db.Int(mib.ScheduleDayPlan, row) > 0 {
			for _, object := range asc.ScheduleColumns {
				keys = append(keys, mib.At(object, row))
			}
		}
	}
	d.load(keys...)
}

func (d *drafter) warnOfSchedule(plans []asc.DayPlan) {
	db := d.stored
	d.warn(rule.ScheduleReplaced, "", timing.Say("the time-of-day schedule is replaced, which may change the running pattern at once; --keep-schedule leaves it"))
	for row := 1; row <= mib.Size(db, mib.MaxScheduleRows); row++ {
		months, dates := db[mib.At(mib.ScheduleMonths, row)].Number, db[mib.At(mib.ScheduleDates, row)].Number
		if db.Int(mib.ScheduleDayPlan, row) > 0 && months > 0 && dates > 0 && (months|1 != mib.AllMonths|1 || dates|1 != mib.AllDates|1) {
			d.warn(rule.ScheduleReplaced, "dates", timing.Say("schedule row %d is for certain dates, such as a holiday, and will be lost", row))
		}
	}
	without := 0xFE
	for _, plan := range plans {
		without &^= plan.Days
	}
	if without != 0 {
		d.warn(rule.ScheduleGap, "", timing.Say("no period starts on %s: the last pattern runs on, and after a power cut the controller may run free", mib.Days(without)))
	}
	if !d.direct() {
		d.warn(rule.NotAtomic, "schedule", timing.Say("the controller has no transactions, so the schedule cannot be replaced in one step"))
	}
}
