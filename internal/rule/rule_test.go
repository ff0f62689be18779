package rule

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"retime/internal/testenv"
)

// Scripts match on rule names, so docs/findings.md must list exactly those that are declared.
func TestEveryRuleIsDocumented(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", "findings.md"))
	if err != nil {
		t.Fatal(err)
	}
	var documented, declared []string
	for _, row := range regexp.MustCompile("(?m)^\\| `([a-z0-9`, -]+)` \\|").FindAllSubmatch(page, -1) {
		documented = append(documented, strings.Split(string(row[1]), "`, `")...) // rules of one kind share a row
	}
	for _, subject := range subjects {
		declared = slices.AppendSeq(declared, maps.Keys(subject))
	}
	for _, name := range declared {
		if !slices.Contains(documented, name) {
			t.Errorf("docs/findings.md lacks %s", name)
		}
	}
	for _, name := range documented {
		if !slices.Contains(declared, name) {
			t.Errorf("docs/findings.md lists %s, which is not declared", name)
		}
	}
}
