// Package view shows results as tables and JSON. It decides nothing: what it shows comes from
// job and fleet.
package view

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"

	"golang.org/x/term"

	"retime/internal/job"
	"retime/internal/view/locale"
	"retime/timing"
)

// Console prints for people, in their language. Its methods take an English format, which
// must be a literal so that it can be translated.
type Console struct {
	stdout  io.Writer
	Lang    *locale.Printer
	Verbose bool
	styled  bool
	// Muted drops text, so that --json leaves nothing else on standard output.
	Muted   bool
	started bool            // something has been printed
	spaced  bool            // the last line was blank
	assumed map[string]bool // the assumptions, and warnings about field data, that have been printed
	err     error
}

// Styles, as ANSI codes.
const (
	bold   = "1"
	faint  = "2"
	red    = "1;31"
	yellow = "1;33"
)

// NewConsole prints in English, with colour if the stream is a terminal that takes it.
func NewConsole(stdout io.Writer) *Console {
	// Of the Windows consoles, only Windows Terminal takes ANSI codes unasked.
	ansi := runtime.GOOS != "windows" || os.Getenv("WT_SESSION") != ""
	styled := ansi && IsTerminal(stdout) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
	return &Console{stdout: stdout, Lang: locale.English(), styled: styled, assumed: map[string]bool{}}
}

// IsTerminal reports whether a stream is one that a person sees or types into.
func IsTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// Write prints text that is already laid out.
func (c *Console) Write(text []byte) (int, error) {
	if !c.Muted && c.err == nil && len(text) > 0 {
		c.started = true
		c.spaced = false
		_, c.err = c.stdout.Write(text)
	}
	return len(text), nil
}

// WriteError returns the first failure to print, such as a full disk behind a redirection.
func (c *Console) WriteError() error {
	if c.err != nil {
		return timing.Problem("cannot print the result: %w", c.err)
	}
	return nil
}

// Say prints one line.
func (c *Console) Say(format string, args ...any) { fmt.Fprintln(c, c.Lang.Sprintf(format, args...)) }

// Gap prints a blank line, unless it would be the first line or follow another.
func (c *Console) Gap() {
	if c.started && !c.spaced {
		fmt.Fprintln(c)
		c.spaced = true
	}
}

// Heading starts a section.
func (c *Console) Heading(format string, args ...any) {
	c.Gap()
	fmt.Fprintln(c, c.style(bold, c.Lang.Sprintf(format, args...)))
}

// List prints phrases under a heading, or nothing if there are none.
func (c *Console) List(heading timing.Phrase, items []timing.Phrase) {
	if len(items) == 0 {
		return
	}
	c.Heading("%s", heading)
	for _, item := range items {
		c.Say("  %s", item)
	}
}

// Next suggests the command to run next, given as its words after "retime".
func (c *Console) Next(words ...string) {
	quoted := []string{"retime"}
	for _, word := range words {
		quoted = append(quoted, job.ShellWord(word))
	}
	c.Gap()
	c.Say("Next: %s", strings.Join(quoted, " "))
}

func (c *Console) style(code, text string) string {
	if !c.styled {
		return text
	}
	return "\x1b[" + code + "m" + text + "\x1b[0m"
}
