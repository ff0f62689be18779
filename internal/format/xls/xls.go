// Package xls reads the stored values of an Excel 97-2003 workbook (BIFF8), as
// Microsoft's [MS-XLS] lays it out.
package xls

import (
	"bytes"
	"cmp"
	"slices"

	"retime/timing"
)

// The workbooks that are sound but are not read.
var (
	ErrEncrypted = timing.Problem("is encrypted; open it in a spreadsheet, remove its password and any protection of the workbook, and save it again, or save the sheet as CSV")
	ErrOld       = timing.Problem("is a workbook of Excel 95 or older; open it in a spreadsheet and save it as .xlsx or CSV")
)

var errCutShort = damaged("it breaks off")

func damaged(format string, args ...any) error {
	return timing.Problem("the workbook is damaged: %s; get another copy, or see whether a spreadsheet can open it and save it as .xlsx", timing.Say(format, args...))
}

// Book is a workbook.
type Book struct {
	// Sheets has the hidden ones too. A chart has no cells.
	Sheets []Sheet
	// From1904 says that dates count from 1904, not 1900.
	From1904 bool
	// Formats has the codes of the number formats that are not built in, by id.
	Formats map[int]string
}

// Sheet holds its cells by row and then column, without the blank ones.
type Sheet struct {
	Name  string
	Cells []Cell
}

// Cell is a value, or the stored result of a formula. Rows and columns count from zero.
type Cell struct {
	Row, Column uint16
	Format      uint16 // the id of a number's format
	IsNumber    bool
	Number      float64
	Text        string // also TRUE, FALSE, or an error such as #DIV/0!
}

// Limits bound a workbook.
type Limits struct{ Sheets, Cells, Strings int }

// Is reports whether a file starts as a workbook of any version before xlsx does.
func Is(data []byte) bool { return bytes.HasPrefix(data, []byte(compoundSignature)) || isBare(data) }

// isBare recognises records outside a compound file, as Excel 2 to 4 and some exporters
// write them: a short BOF record, whose second byte gives the version.
func isBare(data []byte) bool {
	const shortest, longest = 4, 20
	kind, body, _, ok := split(data)
	if !ok || len(body) < shortest || len(body) > longest {
		return false
	}
	// Excel 2's kind is also a tab in UTF-16, but no text has its size next.
	return kind == recBOF || kind == 0x0409 || kind == 0x0209 || kind == 0x0009 && len(body) < '\t'
}

// reader holds what the sheets of a workbook share.
type reader struct {
	Book
	limits  Limits
	cells   int
	strings []string
	styles  []uint16 // the number format of each cell style
	starts  []int64  // where each sheet begins in the stream
}

// Read reads a workbook.
func Read(data []byte, limits Limits) (*Book, error) {
	stream := data
	if !isBare(data) {
		var err error
		if stream, err = workbookStream(data); err != nil {
			return nil, err
		}
	}
	b := &reader{Book: Book{Formats: map[int]string{}}, limits: limits}
	r := &record{rest: stream}
	if err := b.readGlobals(r); err != nil {
		return nil, err
	}
	// Taking the sheets in the order of the stream reads no byte twice, whatever they claim.
	order := make([]int, len(b.Sheets))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(b.starts[i], b.starts[j]) })
	for _, i := range order {
		sheet, start := &b.Sheets[i], b.starts[i]
		if start < int64(len(stream)-len(r.rest)) || start > int64(len(stream)) {
			return nil, damaged("sheet %q is not where it is said to be", sheet.Name)
		}
		r.rest = stream[start:]
		if err := b.readSheet(r, sheet); err != nil {
			return nil, timing.Problem("sheet %q: %w", sheet.Name, err)
		}
	}
	return &b.Book, nil
}

func (b *reader) readGlobals(r *record) error {
	const biff8, globals = 0x0600, 0x0005
	switch {
	case !isBare(r.rest) || !r.next():
		return damaged("it does not begin as a workbook does")
	case r.kind != recBOF || r.u16() != biff8:
		return ErrOld
	case r.u16() != globals:
		return timing.Problem("is a lone sheet without its workbook; open it in a spreadsheet and save it as .xlsx or CSV")
	}
	for r.next() {
		switch r.kind {
		case recEOF:
			return nil
		case recFilePass:
			return ErrEncrypted
		case recDate1904:
			b.From1904 = r.u16() == 1
		case recFormat:
			id := r.u16()
			b.Formats[id] = r.text(r.u16())
		case recXF:
			r.skip(2) // the font
			b.styles = append(b.styles, uint16(r.u16()))
		case recBoundSheet:
			b.listSheet(r)
		case recSST:
			b.readStrings(r)
		}
		switch {
		case r.short:
			return damaged("a record of kind %#04x is too short", r.kind)
		case len(b.Sheets) > b.limits.Sheets:
			return timing.Problem("is over the limit of %d sheets", b.limits.Sheets)
		case len(b.strings) > b.limits.Strings:
			return timing.Problem("is over the limit of %d different texts", b.limits.Strings)
		}
	}
	return errCutShort
}

func (b *reader) listSheet(r *record) {
	const visualBasic = 6 // a module, which has no records
	start := r.u32()
	r.skip(1) // whether it is hidden
	kind := r.u8()
	name := r.text(r.u8())
	if kind != visualBasic {
		b.Sheets = append(b.Sheets, Sheet{Name: name})
		b.starts = append(b.starts, int64(start))
	}
}

// readStrings reads the shared strings. Some writers overstate their number, which does
// no harm unless a cell asks for one that is not there.
func (b *reader) readStrings(r *record) {
	r.skip(4) // how often they are used
	for left := r.u32(); left > 0 && !r.short && len(b.strings) <= b.limits.Strings; left-- {
		if len(r.body) == 0 && !r.continues() {
			r.short = false
			return
		}
		b.strings = append(b.strings, r.text(r.u16()))
	}
}
