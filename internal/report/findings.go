package report

import (
	"cmp"
	"slices"

	"retime/timing"
)

// rule is the findings of one rule.
type rule struct {
	Error bool
	Name  string
	Count int
	Notes []note
	More  string
}

// note is a finding as the page shows it.
type note struct {
	Error                  bool
	Junction, Anchor, Text string
}

func (p *part) note(f timing.Finding) note {
	return note{f.Severity == timing.Error, text(f.Junction).text, p.anchors[f.Junction], p.Phrase(f.Message)}
}

// listFindings shows every error. Of many like warnings, it leaves most to their junctions' sections.
func (p *part) listFindings() {
	const repeated, mostOfRule, mostAssumed = 5, 200, 12
	errorsFirst := func(a, b []timing.Finding) int { return cmp.Compare(a[0].Severity, b[0].Severity) }
	for _, group := range slices.SortedStableFunc(slices.Values(p.Findings), errorsFirst) {
		r := rule{Error: group[0].Severity == timing.Error, Name: group[0].Rule, Count: len(group)}
		var below, dropped int
		for _, f := range group {
			switch {
			case !r.Error && len(r.Notes) >= repeated && p.anchors[f.Junction] != "":
				below++
			case len(r.Notes) >= mostOfRule && !p.Everything:
				dropped++
			default:
				r.Notes = append(r.Notes, p.note(f))
			}
		}
		if dropped > 0 {
			r.More = p.Sprintf("and %d more (--verbose shows all)", below+dropped)
		} else if below > 0 {
			r.More = p.Sprintf("and %d more, listed under their junctions", below)
		}
		p.Rules = append(p.Rules, r)
	}
	for _, group := range p.Assumptions {
		for i, assumption := range group {
			if i == mostAssumed && !p.Everything {
				p.Assumed = append(p.Assumed, p.Sprintf("and %d more like it (--verbose shows all)", len(group)-i))
				break
			}
			p.Assumed = append(p.Assumed, p.Phrase(assumption))
		}
	}
}
