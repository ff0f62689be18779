package locale

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"retime/internal/testenv"
)

// The functions whose first argument is a format, and those whose arguments are all fixed labels.
// Add any new function that passes its text on to a [Printer].
var (
	takeFormat = []string{"Say", "Sprintf", "Heading", "Problem"}
	takeLabels = []string{"Label", "TextColumn", "NumberColumn", "GradeColumn"}
)

// wordErrors are the helpers that make a [timing.Problem] of a format, which may follow a place.
var wordErrors = []string{"Errorf", "Fail", "bad", "badValue", "damaged", "errorAt", "failf", "faultf", "headerError"}

// formatAmong returns the first argument that is a literal of several words.
func formatAmong(args []ast.Expr) string {
	for _, arg := range args {
		if text := literal(arg); strings.Contains(text, " ") {
			return text
		}
	}
	return ""
}

var (
	verb         = regexp.MustCompile(`%([-+# 0]*[\d*]*(?:\.[\d*]+)?)(?:\[(\d+)\])?([a-zA-Z%])`)
	templateText = regexp.MustCompile(`\bsay ("(?:[^"\\]|\\.)*")`)
)

// sourceTexts holds each text that is shown through a Printer, and whether it is a format.
type sourceTexts map[string]bool

func (s sourceTexts) add(quoted string, format bool) {
	text, _ := strconv.Unquote(quoted)
	if strings.ContainsFunc(verb.ReplaceAllString(text, ""), unicode.IsLetter) {
		s[text] = s[text] || format
	}
}

// literal joins a sum of string literals, and returns "" for anything else.
func literal(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.BasicLit:
		return e.Value
	case *ast.KeyValueExpr:
		if key, ok := e.Key.(*ast.Ident); ok && (key.Name == "Title" || key.Name == "Unit") {
			return literal(e.Value)
		}
	case *ast.BinaryExpr:
		left, errLeft := strconv.Unquote(literal(e.X))
		right, errRight := strconv.Unquote(literal(e.Y))
		if errLeft == nil && errRight == nil {
			return strconv.Quote(left + right)
		}
	}
	return ""
}

func nameOf(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		if nameOf(e.X) != "fmt" {
			return e.Sel.Name
		}
	}
	return ""
}

func (s sourceTexts) visit(node ast.Node) bool {
	var labels []ast.Expr
	switch node := node.(type) {
	case *ast.CallExpr:
		if name := nameOf(node.Fun); slices.Contains(takeFormat, name) && len(node.Args) > 0 {
			s.add(literal(node.Args[0]), true)
		} else if name == "usageError" || name == "refuseFlags" { // of internal/cli, after the command
			s.add(literal(node.Args[1]), true)
		} else if slices.Contains(takeLabels, name) {
			labels = node.Args
		} else if slices.Contains(wordErrors, name) {
			s.add(formatAmong(node.Args), true)
		}
	case *ast.KeyValueExpr:
		if nameOf(node.Key) == "Label" { // of a controller's object
			s.add(literal(node.Value), true)
		}
	case *ast.CompositeLit:
		if nameOf(node.Type) == "Column" {
			labels = slices.DeleteFunc(slices.Clone(node.Elts), func(e ast.Expr) bool { _, named := e.(*ast.KeyValueExpr); return !named })
		}
		if nameOf(node.Type) == "titles" { // of the rules
			for _, entry := range node.Elts {
				labels = append(labels, entry.(*ast.KeyValueExpr).Value)
			}
		}
	}
	for _, label := range labels {
		s.add(literal(label), false)
	}
	return true
}

func collect(t *testing.T) sourceTexts {
	texts, root := sourceTexts{}, filepath.Clean(testenv.Root())
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch name := filepath.Base(path); {
		case err != nil:
			return err
		case entry.IsDir() && path != root && (name[0] == '.' || name == "node_modules" || name == "testdata" || name == "testenv"):
			return fs.SkipDir
		case strings.HasSuffix(name, ".html") && filepath.Dir(path) != root:
			page, err := os.ReadFile(path)
			for _, found := range templateText.FindAllSubmatch(page, -1) {
				texts.add(string(found[1]), true)
			}
			return err
		case strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go"):
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
			if err == nil {
				ast.Inspect(file, texts.visit)
				texts.addFaults(file)
			}
			return err
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return texts
}

// verbs lists how a format prints each argument. A translation may reorder them, as in %[2]s.
func verbs(format string) []string {
	var found []string
	next := 1
	for _, v := range verb.FindAllStringSubmatch(format, -1) {
		if v[3] == "%" {
			continue
		}
		if v[2] != "" {
			next, _ = strconv.Atoi(v[2])
		}
		found, next = append(found, fmt.Sprintf("%d:%s%s", next, v[1], v[3])), next+1
	}
	if strings.Contains(verb.ReplaceAllString(format, ""), "%") {
		found = append(found, "a stray %")
	}
	slices.Sort(found)
	return slices.Compact(found)
}

func TestPortugueseCatalogMatchesTheSource(t *testing.T) {
	var catalog map[string]string
	if err := json.Unmarshal(portuguese, &catalog); err != nil {
		t.Fatal(err)
	}
	texts := collect(t)
	var missing strings.Builder
	for _, text := range slices.Sorted(maps.Keys(texts)) {
		if local := catalog[text]; local == "" {
			fmt.Fprintf(&missing, "  %q: \"\",\n", text)
		} else if texts[text] && !slices.Equal(verbs(text), verbs(local)) {
			t.Errorf("%q has the verbs %v, but %q has %v", text, verbs(text), local, verbs(local))
		}
	}
	if missing.Len() > 0 {
		t.Errorf("paste these into internal/view/locale/pt-BR.json, and translate them:\n%s", &missing)
	}
	for _, text := range slices.Sorted(maps.Keys(catalog)) {
		if _, used := texts[text]; !used {
			t.Errorf("remove the stale entry %q from internal/view/locale/pt-BR.json", text)
		}
	}
}
