// Package yamlfile reads YAML and JSON files strictly into Go structs, with every fault
// at its line, and writes such structs back compactly.
//
// Struct tags describe the format once, for the reader, the writer and the JSON Schema:
//
//	yaml:"key"            a key that must be given
//	yaml:"key,omitempty"  optional, and not written when zero
//	yaml:"key,optional"   optional, and always written
//	yaml:"key,row"        a struct, or each struct of a list or map, is written on one line
//	yaml:"key,short"      a lone value may stand for the struct, and fills this field
//	yaml:"key,single"     a lone value may stand for a list of one
//	yaml:",either"        the struct is one of its two fields: the second for a mapping
//	range:"0..9"          limits of a number; ">0..9" leaves out 0; "0..9 tenths" refuses hundredths
//	oneof:"a b c"         the words allowed, read in any letter case or in Portuguese
//	most:"64"             the longest list or map
//	unit:"s"              the unit that may follow a number; length, speed and walking go by the
//	                      file's `units`, and share is a fraction that may be typed as 90%
//	as:"clock"            a text that package typed respells: clock, days, turn or movement
//	keys:"turn"           the same for the keys of the innermost map
//
// range, oneof, unit and as reach through pointers, lists and maps to the values in them.
package yamlfile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"retime/internal/format/typed"
	"retime/timing"
)

// MostFaults is how many faults are reported at once. Readers stop looking after that.
const MostFaults = 20

// Path leads to a value by keys (strings) and places in lists (ints).
type Path []any

// To returns a longer path.
func (p Path) To(steps ...any) Path { return append(p[:len(p):len(p)], steps...) }

// Fault is one thing wrong with a file.
type Fault struct {
	Path Path // nil for a fault of syntax; it gives the line, while that is zero
	Line int
	// Junction is the id that [Error] puts before the message, if any.
	Junction string
	Message  timing.Phrase
}

// Error lists the faults of one file, each as "file:line: cause".
type Error struct {
	File   string
	Faults []Fault
}

func (e *Error) Error() string { return e.Phrase().String() }

// Phrase words the faults for translation, one to a line.
func (e *Error) Phrase() timing.Phrase {
	lines := make([]any, 0, len(e.Faults)+1)
	for _, f := range e.Faults {
		line := wording(f.Message)
		if f.Junction != "" {
			line = wording(timing.Say("junction %s: %v", Quote(f.Junction), line))
		}
		switch {
		case f.Line > 0:
			line = wording(timing.Say("%s:%d: %v", e.File, f.Line, line))
		case e.File != "":
			line = wording(timing.Say("%s: %v", e.File, line))
		}
		lines = append(lines, line)
	}
	if len(e.Faults) >= MostFaults {
		lines = append(lines, timing.Say("stopped after %d faults; there may be more", MostFaults))
	}
	return timing.Phrase{Format: strings.TrimSpace(strings.Repeat("%v\n", len(lines))), Args: lines}
}

// wording is a phrase as an error, which keeps the line breaks of a reader's error inside it.
type wording timing.Phrase

func (w wording) Error() string         { return w.Phrase().String() }
func (w wording) Phrase() timing.Phrase { return timing.Phrase(w) }

// newError orders the faults by line, and drops the repeats that aliases cause.
func newError(file string, faults []Fault) *Error {
	slices.SortStableFunc(faults, func(a, b Fault) int { return cmp.Compare(a.Line, b.Line) })
	return &Error{file, slices.CompactFunc(faults, func(a, b Fault) bool {
		return a.Line == b.Line && a.Junction == b.Junction && a.Message.String() == b.Message.String()
	})}
}

// Quote shows a user's text in a message, cut short and with control characters escaped.
func Quote(text string) string {
	if short := clip(text); len(short) < len(text) {
		return strconv.Quote(short + "…")
	}
	return strconv.Quote(text)
}

func clip(text string) string {
	const longest = 60
	seen := 0
	for at := range text {
		if seen++; seen > longest {
			return text[:at]
		}
	}
	return text
}

// Hint ends a message about an unknown word: it names the nearest of the choices or,
// if none is near, lists them.
func Hint(word string, choices []string) timing.Phrase {
	const listed = 24
	if typed.HasCurlyQuotes(word) {
		return curlyQuotes()
	}
	letters := []rune(strings.ToLower(clip(word)))
	best, least, tied := "", len(letters)/2+1, false
	for _, choice := range choices {
		switch d := distance(letters, []rune(strings.ToLower(clip(choice)))); {
		case d < least:
			best, least, tied = choice, d, false
		case d == least:
			tied = true
		}
	}
	switch {
	case len(choices) == 0:
		return timing.Say("; there are none")
	case best != "" && (!tied || len(letters) > 3 || len(choices) > listed):
		return timing.Say("; did you mean %s?", Quote(best))
	case len(choices) > listed:
		return timing.Phrase{}
	}
	shown := make([]string, len(choices))
	for i, choice := range choices {
		if shown[i] = choice; !isPlain(choice) || clip(choice) != choice {
			shown[i] = Quote(choice)
		}
	}
	return timing.Say("; expected one of %s", strings.Join(shown, ", "))
}

// distance counts the letters to add, drop, change or swap (optimal string alignment).
func distance(a, b []rune) int {
	before, above, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		before, above, row = above, row, before
		row[0] = i + 1
		for j := range b {
			change := above[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, above[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
