package report

import (
	"slices"
	"strings"

	"retime/internal/rule"
	"retime/internal/view"
	"retime/timing"
)

// The style classes of a verdict.
const (
	unsafeTone = "unsafe"
	warnedTone = "warned"
)

// someOf lists names, and counts those beyond the first few.
func (w writer) someOf(names []string, most int) string {
	list := strings.Join(names[:min(len(names), most)], "; ")
	if len(names) > most {
		list += w.Sprintf(" and %d more", len(names)-most)
	}
	return list
}

// describeScope says how much of the study the figures cover, which its title does not.
func (p *part) describeScope() {
	const named = 4
	if p.AllJunctions > 0 {
		p.Scope = p.Sprintf("The tables cover %d of the %d junctions with signals.", len(p.Outcome.Junctions), p.AllJunctions)
	}
	if len(p.corridorTitles) > 0 {
		p.Scope += " " + p.Sprintf("Along: %s.", p.someOf(p.corridorTitles, named))
	}
	if len(p.Crossed) > 0 {
		p.Caveats = append(p.Caveats,
			p.Sprintf("The plan's signals also lie on corridors that this report does not cover, and it may break their green waves: %s.",
				p.someOf(p.Crossed, 2*named)))
	}
}

// judge tells the plan's own errors from those of signals that it leaves as they are.
func (p *part) judge() {
	kept := map[string]bool{}
	var leftOut []string
	for _, s := range p.Scenario.Network.Signals {
		for j := range s.Junctions {
			kept[s.Junctions[j].ID] = p.LeftOut[s.ID]
		}
		if p.LeftOut[s.ID] {
			leftOut = append(leftOut, p.brief.Replace(junctionTitle(s.ID, s.Junctions[0].Name)))
		}
	}
	var own, inherited, warnings int
	for _, f := range slices.Concat(p.Findings...) {
		switch {
		case f.Severity != timing.Error:
			warnings++
		case kept[f.Junction]:
			inherited++
		default:
			own++
		}
	}
	switch {
	case own > 0:
		p.Headline = "" // what an unsafe timing saves is beside the point
		p.Beside = nil
		p.Tone = unsafeTone
		p.Verdict = p.Sprintf("This timing is not safe to run. Errors: %d. Warnings: %d.", own+inherited, warnings)
	case inherited > 0:
		p.Tone = unsafeTone
		p.Verdict = p.Sprintf("The plan has no errors, but signals that it leaves out have %d in their present timing. Warnings: %d.",
			inherited, warnings)
	case warnings > 0:
		p.Tone = warnedTone
		p.Verdict = p.Sprintf("Validation found no errors. Warnings for the engineer to judge: %d.", warnings)
	default:
		p.Verdict = p.Label("Validation found no errors and no warnings.")
	}
	// The verdict goes on the cover, where it is signed.
	if slices.ContainsFunc(slices.Concat(p.Findings...), func(f timing.Finding) bool { return f.Rule == rule.IntervalByPeriod }) {
		p.Verdict += " " + p.Label("It cannot be programmed as it stands: some clearances, pedestrian times or minimum greens differ by period.")
	}
	if len(leftOut) > 0 {
		const named = 12
		p.Caveats = append(p.Caveats,
			p.Sprintf("Left out of the plan, and counted with their present timing if they have one: %s.",
				p.someOf(leftOut, named)))
	}
}

// tallyFindings counts each rule's findings before and after, so that whoever signs sees what a
// saving costs in safety.
func (p *part) tallyFindings() {
	groups := slices.Clone(p.Findings)
	var earlier [][]timing.Finding
	if p.coversAll() {
		earlier = p.Before.Findings
	}
	count := func(among [][]timing.Finding, like timing.Finding) float64 {
		for _, group := range among {
			if group[0].Rule == like.Rule && group[0].Severity == like.Severity {
				return float64(len(group))
			}
		}
		return 0
	}
	for _, group := range earlier {
		if count(p.Findings, group[0]) == 0 {
			groups = append(groups, group)
		}
	}
	slices.SortStableFunc(groups, gravestFirst)
	c := p.comparisonOf(view.TextColumn("Findings"), view.TextColumn(""), p.Label("Present timing"), p.timingName(),
		p.coversAll())
	for _, group := range groups {
		f := group[0]
		severity := p.Label("warning")
		if f.Severity == timing.Error {
			severity = p.Label("error")
		}
		c.add(p.ruleTitle(f.Rule), severity, 0, lower, count(earlier, f), count(p.Findings, f))
	}
	p.Tally = c.Table
}
