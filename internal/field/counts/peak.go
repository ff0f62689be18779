package counts

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"retime/internal/format/table"
	"retime/timing"
)

// Window is a part of the day, in minutes after midnight. One that ends no later than it
// starts runs past midnight.
type Window struct{ From, To int }

// The windows of the morning and afternoon peaks, and of the day's.
var (
	AM       = Window{0, halfDay}
	PM       = Window{halfDay, table.MinutesPerDay}
	WholeDay = Window{0, table.MinutesPerDay}
)

// bareNumber finds an end such as the 9 of "6h-9", which a sheet's clock would take for 00:09.
var bareNumber = regexp.MustCompile(`(?i)^\D*[\d.,]+\s*($|[-–—/~]|[aà]s?\s|at[eé]\s|to\s)|[-–—/~\s]\d{1,2}\s*$`)

// ParseWindow reads am, pm, day, a range such as 06:30-09:00, or the start of one hour.
func ParseWindow(text string) (Window, error) {
	if w, named := map[string]Window{"am": AM, "pm": PM, "day": WholeDay}[strings.ToLower(text)]; named {
		return w, nil
	}
	from, to, isRange := strings.Cut(strings.ReplaceAll(text, "–", "-"), "-")
	start, isStart := table.ParseClock(strings.TrimSpace(from))
	end, isEnd := table.ParseClock(strings.TrimSpace(to))
	if !isRange { // it may still be a range in words, as in 6h às 9h
		end.Start, isEnd = (start.Start+cmp.Or(start.Length, hour)-1)%table.MinutesPerDay+1, true
	}
	if !isStart || !isEnd || bareNumber.MatchString(text) {
		return Window{}, timing.Problem("%q is not am, pm, day, a range such as 06:30-09:00, or the start of an hour", text)
	}
	return Window{start.Start, end.Start}, nil
}

func (w Window) String() string { return Clock(w.From) + "-" + Clock(w.To) }

// holds reports whether the hour from a start lies within the window.
func (w Window) holds(start int) bool {
	if w.To <= w.From {
		return start >= w.From || start+hour <= w.To
	}
	return start >= w.From && start+hour <= w.To
}

// Hour is sixty counted minutes.
type Hour struct {
	Start  int
	Volume int // vehicles
	// Peak15 is the volume of its busiest 15 minutes, or zero if the intervals do not tell.
	Peak15     int
	Classified bool
	step       int
	intervals  []Interval
}

// Factor is the peak-hour factor (fator de hora-pico), or zero if it is not known.
func Factor(volume, peak15 int) float64 {
	if peak15 == 0 {
		return 0
	}
	return float64(volume) / float64(FlowRate(peak15))
}

// FlowRate scales the count of 15 minutes to an hour.
func FlowRate(peak15 int) int { return 4 * peak15 }

// hours lists the whole hours within a window.
func (d *Day) hours(w Window) []Hour {
	n := hour / d.Step
	totals := make([]int, len(d.Intervals))
	for i, interval := range d.Intervals {
		totals[i] = interval.total()
	}
	var hours []Hour
	for i := 0; i+n <= len(d.Intervals); i++ {
		if start := d.Intervals[i].Start; w.holds(start) && d.Intervals[i+n-1].Start == start+hour-d.Step {
			hours = append(hours, Hour{start, sum(totals[i : i+n]), busiestQuarter(totals[i:i+n], d.Step), d.Classified, d.Step, d.Intervals[i : i+n]})
		}
	}
	return hours
}

func sum(values []int) (total int) {
	for _, v := range values {
		total += v
	}
	return total
}

// busiestQuarter lets the 15 minutes start at any interval of the hour.
func busiestQuarter(counts []int, step int) (most int) {
	for i := 0; quarter%step == 0 && i+quarter/step <= len(counts); i++ {
		most = max(most, sum(counts[i:i+quarter/step]))
	}
	return most
}

// Peak returns the busiest hour within a window, the earliest of equals.
func (d *Day) Peak(w Window) (Hour, bool) {
	var peak Hour
	for _, h := range d.hours(w) {
		if h.Volume > peak.Volume {
			peak = h
		}
	}
	return peak, peak.Volume > 0
}

// Movement returns the vehicles of one of the junction's Movements, and its own busiest
// 15 minutes.
func (h Hour) Movement(m int) (vehicles ByClass, peak15 int) {
	counts := make([]int, len(h.intervals))
	for i, interval := range h.intervals {
		counts[i], vehicles = interval.Vehicles[m].Total(), vehicles.Plus(interval.Vehicles[m])
	}
	return vehicles, busiestQuarter(counts, h.step)
}

// Others returns the hour's pedestrians and bicycles, which are not in its volume.
func (h Hour) Others() (pedestrians, bicycles int) {
	for _, interval := range h.intervals {
		pedestrians, bicycles = pedestrians+interval.Pedestrians, bicycles+interval.Bicycles
	}
	return pedestrians, bicycles
}

// On returns the junction with only the days that fall on some weekdays. An undated day
// falls on any.
func (j *Junction) On(weekdays []time.Weekday) *Junction {
	return j.Only(func(d *Day) bool { return d.Date.IsZero() || slices.Contains(weekdays, d.Date.Weekday()) })
}

// Only returns the junction with only some of its days.
func (j *Junction) Only(keep func(*Day) bool) *Junction {
	return &Junction{ID: j.ID, Name: j.Name, Streets: j.Streets, Movements: j.Movements,
		Days: slices.DeleteFunc(slices.Clone(j.Days), func(d *Day) bool { return !keep(d) })}
}

// DesignHour returns, for each junction, the hour of the day for which to time it, on
// each day that counted that hour. It is the busiest hour that all have in common,
// since they share one plan; failing that, each one's own. A junction with no whole
// hour in the window gets none.
func DesignHour(junctions []*Junction, w Window) (hours [][]Hour, common bool) {
	byStart := make([]map[int][]Hour, len(junctions))
	for i, j := range junctions {
		byStart[i] = map[int][]Hour{}
		for _, day := range j.Days {
			for _, h := range day.hours(w) {
				byStart[i][h.Start] = append(byStart[i][h.Start], h)
			}
		}
	}
	shared := busiestStart(slices.DeleteFunc(slices.Clone(byStart), func(m map[int][]Hour) bool { return len(m) == 0 }))
	for i := range junctions {
		start := shared
		if shared == absent {
			start = busiestStart(byStart[i : i+1])
		}
		hours = append(hours, byStart[i][start])
	}
	return hours, shared != absent
}

// Busiest returns the window with the busiest design hour, the first of equals.
func Busiest(junctions []*Junction, windows []Window) Window {
	best, most := windows[0], 0.0
	for i := 0; i < len(windows) && len(windows) > 1; i++ {
		hours, _ := DesignHour(junctions, windows[i])
		volume := 0.0
		for _, days := range hours {
			volume += meanVolume(days)
		}
		if volume > most {
			best, most = windows[i], volume
		}
	}
	return best
}

func meanVolume(hours []Hour) (volume float64) {
	for _, h := range hours {
		volume += float64(h.Volume) / float64(len(hours))
	}
	return volume
}

func busiestStart(junctions []map[int][]Hour) int {
	best, most := absent, -1.0
	for start := range table.MinutesPerDay {
		if slices.ContainsFunc(junctions, func(m map[int][]Hour) bool { return len(m[start]) == 0 }) {
			continue
		}
		volume := 0.0
		for _, m := range junctions {
			volume += meanVolume(m[start])
		}
		if volume > most+1e-9 {
			best, most = start, volume
		}
	}
	return best
}
