package utdf

import (
	"fmt"
	"strings"
)

// line is one row of the file, and where it lies in the text. encoding/csv cannot stand
// in here: it loses the positions that writing a plan back needs, and splits the many
// rows that nothing reads.
type line struct {
	text   string // without its line end
	at     int    // the offset of text
	number int
}

// scanner cuts a text into rows. A quoted cell may span lines.
type scanner struct {
	text      string
	delimiter byte
	lineEnd   byte
	at        int
	number    int
}

func newScanner(text string) *scanner {
	s := &scanner{text: text, delimiter: findDelimiter(text), lineEnd: '\n'}
	if strings.Count(text, "\r") > 2*strings.Count(text, "\n") {
		s.lineEnd = '\r'
	}
	s.at = len(text) - len(strings.TrimPrefix(text, "\ufeff"))
	return s
}

// findDelimiter takes what follows the first header's first cell.
func findDelimiter(text string) byte {
	const head = 1 << 16
	_, after, found := strings.Cut(strings.ToUpper(text[:min(len(text), head)]), "RECORDNAME")
	if i := strings.IndexAny(after, ",;\t|\n"); found && i >= 0 && after[i] != '\n' {
		return after[i]
	}
	return ','
}

func (s *scanner) next() (line, bool) {
	if s.at >= len(s.text) {
		return line{}, false
	}
	s.number++
	l := line{at: s.at, number: s.number}
	end := s.endOfLine(s.at)
	if strings.IndexByte(s.text[s.at:end], '"') >= 0 {
		end = s.endOfQuoted(end)
		s.number += strings.Count(s.text[s.at:end], string(s.lineEnd))
	}
	l.text = strings.TrimRight(s.text[s.at:end], "\r")
	s.at = end + 1
	return l, true
}

func (s *scanner) endOfLine(from int) int {
	if i := strings.IndexByte(s.text[from:], s.lineEnd); i >= 0 {
		return from + i
	}
	return len(s.text)
}

// endOfQuoted moves the end of a row past line ends within quotes.
func (s *scanner) endOfQuoted(end int) int {
	for at := s.at; at < end; {
		at += cellLength(s.text[at:], end-at, s.delimiter)
		if at > end {
			end = s.endOfLine(at)
		}
		at++
	}
	return end
}

// cellLength measures the cell at the start of text. Only a quoted cell may pass limit.
// Synchro quotes nothing, so a quote that is not closed at the end of a cell is plain text.
func cellLength(text string, limit int, delimiter byte) int {
	from := 0
	for from < limit && text[from] == ' ' {
		from++
	}
	if from < limit && text[from] == '"' {
		if n := quotedLength(text[from:], delimiter); n > 0 {
			return from + n
		}
	}
	for from < limit && text[from] != delimiter {
		from++
	}
	return from
}

// quotedLength measures a well-formed quoted cell, or returns zero.
func quotedLength(text string, delimiter byte) int {
	for at := 1; ; at++ {
		i := strings.IndexByte(text[at:], '"')
		if i < 0 {
			return 0
		}
		at += i + 1
		if at < len(text) && text[at] == '"' {
			continue
		}
		for at < len(text) && text[at] == ' ' {
			at++
		}
		if at == len(text) || text[at] == delimiter || text[at] == '\r' || text[at] == '\n' {
			return at
		}
		return 0
	}
}

// cutCell returns the first cell as written, and what follows its delimiter.
func cutCell(text string, delimiter byte) (cell, rest string, more bool) {
	n := cellLength(text, len(text), delimiter)
	if n == len(text) {
		return text, "", false
	}
	return text[:n], text[n+1:], true
}

// splitCells appends the cells of a row as written.
func splitCells(cells []string, text string, delimiter byte) []string {
	for more := true; more; {
		var cell string
		cell, text, more = cutCell(text, delimiter)
		cells = append(cells, cell)
	}
	return cells
}

// content strips a cell of its padding and quotes.
func content(cell string) string {
	if cell == "" || cell[0] > '"' && cell[len(cell)-1] > '"' && cell[0]|cell[len(cell)-1] < 0x80 {
		return cell
	}
	cell = strings.TrimSpace(cell)
	if len(cell) >= 2 && cell[0] == '"' && cell[len(cell)-1] == '"' {
		cell = strings.TrimSpace(strings.ReplaceAll(cell[1:len(cell)-1], `""`, `"`))
	}
	return cell
}

// excerpt quotes users' text for a message.
func excerpt(text string) string { return fmt.Sprintf("%.40q", text) }
