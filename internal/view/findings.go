package view

import (
	"cmp"
	"fmt"
	"slices"

	"retime/internal/job"
	"retime/internal/rule"
	"retime/timing"
)

// How much is shown without --verbose. Errors get more room, because each needs a repair.
const (
	ErrorsPerRule    = 10
	warningsPerRule  = 3
	assumptionsShown = 12
	assumptionsAlike = 2
)

// PrintFindings prints findings by rule, errors first.
// A warning about the field data is spelled out once in a run.
func (c *Console) PrintFindings(findings []timing.Finding) {
	if len(findings) == 0 {
		return
	}
	errorCount := job.CountErrors(findings)
	c.Heading("Findings (errors: %d, warnings: %d)", errorCount, len(findings)-errorCount)
	findings, repeated := c.untold(findings)
	if repeated > 0 {
		c.Say("  Warnings given above that hold here too: %d", repeated)
	}
	groups := job.GroupBy(findings, func(f timing.Finding) [2]string { return [2]string{string(f.Severity), f.Rule} })
	slices.SortStableFunc(groups, func(a, b []timing.Finding) int { return cmp.Compare(a[0].Severity, b[0].Severity) })
	for _, group := range groups {
		label := c.style(yellow, c.Lang.Label("warning"))
		limit := warningsPerRule
		if group[0].Severity == timing.Error {
			label = c.style(red, c.Lang.Label("error"))
			limit = ErrorsPerRule
		}
		fmt.Fprintf(c, "  %s %s\n", label, c.Lang.Rule(group[0].Rule))
		shown := c.Capped(len(group), limit)
		for _, f := range group[:shown] {
			if f.Junction == "" {
				c.Say("    %s", f.Message)
			} else {
				c.Say("    %s: %s", f.Junction, f.Message)
			}
		}
		c.noteHiddenRows(len(group) - shown)
	}
}

// untold drops the warnings about the field data that have been printed, and counts them.
func (c *Console) untold(findings []timing.Finding) (kept []timing.Finding, repeated int) {
	if c.Muted {
		return findings, 0
	}
	for _, f := range findings {
		if f.Severity == timing.Warning && rule.OfFieldData(f.Rule) {
			key := fmt.Sprintln(f.Rule, f.Junction, f.Message.String())
			if c.assumed[key] {
				repeated++
				continue
			}
			c.assumed[key] = true
		}
		kept = append(kept, f)
	}
	return kept, repeated
}

// PrintAssumptions prints the defaults that were assumed, each once in a run.
func (c *Console) PrintAssumptions(assumptions []timing.Phrase) {
	if c.Muted {
		return
	}
	shownBefore := func(p timing.Phrase) bool { return c.assumed[p.String()] }
	assumptions = slices.DeleteFunc(job.DistinctPhrases(assumptions), shownBefore)
	if len(assumptions) == 0 {
		return
	}
	for _, p := range assumptions {
		c.assumed[p.String()] = true
	}
	c.Heading("Assumed")
	for _, group := range job.GroupBy(assumptions, job.KindOf) {
		shown := len(group)
		if len(assumptions) > assumptionsShown {
			shown = c.Capped(len(group), assumptionsAlike)
		}
		for _, phrase := range group[:shown] {
			c.Say("  %s", phrase)
		}
		if shown < len(group) {
			c.Say("    and %d more like it (--verbose shows all)", len(group)-shown)
		}
	}
}

// PrintNotes prints findings, and then assumptions.
func (c *Console) PrintNotes(n job.Notes) {
	c.PrintFindings(n.Findings)
	c.PrintAssumptions(n.Assumptions)
}
