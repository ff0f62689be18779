package logfile

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"retime/internal/field/events"
	"retime/internal/rule"
	"retime/internal/testenv"
)

func listed(log *events.Log) (rows []string) {
	for _, s := range log.Signals() {
		s.Each(func(t events.Time, code, parameter int) {
			rows = append(rows, fmt.Sprint(s.ID(), " ", t.Clock().Format("2006-01-02 15:04:05.000"), " ", code, " ", parameter))
		})
	}
	return rows
}

// folder writes pairs of a name and a content.
func folder(t testing.TB, pairs ...string) string {
	root := filepath.Join(t.TempDir(), "logs")
	for pair := range slices.Chunk(pairs, 2) {
		path := filepath.Join(root, pair[0])
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(pair[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return root
}

func readText(t *testing.T, content string, o Options) ([]string, Notes, error) {
	log, notes, err := Read(t.Context(), []string{filepath.Join(folder(t, "log.csv", content), "log.csv")}, o)
	if err != nil {
		return nil, notes, err
	}
	return listed(log), notes, nil
}

func zipped(text string) string {
	var b bytes.Buffer
	w, _ := gzip.NewWriterLevel(&b, gzip.BestSpeed)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return b.String()
}

// The counts are those of the corpus's README.
func TestRealFiles(t *testing.T) {
	for name, want := range map[string][3]int{
		"econolite.dat": {1914, 71, 307}, "econolite.datZ": {275, 12, 35}, "maxtime.xml": {3001, 93, 245},
		"maxtime-unordered.xml.gz": {10001, 0, 4977}, "7115-events.csv.gz": {15214, 99, -1},
	} {
		log, notes, err := Read(t.Context(), []string{testenv.Corpus(t, "data/events/utah/"+name)}, Options{})
		if err != nil || len(notes.Findings) > 0 {
			t.Fatal(name, err, notes)
		}
		codes := map[int]int{}
		log.Signals()[0].Each(func(_ events.Time, code, _ int) { codes[code]++ })
		if got := log.Signals()[0].Read(); got != want[0] || codes[1] != want[1] || want[2] >= 0 && codes[82] != want[2] {
			t.Errorf("%s: %d events, %d greens, %d ons; want %v", name, got, codes[1], codes[82], want)
		}
		if rows := listed(log); name == "econolite.dat" && !strings.Contains(rows[len(rows)-1], "2024-02-21 11:28:41.600") {
			t.Errorf("the last event is %s", rows[len(rows)-1])
		}
	}
}

const (
	header = "SignalID,Timestamp,EventCode,EventParam\n"
	rows   = "7,2024-05-13 15:00:02.1,82,3\n7,2024-05-13 15:00:04.0,1,12\n"
	dat    = "5-13-2024 15:00:00.0,Version #:,3\n5-13-2024 15:00:00.0,ECON.dat\n5-13-2024 15:00:00.0,Intersection #:,7\n" +
		"5-13-2024 15:00:00.0,IP Address:,127.0.0.1\n5-13-2024 15:00:00.0,MAC Address:,0\n" +
		"5-13-2024 15:00:00.0,Controller Data Log Beginning:,5/13/2024,15:00:00.0\n5-13-2024 15:00:00.0,Phases in use:,2\n"
	records = "\x52\x03\x00\x15\x01\x0c\x00\x28"
	maxTime = `<EventResponses><EventResponse><Description><IntersectionNumber>7</IntersectionNumber></Description>
<Event ID="1" TimeStamp="5-13-2024 15:00:02.1" EventTypeID="82" Parameter="3"/>
<Event ID="2" TimeStamp="5-13-2024 15:00:04.0" EventTypeID="1" Parameter="12"/></EventResponse></EventResponses>`
)

var twoEvents = []string{"7 2024-05-13 15:00:02.100 82 3", "7 2024-05-13 15:00:04.000 1 12"}

func timed(first, second string) string {
	return header + "7," + first + ",82,3\n7," + second + ",1,12\n"
}

func layouts() map[string]string {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(header + rows)
	return map[string]string{
		"no header": rows, "gzip": zipped(header + rows), "UTF-16": wide, "dat": dat + records, "XML": maxTime,
		"CR": strings.ReplaceAll(header+rows, "\n", "\r"), "CRLF": byteOrderMark + strings.ReplaceAll(header+rows, "\n", "\r\n"),
		"exponent":      header + strings.Replace(rows, ",82,", ",8.2E+01,", 1),
		"no last break": strings.TrimSpace(header + rows),
		"SQL Server":    "SignalID\tTimestamp\tEventCode\tEventParam\n-----\t---\t--\t--\n007  \t2024-05-13 15:00:02.1000000\t  82\t3\n007\t2024-05-13 15:00:04.0000000\t1\t12\n\n(2 rows affected)\n",
		"Brazil":        "Título\nDeviceId;TimeStamp;EventId;Parameter;Nota\n7,0;13/05/2024 15:00:02,1;82,0;3;\"a;b\"\n7,0;13/05/2024 15:00:04,0;1;12;\n",
		"joined":        header + "7,5/13/2024 15:00:2.1,82,3\n" + byteOrderMark + "\"Event Parameter\",EventCode,Location Id,Timestamp\n\"12\",1,7.0,\"5/13/2024 15:00:04\"\n",
		"date apart":    "Date,Time,Signal,Code,Param\n5/13/2024,15:00:02.1,7,82,3\n5/13/2024,15:00:04.0,7,1,12\n",
		"decoded":       "Timestamp,Event Type,Parameter\n5-13-2024 15:00:00.0,,Version #,3\n5-13-2024 15:00:00.0,,Intersection#,7\n5-13-2024 15:00:00.0,,Phases in use,1,2\n5-13-2024 15:00:02.1,82,3\n5-13-2024 15:00:04.0,1,12\n",
		"decoded dat":   dat + "5-13-2024 15:00:02.1,82,3\n5-13-2024 15:00:04.0,1,12\n",
		"zone":          timed("2024-05-13T15:00:02.099999999Z", "2024-05-13T15:00:04-07:00"),
		"PM":            timed("5/13/2024 3:00:02.1 PM", "5/13/24 3:00:04 pm"),
		"tenths":        timed("17156124021", "17156124040"),
		"serial":        timed("45425.6250243056", "45425.6250462963"),
	}
}

func TestLayouts(t *testing.T) {
	for name, content := range layouts() {
		got, notes, err := readText(t, content, Options{})
		if err != nil || !slices.Equal(got, twoEvents) || len(notes.Findings) > 0 {
			t.Errorf("%s: %q, %v, %v", name, got, notes, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	packed := zipped(header + rows)
	for _, c := range [][2]string{
		{timed("59:50.8", "59:51.0"), "log.csv:2: the time \"59:50.8\" has lost its date"},
		{"7,00:02.1,82,3\n", "lost its date"},
		{timed("5/13/2024 15:00", "5/13/2024 15:00"), "lost its seconds"},
		{header + strings.Repeat("7,5/13/2024 15:00:02,82,3\n", 20), "no time has tenths"},
		{timed("45425.62502", "45425.62505"), "no time has tenths"},
		{timed("1.71561E+10", "1.71561E+10"), "no time has tenths"},
		{timed("5/13/2024 15:00:02.1", "14/5/2024 15:00:02.1"), "change places"},
		{timed("2024-12-05 23:59:58.1", "13/05/2024 00:00:02.1"), "change places"},
		{header + rows + strings.Repeat(rows[:29], rowsOfXLS-3), "last row"},
		{"PK\x03\x04", "workbook"},
		{header + rows + "7,2024-05-13 15:00:02.1,82\n" + rows, "log.csv:4: the row has 3 values"},
		{header + rows + "7,2024-05-13 15:00:02,1,82,3\n", "has 5 values"},
		{header + rows + "7,2024-05-13 24:00:02.1,82,3\n", "not a date and time"},
		{header + rows + ",2024-05-13 15:00:02.1,82,3\n", "not a signal"},
		{header + rows + "7,2024-05-13 15:00:02.1,NULL,3\n", "not a whole number"},
		{header + rows + "#REF!,########,82,3\n", "not a date and time"},
		{"a,b,c,d\n" + rows, "no header"},
		{header, "no events"},
		{"", "no events"},
		{header + strings.Repeat("7", 3*longestLine), "longer than"},
		{packed[:len(packed)-5], "cut short"},
		{zipped(header + strings.Repeat("\n", 2*spareBytes)), "other than events"},
		{maxTime[:len(maxTime)-30], "cut short"},
		{"<EventResponses>" + strings.Repeat("<a>", 99), "deeper"},
		{"<EventResponses>" + strings.Repeat("a", 2*longestLine), "longer than"},
		{dat + records + dat + records, "one head"},
		{"PAR1\xff\xff\xff\x7fPAR1", "unsound"},
	} {
		if _, _, err := readText(t, c[0], Options{}); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.90q: %v, want %q", c[0], err, c[1])
		}
	}
}

func TestLastEventCutShort(t *testing.T) {
	for _, content := range []string{
		header + rows + "7,2024-05-13 15:0", header + rows + "7,2024-05-13 15:00:05.0,82,", dat + records + "\x52\x03",
		"Code,Param,Signal,Time\n82,3,7,2024-05-13 15:00:02.1\n1,12,7,2024-05-13 15:00:04.0\n1,2,7,2024-05-13 15:00:1",
	} {
		got, notes, err := readText(t, content, Options{})
		if !slices.Equal(got, twoEvents) || len(notes.Findings) != 1 || notes.Findings[0].Rule != rule.LogCutShort {
			t.Errorf("%q: %q, %v, %v", content, got, notes, err)
		}
	}
}

func TestOrderOfDayAndMonth(t *testing.T) {
	for _, c := range [][4]string{
		{"3/4/2024 8:00:00.1", "3/4/2024 9:00:00.1", "", "2024-03-04"},
		{"3/4/2024 8:00:00.1", "3/4/2024 9:00:00.1", "dmy", "2024-04-03"},
		{"3/4/2024 8:00:00.1", "13/4/2024 9:00:00.1", "", "2024-04-03"},
		{"3/4/2024 23:59:59.1", "4/4/2024 0:00:00.1", "", "2024-04-03"},
		{"3/4/2024 23:59:59.1", "3/5/2024 0:00:00.1", "", "2024-03-04"},
	} {
		got, _, err := readText(t, timed(c[0], c[1]), Options{Dates: c[2]})
		if err != nil || len(got) != 2 || !strings.Contains(got[0], c[3]) {
			t.Errorf("%q: %q, %v", c, got, err)
		}
	}
	root := folder(t, "a", header+"7,12/5/2024 23:59:59.1,1,2\n", "b", header+"7,13/5/2024 8:00:00.1,1,2\n")
	if log, _, err := Read(t.Context(), []string{root}, Options{}); err != nil || !strings.Contains(listed(log)[0], "2024-05-12") {
		t.Errorf("a later file did not settle the order: %v", err)
	}
}

func TestSignalsOfFilesThatNameNone(t *testing.T) {
	siemens := "127.0.0.1\n\n5/13/2024 15:00:02.1,82,3\n\n"
	at := func(address string) string { return strings.Replace(dat, "#:,7", "#:,"+address, 1) + records }
	root := folder(t, "0601/a.csv", siemens, "4895_ECON_2024.dat", at("0.0.0.0"), "2024-05-13.csv", siemens,
		"a.dat", at("127.0.0.9"), "05/ECON_2024_05_13.dat", at("127.0.0.9"), "c.dat", at("0.0.0.0"), "notes.txt", "none")
	log, notes, err := Read(t.Context(), []string{root}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	var ids []string
	for _, s := range log.Signals() {
		ids = append(ids, s.ID())
	}
	if !slices.Equal(ids, []string{"c", "601", "4895", "127.0.0.9", "2024-05-13"}) || len(notes.Files) != 6 || len(notes.Findings) != 1 {
		t.Errorf("%q, %v", ids, notes)
	}
	root = folder(t, "a.dat", at("127.0.0.8"), "b.dat", at("127.0.0.9"))
	if _, _, err := Read(t.Context(), []string{root}, Options{Signal: "7"}); err == nil {
		t.Error("two controllers became one signal")
	}
}

func TestNumberedEventsKeepTheirOrder(t *testing.T) {
	once := "82,3,5/13/2024 15:00:02.5,1\n81,3,5/13/2024 15:00:02.1,2\n81,3,5/13/2024 15:00:02.1,2\n82,3,5/13/2024 15:00:02.5,3\n"
	got, _, err := readText(t, "EventCode,Param,DateTime,MsgIdx\n"+once+once+"81,3,5/13/2024 15:00:01.0,4\n", Options{Signal: "7"})
	var seconds []string
	for _, row := range got {
		seconds = append(seconds, row[19:25])
	}
	if want := strings.Repeat("02.500 02.501 02.501 02.502 ", 2) + "01.000"; strings.Join(seconds, " ") != want {
		t.Errorf("%q, %v", seconds, err)
	}
}

func TestEconoliteTenthsWrap(t *testing.T) {
	// 65,530 tenths are 1:49:13.0; then 65,536 + 4, and a step back to 65,535.
	got, _, err := readText(t, dat+"\x01\x02\xff\xfa\x01\x02\x00\x04\x01\x02\xff\xff", Options{})
	if want := "[7 2024-05-13 16:49:13.000 1 2 7 2024-05-13 16:49:14.000 1 2 7 2024-05-13 16:49:13.500 1 2]"; fmt.Sprint(got) != want {
		t.Errorf("%q, %v", got, err)
	}
}

// fuzz checks that a reader, reached by how its files start, ends with events or an error.
func fuzz(f *testing.F, start string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(strings.TrimPrefix(seed, start))
	}
	f.Fuzz(func(t *testing.T, rest string) {
		r, in := newReader(t.Context(), Options{}, false), strings.NewReader(start+rest)
		if err := r.content("log", io.NewSectionReader(in, 0, in.Size()), in); err == nil && len(r.log.Signals()) == 0 {
			t.Error("neither events nor an error")
		}
	})
}

func FuzzCSV(f *testing.F)       { fuzz(f, "", slices.Sorted(maps.Values(layouts()))...) }
func FuzzMaxTime(f *testing.F)   { fuzz(f, "<EventResponses>", maxTime) }
func FuzzEconolite(f *testing.F) { fuzz(f, dat[:32], dat+records) }
