package input

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"retime/internal/study"
	"retime/internal/testenv"
)

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestExamplesLoadAsTheyStand(t *testing.T) {
	// The corridor is under mutcd, which assumes margins on its speed limits and right turns on red.
	assumed := map[string]int{"corridor": 2}
	for name, signals := range map[string]int{"two-stage": 1, "corridor": 2, "interchange": 1} {
		s, err := Load(testenv.Corpus(t, "examples/"+name+".yaml"), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := len(s.Periods[0].Network.Signals); got != signals || len(s.Findings) > 0 || len(s.Assumptions) != assumed[name] {
			t.Errorf("%s: %d signals, findings %v, assumptions %v", name, got, s.Findings, s.Assumptions)
		}
	}
}

// What `import` writes must open again, under the stricter rules for written studies.
func TestImportedCitiesSurviveAsStudies(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Corpus(t, "data/utdf"), "*.csv"))
	if len(paths) == 0 {
		t.Fatal("the corpus has no UTDF files")
	}
	for _, path := range paths {
		imported, err := Load(path, Options{})
		if err != nil {
			t.Error(err)
			continue
		}
		for _, f := range imported.Findings {
			if f.Rule == "left-out" {
				t.Errorf("%s: junction %s: %v", path, f.Junction, f.Message)
			}
		}
		text, err := study.Marshal(imported.Document)
		if err != nil {
			t.Fatal(err)
		}
		reopened, err := Load(write(t, "city.csv", string(text)), Options{})
		if err != nil {
			t.Errorf("%s: %v", path, err)
			continue
		}
		if again, _ := study.Marshal(reopened.Document); string(again) != string(text) {
			t.Errorf("%s changes when it is read and written again", path)
		}
	}
}

func TestFlagsReplaceTheStudysChoices(t *testing.T) {
	path := write(t, "study.yaml", string(study.Starter()))
	agency := write(t, "agency.yaml", "extends: mutcd\nmin_green: 9\n")
	s, err := Load(path, Options{Standard: agency, Corridors: [][]string{{"school", "market"}}})
	if err != nil {
		t.Fatal(err)
	}
	if s.Standard.MinGreen != 90 || s.Periods[0].Network.Corridors[0].Junctions[0] != "school" || strings.Join(s.Files, " ") != path+" "+agency {
		t.Errorf("got %+v, %+v, %v", s.Standard, s.Periods[0].Network.Corridors, s.Files)
	}
	for want, o := range map[string]Options{
		`study.yaml: --standard: unknown standard "mutdc"; did you mean "mutcd"?`:                             {Standard: "mutdc"},
		`study.yaml: --corridor: corridor "corridor-1" names the unknown junction "scool"; did you mean "sch`: {Corridors: [][]string{{"market", "scool"}}},
	} {
		if _, err := Load(path, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestOtherFilesAreNamedForWhatTheyAre(t *testing.T) {
	for text, want := range map[string]string{
		"version: 1\nplans: []\n":    "file:2: this is a plan, not a study",
		"extends: contran\n":         "file:1: this is a standard, not a study",
		"date,time,EBT\n1/1,7:00,12": "this is not a study",
		"":                           "the file is empty",
		"PK\x03\x04\x14\x00\x00\x00": "workbook",
	} {
		if _, err := Load(write(t, "file", text), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
