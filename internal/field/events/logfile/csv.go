package logfile

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"retime/internal/field/events"
	"retime/internal/format/table"
	"retime/timing"
)

const (
	longestLine = 64 << 10
	mostTitles  = 50 // lines above the header
	separators  = ",;\t|"
	// A spreadsheet drops the rows after its last.
	rowsOfXLS, rowsOfXLSX = 1 << 16, 1 << 20
)

// csvFile reads a log in text. Rows in the usual form take [csvFile.plainRow], and all others [csvFile.anyLine].
type csvFile struct {
	*source
	separator byte
	layout    layout
	roles     []role // by column; nil until the layout is known
	titles    int
	headed    bool // a line above looks like a header that is not understood
	cells     [][]byte
	joined    []byte
	recent    [1 << recentBits]recentSignal
}

func (s *source) csv(in io.Reader) error {
	if s.buffer == nil {
		s.buffer = make([]byte, 2*longestLine)
	}
	f := &csvFile{source: s}
	held := 0
	for {
		n, err := io.ReadAtLeast(in, s.buffer[held:], 1)
		text := s.buffer[:held+n]
		if errors.Is(err, io.EOF) {
			return f.finish(text)
		}
		if err != nil {
			return err
		}
		// A last CR waits, since its LF may be still to come.
		whole := bytes.LastIndexAny(bytes.TrimSuffix(text, []byte("\r")), "\r\n") + 1
		if err := f.lines(text[:whole]); err != nil {
			return err
		}
		held = copy(s.buffer, text[whole:])
		if held > longestLine && f.roles == nil {
			return unknownFormat()
		}
		if held > longestLine {
			s.line++
			return timing.Problem("a line or tag is longer than the limit of %d KiB", longestLine>>10)
		}
	}
}

// lines reads whole lines.
func (f *csvFile) lines(text []byte) error {
	for i := 0; i < len(text); i++ {
		f.line++
		end, err := f.plainRow(text, i)
		if end == 0 {
			end = i + bytes.IndexAny(text[i:], "\r\n")
			err = f.anyLine(text[i:end])
		}
		if err != nil {
			return err
		}
		i = end
		if text[i] == '\r' && i+1 < len(text) && text[i+1] == '\n' {
			i++
		}
	}
	return nil
}

// finish reads what follows the last line break, which may be a row that is cut short.
func (f *csvFile) finish(rest []byte) error {
	if len(rest) > 0 {
		f.line++
		ended := rest[len(rest)-1] == '\r'
		if !ended && f.rows > 0 && f.isCut(rest) {
			f.cutShort()
		} else if err := f.anyLine(rest); err != nil {
			return err
		}
	}
	switch {
	case f.roles == nil && f.titles > 0:
		f.line = 0
		return noColumns()
	case f.line == rowsOfXLS || f.line == rowsOfXLSX:
		return timing.Problem("the log ends at a spreadsheet's last row, so the rest was probably cut off; give the original file")
	}
	return nil
}

// isCut judges a last line without a line break. A parameter that has lost a digit cannot be told.
func (f *csvFile) isCut(line []byte) bool {
	line = bytes.Trim(line, padding)
	if isFiller(line) {
		return false
	}
	if !f.split(line, f.separator) || len(f.cells) <= slices.Max(f.layout[:]) {
		return true
	}
	calendar, clock := *f.order, f.clock
	defer func() { *f.order, f.clock = calendar, clock }()
	f.dates = nil
	_, _, err := f.values()
	switch last := len(f.cells) - 1; {
	case err != nil:
		return !errors.Is(err, errDayFirst)
	case last == f.layout[ofTime]:
		return clock.coarse == "" && f.coarse != ""
	case last == f.layout[ofSignal]:
		return f.spellings[string(f.cells[last])] == nil
	}
	return false
}

const padding = " \r\x1a" + byteOrderMark

var footer = regexp.MustCompile(`^"?(\(\d+ (row|linha)[^,;]*\)|Completion time:|Hor.{1,2}rio de conclus)`)

// isFiller reports whether a line is blank, a rule or what a database prints under its rows.
func isFiller(line []byte) bool {
	if len(line) > 0 && line[0]-'0' <= 9 {
		return false
	}
	return len(bytes.TrimLeft(line, separators+`-+" `)) == 0 || footer.Match(line)
}

func (f *csvFile) anyLine(line []byte) error {
	line = bytes.Trim(line, padding)
	if isFiller(line) {
		return nil
	}
	if f.roles == nil {
		return f.opening(line)
	}
	if !f.split(line, f.separator) {
		return timing.Problem("a quotation mark is not closed")
	}
	t, numbers, err := f.values()
	if err != nil {
		if f.preamble() || f.header(line) {
			return nil
		}
		return err
	}
	var signal *events.Recorder
	if column := f.layout[ofSignal]; column >= 0 {
		signal, err = f.signal(f.cells[column])
	} else {
		signal, err = f.ownSignal()
	}
	if err != nil {
		return err
	}
	return f.add(signal, t, numbers[ofCode], numbers[ofParameter], numbers[ofNumber])
}

// values reads the cells of a row, but for its signal.
func (f *csvFile) values() (t events.Time, numbers [ofNothing]int, err error) {
	if len(f.cells) > len(f.roles) || len(f.cells) <= slices.Max(f.layout[:]) {
		return 0, numbers, timing.Problem("the row has %d values, and should have %d", len(f.cells), len(f.roles))
	}
	numbers[ofNumber] = unnumbered
	for _, r := range [...]role{ofCode, ofParameter, ofNumber} {
		if f.layout[r] < 0 {
			continue
		}
		numbers[r], err = integer(f.cells[f.layout[r]])
		if err != nil {
			return 0, numbers, err
		}
	}
	cell := f.cells[f.layout[ofTime]]
	if hour := bytes.IndexByte(cell, ':'); f.layout[ofDate] >= 0 && hour >= 0 && hour <= len("23") {
		f.joined = append(append(append(f.joined[:0], f.cells[f.layout[ofDate]]...), ' '), cell...)
		cell = f.joined
	}
	t, err = f.parse(cell)
	return t, numbers, err
}

// integer reads a whole number, which may be written as 82.0.
func integer(cell []byte) (int, error) {
	size, negative := bytes.CutPrefix(cell, []byte("-"))
	n, end := digits(size, 0)
	rest := size[end:]
	if len(rest) > 1 && (rest[0] == '.' || rest[0] == ',') {
		rest = bytes.TrimLeft(rest[1:], "0")
	}
	if bytes.Contains(rest, []byte("+")) { // 8.2E+01; a larger number may have lost digits
		x, err := strconv.ParseFloat(string(cell), 64)
		if err == nil && x == float64(int16(x)) {
			return int(x), nil
		}
	}
	if end == 0 || len(rest) > 0 {
		return 0, timing.Problem("%.40q is not a whole number", cell)
	}
	if negative {
		return -n, nil
	}
	return n, nil
}

// split fills cells, without the empty ones at the end. It reports whether every quote is closed.
func (f *csvFile) split(line []byte, separator byte) bool {
	f.cells = f.cells[:0]
	start, filled, quoted := 0, 0, false
	for i := 0; i <= len(line); i++ {
		switch {
		case i < len(line) && line[i] == '"':
			// Within a cell that does not start with one, it is only a sign for inches.
			quoted = !quoted && bytes.TrimLeft(line[start:], " ")[0] == '"'
		case i == len(line) || line[i] == separator && !quoted:
			cell := bytes.TrimSpace(bytes.Trim(bytes.TrimSpace(line[start:i]), `"`))
			f.cells = append(f.cells, cell)
			if len(cell) > 0 {
				filled = len(f.cells)
			}
			start = i + 1
		}
	}
	f.cells = f.cells[:filled]
	return !quoted
}

// opening reads a line above the first event, or the first event of a file without a header.
func (f *csvFile) opening(line []byte) error {
	if f.header(line) {
		return nil
	}
	wide := false
	for _, separator := range []byte(separators) {
		f.split(line, separator)
		if f.preamble() {
			return nil
		}
		if l, found := f.bareLayout(); found && !f.headed {
			f.use(l, separator, len(f.cells))
			f.assume(timing.Say("a log without a header is read as signal (if there are four columns), time, code, parameter"))
			return f.anyLine(line)
		}
		wide = wide || len(f.cells) > 2 && !isAddress.Match(line)
	}
	f.headed = f.headed || wide
	f.titles++
	if f.titles > mostTitles {
		f.line = 0
		return noColumns()
	}
	return nil
}

var (
	isAddress = regexp.MustCompile(`\d+\.\d+\.\d+\.\d+`)
	likeATime = regexp.MustCompile(`^(\d[^:]*:\d\d?[:.,]?.*|\d{11}|\d{5}[.,]\d+|\d[.,]\d+[eE]\+\d+)$`)
	headLabel = regexp.MustCompile(`^(version|intersection|ip address|ip$|mac|controller data log|phases in use)| (dat|datz|csv)$`)
)

// bareLayout recognises the two orders that logs without a header have.
func (f *csvFile) bareLayout() (layout, bool) {
	first := min(len(f.cells)-3, 1)
	if first < 0 || !likeATime.Match(f.cells[first]) {
		return layout{}, false
	}
	_, notCode := integer(f.cells[first+1])
	_, notParameter := integer(f.cells[first+2])
	l := layout{ofSignal: first - 1, ofTime: first, ofCode: first + 1, ofParameter: first + 2, ofNumber: -1, ofDate: -1}
	return l, notCode == nil && notParameter == nil
}

// preamble takes a line that a decoder puts above the events, such as "time,,Intersection#,601".
func (f *csvFile) preamble() bool {
	if len(f.cells) < 2 || !likeATime.Match(f.cells[0]) || f.roles != nil && f.layout[ofSignal] >= 0 {
		return false
	}
	cells := f.cells[1:]
	if len(cells[0]) == 0 {
		cells = cells[1:]
	}
	label := table.Key(string(cells[0]))
	if strings.HasPrefix(label, "intersection") && len(cells) > 1 {
		f.state(decoded(cells[1]))
	}
	return headLabel.MatchString(label)
}

// header takes a line that names the columns. Files that were joined have several.
func (f *csvFile) header(line []byte) bool {
	const mostColumns = 500
	for _, separator := range []byte(separators) {
		f.split(line, separator)
		names := make([]string, min(len(f.cells), mostColumns))
		for i := range names {
			names[i] = decoded(f.cells[i])
		}
		if l, complete := layoutOf(names); complete {
			if f.roles == nil {
				f.doubtColumns(l, names)
			}
			f.use(l, separator, len(f.cells))
			return true
		}
	}
	return false
}

func (f *csvFile) use(l layout, separator byte, columns int) {
	f.layout, f.separator = l, separator
	f.roles = slices.Repeat([]role{ofNothing}, columns)
	for r, column := range l {
		if column >= 0 {
			f.roles[column] = role(r)
		}
	}
}
