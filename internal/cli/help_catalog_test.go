package cli

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"retime/internal/testenv"
)

var flagName = regexp.MustCompile(`(?:^|[\s(])(--[a-z][a-z-]*|-[a-z]\b)`)

func flagsNamedIn(text string) (names []string) {
	for _, found := range flagName.FindAllStringSubmatch(text, -1) {
		names = append(names, found[1])
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func TestHelpCatalogMatchesTheCommands(t *testing.T) {
	const file = "internal/view/locale/help.pt-BR.json"
	data, err := os.ReadFile(filepath.Join(testenv.Root(), file))
	if err != nil {
		t.Fatal(err)
	}
	var catalog map[string]string
	if err := json.Unmarshal(data, &catalog); err != nil {
		t.Fatal(err)
	}
	texts := map[string]bool{}
	translateHelp(testRoot(), func(english string) string {
		texts[english] = true
		return english
	})
	delete(texts, "")
	var missing strings.Builder
	for _, english := range slices.Sorted(maps.Keys(texts)) {
		local := catalog[english]
		switch {
		case local == "":
			fmt.Fprintf(&missing, "  %q: \"\",\n", english)
		case !slices.Equal(flagsNamedIn(english), flagsNamedIn(local)):
			t.Errorf("%q names the flags %v, but %q names %v", english, flagsNamedIn(english), local, flagsNamedIn(local))
		case strings.Count(english, "`") != strings.Count(local, "`"):
			t.Errorf("%q and %q differ in their back quotes, which name a flag's value", english, local)
		}
	}
	if missing.Len() > 0 {
		t.Errorf("paste these into %s, and translate them:\n%s", file, &missing)
	}
	for _, english := range slices.Sorted(maps.Keys(catalog)) {
		if !texts[english] {
			t.Errorf("remove the stale entry %q from %s", english, file)
		}
	}
}
