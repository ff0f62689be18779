package report

import (
	"cmp"

	"retime/timing"
)

// rule is the findings of one rule.
type rule struct {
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
	return note{f.Severity == timing.Error, text(f.Junction).text, p.anchors[f.Junction], p.Phrase(f.Message)}
}

func errorsFirst(a, b []timing.Finding) int { return cmp.Compare(a[0].Severity, b[0].Severity) }

// listFindings shows every error. Of many like warnings, it leaves most to their junctions' sections.
func (p *part) listFindings() {
	const repeated, mostOfRule, mostAssumed = 5, 200, 12
	for _, group := range p.Findings {
		r := rule{Error: group[0].Severity == timing.Error, Name: group[0].Rule, Title: p.Phrase(ruleTitles[group[0].Rule]), Count: len(group)}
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

// ruleTitles put the commoner rules into words. Any other is headed by its name alone.
var ruleTitles = map[string]timing.Phrase{
	"no-timing":           timing.Say("No timing"),
	"barrier":             timing.Say("Rings that miss a barrier"),
	"split-sum":           timing.Say("Splits that miss the cycle"),
	"offset-range":        timing.Say("Offset outside the cycle"),
	"cycle-range":         timing.Say("Cycle outside its limits"),
	"cycle-mismatch":      timing.Say("No common cycle"),
	"conflict":            timing.Say("Conflicting movements"),
	"never-served":        timing.Say("Never served"),
	"short-split":         timing.Say("Split under the minimum"),
	"safety-green":        timing.Say("Green under the safety green"),
	"short-yellow":        timing.Say("Yellow too short"),
	"low-yellow":          timing.Say("Yellow under the computed one"),
	"low-all-red":         timing.Say("All-red under the computed one"),
	"yellow-trap":         timing.Say("Yellow trap"),
	"merge":               timing.Say("Merging movements"),
	"crossing-time":       timing.Say("Too little time to cross"),
	"short-flashing":      timing.Say("Flashing too short"),
	"short-walk":          timing.Say("Short walk"),
	"slow-walker":         timing.Say("Too little time for slow walkers"),
	"arrow-over-crossing": timing.Say("Protected turn over a crossing"),
	"overload":            timing.Say("Overload"),
	"spillback":           timing.Say("Queue longer than its room"),
	"out-of-range":        timing.Say("Outside the method's range"),
	"no-volumes":          timing.Say("No volumes"),
	"missing-volumes":     timing.Say("Missing volumes"),
	"untimed-signal":      timing.Say("Signal without a timing"),
}
