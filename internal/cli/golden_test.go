package cli

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"retime/internal/testenv"
)

var updateGoldens = flag.Bool("update", false, "rewrite testdata/golden from what the commands print now")

// golden is a command line whose output is kept. If the command writes a file, that is
// kept in place of what it prints.
type golden struct {
	name, command, writes string
}

// goldensOf lists the same work for any study. A later command may read what an earlier one wrote.
func goldensOf(study, junction string) []golden {
	all := []golden{
		{"evaluate.txt", "evaluate STUDY", ""},
		{"evaluate.json", "evaluate STUDY --json", ""},
		{"design.txt", "design STUDY --explain -o designed.yaml", ""},
		{"design.json", "design STUDY --json", ""},
		{"coordinate.txt", "coordinate STUDY --plan designed.yaml --ratio 1", ""},
		{"coordinate.json", "coordinate STUDY --json", ""},
		{"optimize.txt", "optimize STUDY", ""},
		{"optimize.json", "optimize STUDY --json", ""},
		{"plan.yaml", "optimize STUDY -o plan.yaml", "plan.yaml"},
		{"validate.txt", "validate STUDY --plan plan.yaml", ""},
		{"compare.txt", "compare STUDY present designed.yaml plan.yaml", ""},
		{"compare-pt.txt", "compare STUDY --plan plan.yaml --lang pt-BR", ""},
		{"design-pt.txt", "design STUDY --explain --lang pt-BR", ""},
		{"evaluate-pt.txt", "evaluate STUDY --lang pt-BR", ""},
		{"whatif.txt", "whatif STUDY --plan plan.yaml --demand +10% --coordinate", ""},
		{"sweep.txt", "whatif STUDY --plan plan.yaml --step 10 --sweep offset:" + junction, ""},
		{"street.txt", "street STUDY --plan plan.yaml", ""},
		{"sheets.csv", "export STUDY --plan plan.yaml --format csv -o sheets.csv", "sheets.csv"},
		{"report.html", "report STUDY --plan plan.yaml -o report.html", "report.html"},
	}
	for i := range all {
		all[i].command = strings.Replace(all[i].command, "STUDY", study, 1)
	}
	return all
}

// The goldens prove no figure right. They show a reviewer all that a change does to what users see.
func TestGoldenDemo(t *testing.T) {
	folder := goldenFolder("demo")
	t.Chdir(t.TempDir())
	retime(t, "demo", "--dir", ".")
	checkGoldens(t, folder, append(goldensOf("avenida.yaml", "estacao"),
		golden{"counts.txt", "counts contagem.csv", ""},
		golden{"saturation.txt", "saturation measure saturacao.csv", ""}))
}

func TestGoldenUTDF(t *testing.T) {
	folder := goldenFolder("utdf")
	model, err := os.ReadFile(filepath.Join(testenv.Root(), "testdata", "utdf", "mill-road.csv"))
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	if err := os.WriteFile("mill-road.csv", model, 0o600); err != nil {
		t.Fatal(err)
	}
	checkGoldens(t, folder, append(goldensOf("mill-road.csv", "2"),
		golden{"retimed.csv", "export mill-road.csv --plan plan.yaml --format utdf -o retimed.csv", "retimed.csv"}))
}

func goldenFolder(name string) string {
	return filepath.Join(testenv.Root(), "testdata", "golden", name)
}

func checkGoldens(t *testing.T, folder string, goldens []golden) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the goldens are from amd64; fused multiplication elsewhere can lead the search to another plan")
	}
	release = "v0.0.0" // with -buildvcs=true, Go stamps a test with the commit too
	t.Cleanup(func() { release = "" })
	for _, g := range goldens {
		got := retime(t, strings.Fields(g.command)...)
		if g.writes != "" {
			written, err := os.ReadFile(g.writes)
			if err != nil {
				t.Fatal(err)
			}
			got = string(written)
		}
		path := filepath.Join(folder, g.name)
		if *updateGoldens {
			if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		want, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if got != string(want) {
			t.Errorf("retime %s differs from %s at %s\nIf that is meant, run: go test ./internal/cli -run Golden -update",
				g.command, g.name, firstDifference(got, string(want)))
		}
	}
}

func firstDifference(got, want string) string {
	gotLines := append(strings.Split(got, "\n"), "(the end)")
	wantLines := append(strings.Split(want, "\n"), "(the end)")
	line := 0
	for gotLines[line] == wantLines[line] {
		line++
	}
	return fmt.Sprintf("line %d:\n got: %.300s\nwant: %.300s", line+1, gotLines[line], wantLines[line])
}
