package web

import (
	"slices"

	"retime/internal/job"
	"retime/internal/view"
	"retime/timing"
)

// comparison sets a revision's plans beside the present timing, in all periods.
type comparison struct {
	of      *revision
	Table   *view.Table
	Periods []periodVerdict
}

type periodVerdict struct {
	Headline string
	Lines    []string // the saving's caveats, and what gets worse
}

// compare keeps its last result, since a city takes a while.
func (b *Bench) compare(r *revision) *comparison {
	if b.compared != nil && b.compared.of == r {
		return b.compared
	}
	b.compared = &comparison{of: r}
	var contrasts []job.Contrast
	for i, p := range b.Periods {
		c := p.Contrast(r.scenarios[i].Plans)
		contrasts = append(contrasts, c)
		b.compared.Periods = append(b.compared.Periods, b.verdictOn(c))
	}
	b.compared.Table = view.ContrastTable(b.Printer, contrasts)
	return b.compared
}

func (b *Bench) verdictOn(c job.Contrast) (v periodVerdict) {
	const cases = 8
	name := b.Period(c.Period)
	switch {
	case c.Present == nil:
		v.Headline = b.Sprintf("%s: there is no present timing to compare with.", name)
	case c.Saving == nil:
		v.Headline = b.Sprintf("%s: %s", name, timing.Say("There are no volumes, so delay, stops and queues are not known."))
	case c.Saving.Retimed == 0:
		v.Headline = b.Sprintf("%s: the present timing is unchanged.", name)
	default:
		v.Headline = b.Phrase(view.SavingSentence(name, c.Saving))
		for _, line := range slices.Concat(view.SavingCaveats(c.Saving), view.HarmSentences(c.Saving.Worse, cases)) {
			v.Lines = append(v.Lines, b.Phrase(line))
		}
	}
	return v
}
