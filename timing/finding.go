package timing

import (
	"fmt"
	"slices"
)

// Phrase is a sentence kept apart from its values, so that it can be translated:
// Format is a [fmt] format in English, and is the key to its translations.
type Phrase struct {
	Format string
	Args   []any
}

// Say makes a Phrase.
func Say(format string, args ...any) Phrase { return Phrase{format, args} }

func (p Phrase) String() string { return fmt.Sprintf(p.Format, p.Args...) }

type problem struct {
	error
	phrase Phrase
}

func (p *problem) Unwrap() error  { return p.error }
func (p *problem) Phrase() Phrase { return p.phrase }

// Problem is [fmt.Errorf] for an error that can be translated: it has a method Phrase,
// which returns its format and values.
func Problem(format string, args ...any) error {
	return &problem{fmt.Errorf(format, args...), Say(format, args...)}
}

// Severity says whether a finding stops a plan.
type Severity string

// An Error is unsafe or cannot run. A Warning is for the engineer to judge.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
)

// Finding is one thing wrong with a plan or its input.
type Finding struct {
	Severity Severity
	Rule     string // a stable name, such as short-yellow
	Junction string
	Place    string // within the junction: a phase, lane group or crossing
	// Value is what was found and Limit what the rule asks. Both are zero for a rule
	// that compares no numbers.
	Value, Limit float64
	Message      Phrase
}

// HasErrors reports whether any finding is an error.
func HasErrors(findings []Finding) bool {
	return slices.ContainsFunc(findings, func(f Finding) bool { return f.Severity == Error })
}
