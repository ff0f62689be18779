package api

import (
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// publicPackages compiles the module in a folder, and returns the packages that others can import.
func publicPackages(t *testing.T, folder string) []*types.Package {
	var paths []string
	for line := range strings.Lines(run(t, folder, "go", "list", "-f", "{{.ImportPath}}\t{{.Name}}\t{{.Dir}}", "./...")) {
		columns := strings.Split(strings.TrimSpace(line), "\t")
		// Go's test cache sees only what the test itself reads.
		if _, err := os.ReadDir(columns[2]); err != nil {
			t.Fatal(err)
		}
		if columns[1] != "main" && !isInternal(columns[0]) {
			paths = append(paths, columns[0])
		}
	}

	compiled := map[string]string{}
	arguments := append([]string{"list", "-deps", "-export", "-f", "{{.ImportPath}}\t{{.Export}}"}, paths...)
	for line := range strings.Lines(run(t, folder, "go", arguments...)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), "\t")
		compiled[path] = file
	}
	reader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(compiled[path])
	})

	var packages []*types.Package
	for _, path := range paths {
		p, err := reader.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		packages = append(packages, p)
	}
	return packages
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// run returns what a program prints.
func run(t *testing.T, folder, program string, arguments ...string) string {
	t.Helper()
	var complaints strings.Builder
	command := exec.Command(program, arguments...)
	command.Dir = folder
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", command, err, &complaints)
	}
	return string(output)
}
