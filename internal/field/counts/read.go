package counts

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/timing"
)

// reader gathers the sheets of one call of [Read].
type reader struct {
	notes
	o         Options
	readAs    map[string]string
	examples  map[string]string
	junctions map[string]*tally
	order     []*tally
	uncounted error // why the first column of numbers that was left out is not counted
}

// Read reads count sheets. Those of one junction are put together, be they for other
// days, hours, approaches or classes.
func Read(paths []string, o Options) (*Counts, error) {
	var files [][]*table.Sheet
	for _, path := range paths {
		sheets, err := table.Read(path, o.Options)
		if err != nil {
			return nil, err
		}
		files = append(files, sheets)
	}
	return FromSheets(files, o)
}

// FromSheets is [Read] for files that are already parsed.
func FromSheets(files [][]*table.Sheet, o Options) (*Counts, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	r := &reader{notes: notes{&Counts{byName: map[string]*Junction{}}, map[string]bool{}}, o: o, readAs: map[string]string{}, examples: map[string]string{}, junctions: map[string]*tally{}}
	for name, meaning := range o.ReadAs {
		r.readAs[table.Key(name)] = meaning
	}
	for _, sheets := range files {
		unnamed := "1"
		if name := filepath.Base(sheets[0].File); len(files) > 1 {
			unnamed = strings.TrimSuffix(name, filepath.Ext(name))
		}
		if err := r.readFile(sheets, unnamed); err != nil {
			return nil, err
		}
	}
	for _, t := range r.order {
		if j := r.assemble(t); len(j.Days) > 0 {
			r.counts.Junctions, r.counts.byName[junctionKey(j.ID)] = append(r.counts.Junctions, j), j
		} else {
			r.warn(rule.EmptyCount, t.id, timing.Say("no vehicle was counted"))
		}
	}
	if len(r.counts.Junctions) == 0 {
		return nil, timing.Problem("%s: no vehicle was counted", files[0][0].File)
	}
	return r.counts, nil
}

func (r *reader) readFile(sheets []*table.Sheet, unnamed string) error {
	if known, err := r.readKnown(sheets, unnamed); known {
		return err
	}
	var blocks []*block
	var cover titles // of the sheets without counts
	var passed []*table.Sheet
	for _, sheet := range sheets {
		v := r.vocabulary(sheet)
		found, err := r.readPanes(sheet, v)
		if err == nil && len(found) == 0 {
			found, err = r.readSheet(pane{Sheet: transpose(sheet)}, v)
		}
		if err != nil {
			return err
		}
		if len(found) == 0 {
			cover.read(v, titleRows(sheet))
			passed = append(passed, sheet)
		}
		blocks = append(blocks, found...)
	}
	if len(blocks) == 0 {
		return r.nothingFound(sheets[0])
	}
	for _, sheet := range passed {
		r.assume(timing.Say("%s holds no table of counts, and is passed over", sheet.String()))
	}
	if err := askAboutTitles(blocks); err != nil {
		return err
	}
	shareTitles(blocks, cover, r.o.Junction, unnamed)
	order, err := r.dateOrder(blocks)
	if err != nil {
		return err
	}
	for _, b := range blocks {
		if err := r.add(b, order); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) nothingFound(sheet *table.Sheet) error {
	if r.uncounted != nil {
		return timing.Problem("%s: no column of vehicles is understood: %w", sheet.File, r.uncounted)
	}
	return timing.Problem("%s: no counts found: they need a header with a time column, movements (such as NBL, or an approach "+
		"and a movement column) and rows under it", sheet.File)
}

// maxTitleRows bounds the rows above a table that are read for its date and place.
const maxTitleRows = 60

func titleRows(sheet *table.Sheet) []table.Row {
	head := sheet.Head()
	return head[:min(len(head), maxTitleRows)]
}

func (r *reader) vocabulary(sheet *table.Sheet) vocabulary {
	v := vocabulary{readAs: r.readAs}
	for _, row := range titleRows(sheet) {
		v.portuguese = v.portuguese || slices.ContainsFunc(row.Cells, func(cell string) bool {
			return !table.IsNumber(cell) && portugueseWords.Any(words(cell)) && (len(words(cell)) == 1 || portugueseWords[words(cell)[0]])
		})
	}
	return v
}

// shareTitles gives each table its junction and date. One that states none takes the
// only one that the workbook has.
func shareTitles(blocks []*block, cover titles, chosen, unnamed string) {
	names, sheetNames, dates := map[string]bool{}, map[string]bool{}, map[table.Date]bool{}
	only := cover
	for _, b := range blocks {
		if b.titles.junction != "" {
			names[b.titles.junction], only.junction = true, b.titles.junction
		}
		if b.titles.date.text != "" {
			dates[b.titles.date.Date], only.date = true, b.titles.date
		}
		sheetNames[b.sheetName] = true
	}
	for _, b := range blocks {
		if b.titles.junction == "" && len(sheetNames) > 1 {
			b.titles.junction = b.sheetName
		}
		if b.titles.junction == "" && len(names) <= 1 {
			b.titles.junction = only.junction
		}
		if len(names) <= 1 && (len(sheetNames) == 1 || b.sheetName == "") {
			b.titles.junction = cmp.Or(chosen, b.titles.junction)
		}
		b.titles.junction = cmp.Or(b.titles.junction, chosen, unnamed)
		if b.dates[0].text == "" && len(dates) <= 1 && slices.ContainsFunc(b.rows, func(row record) bool { return row.date == 0 }) {
			b.dates[0] = only.date
		}
	}
}

func (r *reader) readPanes(sheet *table.Sheet, v vocabulary) ([]*block, error) {
	var blocks []*block
	for _, p := range panes(sheet) {
		found, err := r.readSheet(p, v)
		if err != nil {
			return nil, err
		}
		blocks = append(blocks, found...)
	}
	return dropBlind(blocks), nil
}

// sampleFrom returns the first rows of a table, by which its header is judged.
func sampleFrom(rows []table.Row) []table.Row {
	const most = 100
	end := 1
	for end < min(len(rows), most) && hasData(rows[end]) {
		end++
	}
	return rows[:end]
}

// readSheet finds the tables of a sheet, each with a header and perhaps titles of its own.
func (r *reader) readSheet(p pane, v vocabulary) ([]*block, error) {
	sheet := p.Sheet
	var blocks []*block
	var above titles
	sheetName := ""
	if above.readSheetName(v, sheet.Name) {
		sheetName = sheet.Name
	}
	var open *block
	stray := 0
	from := 0 // the first row after the last one with counts
	head := len(sheet.Head())
	for i := 0; i < len(sheet.Rows) && (open != nil || i < head); i++ {
		row := sheet.Rows[i]
		if first := v.firstData(sheet.Rows, i, open); first > 0 {
			header := sheet.Rows[max(from, first-maxHeaderRows):first]
			sample := sampleFrom(sheet.Rows[first:])
			if l := v.readHeader(header, sample); l != nil {
				if open != nil {
					above.told, above.unread = false, ""
				}
				above.read(v, sheet.Rows[max(from, first-maxTitleRows):i])
				above.read(v, slices.DeleteFunc(slices.Clone(sheet.Rows[i:first]), func(row table.Row) bool { return !isTitle(row) }))
				open = newBlock(r, p, v, l, above, sample)
				open.sheetName, open.continues = sheetName, len(blocks) > 0
				blocks = append(blocks, open)
				from, i = first, first-1
				continue
			}
		}
		if open == nil {
			if stray == 0 && looksCounted(row) {
				stray = row.Line
			}
			continue
		}
		taken, err := open.take(row, sheet.Rows[max(from, i-maxTitleRows):i], &above)
		if err != nil {
			return nil, err
		}
		if taken {
			from = i + 1
		}
	}
	for _, b := range blocks {
		b.close()
	}
	if stray > 0 && (len(blocks) > 0 || p.margin > 0) {
		r.warn(rule.SkippedRow, "", timing.Say("%s:%d: a row with a time and numbers has no header above it, and is not counted", sheet.String(), stray))
	}
	return slices.DeleteFunc(blocks, func(b *block) bool { return len(b.rows) == 0 || b.isIgnored() }), nil
}

func looksCounted(row table.Row) bool {
	const least = 3
	numbers := slices.DeleteFunc(slices.Clone(row.Cells), func(cell string) bool { return !table.IsNumber(cell) })
	return len(numbers) >= least && slices.ContainsFunc(row.Cells, spelledTime)
}

// isTitle tells a title from a row of headings: it is one text, or a name and its value.
func isTitle(row table.Row) bool {
	cells := slices.DeleteFunc(slices.Clone(row.Cells), func(cell string) bool { return cell == "" })
	return len(cells) == 1 && row.Cells[0] != "" || strings.Contains(cells[0], ":")
}

// firstData returns the first row of data under a header that opens at a row, or zero.
func (v vocabulary) firstData(rows []table.Row, at int, open *block) int {
	if open != nil && open.hasTime(rows[at]) || !v.opensHeader(rows[at]) {
		return 0
	}
	for i := at + 1; i < min(len(rows), at+maxHeaderRows+1); i++ {
		if hasData(rows[i]) && !v.opensHeader(rows[i]) {
			if isTitle(rows[i]) && roleOf(strings.Split(rows[i].Cells[0], ":")[0]) != noRole {
				return 0
			}
			return i
		}
	}
	return 0
}

// listsTimes reports whether times run along a row.
func listsTimes(row table.Row) bool {
	const least = 4
	return len(slices.DeleteFunc(slices.Clone(row.Cells), func(cell string) bool { return !spelledTime(cell) })) >= least
}

// transpose turns a sheet whose times run along a row. It returns an empty sheet for any other.
func transpose(sheet *table.Sheet) *table.Sheet {
	const mostCells = 1 << 22
	at := slices.IndexFunc(sheet.Head(), listsTimes)
	if at < 0 || len(sheet.Rows)*len(sheet.Rows[at].Cells) > mostCells {
		return &table.Sheet{}
	}
	turned := *sheet
	turned.Rows = slices.Clone(sheet.Rows[:at])
	for c, heading := range sheet.Rows[at].Cells {
		cells := make([]string, 0, len(sheet.Rows)-at)
		for _, row := range sheet.Rows[at:] {
			cells = append(cells, row.Cell(c))
		}
		if !spelledTime(heading) && !slices.ContainsFunc(cells, table.IsNumber) {
			cells[0] = "time"
		}
		turned.Rows = append(turned.Rows, table.Row{Line: sheet.Rows[at].Line, Cells: cells})
	}
	return &turned
}
