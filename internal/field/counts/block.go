package counts

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/timing"
	"retime/timing/saturation"
)

// block is one table of counts, as read: its dates and its 12-hour times are unsettled.
type block struct {
	*layout
	r         *reader
	sheet     *table.Sheet
	sheetName string // if it may name a junction
	words     vocabulary
	titles    titles
	dates     []stamp // the first is from the titles
	rows      []record

	last      record
	lastCells []string // the labels of the row before, for merged cells
	series    map[string][]*series
	clocks    map[string]table.Clock
	numeric   map[int]int // the first line on which each unknown column holds a number
	blanks    map[int]int // likewise for the blanks of each column of counts
	// signs holds the first sign, such as "*", of each column at a junction, or 0 once it has had a number there.
	signs map[junctionColumn]int
	// filled and marked say that a column of counts has a number, and a sign such as "*".
	filled, marked []bool
	skipped        []int
	taken          []table.Row // the rows to check against their totals
	// opening is the time of a first row that holds no counts, or absent.
	opening   int
	margin    int  // the columns to the left of its pane
	continues bool // a table came before it on the sheet
}

// record is a row of counts.
type record struct {
	line     int
	junction string
	date     int // into the block's dates
	ownDate  bool
	// bareNumber says that the time is written as one or two digits.
	bareNumber bool
	clock      table.Clock
	labels     string
	title      string    // the last one above it that was not understood
	series     []*series // for each value; nil where it is not counted
	values     []int32
}

// series is one run of numbers through time.
type series struct {
	Movement
	user user
	// class is nil for vehicles of every class.
	class *saturation.Class
	// name tells apart series that are added up, such as two kinds of truck.
	name string
	// heading is the class as the sheet spells it, and total says that it is called a total.
	heading string
	total   bool
}

const (
	absent = -1
	// maxCount is more than any interval's count, and keeps sums far from overflow.
	maxCount = 100_000
)

var summaryWords = table.NewWords(`total totals totais subtotal sum soma phf fhp peak pico hourly hour hr factor fator average mean media
	max v15max maximo apprch approach grand break percent`)

func newBlock(r *reader, p pane, v vocabulary, l *layout, above titles, sample []table.Row) *block {
	b := &block{
		layout: l, r: r, sheet: p.Sheet, margin: p.margin, words: v, titles: above, dates: []stamp{above.date}, lastCells: make([]string, len(l.labels)),
		series: map[string][]*series{}, clocks: map[string]table.Clock{}, numeric: map[int]int{}, blanks: map[int]int{}, opening: absent,
	}
	sample = slices.DeleteFunc(slices.Clone(sample), func(row table.Row) bool { return !b.hasTime(row) })
	b.takeOthers(sample)
	b.dropTotalOfPeople(sample)
	b.signs = map[junctionColumn]int{}
	b.filled, b.marked = make([]bool, len(l.values)), make([]bool, len(l.values))
	return b
}

func (b *block) timeCell(row table.Row) string {
	if b.start < 0 {
		return row.Cell(b.end)
	}
	if b.minute >= 0 && table.IsNumber(row.Cell(b.start)) {
		return fmt.Sprintf("%s:%02s", row.Cell(b.start), row.Cell(b.minute))
	}
	cell := row.Cell(b.start)
	if b.datedTimes && !strings.Contains(cell, ":") {
		// Spreadsheets leave out the time of a midnight.
		if _, after, isDate := table.FindDate(cell); isDate && after == "" {
			return cell + " 00:00"
		}
	}
	return cell
}

func (b *block) hasTime(row table.Row) bool {
	_, ok := b.time(b.timeCell(row))
	return ok
}

// time is [readTime] with a memory, since the same times come again on every day and junction.
func (b *block) time(cell string) (table.Clock, bool) {
	clock, ok := b.clocks[cell]
	if !ok && cell != "" {
		if clock, ok = readTime(cell); ok {
			b.clocks[cell] = clock
		}
	}
	return clock, ok
}

// isSummary reports whether a row's own labels call it a total, a factor or the like.
func (b *block) isSummary(row table.Row) bool {
	timed := b.hasTime(row)
	// In a row of counts only these columns are looked at; its labels are read with its series.
	counts := timed || b.timeCell(row) == "" && b.isLabelled(row)
	for c, cell := range row.Cells {
		if cell == "" || counts && (c != b.date && c != b.junction || cell[0] <= '9') || table.IsNumber(cell) {
			continue
		}
		switch list := words(cell); {
		case counts && c == b.junction:
			if totalWords.All(list) {
				return true
			}
		case strings.Contains(cell, "%"), summaryWords.Any(list), !counts && hasData(row) && len(table.Classes(cell)) > 0,
			c == b.start && hasData(row) && b.words.read(cell, true).tells():
			return true
		}
	}
	return false
}

func (b *block) isLabelled(row table.Row) bool {
	return slices.ContainsFunc(b.labels, func(l label) bool { return row.Cell(l.index) != "" })
}

// take reads a row under the header, and reports whether it held counts. Rows between
// it and the last such may be titles, such as the next day's date.
func (b *block) take(row table.Row, between []table.Row, above *titles) (bool, error) {
	numbers, texts := false, false
	for _, col := range b.values {
		cell := row.Cell(col.index)
		numbers, texts = numbers || table.IsNumber(cell), texts || !table.IsBlank(cell)
	}
	cell := b.timeCell(row)
	clock, timed := b.time(cell)
	switch {
	case b.isSummary(row):
		b.checkFoot(row)
		return false, nil
	case !numbers && listsTimes(row):
		return false, nil
	case timed && !texts:
		if len(b.rows) == 0 && b.opening == absent {
			b.opening = clock.Start
		}
		b.taken = append(b.taken, row)
		b.noteUnknown(row)
		return false, nil
	case timed:
	case !numbers:
		return false, nil
	case cell == "" && b.isLabelled(row) && b.last.line > 0:
		clock = b.last.clock
	case cell != "" && (cell[0] >= '0' && cell[0] <= '9' || cell[0] == '#'):
		return false, b.sheet.Errorf(row.Line, "%q is not a time of day", cell)
	default:
		b.skipped = append(b.skipped, row.Line)
		return false, nil
	}
	rec := record{line: row.Line, clock: clock, date: b.last.date, junction: cmp.Or(row.Cell(b.junction), b.last.junction)}
	rec.bareNumber = len(cell) <= 2
	b.readBetween(&rec, between, above)
	if err := b.readWhen(&rec, row); err != nil {
		return false, err
	}
	if err := b.readValues(&rec, row); err != nil {
		return false, err
	}
	b.noteUnknown(row)
	b.rows, b.last = append(b.rows, rec), rec
	if len(b.sums) > 0 {
		b.taken = append(b.taken, row)
	}
	return true, nil
}

func (b *block) readBetween(rec *record, between []table.Row, above *titles) {
	before := *above
	above.read(b.words, slices.DeleteFunc(slices.Clone(between), func(row table.Row) bool { return b.isSummary(row) || b.hasTime(row) }))
	if above.countedName != before.countedName || above.labels != before.labels {
		above.unread = ""
	}
	rec.title = above.unread
	if above.date != before.date {
		b.dates = append(b.dates, above.date)
		rec.date = len(b.dates) - 1
	}
	if above.junction != before.junction && b.junction < 0 {
		rec.junction = above.junction
	}
	if above.labels != before.labels || above.countedName != before.countedName {
		b.titles.labels, b.titles.counted, b.titles.countedName = above.labels, above.counted, above.countedName
		clear(b.series)
	}
}

func (b *block) readWhen(rec *record, row table.Row) error {
	text := row.Cell(b.date)
	if cell := b.timeCell(row); text == "" && len(cell) > len("07:00:00") {
		if _, _, dated := table.ParseDate(cell); dated {
			text = cell
		}
	}
	if rec.ownDate = text != ""; rec.ownDate && (rec.date == 0 || text != b.dates[rec.date].text) {
		date, _, ok := table.ParseDate(text)
		if !ok {
			return b.sheet.Errorf(row.Line, "%q is not a date with a day, a month and a year", text)
		}
		if rec.date == 0 || date != b.dates[rec.date].Date {
			b.dates = append(b.dates, stamp{date, text, row.Line})
			rec.date = len(b.dates) - 1
		}
	}
	if end, ok := b.time(row.Cell(b.end)); ok && b.start >= 0 {
		rec.clock.Length = (end.Start - rec.clock.Start + table.MinutesPerDay) % (table.MinutesPerDay / 2)
	}
	if slices.ContainsFunc(row.Cells, func(cell string) bool { return strings.EqualFold(cell, "pm") }) && rec.clock.Start < table.MinutesPerDay/2 {
		rec.clock.Start, rec.clock.Certain = rec.clock.Start+table.MinutesPerDay/2, true
	}
	return nil
}

func (b *block) readValues(rec *record, row table.Row) (err error) {
	// A merged label ends where one to its left changes.
	changed := false
	for i, l := range b.labels {
		if cell := row.Cell(l.index); cell != "" || changed {
			changed, b.lastCells[i] = changed || cell != b.lastCells[i], cell
		}
	}
	rec.labels = strings.Join(b.lastCells, "\n")
	if rec.series = b.series[rec.labels]; rec.series == nil {
		if rec.series, err = b.name(b.lastCells); err != nil {
			return b.sheet.Errorf(row.Line, "%w", err)
		}
		b.series[rec.labels] = rec.series
	}
	rec.values = make([]int32, len(b.values))
	for i, col := range b.values {
		cell := row.Cell(col.index)
		if rec.series[i] == nil || table.IsBlank(cell) || !b.filled[i] && notApplicable[strings.ToLower(cell)] {
			rec.values[i], b.marked[i] = absent, b.marked[i] || cell != ""
			if rec.series[i] != nil && rec.series[i].class == nil && rec.series[i].user == vehicles && !col.total {
				b.noteBlank(junctionColumn{rec.junction, i}, cell != "", row.Line)
			}
			continue
		}
		count, err := b.sheet.Count(cell, maxCount)
		if err != nil {
			return b.sheet.Errorf(row.Line, "column %q: %w", col.heading, err)
		}
		rec.values[i], b.filled[i] = int32(count), true
		at := junctionColumn{rec.junction, i}
		if line, seen := b.signs[at]; line > 0 || !seen {
			b.signs[at] = 0
			b.noteBlank(at, false, line)
		}
	}
	return nil
}

type junctionColumn struct {
	junction string
	column   int
}

// noteBlank keeps the line of a column's first blank. A sign is none until the junction has a number in that
// column: a T shares its sheet with crossroads, and marks the turns that it lacks.
func (b *block) noteBlank(at junctionColumn, sign bool, line int) {
	first, seen := b.signs[at]
	switch {
	case sign && !seen:
		b.signs[at] = line
	case sign && first > 0:
	case b.blanks[at.column] == 0 && line > 0:
		b.blanks[at.column] = line
	}
}

// notApplicable marks a turn that does not exist. After a number in the same column it
// would be a count that was lost.
var notApplicable = table.NewWords("n/a na x")

func (b *block) noteUnknown(row table.Row) {
	for c, cell := range row.Cells {
		_, unknown := b.unknown[c]
		if _, seen := b.numeric[c]; (unknown || c >= b.width) && !seen && table.IsNumber(cell) {
			b.numeric[c] = row.Line
		}
	}
}

// close reports what the table held that was not counted.
func (b *block) close() {
	place := b.sheet.String()
	for _, c := range slices.Sorted(maps.Keys(b.numeric)) {
		b.reportUnknown(c)
	}
	b.checkSums()
	blank := slices.DeleteFunc(slices.Sorted(maps.Keys(b.blanks)), func(i int) bool { return !b.filled[i] })
	if len(blank) > 0 {
		first := timing.Say("%s:%d: column %q has blanks among its counts, which are taken as zero", place, b.blanks[blank[0]], b.values[blank[0]].heading)
		b.r.warn(rule.BlankCount, "", likewise(first, len(blank)-1))
	}
	for i, col := range b.values {
		if col.turn != "" && col.user == vehicles && len(b.rows) > 0 && !b.filled[i] && !b.marked[i] {
			b.r.assume(timing.Say("%s: an empty column, such as %q, is taken for a movement with no traffic", place, b.example("empty", col.heading)))
		}
	}
	if len(b.skipped) > 0 {
		b.r.warn(rule.SkippedRow, "", timing.Say("%s:%d: a row with numbers but no time is not counted (%d in all)", place, b.skipped[0], len(b.skipped)))
	}
}

// reportUnknown names a column of numbers that is not counted, with the advice that fits it.
func (b *block) reportUnknown(c int) {
	place, col := b.sheet.String(), b.unknown[c]
	var message timing.Phrase
	switch {
	case col.name == "":
		message = timing.Say("%s: column %d has no name, and its numbers are not counted", place, b.margin+c+1)
	case b.byMovement && (col.name == col.fullName || !col.hasApproach() && col.turn == "" && col.group == ""):
		message = timing.Say("%s: column %q holds numbers that are not counted; say what it is with "+
			"--read-as \"%s=MEANING\": a movement such as EBT, or ignore", place, col.name, col.name)
	default:
		message = timing.Say("%s: column %q holds numbers that are not counted; say what it is with "+
			"--read-as \"%s=MEANING\": a class such as car, a movement such as EBT, or ignore", place, col.name, col.name)
	}
	b.r.warn(rule.UnknownColumn, "", message)
	err := timing.Problem("%s", message)
	if col.name != "" {
		err = table.NeedsOption(err)
	}
	b.r.uncounted = cmp.Or(b.r.uncounted, err)
}

// isIgnored reports whether the user left the whole table out by its title.
func (b *block) isIgnored() bool {
	return b.titles.counted.derived && !slices.Contains(b.filled, true)
}
