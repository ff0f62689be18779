package table

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"retime/internal/format/files"
	"retime/timing"
)

// xmlBook reads Excel 2003 XML (SpreadsheetML) as a stream of elements.
type xmlBook struct {
	decoder  *xml.Decoder
	file     string
	sheets   []*Sheet
	room     room
	from1904 bool
	kinds    map[string]numberKind // by style

	// The place that has been reached. Lines count from one and columns from zero.
	row           []string
	line, column  int
	repeats, span int // the rows and columns that the present ones also cover
	style         string
	rowStyle      string
}

// namedFormats gives the kinds of the formats that go by a name, whose letters are no code.
var namedFormats = map[string]numberKind{
	"General Date": dateAndTime, "Long Date": dateOrTime, "Medium Date": dateOrTime, "Short Date": dateOrTime,
	"Long Time": dateOrTime, "Medium Time": dateOrTime, "Short Time": dateOrTime, "Percent": percentage,
	"General Number": plain, "Currency": plain, "Euro Currency": plain, "Fixed": plain, "Standard": plain,
	"Scientific": plain, "Yes/No": plain, "True/False": plain, "On/Off": plain,
}

func parseXML2003(name, text, only string) ([]*Sheet, error) {
	if _, err := files.ScreenXML([]byte(text)); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	b := &xmlBook{decoder: xml.NewDecoder(strings.NewReader(text)), file: name, room: room{maxRows, maxCells, maxText}, kinds: map[string]numberKind{}}
	b.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	b.decoder.Entity = xml.HTMLEntity
	if err := b.read(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	var sheets []*Sheet
	var titles []string
	for _, sheet := range b.sheets {
		titles = append(titles, sheet.Name)
		if only == "" || Key(sheet.Name) == Key(only) {
			sheets = append(sheets, sheet)
		}
	}
	if len(sheets) == 0 && only != "" {
		return nil, noSuchSheet(name, only, titles)
	}
	return sheets, nil
}

func (b *xmlBook) read() error {
	for {
		token, err := b.decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		switch element := token.(type) {
		case xml.StartElement:
			err = b.start(element)
		case xml.EndElement:
			err = b.end(element.Name.Local)
		}
		if _, isSyntax := errors.AsType[*xml.SyntaxError](err); isSyntax {
			return timing.Problem("the workbook is damaged: %w", err)
		}
		if err != nil {
			return err
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// wholeAttribute reads a number from low to high, and gives low if there is none.
func (b *xmlBook) wholeAttribute(element xml.StartElement, name string, low, high int) (int, error) {
	text := cmp.Or(attribute(element, name), strconv.Itoa(low))
	n, err := strconv.Atoi(text)
	if err != nil || n < low || n > high {
		line, _ := b.decoder.InputPos()
		return 0, timing.Problem("the workbook is damaged: on line %d, the %s of a %s is %.20q, not from %d to %d", line, name, element.Name.Local, text, low, high)
	}
	return n, nil
}

func (b *xmlBook) start(element xml.StartElement) (err error) {
	var second error
	switch element.Name.Local {
	case "Date1904":
		b.from1904 = true
	case "Style":
		b.style = attribute(element, "ID")
		b.kinds[b.style] = b.kinds[attribute(element, "Parent")]
	case "NumberFormat":
		code := attribute(element, "Format")
		kind, named := namedFormats[code]
		if !named {
			kind = kindOfFormat(0, code)
		}
		b.kinds[b.style] = kind
	case "Worksheet":
		b.sheets = append(b.sheets, &Sheet{File: b.file, Name: clean(attribute(element, "Name")), mark: '.'})
		b.line = 0
		if len(b.sheets) > maxSheets {
			return timing.Problem("is over the limit of %d sheets", maxSheets)
		}
	case "Row":
		b.row, b.column, b.rowStyle = b.row[:0], 0, attribute(element, "StyleID")
		b.line, err = b.wholeAttribute(element, "Index", b.line+1, maxRows)
		b.repeats, second = b.wholeAttribute(element, "Span", 0, maxRows)
	case "Cell":
		b.style = cmp.Or(attribute(element, "StyleID"), b.rowStyle)
		b.column, err = b.wholeAttribute(element, "Index", b.column+1, maxColumns)
		b.column--
		b.span, second = b.wholeAttribute(element, "MergeAcross", 0, maxColumns)
	case "Data":
		return b.readData(attribute(element, "Type"))
	case "Comment", "PhoneticText", "WorksheetOptions", "PivotCache", "ConditionalFormatting", "DataValidation", "SupBook":
		return b.decoder.Skip() // these have rows and data that are not the sheet's
	}
	return cmp.Or(err, second)
}

func (b *xmlBook) end(name string) error {
	switch {
	case name == "Cell":
		b.column += 1 + b.span
	case name == "Row" && len(b.sheets) > 0:
		if err := b.room.take(b.row); err != nil {
			return err
		}
		b.sheets[len(b.sheets)-1].add(b.line, b.row)
		b.line += b.repeats
	}
	return nil
}

// readData takes a cell's value, with the text of any elements that format parts of it.
func (b *xmlBook) readData(kind string) error {
	var text strings.Builder
	for depth := 1; depth > 0; {
		token, err := b.decoder.Token()
		if err != nil {
			return err
		}
		switch part := token.(type) {
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
		case xml.CharData:
			text.Write(part)
		}
	}
	b.row = place(b.row, b.column, b.spell(kind, strings.TrimSpace(text.String())))
	return nil
}

// spell leaves a value that is not of its stated type as text, as the exporter wrote it.
func (b *xmlBook) spell(kind, text string) string {
	switch kind {
	case "Boolean":
		return cmp.Or(map[string]string{"0": "FALSE", "1": "TRUE"}[text], text)
	case "Number":
		if value, err := strconv.ParseFloat(text, 64); err == nil {
			return spellNumber(value, b.kinds[b.style], b.from1904)
		}
	case "DateTime":
		if at, err := time.Parse("2006-01-02T15:04:05", text); err == nil {
			return spellNumber(b.serial(at), max(b.kinds[b.style], dateOrTime), false)
		}
	}
	return text
}

// serial counts days from 1900. A time of day is written with the date on which the
// workbook's count begins.
func (b *xmlBook) serial(at time.Time) float64 {
	const secondsPerDay, firstOf1904 = 86400, 1462
	days := (float64(at.Unix()-serialDay(0).Unix()) + float64(at.Nanosecond())/1e9) / secondsPerDay
	switch {
	case days >= 1 && days < 3:
		return days - 1
	case b.from1904 && days >= firstOf1904 && days < firstOf1904+2:
		return days - firstOf1904
	}
	return days
}
