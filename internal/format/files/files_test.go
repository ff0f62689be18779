package files

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestTextReadsEverySpelling(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":          "São\nx\n",
		"marked":         "\xef\xbb\xbfSão\nx\n",
		"Windows":        "S\xe3o\r\nx\r\n",
		"old Mac":        "São\rx\r",
		"doubled CR":     "São\r\r\nx\r\r\n",
		"DOS":            "São\nx\n\x1a",
		"UTF-16LE":       "\xff\xfeS\x00\xe3\x00o\x00\n\x00x\x00\n\x00",
		"UTF-16BE":       "\xfe\xff\x00S\x00\xe3\x00o\x00\n\x00x\x00\n",
		"UTF-16 no mark": "S\x00\xe3\x00o\x00\n\x00x\x00\n\x00",
	} {
		if got, err := Text([]byte(data)); err != nil || got != "São\nx\n" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	if got, _ := Text([]byte("São\nS\xe3o\nJoão Jos\xe9\n\x93P\xc9\x94 \xe0\n")); got != "São\nSão\nJoão José\n“PÉ” à\n" {
		t.Errorf("mixed encodings: got %q", got)
	}
}

func TestTextRefusesOtherFiles(t *testing.T) {
	for data, want := range map[string]string{
		"PK\x03\x04\x14\x00\x00\x00": "zip",
		"one\ntwo\x00three":          "line 2",
		"\xff\xfeS\x00o":             "cut short",
	} {
		if _, err := Text([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}

func FuzzText(f *testing.F) {
	f.Add([]byte("\xff\xfeS\x00\r\x00"))
	f.Add([]byte("S\xe3o\r\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, err := Text(data); err == nil && (!utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00")) {
			t.Errorf("got %q", text)
		}
	})
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestReadStopsAtTheLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "big")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, MaxSize+1)); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(path); !errors.Is(err, ErrTooLarge) {
		t.Errorf("file: got %v", err)
	}
	if _, err := ReadAll(io.Reader(endless{})); !errors.Is(err, ErrTooLarge) {
		t.Errorf("stream: got %v", err)
	}
	if _, err := Read(path + "x"); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("missing: got %v", err)
	}
}

func TestWriteReplacesThroughALinkAndKeepsPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix links and permissions")
	}
	dir := t.TempDir()
	target, link := filepath.Join(dir, "plan"), filepath.Join(dir, "link")
	if err := errors.Join(os.WriteFile(target, []byte("old"), 0o600), os.Symlink(target, link), Write(link, []byte("new"))); err != nil {
		t.Fatal(err)
	}
	data, _ := Read(target)
	info, _ := os.Stat(target)
	entries, _ := os.ReadDir(dir)
	if string(data) != "new" || info.Mode().Perm() != 0o600 || len(entries) != 2 || !Same(target, link) {
		t.Errorf("got %q, mode %v, %d files", data, info.Mode(), len(entries))
	}
}

func TestFailedWriteNamesTheCauseAndLosesNothing(t *testing.T) {
	dir := t.TempDir()
	locked := filepath.Join(dir, "locked")
	if err := os.WriteFile(locked, []byte("old"), 0o400); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{dir: "folder", locked: "read-only", filepath.Join(dir, "no", "plan"): "does not exist"} {
		if err := Write(path, []byte("new")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
	if data, _ := Read(locked); string(data) != "old" {
		t.Errorf("got %q", data)
	}
}
