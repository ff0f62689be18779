package yamlfile

import (
	"cmp"
	"io"
	"slices"
	"strings"
)

// largestExcerpt is the most that the library is given in the search for a syntax error,
// which parses it many times.
const largestExcerpt = 512 << 10

// excerpt returns the text to a little past where q gave up, with the sound runs of list
// items emptied. Lines keep their numbers.
func (q *quick) excerpt() (text string, whole bool) {
	const past = 64 << 10
	slices.SortFunc(q.sound, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	var out strings.Builder
	done := 0
	for _, s := range q.sound {
		if s.from < done {
			continue
		}
		out.WriteString(q.text[done:s.from])
		run := q.text[s.from:s.to]
		if lines := strings.Count(run, "\n"); lines > 0 {
			out.WriteString(strings.Repeat("\n", lines))
			out.WriteString(strings.Repeat(" ", len(run)-1-strings.LastIndexByte(run, '\n')))
		}
		done = s.to
	}
	end := min(q.at+past, len(q.text))
	out.WriteString(q.text[done:end])
	return out.String(), end == len(q.text)
}

// faultNear returns the syntax error at which q gave up, if it was one, without the
// library's having to parse a city to reach it.
func (s *Source) faultNear(q *quick) error {
	text, whole := q.excerpt()
	if isLarge(text) {
		return nil
	}
	reader := &watchedReader{Reader: strings.NewReader(text)}
	if _, _, err := parse(reader); err != nil && (whole || !reader.ended) {
		return (&Source{s.Name, text}).syntaxError(err)
	}
	return nil
}

func isLarge(text string) bool {
	const cheap = 4 // empty lines to the byte
	lines := strings.Count(text, "\n")
	return len(text)-lines+lines/cheap > largestExcerpt
}

// watchedReader tells whether an error could come from the excerpt's being cut short.
type watchedReader struct {
	io.Reader
	ended bool
}

func (r *watchedReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.ended = r.ended || err != nil
	return n, err
}
