package counts

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/timing"
	"retime/timing/saturation"
)

// tally gathers one junction's numbers from every table, each number once.
type tally struct {
	id     string
	series []*series
	index  map[seriesKey]int
	known  map[*series]int
	slots  map[slot]*numbers

	name    string
	streets map[string]string // by approach
}

type seriesKey struct {
	Movement
	user  user
	class saturation.Class
	name  string
}

// slot is an interval, in minutes from the zero time.
type slot struct{ start, step int }

type numbers struct {
	values []int32 // by series
	sheet  *table.Sheet
	line   int
	title  string // as in [record]
}

func (n *numbers) value(series int) int32 {
	if series >= len(n.values) {
		return absent
	}
	return n.values[series]
}

const (
	hour    = 60
	halfDay = table.MinutesPerDay / 2
	// maxSeries is far above 6 legs by 6 turns by 13 classes. More comes of a column of
	// running numbers taken for movements, and would cost memory by its square.
	maxSeries = 2000
)

// add settles a table's times and adds its numbers to their junctions.
func (r *reader) add(b *block, order string) error {
	if err := b.checkDays(b.rows[0].line); err != nil {
		return err
	}
	starts := r.settleTimes(b, order)
	step, err := b.step(starts)
	if err != nil {
		return err
	}
	shift := 0
	if b.rows[0].clock.Length == 0 && (b.start < 0 || r.o.Times == "end" || r.o.Times == "" && b.opensEmpty(step)) {
		shift = step
	}
	for i, rec := range b.rows {
		at := slot{starts[i] - shift, step}
		if at.start < 0 {
			at.start += table.MinutesPerDay
		}
		if rec.clock.Length > step+1 { // an hour's subtotal among its quarters
			at.step = rec.clock.Length
		}
		if err := r.tally(cmp.Or(rec.junction, b.titles.junction)).add(r, b, at, rec); err != nil {
			return err
		}
	}
	return nil
}

// opensEmpty reports whether a table's times mark the ends of its intervals, as on a form
// that runs from a blank 10:00 to 11:00.
func (b *block) opensEmpty(step int) bool {
	ends := b.opening != absent && step < hour && b.rows[0].clock.Start == b.opening+step &&
		b.opening%(hour/2) == 0 && (b.last.clock.Start-b.opening)%hour == 0
	if ends {
		b.r.assume(timing.Say("%s: the first time has no counts, so each time is taken for the end of its interval; --times start reverses that", b.sheet.String()))
	}
	return ends
}

func (r *reader) tally(id string) *tally {
	if t := r.junctions[id]; t != nil {
		return t
	}
	name := id
	if number, err := (&table.Sheet{}).Count(id, 1<<30); err == nil && !slices.Contains([]byte(id[:1]), '0') {
		name = fmt.Sprint(number) // a spreadsheet may save 12 as 12.0
	}
	key := "\n" + junctionKey(name)
	if r.junctions[key] == nil {
		r.junctions[key] = &tally{id: name, index: map[seriesKey]int{}, known: map[*series]int{}, slots: map[slot]*numbers{}}
		r.order = append(r.order, r.junctions[key])
	}
	r.junctions[id] = r.junctions[key]
	return r.junctions[id]
}

// settleTimes returns each row's start in minutes from the zero time. It follows each
// run of rows past noon on a 12-hour clock, and past midnight under one date.
func (r *reader) settleTimes(b *block, order string) []int {
	const leastStepBack, longestBreak = 2 * hour, 6 * hour
	type run struct {
		junction, labels string
		date             int
	}
	twelveHour := !slices.ContainsFunc(b.rows, func(rec record) bool { return rec.clock.Certain })
	wholeHours := len(b.rows) > 2 && !slices.ContainsFunc(b.rows, func(rec record) bool { return rec.clock.Start > 24 || !rec.bareNumber })
	first, last := map[run]int{}, map[run]int{}
	starts := make([]int, len(b.rows))
	for i, rec := range b.rows {
		minute, key := rec.clock.Start, run{rec.junction, rec.labels, rec.date}
		if wholeHours { // 7, 8, 9 and not 0007, 0008, 0009
			minute *= hour
		}
		if _, seen := first[key]; !seen {
			first[key] = minute
		}
		if r.o.Afternoon && !rec.clock.Certain && minute < halfDay {
			minute += halfDay
		}
		if before, seen := last[key]; seen && before-minute >= leastStepBack {
			period := map[bool]int{true: halfDay, false: table.MinutesPerDay}[twelveHour]
			later := minute + (before-minute+period-1)/period*period
			switch {
			case before < halfDay && minute >= first[key]: // the same morning again
			case twelveHour && later > before && later < table.MinutesPerDay:
				minute = later
				r.assume(timing.Say("%s: the clock goes back with no am or pm, so the later times are taken for the afternoon", b.sheet.String()))
			case later > before && later-before <= longestBreak && (!rec.ownDate || twelveHour):
				minute = later
			}
		}
		last[key] = minute
		starts[i] = dayNumber(b.dates[rec.date].in(order))*table.MinutesPerDay + minute
	}
	early := func(rec record) bool { return rec.clock.Start < 7*hour }
	if twelveHour && !r.o.Afternoon && early(b.rows[0]) && b.rows[0].clock.Start < 5*hour+30 && slices.Max(starts)%table.MinutesPerDay < 7*hour+30 {
		r.warn(rule.EarlyCount, "", timing.Say("%s: the count is taken to start at %s in the morning; if that is the afternoon, say --pm", b.sheet.String(), Clock(b.rows[0].clock.Start)))
	}
	return starts
}

// step returns the length of the table's intervals: the commonest that it states, or
// else the commonest distance between its times.
func (b *block) step(starts []int) (int, error) {
	votes := map[int]int{}
	for _, rec := range b.rows {
		if length := rec.clock.Length; length%5 == 4 { // 07:00-07:14
			votes[length+1]++
		} else if length > 0 {
			votes[length]++
		}
	}
	if len(votes) == 0 {
		times := slices.Compact(slices.Sorted(slices.Values(starts)))
		for i := 1; i < len(times); i++ {
			votes[times[i]-times[i-1]]++
		}
	}
	step := 0
	for _, length := range slices.Sorted(maps.Keys(votes)) {
		if votes[length] > votes[step] && (length <= hour || step == 0) {
			step = length
		}
	}
	switch {
	case step == 0:
		return 0, b.sheet.Errorf(b.rows[0].line, "the table has only one time, so the length of its interval is unknown; write it as a range, such as 07:00-08:00")
	case hour%step != 0 && b.rows[0].clock.Length == 0:
		return 0, b.sheet.Errorf(b.rows[0].line, "the times are %d minutes apart, which does not divide an hour", step)
	}
	return step, nil
}

func (t *tally) add(r *reader, b *block, at slot, rec record) error {
	n := t.slots[at]
	if n == nil {
		n = &numbers{sheet: b.sheet, line: rec.line, title: rec.title}
		t.slots[at] = n
	}
	for i, s := range rec.series {
		if s == nil || rec.values[i] == absent {
			continue
		}
		k := t.place(s)
		if k >= maxSeries {
			return b.sheet.Errorf(rec.line, "junction %s is over the limit of %d movements and classes", t.id, maxSeries)
		}
		for len(n.values) <= k {
			n.values = append(n.values, absent)
		}
		switch before := n.values[k]; {
		case before == absent:
			n.values[k] = rec.values[i]
		case n.line == rec.line && n.sheet == b.sheet && b.twice(rec, i):
			if s.user == vehicles {
				return table.NeedsOption(b.sheet.Errorf(rec.line, "two columns both count %s; if a heading is missing or unusual, correct it or use --read-as", s.Movement))
			}
			n.values[k] += rec.values[i]
		case before != rec.values[i] && rec.title != "" && rec.title != n.title && n.sheet == b.sheet:
			return b.unknownTitle(rec.line, rec.title)
		case s.user != vehicles:
			n.values[k] = max(before, rec.values[i])
		case before != rec.values[i]:
			return table.NeedsOption(b.sheet.Errorf(rec.line, "%s at %s is counted as %d here and as %d in %s:%d; if these are different days, junctions "+
				"or classes, give each a column or a title, or pick one sheet with --sheet",
				s.Movement, Clock(at.start%table.MinutesPerDay), rec.values[i], before, n.sheet, n.line))
		case r.first("repeated\n" + b.sheet.String()):
			r.warn(rule.DuplicateRow, t.id, timing.Say("%s:%d repeats %s:%d; repeated counts are taken once", b.sheet.String(), rec.line, n.sheet.String(), n.line))
		}
	}
	return nil
}

// twice reports whether an earlier column of a row is for the same series.
func (b *block) twice(rec record, i int) bool {
	return slices.ContainsFunc(rec.series[:i], func(s *series) bool { return s != nil && s.key() == rec.series[i].key() })
}

func (s *series) key() seriesKey {
	key := seriesKey{s.Movement, s.user, -1, s.name}
	if s.class != nil {
		key.class = *s.class
	}
	return key
}

func (t *tally) place(s *series) int {
	k, known := t.known[s]
	if known {
		return k
	}
	if k, known = t.index[s.key()]; !known {
		k = len(t.series)
		t.index[s.key()], t.series = k, append(t.series, s)
	}
	t.known[s] = k
	return k
}
