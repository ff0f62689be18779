package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"retime/internal/format/files"
	"retime/timing"
)

const (
	maxUnzipped = 64 << 20
	maxSheets   = 1000
	// serialTag comes before the serial number of a cell that is shown as a date or time.
	serialTag = "\ue000"
	// withTime follows it where both are shown, so that a midnight keeps its time.
	withTime = "\ue001"
	// noFormat is the id of no format at all. General would round to ten digits.
	noFormat = -1
)

func parseWorkbook(name string, data []byte, only string) (sheets []*Sheet, err error) {
	// excelize indexes by numbers found in the file, and can panic on a damaged one.
	defer func() {
		if cause := recover(); cause != nil {
			sheets, err = nil, timing.Problem("%s: the workbook is damaged: %v", name, cause)
		}
	}()
	book, err := openWorkbook(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	defer func() { _ = book.Close() }() // only read

	if len(book.GetSheetList()) > maxSheets {
		return nil, timing.Problem("%s: is over the limit of %d sheets", name, maxSheets)
	}
	room := &room{maxRows, maxCells, maxText}
	for _, title := range book.GetSheetList() {
		if only != "" && Key(title) != Key(only) {
			continue
		}
		sheet := &Sheet{File: name, Name: clean(title), mark: '.'}
		if err := sheet.fill(book, title, room); err != nil {
			return nil, fmt.Errorf("%s: %w", sheet, err)
		}
		sheets = append(sheets, sheet)
	}
	if len(sheets) == 0 && only != "" {
		return nil, noSuchSheet(name, only, book.GetSheetList())
	}
	if len(sheets) == 0 {
		return nil, timing.Problem("%s: is not an xlsx workbook; save it as .xlsx or CSV", name)
	}
	return sheets, nil
}

func noSuchSheet(name, only string, titles []string) error {
	return timing.Problem("%s: has no sheet %q; its sheets are %q", name, only, titles)
}

func openWorkbook(data []byte) (*excelize.File, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, timing.Problem("the workbook is damaged: %w", err)
	}
	// The stated sizes can be trusted: archive/zip fails on reading past them.
	var size uint64
	for _, part := range archive.File {
		if size += min(part.UncompressedSize64, maxUnzipped+1); size > maxUnzipped {
			return nil, timing.Problem("is over the limit of %d MiB once unzipped", maxUnzipped>>20)
		}
	}
	for _, part := range archive.File {
		if err := screenPart(part); err != nil {
			return nil, fmt.Errorf("%.60q: %w", part.Name, err)
		}
	}
	book, err := excelize.OpenReader(bytes.NewReader(data),
		excelize.Options{UnzipSizeLimit: maxUnzipped, UnzipXMLSizeLimit: maxUnzipped})
	if err != nil {
		return nil, timing.Problem("is not a readable xlsx workbook: %w", err)
	}
	return book, plainFormats(book)
}

// screenPart bounds the parts that excelize decodes. It holds all but the sheets as structs,
// and takes a sheet that breaks off for a shorter one.
func screenPart(part *zip.File) error {
	folder, name := path.Split(strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/")))
	most := 500_000
	switch {
	case path.Ext(name) != ".xml" && path.Ext(name) != ".rels", name == "calcchain.xml":
		return nil
	case folder == "xl/worksheets/":
		most = maxCells
	case name == "sharedstrings.xml":
		most = 2 * maxRows
	case !slices.Contains([]string{"", "_rels/", "xl/", "xl/_rels/", "xl/theme/"}, folder):
		return nil
	}
	content, err := part.Open()
	if err != nil {
		return timing.Problem("the workbook is damaged: %w", err)
	}
	data := make([]byte, part.UncompressedSize64)
	if _, err := io.ReadFull(content, data); err != nil {
		return timing.Problem("the workbook is damaged: %w", err)
	}
	markup, err := files.ScreenXML(data)
	switch {
	case err != nil:
		return err
	case markup.Elements > most:
		return timing.Problem("is over the limit of %d XML elements", most)
	case markup.Open != 0 && !files.IsWide(data):
		return timing.Problem("the workbook is damaged: this part breaks off")
	}
	return nil
}

var (
	formatLiteral = regexp.MustCompile(`"[^"]*"|\\.|_.|\[[^\]hms][^\]]*\]|\[magenta\]|general`)
	dateLetters   = "ymdhs"
)

// numberKind is what a cell's format says that its number is.
type numberKind int

const (
	plain numberKind = iota
	percentage
	dateOrTime
	dateAndTime
)

// kindOfFormat goes by a format's code, or by its id if it is built in (ECMA-376 part 1, 18.8.30).
func kindOfFormat(id int, code string) numberKind {
	code = formatLiteral.ReplaceAllString(strings.ToLower(code), "")
	switch {
	case id == 22, strings.Contains(code, "h") && strings.Contains(code, "d"):
		return dateAndTime
	case id >= 14 && id <= 22, id >= 45 && id <= 47, strings.ContainsAny(code, dateLetters):
		return dateOrTime
	case id == 9, id == 10, strings.Contains(code, "%"):
		return percentage
	}
	return plain
}

// plainFormats replaces the number formats, so that no digit is lost to rounding and no
// date depends on the locale in which it was shown.
func plainFormats(book *excelize.File) error {
	if book.Styles == nil || book.Styles.CellXfs == nil {
		return nil
	}
	styles := len(book.Styles.CellXfs.Xf)
	custom := map[int]string{}
	if book.Styles.NumFmts != nil {
		for _, f := range book.Styles.NumFmts.NumFmt {
			custom[f.NumFmtID] = f.FormatCode
		}
	}
	var ids []*int
	for _, code := range []string{`"` + serialTag + `"0.0000000000`, `0.0000%`, `"` + serialTag + withTime + `"0.0000000000`} {
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &code})
		if err != nil {
			return err
		}
		ids = append(ids, book.Styles.CellXfs.Xf[style].NumFmtID)
	}
	for i := range styles {
		style := &book.Styles.CellXfs.Xf[i]
		if style.NumFmtID == nil {
			continue
		}
		switch kindOfFormat(*style.NumFmtID, custom[*style.NumFmtID]) {
		case dateAndTime:
			style.NumFmtID = ids[2]
		case dateOrTime:
			style.NumFmtID = ids[0]
		case percentage:
			style.NumFmtID = ids[1]
		case plain:
			style.NumFmtID = new(noFormat)
		}
	}
	return nil
}

func (s *Sheet) fill(book *excelize.File, title string, room *room) error {
	props, err := book.GetWorkbookProps()
	if err != nil {
		return err
	}
	from1904 := props.Date1904 != nil && *props.Date1904
	rows, err := book.Rows(title)
	if err != nil {
		return err
	}
	for line := 1; rows.Next(); line++ {
		cells, err := rows.Columns()
		if err != nil {
			return err
		}
		if err := room.take(cells); err != nil {
			return err
		}
		for i, cell := range cells {
			if sign, serial, tagged := strings.Cut(cell, serialTag); tagged {
				cells[i] = serialText(sign+serial, from1904)
			}
		}
		s.add(line, cells)
	}
	return rows.Close()
}

// serialText spells a spreadsheet's count of days as an ISO date, a time or both.
func serialText(text string, from1904 bool) string {
	const lastSerial = 2958466 // the year 10000
	sign, digits, timed := strings.Cut(text, withTime)
	text = sign + digits
	serial, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return text
	}
	if !(serial >= 0 && serial < lastSerial) { // no date, whatever its format says
		return spellNumber(serial, plain, from1904)
	}
	days, part := math.Modf(serial)
	if from1904 && days > 1 {
		days += 1462
	}
	at := serialDay(int(days)).Add(time.Duration(math.Round(part*86400e3)) * time.Millisecond)
	switch {
	case serial < 2: // times filled down a column run on past midnight
		return at.Format("15:04:05.999")
	case part == 0 && !timed:
		return at.Format(time.DateOnly)
	}
	return at.Round(time.Second).Format(time.DateTime)
}

func serialDay(serial int) time.Time { return time.Date(1899, 12, 30+serial, 0, 0, 0, 0, time.UTC) }
