package study

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"retime/configs"
	"retime/internal/format/yamlfile"
	"retime/internal/simulation/drivers"
	"retime/internal/testenv"
)

var updateSchemas = flag.Bool("update", false, "rewrite docs/schemas from the Go types")

func TestSchemasMatchTheTypes(t *testing.T) {
	for name, format := range map[string]any{"study": Document{}, "plan": planDocument{}, "standard": configs.StandardFile{}, "drivers": drivers.Drivers{}} {
		want, err := yamlfile.Schema(format, "retime "+name)
		if err != nil {
			t.Fatal(err)
		}
		file := filepath.Join(testenv.Root(), "docs", "schemas", name+".schema.json")
		if *updateSchemas {
			if err := os.WriteFile(file, want, 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if got, _ := os.ReadFile(file); strings.ReplaceAll(string(got), "\r\n", "\n") != string(want) {
			t.Errorf("%s is out of date; run: go test ./internal/study -run Schemas -update", file)
		}
	}
}
