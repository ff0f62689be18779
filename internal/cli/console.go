package cli

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"

	"golang.org/x/term"

	"retime/internal/view/locale"
	"retime/timing"
)

// console prints for people, in their language. Its methods take an English format, which
// must be a literal so that it can be translated.
type console struct {
	stdout  io.Writer
	lang    *locale.Printer
	verbose bool
	styled  bool
	// muted drops text, so that --json leaves nothing else on standard output.
	muted   bool
	started bool            // something has been printed
	spaced  bool            // the last line was blank
	assumed map[string]bool // the assumptions that have been printed
	err     error
}

// Styles, as ANSI codes.
const (
	bold   = "1"
	faint  = "2"
	red    = "1;31"
	yellow = "1;33"
)

func newConsole(stdout io.Writer) *console {
	// Of the Windows consoles, only Windows Terminal takes ANSI codes unasked.
	ansi := runtime.GOOS != "windows" || os.Getenv("WT_SESSION") != ""
	styled := ansi && isTerminal(stdout) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
	return &console{stdout: stdout, lang: locale.English(), styled: styled, assumed: map[string]bool{}}
}

// isTerminal reports whether a stream is one that a person sees or types into.
func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// Write prints text that is already laid out.
func (c *console) Write(text []byte) (int, error) {
	if !c.muted && c.err == nil && len(text) > 0 {
		c.started, c.spaced = true, false
		_, c.err = c.stdout.Write(text)
	}
	return len(text), nil
}

// writeError returns the first failure to print, such as a full disk behind a redirection.
func (c *console) writeError() error {
	if c.err != nil {
		return fmt.Errorf("cannot print the result: %w", c.err)
	}
	return nil
}

// say prints one line.
func (c *console) say(format string, args ...any) { fmt.Fprintln(c, c.lang.Sprintf(format, args...)) }

// gap prints a blank line, unless it would be the first line or follow another.
func (c *console) gap() {
	if c.started && !c.spaced {
		fmt.Fprintln(c)
		c.spaced = true
	}
}

// heading starts a section.
func (c *console) heading(format string, args ...any) {
	c.gap()
	fmt.Fprintln(c, c.style(bold, c.lang.Sprintf(format, args...)))
}

// list prints phrases under a heading, or nothing if there are none.
func (c *console) list(heading timing.Phrase, items []timing.Phrase) {
	if len(items) == 0 {
		return
	}
	c.heading("%s", heading)
	for _, item := range items {
		c.say("  %s", item)
	}
}

// next suggests the command to run next, given as its words after "retime".
func (c *console) next(words ...string) {
	quoted := []string{"retime"}
	for _, word := range words {
		quoted = append(quoted, shellWord(word))
	}
	c.gap()
	c.say("Next: %s", strings.Join(quoted, " "))
}

// shellWord quotes a word so that a suggested command can be pasted.
func shellWord(word string) string {
	const special = " \t\"'$`&|;<>()*?[]{}!#~"
	if runtime.GOOS == "windows" && strings.ContainsAny(word, special) {
		return `"` + word + `"`
	}
	if runtime.GOOS != "windows" && strings.ContainsAny(word, special+`\`) {
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return word
}

func (c *console) style(code, text string) string {
	if !c.styled {
		return text
	}
	return "\x1b[" + code + "m" + text + "\x1b[0m"
}
