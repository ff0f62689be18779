package typed

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const week = 7

var (
	dayNames = []string{"sun", "mon", "tue", "wed", "thu", "fri", "sat"} // by [time.Weekday]
	days     = glossary{
		"sun": "sunday, dom, domingo", "mon": "monday, seg, segunda", "tue": "tues, tuesday, ter, terca",
		"wed": "wednesday, qua, quarta", "thu": "thur, thurs, thursday, qui, quinta", "fri": "friday, sex, sexta",
		"sat": "saturday, sab, sabado",
	}
	spanNames = []string{"mon to fri", "sat to sun", "mon to sun"}
	spans     = glossary{
		"mon to fri": "weekdays, weekday, uteis, dias uteis, dia util",
		"sat to sun": "weekend, weekends, fim de semana, fins de semana, final de semana, finais de semana",
		"mon to sun": "daily, every day, todos, todos os dias, diariamente",
	}
	dayNoise = regexp.MustCompile(`(?i)[- ]feiras?\b|\.|^\s*de `)
	dayList  = regexp.MustCompile(`(?i)[,;]| e | and `)
	dayRange = regexp.MustCompile(`(?i)[-–—]| (?:a|à|até|ate|to|through) `)
)

// DayName is the name that a study gives a day.
func DayName(day time.Weekday) string { return dayNames[day] }

// Day reads the name of one day of the week.
func Day(text string) (time.Weekday, bool) {
	name, ok := days.find(dayNoise.ReplaceAllString(text, ""), dayNames)
	return time.Weekday(slices.Index(dayNames, name)), ok
}

// Days reads a day, a range such as seg-sex or weekdays, or several of those parted by commas.
func Days(text string) ([]time.Weekday, bool) {
	var found []time.Weekday
	for _, part := range dayList.Split(dayNoise.ReplaceAllString(text, ""), -1) {
		if span, ok := spans.find(part, spanNames); ok {
			part = span
		}
		ends := dayRange.Split(part, -1)
		first, isFirst := Day(ends[0])
		last, isLast := Day(ends[len(ends)-1])
		// "seg-qua-sex" may be a list, and "seg a seg" a day or a week.
		if !isFirst || !isLast || len(ends) > 2 || len(ends) == 2 && first == last {
			return nil, false
		}
		for day := first; day != last; day = (day + 1) % week {
			found = append(found, day)
		}
		found = append(found, last)
	}
	return found, true
}

var clock = regexp.MustCompile(`^(\d{1,2}) ?(?:[:h] ?([0-5]\d)(?::00|h|hs|min)?|(h|hs))? ?(?:([ap])\.?m\.?)?$`)

// Clock returns a time of day such as 7h30 or 7:30 PM as 24-hour HH:MM, or else the text.
// A bare number is no time: 730 and 7.5 could be read in several ways.
func Clock(text string) string {
	const halfDay = 12
	parts := clock.FindStringSubmatch(strings.ToLower(strings.Join(strings.Fields(text), " ")))
	if parts == nil || parts[2]+parts[3]+parts[4] == "" {
		return text
	}
	hour, _ := strconv.Atoi(parts[1])   // the pattern has checked them,
	minute, _ := strconv.Atoi(parts[2]) // and absent ones are zero
	half := parts[4]
	if hour >= 2*halfDay || half != "" && (hour == 0 || hour > halfDay) {
		return text
	}
	if half != "" {
		hour %= halfDay
	}
	if half == "p" {
		hour += halfDay
	}
	return fmt.Sprintf("%02d:%02d", hour, minute)
}
