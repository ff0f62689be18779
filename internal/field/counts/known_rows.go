package counts

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
)

var footWords = table.NewWords("total totals tot sum phf peak hour hr factor average approach apprch grand present volume")

// timeCells remembers what a row's time and date cells say, since they come again on every page.
type timeCells map[[2]string]moment

type moment struct {
	clock table.Clock
	date  stamp
	timed bool
}

func (known timeCells) read(cell, dated string) moment {
	key := [2]string{cell, dated}
	m, seen := known[key]
	if seen {
		return m
	}
	m.clock, m.timed = readTime(cell)
	if _, bare := table.ParseClock(cell); !bare && !epochDay.MatchString(cell) {
		dated = cell
	}
	if date := stampOf(dated, 0); date.text != "" && (m.timed || isBareDate(cell)) {
		m.date, m.timed = date, true // spreadsheets leave out the time of a midnight
	}
	known[key] = m
	return m
}

// readBody reads the numbers of a page, and accounts for each column of them.
func (r *reader) readBody(p *page, times timeCells) error {
	if err := p.widen(); err != nil {
		return err
	}
	date := stampOf(p.date, p.sheet.Rows[0].Line)
	for _, row := range p.body {
		m := times.read(row.Cell(p.timeColumn), row.Cell(p.dateColumn))
		if m.date.text != "" {
			date = m.date
			date.line = row.Line
		}
		if !m.timed {
			if err := r.checkUntimed(p, row); err != nil {
				return err
			}
			continue
		}
		values, err := p.values(row)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(values, func(v int32) bool { return v != absent }) {
			p.rows = append(p.rows, pageRow{line: row.Line, date: date, clock: m.clock, values: values})
		}
	}
	r.checkTotals(p)
	return r.checkColumns(p)
}

// widen adds the columns that have no heading, so that no number goes unseen.
func (p *page) widen() error {
	headed, width := map[int]bool{p.dateColumn: true}, 0
	for _, c := range p.columns {
		headed[c.index] = true
	}
	for _, row := range p.body {
		if width = max(width, len(row.Cells)); width > maxPageColumns {
			return p.sheet.Errorf(row.Line, "the row is over the limit of %d columns for this layout", maxPageColumns)
		}
	}
	for c := p.columns[0].index; c < width; c++ {
		if !headed[c] {
			p.columns = append(p.columns, pageColumn{index: c})
		}
	}
	return nil
}

func stampOf(text string, line int) stamp {
	if text == "" {
		return stamp{}
	}
	if date, _, found := table.ParseDate(text); found {
		return stamp{Date: date, text: text, line: line}
	}
	return stamp{}
}

func isBareDate(cell string) bool {
	_, after, found := table.ParseDate(cell)
	return found && after == "" && cell[0] <= '9'
}

// checkUntimed lets titles, totals and percentages pass.
func (r *reader) checkUntimed(p *page, row table.Row) error {
	const least = 2
	label := strings.Join(row.Cells[:min(len(row.Cells), p.columns[0].index)], " ")
	numbers := 0
	for _, c := range p.columns {
		if c.kind.isTurn() && table.IsNumber(row.Cell(c.index)) {
			numbers++
		}
	}
	label = strings.TrimSpace(label)
	switch {
	case numbers == 0, strings.Contains(label, "%"), footWords.Any(strings.Fields(table.Key(label))):
	case label != "" && (label[0] >= '0' && label[0] <= '9' || label[0] == '#'):
		return p.sheet.Errorf(row.Line, "%q is not a time of day", row.Cell(p.timeColumn))
	case label != "" && (numbers < least || !r.groupOf(label).unknown):
	case r.first("untimed\n" + p.sheet.String()):
		r.warn(rule.SkippedRow, "", timing.Say("%s:%d: a row with numbers but no time is not counted", p.sheet.String(), row.Line))
	}
	return nil
}

func (p *page) values(row table.Row) ([]int32, error) {
	values := make([]int32, len(p.columns))
	for i, c := range p.columns {
		cell := row.Cell(c.index)
		if values[i] = absent; table.IsBlank(cell) {
			if p.blankIsZero && c.kind.isTurn() {
				values[i] = 0
			}
			continue
		}
		count, err := p.sheet.Count(cell, maxCount)
		unused := notApplicable[strings.ToLower(cell)] && (len(p.rows) == 0 || p.rows[len(p.rows)-1].values[i] == absent)
		switch {
		case err == nil:
			values[i] = int32(count)
		case c.kind >= uTurnKind && c.kind < totalKind && !unused:
			return nil, p.sheet.Errorf(row.Line, "column %q: %w", c.heading, err)
		}
	}
	return values, nil
}

// sum adds up a column.
func (p *page) sum(column int) (total int) {
	for _, row := range p.rows {
		total += int(max(row.values[column], 0))
	}
	return total
}

// checkTotals compares each total with its approach and with the junction. Programs differ
// on whether it takes in the crosswalks.
func (r *reader) checkTotals(p *page) {
	for i, total := range p.columns {
		if total.kind != totalKind || !p.group.motor() {
			continue
		}
		for _, row := range p.rows {
			turns, all := p.across(row, total.leg)
			junctionTurns, junctionAll := p.across(row, nil)
			if stated := int(row.values[i]); stated != absent && !slices.Contains([]int{turns, all, junctionTurns, junctionAll}, stated) {
				r.warn(rule.TotalMismatch, "", timing.Say("%s:%d: %q is %d, and its movements add up to %d; the movements are used",
					p.sheet.String(), row.line, total.heading, stated, turns))
				return
			}
		}
	}
}

// across adds up a row's turns, and those with its crosswalks, for one leg or for all.
func (p *page) across(row pageRow, only *leg) (turns, all int) {
	for i, c := range p.columns {
		if c.kind == unknownKind || c.kind >= totalKind || only != nil && c.leg != only {
			continue
		}
		if all += int(max(row.values[i], 0)); c.kind.isTurn() {
			turns += int(max(row.values[i], 0))
		}
	}
	return turns, all
}

func (r *reader) checkColumns(p *page) error {
	for i, c := range p.columns {
		switch {
		case c.kind == totalKind, c.leg != nil && c.leg.ignored, p.sum(i) == 0:
		case c.kind == leftOutKind, c.kind == unknownKind && c.heading != "" && !p.group.motor():
			r.assume(timing.Say("%s: %q is left out", p.sheet.File, c.heading))
		case c.heading == "":
			r.warn(rule.UnknownColumn, "", timing.Say("%s: column %d has no name, and its numbers are not counted", p.sheet.String(), c.index+1))
		case c.kind == unknownKind:
			return table.NeedsOption(p.sheet.Errorf(p.rows[0].line, "column %q is not a known turn; say what it is with --read-as \"%s=MEANING\": "+
				"left, thru, right, u-turn, hard left, bear right and so on, or peds, bikes or ignore", c.heading, c.heading))
		case c.kind.isTurn() && c.leg == nil:
			return p.sheet.Errorf(p.rows[0].line, "column %d, %q, has no approach over it; write one there, such as Northbound", c.index+1, c.heading)
		case c.kind.isTurn() && p.group.motor():
			blank := slices.IndexFunc(p.rows, func(row pageRow) bool { return row.values[i] == absent })
			if blank >= 0 && r.first("blanks\n"+p.sheet.String()) {
				r.warn(rule.BlankCount, "", timing.Say("%s:%d: column %q has blanks among its counts, which are taken as zero", p.sheet.String(), p.rows[blank].line, c.heading))
			}
		}
	}
	return nil
}

// shareDate keeps the classes of one count on one day. A form that is used again often
// has an old date left on some of its sheets.
func (r *reader) shareDate(pages []*page) {
	pages = slices.DeleteFunc(slices.Clone(pages), func(p *page) bool { return !p.group.motor() })
	seen := map[string]bool{}
	var date stamp
	for _, p := range pages {
		if seen[p.group.key] || p.rows[len(p.rows)-1].date.text != stampOf(p.date, 0).text {
			return
		}
		seen[p.group.key], date = true, cmp.Or(date, p.rows[0].date)
	}
	for _, p := range pages {
		if own := p.rows[0].date; own.text != "" && own.Date != date.Date {
			r.warn(rule.UnlikelyCount, "", timing.Say("%s is dated %s, but is taken for part of the count of %s", p.sheet.String(), own.text, date.text))
		}
		for i := range p.rows {
			p.rows[i].date = date
		}
	}
}

// settlePages gives each row its start. These layouts put the month first, unless the
// user or the dates themselves say otherwise.
func (r *reader) settlePages(pages []*page) error {
	var dates []stamp
	order := "mdy"
	for _, p := range pages {
		for i, row := range p.rows {
			if row.date.text == "" || i > 0 && row.date.Date == p.rows[i-1].date.Date {
				continue
			}
			dates = append(dates, row.date)
			if _, monthFirst := row.date.orders(); !monthFirst {
				order = "dmy"
			}
		}
	}
	if consecutive(dates, "dmy") && !consecutive(dates, "mdy") && !slices.ContainsFunc(dates, func(s stamp) bool { return s.DayFirst.IsZero() }) {
		order = "dmy"
	}
	order = cmp.Or(r.o.Dates, order)
	doubt := slices.IndexFunc(dates, func(s stamp) bool {
		return !s.DayFirst.IsZero() && !s.MonthFirst.IsZero() && !s.DayFirst.Equal(s.MonthFirst)
	})
	if doubt >= 0 && r.o.Dates == "" {
		r.assume(timing.Say("%s: the date %q is read as %s", pages[0].sheet.File, dates[doubt].text, term.Date(dates[doubt].in(order).Format(time.DateOnly))))
	}
	for _, p := range pages {
		r.settleClock(p)
		for i, row := range p.rows {
			if row.date.text != "" && row.date.in(order).IsZero() {
				return table.NeedsOption(p.sheet.Errorf(row.date.line, "%q cannot be in the order %s, which --dates or an earlier date set", row.date.text, order))
			}
			p.rows[i].start += dayNumber(row.date.in(order)) * table.MinutesPerDay
		}
		if err := r.settleStep(p); err != nil {
			return err
		}
	}
	return nil
}

// settleClock follows a page's times past noon on a 12-hour clock, and past midnight.
// A time that comes again after a break is a repeated row, as in a table of the peak hour.
func (r *reader) settleClock(p *page) {
	const leastStepBack, longestBreak, earliest = 2 * hour, 6 * hour, 5*hour + 30
	twelveHour := !slices.ContainsFunc(p.rows, func(row pageRow) bool { return row.clock.Certain })
	period := table.MinutesPerDay
	if twelveHour {
		period = halfDay
	}
	first := p.rows[0].clock.Start
	titled, _ := readTime(p.startsAt)
	afternoon := r.o.Afternoon || twelveHour && titled.Start == first+halfDay
	if twelveHour && !afternoon && !titled.Certain && first < earliest {
		r.warn(rule.EarlyCount, "", timing.Say("%s: the count is taken to start at %s in the morning; if that is the afternoon, say --pm", p.sheet.String(), Clock(first)))
	}
	seen, before, gap := map[int]bool{}, 0, 0
	for i, row := range p.rows {
		minute := row.clock.Start
		if afternoon && !row.clock.Certain && minute < halfDay {
			minute += halfDay
		}
		if i > 0 && row.date.Date != p.rows[i-1].date.Date {
			clear(seen)
		} else if before-minute >= leastStepBack && (twelveHour || row.date.line != row.line) {
			later := minute + (before-minute+period-1)/period*period
			resumes := !seen[minute] && (later-before <= longestBreak || twelveHour && later < table.MinutesPerDay)
			if later > before && (later-before <= min(gap, hour) || resumes) {
				minute = later
			}
		}
		p.rows[i].start, seen[minute] = minute, true
		before, gap = minute, minute-before
	}
}

// settleStep finds the length of a page's intervals: the commonest distance between its
// times, unless its ranges or its title state one.
func (r *reader) settleStep(p *page) error {
	starts := make([]int, len(p.rows))
	for i, row := range p.rows {
		starts[i] = row.start
	}
	starts = slices.Compact(slices.Sorted(slices.Values(starts)))
	votes, step := map[int]int{}, 0
	for i := 1; i < len(starts); i++ {
		gap := starts[i] - starts[i-1]
		if votes[gap]++; gap <= hour && (votes[gap] > votes[step] || votes[gap] == votes[step] && gap < step) {
			step = gap
		}
	}
	ranged := p.rows[0].clock.Length
	if p.step = cmp.Or(step, ranged, p.step); p.step == 0 || hour%p.step != 0 {
		return p.sheet.Errorf(p.rows[0].line, "the times do not show intervals that divide an hour; write them as ranges, such as 07:00-07:15")
	}
	p.rows = slices.DeleteFunc(p.rows, func(row pageRow) bool { return row.clock.Length > p.step+1 }) // an hour's subtotal
	if ranged == 0 && (r.o.Times == "end" || r.o.Times == "" && p.timesEnd) {
		for i := range p.rows {
			if p.rows[i].start -= p.step; p.rows[i].start < 0 {
				p.rows[i].start += table.MinutesPerDay
			}
		}
	}
	return nil
}
