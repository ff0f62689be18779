package inventory

import (
	"cmp"
	"slices"
	"time"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/timing"
)

// Pattern is a row of the pattern table, with its split table and sequence.
type Pattern struct {
	Number, SplitTable int
	// Offset is as stored. It counts from Reference, which is nil if nothing tells.
	Cycle, Offset timing.Tenths
	Reference     *timing.OffsetReference
	MaximumMode   timing.Phrase
	Splits        []Split // one for each enabled phase
	// Sequence is nil if the rings cannot be served.
	Sequence timing.Sequence
	// Plan names phases by number, and has the offset of a [timing.Plan]. It is nil if the pattern runs free.
	Plan *timing.Plan
}

// Split is what a pattern gives to a phase.
type Split struct {
	Phase                int
	Time                 timing.Tenths
	Coordinated, Omitted bool
	Mode                 timing.Phrase
}

// Event is an event of a day plan, on the days when a row of the schedule chooses that plan.
type Event struct {
	Row, DayPlan int
	Days         []time.Weekday
	// Months and Dates are nil for all of them.
	Months, Dates []int
	Minute        int // after local midnight
	// Action is zero if the event points outside the action table, and Pattern if it selects none.
	Action, Pattern int
	// Outputs says that the action also switches auxiliary or special-function outputs.
	Outputs bool
}

func (v *Inventory) findPatterns() {
	db := v.Values
	for number := 1; number <= mib.Size(db, mib.MaxPatterns); number++ {
		called := slices.ContainsFunc(v.Schedule, func(e Event) bool { return e.Pattern == number })
		if called || db.Int(mib.Cycle, number) > 0 {
			v.Patterns = append(v.Patterns, v.pattern(number))
		}
	}
	// Pattern 0 is no row, so it has the unit's own reference.
	v.Reference = v.reference(0)
	if len(v.Patterns) > 0 {
		v.Reference = v.Patterns[0].Reference
	}
}

func (v *Inventory) reference(pattern int) *timing.OffsetReference {
	if !asc.TellsReference(v.Values, pattern) {
		return v.declared
	}
	return new(asc.Reference(v.Values, pattern, timing.FirstGreen))
}

func (v *Inventory) pattern(number int) Pattern {
	db := v.Values
	p := Pattern{
		Number: number, SplitTable: asc.SplitTable(db, number),
		Cycle: asc.Time(db, mib.Cycle, number), Offset: asc.Time(db, mib.Offset, number),
		Reference: v.reference(number), MaximumMode: word(db, patternMaximumModes, mib.At(mib.PatternOptions, number)),
	}
	for _, phase := range asc.Enabled(db) {
		mode := db.Int(mib.SplitMode, p.SplitTable, phase)
		p.Splits = append(p.Splits, Split{
			Phase: phase, Time: asc.Time(db, mib.SplitTime, p.SplitTable, phase),
			Coordinated: db.Int(mib.SplitCoordinated, p.SplitTable, phase) == 1, Omitted: mode == mib.ModeOmitted,
			Mode: word(db, splitModes, mib.At(mib.SplitMode, p.SplitTable, phase)),
		})
	}
	plan, served := asc.Plan(db, number, *cmp.Or(v.declared, new(timing.FirstGreen)))
	if !served {
		return p
	}
	p.Sequence = plan.Sequence
	if asc.FreeStatus(db, number) == mib.NotFree {
		p.Plan = plan
	}
	return p
}

const (
	monthsInYear = 12
	datesInMonth = 31
	daysInWeek   = 7
)

// scheduleOf lists the events of each row in force. Where several rows for all dates name a
// weekday, it goes to the one that the controller would choose.
func scheduleOf(db mib.Database) []Event {
	var rows []Event
	for row := 1; row <= mib.Size(db, mib.MaxScheduleRows); row++ {
		months := setBits(db[mib.At(mib.ScheduleMonths, row)].Number, monthsInYear)
		dates := setBits(db[mib.At(mib.ScheduleDates, row)].Number, datesInMonth)
		e := Event{Row: row, DayPlan: db.Int(mib.ScheduleDayPlan, row)}
		for _, day := range setBits(db[mib.At(mib.ScheduleDays, row)].Number, daysInWeek) {
			e.Days = append(e.Days, time.Weekday(day-1))
		}
		if len(months) < monthsInYear {
			e.Months = months
		}
		if len(dates) < datesInMonth {
			e.Dates = dates
		}
		if e.DayPlan > 0 && len(months) > 0 && len(dates) > 0 && len(e.Days) > 0 {
			rows = append(rows, e)
		}
	}
	chosen := weeklyRows(rows)
	var events []Event
	for _, row := range rows {
		if row.Weekly() {
			row.Days = slices.DeleteFunc(row.Days, func(day time.Weekday) bool { return chosen[day] != row.Row })
		}
		if len(row.Days) > 0 {
			events = append(events, eventsOf(db, row)...)
		}
	}
	return events
}

// Weekly reports whether the event is for all months and dates, unlike a holiday's.
func (e Event) Weekly() bool { return e.Months == nil && e.Dates == nil }

// weeklyRows gives each weekday the row with the fewest days, and then the lowest (NTCIP 1201).
func weeklyRows(rows []Event) (chosen [daysInWeek]int) {
	var days [daysInWeek]int
	for _, row := range rows {
		for _, day := range row.Days {
			if row.Weekly() && (chosen[day] == 0 || len(row.Days) < days[day]) {
				chosen[day] = row.Row
				days[day] = len(row.Days)
			}
		}
	}
	return chosen
}

// eventsOf lists a row's day plan by time. Of two events at one minute, the one that wins comes last.
func eventsOf(db mib.Database, row Event) []Event {
	var events []Event
	for n := 1; n <= mib.Size(db, mib.MaxDayPlanEvents); n++ {
		if db[mib.At(mib.EventAction, row.DayPlan, n)] == (mib.Value{}) {
			continue
		}
		e := row
		e.Minute = db.Int(mib.EventHour, row.DayPlan, n)*60 + db.Int(mib.EventMinute, row.DayPlan, n)
		e.Action = db.Int(mib.EventAction, row.DayPlan, n)
		e.Pattern = db.Int(mib.ActionPattern, e.Action)
		e.Outputs = db.Int(mib.ActionAuxiliary, e.Action) != 0 || db.Int(mib.ActionSpecial, e.Action) != 0
		events = append(events, e)
	}
	slices.SortStableFunc(events, func(a, b Event) int { return a.Minute - b.Minute })
	return events
}

// setBits lists the bits of a mask from 1 to last. The schedule does not use bit 0.
func setBits(mask int64, last int) []int {
	var set []int
	for bit := 1; bit <= last; bit++ {
		if mask&(1<<bit) != 0 {
			set = append(set, bit)
		}
	}
	return set
}
