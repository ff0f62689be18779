package table

import (
	"fmt"
	"os"
	"reflect"
	"runtime"
	"strconv"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"retime/internal/format/xls/xlstest"
)

// savedAsXLSX writes what xlrd read in a workbook, formats included, as xlsx.
func savedAsXLSX(t *testing.T, source xlstest.Book) []byte {
	t.Helper()
	book := excelize.NewFile()
	must(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &source.From1904}))
	must(t, book.SetSheetName("Sheet1", source.Sheets[0].Name))
	styles := map[int]int{}
	for _, sheet := range source.Sheets {
		_, err := book.NewSheet(sheet.Name)
		must(t, err)
		for _, cell := range sheet.Cells {
			if _, made := styles[cell.Format]; !made {
				style := &excelize.Style{NumFmt: cell.Format, Font: &excelize.Font{Bold: true}}
				if firstCustom := 164; cell.Format >= firstCustom {
					style.CustomNumFmt = &cell.Code
				}
				styles[cell.Format], err = book.NewStyle(style)
				must(t, err)
			}
			at, err := excelize.CoordinatesToCellName(cell.Column+1, cell.Row+1)
			must(t, err)
			if number, isNumber := cell.Value.(float64); isNumber {
				// Excel saves every digit, where SetCellValue would cut them.
				must(t, book.SetCellDefault(sheet.Name, at, strconv.FormatFloat(number, 'G', 17, 64)))
			} else {
				must(t, book.SetCellValue(sheet.Name, at, cell.Value))
			}
			must(t, book.SetCellStyle(sheet.Name, at, at, styles[cell.Format]))
		}
	}
	data, err := book.WriteToBuffer()
	must(t, err)
	return data.Bytes()
}

func TestXLSReadsAsXLSX(t *testing.T) {
	for _, source := range xlstest.Read(t, append(xlstest.Real(t), xlstest.Seeded(t, 4)...)) {
		got, err := Read(source.Path, Options{})
		must(t, err)
		want, err := Parse(source.Path, savedAsXLSX(t, source), Options{})
		must(t, err)
		if len(got) != len(want) {
			t.Fatalf("%s has %d sheets, want %d", source.Path, len(got), len(want))
		}
		for i, sheet := range want {
			if got[i].Name != sheet.Name || len(got[i].Rows) != len(sheet.Rows) {
				t.Fatalf("%s has %d rows, want %d in %s", got[i], len(got[i].Rows), len(sheet.Rows), sheet.Name)
			}
			for k, row := range sheet.Rows {
				if !reflect.DeepEqual(got[i].Rows[k], row) {
					t.Fatalf("%s has\n%.40q, want\n%.40q on line %d", got[i], got[i].Rows[k].Cells, row.Cells, row.Line)
				}
			}
		}
	}
}

func TestCountsMayBeAHairOff(t *testing.T) {
	sheet := &Sheet{mark: '.'}
	if n, err := sheet.Count("11.9999999999999", 100); n != 12 || err != nil {
		t.Errorf("got %d, %v", n, err)
	}
	if _, err := sheet.Count("11.999", 100); err == nil {
		t.Error("a fraction is no count")
	}
}

// BenchmarkXLSTenfold reports what ten times the rows cost, as ratios. The smaller
// workbook is a day of quarter hours on three sheets.
func BenchmarkXLSTenfold(b *testing.B) {
	for _, rows := range []int{96, 960} {
		b.Run(fmt.Sprintf("%d to %d rows", rows, 10*rows), func(b *testing.B) {
			var books [2][]byte
			for i, size := range []int{rows, 10 * rows} {
				var err error
				books[i], err = os.ReadFile(xlstest.Count(b, size))
				if err != nil {
					b.Fatal(err)
				}
			}
			var seconds, allocated [2]float64
			for b.Loop() {
				for i, data := range books {
					var before, after runtime.MemStats
					runtime.ReadMemStats(&before)
					start := time.Now()
					if _, err := Parse("a.xls", data, Options{}); err != nil {
						b.Fatal(err)
					}
					seconds[i] += time.Since(start).Seconds()
					runtime.ReadMemStats(&after)
					allocated[i] += float64(after.TotalAlloc - before.TotalAlloc)
				}
			}
			b.ReportMetric(seconds[1]/seconds[0], "time-ratio")
			b.ReportMetric(allocated[1]/allocated[0], "memory-ratio")
		})
	}
}
