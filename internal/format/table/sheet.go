// Package table reads CSV, TSV, xlsx and xls files as people save them, and the numbers,
// dates, times and trade words in their cells.
package table

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"retime/internal/format/files"
	"retime/internal/format/xls"
	"retime/timing"
)

// Options settle what a file leaves ambiguous.
type Options struct {
	// Decimal is "point" or "comma". Empty takes it from the file.
	Decimal string
	// Sheet picks one sheet of a workbook by name. Empty reads all.
	Sheet string
}

// Sheet is a text file, or one sheet of a workbook. A merged cell has its text in its
// first place only, as it does once saved as CSV.
type Sheet struct {
	File string
	Name string // empty for a text file
	Rows []Row  // without the empty ones
	mark byte   // the decimal mark; zero if the file does not show it
}

// Row holds trimmed cells, without the empty ones at its end.
type Row struct {
	Line  int
	Cells []string
}

// Cell returns a cell, or "" outside the row.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Read returns the sheets of a file that hold anything. There is at least one.
func Read(path string, o Options) ([]*Sheet, error) {
	data, err := files.Read(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data, o)
}

// Parse is [Read] for a file's content, by which alone the format is recognised.
func Parse(name string, data []byte, o Options) ([]*Sheet, error) {
	mark, known := map[string]byte{"": 0, "point": '.', "comma": ','}[o.Decimal]
	if !known {
		return nil, timing.Problem("the decimal mark is point or comma, not %q", o.Decimal)
	}
	var sheets []*Sheet
	var err error
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		sheets, err = parseWorkbook(name, data, o.Sheet)
	case xls.Is(data):
		sheets, err = parseLegacy(name, data, o.Sheet)
	case bytes.HasPrefix(data, []byte("%PDF")):
		err = timing.Problem("%s: is a PDF; ask for the same sheet as .xlsx or CSV", name)
	default:
		sheets, err = parseText(name, data, o.Sheet)
	}
	if err != nil {
		return nil, err
	}
	sheets = slices.DeleteFunc(sheets, func(s *Sheet) bool { return len(s.Rows) == 0 })
	if len(sheets) == 0 {
		return nil, timing.Problem("%s: the file is empty", name)
	}
	for _, s := range sheets {
		if mark != 0 {
			s.mark = mark
		}
	}
	return sheets, nil
}

// The limits of a file, over all its sheets.
const (
	maxRows = 1 << 20 // as many as a spreadsheet holds
	// maxCells counts the empty cells too: one value in a far column costs a few bytes
	// in a workbook and thousands of cells in memory.
	maxCells   = 8 << 20
	maxRowSize = 64 << 10
	// maxText counts a workbook's shared text each time that it is used.
	maxText = 256 << 20
)

var errLongRow = timing.Problem("a row is over the limit of %d KiB", maxRowSize>>10)

// room is what a file has left of its limits.
type room struct{ rows, cells, text int }

func (r *room) take(cells []string) error {
	size := 0
	for _, cell := range cells {
		size += len(cell)
	}
	r.rows -= min(len(cells), 1)
	r.cells -= max(len(cells), 1)
	r.text -= size
	switch {
	case r.text < 0:
		return timing.Problem("is over the limit of %d MiB of text", maxText>>20)
	case r.rows < 0:
		return timing.Problem("is over the limit of %d rows", maxRows)
	case r.cells < 0:
		return timing.Problem("is over the limit of %d cells", maxCells)
	case size > maxRowSize:
		return errLongRow
	}
	return nil
}

// Head returns the rows in which a table's header may be looked for. It bounds the
// search, which is far slower than reading.
func (s *Sheet) Head() []Row {
	left := 2 * maxRowSize
	for i, row := range s.Rows {
		for _, cell := range row.Cells {
			left -= len(cell) + 1
		}
		if left < 0 {
			return s.Rows[:i+1]
		}
	}
	return s.Rows
}

func (s *Sheet) add(line int, cells []string) {
	end := 0
	for i := range cells {
		if cells[i] = clean(cells[i]); cells[i] != "" {
			end = i + 1
		}
	}
	if end > 0 {
		s.Rows = append(s.Rows, Row{line, slices.Clone(cells[:end])})
	}
}

// String names the sheet in a message.
func (s *Sheet) String() string {
	if s.Name == "" {
		return s.File
	}
	return s.File + "[" + s.Name + "]"
}

// Errorf makes an error that names a line of the sheet.
func (s *Sheet) Errorf(line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", s, line, timing.Problem(format, args...))
}

// OptionError is a fault that an option of the reader would settle. Its text names the option as a flag.
type OptionError struct{ Err error }

func (e OptionError) Error() string { return e.Err.Error() }
func (e OptionError) Unwrap() error { return e.Err }

// NeedsOption marks an error as an [OptionError].
func NeedsOption(err error) error { return OptionError{err} }

// colourCode comes with text copied from a terminal.
var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*m")

// clean leaves one line of printable text, so that a cell is safe in a terminal.
func clean(cell string) string {
	if strings.ContainsFunc(cell, func(r rune) bool { return r < ' ' || r > '~' }) {
		if strings.Contains(cell, "\x1b") {
			cell = colourCode.ReplaceAllString(cell, "")
		}
		cell = strings.Map(func(r rune) rune {
			switch {
			case unicode.IsSpace(r) || unicode.IsControl(r):
				return ' '
			case r >= '！' && r <= '～': // full-width forms
				return r - '！' + '!'
			case r == '\ufeff' || r == '\u200b' || unicode.Is(unicode.Bidi_Control, r):
				return -1
			}
			return r
		}, norm.NFC.String(cell))
		cell = strings.Join(strings.Fields(cell), " ")
	}
	cell = strings.TrimSpace(cell)
	// ="0700" is how exporters keep a spreadsheet from dropping the zero.
	if len(cell) >= 3 && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`) {
		cell = strings.TrimSpace(cell[2 : len(cell)-1])
	}
	return cell
}

// Slug makes an id of a name: easy to type, and safe as a file's.
func Slug(name string) string { return strings.Join(strings.Fields(Key(name)), "-") }

// Key reduces a name to lower-case words without accents or punctuation, for comparing.
func Key(name string) string {
	name = strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r) || r == 'º' || r == 'ª':
			return -1
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return ' '
	}, norm.NFD.String(name))
	return strings.Join(strings.Fields(name), " ")
}
