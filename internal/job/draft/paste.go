package draft

import (
	"slices"
	"strings"

	"retime/internal/format/table"
	"retime/internal/format/typed"
	"retime/internal/format/yamlfile"
	"retime/internal/study"
	"retime/timing"
)

// Paste is cells copied from a spreadsheet, and the grid of movements that they are pasted on.
type Paste struct {
	Text string
	// Grid starts at the cell that was pasted into. A cell is empty where the junction has no such movement.
	Grid [][]string
	// Known are all the junction's movements.
	Known []string
}

// PasteVolumes sets a period's volumes, all or none, and counts them. Cells headed by names such as EBT go to those
// movements. Bare numbers fill the grid, as in a spreadsheet; they are refused if they do not fit it, since
// the order of a row of them cannot be guessed.
func PasteVolumes(x *study.Intersection, period string, p Paste) (int, error) {
	var rows [][]string
	for line := range strings.Lines(strings.TrimRight(p.Text, "\r\n")) {
		cells := strings.Split(line, "\t")
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		rows = append(rows, cells)
	}
	placed, err := byName(rows)
	if placed == nil && err == nil {
		placed, err = byPosition(rows, p.Grid)
	}
	if err != nil {
		return 0, err
	}
	count := 0
	for _, cell := range placed {
		known := slices.Contains(p.Known, cell.movement)
		switch {
		case table.IsBlank(cell.text), !known && cell.text == "0":
			continue
		case cell.movement == "":
			return 0, timing.Problem("%s falls outside the junction's movements; paste rows of approaches and columns of turns, or head the cells with names such as EBT", cell.text)
		case !known:
			return 0, timing.Problem("no lane carries %s, which has a volume of %s", cell.movement, cell.text)
		}
		if err := yamlfile.Set(x, yamlfile.Path{"volumes", period, cell.movement}, cell.text); err != nil {
			return 0, err
		}
		count++
	}
	return count, nil
}

type pasted struct{ movement, text string }

func movementNamed(cell string) string {
	if m, ok := timing.ParseMovement(typed.Movement(strings.ReplaceAll(cell, " ", ""))); ok {
		return m.String()
	}
	return ""
}

// byName reads a row of names over a row of volumes, or a column of names beside one of volumes. It gives nil without names.
func byName(rows [][]string) (placed []pasted, err error) {
	named := func(cell string) bool { return movementNamed(cell) != "" }
	across := len(rows) == 2 && slices.ContainsFunc(rows[0], named) && !slices.ContainsFunc(rows[1], named)
	for r, row := range rows {
		for c, cell := range row {
			switch name := movementNamed(cell); {
			case name == "":
			case slices.ContainsFunc(placed, func(p pasted) bool { return p.movement == name }):
				return nil, timing.Problem("%s is named twice", name)
			case across && c < len(rows[1]):
				placed = append(placed, pasted{name, rows[1][c]})
			case across:
			case len(rows[r]) == 2 && c == 0:
				placed = append(placed, pasted{name, row[1]})
			default:
				return nil, timing.Problem("paste one volume for each movement that is named; a count of many intervals is loaded as a file")
			}
		}
	}
	return placed, nil
}

func byPosition(rows, grid [][]string) (placed []pasted, err error) {
	for r, row := range rows {
		for c, text := range row {
			cell := pasted{text: text}
			if r < len(grid) && c < len(grid[r]) {
				cell.movement = grid[r][c]
			}
			if !table.IsBlank(text) && !table.IsNumber(text) {
				return nil, timing.Problem("%s is neither a volume nor the name of a movement, such as EBT; copy the numbers alone", yamlfile.Quote(text))
			}
			placed = append(placed, cell)
		}
	}
	return placed, nil
}
