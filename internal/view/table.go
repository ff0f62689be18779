package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rivo/uniseg"

	"retime/internal/view/locale"
	"retime/timing"
)

// Column is a heading and an optional unit, both translated when printed.
type Column struct {
	Title, Unit string
	right       bool
}

// TextColumn is aligned to the left.
func TextColumn(title string) Column { return Column{Title: title} }

// NumberColumn is aligned to the right. The unit may be empty.
func NumberColumn(title, unit string) Column { return Column{title, unit, true} }

// Table is a table for the terminal. Columns in which every cell is blank are left out.
type Table struct {
	columns []Column
	rows    [][]any
}

func NewTable(columns ...Column) *Table { return &Table{columns: columns} }

// Row adds a row. A cell is nil for blank, a [timing.Phrase], the result of [Fixed], or any
// value that prints itself. Text is never translated unless it is a phrase.
func (g *Table) Row(cells ...any) { g.rows = append(g.rows, cells) }

// Rule adds a line across the table, as before a total.
func (g *Table) Rule() { g.rows = append(g.rows, nil) }

type fixedPoint struct {
	value    float64
	decimals int
}

// Fixed is a cell that shows a number with so many decimals.
func Fixed[T ~float64](value T, decimals int) any { return fixedPoint{float64(value), decimals} }

// UnlessZero is a cell that is blank for a zero value.
func UnlessZero[T comparable](value T) any {
	var zero T
	if value == zero {
		return nil
	}
	return value
}

const (
	gridIndent = "  "
	gridGutter = "  "
)

// PrintTable prints a table, or nothing if it has no rows.
func (c *Console) PrintTable(g *Table) {
	if c.Muted || len(g.rows) == 0 {
		return
	}
	const headRows = 2 // the titles and the units
	lines := make([][]string, headRows+len(g.rows))
	width := -len(gridGutter)
	for i, col := range g.columns {
		cells := c.columnCells(g, i)
		if !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			continue
		}
		cells = append([]string{locale.Clean(c.Lang.Label(col.Title)), c.Lang.Label(col.Unit)}, cells...)
		width += align(cells, col.right) + len(gridGutter)
		for r, cell := range cells {
			lines[r] = append(lines[r], cell)
		}
	}
	var text strings.Builder
	rule := gridIndent + c.style(faint, strings.Repeat("─", max(width, 0))) + "\n"
	for r, cells := range lines {
		line := strings.TrimRight(gridIndent+strings.Join(cells, gridGutter), " ")
		switch {
		case r >= headRows && g.rows[r-headRows] == nil:
			text.WriteString(rule)
		case r >= headRows || line != "":
			text.WriteString(line + "\n")
		}
		if r == headRows-1 {
			text.WriteString(rule)
		}
	}
	fmt.Fprint(c, text.String())
}

// columnCells formats one column. Its times all show tenths if any of them has some.
func (c *Console) columnCells(g *Table, i int) []string {
	timeDecimals := 0
	for _, row := range g.rows {
		if i < len(row) {
			if t, ok := row[i].(timing.Tenths); ok && t%timing.Second != 0 {
				timeDecimals = 1
			}
		}
	}
	cells := make([]string, len(g.rows))
	for r, row := range g.rows {
		if i >= len(row) {
			continue
		}
		switch cell := row[i].(type) {
		case nil:
		case fixedPoint:
			cells[r] = c.Lang.Number(cell.value, cell.decimals)
		case timing.Tenths:
			cells[r] = c.Lang.Number(float64(cell.Seconds()), timeDecimals)
		default:
			cells[r] = c.Lang.Sprintf("%v", cell)
		}
	}
	return cells
}

// align pads cells to the width that the widest takes on a terminal, and returns it.
func align(cells []string, right bool) int {
	widths := make([]int, len(cells))
	for i, cell := range cells {
		widths[i] = uniseg.StringWidth(cell)
	}
	widest := slices.Max(widths)
	for i, cell := range cells {
		if padding := strings.Repeat(" ", widest-widths[i]); right {
			cells[i] = padding + cell
		} else {
			cells[i] = cell + padding
		}
	}
	return widest
}

// Len counts the rows.
func (g *Table) Len() int { return len(g.rows) }

// Cut keeps the first n rows.
func (g *Table) Cut(n int) { g.rows = g.rows[:n] }

// fixedIfAny is a cell that is blank for nil.
func fixedIfAny(value *float64, decimals int) any {
	if value == nil {
		return nil
	}
	return Fixed(*value, decimals)
}
