package study

import (
	"slices"

	"retime/internal/rule"
	"retime/timing"
)

var guessNames = map[string]timing.Phrase{
	"standard":  timing.Say("the standard and units"),
	"periods":   timing.Say("the periods"),
	"lanes":     timing.Say("the lanes"),
	"speeds":    timing.Say("the speeds"),
	"crossings": timing.Say("the crossings and their lengths"),
	"phases":    timing.Say("the phases"),
}

// reportGuesses keeps what nobody has checked in every result. Clearances rest on it.
func (b *builder) reportGuesses() {
	report := func(junction string, guesses []string) {
		if len(guesses) == 0 {
			return
		}
		list := guessNames[guesses[0]]
		for i, guess := range guesses {
			if slices.Index(guesses, guess) == i && i > 0 {
				list = timing.Say("%s; %s", list, guessNames[guess])
			}
		}
		b.study.Findings = append(b.study.Findings, timing.Finding{
			Severity: timing.Warning, Rule: rule.UncheckedGuess, Junction: junction,
			Message: timing.Say("still a guess: %s. Check each, and then tick it in the workbench or take it out of `guesses`", list),
		})
	}
	report("", b.doc.Guesses)
	for _, s := range b.sites {
		report(s.ID, s.Guesses)
	}
}
