package job

import (
	"cmp"
	"slices"
	"time"

	"retime/internal/study"
)

// Start is a line of the time-of-day schedule (tabela horária). Its period runs until the next starts.
type Start struct {
	// Days is nil for a period to which the study gives no start.
	Days   []time.Weekday
	Minute int // after local midnight
	Period string
	// Pattern is zero if the study declares none.
	Pattern int
	Mode    study.Mode
	// Untimed marks a period that needs a plan, and has none in the job.
	Untimed bool
}

// Schedule lists when each of the study's periods starts, whichever of them were chosen. As in
// a controller's day plans, the days that run alike stand together, from Monday on. Periods
// without a start come last.
func (j *Job) Schedule() []Start {
	const week = 7
	var plans [][]Start
	for i := range week {
		day := time.Weekday((i + 1) % week)
		starts := j.startsOn(day)
		alike := slices.IndexFunc(plans, func(plan []Start) bool {
			return slices.EqualFunc(plan, starts, func(a, b Start) bool { return a.Minute == b.Minute && a.Period == b.Period })
		})
		if alike < 0 {
			alike = len(plans)
			plans = append(plans, starts)
		}
		for k := range starts {
			plans[alike][k].Days = append(plans[alike][k].Days, day)
		}
	}
	schedule := slices.Concat(plans...)
	for _, p := range j.Study.Periods {
		if len(p.Schedule) == 0 {
			schedule = append(schedule, j.startOf(p, 0))
		}
	}
	return schedule
}

func (j *Job) startsOn(day time.Weekday) (starts []Start) {
	for _, p := range j.Study.Periods {
		for _, start := range p.Schedule {
			if slices.Contains(start.Days, day) {
				starts = append(starts, j.startOf(p, start.Minute))
			}
		}
	}
	slices.SortFunc(starts, func(a, b Start) int { return cmp.Compare(a.Minute, b.Minute) })
	return starts
}

func (j *Job) startOf(p study.Period, minute int) Start {
	chosen := slices.ContainsFunc(j.Periods, func(timed Period) bool { return timed.ID == p.ID })
	return Start{Minute: minute, Period: p.ID, Pattern: p.Pattern, Mode: p.Mode, Untimed: p.Mode == study.Coordinated && !chosen}
}

// ScheduleOf adapts the schedule to one signal, which may lack a plan in a period, or run free in it.
func (j *Job) ScheduleOf(signal string, schedule []Start) []Start {
	own := slices.Clone(schedule)
	for i := range own {
		timed := slices.IndexFunc(j.Periods, func(p Period) bool { return p.ID == own[i].Period })
		if timed < 0 {
			continue
		}
		switch plan := j.Periods[timed].Plans[signal]; {
		case plan == nil:
			own[i].Untimed = true
		case plan.Free:
			own[i].Mode = study.Free
			own[i].Pattern = 0
		}
	}
	return own
}
