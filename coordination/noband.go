package coordination

import (
	"slices"

	"retime/internal/rule"
	"retime/timing"
)

// whyNoBands says what keeps a stretch from the bands asked for. It names a remedy only
// after trying it, and no flag, because every command that sets offsets shows it.
func (w *waveSetter) whyNoBands(p *part) timing.Phrase {
	tied := len(w.stations(p)) < len(w.apart(p).stations(p))
	reordered := w.apart(p)
	reordered.Sequence = true
	switch {
	case tied && w.apart(p).canFix(p):
		return timing.Say("busier corridors fix its offsets, and coordinating it alone would give them")
	case !tied && !w.Sequence && reordered.canFix(p):
		return timing.Say("letting its left turns lead or lag would give them")
	case slices.ContainsFunc(p.sites, func(s site) bool { return s.signal.Locked }):
		return timing.Say("no offsets give them with this cycle, these splits and its locked signals")
	default:
		return timing.Say("no offsets give them with this cycle and these splits")
	}
}

// apart returns a setter with copies of a part's signals, which no earlier wave has tied.
func (w *waveSetter) apart(p *part) *waveSetter {
	other := *w
	other.Explain = false
	other.members = map[string]*member{}
	locked := &cluster{locked: true}
	for _, s := range p.sites {
		m := *w.members[s.signal.ID]
		m.plan = m.plan.Clone()
		m.cluster = &cluster{}
		if m.signal.Locked {
			m.cluster = locked
		}
		other.members[s.signal.ID] = &m
	}
	return &other
}

func (w *waveSetter) canFix(p *part) bool {
	trial := *p
	_, found := w.fix(&trial, w.least)
	return found
}

// warnOfBands reports a stretch that has narrower bands than were asked for, or none.
func (w *waveSetter) warnOfBands(p *part, narrow bool, cause timing.Phrase) {
	first, last := p.ends()
	message := timing.Say("no bands run through corridor %s from %s to %s, so it is coordinated in shorter pieces: %s",
		p.trace.ID, first, last, cause)
	switch {
	case narrow:
		message = timing.Say("corridor %s from %s to %s lacks bands of %.1f s both ways: %s",
			p.trace.ID, first, last, w.least, cause)
	case p.twoWay() && (w.Ratio > 0 || w.least > 0):
		message = timing.Say("no two-way bands run through corridor %s from %s to %s, so it is coordinated in shorter pieces: %s",
			p.trace.ID, first, last, cause)
	}
	w.result.warn(rule.NoBand, first, message)
}
