package locale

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
	"unicode"

	"retime/internal/testenv"
)

// unworded lists, by file, the errors that need no translation. One made of a variable is listed by its function.
var unworded = map[string][]string{
	// A simulated controller turns these into codes on the wire.
	"controller/simulator/simulator.go": {"no such object", "read-only", "out of range", "not allowed in this state", "refused"},
	"controller/simulator/snmp.go":      {"wrong type", "no access"},
	"controller/simulator/modbus.go":    {"not a Modbus frame"},
	// A datagram that is not SNMP is dropped, and object identifiers come from the program.
	"controller/internal/snmp/snmp.go": {"not an SNMP message", "not SNMP v1 or v2c", "%q is not an object identifier"},
	// A programmer's error.
	"internal/fleet/errors.go": {"fleet: the work is not ready to be applied"},
	// The journal holds the text of a past error, and not its format.
	"internal/fleet/history.go": {"errors.New"},
	// Only a page of another release would ask for these.
	"internal/web/actions.go": {"unknown action %q", "unknown change %q"},
	// The text is translated already.
	"internal/web/save.go": {"errors.New"},
	// These mark an outcome, and are never shown.
	"internal/cli/exit.go":                 {"rehearsed on the simulator"},
	"internal/cli/whatif_changes.go":       {"not in the flag's form"},
	"internal/simulation/runner/runner.go": {"silent"},
	// This is timing.Problem itself.
	"timing/finding.go": {"fmt.Errorf"},
}

// fixedWords returns the text of each error in a file that fmt.Errorf or errors.New puts into words.
func fixedWords(file *ast.File) (texts []string) {
	ast.Inspect(file, func(node ast.Node) bool {
		call, isCall := node.(*ast.CallExpr)
		if !isCall {
			return true
		}
		function, qualified := call.Fun.(*ast.SelectorExpr)
		if !qualified {
			return true
		}
		name := nameOf(function.X) + "." + function.Sel.Name
		if name != "fmt.Errorf" && name != "errors.New" {
			return true
		}
		text, err := strconv.Unquote(literal(call.Args[0]))
		if err != nil {
			text = name
		}
		if strings.ContainsFunc(verb.ReplaceAllString(flagName.ReplaceAllString(text, ""), ""), unicode.IsLetter) {
			texts = append(texts, text)
		}
		return true
	})
	return texts
}

func TestFixedWordsAreFound(t *testing.T) {
	file, err := parser.ParseFile(token.NewFileSet(), "", `package p
		var _ = []error{errors.New("no"), fmt.Errorf("%s:%d: %w", a, b, c), fmt.Errorf("%s "+"is bad", a),
			fmt.Errorf(format), timing.Problem("fine: %w", errors.New("inner")), sheet.Errorf(1, "fine")}`, 0)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := fixedWords(file), []string{"no", "%s is bad", "fmt.Errorf", "inner"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEveryErrorCanBeTranslated(t *testing.T) {
	root := filepath.Clean(testenv.Root())
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch name := filepath.Base(path); {
		case err != nil:
			return err
		case entry.IsDir() && path != root && (name[0] == '.' || slices.Contains(unguarded, name)):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		place := filepath.ToSlash(path[len(root)+1:])
		for _, text := range fixedWords(file) {
			if !slices.Contains(unworded[place], text) {
				t.Errorf("%s: %q cannot be translated; use timing.Problem with a literal format", place, text)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

// unguarded are the folders that hold no part of the program.
var unguarded = []string{"node_modules", "testdata", "testenv"}

// flagName is the same in every language.
var flagName = regexp.MustCompile(`^--[a-z-]+`)
