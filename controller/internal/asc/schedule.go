package asc

import (
	"cmp"
	"math/bits"
	"slices"
	"time"

	"retime/controller/internal/mib"
	"retime/timing"
)

// Event starts a pattern at a time of day.
type Event struct {
	Days    []time.Weekday
	Minute  int // after local midnight
	Pattern int
}

// ScheduleColumns are the columns of a schedule row. The day plan comes last, as it
// is the one that brings a new row into force.
var ScheduleColumns = []string{mib.ScheduleMonths, mib.ScheduleDays, mib.ScheduleDates, mib.ScheduleDayPlan}

// DayPlan is the events of the weekdays that are alike.
type DayPlan struct {
	Days   int // a mask
	Starts []Start
}

// Start is one event of a day plan.
type Start struct{ Minute, Pattern int }

// DayPlans groups events by weekday, from Monday.
func DayPlans(events []Event) []DayPlan {
	var plans []DayPlan
	for i := range 7 {
		day := time.Weekday((i + 1) % 7)
		var starts []Start
		for _, e := range events {
			if slices.Contains(e.Days, day) {
				starts = append(starts, Start{e.Minute, e.Pattern})
			}
		}
		if len(starts) == 0 {
			continue
		}
		slices.SortStableFunc(starts, func(a, b Start) int { return a.Minute - b.Minute })
		at := slices.IndexFunc(plans, func(p DayPlan) bool { return slices.Equal(p.Starts, starts) })
		if at < 0 {
			at, plans = len(plans), append(plans, DayPlan{Starts: starts})
		}
		plans[at].Days |= mib.DayBit(day)
	}
	return plans
}

// Schedule returns the settings that make some day plans a controller's whole schedule.
// The tables have a fixed size, so rows and events left over are blanked.
func Schedule(db mib.Database, plans []DayPlan) ([]mib.Setting, error) {
	if limit := min(mib.Size(db, mib.MaxDayPlans), mib.Size(db, mib.MaxScheduleRows)); len(plans) > limit {
		return nil, timing.Problem("it needs %d day plans, and the controller has %d", len(plans), limit)
	}
	actions, err := chooseActions(db, plans)
	if err != nil {
		return nil, err
	}
	var settings []mib.Setting
	set := func(object string, value int64, index ...int) {
		settings = append(settings, mib.Setting{Key: mib.At(object, index...), Value: mib.Int(value)})
	}
	for i, plan := range plans {
		limit := mib.Size(db, mib.MaxDayPlanEvents)
		if len(plan.Starts) > limit {
			return nil, timing.Problem("it needs %d events in a day, and the controller has %d", len(plan.Starts), limit)
		}
		for n := 1; n <= limit; n++ {
			var start Start
			if n <= len(plan.Starts) {
				start = plan.Starts[n-1]
				set(mib.ActionPattern, int64(start.Pattern), actions[start.Pattern])
			} else if db[mib.At(mib.EventAction, i+1, n)] == (mib.Value{}) || repeatsStart(db, i+1, n, plan, actions) {
				continue
			}
			set(mib.EventHour, int64(start.Minute/60), i+1, n)
			set(mib.EventMinute, int64(start.Minute%60), i+1, n)
			set(mib.EventAction, int64(actions[start.Pattern]), i+1, n)
		}
	}
	for row := 1; row <= mib.Size(db, mib.MaxScheduleRows); row++ {
		var values [4]int64
		if row <= len(plans) {
			values = [4]int64{mib.AllMonths, int64(plans[row-1].Days), mib.AllDates, int64(row)}
		} else if db.Int(mib.ScheduleDayPlan, row) == 0 {
			continue
		}
		for c, object := range ScheduleColumns {
			set(object, values[c], row)
		}
	}
	return settings, nil
}

// repeatsStart reports whether an event is a copy of one that is planned. It does no harm, and
// is what a controller that cannot blank an event is left with.
func repeatsStart(db mib.Database, row, event int, plan DayPlan, actions map[int]int) bool {
	minute := db.Int(mib.EventHour, row, event)*60 + db.Int(mib.EventMinute, row, event)
	return slices.ContainsFunc(plan.Starts, func(s Start) bool {
		return s.Minute == minute && db[mib.At(mib.EventAction, row, event)] == mib.Int(actions[s.Pattern])
	})
}

// chooseActions finds an action for each pattern: one that already calls it, else a
// blank one, else one that the schedule no longer needs. It takes none that switches outputs.
func chooseActions(db mib.Database, plans []DayPlan) (map[int]int, error) {
	var patterns []int
	for _, plan := range plans {
		for _, start := range plan.Starts {
			patterns = append(patterns, start.Pattern)
		}
	}
	slices.Sort(patterns)
	patterns = slices.Compact(patterns)
	actions, taken := map[int]int{}, map[int]bool{}
	for _, pattern := range patterns {
		for _, suits := range []func(action, calls int) bool{
			func(_, calls int) bool { return calls == pattern },
			func(action, calls int) bool { return action == pattern && calls == 0 },
			func(_, calls int) bool { return calls == 0 },
			func(_, calls int) bool { return !slices.Contains(patterns, calls) },
		} {
			for action := 1; action <= mib.Size(db, mib.MaxActions) && actions[pattern] == 0; action++ {
				if !taken[action] && !SwitchesOutputs(db, action) && suits(action, db.Int(mib.ActionPattern, action)) {
					actions[pattern], taken[action] = action, true
				}
			}
		}
		if actions[pattern] == 0 {
			return nil, timing.Problem("it needs %d actions, and the controller has %d", len(patterns), len(taken))
		}
	}
	return actions, nil
}

// OutputColumns are what an action switches besides the pattern.
var OutputColumns = []string{mib.ActionAuxiliary, mib.ActionSpecial}

// SwitchesOutputs reports whether an action turns on an auxiliary or special function.
func SwitchesOutputs(db mib.Database, action int) bool {
	return db.Int(mib.ActionAuxiliary, action)|db.Int(mib.ActionSpecial, action) != 0
}

// rowsInForce lists the rows of the schedule that match any date. A zero in any column disables a row.
func rowsInForce(db mib.Database) []int {
	var rows []int
	for row := 1; row <= mib.Size(db, mib.MaxScheduleRows); row++ {
		if !slices.ContainsFunc(ScheduleColumns, func(object string) bool { return db[mib.At(object, row)].Number == 0 }) {
			rows = append(rows, row)
		}
	}
	return rows
}

// DayPlansInUse lists the day plans that the schedule calls.
func DayPlansInUse(db mib.Database) []int {
	var plans []int
	for _, row := range rowsInForce(db) {
		plans = append(plans, db.Int(mib.ScheduleDayPlan, row))
	}
	slices.Sort(plans)
	return slices.Compact(plans)
}

// Follows reports whether the stored schedule changes patterns just as some day plans do, on every date.
func Follows(db mib.Database, plans []DayPlan) bool {
	wanted, covered := 0, 0
	for _, plan := range plans {
		wanted |= plan.Days
	}
	for _, row := range rowsInForce(db) {
		days := db.Int(mib.ScheduleDays, row) &^ 1
		stored := patternChanges(storedStarts(db, db.Int(mib.ScheduleDayPlan, row)))
		differs := func(p DayPlan) bool { return p.Days&days != 0 && !slices.Equal(patternChanges(p.Starts), stored) }
		if days&^wanted != 0 || slices.ContainsFunc(plans, differs) {
			return false
		}
		if db.Int(mib.ScheduleMonths, row)&mib.AllMonths == mib.AllMonths && db[mib.At(mib.ScheduleDates, row)].Number&mib.AllDates == mib.AllDates {
			covered |= days
		}
	}
	return covered == wanted
}

func storedStarts(db mib.Database, plan int) []Start {
	var starts []Start
	for n := 1; n <= mib.Size(db, mib.MaxDayPlanEvents); n++ {
		if action := db.Int(mib.EventAction, plan, n); action > 0 {
			minute := db.Int(mib.EventHour, plan, n)*60 + db.Int(mib.EventMinute, plan, n)
			starts = append(starts, Start{minute, db.Int(mib.ActionPattern, action)})
		}
	}
	slices.SortStableFunc(starts, func(a, b Start) int { return a.Minute - b.Minute })
	return starts
}

// patternChanges drops the events that call the pattern which already runs.
func patternChanges(starts []Start) []Start {
	return slices.CompactFunc(slices.Clone(starts), func(a, b Start) bool { return a.Pattern == b.Pattern })
}

// ScheduleRow returns the row in force on a date, or zero. The most specific wins:
// fewest months, then dates, then weekdays (NTCIP 1201, timeBaseScheduleTable).
func ScheduleRow(db mib.Database, date time.Time) int {
	mask := func(object string, row int) uint64 { return uint64(db[mib.At(object, row)].Number) }
	best := 0
	for row := 1; row <= mib.Size(db, mib.MaxScheduleRows); row++ {
		if db.Int(mib.ScheduleDayPlan, row) == 0 || mask(mib.ScheduleMonths, row)&(1<<date.Month()) == 0 ||
			mask(mib.ScheduleDates, row)&(1<<date.Day()) == 0 || db.Int(mib.ScheduleDays, row)&mib.DayBit(date.Weekday()) == 0 {
			continue
		}
		wider := func(object string) int {
			return bits.OnesCount64(mask(object, row)) - bits.OnesCount64(mask(object, best))
		}
		if best == 0 || cmp.Or(wider(mib.ScheduleMonths), wider(mib.ScheduleDates), wider(mib.ScheduleDays)) < 0 {
			best = row
		}
	}
	return best
}

// Action returns the action of the latest event up to a local time, looking back a week.
func Action(db mib.Database, local time.Time) int {
	until := local.Hour()*60 + local.Minute()
	for back := range 8 {
		plan := db.Int(mib.ScheduleDayPlan, ScheduleRow(db, local.AddDate(0, 0, -back)))
		action, latest := 0, 0
		for n := 1; plan > 0 && n <= mib.Size(db, mib.MaxDayPlanEvents); n++ {
			at := db.Int(mib.EventHour, plan, n)*60 + db.Int(mib.EventMinute, plan, n)
			if a := db.Int(mib.EventAction, plan, n); a > 0 && at <= until && at >= latest {
				action, latest = a, at
			}
		}
		if action > 0 {
			return action
		}
		until = 24 * 60
	}
	return 0
}
