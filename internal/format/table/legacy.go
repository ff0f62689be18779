package table

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"retime/internal/format/xls"
)

// parseLegacy reads an Excel 97-2003 workbook as [parseWorkbook] reads the same one saved as xlsx.
func parseLegacy(name string, data []byte, only string) ([]*Sheet, error) {
	book, err := xls.Read(data, xls.Limits{Sheets: maxSheets, Cells: maxCells, Strings: maxRows})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	var sheets []*Sheet
	var titles []string
	room := &room{maxRows, maxCells, maxText}
	spelling := &spelling{book: book, kinds: map[uint16]numberKind{}}
	for _, source := range book.Sheets {
		titles = append(titles, source.Name)
		if only != "" && Key(source.Name) != Key(only) {
			continue
		}
		sheet := &Sheet{File: name, Name: clean(source.Name), mark: '.'}
		if err := sheet.fillLegacy(source.Cells, spelling, room); err != nil {
			return nil, fmt.Errorf("%s: %w", sheet, err)
		}
		sheets = append(sheets, sheet)
	}
	if len(sheets) == 0 && only != "" {
		return nil, noSuchSheet(name, only, titles)
	}
	return sheets, nil
}

func (s *Sheet) fillLegacy(cells []xls.Cell, spelling *spelling, room *room) error {
	var row []string
	for i, cell := range cells {
		row = place(row, int(cell.Column), spelling.of(cell))
		if i+1 < len(cells) && cells[i+1].Row == cell.Row {
			continue
		}
		if err := room.take(row); err != nil {
			return err
		}
		s.add(int(cell.Row)+1, row)
		row = row[:0]
	}
	return nil
}

// place puts a text in a column, and lengthens the row to reach it.
func place(row []string, column int, text string) []string {
	for len(row) <= column {
		row = append(row, "")
	}
	row[column] = text
	return row
}

// spelling turns a workbook's cells into text.
type spelling struct {
	book  *xls.Book
	kinds map[uint16]numberKind // by number format
}

func (s *spelling) of(cell xls.Cell) string {
	if !cell.IsNumber {
		return cell.Text
	}
	kind, known := s.kinds[cell.Format]
	if !known {
		kind = kindOfFormat(int(cell.Format), s.book.Formats[int(cell.Format)])
		s.kinds[cell.Format] = kind
	}
	return spellNumber(cell.Number, kind, s.book.From1904)
}

// spellNumber writes a number as the formats of [plainFormats] do.
func spellNumber(value float64, kind numberKind, from1904 bool) string {
	const serialPlaces, percentPlaces, digitsKept = 10, 4, 15
	switch kind {
	case dateOrTime:
		return serialText(strconv.FormatFloat(value, 'f', serialPlaces, 64), from1904)
	case dateAndTime:
		return serialText(withTime+strconv.FormatFloat(value, 'f', serialPlaces, 64), from1904)
	case percentage:
		scaled := math.Round(value*100*math.Pow10(percentPlaces)) / math.Pow10(percentPlaces)
		return strconv.FormatFloat(scaled, 'f', percentPlaces, 64) + "%"
	case plain:
	}
	if value == 0 {
		return "0" // never -0
	}
	// A spreadsheet keeps 15 digits, so a sum that is a hair off a whole number is that number.
	text := strconv.FormatFloat(value, 'f', -1, 64)
	if len(text)-strings.Count(text, ".") > digitsKept {
		return strconv.FormatFloat(value, 'G', digitsKept, 64)
	}
	return text
}
