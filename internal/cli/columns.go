package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rivo/uniseg"

	"retime/internal/view/locale"
	"retime/timing"
)

// column is a heading and an optional unit, both translated when printed.
type column struct {
	title, unit string
	right       bool
}

// textColumn is aligned to the left.
func textColumn(title string) column { return column{title: title} }

// numberColumn is aligned to the right. The unit may be empty.
func numberColumn(title, unit string) column { return column{title, unit, true} }

// grid is a table for the terminal. Columns in which every cell is blank are left out.
type grid struct {
	columns []column
	rows    [][]any
}

func newGrid(columns ...column) *grid { return &grid{columns: columns} }

// row adds a row. A cell is nil for blank, a [timing.Phrase], the result of [fixed], or any
// value that prints itself. Text is never translated unless it is a phrase.
func (g *grid) row(cells ...any) { g.rows = append(g.rows, cells) }

// rule adds a line across the table, as before a total.
func (g *grid) rule() { g.rows = append(g.rows, nil) }

type fixedPoint struct {
	value    float64
	decimals int
}

// fixed is a cell that shows a number with so many decimals.
func fixed[T ~float64](value T, decimals int) any { return fixedPoint{float64(value), decimals} }

// unlessZero is a cell that is blank for a zero value.
func unlessZero[T comparable](value T) any {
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

// printGrid prints a table, or nothing if it has no rows.
func (c *console) printGrid(g *grid) {
	if c.muted || len(g.rows) == 0 {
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
		cells = append([]string{locale.Clean(c.lang.Label(col.title)), c.lang.Label(col.unit)}, cells...)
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
func (c *console) columnCells(g *grid, i int) []string {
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
			cells[r] = c.lang.Number(cell.value, cell.decimals)
		case timing.Tenths:
			cells[r] = c.lang.Number(float64(cell.Seconds()), timeDecimals)
		default:
			cells[r] = c.lang.Sprintf("%v", cell)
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
