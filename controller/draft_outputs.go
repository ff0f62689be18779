package controller

import (
	"fmt"
	"slices"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

// An action of the schedule may switch outputs as well as a pattern: school flashers, signs,
// dimming. A study knows nothing of them, so a schedule that has any is never replaced.

// loadOutputs reads the outputs of every action, and reports whether any is set.
func (d *drafter) loadOutputs() bool {
	actions := mib.Size(d.stored, mib.MaxActions)
	// In SNMPv1 each absent value costs a request, so a column is tried once.
	d.load(mib.Rows(1, asc.OutputColumns...)...)
	for _, object := range asc.OutputColumns {
		if !d.stored.Has(object, 1) {
			d.cannotCheck(timing.Say("outputs that the schedule switches"))
			continue
		}
		d.load(mib.Rows(actions, object)...)
	}
	return slices.ContainsFunc(mib.Rows(actions, asc.OutputColumns...), func(k Key) bool { return d.stored[k].Number != 0 })
}

// guardOutputs reports whether the stored schedule switches outputs, and so must stay. That is
// an error unless it already runs the patterns of some day plans.
func (d *drafter) guardOutputs(plans []asc.DayPlan) (stays bool) {
	if !d.loadOutputs() {
		return false
	}
	var events []Key
	for _, plan := range asc.DayPlansInUse(d.stored) {
		d.load(mib.Columns(plan, mib.Size(d.stored, mib.MaxDayPlanEvents), mib.EventHour, mib.EventMinute, mib.EventAction)...)
		for _, event := range mib.Columns(plan, mib.Size(d.stored, mib.MaxDayPlanEvents), mib.EventAction) {
			if asc.SwitchesOutputs(d.stored, int(d.stored[event].Number)) {
				events = append(events, event)
			}
		}
	}
	if events == nil || asc.Follows(d.draft, plans) {
		return events != nil
	}
	for _, e := range events {
		at := fmt.Sprintf("%02d:%02d", d.stored.Int(mib.EventHour, e.Row, e.Column), d.stored.Int(mib.EventMinute, e.Row, e.Column))
		d.refuse(rule.ScheduleOutputs, "schedule", timing.Say("at %s day plan %d runs action %d, which switches outputs such as a flasher or a sign, and the study's schedule would lose that; push with --keep-schedule, and enter the periods on the controller's panel",
			at, e.Row, d.stored[e].Number))
	}
	return !d.comparing // a comparison goes on to show the differences
}
