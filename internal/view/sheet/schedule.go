package sheet

import (
	"slices"
	"strings"

	"retime/internal/field/counts"
	"retime/internal/job"
	"retime/internal/study"
	"retime/internal/view/locale"
)

// ModeName says how the controllers run in a period.
func ModeName(p *locale.Printer, mode study.Mode) string {
	switch mode {
	case study.Free:
		return p.Label("Runs free")
	case study.Flash:
		return p.Label("Flashes")
	default:
		return p.Label("Runs its plan")
	}
}

// When words the days and the time of a start.
func When(p *locale.Printer, s job.Start) (days, clock string) {
	const week = 7
	switch len(s.Days) {
	case 0:
		return p.Label("No start given"), ""
	case week:
		return p.Label("Every day"), counts.Clock(s.Minute)
	}
	return p.Days(s.Days), counts.Clock(s.Minute)
}

// ProjectFields pairs each label of a project with its text, which may be empty.
func ProjectFields(p *locale.Printer, project study.Project) [][2]string {
	return [][2]string{
		{p.Label("Client"), project.Client},
		{p.Label("Project"), project.Name},
		{p.Label("Project number"), project.Number},
		{p.Label("Engineer"), project.Engineer},
		{p.Label("Date"), project.DateAs(p.Date)},
	}
}

func scheduleFields(p *locale.Printer) []field[job.Start] {
	return []field[job.Start]{
		{p.Label("Days"), func(s job.Start) any { days, _ := When(p, s); return days }},
		{p.Label("Start"), func(s job.Start) any { _, clock := When(p, s); return someText(clock) }},
		{p.Label("Period"), func(s job.Start) any { return p.Period(s.Period) }},
		{p.Label("Pattern"), func(s job.Start) any { return someNumber(s.Pattern) }},
		{p.Label("Mode"), func(s job.Start) any {
			if s.Untimed {
				return p.Label("Not in these sheets")
			}
			return ModeName(p, s.Mode)
		}},
	}
}

// scheduled reports whether the study says when any period starts.
func (t Timing) scheduled() bool {
	return slices.ContainsFunc(t.Schedule, func(s job.Start) bool { return s.Days != nil })
}

// starts says in one cell when the timing's own period starts.
func (t Timing) starts(p *locale.Printer) string {
	var starts []string
	for _, s := range t.Schedule {
		if s.Period == t.Period && s.Days != nil {
			days, clock := When(p, s)
			starts = append(starts, days+" "+clock)
		}
	}
	return strings.Join(starts, " | ")
}

// wholeSchedule puts the controller's schedule in one cell. Free and flashing periods have no
// rows of their own in a table of phases, so only this tells of them.
func (t Timing) wholeSchedule(p *locale.Printer) string {
	var lines []string
	for _, s := range t.Schedule {
		if s.Days == nil {
			continue
		}
		how := ModeName(p, s.Mode)
		switch {
		case s.Untimed:
			how = p.Label("Not in these sheets")
		case s.Pattern != 0 && s.Mode == study.Coordinated:
			how = p.Sprintf("Pattern %d", s.Pattern)
		}
		days, clock := When(p, s)
		lines = append(lines, days+" "+clock+" "+p.Period(s.Period)+" ("+how+")")
	}
	return strings.Join(lines, " | ")
}
