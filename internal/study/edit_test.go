package study

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"retime/internal/format/files"
	"retime/internal/format/yamlfile"
	"retime/internal/testenv"
)

const typedByHand = `# Avenida São João
version: 1
standard: contran   # the manual
units: metric
x-lanes: &two {turns: T, count: 2, phases: [A]}
periods:
- {id: manhã, start: 7h30, days: [seg, ter]}
intersections:
  # the first
  - id: a   # by the church
    name: 'D''Ávila'
    approaches:
      - id: EB
        clear_distance: 14,5
        speed: 50 # signed
        lanes: [*two]
      - {id: WB, speed: &limit 60, lanes: [{<<: *two, count: 3}]}
      - id: NB
        speed: *limit
        lanes:
          - turns: LR
            # measured in May
            width: 3.3
            count: 1
            phases: [B]
    phases: [
      {id: A}, # the avenue
      {id: B}
    ]
    volumes:
      manhã: {ebt: 900,  WBT: 700}

  # the second
  - id: b
    name: >
      Folded
      name
    approaches: []
    phases: [{id: A}]
# the end
`

func rewritten(t *testing.T, text string, change func(*Document)) string {
	t.Helper()
	doc, err := Parse("study.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	change(doc)
	text, err = Rewrite("study.yaml", text, doc)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestAnEditChangesOnlyItsLines(t *testing.T) {
	first := func(d *Document) *Intersection { return &d.Intersections[0] }
	yellow := 4.0
	for _, c := range []struct {
		change func(*Document)
		pairs  []string
	}{
		{func(*Document) {}, nil},
		{func(d *Document) { first(d).Approaches[0].Speed = 40 }, []string{"50 # signed", "40 # signed"}},
		{func(d *Document) { first(d).Approaches[0].Speed = 0 }, []string{"        speed: 50 # signed\n", ""}},
		{func(d *Document) { first(d).Approaches[0].Grade = -2 }, []string{"# signed\n", "# signed\n        grade: -2\n"}},
		{func(d *Document) { first(d).Name = "a: b # c" }, []string{"'D''Ávila'", `"a: b # c"`}},
		{func(d *Document) { d.Intersections[1].Name = "Plain" }, []string{">\n      Folded\n      name", "Plain"}},
		{func(d *Document) { first(d).Volumes["manhã"]["EBT"] = 950 }, []string{"ebt: 900", "ebt: 950"}},
		{func(d *Document) { first(d).Volumes["tarde"] = map[string]float64{"EBT": 1} }, []string{"700}\n", "700}\n      tarde: {EBT: 1}\n"}},
		{func(d *Document) { first(d).Approaches[2].Lanes[0].Width = 0 }, []string{"            width: 3.3\n", ""}},
		{func(d *Document) { first(d).Phases[0].Yellow = &yellow }, []string{"{id: A}, #", "{id: A, yellow: 4}, #"}},
		{func(d *Document) { first(d).Phases = append(first(d).Phases, Phase{ID: "P"}) }, []string{"{id: B}\n", "{id: B}, {id: P}\n"}},
		{func(d *Document) { d.Periods = append(d.Periods, PeriodEntry{ID: "tarde"}) }, []string{"ter]}\n", "ter]}\n- {id: tarde}\n"}},
		// What an anchor shares is changed for the one place alone.
		{func(d *Document) { first(d).Approaches[0].Lanes[0].Count = 1 }, []string{"[*two]", "[{turns: T, count: 1, phases: [A]}]"}},
		{func(d *Document) { first(d).Approaches[1].Lanes[0].Turns = Turns{"T", "R"} }, []string{"count: 3}", "count: 3, turns: TR}"}},
		{func(d *Document) { first(d).Approaches[1].Speed = 70 }, []string{"&limit 60", "&limit 70", "speed: *limit", "speed: 60"}},
		{func(d *Document) { d.Intersections = d.Intersections[:1] },
			[]string{"\n\n  # the second\n  - id: b\n    name: >\n      Folded\n      name\n    approaches: []\n    phases: [{id: A}]", "\n  # the second"}},
	} {
		if got, want := rewritten(t, typedByHand, c.change), strings.NewReplacer(c.pairs...).Replace(typedByHand); got != want {
			t.Errorf("for %q the text is:\n%s", c.pairs, got)
		}
	}
}

func TestAStudyInJSONStaysSo(t *testing.T) {
	const text = "{\n  \"version\": 1,\n  \"standard\": \"basic\",\n  \"units\": \"us\",\n  \"intersections\": []\n}\n"
	got := rewritten(t, text, func(d *Document) { d.Cycle = &CycleRange{Max: 90}; d.Name = "Main" })
	want := strings.NewReplacer("1,\n", "1,\n  \"name\": \"Main\",\n", "\"us\",\n", "\"us\",\n  \"cycle\": {\"max\": 90},\n").Replace(text)
	if got != want {
		t.Errorf("the text is:\n%s", got)
	}
}

func TestAnEditedFileKeepsItsEncoding(t *testing.T) {
	edited := strings.Replace(typedByHand, "50 # signed", "40 # não", 1)
	latin := strings.NewReplacer("ã", "\xe3", "Á", "\xc1").Replace
	wide := func(text string) string {
		bytes := []byte{0xff, 0xfe}
		for _, letter := range strings.ReplaceAll(text, "\n", "\r\n") {
			bytes = append(bytes, byte(letter), byte(letter>>8))
		}
		return string(bytes)
	}
	for name, save := range map[string]func(string) string{
		"Notepad":      func(text string) string { return "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n") },
		"Windows-1252": latin,
		"UTF-16":       wide,
		"mixed ends":   func(text string) string { return strings.Replace(text, "metric\n", "metric\r\n", 1) },
	} {
		for _, text := range []string{typedByHand, edited} {
			if got := string(files.Like([]byte(save(typedByHand)), text)); got != save(text) {
				t.Errorf("%s: %q", name, got)
			}
		}
	}
}

// Random edits of real studies must give the wanted document, which Rewrite checks, and keep the comments.
func TestRandomEditsKeepComments(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Corpus(t, "examples"), "*.yaml"))
	paths = append(paths, filepath.Join(testenv.Root(), "testdata", "v1", "study.yaml"), "starter.yaml")
	random := rand.New(rand.NewPCG(1, 2))
	for _, file := range paths {
		data, _ := os.ReadFile(file)
		if _, err := Parse(file, data); err != nil {
			continue // a plan or a standard
		}
		text := string(data)
		for step := range 30 {
			before := text
			text = rewritten(t, text, func(d *Document) { editAtRandom(t, d, random) })
			for line := range strings.Lines(before) {
				if comment := strings.TrimSpace(line); strings.HasPrefix(comment, "#") && !strings.Contains(text, comment) {
					t.Fatalf("%s, step %d: %q was lost", file, step, comment)
				}
			}
		}
	}
}

func editAtRandom(t *testing.T, d *Document, random *rand.Rand) {
	i := random.IntN(len(d.Intersections))
	x := &d.Intersections[i]
	if len(x.Approaches) == 0 || len(x.Approaches[0].Lanes) == 0 {
		return
	}
	const a = 0
	at := yamlfile.Path{"intersections", i}
	places := []yamlfile.Path{at.To("name"), at.To("approaches", a, "speed"), at.To("approaches", a, "lanes", 0, "width"), at.To("cycle", "max"),
		at.To("volumes", "extra", "EBT"), at.To("heavy_percent"), {"project", "client"}}
	switch choice := random.IntN(len(places) + 3); {
	case choice < len(places):
		if err := yamlfile.Set(d, places[choice], []string{"", fmt.Sprint(10 + random.IntN(30))}[random.IntN(2)]); err != nil {
			t.Fatal(err)
		}
	case choice == len(places):
		x.Crossings = slices.Insert(x.Crossings, random.IntN(len(x.Crossings)+1), Crossing{ID: fmt.Sprint("c", random.Int()), Length: 9, Phases: []string{}})
	case len(x.Crossings) > 0:
		at := random.IntN(len(x.Crossings))
		x.Crossings = slices.Delete(x.Crossings, at, at+1)
	default:
		x.Approaches[a].Lanes = append(x.Approaches[a].Lanes, Lanes{Turns: Turns{"R"}, Count: 1})
	}
}

// An edit of any text that is a study either is refused, or gives a study with that edit.
func FuzzRewrite(f *testing.F) {
	f.Add(typedByHand, uint64(1))
	f.Add("---\n{version: 1, standard: basic, units: us, intersections: [{id: a, name: ~, approaches: [{id: EB, lanes: [{turns: T, count: 1},],},]}]}", uint64(2))
	f.Add("version: 1\nstandard: !!str basic\nunits: us\nintersections:\n-\n  # first\n  id: a\n  name:\n  ? approaches\n  :\n  - id: EB\n    lanes: &l\n    - turns: T\n      count: 1", uint64(3))
	f.Fuzz(func(t *testing.T, text string, seed uint64) {
		text, _ = files.Text([]byte(text))
		doc, err := Parse("study.yaml", []byte(text))
		if err != nil || len(doc.Intersections) == 0 {
			return
		}
		editAtRandom(t, doc, rand.New(rand.NewPCG(seed, 0)))
		edited, err := Rewrite("study.yaml", text, doc)
		if err != nil {
			return
		}
		again, err := Parse("study.yaml", []byte(edited))
		if err != nil {
			t.Fatal(err)
		}
		again.periodOrder = doc.periodOrder
		got, _ := Marshal(again)
		if want, _ := Marshal(doc); string(got) != string(want) {
			t.Errorf("the text holds\n%s\nand should hold\n%s", got, want)
		}
	})
}
