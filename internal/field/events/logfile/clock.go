package logfile

import (
	"bytes"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"retime/internal/field/events"
	"retime/internal/format/table"
	"retime/timing"
)

// errDayFirst makes [Read] start again, so that no date stays read the wrong way round.
var errDayFirst = timing.Problem("the dates turn out to have the day first; give --dates dmy")

// calendar holds the order of day and month, which is one for all the text logs of a run.
type calendar struct {
	dayFirst, stated bool
	proof            string // a date that shows the order
	doubtful, readAs string // the first date that could be read either way
}

// day reads a date in the calendar's order, and also the other way round.
func (c *calendar) day(text string, date table.Date) (day, swapped time.Time, err error) {
	day, swapped = date.MonthFirst, date.DayFirst
	if c.dayFirst {
		day, swapped = swapped, day
	}
	switch {
	case day.IsZero() && c.stated:
		err = timing.Problem("the date %q does not have day and month in the expected order", text)
	case day.IsZero() && (c.proof != "" || c.dayFirst):
		err = swappedDates(c.proof, text)
	case day.IsZero() && c.doubtful != "":
		err = errDayFirst
	case day.IsZero():
		c.dayFirst = true
		return c.day(text, date)
	case swapped.IsZero():
		c.proof = text
	case c.doubtful == "" && !day.Equal(swapped):
		c.doubtful, c.readAs = text, day.Format(time.DateOnly)
	}
	return day, swapped, err
}

func swappedDates(a, b string) error {
	return timing.Problem("day and month change places between %q and %q, as when a spreadsheet has saved the log; give the original files", a, b)
}

// date is a day of the log, with its spelling up to the hour.
type date struct {
	prefix, text      string
	midnight, swapped events.Time
}

// clock reads one file's times.
type clock struct {
	order *calendar
	today date
	dates map[string]date
	last  events.Time
	// fine says that some time has tenths, and coarse is one that has none.
	fine           bool
	coarse         string
	rounded, zoned bool // rounded: in a form that only a spreadsheet writes
}

// monthFirst is for a controller's own file, whose dates no one's settings have touched.
func (c *clock) monthFirst() { c.order = &calendar{stated: true} }

// timeOfDay reads H:M:S and any fraction from b[i:], and returns where it ends, or 0.
func timeOfDay(b []byte, i int, mark byte) (t events.Time, end int, fraction bool) {
	hour, i := twoDigits(b, i)
	if hour > 23 || i >= len(b) || b[i] != ':' {
		return 0, 0, false
	}
	minute, i := twoDigits(b, i+1)
	if minute > 59 || i >= len(b) || b[i] != ':' {
		return 0, 0, false
	}
	second, i := twoDigits(b, i+1)
	if second > 59 {
		return 0, 0, false
	}
	t = events.Time((hour*60+minute)*60+second) * events.Second
	if i+1 >= len(b) || b[i] != '.' && b[i] != mark || b[i+1]-'0' > 9 {
		return t, i, false
	}
	i++
	for place := 0; i < len(b) && b[i]-'0' <= 9; place++ {
		if place < len(milliseconds) {
			t += milliseconds[place][(b[i]-'0')%16]
		}
		i++
	}
	return t, i, true
}

// milliseconds gives the worth of a digit in each place of a fraction. The fourth rounds.
var milliseconds = [4][16]events.Time{
	{0, 100, 200, 300, 400, 500, 600, 700, 800, 900}, {0, 10, 20, 30, 40, 50, 60, 70, 80, 90},
	{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, {5: 1, 1, 1, 1, 1},
}

// twoDigits reads one or two digits. Without any, the number is too large for a clock.
func twoDigits(b []byte, i int) (n, end int) {
	if i >= len(b) || b[i]-'0' > 9 {
		return math.MaxInt8, i
	}
	if i+1 >= len(b) || b[i+1]-'0' > 9 {
		return int(b[i] - '0'), i + 1
	}
	return int(b[i]-'0')*10 + int(b[i+1]-'0'), i + 2
}

var (
	afterTime   = regexp.MustCompile(`^(?i:[ap]\.? ?m\.?)?\s*(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)?$`)
	noSeconds   = regexp.MustCompile(`(?i)(^|[ T])\d\d?:\d\d( ?[ap]m)?$`)
	onlyMinutes = regexp.MustCompile(`^\d\d?:\d\d[.,]\d+$`)
)

// parse reads a date and time in any spelling.
func (c *clock) parse(cell []byte) (events.Time, error) {
	start := bytes.IndexByte(cell, ':')
	if start < 0 {
		return c.count(string(cell))
	}
	for start > 0 && cell[start-1]-'0' <= 9 {
		start--
	}
	t, end, fraction := timeOfDay(cell, start, ',')
	if end == 0 || start == 0 {
		return 0, badTime(string(cell))
	}
	if rest := bytes.TrimSpace(cell[end:]); len(rest) > 0 {
		half := rest[0] | ' ' // in lower case
		if !afterTime.Match(rest) || half == 'a' && t >= 13*events.Hour {
			return 0, badTime(string(cell))
		}
		if half == 'a' || half == 'p' {
			t %= 12 * events.Hour
		}
		if half == 'p' {
			t += 12 * events.Hour
		}
		c.zoned = c.zoned || len(bytes.TrimLeft(rest, "apmAPM. ")) > 0
	}
	if string(cell[:start]) != c.today.prefix {
		if err := c.turnTo(cell[:start], t); err != nil {
			return 0, err
		}
	}
	c.fine = c.fine || fraction
	if !fraction && c.coarse == "" {
		c.coarse = string(cell)
	}
	c.last = c.today.midnight + t
	return c.last, nil
}

func badTime(text string) error {
	switch {
	case onlyMinutes.MatchString(text):
		return timing.Problem("the time %q has lost its date and hour, as when a spreadsheet has saved the log; give the original file", text)
	case noSeconds.MatchString(text):
		return timing.Problem("the time %q has lost its seconds, as when a spreadsheet has saved the log; give the original file", text)
	}
	return timing.Problem("%.40q is not a date and time", text)
}

// turnTo changes the day. Where a log runs through midnight, the two dates must be neighbours.
func (c *clock) turnTo(prefix []byte, ofDay events.Time) error {
	next, err := c.date(prefix)
	if err != nil {
		return err
	}
	before := c.today
	c.today = next
	follows := func(a, b events.Time) bool { return b-a == events.Day }
	switch {
	case c.last.OfDay() < 23*events.Hour || ofDay >= events.Hour:
	case follows(before.midnight, next.midnight), before.midnight == next.midnight:
	case follows(before.swapped, next.swapped):
		if !c.order.stated && !c.order.dayFirst && c.order.proof == "" {
			return errDayFirst
		}
	case next.midnight.Clock().Day() > months && follows(turnedRound(before.midnight), next.midnight),
		before.midnight.Clock().Day() > months && follows(before.midnight, turnedRound(next.midnight)):
		return swappedDates(before.text, next.text)
	}
	return nil
}

const months = 12

// turnedRound swaps day and month, as a spreadsheet does with the dates that allow it.
func turnedRound(midnight events.Time) events.Time {
	year, month, day := midnight.Clock().Date()
	if day > months {
		return 0
	}
	return events.At(time.Date(year, time.Month(day), int(month), 0, 0, 0, 0, time.UTC))
}

func (c *clock) date(prefix []byte) (date, error) {
	const mostDates, longestDate = 4096, 40
	if known, found := c.dates[string(prefix)]; found {
		return known, nil
	}
	text := strings.TrimRight(string(prefix), " T,_\u00a0")
	both, after, found := table.FindDate(text[:min(len(text), longestDate)])
	if !found || after != "" || len(prefix) > longestDate {
		return date{}, timing.Problem("%.40q is not a date", text)
	}
	day, swapped, err := c.order.day(text, both)
	if err != nil {
		return date{}, err
	}
	if c.dates == nil || len(c.dates) == mostDates {
		c.dates = map[string]date{}
	}
	d := date{string(prefix), text, events.At(day), events.At(swapped)}
	c.dates[d.prefix] = d
	return d, nil
}

// count reads a time that is one number. Its size, for the years from 1990 on, shows its unit.
func (c *clock) count(text string) (events.Time, error) {
	const (
		year1990      = 631_152_000_000
		serialOf1970  = 25569
		serialDigits  = len("45425.6250231") // the fewest that hold tenths
		serialRounded = 10                   // ms
	)
	n, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil {
		return 0, badTime(text)
	}
	serial := math.Round((n-serialOf1970)*float64(events.Day)/serialRounded) * serialRounded
	for unit, ms := range [...]float64{serial, n * 1000, n * 100, n, n / 1e3, n / 1e6} {
		if !(ms >= year1990 && ms <= float64(events.MaxTime)) {
			continue
		}
		t := events.Time(math.Round(ms))
		fine := t%events.Second != 0
		if unit == 0 {
			fine = len(text) >= serialDigits
		}
		if !fine && c.coarse == "" {
			c.coarse = strings.Clone(text)
		}
		c.fine = c.fine || fine
		c.rounded = c.rounded || unit == 0 || strings.ContainsAny(text, "eE")
		c.zoned = c.zoned || unit > 0
		return t, nil
	}
	return 0, badTime(text)
}
