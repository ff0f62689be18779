package cli

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"retime/internal/testenv"
)

// Scripts match on rule names, so docs/findings.md must list exactly those in the source.
func TestEveryRuleIsDocumented(t *testing.T) {
	documented := map[string]bool{}
	for _, row := range regexp.MustCompile("(?m)^\\| `([a-z-]+)` \\|").FindAllStringSubmatch(readDoc(t, "docs/findings.md"), -1) {
		documented[row[1]] = true
	}
	used := map[string]bool{}
	for dir, sources := range parseSources(t) {
		for _, rule := range rulesIn(sources) {
			if !documented[rule] && !used[rule] {
				t.Errorf("docs/findings.md lacks %s, from %s", rule, dir)
			}
			used[rule] = true
		}
	}
	for rule := range documented {
		if !used[rule] {
			t.Errorf("docs/findings.md lists %s, which nothing reports", rule)
		}
	}
}

// parseSources returns the module's code by folder, without its tests.
func parseSources(t *testing.T) map[string][]ast.Node {
	sources := map[string][]ast.Node{}
	err := filepath.WalkDir(testenv.Root(), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err == nil {
			sources[filepath.Dir(path)] = slices.AppendSeq(sources[filepath.Dir(path)], ast.Preorder(file))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return sources
}

// rulesIn finds the literals that fill a Finding's Rule, a parameter named rule, or a constant
// whose name starts so.
func rulesIn(nodes []ast.Node) (rules []string) {
	takesRule := map[string][]int{}
	for _, node := range nodes {
		switch node := node.(type) {
		case *ast.FuncDecl:
			takesRule[node.Name.Name] = append(takesRule[node.Name.Name], ruleParameter(node.Type))
		case *ast.AssignStmt:
			if f, ok := node.Rhs[0].(*ast.FuncLit); ok {
				takesRule[nameOf(node.Lhs[0])] = append(takesRule[nameOf(node.Lhs[0])], ruleParameter(f.Type))
			}
		}
	}
	add := func(among []ast.Expr, i int) {
		if i < 0 || i >= len(among) {
			return
		}
		if literal, ok := among[i].(*ast.BasicLit); ok {
			if rule, _ := strconv.Unquote(literal.Value); regexp.MustCompile(`^[a-z-]+$`).MatchString(rule) {
				rules = append(rules, rule)
			}
		}
	}
	for _, node := range nodes {
		switch node := node.(type) {
		case *ast.CallExpr:
			for _, i := range takesRule[nameOf(node.Fun)] {
				add(node.Args, i)
			}
		case *ast.KeyValueExpr:
			if nameOf(node.Key) == "Rule" {
				add([]ast.Expr{node.Value}, 0)
			}
		case *ast.AssignStmt:
			if nameOf(node.Lhs[0]) == "Rule" {
				add(node.Rhs, 0)
			}
		case *ast.ValueSpec:
			if strings.HasPrefix(node.Names[0].Name, "rule") {
				add(node.Values, 0)
			}
		case *ast.CompositeLit:
			if nameOf(node.Type) == "Finding" {
				add(node.Elts, 1)
			}
		}
	}
	return rules
}

func ruleParameter(f *ast.FuncType) int {
	var names []string
	for _, field := range f.Params.List {
		for _, name := range field.Names {
			names = append(names, name.Name)
		}
	}
	return slices.Index(names, "rule")
}

func nameOf(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return e.Sel.Name
	}
	return ""
}
