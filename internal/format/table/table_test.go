package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

var runColumns = []Column{
	{Name: "run", Also: []string{"viagem"}, Required: true},
	{Name: "travel time", Also: []string{"tempo de percurso"}, Required: true},
}

func travelTimes(data string, o Options) ([]float64, error) {
	sheets, err := Parse("runs.csv", []byte(data), o)
	if err != nil {
		return nil, err
	}
	table, err := sheets[0].Table(runColumns...)
	if err != nil {
		return nil, err
	}
	var times []float64
	for _, r := range table.Records {
		value, err := r.Number("travel time", 0, 5000)
		if err != nil {
			return nil, err
		}
		times = append(times, value)
	}
	return times, nil
}

func TestOneTableSavedManyWays(t *testing.T) {
	for name, data := range map[string]string{
		"plain":          "run,travel time\na,12.5\nb,1200\n",
		"brazilian":      "Relat\xf3rio, mar\xe7o\r\n\r\nViagem;Tempo de percurso (s)\r\na;12,5\r\nb;1.200\r\nTotal;1.212,5\r\n",
		"tabs":           "\xef\xbb\xbfRUN\tTravel_Time\t\ra\t12.5\t\r\t\t\rb\t1,200\t\r",
		"quoted":         "\"run\", \"travel time\"\n\"a\nfirst\", \"12,5\"\nb, =\"1200\"",
		"separator line": "sep=|\nrun|travel time\n-|(s)\na|1.25e1\nrun|travel time\nb|１２００\n",
		"split header":   "Run,Travel\n,time\na,12.5\nb,1200\n",
		"fenced":         "```csv\nrun,travel time\na,12.5\nb,1200\n```\n",
	} {
		if got, err := travelTimes(data, Options{}); err != nil || !slices.Equal(got, []float64{12.5, 1200}) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for data, want := range map[string]string{
		"":                                  "runs.csv: the file is empty",
		"run,speed\na,1\n":                  `no column "travel time"`,
		"run,travel time\n":                 "runs.csv:1: there are no rows",
		"run,travel time\n\na,NaN\n":        `runs.csv:3: travel time: "NaN" is not a number`,
		"run,travel time\na,0x10\n":         "is not a number",
		"run,travel time\na,1e999\n":        "is not a number",
		"run,travel time\na,-1\n":           "not between 0 and 5000",
		"run,travel time\na,12,5\n":         "column without a name",
		"run;travel time\na;1.200\n":        "--decimal",
		"run,travel time\n\"a,1\nb,2\n":     "runs.csv:2: a quotation mark",
		"run,viagem,travel time\na,b,1\n":   "both give the run",
		"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1.": "save it as .xlsx",
		"PK\x03\x04 cut short":              "damaged",
	} {
		if _, err := travelTimes(data, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}

func TestAmbiguousNumbersAreSettled(t *testing.T) {
	if got, _ := travelTimes("run;travel time\na;1.200\n", Options{Decimal: "comma"}); !slices.Equal(got, []float64{1200}) {
		t.Errorf("by the option: got %v", got)
	}
	if got, _ := travelTimes("run;travel time\na;61.250\n", Options{}); !slices.Equal(got, []float64{61.25}) {
		t.Errorf("by the range: got %v", got)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func workbook(t testing.TB) []byte {
	book := excelize.NewFile()
	_, err := book.NewSheet("Tarde")
	must(t, err)
	dayFirst, stopwatch, red := "dd/mm/yy", "mm:ss.0", `[Red]0" days"`
	for i, c := range []struct {
		value float64
		style excelize.Style
	}{
		{46091, excelize.Style{NumFmt: 14}}, // 10 March 2026
		{46091, excelize.Style{CustomNumFmt: &dayFirst}},
		{7.25 / 24, excelize.Style{NumFmt: 18}},
		{46091 + 17.5/24, excelize.Style{NumFmt: 22}},
		{3.4 / 86400, excelize.Style{CustomNumFmt: &stopwatch}},
		{1234.56, excelize.Style{NumFmt: 3}},
		{2.5, excelize.Style{CustomNumFmt: &red}},
		{46091, excelize.Style{NumFmt: 22}},
		{0.055, excelize.Style{NumFmt: 9}},
	} {
		cell := fmt.Sprintf("%c3", 'A'+i)
		style, err := book.NewStyle(&c.style)
		must(t, err)
		must(t, book.SetCellValue("Tarde", cell, c.value))
		must(t, book.SetCellStyle("Tarde", cell, cell, style))
	}
	data, err := book.WriteToBuffer()
	must(t, err)
	return data.Bytes()
}

func TestWorkbookCellsKeepTheirValue(t *testing.T) {
	sheets, err := Parse("a.xlsx", workbook(t), Options{})
	must(t, err)
	want := []string{"2026-03-10", "2026-03-10", "07:15:00", "2026-03-10 17:30:00", "00:00:03.4", "1234.56", "2.5", "2026-03-10 00:00:00", "5.5000%"}
	if row := sheets[0].Rows[0]; len(sheets) != 1 || sheets[0].Name != "Tarde" || row.Line != 3 || !slices.Equal(row.Cells, want) {
		t.Errorf("got %d sheets, the first %+v", len(sheets), *sheets[0])
	}
	if _, err := Parse("a.xlsx", workbook(t), Options{Sheet: "noite"}); err == nil || !strings.Contains(err.Error(), "Tarde") {
		t.Errorf("a missing sheet gave %v", err)
	}
}

func TestWorkbookLimits(t *testing.T) {
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	part, err := archive.Create("xl/worksheets/sheet1.xml")
	must(t, err)
	_, err = part.Write(make([]byte, maxUnzipped+1))
	must(t, err)
	must(t, archive.Close())
	if _, err := Parse("a.xlsx", bomb.Bytes(), Options{}); err == nil || !strings.Contains(err.Error(), "64 MiB once unzipped") {
		t.Errorf("got %v", err)
	}

	book := excelize.NewFile()
	rows, err := book.NewStreamWriter("Sheet1")
	must(t, err)
	for row := 1; row <= maxCells/excelize.MaxColumns+1; row++ {
		must(t, rows.SetRow(fmt.Sprint("XFD", row), []any{1}))
	}
	must(t, rows.Flush())
	sparse, err := book.WriteToBuffer()
	must(t, err)
	if _, err := Parse("a.xlsx", sparse.Bytes(), Options{}); err == nil || !strings.Contains(err.Error(), "over the limit") {
		t.Errorf("values in the last column gave %v", err)
	}
}

func TestDates(t *testing.T) {
	show := func(d time.Time) string { return strings.TrimPrefix(d.Format(time.DateOnly), "0001-01-01") }
	for text, want := range map[string]string{ // day first | month first | what follows
		"2026-03-10T07:15:00":                "2026-03-10|2026-03-10|07:15:00",
		"03/10/2026 7:15 PM":                 "2026-10-03|2026-03-10|7:15 pm",
		"Data: 25.03.26":                     "2026-03-25||",
		"3/25/98":                            "|1998-03-25|",
		"Tuesday, March 10th, 2026":          "2026-03-10|2026-03-10|",
		"terça-feira, 10 de março de 2026":   "2026-03-10|2026-03-10|",
		"10-Fev-26":                          "2026-02-10|2026-02-10|",
		"20260310":                           "2026-03-10|2026-03-10|",
		"46091,75":                           "2026-03-10|2026-03-10|18:00:00",
		"2026-02-30":                         "",
		"07:00-07:15":                        "",
		"162253 - CR 620 Arena Dr & 12 St 1": "",
	} {
		got := ""
		if d, after, ok := ParseDate(text); ok {
			got = show(d.DayFirst) + "|" + show(d.MonthFirst) + "|" + after
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestClocks(t *testing.T) {
	for want, texts := range map[string][]string{
		"07:15+0":  {"07:15", "7:15:00", "7h15", "7h15min", "0715", "715", "715.0", "7.15", "7:15 a.m.", "0,302083333", "07:14:59.999", "07:15:00-03:00"},
		"07:00+0":  {"7h", "7.00", "700", "7 AM"},
		"19:15+0":  {"7:15 PM", "7:15p", "19:15h"},
		"00:15+0":  {"12:15 AM", "15", "0015"},
		"24:00+0":  {"24:00"},
		"07:00+15": {"07:00-07:15", "7:00 – 7:15", "7h00 às 7h15", "0700-0715", "7:00 AM to 7:15 AM", "07:00 a 07:15", "07:00:00-07:15:00"},
		"16:00+15": {"4:00-4:15 PM"},
		"11:45+15": {"11:45-12:00 PM"},
		"12:45+15": {"12:45-1:00"},
		"23:45+15": {"23:45-00:00", "23:45 - 24:00"},
		"":         {"", "Total", "25:00", "7:61", "775", "-1", "13:00 AM", "7.5"},
	} {
		for _, text := range texts {
			got := ""
			if c, ok := ParseClock(text); ok {
				got = fmt.Sprintf("%02d:%02d+%d", c.Start/60, c.Start%60, c.Length)
			}
			if got != want {
				t.Errorf("%q: got %q, want %q", text, got, want)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte("Viagem;Tempo de percurso\n10/03/2026 7h15;1.200,5\n"))
	f.Add(workbook(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = travelTimes(string(data), Options{})
		_, _, _ = ParseDate(string(data))
		if c, ok := ParseClock(string(data)); ok && (c.Start < 0 || c.Start > MinutesPerDay || c.Length < 0) {
			t.Errorf("%q is %+v", data, c)
		}
	})
}
