package editor

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"retime/internal/job/draft"
	"retime/internal/testenv"
	"retime/internal/view/locale"
)

func openBlank(t *testing.T) *session {
	d, err := draft.New(t.TempDir(), draft.Blank{Stem: "estudo", Period: "pico", Brazilian: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.Close)
	lang, _ := locale.New("pt-BR")
	return &session{T: t, Editor: New(d, Config{Lang: lang, SavePlan: func() (string, error) { return "", nil }, PlanUnsaved: func() bool { return false }})}
}

// do fails if the request is refused.
func (s *session) do(q Request) string {
	s.Helper()
	page := s.ask(q)
	if s.last.Failed {
		s.Fatalf("%s: %s", q.Key, s.last.Message)
	}
	return page
}

func (s *session) addJunction(side string) {
	s.Helper()
	s.do(Request{View: View{Page: newPage}, Key: "add", Args: map[string]string{"shape": "crossroads", "heading": "E", "side": side}})
}

// wantQuestion checks that a load failed, in words that name a field of the page and no flag or key.
func (s *session) wantQuestion(page, field string) {
	s.Helper()
	if !s.last.Failed || !strings.Contains(s.last.Message, "“"+field) || regexp.MustCompile("--[a-z]|`[a-z_]+`|chave").MatchString(s.last.Message) ||
		!strings.Contains(page, "<small>"+field) {
		s.Errorf("want a question about %s; got %q", field, s.last.Message)
	}
}

func sheet(name string, rows ...string) draft.Upload {
	text := rows[0] + "\n"
	for _, clock := range []string{"07:00", "07:15", "07:30", "07:45"} {
		for _, row := range rows[1:] {
			text += fmt.Sprintf("%s;%s\n", clock, row)
		}
	}
	return draft.Upload{Name: name, Data: []byte(text)}
}

func TestAnEmptyStudyAnswersASheetsQuestionsAndKeepsWhatWasTyped(t *testing.T) {
	s := openBlank(t)
	for key, value := range map[string]string{"name": "Centro", "project/client": "Prefeitura", "periods/0/start": "6h"} {
		s.do(Request{View: View{Page: studyPage}, Key: key, Value: value})
	}
	file := draft.Upload{Name: "lado.xlsx", Data: testenv.ReadCorpus(t, "faults/counts/brasil-side-by-side.xlsx")}
	s.wantQuestion(s.ask(Request{Key: "load", File: file}), "Ler como")
	s.do(Request{Key: "load", File: file, Args: map[string]string{"read_as": `"BAIRRO=NBT"; CENTRO = sentido sul em frente`}})
	doc := s.Draft().Now().Document
	if got := fmt.Sprint(doc.Name, doc.Project.Client, doc.Periods[0].Start, doc.Counts.ReadAs); got != "CentroPrefeitura06:00map[BAIRRO:NBT CENTRO:SBT]" {
		t.Error(got)
	}
}

func TestACountOfOtherNamesIsMatchedOnThePage(t *testing.T) {
	s := openBlank(t)
	s.addJunction("Bahia")
	s.addJunction("Ceará")
	file := sheet("postos.csv", "Horário;Interseção;EBT", "Posto 1;10", "Posto 2;20")
	s.ask(Request{View: View{Page: studyPage}, Key: "load", File: file})
	if !s.last.Failed {
		t.Errorf("a count that gave nothing says %q", s.last.Message)
	}
	s.do(Request{Key: "periods/0/count", Value: "07:00-08:00"})
	for i, id := range []string{"bahia", "ceara"} {
		page := s.do(Request{View: View{Page: junctionPage + id}, Key: fmt.Sprintf("intersections/%d/counts/intersection", i), Value: fmt.Sprint("Posto ", 2-i)})
		if want := fmt.Sprintf(`placeholder="%d"`, 80-40*i); !strings.Contains(page, want) {
			t.Errorf("%s has no %s: %v", id, want, s.Draft().Now().Err)
		}
	}
	s.wantQuestion(s.ask(Request{Key: "intersections/1/counts/load", File: file}), "Nome da interseção na planilha")
	s.do(Request{Key: "intersections/1/counts/remove"})
	s.do(Request{View: View{Page: junctionPage + "bahia"}, Key: "intersections/0/counts/remove"})
	if s.do(Request{View: View{Page: studyPage}, Key: "counts/remove"}); s.Draft().Now().Err != nil {
		t.Errorf("without its counts: %v", s.Draft().Now().Err)
	}
}

func TestALoadSaysThatTypedVolumesHideIt(t *testing.T) {
	s := openBlank(t)
	s.addJunction("Bahia")
	s.do(Request{Key: "intersections/0/volumes/pico/EBT", Value: "1.200"})
	s.do(Request{View: View{Page: studyPage}, Key: "load", File: sheet("a.csv", "Horário;EBT", "10")})
	if got := s.Draft().Now().Document.Intersections[0].Volumes["pico"]["EBT"]; got != 1200 || !strings.Contains(s.last.Message, "Bahia") {
		t.Errorf("the volume is %v, and the message %q", got, s.last.Message)
	}
}

func TestARefusalStaysUntilItIsMended(t *testing.T) {
	const speed = "intersections/0/approaches/0/speed"
	s := openBlank(t)
	s.addJunction("Bahia")
	s.ask(Request{View: View{Page: junctionPage + "bahia", Tab: "lanes"}, Key: speed, Value: "6o"})
	if !strings.Contains(s.last.Message, "“Velocidade”") {
		t.Errorf("the message is %q", s.last.Message)
	}
	if page := s.do(Request{Key: "intersections/0/approaches/0/grade", Value: "2"}); !strings.Contains(page, `value="6o"`) {
		t.Error("the next field's reply brought the old speed back")
	}
	if page := s.ask(Request{View: View{Page: studyPage}, Key: "save"}); !strings.Contains(page, "6o") || !strings.Contains(s.last.Message, "6o") {
		t.Errorf("a save says %q", s.last.Message)
	}
	if page := s.do(Request{View: View{Page: junctionPage + "bahia", Tab: "lanes"}, Key: speed, Value: "50"}); strings.Contains(page, "6o") {
		t.Error("the refusal outlived its mending")
	}
}

func TestAPeriodWithoutAStartIsPointedOut(t *testing.T) {
	s := openBlank(t)
	s.do(Request{View: View{Page: studyPage}, Key: "periods/0/start", Value: "6h30"})
	if page := s.do(Request{Key: "periods/add", Args: map[string]string{"period": "tarde"}}); strings.Count(page, "não tem início") != 1 {
		t.Error(page)
	}
}

func TestALoadedLogoReachesTheReport(t *testing.T) {
	const picture = `<svg xmlns="http://www.w3.org/2000/svg"/>`
	s := openBlank(t)
	s.addJunction("Bahia")
	if s.ask(Request{View: View{Page: studyPage}, Key: "logo", File: draft.Upload{Name: "a.png", Data: []byte("no picture")}}); !s.last.Failed {
		t.Error("a text was taken for a logo")
	}
	s.do(Request{Key: "logo", File: draft.Upload{Name: "Brasão.svg", Data: []byte(picture)}})
	if logo, err := s.Draft().Now().Study.ReadLogo(); err != nil || string(logo.Data) != picture {
		t.Errorf("before a save: %v", err)
	}
	if s.do(Request{Key: "project/logo/remove"}); strings.Contains(s.Draft().Now().Text, "logo") {
		t.Error(s.Draft().Now().Text)
	}
}

func TestATurnTypedAsProtectedNoLongerGivesWay(t *testing.T) {
	s := openBlank(t)
	s.addJunction("Bahia")
	page := s.do(Request{View: View{Page: junctionPage + "bahia", Tab: "lanes"}, Key: "intersections/0/approaches/0/lanes/0/phases/L", Value: "A"})
	if !strings.Contains(page, "são conflitantes") {
		t.Errorf("an arrow against oncoming traffic is no error:\n%s", s.Draft().Now().Text)
	}
}

func TestTheTimingOfAFlashingPeriodCanBeCleared(t *testing.T) {
	s := openBlank(t)
	s.addJunction("Bahia")
	s.do(Request{Key: "intersections/0/timing/pico/cycle", Value: "60"})
	s.do(Request{View: View{Page: studyPage}, Key: "periods/add", Args: map[string]string{"period": "tarde"}})
	s.do(Request{Key: "periods/0/mode", Value: "flash"})
	s.do(Request{View: View{Page: junctionPage + "bahia", Period: "pico"}, Key: "intersections/0/timing/pico/cycle"})
	if err := s.Draft().Now().Err; err != nil {
		t.Error(err)
	}
}

func TestASaveSaysThatItLeavesThePlanBehind(t *testing.T) {
	const plan = "version: 1\nplans: [{period: pico, intersections: [{id: bahia, cycle: 60, offset: 0, stages: [A, B], phases: " +
		"[{id: A, split: 30, yellow: 4, all_red: 2}, {id: B, split: 30, yellow: 3, all_red: 3}]}]}]"
	s := openBlank(t)
	s.Folder = filepath.Dir(s.Draft().Path)
	s.addJunction("Bahia")
	if err := os.WriteFile(draft.PlanPath(s.Draft().Path), []byte(plan), 0o600); err != nil {
		t.Fatal(err)
	}
	if s.do(Request{Key: "save"}); !strings.Contains(s.last.Message, "anterior a estas") {
		t.Error(s.last.Message)
	}
	s.do(Request{View: View{Page: studyPage}, Key: "periods/0/id", Value: "manhã"})
	if s.ask(Request{Key: "save"}); !s.last.Failed || !strings.Contains(s.last.Message, "pico") {
		t.Error(s.last.Message)
	}
}
