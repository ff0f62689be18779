package web_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"retime/internal/testenv"
)

type reply struct {
	View              struct{ Period, Place, Junction string }
	Regions           map[string]string
	Message, Download string
	Failed            bool
	File              *struct {
		Name string
		Data []byte
	}
	Progress *struct{ Done float64 }
}

func post(t testing.TB, address, body string, edit func(*http.Request)) (int, []byte) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, address+"api", strings.NewReader(body))
	must(t, err)
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Origin", strings.TrimSuffix(address, "/"))
	edit(request)
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	defer func() { _ = response.Body.Close() }()
	answer, err := io.ReadAll(response.Body)
	must(t, err)
	return response.StatusCode, answer
}

func ask(t testing.TB, address, body string) (r reply) {
	t.Helper()
	status, answer := post(t, address, body, func(*http.Request) {})
	if status != http.StatusOK {
		t.Fatalf("%s: status %d: %s", body, status, answer)
	}
	must(t, json.Unmarshal(answer, &r))
	return r
}

// variant writes the sample pair with some text replaced.
func variant(t *testing.T, oldNew ...string) string {
	source, err := os.ReadFile(pair())
	must(t, err)
	path := filepath.Join(t.TempDir(), "study.yaml")
	must(t, os.WriteFile(path, []byte(strings.NewReplacer(oldNew...).Replace(string(source))), 0o600))
	return path
}

func TestOnlyItsOwnPageIsAnswered(t *testing.T) {
	plan := filepath.Join(t.TempDir(), "plan.yaml")
	address := serve(t, pair(), "-o", plan)
	const save = `{"action": "save"}`
	header := func(name, value string) func(*http.Request) {
		return func(r *http.Request) { r.Header.Set(name, value) }
	}
	for name, c := range map[string]struct {
		body string
		edit func(*http.Request)
		want int
	}{
		"another site":  {save, header("Origin", "http://site.example"), http.StatusForbidden},
		"no origin":     {save, func(r *http.Request) { r.Header.Del("Origin") }, http.StatusForbidden},
		"a local file":  {save, header("Origin", "null"), http.StatusForbidden},
		"another name":  {save, func(r *http.Request) { r.Host = "site.example"; r.Header.Set("Origin", "http://site.example") }, http.StatusForbidden},
		"a form":        {save, header("Content-Type", "text/plain"), http.StatusUnsupportedMediaType},
		"a link":        {save, func(r *http.Request) { r.Method = http.MethodGet }, http.StatusMethodNotAllowed},
		"a large body":  {save + strings.Repeat(" ", 17<<10), func(*http.Request) {}, http.StatusRequestEntityTooLarge},
		"a broken body": {save[:9], func(*http.Request) {}, http.StatusBadRequest},
	} {
		if status, answer := post(t, address, c.body, c.edit); status != c.want {
			t.Errorf("%s: status %d (%.80s), want %d", name, status, answer, c.want)
		}
	}
	if _, err := os.Stat(plan); err == nil {
		t.Error("a request that was refused saved the plan")
	}
}

func TestRefusedChangesChangeNothing(t *testing.T) {
	address := serve(t, pair())
	for _, change := range []string{
		`{"kind": "offset", "junction": "b", "value": 61}`, `{"kind": "offset", "junction": "nowhere"}`, `{"kind": "offset", "junction": "b", "value": 1e300}`,
		`{"kind": "split", "junction": "b", "phase": "A", "value": 58}`, `{"kind": "split", "junction": "b", "phase": "Z", "value": 30}`,
		`{"kind": "cycle", "value": 20}`, `{"kind": "cycle", "value": -60}`, `{"kind": "speed", "value": 0}`, `{"kind": "demand", "value": 2}`, `{}`,
	} {
		r := ask(t, address, `{"action": "change", "change": `+change+`}`)
		if !r.Failed || r.Message == "" || !regexp.MustCompile(`data-key="undo"[^>]* disabled`).MatchString(r.Regions["toolbar"]) {
			t.Errorf("%s: failed %v, %q; want a refusal and nothing to undo", change, r.Failed, r.Message)
		}
	}
}

func TestSaving(t *testing.T) {
	// In the evening, a's stage B has 2 s of green.
	study := variant(t, "{A: 48, B: 12}", "{A: 54, B: 6}")
	plan := filepath.Join(filepath.Dir(study), "plan.yaml")
	address := serve(t, study, "-o", plan)
	if r := ask(t, address, `{"action": "save"}`); r.Failed || !strings.Contains(r.Message, "at a has errors") {
		t.Errorf("saving said %q, want the untouched faulty signal left out", r.Message)
	}
	output(t, "validate", study, "--plan", plan)

	ask(t, address, `{"view": {"period": "pm"}, "action": "change", "change": {"kind": "offset", "junction": "a", "value": 5}}`)
	for _, action := range []string{"save", "download"} {
		if r := ask(t, address, `{"view": {"period": "am"}, "action": "`+action+`"}`); !r.Failed || r.Download != "" || !strings.Contains(r.Message, "at a in period pm") {
			t.Errorf("%s said %q, want a refusal for the period that is not shown", action, r.Message)
		}
	}
	if r := ask(t, address, `{"view": {"period": "am"}, "action": "undo"}`); r.View.Period != "pm" {
		t.Errorf("undo shows period %s, want that of the change", r.View.Period)
	}

	const edited = "# edited elsewhere\n"
	must(t, os.WriteFile(plan, []byte(edited), 0o600))
	r := ask(t, address, `{"action": "save"}`)
	if kept, _ := os.ReadFile(plan); !r.Failed || string(kept) != edited {
		t.Errorf("saving over an edited file said %q, and left %q", r.Message, kept)
	}
	if written, _ := os.ReadDir(filepath.Dir(study)); len(written) != 2 {
		t.Errorf("the folder holds %v, want only the study and the plan", written)
	}
}

func TestBandsLeavesOutAnUnsafeSignalAsCoordinateDoes(t *testing.T) {
	study := testenv.Corpus(t, "faults/studies/unsafe-yellow.yaml")
	fromCommand := filepath.Join(t.TempDir(), "plan.yaml")
	must(t, retime(t, "coordinate", study, "-o", fromCommand).Run())
	want, err := os.ReadFile(fromCommand)
	must(t, err)

	address := serve(t, study)
	if r := ask(t, address, `{"action": "bands"}`); !strings.Contains(r.Message, "b: left out of the plan") {
		t.Errorf("Bands says %q", r.Message)
	}
	if r := ask(t, address, `{"action": "download"}`); r.Download != string(want) {
		t.Errorf("%s\n%s\nwant\n%s", r.Message, r.Download, want)
	}
}

func TestSignalsWithoutACorridor(t *testing.T) {
	address := serve(t, variant(t, "corridors:\n  - {id: main, intersections: [a, b]}", ""))
	r := ask(t, address, `{"view": {"place": "signal:b"}, "action": "change", "change": {"kind": "swap", "junction": "b", "phase": "A"}}`)
	if r.Failed || r.View.Junction != "b" {
		t.Fatalf("the swap said %q at %s", r.Message, r.View.Junction)
	}
	if plan := ask(t, address, `{"action": "save"}`).Download; strings.Count(plan, "stages: [B, A]") != 1 {
		t.Errorf("the plan lacks the one swap:\n%s", plan)
	}
}

func TestCannotReachControllers(t *testing.T) {
	linked, err := exec.Command(testenv.Peer(t, "go"), "list", "-deps", ".").Output()
	must(t, err)
	if bytes.Contains(linked, []byte("retime/controller")) || !bytes.Contains(linked, []byte("retime/timing")) {
		t.Errorf("the workbench links:\n%s", linked)
	}
}

// BenchmarkDrag times one step of a drag on University Drive's 22 signals, over HTTP, and evaluate
// on the city file that they lie in.
func BenchmarkDrag(b *testing.B) {
	city := testenv.Corpus(b, "data/utdf/tempe-city.csv")
	address := serve(b, city)
	var evaluating float64
	b.Run("evaluate", func(b *testing.B) {
		for b.Loop() {
			output(b, "evaluate", city)
		}
		evaluating = b.Elapsed().Seconds() / float64(b.N)
	})
	b.Run("drag", func(b *testing.B) {
		step := 0
		for b.Loop() {
			step++
			_, answer := post(b, address, fmt.Sprintf(`{"view": {"place": "corridor:university-drive", "junction": "43"}, "action": "preview", "width": 930, "height": 560,
				"change": {"kind": "offset", "junction": "43", "value": %d, "relative": true}}`, 1+step%100), func(*http.Request) {})
			if !bytes.Contains(answer, []byte("diagram: University Drive")) {
				b.Fatalf("%s", answer)
			}
		}
		b.ReportMetric(evaluating/(b.Elapsed().Seconds()/float64(b.N)), "times-as-fast")
	})
}
