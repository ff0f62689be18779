package xls

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"retime/internal/format/xls/xlstest"
)

var roomy = Limits{Sheets: 100, Cells: 1 << 20, Strings: 1 << 20}

func TestEveryCellEqualsXlrd(t *testing.T) {
	cells := 0
	for _, want := range xlstest.Read(t, append(xlstest.Real(t), xlstest.Seeded(t, 6)...)) {
		data, err := os.ReadFile(want.Path)
		if err != nil {
			t.Fatal(err)
		}
		book, err := Read(data, roomy)
		if err != nil || book.From1904 != want.From1904 || len(book.Sheets) != len(want.Sheets) {
			t.Fatalf("%s: other sheets or dates than xlrd's: %v", want.Path, err)
		}
		for i, sheet := range want.Sheets {
			if book.Sheets[i].Name != sheet.Name {
				t.Errorf("%s: sheet %q, want %q", want.Path, book.Sheets[i].Name, sheet.Name)
			}
			compareCells(t, want.Path, book.Sheets[i].Cells, sheet.Cells)
			cells += len(sheet.Cells)
		}
	}
	t.Logf("%d cells", cells)
}

func compareCells(t *testing.T, path string, got []Cell, want []xlstest.Cell) {
	t.Helper()
	got = slices.DeleteFunc(got, func(c Cell) bool { return !c.IsNumber && c.Text == "" })
	if len(got) != len(want) {
		t.Fatalf("%s: %d cells, want %d", path, len(got), len(want))
	}
	for i, source := range want {
		cell := Cell{Row: uint16(source.Row), Column: uint16(source.Column), Format: uint16(source.Format)}
		switch value := source.Value.(type) {
		case float64:
			cell.IsNumber, cell.Number = true, value
		case string:
			cell.Text = value
		case bool:
			cell.Text = strings.ToUpper(fmt.Sprint(value))
		}
		if got[i] != cell {
			t.Fatalf("%s: got %+v, want %+v", path, got[i], cell)
		}
	}
}

// pack lays fields out as the format does. An int takes two bytes.
func pack(fields ...any) []byte {
	var out []byte
	for _, field := range fields {
		switch value := field.(type) {
		case string:
			field = []byte(value)
		case int:
			field = uint16(value)
		}
		out, _ = binary.Append(out, binary.LittleEndian, field)
	}
	return out
}

func rec(kind int, fields ...any) []byte {
	body := pack(fields...)
	return pack(kind, len(body), body)
}

func wide(text string) []uint16 { return utf16.Encode([]rune(text)) }

func begin(kind int) []byte { return rec(recBOF, 0x0600, kind, make([]byte, 12)) }

// stream makes a workbook of one sheet.
func stream(globals, cells []byte) []byte {
	front := func(start int) []byte {
		return pack(begin(0x05), globals, rec(recBoundSheet, uint32(start), 0, "\x01\x00S"), rec(recEOF))
	}
	return pack(front(len(front(0))), begin(0x10), cells, rec(recEOF))
}

const (
	sector           = 512
	tableAt, entryAt = sector, 2*sector + 128 // the chains, and the stream's entry in the directory
)

// compound puts a stream of up to 4096 bytes in a compound file: the header, then a
// sector of chains, one of directory and eight of the stream.
func compound(name string, content []byte) []byte {
	const end, free, size = uint32(0xFFFFFFFE), uint32(0xFFFFFFFF), 4096
	padded := func(data []byte, size int, with byte) []byte {
		return append(data, bytes.Repeat([]byte{with}, size-len(data))...)
	}
	entry := func(name, kind string, child, start, size uint32) []byte {
		return pack(padded(pack(wide(name)), 64, 0), 2*len(name)+2, kind, "\x01", free, free, child, make([]byte, 36), start, uint64(size))
	}
	return pack(
		padded(pack(compoundSignature, "\xa1\xb1\x1a\xe1", make([]byte, 16), 0x3E, 3, 0xFFFE, 9, 6, make([]byte, 10),
			[]uint32{1, 1, 0, size, end, 0, end, 0, 0}), sector, 0xFF),
		padded(pack([]uint32{0xFFFFFFFD, end, 3, 4, 5, 6, 7, 8, 9, end}), sector, 0xFF),
		padded(pack(entry("Root Entry", "\x05", 1, end, 0), entry(name, "\x02", free, 2, size)), sector, 0),
		padded(content, size, 0))
}

// byHand has what xlwt never writes, laid out from [MS-XLS].
func byHand() []byte {
	formula := func(column int, result any) []byte { return rec(recFormula, 1, column, 0, result, make([]byte, 8)) }
	return stream(pack(
		// Text that turns wide, then narrow; a pair of surrogates split; runs and phonetics that run on.
		rec(recSST, uint32(4), uint32(4), 6, "\x00ab"),
		rec(recContinue, "\x01", wide("北道")),
		rec(recContinue, "\x00\xe7d", 2, "\x01", 0xD83D),
		rec(recContinue, "\x01", 0xDEA6, 2, "\x0c", 1, uint32(6), "xy", 0),
		rec(recContinue, 0, "pho"),
		rec(recContinue, "net", 4, "\x00"),
		rec(recContinue, "\x00last"),
	), pack(
		formula(0, 2.5),
		formula(1, "\x00\x00\x00\x00\x00\x00\xff\xff"), rec(0x04BC, 0), rec(recString, 4, "\x00te"), rec(recContinue, "\x00xt"),
		formula(2, "\x01\x00\x01\x00\x00\x00\xff\xff"),
		formula(3, "\x02\x00\x07\x00\x00\x00\xff\xff"),
		rec(recLabelSST, 0, 0, 0, uint32(0)), rec(recLabelSST, 0, 1, 0, uint32(1)),
		rec(recLabelSST, 0, 2, 0, uint32(2)), rec(recLabelSST, 0, 3, 0, uint32(3)),
		begin(0x20), rec(recNumber, 0, 0, 0, 99.0), rec(recEOF),
		rec(recLabel, 2, 0, 0, 2, "\x01", wide("Łó")), rec(recRString, 2, 1, 0, 1, "\x00r", 1, uint32(0)),
		rec(recMulRK, 3, 0, 0, uint32(0x3FF00000), 0, uint32(0x3FF00001), 0, uint32(0xFFFFFFF6), 0, uint32(1234<<2|3), 3),
	))
}

func TestRecordsLaidOutByHand(t *testing.T) {
	for _, data := range [][]byte{byHand(), compound("Workbook", byHand()), compound("WORKBOOK", byHand())} {
		book, err := Read(data, roomy)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, cell := range book.Sheets[0].Cells {
			if cell.IsNumber {
				cell.Text = fmt.Sprint(cell.Number)
			}
			got = append(got, cell.Text)
		}
		if want := "ab北道çd 🚦 xy last 2.5 text TRUE #DIV/0! Łó r 1 0.01 -3 12.34"; strings.Join(got, " ") != want {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}

func TestChartSheetHasNoCells(t *testing.T) {
	data := bytes.Replace(stream(nil, rec(recNumber, 0, 0, 0, 1.0)), begin(0x10), begin(0x20), 1)
	if book, err := Read(data, roomy); err != nil || len(book.Sheets[0].Cells) != 0 {
		t.Errorf("got %+v, %v", book, err)
	}
}

func TestSoundWorkbooksThatAreRefused(t *testing.T) {
	for name, c := range map[string]struct {
		data []byte
		want error
	}{
		"password":      {compound("Workbook", stream(rec(recFilePass, 1), nil)), ErrEncrypted},
		"xlsx password": {compound("EncryptedPackage", nil), ErrEncrypted},
		"Excel 95":      {compound("Book", rec(recBOF, 0x0500, 5, 0, 0)), ErrOld},
		"Excel 4":       {rec(0x0409, 0, 0x10, 0), ErrOld},
		"Excel 3":       {rec(0x0209, 0, 0x10, 0), ErrOld},
		"Excel 2":       {rec(0x0009, 2, 0x10), ErrOld},
	} {
		if _, err := Read(c.data, roomy); !Is(c.data) || !errors.Is(err, c.want) {
			t.Errorf("%s gave %v", name, err)
		}
	}
}

func TestDamageIsNamed(t *testing.T) {
	patched := func(at int, value uint32) []byte {
		data := compound("Workbook", byHand())
		binary.LittleEndian.PutUint32(data[at:], value)
		return data
	}
	for i, c := range []struct {
		data []byte
		want string
	}{
		{patched(tableAt+4*4, 3), "loop"},
		{patched(tableAt+4*2, 2), "loop"},
		{patched(tableAt+4*1, 1), "cycle"},
		{patched(entryAt+68, 1), "damaged"},
		{patched(entryAt+120, 0xFFFFFFF0), "breaks off"},
		{compound("WordDocument", nil), "not a workbook"},
		{stream(rec(recSST, uint32(0), uint32(0xFFFFFFFF)), rec(recLabelSST, 4, 0, 0, uint32(0))), "a text of row 5 is missing"},
		{stream(rec(recSST, uint32(1), uint32(1), 0xFFFF, "\x00a"), nil), "too short"},
		{stream(nil, rec(recNumber, 0, 0, 0)), "too short"},
		{stream(nil, rec(recMulRK, 0, 0, 0, uint32(2), 7)), "do not fit"},
		{stream(nil, rec(recFormula, 0, 0, 0, uint64(0xFFFF)<<48)), "formula in row 1"},
		{stream(rec(recBoundSheet, uint32(0), 0, "\x01\x00T"), nil), "not where"},
	} {
		if _, err := Read(c.data, roomy); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("case %d gave %v, want %s", i, err, c.want)
		}
	}
	for _, limits := range []Limits{{0, 99, 99}, {99, 13, 99}, {99, 99, 3}} {
		if _, err := Read(byHand(), limits); !strings.Contains(fmt.Sprint(err), "over the limit") {
			t.Errorf("%+v gave %v", limits, err)
		}
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	for _, data := range [][]byte{byHand(), compound("Workbook", byHand())} {
		for size := range data {
			if _, err := Read(data[:size], roomy); err == nil {
				t.Fatalf("%d of %d bytes were read as a workbook", size, len(data))
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(byHand())
	f.Add(compound("Workbook", byHand()))
	f.Fuzz(func(t *testing.T, data []byte) {
		book, err := Read(data, roomy)
		if err != nil {
			return
		}
		cells := 0
		for _, sheet := range book.Sheets {
			cells += len(sheet.Cells)
		}
		if cells > len(data) {
			t.Errorf("%d cells came of %d bytes", cells, len(data))
		}
	})
}
