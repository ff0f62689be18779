package report

import (
	"bytes"
	"encoding/csv"
	"image"
	"image/jpeg"
	"image/png"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"retime/internal/job"
	"retime/internal/view"
	"retime/internal/view/diagram"
	"retime/internal/view/locale"
	"retime/internal/view/sheet"
)

// week is a synthetic study. Signal b has no timing for pm, and runs free in am.
const week = `version: 1
standard: contran
units: metric
periods:
  - {id: pm, pattern: 2, start: "16:00", days: [mon, tue, wed, thu, fri]}
  - {id: am, pattern: 1, start: "06:30", days: [mon, tue, wed, thu, fri]}
  - {id: am, start: "09:00", days: [sat]}
  - {id: night, mode: flash, start: "23:00"}
  - {id: holiday, mode: free}
intersections:
  - id: a
    approaches:
      - {id: EB, name: Rua Um, speed: 40, clear_distance: 10, lanes: [{turns: TR, count: 2, phases: [A]}]}
      - {id: SB, name: Rua Dois, speed: 40, clear_distance: 10, lanes: [{turns: T, count: 1, phases: [B]}]}
    crossings: [{id: x, leg: W, length: 7, phases: [B]}]
    phases: [{id: A}, {id: B}]
    stages: [A, B]
    volumes: {am: {EBT: 900, EBR: 80, SBT: 300}, pm: {EBT: 500, EBR: 20, SBT: 400}}
    timing: {am: {cycle: 70, offset: 5, splits: {A: 40, B: 30}}, pm: {cycle: 60, offset: 9, splits: {A: 30, B: 30}}}
  - id: b
    control: actuated
    approaches:
      - {id: EB, from: a, length: 200, speed: 40, clear_distance: 10, lanes: [{turns: T, count: 2, phases: [A]}]}
      - {id: NB, speed: 40, clear_distance: 10, lanes: [{turns: T, count: 1, phases: [B]}]}
    phases: [{id: A}, {id: B}]
    stages: [A, B]
    volumes: {am: {EBT: 900, NBT: 300}, pm: {EBT: 500, NBT: 400}}
    timing: {am: {cycle: 70, splits: {A: 40, B: 30}}}
corridors: [{id: c, name: Avenida Central, intersections: [a, b]}]
`

// open writes a study and a file named logo beside it.
func open(t *testing.T, source string, logo []byte, choice job.Choice) *job.Job {
	t.Helper()
	folder := t.TempDir()
	for name, data := range map[string][]byte{"week.yaml": []byte(source), "logo": logo} {
		if err := os.WriteFile(filepath.Join(folder, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(folder, "week.yaml")
	s, err := job.Read(path, choice)
	if err != nil {
		t.Fatal(err)
	}
	j, err := job.Choose(s, path, choice)
	if err != nil {
		t.Fatal(err)
	}
	return j
}

func portuguese(t *testing.T) diagram.Notation {
	t.Helper()
	n := metric
	var err error
	if n.Printer, err = locale.New("pt-BR"); err != nil {
		t.Fatal(err)
	}
	return n
}

func pageOf(t *testing.T, j *job.Job, n diagram.Notation) string {
	t.Helper()
	built, err := Build(InputOf(j, n))
	if err != nil {
		t.Fatal(err)
	}
	return string(built.HTML)
}

var tags = regexp.MustCompile(`(?s)<style>.*?</style>|<[^>]*>`)

// rowsAfter returns the first table after an id, with a bar before each cell.
func rowsAfter(page, id string) string {
	_, rest, _ := strings.Cut(page, `id="`+id+`"`)
	_, rest, _ = strings.Cut(rest, "<tbody>")
	rest, _, _ = strings.Cut(rest, "</table>")
	return tags.ReplaceAllString(strings.ReplaceAll(rest, "<td", "|<td"), "")
}

func TestReportHoldsTheWeek(t *testing.T) {
	page := pageOf(t, open(t, week, nil, job.Choice{}), metric)
	for id, want := range map[string]string{
		"schedule": `
|Mon-Fri|06:30|am|1|Runs its plan|Running free: b.
||16:00|pm|2|Runs its plan|
||23:00|night||Flashes|
|Sat|09:00|am|1|Runs its plan|Running free: b.
||23:00|night||Flashes|
|Sun|23:00|night||Flashes|
|No start given||holiday||Runs free|`,
		"s1":      "\n|EB|520|980\n|T|500|900\n|R|20|80\n|SB|400|300\n|T|400|300\n|All|920|1280",
		"periods": "\n|a|pm|60|9|",
	} {
		if got := rowsAfter(page, id); !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %s\nwant %s", id, got, want)
		}
	}
	if !strings.Contains(rowsAfter(page, "periods"), "\n||am|70|5|") || strings.Count(page, `aria-label="Sketch of`) != 2 {
		t.Error("a junction's periods do not stand together, or it is not sketched once")
	}
	for _, link := range regexp.MustCompile(`href="#([^"]*)"`).FindAllStringSubmatch(page, -1) {
		if strings.Count(page, ` id="`+link[1]+`"`) != 1 {
			t.Errorf("the link to %s has no single target", link[1])
		}
	}
	front, _, _ := strings.Cut(page, "</header>")
	for _, want := range []string{"<h1>Avenida Central</h1>", `<dt>Date</dt><dd class="blank">`, "second-hand", "Approved by"} {
		if !strings.Contains(front, want) {
			t.Errorf("the cover lacks %s", want)
		}
	}
	if one := pageOf(t, open(t, week, nil, job.Choice{Period: "am"}), metric); !strings.Contains(rowsAfter(one, "schedule"), "|pm|2|Runs its plan|Its plan is not in this report.") {
		t.Error("the schedule does not say that a period's plan is missing")
	}
}

func TestTitleIsNoFileName(t *testing.T) {
	for name, want := range map[string]string{"week": "Avenida Central", "grand-ave-am": "Avenida Central", "Week": "Week", "Centro-Sul": "Centro-Sul"} {
		if got := InputOf(open(t, week+"name: "+name, nil, job.Choice{}), metric).Title; got != want {
			t.Errorf("a study named %s has the title %s, want %s", name, got, want)
		}
	}
}

func TestDatesTakeTheReadersOrderOnlyIfISO(t *testing.T) {
	for typed, want := range map[string]string{"2026-03-04": "04/03/2026", "3/4/2026": "3/4/2026", "março de 2026": "março de 2026"} {
		page := pageOf(t, open(t, week+"project: {number: 07.10, date: "+typed+"}", nil, job.Choice{}), portuguese(t))
		if !strings.Contains(page, "<dd>"+want+"</dd>") || !strings.Contains(page, "<dd>07.10</dd>") {
			t.Errorf("%s is not shown as %s, or the number changed", typed, want)
		}
	}
}

func TestLogosAreKnownByContent(t *testing.T) {
	var asPNG, asJPEG bytes.Buffer
	picture := image.NewGray(image.Rect(0, 0, 40, 40))
	if png.Encode(&asPNG, picture) != nil || jpeg.Encode(&asJPEG, picture, nil) != nil {
		t.Fatal("no pictures")
	}
	const svg = `<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>`
	const prologue = "\ufeff" + `<?xml version="1.0" encoding="iso-8859-1"?><!-- drawn --><!DOCTYPE svg [<!ENTITY e "x">]>`
	for _, c := range []struct{ name, data, want string }{
		{"logo", asPNG.String(), `<img class="logo" src="data:image/png;base64,iVBOR`},
		{"./logo", asJPEG.String(), `src="data:image/jpeg;base64,`},
		{"logo", svg, `src="data:image/svg&#43;xml;base64,`},
		{"logo", prologue + svg, `src="data:image/svg&#43;xml;base64,`},
		{"logo", svg[:50], "not a whole"},
		{"logo", asPNG.String()[:45], "not a whole"},
		{"logo", "<html>" + svg + "</html>", "not a whole"},
		{"logo", "", "not a whole"},
		{"logo", svg + strings.Repeat(" ", 2<<20), "limit of 2 MB"},
		{"other.png", "", `no file "other.png"`},
		{".", "", "no file"},
		{`..\logo`, "", "within the study's folder"},
		{"/logo", "", "within the study's folder"},
	} {
		built, err := Build(InputOf(open(t, week+"project: {logo: '"+c.name+"'}", []byte(c.data), job.Choice{}), metric))
		var got string
		if err != nil {
			got = err.Error()
		} else {
			got = string(built.HTML)
		}
		if !strings.Contains(got, c.want) || strings.Contains(got, "<script") {
			t.Errorf("%s holding %.30q: got %.120q, want %s", c.name, c.data, got, c.want)
		}
	}
}

// sheetsOf returns the rows of the CSV file and of the workbook, in which no cell may be a formula.
func sheetsOf(t *testing.T, j *job.Job, p *locale.Printer) (table [][]string, workbook []string) {
	t.Helper()
	data, err := sheet.CSV(view.TimingSheets(j), locale.English())
	if err == nil {
		table, err = csv.NewReader(bytes.NewReader(data)).ReadAll()
	}
	if err == nil {
		data, err = sheet.XLSX(view.TimingSheets(j), p)
	}
	if err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = book.Close() }()
	for _, name := range book.GetSheetList() {
		rows, _ := book.GetRows(name)
		for r, row := range rows {
			workbook = append(workbook, strings.Join(row, "|"))
			for c := range row {
				cell, _ := excelize.CoordinatesToCellName(c+1, r+1)
				if formula, _ := book.GetCellFormula(name, cell); formula != "" {
					t.Errorf("%s %s is the formula %s", name, cell, formula)
				}
			}
		}
	}
	return table, workbook
}

func TestSheetsHoldEachControllersSchedule(t *testing.T) {
	table, workbook := sheetsOf(t, open(t, week+"project: {client: City}", nil, job.Choice{}), locale.English())
	for _, want := range []string{
		"Client|City", "Streets|EB Rua Um|SB Rua Dois, [x] across Rua Um", "Mon-Fri|06:30|am|1|Runs its plan", "Sun|23:00|night||Flashes",
		"a||Mon-Fri|16:00|pm|2|Runs its plan", "b||Mon-Fri|16:00|pm|2|Not in these sheets", "b||Sat|09:00|am||Runs free",
	} {
		if !slices.Contains(workbook, want) {
			t.Errorf("the workbook has no row %s", want)
		}
	}
	const released = 39 // columns that scripts already read
	want := []string{"SB Rua Dois, [x] across Rua Um", "Mon-Fri 06:30 | Sat 09:00",
		"Mon-Fri 06:30 am (Pattern 1) | Mon-Fri 16:00 pm (Pattern 2) | Mon-Fri 23:00 night (Flashes) | Sat 09:00 am (Pattern 1) | Sat 23:00 night (Flashes) | Sun 23:00 night (Flashes)"}
	if len(table) != 7 || table[0][0] != "Junction" || table[0][released-1] != "Offset to first flashing hand" || !slices.Equal(table[4][released:released+len(want)], want) {
		t.Errorf("got %q", table)
	}
}

func TestSheetsSayWhatIsKnownOfPeriodsWithoutAPlan(t *testing.T) {
	source := strings.Replace(week, "[{id: A}, {id: B}]", "[{id: A, max_green: 50, in_period: {holiday: {max_green: 35}}}, {id: B}]", 1)
	table, workbook := sheetsOf(t, open(t, source, nil, job.Choice{}), locale.English())
	for _, want := range []string{"Maximum green, free in holiday|35", "no maximum green for period holiday (phases: B)", "which heads flash"} {
		if !strings.Contains(strings.Join(workbook, "\n"), want) {
			t.Errorf("the workbook lacks %s", want)
		}
	}
	if got := table[1][len(table[1])-2:]; got[0] != "holiday 35" || !strings.Contains(got[1], "(phases: B)") {
		t.Errorf("the table has %q", got)
	}
}

func TestTheCoverSaysThatIntervalsByPeriodCannotBeProgrammed(t *testing.T) {
	differing := strings.Replace(week, "{id: B}]", "{id: B, min_green: 12, in_period: {pm: {min_green: 14}}}]", 1)
	for source, want := range map[string]bool{week: false, differing: true} {
		cover, _, _ := strings.Cut(pageOf(t, open(t, source, nil, job.Choice{}), metric), "Prepared by")
		if got := strings.Contains(cover, "cannot be programmed"); got != want {
			t.Errorf("said: %v, want %v", got, want)
		}
	}
}

func TestProjectAndStreetsStayText(t *testing.T) {
	const text = `=1+1<img src=x onerror=a()>`
	source := strings.NewReplacer("Rua Um", "'"+text+"'", "Avenida Central", "'"+text+"'", "id: night", "id: '=2+2<img>'").Replace(week) +
		strings.ReplaceAll("project: {client: T, name: T, number: T, engineer: T, date: T}", "T", "'"+text+"'")
	j := open(t, source, nil, job.Choice{})
	page := pageOf(t, j, metric)
	if strings.Contains(page, "<img") || strings.Count(page, "<dd>=1&#43;1&lt;img src=x onerror=a()&gt;</dd>") != 4 {
		t.Error("the cover does not show the project as it was typed")
	}
	table, workbook := sheetsOf(t, j, locale.English())
	if !slices.Contains(workbook, "Engineer|"+text) {
		t.Error("the workbook does not show the project as it was typed")
	}
	for _, cell := range slices.Concat(table...) {
		if strings.HasPrefix(cell, "=") {
			t.Errorf("the CSV file has the formula %s", cell)
		}
	}
}

func TestPortugueseHasNoEnglish(t *testing.T) {
	english := regexp.MustCompile(`(?i:\b(?:the|and|of|with|period|phase|cycle|split|green|lanes?|free|flash|night|holiday|am|pm|mon|sun)\b)|\b[NSEW]B[LTR]?\b`)
	j := open(t, week, nil, job.Choice{})
	_, workbook := sheetsOf(t, j, portuguese(t).Printer)
	for _, line := range slices.Concat(workbook, tags.Split(pageOf(t, j, portuguese(t)), -1)) {
		if word := english.FindString(line); word != "" {
			t.Errorf("%q in %q", word, line)
		}
	}
}
