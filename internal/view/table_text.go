package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rivo/uniseg"
)

const (
	tableIndent = "  "
	tableGutter = "  "
)

// PrintTable prints a table, or nothing if it has no rows.
func (c *Console) PrintTable(t *Table) {
	if c.Muted || len(t.rows) == 0 {
		return
	}
	const headRows = 2 // the titles and the units
	lines := make([][]string, headRows+len(t.rows))
	width := -len(tableGutter)
	for _, column := range t.worded(c.Lang) {
		cells := append([]string{column.Title, column.Unit}, column.texts...)
		width += align(cells, column.align == alignRight) + len(tableGutter)
		for r, cell := range cells {
			lines[r] = append(lines[r], cell)
		}
	}
	var text strings.Builder
	rule := tableIndent + c.style(faint, strings.Repeat("─", max(width, 0))) + "\n"
	for r, cells := range lines {
		line := strings.TrimRight(tableIndent+strings.Join(cells, tableGutter), " ")
		switch {
		case r >= headRows && t.rows[r-headRows].rule:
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

// align pads cells to the width that the widest takes on a terminal, and returns it.
func align(cells []string, right bool) int {
	widths := make([]int, len(cells))
	for i, cell := range cells {
		widths[i] = uniseg.StringWidth(cell)
	}
	widest := slices.Max(widths)
	for i, cell := range cells {
		padding := strings.Repeat(" ", widest-widths[i])
		if right {
			cells[i] = padding + cell
		} else {
			cells[i] = cell + padding
		}
	}
	return widest
}
