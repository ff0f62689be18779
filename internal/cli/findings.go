package cli

import (
	"cmp"
	"fmt"
	"slices"

	"retime/internal/view/locale"
	"retime/timing"
)

// How much is shown without --verbose. Errors get more room, because each needs a repair.
const (
	errorsPerRule    = 10
	warningsPerRule  = 3
	assumptionsShown = 12
	assumptionsAlike = 2
)

// printFindings prints findings by rule, errors first.
func (c *console) printFindings(findings []timing.Finding) {
	if len(findings) == 0 {
		return
	}
	errorCount := countErrors(findings)
	c.heading("Findings (errors: %d, warnings: %d)", errorCount, len(findings)-errorCount)
	groups := groupBy(findings, func(f timing.Finding) [2]string { return [2]string{string(f.Severity), f.Rule} })
	slices.SortStableFunc(groups, func(a, b []timing.Finding) int { return cmp.Compare(a[0].Severity, b[0].Severity) })
	for _, group := range groups {
		label, limit := c.style(yellow, c.lang.Label("warning")), warningsPerRule
		if group[0].Severity == timing.Error {
			label, limit = c.style(red, c.lang.Label("error")), errorsPerRule
		}
		fmt.Fprintf(c, "  %s %s\n", label, locale.Clean(group[0].Rule))
		shown := c.capped(len(group), limit)
		for _, f := range group[:shown] {
			if f.Junction == "" {
				c.say("    %s", f.Message)
			} else {
				c.say("    %s: %s", f.Junction, f.Message)
			}
		}
		if shown < len(group) {
			c.say("    and %d more (--verbose shows all)", len(group)-shown)
		}
	}
}

// printAssumptions prints the defaults that were assumed, each once in a run.
func (c *console) printAssumptions(assumptions []timing.Phrase) {
	if c.muted {
		return
	}
	if assumptions = slices.DeleteFunc(distinctPhrases(assumptions), func(p timing.Phrase) bool { return c.assumed[p.String()] }); len(assumptions) == 0 {
		return
	}
	for _, p := range assumptions {
		c.assumed[p.String()] = true
	}
	c.heading("Assumed")
	for _, group := range groupBy(assumptions, kindOf) {
		shown := len(group)
		if len(assumptions) > assumptionsShown {
			shown = c.capped(len(group), assumptionsAlike)
		}
		for _, phrase := range group[:shown] {
			c.say("  %s", phrase)
		}
		if shown < len(group) {
			c.say("    and %d more like it (--verbose shows all)", len(group)-shown)
		}
	}
}

// kindOf is the same for phrases that differ only in their values.
func kindOf(p timing.Phrase) string {
	kind := p.Format
	for _, arg := range p.Args {
		if inner, ok := arg.(timing.Phrase); ok {
			kind += kindOf(inner)
		}
	}
	return kind
}

// capped says how many of n items to show. It never hides just one.
func (c *console) capped(n, limit int) int {
	if c.verbose || n <= limit+1 {
		return n
	}
	return limit
}

func countErrors(findings []timing.Finding) int {
	n := 0
	for _, f := range findings {
		if f.Severity == timing.Error {
			n++
		}
	}
	return n
}

// distinctFindings joins lists of findings. One that several steps report is kept once.
func distinctFindings(lists ...[]timing.Finding) []timing.Finding {
	return distinct(slices.Concat(lists...), func(f timing.Finding) [5]string {
		return [5]string{string(f.Severity), f.Rule, f.Junction, f.Place, f.Message.String()}
	})
}

func distinctPhrases(phrases []timing.Phrase) []timing.Phrase {
	return distinct(phrases, timing.Phrase.String)
}

func distinct[T any, K comparable](items []T, key func(T) K) []T {
	var kept []T
	seen := make(map[K]bool, len(items))
	for _, item := range items {
		if k := key(item); !seen[k] {
			seen[k] = true
			kept = append(kept, item)
		}
	}
	return kept
}

// groupBy gathers items with the same key, in order of first appearance.
func groupBy[T any, K comparable](items []T, key func(T) K) [][]T {
	var groups [][]T
	index := map[K]int{}
	for _, item := range items {
		k := key(item)
		if _, ok := index[k]; !ok {
			index[k] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], item)
	}
	return groups
}
