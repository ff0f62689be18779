package counts

import (
	"cmp"
	"regexp"
	"slices"
	"time"

	"retime/internal/format/table"
	"retime/internal/rule/term"
	"retime/timing"
)

// stamp is a date as a sheet spells it.
type stamp struct {
	table.Date
	text string
	line int
}

var (
	dottedDate   = regexp.MustCompile(`\d\.\d+\.\d`)
	weekdayWords = lookup(map[time.Weekday]string{
		time.Sunday: "sunday sun domingo dom", time.Monday: "monday mon segunda seg", time.Tuesday: "tuesday tue terca ter",
		time.Wednesday: "wednesday wed quarta qua", time.Thursday: "thursday thu quinta qui",
		time.Friday: "friday fri sexta sex", time.Saturday: "saturday sat sabado sab",
	})
)

// orders says which readings of a date are possible. A weekday beside it may tell.
func (s stamp) orders() (dayFirst, monthFirst bool) {
	dayFirst, monthFirst = !s.DayFirst.IsZero(), !s.MonthFirst.IsZero()
	if dayFirst && monthFirst && s.DayFirst.Weekday() != s.MonthFirst.Weekday() {
		for _, word := range words(s.text) {
			if day, named := weekdayWords[word]; named && (day == s.DayFirst.Weekday() || day == s.MonthFirst.Weekday()) {
				return day == s.DayFirst.Weekday(), day == s.MonthFirst.Weekday()
			}
		}
	}
	return dayFirst, monthFirst
}

func (s stamp) in(order string) time.Time {
	if order == "mdy" {
		return s.MonthFirst
	}
	return s.DayFirst
}

// dateOrder decides, for all the dates of a file, whether the day or the month is first.
func (r *reader) dateOrder(blocks []*block) (string, error) {
	order, doubt := r.o.Dates, (*block)(nil)
	var doubtful stamp
	var all []stamp
	for _, b := range blocks {
		for _, s := range b.dates {
			all = append(all, s)
			dayFirst, monthFirst := s.orders()
			only := map[bool]string{true: "dmy", false: "mdy"}[dayFirst]
			switch {
			case dayFirst != monthFirst && order == "":
				order = only
			case s.Date != table.Date{} && order != "" && s.in(order).IsZero():
				return "", table.NeedsOption(b.sheet.Errorf(s.line, "%q cannot be in the order %s, which --dates or an earlier date set", s.text, order))
			case doubt == nil && !s.DayFirst.Equal(s.MonthFirst):
				doubt, doubtful = b, s
			}
		}
	}
	if order != "" || doubt == nil {
		return cmp.Or(order, "dmy"), nil
	}
	switch dmy, mdy := consecutive(all, "dmy"), consecutive(all, "mdy"); {
	case dmy != mdy:
		order = map[bool]string{true: "dmy", false: "mdy"}[dmy]
	case doubt.utdf || doubt.titles.utdf && !doubt.words.portuguese:
		order = "mdy"
	case doubt.words.portuguese || dottedDate.MatchString(doubtful.text):
		order = "dmy"
	default:
		return "", table.NeedsOption(doubt.sheet.Errorf(doubtful.line, "%q may be %s or %s; say which with --dates dmy or --dates mdy",
			doubtful.text, dayAndMonth(doubtful.DayFirst), dayAndMonth(doubtful.MonthFirst)))
	}
	r.assume(timing.Say("%s: the date %q is read as %s", doubt.sheet.File, doubtful.text, term.Date(doubtful.in(order).Format(time.DateOnly))))
	return order, nil
}

// consecutive reports whether several dates follow one another day by day.
func consecutive(stamps []stamp, order string) bool {
	var days []int
	for _, s := range stamps {
		if !s.in(order).IsZero() {
			days = append(days, dayNumber(s.in(order)))
		}
	}
	slices.Sort(days)
	days = slices.Compact(days)
	return len(days) > 1 && days[len(days)-1]-days[0] == len(days)-1
}

const secondsPerDay = 24 * 60 * 60

// dayNumber counts days from the zero time, which stands for "no date".
func dayNumber(date time.Time) int { return int((date.Unix() - time.Time{}.Unix()) / secondsPerDay) }

func dateOf(day int) time.Time {
	if date := (time.Time{}).AddDate(0, 0, day); date.Year() >= 1900 {
		return date
	}
	return time.Time{}
}

// dayAndMonth spells a day so that its order cannot be mistaken.
func dayAndMonth(date time.Time) timing.Phrase {
	day := date.Day()
	return [...]timing.Phrase{
		timing.Say("%d January", day), timing.Say("%d February", day), timing.Say("%d March", day),
		timing.Say("%d April", day), timing.Say("%d May", day), timing.Say("%d June", day),
		timing.Say("%d July", day), timing.Say("%d August", day), timing.Say("%d September", day),
		timing.Say("%d October", day), timing.Say("%d November", day), timing.Say("%d December", day),
	}[date.Month()-time.January]
}
