package controller

import (
	"context"
	"slices"

	"retime/controller/internal/mib"
	"retime/controller/internal/mishap"
	"retime/internal/rule"
	"retime/timing"
)

// repeatEvents rewrites a step for a controller that will not have an event blanked: NTCIP 1201
// makes null the default, yet orders genErr for anything but an action. Such an event becomes a
// copy of another of its day plan, which changes nothing on the street, or stays if no row of
// the schedule names that plan. It returns the changes that are then due.
func (w *writer) repeatEvents(ctx context.Context, step *journalStep) ([]Change, error) {
	var spare, keys []Key
	for _, c := range step.Changes {
		if c.Key.Object == mib.EventAction {
			keys = append(keys, eventKeys(c.Key)...)
		}
	}
	db, err := w.Target.Device.Read(ctx, append(keysOf(step.Changes), notAmong(keys, step.Changes)...))
	if err != nil {
		return nil, err
	}
	for _, c := range missing(db, step.Changes) {
		if c.Key.Object == mib.EventAction && c.New == (Value{}) {
			spare = append(spare, c.Key)
		}
	}
	values := slices.Concat(step.Changes, asStored(db, notAmong(keys, step.Changes)))
	find := func(k Key) *Change {
		return &values[slices.IndexFunc(values, func(c Change) bool { return c.Key == k })]
	}
	if len(notAmong(keys, values)) > 0 {
		return nil, mishap.NoBlank
	}
	for _, event := range spare {
		model := slices.IndexFunc(step.Changes, func(c Change) bool {
			return c.Key.Object == mib.EventAction && c.Key.Row == event.Row && c.New != (Value{})
		})
		if model < 0 && slices.Contains(dayPlansOf(*step), event.Row) {
			return nil, timing.Problem("%w; empty day plan %d on its panel", mishap.NoBlank, event.Row)
		}
		for i, k := range eventKeys(event) {
			value := db[k]
			if model >= 0 {
				value = find(eventKeys(step.Changes[model].Key)[i]).New
			}
			find(k).New = value
		}
	}
	step.Changes = values
	w.warn(rule.ScheduleReplaced, timing.Say("the controller cannot blank a schedule event, so those left over repeat another, or lie in a day plan that is not used"))
	return missing(db, values), nil
}

// eventKeys returns the three values of the event to which a key belongs.
func eventKeys(k Key) []Key {
	return []Key{mib.At(mib.EventHour, k.Row, k.Column), mib.At(mib.EventMinute, k.Row, k.Column), mib.At(mib.EventAction, k.Row, k.Column)}
}
