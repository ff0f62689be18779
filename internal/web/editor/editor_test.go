package editor

import (
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"retime/internal/job"
	"retime/internal/job/draft"
	"retime/internal/testenv"
	"retime/internal/view/locale"
)

type session struct {
	*testing.T
	*Editor
	last Reply
}

func openCopy(t *testing.T, source string) *session {
	data, err := os.ReadFile(source)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "study.yaml")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	d, err := draft.Open(path, job.Choice{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.Close)
	s := &session{T: t, Editor: New(d, Config{Lang: locale.English(), SavePlan: func() (string, error) { return "", nil }, PlanUnsaved: func() bool { return false }})}
	s.ask(Request{})
	return s
}

func starter() string { return filepath.Join(testenv.Root(), "internal", "study", "starter.yaml") }

func (s *session) ask(q Request) string {
	s.Helper()
	if q.View == (View{}) {
		q.View = s.last.View
	}
	q.Version += s.last.Version
	var err error
	if s.last, err = s.Answer(q); err != nil {
		s.Fatal(err)
	}
	return strings.Join(slices.Collect(maps.Values(s.last.Regions)), "")
}

func (s *session) file() string {
	data, _ := os.ReadFile(s.Draft().Path)
	return string(data)
}

func TestSavingChangesOnlyWhatWasEdited(t *testing.T) {
	s := openCopy(t, starter())
	original := s.file()
	s.ask(Request{Key: "intersections/0/approaches/0/speed", Value: "60"})
	s.ask(Request{Key: "save"})
	if want := strings.Replace(original, "speed: 50 # the limit", "speed: 60 # the limit", 1); s.file() != want || want == original {
		t.Errorf("the file is\n%s", s.file())
	}
	s.ask(Request{Key: "undo"})
	if s.ask(Request{Key: "save"}); s.file() != original {
		t.Errorf("after undoing, the file is\n%s", s.file())
	}
}

func TestFaultsAndFindingsStandAtTheirFields(t *testing.T) {
	for _, c := range []struct{ tab, key, value, says string }{
		{"lanes", "intersections/0/approaches/0/speed", "fast", "fast"},
		{"lanes", "intersections/0/approaches/0/lanes/0/count", "", "from 1 to 20"},
		{"lanes", "intersections/0/approaches/0/lanes/0/phases/T", "A, Z", "no phase Z"},
		{"lanes", "intersections/0/approaches/0/lanes/0/phases/T", "A, B", "conflict"},
		{"phases", "intersections/0/phases/0/yellow", "1", "yellow"},
		{"timing", "intersections/0/timing/peak/cycle", "90", "90"},
	} {
		s := openCopy(t, starter())
		s.ask(Request{View: View{Page: "junction:market", Tab: c.tab}, Key: c.key, Value: c.value})
		_, after, _ := strings.Cut(s.last.Regions["form"], `data-key="`+c.key+`"`)
		field, after, _ := strings.Cut(after, ">")
		notes, _, _ := strings.Cut(after, "</ul>")
		if !strings.Contains(field, `aria-invalid="true"`) || !strings.Contains(notes[max(0, strings.Index(notes, "<ul")):], c.says) {
			t.Errorf("%s = %q: the field is %s, and after it stands %s", c.key, c.value, field, notes)
		}
	}
}

func TestAPeriodsOwnValueIsTheOneShownAndEdited(t *testing.T) {
	source := filepath.Join(t.TempDir(), "study.yaml")
	text := strings.Replace(openCopy(t, starter()).file(), "saturation_flow: 3600,", "saturation_flow: 3600, in_period: {peak: {saturation_flow: 3400}},", 1)
	if err := os.WriteFile(source, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	s := openCopy(t, source)
	if page := s.ask(Request{View: View{Tab: "lanes"}}); !strings.Contains(page, `value="3400"`) {
		t.Error("the period's own saturation flow is not shown")
	}
	s.ask(Request{Key: "intersections/0/approaches/0/lanes/0/saturation_flow", Value: "3300"})
	s.ask(Request{View: View{Page: studyPage}, Key: "periods/0/id", Value: "am"})
	if now := s.Draft().Now(); now.Err != nil || !strings.Contains(now.Text, "3600, in_period: {am: {saturation_flow: 3300}},") {
		t.Errorf("%v\n%s", now.Err, now.Text)
	}
}

func TestALaneThatIsAddedAddsCapacity(t *testing.T) {
	s := openCopy(t, starter())
	s.ask(Request{Key: "intersections/0/approaches/0/lanes/0/count", Value: "3"})
	if text := s.Draft().Now().Text; !strings.Contains(text, "count: 3, saturation_flow: 5400,") { // from 3600 for two
		t.Errorf("the study is\n%s", text)
	}
}

func TestThePageNamesNoFile(t *testing.T) {
	s := openCopy(t, starter())
	original := s.Draft().Now().Text
	s.ask(Request{View: View{Page: studyPage}})
	for _, q := range []Request{
		{Key: "standard", Value: "../other.yaml"}, {Key: "counts", Value: "other.csv"}, {Key: "project/logo", Value: "other.png"},
		{Key: "units", Value: "us"}, {Key: "name", Value: "from an older tab", Version: -1},
		{View: View{Page: "junction:market"}, Key: "intersections/0/controller/address", Value: "ntcip://127.0.0.1"},
	} {
		if s.ask(q); !s.last.Failed || s.Draft().Now().Text != original {
			t.Errorf("%+v was carried out", q)
		}
	}
	page := s.ask(Request{View: View{Page: studyPage}, Key: "load", File: draft.Upload{Name: "notes.csv", Data: []byte("no count")}})
	for _, folder := range s.Draft().Folders() {
		if !strings.Contains(page, "notes.csv") || strings.Contains(page+s.last.Message, folder) {
			t.Errorf("the page is %s", page)
		}
	}
}

// Any control, used with any text, must leave a page that can be drawn and in which that text is still text.
func TestRandomUse(t *testing.T) {
	const markup = `<img src=x>"'`
	values := []string{"", "2", "45", "3,5", "A", "A, B", "1 | 2 / 3", "07:00", "true", markup}
	random := rand.New(rand.NewPCG(7, 8))
	for _, source := range []string{starter(), filepath.Join(testenv.Root(), "testdata", "v1", "study.yaml")} {
		s := openCopy(t, source)
		for range 250 {
			pages := []string{studyPage, newPage}
			for _, l := range s.newForm(View{}).List {
				pages = append(pages, l.Page, l.Page)
			}
			f := s.newForm(View{Page: pages[random.IntN(len(pages))]})
			pick := func(c *control) string {
				if len(c.Options) > 0 {
					return c.Options[random.IntN(len(c.Options))].Value
				}
				return values[random.IntN(len(values))]
			}
			keys := slices.Sorted(maps.Keys(f.controls))
			q := Request{View: f.View, Args: map[string]string{}}
			var buttons []string
			for _, key := range keys {
				if c := f.controls[key]; c.Arg != "" {
					q.Args[c.Arg] = pick(c)
				} else if c.Kind == buttonKind {
					buttons = append(buttons, key)
				}
			}
			if random.IntN(3) == 0 {
				keys = buttons
			}
			q.Key = keys[random.IntN(len(keys))]
			q.Value, q.View.Tab = pick(f.controls[q.Key]), f.Tabs[random.IntN(len(f.Tabs))].ID
			if page := s.ask(q); strings.Contains(page, "<img") || strings.Contains(s.last.Message, "cannot be changed safely") && source == starter() {
				t.Fatalf("%+v: %s\n%s", q, s.last.Message, s.Draft().Now().Text)
			}
			if s.Draft().Now().Err != nil && random.IntN(2) == 0 {
				s.ask(Request{Key: "undo"})
			}
		}
	}
}
