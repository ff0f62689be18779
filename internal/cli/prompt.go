package cli

import (
	"bufio"
	"context"
	"fmt"
	"slices"
	"strings"

	"retime/internal/job"
	"retime/internal/view"
	"retime/timing"
)

// wordsForYes are those of every language, whichever the output is in.
var wordsForYes = []string{"y", "yes", "s", "sim"}

// canAsk reports whether a person sees the output and can answer.
func (a *app) canAsk() bool { return view.IsTerminal(a.stdin) && !a.json }

// confirm asks a question, unless yes is set. Anything but a yes is an error.
func (a *app) confirm(ctx context.Context, yes bool, question timing.Phrase) error {
	if yes {
		return nil
	}
	if !a.canAsk() {
		return timing.Problem("there is no terminal to ask on, so nothing was changed: add --yes")
	}
	fmt.Fprint(a.stderr, "\n", a.Lang.Sprintf("%s [y/N]", question), " ")
	answers := make(chan string, 1)
	go func() {
		line, _ := bufio.NewReader(a.stdin).ReadString('\n')
		answers <- strings.ToLower(strings.TrimSpace(line))
	}()
	select {
	case <-ctx.Done():
		return timing.Problem("%w: nothing was changed", ctx.Err())
	case answer := <-answers:
		if !slices.Contains(wordsForYes, answer) {
			return job.Failure(timing.Problem("nothing was changed"))
		}
		return nil
	}
}
