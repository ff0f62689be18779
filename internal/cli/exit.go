package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"retime/internal/job"
	"retime/internal/view/locale"
)

// The exit statuses. Any error that is not marked otherwise is bad input.
const (
	exitDone      = 0
	exitFailed    = 1
	exitBadInput  = 2
	exitRehearsed = 3
)

// errRehearsed ends a push that reached only the simulator. The command has said so already.
var errRehearsed = errors.New("rehearsed on the simulator")

// wordedError is an error with its text in the user's language.
type wordedError struct {
	text  string
	cause error
}

func (w wordedError) Error() string { return w.text }
func (w wordedError) Unwrap() error { return w.cause }

// exitStatus prints a command's error and chooses the exit status.
func exitStatus(err error, stderr io.Writer) int {
	if err == nil {
		return exitDone
	}
	if errors.Is(err, errRehearsed) {
		return exitRehearsed
	}
	text := strings.Replace(strings.TrimSpace(err.Error()), context.Canceled.Error(), "interrupted", 1)
	for line := range strings.SplitSeq("retime: "+text, "\n") {
		fmt.Fprintln(stderr, locale.Clean(line))
	}
	if job.Failed(err) || errors.Is(err, context.Canceled) {
		return exitFailed
	}
	return exitBadInput
}
