package report

import (
	"cmp"
	"slices"

	"retime/timing"
)

type ruleTitle struct {
	name  string
	title timing.Phrase
}

// ruleTitles put the rules into words, in the order in which a reader should meet them: safety,
// then capacity, then the data. Any other rule comes last, under its name alone.
var ruleTitles = []ruleTitle{
	{"conflict", timing.Say("Conflicting movements")},
	{"crossing-time", timing.Say("Too little time to cross")},
	{"short-flashing", timing.Say("Flashing too short")},
	{"short-walk", timing.Say("Short walk")},
	{"slow-walker", timing.Say("Too little time for slow walkers")},
	{"short-buffer", timing.Say("Too little red after the flashing")},
	{"lpi-shortened", timing.Say("Leading pedestrian interval under the study's")},
	{"long-yellow", timing.Say("Yellow over the standard's longest")},
	{"short-lpi", timing.Say("Short leading pedestrian interval")},
	{"arrow-over-crossing", timing.Say("Protected turn over a crossing")},
	{"unchecked-crossing", timing.Say("Crossing not checked for conflicts")},
	{"short-yellow", timing.Say("Yellow too short")},
	{"yellow-trap", timing.Say("Yellow trap")},
	{"yellow-shortened", timing.Say("Yellow under the study's")},
	{"all-red-shortened", timing.Say("All-red under the study's")},
	{"low-yellow", timing.Say("Yellow under the computed one")},
	{"low-all-red", timing.Say("All-red under the computed one")},
	{"short-split", timing.Say("Split under the minimum")},
	{"safety-green", timing.Say("Green under the safety green")},
	{"never-served", timing.Say("Never served")},
	{"merge", timing.Say("Merging movements")},
	{"no-timing", timing.Say("No timing")},
	{"barrier", timing.Say("Rings that miss a barrier")},
	{"split-sum", timing.Say("Splits that miss the cycle")},
	{"offset-range", timing.Say("Offset outside the cycle")},
	{"overload", timing.Say("Overload")},
	{"spillback", timing.Say("Queue longer than its room")},
	{"low-reserve", timing.Say("Little reserve at a junction without signals")},
	{"cycle-range", timing.Say("Cycle outside its limits")},
	{"cycle-mismatch", timing.Say("No common cycle")},
	{"corridor-gap", timing.Say("Gap in a corridor")},
	{"untimed-signal", timing.Say("Signal without a timing")},
	{"untimed-period", timing.Say("Period without a timing")},
	{"placeholder", timing.Say("Signal without phases")},
	{"no-volumes", timing.Say("No volumes")},
	{"missing-volumes", timing.Say("Missing volumes")},
	{"count-imbalance", timing.Say("Counts that do not balance")},
	{"count-left-out", timing.Say("Counted traffic without a lane")},
	{"few-cycles", timing.Say("Survey of too few cycles")},
	{"unlikely-saturation-flow", timing.Say("Unlikely saturation flow")},
	{"coding-slip", timing.Say("Slip in the Synchro file")},
	{"stale-record", timing.Say("Outdated record in the Synchro file")},
	{"left-out", timing.Say("Imported value left out")},
	{"model-range", timing.Say("Outside the saturation model's range")},
	{"out-of-range", timing.Say("Outside the method's range")},
	{"not-graded", timing.Say("Link without a level of service")},
	{"not-evaluated", timing.Say("Junction that no method covers")},
}

// rank returns a rule's place among the titles, or the place after the last.
func rank(rule string) int {
	if i := slices.IndexFunc(ruleTitles, func(r ruleTitle) bool { return r.name == rule }); i >= 0 {
		return i
	}
	return len(ruleTitles)
}

func (w writer) ruleTitle(rule string) string {
	if i := rank(rule); i < len(ruleTitles) {
		return w.Phrase(ruleTitles[i].title)
	}
	return rule
}

// gravestFirst orders groups of findings.
func gravestFirst(a, b []timing.Finding) int {
	return cmp.Or(cmp.Compare(a[0].Severity, b[0].Severity), rank(a[0].Rule)-rank(b[0].Rule))
}
