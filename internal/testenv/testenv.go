// Package testenv finds what tests need from outside the repository: the reference
// corpus and independent programs. Without them a test skips and says why.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// Corpus returns the path of a file in the reference corpus, which is the folder named
// by RETIME_CORPUS, or else "shared" beside the checkout.
func Corpus(t testing.TB, name string) string {
	t.Helper()
	root := os.Getenv("RETIME_CORPUS")
	if root == "" {
		root = filepath.Join(Root(), "..", "shared")
	}
	path := filepath.Join(root, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		t.Skipf("needs %s from the reference corpus; set RETIME_CORPUS to its folder", name)
	}
	return path
}

// ReadCorpus returns the content of a file in the reference corpus.
func ReadCorpus(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(Corpus(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// Peer returns the path of an independent program.
func Peer(t testing.TB, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		t.Skipf("needs %s, which is not installed", program)
	}
	return path
}

// Root returns the folder of the checkout.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..")
}
