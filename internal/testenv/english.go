package testenv

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/net/html"
)

// alwaysEnglish is English even if a translation holds it. It leaves out what Portuguese
// spells alike: a, as, do, for, no, so.
const alwaysEnglish = `the and of to in is are was were be been it its this that these those with without from by at on or
not cannot must has have had than then which what when where each every any all an if but only there their will can
should would into between after before over under up out such does did yes true false none unknown invalid
failed error warning file directory line am pm off-peak midday morning evening night weekday weekend mon tue wed thu fri sun
monday tuesday wednesday thursday friday saturday sunday january february march april may june july august
september october november december north south east west left right through histogram ready development build`

// loanwords are spelled as English, and are Brazilian engineers' own words or proper names.
const loanwords = `headway headways synchro webster shanteau kimber semmens link pivot bash fish shell powershell zsh
script software byte bytes km kmh yaml loopback web online gzip python mph ped dmy mdy setti`

var (
	// code is what is typed as it stands in any language.
	code = regexp.MustCompile(strings.Join([]string{
		"`[^`\n]*`", // a key or a value
		`["“][^\s"”]+(?: [^\s"”]+){0,2}["”]`,                // a quoted name, but not a sentence
		`'retime [^'\n]*'`,                                  // a command in a sentence
		`(?m:(?:^\s*(?:\S+=\S+ )?|: |<\()retime [a-z-].*$)`, // a command line
		`(?:^|[\s(\[])--?[a-z][a-z-]*`,                      // a flag
		`\S*[\pL\d\]](?:[_=\\]|\.\pL)\S*`,                   // a file's name, a key's path or a setting
		`\S*/\S+/\S*`,                                       // a folder, but not a unit such as veh/h
		`%[-+# 0]*[\d*]*(?:\.[\d*]+)?(?:\[\d+\])?[a-z]`,     // a format's verb
	}, "|"))
	word = regexp.MustCompile(`[\pL\d]+(?:-[\pL\d]+)*`)
	// foreignSpelling is what no Portuguese word has.
	foreignSpelling = regexp.MustCompile(`[kwy]|th|sh|ph|gh|ing$|ed$|tion|ee|oo$|ll|tt|ff|pp`)
	englishMovement = regexp.MustCompile(`^(?:NB|SB|EB|WB)[LTRU]{0,3}\d?$`)
)

// vocabulary tells English from Portuguese by the catalogs.
type vocabulary struct{ english, portuguese map[string]bool }

func wordsOf(text string) []string { return word.FindAllString(code.ReplaceAllString(text, " "), -1) }

var readVocabulary = sync.OnceValues(func() (vocabulary, error) {
	v := vocabulary{map[string]bool{}, map[string]bool{}}
	for _, name := range []string{"pt-BR.json", "help.pt-BR.json"} {
		data, err := os.ReadFile(filepath.Join(Root(), "internal", "view", "locale", name))
		if err != nil {
			return v, err
		}
		var catalog map[string]string
		if err := json.Unmarshal(data, &catalog); err != nil {
			return v, err
		}
		for english, local := range catalog {
			v.learn(english, local)
		}
	}
	for _, w := range strings.Fields(loanwords) {
		v.portuguese[w] = true
	}
	for _, w := range strings.Fields(alwaysEnglish) {
		v.english[w] = true
		delete(v.portuguese, w)
	}
	return v, v.learnRules()
})

func (v vocabulary) learn(english, local string) {
	for _, w := range wordsOf(english) {
		for part := range strings.SplitSeq(strings.ToLower(w), "-") {
			v.english[part] = len(part) > 1 && !strings.ContainsAny(part, "0123456789")
		}
	}
	for _, w := range wordsOf(local) {
		// A word that was left in a translation must not excuse itself, unless it is a keyword such as no-buffer.
		if lower := strings.ToLower(w); !foreignSpelling.MatchString(lower) || strings.Contains(w, "-") {
			v.portuguese[lower] = true
		}
	}
}

// learnRules lets the ids of findings pass, which are the same in every language.
func (v vocabulary) learnRules() error {
	sources, err := filepath.Glob(filepath.Join(Root(), "internal", "rule", "*.go"))
	if err != nil {
		return err
	}
	id := regexp.MustCompile(`= "([a-z]+(?:-[a-z]+)+)"`)
	for _, path := range sources {
		source, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		for _, found := range id.FindAllSubmatch(source, -1) {
			v.portuguese[string(found[1])] = true
		}
	}
	return nil
}

func (v vocabulary) isEnglish(w string) bool {
	lower := strings.ToLower(w)
	if englishMovement.MatchString(w) {
		return true
	}
	if v.portuguese[lower] {
		return false
	}
	return v.english[lower] || slices.ContainsFunc(strings.Split(lower, "-"), func(part string) bool {
		return v.english[part] && !v.portuguese[part]
	})
}

// EnglishIn lists the English words of a text that should be Portuguese, each with the first
// line that has it. A word is English if the catalogs' English has it and their Portuguese
// does not, or if it is a common one. Code, flags, commands, files and rule ids are passed
// over, and so are names: the input's own, such as its streets.
func EnglishIn(t testing.TB, text string, names ...string) (leaks []string) {
	t.Helper()
	v, err := readVocabulary()
	if err != nil {
		t.Fatal(err)
	}
	names = slices.SortedFunc(slices.Values(names), func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	for _, name := range names {
		text = regexp.MustCompile(`\b`+regexp.QuoteMeta(name)+`\b`).ReplaceAllString(text, "X")
	}
	seen := map[string]bool{}
	for line := range strings.SplitSeq(text, "\n") {
		var found []string
		for _, w := range wordsOf(line) {
			if !seen[w] && v.isEnglish(w) {
				seen[w] = true
				found = append(found, w)
			}
		}
		if found != nil {
			leaks = append(leaks, fmt.Sprintf("%v in: %.200s", found, strings.Join(strings.Fields(line), " ")))
		}
	}
	return leaks
}

// NoEnglish fails a test if [EnglishIn] finds any.
func NoEnglish(t testing.TB, what, text string, names ...string) {
	t.Helper()
	if leaks := EnglishIn(t, text, names...); leaks != nil {
		t.Errorf("%s has English:\n%s", what, strings.Join(leaks, "\n"))
	}
}

// PageText returns what a person reads or hears of an HTML page or an SVG drawing, one piece to a line.
func PageText(t testing.TB, page string) string {
	t.Helper()
	root, err := html.Parse(strings.NewReader(page))
	if err != nil {
		t.Fatal(err)
	}
	var pieces []string
	for node := range root.Descendants() {
		if node.Type == html.TextNode && !slices.Contains([]string{"script", "style", "code", "kbd"}, node.Parent.Data) {
			pieces = append(pieces, node.Data)
		}
		for _, attribute := range node.Attr {
			if slices.Contains([]string{"title", "alt", "placeholder", "aria-label", "aria-valuetext", "label"}, attribute.Key) {
				pieces = append(pieces, attribute.Val)
			}
		}
	}
	return strings.Join(pieces, "\n")
}
