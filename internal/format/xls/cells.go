package xls

import (
	"cmp"
	"math"
	"slices"

	"retime/timing"
)

// errorTexts spells the codes of [MS-XLS] 2.5.10.
var errorTexts = map[int]string{
	0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!", 0x2A: "#N/A",
}

// readSheet reads from a sheet's BOF record to its EOF. A chart, alone or drawn on a sheet,
// keeps a copy of its series in cell records, which must not be taken for cells.
func (b *reader) readSheet(r *record, sheet *Sheet) error {
	const chart = 0x0020
	if !r.next() || r.kind != recBOF {
		return damaged("it does not begin as a sheet does")
	}
	r.skip(2) // the version
	isChart := r.u16() == chart
	for depth := 1; depth > 0; {
		switch {
		case !r.next():
			return errCutShort
		case r.kind == recBOF:
			depth++
		case r.kind == recEOF:
			depth--
		case depth == 1 && !isChart:
			if err := b.readCells(r, sheet); err != nil {
				return err
			}
		}
		if r.short {
			return damaged("a record of kind %#04x is too short", r.kind)
		}
		if b.cells+len(sheet.Cells) > b.limits.Cells {
			return timing.Problem("is over the limit of %d cells", b.limits.Cells)
		}
	}
	b.cells += len(sheet.Cells)
	// Of two values for one cell the later stands, as in Excel, so the sort is stable.
	byPlace := func(a, b Cell) int { return cmp.Or(cmp.Compare(a.Row, b.Row), cmp.Compare(a.Column, b.Column)) }
	if !slices.IsSortedFunc(sheet.Cells, byPlace) {
		slices.SortStableFunc(sheet.Cells, byPlace)
	}
	return nil
}

// readCells adds what a record holds, if it is one of cells.
func (b *reader) readCells(r *record, sheet *Sheet) error {
	switch r.kind {
	case recMulRK:
		return b.readRun(r, sheet)
	case recNumber, recRK, recLabelSST, recLabel, recRString, recBoolErr, recFormula:
	default:
		return nil
	}
	cell := Cell{Row: uint16(r.u16()), Column: uint16(r.u16()), Format: b.format(r.u16())}
	switch r.kind {
	case recNumber:
		cell.IsNumber, cell.Number = true, math.Float64frombits(r.u64())
	case recRK:
		cell.IsNumber, cell.Number = true, r.packed()
	case recLabelSST:
		index := r.u32()
		if int64(index) >= int64(len(b.strings)) {
			return damaged("a text of row %d is missing", int(cell.Row)+1)
		}
		cell.Text = b.strings[index]
	case recLabel, recRString:
		cell.Text = r.text(r.u16())
	case recBoolErr:
		value := r.u8()
		cell.Text = spell(value, r.u8() != 0)
	case recFormula:
		if !readResult(r, &cell) {
			return damaged("the result of a formula in row %d is missing", int(cell.Row)+1)
		}
	}
	sheet.Cells = append(sheet.Cells, cell)
	return nil
}

// readRun reads packed numbers that stand side by side ([MS-XLS] 2.4.175).
func (b *reader) readRun(r *record, sheet *Sheet) error {
	const cellSize = 6
	row := r.u16()
	column := r.u16()
	for ; len(r.body) > cellSize; column++ {
		sheet.Cells = append(sheet.Cells, Cell{
			Row: uint16(row), Column: uint16(column), Format: b.format(r.u16()), IsNumber: true, Number: r.packed(),
		})
	}
	if r.u16() != column-1 {
		return damaged("the numbers of row %d do not fit their columns", row+1)
	}
	return nil
}

// readResult reads what a formula last gave ([MS-XLS] 2.5.133), and reports whether it is there.
func readResult(r *record, cell *Cell) bool {
	const notNumber = 0xFFFF
	const text, boolean, failure, empty = 0, 1, 2, 3
	const sharedFormula, arrayFormula, dataTable = 0x04BC, 0x0221, 0x0236
	bits := r.u64()
	switch kind := byte(bits); {
	case bits>>48 != notNumber:
		cell.IsNumber, cell.Number = true, math.Float64frombits(bits)
	case kind == boolean, kind == failure:
		cell.Text = spell(int(byte(bits>>16)), kind == failure)
	case kind == text:
		// The formula's own parts come before its text.
		more := r.next()
		for more && slices.Contains([]int{sharedFormula, arrayFormula, dataTable, recContinue}, r.kind) {
			more = r.next()
		}
		if r.kind != recString {
			return false
		}
		cell.Text = r.text(r.u16())
	default:
		return kind == empty
	}
	return true
}

func spell(value int, isError bool) string {
	switch {
	case isError:
		return cmp.Or(errorTexts[value], "#N/A")
	case value != 0:
		return "TRUE"
	}
	return "FALSE"
}

// format returns the number format of a cell style; one that is not defined is General.
func (b *reader) format(style int) uint16 {
	if style >= len(b.styles) {
		return 0
	}
	return b.styles[style]
}
