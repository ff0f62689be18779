package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"retime/internal/locale"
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

type failureError struct{ error }

func (f failureError) Unwrap() error { return f.error }

// failure marks an error as a faulty plan or a failed controller operation. Nil stays nil.
func failure(err error) error {
	if err == nil {
		return nil
	}
	return failureError{err}
}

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
	if errors.As(err, &failureError{}) || errors.Is(err, context.Canceled) {
		return exitFailed
	}
	return exitBadInput
}
