package cli

import (
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"retime/internal/format/files"
	"retime/internal/testenv"
)

func readDoc(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(testenv.Root(), name))
	text, errText := files.Text(data)
	if err := errors.Join(err, errText); err != nil {
		t.Fatal(err)
	}
	return text
}

// shownCommands returns the lines of a page's code blocks.
func shownCommands(page string) (lines []string) {
	fenced := false
	for line := range strings.SplitSeq(strings.ReplaceAll(page, "\\\n", " "), "\n") {
		if strings.HasPrefix(line, "```") {
			fenced = !fenced
		} else if fenced || strings.HasPrefix(line, "    ") {
			lines = append(lines, strings.Replace(strings.TrimPrefix(strings.TrimSpace(line), "$ "), "go run ./cmd/retime", "retime", 1))
		}
	}
	return lines
}

// The README, the guide and the recipe are each followed from top to bottom, in a folder that holds
// only the user's own Synchro files. A command that ends in "# exits N" must give that status.
func TestDocumentedCommandsRun(t *testing.T) {
	for _, name := range []string{"README.md", "docs/guide.md", "docs/synchro.md"} {
		t.Run(name, func(t *testing.T) {
			lines, synchro := shownCommands(readDoc(t, name)), readDoc(t, "testdata/utdf/mill-road.csv")
			t.Chdir(t.TempDir())
			t.Setenv("RETIME_STATE_DIR", t.TempDir())
			t.Setenv("RETIME_SETTINGS", os.DevNull)
			for _, file := range []string{"am.csv", "pm.csv"} {
				if err := os.WriteFile(file, []byte(synchro), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			for _, line := range lines {
				followLine(t, line)
			}
		})
	}
}

func followLine(t *testing.T, line string) {
	words := retimeWords(line)
	if dir, ok := strings.CutPrefix(line, "cd "); ok && dir != "retime" {
		t.Chdir(dir)
	}
	switch {
	case len(words) == 0:
	case words[0] == "serve":
		checkUsage(t, words)
	case words[0] == "simulate":
		useFreePorts(t, words[1])
		serveInBackground(t, words)
	default:
		want := exitDone
		if status := regexp.MustCompile(`# exits (\d)`).FindStringSubmatch(line); status != nil {
			want, _ = strconv.Atoi(status[1])
		}
		var output strings.Builder
		if got := run(t.Context(), words, strings.NewReader(""), &output, &output); got != want {
			t.Fatalf("%s: exit status %d, want %d\n%s", line, got, want, output.String())
		}
	}
}

// useFreePorts moves a study's controllers, so that the test meets no simulator but its own.
func useFreePorts(t *testing.T, study string) {
	data, err := os.ReadFile(study)
	if err != nil {
		t.Fatal(err)
	}
	var held []io.Closer
	data = regexp.MustCompile(`127\.0\.0\.1:\d+`).ReplaceAllFunc(data, func([]byte) []byte {
		for {
			stream, err := net.Listen("tcp", "127.0.0.1:0")
			if err != nil {
				t.Fatal(err)
			}
			held = append(held, stream)
			if packets, err := net.ListenPacket("udp", stream.Addr().String()); err == nil {
				held = append(held, packets)
				return []byte(stream.Addr().String())
			}
		}
	})
	for _, port := range held {
		err = errors.Join(err, port.Close())
	}
	if err := errors.Join(err, os.WriteFile(study, data, 0o600)); err != nil {
		t.Fatal(err)
	}
}

// readyWriter is closed by the line with which simulate says that it listens.
type readyWriter chan<- struct{}

func (w readyWriter) Write(text []byte) (int, error) {
	if strings.HasPrefix(string(text), "Ready") {
		close(w)
	}
	return len(text), nil
}

// serveInBackground runs a command until the test ends.
func serveInBackground(t *testing.T, words []string) {
	openBrowser = func(string) error { return nil }
	ready, done := make(chan struct{}), make(chan struct{})
	var stderr strings.Builder
	go func() {
		defer close(done)
		run(t.Context(), words, strings.NewReader(""), readyWriter(ready), &stderr)
	}()
	t.Cleanup(func() { <-done })
	select {
	case <-ready:
	case <-done:
		t.Fatalf("retime %s ended early: %s", strings.Join(words, " "), stderr.String())
	}
}

// The other pages show commands on files that they only name, so those are parsed but not run.
func TestDocumentedCommandsExist(t *testing.T) {
	pages, err := filepath.Glob(filepath.Join(testenv.Root(), "docs", "*.md"))
	if err != nil || len(pages) == 0 {
		t.Fatal("no pages", err)
	}
	for _, page := range pages {
		for _, line := range shownCommands(readDoc(t, "docs/"+filepath.Base(page))) {
			if words := retimeWords(line); words != nil && !strings.ContainsAny(line, "[|…") {
				checkUsage(t, words)
			}
		}
	}
}

func TestEveryCommandIsListed(t *testing.T) {
	page := readDoc(t, "docs/commands.md")
	for _, cmd := range testRoot().Commands() {
		if !regexp.MustCompile("`" + cmd.Name() + "[` ]").MatchString(page) {
			t.Errorf("docs/commands.md lacks %s", cmd.Name())
		}
	}
}
