package gps

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"retime/internal/format/table"
	"retime/timing"
)

const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour
)

var (
	degreesCell = regexp.MustCompile(`^([-+]?\d*[.,]?\d+(?:E[-+]\d\d?)?)\s*°?\s*([NSEWLO]?)$`)
	groupedCell = regexp.MustCompile(`^-?\d{1,3}([.,]\d{3}){2,}$`)
	numberCell  = regexp.MustCompile(`^\d{1,19}([.,]\d+)?$`)
	powerCell   = regexp.MustCompile(`^\d([.,]\d+)?e\+?\d+$`)
	clockCell   = regexp.MustCompile(`^(\d{1,2}):(\d\d):(\d\d?(?:[.,]\d+)?) ?([ap]m)? ?(z|utc|gmt)? ?(?:([-+])(\d\d?):?(\d\d)?)?$`)
	shortClock  = regexp.MustCompile(`^\d{1,2}:\d\d([.,]\d+)?( ?[ap]m)?$`)
)

func parsePlace(latitude, longitude string) (p Place, err error) {
	const pole, dateLine = 90, 180
	p.Latitude, err = parseDegrees(latitude)
	if err != nil {
		return p, err
	}
	p.Longitude, err = parseDegrees(longitude)
	switch north, east := math.Abs(p.Latitude), math.Abs(p.Longitude); {
	case err != nil:
		return p, err
	case north > pole && north <= dateLine && east <= pole:
		return p, timing.Problem("the latitude %.40q is beyond the pole; latitude and longitude seem to be swapped", latitude)
	case north > pole || east > dateLine:
		return p, timing.Problem("%.40q, %.40q is no place in decimal degrees; a spreadsheet may have dropped the decimal mark", latitude, longitude)
	}
	return p, nil
}

// parseDegrees takes either decimal mark, since degrees have no thousands, and a hemisphere's letter.
func parseDegrees(cell string) (float64, error) {
	text := strings.ToUpper(strings.Replace(strings.TrimSpace(cell), "−", "-", 1))
	m := degreesCell.FindStringSubmatch(text)
	if m == nil && groupedCell.MatchString(text) {
		return 0, timing.Problem("the coordinate %.40q has thousands marks. A spreadsheet has misread its decimal point; use the logger's own file", cell)
	}
	if m == nil {
		return 0, timing.Problem("%.40q is not a coordinate in decimal degrees", cell)
	}
	if strings.ContainsAny(m[2], "SWO") {
		return -math.Abs(decimal(m[1])), nil
	}
	return decimal(m[1]), nil
}

// decimal reads digits that a pattern has matched. An absent group is zero.
func decimal(digits string) float64 {
	value, _ := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64)
	return value
}

// stamp is a time as written. Its readings take the day first and the month first; an impossible one is NaN.
type stamp struct {
	readings [2]float64
	clock    Clock
}

func notATime(cell string) error {
	return timing.Problem("%.40q is not a time such as 2026-03-10T07:15:02Z or 07:15:02", cell)
}

func parseStamp(cell string) (stamp, error) {
	quick, err := time.Parse(time.RFC3339, cell)
	if err == nil {
		seconds := float64(quick.UnixMilli()) / 1e3
		return stamp{[2]float64{seconds, seconds}, Universal}, nil
	}
	text := strings.ToLower(strings.TrimSpace(cell))
	if numberCell.MatchString(text) {
		return countedStamp(decimal(text)), nil
	}
	if powerCell.MatchString(text) {
		return stamp{}, timing.Problem("the time %.40q has lost its last digits, as a spreadsheet leaves it; use the logger's own file", cell)
	}
	date, rest, dated := table.FindDate(text)
	if !dated {
		rest = text
	}
	m := clockCell.FindStringSubmatch(rest)
	if m == nil && shortClock.MatchString(rest) {
		return stamp{}, timing.Problem("the time %.40q has lost its hour or its seconds, as a spreadsheet leaves it; use the logger's own file", cell)
	}
	if m == nil || decimal(m[1]) > 24 || decimal(m[2]) >= minute || decimal(m[3]) > minute {
		return stamp{}, notATime(cell)
	}
	seconds := clockSeconds(m)
	zoned := m[5] != "" || m[6] != ""
	switch {
	case !dated && zoned: // without a date, summer time is unknown
		return stamp{[2]float64{seconds, seconds}, Elapsed}, nil
	case !dated:
		return stamp{[2]float64{seconds, seconds}, TimeOfDay}, nil
	}
	s := stamp{[2]float64{midnight(date.DayFirst) + seconds, midnight(date.MonthFirst) + seconds}, Local}
	if zoned {
		s.clock = Universal
	}
	return s, nil
}

// clockSeconds takes a match of clockCell, and removes its offset from UTC.
func clockSeconds(m []string) float64 {
	hours := decimal(m[1])
	if m[4] != "" {
		hours = math.Mod(hours, 12)
	}
	if m[4] == "pm" {
		hours += 12
	}
	offset := decimal(m[7])*hour + decimal(m[8])*minute
	if m[6] == "-" {
		offset = -offset
	}
	return hours*hour + decimal(m[2])*minute + decimal(m[3]) - offset
}

func midnight(date time.Time) float64 {
	if date.IsZero() {
		return math.NaN()
	}
	return float64(date.Unix())
}

// countedStamp tells by its size whether a number counts from 1970, and in which fraction of a second.
func countedStamp(count float64) stamp {
	const year1990, year5000 = 6.3e8, 1e11
	for count > year5000 {
		count /= 1000
	}
	if count < year1990 {
		return stamp{[2]float64{count, count}, Elapsed}
	}
	return stamp{[2]float64{count, count}, Universal}
}
