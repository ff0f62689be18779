package yamlfile

import (
	"fmt"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
	"pgregory.net/rapid"
)

var plainYAML = []string{
	"---\n# a study\na: 1 # one\nb:\n  - x y\n  - {k: v, l: [1, -2, [], {}], 'q''s': \"a\\\"\\u00e9\"}\n  -\n  - - 1\n    - ~\nc:\n- d: null\n  e:\n    f\n",
	"x-a: &a {p: 1}\nx-b: &b\n  q: [&c 1, *c]\nr:\n  - <<: [*a, *b]\n    s: http://h:1/p?x#y\n  - &d [1,\n 2, # two\n    ]\n  - *d\n",
	"{\"a\":1, b: {c: São João}}",
}

// sameAsLibrary reports whether quick took the text, and fails unless the library then agrees.
func sameAsLibrary(t rapid.TB, text string) bool {
	source, err := NewSource("f", []byte(text))
	if err != nil {
		return false
	}
	if _, err := source.screen(); err != nil {
		return false
	}
	got := newQuick(source.Text).document()
	if got == nil {
		return false
	}
	first, second, err := parse(strings.NewReader(source.Text))
	if err != nil || first == nil || second != nil {
		t.Fatalf("%q parsed, but the library says %v", text, err)
	}
	if got, want := describe(got), describe(new(arena).convert(first, map[*yaml.Node]*node{})); got != want {
		t.Fatalf("%q:\n got %s\nwant %s", text, got, want)
	}
	return true
}

func describe(n *node) string {
	text := fmt.Sprintf("(%d %q line %d %t %t %t", n.Kind, n.Value, n.Line, n.null, n.merge, n.anchored)
	if n.Kind == aliasNode {
		return fmt.Sprint(text, " of line ", resolve(n).Line, ")")
	}
	for _, member := range n.Content {
		text += describe(member)
	}
	return text + ")"
}

func TestQuickTakesPlainYAML(t *testing.T) {
	for _, text := range plainYAML {
		if !sameAsLibrary(t, text) {
			t.Errorf("gave up on %q", text)
		}
	}
}

func TestQuickAgreesOnAnyTokens(t *testing.T) {
	token := rapid.SampledFrom([]string{"a", "b: ", "c:", "- ", "-", "\n", "\n ", "\n  ", "\n    ", " ", "[", "]", "{", "}", ", ", ",", ":", " #", "#",
		"'d'", `"e"`, "&x ", "&y", "*x", "<<: ", "~", "?", "---", "...", "\t", "é", "[a]", "{a: b}"})
	rapid.Check(t, func(t *rapid.T) {
		for _, tokens := range rapid.SliceOfN(rapid.SliceOfN(token, 1, 8), 30, 30).Draw(t, "texts") {
			for _, around := range []string{"%s", "k: %s", "k: &x 1\nl:\n  - %s", "k: [%s]", "- {k: %s}\n- 1"} {
				sameAsLibrary(t, fmt.Sprintf(around, strings.Join(tokens, "")))
			}
		}
	})
}

func FuzzQuick(f *testing.F) {
	for _, text := range plainYAML {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) { sameAsLibrary(t, text) })
}

func TestALargeFileNamesItsSyntaxError(t *testing.T) {
	rows := strings.Repeat("  - id: a\n    width: 1\n", 40_000)
	head := "name: a\nrows:\n" + rows + "  - &r {id: a}\n" + rows // 160,003 lines
	for _, c := range [][2]string{
		{"  - *r\n  - id: a\n   width: 1\n" + rows, "f:160006: this line does not line up"},
		{"  - {id: a\n" + rows, "f:160004: a { that opens here is not closed"},
		{"  - *s\n" + rows, "f:160004: not valid YAML: unknown anchor"},
		{"count: 1\n\tmode: x\n", "f:160005: the line is indented with a tab"},
		{"  - id: 'a\n" + rows, "f:160004: a quote that opens here is not closed"},
		{"  - id: |\n      a\n" + strings.Repeat(rows, 6), "f:160004: a file of more than 1500000 keys and values is limited to plain YAML"},
		{"  - id: |\n      a\n" + rows, "<nil>"},
	} {
		if _, err := (&Source{"f", head + c[0]}).Parse(); !strings.HasPrefix(fmt.Sprint(err), c[1]) {
			t.Errorf("%.30q: got %v, want %s", c[0], err, c[1])
		}
	}
}
