package report

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
)

// ruleFindings is the findings of one rule.
type ruleFindings struct {
	Error       bool
	Name, Title string
	Count       int
	Notes       []note
	More        string
}

// note is a finding as the page shows it.
type note struct {
	Error                  bool
	Junction, Anchor, Text string
}

func (p *part) note(f timing.Finding) note {
	return note{f.Severity == timing.Error, p.id(f.Junction).Text, p.anchors[f.Junction], p.brief.Replace(p.Phrase(f.Message))}
}

// sentence words a phrase with a capital, unless it starts with a value such as an id.
func (p *part) sentence(phrase timing.Phrase) string {
	said := p.brief.Replace(p.Phrase(phrase))
	if first, size := utf8.DecodeRuneInString(said); size > 0 && !strings.HasPrefix(p.Label(phrase.Format), "%") {
		return string(unicode.ToUpper(first)) + said[size:]
	}
	return said
}

// listFindings shows every error. Of many like warnings, it leaves most to their junctions' sections.
func (p *part) listFindings() {
	const repeated, mostOfRule, mostAssumed = 5, 200, 12
	for _, group := range p.Findings {
		r := ruleFindings{Error: group[0].Severity == timing.Error, Name: group[0].Rule, Title: p.ruleTitle(group[0].Rule), Count: len(group)}
		if first := p.toldIn(group); first != p.ID {
			r.More = p.Sprintf("As in period %s.", term.Period(first))
			p.Rules = append(p.Rules, r)
			continue
		}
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
			p.Assumed = append(p.Assumed, p.sentence(assumption))
		}
	}
}

// toldIn returns the period that spells out a rule's findings. Warnings about the field data
// that are the same in several periods are left to the first.
func (p *part) toldIn(group []timing.Finding) string {
	if group[0].Severity == timing.Error || !rule.OfFieldData(group[0].Rule) {
		return p.ID
	}
	var key strings.Builder
	for _, f := range group {
		key.WriteString(f.Junction + "\n" + f.Message.String() + "\n")
	}
	if p.told[key.String()] == "" {
		p.told[key.String()] = p.ID
	}
	return p.told[key.String()]
}
