package study

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"retime/internal/format/yamlfile"
	"retime/internal/rule"
	"retime/timing"
)

type path = yamlfile.Path

var quote = yamlfile.Quote

// faults collects what is wrong with a file.
type faults struct {
	list  []yamlfile.Fault
	hints int
}

func (f *faults) full() bool { return len(f.list) >= yamlfile.MostFaults }

func (f *faults) add(at path, junction string, message timing.Phrase) {
	if !f.full() {
		f.list = append(f.list, yamlfile.Fault{Path: at, Junction: junction, Message: message})
	}
}

// hint names the nearest choice. It gives only so many hints, since each searches a whole city.
func (f *faults) hint(word string, choices func() []string) timing.Phrase {
	if f.hints++; f.hints > yamlfile.MostFaults {
		return timing.Phrase{}
	}
	return yamlfile.Hint(word, choices())
}

// fail records a fault that stops the study from loading.
func (b *builder) fail(at path, format string, args ...any) {
	message := timing.Say(format, args...)
	if flag := b.doc.flags[at[0]]; flag != "" {
		at, message = nil, timing.Say("%s: %s", flag, message)
	}
	b.add(at, b.junctionAt(at), message)
}

// slip records a fault in a value that the caller then leaves out. It stops a written
// study, whose author can mend it. In an imported one it is a warning, so that one
// junction does not stop a city.
func (b *builder) slip(at path, format string, args ...any) {
	if b.doc.source != nil || b.doc.flags[at[0]] != "" {
		b.fail(at, format, args...)
		return
	}
	b.study.Findings = append(b.study.Findings, timing.Finding{
		Severity: timing.Warning, Rule: rule.LeftOut, Junction: b.junctionAt(at),
		Message: timing.Say("left out of the import: %s", timing.Say(format, args...)),
	})
}

func (b *builder) junctionAt(at path) string {
	if len(at) < 2 || at[0] != "intersections" {
		return ""
	}
	return b.doc.Intersections[at[1].(int)].ID
}

// assume lists an assumption once, however many periods make it.
func (b *builder) assume(p timing.Phrase) {
	if text := p.String(); !b.assumed[text] {
		b.study.Assumptions, b.assumed[text] = append(b.study.Assumptions, p), true
	}
}

func (b *builder) err() error {
	if len(b.list) == 0 {
		return nil
	}
	return b.doc.source.Locate(b.list)
}

// checkID refuses an id that could not be told apart in a table or typed in a command.
func (b *builder) checkID(at path, what timing.Phrase, id string) {
	const longest = 1000 // SUMO names a joined junction after all of its parts
	switch {
	case strings.TrimSpace(id) == "":
		b.fail(at, "a %s needs an id", what)
	case len(id) > longest:
		b.fail(at, "the %s id %s is longer than the limit of %d bytes", what, quote(id), longest)
	case strings.ContainsFunc(id, unicode.IsControl):
		b.fail(at, "the %s id %s holds a control character", what, quote(id))
	}
}

// keysOf returns a map's keys in a fixed order, so that messages are the same on every run.
func keysOf[V any](m map[string]V) []string {
	if len(m) == 0 {
		return nil
	}
	return slices.SortedFunc(maps.Keys(m), yamlfile.Natural)
}
