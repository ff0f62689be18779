package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"retime/timing"
)

var separatorLine = regexp.MustCompile(`^"?(?i:sep)=([,;\t|])"?[,;\t]*(?:\n|$)`)

func parseText(name string, data []byte, only string) ([]*Sheet, error) {
	text, err := decode(data)
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", name, err)
	case strings.HasPrefix(text, "MIME-Version:"):
		return nil, timing.Problem("%s: is a web archive; open it in a spreadsheet and save it as .xlsx or CSV", name)
	case xmlWorkbook.MatchString(head(text)):
		return parseXML2003(name, text, only)
	case isPage(text):
		return parseHTML(name, text)
	}
	return parseSeparated(name, text)
}

func parseSeparated(name, text string) ([]*Sheet, error) {
	separator := guessSeparator(text)
	if m := separatorLine.FindStringSubmatch(text); m != nil {
		separator, text = m[1][0], "\n"+text[len(m[0]):]
	}
	sheet := &Sheet{File: name}
	// The reader gets a little at a time, as it would hold any row whole, at 40 bytes to a comma.
	input, room := &io.LimitedReader{R: strings.NewReader(text)}, &room{maxRows, maxCells, maxText}
	reader := csv.NewReader(input)
	reader.Comma = rune(separator)
	reader.FieldsPerRecord = -1
	reader.LazyQuotes = true
	reader.ReuseRecord = true
	reader.TrimLeadingSpace = separator != '\t'
	for {
		from := reader.InputOffset()
		blank := len(text[from:]) - len(strings.TrimLeft(text[from:], "\n"))
		input.N = int64(blank + 2*maxRowSize)
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		line, _ := reader.FieldPos(0)
		if swallowsRows(text[from:reader.InputOffset()], cells) {
			return nil, sheet.Errorf(line, "a quotation mark is not closed where its cell ends")
		}
		if reader.InputOffset()-from > int64(blank+maxRowSize) {
			return nil, sheet.Errorf(line, "%w", errLongRow)
		}
		if err := room.take(cells); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		if !strings.HasPrefix(cells[0], "```") {
			sheet.add(line, cells)
		}
	}
	if sheet.mark = decimalMark(sheet.Rows); sheet.mark == 0 && separator == ',' {
		sheet.mark = likelyPoint
	}
	return []*Sheet{sheet}, nil
}

// swallowsRows spots a stray quotation mark, which would make one cell of the rows
// after it. A cell that rightly spans lines is in the file as CSV would write it.
func swallowsRows(raw string, cells []string) bool {
	for _, cell := range cells {
		if strings.Contains(cell, "\n") && !strings.Contains(raw, `"`+strings.ReplaceAll(cell, `"`, `""`)+`"`) {
			return true
		}
	}
	return false
}

// guessSeparator prefers another separator to the comma whenever the commas are few
// enough to be decimal marks: at most one to a cell, so two to a separator.
func guessSeparator(text string) byte {
	const sample = 1 << 16
	var count [256]int
	quoted := false
	for _, c := range []byte(text[:min(len(text), sample)]) {
		switch {
		case c == '"':
			quoted = !quoted
		case c == '\n':
			quoted = false
		case !quoted:
			count[c]++
		}
	}
	best := byte(';')
	for _, c := range []byte("\t|") {
		if count[c] > count[best] {
			best = c
		}
	}
	if count[best] > 0 && 2*count[best] >= count[','] {
		return best
	}
	return ','
}
