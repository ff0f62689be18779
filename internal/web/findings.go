package web

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"retime/internal/job/whatif"
	"retime/internal/view/diagram"
	"retime/internal/view/locale"
	"retime/timing"
)

// listFindings puts errors first, then what concerns the corridor and the selected junction.
func (s *screen) listFindings(o *whatif.Outcome, more []timing.Finding) {
	const mostShown = 40
	all := slices.Concat(more, o.Findings)
	slices.SortStableFunc(all, func(a, b timing.Finding) int { return s.rank(a) - s.rank(b) })
	s.Errors = o.Errors()
	s.Warnings = len(all) - s.Errors
	s.Hidden = max(len(all)-mostShown, 0)
	// A template would take a tenth of a drag's time over these lines.
	var items strings.Builder
	for _, f := range all[:len(all)-s.Hidden] {
		class := "tag"
		severity := s.Label("warning")
		at := ""
		if f.Severity == timing.Error {
			class = "tag error"
			severity = s.Label("error")
		}
		if f.Junction != "" {
			at = "<b>" + template.HTMLEscapeString(locale.Clean(diagram.Shorten(f.Junction, longestID))) + "</b>: "
		}
		message := template.HTMLEscapeString(s.Phrase(f.Message))
		fmt.Fprintf(&items, `<li><span class="%s">%s</span> %s%s</li>`, class, severity, at, message)
	}
	s.Findings = template.HTML(items.String())
}

// rank is lower for a finding that comes earlier in the list.
func (s *screen) rank(f timing.Finding) int {
	switch {
	case f.Severity == timing.Error:
		return 0
	case f.Junction == "":
		return 1
	case f.Junction == s.View.Junction:
		return 2
	}
	return 3
}
