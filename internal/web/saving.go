package web

import (
	"slices"

	"retime/internal/job/whatif"
	"retime/internal/view"
	"retime/timing"
)

// quoteSaving weighs a revision's plans against the study's own timing, as compare would the saved
// file. It says nothing while they are the same, or in a network too large to evaluate at each edit.
func (s *screen) quoteSaving(shown *revision, period int, now *whatif.Outcome) {
	const cases = 3
	if s.Alone {
		return
	}
	whole := shown.scenarios[period]
	evaluation := now.Evaluation
	if !slices.Equal(whole.Network.Signals, s.Periods[period].Network.Signals) {
		evaluation = nil // it is at a trial speed, which a plan does not save
	}
	saving := s.today[period]().Weigh(whole.Plans, evaluation)
	if saving == nil || saving.Retimed == 0 {
		return
	}
	sentence := view.SavingSentence(timing.Say("Against the present timing"), saving)
	lines := slices.Concat([]timing.Phrase{sentence}, view.SavingCaveats(saving), view.HarmSentences(saving.Worse, cases))
	for _, line := range lines {
		s.Saving = append(s.Saving, s.Phrase(line))
	}
}
