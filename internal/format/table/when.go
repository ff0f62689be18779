package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Date holds both readings of a date such as 03/04/2026. A reading that is impossible
// is zero, and both are the same where the spelling leaves no doubt.
type Date struct {
	DayFirst, MonthFirst time.Time
}

var (
	isoDate      = regexp.MustCompile(`\b(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})(?:t|\b)`)
	numericDate  = regexp.MustCompile(`\b(\d{1,2})([-/.])(\d{1,2})([-/.])(\d{4}|\d{2})\b`)
	dayThenMonth = regexp.MustCompile(`\b(\d{1,2})(?:st|nd|rd|th|º)?(?: de |[-/. ]+)(\pL{3,9})\.?(?: de |[-/., ]+)(\d{4}|\d{2})\b`)
	monthThenDay = regexp.MustCompile(`(\pL{3,9})\.?[-/ ]+(\d{1,2})(?:st|nd|rd|th)?[-/, ]+(\d{4})\b`)
	monthNames   = [][]string{
		strings.Fields("january february march april may june july august september october november december"),
		strings.Fields("janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro"),
	}
)

// FindDate finds a date anywhere in a text, and returns what follows it.
func FindDate(text string) (date Date, after string, found bool) {
	text = strings.ToLower(text)
	rest := func(match string) string { return strings.Trim(text[strings.Index(text, match)+len(match):], " ,") }
	var day time.Time
	if m := isoDate.FindStringSubmatch(text); m != nil {
		day, after = calendarDay(m[1], digits(m[2]), m[3]), rest(m[0])
	} else if m := numericDate.FindStringSubmatch(text); m != nil && m[2] == m[4] {
		date = Date{calendarDay(m[5], digits(m[3]), m[1]), calendarDay(m[5], digits(m[1]), m[3])}
		return date, rest(m[0]), date != Date{}
	} else if m := dayThenMonth.FindStringSubmatch(text); m != nil && month(m[2]) > 0 {
		day, after = calendarDay(m[3], month(m[2]), m[1]), rest(m[0])
	} else if m := monthThenDay.FindStringSubmatch(text); m != nil {
		day, after = calendarDay(m[3], month(m[1]), m[2]), rest(m[0])
	}
	return Date{day, day}, after, !day.IsZero()
}

// ParseDate is [FindDate] for a cell of a date column, where 20260310 and a
// spreadsheet's serial number are dates too.
func ParseDate(cell string) (date Date, after string, found bool) {
	const firstSerial, lastSerial = 25569, 73050 // 1970 to 2099
	serial, isNumber := readNumber(strings.Replace(cell, ",", ".", 1), '.')
	switch {
	case !isNumber:
		return FindDate(cell)
	case serial >= firstSerial && serial <= lastSerial:
		return FindDate(serialText(strconv.FormatFloat(serial, 'f', -1, 64), false))
	case len(cell) == len("20260310"):
		return FindDate(cell[:4] + "-" + cell[4:6] + "-" + cell[6:])
	}
	return Date{}, "", false
}

func month(name string) int {
	for _, names := range monthNames {
		for i, full := range names {
			if strings.HasPrefix(full, Key(name)) {
				return i + 1
			}
		}
	}
	return 0
}

func digits(text string) int {
	n, _ := strconv.Atoi(text) // an absent group of a pattern is zero
	return n
}

func calendarDay(year string, month int, day string) time.Time {
	y := digits(year)
	if len(year) == 2 {
		y = 1970 + (y+30)%100
	}
	at := time.Date(y, time.Month(month), digits(day), 0, 0, 0, 0, time.UTC)
	if y <= 1900 || y > 2199 || int(at.Month()) != month || at.Day() != digits(day) {
		return time.Time{}
	}
	return at
}

// MinutesPerDay is the length of a day.
const MinutesPerDay = 24 * 60

// Clock is a time of day, or a range such as 07:00-07:15, in minutes after midnight.
type Clock struct {
	Start  int // up to 24:00
	Length int // zero for a single time
	// Certain is false for 1:00 to 12:59 without am or pm, which a 12-hour clock also shows.
	Certain bool
}

var (
	clockTime  = regexp.MustCompile(`^(\d{1,2})(?:\s?([:h.])\s?(?:(\d{2})(?::(\d{2})(?:[.,]\d+)?)?)?)?\s?(?:min|m|hrs?|hs?)?\s?(?:([ap])\.?\s?(?:m\.?)?)?$`)
	clockRange = regexp.MustCompile(`\s*(?:[-–—/~]|\bto\b|\bat[eé]\s|\s[aà]s?\s|às)\s*`)
	zoneSuffix = regexp.MustCompile(`(:\d\d:\d\d(?:\.\d+)?) ?(?:z|utc|\+\d\d(?::?\d\d)?|-0[2-9](?::?[03]0)?)$`)
)

// ParseClock reads 07:15, 7h15, 0715, 715, 7:15 PM, a fraction of a day, or a range of
// two such times. A time zone is ignored: counts are in local time.
func ParseClock(cell string) (Clock, bool) {
	cell = zoneSuffix.ReplaceAllString(strings.ToLower(cell), "$1")
	cell = strings.TrimPrefix(strings.TrimPrefix(cell, "das "), "de ")
	if start, half, ok := parseTime(cell); ok {
		return Clock{Start: start, Certain: half || certain(cell, start)}, true
	}
	ends := clockRange.Split(cell, -1)
	if len(ends) != 2 {
		return Clock{}, false
	}
	start, startHalf, isStart := parseTime(ends[0])
	end, endHalf, isEnd := parseTime(ends[1])
	if !isStart || !isEnd {
		return Clock{}, false
	}
	const halfDay = MinutesPerDay / 2
	length := (end - start + MinutesPerDay) % MinutesPerDay
	if length >= halfDay && !startHalf && !certain(ends[0], start) { // 12:45-1:00, or 4:00-4:15 PM
		length -= halfDay
		if endHalf {
			start = (start + halfDay) % MinutesPerDay
		}
	}
	return Clock{start, length, startHalf || endHalf || certain(ends[0], start)}, length > 0
}

func certain(text string, minute int) bool {
	return minute < 60 || minute >= 13*60 || strings.Contains(text, "h")
}

// parseTime also reports whether the time said am or pm.
func parseTime(text string) (minute int, half, ok bool) {
	if value, isNumber := readNumber(strings.Replace(text, ",", ".", 1), '.'); isNumber {
		switch whole := int(value); {
		case value < 0 || value > 2400:
			return 0, false, false
		case value == float64(whole) && (len(text) != len("07.00") && len(text) != len("7.00") || !strings.HasSuffix(text, ".00")):
			minute = whole/100*60 + whole%100
			return minute, false, whole%100 < 60
		case value < 1 && len(text) > len("00.15"):
			return int(math.Round(value * MinutesPerDay)), false, true
		}
	}
	m := clockTime.FindStringSubmatch(text)
	if m == nil || m[3] == "" && m[2] != "h" && m[5] == "" {
		return 0, false, false
	}
	hour, half := digits(m[1]), m[5] != ""
	if half && hour <= 12 {
		hour %= 12
		if m[5] == "p" {
			hour += 12
		}
	}
	minute = hour*60 + digits(m[3]) + (digits(m[4])+30)/60
	return minute, half, digits(m[3]) < 60 && digits(m[4]) < 60 && minute <= MinutesPerDay && (m[5] != "a" || hour < 12)
}
