package locale_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"retime/internal/job/firststudy"
	"retime/internal/study"
	"retime/internal/testenv"
	"retime/internal/view/locale"
	"retime/timing"
)

const firstAttempt = "faults/studies/typed-in-portuguese.yaml"

var englishWord = regexp.MustCompile(`(?i)\b(the|is|of|and|with|not|must|has|guess|junction|expected|or)\b`)

func inPortuguese(t *testing.T) *locale.Printer {
	t.Helper()
	p, err := locale.New("pt-BR")
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// loadAttempt reads the first attempt, with some texts replaced.
func loadAttempt(t *testing.T, replacements ...string) (*study.Study, error) {
	t.Helper()
	text := strings.NewReplacer(replacements...).Replace(string(testenv.ReadCorpus(t, firstAttempt)))
	doc, err := study.Parse("estudo.yaml", []byte(text))
	if err != nil {
		return nil, err
	}
	return study.Build(doc, filepath.Dir(testenv.Corpus(t, firstAttempt)))
}

func TestAStudyTypedInPortugueseFailsOnlyWhereItIsAmbiguous(t *testing.T) {
	_, err := loadAttempt(t)
	const want = `estudo.yaml:21: width: "3,3" tem uma vírgula, que entre chaves separa dois itens; escreva 3.3`
	if err == nil || inPortuguese(t).Explain(err) != want {
		t.Fatalf("got %v, want %s", err, want)
	}
	s, err := loadAttempt(t, "3,3", "3.3")
	if err != nil {
		t.Fatal(err)
	}
	first := s.Period("manhã").Network.Signals[0].Junctions[0]
	if eastbound := first.Approach(timing.East); eastbound.ClearDistance != 14.5 || first.Crossings[0].Leg != timing.West || s.Period("madrugada").Mode != study.Flash {
		t.Errorf("misread: %+v", first)
	}
	// The sheet's notes give 1808 pcu/h for each of its two lanes.
	testenv.Near(t, "saturation flow", first.Approach(timing.East).Lanes[0].SaturationFlow, 2*1808, 1)
}

func TestFaultsOfAStudyAreInPortuguese(t *testing.T) {
	const survey = "survey: {file: ../counts/survey-heading.xlsx, green: 40, intergreen: 6}"
	for _, c := range [][3]string{
		{"turns: TR, count: 2, phases: [E1], survey", "turns: TR, count: 3, phases: [E1], survey", `:20: interseção "parana": ../counts/survey-heading.xlsx tem 2 faixas`},
		{"turns: T, count: 2, phases: [E1]}]}", "turns: T, count: 2, phases: [E1], " + survey + "}]}", "tem 2 faixas"},
		{"from: xv", "from: xvv", `você quis dizer "xv"?`},
		{"cycle: {", "ciclo: {", `escreva "cycle"`},
		{"coordinated: [E1]", "coordinated: E1", "deve ser uma lista"},
		{"stages: [E1, E2]", "stages: *nada", "a âncora 'nada' não existe"},
		{`"11:00"`, `"6h30"`, "já começa em seg às 06:30"},
		{"units: metric", "units: metric\ntime_zone: Lua", "fuso"},
	} {
		_, err := loadAttempt(t, "3,3", "3.3", c[0], c[1])
		if err == nil {
			t.Fatalf("%s is accepted", c[1])
		}
		if got := inPortuguese(t).Explain(err); !strings.Contains(got, c[2]) || englishWord.MatchString(got) {
			t.Errorf("%s: got %s, want %s", c[1], got, c[2])
		}
	}
}

func TestFirstStudiesAreCommentedInPortuguese(t *testing.T) {
	fromCounts, _, err := firststudy.FromCounts(testenv.Corpus(t, "faults/counts/form-heading.xlsx"),
		firststudy.Options{Output: filepath.Join(t.TempDir(), "estudo.yaml"), Translate: inPortuguese(t).Phrase})
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(fromCounts) + string(study.StarterIn("pt-BR"))) {
		if englishWord.MatchString(line) {
			t.Errorf("English in %s", line)
		}
	}
}
