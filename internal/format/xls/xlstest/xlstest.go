// Package xlstest gives tests workbooks that xlwt wrote, and what xlrd reads in them.
package xlstest

import (
	"bytes"
	_ "embed" // the script
	"encoding/json"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"retime/internal/testenv"
)

//go:embed peer.py
var script string

// Book is what xlrd reads in a workbook.
type Book struct {
	Path     string
	From1904 bool
	Sheets   []struct {
		Name  string
		Cells []Cell
	}
}

// Cell is a cell that is not empty.
type Cell struct {
	Row, Column int
	Value       any // float64, string or bool
	Format      int
	Code        string
}

func run(t testing.TB, arguments ...string) []byte {
	t.Helper()
	python := testenv.Peer(t, "/usr/bin/python3")
	if exec.CommandContext(t.Context(), python, "-c", "import xlrd, xlwt").Run() != nil {
		t.Skip("needs python3-xlrd and python3-xlwt, which are not installed")
	}
	var complaints bytes.Buffer
	command := exec.CommandContext(t.Context(), python, append([]string{"-X", "utf8", "-c", script}, arguments...)...)
	command.Stderr = &complaints
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %s", err, &complaints)
	}
	return out
}

// Real returns the paths of the real workbooks in the reference corpus.
func Real(t testing.TB) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(testenv.Corpus(t, "data/counts/boston"), "*.xls"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("found no workbooks: %v", err)
	}
	return paths
}

// Seeded writes workbooks with cells of every kind, and returns their paths.
func Seeded(t testing.TB, books int) []string {
	t.Helper()
	folder := t.TempDir()
	var paths []string
	for seed := range books {
		paths = append(paths, filepath.Join(folder, strconv.Itoa(seed)+".xls"))
	}
	run(t, append([]string{"seeded"}, paths...)...)
	return paths
}

// Count writes a workbook shaped like a turning count, and returns its path.
func Count(t testing.TB, rows int) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "count.xls")
	run(t, "count", path, strconv.Itoa(rows))
	return path
}

// Read returns what xlrd reads.
func Read(t testing.TB, paths []string) []Book {
	t.Helper()
	var books []Book
	if err := json.Unmarshal(run(t, append([]string{"read"}, paths...)...), &books); err != nil || len(books) != len(paths) {
		t.Fatalf("xlrd read %d of %d workbooks: %v", len(books), len(paths), err)
	}
	return books
}
