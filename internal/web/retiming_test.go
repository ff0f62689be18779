package web_test

import (
	"bytes"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"retime/internal/testenv"
	"retime/internal/web"
)

// written returns what a command writes to -o.
func written(t *testing.T, name string, args ...string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	output(t, append(args, "-o", path)...)
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

// finish waits for a retiming in the background, and returns the page that follows it.
func finish(t *testing.T, address string) reply {
	t.Helper()
	for done := 0.0; ; {
		r := ask(t, address, `{"action": "progress"}`)
		if r.Progress == nil {
			return ask(t, address, `{}`)
		}
		if r.Progress.Done < done || r.Progress.Done > 1 {
			t.Fatalf("the progress went from %g to %g", done, r.Progress.Done)
		}
		done = r.Progress.Done
	}
}

func TestTheWholeNetworkIsRetimedAsTheCommandsDo(t *testing.T) {
	const everything = `"view": {"scope": "network", "periods": "all"}, "background": true`
	for request, command := range map[string]string{
		`"design"`: "design",
		`"design", "options": {"webster": true, "cycle": 70, "stopPenalty": 3}`: "design --method webster --cycle 70",
		`"bands"`: "coordinate",
		`"offsets", "options": {"shortestCycle": 70, "longestCycle": 80}`: "optimize --offsets-only",
		`"optimize"`: "optimize",
		`"optimize", "options": {"shortestCycle": 70, "longestCycle": 80, "stopPenalty": 0, "unconstrained": true}`: "optimize --cycle 70:80 --stop-penalty 0 --unconstrained",
	} {
		study := variant(t, "{A: 48, B: 12}", "{A: 44, B: 16}")
		address := serve(t, study)
		ask(t, address, `{`+everything+`, "action": `+request+`}`)
		said := finish(t, address).Message
		want := written(t, "plan.yaml", append(strings.Fields(command), study)...)
		if got := ask(t, address, `{"action": "download"}`).Download; got != string(want) {
			t.Errorf("%s says %q, and gives\n%s\nbut %s writes\n%s", request, said, got, command, want)
		}
	}
}

func TestADesignKeepsALockedEditAndTheOtherPeriods(t *testing.T) {
	address := serve(t, pair())
	ask(t, address, `{"action": "change", "change": {"kind": "split", "junction": "b", "phase": "A", "value": 37}}`)
	ask(t, address, `{"view": {"junction": "b"}, "action": "lock"}`)
	r := ask(t, address, `{"view": {"junction": "b", "scope": "place", "periods": "one"}, "action": "design"}`)
	if !regexp.MustCompile(`value="37"[^>]*data-key="time A"`).MatchString(r.Regions["signal"]) {
		t.Errorf("the design says %q, and changed the locked split", r.Message)
	}
	compared := ask(t, address, `{"view": {"sheet": "compare"}}`).Regions["diagram"]
	if !strings.Contains(compared, "pm: the present timing is unchanged.") || strings.Contains(compared, "am: the present") {
		t.Errorf("the comparison is %s", compared)
	}
	plan := filepath.Join(t.TempDir(), "plan.yaml")
	must(t, os.WriteFile(plan, []byte(ask(t, address, `{"action": "download"}`).Download), 0o600))
	want := regexp.MustCompile(`(saves|adds) [\d.]+ vehicle-hours.*`).Find(output(t, "compare", pair(), plan, "--period", "am"))
	if want == nil || !strings.Contains(compared, "am: "+string(want)) {
		t.Errorf("the comparison is %s, want %s", compared, want)
	}
}

func TestASearchCanBeWatchedAndStopped(t *testing.T) {
	address := serve(t, testenv.Corpus(t, "data/utdf/us60-grand-ave-am.csv"))
	if r := ask(t, address, `{"action": "optimize", "options": {"shortestCycle": 90}}`); !r.Failed {
		t.Errorf("half a range of cycles gives %q", r.Message)
	}
	ask(t, address, `{"view": {"scope": "network"}, "action": "optimize", "background": true, "options": {"effort": 100}}`)
	if r := ask(t, address, `{"view": {"sheet": "map"}}`); r.Progress == nil || !strings.Contains(r.Regions["diagram"], "<circle") {
		t.Fatalf("the page says %q, and shows no map during the search", r.Message)
	}
	if r := ask(t, address, `{"action": "change", "change": {"kind": "cycle", "value": 150}}`); !r.Failed {
		t.Error("an edit was taken that the search would overwrite")
	}
	ask(t, address, `{"action": "stop"}`)
	r := finish(t, address)
	if r.Failed || !strings.Contains(r.Message, "Stopped early") {
		t.Errorf("stopping says %q", r.Message)
	}
	if r = ask(t, address, `{"action": "download"}`); r.Download == "" {
		t.Errorf("the best plan so far cannot be saved: %s", r.Message)
	}
}

func TestSheetsAndReportAreThoseOfTheEditedPlan(t *testing.T) {
	plan := filepath.Join(t.TempDir(), "plan.yaml")
	study := variant(t, "{A: 48, B: 12}", "{A: 44, B: 16}")
	address := serve(t, study, "-o", plan)
	if got := ask(t, address, `{"action": "csv"}`).File.Data; !bytes.Equal(got, written(t, "s.csv", "export", study, "--format", "csv")) {
		t.Errorf("the sheets of the present timing are\n%s", got)
	}
	ask(t, address, `{"action": "change", "change": {"kind": "offset", "junction": "b", "value": 33}}`)
	if page := ask(t, address, `{"action": "report"}`).File.Data; !bytes.Contains(page, []byte("not saved")) {
		t.Error("the report of unsaved work names a file")
	}
	ask(t, address, `{"action": "save"}`)
	if got := ask(t, address, `{"action": "csv"}`).File.Data; !bytes.Equal(got, written(t, "s.csv", "export", study, "--plan", plan, "--format", "csv")) {
		t.Errorf("the sheets of the plan are\n%s", got)
	}
	body := func(page []byte) []byte {
		return page[bytes.Index(page, []byte("<h2")):bytes.LastIndex(page, []byte("</table>"))]
	}
	if got := ask(t, address, `{"action": "report"}`).File.Data; !bytes.Equal(body(got), body(written(t, "r.html", "report", study, "--plan", plan))) {
		t.Error("the report is not the command's")
	}
	if book := ask(t, address, `{"action": "xlsx"}`).File; !bytes.HasPrefix(book.Data, []byte("PK")) || book.Name != "timing-sheets.xlsx" {
		t.Errorf("%s is no workbook", book.Name)
	}

	ask(t, address, `{"view": {"period": "pm"}, "action": "change", "change": {"kind": "split", "junction": "b", "phase": "B", "value": 8}}`)
	for _, format := range []string{"csv", "xlsx"} {
		if r := ask(t, address, `{"action": "`+format+`"}`); !r.Failed || r.File != nil {
			t.Errorf("an unsafe plan gives %s sheets: %q", format, r.Message)
		}
	}
	if r := ask(t, address, `{"action": "report"}`); !strings.Contains(r.Message, "not safe") || !bytes.Contains(r.File.Data, []byte("verdict unsafe")) {
		t.Errorf("the report of an unsafe plan does not say so: %q", r.Message)
	}
}

func TestThePageNamesNoFolder(t *testing.T) {
	study := variant(t)
	folder := filepath.Join(filepath.Dir(study), "plans")
	must(t, os.Mkdir(folder, 0o700))
	plan := filepath.Join(folder, "plan.yaml")
	address := serve(t, study, "-o", plan)
	for i, disturb := range []func() error{
		func() error { return nil },
		func() error { return os.WriteFile(plan, []byte("# another's\n"), 0o600) },
		func() error { return os.RemoveAll(folder) },
	} {
		must(t, disturb())
		offset := []string{"31", "32", "33"}[i]
		ask(t, address, `{"action": "change", "change": {"kind": "offset", "junction": "b", "value": `+offset+`}}`)
		r := ask(t, address, `{"action": "save"}`)
		if r.Failed != (i > 0) || strings.Contains(r.Message+r.Regions["toolbar"], filepath.Base(filepath.Dir(filepath.Dir(study)))) {
			t.Errorf("Save %d says %q", i, r.Message)
		}
	}
}

func TestATrialSpeedShortensNoYellow(t *testing.T) {
	study := variant(t, "standard: basic", "standard: mutcd", "speed: 36", "speed: 80", "yellow: 3, all_red: 1, ", "",
		"    timing:\n", "", "      am: {cycle", "# ", "      pm: {cycle", "# ")
	address := serve(t, study)
	yellows := func() string {
		return strings.Join(regexp.MustCompile(`yellow: [\d.]+`).FindAllString(ask(t, address, `{"action": "download"}`).Download, -1), " ")
	}
	ask(t, address, `{"action": "design"}`)
	designed := yellows()
	ask(t, address, `{"action": "change", "change": {"kind": "speed", "value": 20}}`)
	if r := ask(t, address, `{"action": "optimize"}`); !strings.Contains(r.Message, "retimed") || designed == "" || yellows() != designed {
		t.Errorf("%q; the yellows went from %s to %s", r.Message, designed, yellows())
	}
}

func TestAStudyWithoutSignalsBreaksNothing(t *testing.T) {
	study := filepath.Join(t.TempDir(), "study.yaml")
	must(t, os.WriteFile(study, []byte(`version: 1
standard: basic
units: metric
intersections:
  - id: a
    placeholder: true
    approaches: [{id: EB, lanes: [{turns: T, count: 1}]}]
    volumes: {am: {EBT: 600}}
`), 0o600))
	address := listen(t, web.New(configOf(t, study)))
	for _, sheet := range []string{"diagram", "map", "compare"} {
		for _, action := range strings.Fields("design bands optimize reset lock change report csv save") {
			r := ask(t, address, `{"view": {"sheet": "`+sheet+`"}, "action": "`+action+`"}`)
			if !strings.Contains(r.Regions["notices"], "nothing to time") || strings.Contains(r.Message, "runtime error") {
				t.Errorf("%s on the %s says %q and %q", action, sheet, r.Message, r.Regions["notices"])
			}
		}
	}
}

func TestTheTimingPageSpeaksPortuguese(t *testing.T) {
	study := variant(t, "    stages:", "    crossings: [{id: x, leg: E, length: 12, phases: [B]}]\n    stages:",
		"    timing:\n", "", "      am: {cycle", "# ", "      pm: {cycle", "# ", "Pair", "Par", "main", "avenida")
	address := serve(t, study, "--lang", "pt-BR")
	response, err := http.Get(address) //nolint:noctx // the test's own server
	must(t, err)
	defer func() { _ = response.Body.Close() }()
	page, err := io.ReadAll(response.Body)
	must(t, err)
	text := testenv.PageText(t, string(page))
	for _, request := range []string{
		`"action": "csv"`, `"view": {"sheet": "map"}`, `"action": "design"`, `"view": {"sheet": "map"}`, `"view": {"platoons": true}`,
		`"action": "optimize", "options": {"unconstrained": true}`, `"action": "optimize", "options": {"effort": 1e6}`,
		`"action": "design", "options": {"cycle": 1}`, `"view": {"sheet": "compare"}`, `"action": "report"`, `"action": "xlsx"`, `"action": "x"`,
		`"action": "change", "change": {"kind": "offset", "junction": "b", "value": 999}`,
		`"action": "change", "change": {"kind": "controller-offset", "junction": "b", "value": 1e9}`,
		`"action": "change", "change": {"kind": "split", "junction": "b", "phase": "B", "value": 999}`,
		`"action": "change", "change": {"kind": "cycle", "value": 11}`, `"action": "change", "change": {"kind": "speed", "value": 1}`,
		`"action": "change", "change": {"kind": "speed", "value": 30}`,
		`"action": "change", "change": {"kind": "split", "junction": "a", "phase": "B", "value": 8}`, `"action": "csv"`, `"action": "download"`,
	} {
		r := ask(t, address, "{"+request+"}")
		text += "\n" + r.Message
		for _, region := range r.Regions {
			text += "\n" + testenv.PageText(t, region)
		}
	}
	for _, body := range []string{`{"action`, `{"action": 1}`, strings.Repeat(" ", 17<<10)} {
		_, refusal := post(t, address, body, func(*http.Request) {})
		text += "\n" + string(refusal)
	}
	testenv.NoEnglish(t, "the timing page", text, "Shift", "KiB")
}
