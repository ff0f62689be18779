package locale

import (
	"context"
	"fmt"
	"io"
	"strings"

	"retime/timing"
)

// phrased is an error that can be translated, such as a [timing.Problem].
type phrased interface{ Phrase() timing.Phrase }

// Explain returns an error's text, with every part translated that can be. It may have
// several lines, each of which still needs [Clean].
func (p *Printer) Explain(err error) string {
	word := func(cause error) any { return lines(p.Explain(cause)) }
	if phrase, known := systemPhrase(err); known && p.brazilian() {
		return p.fill(phrase, word)
	}
	var causes []error
	switch e := err.(type) { //nolint:errorlint // each layer is worded in turn
	case phrased:
		return p.fill(e.Phrase(), word)
	case interface{ Unwrap() []error }:
		causes = e.Unwrap()
	case interface{ Unwrap() error }:
		causes = []error{e.Unwrap()}
	}
	done, rest := "", err.Error()
	if rest == context.Canceled.Error() {
		return p.Label("interrupted")
	}
	if local, known := p.library(rest); known {
		return local
	}
	for _, cause := range causes {
		if cause == nil {
			continue
		}
		if before, after, found := strings.Cut(rest, cause.Error()); found {
			done, rest = done+before+p.Explain(cause), after
		}
	}
	return done + rest
}

// lines prints as it is under any verb, %w included.
type lines string

func (l lines) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, string(l)) }
