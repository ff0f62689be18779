package yamlfile

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
	"pgregory.net/rapid"

	"retime/timing"
)

type sample struct {
	Name  string             `yaml:"name"`
	Mode  string             `yaml:"mode,omitempty" oneof:"free flash"`
	Time  *float64           `yaml:"time,omitempty" range:"0..60 tenths"`
	Count int                `yaml:"count,omitempty" range:"1..20"`
	On    bool               `yaml:"lit,omitempty"`
	Flows map[string]float64 `yaml:"flows,omitempty" range:"0..9000"`
	Files []string           `yaml:"files,omitempty,single" most:"3"`
	Rows  []row              `yaml:"rows,omitempty,row"`
}

type row struct {
	ID    string  `yaml:"id,short"`
	Width float64 `yaml:"width,omitempty" range:">0..9"`
	Depth float64 `yaml:"depth,omitempty"`
}

func read(text string) (sample, error) {
	var s sample
	source, err := NewSource("f", []byte(text))
	if err != nil {
		return s, err
	}
	tree, err := source.Parse()
	if err != nil {
		return s, err
	}
	return s, tree.Decode(&s)
}

func TestSpellingsThatMeanTheSame(t *testing.T) {
	want := sample{Name: "a/😀", Mode: "free", Count: 10, On: true, Files: []string{"1"}, Rows: []row{{ID: "x", Width: 2}, {ID: "y", Width: 2}, {ID: "z"}}}
	for _, text := range []string{
		"name: a/😀\ncount:\u00a0010\nmode: Free\nlit: yes\nfiles: 1\nflows:\ntime: null\nrows: [{id: x, width: 2}, {id: y, width: '2.0'}, z]\n",
		"---\nx-row: &r {id: x, width: 2}\nname: a/😀\ncount: 1e1\nmode: free\nlit: TRUE\nfiles: [\"1\"]\nrows:\n- *r\n- {<<: [*r, {width: 3}], id: y}\n- id: z\n...\n---\n",
		"\t{\n\t\"name\":\t\"a\\/\\ud83d\\ude00\",\"count\":10,\"mode\":\"FREE \",\"lit\":true,\"files\":[1],\n\t\"rows\":[{\"id\":\"x\",\"width\":2},{\"id\":\"y\",\"width\":2},\"z\"]}",
	} {
		if got, err := read(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %+v, %v", text, got, err)
		}
	}
}

func TestFaultsNameTheLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"cuont: 1":                          `f:2: unknown key "cuont"; did you mean "count"?`,
		"zzzz: 1":                           `f:2: unknown key "zzzz"; expected one of name, mode,`,
		"name: b":                           `f:2: duplicate key "name", first given on line 1`,
		"flows: {a: 1,\n  a: 2}":            `f:3: duplicate key "a" in flows`,
		"mode: flsh":                        `f:2: mode cannot be "flsh"; did you mean "flash"?`,
		"count: two":                        `f:2: count must be a finite number, not "two"`,
		"count: 1.5":                        `f:2: count must be a whole number`,
		"count: 0":                          `f:2: count must be from 1 to 20, not 0`,
		"count: 0x10":                       `f:2: count must be a finite number`,
		"count:":                            `f:2: count has no value`,
		"time: .nan":                        `f:2: time must be a finite number`,
		"time: Inf":                         `f:2: time must be a finite number`,
		"time: 1e999":                       `f:2: time must be a finite number`,
		"time: 3.25":                        `f:2: time must be in tenths`,
		"time: 3,500":                       `f:2: time: "3,500" has a comma`,
		"rows: [{id: a, width: 3,5}]":       `f:2: width: "3,5" has a comma`,
		"flows: {1: 14,5, 2: 40}":           `f:2: 1: "14,5" has a comma`,
		"flows: {a: 1.200}":                 `f:2: a: 1.200 is ambiguous; write 1200 for thousands`,
		"flows: {a: }":                      `f:2: a has no value`,
		"flows: {a:12}":                     `f:2: put a space after the colon that follows "a"`,
		"flows: [1]":                        `f:2: flows must be a mapping`,
		"flows: {[a]: 1}":                   `f:2: a key must be a word, not a list`,
		"lit: 2":                            `f:2: lit must be true or false`,
		"rows:\n- {width: 1}":               `f:3: missing key "id" in rows`,
		"rows: [{id: a, width: 0}]":         `f:2: width must be above 0`,
		"rows: [{<<: 1, id: a}]":            `f:2: << must name a mapping`,
		"files: [a, b, c, d]":               `f:2: files has 4 entries, more than the limit of 3`,
		"rows:\n\t- a":                      `f:3: the line is indented with a tab`,
		"rows:\n  - id: a\n\twidth: 1":      `f:4: the line is indented with a tab`,
		"rows:\n  - {id: a}\n  - b\n  c: 1": `f:5: this line does not line up`,
		"count: 1\nflows: {a: 1\nmode: x":   `f:3: a { that opens here is not closed`,
		"count: 1\nmode: 'free\nlit: no":    `f:3: a quote that opens here is not closed`,
		"count: 1\nmode: a: b":              `f:3: unexpected colon`,
		"count: 1\nrows: *nowhere\nlit: no": `f:3: not valid YAML: unknown anchor`,
		"mode: \x1b[2J":                     `f:2: the line holds the control character U+001B`,
		"mode: \"\\e[2J\"":                  `f:2: mode cannot be "\x1b[2J"`,
		"---\nname: b":                      `f:3: a second YAML document`,
		"rows: &a [*a]":                     `f:2: the alias "a" is inside its own anchor`,
		"count: 0\nlit: 2\nmode: x":         "not 0\nf:3: lit must be true or false, not \"2\"\nf:4: mode cannot be",
	} {
		if _, err := read("name: a\n" + text + "\n"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q:\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	nested := func(levels int) string {
		return "x-a: " + strings.Repeat("[", levels-1) + strings.Repeat("]", levels-1)
	}
	if _, err := read("name: a\n" + nested(32)); err != nil {
		t.Errorf("32 levels: %v", err)
	}
	laughs, chain := "x-0: &a0 [x, x]\n", "x-0: &a0 [x]\n"
	for i := 1; i < 40; i++ {
		laughs += fmt.Sprintf("x-%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 9))
		chain += fmt.Sprintf("x-%d: &a%[1]d [*a%d]\n", i, i-1)
	}
	for _, c := range [][2]string{
		{nested(33), "limit of 32 levels"},
		{nested(100_000), "limit of 32 levels"},
		{chain, "limit of 32 levels"},
		{laughs, "aliases expand the file past the limit"},
		{"rows: {" + strings.Repeat("a,", 4_000_000) + "}", "limit of 7000000 keys and values"},
		{strings.Repeat("name: b\n", 1000), "stopped after 20 faults"},
	} {
		if _, err := read("name: a\n" + c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.30q: got %v, want %s", c[0], err, c[1])
		}
	}
}

func TestLocateFollowsAliasesAndStopsAtWhatIsThere(t *testing.T) {
	source := &Source{"f", "x-r: &r\n  width: 1\nrows:\n  - a\n  - <<: *r\n    id: b\n"}
	err := source.Locate([]Fault{
		{Path: Path{"rows", 1, "id"}, Message: timing.Say("own")}, {Path: Path{"rows", 1, "width"}, Message: timing.Say("merged")},
		{Path: Path{"rows", 0, "depth"}, Message: timing.Say("absent")}, {Message: timing.Say("nowhere")},
	})
	if want := "f: nowhere\nf:2: merged\nf:4: absent\nf:6: own"; err.Error() != want {
		t.Errorf("got %q, want %q", err, want)
	}
}

func TestCheckClearsOnlyWhatCanBeLeftOut(t *testing.T) {
	s := sample{Time: new(math.NaN()), Flows: map[string]float64{"a": -1, "b": 2}, Rows: []row{{"x", 10, 1}}, Files: make([]string, 4)}
	var messages []string
	for _, breach := range Check(&s) {
		if messages = append(messages, breach.Message.String()); breach.Clear != nil {
			breach.Clear()
		}
	}
	want := sample{Flows: map[string]float64{"b": 2}, Rows: []row{{"x", 0, 1}}, Files: make([]string, 4)}
	if len(messages) != 4 || messages[1] != "a in flows must be from 0 to 9000, not -1" || !reflect.DeepEqual(s, want) {
		t.Errorf("got %+v after %q", s, messages)
	}
}

func TestAppendLayout(t *testing.T) {
	s := sample{Name: "no", Time: new(0.0), Flows: map[string]float64{"p10": 1.125, "p2": 2, "z": 3}, Rows: []row{{ID: "07"}, {"7", 2.5, 0}}}
	want := "name: \"no\"\ntime: 0\nflows: {z: 3, p2: 2, p10: 1.1250}\nrows:\n  - \"07\"\n  - {id: 7, width: 2.5}\n"
	if got := string(Append(nil, s, []string{"z"})); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestAnyTextSurvivesWriting(t *testing.T) {
	text := rapid.OneOf(rapid.String(), rapid.StringOf(rapid.RuneFrom([]rune("a1.:-,#&*<~ \n'\"{[e"))), rapid.SampledFrom([]string{"<<", "null", "Off", "1_0"}))
	rapid.Check(t, func(t *rapid.T) {
		s := sample{Name: text.Draw(t, "name"), Flows: map[string]float64{clip(text.Draw(t, "key")): 1}, Rows: []row{{text.Draw(t, "id"), 1, rapid.Float64().Draw(t, "depth")}}}
		written := Append(nil, s, nil)
		if got, err := read(string(written)); err != nil || !reflect.DeepEqual(got, s) {
			t.Fatalf("%s: got %+v, %v", written, got, err)
		}
		var plain struct{ Name string }
		if err := yaml.Unmarshal(written, &plain); err != nil || plain.Name != s.Name {
			t.Fatalf("%s: another reader got %q, %v", written, plain.Name, err)
		}
	})
}

func TestJSONFaultsNameTheirLine(t *testing.T) {
	_, err := read("{\"name\": \"a\\\"}\",\n \"time\": null, \"flows\": {\"a\": 1.125,\n\n \"a\": 2},\n \"count\": -1}")
	if want := "f:4: duplicate key \"a\" in flows\nf:5: count must be from 1 to 20, not -1"; fmt.Sprint(err) != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

// The tree of a JSON file must hold the tokens that encoding/json finds.
func FuzzJSON(f *testing.F) {
	f.Add(`{"a": [1, -2e3, null, true, {}], "b\\\"\u00e9": {"c": "]"}}`)
	f.Fuzz(func(t *testing.T, text string) {
		source, err := NewSource("f", []byte(text))
		if err != nil || jsonTree(source.Text) == nil {
			return
		}
		tokens := json.NewDecoder(strings.NewReader(source.Text))
		tokens.UseNumber()
		var compare func(n *node)
		compare = func(n *node) {
			token, _ := tokens.Token()
			if _, opens := token.(json.Delim); opens != (n.Kind != scalarNode) || (token == nil) != n.null ||
				!opens && token != nil && fmt.Sprint(token) != n.Value {
				t.Fatalf("got %+v for %v", n, token)
			} else if opens {
				for _, child := range n.Content {
					compare(child)
				}
				_, _ = tokens.Token()
			}
		}
		compare(jsonTree(source.Text))
	})
}
