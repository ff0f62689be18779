package rule

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"retime/internal/testenv"
)

const ownFolder = "internal/rule"

var positions = token.NewFileSet()

// sources returns every node of the module's code by folder, without the tests.
func sources(t *testing.T) map[string][]ast.Node {
	nodes := map[string][]ast.Node{}
	root := filepath.Clean(testenv.Root())
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != root && (entry.Name()[0] == '.' || entry.Name() == "node_modules"):
			return fs.SkipDir
		case !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(positions, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		folder, err := filepath.Rel(root, filepath.Dir(path))
		folder = filepath.ToSlash(folder)
		nodes[folder] = slices.AppendSeq(nodes[folder], ast.Preorder(file))
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return nodes
}

func TestEveryConstantHasATitleAndIsUsed(t *testing.T) {
	all := sources(t)
	used := map[string]bool{}
	for folder, nodes := range all {
		if folder == "internal/view/report" {
			continue // it only puts the rules in order
		}
		for _, node := range nodes {
			if selector, ok := node.(*ast.SelectorExpr); ok && nameOf(selector.X) == "rule" {
				used[selector.Sel.Name] = true
			}
		}
	}
	for _, node := range all[ownFolder] {
		constant, ok := node.(*ast.ValueSpec)
		if !ok || !constant.Names[0].IsExported() {
			continue
		}
		if name := literal(constant.Values[0]); Title(name) == name {
			t.Errorf("rule.%s has no title", constant.Names[0])
		}
		if !used[constant.Names[0].Name] {
			t.Errorf("nothing uses rule.%s", constant.Names[0])
		}
	}
}

func TestNoRuleIsALiteral(t *testing.T) {
	for folder, nodes := range sources(t) {
		if folder == ownFolder {
			continue
		}
		for _, e := range usedAsRules(nodes) {
			if name := literal(e); name != "" {
				t.Errorf("%s: use a constant of package rule for %q", positions.Position(e.Pos()), name)
			}
		}
	}
}

// usedAsRules lists what a package puts into a field Rule, compares with one, or passes
// for a parameter named rule. Any spelling of a hyphenated rule counts too, as in a list.
func usedAsRules(nodes []ast.Node) (found []ast.Expr) {
	parameters := ruleParameters(nodes)
	pair := func(field, value ast.Expr) {
		if nameOf(field) == "Rule" {
			found = append(found, value)
		}
	}
	for _, node := range nodes {
		switch node := node.(type) {
		case *ast.KeyValueExpr:
			pair(node.Key, node.Value)
		case *ast.BinaryExpr:
			pair(node.X, node.Y)
		case *ast.AssignStmt:
			for i, value := range node.Rhs {
				pair(node.Lhs[i], value)
			}
		case *ast.CompositeLit:
			if nameOf(node.Type) == "Finding" && len(node.Elts) > 1 {
				found = append(found, node.Elts[1])
			}
		case *ast.CallExpr:
			for _, i := range parameters[nameOf(node.Fun)] {
				if i < len(node.Args) {
					found = append(found, node.Args[i])
				}
			}
		case *ast.BasicLit:
			if name := literal(node); strings.Contains(name, "-") && Title(name) != name {
				found = append(found, node)
			}
		}
	}
	return found
}

// ruleParameters gives, by a function's name, the positions of parameters named rule.
func ruleParameters(nodes []ast.Node) map[string][]int {
	parameters := map[string][]int{}
	add := func(function string, signature *ast.FuncType) {
		var names []*ast.Ident
		for _, field := range signature.Params.List {
			names = append(names, field.Names...)
		}
		if i := slices.IndexFunc(names, func(name *ast.Ident) bool { return name.Name == "rule" }); i >= 0 {
			parameters[function] = append(parameters[function], i)
		}
	}
	for _, node := range nodes {
		switch node := node.(type) {
		case *ast.FuncDecl:
			add(node.Name.Name, node.Type)
		case *ast.AssignStmt:
			if closure, ok := node.Rhs[0].(*ast.FuncLit); ok {
				add(nameOf(node.Lhs[0]), closure.Type)
			}
		}
	}
	return parameters
}

// literal returns the text of a string literal, and "" for anything else.
func literal(e ast.Expr) string {
	if quoted, ok := e.(*ast.BasicLit); ok {
		text, _ := strconv.Unquote(quoted.Value) // a number gives ""
		return text
	}
	return ""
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
