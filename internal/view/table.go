package view

import (
	"slices"

	"retime/internal/rule/term"
	"retime/internal/view/locale"
	"retime/timing"
)

// Table is rows of cells under headings, for the terminal or for a page. A column in which every
// cell is blank is left out.
type Table struct {
	// Class styles it on a page.
	Class   string
	columns []Column
	rows    []tableRow
}

type tableRow struct {
	cells []any
	class string
	rule  bool // a line across, with no cells
}

// Column is a heading and an optional unit, both translated when shown.
type Column struct {
	Title, Unit string
	align       alignment
}

// alignment is also the style class of a column on a page.
type alignment string

const (
	alignRight  alignment = "n"
	alignCentre alignment = "c"
)

// TextColumn is aligned to the left.
func TextColumn(title string) Column { return Column{Title: title} }

// NumberColumn is aligned to the right. The unit may be empty.
func NumberColumn(title, unit string) Column { return Column{title, unit, alignRight} }

// GradeColumn holds a level of service, which a page centres.
func GradeColumn(title string) Column { return Column{Title: title, align: alignCentre} }

// NewTable starts a table without rows.
func NewTable(columns ...Column) *Table { return &Table{columns: columns} }

// Row adds a row. A cell is nil for blank, a [timing.Phrase], a [Cell], the result of [Fixed], or any
// value that prints itself. Text is never translated unless it is a phrase.
func (t *Table) Row(cells ...any) { t.rows = append(t.rows, tableRow{cells: cells}) }

// CellRow adds a row of a slice of cells.
func (t *Table) CellRow(cells ...Cell) { t.StyledRow("", cells...) }

// StyledRow adds a row that has a style class on a page.
func (t *Table) StyledRow(class string, cells ...Cell) {
	row := tableRow{class: class, cells: make([]any, len(cells))}
	for i, cell := range cells {
		row.cells[i] = cell
	}
	t.rows = append(t.rows, row)
}

// Rule adds a line across the table on a terminal, as before a total.
func (t *Table) Rule() { t.rows = append(t.rows, tableRow{rule: true}) }

// Len counts the rows.
func (t *Table) Len() int { return len(t.rows) }

// Cut keeps the first n rows.
func (t *Table) Cut(n int) { t.rows = t.rows[:n] }

func (r tableRow) cell(column int) any {
	if column >= len(r.cells) {
		return nil
	}
	return r.cells[column]
}

// wordedColumn is a column in the reader's language, with a text for each row.
type wordedColumn struct {
	Column
	index int
	texts []string
}

// worded returns the columns that are not blank.
func (t *Table) worded(lang *locale.Printer) []wordedColumn {
	var shown []wordedColumn
	for i, column := range t.columns {
		texts := t.columnTexts(lang, i)
		if slices.ContainsFunc(texts, func(text string) bool { return text != "" }) {
			column.Title = locale.Clean(lang.Label(column.Title))
			column.Unit = lang.Label(column.Unit)
			shown = append(shown, wordedColumn{column, i, texts})
		}
	}
	return shown
}

// columnTexts formats one column. Its times all show tenths if any of them has some.
func (t *Table) columnTexts(lang *locale.Printer, column int) []string {
	timeDecimals := 0
	for _, row := range t.rows {
		if time, ok := row.cell(column).(timing.Tenths); ok && time%timing.Second != 0 {
			timeDecimals = 1
		}
	}
	texts := make([]string, len(t.rows))
	for r, row := range t.rows {
		switch cell := row.cell(column).(type) {
		case nil:
		case Cell:
			texts[r] = locale.Clean(cell.Text)
		case term.Traffic:
			texts[r] = lang.ShortTraffic(string(cell))
		case timing.MovementID:
			texts[r] = lang.Movement(cell)
		case fixedPoint:
			texts[r] = lang.Number(cell.value, cell.decimals)
		case timing.Tenths:
			texts[r] = lang.Number(float64(cell.Seconds()), timeDecimals)
		default:
			texts[r] = lang.Sprintf("%v", cell)
		}
	}
	return texts
}
