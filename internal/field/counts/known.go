package counts

import (
	"cmp"
	"slices"
	"strings"

	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/timing"
)

// page is one table of a known layout: a row for each interval and a column for each
// movement, of one group of road users at one junction.
type page struct {
	sheet *table.Sheet
	// junction is the name that the sheet states, if any. ownID says that it comes from a
	// column, which --intersection does not override.
	junction string
	ownID    bool
	group    userGroup
	date     string // of the titles
	startsAt string // likewise
	legs     []*leg
	columns  []pageColumn
	body     []table.Row
	// timeColumn and dateColumn are places in a row. The second is absent if there is none.
	timeColumn, dateColumn int
	step                   int // minutes
	timesEnd, blankIsZero  bool

	rows []pageRow
}

// maxPageColumns is far above 8 legs by 12 columns.
const maxPageColumns = 500

// pageRow is an interval of a page.
type pageRow struct {
	line   int
	date   stamp
	clock  table.Clock
	start  int     // minutes from the zero time
	values []int32 // by column
}

func newPage(sheet *table.Sheet, timeColumn int) *page {
	return &page{sheet: sheet, timeColumn: timeColumn, dateColumn: absent, group: userGroup{all: true}}
}

// readKnown reads a file in a known layout, and reports whether it is in one.
func (r *reader) readKnown(sheets []*table.Sheet, unnamed string) (bool, error) {
	for _, layout := range []func([]*table.Sheet) []*page{r.petraPages, r.cityFormPages, r.gridSmartPages, r.miovisionLongPages, r.synchroPages} {
		if pages := layout(sheets); len(pages) > 0 {
			return true, r.readPages(sheets, pages, unnamed)
		}
	}
	return false, nil
}

func (r *reader) readPages(sheets []*table.Sheet, pages []*page, unnamed string) error {
	if err := r.passOver(sheets, pages); err != nil {
		return err
	}
	times := timeCells{}
	for _, p := range pages {
		if p.group.ignored {
			r.assume(timing.Say("%s: %q is left out", p.sheet.File, p.group.name))
		} else if err := r.readBody(p, times); err != nil {
			return err
		}
	}
	pages = slices.DeleteFunc(pages, func(p *page) bool { return len(p.rows) == 0 })
	junctions := byJunction(pages)
	for _, own := range junctions {
		r.shareDate(own)
	}
	if err := r.settlePages(pages); err != nil {
		return err
	}
	for _, own := range junctions {
		first := own[0]
		id := cmp.Or(r.o.Junction, first.junction, unnamed)
		if first.ownID || len(junctions) > 1 {
			id = first.name()
		}
		if len(junctions) > 1 && first.junction == "" && first.group.unknown {
			id = first.group.name
		}
		if err := r.addJunction(r.tally(cmp.Or(id, unnamed)), own); err != nil {
			return err
		}
	}
	return nil
}

// passOver names the sheets that the layout does not cover. One that may hold vehicles
// which no page has is a question.
func (r *reader) passOver(sheets []*table.Sheet, pages []*page) error {
	for _, sheet := range sheets {
		if slices.ContainsFunc(pages, func(p *page) bool { return p.sheet == sheet }) {
			continue
		}
		g := r.groupOf(sheet.Name)
		repeats := g.all || slices.ContainsFunc(pages, func(p *page) bool { return !g.unknown && slices.Equal(p.group.classes, g.classes) })
		switch {
		case !slices.ContainsFunc(sheet.Head(), timedNumbers):
			r.assume(timing.Say("%s holds no table of counts, and is passed over", sheet.String()))
		case g.ignored, !g.motor(), repeats && !hasTurns(sheet):
			r.assume(timing.Say("%s: %q is left out", sheet.File, sheet.Name))
		case len(g.classes) > 0:
			return table.NeedsOption(sheet.Errorf(sheet.Rows[0].Line, "this sheet is not laid out as the others are; give it their headings, "+
				"or leave it out with --read-as \"%s=ignore\"", sheet.Name))
		default:
			r.warn(rule.SkippedRow, "", timing.Say("%s is not laid out as the other sheets are, and is not counted; --sheet reads it alone", sheet.String()))
		}
	}
	return nil
}

func timedNumbers(row table.Row) bool {
	const least = 3
	cells := filledCells(row)
	if len(cells) < least || !table.IsNumber(cells[1]) || !table.IsNumber(cells[2]) {
		return false
	}
	_, timed := readTime(cells[0])
	return timed
}

func hasTurns(sheet *table.Sheet) bool {
	return slices.ContainsFunc(titleRows(sheet), func(row table.Row) bool { return turnsIn(row) > 2 })
}

// byJunction takes a workbook for one junction, however its sheets spell the streets,
// unless the same vehicles are counted under two names.
func byJunction(pages []*page) (junctions [][]*page) {
	names, several := map[string]string{}, false
	for _, p := range pages {
		name, seen := names[p.group.key]
		several = several || p.ownID || seen && p.group.motor() && name != junctionKey(p.name())
		names[p.group.key] = junctionKey(p.name())
	}
	index := map[string]int{}
	for _, p := range pages {
		key := ""
		if several {
			key = junctionKey(p.name())
		}
		if _, seen := index[key]; !seen {
			index[key] = len(junctions)
			junctions = append(junctions, nil)
		}
		junctions[index[key]] = append(junctions[index[key]], p)
	}
	return junctions
}

// name is the junction's stated name, or else its streets.
func (p *page) name() string {
	var streets []string
	for _, l := range p.legs {
		if l.street != "" && !slices.ContainsFunc(streets, func(s string) bool { return table.Key(s) == table.Key(l.street) }) {
			streets = append(streets, l.street)
		}
	}
	return cmp.Or(p.junction, strings.Join(streets, " & "))
}

func filledCells(row table.Row) []string {
	return slices.DeleteFunc(slices.Clone(row.Cells), func(cell string) bool { return cell == "" })
}

func firstFilled(row table.Row) int {
	return slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" })
}

// afterTitle returns what follows a title such as "Start Date:" in the last row that has
// it, and whether one has.
func afterTitle(rows []table.Row, names ...string) ([]string, bool) {
	for _, row := range slices.Backward(rows) {
		cells := filledCells(row)
		for i, cell := range cells {
			name, value, _ := strings.Cut(cell, ":")
			if table.IsNumber(cell) || !slices.Contains(names, table.Key(name)) {
				continue
			}
			if value = strings.TrimSpace(value); value != "" {
				return []string{value}, true
			}
			return cells[i+1:], true
		}
	}
	return nil, false
}

// titleValue is the first cell of [afterTitle], or empty.
func titleValue(rows []table.Row, names ...string) string {
	if cells, _ := afterTitle(rows, names...); len(cells) > 0 {
		return cells[0]
	}
	return ""
}

// section is a header with the rows over and under it.
type section struct {
	above  []table.Row // back to the start of the sheet, or the last row of counts
	header table.Row
	body   []table.Row
}

// sections cuts a sheet at each header.
func sections(sheet *table.Sheet, isHeader func(table.Row) bool) (found []section) {
	if !slices.ContainsFunc(titleRows(sheet), isHeader) {
		return nil
	}
	from := 0
	for i, row := range sheet.Rows {
		if len(row.Cells) > maxPageColumns || !isHeader(row) {
			continue
		}
		top := i
		for top > from && !timedNumbers(sheet.Rows[top-1]) && (from == 0 || !looksCounted(sheet.Rows[top-1])) {
			top--
		}
		if last := len(found) - 1; last >= 0 {
			found[last].body = sheet.Rows[from:i]
		}
		found = append(found, section{sheet.Rows[top:i], row, sheet.Rows[i+1:]})
		from = i + 1
	}
	return found
}
