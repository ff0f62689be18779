package counts

import (
	"slices"

	"retime/internal/format/table"
)

// pane is a range of a sheet's columns that has its own column of times.
type pane struct {
	*table.Sheet
	margin int // the columns to its left
}

// panes cuts apart tables that stand side by side.
func panes(sheet *table.Sheet) []pane {
	const leastRows = 3
	var cuts []int
	agreeing := 0
	for _, row := range sheet.Head() {
		switch found := cutsIn(row); {
		case len(found) == 0:
		case agreeing > 0 && len(found) == len(cuts):
			agreeing++
			for i := range cuts {
				cuts[i] = max(cuts[i], found[i])
			}
		default:
			cuts, agreeing = found, 1
		}
		if agreeing == leastRows {
			return cutAt(sheet, cuts)
		}
	}
	return []pane{{Sheet: sheet}}
}

// cutsIn returns the column at which each further table begins, in a row that runs
// time, numbers, time, numbers. The tables are taken to have as many columns before their times.
func cutsIn(row table.Row) (cuts []int) {
	first, lastTime, lastNumber, cut := -1, -1, -1, 0
	for c, cell := range row.Cells {
		switch {
		case spelledTime(cell):
			if first < 0 {
				first = c
			} else if lastNumber > lastTime {
				cut = max(lastNumber+1, c-first)
				if twin := c - first; twin > lastTime+1 && row.Cell(0) != "" && row.Cell(twin) != "" {
					cut = twin
				}
			}
			lastTime = c
		case table.IsNumber(cell):
			if lastNumber = c; cut > 0 {
				cuts, cut = append(cuts, cut), 0
			}
		}
	}
	return cuts
}

func cutAt(sheet *table.Sheet, cuts []int) []pane {
	var all []pane
	for i, from := range slices.Concat([]int{0}, cuts) {
		part := *sheet
		part.Rows = nil
		for _, row := range sheet.Rows {
			cells := row.Cells
			if i < len(cuts) {
				cells = cells[:min(cuts[i], len(cells))]
			}
			cells = trimEnd(cells[min(from, len(cells)):])
			if len(cells) == 0 && len(row.Cells) <= cuts[0] && isTitle(row) && !slices.ContainsFunc(row.Cells, spelledTime) {
				cells = row.Cells // a title over all the tables
			}
			if len(cells) > 0 {
				part.Rows = append(part.Rows, table.Row{Line: row.Line, Cells: cells})
			}
		}
		all = append(all, pane{&part, from})
	}
	return all
}

func trimEnd(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}
