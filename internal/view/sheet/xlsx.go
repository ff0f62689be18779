package sheet

import (
	"cmp"
	"errors"
	"slices"

	"github.com/xuri/excelize/v2"

	"retime/internal/job"
	"retime/internal/view/diagram"
	"retime/internal/view/locale"
	"retime/timing"
)

// XLSX writes a workbook of three sheets: a printed page for each controller and period,
// a table of their cycles and offsets, and each controller's schedule.
func XLSX(timings []Timing, p *locale.Printer) (data []byte, err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	pages, offsets := p.Label("Timing sheets"), p.Label("Offsets")
	if err := book.SetSheetName(book.GetSheetName(0), pages); err != nil {
		return nil, err
	}
	for _, name := range []string{offsets, p.Label("Schedule")} {
		if _, err := book.NewSheet(name); err != nil {
			return nil, err
		}
	}
	w := newWriter(book)
	w.begin(pages, 34, 18)
	for _, t := range acquainted(timings) {
		w.page(t, p)
	}
	w.begin(offsets, 14, 14)
	fields := slices.Concat(controllerFields(p), offsetFields(p))
	w.check(book.SetColWidth(offsets, "B", "B", 44))
	w.row(w.heading, w.heading, labels(fields)...)
	for _, t := range timings {
		t.Period = p.Period(t.Period)
		w.row(w.value, w.value, valuesOf(fields, t)...)
	}
	w.schedules(timings, p)
	if w.err != nil {
		return nil, w.err
	}
	buffer, err := book.WriteToBuffer()
	if err != nil {
		return nil, err
	}
	return buffer.Bytes(), nil
}

// writer fills worksheets from top to bottom, and keeps the first error.
type writer struct {
	book                                *excelize.File
	sheet                               string
	rows, breaks                        int
	title, heading, label, value, plain int // styles
	wrapped, caution                    int
	err                                 error
}

func (w *writer) check(err error) { w.err = cmp.Or(w.err, err) }

func newWriter(book *excelize.File) *writer {
	w := &writer{book: book}
	style := func(s excelize.Style) int {
		id, err := book.NewStyle(&s)
		w.check(err)
		return id
	}
	var box []excelize.Border
	for _, side := range []string{"left", "right", "top", "bottom"} {
		box = append(box, excelize.Border{Type: side, Color: "999999", Style: 1})
	}
	centred := &excelize.Alignment{Horizontal: "center", Vertical: "center", WrapText: true}
	w.title = style(excelize.Style{Font: &excelize.Font{Bold: true, Size: 14}})
	w.heading = style(excelize.Style{
		Font: &excelize.Font{Bold: true}, Border: box, Alignment: centred,
		Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"E7E7E7"}},
	})
	w.label = style(excelize.Style{Border: box, Alignment: &excelize.Alignment{Vertical: "center"}})
	w.value = style(excelize.Style{Border: box, Alignment: centred})
	wrap := &excelize.Alignment{Vertical: "top", WrapText: true}
	w.wrapped = style(excelize.Style{Alignment: wrap})
	w.caution = style(excelize.Style{Font: &excelize.Font{Bold: true, Color: "B00020"}, Alignment: wrap})
	return w
}

// begin starts a worksheet that prints one page wide.
func (w *writer) begin(name string, firstWidth, width float64) {
	w.sheet, w.rows = name, 0
	w.check(w.book.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	w.check(w.book.SetPageLayout(name, &excelize.PageLayoutOptions{FitToWidth: new(1), FitToHeight: new(0)}))
	w.check(w.book.SetColWidth(name, "A", "A", firstWidth))
	w.check(w.book.SetColWidth(name, "B", "BM", width)) // room for every phase
}

// row writes text as strings, which a spreadsheet never takes for formulas.
func (w *writer) row(firstStyle, style int, values ...any) {
	for i, value := range values {
		switch v := value.(type) {
		case timing.Tenths:
			values[i] = float64(v.Seconds())
		case string:
			values[i] = locale.Clean(v)
		}
	}
	w.rows++
	first := w.cellAt(1, w.rows)
	w.check(w.book.SetSheetRow(w.sheet, first, &values))
	w.check(w.book.SetCellStyle(w.sheet, first, w.cellAt(len(values), w.rows), style))
	w.check(w.book.SetCellStyle(w.sheet, first, first, firstStyle))
}

// paragraph wraps a long text over the first columns, so that it does not widen the printed page.
// A spreadsheet does not fit the height of merged cells by itself.
func (w *writer) paragraph(style int, text string) {
	const (
		columns    = 5
		perLine    = 90 // characters
		lineHeight = 15 // points
		mostLines  = 27 // Excel's limit
	)
	w.row(style, style, text)
	w.check(w.book.MergeCell(w.sheet, w.cellAt(1, w.rows), w.cellAt(columns, w.rows)))
	w.check(w.book.SetRowHeight(w.sheet, w.rows, float64(lineHeight*min(mostLines, 1+len(text)/perLine))))
}

func (w *writer) cellAt(column, row int) string {
	name, err := excelize.CoordinatesToCellName(column, row)
	w.check(err)
	return name
}

// page writes one controller, with its phases side by side as on its front panel.
func (w *writer) page(t Timing, p *locale.Printer) {
	const mostBreaks = 1023 // Excel's limit
	if w.rows > 0 && w.breaks < mostBreaks {
		w.breaks++
		w.check(w.book.InsertPageBreak(w.sheet, w.cellAt(1, w.rows+1)))
	}
	w.row(w.title, w.title, cmp.Or(t.name(), t.Signal.ID))
	for _, field := range ProjectFields(p, t.Project) {
		if field[1] != "" {
			w.row(w.plain, w.plain, field[0], field[1])
		}
	}
	if caution := t.caution(p); caution != "" {
		w.paragraph(w.caution, caution)
	}
	t.Period = p.Period(t.Period)
	for _, f := range controllerFields(p) {
		if value := f.value(t); value != nil && f.label != p.Label("Name") {
			w.row(w.label, w.value, f.label, value)
		}
	}
	w.rows++
	phases := t.phases()
	if diagram.SpellsMovements(p) {
		for i := range phases {
			phases[i].serves = servedInWords(p, t.Signal, phases[i].ID)
		}
	}
	const namingRows = 3 // the phase, its number and what it serves
	named := field[phase]{p.Label("Streets"), func(f phase) any { return t.streetsOf(p, f) }}
	for i, f := range slices.Concat(slices.Insert(phaseFields(p), namingRows, named), t.maxGreenFields(p)) {
		row, used := []any{f.label}, false
		for _, one := range phases {
			value := f.value(one)
			row, used = append(row, value), used || value != nil
		}
		if i == 0 {
			w.row(w.heading, w.heading, row...)
		} else if used {
			w.row(w.label, w.value, row...)
		}
	}
	w.rows++
	for _, f := range offsetFields(p) {
		if value := f.value(t); value != nil {
			w.row(w.label, w.value, f.label, value)
		}
	}
	w.row(w.plain, w.plain, p.Label("Times are in seconds. Local times count from the event to which the offset refers."))
	w.row(w.plain, w.plain, p.Label("A movement in (brackets) gives way; a name in [square brackets] is a crossing."))
	w.rows++
	if t.scheduled() {
		fields := scheduleFields(p)
		w.row(w.heading, w.heading, labels(fields)...)
		for _, s := range t.Schedule {
			w.row(w.label, w.value, valuesOf(fields, s)...)
		}
	}
	w.scheduleNote(t.scheduled(), p)
	for _, line := range t.unknowns(p) {
		w.paragraph(w.wrapped, line)
	}
	w.rows++
}

// schedules lists each controller's schedule once.
func (w *writer) schedules(timings []Timing, p *locale.Printer) {
	w.begin(p.Label("Schedule"), 14, 20)
	if !slices.ContainsFunc(timings, Timing.scheduled) {
		w.scheduleNote(false, p)
		return
	}
	fields := scheduleFields(p)
	w.check(w.book.SetColWidth(w.sheet, "B", "B", 44))
	w.row(w.heading, w.heading, append([]any{p.Label("Junction"), p.Label("Name")}, labels(fields)...)...)
	for _, periods := range job.GroupBy(timings, func(t Timing) string { return t.Signal.ID }) {
		t := periods[0]
		for _, s := range t.Schedule {
			w.row(w.value, w.value, append([]any{t.Signal.ID, t.name()}, valuesOf(fields, s)...)...)
		}
	}
	w.scheduleNote(true, p)
}

func (w *writer) scheduleNote(scheduled bool, p *locale.Printer) {
	if scheduled {
		w.row(w.plain, w.plain, p.Label("Each period runs until the next one starts, also past midnight."))
	} else {
		w.row(w.plain, w.plain, p.Label("The study does not say when its periods start."))
	}
}
